//! The constraint graph: a weighted, rooted DAG, built in code or read from JSON. The ids of its nodes are here too,
//! with the two containers that they index.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut, Range};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::Error;

/// A parent that a node has, or may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub parent: NodeId,
    pub child: NodeId,
}

/// Collects nodes and edges, and checks them in [`build`](GraphBuilder::build).
#[derive(Clone, Debug)]
pub struct GraphBuilder {
    names: PerNode<Box<str>>,
    weights: PerNode<f64>,
    edges: Vec<Edge>,
    ranges: Vec<NodeId>,
}

impl GraphBuilder {
    /// Starts a graph that has only its root, [`NodeId::ROOT`]. Names appear in errors.
    pub fn new(root: &str) -> GraphBuilder {
        GraphBuilder {
            names: PerNode::filled(1, root.into()),
            weights: PerNode::filled(1, 0.0),
            edges: Vec::new(),
            ranges: Vec::new(),
        }
    }

    /// Adds a node. Weights may have any scale.
    pub fn add_node(&mut self, name: &str, weight: f64) -> NodeId {
        self.weights.push(weight);
        self.names.push(name.into())
    }

    /// Lets `child` hang under `parent` and under all of `parent`'s ancestors.
    /// A node's first edge is its place in the [folder tree](super::Problem::folders).
    pub fn add_edge(&mut self, parent: NodeId, child: NodeId) {
        self.edges.push(Edge { parent, child });
    }

    /// Makes `node` a range: a category that says when a page was written or how its title begins,
    /// not what it is about. Only a [`Fallible`](super::Fallible) visitor minds. The root is never one.
    pub fn mark_range(&mut self, node: NodeId) {
        self.ranges.push(node);
    }

    /// Finishes the graph.
    ///
    /// # Errors
    /// A bad weight, a cycle, or a node that the root does not reach.
    pub fn build(self) -> Result<Graph, Error> {
        let names = self.names;
        for edge in &self.edges {
            names
                .get(edge.child.max(edge.parent))
                .ok_or(Error::ForeignNode)?;
        }
        let mut is_range = PerNode::filled(names.len(), false);
        for node in self.ranges {
            names.get(node).ok_or(Error::ForeignNode)?;
            is_range[node] = node != NodeId::ROOT;
        }
        let parents = NodeLists::group(names.len(), || {
            self.edges.iter().map(|edge| (edge.child, edge.parent))
        });
        let children = parents.inverted();
        let is_leaf = names.ids().map(|node| children[node].is_empty()).collect();
        let most_children = names
            .ids()
            .map(|node| children[node].len())
            .fold(0, usize::max);
        let mut graph = Graph {
            most_children,
            names,
            weights: self.weights,
            parents,
            is_leaf,
            is_range,
            top_down: Vec::new(),
        };
        for node in graph.nodes() {
            graph.check_weight(node, graph.weights[node])?;
        }
        graph.top_down = graph.sort(&children)?;
        Ok(graph)
    }
}

/// A weighted, rooted DAG. A tree may hang each node under any one of its ancestors.
#[derive(Clone, Debug)]
pub struct Graph {
    names: PerNode<Box<str>>,
    pub(super) weights: PerNode<f64>,
    pub(super) parents: NodeLists,
    is_leaf: PerNode<bool>,
    is_range: PerNode<bool>,
    /// Every node, each after all of its ancestors.
    pub(super) top_down: Vec<NodeId>,
    pub(super) most_children: usize,
}

impl Graph {
    /// Every node, the root first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.names.ids()
    }

    /// The node's name; empty for a node of another graph.
    pub fn name(&self, node: NodeId) -> &str {
        self.names.get(node).map_or("", |name| name)
    }

    pub(super) fn names_of(&self, nodes: &[NodeId]) -> Vec<String> {
        nodes.iter().map(|&node| self.name(node).into()).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn per_node<T: Clone>(&self, value: T) -> PerNode<T> {
        PerNode::filled(self.len(), value)
    }

    /// The ranges with something below them, each before its ancestors.
    pub(super) fn ranges_bottom_up(&self) -> impl Iterator<Item = NodeId> {
        let nodes = self.top_down.iter().rev().copied();
        nodes.filter(|&node| self.is_range_category(node))
    }

    pub(crate) fn is_leaf(&self, node: NodeId) -> bool {
        self.is_leaf[node]
    }

    pub(crate) fn is_range(&self, node: NodeId) -> bool {
        self.is_range[node]
    }

    /// Whether the node is a range with something below it.
    pub(super) fn is_range_category(&self, node: NodeId) -> bool {
        self.is_range[node] && !self.is_leaf[node]
    }

    /// The node's place in the folder tree.
    pub(crate) fn first_parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents[node].first().copied()
    }

    pub(crate) fn check_node(&self, node: NodeId) -> Result<(), Error> {
        self.names.get(node).map(drop).ok_or(Error::ForeignNode)
    }

    pub(crate) fn check_weight(&self, node: NodeId, weight: f64) -> Result<(), Error> {
        if weight.is_finite() && weight >= 0.0 {
            return Ok(());
        }
        Err(Error::BadWeight {
            node: self.name(node).into(),
            weight,
        })
    }

    /// The weights scaled to sum to 1.
    pub(crate) fn shares(&self) -> Result<PerNode<f64>, Error> {
        // Dividing by the largest first keeps the sum finite.
        let weights = self.weights.values();
        let largest = weights.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 {
            return Err(Error::NoWeight(self.name(NodeId::ROOT).into()));
        }
        let total: f64 = weights.iter().map(|weight| weight / largest).sum();
        Ok(weights
            .iter()
            .map(|weight| weight / largest / total)
            .collect())
    }

    /// Whether every tree must hold the node, before any limits.
    pub(crate) fn is_required(&self, node: NodeId) -> bool {
        node == NodeId::ROOT || self.is_leaf[node] || self.weights[node] > 0.0
    }

    /// The required nodes below the root, the heaviest by `weights` first.
    pub(super) fn destinations(&self, weights: &PerNode<f64>) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.nodes().skip(1).collect();
        nodes.retain(|&node| self.is_required(node));
        nodes.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        nodes
    }

    fn sort(&self, children: &NodeLists) -> Result<Vec<NodeId>, Error> {
        let mut waiting: PerNode<usize> =
            self.nodes().map(|node| self.parents[node].len()).collect();
        if let Some(orphan) = self.nodes().skip(1).find(|&node| waiting[node] == 0) {
            return Err(Error::Unreachable(self.name(orphan).into()));
        }
        // The sort goes depth first, so that nodes which are near in the graph are near in the order.
        let mut ready = vec![NodeId::ROOT];
        ready.retain(|&root| waiting[root] == 0);
        let mut order = Vec::with_capacity(self.len());
        while let Some(node) = ready.pop() {
            order.push(node);
            for &child in children[node].iter().rev() {
                waiting[child] -= 1;
                if waiting[child] == 0 {
                    ready.push(child);
                }
            }
        }
        match self.nodes().find(|&node| waiting[node] > 0) {
            Some(stuck) => Err(self.cycle_above(stuck, &waiting)),
            None => Ok(order),
        }
    }

    /// Every node that still waits has a parent that does, so following them runs into a cycle.
    fn cycle_above(&self, start: NodeId, waiting: &PerNode<usize>) -> Error {
        let mut position = self.per_node(None);
        let mut path = Vec::new();
        let mut node = start;
        let first = loop {
            if let Some(first) = position[node] {
                break first;
            }
            position[node] = Some(path.len());
            path.push(node);
            node = self.parents[node]
                .iter()
                .copied()
                .find(|&up| waiting[up] > 0)
                .unwrap_or(node);
        };
        path.push(node);
        Error::Cycle(self.names_of(&path[first..]))
    }
}

/// A graph as `css-build solve` reads it; deserialise one with serde.
///
/// ```json
/// {"root": "r", "nodes": [{"id": "r"}, {"id": "x", "parents": ["r"], "weight": 3}]}
/// ```
///
/// A leaf's weight defaults to 1, and any other node's to 0. The root's weight is ignored.
/// `"range": true` [marks a range](GraphBuilder::mark_range).
#[derive(Clone, Debug, Deserialize)]
pub struct Instance {
    root: Box<str>,
    nodes: Vec<InstanceNode>,
}

#[derive(Clone, Debug, Deserialize)]
struct InstanceNode {
    id: Box<str>,
    #[serde(default)]
    parents: Box<[Box<str>]>,
    weight: Option<f64>,
    range: Option<bool>,
}

impl Instance {
    /// Checks the instance and turns it into a graph whose names are its ids.
    ///
    /// # Errors
    /// A repeated id, an unknown parent or root, and all that [`GraphBuilder::build`] refuses.
    pub fn to_graph(&self) -> Result<Graph, Error> {
        let ids = self.number_nodes()?;
        let mut has_children = vec![false; self.nodes.len()];
        let mut builder = GraphBuilder::new(&self.root);
        for node in &self.nodes {
            let child = ids[&*node.id];
            for name in &node.parents {
                let parent = *ids.get(&**name).ok_or_else(|| Error::UnknownParent {
                    node: node.id.to_string(),
                    parent: name.to_string(),
                })?;
                has_children[parent.index()] = true;
                builder.add_edge(parent, child);
            }
        }
        let below_root = self.nodes.iter().filter(|node| node.id != self.root);
        for (node, &is_inner) in below_root.zip(&has_children[1..]) {
            let id = builder.add_node(
                &node.id,
                node.weight.unwrap_or(if is_inner { 0.0 } else { 1.0 }),
            );
            if node.range == Some(true) {
                builder.mark_range(id);
            }
        }
        builder.build()
    }

    fn number_nodes(&self) -> Result<FxHashMap<&str, NodeId>, Error> {
        let mut ids = FxHashMap::with_capacity_and_hasher(self.nodes.len(), Default::default());
        let mut below_root = 0;
        for node in &self.nodes {
            let id = if node.id == self.root {
                NodeId::ROOT
            } else {
                below_root += 1;
                NodeId::new(below_root)
            };
            if ids.insert(&*node.id, id).is_some() {
                return Err(Error::RepeatedId(node.id.to_string()));
            }
        }
        if below_root == self.nodes.len() {
            return Err(Error::UnknownRoot(self.root.to_string()));
        }
        Ok(ids)
    }
}

/// A node of one [`Graph`]. Ids count up from the root in the order of insertion.
// The index is stored plus one, so that `Option<NodeId>` stays four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    /// The root of every graph.
    pub const ROOT: NodeId = NodeId(NonZeroU32::MIN);

    pub(crate) fn new(index: usize) -> NodeId {
        NodeId(NonZeroU32::MIN.saturating_add(u32::try_from(index).unwrap_or(u32::MAX)))
    }

    /// The node's position in the order of insertion; the root is 0.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// One value for each node.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PerNode<T>(Vec<T>);

impl<T> PerNode<T> {
    pub fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        PerNode(vec![value; len])
    }

    pub fn push(&mut self, value: T) -> NodeId {
        self.0.push(value);
        NodeId::new(self.0.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, node: NodeId) -> Option<&T> {
        self.0.get(node.index())
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<T> {
        (0..self.0.len()).map(NodeId::new)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, &T)> {
        self.0
            .iter()
            .enumerate()
            .map(|(index, value)| (NodeId::new(index), value))
    }

    pub fn values(&self) -> &[T] {
        &self.0
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> FromIterator<T> for PerNode<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        PerNode(values.into_iter().collect())
    }
}

impl<T> Index<NodeId> for PerNode<T> {
    type Output = T;

    fn index(&self, node: NodeId) -> &T {
        &self.0[node.index()]
    }
}

impl<T> IndexMut<NodeId> for PerNode<T> {
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self.0[node.index()]
    }
}

/// A list of nodes for each node, in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct NodeLists {
    /// Where each list lies among the items.
    spans: PerNode<Range<u32>>,
    items: Vec<NodeId>,
}

impl NodeLists {
    pub fn empty(len: usize) -> NodeLists {
        NodeLists {
            spans: PerNode::filled(len, 0..0),
            items: Vec::new(),
        }
    }

    /// Groups `(owner, item)` pairs by owner and keeps their order. `pairs` is read twice.
    pub fn group<I>(len: usize, pairs: impl Fn() -> I) -> NodeLists
    where
        I: Iterator<Item = (NodeId, NodeId)>,
    {
        // Each span first counts its items, then starts empty at its place, and grows as it is filled.
        let mut spans = PerNode::filled(len, 0..0);
        pairs().for_each(|(owner, _)| spans[owner].end += 1);
        let mut total = 0;
        for span in spans.values_mut() {
            let count = span.end;
            *span = total..total;
            total += count;
        }
        let mut items = vec![NodeId::ROOT; total as usize];
        pairs().for_each(|(owner, item)| {
            items[spans[owner].end as usize] = item;
            spans[owner].end += 1;
        });
        NodeLists { spans, items }
    }

    pub fn set(&mut self, owner: NodeId, list: &[NodeId]) {
        let start = self.items.len() as u32;
        self.items.extend_from_slice(list);
        self.spans[owner] = start..self.items.len() as u32;
    }

    /// The lists in which each item names its owners.
    pub fn inverted(&self) -> NodeLists {
        NodeLists::group(self.spans.len(), || {
            self.spans
                .ids()
                .flat_map(|owner| self[owner].iter().map(move |&item| (item, owner)))
        })
    }

    pub fn total_len(&self) -> usize {
        self.items.len()
    }
}

impl Index<NodeId> for NodeLists {
    type Output = [NodeId];

    fn index(&self, node: NodeId) -> &[NodeId] {
        let Range { start, end } = self.spans[node];
        &self.items[start as usize..end as usize]
    }
}
