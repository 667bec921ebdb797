//! mdBook's includes among the prose. Those in code blocks are filled in when the block is written.

use super::lines;
use super::text::{Edit, Reach, Text};
use crate::markdown::Surroundings;
use crate::markdown::include::Include;

pub fn fill_in(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    for include in Include::all_in(source) {
        let start = include.range.start;
        if !text.is_within(Reach::Templates, start) {
            continue;
        }
        let Some(mut included) = surroundings.include(&include, text.line_at(start), false) else {
            continue;
        };
        if include.is_playground {
            included = format!("`````rust\n{included}\n`````");
        }
        // Each line stays in the list or the quote that the first is in.
        let margin = lines::margin_before(source, start).unwrap_or("");
        edits.push(Edit::new(
            include.range,
            included.replace('\n', &format!("\n{margin}")),
        ));
    }
    edits
}
