//! Seeded properties of the solver under the rules for menus, and for whole lists.

use css_build::solver::{Cut, Effort, Fallible, Problem, Tree, WarmStart, WholeLists};
use fastrand::Rng;

use crate::fallible_oracle::Judge;
use crate::oracle::{Case, assert_close};
use crate::rules_oracle::Ruled;

const ALL_CUTS: [Cut; 4] = [Cut::Never, Cut::IfFaster, Cut::IfFaster, Cut::Always];
const FIXED_CUTS: [Cut; 2] = [Cut::Never, Cut::Always];
const RECALL: f64 = 0.5;

fn random(categories: usize, leaves: usize, cuts: &[Cut], rng: &mut Rng) -> Ruled {
    let case = Case::random(rng, categories, leaves).with_random_ranges(rng);
    Ruled::random(case, cuts, rng)
}

#[test]
fn the_solver_allows_the_trees_that_the_oracle_does_and_finds_the_best() {
    let mut rng = Rng::with_seed(1);
    let mut dearer = 0;
    for _ in 0..300 {
        let ruled = random(rng.usize(1..=4), rng.usize(2..=5), &ALL_CUTS, &mut rng);
        let (case, (graph, limits)) = (&ruled.case, ruled.case.build());
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let fallible = Fallible::new(&problem, RECALL).unwrap();
        let fallible = fallible.with_rules(&ruled.rules(&graph)).unwrap();
        let (judge, ids) = (Judge::new(case, RECALL), Vec::from_iter(graph.nodes()));

        let mut optimum = f64::INFINITY;
        case.for_each_choice(&mut |chosen| {
            let is_allowed = case.cost_of(chosen).is_some() && ruled.allows(chosen);
            let tree = Tree::from_fn(&graph, |node| chosen[node.index()].map(|it| ids[it]));
            assert_eq!(
                fallible.check(&tree).is_ok(),
                is_allowed,
                "{chosen:?} {ruled:?}"
            );
            if is_allowed {
                optimum = optimum.min(judge.price(chosen).unwrap().cost);
            }
        });
        let chosen = case.chosen(&fallible.solve(Effort::Default).unwrap().tree);
        assert!(ruled.allows(&chosen), "{chosen:?} {ruled:?}");
        assert_close(judge.price(&chosen).unwrap().cost, optimum, &ruled);
        dearer += usize::from(optimum > judge.optimum().unwrap() + 1e-6);
    }
    assert!(dearer >= 30, "the rules mattered in {dearer} cases");
}

#[test]
fn the_search_keeps_the_rules_from_any_start() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let ruled = random(12, 45, &ALL_CUTS, &mut rng);
        let (case, (graph, limits)) = (&ruled.case, ruled.case.build());
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let fallible = Fallible::new(&problem, RECALL).unwrap();
        let fallible = fallible.with_rules(&ruled.rules(&graph)).unwrap();
        let mut start = WarmStart::new(&graph);
        for (node, parent) in problem.splitter().unwrap().tree.edges() {
            start.was_at(node, Some(parent));
        }
        let fresh = fallible.solve(Effort::Quick).map(|solution| solution.tree);
        for tree in [
            fresh,
            fallible.resolve(&start, f64::INFINITY, Effort::Quick),
        ] {
            let tree = tree.unwrap_or_else(|error| panic!("{error}: {ruled:?}"));
            assert!(case.judge(&tree).is_some(), "{ruled:?}");
            assert!(ruled.allows(&case.chosen(&tree)), "{ruled:?}");
        }
    }
}

#[test]
fn whole_lists_lead_to_all_their_pages_and_cost_what_the_definition_says() {
    let mut rng = Rng::with_seed(3);
    let mut further_links = 0;
    for _ in 0..300 {
        let ruled = random(10, 24, &FIXED_CUTS, &mut rng);
        let (case, (graph, limits)) = (&ruled.case, ruled.case.build());
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let fallible = Fallible::new(&problem, RECALL).unwrap();
        let lists = WholeLists::new(&fallible.with_rules(&ruled.rules(&graph)).unwrap(), &[]);
        let tree = lists
            .solve()
            .unwrap_or_else(|error| panic!("{error}: {ruled:?}"));
        let chosen = case.chosen(&tree);
        assert!(
            ruled.allows(&chosen) && ruled.is_whole(&chosen),
            "{ruled:?}"
        );
        assert_close(lists.cost(&tree), ruled.whole_cost(&chosen, RECALL), &ruled);

        let further = lists.further_links(&tree);
        further_links += further.len();
        let mut links = vec![Vec::new(); chosen.len()];
        let own = tree.edges().map(|(node, parent)| (parent, node));
        for (page, node) in further.into_iter().chain(own) {
            links[page.index()].push(node.index());
        }
        for page in (1..chosen.len()).filter(|&page| case.weights[page] > 0.0) {
            for step in case
                .ancestors(page)
                .into_iter()
                .filter(|&it| chosen[it].is_some())
            {
                assert!(
                    leads_to(&links, step, page),
                    "{step} lacks {page}: {ruled:?}"
                );
            }
        }
    }
    assert!(further_links > 1000, "{further_links}");
}

fn leads_to(links: &[Vec<usize>], from: usize, page: usize) -> bool {
    from == page || links[from].iter().any(|&next| leads_to(links, next, page))
}

/// The search makes one change at a time, so it may miss a tree that takes two at once.
#[test]
fn the_search_for_whole_lists_nearly_always_finds_the_best_tree() {
    let mut rng = Rng::with_seed(4);
    let (cases, mut best, mut worst) = (300, 0, 1.0_f64);
    for _ in 0..cases {
        let mut ruled = random(rng.usize(2..=4), rng.usize(3..=5), &FIXED_CUTS, &mut rng);
        ruled.case.cost = "affine:1,0.5".parse().unwrap();
        let (case, (graph, limits)) = (&ruled.case, ruled.case.build());
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let fallible = Fallible::new(&problem, RECALL).unwrap();
        let lists = WholeLists::new(&fallible.with_rules(&ruled.rules(&graph)).unwrap(), &[]);
        let mut optimum = f64::INFINITY;
        case.for_each_choice(&mut |chosen| {
            if case.cost_of(chosen).is_some() && ruled.allows(chosen) && ruled.is_whole(chosen) {
                optimum = optimum.min(ruled.whole_cost(chosen, RECALL));
            }
        });
        let ratio = lists.cost(&lists.solve().unwrap()) / optimum;
        assert!(ratio > 1.0 - 1e-9, "{ruled:?}");
        best += usize::from(ratio < 1.0 + 1e-9);
        worst = worst.max(ratio);
    }
    assert!(
        10 * best >= 9 * cases && worst < 1.3,
        "{best} were best, and the worst {worst}"
    );
}
