//! A tree under change, in which a move is priced and made in O(height), and can be undone.

use super::STEPS_PER_MOVE;
use super::ideal::Scratch;
use crate::solver::{NodeId, PerNode, Problem, Tolls, Tree};

/// A link over the cap costs this many times the flat tree and a move together, which is far more than it could gain.
const EXCESS_FACTOR: f64 = 1e3;

/// A node stays unless it gains this share of its price, so that rounding cannot move it to and fro.
const LEAST_GAIN: f64 = 1e-12;

/// Where a node was before a warm start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// The node is new, so any place is free of charge.
    Loose,
    /// The node was under this parent, or outside the tree.
    At(Option<NodeId>),
}

/// What the search minimises. The counts are whole numbers, so that their large prices cannot
/// swamp small changes in cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub cost: f64,
    pub moved: i64,
    pub excess_links: i64,
}

/// An entry in the journal of a [`State`].
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub node: NodeId,
    /// The parent that it left; `None` if it was outside the tree.
    pub from: Option<NodeId>,
}

/// A point since the last commit that a [`State`] can go back to.
#[derive(Clone, Copy, Default)]
pub struct StateMark {
    moves: usize,
    change: Score,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    parent: Option<NodeId>,
    degree: u32,
    /// γ(degree), cached for the walk to the root.
    toll: f64,
    below: f64,
    weight: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Siblings {
    first_child: Option<NodeId>,
    previous: Option<NodeId>,
    next: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub struct State<'p> {
    pub problem: &'p Problem<'p>,
    pub tolls: &'p Tolls,
    slots: PerNode<Slot>,
    siblings: PerNode<Siblings>,
    /// There are anchors only in a warm start.
    anchors: &'p [Anchor],
    pub move_charge: f64,
    excess_charge: f64,
    /// Each move since the last commit.
    pub journal: Vec<Move>,
    /// How the score has changed since the last commit.
    pub change: Score,
    /// Work done so far. Effort is counted in these, never in time.
    pub steps: u64,
    pub scratch: Scratch,
}

impl<'p> State<'p> {
    pub fn new(
        problem: &'p Problem<'p>,
        tolls: &'p Tolls,
        weights: impl Fn(NodeId) -> f64,
        tree: &Tree,
    ) -> State<'p> {
        let graph = problem.graph;
        let mut state = State {
            problem,
            tolls,
            slots: graph.per_node(Slot::default()),
            siblings: graph.per_node(Siblings::default()),
            anchors: &[],
            move_charge: 0.0,
            excess_charge: 0.0,
            journal: Vec::new(),
            change: Score::default(),
            steps: 0,
            scratch: Scratch::default(),
        };
        for &node in &graph.top_down {
            state.slots[node].weight = weights(node);
            state.put(node, tree.parent(node));
            state.relink(node, None, tree.parent(node));
        }
        state.charge_for_moves(&[], 0.0);
        state
    }

    /// The state of `tree` under the problem's own tolls and shares.
    pub fn of(problem: &'p Problem<'p>, tree: &Tree) -> State<'p> {
        State::new(problem, &problem.tolls, |node| problem.shares[node], tree)
    }

    pub fn charge_for_moves(&mut self, anchors: &'p [Anchor], charge: f64) {
        self.anchors = anchors;
        self.move_charge = charge;
        let widest = self
            .tolls
            .max_links
            .min(self.problem.candidates[NodeId::ROOT].len());
        let weight = self.slots[NodeId::ROOT].below;
        // Adding 1 makes it a charge even where every tree is free.
        self.excess_charge =
            EXCESS_FACTOR * (weight * self.tolls.at(NodeId::ROOT, widest) + charge) + 1.0;
    }

    pub fn tree(&self) -> Tree {
        Tree::from_fn(self.problem.graph, |node| self.parent(node))
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.slots[node].parent
    }

    /// The parent of a node that is in the tree and may leave it.
    pub fn parent_if_optional(&self, node: NodeId) -> Option<NodeId> {
        self.parent(node).filter(|_| !self.problem.required[node])
    }

    pub fn degree(&self, node: NodeId) -> usize {
        self.slots[node].degree as usize
    }

    pub fn is_in_tree(&self, node: NodeId) -> bool {
        self.slots[node].parent.is_some() || node == NodeId::ROOT
    }

    pub fn weight(&self, node: NodeId) -> f64 {
        self.slots[node].weight
    }

    /// The weight of the node and of all below it.
    pub fn mass(&self, node: NodeId) -> f64 {
        self.slots[node].weight + self.slots[node].below
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.siblings[node].first_child, |&child| {
            self.siblings[child].next
        })
    }

    /// The nodes that `node` may hang under and that are in the tree.
    pub fn open_holders(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.problem
            .allowed_holders(node, |holder| self.is_in_tree(holder))
    }

    /// Whether the graph, the limits and the rules let `node` hang under `holder`.
    pub fn may_hang(&self, node: NodeId, holder: NodeId) -> bool {
        self.problem.may_hold(holder, node)
            && self
                .problem
                .allows(node, holder, &|other| self.is_in_tree(other))
    }

    /// What a visit pays from the root down to and including `node`.
    pub fn path_cost(&self, mut node: Option<NodeId>) -> f64 {
        let mut cost = 0.0;
        while let Some(slot) = node.map(|node| &self.slots[node]) {
            cost += slot.toll;
            node = slot.parent;
        }
        cost
    }

    /// The score of the whole tree, in O(nodes).
    pub fn score(&self) -> Score {
        let mut score = Score::default();
        for (node, slot) in self.slots.iter() {
            score.cost += slot.toll * slot.below;
            score.moved += i64::from(self.is_move(node, slot.parent));
            score.excess_links +=
                self.degree(node)
                    .saturating_sub(self.tolls.max_children(node)) as i64;
        }
        score
    }

    pub fn value(&self, score: Score) -> f64 {
        score.cost
            + self.move_charge * score.moved as f64
            + self.excess_charge * score.excess_links as f64
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.change = Score::default();
    }

    pub fn undo(&mut self) {
        self.undo_to(StateMark::default());
    }

    pub fn mark(&self) -> StateMark {
        StateMark {
            moves: self.journal.len(),
            change: self.change,
        }
    }

    /// How the value has changed since `mark`.
    pub fn value_since(&self, mark: StateMark) -> f64 {
        self.value(Score {
            cost: self.change.cost - mark.change.cost,
            moved: self.change.moved - mark.change.moved,
            excess_links: self.change.excess_links - mark.change.excess_links,
        })
    }

    pub fn undo_to(&mut self, mark: StateMark) {
        while self.journal.len() > mark.moves
            && let Some(Move { node, from: back }) = self.journal.pop()
        {
            let from = self.lift(node);
            self.put(node, back);
            self.relink(node, from, back);
            self.steps += STEPS_PER_MOVE;
        }
        self.change = mark.change;
    }

    /// Moves `node` with its subtree. If it leaves the tree, so must its children before a commit.
    pub fn shift(&mut self, node: NodeId, to: Option<NodeId>) {
        let from = self.lift(node);
        self.land(node, from, to);
    }

    /// Moves `node` to the cheapest of `holders` that is in the tree. If `may_stay`, it moves only
    /// for a gain. Says whether it moved.
    pub fn shift_to_cheapest(&mut self, node: NodeId, holders: &[NodeId], may_stay: bool) -> bool {
        self.shift_to_cheapest_with(node, holders, may_stay, |_, _| 0.0)
    }

    /// Moves `node` to its cheapest holder, counting a `surcharge` for costs that the caller tracks. It sees
    /// the tree without `node`.
    pub fn shift_to_cheapest_with(
        &mut self,
        node: NodeId,
        holders: &[NodeId],
        may_stay: bool,
        surcharge: impl Fn(&State<'p>, NodeId) -> f64,
    ) -> bool {
        let from = self.lift(node);
        let mut best = from;
        let mut least = match from {
            Some(parent) if may_stay => {
                (self.value(self.price(node, from)) + surcharge(self, parent)) * (1.0 - LEAST_GAIN)
            }
            _ => f64::INFINITY,
        };
        for &holder in holders {
            if Some(holder) != from && self.is_in_tree(holder) {
                let price = self.value(self.price(node, Some(holder))) + surcharge(self, holder);
                if price < least {
                    best = Some(holder);
                    least = price;
                }
            }
        }
        self.steps += STEPS_PER_MOVE + holders.len() as u64;
        self.land(node, from, best);
        best != from
    }

    /// About what the tree would gain if `node` left its parent for `holder` and each unit of its
    /// weight then paid `path_cost`.
    pub fn gain_at(&self, node: NodeId, holder: NodeId, path_cost: f64) -> f64 {
        let Some(parent) = self.parent(node) else {
            return 0.0;
        };
        let slot = &self.slots[parent];
        let mass = self.mass(node);
        let degree = self.degree(parent);
        self.value(Score {
            cost: mass * (self.path_cost(Some(parent)) - path_cost)
                + (slot.toll - self.tolls.at(parent, degree - 1)) * (slot.below - mass),
            moved: i64::from(self.is_move(node, Some(parent)))
                - i64::from(self.is_move(node, Some(holder))),
            excess_links: i64::from(degree > self.tolls.max_children(parent)),
        })
    }

    /// Changes one weight, and returns the change in cost.
    pub fn set_weight(&mut self, node: NodeId, weight: f64) -> f64 {
        let change = weight - std::mem::replace(&mut self.slots[node].weight, weight);
        self.add_below(self.parent(node), change);
        change * self.path_cost(self.parent(node))
    }

    /// Whether taking `node` from its place would be charged as a move.
    pub fn holds_still(&self, node: NodeId) -> bool {
        self.anchors.get(node.index()) == Some(&Anchor::At(self.parent(node)))
    }

    fn is_move(&self, node: NodeId, parent: Option<NodeId>) -> bool {
        matches!(self.anchors.get(node.index()), Some(&Anchor::At(old)) if old != parent)
    }

    /// What hanging the lifted `node` under `holder` adds to the score.
    #[inline]
    fn price(&self, node: NodeId, holder: Option<NodeId>) -> Score {
        let moved = i64::from(self.is_move(node, holder));
        let Some(holder) = holder else {
            return Score {
                moved,
                ..Score::default()
            };
        };
        let slot = &self.slots[holder];
        let degree = slot.degree as usize + 1;
        let toll = self.tolls.at(holder, degree);
        Score {
            cost: self.mass(node) * (self.path_cost(slot.parent) + toll)
                + (toll - slot.toll) * slot.below,
            moved,
            excess_links: i64::from(degree > self.tolls.max_children(holder)),
        }
    }

    fn land(&mut self, node: NodeId, from: Option<NodeId>, to: Option<NodeId>) {
        if from != to {
            let before = self.price(node, from);
            let after = self.price(node, to);
            self.change.cost += after.cost - before.cost;
            self.change.moved += after.moved - before.moved;
            self.change.excess_links += after.excess_links - before.excess_links;
            self.journal.push(Move { node, from });
            self.relink(node, from, to);
            self.steps += STEPS_PER_MOVE;
        }
        self.put(node, to);
    }

    fn lift(&mut self, node: NodeId) -> Option<NodeId> {
        let parent = self.slots[node].parent.take()?;
        self.set_degree(parent, self.slots[parent].degree - 1);
        self.add_below(Some(parent), -self.mass(node));
        Some(parent)
    }

    fn put(&mut self, node: NodeId, holder: Option<NodeId>) {
        self.slots[node].parent = holder;
        if let Some(holder) = holder {
            self.set_degree(holder, self.slots[holder].degree + 1);
            self.add_below(Some(holder), self.mass(node));
        }
    }

    fn set_degree(&mut self, node: NodeId, degree: u32) {
        self.slots[node].degree = degree;
        self.slots[node].toll = self.tolls.at(node, degree as usize);
    }

    fn add_below(&mut self, mut node: Option<NodeId>, weight: f64) {
        while let Some(above) = node {
            self.slots[above].below += weight;
            node = self.slots[above].parent;
        }
    }

    fn relink(&mut self, node: NodeId, from: Option<NodeId>, to: Option<NodeId>) {
        if let Some(from) = from {
            let Siblings { previous, next, .. } = self.siblings[node];
            match previous {
                Some(previous) => self.siblings[previous].next = next,
                None => self.siblings[from].first_child = next,
            }
            if let Some(next) = next {
                self.siblings[next].previous = previous;
            }
        }
        if let Some(to) = to {
            let next = self.siblings[to].first_child.replace(node);
            self.siblings[node].previous = None;
            self.siblings[node].next = next;
            if let Some(next) = next {
                self.siblings[next].previous = Some(node);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{Cost, GraphBuilder, Limits};

    #[test]
    fn a_node_that_may_stay_does_not_move_on_a_tie() {
        let mut builder = GraphBuilder::new("root");
        let [here, there, page] = ["here", "there", "page"].map(|name| builder.add_node(name, 1.0));
        for category in [here, there] {
            builder.add_edge(NodeId::ROOT, category);
            builder.add_edge(category, page);
        }
        let graph = builder.build().unwrap();
        let problem = Problem::new(&graph, &Cost::default(), &Limits::default()).unwrap();
        let tree = Tree::from_fn(&graph, |node| graph.first_parent(node));
        let mut state = State::of(&problem, &tree);
        assert!(!state.shift_to_cheapest(page, &[there], true));
        assert!(state.shift_to_cheapest(page, &[there], false));
    }
}
