//! Comments that are not for readers: Obsidian's `%% … %%`, and those of MDX, Liquid, Hugo and
//! kramdown.

use std::ops::Range;

use memchr::memmem;

use super::shortcodes::{Form, TemplateTag};
use super::{Edit, MarkScope, Surroundings, Text, Zone, lines, shortcodes};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::syntax::is_escaped;
use crate::text::fold;

#[derive(Default)]
pub struct Comments {
    /// The place of each comment, in order.
    comments: Vec<Range<usize>>,
    /// The doubts to warn of, each with its offset.
    doubts: Vec<(usize, Doubt)>,
}

impl Comments {
    pub fn in_text(text: &Text<'_>, is_mdx: bool) -> Comments {
        let (marks, mut braces) = (Marks::of(text), Braces::of(text, is_mdx));
        let mut openings = braces.openings();
        openings.extend(marks.openings());
        openings.sort_by_key(|(start, _)| *start);
        let mut found = Comments::default();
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
                // The parser has misread the rest of that block, which has to wait for the next
                // round.
                let ends_in_code = text.zone(end - 1) == Zone::Code;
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

/// Removes the comments, and says whether there were any.
pub fn remove(text: &mut Text<'_>, is_mdx: bool, surroundings: &mut dyn Surroundings) -> bool {
    let Comments { comments, doubts } = Comments::in_text(text, is_mdx);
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
    Mdx { inner_start: usize },
    Kramdown,
    Tag(TemplateTag<'t>),
}

/// What an opening turns out to be.
struct Comment {
    /// The comment's end, or `None` if the opening is only text.
    end: Option<usize>,
    doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
enum Doubt {
    /// The comment lacks its end. The value is the mark that would close it.
    NeverClosed(&'static str),
    EndsLater,
    Shown,
    InHtml,
}

impl Comment {
    const NONE: Comment = Comment {
        end: None,
        doubt: None,
    };

    fn until(end: usize) -> Comment {
        Comment {
            end: Some(end),
            doubt: None,
        }
    }

    /// To show the rest could be a leak, so the comment ends where the page does.
    fn never_closed(source: &str, closing: &'static str) -> Comment {
        Comment {
            end: Some(source.len()),
            doubt: Some(Doubt::NeverClosed(closing)),
        }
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
            Doubt::EndsLater => Diagnostic::new(
                "`%%` is taken for a comment that ends in a later paragraph, and is left out",
            )
            .remedy(format!("start the comment on a line of its own; {if_none}")),
            Doubt::Shown => {
                Diagnostic::new("`%%` is never closed, so what follows it is published")
                    .remedy(format!("end it with `%%`; {if_none}"))
            }
            Doubt::InHtml => {
                Diagnostic::new("`%%` within a line of raw HTML is no comment, so it is published")
                    .remedy("start the comment on a line of its own; if it is none, write `&#37;%`")
            }
        }
    }
}

const KRAMDOWN: &str = "{::comment}";

fn opens_comment(tag: &TemplateTag<'_>) -> bool {
    (tag.form != Form::Expression && tag.name == "comment")
        || (tag.form == Form::Statement && tag.name.starts_with('#'))
}

/// Finds the comments that start with a brace.
struct Braces<'b> {
    text: &'b Text<'b>,
    is_mdx: bool,
    /// Missing ends are remembered, so that a run of openings does not search the page again and
    /// again.
    has_mdx_ends: bool,
    has_hugo_ends: bool,
}

impl<'b> Braces<'b> {
    fn of(text: &'b Text<'b>, is_mdx: bool) -> Braces<'b> {
        Braces {
            text,
            is_mdx,
            has_mdx_ends: true,
            has_hugo_ends: true,
        }
    }

    fn openings(&self) -> Vec<(usize, Opening<'b>)> {
        let (text, source) = (self.text, self.text.as_str());
        let mut openings = Vec::new();
        for star in memmem::find_iter(source.as_bytes(), "/*") {
            // `{{/* … */}}` is how Zola shows a shortcode.
            let before = source[..star]
                .trim_end()
                .strip_suffix('{')
                .filter(|before| !before.ends_with('{'));
            if let Some(start) = before.map(str::len)
                && text.is_within(MarkScope::Templates, start)
            {
                openings.push((
                    start,
                    Opening::Mdx {
                        inner_start: star + "/*".len(),
                    },
                ));
            }
        }
        for start in memmem::find_iter(source.as_bytes(), KRAMDOWN) {
            if text.is_within(MarkScope::Templates, start) {
                openings.push((start, Opening::Kramdown));
            }
        }

        let tags = shortcodes::tags_in_reach(text)
            .into_iter()
            .filter(opens_comment);
        openings.extend(tags.map(|tag| (tag.range.start, Opening::Tag(tag))));
        openings
    }

    fn mdx(&mut self, start: usize, inner_start: usize) -> Comment {
        let source = self.text.as_str();
        let is_sure = self.is_mdx || lines::margin_before(source, start).is_some();
        if !self.has_mdx_ends && !is_sure {
            return Comment::NONE;
        }
        let mut ends = source[inner_start..]
            .match_indices("*/")
            .filter_map(|(star, mark)| {
                let rest = source[inner_start + star + mark.len()..]
                    .trim_start()
                    .strip_prefix('}')?;
                Some(source.len() - rest.len())
            });
        let end = ends.find(|&end| is_sure || self.text.zone(end - 1) != Zone::Code);
        self.has_mdx_ends = end.is_some();
        if end.is_none() && is_sure {
            Comment::never_closed(source, "*/}")
        } else {
            Comment { end, doubt: None }
        }
    }

    /// A kramdown comment ends with `{:/comment}` or `{:/}`.
    fn kramdown(&self, start: usize) -> Comment {
        let source = self.text.as_str();
        match source[start..]
            .split_once("{:/")
            .and_then(|(_, rest)| rest.split_once('}'))
        {
            Some((_, rest)) => Comment::until(source.len() - rest.len()),
            None => Comment::never_closed(source, "{:/comment}"),
        }
    }

    /// Liquid's and Hugo's comment tags nest.
    fn tag(&mut self, opening: &TemplateTag<'_>) -> Comment {
        let (source, is_hugo) = (self.text.as_str(), opening.form == Form::Hugo);
        if opening.name != "comment"
            || opening.call.ends_with('/')
            || (is_hugo && !self.has_hugo_ends)
        {
            return Comment::until(opening.range.end);
        }
        let end_name = if is_hugo { "/comment" } else { "endcomment" };
        let (mut depth, mut last_end) = (1, None);
        for tag in shortcodes::tags_from(source, opening.range.end) {
            depth += usize::from(tag.is(opening.form, "comment"));
            if tag.is(opening.form, end_name) {
                depth -= 1;
                last_end = Some(tag.range.end);
            }
            if depth == 0 {
                return Comment::until(tag.range.end);
            }
        }
        if !is_hugo {
            return Comment::never_closed(source, "{% endcomment %}");
        }
        // A shortcode need not come in a pair.
        self.has_hugo_ends = false;
        Comment::until(last_end.unwrap_or(opening.range.end))
    }
}

const MARK: &str = "%%";

/// How far the ends of a code span are looked for.
const MAX_SPAN_BYTES: usize = 1000;

/// Tells Obsidian's `%%` from the other things that it is used for.
struct Marks<'m> {
    text: &'m Text<'m>,
    /// The offset of each `%%` that is not escaped, in code too.
    all: Vec<usize>,
}

impl<'m> Marks<'m> {
    fn of(text: &'m Text<'m>) -> Marks<'m> {
        let source = text.as_str();
        let all =
            memmem::find_iter(source.as_bytes(), MARK).filter(|&mark| !is_escaped(source, mark));
        Marks {
            text,
            all: all.collect(),
        }
    }

    fn openings(&self) -> impl Iterator<Item = (usize, Opening<'m>)> {
        let may_open = |&&mark: &&usize| matches!(self.text.zone(mark), Zone::Prose | Zone::Markup);
        self.all
            .iter()
            .filter(may_open)
            .map(|&mark| (mark, Opening::Percent))
    }

    /// Returns the comment that the mark at `start` opens, if it opens one.
    fn comment(&self, start: usize) -> Comment {
        let (source, survey) = (self.text.as_str(), self.text.survey());
        let later = &self.all[self.all.partition_point(|&mark| mark <= start)..];
        let block_end = survey.block_end(start);
        let in_block = &later[..later.partition_point(|&mark| mark < block_end)];
        if self.is_percent_sign(start, in_block) || self.is_command(start, later) {
            return Comment::NONE;
        }
        let starts_line = lines::margin_before(source, start).is_some();
        if survey.zone(start) == Zone::Markup && !starts_line {
            let is_pair = in_block
                .first()
                .is_some_and(|&next| survey.zone(next) == Zone::Markup);
            return Comment {
                end: None,
                doubt: is_pair.then_some(Doubt::InHtml),
            };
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
                let is_far = !starts_line && closing >= block_end;
                Comment {
                    end: Some(closing + MARK.len()),
                    doubt: is_far.then_some(Doubt::EndsLater),
                }
            }
            None if starts_line => Comment::never_closed(source, MARK),
            None => Comment {
                end: None,
                doubt: self.after(start).starts_with(' ').then_some(Doubt::Shown),
            },
        }
    }

    fn after(&self, mark: usize) -> &str {
        &self.text.as_str()[mark + MARK.len()..]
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
        self.text.as_str()[..mark].ends_with(|c: char| c.is_ascii_digit())
            && !self.after(mark).starts_with(char::is_alphabetic)
    }

    /// In `%%time or %%timeit` both marks start a word, so neither ends a comment.
    fn is_command(&self, mark: usize, later: &[usize]) -> bool {
        let starts_word = |mark: usize| {
            self.after(mark)
                .starts_with(|c: char| c.is_ascii_alphabetic())
        };
        let follows_space = |mark: usize| self.text.as_str()[..mark].ends_with(' ');
        let is_command = |&mark: &usize| starts_word(mark) && follows_space(mark);
        let follows_command = self.all[..self.all.len() - later.len() - 1]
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
        let bytes = self.text.as_str().as_bytes();
        ends.into_iter()
            .flatten()
            .any(|end| bytes.get(end).is_some_and(u8::is_ascii_alphanumeric))
    }
}
