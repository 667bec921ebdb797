//! Groups: the categories that a long list implies, by date, by title or in the author's order.
//!
//! In goes a site whose members are listed, and out come group nodes between each long list and its
//! members. The solver cannot invent categories, so without these a wide folder would stay wide.
//! The groups of one list never overlap, and are whole years or letters unless `max_links` needs smaller ones.

mod dates;
mod initials;
mod ranged_list;
mod ranges;
mod restore;
mod titles;

use rustc_hash::FxHashSet;

use super::{Id, Kind, Node, Range, Site};
use crate::config::Settings;
use crate::solver::LONGEST_PLAIN_LIST;
use crate::url::Url;
use ranges::{Gap, Group};
use titles::{Letters, Sorted};

pub use initials::by_initials;
pub use restore::{LinkedRange, RangeKind};

/// A name says more than a range does, so named categories go into ranges only if there are more than this.
const LONGEST_LIST_OF_NAMES: usize = 150;

/// A row of this many ranges holds two alphabets, or a lifetime of years.
const MOST_RANGES: usize = 64;

/// A long list in the author's order is cut into about this many runs, or more.
const FEWEST_RUNS: usize = 16;

/// Under `max_links`, a list is cut at least this finely, so that the solver has a choice.
const PAGES_UNDER_A_CAP: usize = 16;
const RANGES_UNDER_A_CAP: usize = 12;

/// These limits say how a long list is to be cut.
#[derive(Clone, Copy)]
struct Sizes {
    /// A range with more pages than this is cut again.
    pages: usize,
    groups: usize,
    /// At most this many groups stand directly under a section or a tag.
    top: usize,
    /// Whether the sizes must hold even where that cuts a letter in two.
    is_capped: bool,
}

impl Sizes {
    fn plain(threshold: usize) -> Sizes {
        Sizes {
            pages: threshold.max(2),
            groups: MOST_RANGES,
            top: MOST_RANGES,
            is_capped: false,
        }
    }

    fn within(room: usize) -> Sizes {
        let groups = RANGES_UNDER_A_CAP.min(room).max(2);
        Sizes {
            pages: PAGES_UNDER_A_CAP.min(room).max(2),
            groups,
            top: groups.min(room / 2).max(2),
            is_capped: true,
        }
    }

    /// Returns the most items in one run, where a list of so many `items` has no letters or years to go by.
    fn run_length(self, items: usize) -> usize {
        if self.is_capped {
            return self.pages;
        }
        // A power of two seldom changes as the list grows, and so neither do the cuts.
        (items / FEWEST_RUNS).next_power_of_two().max(self.pages)
    }
}

/// Adds groups to each long list.
pub fn add(site: &mut Site, settings: &Settings) {
    let threshold = settings.group_above.unwrap_or(LONGEST_PLAIN_LIST);
    if threshold == 0 {
        return;
    }
    let room = settings.room_for_children();
    for list in site.nodes.ids() {
        let listed = &site[list].members;
        let is_long = listed.len() > threshold.min(room);
        if !is_long || site[list].is_hidden || site.frozen_at_or_above(list).is_some() {
            continue;
        }
        let mut members = listed.clone();
        members.retain(|&id| {
            (list != Id::HOME || !site[id].is_tag()) && site.folder_left_behind(id) != Some(list)
        });
        let groups = if listed.len() > room && room <= LONGEST_PLAIN_LIST {
            groups_of(site, list, members, Sizes::within(room))
        } else {
            plain_groups(site, list, members, threshold.min(room), room)
        };
        for group in groups {
            insert(site, list, list, group);
        }
    }
}

/// Leaves out of the groups what a visitor should see at once, as far as there is `room`: the named
/// categories, and the few pages that are numbered or undated among many that are not.
fn plain_groups(
    site: &Site,
    list: Id,
    mut members: Vec<Id>,
    threshold: usize,
    room: usize,
) -> Vec<Group> {
    let has_ranges = members.iter().any(|&id| site[id].is_range());
    if has_ranges && members.len() <= room {
        return Vec::new();
    }
    let has_order = is_in_order(site, list, &members);
    let mut room_outside = room / 2;
    let mut leave_out = |members: &mut Vec<Id>, most: usize, is_special: fn(&Node) -> bool| {
        let count = members.iter().filter(|&&id| is_special(&site[id])).count();
        if count <= most.min(room_outside) {
            members.retain(|&id| !is_special(&site[id]));
            room_outside -= count;
        }
    };
    leave_out(&mut members, LONGEST_LIST_OF_NAMES, Node::is_category);
    if !has_order {
        leave_out(&mut members, LONGEST_PLAIN_LIST, Node::has_own_place);
    }
    if !has_order && dates::tell_apart(site, &members) {
        leave_out(&mut members, LONGEST_PLAIN_LIST, |node| {
            node.date().is_none()
        });
    }
    let longest = if has_order {
        threshold.max(LONGEST_PLAIN_LIST)
    } else {
        threshold
    };
    if members.len() <= longest && site[list].members.len() <= room {
        return Vec::new();
    }
    let sizes = Sizes::plain(threshold);
    let groups = sizes.groups.min(room / 2).max(2);
    groups_of(
        site,
        list,
        members,
        Sizes {
            groups,
            top: groups,
            ..sizes
        },
    )
}

/// Returns the widest groups of `list`, which are all of one kind. A lone group would say nothing.
fn groups_of(site: &Site, list: Id, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let are_dated = members.iter().all(|&id| site[id].date().is_some());
    let (kind, groups) = if is_in_order(site, list, &members) {
        ("in-order", in_order(site, list, members, sizes))
    } else if are_dated && dates::tell_apart(site, &members) {
        ("by-date", dates::group(site, members, sizes))
    } else {
        ("by-title", titles::group(site, members, sizes))
    };
    let mut groups = ranges::nest(groups, sizes.groups, sizes.top);
    if groups.len() < 2 && !sizes.is_capped {
        groups.clear();
    }
    ranges::move_below(&mut groups, kind);
    groups
}

/// Whether the author has put the members in an order that ranges of titles or dates would break.
fn is_in_order(site: &Site, list: Id, members: &[Id]) -> bool {
    let places: FxHashSet<_> = members
        .iter()
        .filter(|&&id| site[id].has_own_place() && site[id].folder() == Some(list))
        .map(|&id| (site[id].turn(), site[id].position.map(f64::to_bits)))
        .collect();
    let is_numbered = 2 * places.len() > members.len();
    let by_title = || Sorted::new(site, members.to_vec(), Letters::of(site));
    site[list].is_series || (is_numbered && !by_title().ids().eq(members.iter().copied()))
}

/// Cuts the list into runs, each named for its first and its last page.
fn in_order(site: &Site, list: Id, mut members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    if site[list].is_series {
        site.sort_children(list, &mut members);
    }
    let gap = |&id: &Id| Gap::between("", "", site[id].url.as_str());
    let gaps: Vec<Gap> = members.iter().map(gap).collect();
    let mut groups = Vec::new();
    for run in ranges::cut(&gaps, sizes.run_length(members.len())) {
        let (first, last) = (&site[members[run.start]], &site[members[run.end - 1]]);
        groups.push(Group {
            slug: crate::text::slug::segment(first.name()),
            from: titles::shortened(first.name()),
            to: titles::shortened(last.name()),
            gap_before: gaps[run.start],
            range: Range::Run,
            members: members[run].to_vec(),
            subgroups: Vec::new(),
        });
    }
    groups
}

fn insert(site: &mut Site, list: Id, parent: Id, group: Group) {
    let label = group.label();
    let title = title(site, list, &label);
    let url: Url = site[list].url.child(&group.slug);
    let id = site.add_category(Kind::Group, &url, title, parent);
    site[id].short_title = Some(label);
    site[id].range = Some(group.range);
    site[id].members = group.all_members();
    for member in group.members {
        site[member].parents.push(id);
    }
    for subgroup in group.subgroups {
        insert(site, list, id, subgroup);
    }
}

/// Returns the label, after the name of what it is a range of. A folder named 2019 adds nothing to
/// "March 2019", so the folder above it is named instead.
fn title(site: &Site, list: Id, label: &str) -> String {
    let above = site.way_up(list).filter(|&id| id != Id::HOME);
    let mut titles = above.map(|id| site[id].title.as_str());
    let context = titles.find(|title| title.parse::<u16>().is_err() || !label.contains(title));
    format!(
        "{}: {label}",
        context.unwrap_or(site.language.words.text("pages"))
    )
}
