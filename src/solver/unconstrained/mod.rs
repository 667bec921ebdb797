//! Optimal trees when any hierarchy is allowed.

mod huffman;
mod shape;
mod signature;
mod ternary;

use shape::Shape;

use super::{Cost, Error, Graph, NodeId};

/// The algorithm that built a [`FreeTree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every leaf under the root: for `log` with equal weights (Theorem 7), or when no number of
    /// links costs more than two.
    Flat,
    /// The near-complete ternary tree, for `linear` with equal weights (Theorem 6).
    Ternary,
    /// Huffman's algorithm, for 2-favourable costs.
    Huffman,
    /// The dynamic program over signatures (Theorem 3), for every other cost.
    Signature,
}

/// An optimal tree over a graph's required nodes, with invented categories.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FreeTree {
    /// Each required node of the graph, with the category that holds it.
    pub leaves: Vec<(NodeId, usize)>,
    /// The parent of each category. Category 0 is the root, and each comes after its parent.
    pub categories: Vec<Option<usize>>,
    /// The weighted mean cost of reaching a leaf.
    pub cost: f64,
    /// The algorithm that was used.
    pub method: Method,
}

/// The cheapest tree over the graph's required nodes if its edges are ignored, by the fastest
/// [`Method`] that applies.
///
/// # Errors
/// No weight at all, or the signature DP would pass [`MAX_SIGNATURES`](super::MAX_SIGNATURES).
pub fn unconstrained(graph: &Graph, cost: &Cost) -> Result<FreeTree, Error> {
    let shares = graph.shares()?;
    let mut nodes: Vec<NodeId> = graph
        .nodes()
        .skip(1)
        .filter(|&node| graph.is_required(node))
        .collect();
    nodes.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let weights: Vec<f64> = nodes.iter().map(|&node| shares[node]).collect();
    let count = weights.len();
    let are_equal = weights.first() == weights.last();
    let (method, shape) = if cost.of(count) <= cost.of(2) || (are_equal && cost.is_logarithmic()) {
        (Method::Flat, Shape::flat(count))
    } else if are_equal && cost.is_linear() {
        (Method::Ternary, ternary::build(count))
    } else {
        match cost.favourability(count) {
            2 => (Method::Huffman, huffman::build(&weights)),
            widest => (Method::Signature, signature::build(&weights, cost, widest)?),
        }
    };
    Ok(FreeTree {
        cost: shape.cost(&weights, cost),
        leaves: nodes.into_iter().zip(shape.leaves).collect(),
        categories: shape.categories,
        method,
    })
}

impl FreeTree {
    /// The closed form of Theorem 6: under the `linear` cost, the least total cost of reaching
    /// each of `leaves` leaves once.
    pub fn linear_total(leaves: u32) -> u64 {
        ternary::total(leaves)
    }
}
