//! Local search takes a problem and any tree, and gives back a cheaper tree. `state` prices the moves,
//! `anneal` runs the rounds, and `ideal` and `fallible` have the trials for each visitor.

mod anneal;
mod fallible;
mod ideal;
mod state;

use fastrand::Rng;

use super::{Effort, Problem, Tolls, Topics, Tree};
use anneal::Annealer;
use fallible::Reshaper;

pub(crate) use anneal::{Milestone, Schedule};
pub(super) use ideal::Mover;
pub(super) use state::{Anchor, State};

/// This value stands in for a visit cost that overflows, so that the charges beside it still count.
const HUGE_VISIT_COST: f64 = 1e280;

/// Where γ has plateaus, the steps go to three runs, one part in so many to each: on a ramp through
/// the plateaus, on from its result, and from the start again in case the ramp misled.
const PARTS_FOR_RAMP: u64 = 3;
const PARTS_AFTER_RAMP: u64 = 2;
const PARTS_WITHOUT_RAMP: u64 = 6;

// Pricing one place for a node is a step, and these rates say what other work counts for. They are
// rough. They only set how much work a budget buys, but a change to one changes the trees found.

/// A move takes a node out of the tree and puts it back, here or elsewhere.
const STEPS_PER_MOVE: u64 = 3;

/// Booking a page's wrong turns anew takes these steps, beside the work for each of its ancestors.
const STEPS_PER_REBOOKING: u64 = 2;

/// Weighing a partner for a swap, reading a node in a list and flagging a page each take less than a step.
const PARTNERS_WEIGHED_PER_STEP: u64 = 2;
const NODES_SCANNED_PER_STEP: u64 = 4;
const PAGES_FLAGGED_PER_STEP: u64 = 8;

/// A tree with what the search minimises: its cost plus any charges.
pub(super) struct Valued {
    pub tree: Tree,
    pub value: f64,
}

impl Valued {
    /// The tree with the lower value, or `self` on a tie.
    pub fn or_cheaper(self, other: Valued) -> Valued {
        if other.value < self.value {
            other
        } else {
            self
        }
    }
}

/// Heats to start from, tuned on the benchmark's graphs.
pub(super) struct Heats {
    /// This heat keeps the broad shape of the first good tree, and suits a run of few rounds.
    pub cool: f64,
    /// This heat reshapes even the top of the tree, and needs many rounds to settle.
    pub hot: f64,
}

impl Heats {
    pub fn of(problem: &Problem<'_>) -> Heats {
        if problem.is_fallible() {
            Heats {
                cool: 0.004,
                hot: 0.025,
            }
        } else {
            Heats {
                cool: 0.003,
                hot: 0.035,
            }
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
            return self.annealer(tolls, start, self.steps).run(self.heat);
        };
        let on_ramp = self
            .annealer(&smooth, start, self.steps / PARTS_FOR_RAMP)
            .run(self.heat);
        let after_ramp = self
            .annealer(tolls, &on_ramp.tree, self.steps / PARTS_AFTER_RAMP)
            .run(self.heat);
        let without_ramp = self
            .annealer(tolls, start, self.steps / PARTS_WITHOUT_RAMP)
            .run(self.heat);
        after_ramp.or_cheaper(without_ramp)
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

    fn annealer<'s>(&'s self, tolls: &'s Tolls, start: &Tree, steps: u64) -> Annealer<'s> {
        let state = self.state(tolls, start);
        let budget = steps.max(1);
        Annealer {
            trials: match &self.problem.topics {
                Some(topics) => Box::new(Reshaper::new(state, topics, budget)),
                None => Box::new(Mover::new(state)),
            },
            rng: Rng::with_seed(self.seed),
            budget,
            cost: 0.0,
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

impl Problem<'_> {
    /// Ever cheaper trees near the allowed tree `old`, which take the best moves first.
    /// The search is one run of those that a solve with this `effort` makes.
    pub(crate) fn milestones(
        &self,
        old: &Tree,
        schedule: Schedule,
        effort: Effort,
    ) -> Vec<Milestone> {
        let anchors: Vec<Anchor> = old
            .parents
            .values()
            .iter()
            .copied()
            .map(Anchor::At)
            .collect();
        let search = Search {
            anchors: &anchors,
            move_charge: schedule.first_charge,
            ..Search::new(self, effort.search_steps(self))
        };
        search
            .annealer(&self.tolls, old, search.steps)
            .lower_charge(schedule)
    }

    /// `tree` once no leaf gains by moving, and no category is needless or broader than it need be.
    pub(super) fn settled(
        &self,
        tree: &Tree,
        topics: &Topics,
        anchors: &[Anchor],
        move_charge: f64,
    ) -> Tree {
        let search = Search {
            anchors,
            move_charge,
            ..Search::new(self, 0)
        };
        Reshaper::new(search.state(&self.tolls, tree), topics, 0).settle_leaves()
    }
}
