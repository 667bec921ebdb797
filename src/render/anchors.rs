//! A page's anchors, for the links that name one.

use rustc_hash::FxHashMap;

use super::links::Links;
use crate::content::includes::Allowance;
use crate::markdown::{self, Address, Include, Link, Surroundings};
use crate::site::Id;
use crate::text::slug;
use crate::url;

pub struct Anchors {
    sorted: Vec<String>,
    /// Each by its letters and digits alone.
    by_skeleton: FxHashMap<String, usize>,
}

/// Reads a page for its anchors and its links to blocks, without following any link or embed.
struct Probe<'p, 's> {
    links: &'p Links<'s>,
    id: Id,
    allowance: Allowance,
    linked_blocks: Vec<Block>,
}

/// A block that `^name` marks on a page.
#[derive(PartialEq, Eq, Hash)]
pub struct Block {
    pub page: Id,
    /// The name includes its caret.
    pub name: String,
}

impl Surroundings for Probe<'_, '_> {
    fn address(&mut self, link: Link<'_>) -> Address {
        if let Some((path, name)) = link.target.trim().split_once('#')
            && name.starts_with('^')
            && let Some(page) = self.links.page(self.id, path, link.is_wiki)
        {
            self.linked_blocks.push(Block {
                page,
                name: name.to_owned(),
            });
        }
        Address::AsTyped
    }

    fn include(&mut self, include: &Include<'_>, _: usize, _: bool) -> Option<String> {
        let from = &self.links.site[self.id].document.as_ref()?.file.path;
        self.links
            .includes()
            .read(include, from, &mut self.allowance)
            .ok()
    }
}

/// Returns the sorted anchors of a page, and the blocks that it links to or embeds.
pub fn probe(id: Id, links: &Links<'_>) -> (Vec<String>, Vec<Block>) {
    let Links { site, settings, .. } = *links;
    let mut probe = Probe {
        links,
        id,
        allowance: Allowance::default(),
        linked_blocks: Vec::new(),
    };
    let source = site.markdown(id, settings);
    let rendered = markdown::render(&source, &settings.language.words, None, &mut probe);
    (rendered.anchors, probe.linked_blocks)
}

impl Anchors {
    pub fn of(id: Id, links: &Links<'_>) -> Anchors {
        let (sorted, _) = probe(id, links);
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
