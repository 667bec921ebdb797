//! The problem for a visitor who can take wrong turns.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::search::{Anchor, Search};
use super::visits::Pricer;
use super::{
    Effort, Error, MAX_EXACT_STEPS, MenuRules, Milestone, NodeId, Problem, Schedule, Solution,
    Topics, Tree, Visit, WarmStart,
};

/// A [`Problem`] for a visitor who goes by what a link says. This is our extension of the paper.
///
/// A link fits a visitor if their page is at or below it in the graph. They try the links that fit,
/// the narrower first, and the *visit cost* is the paper's cost plus the expected cost of their wrong
/// turns. A [range](super::GraphBuilder::mark_range) hangs only under its owner, or under another
/// range of its owner. `docs/solver.md` has the whole model.
///
/// ```
/// use css_build::solver::{Cost, Effort, Fallible, GraphBuilder, Limits, NodeId, Problem};
///
/// let mut builder = GraphBuilder::new("home");
/// let topics = ["soup", "bread", "cake"].map(|name| builder.add_node(name, 0.0));
/// for topic in topics {
///     builder.add_edge(NodeId::ROOT, topic);
///     for number in 0..10 {
///         let page = builder.add_node(&format!("recipe {number}"), 1.0);
///         builder.add_edge(topic, page);
///     }
/// }
/// let graph = builder.build()?;
///
/// let problem = Problem::new(&graph, &Cost::default(), &Limits::default())?;
/// let fallible = Fallible::new(&problem, Fallible::DEFAULT_RECALL)?;
/// let solution = fallible.solve(Effort::Quick)?;
/// assert!(fallible.visit(&solution.tree)?.direct_share > 0.99);
/// # Ok::<(), css_build::solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fallible<'p> {
    paper: &'p Problem<'p>,
    /// The paper's problem with the range rule, and with the rules for menus once those are added.
    pub(super) ruled: Problem<'p>,
    pub(super) topics: Arc<Topics>,
}

impl<'p> Fallible<'p> {
    /// The recall that sites are solved with unless they set another.
    pub const DEFAULT_RECALL: f64 = 0.5;

    /// `recall` is the share of visitors who know the date and the title of their page. For the
    /// others, any range of an owner might be the right one.
    ///
    /// # Errors
    /// A recall outside 0 to 1, or a range whose fixed parent breaks the range rule.
    pub fn new(problem: &'p Problem<'p>, recall: f64) -> Result<Fallible<'p>, Error> {
        if !(0.0..=1.0).contains(&recall) {
            return Err(Error::BadRecall(recall));
        }
        let topics = Arc::new(Topics::new(problem.graph, recall)?);
        Ok(Fallible {
            paper: problem,
            ruled: problem.with_range_rule(topics.clone())?,
            topics,
        })
    }

    /// Adds the rules for menus, which all searches and checks then keep.
    ///
    /// # Errors
    /// The rules are for another graph.
    #[doc(hidden)]
    pub fn with_rules(self, rules: &MenuRules) -> Result<Fallible<'p>, Error> {
        if rules.freedoms.len() != self.paper.graph.len() {
            return Err(Error::ForeignNode);
        }
        Ok(Fallible {
            ruled: self.ruled.with_menu_rules(rules, self.topics.clone()),
            ..self
        })
    }

    /// The tree with the least visit cost that `effort` finds: never worse than the folders if they
    /// keep the limits, and the same on every run and machine. Of leaves that a visitor cannot tell
    /// apart, the one that was added first is nearest to the root.
    ///
    /// The solution's figures are about the paper's cost, and its bound holds for the visit cost too.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        let (found, bound) =
            rayon::join(|| self.ruled.best_tree(effort), || self.lower_bound(effort));
        self.solution(found.tree, bound)
    }

    /// Returns the tree of [`Fallible::solve`], and spends nothing on a bound.
    pub(crate) fn solve_without_bound(&self, effort: Effort) -> Result<Solution, Error> {
        self.solution(self.ruled.best_tree(effort).tree, 0.0)
    }

    /// A tree with the least visit cost, or after [`MAX_EXACT_STEPS`] the best one found.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn exact(&self) -> Result<Solution, Error> {
        let found = self.ruled.enumerated(Effort::Default, MAX_EXACT_STEPS);
        self.solution(found.tree, self.lower_bound(Effort::Thorough))
    }

    /// Solves again from an earlier tree as [`Problem::resolve`] does, but for the visit cost.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn resolve(&self, start: &WarmStart, charge: f64, effort: Effort) -> Result<Tree, Error> {
        self.ruled.resolve(start, charge, effort)
    }

    /// Checks that `tree` is a solution, the range rule included, and returns its visit cost.
    ///
    /// # Errors
    /// The first rule that the tree breaks.
    pub fn check(&self, tree: &Tree) -> Result<f64, Error> {
        self.ruled.check(tree)?;
        Ok(self.visit(tree)?.cost)
    }

    /// Whether `tree` is a solution, the range rule and any rules for menus included.
    pub(crate) fn keeps_rules(&self, tree: &Tree) -> bool {
        self.ruled.check(tree).is_ok()
    }

    /// The mean visit to any tree of the paper's problem, even one that breaks the range rule.
    ///
    /// # Errors
    /// All that [`Problem::check`] refuses.
    pub fn visit(&self, tree: &Tree) -> Result<Visit, Error> {
        self.paper.check(tree)?;
        Some(Pricer::new(self.paper, &self.topics, tree).mean())
            .filter(|visit| visit.cost.is_finite())
            .ok_or_else(|| Error::CostOverflow(self.paper.cost.to_string()))
    }

    /// The visit to each node of `tree`, in the order of the nodes. The tree need not keep the limits.
    pub(crate) fn visits(&self, tree: &Tree) -> Vec<Visit> {
        let mut pricer = Pricer::new(self.paper, &self.topics, tree);
        self.paper
            .graph
            .nodes()
            .map(|node| pricer.visit_to(node))
            .collect()
    }

    /// Ever cheaper trees near the allowed tree `old`, as [`Problem::milestones`] has them.
    pub(crate) fn milestones(
        &self,
        old: &Tree,
        schedule: Schedule,
        effort: Effort,
    ) -> Vec<Milestone> {
        self.ruled.milestones(old, schedule, effort)
    }

    /// One of the trees that need no search, such as [`Problem::flat`], within the range rule.
    pub(crate) fn baseline(
        &self,
        make: fn(&Problem<'p>) -> Result<Solution, Error>,
    ) -> Result<Solution, Error> {
        let Solution { tree, cost, .. } = make(&self.ruled)?;
        Ok(Solution::new(tree, cost, self.paper.simple_bound()))
    }

    /// The nodes that `node` may hang under.
    pub(crate) fn possible_parents(&self, node: NodeId) -> &[NodeId] {
        self.ruled.possible_parents(node)
    }

    /// The visit cost with `node` and its subtree under `parent`, and all else as it is. A `parent`
    /// outside the tree is put in its own cheapest place. `None` if it has no place.
    pub(crate) fn cost_if_moved(&self, tree: &Tree, node: NodeId, parent: NodeId) -> Option<f64> {
        let mut moved = tree.clone();
        moved.parents[node] = Some(parent);
        if tree.contains(parent) {
            return Some(self.ruled.objective(&self.paper.pruned(moved)));
        }
        let mut costs = Vec::new();
        for &place in self.possible_parents(parent) {
            if tree.contains(place) {
                moved.parents[parent] = Some(place);
                costs.extend(self.cost_if_moved(&moved, node, parent));
            }
        }
        costs.into_iter().reduce(f64::min)
    }

    /// The bound is loose for the visit cost however long it takes, so it gets less effort than the tree.
    fn lower_bound(&self, effort: Effort) -> f64 {
        let effort = if effort == Effort::Thorough {
            Effort::Default
        } else {
            Effort::Quick
        };
        self.paper.solve(effort).map_or_else(
            |_| self.paper.simple_bound(),
            |solution| solution.lower_bound,
        )
    }

    fn solution(&self, tree: Tree, bound: f64) -> Result<Solution, Error> {
        let tree = Search::new(&self.ruled, Effort::Quick).with_ties_settled(tree);
        let cost = self.ruled.check(&tree)?;
        Ok(Solution::new(tree, cost, bound))
    }
}

/// Leaves that agree in all of this can trade places at no cost, and with no more moves.
#[derive(PartialEq, Eq, Hash)]
struct TwinKey {
    share_bits: u64,
    /// The categories in the tree that it fits, and those that it may hang under.
    fits: Vec<NodeId>,
    holders: Vec<NodeId>,
    /// Its first parent, and its parent before a warm start, if they are in the tree.
    folder: Option<NodeId>,
    anchor: Option<NodeId>,
}

impl Search<'_> {
    /// Ties go to the author: a leaf leaves its folder only for a gain, and of leaves that a visitor
    /// cannot tell apart, the first get the places nearest to the root.
    ///
    /// Returns `tree` with its ties settled. The paper's problem knows no order, and keeps its tree.
    pub fn with_ties_settled(&self, tree: Tree) -> Tree {
        match &self.problem.topics {
            Some(topics) => {
                self.problem
                    .with_twins_in_order(self.settled(&tree, topics), topics, self.anchors)
            }
            None => tree,
        }
    }
}

impl Problem<'_> {
    fn with_twins_in_order(&self, mut tree: Tree, topics: &Topics, anchors: &[Anchor]) -> Tree {
        let graph = self.graph;
        let is_open = |node: &NodeId| tree.contains(*node);
        let mut twins: FxHashMap<TwinKey, Vec<NodeId>> = FxHashMap::default();
        for leaf in graph.nodes().skip(1).filter(|&node| graph.is_leaf(node)) {
            let anchor = match anchors.get(leaf.index()) {
                Some(&Anchor::At(parent)) => parent,
                _ => None,
            };
            let key = TwinKey {
                share_bits: self.shares[leaf].to_bits(),
                fits: topics.above[leaf].iter().copied().filter(is_open).collect(),
                holders: self
                    .allowed_holders(leaf, |node| tree.contains(node))
                    .collect(),
                folder: graph.first_parent(leaf).filter(is_open),
                anchor: anchor.filter(is_open),
            };
            twins.entry(key).or_default().push(leaf);
        }
        let mut depths = graph.per_node(0);
        for &node in &graph.top_down {
            depths[node] = tree.parent(node).map_or(0, |parent| depths[parent] + 1);
        }
        for (key, leaves) in twins {
            let mut places: Vec<NodeId> = leaves
                .iter()
                .filter_map(|&leaf| tree.parent(leaf))
                .collect();
            places.sort_unstable_by_key(|&place| (depths[place], Some(place) == key.folder, place));
            for (leaf, place) in leaves.into_iter().zip(places) {
                tree.parents[leaf] = Some(place);
            }
        }
        tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{GraphBuilder, Limits};

    #[test]
    fn a_move_is_priced_with_its_parent_where_it_is_or_else_in_its_cheapest_place() {
        let mut builder = GraphBuilder::new("root");
        let [outer, inner] = ["outer", "inner"].map(|name| builder.add_node(name, 0.0));
        let [page, other] = ["page", "other"].map(|name| builder.add_node(name, 1.0));
        for (parent, child) in [
            (NodeId::ROOT, outer),
            (outer, inner),
            (inner, page),
            (inner, other),
        ] {
            builder.add_edge(parent, child);
        }
        let graph = builder.build().unwrap();
        let problem = Problem::new(&graph, &"linear".parse().unwrap(), &Limits::default()).unwrap();
        let fallible = Fallible::new(&problem, Fallible::DEFAULT_RECALL).unwrap();

        // `inner` opens under the root, beside `other`.
        let flat = Tree::from_fn(&graph, |node| graph.is_leaf(node).then_some(NodeId::ROOT));
        assert_eq!(fallible.cost_if_moved(&flat, page, inner), Some(2.5));

        // `inner` stays under `outer`, and the move brings the folders back.
        let mut lifted = Tree::from_fn(&graph, |node| graph.first_parent(node));
        lifted.parents[page] = Some(NodeId::ROOT);
        assert_eq!(fallible.cost_if_moved(&lifted, page, inner), Some(4.0));
    }
}
