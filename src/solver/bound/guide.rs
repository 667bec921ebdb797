//! First guesses at the prices, from the best known tree.

use std::f64::consts::LOG2_E;

use super::simple::leaf_entropy_bound;
use crate::solver::node::{NodeId, PerNode};
use crate::solver::{Problem, Tree};

/// The first prices lie between the tree's marginal costs and those behind the entropy bound: this
/// far towards the latter if that bound is tight. They give a fair bound from the first round.
const ENTROPY_BLEND: f64 = 0.7;

/// The cost of a bit is sought up to this degree. It is for a guess only, and each degree takes a logarithm.
const WIDEST_GUESSED: usize = 1000;

/// Every scale has this share of the mean cost per node in it, so that no price is stuck at its guess.
const LEAST_SCALE: f64 = 0.1;

/// A scale also has this share of the node's travel and income in it. Tuned: with more, the price of
/// a heavy node gets there sooner, and swings more widely once it has.
const SCALE_OF_TRAFFIC: f64 = 0.3;

/// What the best known tree says about prices and their sizes.
pub(super) struct Guide<'p> {
    pub problem: &'p Problem<'p>,
    /// None is above 0 for a node that a tree may leave out.
    pub first_prices: PerNode<f64>,
    /// How far each price may be expected to move.
    pub scales: PerNode<f64>,
    /// The most that a visit pays in the tree.
    pub dearest_path: f64,
}

impl<'p> Guide<'p> {
    /// `cost` is that of `tree`, and is above 0.
    pub fn new(problem: &'p Problem<'p>, tree: &Tree, cost: f64) -> Guide<'p> {
        let nodes = problem.graph.len();
        let margins = margins(problem, tree);
        let least_scale = LEAST_SCALE * cost / nodes as f64;
        let mut first_prices = PerNode::filled(nodes, 0.0);
        let mut scales = PerNode::filled(nodes, 0.0);
        for node in problem.graph.nodes().skip(1) {
            let Some(parent) = tree.parent(node) else {
                scales[node] = least_scale + least_rent(&problem.holders[node], &margins);
                continue;
            };
            // A node's marginal cost: what its own visitors pay, plus its rent, less its children's rent.
            let travel = problem.shares[node] * margins[parent].path_cost;
            let rent = margins[parent].rent;
            let income = margins[node].income;
            let price = travel + rent - income;
            first_prices[node] = if problem.required[node] {
                price
            } else {
                price.min(0.0)
            };
            scales[node] = least_scale + rent + SCALE_OF_TRAFFIC * (travel + income);
        }
        blend_with_entropy_prices(problem, &mut first_prices, cost);
        let dearest_path = margins
            .values()
            .iter()
            .map(|margin| margin.path_cost)
            .fold(0.0, f64::max);
        Guide {
            problem,
            first_prices,
            scales,
            dearest_path,
        }
    }
}

/// What a place under a category costs in the tree. All is 0 for a node without children.
#[derive(Clone, Copy, Default)]
struct Margin {
    /// What a visit pays down to and including the category.
    path_cost: f64,
    /// What one more link on it costs those who pass through.
    rent: f64,
    /// The rent of all its children.
    income: f64,
}

fn margins(problem: &Problem<'_>, tree: &Tree) -> PerNode<Margin> {
    let degrees = tree.degrees();
    let weight_below = problem.weight_below(tree);
    // On a plateau of γ, a link would seem to be free.
    let smoothed = problem.tolls.smoothed();
    let ramp = smoothed.as_ref().unwrap_or(&problem.tolls);
    let mut margins = PerNode::filled(problem.graph.len(), Margin::default());
    for &category in &problem.categories {
        let degree = degrees[category];
        if degree == 0 {
            continue;
        }
        let cost_before = tree
            .parent(category)
            .map_or(0.0, |parent| margins[parent].path_cost);
        let path_cost = cost_before + problem.tolls.at(category, degree);
        // The step up to the first link holds the click too, which is no rent.
        let last_link = degree.max(2);
        let toll_of_link = ramp.at(category, last_link) - ramp.at(category, last_link - 1);
        let rent = weight_below[category] * toll_of_link;
        margins[category] = Margin {
            path_cost,
            rent,
            income: rent * degree as f64,
        };
    }
    margins
}

/// The least rent among the `holders` that charge any, or 0.
fn least_rent(holders: &[NodeId], margins: &PerNode<Margin>) -> f64 {
    let rents = holders.iter().map(|&holder| margins[holder].rent);
    rents
        .filter(|&rent| rent > 0.0)
        .reduce(f64::min)
        .unwrap_or(0.0)
}

/// Moves each price towards what it would be with no graph. A node without weight goes towards 0,
/// so its price keeps its sign.
fn blend_with_entropy_prices(problem: &Problem<'_>, prices: &mut PerNode<f64>, cost: f64) {
    let blend = ENTROPY_BLEND * leaf_entropy_bound(problem) / cost;
    let per_bit = problem
        .cost
        .per_bit(problem.graph.len().min(WIDEST_GUESSED));
    for node in problem.graph.nodes().skip(1) {
        let share = problem.shares[node];
        let target = if share == 0.0 {
            0.0
        } else if problem.graph.is_leaf(node) {
            entropy_price(share, per_bit)
        } else {
            // The entropy bound counts no bits for a category, so it is no reason to raise its price.
            entropy_price(share, per_bit).min(prices[node])
        };
        prices[node] += blend * (target - prices[node]);
    }
}

/// A leaf's marginal cost in an ideal code: −log₂ `share` bits of travel, and log₂ e bits of rent.
fn entropy_price(share: f64, per_bit: f64) -> f64 {
    share * per_bit * (LOG2_E - libm::log2(share))
}
