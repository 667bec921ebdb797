//! Telling code from prose, for the passes that must leave code alone.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

/// Follows fenced code blocks line by line.
#[derive(Default)]
pub struct Fences {
    open: Option<(char, usize)>,
}

impl Fences {
    /// Whether `line`, the next in the text, belongs to a fenced block.
    pub fn holds(&mut self, line: &str) -> bool {
        let line = line.trim();
        let line = if self.open.is_none() { line.trim_start_matches(['-', '*', '+', ' ']) } else { line };
        let Some(mark @ ('`' | '~')) = line.chars().next() else { return self.open.is_some() };
        let rest = line.trim_start_matches(mark);
        let length = line.len() - rest.len();
        match self.open {
            Some((open, least)) if open == mark && length >= least && rest.is_empty() => self.open = None,
            None if length >= 3 && !(mark == '`' && rest.contains('`')) => self.open = Some((mark, length)),
            open => return open.is_some(),
        }
        true
    }
}

/// The byte ranges of code blocks and code spans, in order.
pub fn ranges(text: &str) -> Vec<Range<usize>> {
    let events = Parser::new_ext(text, super::OPTIONS).into_offset_iter();
    events
        .filter(|(event, _)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))))
        .map(|(_, range)| range)
        .collect()
}
