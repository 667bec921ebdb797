//! The site graph: pages, sections, tags and groups, each with its URL and its possible parents.
//!
//! It depends on content and config alone, never on stats.

mod assembly;
mod assets;
mod claims;
mod edges;
mod entries;
mod folders;
mod graph;
mod groups;
mod id;
mod node;
mod order;
mod outline;
mod parents;
mod portable;
mod ranges;
mod reading;
mod redirects;
mod spellings;
mod tags;
mod taxonomies;
mod urls;
mod withheld;

pub use graph::{Asset, Site};
pub use groups::{LONGEST_IN_OUTLINE, LinkedRange, RangeKind};
pub use id::{Id, PerId};
pub use node::{Kind, Node, Range};
pub use urls::NOT_FOUND;
pub use withheld::bare_path;

use graph::SUGGESTIONS;
