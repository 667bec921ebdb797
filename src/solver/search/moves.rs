//! The moves of the search, from one node's re-parenting up to opening and closing a category.

use super::state::State;
use super::steps::PARTNERS_WEIGHED_PER_STEP;
use crate::solver::NodeId;

/// How many children a move looks at, so that a very wide node does not make it slow.
pub(super) const CHILDREN_SCANNED: usize = 48;

/// A node that would gain by moving to the category at hand.
#[derive(Clone, Copy, Debug)]
struct Offer {
    gain: f64,
    candidate: NodeId,
}

/// A [`State`] with the scratch space that compound moves need.
#[derive(Clone, Debug)]
pub(in crate::solver) struct Mover<'p> {
    pub state: State<'p>,
    nodes: Vec<NodeId>,
    touched: Vec<NodeId>,
    offers: Vec<Offer>,
}

impl<'p> Mover<'p> {
    pub fn new(state: State<'p>) -> Mover<'p> {
        Mover {
            state,
            nodes: Vec::new(),
            touched: Vec::new(),
            offers: Vec::new(),
        }
    }

    /// Moves a node of the tree to its cheapest parent. Says whether it moved.
    pub fn relocate(&mut self, node: NodeId) -> bool {
        let holders = &self.state.problem.holders[node];
        let Some(from) = self.state.parent(node).filter(|_| holders.len() > 1) else {
            return false;
        };
        let moved = self.state.shift_to_cheapest(node, holders, true);
        if moved {
            self.drop_if_empty(from);
        }
        moved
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
        self.offers.clear();
        for &candidate in candidates {
            if state
                .parent(candidate)
                .is_some_and(|parent| parent != category)
            {
                let gain = state.gain_at(candidate, category, path_cost);
                if gain > 0.0 {
                    self.offers.push(Offer { gain, candidate });
                }
            }
        }
        state.steps += (candidates.len() + self.offers.len()) as u64;
        self.offers.sort_unstable_by(|a, b| {
            b.gain
                .total_cmp(&a.gain)
                .then(a.candidate.cmp(&b.candidate))
        });
        let mut refusals = 0;
        for index in 0..self.offers.len() {
            let candidate = self.offers[index].candidate;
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
            let there = self.state.parent(other);
            self.state.shift(node, there);
            self.state.shift(other, here);
        }
    }

    /// Keeps the moves since the last commit if they raise the score by less than `allowance`.
    pub fn keep_if_below(&mut self, allowance: f64) -> bool {
        let keep =
            !self.state.journal().is_empty() && self.state.value(self.state.change()) < allowance;
        if keep {
            self.state.commit();
        } else {
            self.state.undo();
        }
        keep
    }
}

/// A lighter node in a cheaper place, with which `node` could trade places. No degree would
/// change, so this works where a cap or a steep cost blocks single moves.
pub(super) fn swap_partner(state: &mut State<'_>, node: NodeId) -> Option<NodeId> {
    let parent = state.parent(node)?;
    let problem = state.problem;
    let mass = state.mass(node);
    let here = state.path_cost(Some(parent));
    let mut best = None;
    let mut most = 0.0;
    let mut weighed = 0;
    for holder in state.open_holders(node) {
        let saving = here - state.path_cost(Some(holder));
        weighed += 1;
        if mass * saving <= most {
            continue;
        }
        for other in state.children(holder).take(CHILDREN_SCANNED) {
            let gain = (mass - state.mass(other)) * saving;
            weighed += 1;
            if gain > most && problem.may_hold(parent, other) {
                best = Some(other);
                most = gain;
            }
        }
    }
    state.steps += 1 + weighed / PARTNERS_WEIGHED_PER_STEP;
    best
}
