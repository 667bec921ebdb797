//! Headings: their text, and anchors that are distinct and never empty.

use pulldown_cmark::Event;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::{self, slug};

#[derive(Debug)]
pub struct Heading {
    pub level: usize,
    pub anchor: String,
    pub text: String,
}

#[derive(Default)]
pub struct Anchors {
    taken: FxHashSet<String>,
    /// The last number that each wanted anchor was given.
    repeats: FxHashMap<String, usize>,
}

impl Anchors {
    /// Notes an anchor that the page has anyway.
    pub fn note(&mut self, anchor: &str) {
        self.taken.insert(anchor.to_owned());
    }

    /// A new anchor for a heading: the `explicit` one, or one made from its text.
    pub fn claim(&mut self, explicit: Option<String>, text: &str) -> String {
        let wanted = explicit
            .or_else(|| Some(slug::anchor(text)).filter(|anchor| !anchor.is_empty()))
            .unwrap_or_else(|| "section".into());
        let mut anchor = wanted.clone();
        while self.taken.contains(&anchor) {
            let number = self.repeats.entry(wanted.clone()).or_default();
            *number += 1;
            anchor = format!("{wanted}-{number}");
        }
        self.note(&anchor);
        anchor
    }

    pub fn into_sorted(self) -> Vec<String> {
        let mut anchors: Vec<String> = self.taken.into_iter().collect();
        anchors.sort_unstable();
        anchors
    }
}

/// The words of some inline events. What looks like a tag but names no HTML element, as in
/// `Vec<T>`, is a word too.
pub fn plain_text(events: &[Event<'_>]) -> String {
    let words = events.iter().map(|event| match event {
        Event::Text(text) | Event::Code(text) => text,
        Event::InlineHtml(tag) if is_type_parameter(tag) => tag,
        Event::SoftBreak | Event::HardBreak => " ",
        _ => "",
    });
    text::one_line(&words.collect::<String>())
}

fn is_type_parameter(tag: &str) -> bool {
    let name = tag.trim_start_matches('<').trim_end_matches('>');
    name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(char::is_alphanumeric)
}

/// Removes a final `{#id}`, `{: #id .class}` or the like from a heading, and returns the id.
/// Other text in braces stays, where pulldown-cmark's own option would swallow it.
pub fn take_attributes(inner: &mut Vec<Event<'_>>) -> Option<String> {
    if !matches!(inner.last(), Some(Event::Text(text)) if text.trim_end().ends_with('}')) {
        return None;
    }
    let start = inner.iter().rposition(|event| !matches!(event, Event::Text(_))).map_or(0, |index| index + 1);
    let tail: String = inner[start..]
        .iter()
        .filter_map(|event| if let Event::Text(text) = event { Some(&**text) } else { None })
        .collect();
    let brace = tail.rfind('{')?;
    let (attributes, _) = split_attributes(&tail[brace..]).filter(|(_, rest)| rest.trim().is_empty())?;
    inner.truncate(start);
    inner.push(Event::Text(tail[..brace].trim_end().to_owned().into()));
    attributes
        .split_whitespace()
        .find_map(|word| word.strip_prefix('#').or_else(|| Some(word.strip_prefix("id=")?.trim_matches('"'))))
        .filter(|id| !id.is_empty())
        .map(str::to_owned)
}

/// Splits an attribute list such as `{ .button }` or `{: width="300" }` off the start of `text`.
pub fn split_attributes(text: &str) -> Option<(&str, &str)> {
    let (attributes, rest) = text.strip_prefix('{')?.split_once('}')?;
    let attributes = attributes.trim_start_matches(':').trim();
    let first = attributes.split_whitespace().next()?;
    let is_named = first.len() > 1 && first.starts_with(['#', '.']) && !first.starts_with("..");
    let is_pair = first
        .split_once('=')
        .is_some_and(|(key, _)| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-'));
    (is_named || is_pair || first == "data-preview").then_some((attributes, rest))
}
