//! Tightening the bound by branching on degrees.
//!
//! The relaxation may mix trees of very different shapes. Splitting the range of one category's
//! degree forbids the mix, and the weakest branch bounds the whole.

use std::collections::BTreeMap;

use super::ascent::{Climb, Guide};
use crate::solver::{NodeId, PerNode, Problem};

/// The root's position among a problem's categories.
pub const ROOT_POSITION: usize = 0;

/// An optional category with one child can be spliced out at no loss, so some best tree has none.
const LEAST_OPTIONAL_DEGREE: usize = 2;

/// The degrees that a branch allows a category, if it has children.
#[derive(Clone, Copy)]
pub struct Degrees {
    pub least: usize,
    pub most: usize,
    /// Whether every tree of the branch uses the category.
    pub is_used: bool,
}

/// How often relaxed trees gave one category each degree. That can be a fraction, since a path between two grid
/// points is shared between them.
type DegreeCounts = BTreeMap<usize, f64>;

/// The counts of each category, by its position among the problem's categories.
pub type Tally = BTreeMap<usize, DegreeCounts>;

/// The trees whose degrees lie in given ranges.
#[derive(Clone)]
pub struct Branch {
    /// The allowed degrees, by position among the problem's categories.
    pub degrees: Vec<Degrees>,
    /// The best prices of the last climb, from which the next one starts.
    pub prices: PerNode<f64>,
    /// No tree of the branch costs less.
    pub bound: f64,
    /// The degrees seen late in the last climb.
    pub tally: Tally,
}

/// Where a branch is cut in two.
pub struct Split {
    /// The position of the category whose range of degrees is cut.
    pub position: usize,
    /// The highest degree of the lower half.
    pub pivot: usize,
}

impl Guide<'_> {
    /// The widest branch. It holds a best tree, so its bound holds for all trees.
    pub fn trunk(&self) -> Branch {
        let problem = self.problem;
        let forced_degrees = problem.least_degrees();
        let mut degrees = Vec::with_capacity(problem.categories.len());
        for &category in &problem.categories {
            let is_used = problem.required[category];
            let least = if is_used {
                forced_degrees[category]
            } else {
                LEAST_OPTIONAL_DEGREE
            };
            let most = problem.candidates[category]
                .len()
                .min(problem.tolls.max_children(category));
            degrees.push(Degrees {
                least,
                most,
                is_used,
            });
        }
        Branch {
            degrees,
            prices: self.first_prices.clone(),
            bound: 0.0,
            tally: BTreeMap::new(),
        }
    }
}

impl Branch {
    /// Each tree of the branch is in one of the halves; one that leaves the category out is in the
    /// lower. Both start with the bound of the whole.
    pub fn halves(&self, Split { position, pivot }: Split) -> [Branch; 2] {
        let mut lower = self.clone();
        lower.degrees[position].most = pivot;
        let mut upper = self.clone();
        upper.degrees[position].least = pivot + 1;
        upper.degrees[position].is_used = true;
        [lower, upper]
    }

    /// Whether each node is in every tree of the branch.
    pub fn used_nodes(&self, problem: &Problem<'_>) -> PerNode<bool> {
        let mut is_used = problem.required.clone();
        for (&category, degrees) in problem.categories.iter().zip(&self.degrees) {
            is_used[category] = degrees.is_used;
        }
        is_used
    }
}

/// The trunk's climb gets one part in this many of the steps, and each later climb one part in
/// that many. Longer climbs bound each branch better, and leave steps for fewer splits.
const PARTS_FOR_TRUNK: u64 = 4;
const PARTS_FOR_HALF: u64 = 24;

/// The root's degree shifts every path, so a split on it counts this many times as much as another.
const ROOT_PRIORITY: f64 = 10.0;

/// What a split on whether a category is used counts for, beside a split on its degree. Tuned: more
/// settles which categories a tree has sooner, and their degrees later.
const USE_PRIORITY: f64 = 0.5;

impl Guide<'_> {
    /// The weakest bound among the branches that `steps` allow. A branch at `goal` is closed: it gets no more work.
    pub fn weakest_bound(&self, steps: u64, goal: f64) -> f64 {
        let mut trunk = self.trunk();
        let mut spent = self.climb(&mut trunk, Climb::TRUNK, steps / PARTS_FOR_TRUNK, goal);
        let climb_half =
            |half: &mut Branch| self.climb(half, Climb::HALF, steps / PARTS_FOR_HALF, goal);

        // Each tree of the trunk is in an open branch, or costs at least `weakest_closed`.
        let mut open = vec![trunk];
        let mut weakest_closed = f64::INFINITY;
        loop {
            for closed in open.extract_if(.., |branch| branch.bound >= goal) {
                weakest_closed = weakest_closed.min(closed.bound);
            }
            let Some(weakest) = take_weakest(&mut open) else {
                return weakest_closed;
            };
            let Some(split) = self.problem.best_split(&weakest).filter(|_| spent < steps) else {
                return weakest.bound;
            };
            let [mut lower, mut upper] = weakest.halves(split);
            let (lower_steps, upper_steps) =
                rayon::join(|| climb_half(&mut lower), || climb_half(&mut upper));
            spent += lower_steps + upper_steps;
            open.extend([lower, upper]);
        }
    }
}

fn take_weakest(branches: &mut Vec<Branch>) -> Option<Branch> {
    let weakest =
        (0..branches.len()).min_by(|&a, &b| branches[a].bound.total_cmp(&branches[b].bound))?;
    Some(branches.swap_remove(weakest))
}

impl Problem<'_> {
    /// The split on the category that wavers most, counted by the weight at stake. `None` if none wavers.
    fn best_split(&self, branch: &Branch) -> Option<Split> {
        // A relaxed tree has the root once, so its counts sum to the number of trees.
        let trees: f64 = branch.tally.get(&ROOT_POSITION)?.values().sum();
        let mut best = None;
        let mut best_score = 0.0;
        for (&position, counts) in &branch.tally {
            let category = self.categories[position];
            let stake = self.stake(category);
            for Wavering { pivot, toll } in waverings(
                counts,
                trees,
                branch.degrees[position],
                self.tolls.row(category),
            ) {
                let score = stake * toll;
                if score > best_score {
                    best = Some(Split { position, pivot });
                    best_score = score;
                }
            }
        }
        best
    }

    /// The share of visits that could pass through `category`, with the root's priority.
    fn stake(&self, category: NodeId) -> f64 {
        let share: f64 = self.candidates[category]
            .iter()
            .map(|&candidate| self.shares[candidate])
            .sum();
        if category == NodeId::ROOT {
            ROOT_PRIORITY * share
        } else {
            share
        }
    }
}

/// A disagreement among the relaxed trees about one category, which a split at `pivot` would settle.
#[derive(Debug, PartialEq)]
struct Wavering {
    pivot: usize,
    /// How much of the category's toll is in doubt.
    toll: f64,
}

/// How a category that took the degrees in `counts` over so many `trees` wavers: in its degree, and in
/// whether it is used. Each pivot leaves both halves smaller than `allowed`.
fn waverings(counts: &DegreeCounts, trees: f64, allowed: Degrees, tolls: &[f64]) -> Vec<Wavering> {
    let uses: f64 = counts.values().sum();
    let degree_sum: f64 = counts
        .iter()
        .map(|(&degree, count)| degree as f64 * count)
        .sum();
    let mean_degree = (degree_sum / uses) as usize;
    let pivot = mean_degree.min(allowed.most.saturating_sub(1));

    let mut waverings = Vec::new();
    if pivot >= allowed.least {
        let deviation: f64 = counts
            .iter()
            .map(|(&degree, count)| count * (tolls[degree] - tolls[pivot]).abs())
            .sum();
        waverings.push(Wavering {
            pivot,
            toll: deviation / trees,
        });
    }
    if !allowed.is_used {
        let share_used = uses / trees;
        let minority = share_used.min(1.0 - share_used);
        let toll = minority * tolls[pivot.max(1)] * USE_PRIORITY;
        // The lower half then allows no degree at all.
        waverings.push(Wavering {
            pivot: allowed.least - 1,
            toll,
        });
    }
    waverings
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINEAR: [f64; 7] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];

    #[test]
    fn a_degree_that_wavers_is_split_at_its_mean() {
        let counts = DegreeCounts::from([(2, 5.0), (6, 5.0)]);
        let allowed = Degrees {
            least: 1,
            most: 6,
            is_used: true,
        };
        assert_eq!(
            waverings(&counts, 10.0, allowed, &LINEAR),
            [Wavering {
                pivot: 4,
                toll: 2.0
            }]
        );
    }

    #[test]
    fn a_category_with_one_allowed_degree_can_be_split_only_on_its_use() {
        let counts = DegreeCounts::from([(3, 6.0)]);
        let optional = Degrees {
            least: 3,
            most: 3,
            is_used: false,
        };
        assert_eq!(
            waverings(&counts, 8.0, optional, &LINEAR),
            [Wavering {
                pivot: 2,
                toll: 0.5 * USE_PRIORITY
            }]
        );
        assert_eq!(
            waverings(
                &counts,
                8.0,
                Degrees {
                    is_used: true,
                    ..optional
                },
                &LINEAR
            ),
            []
        );
    }
}
