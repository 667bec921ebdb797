//! The pages' own text as HTML. It does not depend on the navigation, so it can be rendered
//! while the solver runs.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::article::Relations;
use super::links::{Links, Resolved};
use super::pictures::{Picture, Pictures};
use super::website::{Edition, Website};
use super::{Id, Sink, extras, values};
use crate::config::Settings;
use crate::content::Document;
use crate::content::includes::Allowance;
use crate::content::source::without_page_extension;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::markdown::{
    self, Address, BodyUse, Call, Embedded, Embedding, Include, IncludeSyntax, Link, Rendered,
    Scope, Source, Surroundings,
};
use crate::site::{PerId, Site};
use crate::text::shorten;
use crate::url;

/// Bodies that wait in memory may take this much, and this much more for each page.
const AHEAD_BYTES: usize = 8 << 20;
const AHEAD_BYTES_PER_PAGE: usize = 3 << 10;

pub struct Bodies<'b> {
    pub(super) site: &'b Site,
    pub(super) settings: &'b Settings,
    /// The pages of the feed; none if there is no feed.
    pub(super) feed: Vec<Id>,
    pub(super) website: Arc<Website<'b>>,
    /// The index of these pages' language in the website.
    pub(super) language: usize,
    relations: OnceLock<Relations>,
    ready: PerId<Mutex<Option<Box<Body>>>>,
    has_large_page: OnceLock<bool>,
}

impl<'b> Bodies<'b> {
    /// Returns the bodies of each of the `editions`, the first of which is in the main language.
    pub fn of_languages(editions: Vec<Edition<'b>>) -> Vec<Bodies<'b>> {
        let website = Arc::new(Website::new(editions));
        let of_language = |(language, &Edition { site, settings }): (usize, &Edition<'b>)| Bodies {
            site,
            settings,
            feed: extras::feed_pages(site, settings),
            website: Arc::clone(&website),
            language,
            relations: OnceLock::new(),
            has_large_page: OnceLock::new(),
            ready: site.nodes.map(|_| Mutex::default()),
        };
        website
            .editions
            .iter()
            .enumerate()
            .map(of_language)
            .collect()
    }

    /// Runs `task`, and lets the other threads render bodies until it is done.
    pub fn render_during<T>(&self, sink: &dyn Sink, task: impl FnOnce() -> T) -> T {
        if !sink.is_empty() {
            return task();
        }
        let ids: Vec<Id> = self.site.nodes.ids().collect();
        let budget = AHEAD_BYTES + AHEAD_BYTES_PER_PAGE * ids.len();
        let is_done = AtomicBool::new(false);
        let next = AtomicUsize::new(0);
        let held = AtomicUsize::new(0);
        let are_relations_due = AtomicBool::new(true);
        let work_ahead = || {
            if are_relations_due.swap(false, Ordering::Relaxed) {
                self.relations();
            }
            while !is_done.load(Ordering::Relaxed)
                && let Some(&id) = ids.get(next.fetch_add(1, Ordering::Relaxed))
            {
                sink.expect(&self.site[id].url);
                if held.load(Ordering::Relaxed) < budget && !self.may_be_large(id) {
                    let mut body = self.render_page(id);
                    body.rendered.html.shrink_to_fit();
                    held.fetch_add(body.rendered.html.len(), Ordering::Relaxed);
                    *self.slot(id) = Some(Box::new(body));
                }
            }
        };
        // The work gets threads of its own, since a pool thread that took this up would not come
        // back for the task's parts.
        std::thread::scope(|scope| {
            for _ in 1..rayon::current_num_threads() {
                // Working ahead is optional, so a thread that cannot start is no fault.
                _ = std::thread::Builder::new().spawn_scoped(scope, work_ahead);
            }
            let result = task();
            is_done.store(true, Ordering::Relaxed);
            result
        })
    }

    pub(super) fn links(&self) -> &Links<'b> {
        self.website.links(self.language)
    }

    /// Resolves a link of the page `from`, which may lead to another language.
    pub(super) fn resolve(&self, from: Id, link: &Link<'_>) -> Resolved {
        self.website.resolve(self.language, from, link)
    }

    pub(super) fn pictures(&self) -> &Pictures<'b> {
        self.website.pictures()
    }

    /// Returns the fault of the first page whose shortcode fails.
    pub(super) fn first_error(&self) -> Option<Diagnostic> {
        self.site
            .nodes
            .ids()
            .find_map(|id| self.render(id, Purpose::Search).error)
    }

    pub(super) fn relations(&self) -> Option<&Relations> {
        let is_wanted = self.settings.related;
        is_wanted.then(|| self.relations.get_or_init(|| Relations::new(self)))
    }

    /// Large pages pass one at a time, so that more threads do not take more memory.
    pub(super) fn wait_if_large(&self, id: Id) -> Option<MutexGuard<'static, ()>> {
        static TURN: Mutex<()> = Mutex::new(());
        let wait = || TURN.lock().unwrap_or_else(PoisonError::into_inner);
        self.may_be_large(id).then(wait)
    }

    /// Whether the page may take much memory to render, by its own text or by what it includes or embeds.
    fn may_be_large(&self, id: Id) -> bool {
        let text = self.text(id);
        let find_large_page = || {
            self.site
                .nodes
                .ids()
                .any(|id| markdown::is_large(self.text(id)))
        };
        markdown::is_large(text)
            || markdown::may_include(text)
            || (text.contains("![[") && *self.has_large_page.get_or_init(find_large_page))
    }

    /// The Markdown of `id`.
    fn text(&self, id: Id) -> &str {
        self.site.markdown(id, self.settings).body
    }

    /// The body of `id`, rendered now unless it was rendered ahead.
    pub fn take(&self, id: Id) -> Body {
        let ready = self.slot(id).take();
        ready.map_or_else(|| self.render_page(id), |body| *body)
    }

    /// The page's description, or else the start of its text.
    pub(super) fn summary(&self, id: Id) -> String {
        self.site[id]
            .description()
            .map_or_else(|| self.take(id).rendered.summary, str::to_owned)
    }

    /// The files that the pages rendered so far include.
    pub fn included(&self) -> Vec<PathBuf> {
        self.website.included(self.language)
    }

    fn slot(&self, id: Id) -> MutexGuard<'_, Option<Box<Body>>> {
        self.ready[id]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns the address of the picture that the page's front matter names, if that is the site's or a whole URL.
    pub(super) fn cover(&self, id: Id) -> Option<String> {
        let typed = self.site[id].document.as_ref()?.front.picture.as_deref()?;
        if url::is_elsewhere(typed, false) {
            return Some(typed.to_owned());
        }
        // Obsidian writes `[[photo.jpg]]`, and many themes take a path from the top without its slash.
        let name = typed.trim_start_matches(['!', '[']).trim_end_matches(']');
        let from_top = format!("/{}", name.trim_start_matches("static/"));
        let by_name = Link {
            is_wiki: true,
            ..Link::to(name)
        };
        let mut hrefs = [Link::to(name), Link::to(&from_top), by_name]
            .into_iter()
            .filter_map(|link| self.resolve(id, &link).href);
        hrefs.find(|href| self.pictures().file_at(href).is_some())
    }

    /// Renders the body for its own page.
    pub(super) fn render_page(&self, id: Id) -> Body {
        let mut body = self.render(id, Purpose::Page);
        let Some(document) = self.site[id].document.as_deref() else {
            return body;
        };
        let (pictures, cover) = (self.pictures(), self.cover(id));
        let shown = pictures.complete_tags(&mut body.rendered.html);
        for href in cover.iter().chain(&shown) {
            body.reads_other_files = true;
            if let Some((flaw, problem)) = pictures.at(href).and_then(Picture::warning) {
                body.warnings
                    .add(flaw, problem.in_file(&document.file.path));
            }
        }
        if let Some(typed) = document.front.all.get("image").text()
            && cover.is_none()
            && !self.settings.has_other_generator()
        {
            let problem =
                Diagnostic::new(format!("the site has no picture `{}`", shorten(typed, 100)))
                    .remedy("give its path from this page, or from the top of static/");
            body.warnings
                .add(Flaw::DoubtfulPicture, document.at_key(&["image"], problem));
        }
        let is_fit = |href: &String| pictures.at(href).is_some_and(Picture::can_stand_for_a_page);
        body.picture = cover.or_else(|| shown.into_iter().find(is_fit));
        body
    }

    /// Returns the HTML alone. Any warning is left to the page.
    pub(super) fn render_for(&self, id: Id, purpose: Purpose) -> String {
        let _turn = self.wait_if_large(id);
        self.render(id, purpose).rendered.html
    }

    fn render(&self, id: Id, purpose: Purpose) -> Body {
        let links = self.links();
        let Some(document) = self.site[id].document.as_deref() else {
            return Body::default();
        };
        let mut view = SiteView {
            bodies: self,
            links,
            purpose,
            within: vec![OpenNote {
                id,
                document,
                fragment: String::new(),
            }],
            embeds: 0,
            allowance: Allowance::default(),
            body: Body::default(),
        };
        view.body.rendered = view.render(id, None);
        view.body
    }
}

/// A note that lies deeper within others is only linked to.
const MAX_EMBED_DEPTH: usize = 5;

/// Where a body is to be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Page,
    /// A feed's reader needs whole URLs, and has no stylesheet to colour code.
    Feed,
    /// The index needs only the words, and must not change with a link's target.
    Search,
}

#[derive(Default)]
pub struct Body {
    pub rendered: Rendered,
    /// The address of the picture that stands for the page: its cover, or else the first fit one in its text.
    pub picture: Option<String>,
    pub warnings: Warnings,
    /// The first fault of one of the site's own shortcodes.
    pub error: Option<Diagnostic>,
    /// Whether the body depends on another file: on what it includes or embeds, on a
    /// link's title or anchor, or on a picture.
    pub reads_other_files: bool,
}

/// The site as one page's Markdown sees it: the targets of its links, its embeds and its includes.
struct SiteView<'a, 's> {
    bodies: &'a Bodies<'s>,
    links: &'a Links<'s>,
    purpose: Purpose,
    /// The page, and then each note that is being rendered within the one before.
    within: Vec<OpenNote<'s>>,
    embeds: usize,
    allowance: Allowance,
    body: Body,
}

struct OpenNote<'s> {
    id: Id,
    document: &'s Document,
    fragment: String,
}

impl<'s> SiteView<'_, 's> {
    fn render(&mut self, id: Id, embedding: Option<Embedding<'_>>) -> Rendered {
        let Bodies {
            site,
            settings,
            website,
            ..
        } = self.bodies;
        let source = Source {
            embedding,
            ..site.markdown(id, settings)
        };
        markdown::render(
            &source,
            &settings.language.words,
            website
                .highlighter
                .as_ref()
                .filter(|_| self.purpose == Purpose::Page),
            self,
        )
    }

    /// The page whose text is being read.
    fn current(&self) -> Id {
        self.within.last().map_or(Id::HOME, |part| part.id)
    }

    /// The notes that are being rendered within each other are all in memory at once, so the
    /// limit on a page's markup holds for their sum.
    fn has_room_for(&self, note: &Document) -> bool {
        let open = self.within.iter().map(|part| part.document);
        let bodies = open.chain([note]).map(Document::body);
        !bodies.clone().any(markdown::is_large)
            || bodies.map(markdown::count_marks).sum::<usize>() <= markdown::MAX_MARKS
    }

    /// Renders an embedded note. Returns `None` if it has no such part, or would go round in a
    /// circle or on for too long.
    fn note(&mut self, id: Id, fragment: &str) -> Option<String> {
        let document = self.links.site[id].document.as_deref()?;
        let is_circular = self
            .within
            .iter()
            .any(|part| part.id == id && part.fragment == fragment);
        if is_circular || self.within.len() > MAX_EMBED_DEPTH {
            return None;
        }
        self.allowance.spend(document.body().len()).ok()?;
        if !self.has_room_for(document) {
            return None;
        }
        self.embeds += 1;
        self.within.push(OpenNote {
            id,
            document,
            fragment: fragment.to_owned(),
        });
        let embedding = Embedding {
            number: self.embeds,
            fragment,
        };
        let html = self.render(id, Some(embedding)).html;
        self.within.pop();
        self.allowance
            .spend(html.len().saturating_sub(document.body().len()))
            .ok()?;
        Some(html).filter(|html| !html.is_empty())
    }
}

impl Surroundings for SiteView<'_, '_> {
    fn address(&mut self, link: Link<'_>) -> Address {
        let Links { site, settings, .. } = *self.links;
        let (id, typed) = (self.current(), link.target.trim());
        let Resolved { href, flaw, .. } = self.bodies.resolve(id, &link);
        let has_anchor = matches!(href.as_ref().and_then(|href| href.find('#')), Some(1..));
        self.body.reads_other_files |= link.is_wiki || typed.starts_with("@/") || has_anchor;
        let is_outline = site.outline_page == Some(id);
        let path = || url::join("", &url::decoded(url::without_query_and_fragment(typed)));
        if is_outline && flaw.is_some() && path().is_some_and(|path| site.withheld.has_path(&path))
        {
            self.body.reads_other_files = true;
            return Address::Withheld;
        }
        // The outline has warned of its entries that name no page.
        if let Some((flaw, problem)) =
            flaw.filter(|_| !(is_outline && site.outline_gaps.contains(typed)))
        {
            self.warn(flaw, link.line, problem);
        }
        let is_apart_from_its_page = self.within.len() > 1 || self.purpose == Purpose::Feed;
        let href = href.map(
            |href| match is_apart_from_its_page && href.starts_with('#') {
                true => settings.base_url.href(&site[id].url) + &href,
                false => href,
            },
        );
        match (self.purpose, href) {
            (Purpose::Search, _) => Address::Resolved(String::new()),
            (Purpose::Feed, Some(href)) => Address::Resolved(settings.base_url.with_host(&href)),
            (Purpose::Page, Some(href)) => Address::Resolved(href),
            (_, None) => Address::AsTyped,
        }
    }

    fn embed(&mut self, link: Link<'_>, has_room_for_blocks: bool) -> Embedded {
        let (site, typed) = (self.links.site, link.target.trim());
        let (path, fragment) = typed.split_once('#').unwrap_or((typed, ""));
        let names_a_page = without_page_extension(path).is_some();
        if url::is_elsewhere(typed, link.is_wiki) || !(link.is_wiki || names_a_page) {
            return Embedded::File;
        }
        self.body.reads_other_files = true;
        let Some(id) = self.links.page(self.current(), path, link.is_wiki) else {
            let resolved = self.bodies.resolve(self.current(), &link);
            // A note in another language is linked to, since this page's reader may not know that one.
            if resolved.is_page {
                return Embedded::Link;
            }
            let is_file = resolved.flaw.is_none();
            if !is_file && site.withheld.may_have(&url::decoded(path)) {
                let problem = Diagnostic::new(format!(
                    "`{}` is not published, so it is not embedded",
                    shorten(path, 100)
                ));
                self.warn(
                    Flaw::BrokenLink,
                    link.line,
                    problem.remedy("publish it, or remove the embed"),
                );
                return Embedded::Withheld;
            }
            return if !is_file && (names_a_page || !path.contains('.')) {
                Embedded::Link
            } else {
                Embedded::File
            };
        };
        let Some(html) = has_room_for_blocks
            .then(|| self.note(id, &url::decoded(fragment)))
            .flatten()
        else {
            return Embedded::Link;
        };
        let href = match self.address(link) {
            Address::Resolved(href) => href,
            _ => String::new(),
        };
        Embedded::Note {
            title: site[id].title.clone(),
            href,
            html,
        }
    }

    fn include(&mut self, include: &Include<'_>, line: usize, is_in_code: bool) -> Option<String> {
        self.body.reads_other_files = true;
        let from = &self.within.last()?.document.file.path;
        let refusal = match self
            .links
            .includes()
            .read(include, from, &mut self.allowance)
        {
            Ok(text) => return Some(text),
            Err(refusal) => refusal,
        };
        let problem = Diagnostic::new(format!(
            "`{}` is not included, since {refusal}",
            shorten(include.path, 100)
        ))
        .remedy(match include.syntax {
            IncludeSyntax::Snippet => {
                "name a published file in the site root, by its path from the snippets' base_path"
            }
            IncludeSyntax::Liquid => {
                "add it to _includes/, or write a shortcode of that name in templates/shortcodes/"
            }
            _ => "name a published file in the site root, by its path from this page",
        });
        let may_be_example = is_in_code && !self.links.site.is_book;
        let flaw = if may_be_example {
            Flaw::ShownInclude
        } else {
            Flaw::Include
        };
        self.warn(flaw, line, problem);
        None
    }

    fn appended_snippets(&mut self) -> Vec<String> {
        values::appended_snippets(self.links.settings)
    }

    fn own_shortcode(&mut self, name: &str) -> Option<BodyUse> {
        // Any tag may come to be one of the site's own, if a template is added.
        self.body.reads_other_files = true;
        self.links.shortcodes().body_use(name)
    }

    fn run_shortcode(&mut self, call: &Call, body: Option<&str>) -> Option<String> {
        let shortcodes = self.links.shortcodes();
        let fault = match shortcodes.run(call, body, &self.links.site[self.current()]) {
            Ok(html) => match self.allowance.spend_bytes(html.len()) {
                Ok(()) => return Some(html),
                Err(refusal) => Diagnostic::new(refusal).remedy("split the page"),
            },
            Err(fault) => fault,
        };
        if shortcodes.are_zolas {
            let problem = Diagnostic::new(format!(
                "the shortcode `{}` needs Zola: {}",
                call.name,
                fault.headline()
            ));
            self.warn(
                Flaw::Shortcode,
                call.line,
                problem.remedy("write it again in a folder that `templates` names"),
            );
            return None;
        }
        let document = self.within.last()?.document;
        let line = document.first_body_line() + call.line - 1;
        let problem = Diagnostic::new(format!("the shortcode `{}` has failed", call.name))
            .in_file(&document.file.path);
        self.body.error.get_or_insert(
            problem
                .about(&call.name)
                .at_line(document.text(), line)
                .because(fault),
        );
        None
    }

    fn value(&mut self, scope: Scope, key: &str) -> Option<String> {
        self.body.reads_other_files = true;
        values::look_up(scope, key, self.current(), self.links)
    }

    fn is_linked_to(&mut self, block_id: &str) -> bool {
        self.body.reads_other_files = true;
        self.links.is_linked(self.current(), block_id.to_owned())
    }

    /// An embedded note's flaws are told for its own page.
    fn warn(&mut self, flaw: Flaw, line: usize, problem: Diagnostic) {
        if let [OpenNote { document, .. }] = self.within[..] {
            self.body.warnings.add(
                flaw,
                problem
                    .in_file(&document.file.path)
                    .on_line(document.first_body_line() + line - 1),
            );
        }
    }
}
