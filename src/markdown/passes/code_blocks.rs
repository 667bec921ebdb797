//! Code blocks: their language, their title, and what a book includes in them or hides.

use pulldown_cmark::{CodeBlockKind, Event, Tag};

use crate::markdown::dialects::{Edit, splice};
use crate::markdown::{Highlighter, Include, Page, Piece, pieces};
use crate::text::escape::{markup, push_markup};

/// Code with a longer line may scroll on a phone, so it has to take the keyboard's focus.
const NARROW_COLUMNS: usize = 32;

/// What generators call a block's title, the more usual first.
const TITLE_KEYS: [&str; 4] = ["title", "filename", "file", "name"];

pub fn write(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    for start in 0..pieces.len() {
        let info = match &pieces[start].event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => info.as_ref(),
            Event::Start(Tag::CodeBlock(_)) => "",
            _ => continue,
        };
        let mut code = match pieces.get(start + 1) {
            Some(Piece {
                event: Event::Text(code),
                offset,
            }) => with_includes(code, *offset, page),
            _ => String::new(),
        };
        if page.source.is_in_book && language_of(info) == "rust" {
            code = without_hidden_lines(&code);
        }
        let html = block(
            &code,
            info,
            page.highlighter.filter(|_| page.may_convert(&code)),
        );
        let end = pieces::end_of(pieces, start);
        pieces::erase(&mut pieces[start..=end]);
        pieces[start].set_html(html);
    }
}

/// The `info` is what follows the opening fence.
pub fn language_of(info: &str) -> &str {
    let words = info.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '{' | '.'));
    let first = words.split(ends_word).next().unwrap_or("");
    if first.contains('=') { "" } else { first }
}

pub fn asks_for_tab(info: &str) -> bool {
    info.split_whitespace()
        .skip(1)
        .any(|word| word == "tab" || word.starts_with("tab="))
}

/// Returns the label of a block's tab, which VitePress writes in brackets.
pub fn label_of(info: &str) -> &str {
    let in_brackets = info
        .split_once('[')
        .and_then(|(_, rest)| rest.rsplit_once(']'));
    let named = value_of("tab", info).filter(|label| !label.starts_with('{'));
    let label = named
        .or(title_of(info))
        .or(in_brackets.map(|(label, _)| label));
    label.unwrap_or(language_of(info))
}

fn title_of(info: &str) -> Option<&str> {
    TITLE_KEYS.iter().find_map(|key| value_of(key, info))
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | '{' | '}' | ':' | '[')
}

fn value_of<'i>(key: &str, info: &'i str) -> Option<&'i str> {
    let mut starts = info
        .match_indices(key)
        .filter(|&(start, _)| start == 0 || info[..start].ends_with(ends_word));
    let rest = starts.find_map(|(start, _)| info[start + key.len()..].strip_prefix('='))?;
    let value = match rest.chars().next()? {
        quote @ ('"' | '\'') => rest[1..].split(quote).next(),
        _ => rest
            .split(|c: char| c.is_whitespace() || matches!(c, ',' | '}'))
            .next(),
    };
    value.filter(|title| !title.trim().is_empty())
}

fn with_includes(code: &str, offset: usize, page: &mut Page<'_>) -> String {
    let mut edits = Vec::new();
    let mut lines = crate::text::Lines::of(code);
    for include in Include::all_in(code) {
        let start = include.range.start;
        if !include.is_escaped(code) {
            let line = page.text.line_at(offset) + lines.at(start) - 1;
            if let Some(included) = page.surroundings.include(&include, line, true) {
                edits.push(Edit::new(include.range, included));
            }
        } else if page.source.is_in_book {
            edits.push(Edit::new(start - "\\".len()..start, ""));
        }
    }
    splice(code, edits)
}

/// As in rustdoc, `# ` hides a line, and `##` stands for a `#` that is to be shown.
fn without_hidden_lines(code: &str) -> String {
    let mut shown = String::with_capacity(code.len());
    for line in code.split_inclusive('\n') {
        match line.trim().strip_prefix('#') {
            Some(rest) if rest.is_empty() || rest.starts_with([' ', '\t']) => {}
            Some(rest) if rest.starts_with('#') => shown.push_str(&line.replacen('#', "", 1)),
            _ => shown.push_str(line),
        }
    }
    shown
}

fn block(code: &str, info: &str, highlighter: Option<&Highlighter>) -> String {
    let (language, title) = (language_of(info), title_of(info));
    let mut html = String::with_capacity(code.len() + 64);
    if let Some(title) = title {
        html.extend([
            "<figure class=\"code\"><figcaption>",
            &markup(title),
            "</figcaption>\n",
        ]);
    }
    let focus = if code.lines().any(|line| line.len() > NARROW_COLUMNS) {
        " tabindex=\"0\""
    } else {
        ""
    };
    if language.eq_ignore_ascii_case("mermaid") {
        html.extend([
            "<pre class=\"mermaid\"",
            focus,
            ">",
            &markup(code),
            "</pre>\n",
        ]);
    } else {
        html.extend(["<pre", focus, "><code"]);
        if !language.is_empty() {
            html.extend([" class=\"language-", &markup(language), "\""]);
        }
        html.push('>');

        match highlighter
            .and_then(|highlighter| highlighter.highlight(code, &language.to_ascii_lowercase()))
        {
            Some(highlighted) => html.push_str(&highlighted),
            None => push_markup(&mut html, code),
        }
        html.push_str("</code></pre>\n");
    }
    html + if title.is_some() { "</figure>\n" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_language_and_the_title_are_read_in_each_dialect() {
        for info in [
            "js title=\"a.js\"",
            "js\ttitle='a.js'",
            "js\u{a0} {1,3} showLineNumbers title=a.js",
            "js{title=\"a.js\"}",
            "js:title=a.js",
            "js,name=a.js",
            "{ .js subtitle=\"no\" title=\"a.js\" }",
        ] {
            assert_eq!(
                (language_of(info), title_of(info)),
                ("js", Some("a.js")),
                "{info}"
            );
        }
        let info = "title=\"A b\"";
        assert_eq!((language_of(info), title_of(info)), ("", Some("A b")));
    }
}
