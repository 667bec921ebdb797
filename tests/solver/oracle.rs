//! Small random problems, and their optima from the definitions alone.

use css_build::solver::{Cost, Graph, GraphBuilder, Limits, NodeId, Tree};
use fastrand::Rng;

pub const COSTS: [&str; 9] = [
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

/// The parent of each node in a tree.
pub type Chosen = [Option<usize>];

/// Node 0 is the root, and each node's parents come before it.
#[derive(Clone, Debug)]
pub struct Case {
    pub parents: Vec<Vec<usize>>,
    pub weights: Vec<f64>,
    pub cost: Cost,
    pub kept: Vec<usize>,
    pub fixed: Vec<(usize, usize)>,
    pub cap: Option<usize>,
    pub extra_link: bool,
    pub ranges: Vec<usize>,
}

impl Case {
    pub fn random(rng: &mut Rng, categories: usize, leaves: usize) -> Case {
        let (mut parents, mut weights) = (vec![vec![]], vec![0.0]);
        for node in 1..=categories + leaves {
            parents.push(
                (0..rng.usize(1..=2))
                    .map(|_| rng.usize(..node.min(categories + 1)))
                    .collect(),
            );
            let is_weighted = if node <= categories {
                rng.u8(..4) == 0
            } else {
                rng.u8(..8) > 0
            };
            weights.push(if is_weighted {
                (1.0 / (rng.f64() + 0.02)).round()
            } else {
                0.0
            });
        }
        *weights.last_mut().unwrap() += if rng.bool() { 1.0 } else { 0.37 };
        let cost = COSTS[rng.usize(..COSTS.len())].parse().unwrap();
        Case {
            parents,
            weights,
            cost,
            kept: vec![],
            fixed: vec![],
            cap: None,
            extra_link: false,
            ranges: vec![],
        }
    }

    pub fn with_random_limits(mut self, rng: &mut Rng) -> Case {
        let count = self.parents.len();
        self.kept = (0..rng.usize(..2)).map(|_| rng.usize(1..count)).collect();
        let node = rng.usize(1..count);
        self.fixed = rng
            .choice(self.ancestors(node))
            .filter(|_| rng.bool())
            .map(|parent| (node, parent))
            .into_iter()
            .collect();
        self.cap = rng.bool().then(|| rng.usize(2..=count / 2 + 1));
        self.extra_link = rng.u8(..3) == 0;
        self
    }

    pub fn with_random_ranges(mut self, rng: &mut Rng) -> Case {
        self.ranges = (1..self.parents.len())
            .filter(|&node| self.is_category(node) && rng.u8(..5) < 2)
            .collect();
        self
    }

    pub fn build(&self) -> (Graph, Limits) {
        let mut builder = GraphBuilder::new("0");
        let mut ids = vec![NodeId::ROOT];
        for (node, parents) in self.parents.iter().enumerate().skip(1) {
            ids.push(builder.add_node(&node.to_string(), self.weights[node]));
            parents
                .iter()
                .for_each(|&parent| builder.add_edge(ids[parent], ids[node]));
        }
        self.ranges
            .iter()
            .for_each(|&range| builder.mark_range(ids[range]));
        let mut limits = Limits::default();
        self.kept
            .iter()
            .for_each(|&node| _ = limits.require(ids[node]));
        self.fixed
            .iter()
            .for_each(|&(node, parent)| _ = limits.fix_parent(ids[node], ids[parent]));
        self.cap.iter().for_each(|&cap| _ = limits.max_degree(cap));
        if self.extra_link {
            limits.extra_link();
        }
        (builder.build().unwrap(), limits)
    }

    pub fn ancestors(&self, node: usize) -> Vec<usize> {
        let mut all: Vec<usize> = self.parents[node]
            .iter()
            .flat_map(|&parent| [vec![parent], self.ancestors(parent)].concat())
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    pub fn is_category(&self, node: usize) -> bool {
        self.parents.iter().any(|parents| parents.contains(&node))
    }

    pub fn is_required(&self, node: usize) -> bool {
        self.weights[node] > 0.0 || self.kept.contains(&node) || !self.is_category(node)
    }

    pub fn chosen(&self, tree: &Tree) -> Vec<Option<usize>> {
        let mut chosen = vec![None; self.parents.len()];
        tree.edges()
            .for_each(|(node, parent)| chosen[node.index()] = Some(parent.index()));
        chosen
    }

    /// The cost of `tree`, or `None` if it breaks a rule.
    pub fn judge(&self, tree: &Tree) -> Option<f64> {
        let chosen = self.chosen(tree);
        let is_allowed = |node: usize| {
            chosen[node].map_or(!self.is_required(node), |parent| {
                self.ancestors(node).contains(&parent)
            })
        };
        (1..chosen.len())
            .all(is_allowed)
            .then(|| self.cost_of(&chosen))?
    }

    /// How many links each node's page has.
    pub fn links(&self, chosen: &Chosen) -> Vec<usize> {
        let mut links = vec![0; chosen.len()];
        chosen
            .iter()
            .flatten()
            .for_each(|&parent| links[parent] += 1);
        links
            .iter_mut()
            .skip(1)
            .filter(|links| **links > 0)
            .for_each(|links| *links += usize::from(self.extra_link));
        links
    }

    pub fn cost_of(&self, chosen: &Chosen) -> Option<f64> {
        let links = self.links(chosen);
        let is_rooted = chosen
            .iter()
            .flatten()
            .all(|&parent| parent == 0 || chosen[parent].is_some());
        let keeps_limits = links
            .iter()
            .all(|&links| links <= self.cap.unwrap_or(usize::MAX))
            && self
                .fixed
                .iter()
                .all(|&(node, parent)| chosen[node] == Some(parent));
        let path = |node: usize| {
            std::iter::successors(chosen[node], |&above| chosen[above])
                .map(|above| self.cost.of(links[above]))
                .sum::<f64>()
        };
        let total = || {
            (1..chosen.len())
                .filter(|&node| self.weights[node] > 0.0)
                .map(|node| self.weights[node] * path(node))
                .sum::<f64>()
        };
        (is_rooted && keeps_limits).then(|| total() / self.weights.iter().sum::<f64>())
    }

    /// The least cost of any tree, or `None` if the limits allow none.
    pub fn optimum(&self) -> Option<f64> {
        let mut best: Option<f64> = None;
        self.for_each_choice(&mut |chosen| {
            best = self
                .cost_of(chosen)
                .into_iter()
                .chain(best)
                .reduce(f64::min)
        });
        best
    }

    /// The cheapest tree of those that cost more than `floor`.
    pub fn cheapest_above(&self, floor: f64) -> Option<Vec<Option<usize>>> {
        let mut cheapest = None;
        let mut least = f64::INFINITY;
        self.for_each_choice(&mut |chosen| {
            if let Some(cost) = self
                .cost_of(chosen)
                .filter(|&cost| floor < cost && cost < least)
            {
                cheapest = Some(chosen.to_vec());
                least = cost;
            }
        });
        cheapest
    }

    /// Every way to give each node one of its ancestors, or none if it is optional. Not all are trees.
    pub fn for_each_choice(&self, visit: &mut dyn FnMut(&Chosen)) {
        let options = |node: usize| {
            self.ancestors(node)
                .into_iter()
                .map(Some)
                .chain((node == 0 || !self.is_required(node)).then_some(None))
                .collect()
        };
        extend_choice(
            &(0..self.parents.len())
                .map(options)
                .collect::<Vec<Vec<_>>>(),
            &mut Vec::new(),
            visit,
        );
    }
}

fn extend_choice(
    options: &[Vec<Option<usize>>],
    chosen: &mut Vec<Option<usize>>,
    visit: &mut dyn FnMut(&Chosen),
) {
    let Some(next) = options.get(chosen.len()) else {
        return visit(chosen);
    };
    for &parent in next {
        chosen.push(parent);
        extend_choice(options, chosen, visit);
        chosen.pop();
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, context: &dyn std::fmt::Debug) {
    assert!(
        (found - expected).abs() <= 1e-8 * expected.abs().max(1.0),
        "found {found}, expected {expected}: {context:?}"
    );
}
