//! A tree with its cost, and what a lower bound proves about it.

use super::Tree;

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
        if !is_possible(bound, cost) {
            // A wrong bound proves nothing, but the tree is still good to use.
            return Solution {
                tree,
                cost,
                lower_bound: 0.0,
                optimal: false,
            };
        }
        let optimal = bound >= cost * (1.0 - Solution::TOLERANCE);
        let lower_bound = if optimal { cost } else { bound };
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

#[cfg(test)]
mod tests {
    use super::Solution;
    use crate::solver::{GraphBuilder, Tree};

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
}
