//! The links, anchors and `<h1>` tags of an author's raw HTML. All else is left byte for byte.

use std::ops::Range;

use pulldown_cmark::Event;

use crate::markdown::html::{self, Attribute, HtmlTag};
use crate::markdown::page::Page;
use crate::markdown::pieces::Piece;
use crate::markdown::{Address, Link};
use crate::text::escape::markup;

pub fn resolve(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    for Piece { event, offset } in pieces {
        if let Event::Html(html) | Event::InlineHtml(html) = event {
            *html = rewritten(html, *offset, page).into();
        }
    }
}

fn rewritten(html: &str, offset: usize, page: &mut Page<'_>) -> String {
    let mut out = String::with_capacity(html.len());
    let mut copied = 0;
    let mut replace = |range: Range<usize>, new: &str| {
        if let Some(kept) = html
            .get(copied..range.start)
            .filter(|_| html.is_char_boundary(range.end))
        {
            out.extend([kept, new]);
            copied = range.end;
        }
    };
    for tag in html::tags(html) {
        if tag.name == "h1" {
            replace(tag.name_range(), "h2");
        }
        tag.anchors()
            .for_each(|anchor| _ = page.anchors.reserve(anchor));
        for attribute in &tag.attributes {
            if let Some(value) = resolved_value(&tag, attribute, offset, page)
                .filter(|value| *value != attribute.value)
            {
                replace(attribute.range.clone(), &markup(&value));
            }
        }
    }
    out + &html[copied..]
}

/// `None` unless the attribute holds addresses.
fn resolved_value(
    tag: &HtmlTag,
    attribute: &Attribute,
    offset: usize,
    page: &mut Page<'_>,
) -> Option<String> {
    let Attribute { name, value, range } = attribute;
    let addresses = match (tag.name.as_str(), name.as_str()) {
        (_, "href" | "src" | "poster") | ("object", "data") => {
            std::iter::once(0..value.len()).collect()
        }
        (_, "srcset" | "imagesrcset") => addresses_in_set(value),
        _ => return None,
    };
    let line = page.text.line_at(offset + range.start);
    let (mut out, mut copied) = (String::new(), 0);
    for address in addresses {
        let link = Link {
            target: &value[address.clone()],
            is_wiki: false,
            line,
        };
        if let Address::Resolved(href) = page.surroundings.address(link) {
            out.extend([&value[copied..address.start], &href]);
            copied = address.end;
        }
    }
    Some(out + &value[copied..])
}

/// In `a.png 1x, b.png 2x`. An address lasts until white space, so it may have commas of its own.
fn addresses_in_set(set: &str) -> Vec<Range<usize>> {
    let mut addresses = Vec::new();
    let mut rest = set;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        let Some(word) = rest.split_ascii_whitespace().next() else {
            return addresses;
        };
        let (start, address) = (set.len() - rest.len(), word.trim_end_matches(','));
        addresses.push(start..start + address.len());
        rest = rest[address.len()..]
            .split_once(',')
            .map_or("", |(_, later)| later);
    }
}

#[cfg(test)]
mod tests {
    use super::addresses_in_set;

    #[test]
    fn a_set_of_sources_is_split_as_a_browser_does() {
        let set = " a.png 1x,b,c.png 200w ,\n d.png, data:image/png;base64,AA== 2x";
        let addresses: Vec<&str> = addresses_in_set(set)
            .into_iter()
            .map(|range| &set[range])
            .collect();
        assert_eq!(
            addresses,
            ["a.png", "b,c.png", "d.png", "data:image/png;base64,AA=="]
        );
    }
}
