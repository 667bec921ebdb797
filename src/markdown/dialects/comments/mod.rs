//! Comments that are not for readers.

mod braces;
mod comment;
mod percent;

use std::ops::Range;

use super::lines;
use super::survey::Zone;
use super::text::{Edit, Text};
use crate::diagnostic::Flaw;
use crate::markdown::Surroundings;
use crate::text::fold;
use braces::Braces;
use comment::{Comment, Doubt, Opening};
use percent::Marks;

#[derive(Default)]
pub struct Found {
    /// In order.
    comments: Vec<Range<usize>>,
    /// Each with its offset.
    doubts: Vec<(usize, Doubt)>,
}

impl Found {
    pub fn in_text(text: &Text<'_>, is_mdx: bool) -> Found {
        let (marks, mut braces) = (Marks::of(text), Braces::of(text, is_mdx));
        let mut openings = braces.openings();
        openings.extend(marks.openings());
        openings.sort_by_key(|(start, _)| *start);
        let mut found = Found::default();
        let mut read = 0;
        for (start, opening) in openings {
            if start < read {
                continue;
            }
            let Comment { end, doubt } = match opening {
                Opening::Percent => marks.comment(start),
                Opening::Mdx { inner_start } => braces.mdx(start, inner_start),
                Opening::Kramdown => braces.kramdown(start),
                Opening::Tag(tag) => braces.tag(&tag),
            };
            found.doubts.extend(doubt.map(|doubt| (start, doubt)));
            if let Some(end) = end {
                found.comments.push(start..end);
                // The parser has misread the rest of that block, which has to wait for the next round.
                let ends_in_code = text.survey().zone(end - 1) == Zone::Code;
                read = if ends_in_code {
                    text.survey().block_end(end - 1).max(end)
                } else {
                    end
                };
            }
        }
        found
    }

    pub fn holds(&self, offset: usize) -> bool {
        let next = self
            .comments
            .partition_point(|comment| comment.end <= offset);
        self.comments
            .get(next)
            .is_some_and(|comment| comment.contains(&offset))
    }
}

/// Says whether there were any.
pub fn remove(text: &mut Text<'_>, is_mdx: bool, surroundings: &mut dyn Surroundings) -> bool {
    let Found { comments, doubts } = Found::in_text(text, is_mdx);
    for (offset, doubt) in doubts {
        surroundings.warn(Flaw::Comment, text.line_at(offset), doubt.warning());
    }
    let source = text.as_str();
    let edits = comments
        .iter()
        .map(|comment| removal(source, comment.clone()))
        .collect();
    let references = comments
        .iter()
        .flat_map(|comment| source[comment.clone()].split("[^").skip(1));
    let notes: Vec<String> = references
        .filter_map(|rest| Some(fold(rest.split_once(']')?.0).into_owned()))
        .collect();
    text.commented_notes.extend(notes);
    text.apply(edits)
}

/// A comment with lines of its own takes them along, so that it does not split a paragraph or a table.
fn removal(source: &str, comment: Range<usize>) -> Edit {
    let next_line = lines::blank_until_next(source, comment.end);
    match (lines::margin_before(source, comment.start), next_line) {
        (Some(margin), Some(next_line)) => Edit::new(comment.start - margin.len()..next_line, ""),
        (Some(_), None) => Edit::new(
            comment.start..source.len() - source[comment.end..].trim_start().len(),
            "",
        ),
        (None, Some(_)) => {
            let before = source[..comment.start].trim_end_matches(' ');
            let id = heading_id(before, &source[comment.clone()]).map(|id| format!(" {{#{id}}}"));
            Edit::new(before.len()..comment.end, id.unwrap_or_default())
        }
        (None, None) => Edit::new(comment, ""),
    }
}

/// Docusaurus gives a heading its id as `{/* #id */}`.
fn heading_id<'c>(before: &str, comment: &'c str) -> Option<&'c str> {
    let id = comment
        .strip_prefix("{/*")?
        .strip_suffix("*/}")?
        .trim()
        .strip_prefix('#')?;
    let is_heading = before.rsplit('\n').next()?.starts_with('#');
    (is_heading && !id.contains(char::is_whitespace)).then_some(id)
}
