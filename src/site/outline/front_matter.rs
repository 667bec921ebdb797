//! Outlines in which each page names its parent: `parent:` by title, and `eleventyNavigation` by key.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Above, Item, in_reading_order, name_key};
use crate::content::Document;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Node, SUGGESTIONS, Site, did_you_mean};
use crate::text;

const ELEVENTY: &str = "eleventyNavigation";

/// Reads `parent:` and `grand_parent:`, as the Jekyll theme Just the Docs has them.
pub fn by_title(site: &Site, warnings: &mut Warnings) -> Vec<Item> {
    let parent_title = |id: Id| site[id].front("parent").text();
    if site.nodes.ids().all(|id| parent_title(id).is_none()) {
        return Vec::new();
    }
    let namesakes = Namesakes::of(site);
    let mut parents: FxHashMap<Id, Id> = FxHashMap::default();
    let mut mistakes = Vec::new();
    for (id, document) in site.documents() {
        let Some(title) = parent_title(id) else {
            continue;
        };
        let candidates = namesakes.candidates(id, title, site[id].front("grand_parent").text());
        match best_parent(site, id, document, candidates, warnings) {
            Some(parent) => _ = parents.insert(id, parent),
            None => {
                let others = site
                    .nodes
                    .ids_where(Node::is_page_or_section)
                    .filter(|&other| other != id);
                let titles = others.map(|other| site[other].title.as_str());
                mistakes.push(no_such_parent(
                    document,
                    title,
                    "title",
                    titles,
                    mistakes.len(),
                ));
            }
        }
    }
    // If it never names a page, `parent` may mean something else on this site.
    let flaw = if parents.is_empty() {
        Flaw::Doubt
    } else {
        Flaw::Outline
    };
    for problem in mistakes {
        warnings.add(flaw, problem);
    }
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
    let mut items = Vec::new();
    for &id in &pages {
        let above = match parents
            .get(&id)
            .and_then(|parent| pages.binary_search(parent).ok())
        {
            Some(index) => Above::Item(index),
            None if is_at_top(id) && parent_title(id).is_none() => Above::Home,
            None => Above::Folder,
        };
        items.push(Item {
            above,
            ..Item::numbered(site, Some(id), None, None)
        });
    }
    in_reading_order(site, items, warnings)
}

/// This finds pages by their title, and also by the title of what they stand under.
#[derive(Default)]
struct Namesakes {
    all: FxHashMap<String, Vec<Id>>,
    placed: FxHashMap<TitleUnder, Vec<Id>>,
}

#[derive(PartialEq, Eq, Hash)]
struct TitleUnder {
    title: String,
    /// A page at the top has no parent.
    parent: Option<String>,
}

impl Namesakes {
    /// A page that names no parent is both at the top and under its folder.
    fn of(site: &Site) -> Namesakes {
        let mut namesakes = Namesakes::default();
        for id in site.nodes.ids_where(Node::is_page_or_section) {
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

    /// Returns the other pages with that title under that grandparent, or failing those, anywhere.
    fn candidates(&self, child: Id, title: &str, grandparent: Option<&str>) -> Vec<Id> {
        let key = TitleUnder {
            title: name_key(title),
            parent: grandparent.map(name_key),
        };
        for namesakes in [self.placed.get(&key), self.all.get(&key.title)] {
            let mut others = namesakes.cloned().unwrap_or_default();
            others.retain(|&id| id != child);
            if !others.is_empty() {
                return others;
            }
        }
        Vec::new()
    }
}

/// A page with a file is the better parent, and then the one that shares more folders with the child.
fn merit(site: &Site, candidate: Id, child: Id) -> impl Ord {
    let shared_folders = site
        .way_up(candidate)
        .filter(|&folder| site.is_in_folder(child, folder));
    (site[candidate].document.is_some(), shared_folders.count())
}

fn best_parent(
    site: &Site,
    id: Id,
    document: &Document,
    mut candidates: Vec<Id>,
    warnings: &mut Warnings,
) -> Option<Id> {
    let merit = |candidate| merit(site, candidate, id);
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
        .ids_where(|node| !node.front(ELEVENTY).entries().is_empty())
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
                let problem = no_such_parent(document, key, "key", keys.iter().copied(), mistakes);
                warnings.add(Flaw::Outline, problem);
                mistakes += 1;
                Above::Folder
            }
            _ => Above::Home,
        };
        let label = field(id, "title").text().or(field(id, "key").text());
        let number = field(id, "order").number();
        items.push(Item {
            above,
            ..Item::numbered(site, Some(id), label.map(text::one_line), number)
        });
    }
    in_reading_order(site, items, warnings)
}

/// Returns the pages that have no key, and whose title one of the `keyed` pages gives as its
/// parent.
fn parents_by_title(site: &Site, keyed: &[Id]) -> Vec<Id> {
    let names = |field: &'static str| {
        keyed
            .iter()
            .filter_map(move |&id| site[id].front(ELEVENTY).get(field).text())
    };
    let mut wanted: FxHashSet<String> = names("parent").map(name_key).collect();
    names("key").for_each(|key| _ = wanted.remove(&name_key(key)));
    let others = site.documents().map(|(id, _)| id);
    others
        .filter(|&id| {
            keyed.binary_search(&id).is_err() && wanted.remove(&name_key(&site[id].title))
        })
        .collect()
}

/// `what` says whether pages are `known` by "title" or by "key".
fn no_such_parent<'k>(
    document: &Document,
    name: &str,
    what: &str,
    known: impl Iterator<Item = &'k str>,
    earlier_mistakes: usize,
) -> Diagnostic {
    let problem = Diagnostic::new(format!(
        "`parent` names `{}`, and no other page has that {what}",
        text::shorten(name, 100)
    ));
    let known = known.take_while(|_| earlier_mistakes < SUGGESTIONS);
    let remedy = did_you_mean(name, known, &format!("give the parent page's {what}"));
    document.at_key(&["parent", ELEVENTY], problem.remedy(remedy))
}
