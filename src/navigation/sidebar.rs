//! Where an article is: its breadcrumbs, and the part of the tree that its sidebar shows.
//!
//! A sidebar has the list that the page is in, and around that the lists above it, as far as they fit.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Layout;
use super::layout::outline_parents;
use crate::site::{Id, PerId, Site};

/// A list above the page's own is shown only if the sidebar then has at most this many links.
const MOST_LINKS: usize = 50;

/// Of a longer list than this, only the pages around the current one are shown.
const LONGEST_WHOLE_LIST: usize = 40;
const SIBLINGS_TO_EACH_SIDE: usize = 10;

/// The tree from which each sidebar is cut.
pub struct SidebarTree {
    lists: PerId<Vec<Id>>,
    places: PerId<Option<Place>>,
    /// The first so many links of the home page are the latest and the popular pages.
    featured: usize,
    pub is_outline: bool,
}

#[derive(Clone, Copy)]
struct Place {
    list: Id,
    position: usize,
}

/// One list of a sidebar.
pub struct Level {
    pub list: Id,
    /// These are the positions of the links that are shown.
    pub shown: Range<usize>,
    /// The link at this position is the page, or leads to it.
    pub current: Option<usize>,
    /// This many of the list's links have no room.
    pub omitted: usize,
}

impl SidebarTree {
    pub fn new(site: &Site, tree: &Layout) -> SidebarTree {
        let is_outline = site.nodes.values().any(|node| node.turn().is_some());
        let ShownLists {
            lists,
            parents,
            featured,
            ..
        } = match is_outline {
            true => ShownLists::of_outline(site),
            false => ShownLists::of_menus(site, tree),
        };
        let mut places = site.nodes.map(|_| None);
        for (list, links) in lists.iter() {
            for (position, &link) in links.iter().enumerate() {
                if parents[link] == Some(list) {
                    places[link] = Some(Place { list, position });
                }
            }
        }
        SidebarTree {
            lists,
            places,
            featured,
            is_outline,
        }
    }

    pub fn links(&self, list: Id) -> &[Id] {
        &self.lists[list]
    }

    pub fn shows(&self, levels: &[Level], link: Id) -> bool {
        let has_link = |level: &Level| self.lists[level.list][level.shown.clone()].contains(&link);
        levels.iter().any(has_link)
    }

    /// Returns the lists that the sidebar of `page` shows, from the top down. A page that is in no
    /// menu gets the top one.
    pub fn levels(&self, page: Id) -> Vec<Level> {
        let own_place = self.places[page];
        let own_list = own_place.map_or(Id::HOME, |place| place.list);
        let mut levels = Vec::new();
        if own_place.is_some() && !self.lists[page].is_empty() {
            levels.push(self.own_level(page, None));
        }
        levels.push(self.own_level(own_list, own_place.map(|place| place.position)));
        let mut room = MOST_LINKS.saturating_sub(levels.iter().map(|it| it.shown.len()).sum());
        let mut below = own_list;
        while let Some(Place { list, position }) = self.places[below]
            && levels.len() < MOST_LINKS
        {
            let all = self.positions(list, Some(position));
            let shown = if all.len() <= room {
                all.clone()
            } else {
                position..position + 1
            };
            room = room.saturating_sub(shown.len());
            levels.push(Level {
                list,
                omitted: all.len() - shown.len(),
                shown,
                current: Some(position),
            });
            below = list;
        }
        levels.reverse();
        levels
    }

    fn own_level(&self, list: Id, current: Option<usize>) -> Level {
        let all = self.positions(list, current);
        let mut shown = all.clone();
        if all.len() > LONGEST_WHOLE_LIST {
            let length = 2 * SIBLINGS_TO_EACH_SIDE + 1;
            let centred = current.unwrap_or(0).saturating_sub(SIBLINGS_TO_EACH_SIDE);
            let start = centred.clamp(all.start, all.end - length);
            shown = start..start + length;
        }
        Level {
            list,
            omitted: all.len() - shown.len(),
            shown,
            current,
        }
    }

    /// The latest and the popular pages are no part of the site's structure, so only they show each other.
    fn positions(&self, list: Id, current: Option<usize>) -> Range<usize> {
        let is_featured = current.is_some_and(|position| position < self.featured);
        let start = if list == Id::HOME && !is_featured {
            self.featured
        } else {
            0
        };
        start..self.lists[list].len()
    }
}

/// The links that stand under each node, and the list that each node belongs to.
struct ShownLists<'l> {
    site: &'l Site,
    lists: PerId<Vec<Id>>,
    parents: PerId<Option<Id>>,
    /// These lists have been given a link that their index page lacks.
    enlarged: Vec<Id>,
    /// So many of the latest and the popular pages have no section to go back into.
    featured: usize,
}

impl<'l> ShownLists<'l> {
    fn empty(site: &'l Site, parents: PerId<Option<Id>>) -> ShownLists<'l> {
        ShownLists {
            site,
            lists: site.nodes.map(|_| Vec::new()),
            parents,
            enlarged: Vec::new(),
            featured: 0,
        }
    }

    fn of_outline(site: &'l Site) -> ShownLists<'l> {
        let mut all = ShownLists::empty(site, outline_parents(site));
        for (id, parent) in all.parents.iter() {
            if let Some(parent) = *parent {
                all.lists[parent].push(id);
            }
        }
        for id in site.nodes.ids() {
            site.sort_children(id, &mut all.lists[id]);
        }
        all
    }

    /// A lifted link goes back into the section or the tag that it was lifted out of, so that no
    /// list is missing its most visited pages.
    fn of_menus(site: &'l Site, tree: &Layout) -> ShownLists<'l> {
        let mut all = ShownLists::empty(site, tree.parents.clone());
        let featured = [&tree.latest, tree.menus[Id::HOME].favourites()].concat();
        all.lists[Id::HOME].extend(
            featured
                .iter()
                .filter(|&&id| site.topic_folder(id) == Id::HOME),
        );
        all.featured = all.lists[Id::HOME].len();
        for &index in tree.order.iter().filter(|&&id| tree.is_index(id)) {
            let menu = &tree.menus[index];
            let (first, others) =
                menu.links
                    .split_at(if index == Id::HOME { featured.len() } else { 0 });
            let in_sections = first
                .iter()
                .filter(|&&id| site.topic_folder(id) != Id::HOME);
            for &link in others.iter().chain(in_sections) {
                // Where lists are whole, a link may belong to another list, and is only repeated in this one.
                let is_child = tree.parents[link] == Some(index);
                let family = menu.family(link).filter(|_| is_child);
                let Some(origin) = all.lifted_from(link, index).or(family) else {
                    all.lists[index].push(link);
                    continue;
                };
                if is_child {
                    all.parents[link] = Some(origin);
                }
                all.put_back(link, origin, index);
            }
        }
        all.sort_enlarged();
        all
    }

    /// Returns the section of `link`, if that lies below the `index` that has the link.
    fn lifted_from(&self, link: Id, index: Id) -> Option<Id> {
        let section = self.site.topic_folder(link);
        let is_below = self.site[section].is_section()
            && self.site.is_in_folder(section, self.site.owner(index));
        is_below.then_some(section)
    }

    fn put_back(&mut self, link: Id, origin: Id, index: Id) {
        self.lists[origin].push(link);
        self.enlarged.push(origin);
        // A category that the tree has dissolved still has its page.
        if origin != Id::HOME && self.parents[origin].is_none() {
            if let Some(section) = self.lifted_from(origin, index) {
                self.parents[origin] = Some(section);
                return self.put_back(origin, section, index);
            }
            self.parents[origin] = Some(index);
            self.lists[index].push(origin);
        }
    }

    fn sort_enlarged(&mut self) {
        self.enlarged.sort_unstable();
        self.enlarged.dedup();
        for &id in &self.enlarged {
            let (list, mut seen) = (&mut self.lists[id], FxHashSet::default());
            list.retain(|&link| seen.insert(link));
            self.site.sort_children(id, list);
            list.sort_by_key(|&link| self.site[link].is_group());
        }
    }
}

/// Returns the steps of an article's breadcrumbs. They are its own sections, wherever the tree has
/// put it. For a page that has none, they are the tree's.
pub fn trail(site: &Site, tree: &Layout, page: Id) -> Vec<Id> {
    let (section, in_tree) = (site.topic_folder(page), tree.path_to(page));
    if section == Id::HOME {
        return in_tree;
    }
    let mut trail = site.sections_above(page);
    trail.insert(0, Id::HOME);
    trail.extend(
        in_tree
            .into_iter()
            .skip_while(|&step| step != section)
            .skip(1),
    );
    trail
}
