//! Going on from an earlier tree: solving again with a charge for each node that moves, or following changing weights.

use super::search::{Anchor, Search, State};
use super::{Effort, Error, Graph, NodeId, PerNode, Problem, Tree};

/// This value stands in for a cost that overflows, and leaves room to charge it for every node.
const HUGE_TREE_COST: f64 = 1e250;

/// Where nodes were in an earlier tree, which need not fit today's graph or limits.
#[derive(Clone, Debug)]
pub struct WarmStart {
    pub(super) anchors: PerNode<Anchor>,
}

impl WarmStart {
    /// A start in which every node is new, and so free to go anywhere.
    pub fn new(graph: &Graph) -> WarmStart {
        WarmStart {
            anchors: graph.per_node(Anchor::Loose),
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
            ..Search::new(self, effort)
        };
        let mut tree = search.with_ties_settled(search.improve(&tree).tree);
        if move_charge == ceiling {
            self.skip_lone_steps(&mut tree, &anchors);
            tree = self.within_rules(tree);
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
        tree = self.within_rules(tree);
        // Loose nodes leave an overfull list first, or settling would push anchored ones out of it.
        if self.check(&tree).is_err() {
            tree = self.within_rules(self.with_loose_nodes_placed(&tree, anchors));
        }
        let search = Search {
            anchors: anchors.values(),
            move_charge: self.prohibitive_charge(&tree),
            ..Search::new(self, Effort::Quick)
        };
        search.settled(&tree, topics)
    }

    /// `tree` with each loose node in the place that is cheapest for the ideal visitor.
    fn with_loose_nodes_placed(&self, tree: &Tree, anchors: &PerNode<Anchor>) -> Tree {
        let mut state = State::of(self, tree);
        for &node in &self.graph.top_down {
            if anchors[node] == Anchor::Loose {
                state.relocate(node);
                state.commit();
            }
        }
        state.tree()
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

/// Once the cost falls below this share of its peak, the running sums have lost six of their sixteen
/// digits, and are worked out afresh.
const DEEPEST_FALL: f64 = 1e-6;

/// A gain smaller than this share of the cost may be rounding, and moves nothing.
const LEAST_GAIN: f64 = 1e-12;

/// A tree whose cost is kept up to date as weights change, in O(height) for each change.
///
/// [`repair`](LiveTree::repair) mends the tree around one node. It never raises the cost, but
/// does not keep the tree optimal: solve again from time to time.
#[derive(Clone, Debug)]
pub struct LiveTree<'p> {
    state: State<'p>,
    /// The cost before it is divided by the total weight.
    total_cost: f64,
    /// The largest total cost since the sums were last worked out afresh.
    peak_cost: f64,
}

impl<'p> LiveTree<'p> {
    /// Starts from `tree`, with the graph's weights at their own scale.
    ///
    /// # Errors
    /// The tree is no solution of the problem.
    pub fn new(problem: &'p Problem<'p>, tree: &Tree) -> Result<LiveTree<'p>, Error> {
        problem.check(tree)?;
        Ok(LiveTree::start(problem, tree, |node| {
            problem.graph.weights[node]
        }))
    }

    fn start(
        problem: &'p Problem<'p>,
        tree: &Tree,
        weights: impl Fn(NodeId) -> f64,
    ) -> LiveTree<'p> {
        let state = State::new(problem, &problem.tolls, weights, tree);
        let total_cost = state.score().cost;
        LiveTree {
            state,
            total_cost,
            peak_cost: total_cost,
        }
    }

    /// The weighted mean cost of reaching a node; 0 if no node has weight.
    pub fn cost(&self) -> f64 {
        let weight = self.state.mass(NodeId::ROOT);
        if weight > 0.0 {
            self.total_cost / weight
        } else {
            0.0
        }
    }

    /// The tree as it stands.
    pub fn tree(&self) -> Tree {
        self.state.tree()
    }

    /// Gives a required node a new weight, and returns the new cost.
    ///
    /// # Errors
    /// The weight is negative or not finite, or the node is the root or an optional category.
    pub fn set_weight(&mut self, node: NodeId, weight: f64) -> Result<f64, Error> {
        let problem = self.state.problem;
        problem.graph.check_node(node)?;
        problem.graph.check_weight(node, weight)?;
        if node == NodeId::ROOT || !problem.required[node] {
            return Err(Error::NotADestination(problem.graph.name(node).into()));
        }
        self.total_cost += self.state.set_weight(node, weight);
        self.peak_cost = self.peak_cost.max(self.total_cost);
        if self.total_cost < self.peak_cost * DEEPEST_FALL {
            *self = LiveTree::start(problem, &self.tree(), |node| self.state.weight(node));
        }
        Ok(self.cost())
    }

    /// Moves `node`, the nodes above it and their children where that gains, and returns the new cost.
    pub fn repair(&mut self, node: NodeId) -> f64 {
        let known = self
            .state
            .problem
            .graph
            .check_node(node)
            .ok()
            .map(|()| node);
        let path: Vec<NodeId> =
            std::iter::successors(known, |&node| self.state.parent(node)).collect();
        for &node in &path {
            self.attempt(|state| state.relocate(node));
            self.attempt(|state| state.swap_up(node));
        }
        for &node in path.iter().skip(1) {
            self.attempt(|state| state.relocate_children(node));
            self.attempt(|state| state.dissolve(node));
        }
        self.cost()
    }

    /// What the cost would be with `node` and its subtree under `parent`, and all else as it is.
    /// A `parent` outside the tree is put in its own cheapest place. `None` if that is not allowed.
    pub fn cost_if_moved(&mut self, node: NodeId, parent: NodeId) -> Option<f64> {
        let problem = self.state.problem;
        if !problem.possible_parents(node).contains(&parent) {
            return None;
        }
        let from = self.state.parent(node)?;
        let is_closed = !self.state.is_in_tree(parent);
        if is_closed {
            self.state.shift(parent, Some(NodeId::ROOT));
        }
        self.state.shift(node, Some(parent));
        self.state.drop_if_empty(from);
        if is_closed {
            self.state.relocate(parent);
        }
        let change = self.state.change;
        self.state.undo();
        (change.excess_links <= 0)
            .then(|| self.cost() + change.cost / self.state.mass(NodeId::ROOT))
    }

    fn attempt(&mut self, moves: impl FnOnce(&mut State<'p>)) {
        moves(&mut self.state);
        let change = self.state.change;
        if change.excess_links <= 0 && change.cost < -LEAST_GAIN * self.total_cost {
            self.total_cost += change.cost;
            self.state.commit();
        } else {
            self.state.undo();
        }
    }
}
