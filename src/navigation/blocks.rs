//! An index page's links, cut into the blocks in which they are shown.

use super::Layout;
use crate::site::{Id, Node, Site};

/// An index page shows these kinds of link apart, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BlockKind {
    /// The home page shows the newest posts.
    Latest,
    /// This is every link that is neither a new post nor a range.
    Topics,
    Dates,
    Titles,
}

impl BlockKind {
    pub fn of(node: &Node) -> BlockKind {
        // The chapter "Rust 2018" stays where its author put it.
        let is_numbered_chapter = node.is_section() && node.position.is_some();
        if !node.is_range() || is_numbered_chapter {
            BlockKind::Topics
        } else if node.is_range_of_dates() {
            BlockKind::Dates
        } else {
            BlockKind::Titles
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// The category is no link on this page, so its name is plain text.
    Heading(Id),
    Link(Id),
}

/// A block is a family under its head, or a run of links that have no family.
pub struct Block {
    pub kind: BlockKind,
    pub head: Option<Head>,
    pub links: Vec<Id>,
}

impl Layout {
    /// Returns the blocks of `id`. Their links, each head first, are its children in order.
    pub fn blocks(&self, site: &Site, id: Id) -> Vec<Block> {
        let children = &self.children[id];
        let mut blocks: Vec<Block> = Vec::new();
        for (position, &child) in children.iter().enumerate() {
            let top = self.families_of(child).last().unwrap_or(child);
            let has_family = children
                .get(position + 1)
                .is_some_and(|&next| self.families[next] == Some(child));
            let head = match self.parents[top] == Some(id) {
                true => (top != child || has_family).then_some(Head::Link(top)),
                false => Some(Head::Heading(top)),
            };
            let kind = if self.latest.contains(&child) {
                BlockKind::Latest
            } else {
                BlockKind::of(&site[top])
            };
            let link = Some(child).filter(|_| head != Some(Head::Link(child)));
            match blocks.last_mut() {
                Some(last) if last.kind == kind && last.head == head => last.links.extend(link),
                _ => blocks.push(Block {
                    kind,
                    head,
                    links: link.into_iter().collect(),
                }),
            }
        }
        blocks
    }

    /// Returns the folder that `id` stands under within its family, if it was lifted from further
    /// down.
    pub fn subheading(&self, site: &Site, id: Id) -> Option<Id> {
        let (family, folder) = (self.families[id]?, site.topic_folder(id));
        (site[family].is_topic() && site.is_in_folder(folder, family)).then_some(folder)
    }

    /// Returns the family of `id` on its parent's page, that one's family there, and so on.
    pub fn families_of(&self, id: Id) -> impl Iterator<Item = Id> {
        let page = self.parents[id];
        std::iter::successors(self.families[id], move |&family| {
            self.families[family].filter(|_| self.parents[family] == page)
        })
    }
}
