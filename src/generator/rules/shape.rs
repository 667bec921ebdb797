//! What is asked of a generator's rules.

use std::path::PathBuf;

use ignore::gitignore::Gitignore;
use rustc_hash::FxHashMap;

use crate::content::front_matter::Value;
use crate::content::{Document, SourcePath};
use crate::generator::site::GeneratorSite;

pub trait Rules: Sync {
    /// The folder that its source paths start from.
    fn source_root(&self, site: &GeneratorSite) -> PathBuf;

    /// Why it makes no page of `document`, if it does not.
    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        siblings: &Sources,
    ) -> Option<&'static str>;

    /// The page's path below the base path, and below that of its language.
    fn url(&self, site: &GeneratorSite, document: &Document) -> String;

    fn base_url(&self, site: &GeneratorSite) -> Option<String>;

    /// The extensions of its pages that are not Markdown.
    fn other_formats(&self) -> &'static [&'static str] {
        &[]
    }

    /// The files that it never looks at, by their paths from its source root.
    fn skipped(&self, _site: &GeneratorSite) -> Gitignore {
        Gitignore::empty()
    }

    /// Whether its config overrules a refusal.
    fn includes(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// Why it leaves out a file that it has read as a page. Unlike a refusal, this is not heeded for a lock of release 1.
    fn omission(&self, _document: &Document, _siblings: &Sources) -> Option<&'static str> {
        None
    }

    /// Gives each page the path that it knows it by, where that is not the file's own.
    fn relocate(&self, _site: &GeneratorSite, _pages: Vec<&mut SourcePath>) {}

    /// The files that it publishes but keeps out of its own navigation, by their paths from its source root.
    fn unlisted(&self, _site: &GeneratorSite) -> Gitignore {
        Gitignore::empty()
    }

    /// Whether it keeps the page out of its own navigation for another reason.
    fn leaves_unlisted(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// Whether it holds the page back until its date.
    fn waits_for_date(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// The language in a file's name, such as `about.de.md`.
    fn translation(&self, _site: &GeneratorSite, _source: &SourcePath) -> Option<Translation> {
        None
    }

    /// What the addresses of a language start with.
    fn language_path(&self, _site: &GeneratorSite, _language: Option<&str>) -> String {
        String::new()
    }

    fn main_language(&self, _site: &GeneratorSite) -> Option<String> {
        None
    }
}

pub struct Translation {
    pub language: String,
    /// Without the language.
    pub source: SourcePath,
}

impl Translation {
    /// If the name ends in one of the `languages`.
    pub fn named<'l>(
        source: &SourcePath,
        mut languages: impl Iterator<Item = &'l str>,
    ) -> Option<Translation> {
        let (name, suffix) = source.without_extension().rsplit_once('.')?;
        let language = languages
            .find(|language| language.eq_ignore_ascii_case(suffix))?
            .to_owned();
        let extension = &source.as_str()[source.without_extension().len()..];
        Some(Translation {
            language,
            source: SourcePath::of_page(&format!("{name}{extension}")),
        })
    }
}

/// The paths of the published pages, and the keys of each section's `_index.md`.
pub struct Sources {
    paths: Vec<SourcePath>,
    sections: FxHashMap<String, Value>,
}

impl Sources {
    /// The `documents` are sorted by path.
    pub fn of(documents: &[Document]) -> Sources {
        let sections = documents
            .iter()
            .filter(|document| document.file.source.stem() == "_index");
        Sources {
            paths: documents
                .iter()
                .map(|document| document.file.source.clone())
                .collect(),
            sections: sections
                .map(|index| {
                    (
                        index.file.source.folder().to_owned(),
                        index.front.all.clone(),
                    )
                })
                .collect(),
        }
    }

    pub fn has(&self, folder: &str, name: &str) -> bool {
        let path = format!("{folder}/{name}");
        self.paths
            .binary_search_by(|source| source.as_str().cmp(path.trim_start_matches('/')))
            .is_ok()
    }

    pub fn section_key(&self, folder: &str, key: &str) -> Option<&str> {
        self.sections.get(folder)?.get(key).text()
    }
}
