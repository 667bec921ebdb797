//! An outline that has a file to itself.

use std::path::PathBuf;

use crate::content::SourcePath;
use crate::diagnostic::Diagnostic;

/// `SUMMARY.md`, or the `nav` of `mkdocs.yml`.
pub struct OutlineFile {
    pub path: PathBuf,
    /// Its path in the content folder, if it is a page too.
    pub source: Option<SourcePath>,
    /// The whole file, for a warning to show its line.
    pub lines: Vec<String>,
    /// In the order written.
    pub entries: Vec<Entry>,
}

impl OutlineFile {
    /// `problem`, placed at `entry`.
    pub fn at_entry(&self, entry: &Entry, problem: Diagnostic) -> Diagnostic {
        let line = self
            .lines
            .get(entry.line.saturating_sub(1))
            .map_or("", String::as_str);
        problem
            .in_file(&self.path)
            .on_line(entry.line)
            .about(entry.link.as_deref().unwrap_or(""))
            .showing(line)
    }
}

pub struct Entry {
    /// The earlier entry that it stands under.
    pub parent: Option<usize>,
    pub text: Option<String>,
    /// As typed. Empty for a chapter that is not written yet.
    pub link: Option<String>,
    pub line: usize,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Heading {
        level: usize,
    },
    ListItem,
    /// A link outside the lists, such as a preface.
    Paragraph,
}
