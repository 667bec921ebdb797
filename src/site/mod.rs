//! The site graph: pages, sections, tags and groups, each with its URL and its possible parents.
//!
//! It depends on content and config alone, never on stats.

mod assets;
mod claims;
mod folders;
mod groups;
mod node;
mod order;
mod parents;
mod ranges;
mod tags;
mod urls;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashSet;

pub use assets::Asset;
pub use node::{Id, Kind, Node, PerId};
pub use ranges::Range;

pub use urls::NOT_FOUND;

use crate::config::Settings;
use crate::content::Content;
use crate::diagnostic::{Result, Warnings};
use crate::url::Url;
use claims::Claims;

pub struct Site {
    pub nodes: PerId<Node>,
    pub assets: Vec<Asset>,
    /// Old addresses, and the nodes that they lead to.
    pub redirects: Vec<(Url, Id)>,
    claims: Claims,
}

impl Site {
    pub fn from_content(content: Content, settings: &Settings, warnings: &mut Warnings) -> Result<Site> {
        let mut site = Site::with_nodes(folders::outline(content.documents, settings, warnings));
        urls::settle(&mut site, settings, warnings);
        assets::add(&mut site, content.assets, content.static_files, &content.drafts, warnings);
        site.connect(settings, warnings)
    }

    /// A site from another program's outline: the home page first, and each node after its parent.
    pub fn from_outline(nodes: PerId<Node>, settings: &Settings, warnings: &mut Warnings) -> Result<Site> {
        let mut site = Site::with_nodes(nodes);
        let wanted = site.nodes.iter().map(|(id, node)| (id, node.url.clone())).collect();
        urls::claim_all(&mut site, wanted, None);
        site.connect(settings, warnings)
    }

    fn with_nodes(nodes: PerId<Node>) -> Site {
        Site { nodes, assets: Vec::new(), redirects: Vec::new(), claims: Claims::default() }
    }

    fn connect(mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Site> {
        ranges::mark_dated_folders(&mut self);
        tags::add(&mut self, settings, warnings);
        parents::add(&mut self, warnings)?;
        order::list_members(&mut self);
        groups::add(&mut self, settings);
        order::rank(&mut self);
        urls::add_redirects(&mut self, warnings);
        if settings.has_listings() {
            urls::add_listings(&mut self);
        }
        Ok(self)
    }

    /// Whether the site leaves `url` free for a file of the theme.
    pub fn is_free(&self, url: &Url) -> bool {
        self.claims.obstacle(url).is_none()
    }

    /// The folders above `id`, nearest first. For a tag or a group, what it lies under.
    pub fn folders_above(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self[id].folder(), |&above| self[above].folder())
    }

    /// Everything above `id` in the graph, each once, the nearer first.
    pub fn ancestors(&self, id: Id) -> Vec<Id> {
        self.reach(id, |node| &node.parents)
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
        let (mut seen, mut found) = (FxHashSet::default(), vec![start]);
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
