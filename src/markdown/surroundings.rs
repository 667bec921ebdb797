//! What a page's text may ask of the site around it.

use super::include::Include;
use crate::diagnostic::{Diagnostic, Flaw};

/// A link or an image, as the author wrote it.
#[derive(Clone, Copy)]
pub struct Link<'l> {
    pub target: &'l str,
    pub is_wiki: bool,
    pub line: usize,
}

pub enum Address {
    AsTyped,
    Resolved(String),
    /// The link and its text are to be left out.
    Withheld,
}

/// What an image's target turns out to be.
pub enum Embedded {
    /// A file, or nothing at all.
    File,
    Note {
        title: String,
        href: String,
        html: String,
    },
    /// A page that can only be linked to.
    Link,
    Withheld,
}

/// Each line is one of the page's body. The defaults are those of a page that stands alone.
pub trait Surroundings {
    fn address(&mut self, _link: Link<'_>) -> Address {
        Address::AsTyped
    }

    /// Where there is no room for blocks, as in a heading, a note can only be linked to.
    fn embed(&mut self, _link: Link<'_>, _has_room_for_blocks: bool) -> Embedded {
        Embedded::File
    }

    /// The text that takes the place of `include`; `None` leaves it as typed.
    fn include(
        &mut self,
        _include: &Include<'_>,
        _line: usize,
        _is_in_code: bool,
    ) -> Option<String> {
        None
    }

    /// Whether any page names a block with this id.
    fn is_linked_to(&mut self, _block_id: &str) -> bool {
        false
    }

    fn warn(&mut self, _flaw: Flaw, _line: usize, _problem: Diagnostic) {}
}

pub struct Alone;

impl Surroundings for Alone {}
