//! Local search for a cheap tree, from any start.

mod anneal;
mod fallible;
mod ideal;
mod moves;
mod state;
mod steps;
mod valued;

use anneal::Annealer;
use fallible::Reshaper;
pub(super) use moves::Mover;
pub(super) use state::{Anchor, State};
pub(super) use valued::Valued;

use super::problem::Tolls;
use super::topics::Topics;
use super::{Milestone, Problem, Schedule, Tree};

/// Stands in for a visit cost that overflows, so that the charges beside it still count.
const HUGE_VISIT_COST: f64 = 1e280;

/// Where γ has plateaus, the steps go to three runs, one part in so many to each: on a ramp through
/// the plateaus, on from its result, and from the start again in case the ramp misled. Tuned.
const PARTS_FOR_RAMP: u64 = 3;
const PARTS_AFTER_RAMP: u64 = 2;
const PARTS_WITHOUT_RAMP: u64 = 6;

/// Heats to start from, tuned on the benchmark's graphs.
pub(super) struct Heats {
    /// Keeps the broad shape of the first good tree, and suits a run of few rounds.
    pub cool: f64,
    /// Reshapes even the top of the tree, and needs many rounds to settle.
    pub hot: f64,
}

impl Heats {
    const IDEAL: Heats = Heats {
        cool: 0.003,
        hot: 0.035,
    };
    const FALLIBLE: Heats = Heats {
        cool: 0.004,
        hot: 0.025,
    };

    pub fn of(problem: &Problem<'_>) -> Heats {
        if problem.is_fallible() {
            Heats::FALLIBLE
        } else {
            Heats::IDEAL
        }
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
        Search {
            problem,
            steps,
            seed: 0,
            heat: Heats::of(problem).cool,
            anchors: &[],
            move_charge: 0.0,
        }
    }

    /// The best tree found, never worse than `start`.
    pub fn improve(&self, start: &Tree) -> Valued {
        let tolls = &self.problem.tolls;
        let Some(smooth) = tolls.smoothed() else {
            return self.anneal(tolls, start, self.steps);
        };
        let on_ramp = self.anneal(&smooth, start, self.steps / PARTS_FOR_RAMP);
        let after_ramp = self.anneal(tolls, &on_ramp.tree, self.steps / PARTS_AFTER_RAMP);
        let without_ramp = self.anneal(tolls, start, self.steps / PARTS_WITHOUT_RAMP);
        after_ramp.or_cheaper(without_ramp)
    }

    /// The ever cheaper trees that follow from `start` as the charge for a move falls.
    pub fn lower_charge(&self, start: &Tree, schedule: Schedule) -> Vec<Milestone> {
        let state = self.state(&self.problem.tolls, start);
        match &self.problem.topics {
            Some(topics) => Annealer::new(Reshaper::new(state, topics, self.steps), self.seed)
                .lower_charge(self.steps, schedule),
            None => Annealer::new(Mover::new(state), self.seed).lower_charge(self.steps, schedule),
        }
    }

    /// `tree` with its cost plus any charges.
    pub fn valued(&self, tree: Tree) -> Valued {
        let state = self.state(&self.problem.tolls, &tree);
        let mut score = state.score();
        if self.problem.is_fallible() {
            score.cost = self.problem.objective(&tree).min(HUGE_VISIT_COST);
        }
        Valued {
            tree,
            value: state.value(score),
        }
    }

    /// `tree` once no leaf gains by moving, and no category is needless or broader than it need be.
    pub fn settle_leaves(&self, tree: &Tree, topics: &Topics) -> Tree {
        Reshaper::new(self.state(&self.problem.tolls, tree), topics, self.steps).settle_leaves()
    }

    fn anneal(&self, tolls: &Tolls, start: &Tree, steps: u64) -> Valued {
        let state = self.state(tolls, start);
        let steps = steps.max(1);
        match &self.problem.topics {
            Some(topics) => {
                Annealer::new(Reshaper::new(state, topics, steps), self.seed).run(steps, self.heat)
            }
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
