//! The preview: the site built into memory, served on loopback, and rebuilt when a source changes.

mod http;
mod ranges;
mod snapshot;
mod watch;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};

use crate::config::{Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::project::Project;

use crate::url::Url;
use snapshot::{Files, Snapshot};
use watch::Watch;

/// What came of one build, and the address of the site.
pub type Report<'r> = &'r mut dyn FnMut(Result<&Project>, Warnings, &str);

/// Runs until the process is stopped.
pub fn serve(overrides: &Overrides, port: u16, report: Report<'_>) -> Result<()> {
    if overrides.stats.iter().any(|path| path == Path::new("-")) {
        return Err(Diagnostic::new(
            "the preview reads the stats at each build, so they cannot come from standard input",
        )
        .remedy("name a file"));
    }
    let server = tiny_http::Server::http(SocketAddr::from((Ipv4Addr::LOCALHOST, port))).map_err(|error| {
        Diagnostic::new(format!("cannot listen on port {port}: {error}")).remedy("choose another with --port")
    })?;
    let origin = format!("http://{}", server.server_addr());
    let shared = Arc::new(RwLock::new(Snapshot::default()));
    let mut unstarted = Some(server);
    let (mut settings, mut solved) = (Settings::without_config(overrides), None);
    let mut included = Vec::new();
    let mut watch = Watch::new()?;
    loop {
        let mut warnings = Warnings::default();
        let loaded = Settings::load(overrides, &mut warnings).map(|loaded| settings = loaded);
        settings.base_url = settings.base_url.with_origin(origin.clone());
        // Pagefind indexes the output folder, which the preview does not write.
        settings.search = false;
        // Before the build, so that a change during it is not missed.
        watch.follow(&settings, &included);
        let files = Files::default();
        let built = loaded.and_then(|()| Project::render(settings.clone(), solved, &files, &mut warnings));
        solved = built.as_ref().map_or(solved, |project| Some(project.navigation.solved));
        if let Ok(project) = &built {
            included.clone_from(&project.included);
            watch.follow(&settings, &included);
        }
        shared.write().unwrap_or_else(PoisonError::into_inner).update(files, built.as_ref().err(), &settings.base_url);
        if let Some(server) = unstarted.take() {
            let shared = Arc::clone(&shared);
            std::thread::spawn(move || http::answer_all(&server, &shared));
        }
        report(
            built.as_ref().map_err(Clone::clone),
            warnings,
            &settings.base_url.absolute(&Url::root()).unwrap_or_default(),
        );
        watch.wait_for_change();
    }
}
