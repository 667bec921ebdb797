//! A build: the site's own pages are planned as any others are, and then rendered.

use std::collections::{BTreeMap, BTreeSet};

use super::{Graphs, Plan, checks, lock, read};
use crate::config::{Arrangement, LockUse, Settings};
use crate::content;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::navigation::Solved;
use crate::navigation::lock::{Lock, LockFile, Scope};
use crate::output::single::Pending;
use crate::output::{Output, Written};
use crate::render::{self, Bodies, Edition, Sink};
use crate::stats::Loaded;

/// The locks that a preview would have written, one for each language.
pub type UnsavedLocks = BTreeMap<Scope, Lock>;

/// Plans, renders and writes the site, and then the lock.
pub fn build(settings: &Settings, force: bool, warnings: &mut Warnings) -> Result<(Plan, Written)> {
    content::check_folder(settings)?;
    // The folder is claimed before the lock is read, so that a second build starts from the first one's lock.
    let mut output = Output::open(settings, force, warnings)?;
    // The manifest remembers the solve, so a build can always say how its tree compares with a fresh one.
    let reviews_lock = !settings.lock_use.is_read_only();
    let graphs = graphs(
        &Settings {
            reviews_lock,
            ..settings.clone()
        },
        None,
        warnings,
    )?;
    let plan = render(graphs, None, output.remembered(), &output, warnings)?;
    settings.check_strictness(warnings)?;
    let lock = plan.prepare_lock(warnings)?;
    let written = output.commit(plan.first().navigation.solved, warnings)?;
    lock.map_or(Ok(()), Pending::commit)?;
    Ok((plan, written))
}

/// Plans and renders the site, and writes no lock. `unsaved` is the lock that an earlier preview would
/// have written: while it has today's stats and settings, it is kept, so that no solve is repeated.
pub fn preview(
    settings: &Settings,
    unsaved: Option<UnsavedLocks>,
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<Plan> {
    if unsaved.is_some() {
        let graphs = graphs(
            &Settings {
                lock_use: LockUse::Keep,
                ..settings.clone()
            },
            unsaved,
            warnings,
        )?;
        let stats = graphs.load_stats(warnings)?;
        if graphs.has_inputs_of_lock(&stats) {
            return render(graphs, Some(stats), None, sink, warnings);
        }
    }
    render(
        graphs(settings, None, warnings)?,
        None,
        None,
        sink,
        warnings,
    )
}

/// Starts from the `unsaved` lock, or else from the file.
fn graphs(
    settings: &Settings,
    unsaved: Option<UnsavedLocks>,
    warnings: &mut Warnings,
) -> Result<Graphs> {
    if settings.layout == Some(Arrangement::Shortcuts) {
        let problem = Diagnostic::new(
            "layout = \"shortcuts\" is for exports and plugins; a build always shows a tree",
        );
        return Err(settings
            .at_key(&["layout"], problem)
            .remedy("remove the key, or run `css-build export`"));
    }
    let inventory = read::own_pages(settings, &BTreeSet::new(), warnings)?;
    // The graph is made on one core, so the lock is read on another.
    let (graphs, file) = rayon::join(
        || Graphs::new(inventory, settings, warnings),
        || match unsaved {
            Some(lock) => Ok(LockFile::of(lock)),
            None => lock::load(settings),
        },
    );
    graphs?.with_lock(file?)
}

/// Pages are rendered ahead while the tree is chosen, and while the `stats` are read unless they have been.
fn render(
    graphs: Graphs,
    stats: Option<Loaded>,
    remembered: Option<Solved>,
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<Plan> {
    checks::check_languages_are_apart(&graphs.sites())?;
    let editions = graphs.parts.iter().map(|part| Edition {
        site: &part.site,
        settings: &part.settings,
    });
    let bodies = Bodies::of_languages(editions.collect());
    let (navigations, stats) = bodies[0].render_during(sink, || -> Result<_> {
        let stats = stats.map_or_else(|| graphs.load_stats(warnings), Ok)?;
        Ok((graphs.choose(&stats, remembered)?, stats))
    })?;
    render::render(&bodies, &navigations, sink, warnings)?;
    let included = bodies.iter().flat_map(Bodies::included).collect();
    drop(bodies);
    // A build's lock names no generator, even if the config names one for the URLs in the stats.
    Ok(Plan {
        generator: None,
        included,
        ..graphs.with_navigations(navigations, stats)
    })
}
