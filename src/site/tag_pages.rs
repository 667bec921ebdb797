//! The pages that an author has written for tags, such as `tags/moss/_index.md` and `tags.md`.

use std::collections::{BTreeMap, BTreeSet};

use super::tags::{Key, taxonomy_keys};
use super::{Id, Kind, Node, PerId, Site};
use crate::content::front_matter::TAG_KEYS;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::{self, slug};

#[derive(Default)]
pub struct TagPages {
    pub of_tags: BTreeMap<Key, Id>,
    pub top: Option<Top>,
    /// These pages and folders would be about tags alone, and have none left.
    emptied: Vec<Id>,
}

/// What the author has at `/tags/`.
#[derive(Clone, Copy)]
pub enum Top {
    /// It holds no other pages, so it is the page of all tags.
    OfAllTags(Id),
    /// It holds other pages too, and the tags join those.
    Section(Id),
}

impl TagPages {
    pub fn find<'k>(site: &Site, keys: impl Iterator<Item = &'k Key>) -> TagPages {
        let mut found = TagPages::default();
        if !site.has_tag_pages {
            return found;
        }
        let mut by_path: BTreeMap<String, &Key> = BTreeMap::new();
        for key in keys {
            let path = Vec::from_iter(key.iter().map(|level| slug::segment(level))).join("/");
            // `net` has a better claim to /tags/net/ than `.net` has.
            if path == key.join("/") || !by_path.contains_key(&path) {
                by_path.insert(path, key);
            }
        }
        let top_url = site.home().child("tags");
        let mut has_own_pages: PerId<bool> = site.nodes.map(|_| false);
        let mut has_tag_pages: PerId<bool> = site.nodes.map(|_| false);
        // A folder comes before what it holds, and has to be judged after that.
        for (id, node) in site.nodes.iter().rev().filter(|&(id, _)| id != Id::HOME) {
            let folder = node.folder().unwrap_or(Id::HOME);
            let path = path_among_tags(site, node)
                .filter(|_| !has_own_pages[id] && !node.visibility().is_unlisted);
            let key = path
                .as_ref()
                .and_then(|path| by_path.get(path))
                .filter(|key| !found.of_tags.contains_key(**key));
            let is_below_top = node.url.as_str().starts_with(top_url.as_str());
            let is_hugos = node
                .source()
                .is_some_and(|source| source.stem() == "_index");
            if node.url == top_url && path.is_some() {
                found.top = Some(Top::OfAllTags(id));
            } else if node.url == top_url && !node.is_hidden {
                found.top = Some(Top::Section(id));
            } else if let Some(&key) = key {
                found.of_tags.insert(key.clone(), id);
                has_tag_pages[folder] = true;
            } else if path.is_some()
                && ((is_below_top && is_hugos)
                    || (!node.has_body_text() && (is_below_top || has_tag_pages[id])))
            {
                found.emptied.push(id);
            } else {
                has_own_pages[folder] = true;
            }
        }
        found
    }

    /// Returns the pages that are no members of any tag, since they are about tags.
    pub fn all(&self) -> BTreeSet<Id> {
        let top = self.top.map(|(Top::OfAllTags(id) | Top::Section(id))| id);
        self.of_tags
            .values()
            .chain(&self.emptied)
            .copied()
            .chain(top)
            .collect()
    }

    /// A folder such as `categories/` still lists the tags whose pages it held.
    pub fn retire_emptied(&self, site: &mut Site, warnings: &mut Warnings) {
        for &id in &self.emptied {
            let held = self
                .of_tags
                .values()
                .filter(|&&page| site[page].folder() == Some(id));
            site[id].members = held.copied().collect();
            site[id].hide();
            if let Some(page) = site[id]
                .document
                .as_ref()
                .filter(|page| page.has_body_text())
            {
                let problem = Diagnostic::new(
                    "no page has the tag that this page describes, so it is in no menu",
                );
                warnings.add(
                    Flaw::UnusedTag,
                    problem
                        .in_file(&page.file.path)
                        .remedy("give a page the tag, or remove this one"),
                );
            }
        }
    }
}

/// Returns `moss` for a page at `/tags/moss/` or in `categories/moss.md`, and nothing for `/tags/` itself.
fn path_among_tags(site: &Site, node: &Node) -> Option<String> {
    let of_url = node.url.as_str().strip_prefix(site.home().as_str());
    let of_url = of_url.map(|path| path.trim_end_matches(".html").trim_end_matches('/'));
    let paths = [of_url, node.source().map(|source| source.bundle())];
    paths.into_iter().flatten().find_map(|path| {
        let mut names = path.split('/');
        let top = text::fold(names.next()?);
        // The pages of a taxonomy belong to its terms.
        let is_among_tags =
            TAG_KEYS.contains(&&*top) && !taxonomy_keys(&site.taxonomies).any(|key| key == top);
        is_among_tags.then(|| Vec::from_iter(names.map(|name| site.casing.segment(name))).join("/"))
    })
}

/// Makes the written `page` into the `tag`. It keeps its URL and its text, and links show its title.
pub fn adopt(page: &mut Node, tag: Node) {
    let own_title = page
        .document
        .as_ref()
        .and_then(|document| document.title.clone());
    *page = Node {
        url: page.url.clone(),
        label: page.label.take().or(own_title).or(tag.label),
        // Visitors come to a tag for its pages, but may come to a page called "Tags" for its text.
        is_destination: tag.is_catch_all && page.is_destination && page.has_body_text(),
        is_hidden: page.is_hidden && !tag.is_catch_all,
        document: page.document.take(),
        source_folder: page.source_folder.take(),
        position: page.position,
        kind: Kind::Tag,
        ..tag
    };
}
