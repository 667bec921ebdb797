//! Warnings, and the kinds that they come in.

use std::collections::BTreeSet;
use std::path::Path;

use super::Diagnostic;
use crate::paths::short;

/// The kinds of warning. Warnings of one kind are folded into a count with a few examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    /// A part of another generator's config could hold pages back, and is not understood.
    Config,
    /// A key of our own config names something that the site lacks.
    Setting,
    /// Most pages have no text, which may be as it was meant.
    Empty,
    /// A page describes a tag that no published page has, which may come later.
    UnusedTag,
    /// A page that is not Markdown is published with its front matter and its tags.
    Copied,
    Skipped,
    Encoding,
    FrontMatter,
    Unpublished,
    Value,
    /// A key that only css-build reads has a value that cannot be used.
    OwnKey,
    /// A page asks for a URL that cannot be used.
    OwnUrl,
    Outline,
    /// An entry of the outline looks wrong, but may be as it was meant.
    Doubt,
    /// A part of `topics.toml` has no effect, as when a page that it lists has been deleted.
    Topics,
    IndexFile,
    SharedUrl,
    Stats,
    /// The stats look wrong, but may be just what was meant.
    DoubtfulStats,
    Unportable,
    Shortcode,
    Comment,
    Formula,
    /// The text may be sound TeX, or no formula at all.
    UnknownFormula,
    Include,
    /// An include stands in a code block outside a book, where it may be an example.
    ShownInclude,
    BrokenLink,
    BrokenAnchor,
    Picture,
    /// A picture is not resized since it is very large, or only the front matter names a missing one.
    DoubtfulPicture,
    /// A page names a template that the site lacks, which may be another generator's.
    Template,
    /// A key or a value of the front matter looks like a slip.
    Misspelling,
    NotExported,
    /// The generator could not be asked, so its rules were followed.
    Unasked,
    Output,
}

impl Flaw {
    /// Whether it may be no flaw at all, so that `--strict` lets it pass.
    pub fn is_in_doubt(self) -> bool {
        matches!(
            self,
            Flaw::Doubt
                | Flaw::Empty
                | Flaw::UnusedTag
                | Flaw::Copied
                | Flaw::Topics
                | Flaw::Unportable
                | Flaw::Comment
                | Flaw::UnknownFormula
                | Flaw::ShownInclude
                | Flaw::DoubtfulStats
                | Flaw::DoubtfulPicture
                | Flaw::Template
                | Flaw::Misspelling
                | Flaw::Unasked
        )
    }

    /// Returns what several warnings of this kind are called.
    pub fn plural(self) -> &'static str {
        match self {
            Flaw::Config => "parts of a generator's config are not understood",
            Flaw::Setting => "keys of the config name nothing",
            Flaw::Empty => "sites have hardly any text",
            Flaw::UnusedTag => "pages describe a tag that no page has",
            Flaw::Copied => "pages are not Markdown, and are copied as they are",
            Flaw::Skipped => "files were skipped",
            Flaw::Encoding => "files are not UTF-8",
            Flaw::FrontMatter => "flaws in front matter",
            Flaw::Unpublished => "pages may be drafts, and are left out",
            Flaw::Value | Flaw::OwnKey | Flaw::OwnUrl => "front-matter values cannot be used",
            Flaw::Outline => "problems with the outline",
            Flaw::Doubt => "entries of the outline may be mistakes",
            Flaw::Topics => "entries of topics.toml have no effect",
            Flaw::IndexFile => "files lost to another index file",
            Flaw::SharedUrl => "URLs are wanted twice",
            Flaw::Stats | Flaw::DoubtfulStats => "problems with the stats",
            Flaw::Shortcode => "shortcodes and tags are not understood",
            Flaw::Unportable => "URLs cannot be stored on Windows",
            Flaw::Comment => "comments may take more than was meant",
            Flaw::Formula => "formulas are wrong",
            Flaw::UnknownFormula => "formulas are shown as typed",
            Flaw::Include | Flaw::ShownInclude => "files are not included",
            Flaw::BrokenLink => "links lead nowhere",
            Flaw::BrokenAnchor => "links name a missing anchor",
            Flaw::Picture | Flaw::DoubtfulPicture => "problems with pictures",
            Flaw::Template => "pages name a template that the site lacks",
            Flaw::Misspelling => "front-matter entries may be misspelled",
            Flaw::NotExported => "pages are left out of the navigation",
            Flaw::Unasked => "generators could not be asked",
            Flaw::Output => "notes on the output folder",
        }
    }
}

#[derive(Debug, Default)]
pub struct Warnings(Vec<(Flaw, Diagnostic)>);

impl Warnings {
    pub fn add(&mut self, flaw: Flaw, warning: Diagnostic) {
        self.0.push((flaw, warning));
    }

    pub fn append(&mut self, other: Warnings) {
        self.0.extend(other.0);
    }

    pub fn retain(&mut self, is_kept: impl Fn(Flaw) -> bool) {
        self.0.retain(|(flaw, _)| is_kept(*flaw));
    }

    /// The warnings about these files keep their line's number, but not its text.
    pub fn hide_lines_of<'p>(&mut self, files: impl Iterator<Item = &'p Path>) {
        let files: BTreeSet<&Path> = files.map(short).collect();
        for (_, warning) in &mut self.0 {
            if warning
                .0
                .path
                .as_deref()
                .is_some_and(|path| files.contains(path))
            {
                warning.0.excerpt = None;
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter().map(|(_, warning)| warning)
    }

    pub fn has_flaws(&self) -> bool {
        self.0.iter().any(|(flaw, _)| !flaw.is_in_doubt())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the warnings out, by kind and then by place.
    pub fn take_sorted(&mut self) -> Vec<(Flaw, Diagnostic)> {
        self.0.sort();
        self.0.dedup();
        std::mem::take(&mut self.0)
    }
}
