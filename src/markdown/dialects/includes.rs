//! mdBook's includes among the prose. Those in code blocks are filled in when the block is written.

use super::lines;
use super::text::{Edit, Reach, Text};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::include::Include;
use crate::markdown::{Surroundings, size};

pub fn fill_in(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    let mut marks = None;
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
        let marks = marks.get_or_insert_with(|| size::count_marks(source));
        *marks += size::count_marks(&included) + included.lines().count() * margin.len();
        if *marks > size::MAX_MARKS {
            let problem = Diagnostic::new(format!(
                "`{}` is not included, since the page would have {}",
                include.path,
                size::over_the_limit()
            ));
            surroundings.warn(
                Flaw::Include,
                text.line_at(start),
                problem.remedy("split the page, or link to the file"),
            );
            break;
        }
        edits.push(Edit::new(
            include.range,
            included.replace('\n', &format!("\n{margin}")),
        ));
    }
    edits
}
