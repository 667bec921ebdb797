//! The navigations of another generator's site: one for each language, or for each sidebar.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::locks::{self, Others};
use super::single::Project;
use crate::diagnostic::{Result, Warnings};
use crate::output::single::Pending;

pub struct Menus {
    /// Never empty.
    pub all: Vec<Menu>,
    /// What the user should know of how the site was read.
    pub notes: Vec<String>,
    /// Where the graph is an older one, the files that it may have though they are not published.
    pub withheld: BTreeSet<PathBuf>,
    pub(super) others: Others,
}

pub struct Menu {
    pub project: Project,
    pub origin: Origin,
}

/// What the generator knows a navigation by.
#[derive(Default)]
pub struct Origin {
    pub name: Option<String>,
    /// `None` for the main language.
    pub language: Option<String>,
    /// The place of its outline among the generator's, if that is its whole graph.
    pub outline: Option<usize>,
}

impl Menu {
    /// What tells it from the site's other navigations: "api (de)".
    pub fn heading(&self) -> String {
        let language = self
            .origin
            .language
            .as_ref()
            .unwrap_or(&self.project.settings.language.tag);
        match &self.origin.name {
            Some(name) if self.origin.language.is_some() => format!("{name} ({language})"),
            Some(name) => name.clone(),
            None => format!("Language {language}"),
        }
    }
}

impl Menus {
    pub fn of(project: Project) -> Menus {
        let all = vec![Menu {
            project,
            origin: Origin::default(),
        }];
        Menus {
            all,
            notes: Vec::new(),
            withheld: BTreeSet::new(),
            others: Others::Drop,
        }
    }

    pub fn first(&self) -> &Project {
        &self.all[0].project
    }

    pub fn projects(&self) -> impl Iterator<Item = &Project> {
        self.all.iter().map(|menu| &menu.project)
    }

    /// The new lock, to be committed once all else has succeeded; `None` under `--locked`.
    pub fn prepare_lock(&self, warnings: &mut Warnings) -> Result<Option<Pending>> {
        let locks = self
            .projects()
            .map(|project| (&project.scope, &project.navigation.lock));
        let settings = &self.first().settings;
        locks::prepare(locks, self.others, settings.generator, settings, warnings)
    }
}
