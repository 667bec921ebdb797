//! Raw HTML whose `markdown` attribute says that it holds Markdown, as in kramdown and MkDocs.

use rustc_hash::FxHashMap;

use super::enclosure::{Enclosure, Frame};
use super::lines::Margin;
use super::{Edit, Text, Zone};
use crate::config::Generator;
use crate::markdown::html::{self, HtmlTag};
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

/// Returns the edits that set apart what the outermost such elements hold.
pub fn open(text: &Text<'_>, inserts: &mut Inserts) -> Vec<Edit> {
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
    for (opening, closing) in pairs(&tags) {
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
        // To CommonMark, raw HTML lasts until a blank line, and would take in the text that follows.
        if !source[closing.range.end..].trim_start().starts_with('<') {
            frame.tail.push(String::new());
        }
        edits.extend(enclosure.edits(&frame));
    }
    edits
}

/// To kramdown, MkDocs and MDX, a fence right below a closing tag starts code, and is no more raw HTML.
pub fn end_blocks_before_fences(text: &Text<'_>) -> Vec<Edit> {
    let source = text.as_str();
    let has_own_rule = matches!(
        text.dialect.generator,
        Some(Generator::Jekyll | Generator::Mkdocs)
    );
    let mut edits = Vec::new();
    for end in text
        .find(">\n```")
        .filter(|_| has_own_rule || text.dialect.reads_jsx())
    {
        let last_word = source[..end]
            .rsplit(char::is_whitespace)
            .next()
            .unwrap_or("");
        if last_word.contains("</")
            && text.zone(end) == Zone::Markup
            && text.survey().raw_block_at(end).is_some()
        {
            let after = end + ">".len();
            edits.push(Edit::new(after..after, "\n"));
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

/// Returns each opening tag that is closed, with its closing tag, in order.
fn pairs(tags: &[HtmlTag]) -> Vec<(&HtmlTag, &HtmlTag)> {
    let mut open: FxHashMap<&str, Vec<&HtmlTag>> = FxHashMap::default();
    let mut pairs = Vec::new();
    for tag in tags {
        let of_name = open.entry(&tag.name).or_default();
        match tag.is_closing {
            true => pairs.extend(of_name.pop().map(|opening| (opening, tag))),
            false => of_name.push(tag),
        }
    }
    pairs.sort_by_key(|(opening, _)| opening.range.start);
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
