//! Waiting for a source to change, or for a build to end.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use walkdir::{DirEntry, WalkDir};

use super::FinishedBuild;
use crate::config::Settings;
use crate::content::source::{is_litter, is_stray, link_fence};
use crate::diagnostic::{Diagnostic, Result};
use crate::paths::resolved;

/// One save makes several events; a build waits until they have stopped for this long.
const QUIET: Duration = Duration::from_millis(25);

/// A build waits no longer than this for a source that never stops changing, such as a log.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub enum Message {
    /// The event's paths are absolute. There may be more changes than these, if the system has lost some.
    Event(Event),
    Built(Box<FinishedBuild>),
}

pub struct Watch {
    watcher: RecommendedWatcher,
    /// A build sends its result here.
    pub sender: Sender<Message>,
    messages: Receiver<Message>,
    sources: Vec<PathBuf>,
    output: PathBuf,
    cache: Option<PathBuf>,
    /// A build that ends amid a burst of changes is reported after them.
    held: Option<Box<FinishedBuild>>,
}

impl Watch {
    pub fn new() -> Result<Watch> {
        let (sender, messages) = channel();
        let event_sender = sender.clone();
        let forward = move |event: notify::Result<Event>| {
            // A build opens every source, and must not set off the next.
            if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                _ = event_sender.send(Message::Event(event));
            }
        };
        let watcher = notify::recommended_watcher(forward).map_err(cannot_watch)?;
        Ok(Watch {
            watcher,
            sender,
            messages,
            sources: Vec::new(),
            output: PathBuf::new(),
            cache: None,
            held: None,
        })
    }

    /// Watches each source, and its folder too: editors save by replacing a file, and a source
    /// may not exist yet.
    pub fn follow(&mut self, settings: &Settings, included: &[PathBuf]) {
        let mut sources = vec![
            settings.content.clone(),
            settings.lock(),
            settings.data_files(),
        ];
        sources.extend(settings.other_inputs());
        sources.extend(settings.generator_configs.inputs());
        self.sources = sources
            .iter()
            .chain(included)
            .map(|path| resolved(path))
            .collect();
        self.output = resolved(&settings.out);
        let targets = self.link_targets(&link_fence(settings));
        self.sources.extend(targets);
        self.cache = settings
            .images
            .as_ref()
            .map(|images| resolved(&images.cache));
        let folders = || self.sources.iter().filter(|source| source.is_dir());
        for parent in self
            .sources
            .iter()
            .filter_map(|source| source.parent())
            .filter(|parent| !folders().any(|folder| parent.starts_with(folder)))
        {
            _ = self.watcher.watch(parent, RecursiveMode::NonRecursive);
        }
        for folder in folders() {
            _ = self.watcher.watch(folder, RecursiveMode::Recursive);
        }
    }

    /// Returns what the symbolic links among the sources lead to, since a change there is no event here.
    fn link_targets(&self, fence: &[PathBuf]) -> Vec<PathBuf> {
        let mut targets = Vec::new();
        for source in &self.sources {
            let walk = WalkDir::new(source).follow_links(true).into_iter();
            // A build skips a link that leaves the site, so that one is not worth a walk.
            let is_wanted = |entry: &DirEntry| {
                let leaves_site = entry.path_is_symlink() && is_stray(entry.path(), fence);
                !is_litter(entry.path()) && entry.path() != self.output && !leaves_site
            };
            for entry in walk.filter_entry(is_wanted) {
                let link = match &entry {
                    Ok(entry) => Some(entry.path()).filter(|_| entry.path_is_symlink()),
                    // A target that is missing may come back.
                    Err(error) => error.path(),
                };
                targets.extend(link.and_then(target_of));
            }
        }
        targets
    }

    /// Waits for a build to end or for a source to change. A burst of changes becomes one event.
    pub fn wait(&mut self) -> Result<Message> {
        if let Some(build) = self.held.take() {
            return Ok(Message::Built(build));
        }
        loop {
            match self.messages.recv().map_err(cannot_watch)? {
                Message::Event(event) if !self.is_change(&event) => {}
                Message::Event(event) => return Ok(Message::Event(self.with_burst(event))),
                built => return Ok(built),
            }
        }
    }

    /// Adds to `first` the paths of the changes that closely follow it.
    fn with_burst(&mut self, mut first: Event) -> Event {
        let first_change = Instant::now();
        let mut last_change = first_change;
        while first_change.elapsed() < LONGEST_WAIT
            && let Some(rest) = QUIET.checked_sub(last_change.elapsed())
            && let Ok(message) = self.messages.recv_timeout(rest)
        {
            match message {
                Message::Built(build) => self.held = Some(build),
                Message::Event(event) if self.is_change(&event) => {
                    last_change = Instant::now();
                    first.paths.extend(event.paths);
                }
                Message::Event(_) => {}
            }
        }
        first
    }

    fn is_change(&self, event: &Event) -> bool {
        event.need_rescan() || event.paths.iter().any(|path| self.is_source(path))
    }

    fn is_source(&self, path: &Path) -> bool {
        let is_own = |source: &PathBuf| {
            path.strip_prefix(source)
                .is_ok_and(|rest| !rest.ancestors().any(is_litter))
        };
        let is_cached = self
            .cache
            .as_ref()
            .is_some_and(|cache| path.starts_with(cache));
        !path.starts_with(&self.output) && !is_cached && self.sources.iter().any(is_own)
    }
}

fn target_of(link: &Path) -> Option<PathBuf> {
    Some(resolved(&link.parent()?.join(link.read_link().ok()?)))
}

fn cannot_watch(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot watch for changes: {error}"))
}
