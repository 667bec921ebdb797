//! The commands that serve another generator: `export`, `navigate` and `mdbook`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::args::{Options, Plugin, Target};
use super::console::{Console, read_input};
use super::{findings, plan};
use crate::config::{LockUse, Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result};
use crate::export::{self, reply::Reply};
use crate::generator::mdbook;
use crate::generator::request::Request;
use crate::output::single::Pending;
use crate::paths::short;
use crate::project::{Plan, Reading};

pub fn export(
    content: Option<PathBuf>,
    target: Target,
    options: &Options,
    console: &mut Console,
) -> Result<()> {
    let overrides = Overrides {
        generator: target.generator(),
        ..options.overrides(content)
    };
    let warnings = &mut console.warnings;
    let (reading, site) = Reading::of_site(Settings::load(&overrides, warnings)?, warnings)?;
    let plan = reading.plan(warnings)?;
    let (settings, site) = (
        &plan.first().settings,
        site.filter(|_| target.generator().is_some()),
    );
    let export = export::export(&plan, site.as_ref(), warnings)?;
    settings.check_strictness(warnings)?;
    let lock = plan.prepare_lock(warnings)?;
    let named = options.out.as_deref();
    if named == Some(Path::new("-")) {
        return console
            .result(&export.text)
            .and_then(|()| lock.map_or(Ok(()), Pending::commit));
    }
    let roots = [
        &*settings.root,
        site.as_ref().map_or(&settings.root, |site| &site.root),
    ];
    let written = export.write(named, &roots, lock)?;
    let mut lines = findings::of_plan(&plan, options.verbose);
    lines.extend(
        written
            .iter()
            .map(|path| format!("Wrote {}", short(path).display())),
    );
    if site.is_some() && named.is_some_and(|path| path != export.path) {
        lines.push(format!(
            "What follows expects that file at {}.",
            export.path.display()
        ));
    }
    lines.push(export.instructions.clone());
    console.summary(&lines)
}

pub fn navigate(plugin: &Plugin, options: &Options, console: &mut Console) -> Result<()> {
    let warnings = &mut console.warnings;
    let request = Request::parse(
        read_input(Path::new("-"))?,
        &plugin.overrides(options),
        warnings,
    )?;
    let plan = Reading::new(request.read(warnings)?, request.settings.clone()).plan(warnings)?;
    let lock = plugin.conclude(&plan, console)?;
    let summary = if console.is_quiet {
        Vec::new()
    } else {
        findings::of_plan(&plan, options.verbose)
    };
    let reply = Reply::new(
        &plan,
        &request.listing,
        summary,
        console.warnings.take_sorted(),
    );
    let json = serde_json::to_string(&reply).map_err(|error| Diagnostic::new(error.to_string()))?;
    lock.map_or(Ok(()), Pending::commit)?;
    console.result(json + "\n")
}

pub fn mdbook(plugin: &Plugin, options: &Options, console: &mut Console) -> Result<()> {
    let warnings = &mut console.warnings;
    let mut input = mdbook::Input::parse(&read_input(Path::new("-"))?)?;
    let settings = mdbook::settings(&input.context, &plugin.overrides(options), warnings)?;
    let (inventory, contents) = input.read(&settings, warnings)?;
    let plan = Reading::new(inventory, settings).plan(warnings)?;
    let lock = plugin.conclude(&plan, console)?;
    console.aside(&findings::of_plan(&plan, options.verbose));
    console.result(export::mdbook::book(input, &contents, plan.first()).to_string())?;
    lock.map_or(Ok(()), Pending::commit)
}

impl Plugin {
    fn overrides(&self, options: &Options) -> Overrides {
        let overrides = options.overrides(None);
        // A preview has drafts that the lock lacks.
        let is_lifted = self.dry_run && overrides.lock_use == LockUse::Locked;
        let lock_use = if is_lifted {
            LockUse::Update
        } else {
            overrides.lock_use
        };
        Overrides {
            lock_use,
            reviews_lock: self.plan.is_some(),
            ..overrides
        }
    }

    /// Applies `--strict`, writes the plan, and returns the lock that is to be committed.
    fn conclude(&self, plan: &Plan, console: &mut Console) -> Result<Option<Pending>> {
        plan.first().settings.check_strictness(&console.warnings)?;
        if let Some(path) = &self.plan {
            let text = plan::markdown(plan).join("\n") + "\n\n";
            let file = std::fs::File::options()
                .append(true)
                .create(true)
                .open(path);
            file.and_then(|mut file| file.write_all(text.as_bytes()))
                .map_err(|error| Diagnostic::io("write", path, &error))?;
        }
        if self.dry_run {
            Ok(None)
        } else {
            plan.prepare_lock(&mut console.warnings)
        }
    }
}
