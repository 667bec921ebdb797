//! Seeded properties of the solver for a visitor who can take wrong turns.

use css_build::solver::{
    Effort, Error, Fallible, Graph, Instance, Limits, Problem, Tree, WarmStart,
};
use fastrand::Rng;
use serde_json::Value;

use crate::fallible_oracle::Judge;
use crate::oracle::{Case, assert_close};

const RECALLS: [f64; 4] = [0.5, 0.0, 0.3, 1.0];

fn with_default_cost(case: Case) -> Case {
    Case {
        cost: Default::default(),
        ..case
    }
}

#[test]
fn solve_and_exact_find_the_least_visit_cost_of_all_trees() {
    let mut rng = Rng::with_seed(1);
    let (mut impossible, mut unlike_the_papers) = (0, 0);
    for index in 0..400 {
        let (categories, leaves) = (rng.usize(1..=4), rng.usize(2..=6));
        let case = Case::random(&mut rng, categories, leaves).with_random_ranges(&mut rng);
        let case = if index % 3 == 0 {
            case.with_random_limits(&mut rng)
        } else {
            case
        };
        let (recall, (graph, limits)) = (RECALLS[index % RECALLS.len()], case.build());
        let (judge, problem) = (
            Judge::new(&case, recall),
            Problem::new(&graph, &case.cost, &limits).unwrap(),
        );
        let fallible = Fallible::new(&problem, recall);
        let Some(optimum) = judge.optimum() else {
            assert!(
                fallible
                    .and_then(|fallible| fallible.solve(Effort::Default))
                    .is_err(),
                "{case:?}"
            );
            impossible += 1;
            continue;
        };
        let fallible = fallible.unwrap();
        for solution in [
            fallible.solve(Effort::Default).unwrap(),
            fallible.exact().unwrap(),
        ] {
            let chosen = case.chosen(&solution.tree);
            assert!(judge.keeps_range_rule(&chosen), "{case:?}");
            assert_close(judge.price(&chosen).unwrap().cost, optimum, &judge);
            assert_close(fallible.check(&solution.tree).unwrap(), optimum, &judge);
            assert_close(solution.cost, case.judge(&solution.tree).unwrap(), &case);
            assert!(
                solution.lower_bound <= case.optimum().unwrap() * (1.0 + 1e-9),
                "{case:?}"
            );
        }
        unlike_the_papers += usize::from(optimum > case.optimum().unwrap() + 1e-6);
    }
    assert!(
        impossible > 0 && unlike_the_papers >= 10,
        "{impossible} and {unlike_the_papers} cases"
    );
}

/// The paper's trees break the range rule at will, as a lock that was written for them may.
#[test]
fn any_tree_is_priced_as_the_definition_says() {
    let mut rng = Rng::with_seed(2);
    let (mut with_wrong_turns, mut against_the_rule) = (0, 0);
    for index in 0..120 {
        let mut case = Case::random(&mut rng, 10, 50).with_random_ranges(&mut rng);
        case.extra_link = rng.bool();
        let (recall, (graph, limits)) = (RECALLS[index % RECALLS.len()], case.build());
        let (judge, problem) = (
            Judge::new(&case, recall),
            Problem::new(&graph, &case.cost, &limits).unwrap(),
        );
        let fallible = Fallible::new(&problem, recall).unwrap();
        for solution in [
            problem.folders(),
            problem.splitter(),
            problem.solve(Effort::Quick),
        ] {
            let tree = solution.unwrap().tree;
            let (chosen, visit) = (case.chosen(&tree), fallible.visit(&tree).unwrap());
            let price = judge.price(&chosen).unwrap();
            assert_close(visit.cost, price.cost, &judge);
            assert_close(visit.direct_share, price.direct_share, &judge);
            assert_eq!(
                fallible.check(&tree).is_ok(),
                judge.keeps_range_rule(&chosen),
                "{case:?}"
            );
            with_wrong_turns += usize::from(price.direct_share < 0.99);
            against_the_rule += usize::from(!judge.keeps_range_rule(&chosen));
        }
    }
    assert!(
        with_wrong_turns > 200 && against_the_rule > 30,
        "{with_wrong_turns} and {against_the_rule} trees"
    );
}

#[test]
fn the_folders_of_real_graphs_cost_what_was_recorded() {
    let recorded: Value =
        serde_json::from_str(include_str!("../../benches/data/visitor/best.json")).unwrap();
    let rows = recorded.as_array().unwrap();
    assert_eq!(rows.len(), 13);
    for row in rows {
        let name = row["instance"].as_str().unwrap();
        let path = format!(
            "{}/benches/data/visitor/{name}.json",
            env!("CARGO_MANIFEST_DIR")
        );
        let instance: Instance =
            serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let graph = instance.to_graph().unwrap();
        let problem = Problem::new(&graph, &Default::default(), &Limits::default()).unwrap();
        let fallible = Fallible::new(&problem, Fallible::DEFAULT_RECALL).unwrap();
        let cost = fallible.check(&problem.folders().unwrap().tree).unwrap();
        assert!(
            (cost - row["folders"].as_f64().unwrap()).abs() < 1e-3,
            "{name}: {cost}"
        );
    }
}

#[test]
fn larger_trees_keep_the_limits_and_are_never_worse_than_the_folders() {
    let mut rng = Rng::with_seed(3);
    for index in 0..40 {
        let mut case = Case::random(&mut rng, 12, 60)
            .with_random_limits(&mut rng)
            .with_random_ranges(&mut rng);
        case.cap = (index % 2 == 0).then(|| rng.usize(14..20));
        let (graph, limits) = case.build();
        let (judge, problem) = (
            Judge::new(&case, 0.5),
            Problem::new(&graph, &case.cost, &limits).unwrap(),
        );
        let fallible = Fallible::new(&problem, 0.5).unwrap();
        let chosen = case.chosen(&fallible.solve(Effort::Quick).unwrap().tree);
        assert!(judge.keeps_range_rule(&chosen), "{case:?}");
        let cost = judge.price(&chosen).unwrap().cost;
        if let Ok(folders) = problem.folders() {
            assert!(
                cost <= judge.price(&case.chosen(&folders.tree)).unwrap().cost * (1.0 + 1e-9),
                "{case:?}"
            );
        }
    }
}

#[test]
fn a_page_leaves_its_folder_only_for_a_gain() {
    let mut rng = Rng::with_seed(4);
    let mut away = 0;
    for _ in 0..40 {
        let mut case = Case::random(&mut rng, 6, 40).with_random_ranges(&mut rng);
        // Equal weights make many ties.
        case.weights
            .iter_mut()
            .for_each(|weight| *weight = weight.min(1.0).ceil());
        let (graph, limits) = case.build();
        let (judge, problem) = (
            Judge::new(&case, 0.5),
            Problem::new(&graph, &case.cost, &limits).unwrap(),
        );
        let chosen = case.chosen(
            &Fallible::new(&problem, 0.5)
                .unwrap()
                .solve(Effort::Quick)
                .unwrap()
                .tree,
        );
        let cost = judge.price(&chosen).unwrap().cost;
        for page in (1..chosen.len()).filter(|&node| !case.is_category(node)) {
            let mut at_home = chosen.clone();
            at_home[page] = Some(case.parents[page][0]);
            if let Some(price) = judge.price(&at_home).filter(|_| at_home != chosen) {
                assert!(
                    price.cost > cost * (1.0 + 1e-12),
                    "page {page} left for nothing: {case:?}"
                );
                away += 1;
            }
        }
    }
    assert!(away > 100, "only {away} pages left their folders");
}

#[test]
fn of_pages_that_are_alike_the_first_are_lifted() {
    let mut rng = Rng::with_seed(5);
    let mut split_folders = 0;
    for _ in 0..20 {
        let mut case = with_default_cost(Case::random(&mut rng, 2, 1));
        // Two folders, and a tag for each page. Such a tag never opens, so it tells no pages apart.
        let count = rng.usize(30..70);
        let first_page = 3 + count;
        case.parents = vec![vec![]];
        case.parents.resize(first_page, vec![0]);
        case.parents
            .extend((3..first_page).map(|tag| vec![1 + usize::from(rng.u8(..4) == 0), tag]));
        case.weights = (0..case.parents.len())
            .map(|node| if node >= first_page { 1.0 } else { 0.0 })
            .collect();
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let chosen = case.chosen(
            &Fallible::new(&problem, 0.5)
                .unwrap()
                .solve(Effort::Quick)
                .unwrap()
                .tree,
        );
        for folder in [1, 2] {
            let pages = (first_page..chosen.len()).filter(|&page| case.parents[page][0] == folder);
            let stays: Vec<bool> = pages.map(|page| chosen[page] == Some(folder)).collect();
            assert!(stays.is_sorted(), "{stays:?}");
            split_folders += usize::from(stays.first() != stays.last());
        }
    }
    assert!(
        split_folders >= 10,
        "only {split_folders} folders had some pages lifted"
    );
}

#[test]
fn a_warm_start_moves_only_what_pays_its_charge() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..10 {
        let case = with_default_cost(Case::random(&mut rng, 10, 80).with_random_ranges(&mut rng));
        let (graph, limits) = case.build();
        let (judge, problem) = (
            Judge::new(&case, 0.5),
            Problem::new(&graph, &case.cost, &limits).unwrap(),
        );
        let (fallible, flat) = (
            Fallible::new(&problem, 0.5).unwrap(),
            problem.flat().unwrap().tree,
        );
        // The flat tree may have to be bent to the range rule.
        let old = fallible
            .resolve(&warm_start(&graph, &flat), f64::INFINITY, Effort::Quick)
            .unwrap();
        let [still, calm, free] = [f64::INFINITY, 0.2, 0.0].map(|charge| {
            fallible
                .resolve(&warm_start(&graph, &old), charge, Effort::Quick)
                .unwrap()
        });
        let moves = |tree: &Tree| {
            graph
                .nodes()
                .filter(|&node| tree.parent(node) != old.parent(node))
                .count()
        };
        let cost = |tree: &Tree| judge.price(&case.chosen(tree)).unwrap().cost;
        assert_eq!(still, old);
        assert!(moves(&calm) < moves(&free) && cost(&free) < cost(&calm));
        assert!(cost(&calm) + 0.2 * moves(&calm) as f64 <= cost(&old) + 1e-9);
    }
}

fn warm_start(graph: &Graph, tree: &Tree) -> WarmStart {
    let mut start = WarmStart::new(graph);
    graph
        .nodes()
        .for_each(|node| start.was_at(node, tree.parent(node)));
    start
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let mut rng = Rng::with_seed(7);
    let case = with_default_cost(Case::random(&mut rng, 30, 200).with_random_ranges(&mut rng));
    let (graph, limits) = case.build();
    let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
    let fallible = Fallible::new(&problem, 0.5).unwrap();
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| fallible.solve(Effort::Default).unwrap())
    };
    assert_eq!(with(1), with(5));
}

#[test]
fn a_recall_that_is_no_share_is_refused() {
    let (graph, limits) = Case::random(&mut Rng::with_seed(8), 2, 3).build();
    let problem = Problem::new(&graph, &Default::default(), &limits).unwrap();
    for recall in [-0.1, 1.1, f64::NAN] {
        assert!(matches!(
            Fallible::new(&problem, recall),
            Err(Error::BadRecall(_))
        ));
    }
}
