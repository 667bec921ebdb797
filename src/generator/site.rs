//! Where another generator's site is, and what its config says.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use crate::config::{Generator, Settings};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::front_matter::Value;
use crate::content::{Document, SourcePath};
use crate::diagnostic::{Diagnostic, Result};
use crate::paths::short;

pub struct GeneratorSite {
    pub generator: Generator,
    pub root: PathBuf,
    pub content: PathBuf,
    pub config_path: Option<PathBuf>,
    pub config_text: String,
    /// `Null` if the config is code, or cannot be read; the generator's defaults then hold.
    pub config: Value,
    /// What stands before our source paths in the generator's.
    pub prefix: String,
}

impl GeneratorSite {
    /// With no prefix yet.
    pub(super) fn with_config(
        generator: Generator,
        config: Option<ForeignConfig>,
        settings: &Settings,
    ) -> GeneratorSite {
        let root = config.as_ref().map_or(settings.root.clone(), |config| {
            foreign::root_of(generator, &config.path)
        });
        let (config_path, config_text, config) = match config {
            Some(ForeignConfig {
                path, text, value, ..
            }) => (Some(path), text, value),
            None => (None, String::new(), Value::Null),
        };
        let content = settings.content.clone();
        GeneratorSite {
            generator,
            root,
            content,
            config_path,
            config_text,
            config,
            prefix: String::new(),
        }
    }

    /// The content folder's path below `folder`, with a final slash unless it is empty.
    pub fn content_below(&self, folder: &Path) -> Option<String> {
        foreign::prefix(&self.content, folder)
    }

    /// The document's folder as the generator knows it, with no slash at either end.
    pub fn folder(&self, document: &Document) -> String {
        format!("{}{}", self.prefix, document.file.source.folder())
            .trim_matches('/')
            .to_owned()
    }

    /// Whether the `patterns`, which start from the generator's source root, name the file or a folder above it.
    pub fn is_named_by(&self, patterns: &Gitignore, source: &SourcePath) -> bool {
        patterns
            .matched_path_or_any_parents(format!("{}{source}", self.prefix), false)
            .is_ignore()
    }

    pub fn setting(&self, key: &str) -> Option<&str> {
        self.config.get(key).text()
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.config.get(key).truth() == Some(true)
    }

    /// Fails if the generator takes its pages from `sources`, and the content folder is not among them.
    pub(super) fn check_content_is_in(&self, sources: &Path) -> Result<()> {
        let Some(config) = &self.config_path else {
            return Ok(());
        };
        if !sources.is_dir() || self.content_below(sources).is_some() {
            return Ok(());
        }
        let sources = short(sources).display();
        let problem = format!(
            "by {}, {} takes its pages from {sources} and not from here, so the navigation would be empty",
            short(config).display(),
            self.generator.name()
        );
        Err(Diagnostic::new(problem)
            .in_file(&self.content)
            .remedy(format!("name {sources} as CONTENT")))
    }
}
