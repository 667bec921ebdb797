//! Local search for a cheap tree, from any start.

mod anneal;
mod fallible;
mod ideal;
mod moves;
mod state;

use anneal::Annealer;
use fallible::Reshaper;
pub(super) use moves::Mover;
pub(super) use state::{Anchor, State};

use super::problem::Tolls;
use super::topics::Topics;
use super::{Problem, Tree};

/// Stands in for a visit cost that overflows, so that the charges beside it still count.
const HUGE_VISIT_COST: f64 = 1e280;

/// Heats to start from, tuned on the benchmark's graphs.
pub(super) struct Heats {
    /// Keeps the broad shape of the first good tree, and suits a run of few rounds.
    pub cool: f64,
    /// Reshapes even the top of the tree, and needs many rounds to settle.
    pub hot: f64,
}

impl Heats {
    pub fn of(problem: &Problem<'_>) -> Heats {
        if problem.is_fallible() { Heats { cool: 0.004, hot: 0.025 } } else { Heats { cool: 0.003, hot: 0.035 } }
    }
}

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
    pub fn new(problem: &'p Problem<'p>, steps: u64) -> Search<'p> {
        Search { problem, steps, seed: 0, heat: Heats::of(problem).cool, anchors: &[], move_charge: 0.0 }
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
        let mut score = state.score();
        if self.problem.is_fallible() {
            score.cost = self.problem.objective(tree).min(HUGE_VISIT_COST);
        }
        state.value(score)
    }

    /// `tree` once no leaf gains by moving, and no category is needless or broader than it need be.
    pub fn settle_leaves(&self, tree: &Tree, topics: &Topics) -> Tree {
        Reshaper::new(self.state(&self.problem.tolls, tree), topics, self.steps).settle_leaves()
    }

    fn anneal(&self, tolls: &Tolls, start: &Tree, steps: u64) -> (Tree, f64) {
        let (state, steps) = (self.state(tolls, start), steps.max(1));
        match &self.problem.topics {
            Some(topics) => Annealer::new(Reshaper::new(state, topics, steps), self.seed).run(steps, self.heat),
            None => Annealer::new(Mover::new(state), self.seed).run(steps, self.heat),
        }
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
