//! The trials for the paper's visitor, for whom any node moves in O(height).

use fastrand::Rng;

use super::anneal::{Trials, pick, random_child, random_holder};
use super::moves::Mover;
use super::state::State;
use crate::solver::NodeId;

/// A category that is refilled is priced for up to this many more children, drawn at random. With
/// few it attracts many nodes that then make it dear; with many, only those that gain much.
const MOST_NEW_CHILDREN: u32 = 8;

/// What a trial does to a category in the tree.
#[derive(Clone, Copy)]
enum Change {
    AdoptStranger,
    Reparent,
    Dissolve,
    Replace,
}

/// One of these is drawn, so each is listed as often as it should be tried. A required category cannot close.
const CHANGES_IF_REQUIRED: &[Change] = &[Change::AdoptStranger, Change::Reparent];
const CHANGES_IF_OPTIONAL: &[Change] = &[
    Change::AdoptStranger,
    Change::Reparent,
    Change::Dissolve,
    Change::Replace,
    Change::Replace,
];

impl<'p> Trials<'p> for Mover<'p> {
    fn state(&mut self) -> &mut State<'p> {
        &mut self.state
    }

    fn wrong_turns(&mut self) -> f64 {
        0.0
    }

    fn disturb(&mut self, category: NodeId, rng: &mut Rng) {
        if self.state.is_in_tree(category) {
            let changes = if self.state.problem.required[category] {
                CHANGES_IF_REQUIRED
            } else {
                CHANGES_IF_OPTIONAL
            };
            match pick(changes, rng) {
                Change::AdoptStranger => self.adopt_stranger(category, rng),
                Change::Reparent => self.reparent(category, rng),
                Change::Dissolve => self.dissolve(category),
                Change::Replace => self.replace(category, rng),
            }
        } else {
            self.open(category, rng);
        }
        self.settle_donors();
    }

    fn conclude(&mut self, allowance: f64) {
        self.keep_if_below(allowance);
    }

    fn descend(&mut self, node: NodeId) {
        self.relocate(node);
        self.state.commit();
    }

    fn swap(&mut self, node: NodeId, allowance: f64) {
        self.swap_up(node);
        self.keep_if_below(allowance);
    }
}

impl Mover<'_> {
    fn open(&mut self, category: NodeId, rng: &mut Rng) {
        self.state
            .shift(category, random_holder(&self.state, category, rng));
        self.refill(category, rng);
    }

    fn reparent(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(from) = self.state.parent(category) else {
            return;
        };
        self.state
            .shift(category, random_holder(&self.state, category, rng));
        self.drop_if_empty(from);
        self.relocate_children(category);
        if self.state.is_in_tree(category) {
            self.refill(category, rng);
        }
    }

    /// Closes `category` in favour of another that one of its children could hang under.
    fn replace(&mut self, category: NodeId, rng: &mut Rng) {
        let Some(child) = random_child(&self.state, category, rng) else {
            return;
        };
        let rival = pick(&self.state.problem.holders[child], rng);
        if !self.state.is_in_tree(rival) && rng.bool() {
            self.open(rival, rng);
            self.dissolve(category);
        } else {
            self.dissolve(category);
            if !self.state.is_in_tree(rival) {
                self.open(rival, rng);
            }
        }
    }

    /// Forces one more child on `category`, which may push out another.
    fn adopt_stranger(&mut self, category: NodeId, rng: &mut Rng) {
        let candidate = pick(&self.state.problem.candidates[category], rng);
        let Some(from) = self.state.parent(candidate) else {
            return;
        };
        self.state.shift(candidate, Some(category));
        self.drop_if_empty(from);
        self.relocate_children(category);
    }

    fn refill(&mut self, category: NodeId, rng: &mut Rng) {
        let degree = self.state.degree(category) + 1 + rng.u32(..MOST_NEW_CHILDREN) as usize;
        self.gather(category, degree);
        self.relocate(category);
        self.relocate_children(category);
        self.drop_if_empty(category);
    }
}
