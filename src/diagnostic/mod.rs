//! Errors and warnings. Any stage makes a [`Diagnostic`] from a message, a place and a remedy, and either returns it
//! as an error or adds it to the [`Warnings`]. It comes out as text for the console, with the line that it is about.

mod excerpt;
mod lines;
mod nearest;
mod problem;
mod warnings;

pub use lines::{Lines, line_at, offset_of};
pub use nearest::nearest;
pub use problem::{Diagnostic, Result};
pub use warnings::{Flaw, Warnings};
