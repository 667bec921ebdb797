//! Comments that are not for readers: Obsidian's, Liquid's, Hugo's and MDX's.

use std::ops::Range;

use memchr::memmem;

use super::lines;
use super::survey::{self, Zone};
use super::tags::{self, Form, TemplateTag};
use super::text::{Edit, Reach, Text};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Surroundings;
use crate::text::fold;

const OBSIDIAN: &str = "%%";

enum Opening<'t> {
    Obsidian,
    /// `{/*`, which ends at this offset.
    Mdx(usize),
    Tag(TemplateTag<'t>),
}

/// Says whether there were any.
pub fn remove(text: &mut Text<'_>, is_mdx: bool, surroundings: &mut dyn Surroundings) -> bool {
    let comments = Finder { text, is_mdx, surroundings, has_mdx_ends: true }.all();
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

struct Finder<'f, 's> {
    text: &'f Text<'s>,
    is_mdx: bool,
    surroundings: &'f mut dyn Surroundings,
    /// Remembered, so that a run of openings is not searched again and again.
    has_mdx_ends: bool,
}

impl<'f> Finder<'f, '_> {
    fn all(mut self) -> Vec<Range<usize>> {
        let mut comments: Vec<Range<usize>> = Vec::new();
        for (start, opening) in self.openings() {
            if comments.last().is_some_and(|last| start < last.end) {
                continue;
            }
            let end = match opening {
                Opening::Obsidian => self.obsidian_end(start),
                Opening::Mdx(inner_start) => self.mdx_end(start, inner_start),
                Opening::Tag(tag) => Some(self.tag_end(&tag)),
            };
            comments.extend(end.map(|end| start..end));
        }
        comments
    }

    /// Each with its offset, in order.
    fn openings(&self) -> Vec<(usize, Opening<'f>)> {
        let (text, source) = (self.text, self.text.as_str());
        let mut openings: Vec<(usize, Opening<'f>)> = Vec::new();
        for start in text.marks(OBSIDIAN, Reach::Prose) {
            let follows_number = source[..start].ends_with(|c: char| c.is_ascii_digit());
            let is_percent = follows_number && !source[start + OBSIDIAN.len()..].starts_with(char::is_alphabetic);
            openings.extend((!is_percent).then_some((start, Opening::Obsidian)));
        }
        for star in memmem::find_iter(source.as_bytes(), "/*") {
            // `{{/* … */}}` is how Zola shows a shortcode.
            let before = source[..star].trim_end().strip_suffix('{').filter(|before| !before.ends_with('{'));
            let start = before.map(str::len).filter(|&start| text.is_within(Reach::Templates, start));
            openings.extend(start.map(|start| (start, Opening::Mdx(star + "/*".len()))));
        }
        let is_comment = |tag: &TemplateTag<'_>| match tag.form {
            Form::Statement => tag.name == "comment" || tag.name.starts_with('#'),
            Form::Hugo => tag.name == "comment",
            Form::Expression => false,
        };
        openings.extend(
            tags::in_reach(text).into_iter().filter(is_comment).map(|tag| (tag.range.start, Opening::Tag(tag))),
        );
        openings.sort_by_key(|(start, _)| *start);
        openings
    }

    fn obsidian_end(&mut self, start: usize) -> Option<usize> {
        let (source, survey) = (self.text.as_str(), self.text.survey());
        let inner_start = start + OBSIDIAN.len();
        let marks = || memmem::find_iter(&source.as_bytes()[inner_start..], OBSIDIAN).map(|mark| inner_start + mark);
        let starts_line = lines::margin_before(source, start).is_some();
        let closing = marks().find(|&mark| survey.zone(mark) != Zone::Code && !survey::is_escaped(source, mark));
        let Some(closing) = closing.or_else(|| marks().next().filter(|_| starts_line)) else {
            return starts_line.then(|| self.never_closed(start, OBSIDIAN));
        };
        let end = closing + OBSIDIAN.len();
        if !starts_line && closing >= survey.block_end(start) && lines::blank_until_next(source, end).is_none() {
            let problem =
                Diagnostic::new("`%%` is taken for a comment that ends in a later paragraph, and is left out")
                    .remedy("if it is no comment, write it as `\\%%` or put it in backticks");
            self.surroundings.warn(Flaw::Comment, self.text.line_at(start), problem);
        }
        Some(end)
    }

    fn mdx_end(&mut self, start: usize, inner_start: usize) -> Option<usize> {
        let source = self.text.as_str();
        let is_sure = self.is_mdx || lines::margin_before(source, start).is_some();
        if !self.has_mdx_ends && !is_sure {
            return None;
        }
        let mut ends = source[inner_start..].match_indices("*/").filter_map(|(star, mark)| {
            let rest = source[inner_start + star + mark.len()..].trim_start().strip_prefix('}')?;
            Some(source.len() - rest.len())
        });
        let end = ends.find(|&end| is_sure || self.text.survey().zone(end - 1) != Zone::Code);
        self.has_mdx_ends = end.is_some();
        end.or_else(|| is_sure.then(|| self.never_closed(start, "*/}")))
    }

    /// Such comments nest.
    fn tag_end(&mut self, opening: &TemplateTag<'_>) -> usize {
        if opening.name != "comment" || opening.call.ends_with('/') {
            return opening.range.end;
        }
        let is_hugo = opening.form == Form::Hugo;
        let end_name = if is_hugo { "/comment" } else { "endcomment" };
        let mut depth = 1;
        for tag in tags::from(self.text.as_str(), opening.range.end) {
            depth += usize::from(tag.is(opening.form, "comment"));
            depth -= usize::from(tag.is(opening.form, end_name));
            if depth == 0 {
                return tag.range.end;
            }
        }
        // A Hugo shortcode need not come in a pair.
        if is_hugo { opening.range.end } else { self.never_closed(opening.range.start, "{% endcomment %}") }
    }

    /// To show the rest could be a leak, so it ends where the page does.
    fn never_closed(&mut self, start: usize, closing: &str) -> usize {
        let problem = Diagnostic::new("this comment is never closed, so the rest of the page is left out")
            .remedy(format!("end it with `{closing}`; if it is no comment, put a backslash before it"));
        self.surroundings.warn(Flaw::Comment, self.text.line_at(start), problem);
        self.text.as_str().len()
    }
}
