//! Lower bounds on the cost of every allowed tree. `docs/solver.md` says why they hold.
//!
//! This file has the two that need no tree, entropy and forced links. The third is a Lagrangian bound: `relaxation` works it
//! out for given prices, `ascent` guesses the first prices and improves them, `branching`
//! splits the trees into sets that are bounded apart, and `prove_bound` runs it all.
//!
//! The tuned constants bear only on how high a bound gets in a given time. It holds whatever they are.

mod ascent;
mod branching;
mod grid;
mod relaxation;

use super::{Cost, Effort, PerNode, Problem, Solution, Tree};
use ascent::{Climb, Guide};

/// How far below a point of the lattice a bound may be and still prove it, in spacings. What is
/// short of a whole spacing is room for rounding.
const LATTICE_REACH: f64 = 0.99;

impl Problem<'_> {
    /// A bound from the simple ones and from prices, in about `steps`. `tree` is allowed, and costs `cost`.
    /// A thorough bound climbs over many branches, and any other makes one short climb.
    pub(super) fn prove_bound(&self, tree: &Tree, cost: f64, effort: Effort, steps: u64) -> f64 {
        let goal = goal(cost, self.lattice_spacing());
        let mut bound = self.simple_bound();
        if bound < goal {
            let guide = Guide::new(self, tree, cost);
            bound = bound.max(if effort == Effort::Thorough {
                guide.weakest_bound(steps, goal)
            } else {
                let mut trunk = guide.trunk();
                guide.climb(&mut trunk, Climb::QUICK, steps, goal);
                trunk.bound
            });
        }
        round_up(bound, goal, cost)
    }

    /// With whole weights, every tree's cost is a multiple of this.
    fn lattice_spacing(&self) -> Option<f64> {
        let weights = self.graph.weights.values();
        if weights.iter().any(|weight| weight.fract() != 0.0) {
            return None;
        }
        let total_weight: f64 = weights.iter().sum();
        Some(self.cost.granule()? / total_weight)
    }

    /// The better of the entropy bound and the bound of forced links.
    pub(super) fn simple_bound(&self) -> f64 {
        self.leaf_entropy_bound().max(self.forced_links_bound())
    }

    /// The entropy bound on the leaves. A weighted category is reached on the way to others, so its
    /// weight needs no bits of its own.
    fn leaf_entropy_bound(&self) -> f64 {
        let leaves = self.graph.nodes().filter(|&node| self.graph.is_leaf(node));
        let weights: Vec<f64> = leaves.map(|node| self.shares[node]).collect();
        entropy_bound(&weights, &self.cost)
    }

    /// What visits would pay if each took its best path, through pages with only the links that they must have.
    fn forced_links_bound(&self) -> f64 {
        let degrees = self.least_degrees();
        // In no tree does a visit get past a node for less than this.
        let mut cost_through = self.graph.per_node(0.0);
        let mut bound = 0.0;
        for &node in &self.graph.top_down {
            let costs_by_holder = self.holders[node]
                .iter()
                .map(|&holder| cost_through[holder]);
            let cost_before = costs_by_holder.reduce(f64::min).unwrap_or(0.0);
            cost_through[node] = cost_before + self.tolls.at(node, degrees[node]);
            bound += self.shares[node] * cost_before;
        }
        bound
    }

    /// The fewest children that each category can have, if it has any: some have nowhere else to go.
    fn least_degrees(&self) -> PerNode<usize> {
        let mut forced = self.graph.per_node(0);
        for node in self.graph.nodes() {
            if let [only] = self.holders[node] {
                forced[only] += usize::from(self.required[node]);
            }
        }
        forced.values().iter().map(|&links| links.max(1)).collect()
    }
}

/// The least bound that proves `cost` optimal: no tree costs this much and yet less than `cost`.
fn goal(cost: f64, lattice_spacing: Option<f64>) -> f64 {
    let within_rounding = cost * (1.0 - Solution::TOLERANCE);
    match lattice_spacing {
        Some(spacing) => within_rounding.min(cost - LATTICE_REACH * spacing),
        None => within_rounding,
    }
}

/// Raises a bound that meets the goal to the cost. It never lowers one, which would hide a fault.
fn round_up(bound: f64, goal: f64, cost: f64) -> f64 {
    if bound >= goal {
        bound.max(cost)
    } else {
        bound
    }
}

/// The entropy bound: telling the `weights` apart takes their entropy in bits, and no page gives a
/// bit for less than the least γ(d) / log₂ d. It ignores the graph, and scales with the weights.
pub fn entropy_bound(weights: &[f64], cost: &Cost) -> f64 {
    bits(weights) * cost.per_bit(weights.len())
}

/// The entropy of the weights, times their sum.
fn bits(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    let positive = weights.iter().filter(|&&weight| weight > 0.0);
    positive
        .map(|weight| weight * (libm::log2(total) - libm::log2(*weight)))
        .sum()
}

#[cfg(test)]
mod tests {
    //! Each raw bound against every tree of small problems. No goal stops a climb here, and nothing is rounded.

    use fastrand::Rng;

    use super::branching::{Branch, Split};
    use super::*;
    use crate::solver::brute_force::{Priced, for_small_problems};
    use crate::solver::{GraphBuilder, Limits, NodeId};

    const NO_GOAL: f64 = f64::INFINITY;

    #[track_caller]
    fn assert_holds(bound: f64, least_cost: f64, problem: &Problem<'_>) {
        assert!(
            bound <= least_cost * (1.0 + 1e-11),
            "{bound} is above {least_cost}: {problem:?}"
        );
    }

    fn is_in_branch(tree: &Tree, branch: &Branch, problem: &Problem<'_>) -> bool {
        let degrees = tree.degrees();
        problem
            .categories
            .iter()
            .zip(&branch.degrees)
            .all(|(&category, allowed)| {
                let degree = degrees[category];
                if !tree.contains(category) {
                    !allowed.is_used
                } else if degree == 0 {
                    problem.required[category] && allowed.least == 1
                } else {
                    (allowed.least..=allowed.most).contains(&degree)
                }
            })
    }

    /// Calls `test` with a guide from any one of the trees, on each small problem of which no tree is free.
    fn for_guided_problems(
        seed: u64,
        count: usize,
        mut test: impl FnMut(&Guide<'_>, &[Priced], &mut Rng),
    ) {
        for_small_problems(seed, count, |problem, trees, rng| {
            let Priced { tree, cost } = &trees[rng.usize(..trees.len())];
            if trees[0].cost > 0.0 {
                test(&Guide::new(problem, tree, *cost), trees, rng);
            }
        });
    }

    #[test]
    fn the_simple_bound_never_exceeds_the_optimum() {
        let mut met = 0;
        for_small_problems(1, 500, |problem, trees, _| {
            assert_holds(problem.simple_bound(), trees[0].cost, problem);
            if problem.simple_bound() > 0.999 * trees[0].cost {
                met += 1;
            }
        });
        assert!(met > 50, "only {met} bounds met the optimum");
    }

    #[test]
    fn branching_meets_the_optimum_of_most_problems_and_never_exceeds_it() {
        let mut checked = 0;
        let mut met = 0;
        for_guided_problems(2, 150, |guide, trees, _| {
            let bound = guide.weakest_bound(300_000, NO_GOAL);
            assert_holds(bound, trees[0].cost, guide.problem);
            checked += 1;
            if bound > 0.99 * trees[0].cost {
                met += 1;
            }
        });
        assert!(
            met * 10 > checked * 8,
            "only {met} of {checked} bounds came within 1%"
        );
    }

    #[test]
    fn branching_reports_its_own_bound_and_not_the_goal() {
        let mut passed = 0;
        for_guided_problems(3, 50, |guide, trees, _| {
            let goal = trees[0].cost / 2.0;
            let bound = guide.weakest_bound(100_000, goal);
            assert_holds(bound, trees[0].cost, guide.problem);
            if bound > goal {
                passed += 1;
            }
        });
        assert!(passed > 30, "only {passed} bounds passed their goal");
    }

    /// The weakest branch hides a fault in any other, so each is checked against its own trees.
    #[test]
    fn a_split_loses_no_tree_and_each_half_is_bounded_rightly() {
        let mut checked = 0;
        for_guided_problems(4, 300, |guide, trees, rng| {
            let problem = guide.problem;
            let cheapest_in = |branch: &Branch| {
                let cheapest = trees
                    .iter()
                    .find(|priced| is_in_branch(&priced.tree, branch, problem));
                cheapest.map_or(f64::INFINITY, |priced| priced.cost)
            };
            let mut branch = guide.trunk();
            assert_holds(cheapest_in(&branch), trees[0].cost, problem);
            for _ in 0..4 {
                let position = rng.usize(..branch.degrees.len());
                let allowed = branch.degrees[position];
                let least_pivot = if allowed.is_used {
                    allowed.least
                } else {
                    allowed.least - 1
                };
                let Some(pivot) = rng.choice(least_pivot..allowed.most) else {
                    continue;
                };
                let [lower, upper] = branch.halves(Split { position, pivot });
                assert_eq!(
                    cheapest_in(&lower).min(cheapest_in(&upper)),
                    cheapest_in(&branch),
                    "{problem:?}"
                );
                branch = if rng.bool() { lower } else { upper };
                guide.climb(&mut branch, Climb::QUICK, 20_000, NO_GOAL);
                assert_holds(branch.bound, cheapest_in(&branch), problem);
                checked += 1;
            }
        });
        assert!(checked > 400, "only {checked} halves were checked");
    }

    #[test]
    fn the_goal_lies_above_the_next_cheaper_point_of_the_lattice() {
        assert!((9.501..9.51).contains(&goal(10.0, Some(0.5))));
        assert!((9.999_999..10.0).contains(&goal(10.0, None)));
    }

    #[test]
    fn a_bound_is_raised_to_the_cost_but_never_lowered_to_it() {
        assert_eq!(round_up(9.4, 9.5, 10.0), 9.4);
        assert_eq!(round_up(9.6, 9.5, 10.0), 10.0);
        assert_eq!(round_up(11.0, 9.5, 10.0), 11.0);
    }

    #[test]
    fn bits_scale_with_the_weights_and_skip_zeros() {
        assert_eq!(bits(&[0.5, 0.25, 0.25]), 1.5);
        assert_eq!(bits(&[4.0, 0.0, 2.0, 2.0]), 12.0);
        assert_eq!(bits(&[7.0]), 0.0);
    }

    #[test]
    fn only_links_with_nowhere_else_to_go_are_forced() {
        let mut builder = GraphBuilder::new("root");
        let folder = builder.add_node("folder", 0.0);
        builder.add_edge(NodeId::ROOT, folder);
        for parent in [NodeId::ROOT, NodeId::ROOT, folder, folder] {
            let leaf = builder.add_node("leaf", 1.0);
            builder.add_edge(parent, leaf);
        }
        let graph = builder.build().unwrap();
        let problem = Problem::new(&graph, &"linear".parse().unwrap(), &Limits::default()).unwrap();
        assert_eq!(problem.forced_links_bound(), 2.0);
    }
}
