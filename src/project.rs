//! The pipeline, stage by stage.

use std::io::ErrorKind;

use crate::config::{LockUse, Settings};
use crate::content;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::export::Host;
use crate::navigation::lock::Lock;
use crate::navigation::{Navigation, Solved};
use crate::output::single::Pending;
use crate::output::{Output, Written};
use crate::render::{self, Bodies, Sink};
use crate::site::{Edition, Site};
use crate::stats::{self, HostUrls, Summary};

/// A site with its navigation chosen, ready to be rendered, exported or explained.
pub struct Project {
    pub settings: Settings,
    pub site: Site,
    pub navigation: Navigation,
    pub stats: Option<Summary>,
    pub drafts: usize,
}

impl Project {
    /// Reads content and stats, and chooses the tree. Writes nothing.
    pub fn plan(settings: Settings, warnings: &mut Warnings) -> Result<Project> {
        let ReadSite { site, host, drafts } = read_site(&settings, warnings)?;
        Ok(Project { drafts, ..Project::of_site(site, host.as_ref(), settings, warnings)? })
    }

    pub fn of_site(
        site: Site,
        host: Option<&HostUrls>,
        settings: Settings,
        warnings: &mut Warnings,
    ) -> Result<Project> {
        let (navigation, stats) = navigate(&site, host, &settings, None, warnings)?;
        Ok(Project { settings, site, navigation, stats, drafts: 0 })
    }

    /// Plans the site, and renders it into `sink`.
    pub fn render(
        settings: Settings,
        remembered: Option<Solved>,
        sink: &dyn Sink,
        warnings: &mut Warnings,
    ) -> Result<Project> {
        let ReadSite { site, host, drafts } = read_site(&settings, warnings)?;
        let bodies = Bodies::new(&site, &settings);
        let (navigation, stats) =
            bodies.render_during(sink, || navigate(&site, host.as_ref(), &settings, remembered, warnings))?;
        render::render(&bodies, &navigation, sink, warnings)?;
        drop(bodies);
        Ok(Project { settings, site, navigation, stats, drafts })
    }

    /// Plans, renders and writes the site, and then the lock.
    pub fn build(settings: Settings, force: bool, warnings: &mut Warnings) -> Result<(Project, Written)> {
        content::check_folder(&settings)?;
        // Claimed before the lock is read, so that a second build starts from the first one's lock.
        let mut output = Output::open(&settings, force, warnings)?;
        let project = Project::render(settings, output.remembered(), &output, warnings)?;
        project.settings.check_strictness(warnings)?;
        let lock = project.prepare_lock(warnings)?;
        let written = output.commit(project.navigation.solved, warnings)?;
        lock.map_or(Ok(()), Pending::commit)?;
        Ok((project, written))
    }

    /// The new lock, to be committed once all else has succeeded; `None` under `--locked`.
    pub fn prepare_lock(&self, warnings: &mut Warnings) -> Result<Option<Pending>> {
        if self.settings.lock_use == LockUse::Locked {
            return Ok(None);
        }
        let path = self.settings.lock();
        match Pending::new(&path, &self.navigation.lock.to_text()) {
            Ok(pending) => Ok(Some(pending)),
            // A read-only checkout can still be built into a folder elsewhere.
            Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => {
                warnings.add(Flaw::Output, Diagnostic::io("write", &path, &error));
                Ok(None)
            }
            Err(error) => Err(Diagnostic::io("write", &path, &error)),
        }
    }
}

/// The site graph, its URLs in the generator that publishes it, and the number of drafts left out.
struct ReadSite {
    site: Site,
    host: Option<HostUrls>,
    drafts: usize,
}

/// A site gets the graph of the first edition if only that has a tree for it.
fn read_site(settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    let current = read_edition(Edition::Current, settings, warnings)?;
    if !current.site.differs_by_edition() {
        return Ok(current);
    }
    let lock = if settings.lock_use == LockUse::Locked { Lock::load(settings)? } else { None };
    let has_controls = current.site.nodes.values().any(|node| !node.controls().is_empty());
    let has_tree = |site: &Site| match &lock {
        Some(lock) => Navigation::fits(lock, site, settings),
        None => settings.max_links.is_none() || !has_controls || Navigation::is_possible(site, settings),
    };
    if has_tree(&current.site) {
        return Ok(current);
    }
    let first = read_edition(Edition::First, settings, &mut Warnings::default())?;
    Ok(if has_tree(&first.site) { first } else { current })
}

fn read_edition(edition: Edition, settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    let host = settings.generator.map(|generator| Host::find(generator, settings));
    let mut content = content::load(settings, warnings)?;
    if let Some(host) = &host {
        host.drop_unpublished(&mut content, warnings);
    }
    let drafts = content.drafts.len();
    let site = Site::from_content(content, edition, settings, warnings)?;
    Ok(ReadSite { host: host.map(|host| host.urls(&site)), site, drafts })
}

fn navigate(
    site: &Site,
    host: Option<&HostUrls>,
    settings: &Settings,
    remembered: Option<Solved>,
    warnings: &mut Warnings,
) -> Result<(Navigation, Option<Summary>)> {
    let (views, stats) = stats::load(site, host, settings, warnings)?;
    Ok((Navigation::choose(site, &views, settings, remembered)?, stats))
}
