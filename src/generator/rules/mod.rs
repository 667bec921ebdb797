//! Each generator's rules: where its files are, which of them it publishes, and at what addresses.

pub mod ask_hugo;
pub mod docusaurus;
mod eleventy;
mod hugo;
pub mod jekyll;
pub mod mkdocs;

mod zola;

use std::convert::Infallible;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::GeneratorSite;
use crate::config::Generator;
use crate::content::{Document, File, SourcePath};
use crate::data::Value;
use crate::text::date;
use crate::text::placeholders::{self, part_of};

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
    /// Why the generator makes no page of `document`, if it does not.
    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        siblings: &Sources,
    ) -> Option<&'static str>;

    /// The page's path below the base path, and below that of its language.
    fn url(&self, site: &GeneratorSite, document: &Document) -> String;

    /// The extensions of the generator's pages that are not Markdown.
    fn other_formats(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether the generator never looks at the file.
    fn skips(&self, _site: &GeneratorSite, _file: &File) -> bool {
        false
    }

    /// Whether the generator's config overrules a refusal.
    fn includes(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// Why the generator leaves out a file that it has read as a page. Unlike a refusal, this is not heeded where the site is read as a build reads it.
    fn omission(&self, _document: &Document, _siblings: &Sources) -> Option<&'static str> {
        None
    }

    /// The path that the generator knows a page by, if that is not the file's own.
    fn relocated(&self, _site: &GeneratorSite, _source: &SourcePath) -> Option<SourcePath> {
        None
    }

    /// Whether the generator keeps the page out of its own navigation.
    fn leaves_unlisted(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }

    /// Whether the generator holds the page back until its date.
    fn waits_for_date(&self, _site: &GeneratorSite, _document: &Document) -> bool {
        false
    }
}

fn undated(name: &str) -> &str {
    date::split_prefix(name).map_or(name, |(_, rest)| rest)
}

/// The paths of the published pages, and the keys of each section's `_index.md`.
#[derive(Default)]
pub struct Sources {
    paths: FxHashSet<String>,
    sections: FxHashMap<String, Value>,
}

impl Sources {
    pub fn of(documents: &[Document]) -> Sources {
        let mut sources = Sources::default();
        for Document { file, front, .. } in documents {
            sources.paths.insert(file.source.to_string());
            if file.source.stem() == "_index" {
                sources
                    .sections
                    .insert(file.source.folder().to_owned(), front.all.clone());
            }
        }
        sources
    }

    pub fn has(&self, folder: &str, name: &str) -> bool {
        self.paths
            .contains(format!("{folder}/{name}").trim_start_matches('/'))
    }

    pub fn section_key(&self, folder: &str, key: &str) -> Option<&str> {
        self.sections.get(folder)?.get(key).text()
    }
}

/// Replaces each `:name` in `pattern` by a part of `date`, by what `value` gives, or else by nothing.
fn expand(pattern: &str, date: Option<Date>, value: impl Fn(&str) -> Option<String>) -> String {
    let Ok(url) = placeholders::expand::<Infallible>(pattern, name_length, |name| {
        let of_date = date.and_then(|date| part_of(date, name));
        Ok(of_date.or_else(|| value(name)).unwrap_or_default())
    });
    url
}

/// A name may end in brackets, as `sections[1:]` does.
fn name_length(text: &str) -> usize {
    let word = text
        .find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .unwrap_or(text.len());
    let inside = text[word..]
        .strip_prefix('[')
        .and_then(|inside| inside.find(']'));
    word + inside.map_or(0, |length| length + "[]".len())
}

#[cfg(test)]
mod tests {
    use super::expand;

    #[test]
    fn a_name_may_have_a_colon_in_its_brackets() {
        let date = Some(jiff::civil::date(2020, 1, 2));
        let expanded = expand("/:year/:a[1:]/:b-x/:none/:c[", date, |name| {
            (name != "none").then(|| format!("<{name}>"))
        });
        assert_eq!(expanded, "/2020/<a[1:]>/<b>-x//<c>[");
    }
}
