//! This stage takes a site and its navigation, and gives every file of the website to a [`Sink`].
//!
//! [`Bodies`] turns each page's Markdown into HTML, and can start while the solver runs. The
//! renderer then puts a body and its navigation into the theme's templates: `menus` for an index
//! page, and `article` for any other. `assets`, `pictures`, `extras` and `search` add the files beside the
//! pages. A page is skipped if the sink already has it under the same [`CacheKey`].

mod article;
mod assets;
mod backlinks;
mod bodies;
mod branding;
mod extras;
mod links;
mod lookups;
mod menus;
mod pictures;
mod probe;
mod related;
mod search;
mod shortcodes;
mod sidebar;
mod sink;
mod site_view;
mod sitemap;
mod targets;
mod theme;
mod translations;
mod values;
mod variables;
mod website;

use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tera::{Context, Value};
use xxhash_rust::xxh3::Xxh3Default;

use crate::config::SHORTCODES_FOLDER;
use crate::config::{Settings, SidebarPages};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::sidebar::trail;
use crate::navigation::{Labels, Layout, Navigation};
use crate::site::{Id, Node, PerId, Site, did_you_mean};
use crate::url::Url;
use article::{Relations, WaysOn};
use bodies::Body;
use sidebar::Sidebars;
use theme::Theme;
use variables::{PageView, ReadOn, list};

pub use bodies::Bodies;
pub use branding::{given_title, site_title};
pub use links::Links;
pub use sink::{CacheKey, Sink};
pub use theme::BUILT_IN_TEMPLATES;
pub use website::Edition;

/// Renders each of the `languages` with its navigation, and then the files that they share.
pub fn render(
    languages: &[Bodies<'_>],
    navigations: &[Navigation],
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<()> {
    let Some(Bodies { website, .. }) = languages.first() else {
        return Ok(());
    };
    let all = Vec::from_iter(navigations);
    let render_languages = || {
        languages
            .iter()
            .try_for_each(|bodies| render_language(bodies, &all, sink, warnings))
    };
    let (rendered, sitemaps) = rayon::join(render_languages, || {
        sitemap::files(&website.editions, navigations)
    });
    rendered?;
    for (url, text) in sitemaps.iter().filter(|(url, _)| website.is_free(url)) {
        sink.write(url, text.as_bytes(), None)?;
    }
    website.pictures().write_copies(sink)
}

fn render_language(
    bodies: &Bodies<'_>,
    navigations: &[&Navigation],
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<()> {
    let renderer = Renderer::new(bodies, navigations, warnings)?;
    let Bodies { site, settings, .. } = bodies;
    let ids: Vec<Id> = site.nodes.ids().collect();
    let bar = settings.progress.bar("Rendering", Some(ids.len() as u64));
    let render_node = |buffer: &mut Vec<u8>, &id: &Id| {
        bar.advance(1);
        renderer.node(id, buffer, sink)
    };
    // The results are collected first, so that the error which is reported does not depend on
    // timing.
    let render_nodes = || -> Vec<_> {
        let ids = ids.par_iter().with_max_len(64);
        ids.map_init(Vec::new, render_node).collect()
    };
    let (extras, results) = rayon::join(|| renderer.write_extras(sink), render_nodes);
    for result in results {
        warnings.append(result?);
    }
    assets::copy_all(site, settings, sink, warnings)?;
    extras?;
    drop(bar);
    if settings.search && crate::search::IS_BUILT_IN {
        renderer.write_search_index(sink)?;
    }
    // Freeing a large site's links takes a while, and the output need not wait for that.
    let links = [renderer.plain_links, renderer.listed_links];
    rayon::spawn(move || drop(links));
    Ok(())
}

/// Renders the pages of `ids` alone. Their warnings are left to a whole build.
pub fn render_only(
    ids: &BTreeSet<Id>,
    bodies: &Bodies<'_>,
    navigations: &[&Navigation],
    sink: &dyn Sink,
) -> Result<()> {
    let renderer = Renderer::new(bodies, navigations, &mut Warnings::default())?;
    ids.iter()
        .try_for_each(|&id| renderer.node(id, &mut Vec::new(), sink).map(drop))?;
    bodies.pictures().write_copies(sink)
}

/// Hashes what every page shares: this program, the theme, the settings that show, and every
/// link target.
fn shared_hash(bodies: &Bodies<'_>, theme: &Theme) -> Xxh3Default {
    let Bodies { site, settings, .. } = bodies;
    let mut hash = Xxh3Default::new();
    (
        env!("SOURCE_DIGEST"),
        theme.digest,
        &settings.base_url,
        &settings.theme.edit_url,
        settings.highlight,
        settings.math,
        site.is_book,
        &settings.dialect,
        &settings.public_host,
    )
        .hash(&mut hash);
    (
        &settings.language.tag,
        &settings.language.words.own,
        settings.has_other_generator(),
        settings.content_name(),
        &settings.tags,
    )
        .hash(&mut hash);
    let sites = || bodies.website.sites();
    for node in sites().flat_map(|site| site.nodes.values()) {
        (
            &node.url,
            node.source(),
            &node.source_folder,
            node.list_url(),
            node.document.as_ref().and_then(|document| document.id()),
        )
            .hash(&mut hash);
    }
    for asset in sites().flat_map(|site| &site.assets) {
        (&asset.url, &asset.file.source, asset.is_static).hash(&mut hash);
    }
    sites().for_each(|site| site.redirects.hash(&mut hash));
    hash
}

#[derive(Hash)]
struct Crumb {
    id: Id,
    label: String,
}

/// A page outside the tree has only the home page `above` it.
fn crumbs(node: &Node, above: &[Id], label: impl Fn(Id) -> String) -> Vec<Crumb> {
    let above = if above.is_empty() && node.folder().is_some() {
        &[Id::HOME]
    } else {
        above
    };
    let crumb = |&id: &Id| Crumb {
        id,
        label: label(id),
    };
    above.iter().map(crumb).collect()
}

struct Renderer<'r, 's> {
    site: &'r Site,
    settings: &'r Settings,
    tree: &'r Layout,
    /// Each language has a navigation, and `tree` is that of this one.
    navigations: &'r [&'r Navigation],
    bodies: &'r Bodies<'s>,
    theme: Theme,
    /// This has hashed all that every page may show, and each page's key starts from it.
    shared_hash: Xxh3Default,
    site_title: String,
    labels: Labels<'r>,
    sidebars: Option<Sidebars>,
    relations: Option<&'r Relations>,
    hints: PerId<Option<String>>,
    /// The summaries of the latest posts.
    summaries: FxHashMap<Id, String>,
    /// A link is made once for all the menus, and once for all the listings, that show it alike.
    plain_links: PerId<OnceLock<Value>>,
    listed_links: PerId<OnceLock<Value>>,
}

impl<'r, 's> Renderer<'r, 's> {
    fn new(
        bodies: &'r Bodies<'s>,
        navigations: &'r [&'r Navigation],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let navigation = navigations[bodies.language];
        let (Bodies { site, settings, .. }, tree) = (bodies, &navigation.chosen);
        let theme = Theme::load(settings, warnings)?;
        let summaries = tree.latest.iter().map(|&post| (post, bodies.summary(post)));
        let of_tree = || {
            let has_sidebars = settings.sidebar != SidebarPages::None;
            let sidebars = has_sidebars.then(|| Sidebars::new(site, tree));
            (Labels::new(site, tree), navigation.hints(site), sidebars)
        };
        let of_content = || (shared_hash(bodies, &theme), bodies.relations());
        let ((labels, hints, sidebars), (shared_hash, relations)) =
            rayon::join(of_tree, of_content);
        let mut renderer = Renderer {
            site,
            settings,
            tree,
            navigations,
            bodies,
            theme,
            shared_hash,
            site_title: site_title(site, settings),
            labels,
            sidebars,
            relations,
            hints,
            summaries: summaries.collect(),
            plain_links: site.nodes.map(|_| OnceLock::new()),
            listed_links: site.nodes.map(|_| OnceLock::new()),
        };
        let site_variable = renderer.site_variable(branding::theme_variable(bodies, warnings));
        format!("{site_variable:?}").hash(&mut renderer.shared_hash);
        renderer.set_globals(site_variable);
        renderer.add_data(warnings)?;
        renderer.add_pages();
        // A fault in a shortcode is told with the line of a page that uses it.
        renderer.theme.compile().map_err(|fault| {
            let is_in_shortcode = fault
                .file()
                .is_some_and(|file| file.iter().any(|name| name == SHORTCODES_FOLDER));
            is_in_shortcode
                .then(|| bodies.first_error())
                .flatten()
                .unwrap_or(fault)
        })?;
        Ok(renderer)
    }

    fn node(&self, id: Id, buffer: &mut Vec<u8>, sink: &dyn Sink) -> Result<Warnings> {
        let (node, tree) = (&self.site[id], self.tree);
        let mut warnings = Warnings::default();
        if let Some(html) = self.asked_redirect(id, &mut warnings) {
            sink.write(&node.url, html.as_bytes(), None)?;
            return Ok(warnings);
        }
        let has_own_text = node.is_page() || node.has_body_text();
        // The text of a tag or of an index of tags stands above their list, even where the tree has given it no links.
        let has_list = node.is_tag() || self.is_index_of_subjects(id);
        let is_listing = !tree.is_index(id) && has_list && has_own_text;
        let is_article = !tree.is_index(id) && has_own_text && !is_listing && id != Id::HOME;
        let (breadcrumbs, ways_on) = match is_article {
            true => (self.trail_of_article(id), self.ways_on(id)),
            false => (
                self.trail(node, &tree.path_to(id)),
                self.ways_on_from_index(id),
            ),
        };
        let reading = self.read_on(id);
        if let Some(url) = node.list_url() {
            self.full_list(id, url, buffer, sink)?;
        }
        let cache_key = (node.is_page() && !has_list)
            .then(|| self.page_key(node, &reading, &breadcrumbs, &ways_on));
        if cache_key.is_some_and(|cache_key| sink.keep(&node.url, cache_key)) {
            return Ok(Warnings::default());
        }
        let _turn = self.bodies.wait_if_large(id);
        let mut body = self.bodies.take(id);
        body.error.take().map_or(Ok(()), Err)?;
        body.warnings.append(warnings);
        let is_left_out = !tree.holds(id) && !has_own_text;
        let title = if node.is_catch_all && node.document.is_none() && !is_left_out {
            self.labels.name(id)
        } else {
            self.title_of(id)
        };
        let noindex =
            is_left_out || node.visibility().is_noindex || self.site.is_not_found_page(node);
        let page = PageView {
            node,
            url: &node.url,
            title,
            body: &body,
            reading: &reading,
            noindex,
            is_searchable: self.is_searchable(id),
        };
        let mut context = self.context(page, &breadcrumbs);
        if node.is_category() && tree.holds(id) {
            self.add_elsewhere(id, &mut context);
        }
        self.add_ways_on(&ways_on, &mut context);
        let template = if is_left_out || is_listing {
            self.add_listing(id, self.site.listed_members(id), &mut context);
            "listing.html"
        } else if is_article {
            "page.html"
        } else {
            self.add_menu(id, &mut context);
            "index.html"
        };
        let template = self.template_of(node, template, &mut body.warnings);
        self.theme.render(template, &context, buffer)?;
        // A page with warnings is rendered every time, so that they are shown every time.
        sink.write(
            &node.url,
            buffer,
            cache_key.filter(|_| !body.reads_other_files && body.warnings.is_empty()),
        )?;
        Ok(body.warnings)
    }

    /// A home page with no title of its own has the site's.
    fn title_of(&self, id: Id) -> &str {
        let node = &self.site[id];
        let is_untitled = || node.document.as_ref().is_none_or(|it| it.title.is_none());
        if id == Id::HOME && is_untitled() {
            &self.site_title
        } else {
            node.heading()
        }
    }

    /// Returns the site's own template that the page names, or else the `usual` one.
    fn template_of<'t>(&'t self, node: &Node, usual: &'t str, warnings: &mut Warnings) -> &'t str {
        let (Some(document), Some(typed)) = (&node.document, node.front("template").text()) else {
            return usual;
        };
        if let Some(own) = self.theme.own_template(typed) {
            return own;
        }
        if typed != usual && !self.settings.has_other_generator() {
            let problem = Diagnostic::new(format!(
                "the site has no template `{typed}`, so the page gets {usual}"
            ));
            let remedy = did_you_mean(
                typed,
                self.theme.own_pages(),
                "add it to templates/, or remove the key",
            );
            warnings.add(
                Flaw::Template,
                document.at_key(&["template"], problem.remedy(remedy)),
            );
        }
        usual
    }

    fn full_list(&self, id: Id, url: &Url, buffer: &mut Vec<u8>, sink: &dyn Sink) -> Result<()> {
        let (node, words) = (&self.site[id], &self.settings.language.words);
        let title = words.phrase("all_pages", None, &[("title", node.heading())]);
        let mut above = self.tree.path_to(id);
        above.extend(self.tree.holds(id).then_some(id));
        // A page's link to its tag leads here, so the tag's text belongs here too.
        let body = match node.is_tag() {
            true => self.bodies.render_page(id),
            false => Body::default(),
        };
        let mut context = self.context_of_list(node, url, &title, &body, &above);
        let mut pages = self.site.pages_below(id);
        self.site.sort_children(id, &mut pages);
        self.add_listing(id, pages, &mut context);
        self.theme.render("listing.html", &context, buffer)?;
        sink.write(url, buffer, None)
    }

    /// Returns the variables for a page that the theme fills, and that search engines should leave
    /// out.
    fn context_of_list(
        &self,
        node: &Node,
        url: &Url,
        title: &str,
        body: &Body,
        above: &[Id],
    ) -> Context {
        let page = PageView {
            node,
            url,
            title,
            body,
            reading: &ReadOn::default(),
            noindex: true,
            is_searchable: false,
        };
        self.context(page, &self.trail(node, above))
    }

    fn trail(&self, node: &Node, above: &[Id]) -> Vec<Crumb> {
        crumbs(node, above, |step| self.label(step))
    }

    /// A section follows its own parent here, so its label needs no context.
    fn trail_of_article(&self, id: Id) -> Vec<Crumb> {
        let site = self.site;
        let label = |step: Id| {
            if step != Id::HOME && site[step].is_topic() && site.is_in_folder(id, step) {
                site[step].name().to_owned()
            } else {
                self.label(step)
            }
        };
        crumbs(&site[id], &trail(site, self.tree, id), label)
    }

    fn context(&self, page: PageView<'_>, breadcrumbs: &[Crumb]) -> Context {
        let link = |crumb: &Crumb| self.plain_link(&crumb.label, &self.site[crumb.id].url);
        let mut context = Context::new();
        context.insert_value("breadcrumbs", list(breadcrumbs.iter().map(link)));
        context.insert_value("page", self.page_variable(page));
        context
    }

    fn label(&self, id: Id) -> String {
        match id {
            Id::HOME => self.settings.language.words.text("home").into(),
            _ => self.labels.link(id).to_string(),
        }
    }

    /// Hashes a page with no children, and all that it shows of other pages.
    fn page_key(
        &self,
        node: &Node,
        reading: &ReadOn<'_>,
        breadcrumbs: &[Crumb],
        ways_on: &WaysOn<'_>,
    ) -> CacheKey {
        let mut hash = self.shared_hash.clone();
        // The page's visibility may come from another file's keys.
        let visibility = node.visibility();
        let text = node.document.as_ref().map(|document| document.text());
        // The edit link names the file, whose language the source has lost.
        self.file_of(node).hash(&mut hash);
        (visibility.is_noindex, visibility.is_out_of_search).hash(&mut hash);
        (
            &node.title,
            node.is_destination,
            reading,
            breadcrumbs,
            text,
            // Some tags may be topics, which the text does not name.
            node.document.as_ref().map(|document| &document.front.tags),
        )
            .hash(&mut hash);
        self.hash_translations(node, &mut hash);
        self.hash_ways_on(ways_on, &mut hash);
        CacheKey(hash.digest())
    }
}
