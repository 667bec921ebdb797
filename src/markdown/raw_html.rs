//! The links, anchors and `<h1>` tags of an author's raw HTML. All else is left byte for byte.

use std::ops::Range;

/// Elements whose content is not markup.
const OPAQUE: [&str; 3] = ["script", "style", "textarea"];

pub enum Found<'h> {
    /// An address, and the offset at which it stands.
    Link(&'h str, usize),
    Anchor(&'h str),
}

pub fn is_comment(html: &str) -> bool {
    html.trim().strip_prefix("<!--").and_then(|rest| rest.split_once("-->")).is_some_and(|(_, rest)| rest.is_empty())
}

/// `html` with `<h1>` made `<h2>`, and each link replaced by what `visit` returns for it.
pub fn rewrite(html: &str, mut visit: impl FnMut(Found<'_>) -> Option<String>) -> String {
    let mut out = String::with_capacity(html.len());
    let mut copied = 0;
    let mut replace = |range: Range<usize>, new: &str| {
        out.extend([&html[copied..range.start], new]);
        copied = range.end;
    };
    let lower = html.to_ascii_lowercase();
    let skip_to = |from: usize, end: &str| lower[from..].find(end).map_or(html.len(), |offset| from + offset);
    let mut at = skip_to(0, "<");
    while at < html.len() {
        let is_closing = lower[at..].starts_with("</");
        let name = span(&lower, at + 1 + usize::from(is_closing), |c| c.is_ascii_alphanumeric() || c == '-');
        let element = &lower[name.clone()];
        if element == "h1" {
            replace(name.clone(), "h2");
        }
        at = if lower[at..].starts_with("<!--") { skip_to(at, "-->") } else { name.end };
        while !element.is_empty()
            && let Some((key, value)) = next_attribute(&lower, &mut at)
        {
            let text = &html[value.clone()];
            match key {
                "id" => _ = visit(Found::Anchor(text)),
                "name" if element == "a" => _ = visit(Found::Anchor(text)),
                "href" | "src" | "poster" => {
                    if let Some(new) = visit(Found::Link(&text.replace("&amp;", "&"), value.start)) {
                        replace(value, &crate::text::escape::markup(&new));
                    }
                }
                _ => {}
            }
        }
        if !is_closing && OPAQUE.contains(&element) {
            at = skip_to(at, &format!("</{element}"));
        }
        at = skip_to(at, "<");
    }
    out + &html[copied..]
}

fn span(text: &str, start: usize, belongs: impl Fn(char) -> bool) -> Range<usize> {
    start..text[start..].find(|c| !belongs(c)).map_or(text.len(), |length| start + length)
}

/// The next attribute's name and the range of its value, or `None` at the end of the tag.
fn next_attribute<'t>(tag: &'t str, at: &mut usize) -> Option<(&'t str, Range<usize>)> {
    let start = span(tag, *at, |c| c.is_whitespace() || c == '/').end;
    let name = span(tag, start, |c| !c.is_whitespace() && !matches!(c, '=' | '>' | '<' | '/'));
    if name.is_empty() {
        return None;
    }
    *at = span(tag, name.end, char::is_whitespace).end;
    if !tag[*at..].starts_with('=') {
        return Some(("", *at..*at));
    }
    let start = span(tag, *at + 1, char::is_whitespace).end;
    let quote = tag[start..].chars().next().filter(|&c| c == '"' || c == '\'');
    let value = match quote {
        Some(quote) => span(tag, start + 1, |c| c != quote),
        None => span(tag, start, |c| !c.is_whitespace() && c != '>'),
    };
    *at = tag.len().min(value.end + usize::from(quote.is_some()));
    Some((&tag[name], value))
}
