//! The pages of a category that the tree has put elsewhere, so that a part is not taken for the whole.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Weights};
use crate::site::{Id, PerId, Site};

/// What a category has apart from the pages that are shown for it.
pub struct Elsewhere {
    pub shown: usize,
    /// The place with most pages is first.
    pub places: Vec<Place>,
}

/// A page that lists some of them.
pub struct Place {
    pub id: Id,
    /// How many of the category's pages it leads to.
    pub pages: usize,
    /// The links that it has them under: the pages themselves, or whole subcategories. The most visited is first.
    pub links: Vec<Id>,
}

impl Layout {
    /// Where the pages of `category` are that do not hang below it.
    pub fn elsewhere(&self, site: &Site, category: Id) -> Elsewhere {
        self.places_of_rest(site, category, |page| self.is_below(page, category))
    }

    /// Where the other pages are of a `category` that is a heading over `links`.
    pub fn beyond_heading(&self, site: &Site, category: Id, links: &[Id]) -> Elsewhere {
        let links: FxHashSet<Id> = links.iter().copied().collect();
        let way_up = |page: Id| std::iter::successors(Some(page), |&id| self.parents[id]);
        self.places_of_rest(site, category, |page| {
            way_up(page).any(|id| links.contains(&id))
        })
    }

    fn places_of_rest(
        &self,
        site: &Site,
        category: Id,
        is_shown: impl Fn(Id) -> bool,
    ) -> Elsewhere {
        let members = site.descendants(category);
        let is_member: FxHashSet<Id> = members.iter().copied().collect();
        let mut pages_by_link: FxHashMap<Id, usize> = FxHashMap::default();
        // The range "A–C" of the tags promises tags, and not each page that has one of them.
        let is_range_of_tags = site[category].is_range() && site[site.owner(category)].is_catch_all;
        let pages = members.into_iter().filter(|&id| site[id].is_destination);
        let (shown, others): (Vec<Id>, Vec<Id>) = pages.partition(|&page| is_shown(page));
        for page in others {
            let link = self
                .path_to(page)
                .into_iter()
                .find(|step| is_member.contains(step))
                .unwrap_or(page);
            if !is_range_of_tags || site[link].is_tag() {
                *pages_by_link.entry(link).or_default() += 1;
            }
        }
        let mut places: FxHashMap<Id, Place> = FxHashMap::default();
        for (link, pages) in pages_by_link {
            let id = self.parents[link].unwrap_or(Id::HOME);
            let place = places.entry(id).or_insert(Place {
                id,
                pages: 0,
                links: Vec::new(),
            });
            place.pages += pages;
            place.links.push(link);
        }
        let mut places: Vec<Place> = places.into_values().collect();
        places.sort_by_key(|place| (Reverse(place.pages), site[place.id].rank));
        for Place { links, .. } in &mut places {
            links.sort_by(|&a, &b| {
                self.traffic[b]
                    .total_cmp(&self.traffic[a])
                    .then(site[a].rank.cmp(&site[b].rank))
            });
        }
        Elsewhere {
            shown: shown.len(),
            places,
        }
    }
}

/// The share of visits that pass a link which misleads: "Chicken" does not lead to a chicken recipe
/// that was placed under "Soup". On its last step a visit sees its own page's title, so only the
/// steps before it count.
pub fn misleading_share(site: &Site, tree: &Layout, weights: &Weights) -> f64 {
    let mut seen_for = site.nodes.map(|_| Id::HOME);
    let mut misled = 0.0;
    for (page, &share) in weights.shares.iter() {
        if share > 0.0 && is_misled(site, tree, page, &mut seen_for) {
            misled += share;
        }
    }
    misled
}

/// `seen_for` has the last page for which each topic was looked at.
fn is_misled(site: &Site, tree: &Layout, page: Id, seen_for: &mut PerId<Id>) -> bool {
    let path = tree.path_to(page);
    let passed = &path[..path.len().saturating_sub(1)];
    let mut above = site[page].parents.clone();
    while let Some(topic) = above.pop() {
        if site[topic].is_group() || std::mem::replace(&mut seen_for[topic], page) == page {
            continue;
        }
        let is_passed = tree.parents[topic].is_some_and(|holder| passed.contains(&holder));
        if is_passed && !site[topic].is_holder() && !path.contains(&topic) {
            return true;
        }
        above.extend(&site[topic].parents);
    }
    false
}
