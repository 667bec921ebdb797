//! One node's page, and its full listing.

use rustc_hash::FxHashSet;
use tera::{Context, Value};

use super::bodies::Body;
use super::theme::Theme;
use super::variables::{self, Page};
use super::{Bodies, Recipe, Sink};
use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};
use crate::markdown::Rendered;
use crate::navigation::Navigation;
use crate::site::{Id, Kind, PerId, Site};

pub struct Renderer<'r, 's> {
    pub site: &'r Site,
    pub navigation: &'r Navigation,
    pub settings: &'r Settings,
    pub bodies: &'r Bodies<'s>,
    pub theme: Theme,
    recipe: Recipe,
    labels: PerId<String>,
    hints: PerId<Option<String>>,
}

impl<'r, 's> Renderer<'r, 's> {
    pub fn new(bodies: &'r Bodies<'s>, navigation: &'r Navigation, warnings: &mut Warnings) -> Result<Self> {
        let Bodies { site, settings, .. } = *bodies;
        let mut theme = Theme::load(settings, warnings)?;
        theme.set_global("site", variables::site(site, settings, !bodies.feed.is_empty()));
        // Every template may name every variable; a page's own values take the place of these.
        for name in ["children", "breadcrumbs", "members"] {
            theme.set_global(name, Vec::<Value>::new().into());
        }
        theme.set_global("see_all", Value::none());
        let (recipe, (labels, hints)) = rayon::join(
            || Recipe::of_site(bodies, &theme),
            || (navigation.chosen.labels(site), navigation.hints(site)),
        );
        Ok(Renderer { site, navigation, settings, bodies, theme, recipe, labels, hints })
    }

    pub fn node(&self, id: Id, buffer: &mut Vec<u8>, sink: &dyn Sink) -> Result<Warnings> {
        let (node, tree) = (&self.site[id], &self.navigation.chosen);
        let path = tree.path_to(id);
        let recipe = (node.kind == Kind::Page)
            .then(|| self.recipe.of_page(node, path.iter().map(|&step| (step, &*self.labels[step]))));
        if recipe.is_some_and(|recipe| sink.keep(&node.url, recipe)) {
            return Ok(Warnings::default());
        }
        let Body { rendered: body, warnings, reads_other_pages } = self.bodies.take(id);
        let has_own_text =
            node.kind == Kind::Page || node.document.as_ref().is_some_and(|document| document.has_body_text());
        let is_left_out = !tree.holds(id) && !has_own_text;
        let mut context =
            self.context(Page { node, url: &node.url, title: &node.title, body: &body, noindex: is_left_out }, &path);
        let template = if is_left_out {
            context.insert_value("members", self.listed(&node.members));
            "listing.html"
        } else if tree.children[id].is_empty() && has_own_text && id != Id::HOME {
            "page.html"
        } else {
            let link = |&child: &Id| {
                let is_category = !tree.children[child].is_empty() || !self.site[child].is_destination;
                variables::link(
                    &self.site[child],
                    &self.labels[child],
                    is_category,
                    self.hints[child].as_deref(),
                    self.settings,
                )
            };
            context.insert_value("children", tree.children[id].iter().map(link).collect::<Vec<_>>().into());
            context
                .insert_value("see_all", node.listing.as_ref().map(|url| variables::href(self.settings, url)).into());
            "index.html"
        };
        self.theme.render(template, &context, buffer)?;
        // A page with warnings is rendered every time, so that they are shown every time.
        sink.write(&node.url, buffer, recipe.filter(|_| !reads_other_pages && warnings.len() == 0))?;
        if let Some(url) = &node.listing {
            let title = format!("{}: all pages", node.title);
            let above: Vec<Id> = path.into_iter().chain(tree.holds(id).then_some(id)).collect();
            let mut context =
                self.context(Page { node, url, title: &title, body: &Rendered::default(), noindex: true }, &above);
            context.insert_value("members", self.listed(&self.pages_below(id)));
            self.theme.render("listing.html", &context, buffer)?;
            sink.write(url, buffer, None)?;
        }
        Ok(warnings)
    }

    /// A page outside the tree has only the home page `above` it.
    pub fn context(&self, page: Page<'_>, above: &[Id]) -> Context {
        let above = if above.is_empty() && page.node.folder().is_some() { &[Id::HOME] } else { above };
        let breadcrumb = |&id: &Id| {
            variables::breadcrumb(&self.site[id], if id == Id::HOME { "Home" } else { &self.labels[id] }, self.settings)
        };
        let mut context = Context::new();
        context.insert_value("breadcrumbs", above.iter().map(breadcrumb).collect::<Vec<_>>().into());
        context.insert_value("page", variables::page(page, self.settings));
        context
    }

    fn listed(&self, ids: &[Id]) -> Value {
        let link = |&id: &Id| {
            variables::link(
                &self.site[id],
                &self.site[id].title,
                !self.site[id].members.is_empty(),
                None,
                self.settings,
            )
        };
        ids.iter().map(link).collect::<Vec<_>>().into()
    }

    /// Every destination below `id` in the graph, wherever the tree has put it.
    fn pages_below(&self, id: Id) -> Vec<Id> {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![id]);
        while let Some(category) = stack.pop() {
            stack.extend(self.site[category].members.iter().filter(|&&member| seen.insert(member)));
        }
        let mut pages: Vec<Id> = seen.into_iter().filter(|&page| self.site[page].is_destination).collect();
        self.site.sort_children(id, &mut pages);
        pages
    }
}
