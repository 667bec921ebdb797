//! Obsidian's `%% … %%`, told from the other things that `%%` is used for.

use super::comment::{Comment, Doubt, Opening};
use crate::markdown::dialects::lines;
use crate::markdown::dialects::survey::Zone;
use crate::markdown::dialects::text::Text;
use crate::markdown::syntax::is_escaped;

const MARK: &str = "%%";

/// How far the ends of a code span are looked for.
const MAX_SPAN_BYTES: usize = 1000;

pub struct Marks<'m, 's> {
    text: &'m Text<'s>,
    /// The offset of each that is not escaped, in code too.
    all: Vec<usize>,
}

impl<'m, 's> Marks<'m, 's> {
    pub fn of(text: &'m Text<'s>) -> Marks<'m, 's> {
        let source = text.as_str();
        let all = memchr::memmem::find_iter(source.as_bytes(), MARK)
            .filter(|&mark| !is_escaped(source, mark));
        Marks {
            text,
            all: all.collect(),
        }
    }

    pub fn openings(&self) -> impl Iterator<Item = (usize, Opening<'m>)> {
        let may_open =
            |&&mark: &&usize| matches!(self.text.survey().zone(mark), Zone::Prose | Zone::Markup);
        self.all
            .iter()
            .filter(may_open)
            .map(|&mark| (mark, Opening::Percent))
    }

    /// What the mark at `start` opens.
    pub fn comment(&self, start: usize) -> Comment {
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

    /// `5%% off`, unless one of the later marks of its block has no other to pair with.
    fn is_percent_sign(&self, mark: usize, later: &[usize]) -> bool {
        let is_shaped_so = |mark: usize| {
            self.text.as_str()[..mark].ends_with(|c: char| c.is_ascii_digit())
                && !self.after(mark).starts_with(char::is_alphabetic)
        };
        let is_prose = |mark: usize| self.text.survey().zone(mark) == Zone::Prose;
        let has_partner = later.len() % 2 == 1 && is_prose(later[0]) && !is_shaped_so(later[0]);
        is_shaped_so(mark) && !has_partner
    }

    /// `%%time or %%timeit`: both start a word, so neither ends a comment.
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

    /// The backtick of ``it`s`` pairs with one after the comment. Real code does not start or end within a word.
    fn is_in_false_span(&self, mark: usize) -> bool {
        let is_outside = |offset: &usize| self.text.survey().zone(*offset) != Zone::Code;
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
