//! This stage takes one page's Markdown as a [`Source`], and gives its HTML, headings, anchors and
//! summary as a [`Rendered`]. It knows no other page, and asks its [`Surroundings`] for links,
//! embeds and includes.
//!
//! First the `dialects` that change a page's blocks are made plain Markdown, at offsets that the
//! parser has shown to be prose. Then the text is parsed into `pieces`, and the `passes` do all
//! else on those.

mod attributes;
mod dialects;
mod highlight;
mod html;
mod page;
mod passes;
mod pieces;
mod plain;
mod size;
mod syntax;

pub use dialects::{Dialect, Include, Text};
pub use highlight::Highlighter;
pub use page::{Address, Embedded, Link, Surroundings};
pub use passes::headings::TocEntry;
pub use plain::{has_text, plain_text, titles};
pub use size::{MAX_MARKS, check_size, count_marks, is_large, wait_if_large};

use crate::language::Words;
use page::{Alone, Anchors, Page};
use passes::{block_ids, code_blocks, embeds, footnotes, headings, links, math, widgets};
use pieces::Piece;

pub struct Source<'s> {
    pub body: &'s str,
    /// The page's title, which the theme shows as the one `<h1>`.
    pub title: &'s str,
    pub dialect: Dialect,
    /// Whether the site is written for mdBook.
    pub is_in_book: bool,
    pub embedding: Option<Embedding<'s>>,
}

/// How a note is shown within another page.
#[derive(Clone, Copy)]
pub struct Embedding<'e> {
    /// The number tells this note from the other notes in that page.
    pub number: usize,
    /// The heading or the block that is wanted; empty for the whole note.
    pub fragment: &'e str,
}

#[derive(Default)]
pub struct Rendered {
    pub html: String,
    pub headings: Vec<TocEntry>,
    /// Every anchor of the page.
    pub anchors: Vec<String>,
    /// The start of the first paragraph, as plain text.
    pub summary: String,
}

pub fn render(
    source: &Source<'_>,
    words: &Words,
    highlighter: Option<&Highlighter>,
    surroundings: &mut dyn Surroundings,
) -> Rendered {
    let text = dialects::resolve(source.body, source.dialect, surroundings);
    pieces::with(&text, |mut pieces, text| {
        let embed_number = source.embedding.map(|embedding| embedding.number);
        let page = &mut Page {
            text,
            words,
            surroundings,
            anchors: Anchors::default(),
            embed_number,
            converted_bytes: 0,
        };
        let ids = block_ids::take(&mut pieces, page.surroundings);
        match source.embedding {
            Some(Embedding { fragment: "", .. }) => {}
            Some(Embedding { fragment, .. }) => pieces = block_ids::excerpt(pieces, &ids, fragment),
            None => block_ids::write(&mut pieces, ids),
        }
        attributes::drop_after_links(&mut pieces);
        links::resolve(&mut pieces, page);
        let summary = plain::summary(&pieces);
        // This comes before any pass adds HTML, so that the author's anchors are the first.
        html::resolve_links(&mut pieces, page);
        links::link_bare_urls(&mut pieces);
        embeds::write(&mut pieces, page);
        widgets::write_callouts(&mut pieces, page);
        let headings = headings::write(&mut pieces, source.title, page);
        code_blocks::write(&mut pieces, source.is_in_book, highlighter, page);
        math::write(&mut pieces, page);
        footnotes::gather(&mut pieces, page);
        let mut html = String::with_capacity(source.body.len() + source.body.len() / 2);
        pulldown_cmark::html::push_html(&mut html, widgets::events(pieces, words));
        Rendered {
            html,
            headings,
            anchors: std::mem::take(&mut page.anchors).into_sorted(),
            summary,
        }
    })
}

/// Returns `body` as plain Markdown, with no comments, for those who parse it themselves.
pub fn without_dialects(body: &str) -> Text<'_> {
    dialects::resolve(
        body,
        Dialect {
            is_mdx: false,
            has_math: false,
        },
        &mut Alone,
    )
}
