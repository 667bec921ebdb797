//! The relaxed problem behind the certificate.
//!
//! Drop the rule that a node is used once, and pay the price λ(c) for each use instead. The best
//! subtree under a category then depends only on `x`, the cost spent before it:
//!
//! ```text
//! F(v, x) = min over d of the sum of the d smallest of weight(c)·y − λ(c) + F(c, y),  y = x + γ(d)
//! ```
//!
//! For any prices, Σλ + F(root, 0) is at most the optimum. The sum is concave and rising in `y`,
//! so it is computed on a grid: chords between grid points, and the last value beyond them, lie
//! below it.
//!
//! Each term of the sum is an *offer*, and it *pays* if it is negative. Only those are summed, which
//! can only lower F.

use std::cmp::Reverse;

use super::branching::{Degrees, Tally};
use super::grid::{Chord, Grid};
use crate::solver::{NodeId, PerNode, Problem};

/// Prices cancel against F, so the bound gives up this share of their size to rounding.
const ROUNDING: f64 = 1e-12;

/// Work in steps, where pricing one offer is a step: what a grid point takes beside its offers,
/// and what an offer takes in a trace. They are rough, and only set how many rounds a budget buys.
const STEPS_PER_POINT: u64 = 4;
const STEPS_PER_TRACED_OFFER: u64 = 2;

/// A node that could hang under the category at hand.
#[derive(Clone, Copy)]
struct Offer {
    weight: f64,
    price: f64,
    row: u32,
}

impl Offer {
    /// weight(c)·y − λ(c) + F(c, y), where `column` is the table of F from the grid point of `y` on.
    fn value(self, y: f64, column: &[f64]) -> f64 {
        self.weight * y - self.price + column[self.row as usize]
    }
}

/// An offer that pays. The best sorts first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PayingCandidate {
    value: Negative,
    candidate: NodeId,
}

/// The relaxed tree takes the `degree` best offers at a grid point, `visits` times.
#[derive(Clone, Copy)]
struct Demand {
    point: usize,
    degree: usize,
    visits: f64,
}

pub struct Relaxation<'p> {
    problem: &'p Problem<'p>,
    grid: Grid,
    /// The allowed degrees, by position among the problem's categories.
    degrees: &'p [Degrees],
    /// Where each node's row starts in the three tables below. A row has a cell for each grid point.
    /// The nodes without candidates share a last row, in which F is 0.
    row_of: PerNode<u32>,
    /// F, and the degree that gives it.
    best_value: Vec<f64>,
    best_degree: Vec<u32>,
    /// How often the relaxed tree reaches each category at each grid point.
    visits: Vec<f64>,
    /// For the category at hand: its offers that may still pay, and their values at one grid point.
    offers: Vec<Offer>,
    values: Vec<Negative>,
    /// For each grid point, the sums of its 0, 1, 2… best offers; and where each point's sums start.
    sums: Vec<f64>,
    sums_start: Vec<usize>,
    pub steps: u64,
}

impl<'p> Relaxation<'p> {
    pub fn new(problem: &'p Problem<'p>, grid: Grid, degrees: &'p [Degrees]) -> Relaxation<'p> {
        let width = grid.len();
        let shared_row = problem.categories.len() * width;
        let mut row_of = problem.graph.per_node(shared_row as u32);
        for (position, &category) in problem.categories.iter().enumerate() {
            row_of[category] = (position * width) as u32;
        }
        Relaxation {
            problem,
            grid,
            degrees,
            row_of,
            best_value: vec![0.0; shared_row + width],
            best_degree: vec![0; shared_row],
            visits: vec![0.0; shared_row + width],
            offers: Vec::new(),
            values: Vec::new(),
            sums: Vec::new(),
            sums_start: Vec::new(),
            steps: 0,
        }
    }

    /// The lower bound that `prices` give. None may be above 0 for a node that a tree can leave out.
    pub fn evaluate(&mut self, prices: &PerNode<f64>) -> f64 {
        // The walk goes from the bottom up, so that F is known for every candidate of the category at hand.
        for (&category, &degrees) in self.problem.categories.iter().zip(self.degrees).rev() {
            self.sum_best_offers(category, degrees, prices);
            self.choose_degrees(category, degrees);
        }
        let paid_in_advance: f64 = prices.values().iter().sum();
        let size_of_prices: f64 = prices.values().iter().map(|price| price.abs()).sum();
        paid_in_advance + self.best_value[self.row(NodeId::ROOT)] - size_of_prices * ROUNDING
    }

    fn offer(&self, candidate: NodeId, prices: &PerNode<f64>) -> Offer {
        Offer {
            weight: self.problem.shares[candidate],
            price: prices[candidate],
            row: self.row_of[candidate],
        }
    }

    fn row(&self, node: NodeId) -> usize {
        self.row_of[node] as usize
    }

    /// Fills `sums` for `category`. At each point that a chord may end at, they go on until no offer
    /// pays, or as far as any allowed degree needs.
    fn sum_best_offers(&mut self, category: NodeId, degrees: Degrees, prices: &PerNode<f64>) {
        self.offers.clear();
        for &candidate in &self.problem.candidates[category] {
            self.offers.push(self.offer(candidate, prices));
        }
        self.sums.clear();
        self.sums_start.clear();
        for point in 0..self.grid.len() {
            self.sums_start.push(self.sums.len());
            self.sums.push(0.0);
            if self.offers.is_empty() || !self.grid.is_needed(category, point, degrees) {
                continue;
            }
            self.keep_paying_offers(point);
            let wanted = self.grid.reach(category, point).min(degrees.most);
            let mut sum = 0.0;
            for value in smallest(&mut self.values, wanted) {
                sum += value.get();
                self.sums.push(sum);
            }
        }
        self.sums_start.push(self.sums.len());
    }

    /// Fills `values` with the offers that pay at `point`. Values rise with the path cost, so any
    /// other offer is dropped for good.
    fn keep_paying_offers(&mut self, point: usize) {
        self.steps += STEPS_PER_POINT + self.offers.len() as u64;
        let y = self.grid.at(point);
        let column = &self.best_value[point..];
        self.values.resize(self.offers.len(), Negative::default());
        let mut paying = 0;
        for index in 0..self.offers.len() {
            let offer = self.offers[index];
            let value = offer.value(y, column);
            // An offer that does not pay is written too, and then overwritten, since a branch here would be slow.
            self.offers[paying] = offer;
            self.values[paying] = Negative::new(value);
            if value < 0.0 {
                paying += 1;
            }
        }
        self.offers.truncate(paying);
        self.values.truncate(paying);
    }

    fn sums_at(&self, point: usize) -> &[f64] {
        &self.sums[self.sums_start[point]..self.sums_start[point + 1]]
    }

    /// Fills the row of `category` from `sums`. No cell is above the true F, or above 0, which having no children gives.
    fn choose_degrees(&mut self, category: NodeId, degrees: Degrees) {
        let row = self.row(category);
        let tolls = &self.problem.tolls;
        let last_point = self.grid.len() - 1;
        let mut degrees_tried = 0;
        for start in 0..self.grid.starts(category) {
            let x = self.grid.spent_before(category, start);
            let mut best_value = 0.0;
            let mut best_degree = 0;
            // Tolls never fall, so each degree's search for its point goes on from the last.
            let mut point = start;
            for degree in degrees.least..=degrees.most {
                let y = x + tolls.at(category, degree);
                let location = self.grid.locate(y, point);
                point = location.point;
                let low_sums = self.sums_at(point);
                let low = sum_of_best(low_sums, degree);
                let high = sum_of_best(self.sums_at(last_point.min(point + 1)), degree);
                let on_chord = low + (high - low) * location.fraction;
                if on_chord < best_value {
                    best_value = on_chord;
                    best_degree = degree;
                }
                degrees_tried += 1;
                // No offer is left that pays, so more links could only cost.
                if degree >= low_sums.len() {
                    break;
                }
            }
            self.best_value[row + start] = best_value;
            self.best_degree[row + start] = best_degree as u32;
        }
        self.steps += degrees_tried;
    }

    /// Walks the tree of the last evaluation, which had these `prices`. Counts each node's `uses`,
    /// and enters each degree that a category took in the `tally`.
    pub fn trace(
        &mut self,
        prices: &PerNode<f64>,
        uses: &mut PerNode<f64>,
        mut tally: Option<&mut Tally>,
    ) {
        uses.values_mut().fill(0.0);
        self.visits.fill(0.0);
        let root_row = self.row(NodeId::ROOT);
        self.visits[root_row] = 1.0;
        let mut demands = Vec::new();
        let mut paying = Vec::new();
        // The walk goes from the top down, so that all visits to the category at hand have been counted.
        for (position, &category) in self.problem.categories.iter().enumerate() {
            self.list_demands(position, &mut demands, tally.as_deref_mut());
            for same_point in demands.chunk_by(|a, b| a.point == b.point) {
                let widest = same_point[same_point.len() - 1];
                self.list_paying_candidates(category, widest.point, prices, &mut paying);
                let best = smallest(&mut paying, widest.degree);
                for demand in same_point {
                    for &PayingCandidate { candidate, .. } in best.iter().take(demand.degree) {
                        let cell = self.row(candidate) + demand.point;
                        self.visits[cell] += demand.visits;
                        uses[candidate] += demand.visits;
                    }
                }
            }
        }
    }

    /// What the visits to one category demand, in order of point and then of degree. A visit is shared
    /// between the ends of its chord, just as its value was.
    fn list_demands(
        &self,
        position: usize,
        demands: &mut Vec<Demand>,
        mut tally: Option<&mut Tally>,
    ) {
        let category = self.problem.categories[position];
        let row = self.row(category);
        demands.clear();
        for start in 0..self.grid.starts(category) {
            let visits = self.visits[row + start];
            let degree = self.best_degree[row + start] as usize;
            if visits > 0.0 && degree > 0 {
                if let Some(tally) = &mut tally {
                    *tally
                        .entry(position)
                        .or_default()
                        .entry(degree)
                        .or_default() += visits;
                }
                let y = self.grid.spent_before(category, start)
                    + self.problem.tolls.at(category, degree);
                let Chord { point, fraction } = self.grid.locate(y, start);
                demands.push(Demand {
                    point,
                    degree,
                    visits: visits * (1.0 - fraction),
                });
                demands.push(Demand {
                    point: point + 1,
                    degree,
                    visits: visits * fraction,
                });
            }
        }
        // This also drops any demand past the last point, where the fraction is 0.
        demands.retain(|demand| demand.visits > 0.0);
        demands.sort_by(|a, b| a.point.cmp(&b.point).then(a.degree.cmp(&b.degree)));
    }

    fn list_paying_candidates(
        &mut self,
        category: NodeId,
        point: usize,
        prices: &PerNode<f64>,
        paying: &mut Vec<PayingCandidate>,
    ) {
        let candidates = &self.problem.candidates[category];
        self.steps += STEPS_PER_TRACED_OFFER * candidates.len() as u64;
        let y = self.grid.at(point);
        let column = &self.best_value[point..];
        paying.clear();
        for &candidate in candidates {
            let value = self.offer(candidate, prices).value(y, column);
            if value < 0.0 {
                paying.push(PayingCandidate {
                    value: Negative::new(value),
                    candidate,
                });
            }
        }
    }
}

/// The sum of the `count` best offers, or of all that pay if those are fewer.
fn sum_of_best(sums: &[f64], count: usize) -> f64 {
    sums[count.min(sums.len() - 1)]
}

/// Up to this many items, sorting them all is as fast as selecting some first.
const SHORT_LIST: usize = 20;

/// A negative number, held as an integer because those sort faster. The further such a number is
/// below 0, the higher its bits are, so they are compared in reverse.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Negative(Reverse<u64>);

impl Negative {
    /// A `value` that is not negative comes back whole, but sorts wrongly.
    fn new(value: f64) -> Negative {
        Negative(Reverse(value.to_bits()))
    }

    fn get(self) -> f64 {
        let Negative(Reverse(bits)) = self;
        f64::from_bits(bits)
    }
}

/// The `count` smallest items, in order; or all of them, if there are fewer.
fn smallest<T: Ord>(items: &mut [T], count: usize) -> &[T] {
    let count = count.min(items.len());
    // Selecting takes a pass of its own, so it has to spare the sort a good part: a third.
    let is_worth_selecting = items.len() > SHORT_LIST && items.len() > count + count / 2;
    if is_worth_selecting {
        items.select_nth_unstable(count);
        items[..count].sort_unstable();
    } else {
        items.sort_unstable();
    }
    &items[..count]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negatives_sort_as_their_values_do() {
        let ascending = [f64::NEG_INFINITY, -1e200, -2.0, -1.5, -1e-320];
        let negatives = ascending.map(Negative::new);
        assert!(negatives.is_sorted_by(|a, b| a < b));
        assert_eq!(negatives.map(Negative::get), ascending);
    }

    #[test]
    fn the_smallest_come_in_order_from_lists_of_any_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in [0, 5, 21, 100] {
            for count in [0, 1, 15, 40, 100, usize::MAX] {
                let mut items: Vec<usize> = (0..length).collect();
                rng.shuffle(&mut items);
                let expected: Vec<usize> = (0..length.min(count)).collect();
                assert_eq!(smallest(&mut items, count), expected);
            }
        }
    }
}
