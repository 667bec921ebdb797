//! The two bounds that need no tree: entropy, and forced links.

use crate::solver::node::PerNode;
use crate::solver::{Cost, Problem};

/// The better of the two.
pub(in crate::solver) fn simple(problem: &Problem<'_>) -> f64 {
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
pub(super) fn leaf_entropy_bound(problem: &Problem<'_>) -> f64 {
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
    for &node in problem.graph.top_down() {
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
pub(super) fn least_degrees(problem: &Problem<'_>) -> PerNode<usize> {
    let least_degree = |category| {
        let candidates = problem.candidates[category].iter();
        let forced = candidates.filter(|&&candidate| {
            problem.required[candidate] && problem.holders[candidate].len() == 1
        });
        forced.count().max(1)
    };
    problem.graph.nodes().map(least_degree).collect()
}

#[cfg(test)]
mod tests {
    use super::{bits, forced_links_bound};
    use crate::solver::{GraphBuilder, Limits, NodeId, Problem};

    #[test]
    fn bits_scale_with_the_weights_and_skip_zeros() {
        assert_eq!(bits(&[0.5, 0.25, 0.25]), 1.5);
        assert_eq!(bits(&[4.0, 0.0, 2.0, 2.0]), 12.0);
        assert_eq!(bits(&[7.0]), 0.0);
    }

    #[test]
    fn only_links_with_nowhere_else_to_go_are_forced() {
        let mut builder = GraphBuilder::new("root");
        let folder = builder.add_node("folder", 0.0);
        builder.add_edge(NodeId::ROOT, folder);
        for parent in [NodeId::ROOT, NodeId::ROOT, folder, folder] {
            let leaf = builder.add_node("leaf", 1.0);
            builder.add_edge(parent, leaf);
        }
        let graph = builder.build().unwrap();
        let problem = Problem::new(&graph, &"linear".parse().unwrap(), &Limits::default()).unwrap();
        assert_eq!(forced_links_bound(&problem), 2.0);
    }
}
