//! HTML that the parser must not see, such as a shortcode's output.
//!
//! A mark stands for each insert while the page is parsed and written, and gives way to it at the end.
//! So a shortcode's body is Markdown of the page itself, with the page's footnotes and anchors.

use std::borrow::Cow;

use super::dialects::{Arguments, without_markdown};
use super::passes::anchors::{TocEntry, table_of_contents};
use super::passes::attributes::Attributes;
use super::{Alone, Dialect, Edit, Page, Source, html, render, splice};
use crate::text::one_line;

/// Unicode keeps these two for a program's own use. Each is followed by a character that is a number.
const OPENING: char = '\u{fdd0}';
const CLOSING: char = '\u{fdd1}';
const FIRST_NUMBER: u32 = 0x10_0000;

/// A paragraph cannot hold these elements.
#[rustfmt::skip]
const BLOCK_ELEMENTS: [&str; 34] = [
    "address", "article", "aside", "blockquote", "details", "dd", "div", "dl", "dt", "fieldset",
    "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hr", "li", "nav",
    "ol", "p", "pre", "section", "table", "tbody", "td", "th", "thead", "tr", "ul",
];

/// One use of a site's own shortcode.
pub struct Call {
    pub name: String,
    pub arguments: Arguments,
    pub line: usize,
    pub typed_body: Option<String>,
}

pub enum Insert {
    /// The words between its marks stand for it in a summary or a table of contents.
    Html(String),
    /// This is rendered apart from the page, since it stands within raw HTML.
    Markdown {
        text: String,
        is_phrase: bool,
    },
    /// This is the page's table of contents, and has no closing mark.
    Contents,
    /// The next element gets these. There is no closing mark.
    Attributes(Attributes),
    Around {
        before: String,
        after: String,
    },
    /// What stands between the marks is to be in no paragraph.
    Phrase,
    Call(Call),
}

pub struct Marks {
    pub opening: String,
    pub closing: String,
}

/// Each is taken out when it is written, so a mark that an author has typed cannot repeat one.
#[derive(Default)]
pub struct Inserts {
    waiting: Vec<Option<PlacedInsert>>,
    /// The inserts that are added next are told to be on this line of the page.
    pub line: usize,
}

struct PlacedInsert {
    insert: Insert,
    line: usize,
}

impl Inserts {
    /// Returns `None` if the page has run out of marks.
    pub fn add(&mut self, insert: Insert) -> Option<Marks> {
        let number = char::from_u32(FIRST_NUMBER + u32::try_from(self.waiting.len()).ok()?)?;
        self.waiting.push(Some(PlacedInsert {
            insert,
            line: self.line,
        }));
        Some(Marks {
            opening: String::from_iter([OPENING, number]),
            closing: String::from_iter([CLOSING, number]),
        })
    }

    /// Returns Markdown that stands for `html`. Plain words need no mark, so that they can be part of an
    /// address or of a heading's anchor.
    pub fn in_place_of(&mut self, html: String) -> String {
        if !html.contains(['<', '\n']) {
            return without_markdown(&html);
        }
        let words = if starts_with_block(&html) {
            String::new()
        } else {
            words_of(&html)
        };
        match self.add(Insert::Html(html.clone())) {
            Some(marks) => [marks.opening, without_markdown(&words), marks.closing].concat(),
            None => html,
        }
    }

    fn take(&mut self, number: char) -> Option<PlacedInsert> {
        self.waiting
            .get_mut(u32::from(number).checked_sub(FIRST_NUMBER)? as usize)?
            .take()
    }
}

pub fn has_marks(text: &str) -> bool {
    !text.is_ascii() && text.contains([OPENING, CLOSING])
}

pub fn without_marks(text: &str) -> Cow<'_, str> {
    if !has_marks(text) {
        return text.into();
    }
    let mut parts = text.split([OPENING, CLOSING]);
    let first = parts.next().unwrap_or("");
    let later = parts.map(|part| &part[part.ceil_char_boundary(1)..]);
    std::iter::once(first).chain(later).collect()
}

/// Whether a paragraph starts with an insert that it also ends with, as a figure's caption does.
pub fn is_figure(first: &str, last: &str) -> bool {
    let mut end = last.chars().rev();
    let number = end.next();
    end.next() == Some(CLOSING)
        && first
            .strip_prefix(OPENING)
            .is_some_and(|rest| rest.chars().next() == number)
}

/// Puts each insert in the place of its marks.
pub fn write(marked: String, headings: &[TocEntry], page: &mut Page<'_>) -> String {
    if page.inserts.waiting.is_empty() {
        return marked;
    }
    let mut writer = InsertWriter {
        rest: &marked,
        headings,
        out: String::with_capacity(marked.len()),
        open: Vec::new(),
        is_in_paragraph: false,
    };
    while let Some(offset) = writer.rest.find([OPENING, CLOSING]) {
        writer.copy(offset);
        let mut characters = writer.rest.chars();
        let (mark, number) = (characters.next(), characters.next().unwrap_or_default());
        let after_mark = characters.as_str();
        if mark == Some(OPENING)
            && let Some(insert) = page.inserts.take(number)
        {
            writer.rest = after_mark;
            writer.start(insert, number);
        } else if let Some(depth) = writer.open.iter().rposition(|open| open.number == number) {
            writer.rest = after_mark;
            writer.open.truncate(depth + 1);
            writer.end(page);
        } else if u32::from(number) >= FIRST_NUMBER {
            writer.rest = after_mark;
        } else {
            writer.copy(OPENING.len_utf8());
        }
    }
    writer.out + writer.rest
}

struct InsertWriter<'m> {
    rest: &'m str,
    /// As in kramdown, only the first table of contents of a page gets these.
    headings: &'m [TocEntry],
    out: String,
    open: Vec<OpenInsert>,
    is_in_paragraph: bool,
}

struct OpenInsert {
    insert: Insert,
    line: usize,
    number: char,
    /// Its body starts at this offset of the output.
    start: usize,
    is_in_paragraph: bool,
}

impl InsertWriter<'_> {
    fn copy(&mut self, length: usize) {
        let (copied, rest) = self.rest.split_at(length);
        let (start, end) = (copied.rfind("<p>"), copied.rfind("</p>"));
        if start != end {
            self.is_in_paragraph = start > end;
        }
        self.out.push_str(copied);
        self.rest = rest;
    }

    fn start(&mut self, PlacedInsert { insert, line }: PlacedInsert, number: char) {
        match insert {
            Insert::Contents => self
                .out
                .push_str(&table_of_contents(std::mem::take(&mut self.headings))),
            Insert::Attributes(attributes) => {
                let edit = attributes.on_first_tag(self.rest);
                self.out.push_str(&edit.replacement);
                self.rest = &self.rest[edit.range.end..];
            }
            insert => self.open.push(OpenInsert {
                insert,
                line,
                number,
                start: self.out.len(),
                is_in_paragraph: self.is_in_paragraph,
            }),
        }
    }

    fn end(&mut self, page: &mut Page<'_>) {
        let Some(open) = self.open.pop() else { return };
        let between = self.out.split_off(self.out.floor_char_boundary(open.start));
        // Around a body of blocks, each mark is a paragraph of its own.
        let blocks = between
            .strip_prefix("</p>\n")
            .and_then(|rest| rest.strip_suffix("<p>"));
        let is_html = matches!(open.insert, Insert::Html(_));
        let body = if is_html {
            ""
        } else {
            blocks.unwrap_or(&between).trim()
        };
        let output = match &open.insert {
            Insert::Call(call) => page.surroundings.run_shortcode(call, Some(body)),
            Insert::Html(html) => Some(html.clone()),
            Insert::Markdown { text, is_phrase } => Some(render_apart(text, *is_phrase, page)),
            Insert::Around { before, after } => Some([before, body, after].concat()),
            _ => None,
        };
        // The links of the body are resolved already.
        let mut resolve = |part: &str| html::with_links_resolved(part, |_| open.line, page);
        let resolved = match output.as_deref() {
            None => body.to_owned(),
            Some(output) if !body.contains('<') => resolve(output),
            Some(output) => Vec::from_iter(output.split(body).map(resolve)).join(body),
        };
        self.is_in_paragraph = open.is_in_paragraph;
        let is_block = blocks.is_some()
            || matches!(open.insert, Insert::Phrase)
            || starts_with_block(&resolved);
        self.place(&resolved, is_block);
    }

    /// A block that starts a line of a paragraph splits that paragraph.
    fn place(&mut self, html: &str, is_block: bool) {
        let starts_paragraph = self.out.ends_with("<p>");
        if !(is_block && self.is_in_paragraph && (starts_paragraph || self.out.ends_with('\n'))) {
            return self.out.push_str(html);
        }
        match starts_paragraph {
            true => self.out.truncate(self.out.len() - "<p>".len()),
            false => self.out.push_str("</p>\n"),
        }
        self.out.push_str(html);
        self.rest = self.rest.trim_start();
        match self.rest.strip_prefix("</p>") {
            Some(rest) => (self.rest, self.is_in_paragraph) = (rest, false),
            None => self.out.push_str("\n<p>"),
        }
    }
}

/// Its links stay as typed, to be resolved with those of any other insert.
fn render_apart(markdown: &str, is_phrase: bool, page: &Page<'_>) -> String {
    let source = Source {
        body: markdown,
        title: "",
        dialect: Dialect {
            is_liquid_off: true,
            ..page.source.dialect
        },
        is_in_book: false,
        embedding: None,
    };
    let html = render(&source, page.words, page.highlighter, &mut Alone).html;
    match is_phrase {
        true => html
            .replace("<p>", "")
            .replace("</p>", "")
            .trim_end()
            .to_owned(),
        false => html,
    }
}

/// Returns the text of a short phrase of HTML, with its character references.
fn words_of(phrase: &str) -> String {
    const LONGEST_PHRASE: usize = 1000;
    let tags = html::tags(phrase);
    let has_script = tags
        .iter()
        .any(|tag| html::RAW_TEXT_ELEMENTS.contains(&tag.name.as_str()));
    let words = one_line(&splice(
        phrase,
        tags.into_iter().map(|tag| Edit::new(tag.range, "")),
    ));
    let is_plain = !has_script && !words.contains('<') && words.len() <= LONGEST_PHRASE;
    if is_plain { words } else { String::new() }
}

fn starts_with_block(output: &str) -> bool {
    let after_bracket = output.trim_start().strip_prefix('<').unwrap_or("");
    let name = after_bracket
        .split(|c: char| !c.is_ascii_alphanumeric())
        .next()
        .unwrap_or("");
    BLOCK_ELEMENTS
        .iter()
        .any(|block| block.eq_ignore_ascii_case(name))
}
