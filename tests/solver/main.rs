//! The solver, through its public API, against an oracle that tries every tree.

mod instances;
mod oracle;
mod paper;
mod properties;
mod updates;
