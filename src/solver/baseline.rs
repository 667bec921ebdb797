//! Trees that need no search: the folders, the flat tree and the paper's splitter.

use super::node::{NodeId, NodeLists, PerNode};
use super::{Error, Problem, Solution, Tree, bound};

impl Problem<'_> {
    /// The tree of first parents.
    ///
    /// # Errors
    /// The tree breaks the cap on degree, or its cost overflows.
    pub fn folders(&self) -> Result<Solution, Error> {
        self.with_simple_bound(self.folder_tree())
    }

    /// Every required node directly under the root. With no constraints, equal weights and the
    /// `log` cost, no tree is cheaper (Theorem 7).
    ///
    /// # Errors
    /// The tree breaks the cap on degree, or its cost overflows.
    pub fn flat(&self) -> Result<Solution, Error> {
        self.with_simple_bound(self.flat_tree())
    }

    /// The splitter (Theorem 5). If no folder has more than `d` children, and the weights have the
    /// entropy `H`, its tree costs at most γ(d + 1) · (2H + 1).
    ///
    /// # Errors
    /// The tree breaks the cap on degree, or its cost overflows.
    pub fn splitter(&self) -> Result<Solution, Error> {
        self.with_simple_bound(self.splitter_tree())
    }

    fn with_simple_bound(&self, tree: Tree) -> Result<Solution, Error> {
        let cost = self.check(&tree)?;
        Ok(Solution::new(tree, cost, bound::simple(self)))
    }

    pub(super) fn folder_tree(&self) -> Tree {
        self.tree_preferring(|node| self.graph.first_parent(node))
    }

    /// The folder tree, with each node as deep within its folder as its own parents allow. Where
    /// folders have been cut into groups, this is a far better start, and often keeps a cap.
    pub(super) fn refined_tree(&self) -> Tree {
        self.tree_preferring(|node| {
            self.graph
                .parents(node)
                .iter()
                .copied()
                .reduce(|best, next| {
                    if self.may_hold(best, next) {
                        next
                    } else {
                        best
                    }
                })
        })
    }

    pub(super) fn flat_tree(&self) -> Tree {
        self.tree_preferring(|_| Some(NodeId::ROOT))
    }

    fn tree_preferring(&self, wish: impl Fn(NodeId) -> Option<NodeId>) -> Tree {
        self.pruned(Tree::from_fn(self.graph, |node| match self.holders[node] {
            [] => None,
            [only] => Some(only),
            _ => wish(node)
                .filter(|&holder| self.may_hold(holder, node))
                .or(self.graph.first_parent(node)),
        }))
    }

    /// From the top down, each node adopts the deepest node that holds half the weight below it.
    pub(super) fn splitter_tree(&self) -> Tree {
        let mut tree = self.folder_tree();
        let children = NodeLists::group(self.graph.len(), || {
            tree.edges().map(|(node, parent)| (parent, node))
        });
        let below = self.weight_below(&tree);
        let mut mass: PerNode<f64> = below
            .iter()
            .map(|(node, below)| below + self.shares[node])
            .collect();
        // A node's ancestors come before it, so it has not adopted anything when they look through it.
        for &top in &self.categories {
            let half = (mass[top] - self.shares[top]) / 2.0;
            let heavy_child = |node: NodeId| {
                let kept = children[node]
                    .iter()
                    .copied()
                    .filter(|&child| tree.parent(child) == Some(node));
                kept.filter(|&child| mass[child] > half)
                    .max_by(|&a, &b| mass[a].total_cmp(&mass[b]))
            };
            let path: Vec<NodeId> =
                std::iter::successors(heavy_child(top), |&node| heavy_child(node)).collect();
            if let Some((&splitter, between)) = path.split_last()
                && self.may_hold(top, splitter)
            {
                for &node in between {
                    mass[node] -= mass[splitter];
                }
                tree.parents[splitter] = Some(top);
            }
        }
        self.pruned(tree)
    }
}
