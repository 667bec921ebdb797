//! A link's family is the category that it was lifted out of. That is another link on the same
//! page, or else a folder whose name is shown as a heading.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::site::{Id, PerId, Site};
use crate::solver::LONGEST_PLAIN_LIST;
use crate::text;

/// Returns the family of each of the `links` on `page` that has one.
pub fn find(site: &Site, parents: &PerId<Option<Id>>, page: Id, links: &[Id]) -> FxHashMap<Id, Id> {
    let topics = links.iter().copied().filter(|&link| site[link].is_topic());
    let index = IndexPage {
        site,
        parents,
        id: page,
        owner: site.owner(page),
        linked_topics: topics.collect(),
        lone_list: lone_list(site, page),
    };
    links
        .iter()
        .filter_map(|&link| Some((link, index.family_of(link)?)))
        .collect()
}

/// Returns the one folder that `page` has beside its tags, if that is a long list.
fn lone_list(site: &Site, page: Id) -> Option<Id> {
    let mut folders = site[page].members.iter().filter(|&&it| !site[it].is_tag());
    let (Some(&folder), None) = (folders.next(), folders.next()) else {
        return None;
    };
    (site.flat_members(folder).len() > LONGEST_PLAIN_LIST).then_some(folder)
}

struct IndexPage<'s> {
    site: &'s Site,
    parents: &'s PerId<Option<Id>>,
    id: Id,
    owner: Id,
    linked_topics: FxHashSet<Id>,
    lone_list: Option<Id>,
}

impl IndexPage<'_> {
    fn family_of(&self, link: Id) -> Option<Id> {
        let (site, node) = (self.site, &self.site[link]);
        if node.is_range() || node.is_catch_all || node.parents == [self.id] {
            return None;
        }
        if node.placement.is_some() && site.visible_folder(link) == Some(self.id) {
            return site.bundle_of(link).filter(|&bundle| self.links_to(bundle));
        }
        // Where a list is whole, a page stands in its own place in that list.
        let is_listed_again = self.parents[link] != Some(self.id);
        if is_listed_again && site.is_member(link, self.owner) {
            return None;
        }
        let folder = Some(site.topic_folder(link))
            .filter(|&folder| self.is_topic_below(folder))
            .or_else(|| self.dissolved_tag(link));
        let family = self.linked_family(link, folder).or_else(|| match folder {
            // A folder that is no step is named here, or visitors would never see its name.
            Some(folder) if self.parents[folder].is_none() => Some(folder),
            _ if self.linked_topics.is_empty() => folder,
            _ => self.narrowest_link(site.ancestors(link)).or(folder),
        });
        // "Style guide" needs no heading "Style guide".
        let family = family.filter(|&family| !self.is_all_of(link, family));
        // Nor does a long list, if that folder is all that the page has.
        family.filter(|&family| Some(family) != self.lone_list || self.links_to(family))
    }

    /// An index of tags that the author has written is read as one, so a page on it stands under its tag.
    fn dissolved_tag(&self, link: Id) -> Option<Id> {
        let site = self.site;
        let is_written = self.id != Id::HOME && site[self.id].document.is_some();
        let is_dissolved = |&tag: &Id| {
            site[tag].is_tag() && site[tag].folder() == Some(self.id) && self.parents[tag].is_none()
        };
        let tags = site[link].parents.iter().copied().filter(is_dissolved);
        tags.min_by_key(|&tag| site[tag].members.len())
            .filter(|_| is_written)
    }

    /// A skillet goes with the link to its folder "Frying pans", else with that to "Cookware", else with
    /// that to its tag "cast iron". In a folder that is no step, it stays with its siblings.
    fn linked_family(&self, link: Id, folder: Option<Id>) -> Option<Id> {
        let site = self.site;
        let has_siblings_here = folder.is_some_and(|folder| self.parents[folder].is_none());
        let left_behind = site.folder_left_behind(link);
        let homes = site[link].parents.iter().map(|&parent| site.owner(parent));
        let other_homes = homes.filter(|&home| Some(home) != left_behind && !has_siblings_here);
        self.narrowest_link(site.folders_above(link))
            .or_else(|| self.narrowest_link(other_homes))
    }

    fn is_all_of(&self, link: Id, category: Id) -> bool {
        let node = &self.site[category];
        !self.links_to(category)
            && node.members == [link]
            && text::names(self.site[link].name(), node.name())
    }

    fn links_to(&self, topic: Id) -> bool {
        self.linked_topics.contains(&topic)
    }

    fn is_topic_below(&self, id: Id) -> bool {
        id != self.owner && self.site[id].is_topic() && self.site.is_under(id, self.id)
    }

    /// A subfolder is narrower than its folder, and else the one with fewer members is.
    fn narrowest_link(&self, categories: impl IntoIterator<Item = Id>) -> Option<Id> {
        let site = self.site;
        let links = categories.into_iter().filter(|&id| self.links_to(id));
        links.min_by_key(|&id| {
            let depth = site.folders_above(id).count();
            (Reverse(depth), site[id].members.len(), site[id].rank)
        })
    }
}
