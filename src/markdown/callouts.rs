//! Callouts: `!!! note`, `??? note`, `=== "Tab"`, `:::note` and `> [!note] Title`.
//!
//! Each becomes a block quote that opens with a marked heading, which holds its kind and title.

use super::code::Fences;

/// A Unicode noncharacter, so no author has typed it.
pub const MARK: char = '\u{fdd0}';

/// Deeper callouts stay text, so that the prefixes cannot make the page much longer.
const MAX_DEPTH: usize = 8;

#[derive(Clone, Copy)]
enum Open {
    /// Holds the lines that are indented four more than `indent`.
    Indented { indent: usize },
    /// Holds the lines up to a row of colons.
    Fenced { indent: usize },
}

/// `body` with its callouts as block quotes, or `None` if it has none.
pub fn to_block_quotes(body: &str) -> Option<String> {
    let has = |marker: &str| memchr::memmem::find(body.as_bytes(), marker.as_bytes()).is_some();
    if !["!!!", "???", "=== \"", ":::", "[!"].into_iter().any(has) {
        return None;
    }
    let lines: Vec<&str> = body.split('\n').collect();
    let mut out = String::with_capacity(body.len() + body.len() / 8);
    let mut stack: Vec<Open> = Vec::new();
    let mut fences = Fences::default();
    let mut next_text = 0;
    let mut is_in_list = false;
    for (index, line) in lines.iter().enumerate() {
        // A blank line belongs to a callout only if the next line with text does.
        next_text =
            (next_text.max(index)..lines.len()).find(|&next| !lines[next].trim().is_empty()).unwrap_or(lines.len());
        let (depth, prefix, rest) = enter(&stack, lines.get(next_text).unwrap_or(&""));
        if depth < stack.len() {
            stack.truncate(depth);
            fences = Fences::default();
            if next_text == index {
                // A blank line, so that the text does not run on in the quote. A bare CR ends it uncounted.
                out.extend([prefix.as_str(), "\r"]);
            }
        }
        out.push_str(&prefix);
        let rest = if next_text == index { rest } else { "" };
        let text = rest.trim_start_matches([' ', '\t']);
        let indent = columns(&rest[..rest.len() - text.len()]);
        let is_code = fences.holds(rest) || (indent >= 4 && !is_in_list);
        if indent < 4 && !text.is_empty() && !is_code {
            is_in_list = starts_list_item(text) || (is_in_list && indent > 0);
        }
        if is_code {
            out.push_str(rest);
        } else if matches!(stack.last(), Some(Open::Fenced { .. }))
            && text.starts_with(":::")
            && text.trim_end().trim_matches(':').is_empty()
        {
            stack.pop();
            out.truncate(out.len() - prefix.len());
            out.push_str(&enter(&stack, line).1);
        } else if let Some((open, kind, title)) = opening(text, indent).filter(|_| stack.len() < MAX_DEPTH) {
            stack.extend(open);
            is_in_list = false;
            out.push_str(&format!("{:indent$}> ###### {MARK}{kind}{MARK}{title}", ""));
        } else {
            out.push_str(rest);
        }
        out.push('\n');
    }
    out.pop();
    out.contains(MARK).then_some(out)
}

/// How many of the open callouts hold `line`, their quote marks, and what is left of the line.
fn enter<'l>(stack: &[Open], mut line: &'l str) -> (usize, String, &'l str) {
    let mut prefix = String::new();
    for (depth, &open) in stack.iter().enumerate() {
        let present = columns(&line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
        let (indent, skipped) = match open {
            Open::Indented { indent } if present < indent + 2 => return (depth, prefix, line),
            Open::Indented { indent } => (indent, indent + 4),
            Open::Fenced { indent } => (indent, indent),
        };
        line = unindent(line, skipped);
        prefix.push_str(&format!("{:indent$}> ", ""));
    }
    (stack.len(), prefix, line)
}

fn columns(blanks: &str) -> usize {
    blanks.bytes().map(|blank| if blank == b'\t' { 4 } else { 1 }).sum()
}

fn unindent(mut line: &str, mut wanted: usize) -> &str {
    while wanted > 0 && line.starts_with([' ', '\t']) {
        wanted = wanted.saturating_sub(columns(&line[..1]));
        line = &line[1..];
    }
    line
}

fn starts_list_item(text: &str) -> bool {
    let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let marks: &[char] = if after_number.len() < text.len() { &['.', ')'] } else { &['-', '*', '+', ':'] };
    after_number.strip_prefix(marks).is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// The callout that `text` opens, with its kind and its title, which may be empty. A block quote needs nothing kept open.
fn opening(text: &str, indent: usize) -> Option<(Option<Open>, String, String)> {
    let text = text.trim_end();
    let quoted = |rest: &str| Some(rest.split_once('"')?.1.strip_suffix('"')?.to_owned());
    if let Some(rest) = text.strip_prefix("===").filter(|rest| rest.trim_start_matches(['+', '!']).starts_with(" \"")) {
        return Some((Some(Open::Indented { indent }), "tab".into(), quoted(rest)?));
    }
    let (open, rest) = if let Some(rest) = ["!!!", "???+", "???"].iter().find_map(|marker| text.strip_prefix(marker)) {
        (Some(Open::Indented { indent }), rest)
    } else if text.starts_with(":::") {
        (Some(Open::Fenced { indent }), text.trim_start_matches(':').trim_start().trim_start_matches(['{', '.']))
    } else {
        (None, text.strip_prefix('>')?.trim_start().strip_prefix("[!")?)
    };
    let rest = rest.trim_start();
    let (kind, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic() && c != '-').unwrap_or(rest.len()));
    let title = match open {
        None => rest.strip_prefix(']')?.trim_start_matches(['+', '-']).trim().to_owned(),
        Some(Open::Indented { .. }) => {
            quoted(rest).unwrap_or_else(|| rest.trim().replace("inline end", "").replace("inline", ""))
        }
        Some(Open::Fenced { .. }) => match rest.trim().strip_prefix('[').and_then(|title| title.strip_suffix(']')) {
            Some(title) => title.to_owned(),
            None => rest.trim().trim_start_matches('}').to_owned(),
        },
    };
    kind.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| (open, kind.to_ascii_lowercase(), title))
}
