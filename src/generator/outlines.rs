//! An outline as a generator has it, matched with its pages.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::{InventoryEntry, Outlined, Role, is_nearly_empty, nonempty_line};
use crate::content::front_matter::Control;
use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::content::naming;
use crate::content::source::{folders_above, split_last, without_ending, without_page_extension};
use crate::content::structure::OutlineFile;
use crate::content::{Document, SourcePath};
use crate::diagnostic::{Diagnostic, Result};
use crate::text::slug;
use crate::url::{self, Url};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SentOutline {
    pub name: Option<String>,
    pub language: Option<String>,
    pub written: Option<bool>,
    pub items: Vec<OutlineItem>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OutlineItem {
    pub label: Option<String>,
    pub source: Option<String>,
    pub url: Option<String>,
    pub children: Option<Vec<OutlineItem>>,
    /// Whether the theme shows the item beside the shortcuts, so that it needs none.
    pub in_sight: Option<bool>,
    /// What `nav.lock` calls the item, where a release has settled that.
    #[serde(skip)]
    pub key: Option<Url>,
}

impl SentOutline {
    /// Nests the entries of MkDocs's `nav`.
    pub fn of_nav(nav: OutlineFile) -> SentOutline {
        // The entries are taken from the last one on, so that each finds its own children complete.
        let mut below: FxHashMap<Option<usize>, VecDeque<OutlineItem>> = FxHashMap::default();

        for (index, entry) in nav.entries.into_iter().enumerate().rev() {
            let mut link = entry.link;
            let item = OutlineItem {
                label: entry.text,
                source: link.take_if(|link| {
                    !url::has_scheme(link) && without_page_extension(link).is_some()
                }),
                url: link,
                children: Some(below.remove(&Some(index)).unwrap_or_default().into()),
                ..OutlineItem::default()
            };
            below.entry(entry.parent).or_default().push_front(item);
        }
        SentOutline {
            items: below.remove(&None).unwrap_or_default().into(),
            ..SentOutline::default()
        }
    }
}

/// One language's pages, indexed once for all its outlines.
pub struct PageIndex<'d> {
    by_source: FxHashMap<&'d str, &'d Document>,
    by_address: FxHashMap<&'d str, &'d Document>,
    /// The folder whose index is the start page.
    top: &'d str,
}

impl PageIndex<'_> {
    pub fn new(documents: &[Document]) -> PageIndex<'_> {
        let mut index = PageIndex {
            by_source: FxHashMap::default(),
            by_address: FxHashMap::default(),
            top: common_folder(documents).unwrap_or(""),
        };
        for page in documents.iter().rev() {
            index.by_source.insert(page.file.source.as_str(), page);
            index
                .by_address
                .extend(page.addresses.first().map(|address| (plain(address), page)));
        }
        index
    }

    /// `index` is the outline's place among the others.
    pub fn resolve(
        &self,
        outline: &SentOutline,
        index: usize,
        matches: &mut OutlineMatches,
    ) -> Result<Outlined> {
        let mut resolver = Resolver {
            pages: self,
            seen: FxHashSet::default(),
            matches,
            entries: Vec::new(),
        };
        resolver.add(&outline.items, None, 1)?;
        resolver.matches.pages += resolver.seen.len();
        Ok(Outlined {
            index,
            is_written: outline.written.unwrap_or(true),
            entries: resolver.entries,
            left_out: Vec::new(),
        })
    }
}

/// How well the outlines' items have matched the pages.
#[derive(Default)]
pub struct OutlineMatches {
    pages: usize,
    pub missing_sources: Vec<String>,
    /// The links within the site that match no page. Such a link may lead to a file, or to another program's pages.
    missing_urls: Vec<String>,
}

impl OutlineMatches {
    pub fn check(&self) -> Result<()> {
        let missing = self.missing_sources.len() + self.missing_urls.len();
        let first = self.missing_sources.iter().chain(&self.missing_urls).next();
        let Some(first) = first.filter(|_| is_nearly_empty(self.pages, missing)) else {
            return Ok(());
        };
        let all = missing + self.pages;
        let problem = format!(
            "{missing} of the outline's {all} links name no page, such as `{first}`, so the navigation would be nearly empty"
        );
        Err(Diagnostic::new(problem)
            .remedy("the outline's paths must start from the same folder as the pages' do"))
    }
}

struct Resolver<'r> {
    pages: &'r PageIndex<'r>,
    seen: FxHashSet<&'r SourcePath>,
    matches: &'r mut OutlineMatches,
    entries: Vec<InventoryEntry>,
}

impl<'r> Resolver<'r> {
    fn add(&mut self, items: &[OutlineItem], parent: Option<usize>, depth: usize) -> Result<()> {
        for item in items {
            if depth > MAX_FOLDER_DEPTH {
                let problem =
                    format!("the outline nests deeper than the limit of {MAX_FOLDER_DEPTH}");
                return Err(Diagnostic::new(problem).remedy("move its deepest items up"));
            }
            let entry = self.entry(item, parent);
            self.entries.push(entry);
            self.add(
                item.children.as_deref().unwrap_or_default(),
                Some(self.entries.len() - 1),
                depth + 1,
            )?;
        }
        Ok(())
    }

    fn entry(&mut self, item: &OutlineItem, parent: Option<usize>) -> InventoryEntry {
        let page = self.page(item);
        let own_label = item.label.as_deref().and_then(nonempty_line);
        let label = own_label.or(page.map(label_of)).unwrap_or_default();
        let has_children = item
            .children
            .as_ref()
            .is_some_and(|children| !children.is_empty());
        // A page that is there twice is weighed, and may move, only where it comes first.
        let is_first =
            page.is_some_and(|page| self.seen.insert(&page.file.source) || item.key.is_some());
        let role = match page.filter(|page| {
            is_first && !page.visibility.is_unlisted && !page.front.has(Control::Hidden)
        }) {
            Some(page) if item.key.is_none() && is_start(page, self.pages.top) => {
                Role::Start(Box::new(page.clone()))
            }
            Some(page) => Role::Page(Box::new(page.clone())),
            None if has_children && item.url.is_none() && item.source.is_none() => Role::Heading,
            None => Role::Fixture {
                link: item.url.clone().or(item.source.clone()),
            },
        };
        let named = |folder: &str| Url::root().child(folder).child(&slug::segment(&label));
        let key = item.key.clone().unwrap_or_else(|| match &role {
            Role::Page(page) => page
                .addresses
                .first()
                .and_then(|path| Url::parse(path).ok())
                .unwrap_or(named("page")),
            Role::Start(_) => Url::root().child("index"),
            Role::Heading => named("part"),
            Role::Fixture { .. } => named("link"),
        });
        InventoryEntry {
            parent,
            key,
            label,
            role,
            is_in_sight: item.in_sight == Some(true),
        }
    }

    fn page(&mut self, item: &OutlineItem) -> Option<&'r Document> {
        if let Some(source) = &item.source {
            let found = self
                .pages
                .by_source
                .get(SourcePath::of_page(source).as_str())
                .copied();
            if found.is_none() {
                self.matches.missing_sources.push(source.clone());
            }
            return found;
        }
        let link = item
            .url
            .as_ref()
            .filter(|link| !url::has_scheme(link) && !link.contains(['#', '?']))?;
        let found = self
            .pages
            .by_address
            .get(plain(&url::decoded(link)))
            .copied();
        if found.is_none() {
            self.matches.missing_urls.push(link.clone());
        }
        found
    }
}

fn label_of(page: &Document) -> String {
    let name = Some(page.file.source.page_name())
        .filter(|name| !name.is_empty())
        .unwrap_or("home");
    page.front
        .label
        .clone()
        .unwrap_or_else(|| naming::title(page.title.as_deref(), name))
}

/// The deepest folder that holds all the `documents`; `None` if there are none.
pub fn common_folder(documents: &[Document]) -> Option<&str> {
    let mut folders: Vec<&str> = folders_above(documents.first()?.file.source.as_str()).collect();
    for page in documents {
        folders.retain(|&folder| folders_above(page.file.source.as_str()).any(|own| own == folder));
    }
    folders.first().copied()
}

fn is_start(page: &Document, top: &str) -> bool {
    page.file.source.bundle() == top
        || page
            .addresses
            .iter()
            .any(|address| plain(address).is_empty())
}

/// What all the ways to write one page's path share: `a/b` for `/a/b/`, `/a/b.html` and `a/b/index.md`.
fn plain(path: &str) -> &str {
    let path = path.trim_matches('/');
    let stem = without_ending(path).unwrap_or(path);
    match split_last(stem) {
        (folder, "index") => folder,
        _ => stem,
    }
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn the_forms_of_a_path_are_one() {
        for path in [
            "/a/b/",
            "a/b",
            "/a/b.html",
            "a/b.md",
            "/a/b/index.html",
            "/a/b/index",
        ] {
            assert_eq!(plain(path), "a/b");
        }
        assert_eq!(
            [
                plain("/"),
                plain("/index.md"),
                plain("/a/reindex"),
                plain("/v1.2")
            ],
            ["", "", "a/reindex", "v1.2"]
        );
    }
}
