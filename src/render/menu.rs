//! The variables that show the tree on a category's page. They are public surface, and
//! `docs/templates.md` lists them.

use tera::{Context, Value};

use super::variables::{list, map};
use super::{Id, Renderer};
use crate::config::SeeAll;
use crate::navigation::blocks::{Block, Head};
use crate::navigation::elsewhere::{Elsewhere, Place};
use crate::navigation::{BlockKind, Label, hints};

/// How many of the links in another place are named.
const NAMES_IN_PLACE: usize = 4;

/// What the tree says of a link, beyond its label.
#[derive(Default)]
struct Placement<'p> {
    is_category: bool,
    hint: Option<&'p str>,
    /// The start of a latest post, which stands in for a description.
    summary: Option<&'p str>,
    /// The folder whose pages begin with this one, within a family.
    heading: Option<String>,
    /// How many links and headings the link stands under on its page.
    depth: usize,
}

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
        let placement = Placement {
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

    fn placement(&self, id: Id) -> Placement<'_> {
        let summary = self.summaries.get(&id).map(String::as_str);
        Placement {
            is_category: !self.tree.children[id].is_empty() || !self.site[id].is_destination,
            hint: self.hints[id].as_deref(),
            summary: summary.filter(|summary| !summary.is_empty()),
            ..Placement::default()
        }
    }

    /// Returns the links as a plain list shows them.
    pub fn listed(&self, ids: &[Id]) -> Value {
        list(ids.iter().map(|&id| {
            let placement = Placement {
                is_category: !self.site[id].members.is_empty(),
                ..Placement::default()
            };
            self.link(id, Label::plain(&self.site[id].title), placement)
        }))
    }

    fn link(&self, id: Id, label: Label, placement: Placement<'_>) -> Value {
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

    fn elsewhere(&self, Elsewhere { shown, places }: &Elsewhere) -> Value {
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
