//! The parts of a page that a link or an embed can name: the section below a heading, or a block
//! with an id. Obsidian writes an id as `^name` at the end of a block, or in a paragraph of its own
//! after one.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};

use crate::markdown::{Page, Piece, Surroundings, pieces, plain};
use crate::text::escape::markup;
use crate::text::{fold, slug};

const LOWEST_LEVEL: usize = 6;

pub struct TocEntry {
    pub level: usize,
    pub anchor: String,
    pub text: String,
}

/// A heading as it was written.
struct RawHeading {
    /// The indices of the heading's start tag and of its end tag.
    start: usize,
    end: usize,
    level: HeadingLevel,
    id: Option<String>,
    /// Whether the table of contents has it.
    is_listed: bool,
    text: String,
}

/// Finds the headings, and takes their attribute lists off them.
fn take_headings(pieces: &mut [Piece<'_>]) -> Vec<RawHeading> {
    let mut headings = Vec::new();
    for start in 0..pieces.len() {
        if let Event::Start(Tag::Heading {
            level,
            ref id,
            ref classes,
            ..
        }) = pieces[start].event
        {
            let is_listed = classes.iter().all(|class| &**class != "no_toc");
            let id_on_next_line = id.as_deref().map(str::to_owned);
            let end = pieces::end_of(pieces, start);
            let Some(inner) = pieces.get_mut(start + 1..end) else {
                continue;
            };
            let id = pieces::take_heading_id(inner).or(id_on_next_line);
            headings.push(RawHeading {
                start,
                end,
                level,
                id,
                is_listed,
                text: plain::of_pieces(inner),
            });
        }
    }
    headings
}

/// The theme shows the title as the one `<h1>`. So a first heading that repeats it gives way, and
/// from any other `#` heading on, they go down one level.
pub fn write_headings(pieces: &mut [Piece<'_>], page: &mut Page<'_>) -> Vec<TocEntry> {
    let typed = take_headings(pieces);
    let reserve = |heading: &RawHeading| heading.id.clone().filter(|id| page.anchors.reserve(id));
    let own_anchors: Vec<Option<String>> = typed.iter().map(reserve).collect();
    let mut headings = Vec::new();
    let mut is_demoting = false;
    for (index, (heading, own_anchor)) in typed.into_iter().zip(own_anchors).enumerate() {
        let RawHeading { start, end, .. } = heading;
        let wanted = || {
            heading
                .id
                .clone()
                .unwrap_or_else(|| slug::anchor(&heading.text))
        };
        let anchor = own_anchor.unwrap_or_else(|| page.anchors.claim(&wanted()));
        // An embedded note's anchors would contend with those of the page that it is in.
        let (id, link) = match page.source.embedding {
            None => (
                format!(" id=\"{}\"", markup(&anchor)),
                link_to(&anchor, page),
            ),
            Some(_) => (String::new(), String::new()),
        };
        if index == 0 && repeats_title(&heading, page.source.title, pieces) {
            pieces::erase(&mut pieces[start..=end]);
            pieces[start].set_html(format!("<span{id}></span>\n"));
            continue;
        }
        is_demoting |= heading.level == HeadingLevel::H1;
        let level = (heading.level as usize + usize::from(is_demoting)).min(LOWEST_LEVEL);
        pieces[start].set_html(format!("<h{level}{id}>"));
        pieces[end].set_html(format!("{link}</h{level}>\n"));
        headings.extend(heading.is_listed.then_some(TocEntry {
            level,
            anchor,
            text: heading.text,
        }));
    }
    headings
}

/// Returns the `headings` as nested lists of links.
pub fn table_of_contents(headings: &[TocEntry]) -> String {
    let mut html = String::new();
    let mut open_levels: Vec<usize> = Vec::new();
    for heading in headings {
        while open_levels.len() > 1 && open_levels.pop_if(|open| *open > heading.level).is_some() {
            html.push_str("</li></ul>");
        }
        match open_levels.last_mut() {
            Some(open) if *open >= heading.level => {
                *open = heading.level;
                html.push_str("</li>\n");
            }
            _ => {
                open_levels.push(heading.level);
                html.push_str("<ul>");
            }
        }
        html += &format!(
            "<li><a href=\"#{}\">{}</a>",
            crate::url::encoded(&heading.anchor),
            markup(&heading.text)
        );
    }
    html + &"</li></ul>".repeat(open_levels.len())
}

fn link_to(anchor: &str, page: &Page<'_>) -> String {
    let label = markup(page.words.text("link_to_section"));
    format!(
        "<a class=\"anchor\" href=\"#{}\" aria-label=\"{label}\"></a>",
        crate::url::encoded(anchor)
    )
}

/// Whether the theme's heading can stand for this one, with nothing lost.
fn repeats_title(heading: &RawHeading, title: &str, pieces: &[Piece<'_>]) -> bool {
    (heading.level == HeadingLevel::H1 || heading.start == 0)
        && fold(title) == fold(&heading.text)
        && !pieces[heading.start..=heading.end].iter().any(is_rich)
}

/// Whether a piece of a heading is more than the title's plain words can show.
fn is_rich(piece: &Piece<'_>) -> bool {
    match &piece.event {
        Event::Start(Tag::Link { .. } | Tag::Image { .. })
        | Event::FootnoteReference(_)
        | Event::InlineMath(_) => true,
        Event::InlineHtml(html) => html.contains(" src="),
        _ => false,
    }
}

/// The ids that Obsidian makes up have this many characters.
const GENERATED_LENGTH: usize = 6;

pub struct BlockId {
    /// The id, with its caret.
    id: String,
    /// The piece at which its block starts.
    block: usize,
}

/// Finds the ids, and takes them out of the text.
pub fn take_block_ids(
    pieces: &mut [Piece<'_>],
    surroundings: &mut dyn Surroundings,
) -> Vec<BlockId> {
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
                let Some((before, id)) = split_id(pieces, index) else {
                    continue;
                };
                let is_alone = before.is_empty() && is_start(&pieces[index - 1], TagEnd::Paragraph);
                let block = if is_alone && let Some(block) = block_before {
                    pieces::erase(&mut pieces[index - 1..=index + 1]);
                    open.pop();
                    block
                } else {
                    if !may_be_text(&before, &id) || surroundings.is_linked_to(&id) {
                        pieces[index].event = Event::Text(before.into());
                    }
                    whole_block(pieces, &open)
                };
                ids.push(BlockId { id, block });
            }
            _ => {}
        }
    }
    ids
}

/// Gives each block its id as an anchor.
pub fn write_block_ids(pieces: &mut Vec<Piece<'_>>, mut ids: Vec<BlockId>) {
    if ids.is_empty() {
        return;
    }
    ids.sort_by_key(|id| id.block);
    let mut ids = ids.into_iter().peekable();
    for (index, piece) in std::mem::take(pieces).into_iter().enumerate() {
        let offset = piece.offset;
        let own = std::iter::from_fn(|| ids.next_if(|id| id.block == index));
        let anchors =
            own.map(|BlockId { id, .. }| Piece::html(format!("<span id=\"{id}\"></span>"), offset));
        // A list may hold only items.
        if is_start(&piece, TagEnd::Item) {
            pieces.push(piece);
            pieces.extend(anchors);
        } else {
            pieces.extend(anchors);
            pieces.push(piece);
        }
    }
}

fn is_start(piece: &Piece<'_>, of: TagEnd) -> bool {
    matches!(&piece.event, Event::Start(tag) if tag.to_end() == of)
}

/// Splits the piece at `index` before its id, if it is the last text of a block and has one.
fn split_id(pieces: &[Piece<'_>], index: usize) -> Option<(String, String)> {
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
    (is_id && is_set_off).then(|| (before.trim_end().to_owned(), id.to_owned()))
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
    let range = if let Some(named) = ids
        .iter()
        .find(|block| block.id.eq_ignore_ascii_case(fragment))
    {
        named.block..pieces::end_of(&pieces, named.block) + 1
    } else if !fragment.starts_with('^')
        && let Some(range) = section(&mut pieces, fragment)
    {
        range
    } else {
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
    let mut headings = take_headings(pieces).into_iter();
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
        .map_or(pieces.len(), |next| next.start);
    // The section takes only whole blocks of the quote or the item that the heading is in.
    let mut end = heading.start;
    while end < next && !matches!(pieces[end].event, Event::End(_)) {
        end = pieces::end_of(pieces, end) + 1;
    }
    Some(heading.start..end)
}
