//! `!!! note`, `??? note`, `=== "Tab"`, `:::note` and `/// note`, as the block quote `> [!note]`.

use std::cell::LazyCell;
use std::ops::Range;

use super::{Edit, Text, Zone, lines};
use crate::config::Generator;

const FENCE: &str = ":::";
/// This is the fence of PyMdown's blocks.
const SLASHES: &str = "///";
const MARKS: [&str; 5] = ["!!!", "???", "===", FENCE, SLASHES];

/// Within `::: tabs`, the plugins of VitePress and VuePress start each tab with one of these.
const TAB_MARKS: [&str; 4] = ["== ", "=== ", "@tab ", "@tab:active "];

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

pub fn is_known_kind(kind: &str) -> bool {
    KNOWN_KINDS.contains(&kind)
}

/// A tab that `starts_group` does not join the tabs before it.
pub fn tab_kind(starts_group: bool, is_selected: bool) -> String {
    let first = if starts_group { "|first" } else { "" };
    let selected = if is_selected { "|selected" } else { "" };
    format!("tab{first}{selected}")
}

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
    /// Where the head ends, if it has more than one line.
    head_end: Option<usize>,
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
        let Some(mut head) = CalloutHead::of(line.text) else {
            continue;
        };
        let mut body = match closing {
            _ if line.fence().is_none() => line.indented_body(),
            None if !head.is_unmistakable => continue,
            closing => line.fenced_body(closing),
        };
        if line.fence() == Some(SLASHES) {
            line.take_options(&mut head, &mut body);
        }
        if matches!(head.kind.as_str(), "tabs" | "code-tabs")
            && line.write_tabs(&body, text, &mut edits).is_some()
        {
            continue;
        }
        if head.is_unmistakable || !body.lines.is_empty() || body.closing_line.is_some() {
            line.write_quote(&head, body, &mut edits);
        }
    }
    edits
}

fn marked_lines<'t>(text: &'t Text<'_>) -> Vec<MarkedLine<'t>> {
    let source = text.as_str();
    let mut marked = Vec::new();
    // Elsewhere, three slashes may start a comment in a program's text.
    let has_blocks = LazyCell::new(|| {
        text.dialect.generator == Some(Generator::Mkdocs) || text.find("/// tab |").next().is_some()
    });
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
        let is_live = if line.fence() == Some(SLASHES) && !*has_blocks {
            false
        } else if line.is_closing_fence() {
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

/// For each line that opens with a fence, the line that closes it.
fn closing_fences(marked: &[MarkedLine<'_>]) -> Vec<Option<Range<usize>>> {
    let mut closings = vec![None; marked.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, line) in marked.iter().enumerate() {
        if line.is_closing_fence() {
            if let Some(opening) = open.pop_if(|opening| line.closes(&marked[*opening])) {
                closings[opening] = Some(line.range.clone());
            }
        } else if line.fence().is_some() {
            open.push(index);
        }
    }
    closings
}

impl<'t> MarkedLine<'t> {
    fn fence(&self) -> Option<&'static str> {
        [FENCE, SLASHES]
            .into_iter()
            .find(|fence| self.text.starts_with(fence))
    }

    fn is_closing_fence(&self) -> bool {
        self.fence()
            .is_some_and(|fence| self.text.chars().all(|c| fence.contains(c)))
    }

    fn closes(&self, opening: &MarkedLine<'_>) -> bool {
        self.fence() == opening.fence() && self.indent < opening.indent + BODY_INDENT
    }

    /// PyMdown's options are the indented lines right below a block's first line.
    fn take_options(&self, head: &mut CalloutHead, body: &mut CalloutBody) {
        let is_option =
            |text: &str| lines::indent(text) >= self.indent + BODY_INDENT && text.contains(':');
        let options = body
            .lines
            .iter()
            .map_while(|line| self.content(line).filter(|text| is_option(text)));
        let options = Vec::from_iter(options.map(str::trim));
        let value = |key: &str| {
            options
                .iter()
                .find_map(|line| Some(line.strip_prefix(key)?.trim().to_lowercase()))
        };
        let is_on = |key: &str| value(key).is_some_and(|value| value == "true");
        match head.kind.as_str() {
            "tab" => head.kind = tab_kind(is_on("new:"), is_on("select:")),
            "admonition" => {
                head.kind = value("type:")
                    .filter(|kind| is_known_kind(kind))
                    .unwrap_or("note".into())
            }
            _ => {}
        }
        body.head_end = body
            .lines
            .drain(..options.len())
            .next_back()
            .map(|line| line.end);
    }

    /// Makes a quote of each tab in `body`. Returns `None` if it has no marks of tabs.
    fn write_tabs(&self, body: &CalloutBody, text: &Text<'_>, edits: &mut Vec<Edit>) -> Option<()> {
        let typed = |line: &Range<usize>| self.content(line).unwrap_or("").trim();
        let first = body.lines.iter().position(|line| !typed(line).is_empty())?;
        let first_mark = TAB_MARKS
            .iter()
            .find(|mark| typed(&body.lines[first]).starts_with(**mark))?;
        // Nested tabs have a longer mark.
        let marks = TAB_MARKS.iter().filter(|mark| {
            *mark == first_mark || (mark.starts_with('@') && first_mark.starts_with('@'))
        });
        let label_of = |line: &Range<usize>| {
            let label = marks
                .clone()
                .find_map(|mark| typed(line).strip_prefix(mark))?;
            (text.zone(line.end - 1) != Zone::Code || label.ends_with('`')).then_some(label)
        };
        edits.push(Edit::new(self.range.clone(), self.quotes.trim_end()));
        let tabs = body.lines[first..].chunk_by(|_, next| label_of(next).is_none());
        for (position, tab) in tabs.enumerate() {
            let head = CalloutHead {
                kind: tab_kind(position == 0, typed(&tab[0]).starts_with("@tab:")),
                title: label_of(&tab[0]).unwrap_or("").into(),
                is_unmistakable: true,
            };
            let tab_body = CalloutBody {
                head_end: None,
                lines: tab[1..].to_vec(),
                indent: body.indent,
                closing_line: None,
            };
            let line = MarkedLine {
                range: tab[0].clone(),
                ..*self
            };
            line.write_quote(&head, tab_body, edits);
        }
        edits.extend(
            body.closing_line
                .clone()
                .map(|line| Edit::new(line, self.quotes.trim_end())),
        );
        Some(())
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
            head_end: None,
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
            head_end: None,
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
        let head_range = self.range.start..body.head_end.unwrap_or(self.range.end);
        edits.push(Edit::new(head_range.clone(), head_lines));
        for line in &body.lines {
            let kept = lines::unindented(self.content(line).unwrap_or(""), body.indent);
            edits.push(Edit::new(line.start..line.end - kept.len(), &inner));
        }
        let end = body.lines.last().unwrap_or(&head_range).end;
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
            let options = rest.split(' ').next().unwrap_or("");
            return Some(CalloutHead {
                kind: tab_kind(options.contains('!'), options.contains('+')),
                title: title.into(),
                is_unmistakable: true,
            });
        }
        if line.starts_with(SLASHES) {
            return CalloutHead::of_block(line.trim_start_matches('/'));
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
                .map_or(
                    rest.trim_start_matches('}').trim_end_matches("{open}"),
                    |(title, _)| title,
                )
                .to_owned()
        } else {
            quoted.map_or_else(
                || rest.replace("inline end", "").replace("inline", ""),
                str::to_owned,
            )
        };
        let has_plain_shape = is_fenced || rest.is_empty() || quoted.is_some();
        Some(CalloutHead {
            is_unmistakable: has_plain_shape && is_known_kind(&kind),
            kind,
            title,
        })
    }

    /// Reads PyMdown's `kind | title`.
    fn of_block(rest: &str) -> Option<CalloutHead> {
        let (name, argument) = rest.split_once('|').unwrap_or((rest, ""));
        let name = name.trim().to_ascii_lowercase();
        let is_name = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '-');
        let (kind, title) = match name.as_str() {
            // The argument of these is a selector or a number.
            "html" | "define" => ("group", ""),
            name if name.ends_with("caption") => ("caption", ""),
            name if name.starts_with("details") => ("details", argument.trim()),
            name => (name, argument.trim()),
        };
        is_name.then(|| CalloutHead {
            kind: kind.into(),
            title: title.into(),
            is_unmistakable: false,
        })
    }
}
