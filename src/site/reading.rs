//! Each page's previous and next one, in the author's order and never the tree's.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::node::Neighbours;
use super::order::{SeriesKey, sortable};
use super::taxonomies::term_key;
use super::{Id, Site};
use crate::content::front_matter::{self, SERIES};

/// A page follows the first run that it is in: of the outline, its series, numbered siblings, or dates.
pub fn link(site: &mut Site, of_outline: Vec<Vec<Id>>) {
    // No other run leads into the outline's, from where there would be no way back.
    let in_outline: FxHashSet<Id> = of_outline
        .iter()
        .filter(|run| run.len() > 1)
        .flatten()
        .copied()
        .collect();
    let mut others = [series(site), numbered(site), dated(site)].concat();
    others
        .iter_mut()
        .for_each(|run| run.retain(|id| !in_outline.contains(id)));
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

/// The visible nodes that have a `key`, by that key.
fn runs_by<K: Ord>(site: &Site, key: impl Fn(Id) -> Option<K>) -> Vec<Vec<Id>> {
    let mut runs: BTreeMap<K, Vec<Id>> = BTreeMap::new();
    for id in site
        .nodes
        .ids()
        .filter(|&id| id != Id::HOME && !site[id].is_hidden)
    {
        if let Some(key) = key(id) {
            runs.entry(key).or_default().push(id);
        }
    }
    runs.into_values().collect()
}

/// Sorts each run, and drops those in which `key` is the same for all, since that gives no order.
fn sorted<K: Ord>(site: &Site, mut runs: Vec<Vec<Id>>, key: impl Fn(Id) -> K) -> Vec<Vec<Id>> {
    runs.iter_mut()
        .for_each(|run| run.sort_by_cached_key(|&id| (key(id), site[id].sibling_rank)));
    runs.retain(|run| run.first().map(|&id| key(id)) != run.last().map(|&id| key(id)));
    runs
}

fn series(site: &Site) -> Vec<Vec<Id>> {
    let name = |id: Id| {
        let name = front_matter::terms(&site[id].document.as_ref()?.front.all, SERIES)
            .into_iter()
            .next()?;
        SeriesKey::of(&site[id]).is_given().then(|| term_key(&name))
    };
    sorted(site, runs_by(site, name), |id| SeriesKey::of(&site[id]))
}

fn numbered(site: &Site) -> Vec<Vec<Id>> {
    let folder = |id: Id| site[id].position.and(site.visible_folder(id));
    sorted(site, runs_by(site, folder), |id| {
        site[id].position.map(sortable)
    })
}

/// From the oldest on, through the folders of years and months.
fn dated(site: &Site) -> Vec<Vec<Id>> {
    let folder = |id: Id| site[id].is_post().then(|| site.topic_folder(id));
    let mut runs = sorted(site, runs_by(site, folder), |id| {
        std::cmp::Reverse(site[id].moment_key())
    });
    runs.iter_mut()
        .for_each(|newest_first| newest_first.reverse());
    runs
}
