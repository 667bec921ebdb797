//! Raising the bound by subgradient steps on the prices.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_E;

use super::grid::Grid;
use super::relaxation::{Degrees, Relaxation};
use crate::solver::node::PerNode;
use crate::solver::{Problem, Tree};

/// The first prices lie between the tree's marginal costs and those behind the entropy bound: this
/// far towards the latter if that bound is tight. They give a fair bound from the first round.
const ENTROPY_BLEND: f64 = 0.7;

/// What the best known tree says about prices and their sizes.
pub(super) struct Guide<'p> {
    pub problem: &'p Problem<'p>,
    /// Where the climb starts.
    prices: PerNode<f64>,
    /// How far each price may be expected to move.
    scales: PerNode<f64>,
    dearest_path: f64,
}

/// The trees whose degrees lie in given ranges, and the best bound on them so far.
#[derive(Clone)]
pub(super) struct Branch {
    pub degrees: Vec<Degrees>,
    prices: PerNode<f64>,
    pub bound: f64,
    /// How often the late relaxed trees gave a category (by position) each degree.
    pub tally: BTreeMap<(usize, usize), f64>,
}

/// How hard, and how finely, one climb works.
#[derive(Clone, Copy)]
pub(super) struct Climb {
    pub steps: u64,
    pub max_rounds: u32,
    pub grid_ratio: f64,
    pub first_stride: f64,
    pub last_stride: f64,
    pub keeps_tally: bool,
}

/// Fading means of how far a node has been from being used once.
#[derive(Clone, Copy, Default)]
struct Shortfall {
    recent: f64,
    lasting: f64,
}

impl Shortfall {
    /// Takes in one round, and returns the step for the node's price.
    fn step(&mut self, uses: f64, progress: f64) -> f64 {
        const STEEPEST: f64 = -1.5;
        let now = 1.0 - uses;
        self.recent += 0.4 * (now - self.recent);
        self.lasting += 0.05 * (now - self.lasting);
        // A price that keeps erring the same way has far to go, so it moves faster early on.
        let haste = 1.0 + 7.0 * self.lasting.abs().min(1.0) * (1.0 - progress);
        haste * (self.recent.max(STEEPEST) + 0.5 * now.max(STEEPEST))
    }
}

impl<'p> Guide<'p> {
    pub fn new(problem: &'p Problem<'p>, tree: &Tree, cost: f64) -> Guide<'p> {
        let (degrees, below) = (tree.degrees(), problem.weight_below(tree));
        let zeros = PerNode::filled(problem.graph.len(), 0.0);
        // A category's rent is what one more link on it costs those who pass through.
        let (mut path, mut rent) = (zeros.clone(), zeros.clone());
        let smooth = problem.tolls.smoothed();
        for &node in problem.categories.iter().filter(|&&node| degrees[node] > 0) {
            path[node] = tree.parent(node).map_or(0.0, |parent| path[parent]) + problem.tolls.at(node, degrees[node]);
            let (tolls, degree) = (smooth.as_ref().unwrap_or(&problem.tolls), degrees[node].max(2));
            rent[node] = below[node] * (tolls.at(node, degree) - tolls.at(node, degree - 1));
        }
        let (mut prices, mut scales) = (zeros.clone(), zeros);
        let least_scale = 0.1 * cost / problem.graph.len() as f64;
        for node in problem.graph.nodes().skip(1) {
            let Some(parent) = tree.parent(node) else {
                let rents = problem.hosts[node].iter().map(|&host| rent[host]).filter(|&rent| rent > 0.0);
                scales[node] = least_scale + rents.reduce(f64::min).unwrap_or(0.0);
                continue;
            };
            let (travel, income) = (problem.shares[node] * path[parent], rent[node] * degrees[node] as f64);
            let price = travel + rent[parent] - income;
            prices[node] = if problem.required[node] { price } else { price.min(0.0) };
            scales[node] = least_scale + rent[parent] + 0.3 * (travel + income);
        }
        let blend = ENTROPY_BLEND * super::entropy(problem) / cost;
        let per_bit = problem.cost.per_bit(problem.graph.len().min(1000));
        for node in problem.graph.nodes().skip(1) {
            let share = problem.shares[node];
            let free = if share > 0.0 { share * per_bit * (LOG2_E - libm::log2(share)) } else { 0.0 };
            let free = if problem.graph.is_leaf(node) || share == 0.0 { free } else { free.min(prices[node]) };
            prices[node] += blend * (free - prices[node]);
        }
        let dearest_path = path.values().iter().copied().fold(0.0, f64::max);
        Guide { problem, prices, scales, dearest_path }
    }

    /// The branch that holds every tree.
    pub fn trunk(&self) -> Branch {
        let problem = self.problem;
        let least = super::least_degrees(problem);
        let degrees = problem.categories.iter().map(|&node| Degrees {
            // An optional category with one child can be spliced out at no loss.
            least: if problem.required[node] { least[node] } else { 2 },
            most: problem.guests[node].len().min(problem.tolls.max_children(node)),
            is_used: problem.required[node],
        });
        Branch { degrees: degrees.collect(), prices: self.prices.clone(), bound: 0.0, tally: BTreeMap::new() }
    }

    /// Improves the branch's prices and bound, and stops early once the bound reaches `goal`.
    /// Returns the steps taken.
    pub fn climb(&self, branch: &mut Branch, climb: Climb, goal: f64) -> u64 {
        let Branch { degrees, prices: best_prices, bound, tally } = branch;
        let problem = self.problem;
        let grid = Grid::new(problem, degrees[0], self.dearest_path, climb.grid_ratio);
        let mut relaxation = Relaxation::new(problem, grid, degrees);
        let mut is_used = problem.required.clone();
        problem.categories.iter().zip(&*degrees).for_each(|(&node, degrees)| is_used[node] = degrees.is_used);
        let mut prices = best_prices.clone();
        let mut uses = PerNode::filled(prices.len(), 0.0);
        let mut shortfalls = PerNode::filled(prices.len(), Shortfall::default());
        let mut highest = f64::NEG_INFINITY;
        // From first guesses, a full stride can throw away more than a few rounds win back.
        let mut boldness: f64 = if *bound > 0.0 { 1.0 } else { 0.2 };
        tally.clear();
        for round in 1..=climb.max_rounds {
            let value = relaxation.evaluate(&prices);
            if value > highest {
                highest = value;
                best_prices.clone_from(&prices);
            }
            let spent = relaxation.steps as f64 / climb.steps as f64;
            let progress = spent.max(f64::from(round) / f64::from(climb.max_rounds));
            if highest >= goal || progress >= 1.0 {
                break;
            }
            relaxation.trace(&prices, &mut uses, |position, degree, visits| {
                if climb.keeps_tally && progress > 0.5 {
                    *tally.entry((position, degree)).or_default() += visits;
                }
            });
            boldness = (boldness * 1.2).min(1.0);
            let stride = boldness * climb.first_stride * libm::pow(climb.last_stride / climb.first_stride, progress);
            for node in prices.ids().skip(1) {
                let price = prices[node] + stride * self.scales[node] * shortfalls[node].step(uses[node], progress);
                // A category that may go unused must not be paid for in advance.
                prices[node] = if is_used[node] { price } else { price.min(0.0) };
            }
        }
        *bound = bound.max(highest);
        relaxation.steps
    }
}
