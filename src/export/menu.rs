//! The chosen navigation as a nested menu.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::content::naming::Naming;
use crate::content::{Document, SourcePath};
use crate::navigation::Labels;
use crate::paths::short;
use crate::project::Project;
use crate::site::{Id, Kind, PerId};

#[derive(Serialize)]
pub struct MenuItem<'p> {
    pub title: String,
    pub kind: Kind,
    /// The page's path in the content folder. A tag, a group and a folder with no page have none.
    pub source: Option<String>,
    /// Where the item leads, if it is a link of the outline that has no page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<&'p str>,
    pub hint: Option<String>,
    pub children: Vec<MenuItem<'p>>,
    #[serde(skip)]
    pub document: Option<&'p Document>,
    /// The entry of the generator's outline that the item stands for.
    #[serde(skip)]
    pub entry: Option<usize>,
    #[serde(skip)]
    pub is_shortcuts: bool,
}

impl<'p> MenuItem<'p> {
    pub fn is_tag(&self) -> bool {
        self.kind == Kind::Tag
    }

    /// Where the generator publishes the item's page.
    pub fn address(&self) -> Option<&'p String> {
        self.document?.addresses.first()
    }

    /// The home page, with all below it but the shortcuts.
    pub fn tree(project: &'p Project) -> MenuItem<'p> {
        let (mut labels, mut hints) = (
            project.navigation.chosen.labels(&project.site),
            project.navigation.hints(&project.site),
        );
        MenuItem::with_children(Id::HOME, project, &mut labels, &mut hints)
    }

    /// The group "Most visited", unless it has no pages.
    pub fn shortcuts(project: &'p Project) -> Option<MenuItem<'p>> {
        let Project {
            site, navigation, ..
        } = project;
        let pages = navigation
            .shortcuts
            .as_ref()
            .filter(|pages| !pages.is_empty())?;
        let labels = Labels::new(site, &navigation.chosen);
        let link = |&id: &Id| MenuItem {
            kind: Kind::Page,
            ..MenuItem::of(id, project, labels.as_shortcut(id).to_string())
        };
        Some(MenuItem {
            title: site.language.words.text("most_visited").into(),
            kind: Kind::Group,
            source: None,
            url: None,
            hint: None,
            children: pages.iter().map(link).collect(),
            document: None,
            entry: None,
            is_shortcuts: true,
        })
    }

    /// Takes out the pages of these files, and the steps that then lead nowhere.
    pub fn without(mut self, files: &BTreeSet<PathBuf>) -> MenuItem<'p> {
        if let Some(document) = self
            .document
            .take_if(|document| files.contains(&document.file.path))
        {
            self.title = Naming::Current.title(None, document.file.source.page_name());
            self.source = None;
        }
        if !files.is_empty() {
            self.hint = None;
            self.children = self
                .children
                .into_iter()
                .map(|child| child.without(files))
                .collect();
            self.children.retain(|child| {
                child.source.is_some() || child.url.is_some() || !child.children.is_empty()
            });
        }
        self
    }

    /// Gives each page the path of its file in `content`. A generator may know it by another, such as one with no language.
    pub fn name_files(&mut self, content: &Path) {
        let folder = if content == Path::new(".") {
            Path::new("")
        } else {
            short(content)
        };
        let file = self
            .document
            .map(|document| short(&document.file.path))
            .filter(|file| file.is_file());
        if let Some(below) = file.and_then(|file| file.strip_prefix(folder).ok()) {
            self.source = Some(SourcePath::new(below).to_string());
        }
        self.children
            .iter_mut()
            .for_each(|child| child.name_files(content));
    }

    fn of(id: Id, project: &'p Project, title: String) -> MenuItem<'p> {
        let node = &project.site[id];
        MenuItem {
            title,
            kind: node.kind,
            source: node.source().map(SourcePath::to_string),
            url: node.link.as_deref(),
            hint: None,
            children: Vec::new(),
            document: node.document.as_deref(),
            entry: project.site.entry_of(id),
            is_shortcuts: false,
        }
    }

    fn with_children(
        id: Id,
        project: &'p Project,
        labels: &mut PerId<String>,
        hints: &mut PerId<Option<String>>,
    ) -> MenuItem<'p> {
        let children = project.navigation.chosen.children[id].iter();
        MenuItem {
            children: children
                .map(|&child| MenuItem::with_children(child, project, labels, hints))
                .collect(),
            hint: hints[id].take(),
            ..MenuItem::of(id, project, std::mem::take(&mut labels[id]))
        }
    }
}
