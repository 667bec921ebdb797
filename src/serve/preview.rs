//! Keeping the preview up to date.
//!
//! Every change sets off a whole build, on a thread of its own. Meanwhile, a page in which only
//! the text has changed is rendered alone, so that its author need not wait for a large site.

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use tiny_http::Server;

use super::http;
use super::snapshot::{Draft, Shared};
use super::watch::{Message, Wake, Watch};
use crate::config::{Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::project::Project;
use crate::url::Url;

/// More files than this are changed by a tool, such as git, and not by someone who waits to see them.
const MOST_EDITS: usize = 20;

/// As much as the main thread has, on which other builds run.
const STACK_BYTES: usize = 8 << 20;

/// What came of one build, and the address of the site.
pub type Report<'r> = &'r mut dyn FnMut(Result<&Project>, Warnings, &str);

/// Runs until the process is stopped.
pub fn serve(overrides: &Overrides, port: u16, report: Report<'_>) -> Result<()> {
    if overrides.stats.iter().any(|path| path == Path::new("-")) {
        let problem = "the preview reads the stats at each build, so they cannot come from standard input";
        return Err(Diagnostic::new(problem).remedy("name a file"));
    }
    let server = Server::http(SocketAddr::from((Ipv4Addr::LOCALHOST, port))).map_err(|error| {
        Diagnostic::new(format!("cannot listen on port {port}: {error}")).remedy("choose another with --port")
    })?;
    let (sender, messages) = channel();
    let mut watch = Watch::new(sender.clone(), messages)?;
    let mut preview = Preview {
        overrides,
        origin: format!("http://{}", server.server_addr()),
        unstarted: Some(server),
        shared: Arc::default(),
        settings: Settings::without_config(overrides),
        project: None,
        progress: Progress::BuildIsDue,
        sender,
    };
    loop {
        if preview.progress == Progress::BuildIsDue {
            preview.start_build(&mut watch)?;
        }
        match watch.wait()? {
            Wake::Changed(paths) => preview.note_changes(&paths),
            Wake::Done(build) => preview.finish_build(*build, &mut watch, report),
        }
    }
}

struct Build {
    outcome: Result<Project>,
    files: Draft,
    warnings: Warnings,
}

/// Where the preview stands to its sources.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    UpToDate,
    BuildIsDue,
    Building,
    /// A source has changed since the build started, so another must follow.
    BuildingFromOldSources,
    /// And the change is on show already, so this build would only take it back.
    BuildingInVain,
}

struct Preview<'p> {
    overrides: &'p Overrides,
    origin: String,
    /// It answers from the end of the first build on.
    unstarted: Option<Server>,
    shared: Arc<Shared>,
    /// The last that could be read.
    settings: Settings,
    /// That of the last build that succeeded.
    project: Option<Project>,
    progress: Progress,
    sender: Sender<Message<Box<Build>>>,
}

impl Preview<'_> {
    fn start_build(&mut self, watch: &mut Watch<Box<Build>>) -> Result<()> {
        let mut warnings = Warnings::default();
        let loaded = Settings::load(self.overrides, &mut warnings).map(|loaded| self.settings = loaded);
        self.settings.base_url = self.settings.base_url.with_origin(self.origin.clone());
        // Pagefind indexes the output folder, which the preview does not write.
        self.settings.search = false;
        // Before the build, so that a change during it is not missed.
        watch.follow(&self.settings, self.included());
        let settings = self.settings.clone();
        let solved = self.project.as_ref().and_then(|project| project.navigation.solved);
        let (files, sender) = (self.shared.draft(), self.sender.clone());
        let build = move || {
            let outcome = loaded.and_then(|()| Project::render(settings, solved, &files, &mut warnings));
            _ = sender.send(Message::Done(Box::new(Build { outcome, files, warnings })));
        };
        self.progress = Progress::Building;
        let started = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(build);
        started.map(drop).map_err(|error| Diagnostic::new(format!("cannot start a build: {error}")))
    }

    fn note_changes(&mut self, paths: &BTreeSet<PathBuf>) {
        let is_on_show = self.show_edits(paths);
        self.progress = match self.progress {
            Progress::UpToDate | Progress::BuildIsDue => Progress::BuildIsDue,
            Progress::Building | Progress::BuildingFromOldSources if !is_on_show => Progress::BuildingFromOldSources,
            _ => Progress::BuildingInVain,
        };
    }

    /// Says whether there were any that could be shown.
    fn show_edits(&mut self, paths: &BTreeSet<PathBuf>) -> bool {
        let Some(project) = self.project.as_mut().filter(|_| paths.len() <= MOST_EDITS) else { return false };
        let files = self.shared.draft();
        let is_rendered = project.render_edits(paths, &files);
        is_rendered && self.shared.amend(files)
    }

    fn finish_build(&mut self, build: Build, watch: &mut Watch<Box<Build>>, report: Report<'_>) {
        let was_in_vain = self.progress == Progress::BuildingInVain;
        self.progress = if self.progress == Progress::Building { Progress::UpToDate } else { Progress::BuildIsDue };
        if was_in_vain {
            return;
        }
        let Build { outcome, files, warnings } = build;
        if let Ok(project) = &outcome
            && project.included != self.included()
        {
            watch.follow(&self.settings, &project.included);
        }
        self.shared.replace(files, outcome.as_ref().err(), &self.settings.base_url);
        if let Some(server) = self.unstarted.take() {
            let shared = Arc::clone(&self.shared);
            std::thread::spawn(move || http::answer_all(&server, &shared));
        }
        let address = self.settings.base_url.absolute(&Url::root()).unwrap_or_default();
        report(outcome.as_ref().map_err(Clone::clone), warnings, &address);
        if let Ok(project) = outcome {
            self.project = Some(project);
        }
    }

    fn included(&self) -> &[PathBuf] {
        self.project.as_ref().map_or(&[], |project| &project.included)
    }
}
