//! Sections and pages from the content's folders.

use std::collections::BTreeMap;

use super::{Id, Kind, Node, PerId};
use crate::config::Settings;
use crate::content::Document;
use crate::content::naming;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::slug;
use crate::url::Url;

/// A folder with pages somewhere below it.
#[derive(Default)]
struct Folder {
    path: String,
    index: Option<Document>,
    pages: Vec<Document>,
    folders: BTreeMap<String, Folder>,
}

/// The home page, then each node after its folder, with the URL that its path gives it.
pub fn nodes(
    documents: Vec<Document>,

    settings: &Settings,
    warnings: &mut Warnings,
) -> PerId<Node> {
    let mut top = Folder::default();
    for document in documents {
        let mut folder = &mut top;
        for name in document
            .file
            .source
            .folder()
            .split('/')
            .filter(|name| !name.is_empty())
        {
            if !folder.folders.contains_key(name) {
                let path = if folder.path.is_empty() {
                    name.to_owned()
                } else {
                    format!("{}/{name}", folder.path)
                };
                folder.folders.insert(
                    name.to_owned(),
                    Folder {
                        path,
                        ..Folder::default()
                    },
                );
            }
            folder = folder.folders.entry(name.to_owned()).or_default();
        }
        folder.pages.push(document);
    }
    top.choose_indexes(warnings);
    let title = top
        .index
        .as_ref()
        .and_then(|index| index.title.clone())
        .or(settings.title.clone());
    let title = title.unwrap_or_else(|| settings.language.words.text("home").into());
    let mut nodes = PerId::default();
    top.add_to(
        &mut nodes,
        Node::new(Kind::Section, Url::root(), title, None),
    );
    nodes
}

/// Jekyll's users keep pages in `_pages` only to tidy the repository, so it is no category.
pub fn hide_stores(nodes: &mut PerId<Node>) {
    for id in nodes.ids() {
        if nodes[id].document.is_none() && nodes[id].source_folder.as_deref() == Some("_pages") {
            nodes[id].hide();
        }
    }
}

impl Folder {
    fn choose_indexes(&mut self, warnings: &mut Warnings) {
        let ranked = self
            .pages
            .iter()
            .enumerate()
            .filter_map(|(position, page)| Some((page.file.source.index_rank()?, position)));
        if let Some((_, position)) = ranked.min() {
            let index = self.pages.remove(position);
            for loser in self
                .pages
                .iter()
                .filter(|page| page.file.source.index_rank().is_some())
            {
                let problem = Diagnostic::new(format!(
                    "{} is this folder's own page, so this file is an ordinary page",
                    index.file.source
                ));
                warnings.add(
                    Flaw::IndexFile,
                    problem
                        .in_file(&loser.file.path)
                        .remedy("merge the two, or rename this one"),
                );
            }
            self.index = Some(index);
        }
        self.folders
            .values_mut()
            .for_each(|folder| folder.choose_indexes(warnings));
        // `x.md` is the page of a folder `x/` that has no other.
        let without_index = self
            .folders
            .iter_mut()
            .filter(|(_, folder)| folder.index.is_none());
        let mut wanting: BTreeMap<String, &mut Folder> = without_index
            .map(|(name, folder)| (slug::segment(name), folder))
            .collect();
        if wanting.is_empty() {
            return;
        }
        for page in std::mem::take(&mut self.pages) {
            match wanting.remove(&slug::segment(page.file.source.stem())) {
                Some(folder) => folder.index = Some(page),
                None => self.pages.push(page),
            }
        }
    }

    fn add_to(self, nodes: &mut PerId<Node>, mut node: Node) {
        node.source_folder = Some(self.path);
        let id = nodes.push(match self.index {
            Some(index) => node.with_document(index),
            None => node,
        });
        for page in self.pages {
            let node = named(nodes, id, Kind::Page, page.file.source.stem(), Some(&page));
            nodes.push(node.with_document(page));
        }
        for (name, folder) in self.folders {
            let kind = if folder.pages.is_empty() && folder.folders.is_empty() {
                Kind::Page
            } else {
                Kind::Section
            };
            let node = named(nodes, id, kind, &name, folder.index.as_ref());
            folder.add_to(nodes, node);
        }
    }
}

fn named(
    nodes: &PerId<Node>,
    parent: Id,
    kind: Kind,
    name: &str,
    document: Option<&Document>,
) -> Node {
    let mut node = Node::new(
        kind,
        nodes[parent].url.child(&slug::segment(name)),
        naming::title(
            document.and_then(|document| document.title.as_deref()),
            name,
        ),
        Some(parent),
    );
    node.position = naming::numbered(name).map(|numbered| numbered.position);
    node
}
