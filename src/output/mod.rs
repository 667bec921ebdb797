//! This stage takes the rendered files, and leaves them in the output folder with a manifest that
//! lists them. It never deletes a file that it did not write.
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
