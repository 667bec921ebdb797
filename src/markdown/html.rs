//! An author's raw HTML. Its tags are found as a browser would find them, and only its links and
//! `<h1>` tags are changed.

use std::convert::Infallible;
use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use pulldown_cmark::Event;

use super::dialects::{Edit, splice};
use super::{Address, Link, Page, Piece};
use crate::text::escape::markup;

/// Elements whose content is not markup, to a browser.
pub const RAW_TEXT_ELEMENTS: [&str; 3] = ["script", "style", "textarea"];
/// Elements that show their content as typed.
pub const CODE_ELEMENTS: [&str; 5] = ["pre", "code", "kbd", "samp", "math"];
/// Elements that have no closing tag.
pub const VOID_ELEMENTS: [&str; 13] = [
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track",
    "wbr",
];

#[derive(Default)]
pub struct HtmlTag {
    /// The element's name, in lower case.
    pub name: String,
    pub is_closing: bool,
    pub range: Range<usize>,
    pub attributes: Vec<Attribute>,
    /// The names of the attributes that have no value.
    pub flags: Vec<String>,
}

pub struct Attribute {
    pub name: String,
    /// The value, with its character references decoded.
    pub value: String,
    /// Where the value stands, without its quotes.
    pub range: Range<usize>,
}

/// What stands in a comment, a script or a style is no tag.
pub fn tags(html: &str) -> Vec<HtmlTag> {
    let mut tags: Vec<HtmlTag> = Vec::new();
    for tag in outer_tags(html, 0) {
        // The tokenizer reads as a browser that runs scripts, to which this element holds only
        // text.
        if let Some(last) = tags.last()
            && last.name == "noscript"
            && !last.is_closing
        {
            let start = last.range.end;
            tags.extend(outer_tags(
                html.get(start..tag.range.start).unwrap_or(""),
                start,
            ));
        }
        tags.push(tag);
    }
    tags
}

/// `offset` is added to each position.
fn outer_tags(html: &str, offset: usize) -> Vec<HtmlTag> {
    let mut tags: Vec<HtmlTag> = Vec::new();
    // An end tag's attributes are reported too, and mean nothing.
    let mut is_in_start_tag = false;
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        let range = offset + span.start..offset + span.end;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let open_tag = tags.last_mut().filter(|_| is_in_start_tag);
        match (event, open_tag) {
            (CallbackEvent::OpenStartTag { name }, _) => {
                is_in_start_tag = true;
                tags.push(HtmlTag {
                    name: text(name),
                    range,
                    ..HtmlTag::default()
                });
            }
            (CallbackEvent::AttributeName { name }, Some(tag)) => tag.flags.push(text(name)),
            (CallbackEvent::AttributeValue { value }, Some(tag)) => {
                let name = tag.flags.pop().unwrap_or_default();
                tag.attributes.push(Attribute {
                    name,
                    value: text(value),
                    range,
                });
            }
            (CallbackEvent::CloseStartTag { .. }, Some(tag)) => {
                is_in_start_tag = false;
                tag.range.end = range.end;
            }
            (CallbackEvent::EndTag { name }, _) => {
                tags.push(HtmlTag {
                    name: text(name),
                    is_closing: true,
                    range,
                    ..HtmlTag::default()
                });
            }
            _ => {}
        }
        None::<Infallible>
    });
    emitter.naively_switch_states(true);
    let Ok(()) = Tokenizer::new_with_emitter(html, emitter).finish();
    tags
}

impl HtmlTag {
    pub fn name_range(&self) -> Range<usize> {
        let opener = if self.is_closing { "</" } else { "<" };
        let start = self.range.start + opener.len();
        start..start + self.name.len()
    }

    /// The values of the attributes with this `name`.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self
            .attributes
            .iter()
            .filter(move |attribute| attribute.name == name);
        named.map(|attribute| attribute.value.as_str())
    }

    pub fn has_class(&self, class: &str) -> bool {
        self.values("class")
            .flat_map(str::split_ascii_whitespace)
            .any(|name| name == class)
    }
}

pub fn is_comment(html: &str) -> bool {
    html.trim()
        .strip_prefix("<!--")
        .and_then(|rest| rest.split_once("-->"))
        .is_some_and(|(_, rest)| rest.is_empty())
}

pub(super) fn resolve_links(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    let text = page.text;
    for Piece { event, offset } in pieces {
        if let Event::Html(html) | Event::InlineHtml(html) = event {
            *html = with_links_resolved(html, |within| text.line_at(*offset + within), page).into();
        }
    }
}

/// `line_of` gives the page's line for an offset in `html`.
pub(super) fn with_links_resolved(
    html: &str,
    line_of: impl Fn(usize) -> usize,
    page: &mut Page<'_>,
) -> String {
    let mut edits = Vec::new();
    for tag in tags(html) {
        if tag.name == "h1" {
            edits.push(Edit::new(tag.name_range(), "h2"));
        }
        for attribute in &tag.attributes {
            if attribute.name == "id" || (attribute.name == "name" && tag.name == "a") {
                page.anchors.reserve(&attribute.value);
            }
            if let Some(value) = resolved_value(&tag, attribute, &line_of, page)
                && value != attribute.value
            {
                edits.push(Edit::new(attribute.range.clone(), markup(&value)));
            }
        }
    }
    splice(html, edits)
}

/// Returns the value with its links resolved, or `None` unless the attribute holds addresses.
fn resolved_value(
    tag: &HtmlTag,
    attribute: &Attribute,
    line_of: impl Fn(usize) -> usize,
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
    let line = line_of(range.start);
    let mut edits = Vec::new();
    for address in addresses {
        let link = Link {
            target: &value[address.clone()],
            is_wiki: false,
            line,
        };
        if let Address::Resolved(href) = page.surroundings.address(link) {
            edits.push(Edit::new(address, href));
        }
    }
    Some(splice(value, edits))
}

/// Finds the addresses in `a.png 1x, b.png 2x`. Each lasts until white space, so it may have commas
/// of its own.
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
    use super::*;

    #[test]
    fn each_value_is_found_where_it_stands() {
        let html = "é<A HREF = 'a&amp;b' x y=é>t</a z=1><!-- <b id=c> --><script>'<i id=d>'</script>\
                    <noscript><img src=\"&lt;e\"></noscript>";
        let found = tags(html);
        let names: Vec<&str> = found.iter().map(|tag| &html[tag.name_range()]).collect();
        assert_eq!(
            names,
            ["A", "a", "script", "script", "noscript", "img", "noscript"]
        );
        let values: Vec<_> = found
            .iter()
            .flat_map(|tag| &tag.attributes)
            .map(|attribute| {
                [
                    attribute.name.as_str(),
                    &attribute.value,
                    &html[attribute.range.clone()],
                ]
            })
            .collect();
        assert_eq!(
            values,
            [
                ["href", "a&b", "a&amp;b"],
                ["y", "é", "é"],
                ["src", "<e", "&lt;e"]
            ]
        );
    }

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
