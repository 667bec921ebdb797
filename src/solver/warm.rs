//! Solving again from an earlier tree, with a charge for each node that moves.

use super::search::{Anchor, Mover, Search, State};
use super::{Effort, Error, Graph, NodeId, PerNode, Problem, Tree};

/// This value stands in for a cost that overflows, and leaves room to charge it for every node.
const HUGE_TREE_COST: f64 = 1e250;

/// Where nodes were in an earlier tree, which need not fit today's graph or limits.
#[derive(Clone, Debug)]
pub struct WarmStart {
    anchors: PerNode<Anchor>,
}

impl WarmStart {
    /// A start in which every node is new, and so free to go anywhere.
    pub fn new(graph: &Graph) -> WarmStart {
        WarmStart {
            anchors: PerNode::filled(graph.len(), Anchor::Loose),
        }
    }

    /// Records that `node` hung under `parent`, or with `None` that it was outside the tree.
    pub fn was_at(&mut self, node: NodeId, parent: Option<NodeId>) {
        if self.anchors.get(node).is_some() {
            self.anchors[node] = Anchor::At(parent);
        }
    }
}

impl Problem<'_> {
    /// The tree with the least cost plus `charge` for each node that is not where `start` had it.
    /// With an infinite charge, nodes move only where the graph or the limits force them to.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn resolve(&self, start: &WarmStart, charge: f64, effort: Effort) -> Result<Tree, Error> {
        if start.anchors.len() != self.graph.len() {
            return Err(Error::ForeignNode);
        }
        let anchors = self.usable_anchors(start);
        let tree = self.tree_from(&anchors);
        let ceiling = self.prohibitive_charge(&tree);
        let move_charge = if charge >= 0.0 {
            charge.min(ceiling)
        } else {
            0.0
        };
        let is_settled =
            move_charge == ceiling && tree.edges().all(|(node, _)| anchors[node] != Anchor::Loose);
        if is_settled && self.check(&tree).is_ok() {
            return Ok(tree);
        }
        let search = Search {
            anchors: anchors.values(),
            move_charge,
            ..Search::new(self, effort.search_steps(self))
        };
        let tree = search.improve(&tree).tree;
        let mut tree = self.with_ties_settled(tree, anchors.values(), move_charge);
        if move_charge == ceiling {
            self.skip_lone_steps(&mut tree, &anchors);
        }
        self.check(&tree).map(|_| tree)
    }

    /// No move can gain more than the whole cost, and a finite charge keeps the sums finite.
    fn prohibitive_charge(&self, tree: &Tree) -> f64 {
        2.0 * self.objective(tree).min(HUGE_TREE_COST) + 1.0
    }

    /// Frees the nodes whose old place is gone.
    fn usable_anchors(&self, start: &WarmStart) -> PerNode<Anchor> {
        start
            .anchors
            .iter()
            .map(|(node, &anchor)| match anchor {
                Anchor::At(Some(parent)) if !self.may_hold(parent, node) => Anchor::Loose,
                Anchor::At(None) if self.required[node] => Anchor::Loose,
                anchor => anchor,
            })
            .collect()
    }

    /// Each anchored node in its old place, and each other one in its cheapest.
    fn tree_from(&self, anchors: &PerNode<Anchor>) -> Tree {
        let mut tree = self.pruned(Tree::from_fn(self.graph, |node| match anchors[node] {
            Anchor::At(Some(parent)) => Some(parent),
            _ => self.holders[node].first().copied(),
        }));
        let Some(topics) = &self.topics else {
            return self.with_loose_nodes_placed(&tree, anchors);
        };
        // Loose nodes leave an overfull list first, or settling would push anchored ones out of it.
        if self.check(&tree).is_err() {
            tree = self.with_loose_nodes_placed(&tree, anchors);
        }
        self.settled(
            &tree,
            topics,
            anchors.values(),
            self.prohibitive_charge(&tree),
        )
    }

    /// `tree` with each loose node in the place that is cheapest for the ideal visitor.
    fn with_loose_nodes_placed(&self, tree: &Tree, anchors: &PerNode<Anchor>) -> Tree {
        let mut mover = Mover::new(State::of(self, tree));
        for &node in &self.graph.top_down {
            if anchors[node] == Anchor::Loose {
                mover.relocate(node);
                mover.state.commit();
            }
        }
        mover.state.tree()
    }

    /// Closes each new category that holds only one new node. The search opens such a category
    /// where it costs nothing, as for a node without weight.
    fn skip_lone_steps(&self, tree: &mut Tree, anchors: &PerNode<Anchor>) {
        let degrees = tree.degrees();
        for &node in &self.graph.top_down {
            if let Some(step) = tree.parent(node)
                && let Some(above) = tree.parent(step)
                && degrees[step] == 1
                && !self.required[step]
                && [anchors[node], anchors[step]] == [Anchor::Loose; 2]
                && self.may_hold(above, node)
            {
                tree.parents[node] = Some(above);
                tree.parents[step] = None;
            }
        }
    }
}
