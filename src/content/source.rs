//! Paths within the content folder.

use std::fmt;
use std::path::Path;

use crate::text::date;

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
        without_page_extension(&self.0).is_some()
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

/// Splits `01-intro` into its position and its name. Dates and versions are not positions.
pub fn split_number_prefix(name: &str) -> Option<(f64, &str)> {
    let (digits, rest) = name.split_at(name.bytes().take_while(u8::is_ascii_digit).count());
    let named = rest.trim_start_matches(['-', '_', '.', ' ']);
    let is_prefix = digits.len() < 4 && named.len() < rest.len() && named.starts_with(|c: char| !c.is_ascii_digit());
    Some((digits.parse().ok().filter(|_| is_prefix)?, named))
}

/// The name without a date or number prefix.
pub fn bare_name(name: &str) -> &str {
    date::split_prefix(name).map(|split| split.1).or(split_number_prefix(name).map(|split| split.1)).unwrap_or(name)
}
