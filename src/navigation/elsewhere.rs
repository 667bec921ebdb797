//! The pages of a category that the tree has put elsewhere, so that a part is not taken for the whole.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Layout;
use crate::site::{Id, Site};

/// What a category has apart from the pages that are shown for it.
pub struct Elsewhere {
    pub shown: usize,
    /// The one with most pages is first.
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

    /// The same for a `category` that is a heading over `links`.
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
