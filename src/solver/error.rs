//! What the solver refuses, and why.

use super::{MAX_ANCESTORS, MAX_PAIRS, MAX_SIGNATURES};

/// A bad instance, or a problem past a stated limit. Nodes are given by name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A cost specification that cannot be read.
    #[error("`{spec}` is not a cost: {reason}")]
    BadCost {
        /// The text as given.
        spec: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A recall that is no share.
    #[error("`{0}` is not a recall; give a share of the visitors, from 0 to 1")]
    BadRecall(f64),
    /// The root is not among the nodes.
    #[error("the root `{0}` is not among the nodes; add it to `nodes`")]
    UnknownRoot(String),
    /// Two nodes share an id.
    #[error("the id `{0}` is used twice; give each node its own")]
    RepeatedId(String),
    /// A parent that is not among the nodes.
    #[error(
        "`{node}` has the parent `{parent}`, which is not among the nodes; add it or correct the name"
    )]
    UnknownParent {
        /// The node that names the parent.
        node: String,
        /// The name that matches nothing.
        parent: String,
    },
    /// An id, or a tree, that belongs to another graph.
    #[error("a node id or a tree belongs to another graph")]
    ForeignNode,
    /// The nodes of a cycle, each a child of the next, with the first repeated at the end.
    #[error("the parents form a cycle: {}; remove one of these edges", .0.join(" -> "))]
    Cycle(Vec<String>),
    /// A node with no path from the root.
    #[error("`{0}` cannot be reached from the root; give it a parent")]
    Unreachable(String),
    /// A negative or non-finite weight.
    #[error("`{node}` has the weight {weight}; use a finite number that is 0 or more")]
    BadWeight {
        /// The node that has the weight.
        node: String,
        /// The weight as given.
        weight: f64,
    },
    /// Every weight is zero.
    #[error("no node below `{0}` has any weight; give at least one a weight above 0")]
    NoWeight(String),
    /// A node with more ancestors than [`MAX_ANCESTORS`].
    #[error(
        "`{0}` has more than {MAX_ANCESTORS} ancestors, which is the limit; make the graph shallower"
    )]
    TooDeep(String),
    /// More node-ancestor pairs than [`MAX_PAIRS`].
    #[error(
        "at `{0}` the graph passes the limit of {MAX_PAIRS} node-ancestor pairs; use fewer levels or parents"
    )]
    TooLarge(String),
    /// A parent, fixed or in a given tree, that is no ancestor of the node.
    #[error("`{node}` cannot hang under `{parent}`, which is not one of its possible parents")]
    NotAnAncestor {
        /// The node to be placed.
        node: String,
        /// The parent that was asked for.
        parent: String,
    },
    /// A given tree lacks a node that it needs.
    #[error("`{0}` is missing from the tree")]
    Missing(String),
    /// A weight for the root, or for a category that a tree may leave out.
    #[error(
        "`{0}` is the root or an optional category, so it cannot take a weight; require it first"
    )]
    NotADestination(String),
    /// No tree within the cap on degree was found.
    #[error(
        "no tree was found with at most {max} links on `{node}`, which has to hold {}; raise the cap",
        some_of(children)
    )]
    Overfull {
        /// A node with too many children.
        node: String,
        /// Its children in the best tree found, those with a fixed parent first.
        children: Vec<String>,
        /// The cap.
        max: usize,
    },
    /// A cost that no `f64` holds.
    #[error(
        "under the cost `{0}` the tree costs more than a number can hold; use a cost that grows more slowly"
    )]
    CostOverflow(String),
    /// The signature DP needs more than [`MAX_SIGNATURES`] states.
    #[error(
        "{0} weights under this cost need more than {MAX_SIGNATURES} states, which is the limit; use fewer weights, or the `auto` algorithm"
    )]
    TooManyStates(usize),
}

fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let shown = names[..names.len().min(SHOWN)].join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
