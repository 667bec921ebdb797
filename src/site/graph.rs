//! The site, the ways through its graph, and the changes to it.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::claims::{Claims, Owner};
use super::{Id, Kind, Node, PerId, order, urls};
use crate::config::Settings;
use crate::content::source::{INDEX_NAMES, last_name_in, split_last, without_ending};
use crate::content::visibility::LeftOut;
use crate::content::{Document, File, SourcePath};
use crate::language::Language;
use crate::markdown;
use crate::text::casing::Casing;
use crate::text::{self, slug};
use crate::url::Url;

#[derive(Clone)]
pub struct Asset {
    pub url: Url,
    pub file: File,
    /// Whether the file is from `static/`, and not from the content folder.
    pub is_static: bool,
}

pub struct Site {
    pub nodes: PerId<Node>,
    pub assets: Vec<Asset>,
    /// Each of these old addresses leads to a node.
    pub redirects: Vec<(Url, Id)>,
    pub language: Arc<Language>,

    /// The tags are found by their folded levels.
    pub tags: BTreeMap<Vec<String>, Id>,
    /// This is the node of `SUMMARY.md`.
    pub outline_page: Option<Id>,
    /// These links of the outline name no page, and have been warned of.
    pub outline_gaps: FxHashSet<String>,

    pub withheld: WithheldPages,
    /// Whether it is written for mdBook.
    pub is_book: bool,
    pub casing: Casing,
    /// Whether a page at a tag's URL is that tag's page.
    pub(super) has_tag_pages: bool,
    /// The front-matter keys that have categories of their own, beside the tags.
    pub(super) taxonomies: Vec<String>,
    /// The URL that the top of the content has. The home page's may be another.
    pub pages_url: Url,
    /// Whether another generator makes the pages, and we only their navigation.
    pub is_for_generator: bool,
    /// If an outline is the whole graph, this many nodes after the home page are its entries.
    pub(super) entries: usize,

    pub(super) claims: Claims,
}

impl Site {
    /// Returns the text to render, which is empty if the node has no file.
    pub fn markdown(&self, id: Id, settings: &Settings) -> markdown::Source<'_> {
        let node = &self[id];
        let asks_for_math = ["math", "mathjax", "katex"]
            .iter()
            .any(|key| node.front(key).is_true());
        let dialect = markdown::Dialect {
            has_bracket_math: settings.dialect.has_bracket_math || asks_for_math,
            has_snippets: settings.dialect.snippets.is_some(),
            generator: settings.dialect.generator,
            is_liquid_off: node.front("render_with_liquid").is_false()
                || node.front("templateEngineOverride").text() == Some("md"),
            is_mdx: node.source().is_some_and(SourcePath::is_mdx),
            has_math: settings.math && node.front("math").truth() != Some(false),
            ..Default::default()
        };
        markdown::Source {
            body: node.document.as_deref().map_or("", Document::body),
            title: node.heading(),
            dialect,
            is_in_book: self.is_book,
            embedding: None,
        }
    }

    /// Returns the index of the entry that `id` is, in a site that was [made of an
    /// outline](Site::from_outline).
    pub fn entry_of(&self, id: Id) -> Option<usize> {
        id.index()
            .checked_sub(1)
            .filter(|&index| index < self.entries)
    }

    /// Returns the nodes that have a file, each with its document.
    pub fn documents(&self) -> impl Iterator<Item = (Id, &Document)> {
        let nodes = self.nodes.iter();
        nodes.filter_map(|(id, node)| Some((id, node.document.as_deref()?)))
    }

    /// Returns the documents that may have tags and terms: all but the home page and hidden pages.
    pub(super) fn classified_documents(&self) -> impl Iterator<Item = (Id, &Document)> {
        self.documents()
            .filter(|&(id, _)| id != Id::HOME && !self[id].is_hidden)
    }

    /// All that the site has lies below this URL, which is `/de/` for a translation.
    pub fn home(&self) -> &Url {
        &self[Id::HOME].url
    }

    pub fn not_found_url(&self) -> Url {
        self.home().file_below(&urls::NOT_FOUND[1..])
    }

    pub fn is_not_found_page(&self, node: &Node) -> bool {
        node.url.as_str().ends_with(urls::NOT_FOUND) && node.url == self.not_found_url()
    }

    pub fn tag_named(&self, name: &str) -> Option<Id> {
        let key = self.casing.tag_key(name, |key| self.tags.contains_key(key));
        self.tags.get(&key).copied()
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

    /// Returns the [folders](Node::folder) above `id`, nearest first.
    pub fn folders_above(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self[id].folder(), |&above| self[above].folder())
    }

    /// Returns `id` itself, and then the folders above it.
    pub fn way_up(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::once(id).chain(self.folders_above(id))
    }

    /// Whether `folder` is one of the folders above `id`.
    pub fn is_in_folder(&self, id: Id, folder: Id) -> bool {
        self.folders_above(id).any(|above| above == folder)
    }

    /// Returns the nearest folder above `id` that is not hidden.
    pub fn visible_folder(&self, id: Id) -> Option<Id> {
        self.folders_above(id).find(|&above| !self[above].is_hidden)
    }

    /// Returns the parents of `id`, with a hidden section giving way to its folder.
    pub fn visible_parents(&self, id: Id) -> Vec<Id> {
        let mut parents = Vec::with_capacity(self[id].parents.len());
        for &parent in &self[id].parents {
            let shown = self.way_up(parent).find(|&above| !self[above].is_hidden);
            parents.extend(shown.filter(|shown| !parents.contains(shown)));
        }
        parents
    }

    /// Returns the first node that is no range, going up from `id` itself.
    pub fn owner(&self, id: Id) -> Id {
        self.way_up(id)
            .find(|&node| !self[node].is_range())
            .unwrap_or(Id::HOME)
    }

    /// Returns the section or tag that a group was made for, which may be a year's folder. Any other
    /// node is its own list.
    pub fn list_of(&self, id: Id) -> Id {
        self.way_up(id)
            .find(|&node| !self[node].is_group())
            .unwrap_or(Id::HOME)
    }

    /// Returns the nearest folder above `id` that is neither hidden nor a range.
    pub fn topic_folder(&self, id: Id) -> Id {
        self.owner(self.visible_folder(id).unwrap_or(Id::HOME))
    }

    /// Returns the [topic folders](Site::topic_folder) above `id`, from below the home page down.
    pub fn sections_above(&self, id: Id) -> Vec<Id> {
        let mut sections = Vec::from_iter(self.folders_above(id));
        sections.retain(|&it| it != Id::HOME && !self[it].is_hidden && !self[it].is_range());
        sections.reverse();
        sections
    }

    /// Returns the outermost frozen section on the way up from `id`.
    pub fn frozen_at_or_above(&self, id: Id) -> Option<Id> {
        self.way_up(id)
            .filter(|&above| self[above].is_frozen())
            .last()
    }

    /// Returns everything above `id` in the graph, each once, the nearer first.
    pub fn ancestors(&self, id: Id) -> Vec<Id> {
        self.reach(id, |node| &node.parents)
    }

    /// Whether `id` lies directly in `list`, or in one of its ranges.
    pub fn is_member(&self, id: Id, list: Id) -> bool {
        self[id]
            .parents
            .iter()
            .any(|&parent| self.owner(parent) == list)
    }

    /// Returns the members of `list`, with each year's or month's folder replaced by what it holds.
    pub fn flat_members(&self, list: Id) -> Vec<Id> {
        let mut flat = Vec::with_capacity(self[list].members.len());
        for &member in &self[list].members {
            if self[member].is_range() {
                flat.extend(self.flat_members(member));
            } else {
                flat.push(member);
            }
        }
        flat
    }

    /// Whether `above` is among the ancestors of `id`.
    pub fn is_under(&self, id: Id, above: Id) -> bool {
        self[id].parents.contains(&above) || self.ancestors(id).contains(&above)
    }

    /// Returns everything below `id` in the graph, groups aside.
    pub fn descendants(&self, id: Id) -> Vec<Id> {
        self.reach(id, |node| &node.members)
    }

    /// Returns every destination below `id` in the graph, wherever the tree has put it.
    pub fn pages_below(&self, id: Id) -> Vec<Id> {
        let mut pages = self.descendants(id);
        pages.retain(|&page| self[page].is_destination);
        pages
    }

    fn reach(&self, start: Id, next: impl Fn(&Node) -> &[Id]) -> Vec<Id> {
        /// This is enough for a page's ancestors, which are asked for most often.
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

// These methods change a graph that is connected already. None of them makes a cycle.
impl Site {
    /// Adds a category that has no file, at `wanted` or else at a numbered URL.
    pub(super) fn add_category(
        &mut self,
        kind: Kind,
        wanted: &Url,
        title: String,
        parent: Id,
    ) -> Id {
        let id = self
            .nodes
            .push(Node::new(kind, wanted.clone(), title, None));
        self[id].url = self.claims.claim_like(wanted, Owner::Node(id));
        self.add_parent(id, parent);
        id
    }

    /// Adds an edge unless it would close a cycle, and says whether `id` now has that parent.
    /// A page that gets a child becomes a section.
    pub fn add_parent(&mut self, id: Id, parent: Id) -> bool {
        if self[id].parents.contains(&parent) {
            return true;
        }
        if id == parent || (self[id].is_category() && self.ancestors(parent).contains(&id)) {
            return false;
        }
        self[id].parents.push(parent);
        if self[parent].is_page() {
            self[parent].kind = Kind::Section;
        }
        true
    }

    /// Makes a redirect of `url`, if that is free.
    pub fn redirect(&mut self, url: &Url, target: Id) {
        urls::keep_working(self, [(url.clone(), target)]);
    }

    /// Publishes a file at one more URL, if that is free.
    pub fn add_copy(&mut self, asset: &Asset) {
        if self
            .claims
            .claim(&asset.url, Owner::Asset(self.assets.len()))
            .is_ok()
        {
            self.assets.push(asset.clone());
        }
    }

    /// Takes nodes that were [retired](Site::retire) back into the navigation.
    pub fn reinstate(&mut self, ids: &[Id], settings: &Settings) {
        for &id in ids {
            self[id].reinstate();
            for member in self[id].members.clone() {
                self.add_parent(member, id);
            }
        }
        order::list_members(self);
        order::rank(self);
        if settings.reading_links {
            urls::add_full_lists(self);
        }
    }

    /// Takes a node out of the navigation. It keeps its URL, and a tag its list.
    pub(super) fn retire(&mut self, id: Id) {
        self[id].retire();
        for above in self.ancestors(id) {
            self[above].members.retain(|&member| member != id);
        }
        for member in self[id].members.clone() {
            let folder = self[member].folder();
            self[member]
                .parents
                .retain(|&parent| Some(parent) == folder || parent != id);
        }
    }
}

/// The unpublished pages are remembered, so that a link to one can be told from a mistake.
#[derive(Default)]
pub struct WithheldPages {
    pub pages: Vec<LeftOut>,
    /// Only unpublished pages use these files of shared folders.
    pub attachments: Vec<SourcePath>,
    /// This holds the [`bare_path`] of each page, and of each that the site's own generator
    /// refuses.
    paths: FxHashSet<String>,
    /// The pages' URLs would end in these segments.
    slugs: FxHashSet<String>,
}

impl WithheldPages {
    pub fn new(
        pages: Vec<LeftOut>,
        attachments: Vec<SourcePath>,
        refused: &[SourcePath],
    ) -> WithheldPages {
        let sources = pages.iter().map(|page| &page.source).chain(refused);
        let paths = sources.map(|source| bare_path(source.as_str())).collect();
        let slugs = pages
            .iter()
            .flat_map(|page| page.slugs.iter().cloned())
            .collect();
        WithheldPages {
            pages,
            attachments,
            paths,
            slugs,
        }
    }

    /// Whether `path`, from the top of the content folder, names an unpublished page.
    pub fn has_path(&self, path: &str) -> bool {
        self.paths.contains(&bare_path(path))
    }

    /// Whether a URL or a wiki link's name, which no published page has, may mean an unpublished
    /// one.
    pub fn may_have(&self, name: &str) -> bool {
        self.slugs
            .contains(&slug::segment(last_name_in(&bare_path(name))))
    }
}

/// Returns what all ways to name one page share: `a/b` for `/a/B.md`, `a/b.html` and
/// `a/b/index.md`.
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
