//! The chosen navigation as a nested menu.

use std::path::Path;

use serde::Serialize;

use crate::content::{Document, SourcePath};
use crate::navigation::Labels;
use crate::paths::short;
use crate::project::PartPlan;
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
    pub fn tree(part: &'p PartPlan) -> MenuItem<'p> {
        let labels = part.navigation.chosen.labels(&part.site);
        let hints = part.navigation.hints(&part.site);
        MenuItem::with_children(Id::HOME, part, &labels, &hints)
    }

    /// The group "Most visited", unless it has no pages.
    pub fn shortcuts(part: &'p PartPlan) -> Option<MenuItem<'p>> {
        let PartPlan {
            site, navigation, ..
        } = part;
        let pages = navigation
            .shortcuts
            .as_ref()
            .filter(|pages| !pages.is_empty())?;
        let labels = Labels::new(site, &navigation.chosen);
        let link = |&id: &Id| MenuItem {
            kind: Kind::Page,
            ..MenuItem::of(id, part, labels.as_shortcut(id).to_string())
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

    fn of(id: Id, part: &'p PartPlan, title: String) -> MenuItem<'p> {
        let node = &part.site[id];
        MenuItem {
            title,
            kind: node.kind,
            source: node.source().map(SourcePath::to_string),
            url: node.link.as_deref(),
            hint: None,
            children: Vec::new(),
            document: node.document.as_deref(),
            entry: part.site.entry_of(id),
            is_shortcuts: false,
        }
    }

    fn with_children(
        id: Id,
        part: &'p PartPlan,
        labels: &PerId<String>,
        hints: &PerId<Option<String>>,
    ) -> MenuItem<'p> {
        let children = part.navigation.chosen.children[id].iter();
        MenuItem {
            children: children
                .map(|&child| MenuItem::with_children(child, part, labels, hints))
                .collect(),
            hint: hints[id].clone(),
            ..MenuItem::of(id, part, labels[id].clone())
        }
    }
}
