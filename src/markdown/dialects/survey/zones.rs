//! The zone of each byte, and the edges of the blocks.

use std::ops::Range;

use crate::markdown::dialects::lines;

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
    pub(super) zones: Vec<Zone>,
    /// Each offset at which a block starts or ends, in order.
    pub(super) edges: Vec<Edge>,
    /// With their dollar signs.
    pub formulas: Vec<Range<usize>>,
    /// The content of each script or the like that does not lie within one block of raw HTML.
    pub scripts: Vec<Range<usize>>,
}

pub struct Edge {
    pub offset: usize,
    pub quote_depth: usize,
    /// Whether a list item holds the block, more closely than any quote.
    pub is_in_item: bool,
}

impl Survey {
    pub fn zone(&self, offset: usize) -> Zone {
        self.zones.get(offset).copied().unwrap_or(Zone::Prose)
    }

    /// Where the run of inline content that holds `offset` ends.
    pub fn block_end(&self, offset: usize) -> usize {
        let next = self.edges.partition_point(|edge| edge.offset <= offset);
        self.edges
            .get(next)
            .map_or(self.zones.len(), |edge| edge.offset)
    }

    /// What stands in `range`, without the marks of the quotes and the lists that hold it.
    pub fn content(&self, text: &str, range: Range<usize>) -> String {
        let typed = &text[range.clone()];
        let block = self.edges[..self
            .edges
            .partition_point(|edge| edge.offset <= range.start)]
            .last();
        let (Some(block), Some((first, later))) = (block, typed.split_once('\n')) else {
            return typed.to_owned();
        };
        let unquoted = |line| lines::unquoted(line, block.quote_depth).unwrap_or(line);
        let margin = text[..block.offset]
            .rsplit('\n')
            .next()
            .map_or("", unquoted);
        let indent = if block.is_in_item { margin.len() } else { 0 };
        let later = later
            .split('\n')
            .map(|line| lines::unindented(unquoted(line), indent));
        std::iter::once(first)
            .chain(later)
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(super) fn paint(&mut self, range: Range<usize>, zone: Zone) {
        if let Some(zones) = self.zones.get_mut(range) {
            zones.fill(zone);
        }
    }
}
