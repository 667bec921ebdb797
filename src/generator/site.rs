//! A generator's site, read from its files: by asking Hugo, or else by the generator's rules.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::contents::Candidates;
use super::outlines::{OutlineMatches, PageIndex, SentOutline};
use super::rules::{Sources, ask_hugo, urls};
use super::{Inventory, Pages};
use crate::config::generators::mkdocs;
use crate::config::{Generator, GeneratorConfig, Settings};
use crate::content::{self, Content, Document, structure};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{is_within, prefix, short};
use crate::url::BaseUrl;

pub struct GeneratorSite {
    pub generator: Generator,
    pub root: PathBuf,
    pub content: PathBuf,
    pub config: GeneratorConfig,
    /// What stands before our source paths in the generator's.
    pub prefix: String,
}

impl GeneratorSite {
    /// Takes the generator's config from the `settings`, and runs no program.
    pub fn find(generator: Generator, settings: &Settings) -> GeneratorSite {
        let Settings { content, root, .. } = settings;
        // A config above the site root that is not for this content belongs to something else.
        let found = settings
            .generator_configs
            .get(generator)
            .filter(|config| config.is_for_content || is_within(&config.root, root));
        let config = found
            .cloned()
            .unwrap_or_else(|| GeneratorConfig::new(generator, root, Vec::new(), content, root));
        GeneratorSite {
            generator,
            root: config.root.clone(),
            content: content.clone(),
            prefix: prefix(content, &config.source_folder()).unwrap_or_default(),
            config,
        }
    }

    /// Reads the pages as the generator has them.
    pub fn read(&mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        content::check_folder(settings)?;
        let is_hugo = self.generator == Generator::Hugo;
        let mut notes = Vec::new();
        let found = if is_hugo && !self.config.files.is_empty() {
            self.find_in_hugo(settings, &mut notes, warnings)?
        } else {
            notes.extend(is_hugo.then(|| unasked("No config of Hugo's was found")));
            self.check_content_is_in(&self.config.source_folder())?;
            Candidates::in_content(self, settings, warnings)?
        };
        let mut inventory = self.read_candidates(found, settings, warnings)?;
        if self.generator == Generator::Mkdocs && settings.outline && self.prefix.is_empty() {
            self.follow_nav(&mut inventory)?;
        }
        inventory.base_url = self.base_url();
        inventory.notes = notes;
        Ok(inventory)
    }

    /// For a site that is read as our own builds read it. Takes out the files that the generator
    /// refuses, and gives the others their addresses.
    pub fn apply_rules(&self, content: &mut Content, warnings: &mut Warnings) {
        let sources = Sources::of(&content.documents);
        for refusal in self.take_out(content, |page| self.refusal(page, &sources)) {
            warnings.add(Flaw::NotExported, refusal);
        }
        for document in &mut content.documents {
            document.addresses = vec![urls::address(self, document, None)];
        }
    }

    pub fn base_url(&self) -> Option<BaseUrl> {
        let as_path = |key: &str| Some(format!("/{}", self.setting(key)?.trim_start_matches('/')));
        let typed = match self.generator {
            Generator::Hugo | Generator::Docusaurus => self.setting("baseURL")?,
            Generator::Zola => self.setting("base_url")?,
            Generator::Mkdocs => self.setting("site_url")?,
            Generator::Jekyll => &as_path("baseurl")?,
            Generator::Eleventy => &as_path("pathPrefix")?,
        };
        typed.parse().ok()
    }

    pub fn main_language(&self) -> Option<String> {
        self.config.main_language()
    }

    /// The document's folder as the generator knows it, with no slash at either end.
    pub fn folder(&self, document: &Document) -> String {
        format!("{}{}", self.prefix, document.file.source.folder())
            .trim_matches('/')
            .to_owned()
    }

    /// The document's path as the generator knows it.
    pub fn path_of(&self, document: &Document) -> String {
        format!("{}{}", self.prefix, document.file.source)
    }

    pub fn setting(&self, key: &str) -> Option<&str> {
        self.config.get(key).text()
    }

    /// Fails if the generator takes its pages from `sources`, and the content folder is not among them.
    fn check_content_is_in(&self, sources: &Path) -> Result<()> {
        let Some(config) = self.config.file_with(&["contentDir"]) else {
            return Ok(());
        };
        if !sources.is_dir() || is_within(&self.content, sources) {
            return Ok(());
        }
        let sources = short(sources).display();
        let problem = format!(
            "by {}, {} takes its pages from {sources} and not from here, so the navigation would be empty",
            config.path.display(),
            self.generator.name()
        );
        Err(Diagnostic::new(problem)
            .in_file(&self.content)
            .remedy(format!("name {sources} as CONTENT")))
    }

    /// What Hugo says of its config wins over what we have read of it.
    fn find_in_hugo(
        &mut self,
        settings: &Settings,
        notes: &mut Vec<String>,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        match ask_hugo::ask(&self.root) {
            Ok(mut answer) => {
                // Hugo prints the languages without their menus.
                answer.config.merge(&self.config.keys);
                self.config.keys = answer.config;
                self.config.mounts = answer.mounts;
                self.take_prefix()?;
                return Candidates::by_hugo(self, &answer.pages, settings, warnings);
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                notes.push(unasked("Hugo is not on the path"))
            }
            Err(reason) => warnings.add(Flaw::Unasked, failed(&reason)),
        }
        self.take_prefix()?;
        Candidates::in_mounts(self, settings, warnings)
    }

    /// The content folder lies in a mount, or else holds some.
    fn take_prefix(&mut self) -> Result<()> {
        self.prefix.clear();
        let mounts = &self.config.mounts;
        if mounts.iter().any(|mount| mount.lies_in(&self.content)) {
            return Ok(());
        }
        let Some(found) = self.config.locate(&self.content) else {
            let first = mounts.iter().find(|mount| mount.folder.is_dir());
            self.check_content_is_in(first.map_or(&self.root, |mount| &mount.folder))?;
            return Err(Diagnostic::new(
                "Hugo takes no pages from here, so the navigation would be empty",
            )
            .in_file(&self.content)
            .remedy("set `contentDir` in Hugo's config, or mount the folder"));
        };
        self.prefix = format!("{}/", found.path);
        Ok(())
    }

    /// A `nav` lists all that MkDocs shows, so it is the whole graph, as it is for the plugin.
    fn follow_nav(&self, inventory: &mut Inventory) -> Result<()> {
        let nav = mkdocs::nav(&self.config).and_then(|nav| structure::parse_nav(&nav));
        if let (Some(nav), [part]) = (nav, &mut inventory.parts[..])
            && let Pages::InFolders(content) = &part.pages
        {
            let pages = &content.documents;
            inventory
                .other_addresses
                .extend(pages.iter().flat_map(|page| page.addresses.clone()));
            let mut matches = OutlineMatches::default();
            let mut outlined =
                PageIndex::new(pages).resolve(&SentOutline::of_nav(nav), 0, &mut matches)?;
            outlined.left_out.clone_from(&content.left_out);
            part.pages = Pages::InOutline(outlined);
            matches.check()?;
        }
        Ok(())
    }
}

fn unasked(reason: &str) -> String {
    format!(
        "{reason}, so its pages were found by css-build's copy of its rules, which can miss some."
    )
}

fn failed(reason: &std::io::Error) -> Diagnostic {
    Diagnostic::new(format!(
        "Hugo failed, so its pages were found by css-build's copy of its rules: {reason}"
    ))
    .remedy("see that `hugo list all` works here; it needs the theme")
}
