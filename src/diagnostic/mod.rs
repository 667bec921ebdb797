//! Errors and warnings.

mod excerpt;
mod lines;
mod nearest;
mod problem;
mod warnings;

pub use lines::{Lines, line_at, offset_of};
pub use nearest::nearest;
pub use problem::{Diagnostic, Result};
pub use warnings::{Flaw, Warnings};
