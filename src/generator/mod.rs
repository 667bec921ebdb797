//! Other generators' sites. What goes in is the list that a plugin sends, a book from mdBook, or a
//! site's files, which are read by asking Hugo or by the generator's rules. What comes out of each is
//! an [`Inventory`]: the pages, split into the parts that each get a navigation. Nothing here knows
//! of trees or of stats.

mod contents;
mod detect;
pub mod mdbook;
mod outlines;
pub mod request;
pub mod rules;
mod site;

pub use detect::{Detected, Tool, detect};
pub use site::GeneratorSite;

use crate::content::visibility::LeftOut;
use crate::content::{Content, Document};
use crate::url::{BaseUrl, Url};

/// Puts `text` on one line, unless it is blank.
fn nonempty_line(text: &str) -> Option<String> {
    Some(crate::text::one_line(text)).filter(|line| !line.is_empty())
}

/// Whether over four in five of what should have been pages are `lost`.
fn is_nearly_empty(kept: usize, lost: usize) -> bool {
    const MOST_LOST_PER_PAGE: usize = 4;
    lost > MOST_LOST_PER_PAGE * kept
}

#[derive(Default)]
pub struct Inventory {
    pub parts: Vec<Part>,
    pub base_url: Option<BaseUrl>,
    /// The addresses of pages that are published, but are in no part.
    pub other_addresses: Vec<String>,
    /// Whether the site has more pages, which another run reads.
    pub is_partial: bool,
    /// What the user should know of how the site was read.
    pub notes: Vec<String>,
}

pub struct Part {
    /// The name tells this part from the others of its language.
    pub name: Option<String>,
    /// This is `None` for the site's main language.
    pub language: Option<String>,
    pub pages: Pages,
}

impl Part {
    fn in_folders(content: Content, language: Option<String>) -> Part {
        Part {
            name: None,
            language,
            pages: Pages::InFolders(Box::new(content)),
        }
    }
}

pub enum Pages {
    InFolders(Box<Content>),
    InOutline(Outlined),
}

/// An outline that is the whole graph.
pub struct Outlined {
    /// The outline's place among those of the listing.
    pub index: usize,
    /// Whether the owner wrote the outline.
    pub is_written: bool,
    /// Each item has an entry, which comes before those of its children.
    pub entries: Vec<InventoryEntry>,
    /// The pages that are not published, as far as they are known.
    pub left_out: Vec<LeftOut>,
}

pub struct InventoryEntry {
    pub parent: Option<usize>,
    /// What `nav.lock` calls the entry.
    pub key: Url,
    pub label: String,
    pub role: Role,
    /// Whether the entry is shown beside the shortcuts, and so needs none.
    pub is_in_sight: bool,
}

pub enum Role {
    Page(Box<Document>),
    /// The page at which visitors start, so that nobody looks for it.
    Start(Box<Document>),
    Heading,
    /// An outside link, a separator, or a page that is not ours to move. It stays where it is.
    Fixture {
        link: Option<String>,
    },
}

impl Role {
    pub fn page(&self) -> Option<&Document> {
        match self {
            Role::Page(page) | Role::Start(page) => Some(page),
            Role::Heading | Role::Fixture { .. } => None,
        }
    }
}
