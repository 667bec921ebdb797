//! The variables that show the navigation on a category's page.

use tera::{Context, Value};

use super::variables::{list, map};
use super::{Id, Renderer};
use crate::config::SeeAll;
use crate::navigation::elsewhere::{OtherPlaces, Place};
use crate::navigation::menu::{Block, BlockKind, Head, Menu};
use crate::navigation::subjects::is_subject;
use crate::navigation::{Label, hints};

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

/// An index page, with some or all of its links.
#[derive(Clone, Copy)]
struct MenuPage<'m> {
    id: Id,
    menu: &'m Menu,
}

impl Renderer<'_, '_> {
    pub fn add_menu(&self, id: Id, context: &mut Context) {
        let with_lifted = self.tree.menu_with_lifted_siblings(self.site, id);
        let menu = with_lifted.as_ref().unwrap_or(&self.tree.menus[id]);
        let blocks = menu.headed_blocks(self.site, id);
        let blocks = blocks
            .iter()
            .map(|it| self.block(it, MenuPage { id, menu }));
        context.insert_value("menu", list(blocks));
        let listing = self.site[id].listing.as_ref();
        context.insert_value("see_all", listing.map(|url| self.href(url)).into());
        if self.theme.has_own_templates() {
            self.add_children(id, context);
            self.add_way_to_next(id, context);
        }
    }

    /// Only a site's own templates use these, which have the tree's own links and no others.
    fn add_children(&self, id: Id, context: &mut Context) {
        let menu = &self.tree.menus[id].only(|link| self.tree.parents[link] == Some(id));
        let page = MenuPage { id, menu };
        let mut blocks = menu.headed_blocks(self.site, id);
        let is_newer_kind = |kind| matches!(kind, BlockKind::Popular | BlockKind::Pages);
        for block in blocks.iter_mut().filter(|it| is_newer_kind(it.kind)) {
            block.kind = BlockKind::Topics;
        }
        context.insert_value("children", self.links(&menu.links, page));
        context.insert_value("blocks", list(blocks.iter().map(|it| self.block(it, page))));
    }

    /// Names the next page, and leads up to where it is listed.
    fn add_way_to_next(&self, id: Id, context: &mut Context) {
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
        let path = (place != id).then(|| self.path_labels(place));
        let read_on = map([
            ("title", self.labels.beside(next, id).name.into()),
            ("path", path.into()),
            (
                "url",
                up.map(|&step| self.href(&self.site[step].url)).into(),
            ),
        ]);
        context.insert_value("read_on", read_on);
    }

    /// Says what the category `id` has beyond its children. Whole lists link to all of that.
    pub fn add_elsewhere(&self, id: Id, context: &mut Context) {
        let (site, tree) = (self.site, self.tree);
        if tree.are_lists_whole {
            if self.theme.has_own_templates() {
                let link = |other| {
                    let label = self.labels.on_other_page(other, id);
                    self.link(other, label, self.placement(other))
                };
                context.insert_value("members", list(tree.further_links(id).map(link)));
                // A template that was written for the older spelling may take the two to go together.
                if self.settings.see_all == SeeAll::Inline {
                    let other = tree.places_of_further_links(site, id);
                    context.insert_value("elsewhere", self.elsewhere(id, &other));
                }
            }
        } else if id != Id::HOME
            && (!site[site.owner(id)].is_catch_all || site[id].document.is_some())
        {
            // "More topics" promises only what the other links do not, so it needs no note unless the author has written it.
            context.insert_value("elsewhere", self.elsewhere(id, &tree.elsewhere(site, id)));
        }
    }

    fn links(&self, ids: &[Id], page: MenuPage<'_>) -> Value {
        let before = std::iter::once(None).chain(ids.iter().copied().map(Some));
        let links = ids.iter().zip(before);
        list(links.map(|(&id, before)| self.menu_link(id, before, page)))
    }

    /// Returns where `id` is, if the strict tree only names it on `page`.
    fn lifted_to(&self, id: Id, page: MenuPage<'_>) -> Option<Id> {
        self.tree.parents[id].filter(|&parent| parent != page.id && !self.tree.are_lists_whole)
    }

    /// `before` is the link that is shown before it.
    fn menu_link(&self, id: Id, before: Option<Id>, page: MenuPage<'_>) -> Value {
        let (site, menu) = (self.site, page.menu);
        let label = self.labels.in_menu(id, page.id);
        if let Some(parent) = self.lifted_to(id, page) {
            return map([
                ("name", label.in_block().into()),
                ("url", Value::none()),
                ("place", self.place_label(parent).into()),
            ]);
        }
        let Some(family) = menu.family(id) else {
            let is_plain = label.context.is_none() && label.name == site[id].name();
            let link = || self.link(id, label, self.placement(id));
            // Where lists are whole, the same link is on several pages.
            return match is_plain {
                true => self.plain_links[id].get_or_init(link).clone(),
                false => link(),
            };
        };
        let subheading = menu.subheading(site, id);
        let is_first = before.is_none_or(|before| menu.subheading(site, before) != subheading);
        let heading = subheading.filter(|_| is_first);
        let placement = PlaceInTree {
            heading: heading.map(|folder| self.labels.on_other_page(folder, family).to_string()),
            depth: menu.families_of(id).count() + usize::from(subheading.is_some()),
            ..self.placement(id)
        };
        self.link(id, label, placement)
    }

    fn placement(&self, id: Id) -> PlaceInTree<'_> {
        let summary = self.summaries.get(&id).map(String::as_str);
        PlaceInTree {
            is_category: self.tree.is_index(id) || !self.site[id].is_destination,
            hint: self.hints[id].as_deref(),
            summary: summary.filter(|summary| !summary.is_empty()),
            ..PlaceInTree::default()
        }
    }

    /// Whether the members of `id` include tags, or a taxonomy's terms.
    pub fn is_index_of_subjects(&self, id: Id) -> bool {
        let site = self.site;
        site[id].folder() == Some(Id::HOME)
            && site[id].members.iter().any(|&it| is_subject(site, it))
    }

    /// Adds the `members` of `id` for a plain list.
    pub fn add_listing(&self, id: Id, members: Vec<Id>, context: &mut Context) {
        context.insert_value("members", self.listed(&members));
        let part = |Block { head, links, .. }: Block| {
            let title = match head {
                Some(Head::Part(title)) => Some(title),
                _ => None,
            };
            map([("title", title.into()), ("links", self.listed(&links))])
        };
        let blocks = Block::of_listing(self.site, id, members);
        context.insert_value("parts", list(blocks.into_iter().map(part)));
    }

    fn listed(&self, ids: &[Id]) -> Value {
        let link = |id: Id| {
            let placement = PlaceInTree {
                is_category: !self.site[id].members.is_empty(),
                ..PlaceInTree::default()
            };
            self.link(id, Label::plain(&self.site[id].title), placement)
        };
        let cached = |&id: &Id| self.listed_links[id].get_or_init(|| link(id)).clone();
        list(ids.iter().map(cached))
    }

    fn link(&self, id: Id, label: Label, placement: PlaceInTree<'_>) -> Value {
        let node = &self.site[id];
        let date = node.date().filter(|_| node.is_page());
        let context = label
            .context
            .as_deref()
            .filter(|_| label.is_context_implied);
        let description = node.description().or(placement.summary);
        // The theme loads nothing from other hosts.
        let cover = self
            .bodies
            .cover(id)
            .filter(|href| self.bodies.pictures().file_at(href).is_some());
        let date_text = date.map(|day| self.settings.language.day(day));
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
            ("description", description.into()),
            ("image", cover.map(|href| self.image_variable(&href)).into()),
            ("date", date.map(|day| day.to_string()).into()),
            ("date_text", date_text.into()),
        ])
    }

    fn block(&self, Block { kind, head, links }: &Block, page: MenuPage<'_>) -> Value {
        let kind = match kind {
            BlockKind::Latest => "latest",
            BlockKind::Popular => "popular",
            BlockKind::Topics => "topics",
            BlockKind::Pages => "pages",
            BlockKind::Dates => "dates",
            BlockKind::Titles => "titles",
        };
        let (mut lead, mut title, mut elsewhere) = (None, None, Value::none());
        match head {
            Some(Head::Link(id)) if self.lifted_to(*id, page).is_none() => {
                lead = Some(self.menu_link(*id, None, page))
            }
            Some(Head::Category(id) | Head::Link(id)) => {
                title = Some(self.labels.on_other_page(*id, page.id).in_block());
                if self.theme.has_own_templates() && !self.tree.are_lists_whole {
                    let other = self.tree.beyond_heading(self.site, *id, links);
                    elsewhere = self.elsewhere(page.id, &other);
                }
            }
            Some(Head::Part(name)) => title = Some(name.clone()),
            None => {}
        }
        map([
            ("kind", kind.into()),
            ("title", title.into()),
            ("is_part", matches!(head, Some(Head::Part(_))).into()),
            ("elsewhere", elsewhere),
            ("lead", lead.into()),
            ("links", self.links(links, page)),
        ])
    }

    /// `page` is where this is said.
    fn elsewhere(&self, page: Id, other: &OtherPlaces) -> Value {
        let OtherPlaces { shown, places } = other;
        if places.is_empty() {
            return Value::none();
        }
        let count: usize = places.iter().map(|place| place.pages).sum();
        let up = self.tree.way_to(page, other);
        let title = match &places[..] {
            [Place { id, links, .. }] if *id == up && links.len() == 1 => {
                Some(self.labels.link(links[0]).in_block())
            }
            _ => None,
        };
        let ways = self.tree.links_toward(self.site, up, other);
        let places = places.iter().filter(|_| self.theme.has_own_templates());
        map([
            ("count", count.into()),
            ("total", (shown + count).into()),
            ("url", self.href(&self.site[up].url)),
            ("place", self.place_label(up).into()),
            ("title", title.into()),
            ("hint", self.names(&ways, up).into()),
            ("places", list(places.map(|place| self.place(place)))),
        ])
    }

    /// Returns the label of an index page, unless it is the home page, which has words of its own.
    fn place_label(&self, id: Id) -> Option<String> {
        (id != Id::HOME).then(|| self.labels.link(id).to_string())
    }

    /// The links that lead from the home page to `id`.
    fn path_labels(&self, id: Id) -> Vec<String> {
        let steps = self.tree.path_to(id).into_iter().chain([id]);
        steps.filter_map(|step| self.place_label(step)).collect()
    }

    /// Names the first few of the `links` on `page`.
    fn names(&self, links: &[Id], page: Id) -> String {
        let first = links.iter().take(NAMES_IN_PLACE);
        let mut names: Vec<String> = first
            .map(|&link| hints::name(self.site, link, page))
            .collect();
        names.extend((links.len() > NAMES_IN_PLACE).then(|| "…".into()));
        names.join(hints::SEPARATOR)
    }

    fn place(&self, Place { id, pages, links }: &Place) -> Value {
        map([
            ("path", self.path_labels(*id).into()),
            ("count", (*pages).into()),
            ("links", links.len().into()),
            ("hint", self.names(links, *id).into()),
        ])
    }
}
