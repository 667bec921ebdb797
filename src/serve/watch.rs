//! Waiting for a source to change.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use crate::config::{Settings, resolved};
use crate::content::structure::Structure;
use crate::content::{is_litter, publishing};
use crate::diagnostic::{Diagnostic, Result};

/// One save makes several events; a build waits until they have stopped for this long.
const QUIET: Duration = Duration::from_millis(60);

/// It waits no longer than this for a source that never stops changing, such as a log.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    sources: Vec<PathBuf>,
    output: PathBuf,
}

impl Watch {
    pub fn new() -> Result<Watch> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)
            .map_err(|error| Diagnostic::new(format!("cannot watch for changes: {error}")))?;
        Ok(Watch { watcher, events, sources: Vec::new(), output: PathBuf::new() })
    }

    /// Watches each source, and its folder too: editors save by replacing a file, and a source
    /// may not exist yet.
    pub fn follow(&mut self, settings: &Settings, included: &[PathBuf]) {
        let sources = settings.other_inputs().into_iter().chain([settings.content.clone(), settings.lock()]);
        let sources = sources.chain(Structure::config_files(settings)).chain(publishing::config_files(settings));
        let sources = sources.chain(included.iter().cloned());
        self.sources = sources.map(|path| resolved(&path)).collect();
        self.output = resolved(&settings.out);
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

    pub fn wait_for_change(&self) {
        // A build opens every source, and must not set off the next.
        let is_change = |event: Event| {
            !event.kind.is_access() && (event.need_rescan() || event.paths.iter().any(|path| self.is_source(path)))
        };
        self.events.iter().flatten().any(is_change);
        let first_change = Instant::now();
        let mut last_change = first_change;
        while first_change.elapsed() < LONGEST_WAIT
            && let Some(rest) = QUIET.checked_sub(last_change.elapsed())
            && let Ok(event) = self.events.recv_timeout(rest)
        {
            if event.is_ok_and(is_change) {
                last_change = Instant::now();
            }
        }
    }

    fn is_source(&self, path: &Path) -> bool {
        let is_own = |source: &PathBuf| path.strip_prefix(source).is_ok_and(|rest| !rest.ancestors().any(is_litter));
        !path.starts_with(&self.output) && self.sources.iter().any(is_own)
    }
}
