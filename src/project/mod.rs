//! The pipeline, stage by stage.

mod editions;
mod edits;
mod former;
mod graph;
mod graphs;
mod locks;
mod menus;
mod single;
mod sites;

pub use editions::read_current_site;
pub use graphs::Graphs;
pub use menus::{Menu, Menus};
pub use single::Project;
