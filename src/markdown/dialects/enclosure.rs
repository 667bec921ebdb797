//! Markdown that stands between two tags, set apart so that the parser reads it as blocks.

use std::ops::Range;

use super::{Edit, lines};

pub struct Enclosure<'e> {
    pub source: &'e str,
    pub opening: Range<usize>,
    pub closing: Range<usize>,
    /// Each line starts with this, to stay in the lists and quotes that hold it.
    pub margin: &'e str,
}

/// What takes the place of the two tags.
#[derive(Default)]
pub struct Frame {
    /// These lines come before the text.
    pub head: Vec<String>,
    /// Each line of the text gets this in place of the indentation that all of them share.
    pub prefix: &'static str,
    /// These lines come after the text.
    pub tail: Vec<String>,
}

impl Frame {
    /// Makes the block quote `> [!kind] title`.
    pub fn callout(kind: &str, title: &str) -> Frame {
        Frame {
            head: vec![format!("> [!{kind}] {title}"), ">".into()],
            prefix: "> ",
            tail: vec![String::new()],
        }
    }

    /// Puts the text between two blocks, with blank lines around it.
    pub fn between(before: String, after: String) -> Frame {
        Frame {
            head: vec![before, String::new()],
            prefix: "",
            tail: vec![String::new(), after],
        }
    }
}

impl Enclosure<'_> {
    /// Returns the edits in order. Each line of the text keeps its number.
    pub fn edits(&self, frame: &Frame) -> Vec<Edit> {
        let (source, margin) = (self.source, self.margin);
        let prefix = [margin, frame.prefix].concat();
        let mut head = self.on_lines(&frame.head);
        let mut opening = self.opening.start..lines::after_blanks(source, self.opening.end);
        if let Some(own) = lines::margin_before(source, opening.start) {
            opening.start -= own.len();
            head.insert_str(0, margin.trim_end());
        }
        if lines::blank_until_next(source, opening.end).is_none() {
            head.extend(["\n", &prefix]);
        }
        let mut tail = self.on_lines(&frame.tail);
        let mut closing = self.closing.start..lines::after_blanks(source, self.closing.end);
        if let Some(own) = lines::margin_before(source, closing.start) {
            let line_break = closing.start.saturating_sub(own.len() + "\n".len());
            closing.start = line_break.max(opening.end);
        }
        if lines::blank_until_next(source, closing.end).is_none() {
            tail.extend(["\n", margin]);
        }
        let mut edits = vec![Edit::new(opening.clone(), head)];
        edits.extend(self.indent_anew(opening.end..closing.start, &prefix));
        edits.push(Edit::new(closing, tail));
        edits
    }

    /// Starts each of the `lines` with a line break and the margin.
    fn on_lines(&self, lines: &[String]) -> String {
        let mut text = String::new();
        for line in lines {
            text.extend(["\n", [self.margin, line].concat().trim_end()]);
        }
        text
    }

    /// Gives the `prefix` to each line that starts within `body`.
    fn indent_anew(&self, body: Range<usize>, prefix: &str) -> Vec<Edit> {
        let source = &self.source[..body.end];
        let depth = self.margin.matches('>').count();
        let content = |line: &Range<usize>| {
            let typed = &source[line.clone()];
            lines::unquoted(typed, depth).unwrap_or(typed)
        };
        let later = Vec::from_iter(lines::from(source, body.start).skip(1));
        let filled = later
            .iter()
            .map(content)
            .filter(|text| !text.trim().is_empty());
        let shared = filled.map(lines::indent).min().unwrap_or(0);
        let mut edits = Vec::new();
        for line in &later {
            let kept = lines::unindented(content(line), shared);
            edits.push(Edit::new(line.start..line.end - kept.len(), prefix));
        }
        edits
    }
}
