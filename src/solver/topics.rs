//! What a fallible visitor goes by: the pages that each category's name covers.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::ancestors;
use super::{Error, Graph, NodeId, NodeLists, PerNode};

/// A category is narrower than a larger one that has at least this share of its pages.
const NESTED: f64 = 0.9;

#[derive(Clone, Debug)]
pub(super) struct Topics {
    /// The share of visitors who know the date and the title of their page.
    pub recall: f64,
    /// All ancestors of each node, whatever the limits, each after its own ancestors.
    above: NodeLists,
    /// The leaves and the weighted nodes at or below each node, the heaviest first.
    members: NodeLists,
    /// How many of its members have weight. These are its pages, and come first.
    sizes: PerNode<u32>,
    /// Each node's place in the order of weight.
    pub ranks: PerNode<u32>,
    owners: PerNode<NodeId>,
}

impl Topics {
    pub fn new(graph: &Graph, recall: f64) -> Result<Topics, Error> {
        // Visitors go by all edges, the barred ones too.
        let ancestors = ancestors(graph, &FxHashSet::default())?;
        let mut owners: PerNode<NodeId> = graph.nodes().collect();
        let mut depth_first = PerNode::filled(graph.len(), 0);
        for (place, &node) in graph.top_down.iter().enumerate() {
            depth_first[node] = place;
            if let Some(parent) = graph.first_parent(node).filter(|_| graph.is_range(node)) {
                owners[node] = owners[parent];
            }
        }
        let mut above = NodeLists::empty(graph.len());
        let mut list = Vec::new();
        for node in graph.nodes() {
            ancestors[node].clone_into(&mut list);
            list.sort_unstable_by_key(|&ancestor| depth_first[ancestor]);
            above.set(node, &list);
        }
        let weights = &graph.weights;
        let by_weight = graph.destinations(weights);
        let mut ranks = PerNode::filled(graph.len(), u32::MAX);
        for (rank, &node) in (0..).zip(&by_weight) {
            ranks[node] = rank;
        }
        let holders = |member: NodeId| above[member].iter().copied().chain([member]);
        let members = NodeLists::group(graph.len(), || {
            by_weight
                .iter()
                .flat_map(|&member| holders(member).map(move |holder| (holder, member)))
        });
        let sizes = graph
            .nodes()
            .map(|node| members[node].partition_point(|&member| weights[member] > 0.0) as u32)
            .collect();
        Ok(Topics {
            recall,
            above,
            members,
            sizes,
            ranks,
            owners,
        })
    }

    pub fn above(&self, node: NodeId) -> &[NodeId] {
        &self.above[node]
    }

    pub fn members(&self, node: NodeId) -> &[NodeId] {
        &self.members[node]
    }

    /// The first node that is no range, going up by first parents from `node` itself.
    pub fn owner(&self, node: NodeId) -> NodeId {
        self.owners[node]
    }

    /// Whether `inner`, whose pages are all among those of `outer`, is the narrower.
    pub fn is_proper_part(&self, inner: NodeId, outer: NodeId) -> bool {
        self.sizes[inner] < self.sizes[outer]
    }

    fn is_mostly_within(&self, small: NodeId, large: NodeId) -> bool {
        let size = self.sizes[small];
        let mut possibly_shared = size;
        for &page in &self.members[small][..size as usize] {
            if page != large && !self.above[page].contains(&large) {
                possibly_shared -= 1;
                if f64::from(possibly_shared) < NESTED * f64::from(size) {
                    return false;
                }
            }
        }
        true
    }
}

/// When a visitor tries a link that fits, if another fits too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    Before,
    /// Each of the two links is tried first half of the time.
    Either,
    After,
}

impl Turn {
    /// The chance that the link is tried before the other.
    pub fn chance(self) -> f64 {
        match self {
            Turn::Before => 1.0,
            Turn::Either => 0.5,
            Turn::After => 0.0,
        }
    }
}

/// Two categories, of which one has fewer pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct SizedPair {
    small: NodeId,
    large: NodeId,
}

/// Which of two links is tried first. Few of all pairs ever meet, so each is worked out when it does.
#[derive(Clone, Debug)]
pub(super) struct Precedence<'t> {
    topics: &'t Topics,
    is_nested: FxHashMap<SizedPair, bool>,
}

impl<'t> Precedence<'t> {
    pub fn new(topics: &'t Topics) -> Precedence<'t> {
        Precedence {
            topics,
            is_nested: FxHashMap::default(),
        }
    }

    /// When a link that stands for `subject` is tried, beside one that stands for `other`.
    pub fn turn(&mut self, subject: NodeId, other: NodeId) -> Turn {
        let topics = self.topics;
        let (small, large, if_nested) = match topics.sizes[subject].cmp(&topics.sizes[other]) {
            Ordering::Less => (subject, other, Turn::Before),
            Ordering::Equal => return Turn::Either,
            Ordering::Greater => (other, subject, Turn::After),
        };
        let is_nested = self
            .is_nested
            .entry(SizedPair { small, large })
            .or_insert_with(|| topics.is_mostly_within(small, large));
        if *is_nested { if_nested } else { Turn::Either }
    }
}
