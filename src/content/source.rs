//! Paths within the content folder.

use std::fmt;
use std::path::Path;

pub const WELL_KNOWN: &str = ".well-known";

const PAGE_EXTENSIONS: [&str; 3] = ["md", "markdown", "mdx"];

/// In order of precedence.
pub const INDEX_NAMES: [&str; 3] = ["_index", "index", "readme"];

/// A path relative to the content folder, joined by `/` on every system.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct SourcePath(String);

impl SourcePath {
    pub fn new(relative: &Path) -> SourcePath {
        let parts: Vec<_> = relative.iter().map(|part| crate::text::decode::lenient(part.as_encoded_bytes())).collect();
        SourcePath(parts.join("/"))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The folder that holds it; empty at the top.
    pub fn folder(&self) -> &str {
        split_last(&self.0).0
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        split_last(self.without_extension()).1
    }

    pub fn without_extension(&self) -> &str {
        without_page_extension(&self.0).unwrap_or(&self.0)
    }

    pub fn is_page(&self) -> bool {
        without_page_extension(&self.0).is_some() && !self.is_well_known()
    }

    /// Whether it lies in the one dot folder that belongs on a site, whose files are served as they are.
    pub fn is_well_known(&self) -> bool {
        self.0.split_once('/').is_some_and(|(top, _)| top == WELL_KNOWN)
    }

    /// The folder that would hold the page's own files.
    pub fn bundle(&self) -> &str {
        if self.index_rank().is_some() { self.folder() } else { self.without_extension() }
    }

    pub fn is_mdx(&self) -> bool {
        self.0[self.without_extension().len()..].eq_ignore_ascii_case(".mdx")
    }

    /// How good a claim the file has to be its folder's own page; 0 is the best.
    pub fn index_rank(&self) -> Option<usize> {
        INDEX_NAMES.iter().position(|name| name.eq_ignore_ascii_case(self.stem()))
    }

    /// What the page is called: its stem, or for an index file the name of its folder.
    pub fn page_name(&self) -> &str {
        if self.index_rank().is_some() { split_last(self.folder()).1 } else { self.stem() }
    }
}

impl fmt::Display for SourcePath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

pub fn without_page_extension(path: &str) -> Option<&str> {
    let (stem, extension) = path.rsplit_once('.')?;
    PAGE_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension)).then_some(stem)
}

/// `a/b/c` as `a/b` and `c`.
pub fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// Each folder that holds `path`, the nearest first, and last the top one, which is empty.
pub fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(slash, _)| &path[..slash]).chain([""])
}

/// `None` unless the path ends as a page's source or its HTML does.
pub fn without_ending(path: &str) -> Option<&str> {
    without_page_extension(path).or_else(|| path.strip_suffix(".html"))
}
