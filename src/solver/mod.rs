//! Constrained Subtree Selection: the cheapest navigation tree that a DAG allows.
//!
//! A tree holds the root and every required node of a [`Graph`], each under one of its ancestors.
//! Passing a node with `d` children costs γ(d), given by a [`Cost`], and the best tree has the
//! least weighted mean cost of reaching a node. The problem is NP-hard, so a [`Solution`] comes
//! with a lower bound that shows how near to the best it is.
//!
//! The solver does no I/O. The problem is from Brent Heeringa and Micah Adler, *Optimal Website
//! Design with the Constrained Subtree Selection Problem* (2004). Their visitor always knows the
//! way; [`Fallible`] is our extension, for one who can take wrong turns.
//!
//! ```
//! use css_build::solver::{Cost, Effort, GraphBuilder, Limits, NodeId, Problem};
//!
//! let mut builder = GraphBuilder::new("home");
//! let guides = builder.add_node("guides", 0.0);
//! builder.add_edge(NodeId::ROOT, guides);
//! let pages: Vec<NodeId> = (0..20)
//!     .map(|n| builder.add_node(&format!("guide {n}"), if n == 0 { 500.0 } else { 1.0 }))
//!     .collect();
//! pages.iter().for_each(|&page| builder.add_edge(guides, page));
//! let graph = builder.build()?;
//!
//! let problem = Problem::new(&graph, &Cost::default(), &Limits::default())?;
//! let solution = problem.solve(Effort::Default)?;
//! assert!(solution.optimal);
//! assert_eq!(solution.tree.parent(pages[0]), Some(NodeId::ROOT));
//! assert_eq!(solution.tree.parent(pages[1]), Some(guides));
//! # Ok::<(), css_build::solver::Error>(())
//! ```

mod auto;
mod bound;
#[cfg(test)]
mod brute_force;
mod cost;
mod error;
mod exact;
mod fallible;
mod graph;
mod problem;
mod rules;
mod search;
mod tree;
mod unconstrained;
mod visits;
mod warm;
mod whole;

pub use auto::{Effort, MAX_EXACT_STEPS, Solution};
pub use bound::entropy_bound;
pub use cost::Cost;
pub use error::Error;
pub use fallible::Fallible;
pub use graph::{Graph, GraphBuilder, Instance, NodeId};
use graph::{NodeLists, PerNode};
use problem::Tolls;
pub use problem::{Limits, MAX_ANCESTORS, MAX_PAIRS, Problem};
// These serve the program and its tests, and are no part of the library's API.
#[doc(hidden)]
pub use rules::{Cut, Freedom, MenuRules};
pub(crate) use search::{Milestone, Schedule};
pub use tree::Tree;
pub use unconstrained::{FreeTree, MAX_SIGNATURES, Method, unconstrained};
use visits::Topics;
pub use visits::Visit;
pub use warm::{LiveTree, WarmStart};
#[doc(hidden)]
pub use whole::{LONGEST_PLAIN_LIST, NAMED_IN_TITLE, WholeLists};
