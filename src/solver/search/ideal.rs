//! The moves and trials for the paper's visitor, for whom any node moves in O(height).

use fastrand::Rng;

use super::{CHILDREN_SCANNED, State, Trials, pick, random_child, random_holder, swap_partner};
use crate::solver::NodeId;

/// A node that would gain by moving to the category at hand.
#[derive(Clone, Copy, Debug)]
struct Gainer {
    gain: f64,
    candidate: NodeId,
}

/// A [`State`] with the scratch space that compound moves need.
#[derive(Clone, Debug)]
pub struct Mover<'p> {
    pub state: State<'p>,
    nodes: Vec<NodeId>,
    touched: Vec<NodeId>,
    gainers: Vec<Gainer>,
}

impl<'p> Mover<'p> {
    pub fn new(state: State<'p>) -> Mover<'p> {
        Mover {
            state,
            nodes: Vec::new(),
            touched: Vec::new(),
            gainers: Vec::new(),
        }
    }

    /// Moves a node of the tree to its cheapest parent.
    pub fn relocate(&mut self, node: NodeId) {
        let holders = &self.state.problem.holders[node];
        if let Some(from) = self.state.parent(node)
            && holders.len() > 1
            && self.state.shift_to_cheapest(node, holders, true)
        {
            self.drop_if_empty(from);
        }
    }

    /// Takes `node`, and then its parents, out of the tree while they are optional and empty.
    pub fn drop_if_empty(&mut self, mut node: NodeId) {
        while self.state.degree(node) == 0 && !self.state.problem.required[node] {
            let Some(parent) = self.state.parent(node) else {
                return;
            };
            self.state.shift(node, None);
            node = parent;
        }
    }

    /// Closes an optional category, and sends each child to its cheapest other parent.
    pub fn dissolve(&mut self, category: NodeId) {
        let problem = self.state.problem;
        let Some(parent) = self
            .state
            .parent(category)
            .filter(|_| !problem.required[category])
        else {
            return;
        };
        self.nodes.clear();
        self.nodes.extend(self.state.children(category));
        for &child in &self.nodes {
            self.state
                .shift_to_cheapest(child, &problem.holders[child], false);
        }
        self.state.shift(category, None);
        self.drop_if_empty(parent);
    }

    /// Moves under `category` the nodes that gain by it, if it ends up with about `degree` children.
    pub fn gather(&mut self, category: NodeId, degree: usize) {
        let state = &mut self.state;
        let candidates = &state.problem.candidates[category];
        let toll = state
            .problem
            .tolls
            .at(category, degree.min(candidates.len()));
        let path_cost = state.path_cost(state.parent(category)) + toll;
        self.gainers.clear();
        for &candidate in candidates {
            if state
                .parent(candidate)
                .is_some_and(|parent| parent != category)
            {
                let gain = state.gain_at(candidate, category, path_cost);
                if gain > 0.0 {
                    self.gainers.push(Gainer { gain, candidate });
                }
            }
        }
        state.steps += (candidates.len() + self.gainers.len()) as u64;
        self.gainers.sort_unstable_by(|a, b| {
            b.gain
                .total_cmp(&a.gain)
                .then(a.candidate.cmp(&b.candidate))
        });
        let mut refusals = 0;
        for index in 0..self.gainers.len() {
            let candidate = self.gainers[index].candidate;
            let Some(from) = self.state.parent(candidate) else {
                continue;
            };
            if self.state.shift_to_cheapest(candidate, &[category], true) {
                self.drop_if_empty(from);
                refusals = 0;
            } else if refusals == CHILDREN_SCANNED {
                break;
            } else {
                refusals += 1;
            }
        }
    }

    pub fn relocate_children(&mut self, category: NodeId) {
        self.nodes.clear();
        self.nodes
            .extend(self.state.children(category).take(CHILDREN_SCANNED));
        for index in (0..self.nodes.len()).rev() {
            self.relocate(self.nodes[index]);
        }
    }

    /// Lets the categories that lost children since the last commit react: move, or close if
    /// one child is left.
    pub fn settle_donors(&mut self) {
        self.touched.clear();
        self.touched
            .extend(self.state.journal().iter().filter_map(|moved| moved.from));
        self.touched.sort_unstable();
        self.touched.dedup();
        for index in 0..self.touched.len() {
            let donor = self.touched[index];
            if self.state.degree(donor) == 1 && !self.state.holds_still(donor) {
                self.dissolve(donor);
            }
            self.relocate(donor);
        }
    }

    /// Swaps `node` with its [`swap_partner`]. The caller commits or undoes.
    pub fn swap_up(&mut self, node: NodeId) {
        if let Some(other) = swap_partner(&mut self.state, node) {
            let here = self.state.parent(node);
            self.state.shift(node, self.state.parent(other));
            self.state.shift(other, here);
        }
    }

    fn open(&mut self, category: NodeId, rng: &mut Rng) {
        self.state
            .shift(category, random_holder(&self.state, category, rng));
        self.refill(category, rng);
    }

    fn reparent(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(from) = self.state.parent(category) else {
            return;
        };
        self.state
            .shift(category, random_holder(&self.state, category, rng));
        self.drop_if_empty(from);
        self.relocate_children(category);
        if self.state.is_in_tree(category) {
            self.refill(category, rng);
        }
    }

    /// Closes `category` in favour of another that one of its children could hang under.
    fn replace(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(child) = random_child(&self.state, category, rng) else {
            return;
        };
        let rival = pick(&self.state.problem.holders[child], rng);
        if !self.state.is_in_tree(rival) && rng.bool() {
            self.open(rival, rng);
            self.dissolve(category);
        } else {
            self.dissolve(category);
            if !self.state.is_in_tree(rival) {
                self.open(rival, rng);
            }
        }
    }

    /// Forces one more child on `category`, which may push out another.
    fn adopt_stranger(&mut self, category: NodeId, rng: &mut Rng) {
        let candidate = pick(&self.state.problem.candidates[category], rng);
        let Some(from) = self.state.parent(candidate) else {
            return;
        };
        self.state.shift(candidate, Some(category));
        self.drop_if_empty(from);
        self.relocate_children(category);
    }

    fn refill(&mut self, category: NodeId, rng: &mut Rng) {
        let degree = self.state.degree(category) + 1 + rng.u32(..MOST_NEW_CHILDREN) as usize;
        self.gather(category, degree);
        self.relocate(category);
        self.relocate_children(category);
        self.drop_if_empty(category);
    }
}

/// A category that is refilled is priced for up to this many more children, drawn at random. With
/// few it attracts many nodes that then make it dear; with many, only those that gain much.
const MOST_NEW_CHILDREN: u32 = 8;

/// What a trial does to a category in the tree.
#[derive(Clone, Copy)]
enum Trial {
    AdoptStranger,
    Reparent,
    Dissolve,
    Replace,
}

/// One of these is drawn, so each is listed as often as it should be tried. A required category cannot close.
const CHANGES_IF_REQUIRED: &[Trial] = &[Trial::AdoptStranger, Trial::Reparent];
const CHANGES_IF_OPTIONAL: &[Trial] = &[
    Trial::AdoptStranger,
    Trial::Reparent,
    Trial::Dissolve,
    Trial::Replace,
    Trial::Replace,
];

impl<'p> Trials<'p> for Mover<'p> {
    fn state(&mut self) -> &mut State<'p> {
        &mut self.state
    }

    fn wrong_turns(&mut self) -> f64 {
        0.0
    }

    fn disturb(&mut self, category: NodeId, rng: &mut Rng) {
        if self.state.is_in_tree(category) {
            let changes = if self.state.problem.required[category] {
                CHANGES_IF_REQUIRED
            } else {
                CHANGES_IF_OPTIONAL
            };
            match pick(changes, rng) {
                Trial::AdoptStranger => self.adopt_stranger(category, rng),
                Trial::Reparent => self.reparent(category, rng),
                Trial::Dissolve => self.dissolve(category),
                Trial::Replace => self.replace(category, rng),
            }
        } else {
            self.open(category, rng);
        }
        self.settle_donors();
    }

    fn conclude(&mut self, allowance: f64) {
        if self.state.value(self.state.change()) < allowance {
            self.state.commit();
        } else {
            self.state.undo();
        }
    }

    fn descend(&mut self, node: NodeId) {
        self.relocate(node);
        self.state.commit();
    }

    fn swap(&mut self, node: NodeId, allowance: f64) {
        self.swap_up(node);
        self.conclude(allowance);
    }
}
