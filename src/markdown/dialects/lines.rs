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
