//! The pass over pulldown-cmark's events: links, headings, callouts and code.

use pulldown_cmark::{
    BlockQuoteKind, CodeBlockKind, CowStr, Event, HeadingLevel, LinkType, OffsetIter, Parser, Tag, TagEnd,
};

use super::callouts::MARK;
use super::headings::{self, Anchors, Heading};
use super::raw_html::{self, Found};
use super::{Highlighter, Link, OPTIONS, Rendered, Resolve};
use crate::language::Words;
use crate::text::escape::{markup, push_markup};
use crate::text::{self, Lines, slug};

const SUMMARY_CHARACTERS: usize = 160;

/// Code with a longer line may scroll on a phone, so it has to take the keyboard's focus.
const NARROW_COLUMNS: usize = 32;

pub fn render(
    body: &str,
    title: &str,
    words: &Words,
    highlighter: Option<&Highlighter>,
    resolve: Resolve<'_>,
) -> Rendered {
    let mut pass = Pass {
        title: Some(title),
        input: Parser::new_ext(body, OPTIONS).into_offset_iter(),
        output: Vec::with_capacity(body.len() / 32),
        words,
        highlighter,
        resolve,
        rendered: Rendered::default(),
        anchors: Anchors::default(),
        blocks: Vec::new(),
        quote_ends: Vec::new(),
        lines: Lines::of(body),
        is_demoting: false,
    };
    while let Some((event, range)) = pass.input.next() {
        pass.take(event, range.start);
    }
    let Pass { output, mut rendered, anchors, .. } = pass;
    rendered.html.reserve(body.len() + body.len() / 2);
    pulldown_cmark::html::push_html(&mut rendered.html, output.into_iter());
    Rendered { anchors: anchors.into_sorted(), ..rendered }
}

struct Pass<'b, 'r> {
    /// The page's title, until a heading has given way to it.
    title: Option<&'b str>,
    input: OffsetIter<'b>,
    output: Vec<Event<'b>>,
    words: &'b Words,
    highlighter: Option<&'b Highlighter>,
    resolve: Resolve<'r>,
    rendered: Rendered,
    anchors: Anchors,
    /// Where in the output the open paragraphs and headings start.
    blocks: Vec<usize>,
    /// For each open block quote, whether it became a callout.
    quote_ends: Vec<bool>,
    lines: Lines<'b>,
    /// Whether the text has an `<h1>` of its own, so that its headings go down one level.
    is_demoting: bool,
}

impl<'b> Pass<'b, '_> {
    fn take(&mut self, mut event: Event<'b>, offset: usize) {
        match &mut event {
            Event::Start(Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. }) => {
                let is_wiki = matches!(link_type, LinkType::WikiLink { .. });
                let line = self.lines.at(offset);
                if *link_type != LinkType::Email
                    && let Some(href) = (self.resolve)(Link { target: dest_url, is_wiki, line })
                {
                    *dest_url = href.into();
                }
            }
            Event::Text(text) if matches!(self.output.last(), Some(Event::End(TagEnd::Link | TagEnd::Image))) => {
                if let Some((_, rest)) = headings::split_attributes(text) {
                    *text = rest.to_owned().into();
                }
            }
            Event::Start(Tag::Paragraph | Tag::Heading { .. }) => self.blocks.push(self.output.len()),
            Event::End(TagEnd::Paragraph) => self.end_paragraph(),
            Event::End(TagEnd::Heading(level)) => return self.end_heading(*level),
            Event::Start(Tag::BlockQuote(kind)) => {
                self.quote_ends.push(kind.is_some());
                if let Some(kind) = kind.map(kind_name) {
                    return self.write(format!("{}{}</p>\n", callout_start(kind), markup(&self.default_title(kind))));
                }
            }
            Event::End(TagEnd::BlockQuote(_)) if self.quote_ends.pop() == Some(true) => return self.write("</div>\n"),
            Event::Start(Tag::CodeBlock(kind)) => return self.code_block(kind),
            Event::Start(Tag::HtmlBlock) => {
                let html = self.collect_text();
                event = Event::Html(self.raw_html(&html, offset).into());
                self.output.push(Event::Start(Tag::HtmlBlock));
            }
            Event::InlineHtml(html) => *html = self.raw_html(html, offset).into(),
            Event::Start(Tag::Table(_)) => self.write("<div class=\"table\" tabindex=\"0\">"),
            Event::End(TagEnd::Table) => return self.output.extend([event, Event::Html("</div>\n".into())]),
            Event::Start(Tag::FootnoteDefinition(name)) => {
                *name = format!("fn-{}", slug::segment(name)).into();
                self.anchors.note(name);
            }
            Event::FootnoteReference(name) => *name = format!("fn-{}", slug::segment(name)).into(),
            Event::TaskListMarker(is_done) => {
                let (checked, word) = if *is_done { (" checked", "done") } else { ("", "to_do") };
                let label = markup(self.words.text(word));
                return self.write(format!("<input type=\"checkbox\" disabled{checked} aria-label=\"{label}\"> "));
            }
            _ => {}
        }
        self.output.push(event);
    }

    fn write(&mut self, html: impl Into<CowStr<'b>>) {
        self.output.push(Event::Html(html.into()));
    }

    /// The text up to the end of the current block, which has no other content.
    fn collect_text(&mut self) -> String {
        let mut all = String::new();
        while let Some((Event::Text(text) | Event::Html(text), _)) = self.input.next() {
            all.push_str(&text);
        }
        all
    }

    fn raw_html(&mut self, html: &str, offset: usize) -> String {
        raw_html::rewrite(html, |found| match found {
            Found::Anchor(anchor) => {
                self.anchors.note(anchor);
                None
            }
            Found::Link(target, within) => {
                let line = self.lines.at(offset + within);
                (self.resolve)(Link { target, is_wiki: false, line })
            }
        })
    }

    fn end_paragraph(&mut self) {
        let inner = &self.output[self.blocks.pop().unwrap_or(0)..];
        if self.rendered.summary.is_empty()
            && self.quote_ends.is_empty()
            && !matches!(inner.get(1), Some(Event::Start(Tag::Image { .. })))
        {
            self.rendered.summary = text::shorten(&headings::plain_text(inner), SUMMARY_CHARACTERS).into_owned();
        }
    }

    fn end_heading(&mut self, level: HeadingLevel) {
        let start = self.blocks.pop().unwrap_or(0);
        let mut inner: Vec<Event<'b>> = self.output.drain(start..).skip(1).collect();
        let is_text_alone = inner.len() == 1;
        if let Some(Event::Text(first)) = inner.first_mut()
            && let Some((kind, title)) = first.strip_prefix(MARK).and_then(|rest| rest.split_once(MARK))
        {
            let opening = callout_start(kind);
            let is_untitled = is_text_alone && title.trim().is_empty();
            *first = if is_untitled { self.default_title(kind) } else { title.to_owned() }.into();
            return self.callout_title(opening, inner);
        }
        let explicit = headings::take_attributes(&mut inner);
        let text = headings::plain_text(&inner);
        let anchor = self.anchors.claim(explicit, &text);
        let id = markup(&anchor);
        if self.rendered.headings.is_empty() && self.is_title(level, &text, &inner) {
            self.title = None;
            return self.write(format!("<span id=\"{id}\"></span>\n"));
        }
        self.is_demoting |= level == HeadingLevel::H1;
        let level = (level as usize + usize::from(self.is_demoting)).min(6);
        self.write(format!("<h{level} id=\"{id}\">"));
        self.output.extend(inner);
        self.write(format!(
            "<a class=\"anchor\" href=\"#{}\" aria-label=\"{}\"></a></h{level}>\n",
            crate::url::encoded(&anchor),
            markup(self.words.text("link_to_section"))
        ));
        self.rendered.headings.push(Heading { level, anchor, text });
    }

    /// Whether a heading repeats the title, and can give way to the theme's with nothing lost.
    fn is_title(&self, level: HeadingLevel, text: &str, inner: &[Event<'_>]) -> bool {
        let is_rich = |event: &Event<'_>| {
            matches!(event, Event::Start(Tag::Link { .. } | Tag::Image { .. }) | Event::FootnoteReference(_))
        };
        (level == HeadingLevel::H1 || self.output.is_empty())
            && self.title.is_some_and(|title| text::fold(title) == text::fold(text))
            && !inner.iter().any(is_rich)
    }

    fn default_title(&self, kind: &str) -> String {
        self.words.callout(kind).map_or_else(|| slug::title_from(kind), str::to_owned)
    }

    /// Turns the block quote that has just begun into a callout, or begins the next one in it.
    fn callout_title(&mut self, opening: String, title: Vec<Event<'b>>) {
        let has_just_begun = self.output.pop_if(|event| matches!(event, Event::Start(Tag::BlockQuote(_)))).is_some();
        let is_callout = match self.quote_ends.last_mut() {
            Some(is_callout) if has_just_begun => {
                *is_callout = true;
                self.write(opening);
                true
            }
            Some(true) => {
                self.write(format!("</div>\n{opening}"));
                true
            }
            _ => false,
        };
        if !is_callout {
            self.write("<p>");
        }
        self.output.extend(title);
        self.write("</p>\n");
    }

    fn code_block(&mut self, kind: &CodeBlockKind<'_>) {
        let code = self.collect_text();
        let info = if let CodeBlockKind::Fenced(info) = kind { info } else { "" };
        let class = info.split(' ').next().unwrap_or("");
        let language = info.trim_start_matches(['{', '.', ' ']).split([' ', ',', '{', '}', ':']).next().unwrap_or("");
        let mut html = String::with_capacity(code.len() + 64);
        html.push_str(if code.lines().any(|line| line.len() > NARROW_COLUMNS) {
            "<pre tabindex=\"0\"><code"
        } else {
            "<pre><code"
        });
        if !class.is_empty() {
            html.extend([" class=\"language-", &markup(if language.is_empty() { class } else { language }), "\""]);
        }
        html.push('>');
        match self.highlighter.and_then(|highlighter| highlighter.highlight(&code, &language.to_ascii_lowercase())) {
            Some(highlighted) => html.push_str(&highlighted),
            None => push_markup(&mut html, &code),
        }
        self.write(html + "</code></pre>\n");
    }
}

fn callout_start(kind: &str) -> String {
    format!("<div class=\"callout callout-{}\" role=\"note\">\n<p class=\"callout-title\">", markup(kind))
}

fn kind_name(kind: BlockQuoteKind) -> &'static str {
    match kind {
        BlockQuoteKind::Note => "note",
        BlockQuoteKind::Tip => "tip",
        BlockQuoteKind::Important => "important",
        BlockQuoteKind::Warning => "warning",
        BlockQuoteKind::Caution => "caution",
    }
}
