//! Footnotes, gathered at the end in the order of their references, with links back.

use pulldown_cmark::{Event, Tag, TagEnd};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::markdown::{Page, Piece};
use crate::text::escape::markup;
use crate::text::{fold, slug};
use crate::url::encoded;

#[derive(Default)]
struct Note<'t> {
    name: String,
    text: Vec<Piece<'t>>,
    /// The note's number, from 1. It is `None` until the note has its place.
    number: Option<usize>,
    anchor: String,
    /// The anchors of the references to the note.
    references: Vec<String>,
}

#[derive(Default)]
struct Notes<'t> {
    /// The notes, in the order written.
    all: Vec<Note<'t>>,
    by_name: FxHashMap<String, usize>,
    /// The notes that have a number, in the order of their numbers.
    numbered: Vec<usize>,
    /// How many of those have had their own references linked.
    followed: usize,
}

pub fn gather(pieces: &mut Vec<Piece<'_>>, page: &mut Page<'_>) {
    if !pieces
        .iter()
        .any(|piece| matches!(piece.event, Event::Start(Tag::FootnoteDefinition(_))))
    {
        return;
    }
    let mut notes = Notes::default();
    *pieces = notes.take_definitions(std::mem::take(pieces));
    notes.link_references(pieces, page);
    notes.follow_notes(page);
    // A note that nothing refers to is not lost, unless it belongs to text that is not shown.
    let hidden = notes.reached_from(&page.text.hidden_notes);
    for index in 0..notes.all.len() {
        let note = &notes.all[index];
        if note.number.is_none() && page.source.embedding.is_none() && !hidden.contains(&index) {
            notes.number(index, page);
            notes.follow_notes(page);
        }
    }
    if notes.numbered.is_empty() {
        return;
    }
    let end = page.text.as_str().len();
    pieces.push(Piece::html(
        "<div class=\"footnotes\" role=\"doc-endnotes\">\n",
        end,
    ));
    for (number, &index) in (1..).zip(&notes.numbered) {
        notes.all[index].write(number, pieces, page);
    }
    pieces.push(Piece::html("</div>\n", end));
}

impl<'t> Notes<'t> {
    /// Returns the other pieces. Of two notes with one name, the second continues the first.
    fn take_definitions(&mut self, pieces: Vec<Piece<'t>>) -> Vec<Piece<'t>> {
        let mut rest = Vec::with_capacity(pieces.len());
        let mut open: Vec<usize> = Vec::new();
        for piece in pieces {
            match (&piece.event, open.last()) {
                (Event::Start(Tag::FootnoteDefinition(name)), _) => open.push(self.index_of(name)),
                (Event::End(TagEnd::FootnoteDefinition), _) => _ = open.pop(),
                (_, Some(&note)) => self.all[note].text.push(piece),
                (_, None) => rest.push(piece),
            }
        }
        rest
    }

    fn index_of(&mut self, name: &str) -> usize {
        *self
            .by_name
            .entry(fold(name).into())
            .or_insert_with_key(|name| {
                self.all.push(Note {
                    name: name.clone(),
                    ..Note::default()
                });
                self.all.len() - 1
            })
    }

    /// The notes with these `names`, and all that they refer to.
    fn reached_from(&self, names: &FxHashSet<String>) -> FxHashSet<usize> {
        let mut pending: Vec<String> = names.iter().cloned().collect();
        let mut reached = FxHashSet::default();
        while let Some(name) = pending.pop() {
            if let Some(&index) = self.by_name.get(&name)
                && reached.insert(index)
            {
                for piece in &self.all[index].text {
                    if let Event::FootnoteReference(name) = &piece.event {
                        pending.push(fold(name).into());
                    }
                }
            }
        }
        reached
    }

    fn number(&mut self, index: usize, page: &mut Page<'_>) -> usize {
        let note = &mut self.all[index];
        *note.number.get_or_insert_with(|| {
            let embed = page
                .source
                .embedding
                .map(|embedding| format!("embed{}-", embedding.number))
                .unwrap_or_default();
            note.anchor = page
                .anchors
                .claim(&format!("{embed}fn-{}", slug::segment(&note.name)));
            self.numbered.push(index);
            self.numbered.len()
        })
    }

    fn link_references(&mut self, pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
        for Piece { event, .. } in pieces {
            let Event::FootnoteReference(name) = event else {
                continue;
            };
            let index = self.index_of(name);
            let number = self.number(index, page);
            let note = &mut self.all[index];
            let back = page.anchors.claim(&format!("{}-ref", note.anchor));
            let (id, href) = (markup(&back), encoded(&note.anchor));
            let html = format!(
                "<sup class=\"footnote-reference\" id=\"{id}\"><a href=\"#{href}\">{number}</a></sup>"
            );
            *event = Event::InlineHtml(html.into());
            note.references.push(back);
        }
    }

    /// Numbers the notes that other notes refer to.
    fn follow_notes(&mut self, page: &mut Page<'_>) {
        while let Some(&index) = self.numbered.get(self.followed) {
            let mut text = std::mem::take(&mut self.all[index].text);
            self.link_references(&mut text, page);
            self.all[index].text = text;
            self.followed += 1;
        }
    }
}

impl<'t> Note<'t> {
    /// The classes are pulldown-cmark's, which sites' own stylesheets know.
    fn write(&mut self, number: usize, out: &mut Vec<Piece<'t>>, page: &Page<'_>) {
        let offset = self.text.first().map_or(0, |piece| piece.offset);
        let id = markup(&self.anchor);
        let label = format!("<sup class=\"footnote-definition-label\">{number}</sup>");
        out.push(Piece::html(
            format!("<div class=\"footnote-definition\" id=\"{id}\">{label}\n<div>"),
            offset,
        ));
        let paragraph_end = self
            .text
            .pop_if(|last| last.event == Event::End(TagEnd::Paragraph));
        out.append(&mut self.text);
        let way_back = markup(page.words.text("back_to_text"));
        for reference in &self.references {
            let href = encoded(reference);
            let link = format!(
                " <a class=\"footnote-back\" href=\"#{href}\" aria-label=\"{way_back}\">↩\u{fe0e}</a>"
            );
            out.push(Piece::html(link, offset));
        }
        out.extend(paragraph_end);
        out.push(Piece::html("</div></div>\n", offset));
    }
}
