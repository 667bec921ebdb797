//! A page's text while it is being edited. It knows what each offset is, and on which line the author
//! wrote it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::Dialect;
use super::comments::Comments;
use super::survey::{Zone, ZoneMap};
use crate::text::fold;

/// Whether an odd number of backslashes stands before `offset`.
pub(super) fn is_escaped(text: &str, offset: usize) -> bool {
    let backslashes = offset - text[..offset].trim_end_matches('\\').len();
    backslashes % 2 == 1
}

pub struct Edit {
    pub range: Range<usize>,
    pub replacement: String,
}

impl Edit {
    pub fn new(range: Range<usize>, replacement: impl Into<String>) -> Edit {
        Edit {
            range,
            replacement: replacement.into(),
        }
    }
}

/// Returns `text` with the `edits` made. They come in order, and one that overlaps the last is
/// skipped.
pub fn splice(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for Edit { range, replacement } in edits {
        if let Some(kept) = text.get(copied..range.start)
            && text.is_char_boundary(range.end)
        {
            out.extend([kept, &replacement]);
            copied = range.end;
        }
    }
    out + &text[copied..]
}

#[derive(Default)]
pub struct Text<'s> {
    text: Cow<'s, str>,
    pub dialect: Dialect,
    pub(super) comments: OnceCell<Comments>,
    /// The map is made only if the text has a mark to ask about.
    survey: OnceCell<ZoneMap>,
    /// The starts of the lines, in order. They are found when first needed, unless an edit has
    /// moved the lines.
    line_starts: OnceCell<Vec<LineStart>>,
    /// The footnotes that dropped text referred to, by their folded names.
    pub hidden_notes: FxHashSet<String>,
}

struct LineStart {
    offset: usize,
    /// The line's number in the text as the author wrote it.
    number: usize,
}

impl<'s> Text<'s> {
    pub(super) fn new(body: &'s str, dialect: Dialect) -> Text<'s> {
        Text {
            text: body.into(),
            dialect,
            ..Text::default()
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Returns each offset at which `mark` stands, in code too.
    pub fn find(&self, mark: &str) -> impl Iterator<Item = usize> {
        memmem::find_iter(self.text.as_bytes(), mark)
    }

    /// Keeps the footnotes that these `places` refer to from being shown for that reason alone.
    pub(super) fn hide_notes_of(&mut self, places: &[Range<usize>]) {
        let references = places
            .iter()
            .flat_map(|place| self.text[place.clone()].split("[^").skip(1));
        let names = references.filter_map(|rest| Some(fold(rest.split_once(']')?.0).into_owned()));
        self.hidden_notes.extend(names);
    }

    /// What a comment opens must not take in the text after the comment, so the passes ask this.
    pub(super) fn is_commented(&self, offset: usize) -> bool {
        let places = &self.comments.get_or_init(|| Comments::in_text(self)).places;
        let next = places.partition_point(|place| place.end <= offset);
        places
            .get(next)
            .is_some_and(|place| place.contains(&offset))
    }

    pub fn survey(&self) -> &ZoneMap {
        self.survey
            .get_or_init(|| ZoneMap::of(&self.text, self.dialect))
    }

    pub(super) fn zone(&self, offset: usize) -> Zone {
        self.survey().zone(offset)
    }

    /// Whether a mark at `offset` stands in prose, with no backslash before it.
    pub fn is_prose(&self, offset: usize) -> bool {
        self.zone(offset) == Zone::Prose && self.is_in_reach(offset)
    }

    /// A template's marks count in links' addresses and raw HTML too, where the author's own
    /// generator would fill them in.
    pub(super) fn is_in_reach(&self, offset: usize) -> bool {
        matches!(
            self.zone(offset),
            Zone::Prose | Zone::Address | Zone::Markup
        ) && !is_escaped(&self.text, offset)
    }

    /// The line that the byte at `offset` had as the author wrote it.
    pub fn line_at(&self, offset: usize) -> usize {
        let starts = self.line_starts();
        starts[..starts.partition_point(|start| start.offset <= offset)]
            .last()
            .map_or(1, |start| start.number)
    }

    fn line_starts(&self) -> &[LineStart] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            (2..)
                .zip(breaks)
                .map(|(number, offset)| LineStart {
                    offset: offset + 1,
                    number,
                })
                .collect()
        })
    }

    /// Makes the edits, and says whether there were any.
    pub(super) fn apply(&mut self, edits: Vec<Edit>) -> bool {
        if !edits.is_empty() {
            *self = self.edited(&edits);
        }
        !edits.is_empty()
    }

    /// The `edits` come in order, and one that overlaps the one before it is skipped.
    pub fn edited(&self, edits: &[Edit]) -> Text<'static> {
        let mut text = String::with_capacity(self.text.len());
        let mut new_starts = Vec::new();
        let mut old_starts = self.line_starts().iter().peekable();
        let mut copied = 0;
        let last = Edit::new(self.text.len()..self.text.len(), "");
        for Edit { range, replacement } in edits.iter().chain([&last]) {
            let Some(kept) = self.text.get(copied..range.start) else {
                continue;
            };
            new_starts.push(LineStart {
                offset: text.len(),
                number: self.line_at(copied),
            });
            while let Some(start) = old_starts.next_if(|start| start.offset <= range.start) {
                if start.offset > copied {
                    new_starts.push(LineStart {
                        offset: text.len() + start.offset - copied,
                        number: start.number,
                    });
                }
            }
            text.extend([kept, replacement]);
            copied = range.end;
        }
        Text {
            text: text.into(),
            dialect: self.dialect,
            line_starts: new_starts.into(),
            hidden_notes: self.hidden_notes.clone(),
            ..Text::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_their_numbers_through_edits() {
        let mut text = Text::new("a\nb\nc\nd\ne", Dialect::default());
        text.apply(vec![Edit::new(2..6, ""), Edit::new(7..7, "\nx\ny")]);
        text.apply(vec![Edit::new(0..0, "z\n")]);
        assert_eq!(text.as_str(), "z\na\nd\nx\ny\ne");
        assert_eq!(
            [0, 2, 4, 6, 8, 10].map(|offset| text.line_at(offset)),
            [1, 1, 4, 4, 4, 5]
        );
    }
}
