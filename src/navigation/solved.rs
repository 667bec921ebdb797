//! What a solve from scratch found. A rebuild of the same problem needs only this, not the solve.

use xxhash_rust::xxh3::xxh3_64;

/// Differs whenever anything differs that a solve depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fingerprint(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Solved {
    /// A hash of the problem and of the figures, so that figures which were changed in the manifest are not believed.
    #[serde(rename = "fingerprint")]
    seal: u64,
    /// For the visitor whom the tree was chosen for.
    pub cost: f64,
    pub lower_bound: f64,
}

impl Solved {
    pub fn new(problem: Fingerprint, cost: f64, lower_bound: f64) -> Solved {
        let parts = [problem.0, cost.to_bits(), lower_bound.to_bits()];
        Solved {
            seal: xxh3_64(parts.map(u64::to_le_bytes).as_flattened()),
            cost,
            lower_bound,
        }
    }

    /// For a result with no bound, which is never taken for that of a later problem.
    pub fn unproven(cost: f64) -> Solved {
        Solved::new(Fingerprint::default(), cost, 0.0)
    }

    /// Whether these very figures were found for `problem`.
    pub fn is_of(&self, problem: Fingerprint) -> bool {
        *self == Solved::new(problem, self.cost, self.lower_bound)
    }
}
