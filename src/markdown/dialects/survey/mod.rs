//! What the parser makes of each byte of a text: prose, code, raw HTML or a formula.

mod dollars;
mod formulas;
mod walk;

use std::ops::Range;

use super::lines;
use walk::Walk;

/// Each script that the parser has read as Markdown can hide further ones from it.
const MAX_PARSES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zone {
    Prose,
    /// A link's target or title.
    Address,
    /// Raw HTML.
    Markup,
    IndentedCode,
    /// A fenced block, a code span, or the content of an element such as `<script>` or `<code>`.
    Code,
    Formula,
}

#[derive(Default)]
pub struct Survey {
    zones: Vec<Zone>,
    /// Each offset at which a block starts or ends, in order.
    edges: Vec<Edge>,
    /// With their dollar signs.
    pub formulas: Vec<Range<usize>>,
    /// The content of each script or the like that does not lie within one block of raw HTML.
    pub scripts: Vec<Range<usize>>,
}

struct Edge {
    offset: usize,
    quote_depth: usize,
    /// Whether a list item holds the block, more closely than any quote.
    is_in_item: bool,
}

impl Survey {
    pub fn of(text: &str, has_math: bool) -> Survey {
        let mut survey = Walk::over(text);
        let mut scripts = Vec::new();
        for _ in 1..MAX_PARSES {
            if survey.scripts.is_empty() {
                break;
            }
            scripts.append(&mut survey.scripts);
            scripts.sort_by_key(|script| script.start);
            survey = Walk::over(&blanked(text, &scripts));
        }
        survey.scripts = scripts;
        if has_math {
            survey.find_formulas(text);
        }
        survey
    }

    pub fn zone(&self, offset: usize) -> Zone {
        self.zones.get(offset).copied().unwrap_or(Zone::Prose)
    }

    /// Where the run of inline content that holds `offset` ends.
    pub fn block_end(&self, offset: usize) -> usize {
        let next = self.edges.partition_point(|edge| edge.offset <= offset);
        self.edges.get(next).map_or(self.zones.len(), |edge| edge.offset)
    }

    /// What stands in `range`, without the marks of the quotes and the lists that hold it.
    pub fn content(&self, text: &str, range: Range<usize>) -> String {
        let typed = &text[range.clone()];
        let block = self.edges[..self.edges.partition_point(|edge| edge.offset <= range.start)].last();
        let (Some(block), Some((first, later))) = (block, typed.split_once('\n')) else { return typed.to_owned() };
        let unquoted = |line| lines::unquoted(line, block.quote_depth).unwrap_or(line);
        let margin = text[..block.offset].rsplit('\n').next().map_or("", unquoted);
        let indent = if block.is_in_item { margin.len() } else { 0 };
        let later = later.split('\n').map(|line| lines::unindented(unquoted(line), indent));
        std::iter::once(first).chain(later).collect::<Vec<_>>().join("\n")
    }

    fn paint(&mut self, range: Range<usize>, zone: Zone) {
        if let Some(zones) = self.zones.get_mut(range) {
            zones.fill(zone);
        }
    }
}

/// `text` with the same offsets, and only spaces in place of the `scripts`.
fn blanked(text: &str, scripts: &[Range<usize>]) -> String {
    let mut out = String::with_capacity(text.len());
    for range in scripts {
        if let Some(between) = text.get(out.len()..range.start) {
            out.push_str(between);
            out.extend(std::iter::repeat_n(' ', range.len()));
        }
    }
    out.push_str(&text[out.len()..]);
    out
}
