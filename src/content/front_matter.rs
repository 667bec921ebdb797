//! Front matter in YAML or TOML: finding it, reading it as far as it can be read, and what its keys mean.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::limits::{MAX_FRONT_MATTER_BYTES, MAX_TAG_DEPTH, MAX_TAGS};
use super::slips;
use crate::data::{MAX_NESTING, ParseError, Syntax, Value, key_of, lines_with_offsets, salvage};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings, nearest};
use crate::text;
use crate::text::time::Moment;

/// How far front matter that is never closed may go on after a blank line.
const UNCLOSED_BYTES: usize = 2000;

/// The front matter of `text`, and the offset at which the body starts.
pub fn read(text: &str, path: &Path, warnings: &mut Warnings) -> Result<(FrontMatter, usize)> {
    let Some(block) = find_block(text) else {
        return Ok(Default::default());
    };
    let source = &text[block.source.clone()];

    if source.len() > MAX_FRONT_MATTER_BYTES {
        return Err(too_much(
            path,
            format!(
                "the front matter is larger than the limit of {} KiB",
                MAX_FRONT_MATTER_BYTES >> 10
            ),
        ));
    }

    let mut unreadable = String::new();
    let entries = match block.syntax.parse(source) {
        Ok(Value::Map(entries)) => entries,
        Ok(Value::Null) => Vec::new(),
        // This is text between two rules, and no front matter.
        Ok(_) if !may_withhold(&source.to_lowercase()) => {
            return Ok(Default::default());
        }
        Err(ParseError::TooComplex) => {
            return Err(too_much(
                path,
                format!(
                    "the front matter nests deeper than the limit of {MAX_NESTING}, or its aliases expand too far"
                ),
            ));
        }
        _ => salvage(source, block.syntax, |part| {
            unreadable.push_str(part.text);
            let place = block.source.start + part.place.start..block.source.start + part.place.end;
            let problem = Diagnostic::new(format!("invalid front matter: {}", part.reason))
                .in_file(path)
                .at(text, place);
            warnings.add(
                Flaw::FrontMatter,
                problem.remedy("check the quotes, brackets and indentation; put text that has a colon in quotes"),
            );
        }),
    };
    if !block.is_closed {
        let problem = Diagnostic::new("the front matter is never closed")
            .in_file(path)
            .at_line(text, 1);
        warnings.add(
            Flaw::FrontMatter,
            problem.remedy("end it with a line like the one that opens it"),
        );
        unreadable.push_str(
            &text[block.body_start..text.floor_char_boundary(block.body_start + UNCLOSED_BYTES)],
        );
    }
    let place = |key: &str, problem: Diagnostic| {
        at_key(&text[..block.body_start], &[key], problem.in_file(path))
    };
    let mut front = FrontMatter::from_entries(entries, &place, warnings)?;
    front.unreadable = unreadable.to_lowercase();
    Ok((front, block.body_start))
}

fn too_much(path: &Path, message: String) -> Diagnostic {
    Diagnostic::new(message)
        .in_file(path)
        .on_line(1)
        .remedy("move the data to a file of its own")
}

/// Places `problem` at the value of the first of `keys` that starts a line of `head`, or else on line 1.
pub fn at_key(head: &str, keys: &[&str], problem: Diagnostic) -> Diagnostic {
    let is_wanted = |key: &str| keys.iter().any(|wanted| key.eq_ignore_ascii_case(wanted));
    let setting = head
        .lines()
        .enumerate()
        .filter(|(_, line)| key_of(line.trim_start()).is_some_and(is_wanted));
    // A key of the same name may stand deeper, within another.
    let Some((index, line)) = setting.min_by_key(|(_, line)| line.len() - line.trim_start().len())
    else {
        return problem.on_line(1);
    };
    let (_, rest) = line.split_once([':', '=']).unwrap_or_default();
    let value = rest.split(" #").next().unwrap_or(rest).trim();
    if value.is_empty() {
        return problem.at_line(head, index + 1);
    }
    let start = line.len() - rest.trim_start().len();
    problem
        .at(line, start..start + value.len())
        .on_line(index + 1)
}

struct FrontMatterBlock {
    syntax: Syntax,
    source: Range<usize>,
    body_start: usize,
    is_closed: bool,
}

/// Finds the front matter without parsing it.
fn find_block(text: &str) -> Option<FrontMatterBlock> {
    let mut lines = lines_with_offsets(text).skip_while(|(_, line)| line.trim().is_empty());
    let (opening, first) = lines.next()?;
    // Hugo's JSON front matter is YAML as well.
    if first.trim_end() == "{" {
        let (last, line) = lines.clone().find(|(_, line)| line.trim_end() == "}")?;
        let (_, second) = lines.next()?;
        let block = FrontMatterBlock::closed(Syntax::Yaml, opening..last + 1, last + line.len());
        return second.trim_start().starts_with('"').then_some(block);
    }
    if let Some(end) = compact_json_end(text, opening) {
        return Some(FrontMatterBlock::closed(Syntax::Yaml, opening..end, end));
    }
    let (syntax, mark) = [(Syntax::Yaml, '-'), (Syntax::Toml, '+')]
        .into_iter()
        .find(|&(_, mark)| is_rule(first.trim(), mark))?;
    let start = opening + first.len();
    let closes = |line: &str| {
        is_rule(line.trim_end(), mark) || (syntax == Syntax::Yaml && line.trim_end() == "...")
    };
    if let Some((end, line)) = lines.clone().find(|(_, line)| closes(line)) {
        return (!is_prose(&text[start..end])).then_some(FrontMatterBlock::closed(
            syntax,
            start..end,
            end + line.len(),
        ));
    }
    // If the block is never closed, the keys up to the first blank line are what was meant.
    let end = lines
        .find(|(_, line)| line.trim().is_empty())
        .map_or(text.len(), |(end, _)| end);
    key_of(text[start..end].lines().next()?.trim_start())?;
    Some(FrontMatterBlock {
        syntax,
        source: start..end,
        body_start: end,
        is_closed: false,
    })
}

impl FrontMatterBlock {
    fn closed(syntax: Syntax, source: Range<usize>, body_start: usize) -> Self {
        Self {
            syntax,
            source,
            body_start,
            is_closed: true,
        }
    }
}

fn is_rule(line: &str, mark: char) -> bool {
    line.len() >= 3 && line.chars().all(|c| c == mark)
}

/// Whether what stands between two rules is the page's text.
fn is_prose(source: &str) -> bool {
    let first_line = source.trim_start().lines().next().unwrap_or("");
    source
        .lines()
        .all(|line| key_of(line.trim_start()).is_none())
        && source
            .lines()
            .any(|line| !line.trim().is_empty() && !line.starts_with(['#', '{']))
        && !may_withhold(&first_line.to_lowercase())
}

/// JSON whose braces share their lines may be a page's text, so it counts only if it may keep the page back.
fn compact_json_end(text: &str, start: usize) -> Option<usize> {
    let rest = Some(&text[start..]).filter(|rest| rest.starts_with('{'))?;
    let mut values = serde_json::Deserializer::from_str(rest).into_iter::<serde::de::IgnoredAny>();
    values.next()?.ok()?;
    may_withhold(&rest[..values.byte_offset()].to_lowercase())
        .then_some(start + values.byte_offset())
}

/// The keys that can keep a page back, each with the values that are harmless.
const WITHHOLDING_KEYS: [(&str, &[&str]); 11] = [
    ("draft", &["false"]),
    ("published", &["true"]),
    ("publish", &["true"]),
    ("headless", &["false"]),
    ("unlisted", &["false"]),
    ("render", &["true", "always"]),
    ("publishdate", &[]),
    ("pubdate", &[]),
    ("expirydate", &[]),
    ("unpublishdate", &[]),
    ("permalink: false", &[]),
];

/// Whether `lines`, which are in lower case, might keep their page back.
fn may_withhold(lines: &str) -> bool {
    lines.lines().any(|line| {
        WITHHOLDING_KEYS.iter().any(|(key, harmless)| {
            value_after(key, line).is_some_and(|value| !harmless.contains(&value))
        })
    })
}

fn value_after<'l>(key: &str, line: &'l str) -> Option<&'l str> {
    let rest = line.split_once(key)?.1;
    let has_separator = rest
        .trim_start_matches(['"', '\'', ' ', '\t'])
        .starts_with([':', '=', '：']);
    let value = rest.trim_matches(|c: char| !c.is_alphanumeric());
    // With no separator, a word that starts a line may as well start a sentence.
    let is_bare_key = line.trim_start().starts_with(key)
        && (key == "draft" || ["", "true", "false"].contains(&value));
    (has_separator || is_bare_key).then_some(value)
}

pub const TAG_KEYS: [&str; 4] = ["tags", "tag", "categories", "category"];
pub const SERIES: &str = "series";

/// Finding the line of a problem takes a pass over the front matter.
const MOST_REPORTED: usize = 20;

const UPDATE_KEYS: [&str; 8] = [
    "lastmod",
    "updated",
    "modified",
    "last_modified_at",
    "last_updated",
    "last_update",
    "lastupdated",
    "updateddate",
];

const PICTURE_KEYS: [&str; 6] = [
    "image",
    "images",
    "cover",
    "featured_image",
    "thumbnail",
    "header-img",
];

/// An editor's `nav:` value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Pin,
    Stay,
    Keep,
    Frozen,
    Hidden,
}

impl Control {
    const ALL: [Control; 5] = [
        Control::Pin,
        Control::Stay,
        Control::Keep,
        Control::Frozen,
        Control::Hidden,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Control::Pin => "pin",
            Control::Stay => "stay",
            Control::Keep => "keep",
            Control::Frozen => "frozen",
            Control::Hidden => "hidden",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct FrontMatter {
    pub title: Option<String>,
    /// A shorter title, for links.
    pub label: Option<String>,
    pub description: Option<String>,
    pub date: Option<Moment>,
    pub updated: Option<Moment>,
    pub tags: Vec<String>,
    pub parents: Vec<String>,
    pub slug: Option<String>,
    pub url: Option<String>,
    pub aliases: Vec<String>,
    /// The page's picture, as it is typed.
    pub picture: Option<String>,
    /// The order among siblings.
    pub position: Option<f64>,
    pub controls: Vec<Control>,
    pub views: Option<u64>,
    /// Every key, for templates and for other generators' rules.
    pub all: Value,
    /// The lines that could not be read, in lower case.
    pub unreadable: String,
}

impl FrontMatter {
    /// `place` puts a problem at the line of a key.
    pub(super) fn from_entries(
        entries: Vec<(String, Value)>,
        place: &dyn Fn(&str, Diagnostic) -> Diagnostic,
        warnings: &mut Warnings,
    ) -> Result<FrontMatter> {
        let mut front = FrontMatter::default();
        let mut seen = FxHashSet::default();
        let mut problems = Vec::new();
        for (key, value) in &entries {
            if !seen.insert(key) {
                let problem = Diagnostic::new(format!("the key `{key}` is given twice"));
                problems.push((key, Flaw::FrontMatter, problem.remedy("keep one")));
            }
            let name = text::fold(key);
            if let Some(problem) = slips::find(key, value, &entries) {
                problems.push((key, Flaw::Misspelling, problem));
            }
            if let Err(expected) = front.set(&name, value) {
                let flaw = if name == "nav" || name == "views" {
                    Flaw::OwnKey
                } else {
                    Flaw::Value
                };
                let problem = Diagnostic::new(format!("`{key}` cannot be used as it is"));
                problems.push((key, flaw, problem.remedy(expected)));
            }
        }
        for (key, flaw, problem) in problems.into_iter().take(MOST_REPORTED) {
            warnings.add(flaw, place(key, problem));
        }
        let mut seen_tags = FxHashSet::default();
        front
            .tags
            .retain(|tag| seen_tags.insert(text::fold(tag).into_owned()));
        if front.tags.len() > MAX_TAGS || front.parents.len() > MAX_TAGS {
            let problem = Diagnostic::new(format!(
                "the page has more than the limit of {MAX_TAGS} tags or parents"
            ));
            return Err(
                place("tags", problem).remedy("keep the ones that visitors would look under")
            );
        }
        if let Some(tag) = front
            .tags
            .iter()
            .find(|tag| tag.split('/').count() > MAX_TAG_DEPTH)
        {
            let problem = format!(
                "the tag `{}` has more than the limit of {MAX_TAG_DEPTH} levels",
                text::shorten(tag, 40)
            );
            return Err(place("tags", Diagnostic::new(problem)).remedy("use fewer slashes"));
        }
        front.all = Value::Map(entries);
        front.picture = picture_in(&front.all).map(str::to_owned);
        Ok(front)
    }

    /// Whether the part that could not be read might keep the page back.
    pub fn may_be_withheld(&self) -> bool {
        may_withhold(&self.unreadable)
    }

    pub fn has(&self, control: Control) -> bool {
        self.controls.contains(&control)
    }

    /// Takes in one key; the first value of a repeated key stands. An error says what was expected.
    fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let line = || {
            value
                .text()
                .map(text::one_line)
                .ok_or("write it as text, in quotes")
        };
        match key {
            _ if value.is_blank() => {}
            "title" => keep_first(&mut self.title, line()?),
            "linktitle" | "sidebar_label" if value.text().is_some() => {
                keep_first(&mut self.label, line()?)
            }
            "description" if value.text().is_some() => self.description = line().ok(),
            "summary" | "excerpt" | "subtitle" if self.description.is_none() => {
                self.description = line().ok()
            }
            "date" => {
                self.date = Some(read_date(value).ok_or("write the date as 2025-03-31")?);
                self.updated = self.updated.or(read_date(value.get("updated")));
            }
            "publishdate" | "pubdate" | "created" => self.date = self.date.or(read_date(value)),
            _ if UPDATE_KEYS.contains(&key) => self.updated = self.updated.or(read_date(value)),
            _ if TAG_KEYS.contains(&key) => {
                self.tags.extend(names_in(value));
                if value.is_map() {
                    return Err("write a list, as in [one, two]".into());
                }
            }
            "taxonomies" => value
                .entries()
                .iter()
                .try_for_each(|(_, terms)| self.set("tags", terms))?,
            _ if key.starts_with("taxonomies.") => self.set("tags", value)?,
            "parents" => self.parents.extend(names_in(value)),
            "slug" => keep_first(&mut self.slug, line()?),
            "url" | "permalink" if value.is_false() => {}
            "url" | "permalink" => keep_first(&mut self.url, line()?),
            "aliases" | "alias" | "redirect_from" => self
                .aliases
                .extend(value.texts().into_iter().map(str::to_owned)),
            "weight" | "sidebar_position" | "nav_order" => {
                keep_first(
                    &mut self.position,
                    value
                        .number()
                        .ok_or("write a number; it sets the order among siblings")?,
                );
            }
            "views" => {
                let views = value
                    .text()
                    .and_then(|text| text.replace(['_', ','], "").parse().ok());
                keep_first(
                    &mut self.views,
                    views.ok_or("write a whole number, 0 or more")?,
                );
            }
            // Themes of other generators use `nav` for a switch or a menu of their own.
            "nav" if value.truth().is_none() => {
                for name in names_in(value) {
                    self.controls.push(read_control(&name)?);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The values of a taxonomy's `key`, which stands at the top as in Hugo, or under `taxonomies` as in Zola.
pub fn terms(all: &Value, key: &str) -> Vec<String> {
    let mut names = Vec::new();
    for value in [
        all.get(key),
        all.get("taxonomies").get(key),
        all.get(&format!("taxonomies.{key}")),
    ] {
        match value.text() {
            // A series has a title, in which a comma is a comma.
            Some(text) if key != SERIES => names.extend(text.split([',', '，'])),
            _ => names.extend(value.texts()),
        }
    }
    names
        .into_iter()
        .map(|name| text::one_line(&text::nfc(name)))
        .filter(|name| !name.is_empty())
        .collect()
}

/// The items of a list, in which a comma separates items too.
fn names_in(value: &Value) -> impl Iterator<Item = String> {
    let names = value
        .texts()
        .into_iter()
        .flat_map(|text| text.split([',', '，']));
    names.map(text::one_line).filter(|name| !name.is_empty())
}

/// Finds the page's picture under any of the keys that common themes read.
fn picture_in(all: &Value) -> Option<&str> {
    let tables = [all, all.get("extra"), all.get("params")]
        .into_iter()
        .filter(|it| it.is_map());
    let values = tables.flat_map(|table| PICTURE_KEYS.map(|key| table.get(key)));
    values.filter(|value| !value.is_blank()).find_map(|value| {
        let inner = ["image", "path", "src"].map(|key| value.get(key));
        inner
            .into_iter()
            .chain([value])
            .find_map(|it| it.texts().first().copied())
    })
}

fn keep_first<T>(field: &mut Option<T>, value: T) {
    field.get_or_insert(value);
}

fn read_control(name: &str) -> Result<Control, String> {
    let known = Control::ALL
        .into_iter()
        .find(|control| control.name().eq_ignore_ascii_case(name));
    known.ok_or_else(|| match nearest(name, Control::ALL.map(Control::name)) {
        Some(near) => format!("`{name}` is unknown; did you mean `{near}`?"),
        None => format!("`{name}` is unknown; use pin, stay, keep, frozen or hidden"),
    })
}

fn read_date(value: &Value) -> Option<Moment> {
    if let Some(text) = value.text() {
        return Moment::parse(text);
    }
    match ["year", "month", "day"].map(|part| value.get(part).text()) {
        [Some(year), Some(month), day] => {
            Moment::parse(&format!("{year}-{month}-{}", day.unwrap_or("1")))
        }
        _ => {
            let named = [value.get("created"), value.get("date")]
                .into_iter()
                .find(|date| !date.is_blank());
            read_date(named.or(value.entries().first().map(|(_, first)| first))?)
        }
    }
}
