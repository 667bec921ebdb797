//! The part of a note that an embed names: a section, or a block.

use std::ops::Range;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::block_ids::BlockId;
use super::headings::{self, Typed};
use crate::markdown::pieces::{self, Piece};
use crate::text::slug;

/// Nothing at all if the note has no such part. The footnotes stay, since it may refer to them.
pub fn select<'t>(mut pieces: Vec<Piece<'t>>, ids: &[BlockId], fragment: &str) -> Vec<Piece<'t>> {
    let range = match ids
        .iter()
        .find(|block| block.id.eq_ignore_ascii_case(fragment))
    {
        Some(&BlockId { block, .. }) => Some(block..pieces::end_of(&pieces, block) + 1),
        None if fragment.starts_with('^') => None,
        None => section(&mut pieces, fragment),
    };
    let Some(range) = range else {
        return Vec::new();
    };
    let mut selected: Vec<Piece<'t>> = pieces.drain(range).collect();
    if let Some(&Piece {
        event: Event::Start(Tag::Item),
        offset,
    }) = selected.first()
    {
        selected.insert(
            0,
            Piece {
                event: Event::Start(Tag::List(None)),
                offset,
            },
        );
        selected.push(Piece {
            event: Event::End(TagEnd::List(false)),
            offset,
        });
    }
    let mut is_in_footnote = false;
    for piece in pieces {
        is_in_footnote |= matches!(piece.event, Event::Start(Tag::FootnoteDefinition(_)));
        let ends_footnote = piece.event == Event::End(TagEnd::FootnoteDefinition);
        selected.extend(is_in_footnote.then_some(piece));
        is_in_footnote &= !ends_footnote;
    }
    selected
}

/// From its heading up to the next that is not below it. In `A#B`, the first `B` after `A` is meant.
fn section(pieces: &mut [Piece<'_>], fragment: &str) -> Option<Range<usize>> {
    let mut headings = headings::take(pieces).into_iter();
    let mut found = None;
    for name in fragment.split('#') {
        let is_named = |heading: &Typed| {
            heading.id.as_deref() == Some(name)
                || slug::skeleton(&heading.text) == slug::skeleton(name)
        };
        found = Some(headings.find(is_named)?);
    }
    let heading = found?;
    let next = headings
        .find(|other| other.level <= heading.level)
        .map_or(pieces.len(), |next| *next.span.start());
    // Whole blocks, of the quote or the item that the heading is in.
    let start = *heading.span.start();
    let mut end = start;
    while end < next && !matches!(pieces[end].event, Event::End(_)) {
        end = pieces::end_of(pieces, end) + 1;
    }
    Some(start..end)
}
