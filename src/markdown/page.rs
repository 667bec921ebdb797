//! What the passes over one page share.

use super::Surroundings;
use super::anchors::Anchors;
use super::dialects::Text;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::language::Words;

/// Highlighted code and MathML can be thirty times as long as their source, so a page gets only
/// this much source converted to them.
const MAX_CONVERTED_BYTES: usize = 1 << 20;

pub struct Page<'p> {
    /// What the offsets are in.
    pub text: &'p Text<'p>,
    pub words: &'p Words,
    pub surroundings: &'p mut dyn Surroundings,
    pub anchors: Anchors,
    /// Its number among the notes that another page embeds, if it is rendered as one.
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
