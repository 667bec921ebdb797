//! Edited pages, rendered without reading the whole site again.
//!
//! The preview shows these at once. The whole build that follows settles all that an edit bears
//! on beyond the page and its index page, such as the tags' lists, the feed and the tree.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{PartPlan, Plan};
use crate::content::Document;
use crate::content::publishing::{self, Policy};
use crate::data::Value;
use crate::diagnostic::Warnings;
use crate::paths::resolved;
use crate::render::{self, Bodies, Edition, Sink};
use crate::site::{Id, Kind};

/// More files than this are changed by a tool, such as git, and not by someone who waits to see them.
const MOST_EDITS: usize = 20;

/// These keys move a page, hide it, or are handed down to other pages.
const PLACING_KEYS: [&str; 7] = [
    "url",
    "permalink",
    "slug",
    "nav",
    "cascade",
    "build",
    "_build",
];

/// A key with one of these words in its name may override a key that the page inherits, so that
/// even its removal can withhold the page.
const PUBLISHING_WORDS: [&str; 7] = [
    "draft", "publish", "pubdate", "expiry", "headless", "render", "unlisted",
];

impl Plan {
    /// Renders those of the `changed` files that are pages which surely stay published.
    pub fn render_edits(&mut self, changed: &BTreeSet<PathBuf>, sink: &dyn Sink) {
        if changed.len() > MOST_EDITS {
            return;
        }
        let content = self.first().settings.content.clone();
        let real_content = resolved(&content);
        let in_content = changed
            .iter()
            .filter_map(|path| path.strip_prefix(&real_content).ok());
        let files = Vec::from_iter(in_content.map(|path| content.join(path)));
        for index in 0..self.parts.len() {
            let edits = files
                .iter()
                .filter_map(|file| self.parts[index].take_edit(file));
            let outdated = BTreeSet::from_iter(edits.flatten());
            if outdated.is_empty() {
                continue;
            }
            let editions = self.parts.iter().map(|part| Edition {
                site: &part.site,
                settings: &part.settings,
            });
            let bodies = Bodies::of_languages(editions.collect());
            // The whole build that follows reports any error.
            _ = render::render_only(
                &outdated,
                &bodies[index],
                &Vec::from_iter(self.parts.iter().map(|part| &part.navigation)),
                sink,
            );
        }
    }
}

impl PartPlan {
    /// Puts the file's new content into the site, and returns the pages to render for it.
    fn take_edit(&mut self, file: &Path) -> Option<Vec<Id>> {
        let site = &self.site;
        let (id, _) = site.documents().find(|(_, page)| page.file.path == file)?;
        // An index file may have just withheld all that lies below it.
        for folder in std::iter::successors(site[id].disk_folder(), |&id| site[id].disk_folder()) {
            if let Some(index) = &site[folder].document {
                self.read_again(index)?;
            }
        }
        let mut new = self.read_again(site[id].document.as_ref()?)?;

        let node = &mut self.site[id];
        let old = node.document.as_deref_mut()?;
        let mut outdated = vec![id];
        if new.title != old.title || new.front.all != old.front.all {
            outdated.extend(self.navigation.chosen.parents[id]);
            outdated.extend(node.parents.first());
        }
        if new.title != old.title && node.kind != Kind::Tag {
            node.title = new.title.clone()?;
        }
        // A label that the outline gave stays.
        if node.label == old.front.label && id != Id::HOME {
            node.label = new.front.label.clone();
        }
        new.visibility = old.visibility.clone();
        new.front.controls = old.front.controls.clone();
        *old = new;
        Some(outdated)
    }

    /// Returns the page as its file has it now, unless the change could withhold or move it.
    fn read_again(&self, old: &Document) -> Option<Document> {
        let new = Document::read(old.file.clone(), &mut Warnings::default()).ok()?;
        if new.front_matter_text() == old.front_matter_text() {
            return Some(new);
        }
        let now = publishing::now().ok()?;
        let is_postponed = new.moment.is_some_and(|moment| moment.is_after(now));
        let is_safe = new.has_front_matter()
            && new.front.unreadable.is_empty()
            && !is_postponed
            && deciding_keys(&new).eq(deciding_keys(old))
            && Policy::new(&self.settings)
                .ok()?
                .visibility_alone(&new)
                .withheld
                .is_none();
        is_safe.then_some(new)
    }
}

/// The entries of the front matter that may decide whether the page is published, and where.
fn deciding_keys(document: &Document) -> impl Iterator<Item = &(String, Value)> {
    document.front.all.entries().iter().filter(|(key, _)| {
        let key = key.to_lowercase();
        PLACING_KEYS.contains(&key.as_str())
            || PUBLISHING_WORDS.iter().any(|word| key.contains(word))
    })
}
