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
        let mut lists = site.nodes.map(|_| Vec::new());
        let (parents, featured) = if is_outline {
            (fill_from_outline(site, &mut lists), 0)
        } else {
            let featured = tree.latest.len() + tree.menus[Id::HOME].favourites().len();
            (fill_from_menus(site, tree, &mut lists), featured)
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

    /// Returns the lists that the sidebar of `page` shows, from the top down. A page that is in no
    /// menu gets the top one.
    pub fn levels(&self, page: Id) -> Vec<Level> {
        let own_place = self.places[page];
        let own_list = own_place.map_or(Id::HOME, |place| place.list);
        let mut levels = vec![self.own_level(own_list, own_place.map(|place| place.position))];
        let mut room = MOST_LINKS - levels[0].shown.len();
        let mut below = own_list;
        while let Some(Place { list, position }) = self.places[below] {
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

/// Fills the `lists`, and returns the one that each node belongs to.
fn fill_from_outline(site: &Site, lists: &mut PerId<Vec<Id>>) -> PerId<Option<Id>> {
    let parents = outline_parents(site);
    for (id, parent) in parents.iter() {
        if let Some(parent) = *parent {
            lists[parent].push(id);
        }
    }
    for id in site.nodes.ids() {
        site.sort_children(id, &mut lists[id]);
    }
    parents
}

/// Fills the `lists` as the index pages show them, and returns the one that each node belongs to.
/// A lifted link stands under the category that its index page names above it, beside that category's own links.
fn fill_from_menus(site: &Site, tree: &Layout, lists: &mut PerId<Vec<Id>>) -> PerId<Option<Id>> {
    let mut parents = tree.parents.clone();
    let mut families = Vec::new();
    for &index in tree.order.iter().filter(|&&id| tree.is_index(id)) {
        let with_lifted = tree.menu_with_lifted_siblings(site, index);
        let menu = with_lifted.as_ref().unwrap_or(&tree.menus[index]);
        for &link in &menu.links {
            let is_child = tree.parents[link] == Some(index);
            let Some(family) = menu.family(link).filter(|_| is_child) else {
                lists[index].push(link);
                continue;
            };
            // A category that the tree has dissolved still has its page.
            if parents[family].is_none() && family != Id::HOME {
                parents[family] = Some(index);
                lists[index].push(family);
            }
            let folder = menu.subheading(site, link).filter(|&it| tree.holds(it));
            let list = folder.unwrap_or(family);
            parents[link] = Some(list);
            lists[list].push(link);
            families.push(list);
        }
    }
    families.sort_unstable();
    families.dedup();
    for family in families {
        let mut seen = FxHashSet::default();
        lists[family].retain(|&link| seen.insert(link));
        site.sort_children(family, &mut lists[family]);
        lists[family].sort_by_key(|&link| site[link].is_group());
    }
    parents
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
