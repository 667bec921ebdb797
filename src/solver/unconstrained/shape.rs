//! The tree that each of the algorithms builds.

use crate::solver::Cost;

/// A tree over leaves that are numbered from the heaviest.
pub(super) struct Shape {
    /// The category that holds each leaf.
    pub leaves: Vec<usize>,
    /// The parent of each category, which comes before it.
    pub categories: Vec<Option<usize>>,
}

impl Shape {
    pub fn flat(leaves: usize) -> Shape {
        Shape {
            leaves: vec![0; leaves],
            categories: vec![None],
        }
    }

    pub fn add_category(&mut self, parent: usize) -> usize {
        self.categories.push(Some(parent));
        self.categories.len() - 1
    }

    pub fn cost(&self, weights: &[f64], cost: &Cost) -> f64 {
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
