//! The variables that templates see. They are public surface, and `docs/templates.md` lists them.

use std::collections::BTreeMap;

use tera::value::Key;
use tera::{Map, Value};

use super::Id;
use super::extras::{FEED, STYLESHEET};
use crate::config::Settings;
use crate::data::Value as FrontValue;
use crate::markdown::{Rendered, TocEntry};
use crate::navigation::{Label, Labels};
use crate::site::{Node, Site};
use crate::text::{self, tag};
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

/// Tera copies any map that it is given. From one of its own `Map`s, each key would so be hashed
/// twice.
pub fn map<const N: usize>(fields: [(&'static str, Value); N]) -> Value {
    let placed = fields
        .into_iter()
        .enumerate()
        .map(|(place, (name, value))| (PlacedKey { place, name }, value));
    placed.collect::<BTreeMap<PlacedKey, Value>>().into()
}

pub fn list(items: impl Iterator<Item = Value>) -> Value {
    items.collect::<Vec<_>>().into()
}

/// An address is percent-encoded, so there is nothing to escape.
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
pub struct PageView<'p> {
    pub node: &'p Node,
    pub url: &'p Url,
    pub title: &'p str,
    pub body: &'p Rendered,
    pub reading: &'p ReadOn<'p>,
    pub noindex: bool,
}

pub fn page(page: PageView<'_>, settings: &Settings) -> Value {
    let PageView {
        node,
        url,
        body,
        reading,
        noindex,
        ..
    } = page;
    let front = node.document.as_ref().map(|document| &document.front);
    let is_home = *url == Url::root();
    let description = node
        .description()
        .or(settings.description.as_deref().filter(|_| is_home));
    let is_searchable =
        (node.is_destination || is_home) && !noindex && !node.visibility().is_out_of_search;
    map([
        ("title", page.title.into()),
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
        ("tags", tag_names(node, settings).into()),
        (
            "tag_links",
            list(reading.tags.iter().map(|tag| tag_link(tag, settings))),
        ),
        ("previous", neighbour(&reading.previous, settings)),
        ("next", neighbour(&reading.next, settings)),
        ("content", Value::safe_string(&body.html)),
        ("toc", list(body.headings.iter().map(toc_entry))),
        ("noindex", noindex.into()),
        ("is_destination", node.is_destination.into()),
        ("is_searchable", is_searchable.into()),
        (
            "meta",
            data_map(front.map_or(&[], |front| front.all.entries())),
        ),
    ])
}

fn toc_entry(heading: &TocEntry) -> Value {
    let url = format!("#{}", crate::url::encoded(&heading.anchor));
    map([
        ("level", heading.level.into()),
        ("title", heading.text.as_str().into()),
        ("url", Value::safe_string(&url)),
    ])
}

fn neighbour(page: &Option<Neighbour<'_>>, settings: &Settings) -> Value {
    page.as_ref()
        .map(|page| plain_link(&page.title, page.url, settings))
        .into()
}

fn tag_link(tag: &TagLink<'_>, settings: &Settings) -> Value {
    map([
        ("title", tag.title.as_str().into()),
        ("url", tag.url.map(|url| href(settings, url)).into()),
        ("taxonomy", tag.taxonomy.into()),
    ])
}

pub struct NavLink<'l> {
    pub node: &'l Node,
    pub label: Label,
    pub is_category: bool,
    pub hint: Option<&'l str>,
    pub description: Option<&'l str>,
    /// The folder whose pages begin with this one, within a family.
    pub heading: Option<String>,
    /// How many links and headings the link stands under on its page.
    pub depth: usize,
}

impl<'l> NavLink<'l> {
    /// A link as a plain list shows it.
    pub fn new(node: &'l Node, label: Label) -> NavLink<'l> {
        NavLink {
            node,
            label,
            is_category: !node.members.is_empty(),
            hint: None,
            description: node.description(),
            heading: None,
            depth: 0,
        }
    }
}

pub fn link(link: NavLink<'_>, settings: &Settings) -> Value {
    let NavLink { node, label, .. } = &link;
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
        ("heading", link.heading.as_deref().into()),
        ("depth", link.depth.into()),
        ("is_range", node.is_range().into()),
        ("url", href(settings, &node.url)),
        ("kind", node.kind.name().into()),
        ("is_category", link.is_category.into()),
        ("hint", link.hint.into()),
        ("description", link.description.into()),
        ("date", date.map(|day| day.to_string()).into()),
        (
            "date_text",
            date.map(|day| settings.language.day(day)).into(),
        ),
    ])
}

pub fn plain_link(title: &str, url: &Url, settings: &Settings) -> Value {
    map([("title", title.into()), ("url", href(settings, url))])
}

fn data_map(entries: &[(String, FrontValue)]) -> Value {
    entries
        .iter()
        .map(|(key, value)| (key.clone().into(), data(value)))
        .collect::<Map>()
        .into()
}

/// Text that is exactly a truth value or a whole number becomes one, so that `{% if %}` works.
fn data(value: &FrontValue) -> Value {
    match value {
        FrontValue::Null => Value::none(),
        FrontValue::Text(text) => match (text.parse::<bool>(), text.parse::<i64>()) {
            (Ok(truth), _) => truth.into(),
            (_, Ok(number)) if number.to_string() == *text => number.into(),
            _ => text.as_str().into(),
        },
        FrontValue::List(items) => list(items.iter().map(data)),
        FrontValue::Map(entries) => data_map(entries),
    }
}

#[derive(Default, Hash)]
pub struct ReadOn<'s> {
    pub previous: Option<Neighbour<'s>>,
    pub next: Option<Neighbour<'s>>,
    pub tags: Vec<TagLink<'s>>,
}

#[derive(Hash)]
pub struct Neighbour<'s> {
    pub title: String,
    pub url: &'s Url,
}

#[derive(Hash)]
pub struct TagLink<'s> {
    pub title: String,
    pub url: Option<&'s Url>,
    /// The taxonomy's title, such as "Series", for a term that is no tag.
    pub taxonomy: Option<&'s str>,
}

impl<'s> ReadOn<'s> {
    /// A page that `has_children` in the tree links to those alone.
    pub fn of(
        site: &'s Site,
        id: Id,
        has_children: bool,
        labels: &Labels<'_>,
        settings: &Settings,
    ) -> ReadOn<'s> {
        let mut tags = tag_links(site, id, settings);
        if has_children || !settings.reading_links {
            tags.iter_mut().for_each(|tag| tag.url = None);
            return ReadOn {
                tags,
                ..ReadOn::default()
            };
        }
        let neighbour = |other: Id| Neighbour {
            title: labels.beside(other, id).to_string(),
            url: &site[other].url,
        };
        let neighbours = site[id].neighbours;
        ReadOn {
            previous: neighbours.previous.map(neighbour),
            next: neighbours.next.map(neighbour),
            tags,
        }
    }
}

fn tag_links<'s>(site: &'s Site, id: Id, settings: &Settings) -> Vec<TagLink<'s>> {
    let terms = site[id].terms.iter();
    let mut links: Vec<TagLink<'s>> = terms.map(|&term| term_link(site, &site[term])).collect();
    for title in tag_names(&site[id], settings) {
        let tag = site.tags.get(&tag::key(&title)).map(|&tag| &site[tag]);
        let is_shown_as_term = links
            .iter()
            .any(|link| text::fold(&link.title) == text::fold(&title));
        if !(is_shown_as_term && tag.is_some_and(|tag| tag.is_hidden)) {
            let url = tag.map(|tag| tag.full_list.as_ref().unwrap_or(&tag.url));
            links.push(TagLink {
                title,
                url,
                taxonomy: None,
            });
        }
    }
    links
}

fn term_link<'s>(site: &'s Site, term: &'s Node) -> TagLink<'s> {
    TagLink {
        title: term.title.clone(),
        url: term.full_list.as_ref(),
        taxonomy: term.parents.last().map(|&root| site[root].title.as_str()),
    }
}

/// Two tags that a rename has merged are shown once.
fn tag_names(node: &Node, settings: &Settings) -> Vec<String> {
    let typed = node
        .document
        .iter()
        .flat_map(|document| &document.front.tags);
    let mut names: Vec<String> = Vec::new();
    for name in typed.map(|tag| settings.tags.name_of(tag)) {
        let spelling = settings.tags.spelling(&tag::key(&name));
        if spelling
            .as_ref()
            .is_none_or(|spelling| !names.contains(spelling))
        {
            names.push(spelling.unwrap_or_else(|| name.into_owned()));
        }
    }
    names
}
