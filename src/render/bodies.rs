//! The pages' own text as HTML. It does not depend on the navigation, so it can be rendered
//! while the solver runs.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::links::Links;
use super::surroundings::Body;
use super::{Id, Sink, extras, surroundings};
use crate::config::Settings;
use crate::markdown::{self, Highlighter};
use crate::site::{PerId, Site};

/// Bodies that wait in memory may take this much, and this much more for each page.
const AHEAD_BYTES: usize = 8 << 20;
const AHEAD_BYTES_PER_PAGE: usize = 3 << 10;

pub struct Bodies<'b> {
    pub(super) site: &'b Site,
    pub(super) settings: &'b Settings,
    /// The pages of the feed; none if there is no feed.
    pub(super) feed: Vec<Id>,
    links: OnceLock<Links<'b>>,
    highlighter: Option<Highlighter>,
    ready: PerId<Mutex<Option<Box<Body>>>>,
}

impl<'b> Bodies<'b> {
    pub fn new(site: &'b Site, settings: &'b Settings) -> Bodies<'b> {
        Bodies {
            site,
            settings,
            feed: extras::feed_pages(site, settings),
            links: OnceLock::new(),
            highlighter: settings.highlight.then(Highlighter::default),
            ready: site.nodes.map(|_| Mutex::default()),
        }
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
        let work_ahead = || {
            while !is_done.load(Ordering::Relaxed)
                && let Some(&id) = ids.get(next.fetch_add(1, Ordering::Relaxed))
            {
                sink.expect(&self.site[id].url);
                if held.load(Ordering::Relaxed) < budget && !markdown::is_large(self.text(id)) {
                    let mut body = self.render(id);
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

    /// The Markdown of `id`.
    pub(super) fn text(&self, id: Id) -> &str {
        self.site.markdown(id, self.settings).body
    }

    /// The body of `id`, rendered now unless it was rendered ahead.
    pub fn take(&self, id: Id) -> Body {
        let ready = self.slot(id).take();
        ready.map_or_else(|| self.render(id), |body| *body)
    }

    /// The page's description, or else the start of its text.
    pub(super) fn summary(&self, id: Id) -> String {
        self.site[id]
            .description()
            .map_or_else(|| self.take(id).rendered.summary, str::to_owned)
    }

    /// The files that the pages rendered so far include.
    pub fn included(&self) -> Vec<PathBuf> {
        self.links
            .get()
            .map(|links| links.includes().asked_for())
            .unwrap_or_default()
    }

    fn slot(&self, id: Id) -> MutexGuard<'_, Option<Box<Body>>> {
        self.ready[id]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn render(&self, id: Id) -> Body {
        let links = self.links.get_or_init(|| {
            Links::new(
                self.site,
                self.settings,
                extras::generated_urls(!self.feed.is_empty()),
            )
        });
        surroundings::render(id, links, self.highlighter.as_ref())
    }
}
