//! The variables that templates see. They are public surface, and `docs/templates.md` lists them.

use std::collections::BTreeMap;

use tera::value::Key;
use tera::{Map, Value};

use super::file_names::{FEED, STYLESHEET};
use super::reading::{self, Neighbour, Reading, TagLink};
use crate::config::Settings;
use crate::content::front_matter;
use crate::markdown::Rendered;
use crate::navigation::Label;
use crate::site::{Id, Node, Site};
use crate::url::Url;

/// A key that sorts by its place in a map.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PlacedKey {
    place: usize,
    name: &'static str,
}

impl From<PlacedKey> for Key<'static> {
    fn from(key: PlacedKey) -> Key<'static> {
        key.name.into()
    }
}

/// Tera copies any map that it is given. From one of its own `Map`s, each key would so be hashed twice.
pub fn map<const N: usize>(fields: [(&'static str, Value); N]) -> Value {
    let placed = fields
        .into_iter()
        .enumerate()
        .map(|(place, (name, value))| (PlacedKey { place, name }, value));
    placed.collect::<BTreeMap<PlacedKey, Value>>().into()
}

/// Percent-encoded, so there is nothing to escape.
pub fn href(settings: &Settings, url: &Url) -> Value {
    Value::safe_string(&settings.base_url.href(url))
}

pub fn site_title<'s>(site: &'s Site, settings: &'s Settings) -> &'s str {
    settings.title.as_deref().unwrap_or(&site[Id::HOME].title)
}

pub fn site(site: &Site, settings: &Settings, has_feed: bool) -> Value {
    map([
        ("title", site_title(site, settings).into()),
        (
            "description",
            settings
                .description
                .as_deref()
                .or(site[Id::HOME].description())
                .into(),
        ),
        ("language", settings.language.tag.as_str().into()),
        (
            "direction",
            if settings.language.is_right_to_left {
                "rtl"
            } else {
                "ltr"
            }
            .into(),
        ),
        ("url", href(settings, &Url::root())),
        ("stylesheet", href(settings, &Url::of_file(STYLESHEET))),
        (
            "feed",
            has_feed.then(|| href(settings, &Url::of_file(FEED))).into(),
        ),
        ("search", settings.search.into()),
        ("extra", Value::from_serializable(&settings.extra)),
    ])
}

/// What a page shows, beyond what its node has.
pub struct Page<'p> {
    pub node: &'p Node,
    pub url: &'p Url,
    pub title: &'p str,
    pub body: &'p Rendered,
    pub reading: &'p Reading<'p>,
    pub noindex: bool,
}

pub fn page(
    Page {
        node,
        url,
        title,
        body,
        reading,
        noindex,
    }: Page<'_>,
    settings: &Settings,
) -> Value {
    let front = node.document.as_ref().map(|document| &document.front);
    let is_home = *url == Url::root();
    let description = node
        .description()
        .or(settings.description.as_deref().filter(|_| is_home));
    let is_searchable =
        (node.is_destination || is_home) && !noindex && !node.standing().is_out_of_search;
    let toc = body.headings.iter().map(|heading| {
        let url = format!("#{}", crate::url::encoded(&heading.anchor));
        map([
            ("level", heading.level.into()),
            ("title", heading.text.as_str().into()),
            ("url", Value::safe_string(&url)),
        ])
    });
    map([
        ("title", title.into()),
        ("url", href(settings, url)),
        ("permalink", settings.base_url.absolute(url).into()),
        ("kind", node.kind.name().into()),
        (
            "description",
            description
                .or(Some(body.summary.as_str()).filter(|summary| !summary.is_empty()))
                .into(),
        ),
        ("date", node.date().map(|day| day.to_string()).into()),
        (
            "date_text",
            node.date().map(|day| settings.language.day(day)).into(),
        ),
        ("tags", reading::tag_names(node, settings).into()),
        (
            "tag_links",
            reading
                .tags
                .iter()
                .map(|tag| tag_link(tag, settings))
                .collect::<Vec<_>>()
                .into(),
        ),
        (
            "previous",
            reading
                .previous
                .as_ref()
                .map(|page| neighbour(page, settings))
                .into(),
        ),
        (
            "next",
            reading
                .next
                .as_ref()
                .map(|page| neighbour(page, settings))
                .into(),
        ),
        ("content", Value::safe_string(&body.html)),
        ("toc", toc.collect::<Vec<_>>().into()),
        ("noindex", noindex.into()),
        ("is_destination", node.is_destination.into()),
        ("is_searchable", is_searchable.into()),
        (
            "meta",
            data_map(front.map_or(&[], |front| front.all.entries())),
        ),
    ])
}

fn neighbour(Neighbour { title, url }: &Neighbour<'_>, settings: &Settings) -> Value {
    map([
        ("title", title.as_str().into()),
        ("url", href(settings, url)),
    ])
}

fn tag_link(
    TagLink {
        title,
        url,
        taxonomy,
    }: &TagLink<'_>,
    settings: &Settings,
) -> Value {
    map([
        ("title", title.as_str().into()),
        ("url", url.map(|url| href(settings, url)).into()),
        ("taxonomy", (*taxonomy).into()),
    ])
}

pub struct Link<'l> {
    pub node: &'l Node,
    pub label: Label,
    pub is_category: bool,
    pub hint: Option<&'l str>,
    pub description: Option<&'l str>,
    /// The folder whose pages begin with this one, within a family.
    pub heading: Option<String>,
    /// How many links and headings it stands under on its page.
    pub depth: usize,
}

pub fn link(
    Link {
        node,
        label,
        is_category,
        hint,
        description,
        heading,
        depth,
    }: Link<'_>,
    settings: &Settings,
) -> Value {
    let date = node.date().filter(|_| node.is_page());
    map([
        ("title", label.to_string().into()),
        ("name", label.in_block().into()),
        (
            "context",
            label
                .context
                .as_deref()
                .filter(|_| label.is_context_implied)
                .into(),
        ),
        ("heading", heading.into()),
        ("depth", depth.into()),
        ("is_range", node.is_range().into()),
        ("url", href(settings, &node.url)),
        ("kind", node.kind.name().into()),
        ("is_category", is_category.into()),
        ("hint", hint.into()),
        ("description", description.into()),
        ("date", date.map(|day| day.to_string()).into()),
        (
            "date_text",
            date.map(|day| settings.language.day(day)).into(),
        ),
    ])
}

pub fn breadcrumb(node: &Node, title: &str, settings: &Settings) -> Value {
    map([("title", title.into()), ("url", href(settings, &node.url))])
}

fn data_map(entries: &[(String, front_matter::Value)]) -> Value {
    entries
        .iter()
        .map(|(key, value)| (key.clone().into(), data(value)))
        .collect::<Map>()
        .into()
}

/// Text that is exactly a truth value or a whole number becomes one, so that `{% if %}` works.
fn data(value: &front_matter::Value) -> Value {
    match value {
        front_matter::Value::Null => Value::none(),
        front_matter::Value::Text(text) => match (text.parse::<bool>(), text.parse::<i64>()) {
            (Ok(truth), _) => truth.into(),
            (_, Ok(number)) if number.to_string() == *text => number.into(),
            _ => text.as_str().into(),
        },
        front_matter::Value::List(items) => items.iter().map(data).collect::<Vec<_>>().into(),
        front_matter::Value::Map(entries) => data_map(entries),
    }
}
