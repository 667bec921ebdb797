//! The variables that templates see. They are public surface, and `docs/templates.md` lists them.

use std::collections::BTreeMap;

use tera::value::Key;
use tera::{Context, Map, Value};

use super::extras::{FEED, STYLESHEET};
use super::{Id, Renderer};
use crate::config::SeeAll;
use crate::data::Value as FrontValue;
use crate::markdown::{Rendered, TocEntry};
use crate::navigation::blocks::{Block, Head};
use crate::navigation::elsewhere::{OtherPlaces, Place};
use crate::navigation::{BlockKind, Label, hints};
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
fn map<const N: usize>(fields: [(&'static str, Value); N]) -> Value {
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
    pub body: &'p Rendered,
    pub reading: &'p ReadOn<'p>,
    pub noindex: bool,
}

impl Renderer<'_, '_> {
    /// An address is percent-encoded, so there is nothing to escape.
    fn href(&self, url: &Url) -> Value {
        Value::safe_string(&self.settings.base_url.href(url))
    }

    pub fn plain_link(&self, title: &str, url: &Url) -> Value {
        map([("title", title.into()), ("url", self.href(url))])
    }

    /// Every template may name every variable; a page's own values take the place of these.
    pub fn set_globals(&mut self) {
        let site = self.site_variable();
        let globals = self.theme.tera.global_context();
        globals.insert_value("site", site);
        for name in ["children", "blocks", "breadcrumbs", "members"] {
            globals.insert_value(name, Vec::<Value>::new().into());
        }
        for name in ["see_all", "elsewhere", "read_on"] {
            globals.insert_value(name, Value::none());
        }
    }

    fn site_variable(&self) -> Value {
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
            ("title", self.bodies.site_title().into()),
            ("description", description.into()),
            ("language", settings.language.tag.as_str().into()),
            ("direction", direction.into()),
            ("url", self.href(&Url::root())),
            ("stylesheet", self.href(&Url::of_file(STYLESHEET))),
            (
                "feed",
                has_feed.then(|| self.href(&Url::of_file(FEED))).into(),
            ),
            ("search", settings.search.into()),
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
        } = page;
        let settings = self.settings;
        let front = node
            .document
            .as_ref()
            .map(|document| document.front.all.entries());
        let is_home = *url == Url::root();
        let description = node
            .description()
            .or(settings.description.as_deref().filter(|_| is_home))
            .or(Some(body.summary.as_str()).filter(|summary| !summary.is_empty()));
        let is_searchable =
            (node.is_destination || is_home) && !noindex && !node.visibility().is_out_of_search;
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
            ("tags", self.tag_names(node).into()),
            (
                "tag_links",
                list(reading.tags.iter().map(|tag| self.tag_link(tag))),
            ),
            ("previous", self.neighbour(&reading.previous)),
            ("next", self.neighbour(&reading.next)),
            ("content", Value::safe_string(&body.html)),
            ("toc", list(body.headings.iter().map(toc_entry))),
            ("noindex", noindex.into()),
            ("is_destination", node.is_destination.into()),
            ("is_searchable", is_searchable.into()),
            ("meta", data_map(front.unwrap_or_default())),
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

    /// A page that `has_children` in the tree links to those alone.
    pub fn read_on(&self, id: Id, has_children: bool) -> ReadOn<'_> {
        let mut tags = self.tag_links(&self.site[id]);
        let has_links = self.settings.reading_links && !has_children;
        if !has_links {
            tags.iter_mut().for_each(|tag| tag.url = None);
        }
        let neighbour = |other: Id| {
            has_links.then(|| Neighbour {
                title: self.labels.beside(other, id).to_string(),
                id: other,
            })
        };
        let neighbours = self.site[id].neighbours;
        ReadOn {
            previous: neighbours.previous.and_then(neighbour),
            next: neighbours.next.and_then(neighbour),
            tags,
        }
    }

    fn tag_links(&self, node: &Node) -> Vec<TagLink<'_>> {
        let site = self.site;
        let mut links = Vec::new();
        for term in node.terms.iter().map(|&term| &site[term]) {
            links.push(TagLink {
                title: term.title.clone(),
                url: term.full_list.as_ref(),
                taxonomy: term.parents.last().map(|&root| site[root].title.as_str()),
            });
        }
        for title in self.tag_names(node) {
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

    /// Two tags that a rename has merged are shown once.
    fn tag_names(&self, node: &Node) -> Vec<String> {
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
    let url = format!("#{}", crate::url::encoded(&heading.anchor));
    map([
        ("level", heading.level.into()),
        ("title", heading.text.as_str().into()),
        ("url", Value::safe_string(&url)),
    ])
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

/// How many of the links in another place are named.
const NAMES_IN_PLACE: usize = 4;

/// What the tree says of a link, beyond its label.
#[derive(Default)]
struct PlaceInTree<'p> {
    is_category: bool,
    hint: Option<&'p str>,
    /// The start of a latest post, which stands in for a description.
    summary: Option<&'p str>,
    /// The folder whose pages begin with this one, within a family.
    heading: Option<String>,
    /// How many links and headings the link stands under on its page.
    depth: usize,
}

/// These variables show the tree on a category's page.
impl Renderer<'_, '_> {
    pub fn add_children(&self, id: Id, context: &mut Context) {
        let blocks = self.tree.blocks(self.site, id);
        let listing = self.site[id].listing.as_ref();
        context.insert_value("children", self.links(&self.tree.children[id]));
        context.insert_value(
            "blocks",
            list(blocks.iter().map(|block| self.block(block, id))),
        );
        context.insert_value("see_all", listing.map(|url| self.href(url)).into());
    }

    /// An index page has no link to the next page. So it names that, and leads up to where it is
    /// listed.
    pub fn add_way_to_next(&self, id: Id, context: &mut Context) {
        let Some(next) = self.site[id].neighbours.next else {
            return;
        };
        let (way_to_next, own_way) = (self.tree.path_to(next), self.tree.path_to(id));
        let Some(&place) = way_to_next.last() else {
            return;
        };
        let nearest_above = way_to_next
            .iter()
            .rfind(|step| **step == id || own_way.contains(step));
        let up = nearest_above.filter(|&&step| step != id);
        let read_on = map([
            ("title", self.labels.beside(next, id).name.into()),
            (
                "path",
                (place != id).then(|| self.path_labels(place)).into(),
            ),
            (
                "url",
                up.map(|&step| self.href(&self.site[step].url)).into(),
            ),
        ]);
        context.insert_value("read_on", read_on);
    }

    /// Says what the category `id` has elsewhere, if anything.
    pub fn add_elsewhere(&self, id: Id, context: &mut Context) {
        let elsewhere = self.tree.elsewhere(self.site, id);
        if self.settings.see_all == SeeAll::Inline {
            let mut others: Vec<Id> = elsewhere
                .places
                .iter()
                .flat_map(|place| place.links.iter().copied())
                .collect();
            self.site.sort_children(id, &mut others);
            let links = others.iter().map(|&other| {
                self.link(
                    other,
                    self.labels.on_other_page(other, id),
                    self.placement(other),
                )
            });
            context.insert_value("members", list(links));
        }
        context.insert_value("elsewhere", self.elsewhere(&elsewhere));
    }

    /// `before` is the link that is shown before it.
    fn child(&self, id: Id, before: Option<Id>) -> Value {
        let (site, tree) = (self.site, self.tree);
        let subheading = tree.subheading(site, id);
        let is_first = before.is_none_or(|before| tree.subheading(site, before) != subheading);
        let heading = subheading.zip(tree.families[id]).filter(|_| is_first);
        let placement = PlaceInTree {
            heading: heading
                .map(|(folder, family)| self.labels.on_other_page(folder, family).to_string()),
            depth: tree.families_of(id).count() + usize::from(subheading.is_some()),
            ..self.placement(id)
        };
        self.link(id, self.labels.link(id), placement)
    }

    fn links(&self, ids: &[Id]) -> Value {
        let before = std::iter::once(None).chain(ids.iter().copied().map(Some));
        list(
            ids.iter()
                .zip(before)
                .map(|(&id, before)| self.child(id, before)),
        )
    }

    fn placement(&self, id: Id) -> PlaceInTree<'_> {
        let summary = self.summaries.get(&id).map(String::as_str);
        PlaceInTree {
            is_category: !self.tree.children[id].is_empty() || !self.site[id].is_destination,
            hint: self.hints[id].as_deref(),
            summary: summary.filter(|summary| !summary.is_empty()),
            ..PlaceInTree::default()
        }
    }

    /// Returns the links as a plain list shows them.
    pub fn listed(&self, ids: &[Id]) -> Value {
        list(ids.iter().map(|&id| {
            let placement = PlaceInTree {
                is_category: !self.site[id].members.is_empty(),
                ..PlaceInTree::default()
            };
            self.link(id, Label::plain(&self.site[id].title), placement)
        }))
    }

    fn link(&self, id: Id, label: Label, placement: PlaceInTree<'_>) -> Value {
        let node = &self.site[id];
        let date = node.date().filter(|_| node.is_page());
        let context = label
            .context
            .as_deref()
            .filter(|_| label.is_context_implied);
        map([
            ("title", label.to_string().into()),
            ("name", label.in_block().into()),
            ("context", context.into()),
            ("heading", placement.heading.into()),
            ("depth", placement.depth.into()),
            ("is_range", node.is_range().into()),
            ("url", self.href(&node.url)),
            ("kind", node.kind.name().into()),
            ("is_category", placement.is_category.into()),
            ("hint", placement.hint.into()),
            (
                "description",
                node.description().or(placement.summary).into(),
            ),
            ("date", date.map(|day| day.to_string()).into()),
            (
                "date_text",
                date.map(|day| self.settings.language.day(day)).into(),
            ),
        ])
    }

    fn block(&self, Block { kind, head, links }: &Block, page: Id) -> Value {
        let kind = match kind {
            BlockKind::Latest => "latest",
            BlockKind::Topics => "topics",
            BlockKind::Dates => "dates",
            BlockKind::Titles => "titles",
        };
        let (lead, heading) = match *head {
            Some(Head::Link(id)) => (Some(id), None),
            Some(Head::Heading(id)) => (None, Some(id)),
            None => (None, None),
        };
        let elsewhere = |id: Id| self.elsewhere(&self.tree.beyond_heading(self.site, id, links));
        let title = heading.map(|id| self.labels.on_other_page(id, page).in_block());
        map([
            ("kind", kind.into()),
            ("title", title.into()),
            ("elsewhere", heading.map_or(Value::none(), elsewhere)),
            ("lead", lead.map(|id| self.child(id, None)).into()),
            ("links", self.links(links)),
        ])
    }

    fn elsewhere(&self, OtherPlaces { shown, places }: &OtherPlaces) -> Value {
        if places.is_empty() {
            return Value::none();
        }
        let count: usize = places.iter().map(|place| place.pages).sum();
        map([
            ("count", count.into()),
            ("total", (shown + count).into()),
            ("places", list(places.iter().map(|place| self.place(place)))),
        ])
    }

    /// The links that lead from the home page to `id`.
    fn path_labels(&self, id: Id) -> Vec<String> {
        let steps = self.tree.path_to(id).into_iter().chain([id]).skip(1);
        steps
            .map(|step| self.labels.link(step).to_string())
            .collect()
    }

    fn place(&self, Place { id, pages, links }: &Place) -> Value {
        let mut names: Vec<String> = links
            .iter()
            .take(NAMES_IN_PLACE)
            .map(|&link| hints::name(self.site, link, *id))
            .collect();
        names.extend((links.len() > NAMES_IN_PLACE).then(|| "…".into()));
        map([
            ("path", self.path_labels(*id).into()),
            ("count", (*pages).into()),
            ("links", links.len().into()),
            ("hint", names.join(hints::SEPARATOR).into()),
        ])
    }
}
