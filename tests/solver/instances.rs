//! Known instances, and bad ones.

use css_build::solver::{Cost, Effort, Error, GraphBuilder, Instance, Limits, NodeId, Problem};
use serde_json::{Value, json};

fn instance(value: Value) -> Instance {
    serde_json::from_value(value).unwrap()
}

#[test]
fn all_tiny_optima_are_found_and_proven() {
    let rows: Vec<Value> = include_str!("../data/tiny.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(rows.len(), 120);
    for row in rows {
        let graph = instance(row["instance"].clone()).to_graph().unwrap();
        let problem = Problem::new(
            &graph,
            &row["cost"].as_str().unwrap().parse().unwrap(),
            &Limits::default(),
        )
        .unwrap();
        for solution in [
            problem.exact().unwrap(),
            problem.solve(Effort::Default).unwrap(),
        ] {
            assert!(
                solution.optimal && (solution.cost - row["optimum"].as_f64().unwrap()).abs() < 1e-6,
                "{row}"
            );
        }
    }
}

#[test]
fn the_planted_exact_cover_is_found() {
    let graph = instance(
        serde_json::from_str(include_str!(
            "../../benches/data/instances/exact-cover-12.json"
        ))
        .unwrap(),
    )
    .to_graph()
    .unwrap();
    let solution = Problem::new(&graph, &"linear".parse().unwrap(), &Limits::default())
        .unwrap()
        .solve(Effort::Default)
        .unwrap();
    assert!(
        (solution.cost - 96.9).abs() < 1e-9 && solution.lower_bound > 96.0,
        "{solution:?}"
    );
}

#[test]
fn bad_instances_name_the_node() {
    let cases = [
        (
            json!([{"id": "a", "parents": ["r", "b"]}, {"id": "b", "parents": ["a"]}]),
            "cycle: a -> b -> a",
        ),
        (json!([{"id": "a", "parents": ["r", "a"]}]), "cycle: a -> a"),
        (
            json!([{"id": "a", "parents": ["ghost"]}]),
            "`a` has the parent `ghost`",
        ),
        (
            json!([{"id": "a", "parents": ["r"]}, {"id": "a", "parents": ["r"]}]),
            "`a` is used twice",
        ),
        (
            json!([{"id": "a", "parents": ["r"]}, {"id": "island"}]),
            "`island` cannot be reached",
        ),
        (
            json!([{"id": "a", "parents": ["r"], "weight": -1}]),
            "`a` has the weight -1",
        ),
        (
            json!([{"id": "a", "parents": ["r"], "weight": 0}]),
            "no node below `r` has any weight",
        ),
    ];
    for (mut nodes, expected) in cases {
        nodes.as_array_mut().unwrap().push(json!({"id": "r"}));
        let graph = instance(json!({"root": "r", "nodes": nodes})).to_graph();
        let error = graph
            .and_then(|graph| Problem::new(&graph, &Cost::default(), &Limits::default()).map(drop))
            .unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_very_deep_chain_is_refused_and_one_under_the_limit_is_solved() {
    let chain = |depth: usize| {
        let mut builder = GraphBuilder::new("root");
        (1..=depth).fold(NodeId::ROOT, |parent, level| {
            let node = builder.add_node(&level.to_string(), if level == depth { 1.0 } else { 0.0 });
            builder.add_edge(parent, node);
            node
        });
        let graph = builder.build().unwrap();
        Problem::new(&graph, &Cost::default(), &Limits::default())?
            .solve(Effort::Quick)
            .map(|solution| solution.cost)
    };
    assert!(matches!(chain(100_000), Err(Error::TooDeep(_))));
    assert_eq!(chain(1000), Ok(2.25));
}

#[test]
fn a_cost_that_overflows_is_an_error() {
    let leaves = (0..800).map(|leaf| json!({"id": leaf.to_string(), "parents": ["r"]}));
    let graph = instance(
        json!({"root": "r", "nodes": leaves.chain([json!({"id": "r"})]).collect::<Vec<_>>()}),
    )
    .to_graph()
    .unwrap();
    let problem = Problem::new(&graph, &"exp".parse().unwrap(), &Limits::default()).unwrap();
    assert!(matches!(
        problem.solve(Effort::Quick),
        Err(Error::CostOverflow(_))
    ));
}

#[test]
fn the_only_possible_tree_is_proven_optimal() {
    let leaves = (1..500).map(
        |leaf| json!({"id": leaf.to_string(), "parents": ["r"], "weight": 1.0 / f64::from(leaf)}),
    );
    let graph = instance(
        json!({"root": "r", "nodes": leaves.chain([json!({"id": "r"})]).collect::<Vec<_>>()}),
    )
    .to_graph()
    .unwrap();
    assert!(
        Problem::new(&graph, &Cost::default(), &Limits::default())
            .unwrap()
            .solve(Effort::Quick)
            .unwrap()
            .optimal
    );
}

/// The light pages are too light for the search to see, yet where they hang decides the whole cost.
#[test]
fn a_proof_counts_pages_of_vanishing_weight() {
    let nodes = json!([
        {"id": "r"},
        {"id": "a", "parents": ["r"]},
        {"id": "b", "parents": ["a"]},
        {"id": "c", "parents": ["b"]},
        {"id": "middling", "parents": ["r", "c"], "weight": 1},
        {"id": "light 1", "parents": ["a"], "weight": 1e-9},
        {"id": "light 2", "parents": ["a"], "weight": 1e-9},
        {"id": "heavy", "parents": ["r", "c"], "weight": 1e9},
        {"id": "light 3", "parents": ["b", "a"], "weight": 1e-9},
    ]);
    let graph = instance(json!({"root": "r", "nodes": nodes}))
        .to_graph()
        .unwrap();
    // Two links are free, and a tree with no more on any page exists.
    let problem = Problem::new(
        &graph,
        &"table:0,0,1e12".parse().unwrap(),
        &Limits::default(),
    )
    .unwrap();
    let solution = problem.solve(Effort::Quick).unwrap();
    assert!(solution.optimal && solution.cost == 0.0, "{solution:?}");
}
