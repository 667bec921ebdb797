//! Annealing over compound moves.
//!
//! Opening a category costs before it pays, so a trial is a disturbance followed by the repairs
//! that it invites, and is kept or undone as a whole. Each visitor has its own [`Trials`].

use fastrand::Rng;

use super::{NODES_SCANNED_PER_STEP, PARTNERS_WEIGHED_PER_STEP, State, Valued};
use crate::solver::{NodeId, Tree};

/// A gain smaller than this share of the cost is rounding.
const NOISE: f64 = 1e-13;

/// The heat is gone after this share of the steps, which leaves the rest for plain descent.
const COOLING_SHARE: f64 = 0.9;

/// Swaps are tried in only one round of this many, since they take steps from the other moves.
const ROUNDS_PER_SWAP: u32 = 3;

/// How many children a move looks at, so that a very wide node does not make it slow.
pub(super) const CHILDREN_SCANNED: usize = 48;

/// A tree under change, and the changes that are worth trying on it.
pub(super) trait Trials<'p> {
    fn state(&mut self) -> &mut State<'p>;

    /// What the tree costs beyond the score of its state.
    fn wrong_turns(&mut self) -> f64;

    /// Improves the start, before the first round.
    fn prepare(&mut self, _rng: &mut Rng) {}

    /// Changes the tree around `category` at random, and repairs it.
    fn disturb(&mut self, category: NodeId, rng: &mut Rng);

    /// Keeps the last disturbance if it raised the value by less than `allowance`, else undoes it.
    fn conclude(&mut self, allowance: f64);

    /// Gives `node` a cheaper place if it has one.
    fn descend(&mut self, node: NodeId);

    /// Has `node` trade places with another, if that raises the value by less than `allowance`.
    fn swap(&mut self, node: NodeId, allowance: f64);
}

/// How the charge for a move falls in [`Annealer::lower_charge`].
pub(crate) struct Schedule {
    pub first_charge: f64,
    /// A move that saves less than this is never made.
    pub last_charge: f64,
    /// The search ends early once a tree costs no more than this.
    pub goal: f64,
}

/// A tree on the way from an earlier tree to a cheap one.
pub(crate) struct Milestone {
    pub tree: Tree,
    pub cost: f64,
    /// How many nodes have another parent than in the earlier tree.
    pub moves: usize,
}

pub(super) struct Annealer<'p> {
    pub trials: Box<dyn Trials<'p> + 'p>,
    pub rng: Rng,
    /// The run takes about this many steps.
    pub budget: u64,
    /// The cost of the tree when the current round began.
    pub cost: f64,
}

impl Annealer<'_> {
    /// Searches, cooling from `heat` to nothing, and returns the best
    /// tree seen with its value.
    pub fn run(mut self, heat: f64) -> Valued {
        let mut best = Valued {
            tree: self.trials.state().tree(),
            value: self.measure(),
        };
        self.trials.prepare(&mut self.rng);
        loop {
            let warmth = self.warmth();
            self.disturb_categories(heat * warmth * warmth);
            self.descend();
            let value = self.measure();
            if value < best.value {
                best = Valued {
                    tree: self.trials.state().tree(),
                    value,
                };
            }
            if self.trials.state().steps >= self.budget {
                return best;
            }
        }
    }

    /// Descends while the charge for a move falls, so that the moves that
    /// save the most come first. Returns the tree of each round that lowered the cost.
    pub fn lower_charge(mut self, schedule: Schedule) -> Vec<Milestone> {
        let mut milestones = Vec::new();
        self.measure();
        let mut least = self.cost;
        let span = (schedule.first_charge / schedule.last_charge).max(1.0);
        let mut is_spent = false;
        while least > schedule.goal && !is_spent {
            // One round can outlast a small budget, so a last one follows at the lowest charge.
            is_spent = self.trials.state().steps >= self.budget;
            let charge = schedule.last_charge * libm::pow(span, self.warmth());
            self.trials.state().move_charge = charge;
            // Pages go first, or a category would move for the sake of one page that is about to leave it.
            self.descend();
            self.disturb_categories(0.0);
            self.measure();
            let state = self.trials.state();
            let score = state.score();
            if self.cost < least && score.excess_links == 0 {
                least = self.cost;
                milestones.push(Milestone {
                    tree: state.tree(),
                    cost: least,
                    moves: score.moved as usize,
                });
            }
        }
        milestones
    }

    /// A factor that falls from 1 to 0 as the budget is spent.
    fn warmth(&mut self) -> f64 {
        let progress = self.trials.state().steps as f64 / self.budget as f64;
        (1.0 - progress / COOLING_SHARE).max(0.0)
    }

    fn measure(&mut self) -> f64 {
        let wrong_turns = self.trials.wrong_turns();
        let state = self.trials.state();
        let score = state.score();
        state.steps += state.problem.graph.len() as u64 / NODES_SCANNED_PER_STEP + 1;
        self.cost = score.cost + wrong_turns;
        state.value(score) + wrong_turns
    }

    /// One pass in which every node takes a cheaper place if it has one.
    fn descend(&mut self) {
        let swaps = self.rng.u32(..ROUNDS_PER_SWAP) == 0;
        for &node in &self.trials.state().problem.graph.top_down {
            self.trials.descend(node);
            if swaps {
                self.trials.swap(node, -NOISE * self.cost);
            }
        }
    }

    fn disturb_categories(&mut self, temperature: f64) {
        for &category in &self.trials.state().problem.categories {
            let before = self.trials.state().mass(category);
            self.trials.disturb(category, &mut self.rng);
            let mass = before.max(self.trials.state().mass(category));
            // Metropolis's rule: the chance that a loss is allowed falls exponentially with its size.
            let luck = -libm::log(1.0 - self.rng.f64());
            self.trials
                .conclude((temperature * mass.sqrt() * luck - NOISE) * self.cost);
        }
    }
}

// The index is drawn as a u32, so that the stream is the same on 32-bit and 64-bit machines.
pub(super) fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[rng.u32(..items.len() as u32) as usize]
}

/// A possible parent of `node` that is in the tree.
pub(super) fn random_holder(state: &State<'_>, node: NodeId, rng: &mut Rng) -> Option<NodeId> {
    let skipped = rng.u32(..state.open_holders(node).count().max(1) as u32);
    state.open_holders(node).nth(skipped as usize)
}

/// One of the first children of `category`.
pub(super) fn random_child(state: &State<'_>, category: NodeId, rng: &mut Rng) -> Option<NodeId> {
    /// Children are a linked list, so reaching a late one would be slow.
    const CANDIDATES: usize = 32;
    let skipped = rng.u32(..state.degree(category).clamp(1, CANDIDATES) as u32);
    state.children(category).nth(skipped as usize)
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
