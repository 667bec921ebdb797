//! `SUMMARY.md`, as mdBook and GitBook have it.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::{EntryShape, OutlineEntry, OutlineFile};
use crate::content::Document;
use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::content::source::without_page_extension;
use crate::markdown::{Edit, plain_text, without_dialects};
use crate::url;

pub const FILE_NAME: &str = "SUMMARY.md";

/// Returns `None` if the file is more of a text than a list of pages.
pub fn read(document: &Document) -> Option<OutlineFile> {
    let (outline, prose_paragraphs) = parse(document);
    let is_local = |link: &&str| !url::has_scheme(link) && !link.starts_with('#');
    let links = outline
        .entries
        .iter()
        .filter_map(|entry| entry.link.as_deref())
        .filter(is_local)
        .count();
    (links > prose_paragraphs).then_some(outline)
}

/// Returns the file as an outline, and how many of its paragraphs are prose.
pub fn parse(document: &Document) -> (OutlineFile, usize) {
    let text = without_dialects(document.body());
    let text = text.edited(&brackets_around_paths(text.as_str()));
    let first_line = document.first_body_line();
    let mut reader = SummaryParser::default();
    for (event, range) in Parser::new(text.as_str()).into_offset_iter() {
        reader.take(event, first_line + text.line_at(range.start) - 1);
    }
    let outline = OutlineFile {
        path: document.file.path.clone(),
        source: Some(document.file.source.clone()),
        text: document.text().into(),
        entries: reader.entries,
    };
    (outline, reader.prose_paragraphs)
}

/// To CommonMark, `[Seeds](seed list.md)` is no link, but in an outline it can mean nothing else.
fn brackets_around_paths(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (offset, line) in crate::data::lines_with_offsets(text) {
        let Some((before, rest)) = line.split_once("](") else {
            continue;
        };
        let path = rest.rsplit_once(')').map_or("", |(path, _)| path);
        if path.trim().contains(' ')
            && !path.contains(['<', '>', ']'])
            && without_page_extension(path.trim()).is_some()
        {
            let start = offset + before.len() + "](".len();
            edits.push(Edit::new(
                start..start + path.len(),
                format!("<{}>", path.trim()),
            ));
        }
    }
    edits
}

#[derive(Default)]
struct SummaryParser<'t> {
    entries: Vec<OutlineEntry>,
    /// The heading, item or paragraph that is being read.
    block: Option<OutlineEntry>,
    /// The inline events of that block.
    events: Vec<Event<'t>>,
    parts: Vec<PartHeading>,
    /// The entry of each open list item, if it has one.
    items: Vec<Option<usize>>,
    is_past_title: bool,
    prose_paragraphs: usize,
}

/// A heading that later lists stand under.
struct PartHeading {
    level: usize,
    entry: usize,
}

impl<'t> SummaryParser<'t> {
    fn take(&mut self, event: Event<'t>, line: usize) {
        match event {
            Event::Start(Tag::Heading { level, .. }) if self.items.is_empty() => {
                self.start_block(
                    EntryShape::Heading {
                        level: level as usize,
                    },
                    line,
                );
            }
            Event::Start(Tag::Paragraph) if self.items.is_empty() => {
                self.start_block(EntryShape::Paragraph, line)
            }
            Event::Start(Tag::Item) => {
                self.items.push(None);
                self.start_block(EntryShape::ListItem, line);
            }
            Event::Start(Tag::List(_)) | Event::End(TagEnd::Heading(_) | TagEnd::Paragraph) => {
                self.end_block()
            }
            Event::End(TagEnd::Item) => {
                self.end_block();
                self.items.pop();
            }
            // In GitBook a rule ends a group. In mdBook, whose parts are `#` headings, it does not.
            Event::Rule => self.parts.retain(|part| part.level == 1),
            event => self.events.push(event),
        }
    }

    fn start_block(&mut self, shape: EntryShape, line: usize) {
        self.block = Some(OutlineEntry {
            parent: None,
            text: None,
            link: None,
            line,
            shape,
        });
        self.events.clear();
    }

    fn end_block(&mut self) {
        let Some(mut entry) = self.block.take() else {
            return;
        };
        let is_first = !std::mem::replace(&mut self.is_past_title, true);
        let (links, other_text) = split_links(&self.events, &entry);
        match entry.shape {
            EntryShape::Heading { level: 1 } if is_first => {}
            EntryShape::Heading { level } => {
                self.parts.retain(|part| part.level < level);
                entry.parent = self.parts.last().map(|part| part.entry);
                self.parts.push(PartHeading {
                    level,
                    entry: self.entries.len(),
                });
                entry.text = words(&self.events);
                self.entries.push(entry);
            }
            EntryShape::Paragraph if other_text.contains(char::is_alphanumeric) => {
                self.prose_paragraphs += 1
            }
            EntryShape::Paragraph => self.entries.extend(links),
            EntryShape::ListItem => {
                match links.into_iter().next() {
                    Some(link) => (entry.text, entry.link) = (link.text, link.link),
                    None if other_text.is_empty() => return,
                    None => entry.text = Some(other_text),
                }
                let enclosing = self
                    .items
                    .iter()
                    .take(MAX_FOLDER_DEPTH)
                    .flatten()
                    .next_back()
                    .copied();
                entry.parent = enclosing.or(self.parts.last().map(|part| part.entry));
                self.items.pop();
                self.items.push(Some(self.entries.len()));
                self.entries.push(entry);
            }
        }
    }
}

/// An entry for each link among the inline events of `block`, and the text outside them.
fn split_links(events: &[Event<'_>], block: &OutlineEntry) -> (Vec<OutlineEntry>, String) {
    let mut links = Vec::new();
    let mut others = Vec::new();
    let mut line = block.line;
    let mut events = events.iter().cloned();
    while let Some(event) = events.next() {
        if let Event::Start(Tag::Link { dest_url, .. }) = event {
            let inner: Vec<Event<'_>> = events
                .by_ref()
                .take_while(|event| *event != Event::End(TagEnd::Link))
                .collect();
            links.push(OutlineEntry {
                text: words(&inner),
                link: Some(dest_url.trim().to_owned()),
                line,
                ..*block
            });
        } else {
            line += usize::from(matches!(event, Event::SoftBreak | Event::HardBreak));
            others.push(event);
        }
    }
    (links, plain_text(&others))
}

fn words(events: &[Event<'_>]) -> Option<String> {
    Some(plain_text(events)).filter(|text| !text.is_empty())
}
