//! Markdown's links and embeds get their targets, and web addresses in running text become links.

use std::ops::Range;

use linkify::{LinkFinder, LinkKind};
use pulldown_cmark::{Event, LinkType, Tag, TagEnd};

use crate::markdown::html::CODE_ELEMENTS;
use crate::markdown::{Address, Embedded, Link, Page, Piece, html, pieces, plain};
use crate::text::escape::markup;

pub fn resolve(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    for index in 0..pieces.len() {
        let offset = pieces[index].offset;
        let Event::Start(Tag::Link {
            link_type,
            dest_url,
            ..
        }) = &mut pieces[index].event
        else {
            continue;
        };
        let link_type = *link_type;
        if link_type == LinkType::Email {
            continue;
        }
        match page
            .surroundings
            .address(as_typed(link_type, dest_url, offset, page))
        {
            Address::AsTyped => {}
            Address::Resolved(href) => *dest_url = href.into(),
            Address::Withheld => {
                let end = pieces::end_of(pieces, index);
                pieces::erase(&mut pieces[index..=end]);
            }
        }
        if link_type == (LinkType::WikiLink { has_pothole: false })
            && let Some(Piece {
                event: Event::Text(label),
                ..
            }) = pieces.get_mut(index + 1)
            && let Some((note, _)) = label.split_once("#^").filter(|(note, _)| !note.is_empty())
        {
            // A block's id says nothing to a reader.
            *label = note.to_owned().into();
        }
    }
}

fn as_typed<'l>(link_type: LinkType, target: &'l str, offset: usize, page: &Page<'_>) -> Link<'l> {
    let target = match link_type {
        // In a table, the bar of `[[target|text]]` has a backslash before it.
        LinkType::WikiLink { has_pothole: true } => target.strip_suffix('\\').unwrap_or(target),
        _ => target,
    };
    Link {
        target,
        is_wiki: matches!(link_type, LinkType::WikiLink { .. }),
        line: page.text.line_at(offset),
    }
}

const WWW: &str = "www.";
const STARTS: [&str; 3] = ["https://", "http://", WWW];

pub fn link_bare_urls(pieces: &mut Vec<Piece<'_>>, page: &mut Page<'_>) {
    if !pieces.iter().filter_map(Piece::text).any(may_have_url) {
        return;
    }
    // This counts the links, images and code blocks that are open.
    let mut shelters = 0_usize;
    // Raw HTML need not be balanced, so its open links and code are kept by name.
    let mut open_elements: Vec<String> = Vec::new();
    for piece in std::mem::take(pieces) {
        match &piece.event {
            Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::CodeBlock(_)) => shelters += 1,
            Event::End(TagEnd::Link | TagEnd::Image | TagEnd::CodeBlock) => {
                shelters = shelters.saturating_sub(1)
            }
            Event::Html(raw) | Event::InlineHtml(raw) => follow_elements(raw, &mut open_elements),
            Event::Text(text)
                if shelters == 0 && open_elements.is_empty() && may_have_url(text) =>
            {
                let first = pieces.len();
                let events = linked(text).into_iter();
                pieces.extend(events.map(|event| Piece::new(event, piece.offset)));
                // The address may be on the site's own host.
                resolve(&mut pieces[first..], page);
                continue;
            }
            _ => {}
        }
        pieces.push(piece);
    }
}

fn may_have_url(text: &str) -> bool {
    text.contains("://") || text.contains(WWW)
}

fn follow_elements(raw: &str, open: &mut Vec<String>) {
    for tag in html::tags(raw) {
        let is_link = tag.name == "a" && tag.values("href").next().is_some();
        open.retain(|name| *name != tag.name);
        if !tag.is_closing && (is_link || CODE_ELEMENTS.contains(&tag.name.as_str())) {
            open.push(tag.name);
        }
    }
}

fn linked(text: &str) -> Vec<Event<'static>> {
    let owned = |part: &str| Event::Text(part.to_owned().into());
    let mut events = Vec::new();
    let mut copied = 0;
    for range in urls_in(text) {
        let url = &text[range.clone()];
        let scheme = if url.starts_with(WWW) { "http://" } else { "" };
        let dest_url = format!("{scheme}{url}").into();
        let start = Tag::Link {
            link_type: LinkType::Autolink,
            dest_url,
            title: "".into(),
            id: "".into(),
        };
        events.extend([
            owned(&text[copied..range.start]),
            Event::Start(start),
            owned(url),
            Event::End(TagEnd::Link),
        ]);
        copied = range.end;
    }
    events.push(owned(&text[copied..]));
    events
}

fn urls_in(text: &str) -> Vec<Range<usize>> {
    let mut finder = LinkFinder::new();
    finder.kinds(&[LinkKind::Url]);
    let mut urls = Vec::new();
    let mut next_word = 0;
    for word in text.split_inclusive(ends_url) {
        let word_start = next_word;
        next_word += word.len();
        let Some(start) = STARTS.iter().filter_map(|start| word.find(start)).min() else {
            continue;
        };
        let is_within_name =
            word[..start].ends_with(|c: char| c.is_ascii_alphanumeric() || "@./-_:+".contains(c));
        let candidate = word[start..].trim_end_matches(ends_url);
        let found = finder
            .url_must_have_scheme(!candidate.starts_with(WWW))
            .links(candidate)
            .next();
        if let Some(url) = found.filter(|url| url.start() == 0 && !is_within_name) {
            urls.push(word_start + start..word_start + start + url.end());
        }
    }
    urls
}

/// Chinese and Japanese put no space after their punctuation.
fn ends_url(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{2014}'..='\u{2026}' | '\u{3000}'..='\u{3004}' | '\u{3008}'..='\u{301f}' | '\u{ff01}'..='\u{ff20}' | '«' | '»')
}

/// Turns `![](…)` and `![[…]]` into images, other media, or notes within the page.
pub fn write_embeds(pieces: &mut Vec<Piece<'_>>, page: &mut Page<'_>) {
    if !pieces
        .iter()
        .any(|piece| matches!(piece.event, Event::Start(Tag::Image { .. })))
    {
        return;
    }
    let mut input = std::mem::take(pieces).into_iter();
    pieces.reserve(input.len());
    let mut open: Vec<TagEnd> = Vec::new();
    while let Some(piece) = input.next() {
        match piece.event {
            Event::Start(Tag::Image { .. }) => {
                let inner = pieces::take_inner(&mut input);
                embed(piece, inner, open.last().copied(), pieces, page);
                continue;
            }
            Event::Start(ref tag) => open.push(tag.to_end()),
            Event::End(TagEnd::Paragraph) => {
                open.pop();
                end_paragraph(pieces, piece.offset);
                continue;
            }
            Event::End(_) => _ = open.pop(),
            _ => {}
        }
        pieces.push(piece);
    }
}

/// Adds to `out` what the image that begins with `start` stands for.
fn embed<'t>(
    mut start: Piece<'t>,
    inner: Vec<Piece<'t>>,
    within: Option<TagEnd>,
    out: &mut Vec<Piece<'t>>,
    page: &mut Page<'_>,
) {
    let offset = start.offset;
    let Event::Start(Tag::Image {
        link_type,
        dest_url,
        title,
        ..
    }) = &mut start.event
    else {
        return;
    };
    let link = as_typed(*link_type, dest_url, offset, page);
    let has_room_for_blocks = matches!(
        within,
        None | Some(
            TagEnd::Paragraph | TagEnd::Item | TagEnd::TableCell | TagEnd::DefinitionListDefinition
        )
    );
    let medium = match page.surroundings.embed(link, has_room_for_blocks) {
        Embedded::Withheld => return,
        Embedded::Note { title, href, html } => {
            let source = format!(
                "<p class=\"embed-title\"><a href=\"{}\">{}</a></p>",
                markup(&href),
                markup(&title)
            );
            let note = Piece::html(
                format!("<div class=\"embed\">\n{source}\n{html}</div>\n"),
                offset,
            );
            if within != Some(TagEnd::Paragraph) {
                return out.push(note);
            }
            // A paragraph cannot hold other blocks, so the note splits it.
            end_paragraph(out, offset);
            return out.extend([note, Piece::new(Event::Start(Tag::Paragraph), offset)]);
        }
        Embedded::Link => Medium::Other,
        Embedded::File => match Medium::of(link.target) {
            // A script may answer with an image.
            Medium::Other if !link.is_wiki => Medium::Image,
            medium => medium,
        },
    };
    let address = match page.surroundings.address(link) {
        Address::AsTyped => link.target.to_owned(),
        Address::Resolved(href) => href,
        Address::Withheld => return,
    };
    let typed_label = plain::of_pieces(&inner);
    let (label, size) = split_size(&typed_label, *link_type);
    if medium == Medium::Image && size.is_none() {
        *dest_url = address.into();
        out.push(start);
        for mut piece in inner {
            // An image's words cannot hold MathML.
            if let Event::InlineMath(typed) | Event::DisplayMath(typed) = piece.event {
                piece.event = Event::Text(typed);
            }
            out.push(piece);
        }
        return out.push(Piece::new(Event::End(TagEnd::Image), offset));
    }
    // A plain image with no words is meant to have none.
    let label = if label.is_empty() && (medium != Medium::Image || link.is_wiki) {
        file_name(link.target)
    } else {
        label
    };
    let html = medium.html(&address, label, title, &size.unwrap_or_default());
    out.push(Piece::new(Event::InlineHtml(html.into()), offset));
}

/// Splits `A cat|300`. A wiki link's own bar is gone already, so there the size may stand alone.
fn split_size(label: &str, link_type: LinkType) -> (&str, Option<String>) {
    let (words, last) = match label.rsplit_once('|') {
        Some(parts) => parts,
        None if link_type == (LinkType::WikiLink { has_pothole: true }) => ("", label),
        None => return (label, None),
    };
    size_attributes(last).map_or((label, None), |size| (words.trim(), Some(size)))
}

fn file_name(address: &str) -> &str {
    address.rsplit('/').next().unwrap_or(address)
}

/// Blanks at a paragraph's end are dropped, and so is a paragraph with nothing else in it.
fn end_paragraph(out: &mut Vec<Piece<'_>>, offset: usize) {
    while out.pop_if(|piece| is_blank(piece)).is_some() {}
    if out
        .pop_if(|piece| piece.event == Event::Start(Tag::Paragraph))
        .is_none()
    {
        out.push(Piece::new(Event::End(TagEnd::Paragraph), offset));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Image,
    Video,
    Audio,
    Pdf,
    /// A file that a browser cannot show.
    Other,
}

impl Medium {
    /// An address with no telling end is an image's, as in plain Markdown.
    fn of(address: &str) -> Medium {
        let name = file_name(crate::url::without_query_and_fragment(address));
        let Some((_, extension)) = name.rsplit_once('.') else {
            return Medium::Image;
        };
        match extension.to_ascii_lowercase().as_str() {
            "pdf" => Medium::Pdf,
            "mp4" | "m4v" | "mov" | "webm" | "ogv" | "mkv" => Medium::Video,
            "mp3" | "m4a" | "aac" | "wav" | "ogg" | "oga" | "opus" | "flac" | "3gp" => {
                Medium::Audio
            }
            other
                if mime_guess::from_ext(other)
                    .iter()
                    .any(|kind| kind.type_() == "image") =>
            {
                Medium::Image
            }
            _ => Medium::Other,
        }
    }

    fn html(self, target: &str, label: &str, title: &str, size: &str) -> String {
        let mut address = String::new();
        // Writing to a String cannot fail.
        _ = pulldown_cmark_escape::escape_href(&mut address, target);
        let label = markup(label);
        let link = format!("<a href=\"{address}\">{label}</a>");
        let title = if title.is_empty() {
            String::new()
        } else {
            format!(" title=\"{}\"", markup(title))
        };
        let player = format!(
            "src=\"{address}\" controls preload=\"metadata\" aria-label=\"{label}\"{title}"
        );
        match self {
            Medium::Image => format!("<img src=\"{address}\" alt=\"{label}\"{title}{size} />"),
            Medium::Video => format!("<video {player}{size}>{link}</video>"),
            Medium::Audio => format!("<audio {player}>{link}</audio>"),
            Medium::Pdf => format!(
                "<object class=\"pdf\" data=\"{address}\" type=\"application/pdf\" aria-label=\"{label}\"{title}{size}>{link}</object>"
            ),
            Medium::Other => link,
        }
    }
}

/// Turns a size in pixels, as in `300` or `300x200`, into attributes.
fn size_attributes(text: &str) -> Option<String> {
    let number = |digits: &str| {
        digits
            .trim()
            .parse::<u32>()
            .ok()
            .filter(|_| !digits.contains('+'))
    };
    Some(match text.split_once('x') {
        Some((width, height)) => format!(
            " width=\"{}\" height=\"{}\"",
            number(width)?,
            number(height)?
        ),
        None => format!(" width=\"{}\"", number(text)?),
    })
}

fn is_blank(piece: &Piece<'_>) -> bool {
    match &piece.event {
        Event::Text(text) => text.trim_matches(' ').is_empty(),
        event => matches!(event, Event::SoftBreak | Event::HardBreak),
    }
}

#[cfg(test)]
mod tests {
    use super::urls_in;

    #[test]
    fn a_url_ends_before_the_punctuation_around_it() {
        let text = "(https://a.org/x_(y)), www.b.org. 见https://c.org/页，或 “http://d.org” me@www.e.org f.rs git+https://g.org http:// x";
        let urls: Vec<&str> = urls_in(text)
            .into_iter()
            .map(|range| &text[range])
            .collect();
        assert_eq!(
            urls,
            [
                "https://a.org/x_(y)",
                "www.b.org",
                "https://c.org/页",
                "http://d.org"
            ]
        );
    }
}
