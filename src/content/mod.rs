//! The content folder, read: pages with their front matter, and the files beside them.

mod document;
mod file;

pub mod for_generator;

mod found;
pub mod front_matter;
pub mod includes;
pub mod limits;
mod load;
pub mod naming;
pub mod publishing;
pub mod scan;
pub mod source;
pub mod standing;
pub mod structure;

pub use document::Document;
pub use file::File;
pub use found::Content;
pub use load::{Revise, load, no_pages};
pub use scan::{check_folder, is_hidden, is_litter};
pub use source::SourcePath;
