//! Comments that are not for readers.

mod braces;
mod percent;

use std::ops::Range;

use super::lines;
use super::survey::Zone;
use super::tags::TemplateTag;
use super::text::{Edit, Text};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Surroundings;
use crate::text::fold;
use braces::Braces;
use percent::Marks;

enum Opening<'t> {
    Percent,
    Mdx { inner_start: usize },
    Kramdown,
    Tag(TemplateTag<'t>),
}

/// What an opening turns out to be.
struct Comment {
    /// `None` if it is text.
    end: Option<usize>,
    doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
enum Doubt {
    /// With what would close it.
    NeverClosed(&'static str),
    EndsLater,
    Shown,
    InHtml,
}

#[derive(Default)]
pub struct Found {
    /// In order.
    comments: Vec<Range<usize>>,
    /// Each with its offset.
    doubts: Vec<(usize, Doubt)>,
}

impl Comment {
    const NONE: Comment = Comment { end: None, doubt: None };

    fn until(end: usize) -> Comment {
        Comment { end: Some(end), doubt: None }
    }

    /// To show the rest could be a leak, so it ends where the page does.
    fn never_closed(source: &str, closing: &'static str) -> Comment {
        Comment { end: Some(source.len()), doubt: Some(Doubt::NeverClosed(closing)) }
    }
}

impl Doubt {
    fn warning(self) -> Diagnostic {
        let if_none = "if it is no comment, put a backslash before it";
        match self {
            Doubt::NeverClosed(closing) => {
                Diagnostic::new("this comment is never closed, so the rest of the page is left out")
                    .remedy(format!("end it with `{closing}`; {if_none}"))
            }
            Doubt::EndsLater => {
                Diagnostic::new("`%%` is taken for a comment that ends in a later paragraph, and is left out")
                    .remedy(format!("start the comment on a line of its own; {if_none}"))
            }
            Doubt::Shown => Diagnostic::new("`%%` is never closed, so what follows it is published")
                .remedy(format!("end it with `%%`; {if_none}")),
            Doubt::InHtml => Diagnostic::new("`%%` within a line of raw HTML is no comment, so it is published")
                .remedy("start the comment on a line of its own; if it is none, write `&#37;%`"),
        }
    }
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
                read = if ends_in_code { text.survey().block_end(end - 1).max(end) } else { end };
            }
        }
        found
    }

    pub fn holds(&self, offset: usize) -> bool {
        let next = self.comments.partition_point(|comment| comment.end <= offset);
        self.comments.get(next).is_some_and(|comment| comment.contains(&offset))
    }
}

/// Says whether there were any.
pub fn remove(text: &mut Text<'_>, is_mdx: bool, surroundings: &mut dyn Surroundings) -> bool {
    let Found { comments, doubts } = Found::in_text(text, is_mdx);
    for (offset, doubt) in doubts {
        surroundings.warn(Flaw::Comment, text.line_at(offset), doubt.warning());
    }
    let source = text.as_str();
    let edits = comments.iter().map(|comment| removal(source, comment.clone())).collect();
    let references = comments.iter().flat_map(|comment| source[comment.clone()].split("[^").skip(1));
    let notes: Vec<String> = references.filter_map(|rest| Some(fold(rest.split_once(']')?.0).into_owned())).collect();
    text.commented_notes.extend(notes);
    text.apply(edits)
}

/// A comment with lines of its own takes them along, so that it does not split a paragraph or a table.
fn removal(source: &str, comment: Range<usize>) -> Edit {
    let next_line = lines::blank_until_next(source, comment.end);
    match (lines::margin_before(source, comment.start), next_line) {
        (Some(margin), Some(next_line)) => Edit::new(comment.start - margin.len()..next_line, ""),
        (Some(_), None) => Edit::new(comment.start..source.len() - source[comment.end..].trim_start().len(), ""),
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
    let id = comment.strip_prefix("{/*")?.strip_suffix("*/}")?.trim().strip_prefix('#')?;
    let is_heading = before.rsplit('\n').next()?.starts_with('#');
    (is_heading && !id.contains(char::is_whitespace)).then_some(id)
}
