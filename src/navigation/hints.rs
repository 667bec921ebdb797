//! The line under a category's link that says what it leads to.

use std::collections::BTreeMap;

use super::Navigation;
use super::blocks::{Block, BlockKind, Head};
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
    /// Each topic has its traffic, which is a sum, since a heading may stand on several of the
    /// ranges.
    traffic: BTreeMap<Id, f64>,
    /// These pages are in none of the topics.
    loose_pages: Vec<Id>,
}

impl Navigation {
    /// Names, for each category, its most visited subcategories and then pages, as plain text.
    pub fn hints(&self, site: &Site) -> PerId<Option<String>> {
        let most_visited = self.most_visited_pages(site);
        let hint = |(id, children): (Id, &Vec<Id>)| {
            (!children.is_empty()).then(|| self.hint(site, id, &most_visited[id]))
        };
        self.chosen.children.iter().map(hint).collect()
    }

    fn hint(&self, site: &Site, id: Id, most_visited: &[Id]) -> String {
        let HintSubjects {
            traffic,
            loose_pages,
        } = self.subjects(site, id);
        let mut topics: Vec<Id> = traffic.keys().copied().collect();
        site.sort_by_share(&mut topics, |topic| traffic[&topic]);
        let mut named = names_that_fit(site, &topics, id);
        let unnamed_topics = topics.len() - named.len();
        // A lone topic says little, so the pages in it are named too.
        let mut pages = if topics.len() > 1 {
            loose_pages.clone()
        } else {
            most_visited.to_vec()
        };
        pages.retain(|page| !named.contains(page) && (topics.is_empty() || !site[id].is_catch_all));
        site.sort_by_share(&mut pages, |page| self.weights.shares[page]);
        pages.truncate(LEAST_NAMES.saturating_sub(named.len()));
        named.extend(pages);
        let more = unnamed_topics
            + loose_pages
                .iter()
                .filter(|page| !named.contains(page))
                .count();
        let mut parts: Vec<String> = named.iter().map(|&below| name(site, below, id)).collect();
        if more > 0 {
            parts.push(site.language.words.phrase("more", Some(more as u64), &[]));
        }
        parts.join(SEPARATOR)
    }

    fn subjects(&self, site: &Site, id: Id) -> HintSubjects {
        let tree = &self.chosen;
        let mut found = HintSubjects::default();
        let mut add_topic = |topic, traffic| *found.traffic.entry(topic).or_default() += traffic;
        let mut pending = vec![id];
        while let Some(page) = pending.pop() {
            for Block {
                kind,
                head,
                mut links,
            } in tree.blocks(site, page)
            {
                let traffic: f64 = links.iter().map(|&link| tree.traffic[link]).sum();
                match (kind, head) {
                    (BlockKind::Topics, Some(Head::Heading(id))) => {
                        add_topic(id, traffic);
                        continue;
                    }
                    (BlockKind::Topics, Some(Head::Link(id))) => {
                        add_topic(id, tree.traffic[id] + traffic);
                        continue;
                    }
                    (_, Some(Head::Link(range))) => links.insert(0, range),
                    _ => {}
                }
                for link in links {
                    if tree.children[link].is_empty() {
                        found.loose_pages.push(link);
                    } else if site[link].is_topic() {
                        add_topic(link, tree.traffic[link]);
                    } else {
                        pending.push(link);
                    }
                }
            }
        }
        found
    }

    /// Returns, for each node, the few most visited destinations below it.
    fn most_visited_pages(&self, site: &Site) -> PerId<Vec<Id>> {
        let mut top: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
        for &id in self.chosen.order.iter().rev() {
            let mut below = Vec::new();
            for &child in &self.chosen.children[id] {
                below.extend(&top[child]);
                below.extend(site[child].is_destination.then_some(child));
            }
            site.sort_by_share(&mut below, |page| self.weights.shares[page]);
            top[id] = below.into_iter().take(LEAST_NAMES).collect();
        }
        top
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
