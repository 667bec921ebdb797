//! What a page says, as plain text: its title, and the start of its text.

use std::sync::Mutex;

use pulldown_cmark::{Event, HeadingLevel, LinkType, Tag, TagEnd};

use super::dialects::{Form, tags_from};
use super::{Dialect, Edit, Piece, html, inserts, pieces, resolve_alone, size, splice};
use crate::text;

const SUMMARY_CHARACTERS: usize = 160;

/// The headings that a page with no `title` can be named by.
#[derive(Default)]
pub struct Titles {
    /// A `#` heading that no words come before.
    pub leading: Option<String>,
    /// The first heading of any level.
    pub first: Option<String>,
}

pub fn titles(body: &str, is_mdx: bool) -> Titles {
    static TURN: Mutex<()> = Mutex::new(());
    let body = plain_heading_at_top(body).unwrap_or(body);
    let _turn = size::wait_if_large(body, &TURN);
    let text = resolve_alone(
        body,
        Dialect {
            is_mdx,
            has_math: true,
            ..Dialect::default()
        },
    );
    pieces::with(&text, |pieces, _| titles_in(pieces))
}

/// Nothing further down can change what such a line says, so the rest of the page need not be parsed.
fn plain_heading_at_top(body: &str) -> Option<&str> {
    let line = body.trim_start_matches('\n').lines().next()?;
    let words = line.strip_prefix("# ")?;
    let may_reach_further = words.contains(['[', '<', '{', '%', '$', '`', '\\']);
    (words.starts_with(char::is_alphanumeric) && !may_reach_further).then_some(line)
}

fn titles_in(pieces: Vec<Piece<'_>>) -> Titles {
    let mut input = pieces.into_iter();
    let mut follows_words = false;
    while let Some(Piece { event, .. }) = input.next() {
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                let mut inner = pieces::take_inner(&mut input);
                pieces::take_heading_id(&mut inner);
                let title = of_pieces(&inner);
                if !title.is_empty() {
                    let is_leading = level == HeadingLevel::H1 && !follows_words;
                    return Titles {
                        leading: is_leading.then(|| title.clone()),
                        first: Some(title),
                    };
                }
            }
            // A logo or a row of badges may come before the title.
            Event::Start(Tag::Image { .. }) => _ = pieces::take_inner(&mut input),
            Event::Text(words) | Event::Code(words) => {
                follows_words |= words.contains(char::is_alphanumeric)
            }
            _ => {}
        }
    }
    Titles::default()
}

/// Whether `body` has more than an opening title and HTML comments.
pub fn has_text(body: &str) -> bool {
    let mut events = pieces::parser(body);
    let (mut block, mut is_titled) = (String::new(), false);
    while let Some(event) = events.next() {
        match event {
            Event::Start(Tag::Heading {
                level: HeadingLevel::H1,
                ..
            }) if !is_titled => {
                is_titled = true;
                events.find(|event| matches!(event, Event::End(TagEnd::Heading(_))));
            }
            Event::Start(Tag::HtmlBlock) => block.clear(),
            Event::Html(line) => block.push_str(&line),
            Event::End(TagEnd::HtmlBlock) if html::is_comment(&block) => {}
            _ => return true,
        }
    }
    false
}

/// The start of the first paragraph that is no quote, footnote, picture or displayed formula.
pub fn summary(pieces: &[Piece<'_>]) -> String {
    let mut index = 0;
    while let Some(piece) = pieces.get(index) {
        match piece.event {
            Event::Start(Tag::BlockQuote(_) | Tag::FootnoteDefinition(_)) => {
                index = pieces::end_of(pieces, index)
            }
            Event::Start(Tag::Paragraph) => {
                let inner = pieces
                    .get(index + 1..pieces::end_of(pieces, index))
                    .unwrap_or_default();
                let words = plain_text(&Vec::from_iter(without_embeds(inner).map(without_tags)));
                if !words.is_empty() && !is_illustration(inner) {
                    return text::shorten(&words, SUMMARY_CHARACTERS).into_owned();
                }
            }
            _ => {}
        }
        index += 1;
    }
    String::new()
}

fn is_illustration(inner: &[Piece<'_>]) -> bool {
    let mut events = inner.iter().map(|piece| &piece.event);
    let opening = events.find(|event| !matches!(event, Event::Html(_)));
    let ends = inner
        .first()
        .and_then(Piece::text)
        .zip(inner.last().and_then(Piece::text));
    matches!(
        opening,
        Some(Event::Start(Tag::Image { .. }) | Event::DisplayMath(_))
    ) || ends.is_some_and(|(first, last)| inserts::is_figure(first, last))
}

/// A template's tag that stays as text says nothing of its page.
fn without_tags<'t>(event: &Event<'t>) -> Event<'t> {
    let Event::Text(text) = event else {
        return event.clone();
    };
    let is_whole_text = |tag: &str| tag == text.trim();
    let tags = tags_from(text, 0)
        .filter(|tag| tag.form != Form::Expression || is_whole_text(&text[tag.range.clone()]));
    Event::Text(splice(text, tags.map(|tag| Edit::new(tag.range, ""))).into())
}

/// The label of `![[…]]` is only a file's name, and that file may be private.
fn without_embeds<'p, 't>(pieces: &'p [Piece<'t>]) -> impl Iterator<Item = &'p Event<'t>> {
    let mut is_in_embed = false;
    pieces
        .iter()
        .map(|piece| &piece.event)
        .filter(move |event| {
            match event {
                Event::Start(Tag::Image {
                    link_type: LinkType::WikiLink { .. },
                    ..
                }) => is_in_embed = true,
                Event::End(TagEnd::Image) => is_in_embed = false,
                _ => {}
            }
            !is_in_embed
        })
}

pub fn of_pieces(pieces: &[Piece<'_>]) -> String {
    plain_text(pieces.iter().map(|piece| &piece.event))
}

/// The words of some inline events. What looks like a tag but names no HTML element, as in
/// `Vec<T>`, is a word too.
pub fn plain_text<'e, 't: 'e>(events: impl IntoIterator<Item = &'e Event<'t>>) -> String {
    let words = events.into_iter().map(|event| match event {
        Event::Text(text)
        | Event::Code(text)
        | Event::InlineMath(text)
        | Event::DisplayMath(text) => text,
        Event::InlineHtml(tag) if is_type_parameter(tag) => tag,
        Event::SoftBreak | Event::HardBreak => " ",
        _ => "",
    });
    text::one_line(&inserts::without_marks(&words.collect::<String>()))
}

fn is_type_parameter(tag: &str) -> bool {
    let name = tag.trim_start_matches('<').trim_end_matches('>');
    name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(char::is_alphanumeric)
}
