//! Seeded properties of the constrained solver.

use css_build::solver::{Effort, Error, NodeId, Problem, Tree};
use fastrand::Rng;

use crate::oracle::{Case, assert_close};

fn small_cases(seed: u64, count: usize) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |index| {
        let (categories, leaves) = (rng.usize(1..=4), rng.usize(2..=6));
        let case = Case::random(&mut rng, categories, leaves);
        if index % 2 == 0 {
            case
        } else {
            case.with_random_limits(&mut rng)
        }
    })
}

#[test]
fn auto_and_exact_find_and_prove_the_optimum() {
    let mut impossible = 0;
    for case in small_cases(1, 400) {
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let optimum = case.optimum();
        for result in [problem.solve(Effort::Default), problem.exact()] {
            let Some(optimum) = optimum else {
                assert!(matches!(result, Err(Error::Overfull { .. })), "{case:?}");
                impossible += 1;
                continue;
            };
            let solution = result.unwrap();
            assert!(solution.optimal, "{case:?}");
            assert_close(solution.cost, optimum, &case);
            assert_close(case.judge(&solution.tree).unwrap(), optimum, &case);
        }
    }
    assert!(impossible > 0, "no case tested limits that cannot be kept");
}

/// From a poor tree the bound has room to climb too far, which it must not.
#[test]
fn the_bound_never_exceeds_the_optimum() {
    let (mut checked, mut tight) = (0, 0);
    for (index, case) in small_cases(2, 600).enumerate() {
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let Some(optimum) = case.optimum() else {
            continue;
        };
        for poor in [problem.folders(), problem.flat(), problem.splitter()]
            .into_iter()
            .flatten()
        {
            assert_close(poor.cost, case.judge(&poor.tree).unwrap(), &case);
            let certified = problem
                .certify(
                    poor.tree,
                    if index % 16 < 2 {
                        Effort::Thorough
                    } else {
                        Effort::Default
                    },
                )
                .unwrap();
            assert!(
                poor.lower_bound.max(certified.lower_bound) <= optimum * (1.0 + 1e-9),
                "{} > {optimum}: {case:?}",
                certified.lower_bound
            );
            assert!(optimum <= certified.cost * (1.0 + 1e-9), "{case:?}");
            checked += 1;
            tight += usize::from(certified.lower_bound >= 0.95 * optimum);
        }
    }
    assert!(
        tight * 10 > checked * 7,
        "only {tight} of {checked} bounds came within 5%"
    );
}

/// The second cheapest cost is the easiest to take for the optimum, above all on a lattice of costs.
#[test]
fn the_second_best_tree_is_never_proven_optimal() {
    let mut checked = 0;
    for mut case in small_cases(6, 300) {
        // Light weights make a coarse lattice, on which the two costs are often neighbours.
        case.weights
            .iter_mut()
            .for_each(|weight| *weight = weight.min(2.0) + weight.fract());
        let Some(optimum) = case.optimum() else {
            continue;
        };
        let Some(chosen) = case.cheapest_above(optimum + 1e-6) else {
            continue;
        };
        let (graph, limits) = case.build();
        let nodes: Vec<NodeId> = graph.nodes().collect();
        let tree = Tree::from_fn(&graph, |node| {
            chosen[node.index()].map(|parent| nodes[parent])
        });
        let certified = Problem::new(&graph, &case.cost, &limits)
            .unwrap()
            .certify(tree, Effort::Default)
            .unwrap();
        assert!(
            !certified.optimal && certified.lower_bound <= optimum * (1.0 + 1e-9),
            "{certified:?}: {case:?}"
        );
        checked += 1;
    }
    assert!(
        checked > 150,
        "only {checked} cases had trees of different costs"
    );
}

#[test]
fn adding_an_edge_never_raises_the_optimum() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let mut case = Case::random(&mut rng, 4, 8);
        let solve = |case: &Case| {
            let (graph, limits) = case.build();
            Problem::new(&graph, &case.cost, &limits)
                .unwrap()
                .exact()
                .unwrap()
                .cost
        };
        let before = solve(&case);
        let node = rng.usize(5..case.parents.len());
        case.parents[node].push(rng.usize(..5));
        assert!(solve(&case) <= before * (1.0 + 1e-9), "{case:?}");
    }
}

#[test]
fn larger_trees_are_valid_and_never_worse_than_the_folders() {
    let mut rng = Rng::with_seed(4);
    for index in 0..40 {
        let mut case = Case::random(&mut rng, 12, 60).with_random_limits(&mut rng);
        case.cap = (index % 2 == 0).then(|| rng.usize(12..20));
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let solution = problem.solve(Effort::Quick).unwrap();
        assert_close(case.judge(&solution.tree).unwrap(), solution.cost, &case);
        if let Ok(folders) = problem.folders() {
            assert!(solution.cost <= folders.cost * (1.0 + 1e-9), "{case:?}");
            let from_folders = problem.certify(folders.tree, Effort::Default).unwrap();
            assert!(
                from_folders.lower_bound <= solution.cost * (1.0 + 1e-9),
                "{case:?}"
            );
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let case = Case {
        cost: Default::default(),
        ..Case::random(&mut Rng::with_seed(5), 30, 200)
    };
    let (graph, limits) = case.build();
    let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
    let with = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| problem.solve(Effort::Default).unwrap())
    };
    assert_eq!(with(1), with(5));
}
