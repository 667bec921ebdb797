//! The bound that goes with a given tree.

use super::ascent::{Climb, climb};
use super::branch::Branch;
use super::branching::weakest_bound;
use super::guide::Guide;
use super::simple::simple;
use crate::solver::{Problem, Solution, Tree};

/// How far below a point of the lattice a bound may be and still prove it, in spacings. What is
/// short of a whole spacing is room for rounding.
const LATTICE_REACH: f64 = 0.99;

/// A bound from one short climb. `tree` is allowed, and costs `cost`.
pub(in crate::solver) fn quick(problem: &Problem<'_>, tree: &Tree, cost: f64, steps: u64) -> f64 {
    certify(problem, cost, |goal| {
        let guide = Guide::new(problem, tree, cost);
        let mut trunk = Branch::trunk(problem, guide.first_prices.clone());
        climb(&guide, &mut trunk, Climb::QUICK, steps, goal);
        trunk.bound
    })
}

/// A bound from long climbs over branches. `tree` is allowed, and costs `cost`.
pub(in crate::solver) fn tight(problem: &Problem<'_>, tree: &Tree, cost: f64, steps: u64) -> f64 {
    certify(problem, cost, |goal| {
        let guide = Guide::new(problem, tree, cost);
        weakest_bound(&guide, steps, goal)
    })
}

/// The better of the simple bound and `priced_bound`, which is told the goal at which it may stop.
fn certify(problem: &Problem<'_>, cost: f64, priced_bound: impl FnOnce(f64) -> f64) -> f64 {
    let goal = goal(cost, lattice_spacing(problem));
    let mut bound = simple(problem);
    if bound < goal {
        bound = bound.max(priced_bound(goal));
    }
    round_up(bound, goal, cost)
}

/// The least bound that proves `cost` optimal: no tree costs this much and yet less than `cost`.
fn goal(cost: f64, lattice_spacing: Option<f64>) -> f64 {
    let within_rounding = cost * (1.0 - Solution::TOLERANCE);
    match lattice_spacing {
        Some(spacing) => within_rounding.min(cost - LATTICE_REACH * spacing),
        None => within_rounding,
    }
}

/// Raises a bound that meets the goal to the cost. It never lowers one, which would hide a fault.
fn round_up(bound: f64, goal: f64, cost: f64) -> f64 {
    if bound >= goal {
        bound.max(cost)
    } else {
        bound
    }
}

/// With whole weights, every tree's cost is a multiple of this.
fn lattice_spacing(problem: &Problem<'_>) -> Option<f64> {
    let weights = problem.graph.weights().values();
    if weights.iter().any(|weight| weight.fract() != 0.0) {
        return None;
    }
    let total_weight: f64 = weights.iter().sum();
    Some(problem.cost.granule()? / total_weight)
}

#[cfg(test)]
mod tests {
    use super::{goal, round_up};

    #[test]
    fn the_goal_lies_above_the_next_cheaper_point_of_the_lattice() {
        assert!((9.501..9.51).contains(&goal(10.0, Some(0.5))));
        assert!((9.999_999..10.0).contains(&goal(10.0, None)));
    }

    #[test]
    fn a_bound_is_raised_to_the_cost_but_never_lowered_to_it() {
        assert_eq!(round_up(9.4, 9.5, 10.0), 9.4);
        assert_eq!(round_up(9.6, 9.5, 10.0), 10.0);
        assert_eq!(round_up(11.0, 9.5, 10.0), 11.0);
    }
}
