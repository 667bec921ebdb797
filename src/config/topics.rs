//! `topics.toml`: tags that the owner gives to pages without editing them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;
use xxhash_rust::xxh3::xxh3_64;

use super::file::{TagName, TagRules, parse_toml};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::names_in;
use crate::text::{self, decode};

pub const TOPICS_FILE: &str = "topics.toml";

/// A topic is an earlier one under another title only if it still has this many of its pages.
const PAGES_OF_A_RENAME: usize = 3;

const MAX_BYTES: usize = 256 << 20;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Topics {
    #[serde(rename = "topic")]
    pub all: Vec<Topic>,
    pub suggested: Suggested,
    /// The file's text, which is empty if there is no file.
    #[serde(skip)]
    pub text: String,
    /// Whether a file of that name is there for some other purpose.
    #[serde(skip)]
    pub is_foreign: bool,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Topic {
    pub title: TagName,
    /// A page joins if its title has one of these, unless the owner has taken it out.
    #[serde(default)]
    pub words: Vec<String>,
    #[serde(default)]
    pub pages: Vec<Spanned<PagePath>>,
    /// These pages do not join by the words.
    #[serde(default)]
    pub except: Vec<Spanned<PagePath>>,
}

/// What `suggest` has written. Whatever is here and no longer in the file or in the config, the owner has removed.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Suggested {
    /// The digest of the content, stats and settings for which all suggestions were last accepted.
    pub digest: Option<String>,
    /// The tags that got a rule in the config.
    pub rules: Vec<TagName>,
    /// The pages that each topic was given, by the title that it had then.
    pub pages: BTreeMap<TagName, PageMarks>,
}

/// A page's file, from the content folder or from the site root.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(from = "String")]
pub struct PagePath(String);

impl From<String> for PagePath {
    fn from(typed: String) -> PagePath {
        PagePath(names_in(&text::nfc(&typed)).join("/"))
    }
}

impl PagePath {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn mark(&self) -> PageMark {
        PageMark(xxh3_64(self.0.as_bytes()) % (1 << (4 * PageMark::DIGITS)))
    }
}

/// A short hash of a page's path, so that the record does not repeat the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageMark(u64);

impl PageMark {
    const DIGITS: usize = 6;
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct PageMarks(pub BTreeSet<PageMark>);

impl TryFrom<String> for PageMarks {
    type Error = &'static str;

    fn try_from(typed: String) -> Result<PageMarks, Self::Error> {
        let marks = typed.split_whitespace();
        let marks = marks.map(|mark| u64::from_str_radix(mark, 16).map(PageMark));
        let marks: Result<_, _> = marks.collect();
        marks
            .map(PageMarks)
            .map_err(|_| "this is not the record that `css-build suggest` wrote")
    }
}

impl fmt::Display for PageMarks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write = |mark: &PageMark| format!("{:0width$x}", mark.0, width = PageMark::DIGITS);
        out.write_str(&Vec::from_iter(self.0.iter().map(write)).join(" "))
    }
}

impl Topic {
    /// Whether the owner has kept the page with these `paths` out: by naming it under `except`,
    /// or by deleting the line that its `record` says it was given.
    pub fn refuses(&self, paths: &[PagePath], record: Option<Record<'_>>) -> bool {
        let was_given =
            |path: &PagePath| record.is_some_and(|it| it.pages.0.contains(&path.mark()));
        paths.iter().any(was_given) || self.except.iter().any(|it| paths.contains(it.get_ref()))
    }
}

impl Topics {
    /// There are no topics if there is no file.
    pub fn read(path: &Path, warnings: &mut Warnings) -> Result<Topics> {
        if !path.is_file() {
            return Ok(Topics::default());
        }
        let text = decode::read(path, MAX_BYTES, warnings)?;
        let problem = match Topics::parse(text.clone(), path) {
            Ok(topics) => {
                topics.warn_of_empty_ones(path, warnings);
                return Ok(topics);
            }
            Err(problem) => problem,
        };
        if !is_other_data(&text) {
            return Err(problem);
        }
        let problem = Diagnostic::new(
            "this file has no [[topic]] with `pages` or `words`, so it is not read",
        );
        let remedy = "give each topic a line [[topic]], a `title` and its `pages`, or rename the file if it is not for css-build";
        warnings.add(Flaw::Topics, problem.in_file(path).remedy(remedy));
        Ok(Topics {
            is_foreign: true,
            ..Topics::default()
        })
    }

    pub fn parse(text: String, path: &Path) -> Result<Topics> {
        let topics: Topics = parse_toml(&text, path)?;
        Ok(Topics { text, ..topics })
    }

    fn warn_of_empty_ones(&self, path: &Path, warnings: &mut Warnings) {
        for topic in self
            .all
            .iter()
            .filter(|it| it.pages.is_empty() && it.words.is_empty())
        {
            let problem = format!(
                "the topic `{}` has no pages and no words",
                topic.title.typed
            );
            let problem = Diagnostic::new(problem).in_file(path);
            warnings.add(Flaw::Topics, problem.remedy("give it some, or remove it"));
        }
    }

    /// Returns the digest of the titles, unless there are none.
    pub fn digest(&self) -> Option<u64> {
        let keys = self.all.iter().map(|topic| topic.title.key.join("/"));
        let keys = Vec::from_iter(keys.collect::<BTreeSet<String>>());
        (!keys.is_empty()).then(|| xxh3_64(keys.join("\n").as_bytes()))
    }

    pub fn find(&self, key: &[String]) -> Option<&Topic> {
        self.all.iter().find(|topic| topic.title.key == key)
    }

    /// Returns the topic that becomes the tag with this `key`, once the `rules` have renamed it.
    pub fn find_by_tag(&self, key: &[String], rules: &TagRules) -> Option<&Topic> {
        self.all
            .iter()
            .find(|topic| rules.key_of(&topic.title.typed) == key)
    }

    /// Returns the entry of [`Suggested::pages`] for `topic`. One that the owner has renamed is known by its pages.
    pub fn record_of(&self, topic: &Topic) -> Option<Record<'_>> {
        // A topic of words alone is the owner's own, whatever once had its title.
        if topic.pages.is_empty() {
            return None;
        }
        if let Some(own) = self.records().find(|it| it.title.key == topic.title.key) {
            return Some(own);
        }
        let marks = Vec::from_iter(topic.pages.iter().map(|page| page.get_ref().mark()));
        let in_common = |record: &Record<'_>| {
            let recorded = marks.iter().filter(|mark| record.pages.0.contains(mark));
            recorded.count()
        };
        self.records()
            .filter(|record| self.find(&record.title.key).is_none())
            .max_by_key(|record| (in_common(record), std::cmp::Reverse(record.pages.0.len())))
            .filter(|record| {
                let (shared, recorded) = (in_common(record), record.pages.0.len());
                2 * shared > marks.len().min(recorded) && shared >= recorded.min(PAGES_OF_A_RENAME)
            })
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let entries = self.suggested.pages.iter();
        entries.map(|(title, pages)| Record { title, pages })
    }
}

/// A site may have had a data file of this name before css-build read one.
fn is_other_data(text: &str) -> bool {
    let Ok(file) = text.parse::<toml::Table>() else {
        return false;
    };
    let is_ours = |topic: &toml::Value| topic.get("pages").or(topic.get("words")).is_some();
    let has_topics = file.get("topic").is_some_and(|topics| {
        is_ours(topics) || topics.as_array().is_some_and(|all| all.iter().any(is_ours))
    });
    !has_topics && !file.contains_key("suggested")
}

/// The pages that `suggest` gave to one topic.
#[derive(Clone, Copy)]
pub struct Record<'t> {
    pub title: &'t TagName,
    pub pages: &'t PageMarks,
}
