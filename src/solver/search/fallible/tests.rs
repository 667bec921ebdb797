//! The running cost, which the public API does not show, against a fresh count.

use fastrand::Rng;

use super::Reshaper;
use crate::solver::search::Search;
use crate::solver::search::anneal::Trials;
use crate::solver::{Graph, GraphBuilder, Limits, NodeId, Problem, Topics};

const COSTS: [&str; 6] = [
    "affine:2,0.25",
    "linear",
    "log",
    "ceil-log",
    "constant",
    "table:0,1,1,4",
];

/// Categories with up to two parents, some of them ranges and some destinations, and leaves with up to four.
fn random_graph(rng: &mut Rng) -> Graph {
    let mut builder = GraphBuilder::new("root");
    let mut categories = vec![NodeId::ROOT];
    for _ in 0..rng.usize(2..14) {
        let category = builder.add_node("category", if rng.u8(..4) == 0 { rng.f64() } else { 0.0 });
        (0..rng.usize(1..=2))
            .for_each(|_| builder.add_edge(categories[rng.usize(..categories.len())], category));
        if rng.u8(..5) < 2 {
            builder.mark_range(category);
        }
        categories.push(category);
    }
    for index in 0..if rng.u8(..5) == 0 {
        rng.usize(150..400)
    } else {
        rng.usize(5..50)
    } {
        let leaf = builder.add_node(
            "leaf",
            if index % 9 == 8 {
                0.0
            } else {
                1.0 / (rng.f64() + 0.02)
            },
        );
        (0..rng.usize(1..=4))
            .for_each(|_| builder.add_edge(categories[rng.usize(..categories.len())], leaf));
    }
    builder.build().unwrap()
}

#[test]
fn the_running_cost_equals_a_fresh_count_after_any_moves() {
    let mut rng = Rng::with_seed(1);
    let mut changes = 0;
    for round in 0..150 {
        let (graph, mut limits) = (random_graph(&mut rng), Limits::default());
        if rng.bool() {
            limits.extra_link();
        }
        let paper = Problem::new(
            &graph,
            &COSTS[round % COSTS.len()].parse().unwrap(),
            &limits,
        )
        .unwrap();
        let recall = [0.0, 0.3, 0.5, 1.0][rng.usize(..4)];
        let problem = paper
            .with_range_rule(Topics::new(&graph, recall).unwrap().into())
            .unwrap();
        let (search, topics) = (Search::new(&problem, 0), problem.topics.as_ref().unwrap());
        let state = search.state(&problem.tolls, &problem.folder_tree());
        let mut reshaper = Reshaper::new(state, topics, u64::MAX);
        reshaper.prepare(&mut rng);
        let mut running = problem.objective(&reshaper.state().tree());
        for _ in 0..60 {
            let before = reshaper.state().tree();
            reshaper.disturb(
                problem.categories[rng.usize(..problem.categories.len())],
                &mut rng,
            );
            let (change, is_kept) = (reshaper.tree.change_since(reshaper.start), rng.u8(..3) > 0);
            reshaper.conclude(if is_kept {
                f64::INFINITY
            } else {
                f64::NEG_INFINITY
            });
            running += if is_kept { change } else { 0.0 };
            let after = reshaper.state().tree();
            problem.check(&after).unwrap();
            assert!(is_kept || after == before);
            assert!(
                (running - problem.objective(&after)).abs() < 1e-6,
                "round {round}: the change is off"
            );
            changes += usize::from(after != before);

            let node = graph.nodes().nth(rng.usize(..graph.len())).unwrap();
            reshaper.swap(node, f64::INFINITY);
            reshaper.descend(node);
            running =
                reshaper.state().score().cost + reshaper.tree.ledger.cost(&reshaper.tree.state);
            let fresh = problem.objective(&reshaper.state().tree());
            assert!(
                (running - fresh).abs() < 1e-6,
                "round {round}: {running} against {fresh}"
            );
        }
        let tidied = reshaper.wrong_turns() + reshaper.state().score().cost;
        assert!(
            (tidied - running).abs() < 1e-6,
            "round {round}: {tidied} once tidied, {running} before"
        );
    }
    assert!(changes > 1500, "only {changes} trials changed the tree");
}
