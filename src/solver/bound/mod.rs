//! Lower bounds on the cost of every allowed tree. `docs/solver.md` says why they hold.
//!
//! `simple` has the two that need no tree. The third is a Lagrangian bound: `relaxation` works it
//! out for given prices, `guide` guesses the first prices, `ascent` improves them, `branching`
//! splits the trees into sets that are bounded apart, and `certificate` runs it all.
//!
//! The tuned constants bear only on how high a bound gets in a given time. It holds whatever they are.

mod ascent;
mod branch;
mod branching;
mod certificate;
mod grid;
mod guide;
mod ranking;
mod relaxation;
mod simple;
#[cfg(test)]
mod tests;

pub(super) use certificate::{quick, tight};
pub use simple::entropy_bound;
pub(super) use simple::simple;
