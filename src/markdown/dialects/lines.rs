//! The start of a line: its indentation, and the marks of the block quotes that hold it.

use std::ops::Range;

const BLANKS: [char; 2] = [' ', '\t'];
const TAB_COLUMNS: usize = 4;

/// What stands before `offset` on its line, if that is only indentation and quote marks.
pub fn margin_before(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches([' ', '\t', '>']);
    (before.is_empty() || before.ends_with('\n')).then(|| &text[before.len()..offset])
}

/// The offset of the next line, if only blanks are left of this one from `offset` on.
pub fn blank_until_next(text: &str, offset: usize) -> Option<usize> {
    let rest = text[offset..].trim_start_matches(BLANKS);
    let offset = text.len() - rest.len();
    match rest.chars().next() {
        None => Some(offset),
        Some('\n') => Some(offset + 1),
        _ => None,
    }
}

/// The offset of the line break that ends the line, or of the end of `text`.
pub fn end(text: &str, offset: usize) -> usize {
    text[offset..]
        .find('\n')
        .map_or(text.len(), |length| offset + length)
}

/// Each line from the one that starts at `start`, without its line break.
pub fn from(text: &str, start: usize) -> impl Iterator<Item = Range<usize>> {
    let line_at = |start: usize| (start < text.len()).then(|| start..end(text, start));
    std::iter::successors(line_at(start), move |line| line_at(line.end + 1))
}

/// Returns `line` without `depth` quote marks, or `None` if it has fewer.
pub fn unquoted(line: &str, depth: usize) -> Option<&str> {
    (0..depth).try_fold(line, |rest, _| {
        let rest = rest.trim_start_matches(BLANKS).strip_prefix('>')?;
        Some(rest.strip_prefix(' ').unwrap_or(rest))
    })
}

/// The width of the blanks that `line` starts with.
pub fn indent(line: &str) -> usize {
    let blanks = line.chars().take_while(|c| BLANKS.contains(c));
    blanks
        .map(|blank| if blank == '\t' { TAB_COLUMNS } else { 1 })
        .sum()
}

pub fn unindented(mut line: &str, mut columns: usize) -> &str {
    while columns > 0 && line.starts_with(BLANKS) {
        columns = columns.saturating_sub(indent(&line[..1]));
        line = &line[1..];
    }
    line
}

/// The offset of the first byte from `offset` on that is no blank.
pub fn after_blanks(text: &str, offset: usize) -> usize {
    text.len() - text[offset..].trim_start_matches(BLANKS).len()
}

/// The whole line that holds `range`, with its line break, if nothing else but a margin is on it.
pub fn whole_line(text: &str, range: &Range<usize>) -> Option<Range<usize>> {
    let margin = margin_before(text, range.start)?;
    Some(range.start - margin.len()..blank_until_next(text, range.end)?)
}

/// Where a new line would have to start, to be in the same lists and quotes as that of `offset`.
pub struct Margin {
    /// Spaces stand for the marks of list items.
    pub text: String,
    /// Whether nothing else comes before the offset on its line.
    pub is_all: bool,
}

impl Margin {
    pub fn at(text: &str, offset: usize) -> Margin {
        /// The start of a longer line is not looked for, so that many tags on one line stay cheap.
        const MAX_LINE_BYTES: usize = 2000;
        let before = &text[text.floor_char_boundary(offset.saturating_sub(MAX_LINE_BYTES))..offset];
        let mut rest = before.rsplit('\n').next().unwrap_or("");
        let mut margin = String::new();
        loop {
            let content = rest.trim_start_matches([' ', '\t', '>']);
            margin.push_str(&rest[..rest.len() - content.len()]);
            let Some(after_mark) = after_item_mark(content) else {
                return Margin {
                    text: margin,
                    is_all: content.is_empty(),
                };
            };
            margin.push_str(&" ".repeat(content.len() - after_mark.len()));
            rest = after_mark;
        }
    }
}

/// Strips `-`, `1.` or a definition's `:` from the start of a line.
fn after_item_mark(line: &str) -> Option<&str> {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match after_number.len() < line.len() {
        true => after_number.strip_prefix(['.', ')'])?,
        false => line.strip_prefix(['-', '*', '+', ':'])?,
    };
    rest.starts_with(BLANKS).then_some(rest)
}

/// Returns `text` with the quote marks and the indentation of a `margin` taken off its later lines.
pub fn without_margin(text: &str, margin: &str) -> String {
    let depth = margin.matches('>').count();
    let columns = indent(unquoted(margin, depth).unwrap_or(margin));
    let mut all = text.split('\n');
    let mut plain = all.next().unwrap_or("").to_owned();
    for line in all {
        plain.extend([
            "\n",
            unindented(unquoted(line, depth).unwrap_or(line), columns),
        ]);
    }
    plain
}
