//! Markdown to HTML.
//!
//! Other generators' dialects are first rewritten to plain Markdown, line for line, so that
//! warnings keep their line numbers. One pass over pulldown-cmark's events then does the rest.

mod callouts;
mod code;
mod events;
mod headings;
mod highlight;
mod mdx;
mod raw_html;
mod shortcodes;

use std::borrow::Cow;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

pub use headings::{Heading, plain_text};
pub use highlight::Highlighter;

use crate::language::Words;

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_WIKILINKS);

/// A link or an image, as the author wrote it.
pub struct Link<'l> {
    pub target: &'l str,
    pub is_wiki: bool,
    /// The line of the body.
    pub line: usize,
}

/// Gives the address to write for a link, or `None` to leave it as it is.
pub type Resolve<'r> = &'r mut dyn FnMut(Link<'_>) -> Option<String>;

pub struct Source<'s> {
    pub body: &'s str,
    /// The page's title, which the theme shows as the one `<h1>`.
    pub title: &'s str,
    pub is_mdx: bool,
}

#[derive(Default)]
pub struct Rendered {
    pub html: String,
    pub headings: Vec<Heading>,
    /// Every anchor of the page.
    pub anchors: Vec<String>,
    /// The start of the first paragraph, as plain text.
    pub summary: String,
    /// The first of another generator's shortcodes, with its line.
    pub shortcode: Option<(usize, String)>,
}

pub fn render(source: &Source<'_>, words: &Words, highlighter: Option<&Highlighter>, resolve: Resolve<'_>) -> Rendered {
    let (plain, shortcode) = to_plain_markdown(source.body, source.is_mdx);
    Rendered { shortcode, ..events::render(&plain, source.title, words, highlighter, resolve) }
}

/// The text of the first heading.
pub fn first_heading(body: &str, is_mdx: bool) -> Option<String> {
    let (plain, _) = to_plain_markdown(body, is_mdx);
    let mut events = Parser::new_ext(&plain, OPTIONS);
    loop {
        events.find(|event| matches!(event, Event::Start(Tag::Heading { .. })))?;
        let mut inner: Vec<Event<'_>> =
            events.by_ref().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_)))).collect();
        headings::take_attributes(&mut inner);
        let text = headings::plain_text(&inner);
        if !text.is_empty() && !text.starts_with(callouts::MARK) {
            return Some(text);
        }
    }
}

/// Whether `body` has more than an opening title and comments.
pub fn has_text(body: &str) -> bool {
    let mut events = Parser::new_ext(body, OPTIONS);
    let (mut html, mut is_titled) = (String::new(), false);
    while let Some(event) = events.next() {
        match event {
            Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }) if !is_titled => {
                is_titled = true;
                events.find(|event| matches!(event, Event::End(TagEnd::Heading(_))));
            }
            Event::Start(Tag::HtmlBlock) => html.clear(),
            Event::Html(line) => html.push_str(&line),
            Event::End(TagEnd::HtmlBlock) if raw_html::is_comment(&html) => {}
            _ => return true,
        }
    }
    false
}

fn to_plain_markdown(body: &str, is_mdx: bool) -> (Cow<'_, str>, Option<(usize, String)>) {
    let mut text = Cow::Borrowed(body);
    if let Some(rewritten) = mdx::drop_statements(&text, is_mdx) {
        text = rewritten.into();
    }
    if let Some(rewritten) = callouts::to_block_quotes(&text) {
        text = rewritten.into();
    }
    match shortcodes::strip(&text) {
        Some((rewritten, first)) => (rewritten.into(), first),
        None => (text, None),
    }
}
