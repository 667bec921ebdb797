//! Guessing the prices from the best known tree, and raising the bound by subgradient steps on them.
//!
//! A node that the relaxed tree leaves out gets a higher price, and one that it uses twice a lower.
//! The constants of a climb are tuned. Each trades how fast the prices move against how well they settle.

use std::f64::consts::LOG2_E;

use super::branching::{Branch, ROOT_POSITION};
use super::grid::Grid;
use super::relaxation::Relaxation;
use crate::solver::{NodeId, PerNode, Problem, Tree};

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
pub struct Guide<'p> {
    pub problem: &'p Problem<'p>,
    /// No price is above 0 for a node that a tree may leave out.
    pub first_prices: PerNode<f64>,
    /// How far each price may be expected to move.
    scales: PerNode<f64>,
    /// The most that a visit pays in the tree.
    dearest_path: f64,
}

impl<'p> Guide<'p> {
    /// `cost` is that of `tree`, and is above 0.
    pub fn new(problem: &'p Problem<'p>, tree: &Tree, cost: f64) -> Guide<'p> {
        let nodes = problem.graph.len();
        let margins = problem.margins(tree);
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
        problem.blend_with_entropy_prices(&mut first_prices, cost);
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

impl Problem<'_> {
    fn margins(&self, tree: &Tree) -> PerNode<Margin> {
        let degrees = tree.degrees();
        let weight_below = self.weight_below(tree);
        // On a plateau of γ, a link would seem to be free.
        let smoothed = self.tolls.smoothed();
        let ramp = smoothed.as_ref().unwrap_or(&self.tolls);
        let mut margins = self.graph.per_node(Margin::default());
        for &category in &self.categories {
            let degree = degrees[category];
            if degree == 0 {
                continue;
            }
            let cost_before = tree
                .parent(category)
                .map_or(0.0, |parent| margins[parent].path_cost);
            let path_cost = cost_before + self.tolls.at(category, degree);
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

    /// Moves each price towards what it would be with no graph. A node without weight goes towards 0,
    /// so its price keeps its sign.
    fn blend_with_entropy_prices(&self, prices: &mut PerNode<f64>, cost: f64) {
        let blend = ENTROPY_BLEND * self.leaf_entropy_bound() / cost;
        let per_bit = self.cost.per_bit(self.graph.len().min(WIDEST_GUESSED));
        for node in self.graph.nodes().skip(1) {
            let share = self.shares[node];
            let target = if share == 0.0 {
                0.0
            } else if self.graph.is_leaf(node) {
                entropy_price(share, per_bit)
            } else {
                // The entropy bound counts no bits for a category, so it is no reason to raise its price.
                entropy_price(share, per_bit).min(prices[node])
            };
            prices[node] += blend * (target - prices[node]);
        }
    }
}

/// The least rent among the `holders` that charge any, or 0.
fn least_rent(holders: &[NodeId], margins: &PerNode<Margin>) -> f64 {
    let rents = holders.iter().map(|&holder| margins[holder].rent);
    rents
        .filter(|&rent| rent > 0.0)
        .reduce(f64::min)
        .unwrap_or(0.0)
}

/// A leaf's marginal cost in an ideal code: −log₂ `share` bits of travel, and log₂ e bits of rent.
fn entropy_price(share: f64, per_bit: f64) -> f64 {
    share * per_bit * (LOG2_E - libm::log2(share))
}

/// From first guesses, a full stride can throw away more than a few rounds win back. So a first
/// climb starts at this share of its stride, which grows by this factor in each round.
const FIRST_BOLDNESS: f64 = 0.2;
const BOLDNESS_GROWTH: f64 = 1.2;

/// Degrees are tallied from this share of a climb on. Before it, they waver because the prices do.
const TALLY_FROM: f64 = 0.5;

/// How long, and how finely, one climb works.
pub struct Climb {
    /// This limit ends the climb on a small problem, whose rounds take few steps.
    max_rounds: u32,
    /// Each grid point is this many times the last. A finer grid loses less to its chords, and makes a round slower.
    grid_ratio: f64,
    /// How far a price moves in a round, as a share of its scale. Long strides travel, and short ones settle.
    first_stride: f64,
    last_stride: f64,
    keeps_tally: bool,
}

impl Climb {
    /// The only climb of a quick bound. It has few steps, so its grid is the coarsest.
    pub const QUICK: Climb = Climb {
        max_rounds: 300,
        grid_ratio: 1.15,
        first_stride: 0.25,
        last_stride: 0.02,
        keeps_tally: false,
    };

    /// The climb before any split only has to bring the prices near, so it takes many rounds on a coarse grid.
    pub const TRUNK: Climb = Climb {
        max_rounds: 800,
        grid_ratio: 1.12,
        first_stride: 0.25,
        last_stride: 0.006,
        keeps_tally: true,
    };

    /// Half of a split branch starts from good prices, so it takes short strides on a fine grid.
    pub const HALF: Climb = Climb {
        max_rounds: 150,
        grid_ratio: 1.04,
        first_stride: 0.06,
        last_stride: 0.004,
        keeps_tally: true,
    };

    /// The share of the first stride that is left at `progress`, which runs from 0 to 1.
    fn decay(&self, progress: f64) -> f64 {
        libm::pow(self.last_stride / self.first_stride, progress)
    }
}

impl Guide<'_> {
    /// Improves the branch's prices and bound for about `steps`, or until the bound reaches `goal`.
    /// Returns the steps taken. Every round gives a bound that holds, and the highest is kept.
    pub fn climb(&self, branch: &mut Branch, plan: Climb, steps: u64, goal: f64) -> u64 {
        let problem = self.problem;
        let is_used = branch.used_nodes(problem);
        let grid = Grid::new(
            problem,
            branch.degrees[ROOT_POSITION].least,
            self.dearest_path,
            plan.grid_ratio,
        );
        let mut relaxation = Relaxation::new(problem, grid, &branch.degrees);
        let mut prices = branch.prices.clone();
        let mut uses = PerNode::filled(prices.len(), 0.0);
        let mut shortfalls = PerNode::filled(prices.len(), Shortfall::default());
        let mut highest = f64::NEG_INFINITY;
        let has_climbed = branch.bound > 0.0;
        let mut boldness = if has_climbed { 1.0 } else { FIRST_BOLDNESS };
        branch.tally.clear();
        for round in 1..=plan.max_rounds {
            let bound = relaxation.evaluate(&prices);
            if bound > highest {
                highest = bound;
                branch.prices.clone_from(&prices);
            }
            let share_of_steps = relaxation.steps as f64 / steps as f64;
            let share_of_rounds = f64::from(round) / f64::from(plan.max_rounds);
            let progress = share_of_steps.max(share_of_rounds);
            if highest >= goal || progress >= 1.0 {
                break;
            }

            let is_tallied = plan.keeps_tally && progress > TALLY_FROM;
            relaxation.trace(&prices, &mut uses, is_tallied.then_some(&mut branch.tally));

            boldness = (boldness * BOLDNESS_GROWTH).min(1.0);
            let stride = boldness * plan.first_stride * plan.decay(progress);
            for node in prices.ids().skip(1) {
                let direction = shortfalls[node].direction(uses[node], progress);
                let price = prices[node] + stride * self.scales[node] * direction;
                // The bound holds only if a category that may go unused is not paid for in advance.
                prices[node] = if is_used[node] { price } else { price.min(0.0) };
            }
        }
        branch.bound = branch.bound.max(highest);
        relaxation.steps
    }
}

/// Fading means of how far a node has been from being used once: the subgradient, with momentum.
#[derive(Clone, Copy, Default)]
struct Shortfall {
    recent: f64,
    lasting: f64,
}

impl Shortfall {
    /// The newest round's share in each mean. With more, the mean turns sooner and smooths less.
    const RECENT_RATE: f64 = 0.4;
    const LASTING_RATE: f64 = 0.05;

    /// What the newest round adds to a step beside the recent mean, so that a price answers at once.
    const NEWEST_WEIGHT: f64 = 0.5;

    /// A shortfall is at most 1, but a node can be used many times over. No fall counts as steeper than this.
    const STEEPEST_FALL: f64 = -1.5;

    /// A price that keeps erring the same way has far to go, so early on it takes up to this many more strides.
    const MOST_HASTE: f64 = 7.0;

    /// Takes in one round, and returns how many strides the node's price should rise.
    fn direction(&mut self, uses: f64, progress: f64) -> f64 {
        let newest = 1.0 - uses;
        self.recent += Self::RECENT_RATE * (newest - self.recent);
        self.lasting += Self::LASTING_RATE * (newest - self.lasting);
        let persistence = self.lasting.abs().min(1.0);
        let haste = 1.0 + Self::MOST_HASTE * persistence * (1.0 - progress);
        let slope = self.recent.max(Self::STEEPEST_FALL)
            + Self::NEWEST_WEIGHT * newest.max(Self::STEEPEST_FALL);
        haste * slope
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_direction(uses: f64, progress: f64) -> f64 {
        Shortfall::default().direction(uses, progress)
    }

    #[test]
    fn a_price_moves_towards_one_use() {
        assert!(first_direction(0.0, 0.5) > 0.0);
        assert_eq!(first_direction(1.0, 0.5), 0.0);
        assert!(first_direction(2.0, 0.5) < 0.0);
    }

    #[test]
    fn a_price_falls_only_so_fast() {
        assert_eq!(first_direction(1e3, 0.5), first_direction(1e6, 0.5));
    }

    #[test]
    fn haste_fades_as_the_climb_ends() {
        assert!(first_direction(0.0, 0.1) > first_direction(0.0, 0.9));
    }
}
