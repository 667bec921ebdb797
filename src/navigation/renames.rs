//! Pages that seem to have been renamed, and whose old URLs now lead nowhere.

use rustc_hash::FxHashMap;

use super::lock::{self, LockedTree};
use crate::config::Arrangement;
use crate::content::source::{last_name_in, split_last};
use crate::diagnostic::nearest;
use crate::site::{Id, Site, bare_path};

/// Comparing names takes time for each pair, so it is done only if few pages are new.
const MOST_COMPARED: usize = 20;

pub struct Rename {
    pub old_url: String,
    pub id: Id,
}

/// A page that the lock lacks.
struct NewPage {
    id: Id,
    path: String,
    source: String,
    digest: Option<String>,
}

pub fn without_alias(site: &Site, locked: &LockedTree<'_>) -> Vec<Rename> {
    let mut gone: Vec<_> = locked.lock.entries.iter().collect();
    gone.retain(|(url, entry)| {
        entry.share.is_some() && locked.id(url).is_none() && !locked.is_withdrawn(url)
    });
    if gone.is_empty() {
        return Vec::new();
    }
    let mut new_pages: Vec<NewPage> = site
        .nodes
        .ids()
        .filter_map(|id| NewPage::of(site, locked, id))
        .collect();
    let mut uses: FxHashMap<&Option<String>, usize> = FxHashMap::default();
    for entry in locked.lock.entries.values() {
        *uses.entry(&entry.digest).or_default() += 1;
    }
    let mut renames = Vec::new();
    for (url, entry) in gone {
        let has_own_digest = entry.digest.is_some() && uses[&entry.digest] == 1;
        let source = bare_path(entry.source.as_deref().unwrap_or(url));
        let path = bare_path(url);
        // A lock of shortcuts lacks most pages, so there an old page of another folder may seem new.
        let has_all_pages = locked.lock.arrangement == Arrangement::Tree;
        let same_file = new_pages.iter().position(|page| page.source == source);
        let same_keys = new_pages.iter().position(|page| {
            has_own_digest
                && page.digest == entry.digest
                && (has_all_pages || split_last(&page.path).0 == split_last(&path).0)
        });
        let like_name = like_named(&path, &new_pages).filter(|_| has_all_pages);
        if let Some(index) = same_file.or(same_keys).or(like_name) {
            renames.push(Rename {
                old_url: url.clone(),
                id: new_pages.swap_remove(index).id,
            });
        }
    }
    renames
}

impl NewPage {
    fn of(site: &Site, locked: &LockedTree<'_>, id: Id) -> Option<NewPage> {
        let node = &site[id];
        let document = node
            .document
            .as_ref()
            .filter(|_| node.is_destination && locked.url(id).is_none())?;
        // Another generator's aliases are for its own URLs, which the lock may not have.
        (!site.is_for_generator || document.front.aliases.is_empty()).then(|| NewPage {
            id,
            path: bare_path(node.url.as_str()),
            source: bare_path(document.file.source.as_str()),
            digest: lock::digest(node),
        })
    }
}

/// A page that has moved to another folder keeps its name, and one that has not may have a like name.
fn like_named(path: &str, pages: &[NewPage]) -> Option<usize> {
    let (folder, name) = split_last(path);
    if pages.len() > MOST_COMPARED {
        return None;
    }
    let is_candidate =
        |page: &NewPage| split_last(&page.path).0 == folder || last_name_in(&page.path) == name;
    let found = nearest(
        name,
        pages
            .iter()
            .filter(|page| is_candidate(page))
            .map(|page| last_name_in(&page.path)),
    )?;
    pages
        .iter()
        .position(|page| is_candidate(page) && last_name_in(&page.path) == found)
}
