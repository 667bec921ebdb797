//! These algorithms take a graph's weights and a cost, and give the best tree if any hierarchy is allowed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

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
/// No weight at all, or the signature DP would pass [`MAX_SIGNATURES`].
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
            widest => (Method::Signature, signature_tree(&weights, cost, widest)?),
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
        for &parent in self.categories.iter().flatten().chain(&self.leaves) {
            degrees[parent] += 1;
        }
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

/// The most signatures that the dynamic program may reach.
pub const MAX_SIGNATURES: usize = 1_000_000;

/// A cost with no granule is rounded to this share of its highest toll.
const FINEST_TICK: f64 = 1e-12;

/// Depth in whole ticks, so that equal depths compare equal.
type Ticks = u64;

/// The open slots at one depth.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Level {
    depth: Ticks,
    slots: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature {
    placed: usize,
    /// Open slots by depth below the shallowest, in ascending order.
    open: Vec<Level>,
}

/// A signature, with the last step of the path that reached it.
struct Reached {
    signature: Signature,
    spent: f64,
    previous: usize,
    /// The degree that the slot was given; 0 for a leaf.
    degree: usize,
}

/// A reached signature in the queue. The least estimate goes first, and on a tie the newest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// Floats have no total order, but those that are not negative sort as their bits do.
    estimate_bits: Reverse<u64>,
    visit: usize,
}

impl Queued {
    fn new(estimate: f64, visit: usize) -> Queued {
        Queued {
            estimate_bits: Reverse(estimate.to_bits()),
            visit,
        }
    }
}

/// Sums over the leaves that are still to be placed.
#[derive(Clone, Copy, Default)]
struct Rest {
    weight: f64,
    /// The sum of w·log₂ w over their weights w.
    entropy_terms: f64,
}

/// An open place in the tree that is being built. The shallowest sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenSlot {
    depth: Ticks,
    parent: Option<usize>,
}

struct SignatureSearch {
    tick: f64,
    tolls: Vec<Ticks>,
    per_bit: f64,
    /// The sums over the leaves that are left, by the number of leaves placed.
    rest: Vec<Rest>,
}

/// Theorem 3: a dynamic program over signatures.
///
/// Grow the tree from the top, always at the shallowest open slot, which becomes the next heaviest
/// leaf or a category. What is left to pay depends only on the signature: how many leaves are
/// placed, and how many slots are open at each depth below. The best tree is a shortest path
/// through signatures, and an entropy estimate (A*) leaves most of them unvisited.
///
/// `weights` are in descending order, and no degree above `widest` is needed.
fn signature_tree(weights: &[f64], cost: &Cost, widest: usize) -> Result<Shape, Error> {
    let program = SignatureSearch::new(weights, cost, widest);
    let start = Signature {
        placed: 0,
        open: vec![Level { depth: 0, slots: 1 }],
    };
    let mut visits = vec![Reached {
        signature: start,
        spent: 0.0,
        previous: 0,
        degree: 0,
    }];
    let mut cheapest: FxHashMap<Signature, f64> = FxHashMap::default();
    let mut queue = BinaryHeap::from([Queued::new(0.0, 0)]);
    while let Some(Queued { visit: index, .. }) = queue.pop() {
        let signature = visits[index].signature.clone();
        let spent = visits[index].spent;
        if signature.placed == weights.len() {
            return Ok(program.replay(&visits, index));
        }
        if cheapest.get(&signature).is_some_and(|&least| least < spent) {
            continue;
        }
        let slots: usize = signature.open.iter().map(|level| level.slots).sum();
        let spare = weights.len() - signature.placed - slots;
        let as_leaf = (slots > 1 || spare == 0).then_some(0);
        for degree in as_leaf.into_iter().chain(2..=widest.min(spare + 1)) {
            let (next, paid) = program.fill_slot(&signature, degree);
            let spent = spent + paid;
            if cheapest.get(&next).is_none_or(|&least| spent < least) {
                queue.push(Queued::new(spent + program.estimate(&next), visits.len()));
                cheapest.insert(next.clone(), spent);
                visits.push(Reached {
                    signature: next,
                    spent,
                    previous: index,
                    degree,
                });
            }
        }
        if visits.len() > MAX_SIGNATURES {
            break;
        }
    }
    Err(Error::TooManyStates(weights.len()))
}

impl SignatureSearch {
    fn new(weights: &[f64], cost: &Cost, widest: usize) -> SignatureSearch {
        let finest = cost.of(widest).max(f64::MIN_POSITIVE) * FINEST_TICK;
        let tick = cost
            .granule()
            .filter(|&unit| unit > finest)
            .unwrap_or(finest);
        let mut rest = vec![Rest::default(); weights.len() + 1];
        for (index, &weight) in weights.iter().enumerate().rev() {
            let term = if weight > 0.0 {
                weight * libm::log2(weight)
            } else {
                0.0
            };
            let after = rest[index + 1];
            rest[index] = Rest {
                weight: after.weight + weight,
                entropy_terms: after.entropy_terms + term,
            };
        }
        let tolls = (0..=widest)
            .map(|degree| (cost.of(degree) / tick).round() as Ticks)
            .collect();
        SignatureSearch {
            tick,
            tolls,
            per_bit: cost.per_bit(widest),
            rest,
        }
    }

    /// The signature after the shallowest slot gets `degree` children, and what the leaves that
    /// are still to be placed pay to reach the next slot.
    fn fill_slot(&self, from: &Signature, degree: usize) -> (Signature, f64) {
        let mut open = from.open.clone();
        open[0].slots -= 1;
        let depth = self.tolls[degree];
        match open.binary_search_by_key(&depth, |level| level.depth) {
            Ok(level) => open[level].slots += degree,
            Err(level) => open.insert(
                level,
                Level {
                    depth,
                    slots: degree,
                },
            ),
        }
        open.retain(|level| level.slots > 0);
        let descent = open.first().map_or(0, |level| level.depth);
        for level in &mut open {
            level.depth -= descent;
        }
        let placed = from.placed + usize::from(degree == 0);
        (
            Signature { placed, open },
            self.rest[placed].weight * descent as f64 * self.tick,
        )
    }

    /// The entropy bound on what is left to pay, given the room in the open slots.
    fn estimate(&self, signature: &Signature) -> f64 {
        let Rest {
            weight,
            entropy_terms,
        } = self.rest[signature.placed];
        if weight == 0.0 || self.per_bit == 0.0 {
            return 0.0;
        }
        let mut room = 0.0;
        for &Level { depth, slots } in &signature.open {
            room += slots as f64 * libm::exp2(-(depth as f64) * self.tick / self.per_bit);
        }
        (self.per_bit * (weight * libm::log2(weight / room) - entropy_terms)).max(0.0)
    }

    fn replay(&self, visits: &[Reached], last: usize) -> Shape {
        let path = std::iter::successors(Some(last), |&index| Some(visits[index].previous))
            .take_while(|&index| index > 0);
        let degrees: Vec<usize> = path.map(|index| visits[index].degree).collect();
        let mut shape = Shape::default();
        let mut open = BinaryHeap::from([Reverse(OpenSlot {
            depth: 0,
            parent: None,
        })]);
        for &degree in degrees.iter().rev() {
            let Some(Reverse(OpenSlot { depth, parent })) = open.pop() else {
                break;
            };
            if degree == 0 {
                shape.leaves.extend(parent);
            } else {
                let slot = Reverse(OpenSlot {
                    depth: depth + self.tolls[degree],
                    parent: Some(shape.categories.len()),
                });
                shape.categories.push(parent);
                open.extend(std::iter::repeat_n(slot, degree));
            }
        }
        shape
    }
}
