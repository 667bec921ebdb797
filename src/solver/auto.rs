//! The solver's main entry: search, bound and enumeration, each within a budget of steps.

use super::search::{Heats, Search, Valued};
use super::{Error, Problem, Tree};

/// The most steps that [`Problem::exact`] spends on enumeration.
pub const MAX_EXACT_STEPS: u64 = 500_000_000;

/// Up to this many nodes, enumeration is tried at every effort.
const SMALL: usize = 32;

/// However small the search's budget, enumeration of a small problem gets this many steps.
const LEAST_EXACT_STEPS: u64 = 2_000_000;

/// A thorough search makes this many pairs of runs from the start. Each is another chance at a better
/// shape, and takes a whole budget.
const FRESH_RUNS: u64 = 2;

/// Polishing splits one budget over this many pairs of runs. More runs keep more lucky ends, but each cools faster.
const POLISHING_RUNS: u64 = 24;

/// The best heat differs from graph to graph, so the second run of a pair has this share of the first's.
const COOLER: f64 = 0.25;

/// A cool run settles sooner than the hot one beside it, so it gets one part in this many of the steps.
const PARTS_FOR_COOL_RUN: u64 = 2;

/// With fewer steps than this, a hot search does not cool down to anything useful.
const HOT_STEPS_PER_PAIR: u64 = 1_000;

/// The best tree that has been found.
pub(super) struct Incumbent {
    pub tree: Tree,
    /// Whether every other tree was ruled out.
    pub is_proven: bool,
}

impl Problem<'_> {
    /// The best tree that `effort` finds: exact where that is cheap, and never worse than the
    /// folders if they keep the limits. The result is the same on every run and machine.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        self.bounded(self.best_tree(effort), effort, effort.bound_steps(self))
    }

    /// A proven optimum, or after [`MAX_EXACT_STEPS`] the best tree found, with `optimal` false.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn exact(&self) -> Result<Solution, Error> {
        let best = self.enumerated(Effort::Default, MAX_EXACT_STEPS);
        self.bounded(best, Effort::Thorough, MAX_EXACT_STEPS)
    }

    pub(super) fn best_tree(&self, effort: Effort) -> Incumbent {
        if self.graph.len() <= SMALL {
            let least_steps = (LEAST_EXACT_STEPS as f64 * self.effort_share) as u64;
            let found = self.enumerated(Effort::Quick, effort.search_steps(self).max(least_steps));
            if found.is_proven {
                return found;
            }
        }
        Incumbent {
            tree: self.search(effort).tree,
            is_proven: false,
        }
    }

    /// A search with `effort`, and then at most `steps` of enumeration.
    pub(super) fn enumerated(&self, effort: Effort, steps: u64) -> Incumbent {
        let mut best = self.search(effort);
        let is_proven = self.enumerate(&mut best, steps);
        Incumbent {
            tree: best.tree,
            is_proven,
        }
    }

    /// The tree with its cost, and with the bound that so many `steps` prove.
    fn bounded(&self, best: Incumbent, effort: Effort, steps: u64) -> Result<Solution, Error> {
        let cost = self.check(&best.tree)?;
        let bound = if best.is_proven {
            cost
        } else {
            self.prove_bound(&best.tree, cost, effort, steps)
        };
        Ok(Solution::new(best.tree, cost, bound))
    }

    /// Any allowed tree, with its cost and the lower bound that `effort` proves.
    ///
    /// # Errors
    /// All that [`check`](Problem::check) refuses.
    pub fn certify(&self, tree: Tree, effort: Effort) -> Result<Solution, Error> {
        let best = Incumbent {
            tree,
            is_proven: false,
        };
        self.bounded(best, effort, effort.bound_steps(self))
    }

    fn search(&self, effort: Effort) -> Valued {
        let cool = Search::new(self, effort);
        let hot = Search {
            heat: Heats::of(self).hot,
            ..cool
        };
        let start = self.best_start(cool);
        if effort == Effort::Thorough {
            return self.search_thoroughly(cool, hot, &start);
        }
        let can_be_hot = cool.steps >= HOT_STEPS_PER_PAIR * self.pairs();
        if self.is_fallible() {
            // Which categories a run opens first decides much, so a second run pays at every size.
            let mut second = if can_be_hot { hot } else { cool };
            second.seed += 1;
            return better_of(cool, second, &start);
        }
        if !can_be_hot {
            return cool.improve(&start);
        }
        let steps = cool.steps / PARTS_FOR_COOL_RUN;
        better_of(Search { steps, ..cool }, hot, &start)
    }

    /// The cheapest of the trees that need no search.
    fn best_start(&self, search: Search<'_>) -> Tree {
        let mut best = search.valued(self.within_rules(self.folder_tree()));
        // The splitter is there for very deep graphs, where each move in the folder tree would be slow.
        for tree in [self.refined_tree(), self.flat_tree(), self.splitter_tree()] {
            best = best.or_cheaper(search.valued(self.within_rules(tree)));
        }
        best.tree
    }

    /// The default search, more runs from `start`, and last a pair of runs from the best of all those.
    fn search_thoroughly(&self, cool: Search<'_>, hot: Search<'_>, start: &Tree) -> Valued {
        let mut best = self.search(Effort::Default);
        for seed in 1..=FRESH_RUNS {
            let run = Search { seed, ..hot };
            best = best.or_cheaper(better_of(run, cooler(run), start));
        }
        if self.is_fallible() {
            best = polish(best, cool);
        }
        let last_run = Search {
            seed: FRESH_RUNS + 1,
            ..cool
        };
        better_of(last_run, cooler(last_run), &best.tree)
    }
}

/// Short runs, each from the best tree so far. Sections that share no pages freeze each on its
/// own, and one long run seldom ends with all of them at their best.
fn polish(mut best: Valued, search: Search<'_>) -> Valued {
    let short = Search {
        steps: search.steps / POLISHING_RUNS,
        ..search
    };
    for run in 0..POLISHING_RUNS {
        let warm = Search {
            seed: 2 * run,
            ..short
        };
        let cold = Search {
            seed: 2 * run + 1,
            ..cooler(short)
        };
        best = better_of(warm, cold, &best.tree);
    }
    best
}

fn cooler(search: Search<'_>) -> Search<'_> {
    Search {
        heat: search.heat * COOLER,
        ..search
    }
}

/// There are always two runs, so that the result does not depend on the number of threads.
fn better_of(one: Search<'_>, other: Search<'_>, start: &Tree) -> Valued {
    let (first, second) = rayon::join(|| one.improve(start), || other.improve(start));
    first.or_cheaper(second)
}

/// A tree with its cost, and a proof of how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The chosen tree.
    pub tree: Tree,
    /// The weighted mean cost of reaching a node in it.
    pub cost: f64,
    /// No allowed tree costs less than this.
    pub lower_bound: f64,
    /// Whether the tree is proven to be a cheapest one.
    pub optimal: bool,
}

impl Solution {
    /// Costs that differ by less than this share differ by rounding alone.
    pub(super) const TOLERANCE: f64 = 1e-10;

    /// `tree` is allowed and costs `cost`, so a `bound` above that is a fault in the solver.
    pub(super) fn new(tree: Tree, cost: f64, bound: f64) -> Solution {
        debug_assert!(
            is_possible(bound, cost),
            "the lower bound {bound} is above the cost {cost} of an allowed tree"
        );
        Solution::judged(tree, cost, bound)
    }

    fn judged(tree: Tree, cost: f64, bound: f64) -> Solution {
        // A wrong bound proves nothing, but the tree is still good to use.
        let holds = is_possible(bound, cost);
        let optimal = holds && bound >= cost * (1.0 - Solution::TOLERANCE);
        let proven = if optimal { cost } else { bound };
        let lower_bound = if holds { proven } else { 0.0 };
        Solution {
            tree,
            cost,
            lower_bound,
            optimal,
        }
    }
}

/// Whether `bound` is at most `cost`, but for rounding.
fn is_possible(bound: f64, cost: f64) -> bool {
    /// About the most that a sum over the 50 million nodes of the largest graph can be off, as a share of it.
    const WORST_ROUNDING: f64 = 1e-8;
    // Below the least normal number, rounding is no longer in proportion to size.
    bound <= cost * (1.0 + WORST_ROUNDING) + f64::MIN_POSITIVE
}

/// The fallible visitor's budget counts no more node-ancestor pairs than this.
const MOST_PAIRS_PER_NODE: u64 = 24;

/// How hard to work. Effort is counted in steps, so a result never depends on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A short search, for previews.
    Quick,
    /// A near-optimal tree, and a quick bound.
    #[default]
    Default,
    /// Several long searches, and a tight bound.
    Thorough,
}

/// A budget that grows fast on small problems, stays level on middling ones, and grows slowly on large ones.
/// Each field has a figure for each [`Effort`]: quick, default and thorough. The figures are tuned: they trade
/// time against the cost of the tree, or the height of the bound.
struct Budget {
    per_pair_when_small: [u64; 3],
    plateau: [u64; 3],
    per_pair: [u64; 3],
}

const IDEAL_SEARCH: Budget = Budget {
    per_pair_when_small: [200, 4_000, 20_000],
    plateau: [1_000_000, 9_000_000, 60_000_000],
    per_pair: [12, 40, 200],
};

/// A trial concerns all pages of a category, so a round takes more steps than for the ideal visitor.
const FALLIBLE_SEARCH: Budget = Budget {
    per_pair_when_small: [400, 10_000, 60_000],
    plateau: [3_000_000, 20_000_000, 100_000_000],
    per_pair: [30, 80, 400],
};

/// The rules for menus leave few trees to choose from, so a fifth of the steps comes within 1% of the same cost.
const RULED_SEARCH: Budget = Budget {
    per_pair_when_small: [400, 10_000, 60_000],
    plateau: [1_000_000, 4_000_000, 60_000_000],
    per_pair: [10, 30, 400],
};

const BOUND: Budget = Budget {
    per_pair_when_small: [200, 4_000, 1_000_000],
    plateau: [1_000_000, 6_000_000, 1_200_000_000],
    per_pair: [20, 100, 2_000],
};

impl Budget {
    /// Beyond this many pairs a problem outgrows the processor's caches, and a step takes several
    /// times as long; so further pairs count only one in this many.
    const CACHED_PAIRS: u64 = 1_000_000;
    const UNCACHED_SLOWDOWN: u64 = 4;

    /// The steps for a problem of so many `pairs`, which has this `share` of the plateau.
    fn steps(&self, effort: Effort, pairs: u64, share: f64) -> u64 {
        let level = effort as usize;
        let cached = pairs.min(Budget::CACHED_PAIRS);
        let counted = cached + (pairs - cached).div_ceil(Budget::UNCACHED_SLOWDOWN);
        let plateau = (self.plateau[level] as f64 * share) as u64;
        let when_small = (self.per_pair_when_small[level] * pairs).min(plateau);
        when_small.max(self.per_pair[level] * counted)
    }
}

impl Effort {
    pub(super) fn search_steps(self, problem: &Problem<'_>) -> u64 {
        if !problem.is_fallible() {
            return IDEAL_SEARCH.steps(self, problem.pairs(), problem.effort_share);
        }
        // Many tags on each page make many pairs, and must not make a site of a few thousand pages slow.
        let pairs = problem
            .pairs()
            .min(MOST_PAIRS_PER_NODE * problem.graph.len() as u64);
        let budget = if problem.rules.is_some() {
            RULED_SEARCH
        } else {
            FALLIBLE_SEARCH
        };
        budget.steps(self, pairs, problem.effort_share)
    }

    fn bound_steps(self, problem: &Problem<'_>) -> u64 {
        BOUND.steps(self, problem.pairs(), problem.effort_share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::GraphBuilder;

    fn any_tree() -> Tree {
        Tree::from_fn(&GraphBuilder::new("root").build().unwrap(), |_| None)
    }

    #[test]
    fn a_bound_within_rounding_of_the_cost_is_a_proof() {
        for bound in [4.0 - 1e-12, 4.0, 4.0 + 1e-12] {
            let solution = Solution::new(any_tree(), 4.0, bound);
            assert!(solution.optimal, "{bound}");
            assert_eq!(solution.lower_bound, 4.0);
        }
    }

    #[test]
    fn a_bound_below_the_cost_is_kept_as_it_is() {
        let solution = Solution::new(any_tree(), 4.0, 3.999_999);
        assert!(!solution.optimal);
        assert_eq!(solution.lower_bound, 3.999_999);
    }

    #[test]
    fn a_bound_above_the_cost_proves_nothing() {
        for bound in [4.000_001, f64::INFINITY, f64::NAN] {
            let solution = Solution::judged(any_tree(), 4.0, bound);
            assert!(!solution.optimal, "{bound}");
            assert_eq!(solution.lower_bound, 0.0);
        }
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "is above the cost")]
    fn a_bound_above_the_cost_stops_a_debug_build() {
        Solution::new(any_tree(), 4.0, 4.000_001);
    }

    #[test]
    fn a_budget_rises_levels_off_and_rises_more_slowly() {
        let budget = Budget {
            per_pair_when_small: [100; 3],
            plateau: [5_000; 3],
            per_pair: [2; 3],
        };
        let steps = [10, 50, 2_000, 1_000_000, 5_000_000]
            .map(|pairs| budget.steps(Effort::Quick, pairs, 1.0));
        assert_eq!(steps, [1_000, 5_000, 5_000, 2_000_000, 4_000_000]);
        assert_eq!(budget.steps(Effort::Quick, 50, 0.25), 1_250);
    }
}
