//! Local search takes a problem and any tree, and gives back a cheaper tree. This file anneals over compound moves,
//! `state` prices the moves, and `ideal` and `fallible` have the [`Trials`] for each visitor. Whole lists have a search of
//! their own.
//!
//! Opening a category costs before it pays, so a trial is a disturbance followed by the repairs
//! that it invites, and is kept or undone as a whole.

mod fallible;
mod ideal;
mod state;
mod whole;

use fastrand::Rng;

use super::{Effort, NodeId, Problem, Tolls, Topics, Tree};
use fallible::Reshaper;

pub(super) use state::{Anchor, State};
pub(super) use whole::{NewFolders, WholeSearch};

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
    pub fn new(problem: &'p Problem<'p>, effort: Effort) -> Search<'p> {
        Search {
            problem,
            steps: effort.search_steps(problem),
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

    /// `tree` once no leaf gains by moving, and no category is needless or broader than it need be.
    pub fn settled(&self, tree: &Tree, topics: &Topics) -> Tree {
        Reshaper::new(self.state(&self.problem.tolls, tree), topics, 0).settle_leaves()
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
                None => Box::new(state),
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
            ..Search::new(self, effort)
        };
        search
            .annealer(&self.tolls, old, search.steps)
            .lower_charge(schedule)
    }
}

/// A gain smaller than this share of the cost is rounding.
const NOISE: f64 = 1e-13;

/// The heat is gone after this share of the steps, which leaves the rest for plain descent.
const COOLING_SHARE: f64 = 0.9;

/// Swaps are tried in only one round of this many, since they take steps from the other moves.
const ROUNDS_PER_SWAP: u32 = 3;

/// How many children a move looks at, so that a very wide node does not make it slow.
const CHILDREN_SCANNED: usize = 48;

/// A random change to a category that is in the tree.
type Trial<T> = fn(&mut T, NodeId, &mut Rng);

/// A tree under change, and the changes that are worth trying on it.
trait Trials<'p> {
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

struct Annealer<'p> {
    trials: Box<dyn Trials<'p> + 'p>,
    rng: Rng,
    /// The run takes about this many steps.
    budget: u64,
    /// The cost of the tree when the current round began.
    cost: f64,
}

impl Annealer<'_> {
    /// Searches, cooling from `heat` to nothing, and returns the best
    /// tree seen with its value.
    fn run(mut self, heat: f64) -> Valued {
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
    fn lower_charge(mut self, schedule: Schedule) -> Vec<Milestone> {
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
fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[rng.u32(..items.len() as u32) as usize]
}

impl State<'_> {
    /// A possible parent of `node` that is in the tree.
    fn random_holder(&self, node: NodeId, rng: &mut Rng) -> Option<NodeId> {
        let skipped = rng.u32(..self.open_holders(node).count().max(1) as u32);
        self.open_holders(node).nth(skipped as usize)
    }

    /// One of the first children of `category`.
    fn random_child(&self, category: NodeId, rng: &mut Rng) -> Option<NodeId> {
        /// Children are a linked list, so reaching a late one would be slow.
        const CANDIDATES: usize = 32;
        let skipped = rng.u32(..self.degree(category).clamp(1, CANDIDATES) as u32);
        self.children(category).nth(skipped as usize)
    }

    /// A lighter node in a cheaper place, with which `node` could trade places. No degree would
    /// change, so this works where a cap or a steep cost blocks single moves.
    fn swap_partner(&mut self, node: NodeId) -> Option<NodeId> {
        let parent = self.parent(node)?;
        let mass = self.mass(node);
        let here = self.path_cost(Some(parent));
        let mut best = None;
        let mut most = 0.0;
        let mut weighed = 0;
        for holder in self.open_holders(node) {
            let saving = here - self.path_cost(Some(holder));
            weighed += 1;
            if mass * saving <= most {
                continue;
            }
            for other in self.children(holder).take(CHILDREN_SCANNED) {
                let gain = (mass - self.mass(other)) * saving;
                weighed += 1;
                if gain > most && self.may_hang(other, parent) {
                    best = Some(other);
                    most = gain;
                }
            }
        }
        self.steps += 1 + weighed / PARTNERS_WEIGHED_PER_STEP;
        best
    }
}
