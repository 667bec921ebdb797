//! The solver, through its public API, against an oracle that tries every tree.

mod fallible;
mod fallible_oracle;
mod instances;
mod oracle;
mod paper;
mod properties;
mod rules;
mod rules_oracle;
mod updates;
