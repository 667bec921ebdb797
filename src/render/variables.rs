//! The variables that templates see. They are public surface, and `docs/templates.md` lists them.

use std::collections::BTreeMap;
use std::str::FromStr;

use tera::value::Key;
use tera::{Map, Value};

use super::bodies::Body;
use super::extras::{FEED, STYLESHEET};
use super::{Id, Renderer};

use crate::content::SourcePath;
use crate::data::Value as FrontValue;
use crate::markdown::TocEntry;
use crate::paths::way_from;
use crate::site::Node;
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

/// What a page shows, beyond what its node has.
pub struct PageView<'p> {
    pub node: &'p Node,
    pub url: &'p Url,
    pub title: &'p str,
    pub body: &'p Body,
    pub reading: &'p ReadOn<'p>,
    pub noindex: bool,
    pub is_searchable: bool,
}

impl Renderer<'_, '_> {
    /// An address is percent-encoded, so there is nothing to escape.
    pub fn href(&self, url: &Url) -> Value {
        Value::safe_string(&self.settings.base_url.href(url))
    }

    pub fn plain_link(&self, title: &str, url: &Url) -> Value {
        map([("title", title.into()), ("url", self.href(url))])
    }

    /// Every template may name every variable; a page's own values take the place of these.
    pub fn set_globals(&mut self, site: Value) {
        let globals = self.theme.tera.global_context();
        globals.insert_value("site", site);
        for name in [
            "menu",
            "children",
            "blocks",
            "breadcrumbs",
            "members",
            "related",
            "backlinks",
        ] {
            globals.insert_value(name, Vec::<Value>::new().into());
        }
        for name in ["see_all", "elsewhere", "read_on", "sidebar"] {
            globals.insert_value(name, Value::none());
        }
    }

    pub fn site_variable(&self, theme: Value) -> Value {
        let Renderer { site, settings, .. } = self;
        let description = settings
            .description
            .as_deref()
            .or(site[Id::HOME].description());
        let direction = if settings.language.is_right_to_left {
            "rtl"
        } else {
            "ltr"
        };
        let has_feed = !self.bodies.feed.is_empty();
        map([
            ("title", self.site_title.as_str().into()),
            ("description", description.into()),
            ("language", settings.language.tag.as_str().into()),
            ("direction", direction.into()),
            ("url", self.href(site.home())),
            ("root", self.href(&Url::root())),
            ("stylesheet", self.href(&Url::of_file(STYLESHEET))),
            (
                "feed",
                has_feed
                    .then(|| self.href(&site.home().file_below(FEED)))
                    .into(),
            ),
            ("search", settings.search.into()),
            ("theme", theme),
            ("extra", Value::from_serializable(&settings.extra)),
        ])
    }

    pub fn page_variable(&self, page: PageView<'_>) -> Value {
        let PageView {
            node,
            url,
            title,
            body,
            reading,
            noindex,
            is_searchable,
        } = page;
        let settings = self.settings;
        // Only a site's own templates use the whole front matter.
        let document = node
            .document
            .as_ref()
            .filter(|_| self.theme.has_own_templates());
        let front = document.map(|document| document.front.all.entries());
        let Body {
            rendered, picture, ..
        } = body;
        let summary = Some(rendered.summary.as_str()).filter(|summary| !summary.is_empty());
        let description = self.own_description(node).or(summary);
        let updated = node.last_change().map(|moment| moment.day);
        let source = self.file_of(node);
        map([
            ("title", title.into()),
            ("url", self.href(url)),
            ("permalink", settings.base_url.absolute(url).into()),
            ("kind", node.kind.name().into()),
            ("description", description.into()),
            ("date", node.date().map(|day| day.to_string()).into()),
            (
                "date_text",
                node.date().map(|day| settings.language.day(day)).into(),
            ),
            ("updated", updated.map(|day| day.to_string()).into()),
            (
                "updated_text",
                updated.map(|day| settings.language.day(day)).into(),
            ),
            ("source", source.as_ref().map(SourcePath::as_str).into()),
            (
                "edit_url",
                source
                    .as_ref()
                    .and_then(|source| self.edit_url(source))
                    .into(),
            ),
            (
                "image",
                picture
                    .as_ref()
                    .map(|href| self.image_variable(href))
                    .into(),
            ),
            ("tags", self.tag_names(node).into()),
            (
                "tag_links",
                list(reading.tags.iter().map(|tag| self.tag_link(tag))),
            ),
            ("previous", self.neighbour(&reading.previous)),
            ("next", self.neighbour(&reading.next)),
            ("content", Value::safe_string(&rendered.html)),
            ("toc", list(rendered.headings.iter().map(toc_entry))),
            ("languages", self.languages_variable(node, url)),
            ("noindex", noindex.into()),
            ("is_destination", node.is_destination.into()),
            ("is_searchable", is_searchable.into()),
            (
                "meta",
                data_map(front.unwrap_or_default(), Decimals::AreText),
            ),
        ])
    }

    /// Returns the path of the node's file from the content folder, with any language that it names.
    pub fn file_of(&self, node: &Node) -> Option<SourcePath> {
        let document = node.document.as_ref()?;
        Some(match self.settings.languages.is_empty() {
            true => document.file.source.clone(),
            false => SourcePath::new(&way_from(&self.settings.content, &document.file.path)),
        })
    }

    pub fn own_description<'n>(&'n self, node: &'n Node) -> Option<&'n str> {
        let of_site = self.settings.description.as_deref();
        node.description()
            .or(of_site.filter(|_| node.url == *self.site.home()))
    }

    fn edit_url(&self, source: &SourcePath) -> Option<String> {
        let pattern = self.settings.theme.edit_url.as_deref()?.trim();
        let path = crate::url::encoded(source.as_str());
        Some(match pattern.contains("{path}") {
            true => pattern.replace("{path}", &path),
            false => format!("{}/{path}", pattern.trim_end_matches('/')),
        })
    }

    /// A picture on another host has no size.
    pub fn image_variable(&self, href: &str) -> Value {
        let pictures = self.bodies.pictures();
        let picture = pictures.at(href);
        let widest = picture.and_then(|picture| picture.sources.last());
        let href = widest.map_or(href.to_owned(), |source| pictures.href(source));
        let srcset = picture
            .filter(|it| it.has_copies())
            .map(|it| pictures.srcset(it));
        map([
            ("permalink", self.settings.base_url.with_host(&href).into()),
            ("url", href.into()),
            ("width", widest.map(|source| source.size.width).into()),
            ("height", widest.map(|source| source.size.height).into()),
            ("srcset", srcset.into()),
        ])
    }

    fn neighbour(&self, page: &Option<Neighbour>) -> Value {
        page.as_ref()
            .map(|page| self.plain_link(&page.title, &self.site[page.id].url))
            .into()
    }

    fn tag_link(&self, tag: &TagLink<'_>) -> Value {
        map([
            ("title", tag.title.as_str().into()),
            ("url", tag.url.map(|url| self.href(url)).into()),
            ("taxonomy", tag.taxonomy.into()),
        ])
    }

    pub fn read_on(&self, id: Id) -> ReadOn<'_> {
        let mut tags = self.tag_links(&self.site[id]);
        // In the strict tree, an index page links only up, to its children, and along the text.
        let is_strict_index = self.tree.is_index(id) && !self.tree.are_lists_whole;
        if !self.settings.reading_links || is_strict_index {
            tags.iter_mut().for_each(|tag| tag.url = None);
        }
        let neighbour = |other: Id| Neighbour {
            title: self.labels.beside(other, id).to_string(),
            id: other,
        };
        let neighbours = self.site[id].neighbours;
        ReadOn {
            previous: neighbours.previous.map(neighbour),
            next: neighbours.next.map(neighbour),
            tags,
        }
    }

    fn tag_links(&self, node: &Node) -> Vec<TagLink<'_>> {
        let site = self.site;
        let mut links = Vec::new();
        for &id in &node.terms {
            let term = &site[id];
            links.push(TagLink {
                title: term.title.clone(),
                url: Some(self.list_of_all(id)),
                taxonomy: term.parents.last().map(|&root| site[root].title.as_str()),
            });
        }
        for title in self.tag_names(node) {
            let tag = site.tag_named(&title);
            let is_shown_as_term = links
                .iter()
                .any(|link| text::fold(&link.title) == text::fold(&title));
            if !(is_shown_as_term && tag.is_some_and(|tag| site[tag].is_hidden)) {
                let url = tag.map(|tag| self.list_of_all(tag));
                links.push(TagLink {
                    title,
                    url,
                    taxonomy: None,
                });
            }
        }
        links
    }

    /// Returns the URL that leads to all pages of a tag or a term.
    fn list_of_all(&self, tag: Id) -> &Url {
        let node = &self.site[tag];
        let is_whole = self.tree.are_lists_whole && self.tree.holds(tag);
        node.full_list
            .as_ref()
            .filter(|_| !is_whole)
            .unwrap_or(&node.url)
    }

    /// Two tags that a rename has merged are shown once.
    pub fn tag_names(&self, node: &Node) -> Vec<String> {
        let tags = &self.settings.tags;
        let mut names = Vec::new();
        for typed in node
            .document
            .iter()
            .flat_map(|document| &document.front.tags)
        {
            let name = tags.name_of(typed);
            match tags.spelling(&tag::key(&name)) {
                Some(spelling) if names.contains(&spelling) => {}
                spelling => names.push(spelling.unwrap_or(name.into())),
            }
        }
        names
    }
}

fn toc_entry(heading: &TocEntry) -> Value {
    let url = ["#", &crate::url::encoded(&heading.anchor)].concat();
    map([
        ("level", heading.level.into()),
        ("title", heading.text.as_str().into()),
        ("url", Value::safe_string(&url)),
    ])
}

/// Front matter gives templates `1.5` as text, and they may count on that.
#[derive(Clone, Copy, PartialEq)]
pub enum Decimals {
    AreText,
    AreNumbers,
}

fn data_map(entries: &[(String, FrontValue)], decimals: Decimals) -> Value {
    entries
        .iter()
        .map(|(key, value)| (key.clone().into(), data(value, decimals)))
        .collect::<Map>()
        .into()
}

/// Text that is exactly a truth value or a number becomes one, so that `{% if %}` works.
pub fn data(value: &FrontValue, decimals: Decimals) -> Value {
    match value {
        FrontValue::Null => Value::none(),
        FrontValue::Text(text) => {
            let decimal = || {
                exactly::<f64>(text).filter(|it| {
                    decimals == Decimals::AreNumbers && it.is_finite() && it.fract() != 0.0
                })
            };
            let typed = exactly::<bool>(text)
                .map(Value::from)
                .or(exactly::<i64>(text).map(Value::from));
            typed
                .or_else(|| decimal().map(Value::from))
                .unwrap_or_else(|| text.as_str().into())
        }
        FrontValue::List(items) => list(items.iter().map(|item| data(item, decimals))),
        FrontValue::Map(entries) => data_map(entries, decimals),
    }
}

/// Returns the value that would be printed as `text`, so that `3.10` and `007` stay as they are.
fn exactly<T: FromStr + ToString>(text: &str) -> Option<T> {
    text.parse()
        .ok()
        .filter(|value: &T| value.to_string() == text)
}

#[derive(Default, Hash)]
pub struct ReadOn<'s> {
    previous: Option<Neighbour>,
    next: Option<Neighbour>,
    tags: Vec<TagLink<'s>>,
}

#[derive(Hash)]
struct Neighbour {
    title: String,
    id: Id,
}

#[derive(Hash)]
struct TagLink<'s> {
    title: String,
    url: Option<&'s Url>,
    /// The taxonomy's title, such as "Series", for a term that is no tag.
    taxonomy: Option<&'s str>,
}
