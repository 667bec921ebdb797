//! What a search hands back.

use crate::solver::Tree;

/// A tree with what the search minimises: its cost plus any charges.
pub(in crate::solver) struct Valued {
    pub tree: Tree,
    pub value: f64,
}

impl Valued {
    /// The one with the lower value; `self` on a tie.
    pub fn or_cheaper(self, other: Valued) -> Valued {
        if other.value < self.value {
            other
        } else {
            self
        }
    }
}
