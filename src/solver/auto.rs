//! The solver's main entry: search, bound and enumeration, each within a budget of steps.

use super::search::{Heats, Search, cheapest};
use super::{Error, Problem, Solution, Tree, bound, exact};

/// The most steps that [`Problem::exact`] spends on enumeration.
pub const MAX_EXACT_STEPS: u64 = 500_000_000;

/// Up to this many nodes, enumeration is tried at every effort.
const SMALL: usize = 32;

/// However small the search's budget, enumeration of a small problem gets this many steps.
const LEAST_EXACT_STEPS: u64 = 2_000_000;

/// The fallible visitor's budget counts no more node-ancestor pairs than this.
const MOST_PAIRS_PER_NODE: u64 = 24;

const POLISHING_RUNS: u64 = 24;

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
        self.steps_for(problem.pairs())
    }

    fn steps_for(&self, pairs: u64) -> u64 {
        let when_large = self.per_pair * (pairs - 3 * pairs.saturating_sub(Budget::CACHED_PAIRS) / 4);
        (self.per_pair_when_small * pairs).min(self.plateau).max(when_large)
    }
}

impl Effort {
    pub(super) fn search_steps(self, problem: &Problem<'_>) -> u64 {
        if !problem.is_fallible() {
            return self.ideal_budget().steps(problem);
        }
        // Many tags on each page make many pairs, and must not make a site of a few thousand pages slow.
        self.fallible_budget().steps_for(problem.pairs().min(MOST_PAIRS_PER_NODE * problem.graph.len() as u64))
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
            Effort::Quick => Budget { per_pair_when_small: 400, plateau: 3_000_000, per_pair: 30 },
            Effort::Default => Budget { per_pair_when_small: 10_000, plateau: 20_000_000, per_pair: 80 },
            Effort::Thorough => Budget { per_pair_when_small: 60_000, plateau: 100_000_000, per_pair: 400 },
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

    /// Short runs, each from the best tree so far. Sections that share no pages freeze each on its
    /// own, and one long run seldom ends with all of them at their best.
    fn polish(&self, mut best: (Tree, f64), search: Search<'_>) -> (Tree, f64) {
        for seed in 0..POLISHING_RUNS {
            let short = |seed, heat| Search { seed, heat, steps: search.steps / POLISHING_RUNS, ..search };
            let (warm, cold) = (short(2 * seed, search.heat), short(2 * seed + 1, search.heat / 4.0));
            best = cheapest(rayon::join(|| warm.improve(&best.0), || cold.improve(&best.0)).into());
        }
        best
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
            if self.is_fallible() {
                best = self.polish(best, search);
            }
            return both(Search { seed: 3, ..search }, Search { seed: 3, heat: search.heat / 4.0, ..search }, &best.0);
        }
        let can_be_hot = search.steps >= HOT_STEPS_PER_PAIR * self.pairs();
        if self.is_fallible() {
            // Which categories a run opens first decides much, so a second run pays at every size.
            return both(search, Search { seed: search.seed + 1, ..if can_be_hot { hot } else { search } }, &start);
        }
        if !can_be_hot {
            return search.improve(&start);
        }
        both(Search { steps: search.steps / 2, ..search }, hot, &start)
    }
}
