//! Errors and warnings.

mod excerpt;
mod nearest;
mod problem;
mod warnings;

pub use nearest::nearest;
pub use problem::{Diagnostic, Result};
pub use warnings::{Flaw, Warnings};
