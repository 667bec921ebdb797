//! All that the content folder holds, once it is read.

use super::naming::Naming;
use super::standing::LeftOut;
use super::structure::Structure;
use super::{Document, File, SourcePath};

/// Each list is sorted by path.
#[derive(Default)]
pub struct Content {
    /// The pages that are published.
    pub documents: Vec<Document>,
    pub left_out: Vec<LeftOut>,
    /// The files of shared folders that only those pages use.
    pub private_attachments: Vec<SourcePath>,
    /// The pages that the site's own generator makes nothing of.
    pub refused: Vec<SourcePath>,
    pub assets: Vec<File>,
    pub static_files: Vec<File>,
    pub structure: Structure,
    pub naming: Naming,
    /// Whether another generator makes the pages, and we only their navigation.
    pub is_for_generator: bool,
}
