//! Obsidian's block ids: `^name` at the end of a block, or in a paragraph of its own after one.

use pulldown_cmark::{Event, Tag, TagEnd};

use crate::markdown::Surroundings;
use crate::markdown::pieces::{self, Piece};

/// As long as the ids that Obsidian makes up.
const GENERATED_LENGTH: usize = 6;

pub struct BlockId {
    /// With its caret.
    pub id: String,
    /// The piece at which its block starts.
    pub block: usize,
}

/// Finds the ids, and takes them out of the text.
pub fn take(pieces: &mut [Piece<'_>], surroundings: &mut dyn Surroundings) -> Vec<BlockId> {
    let mut ids = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut last_closed = None;
    // What the innermost open element comes right after.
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
    let [
        previous,
        Piece {
            event: Event::Text(text),
            ..
        },
        next,
    ] = pieces.get(index.checked_sub(1)?..=index + 1)?
    else {
        return None;
    };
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

/// `Ctrl ^C`, `2 ^10` and `HEAD ^main` may be text. What follows a sentence is not, nor what Obsidian makes up.
fn may_be_text(before: &str, id: &str) -> bool {
    let name = &id[1..];
    let is_word = name.chars().all(char::is_alphabetic);
    let is_short_number = name.len() < GENERATED_LENGTH && !name.contains(char::is_alphabetic);
    (is_word || is_short_number) && !before.is_empty() && !before.ends_with(['.', '!', '?', '。'])
}

/// A paragraph in a quote or in a list item stands for that.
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
