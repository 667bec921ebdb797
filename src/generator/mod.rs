//! Other generators' sites, read: from the list that a plugin sends, by asking the generator, or by its rules.
//!
//! Each way ends in an [`Inventory`]. Nothing here knows of trees or of stats.

mod candidates;
mod contents;
mod detect;
mod inventory;
mod listing;
pub mod mdbook;

mod outlines;
pub mod request;
pub mod rules;
mod site;

pub use detect::{Detected, Tool, detect};
pub use inventory::{Entry, Inventory, Outlined, Pages, Part, Role};
pub use listing::{Listing, Page};
pub use site::GeneratorSite;
