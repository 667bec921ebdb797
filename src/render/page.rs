//! One node's page, and its full listing.

use std::sync::Mutex;

use tera::{Context, Value};

use super::menu::NavBlocks;
use super::theme::Theme;
use super::variables::{NavLink, PageView, ReadOn, list};
use super::{Bodies, CacheKey, Id, Navigation, Result, Sink, Warnings, variables};
use crate::config::Settings;
use crate::markdown::{self, Rendered};
use crate::navigation::Label;
use crate::site::{NOT_FOUND, Node, Site};
use crate::url::Url;

pub struct Renderer<'r, 's> {
    pub site: &'r Site,
    pub navigation: &'r Navigation,
    pub settings: &'r Settings,
    pub bodies: &'r Bodies<'s>,
    pub theme: Theme,
    cache_key: CacheKey,
    menus: NavBlocks<'r>,
}

impl<'r, 's> Renderer<'r, 's> {
    pub fn new(
        bodies: &'r Bodies<'s>,
        navigation: &'r Navigation,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let Bodies { site, settings, .. } = *bodies;
        let mut theme = Theme::load(settings, warnings)?;
        theme.set_global(
            "site",
            variables::site(site, settings, !bodies.feed.is_empty()),
        );
        // Every template may name every variable; a page's own values take the place of these.
        for name in ["children", "blocks", "breadcrumbs", "members"] {
            theme.set_global(name, Vec::<Value>::new().into());
        }
        for name in ["see_all", "elsewhere", "read_on"] {
            theme.set_global(name, Value::none());
        }
        let (cache_key, menus) = rayon::join(
            || CacheKey::of_site(bodies, &theme),
            || NavBlocks::new(bodies, navigation),
        );
        Ok(Renderer {
            site,
            navigation,
            settings,
            bodies,
            theme,
            cache_key,
            menus,
        })
    }

    pub fn node(&self, id: Id, buffer: &mut Vec<u8>, sink: &dyn Sink) -> Result<Warnings> {
        let (node, tree) = (&self.site[id], &self.navigation.chosen);
        let (path, has_children) = (tree.path_to(id), !tree.children[id].is_empty());
        let reading = ReadOn::of(
            self.site,
            id,
            has_children,
            &self.menus.labels,
            self.settings,
        );
        if let Some(url) = node.list_url() {
            self.full_list(id, url, buffer, sink)?;
        }
        let cache_key = (node.is_page()).then(|| {
            self.cache_key.of_page(
                node,
                &reading,
                path.iter().map(|&step| (step, self.label(step))),
            )
        });
        if cache_key.is_some_and(|cache_key| sink.keep(&node.url, cache_key)) {
            return Ok(Warnings::default());
        }
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = markdown::wait_if_large(self.bodies.text(id), &TURN);
        let body = self.bodies.take(id);
        let has_own_text = node.is_page() || node.has_body_text();
        let is_left_out = !tree.holds(id) && !has_own_text;
        let title = if node.is_catch_all && !is_left_out {
            node.name()
        } else {
            &node.title
        };
        let noindex = is_left_out || node.visibility().is_noindex || node.url.as_str() == NOT_FOUND;
        let page = PageView {
            node,
            url: &node.url,
            title,
            body: &body.rendered,
            reading: &reading,
            noindex,
        };
        let mut context = self.context(page, &path);
        if node.is_category() && tree.parents[id].is_some() {
            self.menus.add_elsewhere(id, &mut context);
        }
        let template = if is_left_out {
            context.insert_value("members", self.listed(&self.site.listed_members(id)));
            "listing.html"
        } else if !has_children && has_own_text && id != Id::HOME {
            "page.html"
        } else {
            self.menus.add_children(id, &mut context);
            self.menus.add_read_on(id, &mut context);
            "index.html"
        };
        self.theme.render(template, &context, buffer)?;
        // A page with warnings is rendered every time, so that they are shown every time.
        sink.write(
            &node.url,
            buffer,
            cache_key.filter(|_| !body.reads_other_files && body.warnings.is_empty()),
        )?;
        Ok(body.warnings)
    }

    fn full_list(&self, id: Id, url: &Url, buffer: &mut Vec<u8>, sink: &dyn Sink) -> Result<()> {
        let (node, tree) = (&self.site[id], &self.navigation.chosen);
        let title =
            self.settings
                .language
                .words
                .phrase("all_pages", None, &[("title", &node.title)]);
        let above: Vec<Id> = tree
            .path_to(id)
            .into_iter()
            .chain(tree.holds(id).then_some(id))
            .collect();
        let mut context = self.context_without_text(node, url, &title, &above);
        let mut pages = self.site.pages_below(id);
        self.site.sort_children(id, &mut pages);
        context.insert_value("members", self.listed(&pages));
        self.theme.render("listing.html", &context, buffer)?;
        sink.write(url, buffer, None)
    }

    /// Returns the variables for a page that the theme fills, and that search engines should leave
    /// out.
    pub fn context_without_text(
        &self,
        node: &Node,
        url: &Url,
        title: &str,
        above: &[Id],
    ) -> Context {
        let (body, reading) = (&Rendered::default(), &ReadOn::default());
        self.context(
            PageView {
                node,
                url,
                title,
                body,
                reading,
                noindex: true,
            },
            above,
        )
    }

    /// A page outside the tree has only the home page `above` it.
    fn context(&self, page: PageView<'_>, above: &[Id]) -> Context {
        let above = if above.is_empty() && page.node.folder().is_some() {
            &[Id::HOME]
        } else {
            above
        };
        let breadcrumb =
            |&id: &Id| variables::plain_link(&self.label(id), &self.site[id].url, self.settings);
        let mut context = Context::new();
        context.insert_value("breadcrumbs", list(above.iter().map(breadcrumb)));
        context.insert_value("page", variables::page(page, self.settings));
        context
    }

    fn label(&self, id: Id) -> String {
        match id {
            Id::HOME => self.settings.language.words.text("home").into(),
            _ => self.menus.labels.link(id).to_string(),
        }
    }

    fn listed(&self, ids: &[Id]) -> Value {
        let nodes = ids.iter().map(|&id| &self.site[id]);
        let links = nodes.map(|node| NavLink::new(node, Label::plain(&node.title)));
        list(links.map(|link| variables::link(link, self.settings)))
    }
}
