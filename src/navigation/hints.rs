//! The line under a category's link that says what it leads to.

use super::Navigation;
use super::blocks::{Block, BlockKind, Head};
use crate::site::{Id, PerId, Site};
use crate::text;

/// A hint is filled up with pages to this many names.
const LEAST_NAMES: usize = 3;

/// It names more topics than that while it is shorter than this many characters, about a line.
const ROOM: usize = 80;

/// The name of "More topics" says nothing, so its hint has two lines.
const ROOM_OF_CATCH_ALL: usize = 160;

const LONGEST_NAME: usize = 48;
const SEPARATOR: &str = " · ";

/// What lies below a category. A range is seen through, since it names nothing.
#[derive(Default)]
struct Contents {
    topics: Vec<Topic>,
    /// The pages that are in none of the topics.
    loose_pages: Vec<Id>,
}

struct Topic {
    id: Id,
    traffic: f64,
}

impl Navigation {
    /// For each category, its most visited subcategories and then pages, as plain text.
    pub fn hints(&self, site: &Site) -> PerId<Option<String>> {
        let most_visited = self.most_visited_pages(site);
        let hint = |id: Id| {
            let Contents { mut topics, loose_pages } = self.contents(site, id);
            topics.sort_by(|a, b| b.traffic.total_cmp(&a.traffic).then(site[a.id].rank.cmp(&site[b.id].rank)));
            let mut named = names_that_fit(site, &topics, if site[id].is_catch_all() { ROOM_OF_CATCH_ALL } else { ROOM });
            let unnamed_topics = topics.len() - named.len();
            let pages = most_visited[id].iter().filter(|_| topics.is_empty() || !site[site.owner(id)].is_catch_all());
            let pages: Vec<Id> = pages.copied().filter(|page| !named.contains(page)).collect();
            named.extend(pages.into_iter().take(LEAST_NAMES.saturating_sub(named.len())));
            let more = unnamed_topics + loose_pages.iter().filter(|page| !named.contains(page)).count();
            let mut parts: Vec<String> = named.iter().map(|&id| name(site, id)).collect();
            parts.extend((more > 0).then(|| format!("{} more", text::number::grouped(more as u64))));
            parts.join(SEPARATOR)
        };
        site.nodes.ids().map(|id| (!self.chosen.children[id].is_empty()).then(|| hint(id))).collect()
    }

    fn contents(&self, site: &Site, id: Id) -> Contents {
        let tree = &self.chosen;
        let mut contents = Contents::default();
        let mut pending = vec![id];
        while let Some(page) = pending.pop() {
            for Block { kind, head, links } in tree.blocks(site, page) {
                let links = match head {
                    Some(Head::Heading(topic)) if kind == BlockKind::Topics => {
                        contents.add_topic(topic, links.iter().map(|&link| tree.traffic[link]).sum());
                        continue;
                    }
                    Some(Head::Link(lead)) => [vec![lead], links].concat(),
                    _ => links,
                };
                for link in links {
                    match tree.children[link].is_empty() {
                        true => contents.loose_pages.push(link),
                        false if site[link].is_topic() => contents.topics.push(Topic { id: link, traffic: tree.traffic[link] }),
                        false => pending.push(link),
                    }
                }
            }
        }
        contents
    }

    /// For each node, the few most visited destinations below it.
    fn most_visited_pages(&self, site: &Site) -> PerId<Vec<Id>> {
        let shares = &self.weights.shares;
        let mut top: PerId<Vec<Id>> = shares.map(|_| Vec::new());
        for &id in self.chosen.order.iter().rev() {
            let mut below = Vec::new();
            for &child in &self.chosen.children[id] {
                below.extend(top[child].iter().copied().chain(site[child].is_destination.then_some(child)));
            }
            below.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]).then(site[a].rank.cmp(&site[b].rank)));
            top[id] = below.into_iter().take(LEAST_NAMES).collect();
        }
        top
    }
}

impl Contents {
    /// A heading may stand on several of the ranges.
    fn add_topic(&mut self, id: Id, traffic: f64) {
        match self.topics.iter_mut().find(|topic| topic.id == id) {
            Some(topic) => topic.traffic += traffic,
            None => self.topics.push(Topic { id, traffic }),
        }
    }
}

fn name(site: &Site, id: Id) -> String {
    text::shorten(&site[id].title, LONGEST_NAME).into_owned()
}

fn names_that_fit(site: &Site, topics: &[Topic], room: usize) -> Vec<Id> {
    let (mut named, mut length) = (Vec::new(), 0);
    for topic in topics {
        length += name(site, topic.id).chars().count() + SEPARATOR.chars().count();
        if named.len() >= LEAST_NAMES && length > room {
            break;
        }
        named.push(topic.id);
    }
    named
}
