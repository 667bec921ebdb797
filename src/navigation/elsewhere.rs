//! The pages of a category that the tree has put elsewhere, so that a part is not taken for the whole.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Weights};
use crate::site::{Id, PerId, Site};

/// This counts the pages that are shown for a category, and says where its other pages are.
pub struct OtherPlaces {
    pub shown: usize,
    /// The place with most pages is first.
    pub places: Vec<Place>,
}

/// A place is an index page that lists some of the other pages.
pub struct Place {
    pub id: Id,
    /// The place leads to this many of the category's pages.
    pub pages: usize,
    /// These links lead there: the pages themselves, or whole subcategories. The most visited is
    /// first.
    pub links: Vec<Id>,
}

type Places = FxHashMap<Id, Place>;

impl Layout {
    /// Says where those pages of `category` are that do not hang below it.
    pub fn elsewhere(&self, site: &Site, category: Id) -> OtherPlaces {
        self.places_of_rest(site, category, |page| {
            self.above(page).any(|id| id == category)
        })
    }

    /// Counts the pages that their own folder or tag does not lead to, since the tree has lifted them.
    pub fn missing_from_their_folders(&self, site: &Site) -> usize {
        let is_missing = |&page: &Id| {
            let is_below_parent = |list: Id| {
                self.above(list)
                    .any(|above| self.parents[page] == Some(above))
            };
            site[page].parents.iter().any(|&list| is_below_parent(list))
        };
        let pages = site
            .nodes
            .ids_where(|node| node.is_destination && node.controls().is_empty());
        let unheld = pages.filter(|page| !self.latest.contains(page) && !self.are_lists_whole);
        unheld.filter(is_missing).count()
    }

    /// Returns the nearest page above `category` from which all of its `other` places are reached.
    pub fn way_to(&self, category: Id, other: &OtherPlaces) -> Id {
        let leads_to =
            |step: Id, place: Id| place == step || self.above(place).any(|id| id == step);
        let mut above = self.above(category);
        above
            .find(|&step| other.places.iter().all(|place| leads_to(step, place.id)))
            .unwrap_or(Id::HOME)
    }

    /// Returns the links on the page `up` that lead to the `other` places, the one to most pages first.
    pub fn links_toward(&self, site: &Site, up: Id, other: &OtherPlaces) -> Vec<Id> {
        let mut pages: FxHashMap<Id, usize> = FxHashMap::default();
        for place in &other.places {
            let mut way = std::iter::once(place.id).chain(self.above(place.id));
            match way.find(|&step| self.parents[step] == Some(up)) {
                Some(step) => *pages.entry(step).or_default() += place.pages,
                None => place
                    .links
                    .iter()
                    .for_each(|&link| *pages.entry(link).or_default() += 1),
            }
        }
        let mut links: Vec<Id> = pages.keys().copied().collect();
        links.sort_by_key(|link| (Reverse(pages[link]), site[*link].rank));
        links
    }

    /// Says where the other pages are of a `category` that is a heading over `links`.
    pub fn beyond_heading(&self, site: &Site, category: Id, links: &[Id]) -> OtherPlaces {
        let links: FxHashSet<Id> = links.iter().copied().collect();
        self.places_of_rest(site, category, |page| {
            links.contains(&page) || self.above(page).any(|id| links.contains(&id))
        })
    }

    /// Says where the tree has the further links of `category`.
    pub fn places_of_further_links(&self, site: &Site, category: Id) -> OtherPlaces {
        let mut places = Places::default();
        // Tags overlap, and a page counts only for the first link that leads to it.
        let mut others = FxHashSet::default();
        for link in self.further_links(category) {
            let mut pages = site.pages_below(link);
            pages.extend(site[link].is_destination.then_some(link));
            pages.retain(|&page| others.insert(page));
            self.add_to_place(&mut places, link, pages.len());
        }
        OtherPlaces {
            shown: site
                .pages_below(category)
                .len()
                .saturating_sub(others.len()),
            places: self.in_order(site, places),
        }
    }

    fn places_of_rest(
        &self,
        site: &Site,
        category: Id,
        is_shown: impl Fn(Id) -> bool,
    ) -> OtherPlaces {
        let members = site.descendants(category);
        let is_member: FxHashSet<Id> = members.iter().copied().collect();
        let mut places = Places::default();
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
            if is_range_of_tags && !site[link].is_tag() {
                continue;
            }
            self.add_to_place(&mut places, link, 1);
        }
        OtherPlaces {
            shown: shown.len(),
            places: self.in_order(site, places),
        }
    }

    fn add_to_place(&self, places: &mut Places, link: Id, pages: usize) {
        let id = self.parents[link].unwrap_or(Id::HOME);
        let place = places.entry(id).or_insert(Place {
            id,
            pages: 0,
            links: Vec::new(),
        });
        place.pages += pages;
        place.links.push(link);
    }

    fn in_order(&self, site: &Site, places: Places) -> Vec<Place> {
        let mut places: Vec<Place> = places.into_values().collect();
        places.sort_by_key(|place| (Reverse(place.pages), site[place.id].rank));
        for place in &mut places {
            place.links.sort_unstable();
            place.links.dedup();
            site.sort_by_share(&mut place.links, |link| self.traffic[link]);
        }
        places
    }
}

/// Returns the share of visits that pass a misleading link: "Chicken" does not lead to a chicken
/// recipe that was placed under "Soup". On its last step a visit sees its own page's title, so only
/// the steps before it count.
pub fn misleading_share(site: &Site, tree: &Layout, weights: &Weights) -> f64 {
    if tree.are_lists_whole {
        return 0.0;
    }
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
