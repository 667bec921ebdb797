//! The pipeline, stage by stage.

mod former;
mod sites;

use std::io::ErrorKind;
use std::path::PathBuf;

use crate::config::{LockUse, Settings};
use crate::content;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::lock::Lock;
use crate::navigation::{Navigation, Solved};
use crate::output::single::Pending;
use crate::output::{Output, Written};
use crate::render::{self, Bodies, Sink};
use crate::site::{Edition, Site};
use crate::stats::{self, HostUrls, Summary};
pub use sites::ReadSite;
use sites::Reading;

/// A site with its navigation chosen, ready to be rendered, exported or explained.
pub struct Project {
    pub settings: Settings,
    pub site: Site,
    pub navigation: Navigation,
    pub stats: Option<Summary>,
    /// The files that pages include. They are known only once the site has been rendered.
    pub included: Vec<PathBuf>,
}

impl Project {
    /// Reads content and stats, and chooses the tree. Writes nothing.
    pub fn plan(settings: Settings, warnings: &mut Warnings) -> Result<Project> {
        Project::of_read_site(read_site(&settings, warnings)?, settings, warnings)
    }

    pub fn of_site(site: Site, host: HostUrls, settings: Settings, warnings: &mut Warnings) -> Result<Project> {
        Project::of_read_site(ReadSite { site, host: Some(host), lock: Lock::load(&settings)? }, settings, warnings)
    }

    fn of_read_site(read: ReadSite, settings: Settings, warnings: &mut Warnings) -> Result<Project> {
        let (navigation, stats) = navigate(&read, &settings, None, warnings)?;
        Ok(Project { settings, site: read.site, navigation, stats, included: Vec::new() })
    }

    /// Plans the site, and renders it into `sink`.
    pub fn render(
        settings: Settings,
        remembered: Option<Solved>,
        sink: &dyn Sink,
        warnings: &mut Warnings,
    ) -> Result<Project> {
        let read = read_site(&settings, warnings)?;
        let bodies = Bodies::new(&read.site, &settings);
        let (navigation, stats) = bodies.render_during(sink, || navigate(&read, &settings, remembered, warnings))?;
        render::render(&bodies, &navigation, sink, warnings)?;
        let included = bodies.included();
        drop(bodies);
        Ok(Project { settings, site: read.site, navigation, stats, included })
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
        match Pending::through_links(&path, &self.navigation.lock.to_text()) {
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

/// The site as it is today, whatever its lock says.
pub fn read_current_site(settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    Reading::CURRENT.site(settings, warnings)
}

/// A site gets the graph of the first edition if only that has a tree for it.
fn read_site(settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    let current = read_current_site(settings, warnings)?;
    let lock = Lock::load(settings)?;
    let locked = lock.as_ref().filter(|_| settings.lock_use == LockUse::Locked);
    let may_be_carried_over = locked.is_some() && current.site.may_differ_from_its_lock();
    let has_controls = current.site.nodes.values().any(|node| !node.controls().is_empty());
    let has_tree = |site: &Site| match locked {
        Some(lock) => Navigation::fits(lock, site, settings),
        None => settings.max_links.is_none() || !has_controls || Navigation::is_possible(site, settings),
    };
    if !(current.site.differs_by_edition() || may_be_carried_over) || has_tree(&current.site) {
        return Ok(ReadSite { lock, ..current });
    }
    if current.site.differs_by_edition() {
        let first = Reading { edition: Edition::First, ..Reading::CURRENT }.site(settings, &mut Warnings::default())?;
        if has_tree(&first.site) {
            return Ok(ReadSite { lock, ..first });
        }
    }
    let carried_over =
        locked.filter(|_| may_be_carried_over).and_then(|lock| former::carry_over(lock, &current.site, settings));
    Ok(carried_over.unwrap_or(ReadSite { lock, ..current }))
}

fn navigate(
    read: &ReadSite,
    settings: &Settings,
    remembered: Option<Solved>,
    warnings: &mut Warnings,
) -> Result<(Navigation, Option<Summary>)> {
    let (views, stats) = stats::load(&read.site, read.host.as_ref(), settings, warnings)?;
    Ok((Navigation::choose(&read.site, &views, read.lock.as_ref(), settings, remembered)?, stats))
}
