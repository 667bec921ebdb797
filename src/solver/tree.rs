//! A chosen tree, what it costs and whether it is allowed, and the trees that need no search.

use super::{Error, Graph, NodeId, NodeLists, PerNode, Problem, Solution};

/// A parent for some of a graph's nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub(super) parents: PerNode<Option<NodeId>>,
}

impl Tree {
    /// The tree in which each node of `graph` has the parent that `parent_of` gives it.
    /// [`Problem::check`] says whether it is a solution.
    pub fn from_fn(graph: &Graph, parent_of: impl FnMut(NodeId) -> Option<NodeId>) -> Tree {
        Tree {
            parents: graph.nodes().map(parent_of).collect(),
        }
    }

    /// The node's parent: `None` for the root and for nodes outside the tree.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents.get(node).copied().flatten()
    }

    /// Each `(node, parent)` pair, in ascending order of node.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.parents
            .iter()
            .filter_map(|(node, &parent)| Some((node, parent?)))
    }

    pub(super) fn contains(&self, node: NodeId) -> bool {
        node == NodeId::ROOT || self.parent(node).is_some()
    }

    pub(super) fn degrees(&self) -> PerNode<usize> {
        let mut degrees = PerNode::filled(self.parents.len(), 0);
        self.edges().for_each(|(_, parent)| degrees[parent] += 1);
        degrees
    }
}

impl Problem<'_> {
    /// Checks that `tree` is a solution, limits included, and returns its cost.
    ///
    /// # Errors
    /// The first rule that the tree breaks.
    pub fn check(&self, tree: &Tree) -> Result<f64, Error> {
        if tree.parents.len() != self.graph.len() {
            return Err(Error::ForeignNode);
        }
        for node in self.graph.nodes() {
            let needed = match tree.parent(node) {
                Some(parent) if self.may_hold(parent, node) => parent,
                Some(parent) => return Err(self.graph.not_an_ancestor(node, parent)),
                None if self.required[node] => node,
                None => continue,
            };
            if !tree.contains(needed) {
                return Err(Error::Missing(self.graph.name(needed).into()));
            }
        }
        if let Some((node, parent)) = self.broken_rule(tree) {
            return Err(self.graph.not_an_ancestor(node, parent));
        }
        for (node, &degree) in tree.degrees().iter() {
            if degree > self.tolls.max_children(node) {
                return Err(self.overfull(tree, node));
            }
        }
        Some(self.cost_of(tree))
            .filter(|cost| cost.is_finite())
            .ok_or_else(|| Error::CostOverflow(self.cost.to_string()))
    }

    fn overfull(&self, tree: &Tree, node: NodeId) -> Error {
        let mut children: Vec<NodeId> = tree
            .edges()
            .filter(|&(_, parent)| parent == node)
            .map(|(child, _)| child)
            .collect();
        children.sort_by_key(|&child| self.holders[child].len() > 1);
        Error::Overfull {
            node: self.graph.name(node).into(),
            children: self.graph.names_of(&children),
            max: self.tolls.max_links,
        }
    }

    /// The cost of a tree whose parents are ancestors, whether or not it keeps the limits.
    pub(super) fn cost_of(&self, tree: &Tree) -> f64 {
        let degrees = tree.degrees();
        let below = self.weight_below(tree);
        let passed = self.graph.nodes().filter(|&node| below[node] > 0.0);
        passed
            .map(|node| below[node] * self.cost.of(self.tolls.links(node, degrees[node])))
            .sum()
    }

    /// The share of the weight that lies strictly below each node.
    pub(super) fn weight_below(&self, tree: &Tree) -> PerNode<f64> {
        let mut below = self.graph.per_node(0.0);
        for &node in self.graph.top_down.iter().rev() {
            if let Some(parent) = tree.parent(node) {
                below[parent] += below[node] + self.shares[node];
            }
        }
        below
    }

    /// Drops the optional categories that have nothing below them.
    pub(super) fn pruned(&self, mut tree: Tree) -> Tree {
        let mut needed = self.required.clone();
        for &node in self.graph.top_down.iter().rev() {
            match tree.parents[node] {
                Some(parent) if needed[node] => needed[parent] = true,
                _ => tree.parents[node] = None,
            }
        }
        tree
    }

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
        Ok(Solution::new(tree, cost, self.simple_bound()))
    }

    pub(super) fn folder_tree(&self) -> Tree {
        self.tree_preferring(|node| self.graph.first_parent(node))
    }

    /// The folder tree, with each node as deep within its folder as its own parents allow. Where
    /// folders have been cut into groups, this is a far better start, and often keeps a cap.
    pub(super) fn refined_tree(&self) -> Tree {
        self.tree_preferring(|node| {
            self.graph.parents[node]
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
            let mut path = Vec::new();
            let mut node = top;
            while let Some(&heavy) = children[node]
                .iter()
                .filter(|&&child| tree.parent(child) == Some(node) && mass[child] > half)
                .max_by(|&&a, &&b| mass[a].total_cmp(&mass[b]))
            {
                path.push(heavy);
                node = heavy;
            }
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
