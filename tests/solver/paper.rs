//! Each algorithm of the paper, against its theorem.

use css_build::solver::{
    Cost, Error, FreeTree, Graph, GraphBuilder, Limits, Method, NodeId, Problem, entropy_bound,
    unconstrained,
};
use fastrand::Rng;

use crate::oracle::{COSTS, Case, assert_close};

fn star(weights: &[f64]) -> Graph {
    let mut builder = GraphBuilder::new("root");
    for (index, &weight) in weights.iter().enumerate() {
        let leaf = builder.add_node(&index.to_string(), weight);
        builder.add_edge(NodeId::ROOT, leaf);
    }
    builder.build().unwrap()
}

fn solve(weights: &[f64], cost: &str) -> FreeTree {
    unconstrained(&star(weights), &cost.parse().unwrap()).unwrap()
}

/// The least total cost over every way to split `weights` into subtrees.
fn free_optimum(weights: &[f64], cost: &Cost) -> f64 {
    fn split(rest: &[f64], parts: &[Vec<f64>], total: f64, cost: &Cost) -> f64 {
        let Some((&next, rest)) = rest.split_first() else {
            let below = || {
                parts
                    .iter()
                    .filter(|part| part.len() > 1)
                    .map(|part| free_optimum(part, cost))
                    .sum::<f64>()
            };
            return if parts.len() == 1 {
                f64::INFINITY
            } else {
                total * cost.of(parts.len()) + below()
            };
        };
        let mut least = f64::INFINITY;
        for index in 0..=parts.len() {
            let mut grown = parts.to_vec();
            grown.resize(parts.len().max(index + 1), Vec::new());
            grown[index].push(next);
            least = least.min(split(rest, &grown, total, cost));
        }
        least
    }
    split(weights, &[], weights.iter().sum(), cost)
}

#[test]
fn every_method_is_optimal_and_above_the_entropy_bound() {
    let mut rng = Rng::with_seed(1);
    let mut methods = Vec::new();
    for index in 0..270 {
        let cost = COSTS[index % COSTS.len()];
        let weights: Vec<f64> = (0..rng.usize(2..=7))
            .map(|leaf| {
                if index % 5 == 0 || leaf == 0 {
                    1.0
                } else {
                    f64::from(rng.u8(..6)).powi(3)
                }
            })
            .collect();
        let (tree, total) = (solve(&weights, cost), weights.iter().sum::<f64>());
        assert_close(
            tree.cost * total,
            free_optimum(&weights, &cost.parse().unwrap()),
            &(cost, &weights),
        );
        assert!(entropy_bound(&weights, &cost.parse().unwrap()) <= tree.cost * total + 1e-9);
        assert_eq!(tree.leaves.len(), weights.len());
        methods.push(tree.method);
    }
    assert!(
        [
            Method::Flat,
            Method::Ternary,
            Method::Huffman,
            Method::Signature
        ]
        .iter()
        .all(|method| methods.contains(method))
    );
}

#[test]
fn favourability_is_worked_out_from_the_cost() {
    let of = |cost: &str| cost.parse::<Cost>().unwrap().favourability(1000);
    assert_eq!(
        [of("exp"), of("ceil-log"), of("linear"), of("constant")],
        [2, 2, 3, 1000]
    );
    assert!(of("log") > 990);
    assert_eq!(
        solve(&[5.0, 3.0, 2.0, 1.0], "ceil-log").method,
        Method::Huffman
    );
}

#[test]
fn theorem_6_matches_its_closed_form_and_a_plain_recurrence() {
    let mut best = vec![0, 0];
    for leaves in 2..=250_usize {
        let even_split = |degree: usize| {
            degree * leaves
                + (0..degree)
                    .map(|part| best[(leaves + part) / degree])
                    .sum::<usize>()
        };
        best.push((2..=leaves.min(6)).map(even_split).min().unwrap());
        assert_eq!(
            FreeTree::linear_total(leaves as u32),
            best[leaves] as u64,
            "{leaves}"
        );
        assert_close(
            solve(&vec![1.0; leaves], "linear").cost * leaves as f64,
            best[leaves] as f64,
            &leaves,
        );
    }
}

#[test]
fn theorem_7_the_flat_tree_meets_the_entropy_bound() {
    let graph = star(&[1.0; 37]);
    let flat = Problem::new(&graph, &"log".parse().unwrap(), &Limits::default())
        .unwrap()
        .flat()
        .unwrap();
    assert!(flat.optimal);
    assert_close(flat.cost, 37_f64.log2(), &"log");
}

#[test]
fn theorem_5_the_splitter_keeps_its_guarantee() {
    let mut rng = Rng::with_seed(2);
    let mut improved = 0;
    for _ in 0..200 {
        // Deep and narrow, where the folders alone would break the guarantee.
        let mut case = Case::random(&mut rng, 40, 30);
        for node in 1..case.parents.len() {
            case.parents[node] = vec![if node <= 40 {
                node - 1
            } else {
                40 - rng.usize(..20)
            }];
            case.weights[node] = if node <= 40 { 0.0 } else { rng.f64().powi(8) };
        }
        let (graph, limits) = case.build();
        let problem = Problem::new(&graph, &case.cost, &limits).unwrap();
        let splitter = problem.splitter().unwrap();
        let total: f64 = case.weights.iter().sum();
        let entropy: f64 = case
            .weights
            .iter()
            .filter(|&&weight| weight > 0.0)
            .map(|weight| weight / total * (total / weight).log2())
            .sum();
        let widest = (0..=40)
            .map(|node| {
                case.parents
                    .iter()
                    .filter(|parents| parents.contains(&node))
                    .count()
            })
            .max()
            .unwrap();
        assert!(
            splitter.cost <= case.cost.of(widest + 1) * (2.0 * entropy + 1.0) + 1e-9,
            "{case:?}"
        );
        improved += usize::from(splitter.cost < problem.folders().unwrap().cost);
    }
    assert!(improved > 100);
}

#[test]
fn the_signature_dp_refuses_past_its_limit() {
    let weights: Vec<f64> = (1..=3000).map(|rank| 1.0 / f64::from(rank)).collect();
    assert!(matches!(
        unconstrained(&star(&weights), &Cost::default()),
        Err(Error::TooManyStates(3000))
    ));
    assert_eq!(solve(&weights[..60], "linear").method, Method::Signature);
}

#[test]
fn costs_follow_their_definitions() {
    let at = |cost: &str, degree| cost.parse::<Cost>().unwrap().of(degree);
    assert_eq!(
        [
            at("affine:2,0.25", 8),
            at("linear", 8),
            at("log", 8),
            at("ceil-log", 9),
            at("constant", 8)
        ],
        [4.0, 8.0, 3.0, 4.0, 1.0]
    );
    assert_eq!(
        [
            at("hick:1,2", 7),
            at("table:1,2,4", 2),
            at("table:1,2,4", 5),
            at("table:3", 9)
        ],
        [7.0, 2.0, 8.0, 3.0]
    );
    for bad in [
        "",
        "affine",
        "affine:1",
        "affine:-1,2",
        "affine:nan,1",
        "hick:1,inf",
        "table:",
        "table:2,1",
        "linear:3",
        "quadratic",
    ] {
        assert!(
            matches!(bad.parse::<Cost>(), Err(Error::BadCost { .. })),
            "{bad}"
        );
    }
}
