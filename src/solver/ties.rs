//! Ties go to the author: a leaf leaves its folder only for a gain, and of leaves that a visitor
//! cannot tell apart, the first get the places nearest to the root.

use rustc_hash::FxHashMap;

use super::node::{NodeId, PerNode};
use super::search::{Anchor, Search};
use super::topics::Topics;
use super::{Problem, Tree};

/// Leaves that agree in all of this can trade places at no cost, and with no more moves.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    share_bits: u64,
    /// The categories in the tree that it fits, and those that it may hang under.
    fits: Vec<NodeId>,
    holders: Vec<NodeId>,
    /// Its first parent, and its parent before a warm start, if they are in the tree.
    folder: Option<NodeId>,
    anchor: Option<NodeId>,
}

impl Problem<'_> {
    /// `tree` with its ties settled, where a move from an anchor costs `move_charge`. The paper's
    /// problem knows no order, and keeps its tree.
    pub(super) fn with_ties_settled(
        &self,
        tree: Tree,
        anchors: &[Anchor],
        move_charge: f64,
    ) -> Tree {
        let Some(topics) = &self.topics else {
            return tree;
        };
        let search = Search {
            anchors,
            move_charge,
            ..Search::new(self, 0)
        };
        self.with_twins_in_order(search.settle_leaves(&tree, topics), topics, anchors)
    }

    fn with_twins_in_order(&self, mut tree: Tree, topics: &Topics, anchors: &[Anchor]) -> Tree {
        let graph = self.graph;
        let is_open = |node: &NodeId| *node == NodeId::ROOT || tree.parent(*node).is_some();
        let mut twins: FxHashMap<Likeness, Vec<NodeId>> = FxHashMap::default();
        for leaf in graph.nodes().skip(1).filter(|&node| graph.is_leaf(node)) {
            let anchor = match anchors.get(leaf.index()) {
                Some(&Anchor::At(parent)) => parent,
                _ => None,
            };
            let likeness = Likeness {
                share_bits: self.shares[leaf].to_bits(),
                fits: topics.above(leaf).iter().copied().filter(is_open).collect(),
                holders: self.holders[leaf].iter().copied().filter(is_open).collect(),
                folder: graph.first_parent(leaf).filter(is_open),
                anchor: anchor.filter(is_open),
            };
            twins.entry(likeness).or_default().push(leaf);
        }
        let mut depths = PerNode::filled(graph.len(), 0);
        for &node in graph.top_down() {
            depths[node] = tree.parent(node).map_or(0, |parent| depths[parent] + 1);
        }
        for (likeness, leaves) in twins {
            let mut places: Vec<NodeId> = leaves
                .iter()
                .filter_map(|&leaf| tree.parent(leaf))
                .collect();
            places.sort_unstable_by_key(|&place| {
                (depths[place], Some(place) == likeness.folder, place)
            });
            for (leaf, place) in leaves.into_iter().zip(places) {
                tree.parents[leaf] = Some(place);
            }
        }
        tree
    }
}
