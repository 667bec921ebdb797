//! The pages that are not published, so that what names one can be told from a mistake.

use rustc_hash::FxHashSet;

use crate::content::SourcePath;
use crate::content::source::{INDEX_NAMES, last_name_in, split_last, without_ending};
use crate::content::visibility::LeftOut;
use crate::text::{self, slug};

#[derive(Default)]
pub struct Withheld {
    pub pages: Vec<LeftOut>,
    /// The files of shared folders that only they use.
    pub attachments: Vec<SourcePath>,
    /// The [`bare_path`] of each page, and of each that the site's own generator makes nothing of.
    paths: FxHashSet<String>,
    /// The last segments that their URLs would have.
    slugs: FxHashSet<String>,
}

impl Withheld {
    pub fn new(
        pages: Vec<LeftOut>,
        attachments: Vec<SourcePath>,
        refused: &[SourcePath],
    ) -> Withheld {
        let sources = pages.iter().map(|page| &page.source).chain(refused);
        let paths = sources.map(|source| bare_path(source.as_str())).collect();
        let slugs = pages
            .iter()
            .flat_map(|page| page.slugs.iter().cloned())
            .collect();
        Withheld {
            pages,
            attachments,
            paths,
            slugs,
        }
    }

    /// `path` is from the top of the content folder.
    pub fn has_path(&self, path: &str) -> bool {
        self.paths.contains(&bare_path(path))
    }

    /// Whether a URL or a wiki link's name, which no published page has, may be that of one of them.
    pub fn may_have(&self, name: &str) -> bool {
        self.slugs
            .contains(&slug::segment(last_name_in(&bare_path(name))))
    }
}

/// What all the ways to name one page share: `a/b` for `/a/B.md`, `a/b.html` and `a/b/index.md`.
pub fn bare_path(path: &str) -> String {
    let path = text::fold(path.trim_matches('/'));
    let stem = without_ending(&path).unwrap_or(&path);
    let (folder, name) = split_last(stem);
    if INDEX_NAMES.contains(&name) {
        folder
    } else {
        stem
    }
    .to_owned()
}
