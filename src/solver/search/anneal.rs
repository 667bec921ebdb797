//! Annealing over compound moves.
//!
//! Opening a category costs before it pays, so a trial is a disturbance followed by the repairs
//! that it invites, and is kept or undone as a whole.

use fastrand::Rng;

use super::moves::Mover;
use super::state::State;
use crate::solver::{NodeId, Tree};

/// A gain smaller than this share of the cost is rounding.
const NOISE: f64 = 1e-13;

pub(super) struct Annealer<'p> {
    mover: Mover<'p>,
    rng: Rng,
    /// The cost of the tree when the current round began.
    scale: f64,
}

impl<'p> Annealer<'p> {
    pub fn new(state: State<'p>, seed: u64) -> Annealer<'p> {
        Annealer { mover: Mover::new(state), rng: Rng::with_seed(seed), scale: 0.0 }
    }

    /// Searches for about `budget` steps, cooling from `heat` to nothing, and returns the best
    /// tree seen with its value.
    pub fn run(mut self, budget: u64, heat: f64) -> (Tree, f64) {
        let mut best = (self.mover.state.tree(), self.measure());
        loop {
            let progress = self.mover.state.steps as f64 / budget as f64;
            let warmth = (1.0 - progress / 0.9).max(0.0);
            self.disturb_categories(heat * warmth * warmth);
            self.descend();
            let value = self.measure();
            if value < best.1 {
                best = (self.mover.state.tree(), value);
            }
            if self.mover.state.steps >= budget {
                return best;
            }
        }
    }

    fn measure(&mut self) -> f64 {
        let state = &mut self.mover.state;
        let score = state.score();
        state.steps += state.problem.graph.len() as u64 / 4 + 1;
        self.scale = score.cost;
        state.value(score)
    }

    /// One pass in which every node takes a cheaper place if it has one.
    fn descend(&mut self) {
        let swaps = self.rng.u32(..3) == 0;
        for &node in self.mover.state.problem.graph.top_down() {
            self.mover.relocate(node);
            self.mover.state.commit();
            if swaps {
                self.mover.swap_up(node);
                self.mover.keep_if_below(-NOISE * self.scale);
            }
        }
    }

    fn disturb_categories(&mut self, temperature: f64) {
        for &category in &self.mover.state.problem.categories {
            let before = self.mover.state.mass(category);
            self.disturb(category);
            self.mover.settle_donors();
            let mass = before.max(self.mover.state.mass(category));
            let luck = -libm::log(1.0 - self.rng.f64());
            self.mover.keep_if_below((temperature * mass.sqrt() * luck - NOISE) * self.scale);
        }
    }

    fn disturb(&mut self, category: NodeId) {
        let state = &self.mover.state;
        if !state.is_in_tree(category) {
            return self.open(category);
        }
        match self.rng.u32(..if state.problem.required[category] { 2 } else { 5 }) {
            0 => self.adopt_stranger(category),
            1 => self.reparent(category),
            2 => self.mover.dissolve(category),
            _ => self.replace(category),
        }
    }

    fn open(&mut self, category: NodeId) {
        let host = self.random_host(category);
        self.mover.state.shift(category, Some(host));
        self.refill(category);
    }

    fn reparent(&mut self, category: NodeId) {
        let Some(from) = self.mover.state.parent(category) else { return };
        let host = self.random_host(category);
        self.mover.state.shift(category, Some(host));
        self.mover.drop_if_empty(from);
        self.mover.relocate_children(category);
        if self.mover.state.is_in_tree(category) {
            self.refill(category);
        }
    }

    /// Closes `category` in favour of another that one of its children could hang under.
    fn replace(&mut self, category: NodeId) {
        let state = &self.mover.state;
        let skipped = self.rng.u32(..state.degree(category).clamp(1, 32) as u32);
        let Some(child) = state.children(category).nth(skipped as usize) else { return };
        let rival = self.pick(&state.problem.hosts[child]);
        if !self.mover.state.is_in_tree(rival) && self.rng.bool() {
            self.open(rival);
            self.mover.dissolve(category);
        } else {
            self.mover.dissolve(category);
            if !self.mover.state.is_in_tree(rival) {
                self.open(rival);
            }
        }
    }

    /// Forces one more child on `category`, which may push out another.
    fn adopt_stranger(&mut self, category: NodeId) {
        let problem = self.mover.state.problem;
        let guest = self.pick(&problem.guests[category]);
        let Some(from) = self.mover.state.parent(guest) else { return };
        self.mover.state.shift(guest, Some(category));
        self.mover.drop_if_empty(from);
        self.mover.relocate_children(category);
    }

    fn refill(&mut self, category: NodeId) {
        let degree = self.mover.state.degree(category) + 1 + self.rng.u32(..8) as usize;
        self.mover.gather(category, degree);
        self.mover.relocate(category);
        self.mover.relocate_children(category);
        self.mover.drop_if_empty(category);
    }

    /// A possible parent of `node` that is in the tree.
    fn random_host(&mut self, node: NodeId) -> NodeId {
        let state = &self.mover.state;
        let open = || state.problem.hosts[node].iter().copied().filter(|&host| state.is_in_tree(host));
        let skipped = self.rng.u32(..open().count().max(1) as u32);
        open().nth(skipped as usize).unwrap_or(NodeId::ROOT)
    }

    // Drawn as u32, so that the stream is the same on 32-bit and 64-bit machines.
    fn pick(&mut self, nodes: &[NodeId]) -> NodeId {
        nodes[self.rng.u32(..nodes.len() as u32) as usize]
    }
}
