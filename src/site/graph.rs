//! The site, and the ways through its graph.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::claims::{Claims, Owner};
use super::withheld::Withheld;
use super::{Id, Node, PerId};
use crate::config::Settings;

use crate::content::{File, SourcePath};
use crate::language::Language;
use crate::markdown;
use crate::url::Url;

/// A suggestion compares a name with every page, so only the first few mistakes get one.
pub const SUGGESTIONS: usize = 20;

pub struct Asset {
    pub url: Url,
    pub file: File,
    /// From `static/`, not from the content folder.
    pub is_static: bool,
}

pub struct Site {
    pub nodes: PerId<Node>,
    pub assets: Vec<Asset>,
    /// Old addresses, and the nodes that they lead to.
    pub redirects: Vec<(Url, Id)>,
    pub language: Arc<Language>,

    /// Each tag by its key.
    pub tags: BTreeMap<Vec<String>, Id>,
    /// `SUMMARY.md`.
    pub outline_page: Option<Id>,
    /// The links of the outline that it has warned of, since they name no page.
    pub outline_gaps: FxHashSet<String>,
    /// A list of the outline with more entries than this may use its groups.
    pub(super) longest_in_outline: usize,
    pub withheld: Withheld,
    /// Whether it is written for mdBook.
    pub is_book: bool,
    /// Whether another generator makes the pages, and we only their navigation.
    pub is_for_generator: bool,
    /// How many nodes after the home page are the entries of an outline that is the whole graph.
    pub(super) entries: usize,

    pub(super) claims: Claims,
}

impl Site {
    /// The text to render; empty if the node has no file.
    pub fn markdown(&self, id: Id, settings: &Settings) -> markdown::Source<'_> {
        let node = &self[id];
        let dialect = markdown::Dialect {
            is_mdx: node.source().is_some_and(SourcePath::is_mdx),
            has_math: settings.math && node.front("math").truth() != Some(false),
        };
        let body = node
            .document
            .as_ref()
            .map_or("", |document| document.body());
        markdown::Source {
            body,
            title: &node.title,
            dialect,
            is_in_book: self.is_book,
            embedding: None,
        }
    }

    /// The index of the outline's entry that `id` is, in a site that was [made of one](Site::from_outline).
    pub fn entry_of(&self, id: Id) -> Option<usize> {
        id.index()
            .checked_sub(1)
            .filter(|&index| index < self.entries)
    }

    pub fn node_at(&self, url: &Url) -> Option<Id> {
        match self.claims.obstacle(url) {
            Some(Owner::Node(id)) if self[id].url == *url => Some(id),
            _ => None,
        }
    }

    /// Whether the site leaves `url` free for a file of the theme.
    pub fn is_free(&self, url: &Url) -> bool {
        self.claims.obstacle(url).is_none()
    }

    /// The [folders](Node::folder) above `id`, nearest first.
    pub fn folders_above(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self[id].folder(), |&above| self[above].folder())
    }

    /// `id` itself, and then the folders above it.
    pub fn way_up(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::once(id).chain(self.folders_above(id))
    }

    /// The outermost frozen section on the way up from `id`.
    pub fn frozen_at_or_above(&self, id: Id) -> Option<Id> {
        self.way_up(id)
            .filter(|&above| self[above].is_frozen())
            .last()
    }

    /// Everything above `id` in the graph, each once, the nearer first.
    pub fn ancestors(&self, id: Id) -> Vec<Id> {
        self.reach(id, |node| &node.parents)
    }

    /// Whether `above` is among the ancestors of `id`.
    pub fn is_under(&self, id: Id, above: Id) -> bool {
        self[id].parents.contains(&above) || self.ancestors(id).contains(&above)
    }

    /// Everything below `id` in the graph, groups aside.
    pub fn descendants(&self, id: Id) -> Vec<Id> {
        self.reach(id, |node| &node.members)
    }

    /// Every destination below `id` in the graph, wherever the tree has put it.
    pub fn pages_below(&self, id: Id) -> Vec<Id> {
        let mut pages = self.descendants(id);
        pages.retain(|&page| self[page].is_destination);
        pages
    }

    fn reach(&self, start: Id, next: impl Fn(&Node) -> &[Id]) -> Vec<Id> {
        /// Room for a page's ancestors, which are asked for most often.
        const USUAL_COUNT: usize = 28;
        let mut seen = FxHashSet::with_capacity_and_hasher(USUAL_COUNT, FxBuildHasher);
        let mut found = Vec::with_capacity(USUAL_COUNT);
        found.push(start);
        let mut followed = 0;
        while let Some(&id) = found.get(followed) {
            found.extend(next(&self[id]).iter().filter(|&&other| seen.insert(other)));
            followed += 1;
        }
        found.split_off(1)
    }
}

impl Index<Id> for Site {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id]
    }
}

impl IndexMut<Id> for Site {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id]
    }
}
