//! The order of an index page's links: families together, then the ranges, then "More topics".
//!
//! A link's family is the category that it was lifted out of. That is another link on the same
//! page, or else a plain heading.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::blocks::BlockKind;
use crate::site::{Id, PerId, Site};
use crate::text;

/// Finds the family of each of the `children` of `id`, and puts them in the order in which they are shown.
pub fn arrange(
    site: &Site,
    parents: &PerId<Option<Id>>,
    id: Id,
    children: &mut Vec<Id>,
    families: &mut PerId<Option<Id>>,
) {
    let is_dated = |&child: &Id| BlockKind::of(&site[child]) == BlockKind::Dates;
    let page = IndexPage {
        site,
        parents,
        id,
        owner: site.owner(id),
        has_dates: children.iter().any(is_dated),
    };
    let candidates: Vec<Vec<Id>> = children
        .iter()
        .map(|&child| page.possible_families(child))
        .collect();
    let mut votes: FxHashMap<Id, usize> = FxHashMap::default();
    for &family in candidates.iter().flatten() {
        *votes.entry(family).or_default() += 1;
    }
    for (&child, candidates) in children.iter().zip(candidates) {
        families[child] = candidates
            .into_iter()
            .min_by_key(|family| (Reverse(votes[family]), page.breadth(*family)));
    }
    *children = page.in_order(children, families);
}

struct IndexPage<'s> {
    site: &'s Site,
    parents: &'s PerId<Option<Id>>,
    id: Id,
    owner: Id,
    /// Whether it links to years or months.
    has_dates: bool,
}

impl IndexPage<'_> {
    /// Only a page that could stand under the heading of any of its tags has several possible
    /// families.
    fn possible_families(&self, child: Id) -> Vec<Id> {
        let site = self.site;
        if site[child].is_range() || site[child].is_catch_all || site[child].parents == [self.id] {
            return Vec::new();
        }
        if site[child].placement.is_some() && site.visible_folder(child) == Some(self.id) {
            return site
                .bundle_of(child)
                .filter(|&bundle| self.links_to(bundle))
                .into_iter()
                .collect();
        }
        let mut homes: Vec<Id> = site
            .visible_parents(child)
            .into_iter()
            .map(|parent| site.owner(parent))
            .collect();
        if let Some(left_behind) = site.folder_left_behind(child) {
            homes.retain(|&home| home != left_behind);
        }
        let is_member = homes.contains(&self.owner);
        let folder = homes
            .first()
            .copied()
            .filter(|&folder| self.is_topic_below(folder));
        homes.retain(|&home| self.is_topic_below(home));
        let family = self
            .linked_family(child, folder, &homes)
            .or_else(|| match folder {
                // A folder that is no step is named here, or visitors would never see its name.
                Some(folder) if self.parents[folder].is_none() => Some(folder),
                _ => self.narrowest_link(site.ancestors(child)).or(folder),
            });
        match family {
            // "Style guide" needs no heading "Style guide".
            Some(family) if self.is_all_of(child, family) => Vec::new(),
            Some(family) => vec![family],
            None if is_member => self.period_of(child).into_iter().collect(),
            None => homes,
        }
    }

    /// A skillet goes with the link to its folder "Frying pans", else with that to its tag "cast
    /// iron", else with that to "Cookware".
    fn linked_family(&self, child: Id, folder: Option<Id>, homes: &[Id]) -> Option<Id> {
        if folder.is_some_and(|folder| self.links_to(folder)) {
            return folder;
        }
        self.narrowest_link(homes.iter().copied())
            .or_else(|| self.narrowest_link(self.site.folders_above(child)))
    }

    /// Returns the year or month of one of the owner's own pages, if the index page is arranged by
    /// those.
    fn period_of(&self, child: Id) -> Option<Id> {
        let site = self.site;
        let is_period_below = |&id: &Id| {
            site[id].period_start().is_some()
                && site.is_in_folder(id, self.id)
                && site.owner(id) == self.owner
        };
        // The folder 2019 has a group 2019, which says nothing new.
        let says_more = |&id: &Id| {
            site[id].short_title.is_none() || site[id].short_title != site[self.id].short_title
        };
        let mut periods = site.ancestors(child);
        periods.retain(|id| is_period_below(id) && says_more(id));
        let depth = |&id: &Id| site.folders_above(id).count();
        let has_heading = self.has_dates
            || site[child]
                .folder()
                .is_some_and(|folder| periods.contains(&folder));
        let linked = periods
            .iter()
            .copied()
            .filter(|&period| self.links_to(period))
            .max_by_key(depth);
        linked.or(periods
            .into_iter()
            .min_by_key(depth)
            .filter(|_| has_heading))
    }

    fn is_all_of(&self, child: Id, category: Id) -> bool {
        let node = &self.site[category];
        !self.links_to(category)
            && node.members == [child]
            && text::names(self.site[child].name(), node.name())
    }

    fn links_to(&self, id: Id) -> bool {
        self.parents[id] == Some(self.id)
    }

    fn is_topic_below(&self, id: Id) -> bool {
        id != self.owner && self.site[id].is_topic() && self.site.is_under(id, self.id)
    }

    fn narrowest_link(&self, categories: impl IntoIterator<Item = Id>) -> Option<Id> {
        let links = categories
            .into_iter()
            .filter(|&id| self.links_to(id) && self.site[id].is_topic());
        links.min_by_key(|&id| self.breadth(id))
    }

    /// A subfolder is narrower than its folder, and else the one with fewer members is.
    fn breadth(&self, id: Id) -> impl Ord + use<> {
        (
            Reverse(self.site.folders_above(id).count()),
            self.site[id].members.len(),
            self.site[id].rank,
        )
    }

    fn in_order(&self, children: &[Id], families: &PerId<Option<Id>>) -> Vec<Id> {
        let mut members: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        let mut heads = Vec::new();
        for &child in children {
            match families[child] {
                Some(family) => members.entry(family).or_default().push(child),
                None => heads.push(child),
            }
        }
        heads.extend(members.keys().filter(|&&family| !self.links_to(family)));
        self.site.sort_children(self.id, &mut heads);
        heads.sort_by_key(|&head| {
            (
                self.site[head].is_catch_all,
                BlockKind::of(&self.site[head]),
            )
        });
        let mut ordered = Vec::with_capacity(children.len());
        let mut pending: Vec<Id> = heads.into_iter().rev().collect();
        while let Some(id) = pending.pop() {
            ordered.extend(Some(id).filter(|&id| self.links_to(id)));
            let mut family = members.remove(&id).unwrap_or_default();
            self.site.sort_children(id, &mut family);
            pending.extend(family.into_iter().rev());
        }
        ordered
    }
}
