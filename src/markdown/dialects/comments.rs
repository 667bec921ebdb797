//! Comments that are not for readers: Obsidian's `%% … %%`, and those of MDX, Liquid, Hugo and
//! kramdown.

use std::ops::Range;

use super::tags::{Form, Role, Tags, TemplateTag, tags_from};
use super::{Edit, Surroundings, Text, Zone, is_escaped, lines};
use crate::diagnostic::{Diagnostic, Flaw};

const MARK: &str = "%%";
const KRAMDOWN: &str = "{::comment}";
const IF_NONE: &str = "if it is no comment, put a backslash before it";

/// How far the ends of a code span are looked for.
const MAX_SPAN_BYTES: usize = 1000;

#[derive(Default)]
pub struct Comments {
    /// The place of each comment, in order.
    pub places: Vec<Range<usize>>,
    /// The doubts to warn of, each with its offset.
    doubts: Vec<(usize, Diagnostic)>,
}

impl Comments {
    pub fn in_text(text: &Text<'_>) -> Comments {
        let source = text.as_str();
        let mut finder = CommentFinder {
            text,
            source,
            marks: text
                .find(MARK)
                .filter(|&mark| !is_escaped(source, mark))
                .collect(),
            has_mdx_ends: true,
            has_hugo_ends: true,
            found: Comments::default(),
        };
        let mut read = 0;
        for (start, opening) in finder.openings() {
            let end = match opening {
                _ if start < read => None,
                Opening::Percent => finder.percent(start),
                Opening::Mdx => finder.mdx(start),
                Opening::Kramdown => finder.kramdown(start),
                Opening::Tag(tag) => finder.tag(&tag),
            };
            if let Some(end) = end {
                finder.found.places.push(start..end);
                read = end;
                // The parser has misread the rest of that block, which has to wait for the next
                // round.
                if text.zone(end - 1) == Zone::Code {
                    read = text.survey().block_end(end - 1).max(end);
                }
            }
        }
        finder.found
    }
}

/// Removes the comments, and says whether there were any.
pub fn remove(text: &mut Text<'_>, surroundings: &mut dyn Surroundings) -> bool {
    let Comments { places, doubts } = text
        .comments
        .take()
        .unwrap_or_else(|| Comments::in_text(text));
    for (offset, doubt) in doubts {
        surroundings.warn(Flaw::Comment, text.line_at(offset), doubt);
    }
    let source = text.as_str();
    let edits = places
        .iter()
        .map(|place| removal(source, place.clone()))
        .collect();
    text.hide_notes_of(&places);
    text.apply(edits)
}

/// A comment with lines of its own takes them along, so that it does not split a paragraph or a
/// table.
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

enum Opening<'t> {
    Percent,
    Mdx,
    Kramdown,
    Tag(TemplateTag<'t>),
}

fn opens_comment(tag: &TemplateTag<'_>) -> bool {
    let is_named = tag.name == "comment" && matches!(tag.role, Role::Opening | Role::SelfClosing);
    (is_named && matches!(tag.form, Form::Hugo | Form::Statement))
        || (tag.form == Form::Statement && tag.name.starts_with('#'))
}

/// Each kind of opening has a method here that returns the comment's end, or `None` if the opening
/// is only text.
struct CommentFinder<'t> {
    text: &'t Text<'t>,
    source: &'t str,
    /// The offset of each `%%` that is not escaped, in code too.
    marks: Vec<usize>,
    /// Missing ends are remembered, so that a run of openings does not search the page again and
    /// again.
    has_mdx_ends: bool,
    has_hugo_ends: bool,
    found: Comments,
}

impl<'t> CommentFinder<'t> {
    fn openings(&self) -> Vec<(usize, Opening<'t>)> {
        let text = self.text;
        let mut openings = Vec::new();
        for star in text.find("/*") {
            // `{{/* … */}}` is how Zola shows a shortcode.
            let before = self.source[..star]
                .trim_end()
                .strip_suffix('{')
                .filter(|before| !before.ends_with('{'));
            if let Some(start) = before.map(str::len)
                && text.is_in_reach(start)
            {
                openings.push((start, Opening::Mdx));
            }
        }
        for start in text.find(KRAMDOWN) {
            if text.is_in_reach(start) {
                openings.push((start, Opening::Kramdown));
            }
        }

        for tag in Tags::in_text(text).outside_code() {
            if opens_comment(tag) {
                openings.push((tag.range.start, Opening::Tag(tag.clone())));
            }
        }
        for &mark in &self.marks {
            if matches!(text.zone(mark), Zone::Prose | Zone::Markup) {
                openings.push((mark, Opening::Percent));
            }
        }
        openings.sort_by_key(|(start, _)| *start);
        openings
    }

    fn doubt(&mut self, start: usize, message: &str, remedy: &str) {
        self.found
            .doubts
            .push((start, Diagnostic::new(message).remedy(remedy)));
    }

    /// To show the rest could be a leak, so the comment ends where the page does.
    fn never_closed(&mut self, start: usize, closing: &str) -> Option<usize> {
        self.doubt(
            start,
            "this comment is never closed, so the rest of the page is left out",
            &format!("end it with `{closing}`; {IF_NONE}"),
        );
        Some(self.source.len())
    }

    fn mdx(&mut self, start: usize) -> Option<usize> {
        let source = self.source;
        let is_sure = self.text.dialect.is_mdx || lines::margin_before(source, start).is_some();
        if !self.has_mdx_ends && !is_sure {
            return None;
        }
        let (_, inner) = source[start..].split_once("/*")?;
        let mut ends = inner.match_indices("*/").filter_map(|(star, mark)| {
            let rest = inner[star + mark.len()..].trim_start().strip_prefix('}')?;
            Some(source.len() - rest.len())
        });
        let end = ends.find(|&end| is_sure || self.text.zone(end - 1) != Zone::Code);
        self.has_mdx_ends = end.is_some();
        if end.is_none() && is_sure {
            return self.never_closed(start, "*/}");
        }
        end
    }

    /// A kramdown comment ends with `{:/comment}` or `{:/}`.
    fn kramdown(&mut self, start: usize) -> Option<usize> {
        match self.source[start..]
            .split_once("{:/")
            .and_then(|(_, rest)| rest.split_once('}'))
        {
            Some((_, rest)) => Some(self.source.len() - rest.len()),
            None => self.never_closed(start, "{:/comment}"),
        }
    }

    /// Liquid's and Hugo's comment tags nest.
    fn tag(&mut self, opening: &TemplateTag<'_>) -> Option<usize> {
        let is_hugo = opening.form == Form::Hugo;
        if opening.name != "comment"
            || opening.role == Role::SelfClosing
            || (is_hugo && !self.has_hugo_ends)
        {
            return Some(opening.range.end);
        }
        let (mut depth, mut last_end) = (1, None);
        for tag in tags_from(self.source, opening.range.end) {
            depth += usize::from(tag.opens(opening.form, "comment"));
            if tag.closes(opening) {
                depth -= 1;
                last_end = Some(tag.range.end);
            }
            if depth == 0 {
                return Some(tag.range.end);
            }
        }
        if !is_hugo {
            return self.never_closed(opening.range.start, "{% endcomment %}");
        }
        // A shortcode need not come in a pair.
        self.has_hugo_ends = false;
        last_end.or(Some(opening.range.end))
    }

    /// Tells Obsidian's `%%` from the other things that it is used for.
    fn percent(&mut self, start: usize) -> Option<usize> {
        let (source, survey) = (self.source, self.text.survey());
        let later = &self.marks[self.marks.partition_point(|&mark| mark <= start)..];
        let block_end = survey.block_end(start);
        let in_block = &later[..later.partition_point(|&mark| mark < block_end)];
        if self.is_percent_sign(start, in_block) || self.is_command(start, later) {
            return None;
        }
        let starts_line = lines::margin_before(source, start).is_some();
        if survey.zone(start) == Zone::Markup && !starts_line {
            let is_pair = in_block
                .first()
                .is_some_and(|&next| survey.zone(next) == Zone::Markup);
            if is_pair {
                self.doubt(
                    start,
                    "`%%` within a line of raw HTML is no comment, so it is published",
                    "start the comment on a line of its own; if it is none, write `&#37;%`",
                );
            }
            return None;
        }
        let is_free = |&&mark: &&usize| {
            survey.zone(mark) != Zone::Code || (mark < block_end && self.is_in_false_span(mark))
        };
        // A fence that a comment opens and does not close makes the comment's end look like code.
        let closing = later
            .iter()
            .find(is_free)
            .or(later.first().filter(|_| starts_line));
        match closing {
            Some(&closing) => {
                if !starts_line && closing >= block_end {
                    let message = "`%%` is taken for a comment that ends in a later paragraph, and is left out";
                    self.doubt(
                        start,
                        message,
                        &format!("start the comment on a line of its own; {IF_NONE}"),
                    );
                }
                Some(closing + MARK.len())
            }
            None if starts_line => self.never_closed(start, MARK),
            None => {
                if self.after(start).starts_with(' ') {
                    self.doubt(
                        start,
                        "`%%` is never closed, so what follows it is published",
                        &format!("end it with `%%`; {IF_NONE}"),
                    );
                }
                None
            }
        }
    }

    fn after(&self, mark: usize) -> &str {
        &self.source[mark + MARK.len()..]
    }

    /// The mark in `5%% off` is a percent sign, unless one of the later marks of its block has no
    /// other to pair with.
    fn is_percent_sign(&self, mark: usize, later: &[usize]) -> bool {
        let has_partner = later.len() % 2 == 1
            && self.text.zone(later[0]) == Zone::Prose
            && !self.looks_like_percentage(later[0]);
        self.looks_like_percentage(mark) && !has_partner
    }

    fn looks_like_percentage(&self, mark: usize) -> bool {
        self.source[..mark].ends_with(|c: char| c.is_ascii_digit())
            && !self.after(mark).starts_with(char::is_alphabetic)
    }

    /// In `%%time or %%timeit` both marks start a word, so neither ends a comment.
    fn is_command(&self, mark: usize, later: &[usize]) -> bool {
        let starts_word = |mark: usize| {
            self.after(mark)
                .starts_with(|c: char| c.is_ascii_alphabetic())
        };
        let follows_space = |mark: usize| self.source[..mark].ends_with(' ');
        let is_command = |&mark: &usize| starts_word(mark) && follows_space(mark);
        let follows_command = self.marks[..self.marks.len() - later.len() - 1]
            .last()
            .is_some_and(is_command);
        starts_word(mark) && later.first().map_or(follows_command, is_command)
    }

    /// The backtick of ``it`s`` pairs with one after the comment. Real code does not start or end
    /// within a word.
    fn is_in_false_span(&self, mark: usize) -> bool {
        let is_outside = |offset: &usize| self.text.zone(*offset) != Zone::Code;
        let ends = [
            (0..mark).rev().take(MAX_SPAN_BYTES).find(is_outside),
            (mark..).take(MAX_SPAN_BYTES).find(is_outside),
        ];
        let bytes = self.source.as_bytes();
        ends.into_iter()
            .flatten()
            .any(|end| bytes.get(end).is_some_and(u8::is_ascii_alphanumeric))
    }
}
