//! The kinds of link that an index page shows apart.

use crate::site::{Node, Range};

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
        match node.range {
            // The chapter "Rust 2018" stays where its author put it.
            Some(_) if node.is_section() && node.position.is_some() => BlockKind::Topics,
            Some(Range::Period(_) | Range::Span) => BlockKind::Dates,
            Some(Range::Titles) => BlockKind::Titles,
            None => BlockKind::Topics,
        }
    }
}
