//! Markdown's links get the addresses of their targets, and web addresses in running text become
//! links.

use std::ops::Range;

use linkify::{LinkFinder, LinkKind};
use pulldown_cmark::{Event, LinkType, Tag, TagEnd};

use crate::markdown::html::CODE_ELEMENTS;
use crate::markdown::{Address, Link, Page, Piece, html, pieces};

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

pub fn as_typed<'l>(
    link_type: LinkType,
    target: &'l str,
    offset: usize,
    page: &Page<'_>,
) -> Link<'l> {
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

pub fn link_bare_urls(pieces: &mut Vec<Piece<'_>>) {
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
            Event::Html(markup) | Event::InlineHtml(markup) => {
                follow_elements(markup, &mut open_elements)
            }
            Event::Text(text)
                if shelters == 0 && open_elements.is_empty() && may_have_url(text) =>
            {
                let events = linked(text).into_iter();
                pieces.extend(events.map(|event| Piece::new(event, piece.offset)));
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

fn follow_elements(markup: &str, open: &mut Vec<String>) {
    for tag in html::tags(markup) {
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
