//! The kinds of link that an index page shows apart.

use crate::site::Node;

/// In the order in which they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BlockKind {
    /// The newest posts, on the home page.
    Latest,
    /// Pages and topics.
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
