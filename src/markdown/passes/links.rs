//! Markdown's links, each given the address of its target.

use pulldown_cmark::{Event, LinkType, Tag};

use crate::markdown::page::Page;
use crate::markdown::pieces::{self, Piece};
use crate::markdown::{Address, Link};

pub fn resolve(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    for index in 0..pieces.len() {
        let Piece {
            event:
                Event::Start(Tag::Link {
                    link_type,
                    dest_url,
                    ..
                }),
            offset,
        } = &mut pieces[index]
        else {
            continue;
        };
        let link_type = *link_type;
        if link_type == LinkType::Email {
            continue;
        }
        match page
            .surroundings
            .address(as_typed(link_type, dest_url, *offset, page))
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
