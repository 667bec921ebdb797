//! The pages' own text as HTML. It does not depend on the navigation, so it can be rendered
//! while the solver runs.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::article::Relations;
use super::links::{Links, Resolved};
use super::pictures::{Picture, Pictures};
use super::website::{Edition, Website};
use super::{Id, Sink, extras, site_view};
use crate::config::Settings;
use crate::content::Document;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::markdown::{self, Link, Rendered};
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
            .find_map(|id| site_view::render(self, id, Purpose::Page).error)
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

    /// Whether the page may take much memory to render, by its own text or by what it embeds.
    fn may_be_large(&self, id: Id) -> bool {
        let text = self.text(id);
        let find_large_page = || {
            self.site
                .nodes
                .ids()
                .any(|id| markdown::is_large(self.text(id)))
        };
        markdown::is_large(text)
            || (text.contains("![[") && *self.has_large_page.get_or_init(find_large_page))
    }

    /// The Markdown of `id`.
    fn text(&self, id: Id) -> &str {
        self.site[id].document.as_deref().map_or("", Document::body)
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
        let mut body = site_view::render(self, id, Purpose::Page);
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
        site_view::render(self, id, purpose).rendered.html
    }
}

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
