//! Groups: the categories that a long list implies, by date or by title.
//!
//! In goes a site whose members are listed, and out come group nodes between each long list and its
//! members. The solver cannot invent categories, so without these a wide folder would stay wide.

mod ranged_list;
mod ranges;
mod restore;
mod titles;

use std::cmp::Reverse;

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::{Id, Kind, Node, Range, Site};
use crate::config::Settings;
use crate::url::Url;
use ranges::{Gap, Group};
use titles::Letters;

pub use restore::{LinkedRange, RangeKind};

/// Under the default cost, the best pages have about a dozen links.
const PAGES_PER_GROUP: usize = 16;
const GROUPS_PER_GROUP: usize = 12;

/// Ranges of titles would scramble the order of an outline, so only a list that is too long to read gets them.
pub const LONGEST_IN_OUTLINE: usize = 40;

/// These limits say how a long list is to be cut.
#[derive(Clone, Copy)]
struct Sizes {
    /// A list longer than this gets groups.
    threshold: usize,
    pages: usize,
    groups: usize,
    /// At most this many groups stand directly under a section or a tag.
    top: usize,
    letters: Letters,
}

/// Adds groups to each long list that has none, or that an outline has added to. Where the language has
/// changed the ranges of titles, it returns the URLs that they have in English, each with its list.
pub fn add(site: &mut Site, settings: &Settings) -> Vec<(Url, Id)> {
    let mut english_urls = Vec::new();
    if settings.group_above == 0 {
        return english_urls;
    }
    let room = settings.max_links.map_or(usize::MAX, |links| {
        links - usize::from(settings.has_listings())
    });
    site.longest_in_outline = LONGEST_IN_OUTLINE.min(room);
    let threshold = settings.group_above.min(room);
    let groups = GROUPS_PER_GROUP.min(threshold).max(2);
    let sizes = Sizes {
        threshold,
        pages: PAGES_PER_GROUP.min(threshold).max(2),
        groups,
        top: groups.min(room / 2).max(2),
        letters: Letters::of(site),
    };
    let in_english = Sizes {
        letters: Letters::English,
        ..sizes
    };
    let grouped: FxHashSet<Id> = site
        .nodes
        .values()
        .filter(|node| node.is_group())
        .filter_map(Node::folder)
        .collect();
    for owner in site.nodes.ids() {
        let node = &site[owner];
        if node.is_group() {
            continue;
        }
        let mut listed = node.members.clone();
        if grouped.contains(&owner) {
            listed.retain(|&id| site[id].folder() == Some(owner));
            if !listed
                .iter()
                .any(|&id| is_placed_outside_groups(site, id, owner))
            {
                continue;
            }
        }
        let is_tagged = |id: Id| {
            node.is_section() && site[id].parents.iter().any(|&parent| site[parent].is_tag())
        };
        let is_too_long = listed.len() > room;
        let mut members = listed;
        members.retain(|&id| owner != Id::HOME || !site[id].is_tag());
        let is_in_order = node.is_series || members.iter().any(|&id| site[id].turn().is_some());
        let longest = if is_in_order {
            threshold.max(LONGEST_IN_OUTLINE)
        } else {
            threshold
        };
        let is_wide = is_too_long || members.iter().filter(|&&id| !is_tagged(id)).count() > longest;
        if !is_wide || node.is_hidden || site.frozen_at_or_above(owner).is_some() {
            continue;
        }
        if sizes.letters != Letters::English {
            for (folder, group) in groups_of(site, owner, &members, in_english) {
                for url in group.all_slugs().into_iter().map(|slug| folder.child(slug)) {
                    english_urls.extend(settings.has_listings().then(|| (url.child("all"), owner)));
                    english_urls.push((url, owner));
                }
            }
        }
        for (folder, group) in groups_of(site, owner, &members, sizes) {
            insert(site, owner, owner, &folder, group);
        }
    }
    english_urls
}

/// Whether an outline has put `id` into `list`, and no group of that list has it.
fn is_placed_outside_groups(site: &Site, id: Id, list: Id) -> bool {
    let mut parents = site[id].parents.iter();
    site[id].placement.is_some()
        && !parents.any(|&parent| parent != list && site.list_of(parent) == list)
}

/// Returns the widest groups of `owner`, each with the URL that it goes below.
fn groups_of(site: &Site, owner: Id, members: &[Id], sizes: Sizes) -> Vec<(Url, Group)> {
    let (mut dated, mut undated): (Vec<Id>, Vec<Id>) =
        members.iter().partition(|&&id| site[id].date().is_some());
    if dated.len() < undated.len() || !are_spread(site, &dated) {
        (dated, undated) = (Vec::new(), members.to_vec());
    }
    let mut widest = Vec::new();
    for (kind, groups) in [
        ("by-date", by_date(site, dated, sizes)),
        ("by-title", titles::group(site, undated, sizes)),
    ] {
        for group in ranges::nest(groups, sizes.groups, sizes.top) {
            widest.push((site[owner].url.child(kind), group));
        }
    }
    widest
}

fn insert(site: &mut Site, owner: Id, parent: Id, folder: &Url, group: Group) {
    let label = group.label();
    let title = title(site, owner, &label);
    let id = site.add_category(Kind::Group, &folder.child(&group.slug), title, parent);
    site[id].short_title = Some(label);
    site[id].range = Some(group.range);
    site[id].members = group.all_members();
    for member in group.members {
        site[member].parents.push(id);
    }
    for subgroup in group.subgroups {
        insert(site, owner, id, folder, subgroup);
    }
}

/// Returns the label, after the name of what it is a range of. A folder named 2019 adds nothing to
/// "March 2019", so the folder above it is named instead.
fn title(site: &Site, owner: Id, label: &str) -> String {
    let above = site.way_up(owner).filter(|&id| id != Id::HOME);
    let mut titles = above.map(|id| site[id].title.as_str());
    let context = titles.find(|title| title.parse::<u16>().is_err() || !label.contains(title));
    format!(
        "{}: {label}",
        context.unwrap_or(site.language.words.text("pages"))
    )
}

/// Whether the dates tell the pages apart. Pages that were all imported in one month do not differ.
fn are_spread(site: &Site, members: &[Id]) -> bool {
    let mut months = members
        .iter()
        .filter_map(|&id| site[id].date())
        .map(Date::first_of_month);
    months
        .next()
        .is_some_and(|first| months.any(|month| month != first))
}

/// Groups pages by year and month, newest first.
fn by_date(site: &Site, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let mut dated: Vec<(Date, Id)> = members
        .into_iter()
        .filter_map(|id| Some((site[id].date()?, id)))
        .collect();
    dated.sort_by_key(|&(date, _)| Reverse(date));
    let mut years = Vec::new();
    for in_year in dated.chunk_by(|a, b| a.0.year() == b.0.year()) {
        let start = in_year[0].0.first_of_year();
        let year = format!("{:04}", start.year());
        let mut group = period(year.clone(), year, start, in_year);
        if in_year.len() > sizes.pages {
            let months = in_year
                .chunk_by(|a, b| a.0.month() == b.0.month())
                .map(|in_month| month(site, in_month, sizes));
            group.subgroups = ranges::nest(months.collect(), sizes.groups, sizes.groups);
            group.members.clear();
        }
        years.push(group);
    }
    years
}

fn month(site: &Site, in_month: &[(Date, Id)], sizes: Sizes) -> Group {
    let date = in_month[0].0;
    let label = site.language.month(date);
    let mut group = period(
        format!("{:04}/{:02}", date.year(), date.month()),
        label.clone(),
        date.first_of_month(),
        in_month,
    );
    if in_month.len() > sizes.threshold {
        let by_title = titles::group(site, std::mem::take(&mut group.members), sizes);
        group.subgroups = ranges::nest(by_title, sizes.groups, sizes.groups);
        place_within(&mut group.subgroups, &group.slug, &label);
    }
    group
}

fn period(slug: String, label: String, start: Date, dated: &[(Date, Id)]) -> Group {
    // The gap after a year that ends in 9 starts a decade, and is the best place to cut.
    let next = format!("{:04}", start.year() + 1);
    Group {
        gap_before: Gap::between(if slug.len() == 4 { &next } else { &slug }, &slug, &slug),
        slug,
        from: label.clone(),
        to: label,
        range: Range::Period(start),
        members: dated.iter().map(|&(_, id)| id).collect(),
        subgroups: Vec::new(),
    }
}

/// Makes "A–C" into "March 2019, A–C".
fn place_within(groups: &mut [Group], slug: &str, label: &str) {
    for group in groups {
        group.slug = format!("{slug}/{}", group.slug);
        group.from = format!("{label}, {}", group.label());
        group.to.clone_from(&group.from);
        place_within(&mut group.subgroups, slug, label);
    }
}
