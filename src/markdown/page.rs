//! What the passes over one page share.

use super::Surroundings;
use super::anchors::Anchors;
use super::dialects::Text;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::language::Words;

pub struct Page<'p> {
    /// What the offsets are in.
    pub text: &'p Text<'p>,
    pub words: &'p Words,
    pub surroundings: &'p mut dyn Surroundings,
    pub anchors: Anchors,
    /// Its number among the notes that another page embeds, if it is rendered as one.
    pub embed_number: Option<usize>,
}

impl Page<'_> {
    pub fn warn(&mut self, flaw: Flaw, offset: usize, problem: Diagnostic) {
        self.surroundings
            .warn(flaw, self.text.line_at(offset), problem);
    }
}
