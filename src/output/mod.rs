//! Writing the site without ever losing a file.
//!
//! Changed files go to a staging folder first. Only when all is rendered are they renamed into
//! place, so a failed build changes nothing and a killed one leaves every page whole.

mod commit;
mod folder;
mod guard;
mod manifest;
pub mod single;

pub use commit::Written;
pub use folder::Output;
