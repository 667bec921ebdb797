//! What a reader sees of a page, without its markup, for finding out what the page is about.

use std::ops::Range;
use std::sync::Mutex;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Tag, TagEnd};

use super::passes::code_blocks::language_of;
use super::{Link, Piece, Source, html, inserts, pieces, resolve_alone, size};

#[derive(Default)]
pub struct Prose {
    /// Each block is on a line of its own. Comments, code blocks and web addresses are left out.
    pub text: String,
    /// These parts of the text are inline code, in order.
    pub code: Vec<Range<usize>>,
    /// These parts of the text are headings, in order.
    pub headings: Vec<Range<usize>>,
    pub code_blocks: Vec<CodeBlock>,
    /// A comment within raw HTML may go on over several blocks.
    is_in_comment: bool,
}

pub struct CodeBlock {
    /// The language is in lower case, and is empty if the block names none.
    pub language: String,
    pub text: String,
}

/// `follow` is given each link, and says whether its text is wanted.
pub fn prose(source: &Source<'_>, follow: &mut dyn FnMut(Link<'_>) -> bool) -> Prose {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = size::wait_if_large(source.body, &TURN);
    let text = resolve_alone(source.body, source.dialect);
    pieces::with(&text, |pieces, _| {
        let mut prose = Prose::default();
        let mut input = pieces.into_iter();
        while let Some(piece) = input.next() {
            prose.add(piece.event, &mut input, follow);
        }
        prose
    })
}

impl Prose {
    fn add<'t>(
        &mut self,
        event: Event<'t>,
        rest: &mut impl Iterator<Item = Piece<'t>>,
        follow: &mut dyn FnMut(Link<'_>) -> bool,
    ) {
        let start = self.text.len();
        match event {
            Event::Text(text) => self.add_words(&inserts::without_marks(&text)),
            Event::Code(code) => {
                self.add_words(&code);
                self.code.push(start..self.text.len());
            }
            Event::SoftBreak => self.text.push(' '),
            Event::Html(raw) => self.add_html(&raw),
            Event::Start(Tag::Heading { .. }) => self.headings.push(start..start),
            Event::End(TagEnd::Heading(_)) => {
                if let Some(heading) = self.headings.last_mut() {
                    heading.end = start;
                }
                self.text.push('\n');
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                let language = match &kind {
                    CodeBlockKind::Fenced(info) => language_of(info).to_lowercase(),
                    CodeBlockKind::Indented => String::new(),
                };
                let inner = pieces::take_inner(rest);
                let text = inner.iter().filter_map(Piece::text).collect();
                self.code_blocks.push(CodeBlock { language, text });
                self.text.push('\n');
            }
            Event::Start(Tag::Link {
                link_type,
                dest_url,
                ..
            }) => {
                let link = Link {
                    target: &dest_url,
                    is_wiki: matches!(link_type, LinkType::WikiLink { .. }),
                    line: 0,
                };
                if !follow(link) {
                    pieces::take_inner(rest);
                }
            }
            // The label of an embed is a file's name, and that file may be private.
            Event::Start(Tag::Image { .. }) => _ = pieces::take_inner(rest),
            Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::TableCell)
            | Event::Start(Tag::List(_))
            | Event::HardBreak => self.text.push('\n'),
            _ => {}
        }
    }

    fn add_words(&mut self, text: &str) {
        let mut rest = text;
        if self.is_in_comment {
            let Some((_, after)) = text.split_once("-->") else {
                return;
            };
            (rest, self.is_in_comment) = (after, false);
        }
        while let Some(slashes) = rest.find("://") {
            let before = rest[..slashes].trim_end_matches(|c: char| c.is_ascii_alphabetic());
            self.text.push_str(before);
            self.text.push(',');
            rest = rest[slashes..].trim_start_matches(|c: char| c.is_ascii_graphic());
        }
        self.text.push_str(rest);
    }

    /// Older posts are often HTML throughout.
    fn add_html(&mut self, raw: &str) {
        let mut start = 0;
        let mut is_shown = true;
        for tag in html::tags(raw) {
            self.add_html_text(raw.get(start..tag.range.start).filter(|_| is_shown));
            start = tag.range.end;
            if tag.name == "pre" || html::RAW_TEXT_ELEMENTS.contains(&tag.name.as_str()) {
                is_shown = tag.is_closing;
            }
        }
        self.add_html_text(raw.get(start..).filter(|_| is_shown));
        self.text.push('\n');
    }

    fn add_html_text(&mut self, text: Option<&str>) {
        let mut rest = text.unwrap_or("");
        while let Some((before, comment)) = rest.split_once("<!--") {
            self.add_words(before);
            (rest, self.is_in_comment) = (comment, true);
        }
        self.add_words(rest);
        self.text.push(' ');
    }
}
