//! Node ids, and the two containers that are indexed by them.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut, Range};

/// A node of one [`Graph`](super::Graph). Ids count up from the root in the order of insertion.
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
