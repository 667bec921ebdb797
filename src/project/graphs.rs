//! All the graphs of another generator's site, which share their stats and their lock file.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::editions::read_site;
use super::graph::Graph;
use super::locks::{Others, Start};
use super::menus::Menus;
use super::single::Project;
use crate::config::{Arrangement, LockUse, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::generator::Inventory;
use crate::navigation::lock::{LockFile, Scope};
use crate::site::Site;
use crate::stats::{self, Elsewhere, Loaded};

/// The graphs of a generator's site, with no navigation chosen.
pub struct Graphs {
    graphs: Vec<Graph>,
    pub elsewhere: Elsewhere,
    is_partial: bool,
    notes: Vec<String>,
}

impl Graphs {
    pub fn new(
        inventory: Inventory,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Graphs> {
        let mut graphs: Vec<Graph> = Vec::new();
        for part in inventory.parts {
            let mut graph = Graph::new(part, settings, warnings)?;
            let name = graph.origin.name.clone().unwrap_or_default();
            for number in 2.. {
                if graphs.iter().all(|other| other.scope != graph.scope) {
                    break;
                }
                graph.scope = Scope::new(
                    Some(&format!("{name}-{number}")),
                    graph.origin.language.as_deref(),
                );
            }
            graphs.push(graph);
        }
        let elsewhere = Elsewhere {
            base_url: inventory.base_url,
            addresses: inventory.other_addresses,
        };
        Ok(Graphs {
            graphs,
            elsewhere,
            is_partial: inventory.is_partial,
            notes: inventory.notes,
        })
    }

    pub fn all(&self) -> Vec<&Site> {
        self.graphs.iter().map(|graph| &graph.site).collect()
    }

    /// Chooses each navigation on its own.
    pub fn choose(self, settings: &Settings, warnings: &mut Warnings) -> Result<Menus> {
        let mut file = LockFile::load(settings)?.unwrap_or_default();
        let Loaded { views, summary } = stats::load(
            &self.all(),
            &self.elsewhere,
            self.is_partial,
            settings,
            warnings,
        )?;
        let summary = summary.map(Arc::new);
        let mut all = Vec::new();
        for (graph, views) in self.graphs.into_iter().zip(views) {
            let lock = file.parts.remove(&graph.scope);
            let mut menu = graph.choose(&views, lock)?;
            menu.project.stats.clone_from(&summary);
            all.push(menu);
        }
        if all.is_empty() {
            return Err(Diagnostic::new(
                "the site has no pages, so the navigation would be empty",
            ));
        }
        let others = if self.is_partial {
            Others::Keep
        } else {
            Others::Drop
        };
        Ok(Menus {
            all,
            notes: self.notes,
            withheld: BTreeSet::new(),
            others,
        })
    }

    /// Under `--locked`, a tree that does not fit may be that of a build, or of an export by release 1,
    /// which read the site as a build does.
    pub fn choose_for_export(self, settings: &Settings, warnings: &mut Warnings) -> Result<Menus> {
        if settings.lock_use != LockUse::Locked || settings.layout == Some(Arrangement::Shortcuts) {
            return self.choose(settings, warnings);
        }
        let left_out = self
            .graphs
            .iter()
            .flat_map(|graph| &graph.site.withheld.pages);
        let withheld = left_out.map(|page| page.path.clone()).collect();
        // A lock that names its generator is today's own, and so is simply stale.
        let is_older = || LockFile::generator_of(settings).is_none();
        match self.choose(settings, warnings) {
            // Whatever the error, a site that release 1 exported must still be exported.
            Err(error) if is_older() => Ok(Menus {
                withheld,
                ..Menus::of(as_a_build(settings).ok_or(error)?)
            }),
            chosen => chosen,
        }
    }
}

/// `None` unless the lock fits, and has some pages.
fn as_a_build(settings: &Settings) -> Option<Project> {
    let mut repeated = Warnings::default();
    let lock = Start::of_tree(settings)
        .ok()?
        .lock
        .filter(|lock| !lock.entries.is_empty())?;
    let read = read_site(settings, Some(lock), &mut repeated).ok()?;
    Project::of_read_site(read, settings.clone(), &mut repeated).ok()
}
