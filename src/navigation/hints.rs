//! The line under a category's link that says what it leads to.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Navigation;
use super::menu::{Block, Head};
use crate::site::{Id, PerId, Site};
use crate::text;

/// A hint is filled up with pages to this many names.
const LEAST_NAMES: usize = 3;

/// A hint names more topics than that while it is shorter than this many characters, about a line.
const ROOM: usize = 80;

/// The name of "More topics" says nothing, so its hint has two lines.
const ROOM_OF_CATCH_ALL: usize = 130;

const LONGEST_NAME: usize = 48;

pub const SEPARATOR: &str = " · ";

/// A hint can name these things below a category. A range is seen through, since it names nothing.
#[derive(Default)]
struct HintSubjects {
    /// Each topic has its traffic, which is a sum, since a heading may stand on several of the ranges.
    traffic: BTreeMap<Id, f64>,
    /// These pages are in none of the topics.
    loose_pages: Vec<Id>,
}

impl Navigation {
    /// Names, for each category, its most visited subcategories and then pages, as plain text.
    pub fn hints(&self, site: &Site) -> PerId<Option<String>> {
        let ids: Vec<Id> = site.nodes.ids().collect();
        let hint = |id: Id| self.chosen.is_index(id).then(|| self.hint(site, id));
        let hints: Vec<Option<String>> = ids.into_par_iter().map(hint).collect();
        hints.into_iter().collect()
    }

    fn hint(&self, site: &Site, id: Id) -> String {
        let HintSubjects {
            traffic,
            loose_pages,
        } = self.subjects(site, id);
        let mut topics: Vec<Id> = traffic.keys().copied().collect();
        site.sort_by_share(&mut topics, |topic| traffic[&topic]);
        let mut named = names_that_fit(site, &topics, id);
        let unnamed_topics = topics.len() - named.len();

        // A lone topic says little, so the pages in it are named too.
        let mut pages = if topics.len() == 1 {
            self.chosen.pages_reached(site, id)
        } else {
            loose_pages.clone()
        };
        pages.retain(|page| !named.contains(page) && (topics.is_empty() || !site[id].is_catch_all));
        site.sort_by_share(&mut pages, |page| self.weights.shares[page]);
        // A page that is a link beside the category needs no hint, and no name is worth saying twice.
        let parents = &self.chosen.parents;
        pages.sort_by_key(|&page| parents[page] == parents[id]);
        pages.dedup_by_key(|page| site[*page].name());
        pages.truncate(LEAST_NAMES.saturating_sub(named.len()));
        named.extend(pages);

        let unnamed_pages = loose_pages.iter().filter(|page| !named.contains(page));
        let more = unnamed_topics + unnamed_pages.count();
        let mut parts: Vec<String> = named.iter().map(|&below| name(site, below, id)).collect();
        if self.chosen.are_lists_whole && site[id].is_catch_all && more > 0 {
            // The count of all says more than that of the rest: a topic that the home page lacks is here.
            let count = Some(site[id].members.len() as u64);
            parts.insert(0, site.language.words.phrase("all_topics", count, &[]));
        } else if more > 0 {
            parts.push(site.language.words.phrase("more", Some(more as u64), &[]));
        }
        parts.join(SEPARATOR)
    }

    fn subjects(&self, site: &Site, id: Id) -> HintSubjects {
        let tree = &self.chosen;
        let mut found = HintSubjects::default();
        let mut pending = vec![id];
        while let Some(page) = pending.pop() {
            for Block { head, links, .. } in tree.menus[page].blocks(site) {
                if let Some(Head::Category(topic) | Head::Link(topic)) = head {
                    let lead = (head == Some(Head::Link(topic))).then_some(topic);
                    let family = links.into_iter().chain(lead);
                    let traffic: f64 = family.map(|link| self.audience(site, link)).sum();
                    *found.traffic.entry(topic).or_default() += traffic;
                    continue;
                }
                for link in links {
                    if site[link].is_destination && !tree.is_index(link) {
                        found.loose_pages.push(link);
                    } else if site[link].is_range() || site[link].is_catch_all {
                        pending.push(link);
                    } else if site[link].is_page() {
                        found.loose_pages.push(link);
                    } else {
                        *found.traffic.entry(link).or_default() += self.audience(site, link);
                    }
                }
            }
        }
        // "More topics" stands beside the topics of the home page, and need not name them again.
        if site[id].is_catch_all {
            let is_more = |topic: Id| tree.parents[topic] != Some(Id::HOME);
            found.traffic.retain(|&topic, _| is_more(topic));
        }
        found
    }

    /// Returns the share of visits whose pages `link` leads to.
    pub fn audience(&self, site: &Site, link: Id) -> f64 {
        if !self.chosen.are_lists_whole {
            return self.chosen.traffic[link];
        }
        let pages = site.pages_below(link).into_iter().chain([link]);
        pages.map(|page| self.weights.shares[page]).sum()
    }
}

/// Returns what the hint of `category` calls `id`.
pub fn name(site: &Site, id: Id, category: Id) -> String {
    text::shorten(site[id].name_under(&site[category]), LONGEST_NAME).into_owned()
}

fn names_that_fit(site: &Site, topics: &[Id], category: Id) -> Vec<Id> {
    let room = if site[category].is_catch_all {
        ROOM_OF_CATCH_ALL
    } else {
        ROOM
    };
    let (mut named, mut length) = (Vec::new(), 0);
    for &topic in topics {
        length += name(site, topic, category).chars().count() + SEPARATOR.chars().count();
        if named.len() >= LEAST_NAMES && length > room {
            break;
        }
        named.push(topic);
    }
    named
}
