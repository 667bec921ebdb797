//! The moves and trials for the paper's visitor, for whom any node moves in O(height).

use fastrand::Rng;

use super::{CHILDREN_SCANNED, State, Trial, Trials, pick};
use crate::solver::NodeId;

/// A node that would gain by moving to the category at hand.
#[derive(Clone, Copy, Debug)]
struct Gainer {
    gain: f64,
    candidate: NodeId,
}

/// Lists that the compound moves reuse, so that they need not allocate.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    nodes: Vec<NodeId>,
    touched: Vec<NodeId>,
    gainers: Vec<Gainer>,
}

impl State<'_> {
    /// Moves a node of the tree to its cheapest parent.
    pub fn relocate(&mut self, node: NodeId) {
        let holders = &self.problem.holders[node];
        if let Some(from) = self.parent(node)
            && holders.len() > 1
            && self.shift_to_cheapest(node, holders, true)
        {
            self.drop_if_empty(from);
        }
    }

    /// Takes `node`, and then its parents, out of the tree while they are optional and empty.
    pub fn drop_if_empty(&mut self, mut node: NodeId) {
        while self.degree(node) == 0
            && let Some(parent) = self.parent_if_optional(node)
        {
            self.shift(node, None);
            node = parent;
        }
    }

    /// Closes an optional category, and sends each child to its cheapest other parent.
    pub fn dissolve(&mut self, category: NodeId) {
        let Some(parent) = self.parent_if_optional(category) else {
            return;
        };
        self.list_children(category, usize::MAX);
        for index in 0..self.scratch.nodes.len() {
            let child = self.scratch.nodes[index];
            self.shift_to_cheapest(child, &self.problem.holders[child], false);
        }
        self.shift(category, None);
        self.drop_if_empty(parent);
    }

    /// Moves under `category` the nodes that gain by it, if it ends up with about `degree` children.
    pub fn gather(&mut self, category: NodeId, degree: usize) {
        let candidates = &self.problem.candidates[category];
        let toll = self
            .problem
            .tolls
            .at(category, degree.min(candidates.len()));
        let path_cost = self.path_cost(self.parent(category)) + toll;
        self.scratch.gainers.clear();
        for &candidate in candidates {
            if self
                .parent(candidate)
                .is_some_and(|parent| parent != category)
            {
                let gain = self.gain_at(candidate, category, path_cost);
                if gain > 0.0 {
                    self.scratch.gainers.push(Gainer { gain, candidate });
                }
            }
        }
        self.steps += (candidates.len() + self.scratch.gainers.len()) as u64;
        self.scratch.gainers.sort_unstable_by(|a, b| {
            b.gain
                .total_cmp(&a.gain)
                .then(a.candidate.cmp(&b.candidate))
        });
        let mut refusals = 0;
        for index in 0..self.scratch.gainers.len() {
            let candidate = self.scratch.gainers[index].candidate;
            let Some(from) = self.parent(candidate) else {
                continue;
            };
            if self.shift_to_cheapest(candidate, &[category], true) {
                self.drop_if_empty(from);
                refusals = 0;
            } else if refusals == CHILDREN_SCANNED {
                break;
            } else {
                refusals += 1;
            }
        }
    }

    /// Puts the first `most` children of `category` into the scratch list of nodes.
    fn list_children(&mut self, category: NodeId, most: usize) {
        let mut nodes = std::mem::take(&mut self.scratch.nodes);
        nodes.clear();
        nodes.extend(self.children(category).take(most));
        self.scratch.nodes = nodes;
    }

    pub fn relocate_children(&mut self, category: NodeId) {
        self.list_children(category, CHILDREN_SCANNED);
        for index in (0..self.scratch.nodes.len()).rev() {
            self.relocate(self.scratch.nodes[index]);
        }
    }

    /// Lets the categories that lost children since the last commit react: move, or close if
    /// one child is left.
    fn settle_donors(&mut self) {
        self.scratch.touched.clear();
        self.scratch
            .touched
            .extend(self.journal.iter().filter_map(|moved| moved.from));
        self.scratch.touched.sort_unstable();
        self.scratch.touched.dedup();
        for index in 0..self.scratch.touched.len() {
            let donor = self.scratch.touched[index];
            if self.degree(donor) == 1 && !self.holds_still(donor) {
                self.dissolve(donor);
            }
            self.relocate(donor);
        }
    }

    /// Swaps `node` with its [partner](State::swap_partner). The caller commits or undoes.
    pub fn swap_up(&mut self, node: NodeId) {
        if let Some(other) = self.swap_partner(node) {
            let here = self.parent(node);
            self.shift(node, self.parent(other));
            self.shift(other, here);
        }
    }

    fn open(&mut self, category: NodeId, rng: &mut Rng) {
        self.shift(category, self.random_holder(category, rng));
        self.refill(category, rng);
    }

    fn reparent(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(from) = self.parent(category) else {
            return;
        };
        self.shift(category, self.random_holder(category, rng));
        self.drop_if_empty(from);
        self.relocate_children(category);
        if self.is_in_tree(category) {
            self.refill(category, rng);
        }
    }

    /// Closes `category` in favour of another that one of its children could hang under.
    fn replace(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(child) = self.random_child(category, rng) else {
            return;
        };
        let rival = pick(&self.problem.holders[child], rng);
        if !self.is_in_tree(rival) && rng.bool() {
            self.open(rival, rng);
            self.dissolve(category);
        } else {
            self.dissolve(category);
            if !self.is_in_tree(rival) {
                self.open(rival, rng);
            }
        }
    }

    /// Forces one more child on `category`, which may push out another.
    fn adopt_stranger(&mut self, category: NodeId, rng: &mut Rng) {
        let candidate = pick(&self.problem.candidates[category], rng);
        let Some(from) = self.parent(candidate) else {
            return;
        };
        self.shift(candidate, Some(category));
        self.drop_if_empty(from);
        self.relocate_children(category);
    }

    fn refill(&mut self, category: NodeId, rng: &mut Rng) {
        let degree = self.degree(category) + 1 + rng.u32(..MOST_NEW_CHILDREN) as usize;
        self.gather(category, degree);
        self.relocate(category);
        self.relocate_children(category);
        self.drop_if_empty(category);
    }
}

/// A category that is refilled is priced for up to this many more children, drawn at random. With
/// few it attracts many nodes that then make it dear; with many, only those that gain much.
const MOST_NEW_CHILDREN: u32 = 8;

impl<'p> Trials<'p> for State<'p> {
    fn state(&mut self) -> &mut State<'p> {
        self
    }

    fn wrong_turns(&mut self) -> f64 {
        0.0
    }

    fn disturb(&mut self, category: NodeId, rng: &mut Rng) {
        if self.is_in_tree(category) {
            // One trial is drawn, so each is listed as often as it should be tried. A required category cannot close.
            let trials: &[Trial<Self>] = if self.problem.required[category] {
                &[State::adopt_stranger, State::reparent]
            } else {
                &[
                    State::adopt_stranger,
                    State::reparent,
                    |state, category, _| state.dissolve(category),
                    State::replace,
                    State::replace,
                ]
            };
            let trial = pick(trials, rng);
            trial(self, category, rng);
        } else {
            self.open(category, rng);
        }
        self.settle_donors();
    }

    fn conclude(&mut self, allowance: f64) {
        if self.value(self.change) < allowance {
            self.commit();
        } else {
            self.undo();
        }
    }

    fn descend(&mut self, node: NodeId) {
        self.relocate(node);
        self.commit();
    }

    fn swap(&mut self, node: NodeId, allowance: f64) {
        self.swap_up(node);
        self.conclude(allowance);
    }
}
