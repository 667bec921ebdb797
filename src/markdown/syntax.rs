//! How the parser is set up, what its events are, and the attribute lists that it leaves as text,
//! as in `## Heading {#id}` and `[link](x){ .button }`.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Piece;

/// Math is not among the options, since the parser's rule for it takes prices for formulas.
const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_WIKILINKS);

pub fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, OPTIONS)
}

/// Whether `event` neither starts nor ends a block.
pub fn is_within_block(event: &Event<'_>) -> bool {
    let tag = match event {
        Event::Start(tag) => Tag::to_end(tag),
        Event::End(tag) => *tag,
        _ => return *event != Event::Rule,
    };
    matches!(
        tag,
        TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image
    )
}

/// Whether an odd number of backslashes stands before `offset`.
pub fn is_escaped(text: &str, offset: usize) -> bool {
    let backslashes = offset - text[..offset].trim_end_matches('\\').len();
    backslashes % 2 == 1
}

/// Removes a final `{#id}`, `{: #id .class}` or the like from a heading, and returns the id.
/// Other text in braces stays, where pulldown-cmark's own option would swallow it.
pub fn take_heading_id(inner: &mut [Piece<'_>]) -> Option<String> {
    let Event::Text(text) = &mut inner.last_mut()?.event else {
        return None;
    };
    let brace = text.rfind('{')?;
    let (attributes, _) =
        split_attributes(&text[brace..]).filter(|(_, rest)| rest.trim().is_empty())?;
    let id = attributes
        .split_whitespace()
        .find_map(|word| {
            word.strip_prefix('#')
                .or_else(|| Some(word.strip_prefix("id=")?.trim_matches('"')))
        })
        .filter(|id| !id.is_empty())
        .map(str::to_owned);
    *text = text[..brace].trim_end().to_owned().into();
    id
}

pub fn drop_link_attributes(pieces: &mut [Piece<'_>]) {
    let mut follows_link = false;
    for Piece { event, .. } in pieces {
        if follows_link
            && let Event::Text(text) = event
            && let Some((_, rest)) = split_attributes(text)
        {
            *text = rest.to_owned().into();
        }
        follows_link = matches!(event, Event::End(TagEnd::Link | TagEnd::Image));
    }
}

/// Splits an attribute list such as `{ .button }` or `{: width="300" }` off the start of `text`.
fn split_attributes(text: &str) -> Option<(&str, &str)> {
    let (attributes, rest) = text.strip_prefix('{')?.split_once('}')?;
    let attributes = attributes.trim_start_matches(':').trim();
    let first = attributes.split_whitespace().next()?;
    let is_named = first.len() > 1 && first.starts_with(['#', '.']) && !first.starts_with("..");
    let after_key = first.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
    let is_pair = after_key.starts_with('=') && !first.starts_with('=');
    (is_named || is_pair || first == "data-preview").then_some((attributes, rest))
}
