//! The JSON form of a graph.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Error, Graph, GraphBuilder, NodeId};

/// A graph as `css-build solve` reads it; deserialise one with serde.
///
/// ```json
/// {"root": "r", "nodes": [{"id": "r"}, {"id": "x", "parents": ["r"], "weight": 3}]}
/// ```
///
/// A leaf's weight defaults to 1, and any other node's to 0. The root's weight is ignored.
/// `"range": true` [marks a range](GraphBuilder::mark_range).
#[derive(Clone, Debug, Deserialize)]
pub struct Instance {
    root: Box<str>,
    nodes: Vec<InstanceNode>,
}

#[derive(Clone, Debug, Deserialize)]
struct InstanceNode {
    id: Box<str>,
    #[serde(default)]
    parents: Box<[Box<str>]>,
    weight: Option<f64>,
    range: Option<bool>,
}

impl Instance {
    /// Checks the instance and turns it into a graph whose names are its ids.
    ///
    /// # Errors
    /// A repeated id, an unknown parent or root, and all that [`GraphBuilder::build`] refuses.
    pub fn to_graph(&self) -> Result<Graph, Error> {
        let ids = self.number_nodes()?;
        let mut has_children = vec![false; self.nodes.len()];
        let mut builder = GraphBuilder::new(&self.root);
        for node in &self.nodes {
            let child = ids[&*node.id];
            for name in &node.parents {
                let parent = *ids.get(&**name).ok_or_else(|| Error::UnknownParent {
                    node: node.id.to_string(),
                    parent: name.to_string(),
                })?;
                has_children[parent.index()] = true;
                builder.add_edge(parent, child);
            }
        }
        let below_root = self.nodes.iter().filter(|node| node.id != self.root);
        for (node, &is_inner) in below_root.zip(&has_children[1..]) {
            let id = builder.add_node(
                &node.id,
                node.weight.unwrap_or(if is_inner { 0.0 } else { 1.0 }),
            );
            if node.range == Some(true) {
                builder.mark_range(id);
            }
        }
        builder.build()
    }

    fn number_nodes(&self) -> Result<FxHashMap<&str, NodeId>, Error> {
        let mut ids = FxHashMap::with_capacity_and_hasher(self.nodes.len(), Default::default());
        let mut below_root = 0;
        for node in &self.nodes {
            let id = if node.id == self.root {
                NodeId::ROOT
            } else {
                below_root += 1;
                NodeId::new(below_root)
            };
            if ids.insert(&*node.id, id).is_some() {
                return Err(Error::RepeatedId(node.id.to_string()));
            }
        }
        if below_root == self.nodes.len() {
            return Err(Error::UnknownRoot(self.root.to_string()));
        }
        Ok(ids)
    }
}
