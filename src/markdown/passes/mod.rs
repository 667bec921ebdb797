//! The passes over a page's events. Code and raw HTML are events of their own, so a pass over text
//! never meets them.

pub mod anchors;
pub mod attributes;
pub mod callouts;
pub mod code_blocks;
pub mod footnotes;
pub mod links;
pub mod math;
pub mod widgets;
