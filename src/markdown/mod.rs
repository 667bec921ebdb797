//! This stage takes one page's Markdown as a [`Source`], and gives its HTML, headings, anchors and
//! summary as a [`Rendered`]. It knows no other page, and asks its [`Surroundings`] for links,
//! embeds and includes.
//!
//! First the `dialects` that change a page's blocks are made plain Markdown, at offsets that the
//! parser has shown to be prose. Then the text is parsed into `pieces`, and the `passes` do all
//! else on those. Last, the `inserts` take their places in the HTML.

mod dialects;
#[cfg(any(test, fuzzing))]
mod fuzzing;
mod highlight;
pub mod html;
mod inserts;
mod passes;
mod pieces;
mod plain;
mod prose;
mod size;

pub use dialects::{Dialect, Edit, Include, IncludeSyntax, Text, splice};
#[cfg(fuzzing)]
pub use fuzzing::shortcodes as fuzz_shortcodes;
pub use highlight::Highlighter;
pub use inserts::Call;
pub use passes::anchors::TocEntry;
pub use plain::{has_text, plain_text, titles};
pub use prose::{CodeBlock, Prose, prose};
pub use size::{Growth, MAX_MARKS, check_size, count_marks, is_large, may_include};

use pulldown_cmark::{Event, LinkType, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Flaw};
use crate::language::Words;
use inserts::Inserts;
use passes::{anchors, attributes, callouts, code_blocks, footnotes, links, math, widgets};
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
    pub anchors: FxHashSet<String>,
    /// The start of the first paragraph, as plain text.
    pub summary: String,
}

pub fn render(
    source: &Source<'_>,
    words: &Words,
    highlighter: Option<&Highlighter>,
    surroundings: &mut dyn Surroundings,
) -> Rendered {
    let mut inserts = Inserts::default();
    let text = dialects::resolve(source.body, source.dialect, surroundings, &mut inserts);
    pieces::with(&text, |mut pieces, text| {
        let page = &mut Page {
            text,
            words,
            surroundings,
            anchors: Anchors::default(),
            source,
            highlighter,
            inserts,
            converted_bytes: 0,
        };
        let ids = anchors::take_block_ids(&mut pieces, page.surroundings);
        match source.embedding {
            Some(Embedding { fragment: "", .. }) => {}
            Some(Embedding { fragment, .. }) => pieces = anchors::excerpt(pieces, &ids, fragment),
            None => anchors::write_block_ids(&mut pieces, ids),
        }
        attributes::take(&mut pieces, page);
        links::resolve(&mut pieces, page);
        let summary = plain::summary(&pieces);
        // This comes before any pass adds HTML, so that the author's anchors are the first.
        html::resolve_links(&mut pieces, page);
        links::link_bare_urls(&mut pieces, page);
        links::write_embeds(&mut pieces, page);
        callouts::write(&mut pieces, page);
        let headings = anchors::write_headings(&mut pieces, page);
        code_blocks::write(&mut pieces, page);
        math::write(&mut pieces, page);
        footnotes::gather(&mut pieces, page);
        let mut html = String::with_capacity(source.body.len() + source.body.len() / 2);
        pulldown_cmark::html::push_html(&mut html, widgets::events(pieces, words));
        Rendered {
            html: inserts::write(html, &headings, page),
            headings,
            anchors: std::mem::take(&mut page.anchors.taken),
            summary,
        }
    })
}

/// Renders a short text of the config, in which HTML is only text. `address` gives each link's target.
pub fn render_short(text: &str, mut address: impl FnMut(&str) -> String) -> String {
    let events = pulldown_cmark::Parser::new(text).map(|mut event| {
        match &mut event {
            Event::Html(raw) | Event::InlineHtml(raw) => return Event::Text(raw.clone()),
            Event::Start(Tag::Link {
                link_type: LinkType::Email,
                ..
            }) => {}
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                *dest_url = address(dest_url).into()
            }
            _ => {}
        }
        event
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

/// Returns `body` as plain Markdown, with no comments, for those who parse it themselves.
pub fn without_dialects(body: &str) -> Text<'_> {
    resolve_alone(body, Dialect::default())
}

/// Returns `body` with all that it names, also in the arguments of its shortcodes, but for its comments.
pub fn without_comments(body: &str) -> Text<'_> {
    dialects::without_comments(body, &mut Alone)
}

fn resolve_alone(body: &str, dialect: Dialect) -> Text<'_> {
    dialects::resolve(body, dialect, &mut Alone, &mut Inserts::default())
}

/// Highlighted code and MathML can be thirty times as long as their source, so a page gets only
/// this much source converted to them.
const MAX_CONVERTED_BYTES: usize = 1 << 20;

/// What the passes over one page share.
struct Page<'p> {
    source: &'p Source<'p>,
    /// The text that the pieces' offsets refer to.
    text: &'p Text<'p>,
    words: &'p Words,
    highlighter: Option<&'p Highlighter>,
    surroundings: &'p mut dyn Surroundings,
    anchors: Anchors,
    inserts: Inserts,
    converted_bytes: usize,
}

impl Page<'_> {
    /// Counts `source` as converted, and says whether the page had room for it.
    fn may_convert(&mut self, source: &str) -> bool {
        self.converted_bytes += source.len();
        self.converted_bytes <= MAX_CONVERTED_BYTES
    }
}

#[derive(Default)]
struct Anchors {
    taken: FxHashSet<String>,
    /// The last number that each wanted anchor was given.
    repeats: FxHashMap<String, usize>,
}

impl Anchors {
    /// Takes an anchor that the author wrote, and says whether it was free.
    fn reserve(&mut self, anchor: &str) -> bool {
        self.taken.insert(anchor.to_owned())
    }

    /// Takes `wanted`, or the first free one of `wanted-1`, `wanted-2` and so on.
    fn claim(&mut self, wanted: &str) -> String {
        let wanted = if wanted.is_empty() { "section" } else { wanted };
        let mut anchor = wanted.to_owned();
        while !self.reserve(&anchor) {
            let number = self.repeats.entry(wanted.to_owned()).or_default();
            *number += 1;
            anchor = format!("{wanted}-{number}");
        }
        anchor
    }
}

/// A link or an image, as the author wrote it.
#[derive(Clone, Copy)]
pub struct Link<'l> {
    pub target: &'l str,
    pub is_wiki: bool,
    pub line: usize,
}

impl Link<'_> {
    /// Returns a link that stands in no page's text.
    pub fn to(target: &str) -> Link<'_> {
        Link {
            target,
            is_wiki: false,
            line: 0,
        }
    }
}

pub enum Address {
    AsTyped,
    Resolved(String),
    /// The link and its text are to be left out.
    Withheld,
}

/// What an image's target turns out to be.
pub enum Embedded {
    /// The target is a file, or nothing at all.
    File,
    Note {
        title: String,
        href: String,
        html: String,
    },
    /// A page that can only be linked to.
    Link,
    Withheld,
}

/// What a site's own shortcode does with the text between its tags.
#[derive(Clone, Copy, PartialEq)]
pub enum BodyUse {
    Rendered,
    /// The text is no Markdown to it, and may be code or data.
    AsTyped,
}

/// Where a template's value is looked up.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Page,
    Site,
    /// Hugo looks in the page, and then in the site's `params`.
    Parameter,
}

/// What a page asks of its site. Lines count from the start of its body. The defaults are those of
/// a page that stands alone.
pub trait Surroundings {
    fn address(&mut self, _link: Link<'_>) -> Address {
        Address::AsTyped
    }

    /// Where there is no room for blocks, as in a heading, a note can only be linked to.
    fn embed(&mut self, _link: Link<'_>, _has_room_for_blocks: bool) -> Embedded {
        Embedded::File
    }

    /// The text that takes the place of `include`; `None` leaves it as typed.
    fn include(
        &mut self,
        _include: &Include<'_>,
        _line: usize,
        _is_in_code: bool,
    ) -> Option<String> {
        None
    }

    /// The snippets that MkDocs adds to the end of every page.
    fn appended_snippets(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Returns `None` unless the site has a shortcode of its own with this name.
    fn own_shortcode(&mut self, _name: &str) -> Option<BodyUse> {
        None
    }

    /// Returns the HTML of an own shortcode, given that of its `body`. `None` if it has failed.
    fn run_shortcode(&mut self, _call: &Call, _body: Option<&str>) -> Option<String> {
        None
    }

    /// The text under `key`, whose parts are joined by dots.
    fn value(&mut self, _scope: Scope, _key: &str) -> Option<String> {
        None
    }

    /// Whether any page links to the block of this page that has this id.
    fn is_linked_to(&mut self, _block_id: &str) -> bool {
        false
    }

    fn warn(&mut self, _flaw: Flaw, _line: usize, _problem: Diagnostic) {}
}

struct Alone;

impl Surroundings for Alone {}
