//! Tables. CSV, spreadsheets and JSON all arrive here as rows of text.
//!
//! `grid` finds the headers, `reader` takes the rows, `plan` works out the columns from a `sample` of them,
//! `rows` counts each table, and `choice` picks the one that holds the page views.

mod choice;
mod comparisons;
pub mod count;
mod counting;
mod filters;
mod grid;
mod heading;
mod layouts;
mod matomo;
pub mod names;
mod paths;
mod plan;
mod reader;
mod requests;
mod rows;
mod sample;
mod search_console;
mod signs;

pub use grid::Grid;
pub use heading::{Heading, Kind as HeadingKind};
pub use layouts::SEARCH_CONSOLE;
pub use paths::holds_address;
pub use reader::TableReader;
pub use sample::Row;
