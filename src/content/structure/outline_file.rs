//! An outline that has a file to itself.

use std::path::PathBuf;

use crate::content::SourcePath;

/// `SUMMARY.md`, or the `nav` of `mkdocs.yml`.
pub struct OutlineFile {
    pub path: PathBuf,
    /// Its path in the content folder, if it is a page too.
    pub source: Option<SourcePath>,
    /// In the order written.
    pub entries: Vec<Entry>,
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
