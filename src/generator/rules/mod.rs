//! Each generator's rules: where its files are, which of them it publishes, and at what addresses.

pub mod ask_hugo;
pub mod docusaurus;
mod eleventy;
mod hugo;
pub mod jekyll;
pub mod mkdocs;
mod patterns;
mod zola;

use ignore::gitignore::Gitignore;
use rustc_hash::FxHashMap;

use super::GeneratorSite;
use crate::config::Generator;
use crate::content::{Document, File, SourcePath};
use crate::data::Value;

pub fn of(generator: Generator) -> &'static dyn Rules {
    match generator {
        Generator::Hugo => &hugo::Hugo,
        Generator::Zola => &zola::Zola,
        Generator::Jekyll => &jekyll::Jekyll,
        Generator::Eleventy => &eleventy::Eleventy,
        Generator::Mkdocs => &mkdocs::Mkdocs,
        Generator::Docusaurus => &docusaurus::Docusaurus,
    }
}

pub trait Rules: Sync {
    /// Why it makes no page of `document`, if it does not.
    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        siblings: &Sources,
    ) -> Option<&'static str>;

    /// The page's path below the base path, and below that of its language.
    fn url(&self, site: &GeneratorSite, document: &Document) -> String;

    /// The extensions of its pages that are not Markdown.
    fn other_formats(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether the generator never looks at the file.
    fn skips(&self, _site: &GeneratorSite, _file: &File) -> bool {
        false
    }

    /// Whether its config overrules a refusal.
    fn includes(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// Why it leaves out a file that it has read as a page. Unlike a refusal, this is not heeded for a lock of release 1.
    fn omission(&self, _document: &Document, _siblings: &Sources) -> Option<&'static str> {
        None
    }

    /// The path that the generator knows a page by, if that is not the file's own.
    fn relocated(&self, _site: &GeneratorSite, _source: &SourcePath) -> Option<SourcePath> {
        None
    }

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
