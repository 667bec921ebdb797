//! One site with one navigation, as a build has it.

use std::path::PathBuf;
use std::sync::Arc;

use super::editions::read_site;
use super::locks::{self, Others, Start};
use super::sites::ReadSite;
use crate::config::{Arrangement, Settings};
use crate::content;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::navigation::lock::Scope;
use crate::navigation::{Navigation, Solved};
use crate::output::single::Pending;
use crate::output::{Output, Written};
use crate::render::{self, Bodies, Sink};
use crate::site::Site;
use crate::stats::{self, Loaded, Summary};

/// A site with its navigation chosen, ready to be rendered, exported or explained.
pub struct Project {
    pub settings: Settings,
    pub site: Site,
    pub navigation: Navigation,
    /// A generator's site may have several navigations, which share them.
    pub stats: Option<Arc<Summary>>,
    /// The files that pages include. They are known only once the site has been rendered.
    pub included: Vec<PathBuf>,
    pub scope: Scope,
    /// Whether `nav.lock` was written for the other layout.
    pub changes_layout: bool,
}

impl Project {
    /// Reads content and stats, and chooses the tree. Writes nothing.
    pub fn plan(settings: Settings, warnings: &mut Warnings) -> Result<Project> {
        let Start {
            lock,
            changes_layout,
        } = Start::of_tree(&settings)?;
        let read = read_site(&settings, lock, warnings)?;
        Ok(Project {
            changes_layout,
            ..Project::of_read_site(read, settings, warnings)?
        })
    }

    pub(super) fn of_read_site(
        read: ReadSite,
        settings: Settings,
        warnings: &mut Warnings,
    ) -> Result<Project> {
        let (navigation, stats) = navigate(&read, &settings, None, warnings)?;
        Ok(Project::new(settings, read.site, navigation, stats))
    }

    pub(super) fn new(
        settings: Settings,
        site: Site,
        navigation: Navigation,
        stats: Option<Arc<Summary>>,
    ) -> Project {
        Project {
            settings,
            site,
            navigation,
            stats,
            included: Vec::new(),
            scope: Scope::default(),
            changes_layout: false,
        }
    }

    /// Plans the site, and renders it into `sink`.
    pub fn render(
        settings: Settings,
        remembered: Option<Solved>,
        sink: &dyn Sink,
        warnings: &mut Warnings,
    ) -> Result<Project> {
        if settings.layout == Some(Arrangement::Shortcuts) {
            let problem = Diagnostic::new(
                "layout = \"shortcuts\" is for exports and plugins; a build always shows a tree",
            );
            return Err(settings
                .at_key(&["layout"], problem)
                .remedy("remove the key, or run `css-build export`"));
        }
        let Start {
            lock,
            changes_layout,
        } = Start::of_tree(&settings)?;
        let read = read_site(&settings, lock, warnings)?;
        let bodies = Bodies::new(&read.site, &settings);
        let (navigation, stats) =
            bodies.render_during(sink, || navigate(&read, &settings, remembered, warnings))?;
        render::render(&bodies, &navigation, sink, warnings)?;
        let included = bodies.included();
        drop(bodies);
        Ok(Project {
            included,
            changes_layout,
            ..Project::new(settings, read.site, navigation, stats)
        })
    }

    /// Plans, renders and writes the site, and then the lock.
    pub fn build(
        settings: Settings,
        force: bool,
        warnings: &mut Warnings,
    ) -> Result<(Project, Written)> {
        content::check_folder(&settings)?;
        // Claimed before the lock is read, so that a second build starts from the first one's lock.
        let mut output = Output::open(&settings, force, warnings)?;
        let project = Project::render(settings, output.remembered(), &output, warnings)?;
        project.settings.check_strictness(warnings)?;
        let lock = locks::prepare(
            [(&project.scope, &project.navigation.lock)],
            Others::Drop,
            None,
            &project.settings,
            warnings,
        )?;
        let written = output.commit(project.navigation.solved, warnings)?;
        lock.map_or(Ok(()), Pending::commit)?;
        Ok((project, written))
    }
}

fn navigate(
    read: &ReadSite,
    settings: &Settings,
    remembered: Option<Solved>,
    warnings: &mut Warnings,
) -> Result<(Navigation, Option<Arc<Summary>>)> {
    let Loaded { views, summary } =
        stats::load(&[&read.site], &read.elsewhere, false, settings, warnings)?;
    Ok((
        Navigation::choose(
            &read.site,
            &views[0],
            read.lock.as_ref(),
            settings,
            remembered,
        )?,
        summary.map(Arc::new),
    ))
}
