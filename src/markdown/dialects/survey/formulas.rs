//! Pairing the dollar signs that stand in prose.

use std::ops::Range;

use super::{Survey, Zone, dollars};
use crate::markdown::dialects::lines;
use crate::markdown::syntax::is_escaped;

impl Survey {
    pub(super) fn find_formulas(&mut self, text: &str) {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for dollar in
            memchr::memchr_iter(b'$', text.as_bytes()).filter(|&dollar| !is_escaped(text, dollar))
        {
            match runs.last_mut() {
                Some(run) if run.end == dollar => run.end += 1,
                _ => runs.push(dollar..dollar + 1),
            }
        }
        let mut runs = runs.as_slice();
        while let [opening, rest @ ..] = runs {
            runs = rest;
            // A display formula may have `\text{if $x$}` in it.
            let closing = rest.iter().position(|run| run.len() >= opening.len());
            if let Some(closing) =
                closing.filter(|&closing| self.is_formula(text, opening, &rest[closing]))
            {
                let range = opening.start..rest[closing].end;
                self.paint(range.clone(), Zone::Formula);
                self.formulas.push(range);
                runs = &rest[closing + 1..];
            }
        }
    }

    fn is_formula(&self, text: &str, opening: &Range<usize>, closing: &Range<usize>) -> bool {
        if opening.len() > 2
            || opening.len() != closing.len()
            || self.zone(opening.start) != Zone::Prose
        {
            return false;
        }
        let inner = &text[opening.end..closing.start];
        let has_code = self.zones[opening.end..closing.end].contains(&Zone::Code);
        let is_in_one_block = closing.start < self.block_end(opening.start)
            && self.zone(closing.start) == Zone::Prose;
        if opening.len() == 1 {
            let (before, after) = (
                text[..opening.start].chars().next_back(),
                text[closing.end..].chars().next(),
            );
            return is_in_one_block
                && !has_code
                && dollars::is_inline_formula(before, inner, after);
        }
        // Its lines may look like a list or a heading's underline, so its blocks say nothing.
        let opens_alone = lines::margin_before(text, opening.start).is_some()
            && lines::blank_until_next(text, opening.end).is_some();
        let ends_line = lines::blank_until_next(text, closing.end).is_some();
        let has_gap = inner.split('\n').skip(1).any(|line| line.is_empty());
        if opens_alone && ends_line && !has_gap {
            return !has_code && inner.contains(char::is_alphanumeric);
        }
        let is_one_piece =
            is_in_one_block || (ends_line && (opens_alone || !has_gap) && inner.contains('\n'));
        is_one_piece && !has_code && dollars::is_display_formula(inner)
    }
}
