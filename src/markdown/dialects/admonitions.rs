//! `!!! note`, `??? note`, `=== "Tab"` and `:::note`, as the block quote `> [!note]`.

use std::ops::Range;

use super::{Edit, Text, Zone, lines};

const FENCE: &str = ":::";
const MARKS: [&str; 4] = ["!!!", "???", "===", FENCE];

/// MkDocs indents a callout's body by four columns, but two are taken for a body too.
const BODY_INDENT: usize = 4;
const LEAST_BODY_INDENT: usize = 2;

/// These kinds make a callout even with no body or no end. Any other word there is prose.
const KNOWN_KINDS: [&str; 16] = [
    "note",
    "abstract",
    "info",
    "tip",
    "hint",
    "success",
    "question",
    "important",
    "warning",
    "caution",
    "failure",
    "danger",
    "error",
    "bug",
    "example",
    "quote",
];

/// A line that starts with one of the [`MARKS`].
struct MarkedLine<'t> {
    source: &'t str,
    range: Range<usize>,
    /// The line's margin, up to its last quote mark.
    quotes: &'t str,
    indent: usize,
    text: &'t str,
}

struct CalloutHead {
    kind: String,
    title: String,
    /// Whether the line can only be meant as a callout.
    is_unmistakable: bool,
}

struct CalloutBody {
    lines: Vec<Range<usize>>,
    /// How many columns each line loses.
    indent: usize,
    closing_line: Option<Range<usize>>,
}

/// Returns the edits that turn the outermost callouts into quotes. The parser takes what those hold
/// for code until they are made.
pub fn quote(text: &Text<'_>) -> Vec<Edit> {
    let mut marked = marked_lines(text);
    marked.retain(|line| !text.is_commented(line.range.start));
    let closings = closing_fences(&marked);
    let mut edits: Vec<Edit> = Vec::new();
    for (line, closing) in marked.iter().zip(closings) {
        if edits
            .last()
            .is_some_and(|last| line.range.start < last.range.end)
        {
            continue;
        }
        let Some(head) = CalloutHead::of(line.text) else {
            continue;
        };
        let body = match closing {
            _ if !line.text.starts_with(FENCE) => line.indented_body(),
            None if !head.is_unmistakable => continue,
            closing => line.fenced_body(closing),
        };
        if head.is_unmistakable || !body.lines.is_empty() || body.closing_line.is_some() {
            line.write_quote(&head, body, &mut edits);
        }
    }
    edits
}

fn marked_lines<'t>(text: &'t Text<'_>) -> Vec<MarkedLine<'t>> {
    let source = text.as_str();
    let mut marked = Vec::new();
    for offset in MARKS.iter().flat_map(|mark| text.find(mark)) {
        let Some(margin) = lines::margin_before(source, offset) else {
            continue;
        };
        let end = lines::end(source, offset);
        let indentation = lines::unquoted(margin, margin.matches('>').count()).unwrap_or("");
        let line = MarkedLine {
            source,
            range: offset - margin.len()..end,
            quotes: &margin[..margin.len() - indentation.len()],
            indent: lines::indent(indentation),
            text: source[offset..end].trim_end(),
        };
        let is_live = if line.is_closing_fence() {
            // Raw HTML lasts until a blank line, and so takes in a fence that comes right after it.
            matches!(text.zone(offset), Zone::Prose | Zone::Markup)
        } else {
            CalloutHead::of(line.text).is_some() && text.is_prose(offset)
        };
        marked.extend(is_live.then_some(line));
    }
    marked.sort_by_key(|line| line.range.start);
    marked
}

/// For each line that opens with colons, the line that closes it.
fn closing_fences(marked: &[MarkedLine<'_>]) -> Vec<Option<Range<usize>>> {
    let mut closings = vec![None; marked.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, line) in marked.iter().enumerate() {
        if line.is_closing_fence() {
            if let Some(opening) =
                open.pop_if(|opening| line.indent < marked[*opening].indent + BODY_INDENT)
            {
                closings[opening] = Some(line.range.clone());
            }
        } else if line.text.starts_with(FENCE) {
            open.push(index);
        }
    }
    closings
}

impl<'t> MarkedLine<'t> {
    fn is_closing_fence(&self) -> bool {
        self.text.bytes().all(|byte| byte == b':')
    }

    /// Returns a later line without this one's quote marks, or `None` if it has left the quote.
    fn content(&self, line: &Range<usize>) -> Option<&'t str> {
        lines::unquoted(&self.source[line.clone()], self.quotes.matches('>').count())
    }

    fn indented_body(&self) -> CalloutBody {
        let is_blank = |text: &str| text.trim().is_empty();
        let belongs =
            |text: &str| is_blank(text) || lines::indent(text) >= self.indent + LEAST_BODY_INDENT;
        let mut lines: Vec<Range<usize>> = lines::from(self.source, self.range.end + 1)
            .take_while(|line| self.content(line).is_some_and(belongs))
            .collect();
        while lines
            .pop_if(|line| self.content(line).is_some_and(is_blank))
            .is_some()
        {}
        CalloutBody {
            lines,
            indent: self.indent + BODY_INDENT,
            closing_line: None,
        }
    }

    /// With no `closing` line, the body lasts as long as the quote or the page that holds it.
    fn fenced_body(&self, closing: Option<Range<usize>>) -> CalloutBody {
        let mut lines: Vec<_> = lines::from(self.source, self.range.end + 1)
            .take_while(|line| self.content(line).is_some())
            .take_while(|line| {
                closing
                    .as_ref()
                    .is_none_or(|closing| line.start <= closing.start)
            })
            .collect();
        let closing_line = lines.pop_if(|last| Some(&*last) == closing.as_ref());
        CalloutBody {
            lines,
            indent: self.indent,
            closing_line,
        }
    }

    fn write_quote(&self, head: &CalloutHead, body: CalloutBody, edits: &mut Vec<Edit>) {
        let outer = self.quotes.trim_end();
        let gap = if outer.is_empty() { "" } else { " " };
        let inner = format!("{outer}{gap}{}> ", " ".repeat(self.indent));
        // The blank lines keep it from joining a quote before it, and its title from joining its text.
        let head_lines = format!("{outer}\n{inner}[!{}] {}\n{inner}", head.kind, head.title);
        edits.push(Edit::new(self.range.clone(), head_lines));
        for line in &body.lines {
            let kept = lines::unindented(self.content(line).unwrap_or(""), body.indent);
            edits.push(Edit::new(line.start..line.end - kept.len(), &inner));
        }
        let end = body.lines.last().unwrap_or(&self.range).end;
        edits.push(match body.closing_line {
            Some(line) => Edit::new(line, outer),
            None => Edit::new(end..end, format!("\n{outer}")),
        });
    }
}

impl CalloutHead {
    fn of(line: &str) -> Option<CalloutHead> {
        if let Some(rest) = line.strip_prefix("===") {
            let title = rest
                .trim_start_matches(['+', '!'])
                .strip_prefix(" \"")?
                .strip_suffix('"')?;
            return Some(CalloutHead {
                kind: "tab".into(),
                title: title.into(),
                is_unmistakable: true,
            });
        }
        let is_fenced = line.starts_with(FENCE);
        let rest = if is_fenced {
            line.trim_start_matches(':')
                .trim_start()
                .trim_start_matches(['{', '.'])
        } else {
            ["!!!", "???+", "???"]
                .iter()
                .find_map(|mark| line.strip_prefix(mark))?
                .trim_start()
        };
        let (kind, rest) = rest.split_at(
            rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-')
                .unwrap_or(rest.len()),
        );
        if !kind.starts_with(|c: char| c.is_ascii_alphabetic()) || rest.starts_with(['.', '_', '/'])
        {
            return None;
        }
        let (kind, rest) = (kind.to_ascii_lowercase(), rest.trim());
        let quoted = rest
            .split_once('"')
            .and_then(|(_, title)| title.strip_suffix('"'));
        let title = if is_fenced {
            let in_brackets = rest
                .strip_prefix('[')
                .and_then(|title| title.rsplit_once(']'));
            in_brackets
                .map_or(rest.trim_start_matches('}'), |(title, _)| title)
                .to_owned()
        } else {
            quoted.map_or_else(
                || rest.replace("inline end", "").replace("inline", ""),
                str::to_owned,
            )
        };
        let has_plain_shape = is_fenced || rest.is_empty() || quoted.is_some();
        Some(CalloutHead {
            is_unmistakable: has_plain_shape && KNOWN_KINDS.contains(&kind.as_str()),
            kind,
            title,
        })
    }
}
