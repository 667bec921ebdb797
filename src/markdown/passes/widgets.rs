//! Callouts, tables and task lists get the markup that the theme, keyboards and screen readers
//! need.

use pulldown_cmark::{BlockQuoteKind, Event, Tag, TagEnd};

use crate::markdown::{Page, Piece, Words, pieces};
use crate::text::escape::markup;
use crate::text::slug;

pub fn write_callouts(pieces: &mut [Piece<'_>], page: &Page<'_>) {
    // This says for each open block quote whether it became a callout.
    let mut open: Vec<bool> = Vec::new();
    for index in 0..pieces.len() {
        match pieces[index].event {
            // The parser knows GitHub's kinds, when they have no title.
            Event::Start(Tag::BlockQuote(Some(kind))) => {
                let kind = kind_name(kind);
                pieces[index].set_html(opening(kind) + &default_title(kind, page) + "</p>\n");
                open.push(true);
            }
            Event::Start(Tag::BlockQuote(None)) => {
                open.push(write_head(&mut pieces[index..], page).is_some())
            }
            Event::End(TagEnd::BlockQuote(_)) if open.pop() == Some(true) => {
                pieces[index].set_html("</div>\n");
            }
            _ => {}
        }
    }
}

/// Makes the first line of the quote that `pieces` start with into a title, if it names a kind.
fn write_head(pieces: &mut [Piece<'_>], page: &Page<'_>) -> Option<()> {
    const BLOCK: usize = 1;
    const FIRST_TEXT: usize = 2;
    let (block, first) = (pieces.get(BLOCK)?, pieces.get(FIRST_TEXT)?);
    // A rule right below the first line makes a heading of it.
    let is_prose = matches!(
        block.event,
        Event::Start(Tag::Paragraph | Tag::Heading { .. })
    );
    let is_escaped = page.text.as_str().get(..first.offset)?.ends_with('\\');
    let (kind, title) = split_kind(first.text()?).filter(|_| is_prose && !is_escaped)?;
    let (kind, title) = (kind.to_lowercase(), title.to_owned());
    let block_end = pieces::end_of(pieces, BLOCK);
    let mut title_end = FIRST_TEXT;
    while title_end < block_end
        && !matches!(pieces[title_end].event, Event::SoftBreak | Event::HardBreak)
    {
        title_end = pieces::end_of(pieces, title_end) + 1;
    }
    let is_untitled = title.is_empty() && title_end == FIRST_TEXT + 1;
    pieces[0].set_html(opening(&kind));
    pieces[BLOCK].event = if is_untitled {
        Event::Html(default_title(&kind, page).into())
    } else {
        Event::Text(title.into())
    };
    // The title moves up by one piece, which leaves room to end it and to start the rest as a
    // paragraph.
    pieces[FIRST_TEXT].set_html("</p>\n");
    pieces[FIRST_TEXT..title_end].rotate_left(1);
    if title_end < block_end {
        pieces[title_end].event = Event::Start(Tag::Paragraph);
        pieces[block_end].event = Event::End(TagEnd::Paragraph);
    } else {
        pieces[block_end].set_html("");
    }
    Some(())
}

/// Splits `[!kind|options]- Title` into its kind and its title.
fn split_kind(text: &str) -> Option<(&str, &str)> {
    let (inside, title) = text.strip_prefix("[!")?.split_once(']')?;
    let kind = inside.split('|').next()?.trim();
    let is_name = kind.starts_with(char::is_alphabetic)
        && kind
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c));
    let title = title.strip_prefix(['+', '-']).unwrap_or(title);
    is_name.then_some((kind, title.trim_start()))
}

fn opening(kind: &str) -> String {
    format!(
        "<div class=\"callout callout-{}\" role=\"note\">\n<p class=\"callout-title\">",
        markup(kind)
    )
}

fn default_title(kind: &str, page: &Page<'_>) -> String {
    markup(
        &page
            .words
            .callout(kind)
            .map_or_else(|| slug::title_from(kind), str::to_owned),
    )
}

fn kind_name(kind: BlockQuoteKind) -> &'static str {
    match kind {
        BlockQuoteKind::Note => "note",
        BlockQuoteKind::Tip => "tip",
        BlockQuoteKind::Important => "important",
        BlockQuoteKind::Warning => "warning",
        BlockQuoteKind::Caution => "caution",
    }
}

/// The page's events, ready to be written.
pub fn events<'t>(pieces: Vec<Piece<'t>>, words: &Words) -> impl Iterator<Item = Event<'t>> {
    let dressed = pieces.into_iter().map(|Piece { event, .. }| match event {
        Event::Start(Tag::Table(_)) => [
            Some(Event::Html("<div class=\"table\" tabindex=\"0\">".into())),
            Some(event),
        ],
        Event::End(TagEnd::Table) => [Some(event), Some(Event::Html("</div>\n".into()))],
        Event::TaskListMarker(is_done) => {
            [Some(Event::Html(checkbox(is_done, words).into())), None]
        }
        event => [Some(event), None],
    });
    dressed.flatten().flatten()
}

fn checkbox(is_done: bool, words: &Words) -> String {
    let (checked, word) = if is_done {
        (" checked", "done")
    } else {
        ("", "to_do")
    };
    format!(
        "<input type=\"checkbox\" disabled{checked} aria-label=\"{}\"> ",
        markup(words.text(word))
    )
}
