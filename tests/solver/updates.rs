//! Warm starts and the incremental API.

use css_build::solver::{Effort, Fallible, LiveTree, NodeId, Problem, Tree, WarmStart};
use fastrand::Rng;

use crate::oracle::{Case, assert_close};

#[test]
fn a_higher_charge_buys_fewer_moves() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..10 {
        let case = Case {
            cost: Default::default(),
            ..Case::random(&mut rng, 10, 80)
        };
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let old = problem.flat().unwrap();
        let mut start = WarmStart::new(&graph);
        graph
            .nodes()
            .for_each(|node| start.was_at(node, old.tree.parent(node)));
        let moves = |tree: &Tree| {
            graph
                .nodes()
                .filter(|&node| tree.parent(node) != old.tree.parent(node))
                .count()
        };
        let [still, calm, free] = [f64::INFINITY, 0.2, 0.0]
            .map(|charge| problem.resolve(&start, charge, Effort::Quick).unwrap());
        assert_eq!(still, old.tree);
        assert!(moves(&calm) < moves(&free));
        assert!(case.judge(&calm).unwrap() + 0.2 * moves(&calm) as f64 <= old.cost + 1e-9);
        assert!(case.judge(&free).unwrap() < case.judge(&calm).unwrap());
    }
}

#[test]
fn the_cap_is_kept_however_dear_clicks_and_moves_are() {
    // Six folders of six pages, which would all rather stay on the root.
    let mut case = Case::random(&mut Rng::with_seed(4), 6, 36);
    for node in 1..case.parents.len() {
        case.parents[node] = vec![if node <= 6 { 0 } else { 1 + node % 6 }];
        case.weights[node] = if node <= 6 { 0.0 } else { 1.0 };
    }
    case.cost = "affine:1e6,1".parse().unwrap();
    case.cap = Some(10);
    let (graph, limits) = case.build();
    let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
    let mut flat = WarmStart::new(&graph);
    graph
        .nodes()
        .skip(7)
        .for_each(|page| flat.was_at(page, Some(NodeId::ROOT)));
    for charge in [0.0, f64::INFINITY] {
        let tree = problem.resolve(&flat, charge, Effort::Quick).unwrap();
        assert!(case.judge(&tree).is_some(), "{charge}: {tree:?}");
    }
}

/// The new page was in the solved tree, so there is room for it, and no limit forces a move.
#[test]
fn a_new_page_moves_no_other_node_and_opens_no_step_for_itself() {
    let mut rng = Rng::with_seed(5);
    let mut checked = 0;
    for round in 0..300 {
        let mut case = Case::random(&mut rng, 12, 24).with_random_ranges(&mut rng);
        case.cap = rng.bool().then(|| rng.usize(5..12));
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let fallible = Fallible::new(&problem, Fallible::DEFAULT_RECALL).unwrap();
        let fit = |start: &WarmStart| match round % 2 {
            0 => problem.resolve(start, f64::INFINITY, Effort::Quick),
            _ => fallible.resolve(start, f64::INFINITY, Effort::Quick),
        };
        let Ok(old) = fit(&WarmStart::new(&graph)) else {
            continue;
        };
        let page = graph.nodes().nth(rng.usize(13..37)).unwrap();
        let siblings = old
            .edges()
            .filter(|&(_, parent)| old.parent(page) == Some(parent));
        if siblings.count() == 1 {
            continue;
        }
        // As in a lock, nothing is said of the categories outside the tree.
        let mut start = WarmStart::new(&graph);
        for (node, parent) in old.edges().filter(|&(node, _)| node != page) {
            start.was_at(node, Some(parent));
        }
        let new = fit(&start).unwrap();
        for node in graph.nodes().filter(|&node| node != page) {
            assert_eq!(
                new.parent(node),
                old.parent(node),
                "round {round}: {node:?}"
            );
        }
        checked += 1;
    }
    assert!(checked > 150, "only {checked} pages were added");
}

#[test]
fn a_live_tree_tracks_its_cost_and_repairs_never_raise_it() {
    let mut rng = Rng::with_seed(2);
    let mut repairs = 0;
    for _ in 0..30 {
        let mut case = Case::random(&mut rng, 6, 30).with_random_limits(&mut rng);
        case.cap = Some(14);
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let mut live =
            LiveTree::new(&problem, &problem.solve(Effort::Quick).unwrap().tree).unwrap();
        for _ in 0..30 {
            let node = graph.nodes().nth(rng.usize(7..37)).unwrap();
            case.weights[node.index()] = f64::from(rng.u8(1..20)).powi(3);
            let changed = live.set_weight(node, case.weights[node.index()]).unwrap();
            assert_close(changed, case.judge(&live.tree()).unwrap(), &case);
            let repaired = live.repair(node);
            assert_close(repaired, case.judge(&live.tree()).unwrap(), &case);
            assert!(repaired <= changed);
            repairs += usize::from(repaired < changed);
        }
        assert!(
            live.set_weight(graph.nodes().last().unwrap(), f64::NAN)
                .is_err()
        );
    }
    assert!(repairs > 100);
}

#[test]
fn a_live_tree_survives_a_huge_weight_coming_and_going() {
    let case = Case {
        cost: Default::default(),
        ..Case::random(&mut Rng::with_seed(3), 3, 9)
    };
    let (graph, limits) = case.build();
    let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
    let solution = problem.solve(Effort::Quick).unwrap();
    let (mut live, leaf) = (
        LiveTree::new(&problem, &solution.tree).unwrap(),
        graph.nodes().last().unwrap(),
    );
    live.set_weight(leaf, 1e30).unwrap();
    assert_close(
        live.set_weight(leaf, case.weights[leaf.index()]).unwrap(),
        solution.cost,
        &case,
    );
}
