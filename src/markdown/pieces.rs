//! A page as the parser's events, each with its offset.

use std::ops::Range;

use pulldown_cmark::{CowStr, Event, Tag, TagEnd};

use super::dialects::Text;
use super::stand_ins::{self, Masked, Meant, StandIn};
use super::syntax;

/// Text that the parser gave in several events is one piece, and so is a block of raw HTML. Code is
/// `Text` within its block, and a formula is `InlineMath` or `DisplayMath` with its dollar signs.
pub struct Piece<'t> {
    pub event: Event<'t>,
    pub offset: usize,
}

/// Calls `read` with the pieces of `text`, and with the text that their offsets are in.
pub fn with<T>(text: &Text<'_>, read: impl for<'t> FnOnce(Vec<Piece<'t>>, &'t Text<'_>) -> T) -> T {
    if let Some(Masked {
        text: masked,
        stand_ins,
    }) = &stand_ins::mask(text)
    {
        let reader = Reader::over(masked.as_str(), stand_ins);
        // One that has not come back has become part of something else, such as an address.
        if reader.waiting.is_empty() {
            return read(reader.pieces, masked);
        }
    }
    read(Reader::over(text.as_str(), &[]).pieces, text)
}

struct Reader<'t> {
    source: &'t str,
    pieces: Vec<Piece<'t>>,
    waiting: &'t [StandIn],
    is_in_table: bool,
    /// What is yet to be added to the last piece. It is gathered here, so that joining takes linear time.
    tail: String,
}

impl<'t> Reader<'t> {
    fn over(source: &'t str, stand_ins: &'t [StandIn]) -> Reader<'t> {
        let mut reader = Reader {
            source,
            pieces: Vec::with_capacity(source.len() / 32),
            waiting: stand_ins,
            is_in_table: false,
            tail: String::new(),
        };
        for (event, range) in syntax::parser(source).into_offset_iter() {
            match &event {
                Event::Start(Tag::Table(_)) => reader.is_in_table = true,
                Event::End(TagEnd::Table) => reader.is_in_table = false,
                _ => {}
            }
            let has_stand_in = reader
                .waiting
                .first()
                .is_some_and(|next| range.contains(&next.offset));
            match event {
                Event::Text(text) if has_stand_in && text.len() == range.len() => {
                    reader.restore(range, Event::Text)
                }
                Event::Html(html) if has_stand_in && html.len() == range.len() => {
                    reader.restore(range, Event::Html)
                }
                event => reader.push(event, range.start),
            }
        }
        reader.finish_last();
        reader
    }

    /// Adds the source in `range` as events of this `kind`, and its stand-ins as what they mean.
    fn restore(&mut self, mut range: Range<usize>, kind: fn(CowStr<'t>) -> Event<'t>) {
        while let Some((StandIn { offset, meant }, later)) = self
            .waiting
            .split_first()
            .filter(|(next, _)| range.contains(&next.offset))
        {
            let before = kind(self.source[range.start..*offset].into());
            self.push(before, range.start);
            match (meant, self.pieces.last().map(|last| &last.event)) {
                (Meant::Formula(typed), _) => self.push(self.formula(typed), *offset),
                // One piece with its start tag, so that nothing takes it for markup.
                (Meant::Script(script), Some(Event::InlineHtml(_))) => self.tail.push_str(script),
                (Meant::Script(text) | Meant::Text(text), _) => {
                    self.push(kind(text.as_str().into()), *offset)
                }
            }
            (range.start, self.waiting) = (offset + 1, later);
        }
        self.push(kind(self.source[range.clone()].into()), range.start);
    }

    fn formula(&self, typed: &'t str) -> Event<'t> {
        let formula: CowStr<'t> = if self.is_in_table {
            typed.replace("\\|", "|").into()
        } else {
            typed.into()
        };
        if typed.starts_with("$$") {
            Event::DisplayMath(formula)
        } else {
            Event::InlineMath(formula)
        }
    }

    fn push(&mut self, event: Event<'t>, offset: usize) {
        match (self.pieces.last().map(|last| &last.event), event) {
            (_, Event::Text(text)) if text.is_empty() => {}
            (Some(Event::Text(_)), Event::Text(more))
            | (Some(Event::Html(_)), Event::Html(more)) => self.tail.push_str(&more),
            (_, event) => {
                self.finish_last();
                self.pieces.push(Piece { event, offset });
            }
        }
    }

    fn finish_last(&mut self) {
        let last = self.pieces.last_mut().filter(|_| !self.tail.is_empty());
        if let Some(Piece {
            event: Event::Text(text) | Event::Html(text) | Event::InlineHtml(text),
            ..
        }) = last
        {
            *text = [&**text, &self.tail].concat().into();
            self.tail.clear();
        }
    }
}

/// The index of the piece that ends the element which starts at `start`.
pub fn end_of(pieces: &[Piece<'_>], start: usize) -> usize {
    let mut depth = 0_usize;
    for (index, piece) in pieces.iter().enumerate().skip(start) {
        match piece.event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return index;
        }
    }
    pieces.len().saturating_sub(1)
}

/// Takes what is inside the element that has just started, and drops its end.
pub fn take_inner<'t>(input: &mut impl Iterator<Item = Piece<'t>>) -> Vec<Piece<'t>> {
    let mut inner = Vec::new();
    let mut depth = 0_usize;
    for piece in input {
        match piece.event {
            Event::Start(_) => depth += 1,
            Event::End(_) if depth == 0 => break,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        inner.push(piece);
    }
    inner
}

impl<'t> Piece<'t> {
    /// Markup of our own.
    pub fn html(html: impl Into<CowStr<'t>>, offset: usize) -> Piece<'t> {
        Piece {
            event: Event::Html(html.into()),
            offset,
        }
    }
}

/// Leaves nothing of `pieces` on the page, and moves no other.
pub fn erase(pieces: &mut [Piece<'_>]) {
    pieces
        .iter_mut()
        .for_each(|piece| piece.event = Event::Html("".into()));
}
