//! These algorithms take a graph's weights and a cost, and give the best tree if any hierarchy is allowed.

mod signature;

use super::{Cost, Error, Graph, NodeId};

pub use signature::MAX_SIGNATURES;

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
    let nodes = graph.destinations(&shares);
    let weights: Vec<f64> = nodes.iter().map(|&node| shares[node]).collect();
    let count = weights.len();
    let are_equal = weights.first() == weights.last();
    let (method, shape) = if cost.of(count) <= cost.of(2) || (are_equal && cost.is_logarithmic()) {
        (Method::Flat, Shape::flat(count))
    } else if are_equal && cost.is_linear() {
        (Method::Ternary, ternary_tree(count))
    } else {
        match cost.favourability(count) {
            2 => (Method::Huffman, huffman_tree(&weights)),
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
        let n = u64::from(leaves);
        if n < 2 {
            return n;
        }
        let k = u64::from(n.ilog(3));
        let complete = 3_u64.pow(n.ilog(3));
        if n <= 2 * complete {
            3 * n * k + 4 * (n - complete)
        } else {
            9 * (k + 1) * complete - (3 * complete - n) * (3 * (k + 1) + 2)
        }
    }
}

/// A tree over leaves that are numbered from the heaviest.
#[derive(Default)]
struct Shape {
    /// The category that holds each leaf.
    leaves: Vec<usize>,
    /// The parent of each category, which comes before it.
    categories: Vec<Option<usize>>,
}

impl Shape {
    fn flat(leaves: usize) -> Shape {
        Shape {
            leaves: vec![0; leaves],
            categories: vec![None],
        }
    }

    fn add_category(&mut self, parent: usize) -> usize {
        self.categories.push(Some(parent));
        self.categories.len() - 1
    }

    fn cost(&self, weights: &[f64], cost: &Cost) -> f64 {
        let mut degrees = vec![0; self.categories.len()];
        self.categories
            .iter()
            .flatten()
            .chain(&self.leaves)
            .for_each(|&parent| degrees[parent] += 1);
        let mut paths = Vec::with_capacity(degrees.len());
        for (parent, degree) in self.categories.iter().zip(degrees) {
            paths.push(parent.map_or(0.0, |parent| paths[parent]) + cost.of(degree));
        }
        self.leaves
            .iter()
            .zip(weights)
            .map(|(&parent, weight)| weight * paths[parent])
            .sum()
    }
}

/// Huffman's algorithm builds the best tree when no degree above two is needed.
/// The `weights` are in descending order, and there are at least two.
fn huffman_tree(weights: &[f64]) -> Shape {
    let merges = weights.len() - 1;
    let mut shape = Shape {
        leaves: vec![0; weights.len()],
        categories: vec![None; merges],
    };
    // Merged weights come out in ascending order, so two queues do the work of a heap.
    let mut merged: Vec<f64> = Vec::with_capacity(merges);
    let mut leaves_left = weights.len();
    let mut merges_used = 0;
    for category in (0..merges).rev() {
        let mut sum = 0.0;
        for _ in 0..2 {
            if leaves_left > 0
                && merged
                    .get(merges_used)
                    .is_none_or(|&next| weights[leaves_left - 1] <= next)
            {
                leaves_left -= 1;
                shape.leaves[leaves_left] = category;
                sum += weights[leaves_left];
            } else {
                shape.categories[merges - 1 - merges_used] = Some(category);
                sum += merged[merges_used];
                merges_used += 1;
            }
        }
        merged.push(sum);
    }
    shape
}

/// Theorem 6 gives the best tree for equal weights under the linear cost.
/// It takes the largest complete ternary tree that fits, turns its leaves into pairs, and then the
/// pairs into triples, until there are `leaves` of them. There are at least three.
fn ternary_tree(leaves: usize) -> Shape {
    let mut shape = Shape::flat(0);
    let mut slots = vec![0; 3];
    while slots.len() * 3 <= leaves {
        slots = slots
            .iter()
            .flat_map(|&parent| [shape.add_category(parent); 3])
            .collect();
    }
    let each = leaves / slots.len();
    let larger = leaves % slots.len();
    for (index, &parent) in slots.iter().enumerate() {
        let size = each + usize::from(index < larger);
        let holder = if size == 1 {
            parent
        } else {
            shape.add_category(parent)
        };
        shape.leaves.extend(std::iter::repeat_n(holder, size));
    }
    shape
}
