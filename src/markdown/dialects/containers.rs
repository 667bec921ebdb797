//! Pairs of tags that hold blocks: listings, tabs, callouts, and a site's own shortcodes.
//!
//! Each round opens the outermost ones, since the parser may take what they hold for code until then.

use std::ops::Range;

use super::arguments::Arguments;
use super::enclosure::{Enclosure, Frame};
use super::escape::as_text;
use super::lines::{self, Margin};
use super::shortcodes;
use super::tags::{self, Form, Pair, Role, Tags, TemplateTag};
use super::{Dialect, Edit, Text, admonitions};
use crate::data::Value;
use crate::markdown::inserts::{Insert, Inserts};
use crate::markdown::{BodyUse, Surroundings};
use crate::text::one_line;

/// These are what common themes call their boxes. One may also be named for its kind, as `warning` is.
const CALLOUT_NAMES: [&str; 6] = ["admonition", "alert", "aside", "callout", "hint", "notice"];
const KIND_KEYS: [&str; 5] = ["type", "kind", "style", "color", "severity"];
const LABEL_KEYS: [&str; 7] = [
    "label", "title", "header", "name", "tabName", "summary", "value",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Listing,
    TabGroup,
    Tab,
    Callout,
    Details,
}

impl Container {
    pub fn of(tag: &TemplateTag<'_>, dialect: Dialect) -> Option<Container> {
        // With no generator that runs Liquid, only these are surely tags. GitBook has no config to go by.
        let is_sure = ["highlight", "mermaid", "tabs", "tab", "hint"].contains(&tag.name);
        if tag.form == Form::Statement && !dialect.is_liquid() && !is_sure {
            return None;
        }
        Some(match tag.name.to_ascii_lowercase().as_str() {
            "highlight" | "mermaid" if tag.form != Form::Component => Container::Listing,
            "tabs" | "tabpane" => Container::TabGroup,
            "tab" | "tabitem" | "tabs.tab" => Container::Tab,
            "details" | "expand" => Container::Details,
            // A quote's arguments name its source, for which a callout has no place.
            "quote" | "example" => return None,
            name if CALLOUT_NAMES.contains(&name) || admonitions::is_known_kind(name) => {
                Container::Callout
            }
            _ => return None,
        })
    }
}

/// Says whether there were any containers to open.
pub fn open(
    text: &mut Text<'_>,
    surroundings: &mut dyn Surroundings,
    inserts: &mut Inserts,
) -> bool {
    let tags = Tags::in_text(text);
    let mut opener = Opener {
        text,
        source: text.as_str(),
        tags: &tags,
        surroundings,
        inserts,
        never_closed: Vec::new(),
        line_end: 0,
        dropped_bodies: Vec::new(),
    };
    let mut edits: Vec<Edit> = Vec::new();
    for (index, placed) in tags.all.iter().enumerate() {
        let start = placed.tag.range.start;
        let is_free = edits.last().is_none_or(|last| last.range.end <= start);
        if is_free
            && placed.tag.role == Role::Opening
            && !placed.is_in_code
            && !text.is_commented(start)
        {
            edits.extend(opener.open(index).unwrap_or_default());
        }
    }
    let dropped_bodies = opener.dropped_bodies;
    text.hide_notes_of(&dropped_bodies);
    text.apply(edits)
}

struct Opener<'o, 't> {
    text: &'t Text<'t>,
    source: &'t str,
    tags: &'o Tags<'t>,
    surroundings: &'o mut dyn Surroundings,
    inserts: &'o mut Inserts,
    /// A run of listings that have no end must not search the page again and again.
    never_closed: Vec<&'o TemplateTag<'t>>,
    /// The end of the line of the latest tag, which many tags may share.
    line_end: usize,
    dropped_bodies: Vec<Range<usize>>,
}

impl<'o, 't> Opener<'o, 't> {
    /// Returns `None` for a tag that opens no container, or one that lies within a line of text.
    fn open(&mut self, index: usize) -> Option<Vec<Edit>> {
        let tag = &self.tags.all[index].tag;
        let own = self.surroundings.own_shortcode(tag.name);
        let container = Container::of(tag, self.text.dialect);
        self.inserts.line = self.text.line_at(tag.range.start);
        if own.is_none() && container == Some(Container::Listing) {
            return self.listing(tag);
        }
        let pair = self.tags.pair_at(index)?;
        let is_dropped = own == Some(BodyUse::Rendered) && !self.shows_its_body(tag);
        if is_dropped {
            self.dropped_bodies.push(pair.body());
        }
        if own == Some(BodyUse::AsTyped) || is_dropped {
            return Some(vec![self.run_with_typed_body(&pair)]);
        }
        let margin = Margin::at(self.source, tag.range.start);
        if self.line_end < tag.range.end {
            self.line_end = lines::end(self.source, tag.range.end);
        }
        let has_lines = self.line_end < pair.closing.range.start;
        let is_block = has_lines || (margin.is_all && own.is_none() && container.is_some());
        if !is_block {
            return None;
        }
        let frame = match container {
            _ if own.is_some() => self.own_frame(&pair)?,
            Some(Container::TabGroup) => return Some(self.tab_group(&pair, &margin.text)),
            Some(Container::Tab) => self.tab_frame(&pair, &Arguments::default(), None),
            Some(Container::Details) => {
                let arguments = tag.arguments();
                // Hugo reads the summary as Markdown.
                Frame::callout(
                    "details",
                    &one_line(arguments.main(&LABEL_KEYS).unwrap_or("")),
                )
            }
            Some(Container::Callout) => callout_frame(tag),
            _ if tag.form == Form::Component && margin.is_all && tag.name != "Link" => {
                shortcodes::report(tag, self.text, self.surroundings);
                Frame::between(bold_label(tag, self.text.dialect), String::new())
            }
            _ => return None,
        };
        Some(self.enclosure(&pair, &margin.text).edits(&frame))
    }

    fn enclosure<'e>(&'e self, pair: &Pair<'_, '_>, margin: &'e str) -> Enclosure<'e> {
        Enclosure {
            source: self.source,
            opening: pair.opening.range.clone(),
            closing: pair.closing.range.clone(),
            margin,
        }
    }

    /// The headings and the footnotes of a body that its template leaves out must not reach the page.
    fn shows_its_body(&mut self, tag: &TemplateTag<'_>) -> bool {
        const SAMPLE: &str = "0123454321";
        let mut call = shortcodes::call_of(tag, None, self.text);
        call.typed_body = Some(SAMPLE.into());
        let output = self.surroundings.run_shortcode(&call, Some(SAMPLE));
        output.is_none_or(|output| output.contains(SAMPLE))
    }

    fn run_with_typed_body(&mut self, pair: &Pair<'_, '_>) -> Edit {
        let call = shortcodes::call_of(pair.opening, Some(pair.body()), self.text);
        let output = self
            .surroundings
            .run_shortcode(&call, None)
            .unwrap_or_default();
        Edit::new(pair.whole(), self.inserts.in_place_of(output))
    }

    fn own_frame(&mut self, pair: &Pair<'_, '_>) -> Option<Frame> {
        let call = shortcodes::call_of(pair.opening, Some(pair.body()), self.text);
        let marks = self.inserts.add(Insert::Call(call))?;
        let mut frame = Frame::between(marks.opening, marks.closing);
        frame.tail.push(String::new());
        Some(frame)
    }

    /// The tabs get the group's margin, however far they are indented within it.
    fn tab_group(&mut self, group: &Pair<'_, '_>, margin: &str) -> Vec<Edit> {
        let of_group = group.opening.arguments();
        let removal = |tag: &TemplateTag<'_>| Edit::new(tag.range.clone(), "");
        let mut edits = vec![removal(group.opening)];
        let (mut index, mut count) = (group.inner.start, 0);
        while index < group.inner.end {
            let tag = &self.tags.all[index].tag;
            let tab = self.tags.pair_at(index).filter(|tab| {
                Container::of(tag, self.text.dialect) == Some(Container::Tab)
                    && tab.inner.end < group.inner.end
                    && !self.text.is_commented(tag.range.start)
            });
            if let Some(tab) = tab.filter(|_| self.surroundings.own_shortcode(tag.name).is_none()) {
                let mut frame = self.tab_frame(&tab, &of_group, Some(count));
                if let Some(language) = self.language_of_tab(&tab, group) {
                    let fence = fence_for(&self.source[tab.body()]);
                    frame.head.push(format!("> {fence}{language}"));
                    frame.tail.insert(0, format!("> {fence}"));
                }
                edits.extend(self.enclosure(&tab, margin).edits(&frame));
                (index, count) = (tab.inner.end, count + 1);
            }
            index += 1;
        }
        edits.push(removal(group.closing));
        edits
    }

    /// Some themes have the labels in the group's tag, as `items`, or as `values` with one for each tab.
    fn tab_frame(
        &self,
        tab: &Pair<'_, '_>,
        of_group: &Arguments,
        position: Option<usize>,
    ) -> Frame {
        let arguments = tab.opening.arguments();
        let value = arguments.get("value");
        let mut values = of_group.get("values").items().iter();
        let by_value = values.find(|entry| !value.is_blank() && entry.get("value") == value);
        let items = match of_group.get("items") {
            Value::Text(list) => list.split(',').collect(),
            list => list.texts(),
        };
        let last = arguments.positional.last().and_then(Value::text);
        let label = arguments
            .text(&["label"])
            .or(by_value.and_then(|entry| entry.get("label").text()))
            .or(arguments.text(&LABEL_KEYS))
            .or(if tab.opening.form == Form::Hugo {
                arguments.at(0)
            } else {
                last
            })
            .or(position.and_then(|position| items.get(position).copied()))
            .or(arguments.text(&["lang"]));
        let is_selected = ["default", "selected"]
            .iter()
            .any(|key| arguments.get(key).is_true())
            || (!value.is_blank() && of_group.get("defaultValue") == value);
        let kind = admonitions::tab_kind(position == Some(0), is_selected);
        Frame::callout(&kind, &as_text(label.unwrap_or("")))
    }

    /// A tab of Docsy's holds code unless it says otherwise, and so does one with a `codelang`.
    fn language_of_tab(&self, tab: &Pair<'_, '_>, group: &Pair<'_, '_>) -> Option<String> {
        let (arguments, of_group) = (tab.opening.arguments(), group.opening.arguments());
        let is_text = group.opening.name != "tabpane"
            || self.source[tab.opening.range.start..].starts_with("{{%")
            || arguments.get("text").is_true()
            || of_group.get("text").is_true();
        let language = match arguments.text(&["codelang"]) {
            None if is_text => return None,
            given => given
                .or(arguments.text(&["lang"]))
                .or(of_group.text(&["lang"])),
        };
        Some(language_name(language))
    }

    /// What a listing holds is no Markdown, so its end is looked for in the bare text.
    fn listing(&mut self, opening: &'o TemplateTag<'t>) -> Option<Vec<Edit>> {
        let source = self.source;
        if self
            .never_closed
            .iter()
            .any(|other| opening.opens(other.form, other.name))
        {
            return None;
        }
        let mut is_raw = false;
        let closing = tags::tags_from(source, opening.range.end).find(|tag| {
            if tag.is_raw_mark() && opening.form == Form::Statement {
                is_raw = tag.role == Role::Opening;
            }
            !is_raw && tag.closes(opening)
        });
        let Some(closing) = closing else {
            self.never_closed.push(opening);
            return None;
        };
        // Jekyll would run what is in the code, so its authors wrap that in `raw`. Where Liquid is
        // read in code, those marks are needed until the end.
        let drops_marks = opening.form == Form::Statement && !self.text.dialect.is_liquid();
        let inner = tags::tags_from(&source[..closing.range.start], opening.range.end);
        let raw_marks = inner.filter(|tag| drops_marks && tag.is_raw_mark());
        let language = match opening.name {
            "mermaid" => "mermaid".into(),
            _ => language_name(opening.arguments().main(&["lang"])),
        };
        let mut edits = Vec::new();
        let (mut start, mut end) = (opening.range.clone(), closing.range);
        for mark in raw_marks {
            let is_blank = |between: Range<usize>| source[between].trim().is_empty();
            match mark.role {
                Role::Opening if edits.is_empty() && is_blank(start.end..mark.range.start) => {
                    start.end = mark.range.end
                }
                Role::Closing if is_blank(mark.range.end..end.start) => {
                    end.start = mark.range.start
                }
                _ => edits.push(Edit::new(mark.range, "")),
            }
        }
        let code = source.get(start.end..end.start)?;
        let (before, after) = if code.contains('\n') {
            let fence = fence_for(code);
            (
                on_own_line(source, &start, &format!("{fence}{language}")),
                on_own_line(source, &end, &fence),
            )
        } else {
            let ticks = "`".repeat(longest_run_of_ticks(code) + 1);
            (format!("{ticks} "), format!(" {ticks}"))
        };
        edits.insert(0, Edit::new(start, before));
        edits.push(Edit::new(end, after));
        Some(edits)
    }
}

fn callout_frame(tag: &TemplateTag<'_>) -> Frame {
    let arguments = tag.arguments();
    let named = [Some(tag.name), arguments.main(&KIND_KEYS)];
    let kinds = named.into_iter().flatten().map(str::to_ascii_lowercase);
    let kind = kinds.rev().find(|kind| admonitions::is_known_kind(kind));
    // The first argument may be the kind, a colour of Bootstrap's or the title.
    let is_title = |text: &&str| {
        !admonitions::is_known_kind(&text.to_ascii_lowercase())
            && !["primary", "secondary", "default"].contains(text)
    };
    let title = arguments
        .text(&["title"])
        .or(arguments.at(1))
        .or(arguments.at(0).filter(is_title))
        .unwrap_or("");
    Frame::callout(kind.as_deref().unwrap_or("note"), &as_text(title))
}

/// Where a pair of tags is dropped, its label stays with its text.
pub fn bold_label(tag: &TemplateTag<'_>, dialect: Dialect) -> String {
    let arguments = tag.arguments();
    let label = match Container::of(tag, dialect) {
        Some(Container::Tab | Container::Details) => arguments.main(&LABEL_KEYS),
        _ => arguments.text(&["title", "label", "summary"]),
    };
    label.map_or(String::new(), |label| format!("**{}** ", as_text(label)))
}

fn language_name(typed: Option<&str>) -> String {
    typed
        .unwrap_or("")
        .replace(|c: char| c.is_whitespace() || c == '`', "")
}

fn longest_run_of_ticks(code: &str) -> usize {
    code.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

pub fn fence_for(code: &str) -> String {
    "`".repeat(longest_run_of_ticks(code).max(2) + 1)
}

/// Returns `text` with the line breaks that it needs to stand alone in the place of `tag`.
fn on_own_line(source: &str, tag: &Range<usize>, text: &str) -> String {
    let before = lines::margin_before(source, tag.start).map_or("\n", |_| "");
    let after = lines::blank_until_next(source, tag.end).map_or("\n", |_| "");
    format!("{before}{text}{after}")
}
