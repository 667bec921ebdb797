//! A generator's site, read from its files: by asking Hugo, or else by the generator's rules.

use super::candidates::Candidates;
use super::contents;
use super::inventory::{Inventory, Pages};
use super::outlines::{self, Matches, Outline};
use super::rules::hugo::ask::{self, Silence};
use super::rules::hugo::mounts::{self, Locator, Mount};
use super::rules::{self, Sources, mkdocs};
use super::site::GeneratorSite;
use crate::config::{Generator, Settings};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::{self, Content};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::resolved;

impl GeneratorSite {
    /// Runs no program.
    pub fn find(generator: Generator, settings: &Settings) -> GeneratorSite {
        let found = foreign::find(generator, settings).map(ForeignConfig::read);
        let found = if generator == Generator::Mkdocs {
            found.map(mkdocs::with_inherited)
        } else {
            found
        };
        let mut site = GeneratorSite::with_config(generator, found, settings);
        if generator == Generator::Hugo {
            site.config = rules::hugo::config::whole(site.config, &site.root);
        }
        let prefix =
            |site: &GeneratorSite| site.content_below(&rules::of(generator).source_root(site));
        // A config above the site root that is not for this content belongs to something else.
        if prefix(&site).is_none() && !resolved(&site.root).starts_with(resolved(&settings.root)) {
            site = GeneratorSite::with_config(generator, None, settings);
        }
        GeneratorSite {
            prefix: prefix(&site).unwrap_or_default(),
            ..site
        }
    }

    /// The pages as the generator has them. What Hugo says of its config wins over what we have read of it.
    pub fn read(&mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        content::check_folder(settings)?;
        let inventory = if self.generator == Generator::Hugo && self.config_path.is_some() {
            self.read_hugo(settings, warnings)?
        } else {
            self.read_by_rules(settings, warnings)?
        };
        Ok(Inventory {
            base_url: self.base_url(),
            ..inventory
        })
    }

    fn read_by_rules(&self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        self.check_content_is_in(&rules::of(self.generator).source_root(self))?;
        let mut inventory = contents::read(
            self,
            Candidates::in_content(self, settings, warnings)?,
            settings,
            warnings,
        )?;
        match self.generator {
            Generator::Hugo => inventory
                .notes
                .push(unasked("No config of Hugo's was found")),
            Generator::Mkdocs if settings.outline && self.prefix.is_empty() => {
                self.follow_nav(&mut inventory)?
            }
            _ => {}
        }
        Ok(inventory)
    }

    /// For a site that is read as our own builds read it. Takes out the files that the generator
    /// refuses, and gives the others their addresses.
    pub fn apply_rules(&self, content: &mut Content, warnings: &mut Warnings) {
        let (rules, sources) = (rules::of(self.generator), Sources::of(&content.documents));
        for refusal in contents::take_out(self, content, |document| {
            rules.refusal(self, document, &sources)
        }) {
            warnings.add(Flaw::NotExported, refusal);
        }
        for document in &mut content.documents {
            document.addresses = vec![contents::address(self, document, None)];
        }
    }

    pub fn base_url(&self) -> Option<crate::url::BaseUrl> {
        rules::of(self.generator).base_url(self)?.parse().ok()
    }

    pub fn main_language(&self) -> Option<String> {
        rules::of(self.generator).main_language(self)
    }

    fn read_hugo(&mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        let mut note = None;
        let found = match ask::ask(&self.root) {
            Ok(answer) => {
                // Hugo prints the languages without their menus.
                let of_files = std::mem::take(&mut self.config);
                self.config = rules::hugo::config::merged(answer.config.clone(), of_files);
                self.take_prefix(&answer.mounts)?;
                Candidates::by_hugo(self, &answer, settings, warnings)?
            }
            Err(silence) => {
                match silence {
                    Silence::NotInstalled => note = Some(unasked("Hugo is not on the path")),
                    Silence::Failed(reason) => warnings.add(Flaw::Unasked, failed(&reason)),
                }
                let mounts = mounts::configured(self);
                self.take_prefix(&mounts)?;
                Candidates::in_mounts(self, &mounts, settings, warnings)?
            }
        };
        Ok(Inventory {
            notes: Vec::from_iter(note),
            ..contents::read(self, found, settings, warnings)?
        })
    }

    /// The content folder lies in a mount, or else holds some.
    fn take_prefix(&mut self, mounts: &[Mount]) -> Result<()> {
        self.prefix.clear();
        let content = resolved(&self.content);
        if mounts
            .iter()
            .any(|mount| mount.folder.is_dir() && resolved(&mount.folder).starts_with(&content))
        {
            return Ok(());
        }
        let Some(location) = Locator::new(mounts).find(&self.content) else {
            let first = mounts
                .iter()
                .map(|mount| &mount.folder)
                .find(|folder| folder.is_dir());
            self.check_content_is_in(first.unwrap_or(&self.root))?;
            let problem =
                Diagnostic::new("Hugo takes no pages from here, so the navigation would be empty");
            return Err(problem
                .in_file(&self.content)
                .remedy("set `contentDir` in Hugo's config, or mount the folder"));
        };
        self.prefix = format!("{}/", location.path);
        Ok(())
    }

    /// A `nav` lists all that MkDocs shows, so it is the whole graph, as it is for the plugin.
    fn follow_nav(&self, inventory: &mut Inventory) -> Result<()> {
        let (Some(nav), [part]) = (mkdocs::own_nav(self), &mut inventory.parts[..]) else {
            return Ok(());
        };
        let Pages::InFolders(content) = &part.pages else {
            return Ok(());
        };
        inventory.other_addresses.extend(
            content
                .documents
                .iter()
                .flat_map(|page| page.addresses.iter().cloned()),
        );
        let outline = Outline {
            items: mkdocs::items(&nav),
            ..Outline::default()
        };
        let mut matches = Matches::default();
        part.pages = Pages::InOutline(outlines::resolve(
            &outline,
            0,
            &content.documents,
            &mut matches,
        )?);
        matches.check()
    }
}

fn unasked(reason: &str) -> String {
    format!(
        "{reason}, so its pages were found by css-build's copy of its rules, which can miss some."
    )
}

fn failed(reason: &str) -> Diagnostic {
    Diagnostic::new(format!(
        "Hugo failed, so its pages were found by css-build's copy of its rules: {reason}"
    ))
    .remedy("see that `hugo list all` works here; it needs the theme")
}
