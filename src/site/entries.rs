//! Nodes from the entries of another generator's outline.

use super::{Id, Kind, Node, PerId};
use crate::config::Settings;
use crate::generator::{InventoryEntry, Role};
use crate::url::Url;

/// The home page, and then a node for each entry.
pub fn nodes(entries: Vec<InventoryEntry>, settings: &Settings) -> PerId<Node> {
    let mut nodes = PerId::default();
    nodes.push(Node::new(
        Kind::Section,
        Url::root(),
        settings.language.words.text("home").into(),
        None,
    ));
    for (
        index,
        InventoryEntry {
            parent,
            key,
            label,
            role,
            is_in_sight,
        },
    ) in entries.into_iter().enumerate()
    {
        let parent = parent.map_or(Id::HOME, Id::of_entry);
        nodes[parent].make_section();
        let mut node = Node::new(Kind::Page, key, label, Some(parent));
        match role {
            Role::Page(document) => node = node.with_document(*document),
            Role::Start(document) => {
                node = node.with_document(*document);
                node.make_fixture();
            }
            Role::Heading => {}
            Role::Fixture { link } => {
                node.make_fixture();
                node.link = link;
            }
        }
        // The outline's text and order win over the front matter's.
        node.label = None;
        node.position = Some(index as f64);
        node.is_in_sight = is_in_sight;
        nodes.push(node);
    }
    nodes
}
