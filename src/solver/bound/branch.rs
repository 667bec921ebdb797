//! A set of trees, given by the degrees that it allows, and what is known about it.

use std::collections::BTreeMap;

use super::simple::least_degrees;
use crate::solver::Problem;
use crate::solver::node::PerNode;

/// The root's position among a problem's categories.
pub(super) const ROOT_POSITION: usize = 0;

/// An optional category with one child can be spliced out at no loss, so some best tree has none.
const LEAST_OPTIONAL_DEGREE: usize = 2;

/// The degrees that a branch allows a category, if it has children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Degrees {
    pub least: usize,
    pub most: usize,
    /// Whether every tree of the branch uses the category.
    pub is_used: bool,
}

/// How often relaxed trees gave one category each degree.
pub(super) type DegreeCounts = BTreeMap<usize, f64>;

/// The trees whose degrees lie in given ranges.
#[derive(Clone)]
pub(super) struct Branch {
    /// By position among the problem's categories.
    pub degrees: Vec<Degrees>,
    /// The best prices of the last climb, from which the next one starts.
    pub prices: PerNode<f64>,
    /// No tree of the branch costs less.
    pub bound: f64,
    /// The degrees seen late in the last climb, by the category's position.
    pub tally: BTreeMap<usize, DegreeCounts>,
}

/// Where a branch is cut in two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Split {
    /// Of the category whose range of degrees is cut.
    pub position: usize,
    /// The highest degree of the lower half.
    pub pivot: usize,
}

impl Branch {
    /// The widest branch. It holds a best tree, so its bound holds for all trees.
    pub fn trunk(problem: &Problem<'_>, prices: PerNode<f64>) -> Branch {
        let forced_degrees = least_degrees(problem);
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
            prices,
            bound: 0.0,
            tally: BTreeMap::new(),
        }
    }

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
