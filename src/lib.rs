//! A static-site builder that picks the navigation in which visitors find pages fastest.
//!
//! The library's public part is the [`solver`], which knows nothing of sites. All else is used
//! through the `css-build` program.

#[doc(hidden)]
pub mod cli;
mod config;
mod content;
mod data;
mod diagnostic;
mod export;
#[cfg(fuzzing)]
pub mod fuzzing;
mod generator;
mod language;
mod markdown;
mod migration;
mod navigation;
mod output;
mod paths;
mod progress;
mod project;
mod render;
mod report;
mod serve;
mod site;
pub mod solver;
mod stats;
mod summary;
mod text;
mod url;
