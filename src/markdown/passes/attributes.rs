//! Attribute lists, such as `{: .wide #map}` and `{ width="300" }`, go to the elements that they name.

use std::collections::BTreeMap;

use pulldown_cmark::{Event, Tag, TagEnd};
use rustc_hash::FxHashMap;

use crate::config::Generator;
use crate::markdown::dialects::{Argument, Arguments, Form, is_known_kind};
use crate::markdown::inserts::{Insert, without_marks};
use crate::markdown::pieces::split_attributes;
use crate::markdown::{Dialect, Edit, Page, Piece, html, pieces, splice};
use crate::text::escape::markup;

/// On which side of its block a list stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Before,
    After,
}

impl Side {
    fn opener(self) -> &'static str {
        match self {
            Side::Before => "<!--attributes of the next block ",
            Side::After => "<!--attributes of the last block ",
        }
    }

    /// Returns the HTML comment that carries a `list` through the parser.
    pub fn comment(self, list: &str) -> String {
        format!("{}{list}-->", self.opener())
    }
}

/// Whether `text` is one list. Without kramdown's colon, it may be prose unless the generator has such lists.
pub fn is_attribute_list(text: &str, dialect: Dialect) -> bool {
    let has_bare_lists = matches!(dialect.generator, Some(Generator::Mkdocs | Generator::Hugo));
    (text.starts_with("{:") || has_bare_lists)
        && split_attributes(text).is_some_and(|(_, rest)| rest.is_empty())
}

#[derive(Clone, Default)]
pub struct Attributes {
    classes: Vec<String>,
    others: BTreeMap<String, String>,
    /// These name lists that are defined elsewhere in the page, or kramdown's `toc`.
    references: Vec<String>,
}

impl Attributes {
    fn read(&mut self, list: &str) {
        // An attribute can hold a shortcode's words, but not its HTML.
        let Arguments {
            named, positional, ..
        } = Arguments::parse(&without_marks(list), Form::Hugo);
        for word in positional.iter().filter_map(|value| value.text()) {
            if !word.starts_with(['.', '#']) {
                self.references.push(word.to_owned());
                continue;
            }
            let mut parts = word.split('.');
            if let Some(id) = parts.next().and_then(|first| first.strip_prefix('#')) {
                self.others.insert("id".into(), id.to_owned());
            }
            self.classes.extend(parts.map(str::to_owned));
        }
        for Argument { name, value, .. } in named {
            let value = value.text().unwrap_or("").to_owned();
            match name.to_ascii_lowercase().as_str() {
                "class" => self.classes.push(value),
                // An address would not be resolved.
                "href" | "src" => {}
                name => _ = self.others.insert(name.to_owned(), value),
            }
        }
    }

    /// Returns the edit that gives these attributes to the first tag of `html`. It starts where `html` does.
    pub fn on_first_tag(mut self, html: &str) -> Edit {
        // A table's own tag follows that of its wrapper.
        let start = html
            .trim_start()
            .strip_prefix(super::widgets::TABLE_WRAPPER);
        let start = html.len() - start.unwrap_or(html).len();
        let length = html[start..]
            .find('>')
            .map_or(0, |end| start + end + ">".len());
        let html = &html[..length];
        let Some(tag) = html::tags(html).pop().filter(|tag| !tag.is_closing) else {
            return Edit::new(0..0, "");
        };
        if !self.classes.is_empty() {
            let classes = tag
                .values("class")
                .chain(self.classes.iter().map(String::as_str));
            self.others
                .insert("class".into(), Vec::from_iter(classes).join(" "));
        }
        let mut edits = Vec::new();
        for attribute in &tag.attributes {
            let value = self.others.remove(&attribute.name);
            edits.extend(value.map(|value| Edit::new(attribute.range.clone(), markup(&value))));
        }
        let added = self
            .others
            .iter()
            .map(|(name, value)| format!(" {name}=\"{}\"", markup(value)));
        let end = html.trim_end_matches(['>', '/', ' ']).len();
        edits.push(Edit::new(end..end, String::from_iter(added)));
        Edit::new(0..length, splice(html, edits))
    }
}

/// Takes the lists out of the text, and puts a mark before each element that has one.
pub fn take(pieces: &mut Vec<Piece<'_>>, page: &mut Page<'_>) {
    if page.text.find("{").next().is_none() || !may_have_lists(pieces) {
        return;
    }
    let mut lists = ListFinder::default();
    for index in 0..pieces.len() {
        lists.visit(pieces, index, page.source.dialect);
    }
    let mut marks = BTreeMap::new();
    for (index, mut attributes) in lists.of_elements {
        for reference in attributes.references.clone() {
            attributes.read(lists.defined.get(&reference).map_or("", String::as_str));
        }
        // Such a list only holds the place of kramdown's table of contents.
        let is_list = matches!(pieces[index].event, Event::Start(Tag::List(_)));
        if is_list && attributes.references.iter().any(|name| name == "toc") {
            let end = pieces::end_of(pieces, index);
            pieces::erase(&mut pieces[index..=end]);
            marks.extend(
                page.inserts
                    .add(Insert::Contents)
                    .map(|it| (index, it.opening)),
            );
            continue;
        }
        match &mut pieces[index].event {
            Event::Start(Tag::Heading { id, classes, .. }) => {
                *id = attributes.others.remove("id").map(Into::into);
                classes.extend(attributes.classes.iter().map(|class| class.clone().into()));
            }
            // Just the Docs writes its callouts as `{: .warning }`.
            Event::Start(Tag::Paragraph | Tag::BlockQuote(_)) => {
                let kind = attributes
                    .classes
                    .iter()
                    .find(|class| is_known_kind(class.trim_end_matches("-title")));
                let classes =
                    kind.map(|kind| format!("callout callout-{}", kind.trim_end_matches("-title")));
                attributes.classes.extend(classes);
            }
            _ => {}
        }
        if let Some(id) = attributes.others.get("id") {
            page.anchors.reserve(id);
        }
        if !attributes.classes.is_empty() || !attributes.others.is_empty() {
            marks.extend(
                page.inserts
                    .add(Insert::Attributes(attributes))
                    .map(|it| (index, it.opening)),
            );
        }
    }
    if marks.is_empty() {
        return;
    }
    for (index, piece) in std::mem::take(pieces).into_iter().enumerate() {
        pieces.extend(
            marks
                .remove(&index)
                .map(|mark| Piece::html(mark, piece.offset)),
        );
        pieces.push(piece);
    }
}

/// Most pages have their braces only in code.
fn may_have_lists(pieces: &[Piece<'_>]) -> bool {
    let mut is_in_code = false;
    pieces.iter().any(|piece| match &piece.event {
        Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => {
            is_in_code = !is_in_code;
            false
        }
        Event::Text(text) | Event::Html(text) => !is_in_code && text.contains('{'),
        _ => false,
    })
}

/// Returns the index of the piece that starts the raw element which `tag` ends. A tag such as `<img>` is its own start.
fn start_of_element(tag: &str, before: &[Piece<'_>]) -> Option<usize> {
    const MOST_PIECES: usize = 50;
    let Some(name) = tag.strip_prefix("</") else {
        return Some(before.len());
    };
    let opener = format!("<{}", name.trim_end_matches('>'));
    let mut near = before.iter().enumerate().rev().take(MOST_PIECES);
    let (index, _) = near.find(
        |(_, piece)| matches!(&piece.event, Event::InlineHtml(raw) if raw.starts_with(&opener)),
    )?;
    Some(index)
}

#[derive(Default)]
struct ListFinder {
    /// Each element is known by the index of its first piece.
    of_elements: BTreeMap<usize, Attributes>,
    /// kramdown defines a list as `{:name: .class}`.
    defined: FxHashMap<String, String>,
    open: Vec<usize>,
    /// The element that has ended just before the piece at hand.
    last_closed: Option<usize>,
    /// These lists wait for the next block.
    waiting: Vec<String>,
}

impl ListFinder {
    fn visit(&mut self, pieces: &mut [Piece<'_>], index: usize, dialect: Dialect) {
        if matches!(pieces[index].event, Event::Start(Tag::HtmlBlock))
            && self.take_line(pieces, index).is_some()
        {
            return;
        }
        match &pieces[index].event {
            Event::Start(_) => {
                for list in std::mem::take(&mut self.waiting) {
                    self.give(index, &list);
                }
                self.open.push(index);
                self.last_closed = None;
            }
            Event::End(_) => self.last_closed = self.open.pop(),
            Event::Code(_) | Event::Rule => self.last_closed = Some(index),
            Event::InlineHtml(tag) => self.last_closed = start_of_element(tag, &pieces[..index]),
            Event::Text(_) => {
                self.take_from_text(pieces, index, dialect);
                self.last_closed = None;
            }
            Event::Html(erased) if erased.is_empty() => {}
            _ => self.last_closed = None,
        }
    }

    fn give(&mut self, element: usize, list: &str) {
        self.of_elements.entry(element).or_default().read(list);
    }

    /// Takes the block of raw HTML at `index`, if it is the comment that stands for a line.
    fn take_line(&mut self, pieces: &mut [Piece<'_>], index: usize) -> Option<()> {
        let end = pieces::end_of(pieces, index);
        let raw = pieces
            .get(index..end)?
            .iter()
            .find_map(|piece| match &piece.event {
                Event::Html(raw) => Some(raw.trim()),
                _ => None,
            })?;
        let side = [Side::Before, Side::After]
            .into_iter()
            .find(|side| raw.starts_with(side.opener()))?;
        let list = split_attributes(&raw[side.opener().len()..])?.0.to_owned();
        pieces::erase(&mut pieces[index..=end]);
        let definition = list
            .split_once(": ")
            .filter(|(name, _)| !name.contains(['.', '#', '=']));
        match (definition, self.last_closed.or(self.open.last().copied())) {
            (Some((name, list)), _) => _ = self.defined.insert(name.to_owned(), list.to_owned()),
            (None, Some(element)) if side == Side::After => self.give(element, &list),
            (None, _) => self.waiting.push(list),
        }
        Some(())
    }

    /// A list may follow a span, start a list item, or end a paragraph or a cell.
    fn take_from_text(&mut self, pieces: &mut [Piece<'_>], index: usize, dialect: Dialect) {
        let Some(mut text) = pieces[index].text().filter(|text| text.contains('{')) else {
            return;
        };
        let holder = self.open.last().copied();
        let event_at = |element: Option<usize>| element.map(|element| &pieces[element].event);
        if matches!(event_at(holder), Some(Event::Start(Tag::CodeBlock(_)))) {
            return;
        }
        let starts_item = matches!(
            event_at(index.checked_sub(1)),
            Some(Event::Start(Tag::Item))
        );
        let follows_link = matches!(
            event_at(self.last_closed),
            Some(Event::Start(Tag::Link { .. } | Tag::Image { .. }))
        );
        if let Some(element) = self.last_closed.or(holder.filter(|_| starts_item)) {
            while let Some((list, rest)) = split_attributes(text)
                && (follows_link || is_attribute_list(&text[..text.len() - rest.len()], dialect))
            {
                self.give(element, list);
                text = rest;
            }
        }
        let next = pieces.get(index + 1).map(|next| &next.event);
        if let Some(Event::End(TagEnd::Paragraph | TagEnd::TableCell | TagEnd::Item)) = next
            && let Some((element, brace)) = holder.zip(text.rfind(" {:"))
            && let Some((list, "")) = split_attributes(text[brace..].trim())
        {
            self.give(element, list);
            text = &text[..brace];
        }
        pieces[index].event = Event::Text(text.to_owned().into());
    }
}
