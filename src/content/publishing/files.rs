//! The files beside the pages that are kept back with them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::source::{folders_above, split_last};
use crate::content::standing::{LeftOut, Reason};
use crate::content::{Document, SourcePath};
use crate::url;

pub struct Bundles<'b> {
    published: &'b [Document],
    /// The folders with a published page in or below them.
    open: FxHashSet<&'b str>,
    /// Why each page is kept back, by the folder that holds its files.
    closed: FxHashMap<&'b str, Reason>,
    /// The published pages whose files go out only if a page names them, by that folder.
    sparing: FxHashMap<&'b str, &'b Document>,
}

impl<'b> Bundles<'b> {
    pub fn new(published: &'b [Document], left_out: &'b [LeftOut]) -> Bundles<'b> {
        let sparing = published.iter().filter(|document| document.standing.keeps_files_back);
        Bundles {
            published,
            open: published.iter().flat_map(|document| folders_above(document.file.source.as_str())).collect(),
            closed: left_out.iter().map(|page| (page.source.bundle(), page.why.reason)).collect(),
            sparing: sparing.map(|document| (document.file.source.bundle(), document)).collect(),
        }
    }

    pub fn keep_back(&self, file: &SourcePath) -> bool {
        for folder in folders_above(file.as_str()) {
            // As in `gallery/a.jpg`, since many bundles have files of one name.
            let path = file.as_str()[split_last(folder).0.len()..].trim_start_matches('/');
            let is_named_anywhere = || self.published.iter().any(|document| names(document, path));
            if let Some(owner) = self.sparing.get(folder) {
                return !names(owner, split_last(path).1) && !is_named_anywhere();
            }
            match self.closed.get(folder) {
                _ if self.open.contains(folder) => return false,
                // Such a bundle is there to hold files for other pages.
                Some(Reason::NoPage(_)) => return !is_named_anywhere(),
                Some(_) => return true,
                None => {}
            }
        }
        false
    }
}

fn names(document: &Document, path: &str) -> bool {
    document.text().contains(path) || document.text().contains(&url::encoded(path))
}
