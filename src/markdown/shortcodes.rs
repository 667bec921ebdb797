//! Other generators' shortcodes. None is ever run.
//!
//! Outside code, those that only wrap text are removed and the text is kept; those that name a
//! page, an image or a language become Markdown; any other `{{ … }}` stays as text.

use memchr::memmem;

use super::code;
use crate::text;

/// A tag that does not close within this many bytes is text.
const MAX_TAG_BYTES: usize = 1000;

const LIQUID_TAGS: [&str; 3] = ["include", "include_relative", "gist"];

/// What to do with one tag.
enum Action {
    /// Plain text.
    Keep,
    /// A shortcode that stays as text, since removing it would hide that something is missing.
    Report,
    Replace(String),
    /// Markdown says the same, so there is nothing to warn about.
    Translate(String),
}

/// The rewritten text, and the first shortcode with its line; `None` if there are no tags.
pub fn strip(body: &str) -> Option<(String, Option<(usize, String)>)> {
    let bytes = body.as_bytes();
    memmem::find(bytes, b"{{").or_else(|| memmem::find(bytes, b"{%"))?;
    let mut code = code::ranges(body).into_iter().peekable();
    let (mut out, mut first) = (String::with_capacity(body.len()), None);
    let (mut copied, mut searched, mut is_raw) = (0, 0, false);
    let mut next_closing = [Some(0); 2];
    for start in memchr::memchr_iter(b'{', bytes) {
        while code.next_if(|range| range.end <= start).is_some() {}
        let Some(kind) = bytes.get(start + 1).and_then(|byte| b"{%".iter().position(|known| known == byte)) else {
            continue;
        };
        if start < searched || code.peek().is_some_and(|range| range.start <= start) {
            continue;
        }
        // Remembered, so that a run of openings is not searched again and again.
        if next_closing[kind].is_some_and(|closing| closing < start + 2) {
            next_closing[kind] =
                memmem::find(&bytes[start + 2..], [b"}}", b"%}"][kind]).map(|offset| start + 2 + offset);
        }
        let Some(end) = next_closing[kind].map(|closing| closing + 2).filter(|end| end - start <= MAX_TAG_BYTES) else {
            continue;
        };
        let (tag, inner) = (&body[start..end], body[start + 2..end - 2].trim_matches('-').trim());
        let action = match (kind, inner) {
            (1, "raw" | "endraw") => {
                is_raw = inner == "raw";
                Action::Translate(String::new())
            }
            _ if is_raw => Action::Keep,
            (0, _) => expression(inner, body[..start].ends_with(['(', '"'])),
            _ => statement(inner),
        };
        searched = end;
        if matches!(action, Action::Report | Action::Replace(_)) && first.is_none() {
            first = Some((text::line_at(body, start), text::shorten(&text::one_line(tag), 40).into_owned()));
        }
        if let Action::Replace(replacement) | Action::Translate(replacement) = action {
            out.extend([&body[copied..start], &replacement]);
            out.extend(tag.matches('\n'));
            copied = end;
        }
    }
    out.push_str(&body[copied..]);
    Some((out, first))
}

/// `{{ inner }}`: Hugo's shortcodes, Zola's inline ones, mdBook's includes and Jekyll's base URL.
fn expression(inner: &str, starts_link: bool) -> Action {
    let hugo = inner
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'))
        .or_else(|| inner.strip_prefix('%')?.strip_suffix('%'));
    let Some(call) = hugo.map(str::trim) else {
        return match inner {
            "site.baseurl" | "site.url" if starts_link => Action::Translate(String::new()),
            _ if inner.starts_with('#') || is_call(inner) => Action::Report,
            _ => Action::Keep,
        };
    };
    let (name, arguments) = call.split_once(char::is_whitespace).unwrap_or((call, ""));
    match (name, argument(arguments, "src")) {
        _ if name.starts_with("/*") => Action::Keep,
        ("ref" | "relref", _) => Action::Translate(page_reference(argument(arguments, "path").unwrap_or(arguments))),
        ("highlight", _) => Action::Replace(fence(arguments)),
        ("/highlight", _) => Action::Replace(fence("")),
        ("figure", Some(source)) => {
            let label = ["alt", "caption", "title"].iter().find_map(|key| argument(arguments, key)).unwrap_or("");
            Action::Replace(format!("![{}]({})", text::one_line(label).replace(['[', ']'], ""), link_target(source)))
        }
        _ => Action::Replace(String::new()),
    }
}

/// `{% inner %}`: Zola's paired shortcodes and Jekyll's tags.
fn statement(inner: &str) -> Action {
    let (name, arguments) = inner.split_once(char::is_whitespace).unwrap_or((inner, ""));
    match name {
        "link" | "post_url" => Action::Translate(page_reference(arguments)),
        "highlight" => Action::Translate(fence(arguments)),
        "endhighlight" => Action::Translate(fence("")),
        _ if name == "end" || is_call(inner) => Action::Replace(String::new()),
        _ if LIQUID_TAGS.contains(&name) => Action::Report,
        _ => Action::Keep,
    }
}

fn is_call(inner: &str) -> bool {
    let is_name =
        |name: &str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    inner.ends_with(')') && inner.split_once('(').is_some_and(|(name, _)| is_name(name))
}

fn argument<'a>(arguments: &'a str, key: &str) -> Option<&'a str> {
    arguments.split_once(&format!("{key}=\""))?.1.split('"').next()
}

/// These may name a page from anywhere in the site, as `@/` does.
fn page_reference(argument: &str) -> String {
    match link_target(argument) {
        target if target.starts_with(['.', '/', '#']) => target,
        target => format!("@/{target}"),
    }
}

fn link_target(argument: &str) -> String {
    text::one_line(argument).trim_matches(['"', '\'']).replace(' ', "%20")
}

fn fence(arguments: &str) -> String {
    format!("~~~~{}", arguments.split_whitespace().next().unwrap_or("").trim_matches('"'))
}
