//! A page as the parser's events, each with its offset.
//!
//! The parser would misread some text, such as a formula. It gets a plain character as a stand-in,
//! and the real text is put back among its events by offset.

use std::ops::Range;

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

use super::dialects::{Edit, Text};
use super::html::RAW_TEXT_ELEMENTS;
use crate::config::Generator;
use crate::text::is_cjk;

/// Text that the parser gave in several events is one piece, and so is a block of raw HTML. Code is
/// `Text` within its block, and a formula is `InlineMath` or `DisplayMath` with its dollar signs.
pub struct Piece<'t> {
    pub event: Event<'t>,
    pub offset: usize,
}

/// Calls `read` with the pieces of `text`, and with the text that their offsets are in.
pub fn with<T>(text: &Text<'_>, read: impl for<'t> FnOnce(Vec<Piece<'t>>, &'t Text<'_>) -> T) -> T {
    let mut stand_ins = formulas_and_scripts(text);
    add_urls_with_markup(text, &mut stand_ins);
    add_letters_beside_bold(text, &mut stand_ins);
    add_colons_before_words(text, &mut stand_ins);
    add_letters_before_spans(text, &mut stand_ins);
    if !stand_ins.is_empty() {
        let masked = mask(text, &mut stand_ins);
        let reader = PieceReader::over(masked.as_str(), &stand_ins);
        // A stand-in that has not come back has become part of something else, such as an address.
        if reader.waiting.is_empty() {
            return read(reader.pieces, &masked);
        }
    }
    read(PieceReader::over(text.as_str(), &[]).pieces, text)
}

#[derive(Default)]
struct PieceReader<'t> {
    source: &'t str,
    pieces: Vec<Piece<'t>>,
    waiting: &'t [StandIn],
    is_in_table: bool,
    /// What is yet to be added to the last piece. It is gathered here, so that joining takes linear
    /// time.
    tail: String,
}

impl<'t> PieceReader<'t> {
    fn over(source: &'t str, stand_ins: &'t [StandIn]) -> PieceReader<'t> {
        let mut reader = PieceReader {
            source,
            pieces: Vec::with_capacity(source.len() / 32),
            waiting: stand_ins,
            ..PieceReader::default()
        };
        for (event, range) in parser(source).into_offset_iter() {
            match &event {
                Event::Start(Tag::Table(_)) => reader.is_in_table = true,
                Event::End(TagEnd::Table) => reader.is_in_table = false,
                _ => {}
            }
            let has_stand_in = reader
                .waiting
                .first()
                .is_some_and(|next| range.contains(&next.range.start));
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
        while let [next, later @ ..] = self.waiting
            && range.contains(&next.range.start)
        {
            let offset = next.range.start;
            self.push(kind(self.source[range.start..offset].into()), range.start);
            match (&next.meant, self.pieces.last().map(|last| &last.event)) {
                (Meant::Formula(typed), _) => self.push(self.formula(typed), offset),
                // A script is one piece with its start tag, so that nothing takes it for markup.
                (Meant::Script(script), Some(Event::InlineHtml(_))) => self.tail.push_str(script),
                (Meant::Script(text) | Meant::Text(text), _) => {
                    self.push(kind(text.as_str().into()), offset)
                }
            }
            (range.start, self.waiting) = (next.range.end, later);
        }
        self.push(kind(self.source[range.clone()].into()), range.start);
    }

    fn formula(&self, typed: &'t str) -> Event<'t> {
        let formula: CowStr<'t> = if self.is_in_table {
            typed.replace("\\|", "|").into()
        } else {
            typed.into()
        };
        if super::passes::math::is_displayed(typed) {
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
        if !self.tail.is_empty()
            && let Some(last) = self.pieces.last_mut()
            && let Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) = &mut last.event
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
    pub fn new(event: Event<'t>, offset: usize) -> Piece<'t> {
        Piece { event, offset }
    }

    /// The piece's text, if it is plain text.
    pub fn text(&self) -> Option<&str> {
        match &self.event {
            Event::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Makes the piece into HTML that css-build adds.
    pub fn set_html(&mut self, html: impl Into<CowStr<'t>>) {
        self.event = Event::Html(html.into());
    }

    /// Makes a piece of HTML that css-build adds.
    pub fn html(html: impl Into<CowStr<'t>>, offset: usize) -> Piece<'t> {
        Piece::new(Event::Html(html.into()), offset)
    }
}

/// Leaves nothing of `pieces` on the page, and moves no other.
pub fn erase(pieces: &mut [Piece<'_>]) {
    pieces.iter_mut().for_each(|piece| piece.set_html(""));
}

/// How far back the start of a URL is looked for.
const MAX_URL_BYTES: usize = 500;

enum Meant {
    /// A formula, with its dollar signs.
    Formula(String),
    /// Text that has no Markdown in it.
    Text(String),
    /// What a `<script>` or the like holds.
    Script(String),
}

struct StandIn {
    /// The place of what is meant, and after [`mask`] that of the one byte which stands for it.
    range: Range<usize>,
    meant: Meant,
}

/// Returns the text for the parser, and leaves the `stand_ins` that it has, in order.
fn mask(text: &Text<'_>, stand_ins: &mut Vec<StandIn>) -> Text<'static> {
    stand_ins.sort_by_key(|stand_in| (stand_in.range.start, stand_in.range.end));
    let mut edits = Vec::new();
    let (mut old_end, mut new_end) = (0, 0);
    for StandIn { range, meant } in std::mem::take(stand_ins) {
        let Some(between) = range.start.checked_sub(old_end) else {
            continue;
        };
        (old_end, new_end) = (range.end, new_end + between + 1);
        // Emphasis beside a stand-in goes by whether that is a letter or punctuation.
        let byte = if matches!(meant, Meant::Formula(_)) {
            "$"
        } else {
            "x"
        };
        edits.push(Edit::new(range, byte));
        stand_ins.push(StandIn {
            range: new_end - 1..new_end,
            meant,
        });
    }
    text.edited(&edits)
}

fn formulas_and_scripts(text: &Text<'_>) -> Vec<StandIn> {
    let source = text.as_str();
    let may_have_formulas = text.dialect.has_math
        && (text.find("$").nth(1).is_some()
            || (text.dialect.has_bracket_math && source.contains('\\')));
    let ends_script = |start| starts_with_script_name(&source.as_bytes()[start + "</".len()..]);
    if !may_have_formulas && !text.find("</").any(ends_script) {
        return Vec::new();
    }
    let survey = text.survey();
    let stand_in = |range: &Range<usize>, meant: fn(String) -> Meant| StandIn {
        range: range.clone(),
        meant: meant(survey.content(source, range.clone())),
    };
    let formulas = survey
        .formulas
        .iter()
        .map(|range| stand_in(range, Meant::Formula));
    let scripts = survey
        .scripts
        .iter()
        .map(|range| stand_in(range, Meant::Script));
    formulas.chain(scripts).collect()
}

fn starts_with_script_name(text: &[u8]) -> bool {
    RAW_TEXT_ELEMENTS.iter().any(|name| {
        text.get(..name.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
    })
}

/// The start of a name such as `/__init__.py` would open emphasis.
fn add_urls_with_markup(text: &Text<'_>, found: &mut Vec<StandIn>) {
    let source = text.as_str();

    for slash in text.find("/_") {
        let before = source[source.floor_char_boundary(slash.saturating_sub(MAX_URL_BYTES))..slash]
            .rsplit(char::is_whitespace)
            .next();
        if before.is_some_and(|word| word.contains("://")) && text.is_prose(slash) {
            let rest = source[slash + 1..].trim_start_matches('_');
            let range = slash + 1..source.len() - rest.len();
            found.push(StandIn {
                meant: Meant::Text(source[range.clone()].to_owned()),
                range,
            });
        }
    }
}

/// The parser would take a line such as `:smile: Hello` for a definition, though no space follows its colon.
fn add_colons_before_words(text: &Text<'_>, found: &mut Vec<StandIn>) {
    let source = text.as_str();
    for line_start in ["\n:", "> :"] {
        for colon in text
            .find(line_start)
            .map(|start| start + line_start.len() - ":".len())
        {
            if source[colon + ":".len()..].starts_with(char::is_alphanumeric)
                && text.is_prose(colon)
            {
                found.push(StandIn {
                    range: colon..colon + ":".len(),
                    meant: Meant::Text(":".into()),
                });
            }
        }
    }
}

/// To CommonMark, any tag that is alone on its line starts raw HTML. To kramdown and MkDocs, one of a
/// span starts a paragraph, so an unseen letter goes before it.
fn add_letters_before_spans(text: &Text<'_>, found: &mut Vec<StandIn>) {
    const SPANS: [&str; 5] = ["span", "em", "strong", "small", "mark"];
    if !matches!(
        text.dialect.generator,
        Some(Generator::Jekyll | Generator::Mkdocs)
    ) {
        return;
    }
    for name in SPANS {
        for start in Vec::from_iter(text.find(&format!("<{name}"))) {
            let survey = text.survey();
            let is_block = survey.raw_block_at(start) == Some(start);
            if is_block
                && text.as_str()[start..survey.block_end(start)].contains(&format!("</{name}>"))
            {
                found.push(StandIn {
                    range: start..start,
                    meant: Meant::Text(String::new()),
                });
            }
        }
    }
}

/// CommonMark takes `**` between punctuation and a letter for no end of bold, and expects a space
/// there. Chinese, Japanese and Korean have none, so an unseen letter goes beside the punctuation.
fn add_letters_beside_bold(text: &Text<'_>, found: &mut Vec<StandIn>) {
    let source = text.as_str();

    for start in text
        .find("**")
        .filter(|&start| !source[..start].ends_with('*'))
    {
        let rest = source[start..].trim_start_matches('*');
        let (Some(before), Some(after)) =
            (source[..start].chars().next_back(), rest.chars().next())
        else {
            continue;
        };
        let is_punctuation = |c: char| !c.is_alphanumeric() && !c.is_whitespace();
        let offset = match (before, after) {
            _ if !is_cjk(before) && !is_cjk(after) => continue,
            _ if is_punctuation(before) && after.is_alphanumeric() => start,
            _ if before.is_alphanumeric() && is_punctuation(after) => source.len() - rest.len(),
            _ => continue,
        };
        if text.is_prose(start) {
            found.push(StandIn {
                range: offset..offset,
                meant: Meant::Text(String::new()),
            });
        }
    }
}

/// Math is not among the options, since the parser's rule for it takes prices for formulas.
const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_WIKILINKS);

pub fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, OPTIONS)
}

/// Removes a final `{#id}`, `{: #id .class}` or the like from a heading, and returns the id.
/// Other text in braces stays, where pulldown-cmark's own option would swallow it.
pub fn take_heading_id(inner: &mut [Piece<'_>]) -> Option<String> {
    let Event::Text(text) = &mut inner.last_mut()?.event else {
        return None;
    };
    let brace = text.rfind('{')?;
    let (attributes, _) =
        split_attributes(&text[brace..]).filter(|(_, rest)| rest.trim().is_empty())?;
    let id = attributes
        .split_whitespace()
        .find_map(|word| {
            word.strip_prefix('#')
                .or_else(|| Some(word.strip_prefix("id=")?.trim_matches('"')))
        })
        .filter(|id| !id.is_empty())
        .map(str::to_owned);
    *text = text[..brace].trim_end().to_owned().into();
    id
}

/// Splits an attribute list such as `{ .button }` or `{: width="300" }` off the start of `text`.
pub fn split_attributes(text: &str) -> Option<(&str, &str)> {
    let (attributes, rest) = text.strip_prefix('{')?.split_once('}')?;
    let is_kramdown = attributes.starts_with(':');
    let attributes = attributes.strip_prefix(':').unwrap_or(attributes).trim();
    let first = attributes.split_whitespace().next()?;
    let is_named = first.len() > 1 && first.starts_with(['#', '.']) && !first.starts_with("..");
    let after_key = first.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
    let is_pair = after_key.starts_with('=') && !first.starts_with('=');
    // `{:?}` and `{:x}` are Rust's formats, and `{:toc}` and `{:name: .class}` are kramdown's.
    let is_reference = is_kramdown
        && first.len() > 2
        && (after_key == ":" || (after_key.is_empty() && first == attributes));
    (is_named || is_pair || is_reference || first == "data-preview").then_some((attributes, rest))
}
