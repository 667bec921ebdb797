//! Attribute lists, as in `## Heading {#id}` and `[link](x){ .button }`.

use pulldown_cmark::{Event, TagEnd};

use super::Piece;

/// Removes a final `{#id}`, `{: #id .class}` or the like from a heading, and returns the id.
/// Other text in braces stays, where pulldown-cmark's own option would swallow it.
pub fn take_from_heading(inner: &mut [Piece<'_>]) -> Option<String> {
    let Event::Text(text) = &mut inner.last_mut()?.event else {
        return None;
    };
    let brace = text.rfind('{')?;
    let (attributes, _) = split(&text[brace..]).filter(|(_, rest)| rest.trim().is_empty())?;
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

pub fn drop_after_links(pieces: &mut [Piece<'_>]) {
    let mut follows_link = false;
    for Piece { event, .. } in pieces {
        if let Event::Text(text) = event
            && let Some((_, rest)) = split(text).filter(|_| follows_link)
        {
            *text = rest.to_owned().into();
        }
        follows_link = matches!(event, Event::End(TagEnd::Link | TagEnd::Image));
    }
}

/// Splits an attribute list such as `{ .button }` or `{: width="300" }` off the start of `text`.
fn split(text: &str) -> Option<(&str, &str)> {
    let (attributes, rest) = text.strip_prefix('{')?.split_once('}')?;
    let attributes = attributes.trim_start_matches(':').trim();
    let first = attributes.split_whitespace().next()?;
    let is_named = first.len() > 1 && first.starts_with(['#', '.']) && !first.starts_with("..");
    let is_pair = first.split_once('=').is_some_and(|(key, _)| {
        !key.is_empty()
            && key
                .bytes()
                .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
    });
    (is_named || is_pair || first == "data-preview").then_some((attributes, rest))
}
