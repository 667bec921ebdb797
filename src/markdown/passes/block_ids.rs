//! The parts of a note that a link or an embed can name: a section, or a block with an id. Obsidian
//! writes an id as `^name` at the end of a block, or in a paragraph of its own after one.

use std::ops::Range;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::headings::RawHeading;
use crate::markdown::{Piece, Surroundings, headings, pieces};
use crate::text::slug;

/// The ids that Obsidian makes up have this many characters.
const GENERATED_LENGTH: usize = 6;

pub struct BlockId {
    /// The id, with its caret.
    pub id: String,
    /// The piece at which its block starts.
    pub block: usize,
}

/// Finds the ids, and takes them out of the text.
pub fn take(pieces: &mut [Piece<'_>], surroundings: &mut dyn Surroundings) -> Vec<BlockId> {
    let mut ids = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut last_closed = None;
    // This is the block that the innermost open element comes right after.
    let mut block_before = None;
    for index in 0..pieces.len() {
        match &pieces[index].event {
            Event::Start(_) => {
                open.push(index);
                block_before = last_closed.take();
            }
            Event::End(_) => last_closed = open.pop(),
            Event::Text(_) => {
                let Some(Ending { before, id }) = ending(pieces, index) else {
                    continue;
                };
                let is_alone = before.is_empty() && is_start(&pieces[index - 1], TagEnd::Paragraph);
                match block_before.filter(|_| is_alone) {
                    Some(block) => {
                        pieces::erase(&mut pieces[index - 1..=index + 1]);
                        open.pop();
                        ids.push(BlockId { id, block });
                    }
                    None => {
                        if !may_be_text(&before, &id) || surroundings.is_linked_to(&id) {
                            pieces[index].event = Event::Text(before.into());
                        }
                        ids.push(BlockId {
                            id,
                            block: whole_block(pieces, &open),
                        });
                    }
                }
            }
            _ => {}
        }
    }
    ids
}

/// Gives each block its id as an anchor.
pub fn write(pieces: &mut Vec<Piece<'_>>, mut ids: Vec<BlockId>) {
    if ids.is_empty() {
        return;
    }
    ids.sort_by_key(|id| id.block);
    let mut ids = ids.into_iter().peekable();
    for (index, piece) in std::mem::take(pieces).into_iter().enumerate() {
        let own = std::iter::from_fn(|| ids.next_if(|id| id.block == index));
        let anchors: Vec<Piece<'_>> = own
            .map(|BlockId { id, .. }| {
                Piece::html(format!("<span id=\"{id}\"></span>"), piece.offset)
            })
            .collect();
        // A list may hold only items.
        if is_start(&piece, TagEnd::Item) {
            pieces.extend([piece].into_iter().chain(anchors));
        } else {
            pieces.extend(anchors.into_iter().chain([piece]));
        }
    }
}

fn is_start(piece: &Piece<'_>, of: TagEnd) -> bool {
    matches!(&piece.event, Event::Start(tag) if tag.to_end() == of)
}

/// The last text of a block, split at its id.
struct Ending {
    before: String,
    id: String,
}

fn ending(pieces: &[Piece<'_>], index: usize) -> Option<Ending> {
    let [previous, piece, next] = pieces.get(index.checked_sub(1)?..=index + 1)? else {
        return None;
    };
    let text = piece.text()?;
    if !matches!(
        next.event,
        Event::End(TagEnd::Paragraph | TagEnd::Item) | Event::Start(Tag::List(_))
    ) {
        return None;
    }
    let (before, id) = text.split_at(text.rfind('^')?);
    let is_id = id.len() > 1
        && id[1..]
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let may_touch = matches!(
        previous.event,
        Event::SoftBreak | Event::End(TagEnd::Image) | Event::Start(Tag::Paragraph)
    );
    let is_set_off = before.ends_with(' ') || (before.is_empty() && may_touch);
    (is_id && is_set_off).then(|| Ending {
        before: before.trim_end().to_owned(),
        id: id.to_owned(),
    })
}

/// `Ctrl ^C`, `2 ^10` and `HEAD ^main` may be text. What follows a sentence is not, nor what
/// Obsidian makes up.
fn may_be_text(before: &str, id: &str) -> bool {
    let name = &id[1..];
    let is_word = name.chars().all(char::is_alphabetic);
    let is_short_number = name.len() < GENERATED_LENGTH && !name.contains(char::is_alphabetic);
    (is_word || is_short_number) && !before.is_empty() && !before.ends_with(['.', '!', '?', '。'])
}

/// An id on a paragraph in a quote or a list item names that whole quote or item.
fn whole_block(pieces: &[Piece<'_>], open: &[usize]) -> usize {
    match *open {
        [.., outer, inner]
            if is_start(&pieces[inner], TagEnd::Paragraph)
                && matches!(
                    pieces[outer].event,
                    Event::Start(Tag::Item | Tag::BlockQuote(_))
                ) =>
        {
            outer
        }
        _ => open.last().copied().unwrap_or(0),
    }
}

/// Returns the part that `fragment` names, if any. The footnotes stay, since the part may refer to
/// them.
pub fn excerpt<'t>(mut pieces: Vec<Piece<'t>>, ids: &[BlockId], fragment: &str) -> Vec<Piece<'t>> {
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
    if let Some(first) = selected.first()
        && is_start(first, TagEnd::Item)
    {
        let offset = first.offset;
        selected.insert(0, Piece::new(Event::Start(Tag::List(None)), offset));
        selected.push(Piece::new(Event::End(TagEnd::List(false)), offset));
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

/// A section lasts from its heading up to the next that is not below it. In `A#B`, the first `B`
/// after `A` is meant.
fn section(pieces: &mut [Piece<'_>], fragment: &str) -> Option<Range<usize>> {
    let mut headings = headings::take(pieces).into_iter();
    let mut found = None;
    for name in fragment.split('#') {
        let is_named = |heading: &RawHeading| {
            heading.id.as_deref() == Some(name)
                || slug::skeleton(&heading.text) == slug::skeleton(name)
        };
        found = Some(headings.find(is_named)?);
    }
    let heading = found?;
    let next = headings
        .find(|other| other.level <= heading.level)
        .map_or(pieces.len(), |next| *next.span.start());
    // The section takes only whole blocks of the quote or the item that the heading is in.
    let start = *heading.span.start();
    let mut end = start;
    while end < next && !matches!(pieces[end].event, Event::End(_)) {
        end = pieces::end_of(pieces, end) + 1;
    }
    Some(start..end)
}
