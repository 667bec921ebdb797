//! Small random problems with all their trees, for the tests of what the public API does not show.

use fastrand::Rng;

use super::{Graph, GraphBuilder, Limits, NodeId, Problem, Tree};

const COSTS: [&str; 9] = [
    "affine:2,0.25",
    "affine:0.3,1.1",
    "linear",
    "log",
    "ceil-log",
    "exp",
    "constant",
    "hick:1,0.5",
    "table:0,1,1,4",
];

/// An allowed tree.
pub struct Priced {
    pub tree: Tree,
    pub cost: f64,
}

/// Calls `test` on each of `count` problems that has a tree, with all its trees from the cheapest up.
pub fn for_small_problems(
    seed: u64,
    count: usize,
    mut test: impl FnMut(&Problem<'_>, &[Priced], &mut Rng),
) {
    let mut rng = Rng::with_seed(seed);
    let mut tested = 0;
    for index in 0..count {
        let graph = random_graph(&mut rng);
        let cost = COSTS[index % COSTS.len()].parse().unwrap();
        let problem = Problem::new(&graph, &cost, &random_limits(&graph, &mut rng)).unwrap();
        let mut trees = Vec::new();
        add_trees(&problem, &mut vec![None], &mut trees);
        trees.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if !trees.is_empty() {
            test(&problem, &trees, &mut rng);
            tested += 1;
        }
    }
    assert!(
        2 * tested > count,
        "only {tested} of {count} problems had a tree"
    );
}

fn random_graph(rng: &mut Rng) -> Graph {
    let mut builder = GraphBuilder::new("root");
    let mut parents = vec![NodeId::ROOT];
    let categories = rng.usize(1..=3);
    for index in 0..categories + rng.usize(2..=6) {
        let is_category = index < categories;
        // Few different weights, so that some leaves are alike.
        let weights = if is_category {
            [0.0, 0.0, 0.0, 3.0]
        } else {
            [1.0, 1.0, 2.5, 9.0]
        };
        let node = builder.add_node("node", weights[rng.usize(..weights.len())]);
        for _ in 0..rng.usize(1..=2) {
            builder.add_edge(parents[rng.usize(..parents.len())], node);
        }
        if is_category {
            parents.push(node);
        }
    }
    builder.build().unwrap()
}

fn random_limits(graph: &Graph, rng: &mut Rng) -> Limits {
    let mut limits = Limits::default();
    let node = NodeId::new(rng.usize(1..graph.len()));
    if rng.u8(..4) == 0 {
        limits.fix_parent(node, graph.parents[node][0]);
    }
    if rng.u8(..4) == 0 {
        limits.max_degree(rng.usize(2..=4));
    }
    if rng.u8(..4) == 0 {
        limits.extra_link();
    }
    limits
}

/// Adds each allowed tree in which the first nodes have `parents`.
fn add_trees(problem: &Problem<'_>, parents: &mut Vec<Option<NodeId>>, trees: &mut Vec<Priced>) {
    if parents.len() == problem.graph.len() {
        let tree = Tree::from_fn(problem.graph, |node| parents[node.index()]);
        if let Ok(cost) = problem.check(&tree) {
            trees.push(Priced { tree, cost });
        }
        return;
    }
    let node = NodeId::new(parents.len());
    let mut choices: Vec<Option<NodeId>> =
        problem.holders[node].iter().copied().map(Some).collect();
    if !problem.required[node] {
        choices.push(None);
    }
    for choice in choices {
        parents.push(choice);
        add_trees(problem, parents, trees);
        parents.pop();
    }
}
