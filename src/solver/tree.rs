//! A chosen tree, what it costs, and whether it is allowed.

use super::node::{NodeId, PerNode};
use super::problem::not_an_ancestor;
use super::{Error, Graph, Problem};

/// A parent for some of a graph's nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub(super) parents: PerNode<Option<NodeId>>,
}

impl Tree {
    /// The tree in which each node of `graph` has the parent that `parent_of` gives it.
    /// [`Problem::check`] says whether it is a solution.
    pub fn from_fn(graph: &Graph, parent_of: impl FnMut(NodeId) -> Option<NodeId>) -> Tree {
        Tree {
            parents: graph.nodes().map(parent_of).collect(),
        }
    }

    /// The node's parent: `None` for the root and for nodes outside the tree.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents.get(node).copied().flatten()
    }

    /// Each `(node, parent)` pair, in ascending order of node.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.parents
            .iter()
            .filter_map(|(node, &parent)| Some((node, parent?)))
    }

    pub(super) fn degrees(&self) -> PerNode<usize> {
        let mut degrees = PerNode::filled(self.parents.len(), 0);
        self.edges().for_each(|(_, parent)| degrees[parent] += 1);
        degrees
    }
}

impl Problem<'_> {
    /// Checks that `tree` is a solution, limits included, and returns its cost.
    ///
    /// # Errors
    /// The first rule that the tree breaks.
    pub fn check(&self, tree: &Tree) -> Result<f64, Error> {
        if tree.parents.len() != self.graph.len() {
            return Err(Error::ForeignNode);
        }
        for node in self.graph.nodes() {
            let missing = match tree.parent(node) {
                None => Some(node).filter(|&node| self.required[node]),
                Some(parent) if !self.may_hold(parent, node) => {
                    return Err(not_an_ancestor(self.graph, node, parent));
                }
                Some(parent) => Some(parent).filter(|&parent| tree.parent(parent).is_none()),
            };
            if let Some(missing) = missing.filter(|&missing| missing != NodeId::ROOT) {
                return Err(Error::Missing(self.graph.name(missing).into()));
            }
        }
        let degrees = tree.degrees();
        if let Some((node, _)) = degrees
            .iter()
            .find(|&(node, &degree)| degree > self.tolls.max_children(node))
        {
            return Err(self.overfull(tree, node));
        }
        Some(self.cost_of(tree))
            .filter(|cost| cost.is_finite())
            .ok_or_else(|| Error::CostOverflow(self.cost.to_string()))
    }

    fn overfull(&self, tree: &Tree, node: NodeId) -> Error {
        let mut children: Vec<NodeId> = tree
            .edges()
            .filter(|&(_, parent)| parent == node)
            .map(|(child, _)| child)
            .collect();
        children.sort_by_key(|&child| self.holders[child].len() > 1);
        Error::Overfull {
            node: self.graph.name(node).into(),
            children: children
                .iter()
                .map(|&child| self.graph.name(child).into())
                .collect(),
            max: self.tolls.max_links,
        }
    }

    /// The cost of a tree whose parents are ancestors, whether or not it keeps the limits.
    pub(super) fn cost_of(&self, tree: &Tree) -> f64 {
        let degrees = tree.degrees();
        let below = self.weight_below(tree);
        let passed = self.graph.nodes().filter(|&node| below[node] > 0.0);
        passed
            .map(|node| below[node] * self.cost.of(self.tolls.links(node, degrees[node])))
            .sum()
    }

    /// The share of the weight that lies strictly below each node.
    pub(super) fn weight_below(&self, tree: &Tree) -> PerNode<f64> {
        let mut below = PerNode::filled(self.graph.len(), 0.0);
        for &node in self.graph.top_down().iter().rev() {
            if let Some(parent) = tree.parent(node) {
                below[parent] += below[node] + self.shares[node];
            }
        }
        below
    }

    /// Drops the optional categories that have nothing below them.
    pub(super) fn pruned(&self, mut tree: Tree) -> Tree {
        let mut needed = self.required.clone();
        for &node in self.graph.top_down().iter().rev() {
            match tree.parents[node] {
                Some(parent) if needed[node] => needed[parent] = true,
                _ => tree.parents[node] = None,
            }
        }
        tree
    }
}
