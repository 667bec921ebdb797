//! The sizes past which the solver refuses a problem, so that it does not run out of memory.

/// The most ancestors that one node may have.
pub const MAX_ANCESTORS: usize = 4096;

/// The most node-ancestor pairs that a graph may have.
pub const MAX_PAIRS: usize = 50_000_000;

/// The most signatures that the dynamic program may reach.
pub const MAX_SIGNATURES: usize = 1_000_000;
