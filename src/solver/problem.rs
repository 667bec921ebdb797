//! A graph, a cost and limits, checked and indexed for the algorithms.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::graph::Edge;
use super::rules::Rulebook;
use super::{Cost, Error, Graph, NodeId, NodeLists, PerNode, Topics};

/// The most ancestors that one node may have.
pub const MAX_ANCESTORS: usize = 4096;

/// The most node-ancestor pairs that a graph may have.
pub const MAX_PAIRS: usize = 50_000_000;

/// This value stands in for a γ(d) that overflows, per link. It is below the true cost, so bounds hold.
const HUGE_COST: f64 = 1e200;

/// Rules that a tree must keep beyond those of the graph.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    required: Vec<NodeId>,
    fixed: Vec<Edge>,
    /// Edges that no tree may use.
    barred: FxHashSet<Edge>,
    max_degree: Option<usize>,
    extra_links: usize,
}

impl Limits {
    /// Keeps a category in the tree even if it has no weight.
    pub fn require(&mut self, node: NodeId) -> &mut Limits {
        self.required.push(node);
        self
    }

    /// Hangs `node` directly under `parent`, one of its ancestors. Both become required.
    pub fn fix_parent(&mut self, node: NodeId, parent: NodeId) -> &mut Limits {
        self.fixed.push(Edge {
            parent,
            child: node,
        });
        self
    }

    /// Keeps trees from using an edge other than a node's first. Visitors still expect the node there.
    pub(crate) fn bar_edge(&mut self, parent: NodeId, child: NodeId) {
        self.barred.insert(Edge { parent, child });
    }

    /// Caps the links on every node.
    pub fn max_degree(&mut self, links: usize) -> &mut Limits {
        self.max_degree = Some(links);
        self
    }

    /// Counts one more link, in the cost and against the cap, on each parent but the root.
    pub fn extra_link(&mut self) -> &mut Limits {
        self.extra_links = 1;
        self
    }
}

/// One instance of Constrained Subtree Selection, ready to be solved.
#[derive(Clone, Debug)]
pub struct Problem<'g> {
    pub(super) graph: &'g Graph,
    pub(super) cost: Cost,
    pub(super) tolls: Tolls,
    /// Weights that sum to 1.
    pub(super) shares: PerNode<f64>,
    pub(super) required: PerNode<bool>,
    /// Where each node may hang, in ascending order of id.
    pub(super) holders: NodeLists,
    /// These edges of the graph give no holders.
    pub(super) barred: FxHashSet<Edge>,
    /// What may hang under each node.
    pub(super) candidates: NodeLists,
    /// The nodes that have candidates, the root first and each after its ancestors.
    pub(super) categories: Vec<NodeId>,
    /// What a fallible visitor goes by. With it, the searches count wrong turns too.
    pub(super) topics: Option<Arc<Topics>>,
    /// The rules for menus, if the tree is to keep them.
    pub(super) rules: Option<Arc<Rulebook>>,
    /// The problem's share of the steps that a run gives to small problems. It is 1 unless the run has many.
    pub(crate) effort_share: f64,
}

impl<'g> Problem<'g> {
    /// Checks the limits against the graph and finds each node's ancestors.
    ///
    /// # Errors
    /// No weight at all, a fixed parent that is no ancestor, or a graph past [`MAX_ANCESTORS`]
    /// or [`MAX_PAIRS`].
    pub fn new(graph: &'g Graph, cost: &Cost, limits: &Limits) -> Result<Problem<'g>, Error> {
        let shares = graph.shares()?;
        let mut holders = graph.ancestors(&limits.barred)?;
        let mut required: PerNode<bool> =
            graph.nodes().map(|node| graph.is_required(node)).collect();
        for &node in &limits.required {
            graph.check_node(node)?;
            required[node] = true;
        }
        for &Edge { parent, child } in &limits.fixed {
            graph.check_node(child.max(parent))?;
            if !holders[child].contains(&parent) {
                return Err(graph.not_an_ancestor(child, parent));
            }
            holders.set(child, &[parent]);
            required[child] = true;
            required[parent] = true;
        }
        let candidates = holders.inverted();
        let categories = graph.with_candidates(&candidates);
        // The tree of the folders is priced too, and it heeds no limits.
        let widest = categories
            .iter()
            .map(|&node| candidates[node].len())
            .fold(graph.most_children, usize::max);
        // One more child is priced before it is added, and there may be an extra link.
        let most_links = widest + 2;
        let tolls = Tolls {
            by_links: (0..=most_links)
                .map(|links| cost.of(links).min(HUGE_COST * links as f64))
                .collect(),
            extra_links: limits.extra_links,
            max_links: limits.max_degree.unwrap_or(usize::MAX),
        };
        Ok(Problem {
            graph,
            cost: cost.clone(),
            tolls,
            shares,
            required,
            holders,
            candidates,
            categories,
            barred: limits.barred.clone(),
            topics: None,
            rules: None,
            effort_share: 1.0,
        })
    }

    /// This problem for a fallible visitor, in which a range hangs only under its owner or
    /// under another range of its owner.
    pub(super) fn with_range_rule(&self, topics: Arc<Topics>) -> Result<Problem<'g>, Error> {
        let graph = self.graph;
        let mut ruled = self.clone();
        for range in graph.nodes().filter(|&node| graph.is_range(node)) {
            let owner = topics.owners[range];
            let mut allowed = self.holders[range].to_vec();
            allowed.retain(|&holder| topics.owners[holder] == owner);
            if allowed.is_empty() {
                return Err(graph.not_an_ancestor(range, self.holders[range][0]));
            }
            ruled.holders.set(range, &allowed);
            ruled.required[owner] |= self.required[range];
        }
        ruled.index_holders();
        ruled.topics = Some(topics);
        Ok(ruled)
    }

    /// Finds the candidates and the categories anew, after the holders have changed.
    pub(super) fn index_holders(&mut self) {
        self.candidates = self.holders.inverted();
        self.categories = self.graph.with_candidates(&self.candidates);
    }

    /// Whether wrong turns count. The paper's problem has no topics.
    pub(super) fn is_fallible(&self) -> bool {
        self.topics.is_some()
    }

    /// The nodes that `node` may hang under.
    pub fn possible_parents(&self, node: NodeId) -> &[NodeId] {
        self.graph
            .check_node(node)
            .map_or(&[], |()| &self.holders[node])
    }

    pub(super) fn may_hold(&self, holder: NodeId, candidate: NodeId) -> bool {
        self.holders[candidate].binary_search(&holder).is_ok()
    }

    /// The measure of size that effort grows with.
    pub(super) fn pairs(&self) -> u64 {
        self.candidates.total_len() as u64
    }
}

impl Graph {
    pub(super) fn not_an_ancestor(&self, node: NodeId, parent: NodeId) -> Error {
        Error::NotAnAncestor {
            node: self.name(node).into(),
            parent: self.name(parent).into(),
        }
    }

    fn with_candidates(&self, candidates: &NodeLists) -> Vec<NodeId> {
        self.top_down
            .iter()
            .copied()
            .filter(|&node| !candidates[node].is_empty())
            .collect()
    }

    /// Each node's ancestors by the edges that are not `barred`.
    pub(super) fn ancestors(&self, barred: &FxHashSet<Edge>) -> Result<NodeLists, Error> {
        let mut lists = NodeLists::empty(self.len());
        let mut seen_by = self.per_node(NodeId::ROOT);
        let mut found = Vec::new();
        for &node in &self.top_down {
            found.clear();
            for &parent in &self.parents[node] {
                if seen_by[parent] == node
                    || barred.contains(&Edge {
                        parent,
                        child: node,
                    })
                {
                    continue;
                }
                for &above in lists[parent].iter().chain([&parent]) {
                    if std::mem::replace(&mut seen_by[above], node) != node {
                        found.push(above);
                    }
                }
            }
            if found.len() > MAX_ANCESTORS {
                return Err(Error::TooDeep(self.name(node).into()));
            }
            if lists.total_len() + found.len() > MAX_PAIRS {
                return Err(Error::TooLarge(self.name(node).into()));
            }
            found.sort_unstable();
            lists.set(node, &found);
        }
        Ok(lists)
    }
}

/// γ as a table, with the extra link and the cap folded in.
#[derive(Clone, Debug)]
pub(super) struct Tolls {
    by_links: Vec<f64>,
    extra_links: usize,
    pub max_links: usize,
}

impl Tolls {
    fn extra_on(&self, node: NodeId) -> usize {
        if node == NodeId::ROOT {
            0
        } else {
            self.extra_links
        }
    }

    /// The links shown on a node that has children.
    pub fn links(&self, node: NodeId, children: usize) -> usize {
        children + self.extra_on(node)
    }

    /// What a visit pays to pass through `node`.
    pub fn at(&self, node: NodeId, children: usize) -> f64 {
        self.by_links[self.links(node, children)]
    }

    /// What a wrong turn into `node` costs: reading it, and coming back.
    pub fn in_vain(&self, node: NodeId, children: usize) -> f64 {
        self.by_links[self.links(node, children).max(1)] + self.by_links[1]
    }

    /// The least toll that is not nothing, as a unit for what counts as a tie.
    pub fn unit(&self) -> f64 {
        self.by_links
            .iter()
            .copied()
            .find(|&toll| toll > 0.0)
            .unwrap_or(1.0)
    }

    /// The tolls of `node`, indexed by its number of children.
    pub fn row(&self, node: NodeId) -> &[f64] {
        &self.by_links[self.extra_on(node)..]
    }

    pub fn max_children(&self, node: NodeId) -> usize {
        self.max_links.saturating_sub(self.extra_on(node))
    }

    /// These tolls with each plateau turned into a ramp up to its last point, or `None` if
    /// there is no plateau. On a plateau, dropping one link gains nothing, and search stalls.
    pub fn smoothed(&self) -> Option<Tolls> {
        let mut ramp = self.by_links.clone();
        let mut start = 1;
        for end in 2..ramp.len() {
            if self
                .by_links
                .get(end + 1)
                .is_none_or(|&next| next > self.by_links[end])
            {
                let slope = (ramp[end] - ramp[start]) / (end - start) as f64;
                for links in start + 1..end {
                    ramp[links] = ramp[start] + slope * (links - start) as f64;
                }
                start = end;
            }
        }
        (ramp != self.by_links).then_some(Tolls {
            by_links: ramp,
            ..*self
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn smoothed(by_links: &[f64]) -> Option<Vec<f64>> {
        let tolls = Tolls {
            by_links: by_links.to_vec(),
            extra_links: 0,
            max_links: usize::MAX,
        };
        tolls.smoothed().map(|ramp| ramp.by_links)
    }

    #[test]
    fn a_plateau_becomes_a_ramp_up_to_its_last_point() {
        assert_eq!(
            smoothed(&[0.0, 0.0, 1.0, 2.0, 2.0, 5.0, 5.0, 5.0]).unwrap(),
            [0.0, 0.0, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0]
        );
        assert_eq!(smoothed(&[0.0, 1.0, 2.0, 4.0]), None);
    }
}
