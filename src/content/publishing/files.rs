//! The files beside the pages that are kept back with them.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::Mentions;
use crate::content::source::folders_above;
use crate::content::standing::{LeftOut, Reason};
use crate::content::{Document, SourcePath};

pub struct Bundles<'b> {
    published: &'b [Document],
    mentions: OnceCell<Mentions>,
    /// The folders with a published page in or below them.
    open: FxHashSet<&'b str>,
    /// The folders of the pages that are left out.
    closed: FxHashMap<&'b str, Closure>,
    /// What each page with `publishResources: false` names, by its folder.
    sparing: FxHashMap<&'b str, Mentions>,
}

#[derive(Clone, Copy, PartialEq)]
enum Closure {
    Whole,
    /// But for the files that a published page names.
    Unnamed,
}

impl<'b> Bundles<'b> {
    pub fn new(published: &'b [Document], left_out: &'b [LeftOut]) -> Bundles<'b> {
        let mut closed = FxHashMap::default();
        // A draft may just happen to lie in a folder of downloads.
        for page in left_out.iter().filter(|page| {
            !matches!(page.why.reason, Reason::Draft(_)) || page.why.set_in.is_some()
        }) {
            closed.insert(page.source.folder(), Closure::Unnamed);
        }
        for LeftOut { source, why, .. } in left_out {
            // A headless bundle is there to hold files for other pages.
            let closure = if matches!(why.reason, Reason::NoPage(_)) {
                Closure::Unnamed
            } else {
                Closure::Whole
            };
            let is_translated_index = source.stem().starts_with("index.");
            closed.insert(
                if is_translated_index {
                    source.folder()
                } else {
                    source.bundle()
                },
                closure,
            );
        }
        let sparing = published
            .iter()
            .filter(|document| document.standing.keeps_files_back);
        Bundles {
            published,
            mentions: OnceCell::new(),
            open: published
                .iter()
                .flat_map(|document| folders_above(document.file.source.as_str()))
                .collect(),
            closed,
            sparing: sparing
                .map(|document| (document.file.source.bundle(), Mentions::in_all([document])))
                .collect(),
        }
    }

    pub fn keep_back(&self, file: &SourcePath) -> bool {
        let is_named = || {
            self.mentions
                .get_or_init(|| Mentions::in_all(self.published))
                .has_path(file.as_str())
        };
        let mut must_be_named = false;
        for folder in folders_above(file.as_str()) {
            if let Some(of_owner) = self.sparing.get(folder) {
                must_be_named |= !of_owner.has_name(file.as_str());
                break;
            }
            match self.closed.get(folder) {
                _ if self.open.contains(folder) => break,
                Some(Closure::Whole) => return true,
                Some(Closure::Unnamed) => must_be_named = true,
                None => {}
            }
        }
        must_be_named && !is_named()
    }
}
