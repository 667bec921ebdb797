//! Branch and bound over every tree.
//!
//! Required nodes are placed heaviest first; a category enters the tree when a node first picks it.
//! Adding a node never lowers a cost, so a partial tree plus each missing node's cheapest place
//! is a lower bound. Wrong turns only add to it, so they are counted once a tree is whole.

use super::search::{State, Valued};
use super::{NodeId, PerNode, Problem, Solution, Tree};

/// Above this many nodes the enumeration is not tried. It also bounds the depth of recursion.
const MAX_NODES: usize = 200;

/// What counting the wrong turns in a whole tree takes, in steps for each node-ancestor pair.
const PRICING_STEPS_PER_PAIR: u64 = 16;

impl Problem<'_> {
    /// Looks for a tree cheaper than `best`, for at most `steps`. Says whether it tried them all.
    pub(super) fn enumerate(&self, best: &mut Valued, steps: u64) -> bool {
        if self.graph.len() > MAX_NODES {
            return false;
        }
        // The search rounds the lightest weights to 0. Where they are all that pays, its value is too low to prune by.
        let true_cost = self.objective(&best.tree);
        if best.value < true_cost * (1.0 - Solution::TOLERANCE) {
            best.value = true_cost;
        }
        let mut order: Vec<NodeId> = self
            .graph
            .nodes()
            .skip(1)
            .filter(|&node| self.required[node])
            .collect();
        order.sort_by(|&a, &b| {
            self.shares[b]
                .total_cmp(&self.shares[a])
                .then_with(|| self.holders[a].cmp(&self.holders[b]))
        });
        let tolls = self.tolls.row(NodeId::ROOT);
        let mut enumeration = Enumeration {
            problem: self,
            state: State::of(self, &Tree::from_fn(self.graph, |_| None)),
            order: &order,
            least_step: tolls[1..]
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .fold(f64::INFINITY, f64::min),
            path_cost: self.graph.per_node(0.0),
            best,
            steps_left: steps,
        };
        enumeration.place_from(0);
        enumeration.steps_left > 0
    }
}

struct Enumeration<'p> {
    problem: &'p Problem<'p>,
    state: State<'p>,
    order: &'p [NodeId],
    /// The least that one more link adds to a toll.
    least_step: f64,
    path_cost: PerNode<f64>,
    best: &'p mut Valued,
    steps_left: u64,
}

impl Enumeration<'_> {
    fn place_from(&mut self, position: usize) {
        if self.steps_left == 0
            || self.bound(position) >= self.best.value * (1.0 - Solution::TOLERANCE)
        {
            return;
        }
        match (position..self.order.len()).find(|&next| !self.state.is_in_tree(self.order[next])) {
            Some(next) => self.hang(&mut vec![self.order[next]], next),
            None => {
                let tree = self.state.tree();
                let cost = self.problem.objective(&tree);
                if self.problem.is_fallible() {
                    self.steps_left = self
                        .steps_left
                        .saturating_sub(PRICING_STEPS_PER_PAIR * self.problem.pairs());
                }
                if cost < self.best.value && self.problem.broken_rule(&tree).is_none() {
                    *self.best = Valued { tree, value: cost };
                }
            }
        }
    }

    /// Tries each parent for the last of `chain`, in which each node is to hang under the next.
    fn hang(&mut self, chain: &mut Vec<NodeId>, position: usize) {
        let problem = self.problem;
        let top = chain[chain.len() - 1];
        let lowest = if chain.len() == 1 {
            self.twin_parent(position)
        } else {
            None
        };
        for &holder in problem.holders[top]
            .iter()
            .filter(|&&holder| Some(holder) >= lowest)
        {
            if self.steps_left == 0
                || self.state.degree(holder) >= problem.tolls.max_children(holder)
            {
                continue;
            }
            chain.push(holder);
            if self.state.is_in_tree(holder) {
                for pair in chain.windows(2).rev() {
                    self.state.shift(pair[0], Some(pair[1]));
                }
                self.place_from(position + 1);
                for pair in chain.windows(2) {
                    self.state.shift(pair[0], None);
                }
                self.state.commit();
            } else {
                self.hang(chain, position);
            }
            chain.pop();
        }
    }

    /// Leaves with the same weight and ancestors can trade places, so they take parents in order.
    fn twin_parent(&self, position: usize) -> Option<NodeId> {
        let node = self.order[position];
        let twin = self.order[position.checked_sub(1)?];
        let Problem {
            graph,
            shares,
            holders,
            topics,
            ..
        } = self.problem;
        let alike = graph.is_leaf(node)
            && graph.is_leaf(twin)
            && shares[node] == shares[twin]
            && holders[node] == holders[twin];
        let fit_alike = topics
            .as_ref()
            .is_none_or(|topics| topics.above[node] == topics.above[twin]);
        let are_ruled_alike = self.problem.rules.as_ref().is_none_or(|rules| {
            rules.freedoms[node] == rules.freedoms[twin]
                && rules.lifts[node] == rules.lifts[twin]
                && rules.preferences[node] == rules.preferences[twin]
                && graph.parents[node] == graph.parents[twin]
        });
        self.state
            .parent(twin)
            .filter(|_| alike && fit_alike && are_ruled_alike)
    }

    /// The least that any completion of the partial tree costs.
    fn bound(&mut self, position: usize) -> f64 {
        let problem = self.problem;
        let state = &self.state;
        let below = |node: NodeId| (state.mass(node) - state.weight(node)).max(0.0);
        let mut bound = 0.0;
        for &node in &problem.categories {
            let degree = state.degree(node);
            let before = if state.is_in_tree(node) {
                if degree > 0 {
                    bound += below(node) * problem.tolls.at(node, degree);
                }
                state.path_cost(state.parent(node))
            } else {
                problem.holders[node]
                    .iter()
                    .map(|&holder| self.path_cost[holder])
                    .fold(f64::INFINITY, f64::min)
            };
            self.path_cost[node] = before + problem.tolls.at(node, degree + 1);
        }
        let mut steps = problem.categories.len();
        for &node in self.order[position..]
            .iter()
            .filter(|&&node| !state.is_in_tree(node))
        {
            bound += problem.holders[node]
                .iter()
                .map(|&holder| {
                    problem.shares[node] * self.path_cost[holder] + self.least_step * below(holder)
                })
                .fold(f64::INFINITY, f64::min);
            steps += problem.holders[node].len();
        }
        self.steps_left = self.steps_left.saturating_sub(steps as u64);
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::brute_force::{Priced, for_small_problems};

    fn valued(priced: &Priced) -> Valued {
        Valued {
            tree: priced.tree.clone(),
            value: priced.cost,
        }
    }

    /// The search finds the optimum of a small problem on its own, which would hide a bound that
    /// prunes too much. The second cheapest cost leaves such a bound the least room.
    #[test]
    fn enumeration_finds_the_optimum_from_a_tree_that_is_not_optimal() {
        let mut checked = 0;
        for_small_problems(1, 500, |problem, trees, _| {
            let optimum = trees[0].cost;
            let Some(runner_up) = trees.iter().find(|priced| priced.cost > optimum + 1e-6) else {
                return;
            };
            for start in [runner_up, &trees[trees.len() - 1]] {
                let mut best = valued(start);
                assert!(problem.enumerate(&mut best, u64::MAX));
                assert!(
                    problem.check(&best.tree).unwrap() < optimum + 1e-7,
                    "{problem:?}"
                );
            }
            checked += 1;
        });
        assert!(
            checked > 300,
            "only {checked} problems had trees of different costs"
        );
    }

    #[test]
    fn enumeration_that_runs_out_of_steps_proves_nothing() {
        for_small_problems(2, 10, |problem, trees, _| {
            assert!(!problem.enumerate(&mut valued(&trees[trees.len() - 1]), 1));
        });
    }
}
