//! Headings: their anchors and their levels.

use std::ops::RangeInclusive;

use pulldown_cmark::{Event, HeadingLevel, Tag};

use crate::markdown::{Page, Piece, attributes, pieces, plain};
use crate::text::escape::markup;
use crate::text::{fold, slug};

const LOWEST_LEVEL: usize = 6;

#[derive(Debug)]
pub struct TocEntry {
    pub level: usize,
    pub anchor: String,
    pub text: String,
}

/// A heading as it was written.
pub struct RawHeading {
    /// The heading's pieces, from its start tag to its end tag.
    pub span: RangeInclusive<usize>,
    pub level: HeadingLevel,
    pub id: Option<String>,
    pub text: String,
}

/// Finds the headings, and takes their attribute lists off them.
pub fn take(pieces: &mut [Piece<'_>]) -> Vec<RawHeading> {
    let mut headings = Vec::new();
    for start in 0..pieces.len() {
        let Event::Start(Tag::Heading { level, .. }) = pieces[start].event else {
            continue;
        };
        let end = pieces::end_of(pieces, start);
        let Some(inner) = pieces.get_mut(start + 1..end) else {
            continue;
        };
        let id = attributes::take_from_heading(inner);
        headings.push(RawHeading {
            span: start..=end,
            level,
            id,
            text: plain::of_pieces(inner),
        });
    }
    headings
}

/// The theme shows `title` as the one `<h1>`. So a first heading that repeats it gives way, and
/// from any other `#` heading on, they go down one level.
pub fn write(pieces: &mut [Piece<'_>], title: &str, page: &mut Page<'_>) -> Vec<TocEntry> {
    let typed = take(pieces);
    let reserve = |heading: &RawHeading| heading.id.clone().filter(|id| page.anchors.reserve(id));
    let own_anchors: Vec<Option<String>> = typed.iter().map(reserve).collect();
    let mut headings = Vec::new();
    let mut is_demoting = false;
    for (index, (heading, own_anchor)) in typed.into_iter().zip(own_anchors).enumerate() {
        let (start, end) = heading.span.clone().into_inner();
        let wanted = || {
            heading
                .id
                .clone()
                .unwrap_or_else(|| slug::anchor(&heading.text))
        };
        let anchor = own_anchor.unwrap_or_else(|| page.anchors.claim(&wanted()));
        // An embedded note's anchors would contend with those of the page that it is in.
        let has_anchor = page.embed_number.is_none();
        let id = if has_anchor {
            format!(" id=\"{}\"", markup(&anchor))
        } else {
            String::new()
        };
        if index == 0 && repeats_title(&heading, title, pieces) {
            pieces::erase(&mut pieces[heading.span]);
            pieces[start].event = Event::Html(format!("<span{id}></span>\n").into());
            continue;
        }
        is_demoting |= heading.level == HeadingLevel::H1;
        let level = (heading.level as usize + usize::from(is_demoting)).min(LOWEST_LEVEL);
        let link = if has_anchor {
            link_to(&anchor, page)
        } else {
            String::new()
        };
        pieces[start].event = Event::Html(format!("<h{level}{id}>").into());
        pieces[end].event = Event::Html(format!("{link}</h{level}>\n").into());
        headings.push(TocEntry {
            level,
            anchor,
            text: heading.text,
        });
    }
    headings
}

fn link_to(anchor: &str, page: &Page<'_>) -> String {
    let label = markup(page.words.text("link_to_section"));
    format!(
        "<a class=\"anchor\" href=\"#{}\" aria-label=\"{label}\"></a>",
        crate::url::encoded(anchor)
    )
}

/// Whether the theme's heading can stand for this one, with nothing lost.
fn repeats_title(heading: &RawHeading, title: &str, pieces: &[Piece<'_>]) -> bool {
    (heading.level == HeadingLevel::H1 || *heading.span.start() == 0)
        && fold(title) == fold(&heading.text)
        && !pieces[heading.span.clone()].iter().any(is_rich)
}

/// Whether a piece of a heading is more than the title's plain words can show.
fn is_rich(piece: &Piece<'_>) -> bool {
    match &piece.event {
        Event::Start(Tag::Link { .. } | Tag::Image { .. })
        | Event::FootnoteReference(_)
        | Event::InlineMath(_) => true,
        Event::InlineHtml(html) => html.contains(" src="),
        _ => false,
    }
}
