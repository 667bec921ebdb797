//! The order in which pages are read, for the links to the previous and the next one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::node::Neighbours;
use super::order::SeriesKey;
use super::tags::term_key;
use super::{Id, Node, Site};
use crate::content::front_matter::{self, SERIES};

/// So few numbered pages, among more that have no number, are featured and are no chapters.
const MOST_FEATURED: usize = 2;

/// Gives each page its previous and next one, in the author's order and never the tree's. A page
/// follows the first run that it is in: of the outline, its series, numbered siblings, or dates.
pub fn link_neighbours(site: &mut Site, mut of_outline: Vec<Vec<Id>>) {
    for run in &mut of_outline {
        run.retain(|&id| !is_way_into_a_manual(site, id));
    }
    // No other run leads into the outline's, from where there would be no way back.
    let in_outline: FxHashSet<Id> = of_outline
        .iter()
        .filter(|run| run.len() > 1)
        .flatten()
        .copied()
        .collect();
    let series = sorted_runs(site, |id| series_name(&site[id]), SeriesKey::of);
    let numbered = numbered_runs(site);
    // Posts are read from the oldest on, through the folders of years and months.
    let mut dated = sorted_runs(
        site,
        |id| site[id].is_post().then(|| site.topic_folder(id)),
        |node| Reverse(node.moment_key()),
    );
    dated.iter_mut().for_each(|run| run.reverse());
    let mut others = [series, numbered, dated].concat();
    for run in &mut others {
        run.retain(|id| !in_outline.contains(id));
    }
    for run in of_outline.into_iter().chain(others) {
        for (index, &id) in run.iter().enumerate() {
            if site[id].neighbours == Neighbours::default() {
                let previous = index.checked_sub(1).map(|before| run[before]);
                site[id].neighbours = Neighbours {
                    previous,
                    next: run.get(index + 1).copied(),
                };
            }
        }
    }
}

/// Whether it is a section that a menu links to, and whose chapters are in no menu. Its reader
/// goes on to the first of those, and not to the next link at the top of the page.
fn is_way_into_a_manual(site: &Site, id: Id) -> bool {
    let chapters = chapters(site, id);
    site[id].turn().is_none()
        && !chapters.is_empty()
        && chapters.iter().all(|&it| site[it].placement.is_none())
}

/// Returns the runs of numbered pages. A run goes through each numbered section, and on to the next one.
fn numbered_runs(site: &Site) -> Vec<Vec<Id>> {
    let mut runs = Vec::new();
    let sections: Vec<Id> = site
        .nodes
        .ids_where(|node| node.is_section() && !node.is_hidden)
        .collect();
    let within_runs: FxHashSet<Id> = sections.iter().flat_map(|&id| chapters(site, id)).collect();
    for id in sections {
        if !within_runs.contains(&id) {
            let mut run = Vec::new();
            read_through(site, id, &mut run);
            runs.push(run);
        }
    }
    runs.retain(|run| run.len() > 1);
    runs
}

/// Adds the page of `section` and then its chapters to `run`. A section whose own pages have no
/// order, such as a department of a shop, is a list to choose from, and is passed over. Among
/// sections that are mostly ordered it is a chapter of a manual, and is read as it is listed.
fn read_through(site: &Site, section: Id, run: &mut Vec<Id>) {
    let chapters = chapters(site, section);
    let mut contents: Vec<Vec<Id>> = Vec::with_capacity(chapters.len());
    for &chapter in &chapters {
        let mut pages = Vec::new();
        if site[chapter].is_section() {
            read_through(site, chapter, &mut pages);
        } else {
            pages.push(chapter);
        }
        contents.push(pages);
    }
    let mut ordered = 0;
    let mut unordered = 0;
    for (&chapter, pages) in chapters.iter().zip(&contents) {
        // A section with a single entry shows neither way.
        ordered += usize::from(site[chapter].is_section() && !pages.is_empty());
        unordered += usize::from(site[chapter].members.len() > 1 && pages.is_empty());
    }
    if unordered == 0 || unordered < ordered {
        for (&chapter, pages) in chapters.iter().zip(&mut contents) {
            if pages.is_empty() {
                read_as_listed(site, chapter, pages);
            }
        }
    }
    let pages = contents.concat();
    if !pages.is_empty() {
        run.extend(site[section].is_destination.then_some(section));
        run.extend(pages);
    }
}

/// Adds `id` and all that its folder holds to `run`. Posts are left to be read by their dates.
fn read_as_listed(site: &Site, id: Id, run: &mut Vec<Id>) {
    run.extend((site[id].is_destination && !site[id].is_post()).then_some(id));
    for &member in &site[id].members {
        if site.visible_folder(member) == Some(id) {
            read_as_listed(site, member, run);
        }
    }
}

/// Returns the numbered members of `section` in order, unless several all have the same number.
fn chapters(site: &Site, section: Id) -> Vec<Id> {
    let members = site[section].members.iter().copied();
    let (mut chapters, others): (Vec<Id>, Vec<Id>) = members
        .filter(|&id| site.visible_folder(id) == Some(section))
        .partition(|&id| site[id].position.is_some());
    // A weight also pins a post to the top of a blog, or features a product.
    if chapters.len() < others.len() {
        let are_featured = chapters.len() <= MOST_FEATURED;
        chapters.retain(|&id| site[id].is_section() || !(are_featured || site[id].is_post()));
    }
    if let [first, .., last] = chapters[..]
        && site[first].position == site[last].position
    {
        chapters.clear();
    }
    chapters
}

/// Makes a run of the visible nodes that share a `run_key`, and sorts it by `sort_key`. A run in
/// which that is the same for all has no order, and is dropped.
fn sorted_runs<R: Ord, S: Ord>(
    site: &Site,
    run_key: impl Fn(Id) -> Option<R>,
    sort_key: impl Fn(&Node) -> S,
) -> Vec<Vec<Id>> {
    let mut runs: BTreeMap<R, Vec<Id>> = BTreeMap::new();
    for id in site.nodes.ids().skip(1).filter(|&id| !site[id].is_hidden) {
        if let Some(key) = run_key(id) {
            runs.entry(key).or_default().push(id);
        }
    }
    let key = |&id: &Id| sort_key(&site[id]);
    for run in runs.values_mut() {
        run.sort_by_cached_key(|id| (key(id), site[*id].sibling_rank));
    }
    runs.into_values()
        .filter(|run| run.first().map(key) != run.last().map(key))
        .collect()
}

fn series_name(node: &Node) -> Option<String> {
    let names = front_matter::terms(&node.document.as_ref()?.front.all, SERIES);
    let name = names.first()?;
    SeriesKey::of(node).is_given().then(|| term_key(name))
}
