//! A page's anchors, for the links that name one.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::config::Settings;
use crate::content::includes::{Allowance, Includes};
use crate::markdown::{self, Include, Surroundings};
use crate::site::{Id, Site};
use crate::text::slug;
use crate::url;

#[derive(Default)]
pub struct Anchors {
    sorted: Vec<String>,
    /// Each by its letters and digits alone.
    by_skeleton: FxHashMap<String, usize>,
}

/// What a page includes has anchors too. What it links to or embeds adds none.
struct IncludesOnly<'i> {
    includes: &'i Includes<'i>,
    from: &'i Path,
    allowance: Allowance,
}

impl Surroundings for IncludesOnly<'_> {
    fn include(&mut self, include: &Include<'_>, _: usize, _: bool) -> Option<String> {
        self.includes
            .read(include, self.from, &mut self.allowance)
            .ok()
    }
}

impl Anchors {
    pub fn of(id: Id, site: &Site, includes: &Includes<'_>, settings: &Settings) -> Anchors {
        let Some(document) = &site[id].document else {
            return Anchors::default();
        };
        let surroundings = &mut IncludesOnly {
            includes,
            from: &document.file.path,
            allowance: Allowance::default(),
        };
        let sorted = markdown::render(
            &site.markdown(id, settings),
            &settings.language.words,
            None,
            surroundings,
        )
        .anchors;
        let by_skeleton = sorted
            .iter()
            .enumerate()
            .rev()
            .map(|(index, anchor)| (slug::skeleton(anchor), index))
            .collect();
        Anchors {
            sorted,
            by_skeleton,
        }
    }

    /// The one that `fragment` means. Other generators' rules differ from ours in their
    /// punctuation, so that is forgiven. Obsidian names a heading below another as `A#B`.
    pub fn find(&self, fragment: &str) -> Option<String> {
        let wanted = url::decoded(fragment);
        if self
            .sorted
            .binary_search_by(|anchor| anchor.as_str().cmp(&wanted))
            .is_ok()
        {
            return Some(url::encoded(&wanted));
        }
        let skeletons = [&wanted, wanted.rsplit('#').next()?].map(slug::skeleton);
        let index = skeletons
            .iter()
            .filter(|skeleton| !skeleton.is_empty())
            .find_map(|skeleton| self.by_skeleton.get(skeleton))?;
        Some(url::encoded(&self.sorted[*index]))
    }
}
