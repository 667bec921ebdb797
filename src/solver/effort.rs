//! How many steps each effort gives a problem.

use super::Problem;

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
/// The figures are tuned: they trade time against the cost of the tree, or the height of the bound.
struct Budget {
    per_pair_when_small: u64,
    plateau: u64,
    per_pair: u64,
}

impl Budget {
    /// Beyond this many pairs a problem outgrows the processor's caches, and a step takes several
    /// times as long; so further pairs count only one in this many.
    const CACHED_PAIRS: u64 = 1_000_000;
    const UNCACHED_SLOWDOWN: u64 = 4;

    /// The steps for a problem of so many `pairs`, which has this `share` of the plateau.
    fn steps(&self, pairs: u64, share: f64) -> u64 {
        let cached = pairs.min(Budget::CACHED_PAIRS);
        let counted = cached + (pairs - cached).div_ceil(Budget::UNCACHED_SLOWDOWN);
        let plateau = (self.plateau as f64 * share) as u64;
        let when_small = (self.per_pair_when_small * pairs).min(plateau);
        when_small.max(self.per_pair * counted)
    }
}

impl Effort {
    pub(super) fn search_steps(self, problem: &Problem<'_>) -> u64 {
        if !problem.is_fallible() {
            return self
                .ideal_budget()
                .steps(problem.pairs(), problem.effort_share);
        }
        // Many tags on each page make many pairs, and must not make a site of a few thousand pages slow.
        let pairs = problem
            .pairs()
            .min(MOST_PAIRS_PER_NODE * problem.graph.len() as u64);
        self.fallible_budget().steps(pairs, problem.effort_share)
    }

    fn ideal_budget(self) -> Budget {
        match self {
            Effort::Quick => Budget {
                per_pair_when_small: 200,
                plateau: 1_000_000,
                per_pair: 12,
            },
            Effort::Default => Budget {
                per_pair_when_small: 4_000,
                plateau: 9_000_000,
                per_pair: 40,
            },
            Effort::Thorough => Budget {
                per_pair_when_small: 20_000,
                plateau: 60_000_000,
                per_pair: 200,
            },
        }
    }

    /// A trial concerns all pages of a category, so a round takes more steps than for the ideal visitor.
    fn fallible_budget(self) -> Budget {
        match self {
            Effort::Quick => Budget {
                per_pair_when_small: 400,
                plateau: 3_000_000,
                per_pair: 30,
            },
            Effort::Default => Budget {
                per_pair_when_small: 10_000,
                plateau: 20_000_000,
                per_pair: 80,
            },
            Effort::Thorough => Budget {
                per_pair_when_small: 60_000,
                plateau: 100_000_000,
                per_pair: 400,
            },
        }
    }

    pub(super) fn bound_steps(self, problem: &Problem<'_>) -> u64 {
        let budget = match self {
            Effort::Quick => Budget {
                per_pair_when_small: 200,
                plateau: 1_000_000,
                per_pair: 20,
            },
            Effort::Default => Budget {
                per_pair_when_small: 4_000,
                plateau: 6_000_000,
                per_pair: 100,
            },
            Effort::Thorough => Budget {
                per_pair_when_small: 1_000_000,
                plateau: 1_200_000_000,
                per_pair: 2_000,
            },
        };
        budget.steps(problem.pairs(), problem.effort_share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_rises_levels_off_and_rises_more_slowly() {
        let budget = Budget {
            per_pair_when_small: 100,
            plateau: 5_000,
            per_pair: 2,
        };
        let steps = [10, 50, 2_000, 1_000_000, 5_000_000].map(|pairs| budget.steps(pairs, 1.0));
        assert_eq!(steps, [1_000, 5_000, 5_000, 2_000_000, 4_000_000]);
        assert_eq!(budget.steps(50, 0.25), 1_250);
    }
}
