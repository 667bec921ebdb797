//! Outlines in which each page names its parent: `parent:` by title, and `eleventyNavigation` by key.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{self, Above, Item, Order};
use crate::content::Document;
use crate::diagnostic::{Diagnostic, Flaw, Warnings, nearest};
use crate::site::{Id, SUGGESTIONS, Site};
use crate::text;

const ELEVENTY: &str = "eleventyNavigation";

/// `parent:` and `grand_parent:`, as the Jekyll theme Just the Docs has them.
pub fn by_title(site: &Site, warnings: &mut Warnings) -> Vec<Item> {
    let asking: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| site[id].front("parent").text().is_some())
        .collect();
    if asking.is_empty() {
        return Vec::new();
    }
    let written = || {
        site.nodes
            .iter()
            .filter(|(_, node)| node.is_page_or_section())
    };
    let namesakes = Namesakes::of(site, written().map(|(id, _)| id));
    let mut parents: FxHashMap<Id, Id> = FxHashMap::default();
    let mut mistakes = Vec::new();
    for id in asking {
        let (Some(document), Some(title)) = (&site[id].document, site[id].front("parent").text())
        else {
            continue;
        };
        let candidates = namesakes.candidates(id, title, site[id].front("grand_parent").text());
        match best_parent(site, id, document, candidates, warnings) {
            Some(parent) => _ = parents.insert(id, parent),
            None => {
                let titles = written()
                    .filter(|&(other, _)| other != id)
                    .map(|(_, node)| node.title.as_str());
                let near = (mistakes.len() < SUGGESTIONS)
                    .then(|| nearest(title, titles))
                    .flatten();
                mistakes.push(no_such_parent(document, title, "title", near));
            }
        }
    }
    // If it never names a page, `parent` may mean something else on this site.
    let flaw = if parents.is_empty() {
        Flaw::Doubt
    } else {
        Flaw::Outline
    };
    mistakes
        .into_iter()
        .for_each(|problem| warnings.add(flaw, problem));
    if parents.is_empty() {
        return Vec::new();
    }
    let is_at_top = |id: Id| {
        site[id].front("nav_order").text().is_some()
            || site[id].front("has_children").truth() == Some(true)
    };
    let mut pages: Vec<Id> = site.nodes.ids().filter(|&id| is_at_top(id)).collect();
    pages.extend(parents.keys().chain(parents.values()));
    pages.sort_unstable();
    pages.dedup();
    let item = |&id: &Id| {
        let above = match parents
            .get(&id)
            .and_then(|parent| pages.binary_search(parent).ok())
        {
            Some(index) => Above::Item(index),
            None if is_at_top(id) && site[id].front("parent").text().is_none() => Above::Home,
            None => Above::Folder,
        };
        Item {
            above,
            page: Some(id),
            order: Order::of(None, Some(id), site),
            ..Item::default()
        }
    };
    item::in_reading_order(site, pages.iter().map(item).collect(), "parent", warnings)
}

/// Pages by their title, and also by the title of what they stand under.
#[derive(Default)]
struct Namesakes {
    all: FxHashMap<String, Vec<Id>>,
    placed: FxHashMap<TitleUnder, Vec<Id>>,
}

#[derive(PartialEq, Eq, Hash)]
struct TitleUnder {
    title: String,
    /// `None` at the top.
    parent: Option<String>,
}

impl Namesakes {
    /// A page that names no parent is both at the top and under its folder.
    fn of(site: &Site, pages: impl Iterator<Item = Id>) -> Namesakes {
        let mut namesakes = Namesakes::default();
        for id in pages {
            let (title, parent) = (name_key(&site[id].title), site[id].front("parent").text());
            let folder = site[id]
                .folder()
                .filter(|_| parent.is_none())
                .map(|folder| site[folder].title.as_str());
            for parent in [parent].into_iter().chain(folder.map(Some)) {
                let key = TitleUnder {
                    title: title.clone(),
                    parent: parent.map(name_key),
                };
                namesakes.placed.entry(key).or_default().push(id);
            }
            namesakes.all.entry(title).or_default().push(id);
        }
        namesakes
    }

    /// The other pages with that title under that grandparent; if there is none, wherever they are.
    fn candidates(&self, child: Id, title: &str, grandparent: Option<&str>) -> Vec<Id> {
        let key = TitleUnder {
            title: name_key(title),
            parent: grandparent.map(name_key),
        };
        let others = |ids: Option<&Vec<Id>>| {
            ids.into_iter()
                .flatten()
                .copied()
                .filter(|&id| id != child)
                .collect()
        };
        let placed: Vec<Id> = others(self.placed.get(&key));
        if placed.is_empty() {
            others(self.all.get(&key.title))
        } else {
            placed
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    has_file: bool,
    shared_folders: usize,
}

fn best_parent(
    site: &Site,
    id: Id,
    document: &Document,
    mut candidates: Vec<Id>,
    warnings: &mut Warnings,
) -> Option<Id> {
    let folders: Vec<Id> = site.folders_above(id).collect();
    let merit = |candidate: Id| {
        let shared_folders = site
            .way_up(candidate)
            .filter(|folder| folders.contains(folder))
            .count();
        Merit {
            has_file: site[candidate].document.is_some(),
            shared_folders,
        }
    };
    candidates.sort_by_cached_key(|&candidate| Reverse(merit(candidate)));
    if let [best, second, ..] = candidates[..]
        && merit(best) == merit(second)
    {
        let (best, second) = (site[best].origin(), site[second].origin());
        let problem = Diagnostic::new(format!(
            "`parent` could mean {best} or {second}, and the first is taken"
        ));
        let remedy = "add `grand_parent`, or give one of them another title";
        warnings.add(
            Flaw::Doubt,
            document.at_key(&["parent"], problem.remedy(remedy)),
        );
    }
    candidates.first().copied()
}

pub fn by_eleventy_key(site: &Site, warnings: &mut Warnings) -> Vec<Item> {
    let field = |id: Id, name: &str| site[id].front(ELEVENTY).get(name);
    let mut pages: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| !site[id].front(ELEVENTY).entries().is_empty())
        .collect();
    if site.is_for_generator {
        pages.extend(parents_by_title(site, &pages));
    }
    let keys: Vec<&str> = pages
        .iter()
        .map(|&id| field(id, "key").text().unwrap_or(&site[id].title))
        .collect();
    let by_key: FxHashMap<String, usize> = keys
        .iter()
        .enumerate()
        .rev()
        .map(|(index, key)| (name_key(key), index))
        .collect();
    let mut items = Vec::new();
    let mut mistakes = 0;
    for &id in &pages {
        let parent = field(id, "parent").text();
        let found = parent.and_then(|key| by_key.get(&name_key(key)));
        let above = match (parent, found, &site[id].document) {
            (_, Some(&index), _) => Above::Item(index),
            (Some(key), None, Some(document)) => {
                mistakes += 1;
                let near = (mistakes <= SUGGESTIONS)
                    .then(|| nearest(key, keys.iter().copied()))
                    .flatten();
                warnings.add(Flaw::Outline, no_such_parent(document, key, "key", near));
                Above::Folder
            }
            _ => Above::Home,
        };
        let label = field(id, "title").text().or(field(id, "key").text());
        let order = Order::of(field(id, "order").number(), Some(id), site);
        items.push(Item {
            above,
            page: Some(id),
            text: label.map(text::one_line),
            outside_link: None,
            order,
        });
    }
    item::in_reading_order(site, items, "parent", warnings)
}

/// The pages that have no key, and whose title one of the `keyed` pages gives as its parent.
fn parents_by_title(site: &Site, keyed: &[Id]) -> Vec<Id> {
    let names = |field: &'static str| {
        keyed
            .iter()
            .filter_map(move |&id| site[id].front(ELEVENTY).get(field).text())
    };
    let mut wanted: FxHashSet<String> = names("parent").map(name_key).collect();
    names("key").for_each(|key| _ = wanted.remove(&name_key(key)));
    let others = site
        .nodes
        .ids()
        .filter(|&id| site[id].document.is_some() && keyed.binary_search(&id).is_err());
    others
        .filter(|&id| wanted.remove(&name_key(&site[id].title)))
        .collect()
}

pub fn name_key(name: &str) -> String {
    text::fold(&text::one_line(name)).into_owned()
}

/// `what` is "title" or "key".
fn no_such_parent(document: &Document, name: &str, what: &str, near: Option<&str>) -> Diagnostic {
    let problem = Diagnostic::new(format!(
        "`parent` names `{}`, and no other page has that {what}",
        text::shorten(name, 100)
    ));
    let remedy = near.map_or(format!("give the parent page's {what}"), |near| {
        format!("did you mean `{near}`?")
    });
    document.at_key(&["parent", ELEVENTY], problem.remedy(remedy))
}
