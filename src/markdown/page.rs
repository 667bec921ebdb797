//! What the passes over one page share: its anchors, and the site around it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Include, Text, Words};
use crate::diagnostic::{Diagnostic, Flaw};

/// Highlighted code and MathML can be thirty times as long as their source, so a page gets only
/// this much source converted to them.
const MAX_CONVERTED_BYTES: usize = 1 << 20;

pub struct Page<'p> {
    /// The text that the pieces' offsets refer to.
    pub text: &'p Text<'p>,
    pub words: &'p Words,
    pub surroundings: &'p mut dyn Surroundings,
    pub anchors: Anchors,
    /// The page's number among the notes that another page embeds, if it is rendered as one.
    pub embed_number: Option<usize>,
    pub converted_bytes: usize,
}

impl Page<'_> {
    /// Counts `source` as converted, and says whether the page had room for it.
    pub fn may_convert(&mut self, source: &str) -> bool {
        self.converted_bytes += source.len();
        self.converted_bytes <= MAX_CONVERTED_BYTES
    }

    pub fn warn(&mut self, flaw: Flaw, offset: usize, problem: Diagnostic) {
        self.surroundings
            .warn(flaw, self.text.line_at(offset), problem);
    }
}

#[derive(Default)]
pub struct Anchors {
    taken: FxHashSet<String>,
    /// The last number that each wanted anchor was given.
    repeats: FxHashMap<String, usize>,
}

impl Anchors {
    /// Takes an anchor that the author wrote, and says whether it was free.
    pub fn reserve(&mut self, anchor: &str) -> bool {
        self.taken.insert(anchor.to_owned())
    }

    /// Takes `wanted`, or the first free one of `wanted-1`, `wanted-2` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        let wanted = if wanted.is_empty() { "section" } else { wanted };
        let mut anchor = wanted.to_owned();
        while !self.reserve(&anchor) {
            let number = self.repeats.entry(wanted.to_owned()).or_default();
            *number += 1;
            anchor = format!("{wanted}-{number}");
        }
        anchor
    }

    pub fn into_sorted(self) -> Vec<String> {
        let mut anchors: Vec<String> = self.taken.into_iter().collect();
        anchors.sort_unstable();
        anchors
    }
}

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
    /// The target is a file, or nothing at all.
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

/// What a page asks of its site. Lines count from the start of its body. The defaults are those of
/// a page that stands alone.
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

    /// Whether any page links to the block of this page that has this id.
    fn is_linked_to(&mut self, _block_id: &str) -> bool {
        false
    }

    fn warn(&mut self, _flaw: Flaw, _line: usize, _problem: Diagnostic) {}
}

pub struct Alone;

impl Surroundings for Alone {}
