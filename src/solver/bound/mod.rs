//! Lower bounds on the cost of every allowed tree.

mod ascent;
mod branch;
mod grid;
mod relaxation;

use ascent::{Climb, Guide};

use super::node::{NodeId, PerNode};
use super::{Cost, Problem, Solution, Tree};

/// The entropy bound: telling the `weights` apart takes their entropy in bits, and no page gives a
/// bit for less than the least γ(d) / log₂ d. It ignores the graph, and scales with the weights.
pub fn entropy_bound(weights: &[f64], cost: &Cost) -> f64 {
    bits(weights) * cost.per_bit(weights.len())
}

fn bits(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    let positive = weights.iter().filter(|&&weight| weight > 0.0);
    positive.map(|weight| weight * (libm::log2(total) - libm::log2(*weight))).sum()
}

/// The entropy bound on the leaves. A weighted category is reached on the way to others, so its
/// weight needs no bits of its own.
fn entropy(problem: &Problem<'_>) -> f64 {
    let leaves = problem.graph.nodes().filter(|&node| problem.graph.is_leaf(node));
    let weights: Vec<f64> = leaves.map(|node| problem.shares[node]).collect();
    entropy_bound(&weights, &problem.cost)
}

/// The fewest children that each category can have, if it has any: some have nowhere else to go.
fn least_degrees(problem: &Problem<'_>) -> PerNode<usize> {
    let is_forced = |&&guest: &&NodeId| problem.required[guest] && problem.hosts[guest].len() == 1;
    problem.graph.nodes().map(|node| problem.guests[node].iter().filter(is_forced).count().max(1)).collect()
}

/// What visits would pay if each took its best path, through pages with only the links that they must have.
fn forced(problem: &Problem<'_>) -> f64 {
    let degrees = least_degrees(problem);
    let mut through = PerNode::filled(problem.graph.len(), 0.0);
    let mut bound = 0.0;
    for &node in problem.graph.top_down() {
        let before = problem.hosts[node].iter().map(|&host| through[host]).reduce(f64::min).unwrap_or(0.0);
        through[node] = before + problem.tolls.at(node, degrees[node]);
        bound += problem.shares[node] * before;
    }
    bound
}

/// The better of the two bounds that need no tree.
pub(super) fn simple(problem: &Problem<'_>) -> f64 {
    entropy(problem).max(forced(problem))
}

/// A bound from one short climb.
pub(super) fn quick(problem: &Problem<'_>, tree: &Tree, cost: f64, steps: u64) -> f64 {
    certify(problem, cost, |goal| {
        let guide = Guide::new(problem, tree, cost);
        let mut trunk = guide.trunk();
        let climb = Climb {
            steps,
            max_rounds: 300,
            grid_ratio: 1.15,
            first_stride: 0.25,
            last_stride: 0.02,
            keeps_tally: false,
        };
        guide.climb(&mut trunk, climb, goal);
        trunk.bound
    })
}

/// A bound from long climbs over branches.
pub(super) fn tight(problem: &Problem<'_>, tree: &Tree, cost: f64, steps: u64) -> f64 {
    certify(problem, cost, |goal| branch::bound(&Guide::new(problem, tree, cost), steps, goal))
}

/// The better of the simple bound and `relax`, which is told what bound would prove `cost` optimal.
fn certify(problem: &Problem<'_>, cost: f64, relax: impl FnOnce(f64) -> f64) -> f64 {
    let exact_goal = cost * (1.0 - Solution::TOLERANCE);
    let goal = cost_granule(problem).map_or(exact_goal, |granule| exact_goal.min(cost - 0.99 * granule));
    let floor = simple(problem);
    let bound = if floor >= goal { floor } else { relax(goal).max(floor) };
    // Only ever rounded up, so that a bound above the cost is seen for the fault that it is.
    if bound >= goal { bound.max(cost) } else { bound }
}

/// With whole weights, every tree's cost is a multiple of this.
fn cost_granule(problem: &Problem<'_>) -> Option<f64> {
    let weights = problem.graph.weights().values();
    let unit = problem.cost.granule().filter(|_| weights.iter().all(|weight| weight.fract() == 0.0))?;
    Some(unit / weights.iter().sum::<f64>())
}
