//! The author's outline, in whichever form it was written.
//!
//! In go a site and what its content says of its structure. `paths` and `front_matter` turn each
//! form into a list of items, which this module puts into the graph. Out come more parents, labels,
//! and an order to read in.

mod front_matter;
mod paths;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::content::structure::Structure;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Kind, Node, Site};
use crate::text::{self, slug};
use crate::url::Url;

/// Returns the runs of pages that are read one after another. Where two forms place one page, the
/// first gives it its main place.
pub fn add(site: &mut Site, structure: &Structure, warnings: &mut Warnings) -> Vec<Vec<Id>> {
    let mut outlines = Vec::new();
    if let Some(outline) = &structure.outline {
        let mut flaws = Warnings::default();
        outlines.push(paths::of_file(site, outline, &mut flaws));
        if !structure.is_outline_borrowed {
            warnings.append(flaws);
        }
        let own_file = site
            .documents()
            .find(|(_, document)| Some(&document.file.source) == outline.source.as_ref());
        site.outline_page = own_file.map(|(id, _)| id);
    }
    outlines.push(front_matter::by_title(site, warnings));
    outlines.push(front_matter::by_eleventy_key(site, warnings));
    outlines.extend(paths::of_menus(site, &structure.menus, warnings));
    outlines.push(paths::of_categories(site, &structure.categories, warnings));
    let runs = outlines
        .iter()
        .flat_map(|items| place(site, items))
        .collect();
    adopt_folders(site);
    runs
}

fn name_key(name: &str) -> String {
    text::fold(&text::one_line(name)).into_owned()
}

/// An outline is a list of items, whatever form it was written in.
#[derive(Default)]
struct Item {
    above: Above,
    /// A heading has no page.
    page: Option<Id>,
    text: Option<String>,
    /// This is the item's link, if that may lead to no page of the graph.
    outside_link: Option<String>,
    order: Order,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Above {
    #[default]
    Home,
    /// The item stands under the one with this index.
    Item(usize),
    /// The author has not said, so the page stays where it is.
    Folder,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Order {
    /// The items go in the order in which they are listed.
    Written,
    Number(f64),
    #[default]
    Unknown,
}

impl Above {
    fn item(self) -> Option<usize> {
        if let Above::Item(index) = self {
            Some(index)
        } else {
            None
        }
    }
}

impl Item {
    /// Makes an item at the top that goes by its own `number`, or else by that of its page.
    fn numbered(site: &Site, page: Option<Id>, text: Option<String>, number: Option<f64>) -> Item {
        let number = number.or(page.and_then(|page| site[page].position));
        Item {
            page,
            text,
            order: number.map_or(Order::Unknown, Order::Number),
            ..Item::default()
        }
    }
}

/// Sorts items that name their parents into the order of a table of contents. A cycle is cut, with
/// a warning.
fn in_reading_order(site: &Site, mut items: Vec<Item>, warnings: &mut Warnings) -> Vec<Item> {
    cut_cycles(site, &mut items, warnings);
    let mut sorted: Vec<usize> = (0..items.len()).collect();
    sorted.sort_by_key(|&index| items[index].page.map(|page| site[page].sibling_rank));
    let number = |index: usize| match items[index].order {
        Order::Number(number) => number,
        _ => f64::INFINITY,
    };
    sorted.sort_by(|&a, &b| number(a).total_cmp(&number(b)));

    let (mut children, mut pending) = (vec![Vec::new(); items.len()], Vec::new());
    for index in sorted.into_iter().rev() {
        match items[index].above {
            Above::Item(parent) => children[parent].push(index),
            _ => pending.push((index, 1)),
        }
    }
    let mut ordered = Vec::with_capacity(items.len());
    while let Some((index, depth)) = pending.pop() {
        let item = std::mem::take(&mut items[index]);
        for &child in &children[index] {
            items[child].above = if depth < MAX_FOLDER_DEPTH {
                Above::Item(ordered.len())
            } else {
                item.above
            };
            pending.push((child, depth + 1));
        }
        ordered.push(item);
    }
    ordered
}

fn cut_cycles(site: &Site, items: &mut [Item], warnings: &mut Warnings) {
    let mut reached_from = vec![None; items.len()];
    for start in 0..items.len() {
        let mut next = Some(start);
        while let Some(index) = next.filter(|&index| reached_from[index].is_none()) {
            reached_from[index] = Some(start);
            next = items[index].above.item();
        }
        let Some(on_cycle) = next.filter(|&index| reached_from[index] == Some(start)) else {
            continue;
        };
        items[on_cycle].above = Above::Folder;
        if let Some(page) = items[on_cycle].page
            && let Some(document) = &site[page].document
        {
            let problem =
                Diagnostic::new("this page's parents lead back to it, so it stays in its folder");
            warnings.add(
                Flaw::Outline,
                document.at_key(
                    &["parent"],
                    problem.remedy("give one of them another parent"),
                ),
            );
        }
    }
}

/// Places `items`, each of which comes right before those below it, and returns the runs to read them in.
fn place(site: &mut Site, items: &[Item]) -> Vec<Vec<Id>> {
    let is_nested = items
        .iter()
        .any(|item| item.above.item().is_some() || item.order == Order::Written);
    if !is_nested && items.iter().all(|item| item.above == Above::Home) {
        // A few links for the top of each page say nothing of where the others belong.
        for item in items {
            if let Some(id) = item.page {
                apply_item(site, id, item);
            }
        }
        return Vec::new();
    }
    let listed: FxHashSet<Id> = items.iter().filter_map(|item| item.page).collect();
    // This holds, for each item, the node that the items below it go under.
    let mut holders: Vec<Id> = Vec::with_capacity(items.len());
    let mut to_read: Vec<Option<Id>> = vec![None; items.len()];
    for (index, item) in items.iter().enumerate() {
        let parent = item.above.item().map_or(Id::HOME, |above| holders[above]);
        let id = item
            .page
            .or_else(|| heading(site, items, index, parent, &listed))
            .or_else(|| outside_link(site, items, index, parent));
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
        apply_item(site, id, item);
        site[id].mark_placed((item.order == Order::Written).then_some(index));
        if item.above != Above::Folder {
            move_under(site, id, parent);
        }
        to_read[index] = site[id].is_destination.then_some(id);
    }
    runs(items, &to_read)
}

/// Gives a node the number and the text that its item has.
fn apply_item(site: &mut Site, id: Id, item: &Item) {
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

fn items_below(items: &[Item], index: usize) -> impl Iterator<Item = &Item> {
    items[index + 1..]
        .iter()
        .take_while(move |item| item.above.item() >= Some(index))
}

/// Finds or adds the node for an item that has no page. That is the folder of the same name, if it
/// has no page of its own and none that are `listed` in other places.
fn heading(
    site: &mut Site,
    items: &[Item],
    index: usize,
    parent: Id,
    listed: &FxHashSet<Id>,
) -> Option<Id> {
    let pages: FxHashSet<Id> = items_below(items, index)
        .filter_map(|item| item.page)
        .filter(|&id| id != Id::HOME && !site[id].is_hidden)
        .collect();
    let text = items[index].text.as_ref().filter(|_| !pages.is_empty())?;
    let above = if site[parent].url.as_str().ends_with('/') {
        site[parent].url.clone()
    } else {
        site.home().clone()
    };
    let wanted = above.child(&site.casing.segment(text));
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

/// Adds a node for a link that leads away, or for a heading over such links alone, since another
/// generator's navigation keeps them.
fn outside_link(site: &mut Site, items: &[Item], index: usize, parent: Id) -> Option<Id> {
    let text = items[index]
        .text
        .clone()
        .filter(|_| site.is_for_generator)?;
    let mut below = items_below(items, index);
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
    for item in items {
        *siblings.entry(item.above.item()).or_default() += 1;
    }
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

/// Gives a place in the outline to each folder that only bundles a run of its parent's entries, as
/// `appendix/` does. It may then shorten that list, and the order stays whole.
fn adopt_folders(site: &mut Site) {
    let mut in_turn: Vec<Id> = site.nodes.ids_where(|node| node.turn().is_some()).collect();
    in_turn.sort_by_key(|&id| (site[id].folder(), site[id].turn()));
    let is_same_run = |&a: &Id, &b: &Id| {
        site[a].folder() == site[b].folder() && site[a].disk_folder() == site[b].disk_folder()
    };
    let runs: Vec<Vec<Id>> = in_turn.chunk_by(is_same_run).map(<[Id]>::to_vec).collect();
    for run in runs.iter().filter(|run| run.len() > 1) {
        let Some(folder) = site.folder_left_behind(run[0]) else {
            continue;
        };
        let node = &site[folder];
        let listed = node
            .members
            .iter()
            .filter(|&&member| site[member].placement.is_some())
            .count();
        if node.placement.is_none() && node.folder() == site[run[0]].folder() && listed == run.len()
        {
            let turn = site[run[0]].turn();
            site[folder].mark_placed(turn);
        }
    }
}

impl Site {
    pub fn has_outline(&self) -> bool {
        self.nodes.values().any(|node| node.placement.is_some())
    }

    /// Returns the nearest visible folder that holds the file of `id`, wherever the outline has put
    /// it.
    pub fn visible_disk_folder(&self, id: Id) -> Option<Id> {
        let mut above =
            std::iter::successors(self[id].disk_folder(), |&folder| self[folder].disk_folder());
        above.find(|&folder| !self[folder].is_hidden)
    }

    /// Returns the folder that holds the file of `id`, if the outline has put it in another place.
    pub fn folder_left_behind(&self, id: Id) -> Option<Id> {
        if self[id].disk_folder() == self[id].folder() {
            return None;
        }
        self.visible_disk_folder(id)
            .filter(|&folder| Some(folder) != self.visible_folder(id))
    }

    /// Returns the folder that `id` has left behind, if that has no text and the outline has it
    /// beside `id`.
    pub fn bundle_of(&self, id: Id) -> Option<Id> {
        let is_bundle = |node: &Node| {
            node.placement.is_some() && !node.is_destination && node.folder() == self[id].folder()
        };
        self.folder_left_behind(id)
            .filter(|&folder| is_bundle(&self[folder]))
    }

    /// Whether `parent` is only where the file of `id` lies, or a range that was cut from such a
    /// folder. Readers of the outline never looked there, so it should be no step on the way to `id`.
    pub fn is_off_the_outline(&self, id: Id, parent: Id) -> bool {
        let list = self.list_of(parent);
        let has_left = self.folder_left_behind(id) == Some(list);
        if self[parent].is_group() {
            return has_left;
        }
        has_left && self.bundle_of(id) != Some(parent) && !self.is_in_folder(id, parent)
    }

    /// Whether the outline keeps `id` from hanging under `step`, which its folders would allow.
    pub fn has_left_for_outline(&self, id: Id, step: Id) -> bool {
        self[id].parents.iter().any(|&parent| {
            self.is_off_the_outline(id, parent)
                && (parent == step || self.is_in_folder(parent, step))
        })
    }
}
