//! Local search for a cheap tree, from any start.

mod anneal;
mod moves;
mod state;

use anneal::Annealer;
pub(super) use moves::Mover;
pub(super) use state::{Anchor, State};

use super::problem::Tolls;
use super::{Problem, Tree};

/// One run of the search.
#[derive(Clone, Copy)]
pub(super) struct Search<'p> {
    pub problem: &'p Problem<'p>,
    pub steps: u64,
    pub seed: u64,
    /// How large a loss is accepted at the start, as a share of the cost; 0 is plain descent.
    pub heat: f64,
    pub anchors: &'p [Anchor],
    pub move_charge: f64,
}

impl<'p> Search<'p> {
    /// Keeps the broad shape of the first good tree, and suits a run of few rounds.
    pub const COOL: f64 = 0.003;
    /// Reshapes even the top of the tree, and needs many rounds to settle.
    pub const HOT: f64 = 0.035;

    pub fn new(problem: &'p Problem<'p>, steps: u64) -> Search<'p> {
        Search { problem, steps, seed: 0, heat: Search::COOL, anchors: &[], move_charge: 0.0 }
    }

    /// The best tree found, never worse than `start`, with its cost plus any charges.
    pub fn improve(&self, start: &Tree) -> (Tree, f64) {
        let tolls = &self.problem.tolls;
        let Some(smooth) = tolls.smoothed() else { return self.anneal(tolls, start, self.steps) };
        let (guide, _) = self.anneal(&smooth, start, self.steps / 3);
        cheapest([self.anneal(tolls, &guide, self.steps / 2), self.anneal(tolls, start, self.steps / 6)])
    }

    /// The cost of `tree` plus any charges.
    pub fn value(&self, tree: &Tree) -> f64 {
        let state = self.state(&self.problem.tolls, tree);
        state.value(state.score())
    }

    fn anneal(&self, tolls: &Tolls, start: &Tree, steps: u64) -> (Tree, f64) {
        Annealer::new(self.state(tolls, start), self.seed).run(steps.max(1), self.heat)
    }

    fn state<'s>(&'s self, tolls: &'s Tolls, tree: &Tree) -> State<'s> {
        // Multiples of 2^-52 that sum to about 1 add and subtract exactly, so no error builds up.
        let rounded = |node| (self.problem.shares[node] / f64::EPSILON).round() * f64::EPSILON;
        let mut state = State::new(self.problem, tolls, rounded, tree);
        state.charge_for_moves(self.anchors, self.move_charge);
        state
    }
}

/// The result with the lowest value; the first on a tie.
pub(super) fn cheapest<const N: usize>(results: [(Tree, f64); N]) -> (Tree, f64) {
    let best = results.into_iter().reduce(|best, next| if next.1 < best.1 { next } else { best });
    best.expect("callers pass at least one result")
}
