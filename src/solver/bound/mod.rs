//! Lower bounds on the cost of every allowed tree. `docs/solver.md` says why they hold.
//!
//! This file has the two that need no tree, entropy and forced links. The third is a Lagrangian bound: `relaxation` works it
//! out for given prices, `ascent` guesses the first prices and improves them, `branching`
//! splits the trees into sets that are bounded apart, and `prove` runs it all.
//!
//! The tuned constants bear only on how high a bound gets in a given time. It holds whatever they are.

mod ascent;
mod branching;
mod grid;
mod relaxation;
#[cfg(test)]
mod tests;

use super::{Cost, Effort, PerNode, Problem, Solution, Tree};
use ascent::{Climb, Guide, climb};
use branching::{Branch, weakest_bound};

/// How far below a point of the lattice a bound may be and still prove it, in spacings. What is
/// short of a whole spacing is room for rounding.
const LATTICE_REACH: f64 = 0.99;

/// A bound from the simple ones and from prices, in about `steps`. `tree` is allowed, and costs `cost`.
/// A thorough bound climbs over many branches, and any other makes one short climb.
pub(super) fn prove(
    problem: &Problem<'_>,
    tree: &Tree,
    cost: f64,
    effort: Effort,
    steps: u64,
) -> f64 {
    let goal = goal(cost, lattice_spacing(problem));
    let mut bound = simple(problem);
    if bound < goal {
        let guide = Guide::new(problem, tree, cost);
        bound = bound.max(if effort == Effort::Thorough {
            weakest_bound(&guide, steps, goal)
        } else {
            let mut trunk = Branch::trunk(&guide);
            climb(&guide, &mut trunk, Climb::QUICK, steps, goal);
            trunk.bound
        });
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
    let weights = problem.graph.weights.values();
    if weights.iter().any(|weight| weight.fract() != 0.0) {
        return None;
    }
    let total_weight: f64 = weights.iter().sum();
    Some(problem.cost.granule()? / total_weight)
}

/// The better of the entropy bound and the bound of forced links.
pub(super) fn simple(problem: &Problem<'_>) -> f64 {
    leaf_entropy_bound(problem).max(forced_links_bound(problem))
}

/// The entropy bound: telling the `weights` apart takes their entropy in bits, and no page gives a
/// bit for less than the least γ(d) / log₂ d. It ignores the graph, and scales with the weights.
pub fn entropy_bound(weights: &[f64], cost: &Cost) -> f64 {
    bits(weights) * cost.per_bit(weights.len())
}

/// The entropy of the weights, times their sum.
fn bits(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    let positive = weights.iter().filter(|&&weight| weight > 0.0);
    positive
        .map(|weight| weight * (libm::log2(total) - libm::log2(*weight)))
        .sum()
}

/// The entropy bound on the leaves. A weighted category is reached on the way to others, so its
/// weight needs no bits of its own.
fn leaf_entropy_bound(problem: &Problem<'_>) -> f64 {
    let leaves = problem
        .graph
        .nodes()
        .filter(|&node| problem.graph.is_leaf(node));
    let weights: Vec<f64> = leaves.map(|node| problem.shares[node]).collect();
    entropy_bound(&weights, &problem.cost)
}

/// What visits would pay if each took its best path, through pages with only the links that they must have.
fn forced_links_bound(problem: &Problem<'_>) -> f64 {
    let degrees = least_degrees(problem);
    // In no tree does a visit get past a node for less than this.
    let mut cost_through = PerNode::filled(problem.graph.len(), 0.0);
    let mut bound = 0.0;
    for &node in &problem.graph.top_down {
        let costs_by_holder = problem.holders[node]
            .iter()
            .map(|&holder| cost_through[holder]);
        let cost_before = costs_by_holder.reduce(f64::min).unwrap_or(0.0);
        cost_through[node] = cost_before + problem.tolls.at(node, degrees[node]);
        bound += problem.shares[node] * cost_before;
    }
    bound
}

/// The fewest children that each category can have, if it has any: some have nowhere else to go.
fn least_degrees(problem: &Problem<'_>) -> PerNode<usize> {
    let mut forced = PerNode::filled(problem.graph.len(), 0);
    for node in problem.graph.nodes() {
        if let [only] = problem.holders[node] {
            forced[only] += usize::from(problem.required[node]);
        }
    }
    forced.values().iter().map(|&links| links.max(1)).collect()
}
