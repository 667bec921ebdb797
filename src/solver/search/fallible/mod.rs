//! The trials for a fallible visitor.
//!
//! A category that opens, closes or moves changes the wrong turns of all its pages, wherever they
//! are. So a trial reshapes the categories first, and then lets each page concerned take its
//! cheapest place, once.

mod costed;
mod ledger;
mod outlook;
mod reshape;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::anneal::Trials;
use super::moves::{CHILDREN_SCANNED, swap_partner};
use super::state::State;
use crate::solver::topics::Topics;
use crate::solver::{NodeId, Tree};
use costed::{Costed, Mark};

pub fn knob(index: usize, default: f64) -> f64 {
    static K: std::sync::OnceLock<Vec<Option<f64>>> = std::sync::OnceLock::new();
    K.get_or_init(|| (0..30).map(|i| std::env::var(format!("K{i}")).ok().map(|v| v.parse().unwrap())).collect())[index]
        .unwrap_or(default)
}

/// One round of a dense graph can outlast any budget, so no trial begins past this multiple of it.
const MOST_OVERRUN: f64 = 1.25;

/// Leaves come to rest after two or three passes. This only bounds the time.
const MOST_SETTLING_PASSES: usize = 8;

pub(super) struct Reshaper<'p> {
    tree: Costed<'p>,
    /// Where the current trial began.
    start: Mark,
    last_step: u64,
}

impl<'p> Trials<'p> for Reshaper<'p> {
    fn state(&mut self) -> &mut State<'p> {
        &mut self.tree.state
    }

    fn wrong_turns(&mut self) -> f64 {
        self.tree.wrong_turns()
    }

    fn disturb(&mut self, category: NodeId, rng: &mut Rng) {
        self.start = self.tree.mark();
        self.tree.state.steps += 1;
        if self.tree.state.steps > self.last_step {
            return;
        }
        self.tree.reshape(category, rng);
        if self.tree.state.journal().is_empty() {
            return;
        }
        self.tree.settle();
        self.close_emptied();
        self.review_moved_pages();
        self.close_drained();
    }

    fn conclude(&mut self, allowance: f64) {
        self.tree.keep_if_below(self.start, allowance);
        self.tree.commit();
    }

    fn descend(&mut self, node: NodeId) {
        if self.tree.state.problem.graph.is_leaf(node) {
            self.tree.relocate(node);
            self.close_emptied();
            self.tree.commit();
        }
    }

    fn swap(&mut self, node: NodeId, allowance: f64) {
        if !self.tree.state.problem.graph.is_leaf(node) {
            return;
        }
        let Some(other) = swap_partner(&mut self.tree.state, node) else { return };
        if self.tree.topics.members(other).len() > CHILDREN_SCANNED {
            return;
        }
        self.start = self.tree.mark();
        let (here, there) = (self.tree.state.parent(node), self.tree.state.parent(other));
        self.tree.shift(node, there);
        self.tree.shift(other, here);
        self.tree.settle_in_place();
        self.conclude(allowance);
    }
}

impl<'p> Reshaper<'p> {
    pub fn new(state: State<'p>, topics: &'p Topics, budget: u64) -> Reshaper<'p> {
        let mut tree = Costed::new(state, topics);
        Reshaper { start: tree.mark(), tree, last_step: (MOST_OVERRUN * budget as f64) as u64 }
    }

    /// The tree after each leaf has taken its cheapest place, until none gains by moving.
    pub fn settle_leaves(mut self) -> Tree {
        let mut settled = self.tree.state.tree();
        for _ in 0..MOST_SETTLING_PASSES {
            self.tree.state.problem.graph.top_down().iter().for_each(|&node| self.descend(node));
            let before = std::mem::replace(&mut settled, self.tree.state.tree());
            if before == settled {
                break;
            }
        }
        settled
    }

    /// The first pages to move saw a new category nearly empty, and may regret it now that it is full.
    fn review_moved_pages(&mut self) {
        let state = &self.tree.state;
        let moved = state.journal().iter().map(|&(node, _)| node);
        let pages: Vec<NodeId> = moved.filter(|&node| state.problem.graph.is_leaf(node)).collect();
        pages.into_iter().for_each(|page| self.tree.relocate(page));
        self.close_emptied();
    }

    /// Closes the categories that the trial has taken half of their children from, where that gains.
    fn close_drained(&mut self) {
        let mut donors: Vec<NodeId> = self.tree.state.journal().iter().filter_map(|&(_, from)| from).collect();
        donors.sort_unstable();
        for losses in donors.chunk_by(|a, b| a == b) {
            let (donor, state) = (losses[0], &self.tree.state);
            if !state.problem.required[donor] && state.is_in_tree(donor) && state.degree(donor) <= losses.len() {
                let mark = self.tree.mark();
                self.tree.close(donor);
                self.tree.settle();
                self.tree.keep_if_below(mark, 0.0);
            }
        }
        self.close_emptied();
    }

    /// Closes the optional categories that the moves since the last commit have left empty.
    fn close_emptied(&mut self) {
        let mut checked = 0;
        while let Some(&(node, from)) = self.tree.state.journal().get(checked) {
            checked += 1;
            for category in from.into_iter().chain([node]) {
                let state = &self.tree.state;
                if state.degree(category) == 0 && !state.problem.required[category] && state.is_in_tree(category) {
                    self.tree.shift(category, None);
                }
            }
        }
        self.tree.settle_in_place();
    }
}
