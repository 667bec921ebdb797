//! The solver's main entry: search, bound and enumeration, each within a budget of steps.

use super::search::{Heats, Search, cheapest, knob};
use super::{Error, Problem, Solution, Tree, bound, exact};

/// The most steps that [`Problem::exact`] spends on enumeration.
pub const MAX_EXACT_STEPS: u64 = 500_000_000;

/// Up to this many nodes, enumeration is tried at every effort.
const SMALL: usize = 32;

/// However small the search's budget, enumeration of a small problem gets this many steps.
const LEAST_EXACT_STEPS: u64 = 2_000_000;

/// With fewer steps than this, a hot search does not cool down to anything useful.
const HOT_STEPS_PER_PAIR: u64 = 1_000;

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
struct Budget {
    per_pair_when_small: u64,
    plateau: u64,
    per_pair: u64,
}

impl Budget {
    /// Beyond this many pairs a problem outgrows the processor's caches, and a step takes several
    /// times as long; so further pairs get a quarter of the steps.
    const CACHED_PAIRS: u64 = 1_000_000;

    fn steps(&self, problem: &Problem<'_>) -> u64 {
        let pairs = problem.pairs();
        let when_large = self.per_pair * (pairs - 3 * pairs.saturating_sub(Budget::CACHED_PAIRS) / 4);
        (self.per_pair_when_small * pairs).min(self.plateau).max(when_large)
    }
}

impl Effort {
    pub(super) fn search_steps(self, problem: &Problem<'_>) -> u64 {
        let budget = if problem.topics.is_some() { self.fallible_budget() } else { self.ideal_budget() };
        budget.steps(problem)
    }

    fn ideal_budget(self) -> Budget {
        match self {
            Effort::Quick => Budget { per_pair_when_small: 200, plateau: 1_000_000, per_pair: 12 },
            Effort::Default => Budget { per_pair_when_small: 4_000, plateau: 9_000_000, per_pair: 40 },
            Effort::Thorough => Budget { per_pair_when_small: 20_000, plateau: 60_000_000, per_pair: 200 },
        }
    }

    /// A trial concerns all pages of a category, so a round takes more steps than for the ideal visitor.
    fn fallible_budget(self) -> Budget {
        match self {
            Effort::Quick => Budget { per_pair_when_small: 400, plateau: 2_000_000, per_pair: 40 },
            Effort::Default => Budget { per_pair_when_small: knob(10, 10_000.0) as u64, plateau: (knob(0, 14.0) * 1e6) as u64, per_pair: knob(11, 200.0) as u64 },
            Effort::Thorough => Budget { per_pair_when_small: 60_000, plateau: 80_000_000, per_pair: 600 },
        }
    }

    fn bound_steps(self, problem: &Problem<'_>) -> u64 {
        let budget = match self {
            Effort::Quick => Budget { per_pair_when_small: 200, plateau: 1_000_000, per_pair: 20 },
            Effort::Default => Budget { per_pair_when_small: 4_000, plateau: 6_000_000, per_pair: 100 },
            Effort::Thorough => Budget { per_pair_when_small: 1_000_000, plateau: 1_200_000_000, per_pair: 2_000 },
        };
        budget.steps(problem)
    }
}

pub(super) struct Found {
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
        let Found { tree, is_proven } = self.best_tree(effort);
        if is_proven { self.proven(tree) } else { self.certify(tree, effort) }
    }

    /// A proven optimum, or after [`MAX_EXACT_STEPS`] the best tree found, with `optimal` false.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn exact(&self) -> Result<Solution, Error> {
        let Found { tree, is_proven } = self.enumerated(Effort::Default, MAX_EXACT_STEPS);
        if is_proven {
            return self.proven(tree);
        }
        let cost = self.check(&tree)?;
        let bound = bound::tight(self, &tree, cost, MAX_EXACT_STEPS);
        Ok(Solution::new(tree, cost, bound))
    }

    pub(super) fn best_tree(&self, effort: Effort) -> Found {
        if self.graph.len() <= SMALL {
            let found = self.enumerated(Effort::Quick, effort.search_steps(self).max(LEAST_EXACT_STEPS));
            if found.is_proven {
                return found;
            }
        }
        Found { tree: self.search(effort).0, is_proven: false }
    }

    /// A search with `effort`, and then at most `steps` of enumeration.
    pub(super) fn enumerated(&self, effort: Effort, steps: u64) -> Found {
        let mut best = self.search(effort);
        let is_proven = exact::improve(self, &mut best, steps);
        Found { tree: best.0, is_proven }
    }

    fn proven(&self, tree: Tree) -> Result<Solution, Error> {
        let cost = self.check(&tree)?;
        Ok(Solution::new(tree, cost, cost))
    }

    /// Any allowed tree, with its cost and the lower bound that `effort` proves.
    ///
    /// # Errors
    /// All that [`check`](Problem::check) refuses.
    pub fn certify(&self, tree: Tree, effort: Effort) -> Result<Solution, Error> {
        let cost = self.check(&tree)?;
        let prove = if effort == Effort::Thorough { bound::tight } else { bound::quick };
        let bound = prove(self, &tree, cost, effort.bound_steps(self));
        Ok(Solution::new(tree, cost, bound))
    }

    fn search(&self, effort: Effort) -> (Tree, f64) {
        let search = Search::new(self, effort.search_steps(self));
        let valued = |tree: Tree| {
            let value = search.value(&tree);
            (tree, value)
        };
        // The splitter is there for very deep graphs, where each move in the folder tree would be slow.
        let (start, _) =
            cheapest([self.folder_tree(), self.refined_tree(), self.flat_tree(), self.splitter_tree()].map(valued));
        // A fixed number of runs, so that the result does not depend on the number of threads.
        let both = |a: Search<'_>, b: Search<'_>, start: &Tree| {
            cheapest(rayon::join(|| a.improve(start), || b.improve(start)).into())
        };
        let hot = Search { heat: Heats::of(self).hot, ..search };
        if effort == Effort::Thorough {
            let mut best = self.search(Effort::Default);
            for seed in 1..=2 {
                best = cheapest([
                    best,
                    both(Search { seed, ..hot }, Search { seed, heat: hot.heat / 4.0, ..search }, &start),
                ]);
            }
            return both(Search { seed: 3, ..search }, Search { seed: 3, heat: search.heat / 4.0, ..search }, &best.0);
        }
        if self.topics.is_some() {
            // Which categories a run opens first decides much, so a second run pays at every size.
            return both(search, Search { seed: search.seed + 1, ..hot }, &start);
        }
        if search.steps < HOT_STEPS_PER_PAIR * self.pairs() {
            return search.improve(&start);
        }
        both(Search { steps: search.steps / 2, ..search }, hot, &start)
    }
}
