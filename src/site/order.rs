//! The author's order. Links are shown in it, so that they do not shuffle when stats change.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::{Id, Node, PerId, Site};

use crate::text::time::{Moment, MomentKey};

/// Siblings go by the outline, then by position, then newest first, then by name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SiblingKey {
    turn: usize,
    position: i64,
    moment: Reverse<Option<MomentKey>>,
    name: Vec<u8>,
}

/// The pages of a series go by number, and then oldest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeriesKey {
    number: i64,
    is_undated: bool,
    moment: Option<MomentKey>,
}

const UNNUMBERED: i64 = i64::MAX;

/// Turns an author's number, which may have decimals, into a sort key.
fn sortable(number: f64) -> i64 {
    ((number * 1e6) as i64).min(UNNUMBERED - 1)
}

impl SeriesKey {
    pub fn of(node: &Node) -> SeriesKey {
        let own_number = ["series_order", "series_weight"]
            .iter()
            .find_map(|key| node.front(key).number());
        let number = own_number.or(node.position).map_or(UNNUMBERED, sortable);
        SeriesKey {
            number,
            is_undated: node.date().is_none(),
            moment: node.moment_key(),
        }
    }

    pub fn is_given(&self) -> bool {
        self.number != UNNUMBERED || !self.is_undated
    }
}

fn sibling_key(site: &Site, node: &Node) -> SiblingKey {
    SiblingKey {
        turn: node.turn().unwrap_or(usize::MAX),
        position: node.position.map_or(UNNUMBERED, sortable),
        moment: Reverse(match node.period_start() {
            Some(start) => Some(Moment::start_of(start).key()),
            None => node.moment_key(),
        }),
        name: site.language.alphabet.sort_key(node.name()),
    }
}

/// Lists the members of each category anew. Groups, and tags that are no step, have theirs already.
pub fn list_members(site: &mut Site) {
    let mut sorted: Vec<Id> = site.nodes.ids_where(|node| !node.is_group()).collect();
    // `/tags/` and the other taxonomies come after the home page's own members.
    sorted.par_sort_by_cached_key(|&id| {
        let node = &site[id];
        let is_taxonomy = node.is_tag() && node.folder() == Some(Id::HOME);
        (node.is_catch_all, is_taxonomy, sibling_key(site, node))
    });
    for (rank, &id) in sorted.iter().enumerate() {
        site[id].sibling_rank = rank;
    }
    for &id in &sorted {
        let mut members = std::mem::take(&mut site[id].members);
        if site[id].is_hidden {
            members.sort_by_key(|&member| site[member].sibling_rank);
            site[id].members = members;
        }
    }
    sorted.retain(|&id| !site[id].is_hidden);
    for id in sorted {
        for parent in site.visible_parents(id) {
            if !site[parent].is_group() {
                site[parent].members.push(id);
            }
        }
    }
}

/// Numbers the nodes depth first: a category, then its groups, then what its folder holds.
/// A group, or `/tags/`, comes after its groups instead, since beside them it holds the rest.
pub fn rank(site: &mut Site) {
    enum Step {
        Enter(Id),
        Number(Id),
    }
    let mut groups: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
    let mut in_order: Vec<Id> = site.nodes.ids_where(Node::is_group).collect();
    in_order.sort_by_key(|&group| site[group].sibling_rank);
    for group in in_order {
        if let Some(owner) = site[group].folder() {
            groups[owner].push(group);
        }
    }
    let mut stack = vec![Step::Enter(Id::HOME)];
    let mut next = 0;
    while let Some(step) = stack.pop() {
        match step {
            Step::Number(id) => (site[id].rank, next) = (next, next + 1),
            Step::Enter(id) => {
                let held = site[id]
                    .members
                    .iter()
                    .filter(|&&member| site.visible_folder(member) == Some(id));
                stack.extend(held.rev().map(|&member| Step::Enter(member)));
                stack.extend(site[id].is_holder().then_some(Step::Number(id)));
                stack.extend(groups[id].iter().rev().map(|&group| Step::Enter(group)));
                stack.extend((!site[id].is_holder()).then_some(Step::Number(id)));
            }
        }
    }
}

impl Site {
    /// Puts the children of `parent` in the order in which they are shown.
    pub fn sort_children(&self, parent: Id, children: &mut [Id]) {
        children.sort_unstable_by_key(|&child| self[child].rank);
        let is_listed = |child: Id| self[child].is_page_or_section();
        // A tag's pages come from many folders. They stay folder by folder only if those have an order.
        let are_numbered = children
            .iter()
            .all(|&child| !is_listed(child) || self[child].has_own_place());
        if !are_numbered && self.way_up(parent).any(|id| self[id].is_tag()) {
            children.sort_by_key(|&child| is_listed(child).then_some(self[child].sibling_rank));
        }
        if self[self.list_of(parent)].is_series {
            children
                .sort_by_cached_key(|&child| is_listed(child).then(|| SeriesKey::of(&self[child])));
        } else if self[parent].is_range_of_titles()
            && children.iter().any(|&id| self[id].label.is_some())
        {
            // Here the links show their titles, which is what the range is of.
            let alphabet = &self.language.alphabet;
            children.sort_by_cached_key(|&child| {
                is_listed(child).then(|| alphabet.sort_key(&self[child].title))
            });
        }
    }

    /// Puts the nodes with the largest share of visits first, and else keeps the author's order.
    pub fn sort_by_share(&self, ids: &mut [Id], share: impl Fn(Id) -> f64) {
        ids.sort_by(|&a, &b| {
            share(b)
                .total_cmp(&share(a))
                .then(self[a].rank.cmp(&self[b].rank))
        });
    }

    pub fn sort_newest_first(&self, pages: &mut [Id]) {
        pages.sort_by_key(|&id| (Reverse(self[id].moment_key()), self[id].rank));
    }

    /// Returns the members of `id` for a plain list. A series is listed in the order in which it is
    /// read.
    pub fn listed_members(&self, id: Id) -> Vec<Id> {
        let mut members = self[id].members.clone();
        if self[id].is_series {
            self.sort_children(id, &mut members);
        }
        members
    }
}
