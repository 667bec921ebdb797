//! Markdown that CommonMark would take for raw HTML: within an element that has the `markdown` attribute,
//! and right below an element.

use rustc_hash::FxHashMap;

use super::enclosure::{Enclosure, Frame};
use super::lines::{self, Margin};
use super::{Edit, Text, Zone};
use crate::config::Generator;
use crate::markdown::html::{self, HtmlTag, VOID_ELEMENTS};
use crate::markdown::inserts::{Insert, Inserts};
use crate::text::escape::markup;

const NAME: &str = "markdown";

/// These elements hold a phrase and no paragraphs, unless the attribute says `block`.
const PHRASE_ELEMENTS: [&str; 18] = [
    "a",
    "caption",
    "dd",
    "dt",
    "figcaption",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "legend",
    "li",
    "p",
    "span",
    "summary",
    "td",
    "th",
];

/// Sets apart what the outermost elements with the attribute hold, and says whether there were any.
pub fn open(text: &mut Text<'_>, inserts: &mut Inserts) -> bool {
    let has_any = text.apply(opening_edits(text, inserts));
    text.dialect.has_markdown_in_html |= has_any;
    has_any
}

fn opening_edits(text: &Text<'_>, inserts: &mut Inserts) -> Vec<Edit> {
    let source = text.as_str();
    let may_be_attribute = |start: usize| {
        source[..start].ends_with(char::is_whitespace)
            && is_within_tag(&source[..start])
            && text.zone(start) == Zone::Markup
    };
    if !text.find(NAME).any(may_be_attribute) {
        return Vec::new();
    }
    let tags = html::tags(&without_code(text));
    let mut edits: Vec<Edit> = Vec::new();
    for Element { opening, closing } in elements(&tags) {
        let start = opening.range.start;
        let mode = opening.values(NAME).next().or(opening
            .flags
            .iter()
            .any(|flag| flag == NAME)
            .then_some("1"));
        let is_free = edits.last().is_none_or(|last| last.range.end <= start);
        let (Some(mode), Some(block)) = (mode, text.survey().raw_block_at(start)) else {
            continue;
        };
        if !is_free || mode == "0" || text.is_commented(start) {
            continue;
        }
        let mut frame = Frame::between(
            without_attribute(opening),
            source[closing.range.clone()].to_owned(),
        );
        let body = source[opening.range.end..closing.range.start].trim();
        let is_phrase =
            mode == "span" || (mode != "block" && PHRASE_ELEMENTS.contains(&opening.name.as_str()));
        let enclosure = Enclosure {
            source,
            opening: opening.range.clone(),
            closing: closing.range.clone(),
            margin: &Margin::at(source, block).text,
        };
        let is_one_paragraph = body
            .lines()
            .all(|line| !line.trim().is_empty() && !line.trim().starts_with('<'));
        if is_phrase
            && is_one_paragraph
            && let Some(marks) = inserts.add(Insert::Phrase)
        {
            frame.head.push(marks.opening);
            frame.tail.insert(0, marks.closing);
        }
        edits.extend(enclosure.edits(&frame));
    }
    edits
}

/// To CommonMark, raw HTML lasts until a blank line. To kramdown and MkDocs it ends with its element, and
/// to MDX all text between tags is Markdown. So a blank line goes where that text starts.
pub fn end_blocks_at_tags(text: &Text<'_>) -> Vec<Edit> {
    let (source, dialect) = (text.as_str(), text.dialect);
    let has_own_rule = matches!(
        dialect.generator,
        Some(Generator::Jekyll | Generator::Mkdocs)
    );
    let comes_before_text = |end: usize| {
        let next_line = lines::blank_until_next(source, end)
            .map_or("", |start| &source[start..lines::end(source, start)]);
        next_line
            .trim_start_matches([' ', '\t', '>'])
            .starts_with(|c: char| c != '<')
    };
    let applies = has_own_rule || dialect.has_markdown_in_html || dialect.reads_jsx();
    if !applies
        || !text
            .find(">\n")
            .any(|bracket| comes_before_text(bracket + ">".len()))
    {
        return Vec::new();
    }
    let mut edits = Vec::new();
    for block in text.survey().raw_blocks() {
        let margin = Margin::at(source, block.start).text;
        let mut depth = 0_usize;
        for tag in html::tags(&source[block.clone()]) {
            let (start, end) = (block.start + tag.range.start, block.start + tag.range.end);
            if text.zone(start) != Zone::Markup || VOID_ELEMENTS.contains(&tag.name.as_str()) {
                continue;
            }
            depth = if tag.is_closing {
                depth.saturating_sub(1)
            } else {
                depth + 1
            };
            let holds_markdown = dialect.reads_jsx()
                && ["div", "details", "summary", "section"].contains(&tag.name.as_str());
            let has_more = lines::end(source, end) + 1 < block.end;
            if (depth == 0 || holds_markdown) && has_more && comes_before_text(end) {
                edits.push(Edit::new(end..end, format!("\n{}", margin.trim_end())));
            }
        }
    }
    edits
}

/// This is a quick test, which spares most pages the parser.
fn is_within_tag(before: &str) -> bool {
    const LONGEST_TAG: usize = 500;
    let mut brackets = before.bytes().rev().take(LONGEST_TAG);
    brackets.find(|byte| b"<>".contains(byte)) == Some(b'<')
}

/// Returns the text with spaces in place of its code and its prose, so that the offsets stay the same.
fn without_code(text: &Text<'_>) -> String {
    let mut blanked = String::with_capacity(text.as_str().len());
    for (offset, character) in text.as_str().char_indices() {
        match text.zone(offset) {
            Zone::Code | Zone::Formula | Zone::Prose => {
                blanked.extend(std::iter::repeat_n(' ', character.len_utf8()))
            }
            _ => blanked.push(character),
        }
    }
    blanked
}

struct Element<'t> {
    opening: &'t HtmlTag,
    closing: &'t HtmlTag,
}

/// Returns the elements that are closed, in order.
fn elements(tags: &[HtmlTag]) -> Vec<Element<'_>> {
    let mut open: FxHashMap<&str, Vec<&HtmlTag>> = FxHashMap::default();
    let mut pairs = Vec::new();
    for tag in tags {
        let of_name = open.entry(&tag.name).or_default();
        match tag.is_closing {
            true => pairs.extend(of_name.pop().map(|opening| Element {
                opening,
                closing: tag,
            })),
            false => of_name.push(tag),
        }
    }
    pairs.sort_by_key(|element| element.opening.range.start);
    pairs
}

fn without_attribute(tag: &HtmlTag) -> String {
    let mut html = format!("<{}", tag.name);
    for attribute in tag
        .attributes
        .iter()
        .filter(|attribute| attribute.name != NAME)
    {
        html += &format!(
            " {}=\"{}\"",
            attribute.name,
            markup(&attribute.value).replace('\n', " ")
        );
    }
    for flag in tag.flags.iter().filter(|flag| *flag != NAME) {
        html.extend([" ", flag]);
    }
    html + ">"
}
