//! What the parser makes of each byte of a text: prose, code, raw HTML or a formula.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Tag, TagEnd};

use super::{Dialect, Edit, lines, splice};
use crate::markdown::html::{CODE_ELEMENTS, HtmlTag, RAW_TEXT_ELEMENTS};
use crate::markdown::{html, pieces};

/// Each script that the parser has read as Markdown can hide further ones from it.
const MAX_PARSES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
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
pub struct ZoneMap {
    pub(super) zones: Vec<Zone>,
    /// Each offset at which a block starts or ends, in order.
    borders: Vec<Border>,
    /// The place of each formula, with its delimiters.
    pub formulas: Vec<Range<usize>>,
    /// The content of each script or the like that does not lie within one block of raw HTML.
    pub scripts: Vec<Range<usize>>,
}

struct Border {
    offset: usize,
    quote_depth: usize,
    /// Whether a list item holds the block, more closely than any quote.
    is_in_item: bool,
    starts_raw_html: bool,
}

impl ZoneMap {
    pub fn zone(&self, offset: usize) -> Zone {
        self.zones.get(offset).copied().unwrap_or(Zone::Prose)
    }

    fn borders_until(&self, offset: usize) -> usize {
        self.borders
            .partition_point(|border| border.offset <= offset)
    }

    /// Where the run of inline content that holds `offset` ends.
    pub fn block_end(&self, offset: usize) -> usize {
        self.borders
            .get(self.borders_until(offset))
            .map_or(self.zones.len(), |border| border.offset)
    }

    /// Returns where the block of raw HTML that holds `offset` starts.
    pub fn raw_block_at(&self, offset: usize) -> Option<usize> {
        let block = self.borders[..self.borders_until(offset)].last()?;
        block.starts_raw_html.then_some(block.offset)
    }

    pub fn raw_blocks(&self) -> impl Iterator<Item = Range<usize>> {
        let raw = self
            .borders
            .windows(2)
            .filter(|pair| pair[0].starts_raw_html);
        raw.map(|pair| pair[0].offset..pair[1].offset)
    }

    /// What stands in `range`, without the marks of the quotes and the lists that hold it.
    pub fn content(&self, text: &str, range: Range<usize>) -> String {
        let typed = &text[range.clone()];
        let block = self.borders[..self.borders_until(range.start)].last();
        let (Some(block), Some((first, later))) = (block, typed.split_once('\n')) else {
            return typed.to_owned();
        };
        let unquoted = |line| lines::unquoted(line, block.quote_depth).unwrap_or(line);
        let margin = text[..block.offset]
            .rsplit('\n')
            .next()
            .map_or("", unquoted);
        let indent = if block.is_in_item { margin.len() } else { 0 };
        let mut content = first.to_owned();
        for line in later.split('\n') {
            content.extend(["\n", lines::unindented(unquoted(line), indent)]);
        }
        content
    }

    pub(super) fn paint(&mut self, range: Range<usize>, zone: Zone) {
        if let Some(zones) = self.zones.get_mut(range) {
            zones.fill(zone);
        }
    }

    pub fn of(text: &str, dialect: Dialect) -> ZoneMap {
        let mut survey = ZonePainter::over(text);
        let mut scripts = Vec::new();
        for _ in 1..MAX_PARSES {
            if survey.scripts.is_empty() {
                break;
            }
            scripts.append(&mut survey.scripts);
            scripts.sort_by_key(|script| script.start);
            // Spaces take the place of the scripts, so that the offsets stay the same.
            let blanks = scripts
                .iter()
                .map(|script| Edit::new(script.clone(), " ".repeat(script.len())));
            survey = ZonePainter::over(&splice(text, blanks));
        }
        survey.scripts = scripts;
        if dialect.has_math {
            survey.find_formulas(text);
        }
        if dialect.has_math && dialect.has_bracket_math {
            survey.find_bracketed_formulas(text);
        }
        survey
    }
}

/// One pass over the parser's events, which gives each byte its zone.
#[derive(Default)]
struct ZonePainter<'t> {
    text: &'t str,
    survey: ZoneMap,
    quote_depth: usize,
    /// For each open quote or list item, whether it is an item.
    containers: Vec<bool>,
    /// Where the last event within the open links ended; their addresses follow that.
    link_text_end: usize,
    /// Each tag of an element that holds code.
    tags: Vec<PlacedTag>,
}

struct PlacedTag {
    tag: HtmlTag,
    /// The end of the tag's block of raw HTML, or `None` within a line of Markdown.
    block_end: Option<usize>,
}

impl ZonePainter<'_> {
    fn over(text: &str) -> ZoneMap {
        let mut painter = ZonePainter {
            text,
            ..ZonePainter::default()
        };
        painter.survey.zones = vec![Zone::Prose; text.len()];
        let mut events = pieces::parser(text).into_offset_iter();
        for (_, definition) in events.reference_definitions().iter() {
            painter.survey.paint(definition.span.clone(), Zone::Address);
        }
        for (event, range) in &mut events {
            painter.take(&event, range);
        }
        painter.paint_elements();
        painter.survey
    }

    fn take(&mut self, event: &Event<'_>, range: Range<usize>) {
        let offset = if matches!(event, Event::Start(_)) {
            range.start
        } else {
            range.end
        };
        match event {
            Event::Start(Tag::BlockQuote(_)) => {
                self.quote_depth += 1;
                self.containers.push(false);
            }
            Event::End(TagEnd::BlockQuote(_)) => {
                self.quote_depth -= 1;
                self.containers.pop();
            }
            Event::Start(Tag::Item) => self.containers.push(true),
            Event::End(TagEnd::Item) => _ = self.containers.pop(),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                self.survey.paint(range, Zone::IndentedCode)
            }
            Event::Start(Tag::CodeBlock(_)) | Event::Code(_) => {
                self.survey.paint(range, Zone::Code)
            }
            Event::Start(Tag::HtmlBlock) => {
                self.raw_html(range.clone(), Some(range.end));
                self.paint_fences_in_html(range);
            }
            Event::InlineHtml(_) => self.raw_html(range, None),
            Event::Start(Tag::Link { link_type, .. } | Tag::Image { link_type, .. })
                if matches!(
                    link_type,
                    LinkType::Autolink
                        | LinkType::Email
                        | LinkType::WikiLink { has_pothole: false }
                ) =>
            {
                self.survey.paint(range, Zone::Address)
            }
            Event::End(TagEnd::Link | TagEnd::Image) => self
                .survey
                .paint(self.link_text_end..range.end, Zone::Address),
            _ => {}
        }
        self.link_text_end = offset;
        if !is_within_block(event)
            && self
                .survey
                .borders
                .last()
                .is_none_or(|last| last.offset <= offset)
        {
            self.survey.borders.push(Border {
                offset,
                quote_depth: self.quote_depth,
                is_in_item: self.containers.last() == Some(&true),
                starts_raw_html: matches!(event, Event::Start(Tag::HtmlBlock)),
            });
        }
    }

    fn raw_html(&mut self, range: Range<usize>, block_end: Option<usize>) {
        self.survey.paint(range.clone(), Zone::Markup);
        for mut tag in html::tags(&self.text[range.clone()]) {
            tag.range = range.start + tag.range.start..range.start + tag.range.end;
            let is_shortcode = self
                .text
                .get(..tag.range.start)
                .is_some_and(|before| before.ends_with("{{"));
            let name = tag.name.as_str();
            let is_diagram = name == "div" && (tag.is_closing || tag.has_class("mermaid"));
            if !is_shortcode
                && (is_diagram
                    || RAW_TEXT_ELEMENTS.contains(&name)
                    || CODE_ELEMENTS.contains(&name))
            {
                self.tags.push(PlacedTag { tag, block_end });
            }
        }
    }

    /// A fence right below a tag is raw HTML to the parser, and code to its author.
    fn paint_fences_in_html(&mut self, block: Range<usize>) {
        let mut fences = self.text[block.clone()]
            .match_indices("```")
            .map(|(start, _)| block.start + start);
        let mut next_fence =
            || fences.find(|&start| lines::margin_before(self.text, start).is_some());
        while let (Some(opening), Some(closing)) = (next_fence(), next_fence()) {
            self.survey.paint(opening..closing, Zone::Code);
        }
    }

    /// An element that is never closed holds nothing, so that a stray tag does not take the page.
    fn paint_elements(&mut self) {
        let mut open: Vec<HtmlTag> = Vec::new();
        let mut lower_case = None;
        let mut painted = 0;
        let mut unclosed: Vec<String> = Vec::new();
        for PlacedTag { tag, block_end } in std::mem::take(&mut self.tags) {
            if tag.range.start < painted || unclosed.contains(&tag.name) {
                continue;
            }
            if !RAW_TEXT_ELEMENTS.contains(&tag.name.as_str()) {
                let opening = open
                    .iter()
                    .position(|other| other.name == tag.name)
                    .map(|index| open.remove(index));
                match opening {
                    Some(opening) if tag.is_closing => self
                        .survey
                        .paint(opening.range.end..tag.range.start, Zone::Code),
                    _ if tag.is_closing => {}
                    _ => open.push(tag),
                }
            } else if !tag.is_closing {
                let lower_case = lower_case.get_or_insert_with(|| self.text.to_ascii_lowercase());
                let Some(end) = self.raw_text_end(lower_case, &tag, block_end.is_some()) else {
                    unclosed.push(tag.name);
                    continue;
                };
                let content = tag.range.end..end;
                let is_in_one_block = block_end.is_some_and(|block_end| end <= block_end);
                if !is_in_one_block && self.text[content.clone()].contains(|c| c != ' ') {
                    self.survey.scripts.push(content.clone());
                }
                self.survey.paint(content, Zone::Code);
                painted = end;
            }
        }
    }

    /// Prose may mention a bare `<script>`, and then an end tag in code is not its own.
    fn raw_text_end(
        &self,
        lower_case: &str,
        tag: &HtmlTag,
        is_in_html_block: bool,
    ) -> Option<usize> {
        lower_case
            .get(tag.range.end..)?
            .match_indices(&format!("</{}", tag.name))
            .map(|(start, _)| tag.range.end + start)
            .find(|&end| is_in_html_block || self.survey.zone(end) != Zone::Code)
    }
}

/// Whether `event` neither starts nor ends a block.
fn is_within_block(event: &Event<'_>) -> bool {
    let tag = match event {
        Event::Start(tag) => tag.to_end(),
        Event::End(tag) => *tag,
        _ => return *event != Event::Rule,
    };
    matches!(
        tag,
        TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image
    )
}
