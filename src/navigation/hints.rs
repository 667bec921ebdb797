//! The line under a category's link that says what it leads to.

use std::collections::BTreeMap;

use super::Navigation;

use super::blocks::{Block, BlockKind, Head};
use crate::site::{Id, PerId, Site};
use crate::text;

/// A hint is filled up with pages to this many names.
const LEAST_NAMES: usize = 3;

/// It names more topics than that while it is shorter than this many characters, about a line.
const ROOM: usize = 80;

/// The name of "More topics" says nothing, so its hint has two lines.
const ROOM_OF_CATCH_ALL: usize = 130;

const LONGEST_NAME: usize = 48;
pub const SEPARATOR: &str = " · ";

/// What lies below a category. A range is seen through, since it names nothing.
#[derive(Default)]
struct Contents {
    /// The traffic of each. A heading may stand on several of the ranges.
    topics: BTreeMap<Id, f64>,
    /// The pages that are in none of the topics.
    loose_pages: Vec<Id>,
}

impl Navigation {
    /// For each category, its most visited subcategories and then pages, as plain text.
    pub fn hints(&self, site: &Site) -> PerId<Option<String>> {
        let most_visited = self.most_visited_pages(site);
        let hint = |id: Id| {
            let Contents {
                topics: traffic,
                loose_pages,
            } = self.contents(site, id);
            let mut topics: Vec<Id> = traffic.keys().copied().collect();
            topics.sort_by(|a, b| {
                traffic[b]
                    .total_cmp(&traffic[a])
                    .then(site[*a].rank.cmp(&site[*b].rank))
            });
            let mut named = names_that_fit(site, &topics, id);
            let unnamed_topics = topics.len() - named.len();
            // A lone topic says little, so the pages in it are named too.
            let mut pages = if topics.len() > 1 {
                loose_pages.clone()
            } else {
                most_visited[id].clone()
            };
            pages.retain(|page| {
                !named.contains(page) && (topics.is_empty() || !site[id].is_catch_all)
            });
            self.sort_by_visits(site, &mut pages);
            named.extend(
                pages
                    .into_iter()
                    .take(LEAST_NAMES.saturating_sub(named.len())),
            );
            let more = unnamed_topics
                + loose_pages
                    .iter()
                    .filter(|page| !named.contains(page))
                    .count();
            let mut parts: Vec<String> = named.iter().map(|&below| name(site, below, id)).collect();
            parts.extend(
                (more > 0).then(|| site.language.words.phrase("more", Some(more as u64), &[])),
            );
            parts.join(SEPARATOR)
        };
        site.nodes
            .ids()
            .map(|id| (!self.chosen.children[id].is_empty()).then(|| hint(id)))
            .collect()
    }

    fn contents(&self, site: &Site, id: Id) -> Contents {
        let tree = &self.chosen;
        let mut contents = Contents::default();
        let mut pending = vec![id];
        while let Some(page) = pending.pop() {
            for Block { kind, head, links } in tree.blocks(site, page) {
                let traffic: f64 = links.iter().map(|&link| tree.traffic[link]).sum();
                let links = match (kind, head) {
                    (BlockKind::Topics, Some(Head::Heading(id))) => {
                        contents.add_topic(id, traffic);
                        continue;
                    }
                    (BlockKind::Topics, Some(Head::Link(id))) => {
                        contents.add_topic(id, tree.traffic[id] + traffic);
                        continue;
                    }
                    (_, Some(Head::Link(range))) => [vec![range], links].concat(),
                    _ => links,
                };
                for link in links {
                    if tree.children[link].is_empty() {
                        contents.loose_pages.push(link);
                    } else if site[link].is_topic() {
                        contents.add_topic(link, tree.traffic[link]);
                    } else {
                        pending.push(link);
                    }
                }
            }
        }
        contents
    }

    /// For each node, the few most visited destinations below it.
    fn most_visited_pages(&self, site: &Site) -> PerId<Vec<Id>> {
        let mut top: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
        for &id in self.chosen.order.iter().rev() {
            let mut below = Vec::new();
            for &child in &self.chosen.children[id] {
                below.extend(
                    top[child]
                        .iter()
                        .copied()
                        .chain(site[child].is_destination.then_some(child)),
                );
            }
            self.sort_by_visits(site, &mut below);
            top[id] = below.into_iter().take(LEAST_NAMES).collect();
        }
        top
    }

    fn sort_by_visits(&self, site: &Site, pages: &mut [Id]) {
        let shares = &self.weights.shares;
        pages.sort_by(|&a, &b| {
            shares[b]
                .total_cmp(&shares[a])
                .then(site[a].rank.cmp(&site[b].rank))
        });
    }
}

impl Contents {
    fn add_topic(&mut self, id: Id, traffic: f64) {
        *self.topics.entry(id).or_default() += traffic;
    }
}

/// What the hint of `category` calls `id`.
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
