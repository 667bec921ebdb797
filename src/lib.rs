//! A static-site builder that picks the navigation in which visitors find pages fastest.

pub mod solver;
