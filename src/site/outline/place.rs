//! An outline's items, put into the graph.

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Above, Item, Order};
use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::site::node::Placement;
use crate::site::{Id, Kind, Site};
use crate::text::slug;
use crate::url::Url;

/// Places `items`, each of which comes right before those below it, and returns the runs to read them in.
pub fn all(site: &mut Site, items: &[Item]) -> Vec<Vec<Id>> {
    let is_nested = items
        .iter()
        .any(|item| item.above.item().is_some() || item.order == Order::Written);
    if !is_nested && items.iter().all(|item| item.above == Above::Home) {
        // A few links for the top of each page say nothing of where the others belong.
        for item in items {
            if let Some(id) = item.page {
                describe(site, id, item);
            }
        }
        return Vec::new();
    }
    let listed: FxHashSet<Id> = items.iter().filter_map(|item| item.page).collect();
    // For each item, the node that the items below it go under.
    let mut holders: Vec<Id> = Vec::with_capacity(items.len());
    let mut to_read: Vec<Option<Id>> = vec![None; items.len()];
    for (index, item) in items.iter().enumerate() {
        let parent = item.above.item().map_or(Id::HOME, |above| holders[above]);
        let id = item.page.or_else(|| {
            heading(
                site,
                item,
                parent,
                &pages_below(site, items, index),
                &listed,
            )
        });
        let id = id.or_else(|| outside_link(site, items, index, parent));
        let Some(id) =
            id.filter(|&id| id != Id::HOME && !site[id].is_hidden && Some(id) != site.outline_page)
        else {
            let is_home_to_read =
                id == Some(Id::HOME) && site[Id::HOME].has_body_text() && !to_read.contains(&id);
            to_read[index] = id.filter(|_| is_home_to_read);
            holders.push(parent);
            continue;
        };
        holders.push(if site.folders_above(parent).count() < MAX_FOLDER_DEPTH {
            id
        } else {
            parent
        });
        if site[id].placement.is_some() {
            site.add_parent(id, parent);
            continue;
        }
        describe(site, id, item);
        let turn = (item.order == Order::Written).then_some(index);
        site[id].placement = Some(Placement {
            disk_folder: site[id].folder(),
            turn,
        });
        if item.above != Above::Folder {
            move_under(site, id, parent);
        }
        to_read[index] = site[id].is_destination.then_some(id);
    }
    runs(items, &to_read)
}

fn describe(site: &mut Site, id: Id, item: &Item) {
    let node = &mut site[id];
    if let Order::Number(number) = item.order {
        node.position = Some(number);
    }
    let Some(text) = item.text.as_ref().filter(|_| id != Id::HOME) else {
        return;
    };
    if node
        .document
        .as_ref()
        .is_none_or(|document| document.title.is_none())
    {
        node.title.clone_from(text);
    }
    node.label = Some(text.clone());
    node.stop_being_a_range();
}

/// Makes `parent` the first parent of `id`. If `parent` lies in the very folder that `id` is the page
/// of, that would be a cycle, and the nearest node above it that does not is taken.
fn move_under(site: &mut Site, id: Id, parent: Id) {
    let way_up: Vec<Id> = site.way_up(parent).collect();
    let Some(parent) = way_up
        .into_iter()
        .find(|&parent| site.add_parent(id, parent))
    else {
        return;
    };
    if site[id].folder() != Some(parent) {
        site[id].stop_being_a_range();
        site[id].parents.sort_by_key(|&other| other != parent);
    }
}

fn pages_below(site: &Site, items: &[Item], index: usize) -> FxHashSet<Id> {
    let below = items[index + 1..]
        .iter()
        .take_while(|item| item.above.item().is_some_and(|above| above >= index));
    below
        .filter_map(|item| item.page)
        .filter(|&id| id != Id::HOME && !site[id].is_hidden)
        .collect()
}

/// The node for an item that has no page. That is the folder of the same name, if it has no page
/// of its own and none that are `listed` in other places.
fn heading(
    site: &mut Site,
    item: &Item,
    parent: Id,
    pages: &FxHashSet<Id>,
    listed: &FxHashSet<Id>,
) -> Option<Id> {
    let text = item.text.as_ref().filter(|_| !pages.is_empty())?;
    let above = if site[parent].url.as_str().ends_with('/') {
        site[parent].url.clone()
    } else {
        Url::root()
    };
    let wanted = above.child(&slug::segment(text));
    let is_its_folder = |&folder: &Id| {
        let node = &site[folder];
        node.source_folder.is_some()
            && node.document.is_none()
            && node.placement.is_none()
            && site
                .descendants(folder)
                .iter()
                .all(|page| pages.contains(page) || !listed.contains(page))
    };
    if let Some(folder) = site.node_at(&wanted).filter(is_its_folder) {
        return Some(folder);
    }
    Some(site.add_category(Kind::Section, &wanted, text.clone(), parent))
}

/// Another generator's navigation keeps such a link, and a heading that has nothing else.
fn outside_link(site: &mut Site, items: &[Item], index: usize, parent: Id) -> Option<Id> {
    let text = items[index]
        .text
        .clone()
        .filter(|_| site.is_for_generator)?;
    let mut below = items[index + 1..]
        .iter()
        .take_while(|item| item.above.item().is_some_and(|above| above >= index));
    if items[index].outside_link.is_none() && !below.any(|item| item.outside_link.is_some()) {
        return None;
    }
    let id = site.add_category(
        Kind::Page,
        &Url::root().child("link").child(&slug::segment(&text)),
        text,
        parent,
    );
    site[id].make_fixture();
    site[id].link.clone_from(&items[index].outside_link);
    Some(id)
}

/// An item whose place among its siblings is not given starts a run of its own.
fn runs(items: &[Item], to_read: &[Option<Id>]) -> Vec<Vec<Id>> {
    let mut siblings: FxHashMap<Option<usize>, usize> = FxHashMap::default();
    items
        .iter()
        .for_each(|item| *siblings.entry(item.above.item()).or_default() += 1);
    let mut runs = vec![Vec::new()];
    let mut run_of: Vec<usize> = Vec::with_capacity(items.len());
    for (item, page) in items.iter().zip(to_read) {
        let is_in_order = item.order != Order::Unknown || siblings[&item.above.item()] == 1;
        let run = if is_in_order && item.above != Above::Folder {
            item.above.item().map_or(0, |above| run_of[above])
        } else {
            runs.push(Vec::new());
            runs.len() - 1
        };
        runs[run].extend(*page);
        run_of.push(run);
    }
    runs
}
