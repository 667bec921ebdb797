//! The preview takes a site's settings, builds the site into memory, and serves it on loopback.
//!
//! `watch` reports each change to a source, which sets off a whole build on a thread of its own.
//! Meanwhile, a page in which only the text has changed is rendered alone, so that its author need
//! not wait for a large site. `http` answers from the latest `snapshot`, adds the `notices`
//! about a page to it, and tells open pages when to reload. `search` keeps the index up to date.

mod http;
mod notices;
mod search;
mod snapshot;
mod watch;

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tiny_http::Server;

use crate::config::{Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::navigation::lock::Lock;
use crate::project::{self, Plan, UnsavedLocks};
use crate::url::Url;
use notices::Notices;
use snapshot::{Draft, SharedSnapshot};
use watch::{Message, Watch};

/// A build's thread has as much stack as the main thread, on which other builds run.
const STACK_BYTES: usize = 8 << 20;

/// Some file systems round a file's time down by this much.
const COARSEST_FILE_TIME: Duration = Duration::from_secs(2);

/// This is told the outcome of each build, its warnings and the address of the site.
pub type BuildListener<'r> = &'r mut dyn FnMut(Result<&Plan, &Diagnostic>, Warnings, &str);

/// Runs until the process is stopped.
pub fn serve(overrides: &Overrides, port: u16, report: BuildListener<'_>) -> Result<()> {
    if overrides.stats.iter().any(|path| path == Path::new("-")) {
        let problem =
            "the preview reads the stats at each build, so they cannot come from standard input";
        return Err(Diagnostic::new(problem).remedy("name a file"));
    }
    let server = Server::http(SocketAddr::from((Ipv4Addr::LOCALHOST, port))).map_err(|error| {
        Diagnostic::new(format!("cannot listen on port {port}: {error}"))
            .remedy("choose another with --port")
    })?;
    let mut preview = Preview {
        overrides,
        origin: format!("http://{}", server.server_addr()),
        unstarted: Some(server),
        shared: Arc::default(),
        watch: Watch::new()?,
        settings: Settings::without_config(overrides),
        plan: None,
        unsaved_lock: None,
        lock_on_disk: None,
        is_building: false,
        is_build_due: true,
        changed: BTreeSet::new(),
    };
    loop {
        if preview.is_build_due && !preview.is_building {
            preview.start_build()?;
        }
        match preview.watch.wait()? {
            Message::Event(event) => preview.note_changes(event.paths.into_iter().collect()),
            Message::Built(build) => preview.finish_build(*build, report),
        }
    }
}

struct Preview<'p> {
    overrides: &'p Overrides,
    origin: String,
    /// The server answers from the end of the first build on.
    unstarted: Option<Server>,
    shared: Arc<SharedSnapshot>,
    watch: Watch,
    /// These are the last settings that could be read.
    settings: Settings,
    /// This is the result of the last build that succeeded.
    plan: Option<Plan>,
    /// The last build to choose a tree would have written this lock, with its stats as seen.
    unsaved_lock: Option<UnsavedLocks>,
    /// The unsaved lock started from these bytes of `nav.lock`.
    lock_on_disk: Option<Vec<u8>>,
    is_building: bool,
    is_build_due: bool,
    /// These paths have changed since the last build started.
    changed: BTreeSet<PathBuf>,
}

impl Preview<'_> {
    fn start_build(&mut self) -> Result<()> {
        let mut warnings = Warnings::default();
        let loaded =
            Settings::load(self.overrides, &mut warnings).map(|loaded| self.settings = loaded);
        self.settings.base_url = self.settings.base_url.with_origin(self.origin.clone());
        // Pagefind's own program indexes the output folder, which the preview does not write.
        self.settings.search &= crate::search::IS_BUILT_IN;
        // The watch starts before the build, so that a change during it is not missed.
        self.watch
            .follow(&self.settings, included_by(self.plan.as_ref()));
        self.is_building = true;
        self.is_build_due = false;
        self.changed.clear();
        let lock_on_disk = std::fs::read(self.settings.lock()).ok();
        if lock_on_disk != self.lock_on_disk {
            self.lock_on_disk = lock_on_disk;
            self.unsaved_lock = None;
        }
        let settings = loaded.map(|()| self.settings.clone());
        let (lock, files) = (self.unsaved_lock.clone(), self.shared.draft());
        let (sender, started) = (self.watch.sender.clone(), SystemTime::now());
        let build = move || {
            let outcome = settings
                .and_then(|settings| project::preview(&settings, lock, &files, &mut warnings));
            _ = sender.send(Message::Built(Box::new(FinishedBuild {
                outcome,
                files,
                warnings,
                started,
            })));
        };
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(build);
        thread
            .map(drop)
            .map_err(|error| Diagnostic::new(format!("cannot start a build: {error}")))
    }

    fn note_changes(&mut self, paths: BTreeSet<PathBuf>) {
        if let Some(plan) = &mut self.plan {
            let files = self.shared.draft();
            plan.render_edits(&paths, &files);
            self.shared.amend(files);
        }
        self.changed.extend(paths);
        self.is_build_due = true;
    }

    fn finish_build(&mut self, mut build: FinishedBuild, report: BuildListener<'_>) {
        self.is_building = false;
        self.follow_new_includes(&build);
        if let Ok(plan) = &mut build.outcome {
            // The edits are on show already, and the build may have read those pages before they
            // changed.
            plan.render_edits(&self.changed, &build.files);
        }
        self.shared.replace(
            build.files,
            build
                .outcome
                .as_ref()
                .map(|plan| Notices::new(&plan.sites(), &build.warnings)),
            &self.settings.base_url,
        );
        if let Some(server) = self.unstarted.take() {
            let shared = Arc::clone(&self.shared);
            std::thread::spawn(move || http::answer_all(&server, &shared));
        }
        let address = self
            .settings
            .base_url
            .absolute(&Url::root())
            .unwrap_or_default();
        report(build.outcome.as_ref(), build.warnings, &address);
        if let Ok(plan) = build.outcome {
            if !plan.first().settings.lock_use.is_read_only() {
                let locks = plan.parts.iter().map(|part| {
                    let inputs = part.navigation.inputs.clone();
                    (
                        part.scope.clone(),
                        Lock {
                            inputs,
                            ..part.navigation.lock.clone()
                        },
                    )
                });
                self.unsaved_lock = Some(locks.collect());
            }
            self.plan = Some(plan);
        }
    }

    /// Only a build finds the files that pages include, so nobody watched the new ones while it ran.
    fn follow_new_includes(&mut self, build: &FinishedBuild) {
        let Ok(plan) = &build.outcome else { return };
        let watched = included_by(self.plan.as_ref());
        if plan.included != watched {
            self.watch.follow(&self.settings, &plan.included);
            let mut unwatched = plan.included.iter().filter(|file| !watched.contains(file));
            self.is_build_due |= unwatched.any(|file| may_have_changed_since(file, build.started));
        }
    }
}

fn included_by(plan: Option<&Plan>) -> &[PathBuf] {
    plan.map_or(&[], |plan| &plan.included)
}

pub struct FinishedBuild {
    outcome: Result<Plan>,
    files: Draft,
    warnings: Warnings,
    started: SystemTime,
}

fn may_have_changed_since(file: &Path, time: SystemTime) -> bool {
    let modified = file.metadata().and_then(|metadata| metadata.modified());
    modified.is_ok_and(|modified| {
        modified
            .checked_add(COARSEST_FILE_TIME)
            .is_none_or(|latest| latest > time)
    })
}
