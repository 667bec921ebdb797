//! The files of the content folder, and their paths within it.

use std::fmt;
use std::path::{Path, PathBuf};

pub const WELL_KNOWN: &str = ".well-known";

pub const PAGE_EXTENSIONS: [&str; 3] = ["md", "markdown", "mdx"];

/// The names of a folder's own page, in order of precedence.
pub const INDEX_NAMES: [&str; 3] = ["_index", "index", "readme"];

/// A path relative to the content folder, joined by `/` on every system.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(transparent)]
pub struct SourcePath {
    path: String,
    /// Where a page's extension starts. Any other file's extension is part of its name.
    #[serde(skip)]
    stem_end: usize,
}

impl SourcePath {
    pub fn new(relative: &Path) -> SourcePath {
        let parts: Vec<_> = relative
            .iter()
            .map(|part| crate::text::decode::lenient(part.as_encoded_bytes()))
            .collect();
        let path = parts.join("/");
        SourcePath {
            stem_end: without_page_extension(&path).unwrap_or(&path).len(),
            path,
        }
    }

    /// The source of a generator's page, which may be in any format.
    pub fn of_page(typed: &str) -> SourcePath {
        let names: Vec<&str> = typed
            .split(['/', '\\'])
            .filter(|name| !matches!(*name, "" | "."))
            .collect();
        let path = names.join("/");
        let name = last_name_in(&path);
        let stem = name
            .rsplit_once('.')
            .map_or(name, |(stem, _)| stem.strip_suffix(".11ty").unwrap_or(stem));
        let extension = if stem.is_empty() {
            0
        } else {
            name.len() - stem.len()
        };
        SourcePath {
            stem_end: path.len() - extension,
            path,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.path
    }

    /// The folder that holds the file, which is empty at the top.
    pub fn folder(&self) -> &str {
        folder_in(&self.path)
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        last_name_in(self.without_extension())
    }

    pub fn without_extension(&self) -> &str {
        &self.path[..self.stem_end]
    }

    pub fn is_page(&self) -> bool {
        without_page_extension(&self.path).is_some() && !self.is_well_known()
    }

    /// Whether the file lies in the one dot folder that belongs on a site, whose files are served as they are.
    pub fn is_well_known(&self) -> bool {
        self.path
            .split_once('/')
            .is_some_and(|(top, _)| top == WELL_KNOWN)
    }

    /// The folder that would hold the page's own files.
    pub fn bundle(&self) -> &str {
        if self.index_rank().is_some() {
            self.folder()
        } else {
            self.without_extension()
        }
    }

    pub fn is_mdx(&self) -> bool {
        self.path[self.without_extension().len()..].eq_ignore_ascii_case(".mdx")
    }

    /// How good a claim the file has to be its folder's own page; 0 is the best.
    pub fn index_rank(&self) -> Option<usize> {
        INDEX_NAMES
            .iter()
            .position(|name| name.eq_ignore_ascii_case(self.stem()))
    }

    /// What the page is called: its stem, or for an index file the name of its folder.
    pub fn page_name(&self) -> &str {
        last_name_in(self.bundle())
    }
}

impl fmt::Display for SourcePath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.path)
    }
}

pub fn without_page_extension(path: &str) -> Option<&str> {
    let (stem, extension) = path.rsplit_once('.')?;
    PAGE_EXTENSIONS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(extension))
        .then_some(stem)
}

/// Splits `a/b/c` into `a/b` and `c`.
pub fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The folder of `a/b/c` is `a/b`.
pub fn folder_in(path: &str) -> &str {
    split_last(path).0
}

/// The last name in `a/b/c` is `c`.
pub fn last_name_in(path: &str) -> &str {
    split_last(path).1
}

/// Each folder that holds `path`, the nearest first, and last the top one, which is empty.
pub fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/')
        .map(|(slash, _)| &path[..slash])
        .chain([""])
}

/// Strips the extension of a page's source or of its HTML, if the path has one.
pub fn without_ending(path: &str) -> Option<&str> {
    without_page_extension(path).or_else(|| path.strip_suffix(".html"))
}

/// A file of the content folder, or of `static/`.
#[derive(Clone, Debug)]
pub struct File {
    pub source: SourcePath,
    pub path: PathBuf,
}

impl File {
    pub fn new(folder: &Path, path: PathBuf) -> File {
        File {
            source: SourcePath::new(path.strip_prefix(folder).unwrap_or(&path)),
            path,
        }
    }
}
