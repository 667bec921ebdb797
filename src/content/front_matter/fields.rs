//! What the keys of the front matter mean.

use rustc_hash::FxHashSet;

use crate::content::limits::{MAX_TAG_DEPTH, MAX_TAGS};
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings, nearest};
use crate::text;
use crate::text::time::Moment;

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
    /// The order among siblings.
    pub position: Option<f64>,
    pub controls: Vec<Control>,
    pub views: Option<u64>,
    /// Every key, for templates and for other generators' rules.
    pub all: Value,
    /// The lines that could not be read, in lower case.
    pub unreadable: String,
}

/// Puts a problem at the line of a key.
type PlaceAtKey<'p> = &'p dyn Fn(&str, Diagnostic) -> Diagnostic;

impl FrontMatter {
    pub(in crate::content) fn from_entries(
        entries: Vec<(String, Value)>,
        place: PlaceAtKey<'_>,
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
        Ok(front)
    }

    /// Whether the part that could not be read might keep the page back.
    pub fn may_be_withheld(&self) -> bool {
        super::split::may_withhold(&self.unreadable)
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
                if matches!(value, Value::Map(_)) {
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
