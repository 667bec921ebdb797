//! The variables that show the tree on a category's page. They are public surface, and
//! `docs/templates.md` lists them.

use rustc_hash::FxHashSet;
use tera::{Context, Value};

use super::variables::{self, Link, map};
use crate::config::{SeeAll, Settings};
use crate::navigation::blocks::{Block, BlockKind, Head};
use crate::navigation::elsewhere::Place;
use crate::navigation::{Label, Labels, Layout, Navigation};
use crate::site::{Id, PerId, Site};
use crate::text;

/// How many of the links in another place are named.
const NAMES_IN_PLACE: usize = 4;
const LONGEST_NAME: usize = 48;

pub struct Menus<'r> {
    site: &'r Site,
    tree: &'r Layout,
    settings: &'r Settings,
    pub labels: Labels<'r>,
    hints: PerId<Option<String>>,
}

impl<'r> Menus<'r> {
    pub fn new(site: &'r Site, navigation: &'r Navigation, settings: &'r Settings) -> Menus<'r> {
        let tree = &navigation.chosen;
        Menus { site, tree, settings, labels: Labels::new(site, tree), hints: navigation.hints(site) }
    }

    pub fn add_children(&self, id: Id, context: &mut Context) {
        let children: Vec<Value> = self.tree.children[id].iter().map(|&child| self.link(child)).collect();
        let blocks: Vec<Value> = self.tree.blocks(self.site, id).iter().map(|block| self.block(block, id)).collect();
        let listing = self.site[id].listing.as_ref();
        context.insert_value("children", children.into());
        context.insert_value("blocks", blocks.into());
        context.insert_value("see_all", listing.map(|url| variables::href(self.settings, url)).into());
    }

    /// Says what the category `id` has elsewhere, if anything.
    pub fn add_elsewhere(&self, id: Id, context: &mut Context) {
        let places = self.tree.elsewhere(self.site, id);
        if places.is_empty() {
            return;
        }
        if self.settings.see_all == SeeAll::Inline {
            let mut others: Vec<Id> = places.iter().flat_map(|place| place.links.iter().copied()).collect();
            self.site.sort_children(id, &mut others);
            let link = |&other: &Id| self.link_with(other, self.labels.on_other_page(other, id), 0);
            context.insert_value("members", others.iter().map(link).collect::<Vec<_>>().into());
        }
        let count: usize = places.iter().map(|place| place.pages).sum();
        let places: Vec<Value> = places.iter().map(|place| self.place(place)).collect();
        context.insert_value("elsewhere", map([("count", count.into()), ("places", places.into())]));
    }

    fn link(&self, id: Id) -> Value {
        self.link_with(id, self.labels.link(id), self.tree.families_of(id).count())
    }

    fn link_with(&self, id: Id, label: Label, depth: usize) -> Value {
        let node = &self.site[id];
        let is_category = !self.tree.children[id].is_empty() || !node.is_destination;
        variables::link(Link { node, label, is_category, hint: self.hints[id].as_deref(), depth }, self.settings)
    }

    fn block(&self, Block { kind, head, links }: &Block, page: Id) -> Value {
        let kind = match kind {
            BlockKind::Topics => "topics",
            BlockKind::Dates => "dates",
            BlockKind::Titles => "titles",
        };
        let (lead, heading) = match *head {
            Some(Head::Link(id)) => (Some(id), None),
            Some(Head::Heading(id)) => (None, Some(id)),
            None => (None, None),
        };
        let title = heading.map(|id| self.labels.on_other_page(id, page).in_block());
        map([
            ("kind", kind.into()),
            ("title", title.into()),
            ("more", heading.map_or(0, |id| self.pages_beyond(id, links)).into()),
            ("lead", lead.map(|id| self.link(id)).into()),
            ("links", links.iter().map(|&id| self.link(id)).collect::<Vec<_>>().into()),
        ])
    }

    /// How many pages of `category` the `links` do not lead to.
    fn pages_beyond(&self, category: Id, links: &[Id]) -> usize {
        let links: FxHashSet<Id> = links.iter().copied().collect();
        let is_reached = |page: Id| std::iter::successors(Some(page), |&id| self.tree.parents[id]).any(|id| links.contains(&id));
        self.site.pages_below(category).into_iter().filter(|&page| !is_reached(page)).count()
    }

    fn place(&self, Place { id, pages, links }: &Place) -> Value {
        let steps = self.tree.path_to(*id).into_iter().chain([*id]).skip(1);
        let path: Vec<String> = steps.map(|step| self.labels.link(step).to_string()).collect();
        let mut names: Vec<String> = links
            .iter()
            .take(NAMES_IN_PLACE)
            .map(|&link| text::shorten(&self.site[link].title, LONGEST_NAME).into_owned())
            .collect();
        names.extend((links.len() > NAMES_IN_PLACE).then(|| "…".into()));
        map([("path", path.into()), ("count", (*pages).into()), ("hint", names.join(" · ").into())])
    }
}
