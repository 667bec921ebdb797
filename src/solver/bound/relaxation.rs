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

use super::grid::Grid;
use crate::solver::Problem;
use crate::solver::node::{NodeId, PerNode};

/// The degrees that a branch allows a category, if it is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Degrees {
    pub least: usize,
    pub most: usize,
    /// Whether every tree of the branch uses the category.
    pub is_used: bool,
}

/// A node that could hang under the category at hand.
#[derive(Clone, Copy)]
struct Offer {
    weight: f64,
    price: f64,
    /// Where its values of F start in the table; leaves share a row of zeros.
    row: u32,
}

pub(super) struct Relaxation<'p> {
    problem: &'p Problem<'p>,
    grid: Grid,
    /// One for each of the problem's categories, like the rows of the tables below.
    degrees: &'p [Degrees],
    row_of: PerNode<u32>,
    best_value: Vec<f64>,
    best_degree: Vec<u32>,
    /// How often the relaxed tree reaches each category at each grid point.
    visits: Vec<f64>,
    offers: Vec<Offer>,
    keys: Vec<u64>,
    /// For each grid point, the running sums of its best offers, and where they start.
    sums: Vec<f64>,
    starts: Vec<usize>,
    pub steps: u64,
}

impl<'p> Relaxation<'p> {
    pub fn new(problem: &'p Problem<'p>, grid: Grid, degrees: &'p [Degrees]) -> Relaxation<'p> {
        let (rows, width) = (problem.categories.len(), grid.len());
        let mut row_of = PerNode::filled(problem.graph.len(), (rows * width) as u32);
        for (row, &category) in problem.categories.iter().enumerate() {
            row_of[category] = (row * width) as u32;
        }
        Relaxation {
            problem,
            grid,
            degrees,
            row_of,
            best_value: vec![0.0; (rows + 1) * width],
            best_degree: vec![0; rows * width],
            visits: vec![0.0; (rows + 1) * width],
            offers: Vec::new(),
            keys: Vec::new(),
            sums: Vec::new(),
            starts: Vec::new(),
            steps: 0,
        }
    }

    /// The lower bound that `prices` give.
    pub fn evaluate(&mut self, prices: &PerNode<f64>) -> f64 {
        for (&category, &degrees) in self.problem.categories.iter().zip(self.degrees).rev() {
            self.sum_best_offers(category, degrees, prices);
            self.choose_degrees(category, degrees);
        }
        // Prices cancel against F, so allow for rounding in proportion to their size.
        let size: f64 = prices.values().iter().map(|price| price.abs()).sum();
        prices.values().iter().sum::<f64>() + self.best_value[0] - size * 1e-12
    }

    fn sum_best_offers(&mut self, category: NodeId, degrees: Degrees, prices: &PerNode<f64>) {
        self.offers.clear();
        self.offers.extend(self.problem.guests[category].iter().map(|&guest| Offer {
            weight: self.problem.shares[guest],
            price: prices[guest],
            row: self.row_of[guest],
        }));
        self.sums.clear();
        self.starts.clear();
        for point in 0..self.grid.len() {
            self.starts.push(self.sums.len());
            self.sums.push(0.0);
            if self.offers.is_empty() || !self.grid.is_needed(category, point, degrees) {
                continue;
            }
            // Values rise with y, so an offer that has stopped paying is dropped for good.
            let (y, table) = (self.grid.at(point), &self.best_value[point..]);
            self.steps += 4 + self.offers.len() as u64;
            self.keys.resize(self.offers.len(), 0);
            let mut paying = 0;
            for index in 0..self.offers.len() {
                let offer = self.offers[index];
                let value = offer.weight * y - offer.price + table[offer.row as usize];
                self.offers[paying] = offer;
                self.keys[paying] = key(value);
                paying += usize::from(value < 0.0);
            }
            self.offers.truncate(paying);
            let wanted = self.grid.reach(category, point).min(degrees.most);
            let mut sum = 0.0;
            self.sums.extend(smallest(&mut self.keys[..paying], wanted).iter().map(|&key| {
                sum += value(key);
                sum
            }));
        }
        self.starts.push(self.sums.len());
    }

    fn choose_degrees(&mut self, category: NodeId, degrees: Degrees) {
        let (row, tolls) = (self.row_of[category] as usize, self.problem.tolls.row(category));
        let sums_at = |point: usize| &self.sums[self.starts[point]..self.starts[point + 1]];
        let last = self.grid.len() - 1;
        for start in 0..self.grid.starts(category) {
            let x = self.grid.spent_before(category, start);
            let (mut least, mut chosen, mut point) = (0.0, 0, start);
            for degree in degrees.least..=degrees.most {
                let share;
                (point, share) = self.grid.locate(x + tolls[degree], point);
                let (low, high) = (sums_at(point), sums_at(last.min(point + 1)));
                let (low_sum, high_sum) = (low[degree.min(low.len() - 1)], high[degree.min(high.len() - 1)]);
                let value = low_sum + (high_sum - low_sum) * share;
                if value < least {
                    (least, chosen) = (value, degree);
                }
                self.steps += 1;
                // No offer is left that pays, so more links could only cost.
                if degree >= low.len() {
                    break;
                }
            }
            self.best_value[row + start] = least;
            self.best_degree[row + start] = chosen as u32;
        }
    }

    /// Walks the tree of the last evaluation. Counts each node's `uses`, and calls `on_degree`
    /// with a category's position, a degree it took, and how often.
    pub fn trace(
        &mut self,
        prices: &PerNode<f64>,
        uses: &mut PerNode<f64>,
        mut on_degree: impl FnMut(usize, usize, f64),
    ) {
        uses.values_mut().fill(0.0);
        self.visits.fill(0.0);
        self.visits[0] = 1.0;
        let mut demands: Vec<(usize, usize, f64)> = Vec::new();
        let mut ranked: Vec<(u64, NodeId)> = Vec::new();
        for (position, &category) in self.problem.categories.iter().enumerate() {
            let row = self.row_of[category] as usize;
            demands.clear();
            for start in 0..self.grid.starts(category) {
                let (visits, degree) = (self.visits[row + start], self.best_degree[row + start] as usize);
                if visits > 0.0 && degree > 0 {
                    on_degree(position, degree, visits);
                    let y = self.grid.spent_before(category, start) + self.problem.tolls.at(category, degree);
                    let (point, share) = self.grid.locate(y, start);
                    demands.extend([(point, degree, visits * (1.0 - share)), (point + 1, degree, visits * share)]);
                }
            }
            demands.retain(|demand| demand.2 > 0.0);
            demands.sort_by_key(|&(point, degree, _)| (point, degree));
            for same_point in demands.chunk_by(|a, b| a.0 == b.0) {
                let (point, wanted, _) = same_point[same_point.len() - 1];
                let y = self.grid.at(point);
                ranked.clear();
                ranked.extend(self.problem.guests[category].iter().filter_map(|&guest| {
                    let below = self.best_value[self.row_of[guest] as usize + point];
                    let value = self.problem.shares[guest] * y - prices[guest] + below;
                    (value < 0.0).then_some((key(value), guest))
                }));
                self.steps += 2 * self.problem.guests[category].len() as u64;
                let chosen = smallest(&mut ranked, wanted);
                for &(_, degree, visits) in same_point {
                    for &(_, guest) in chosen.iter().take(degree) {
                        uses[guest] += visits;
                        self.visits[self.row_of[guest] as usize + point] += visits;
                    }
                }
            }
        }
    }
}

/// An integer that sorts as the negative `value` does, and faster.
fn key(value: f64) -> u64 {
    !value.to_bits()
}

fn value(key: u64) -> f64 {
    f64::from_bits(!key)
}

/// The `count` smallest items, in order.
fn smallest<T: Ord>(items: &mut [T], count: usize) -> &[T] {
    let count = count.min(items.len());
    if items.len() > 20.max(count + count / 2) {
        items.select_nth_unstable(count);
        items[..count].sort_unstable();
    } else {
        items.sort_unstable();
    }
    &items[..count]
}
