//! Groups: the categories that a long list implies, by date or by title.
//!
//! The solver cannot invent categories, so without these a wide folder would stay wide.

mod dates;
mod ranges;
mod restore;
mod titles;

use rustc_hash::FxHashSet;

use super::claims::Owner;
use super::{Id, Kind, Node, Site};
use crate::config::Settings;
use crate::url::Url;
use ranges::Group;
pub use restore::{LinkedRange, RangeKind};
use titles::Letters;

/// Under the default cost, the best pages have about a dozen links.
const PAGES_PER_GROUP: usize = 16;
const GROUPS_PER_GROUP: usize = 12;

/// Ranges of titles would scramble the order of an outline, so only a list that is too long to read gets them.
pub const LONGEST_IN_OUTLINE: usize = 40;

/// How a long list is to be cut.
#[derive(Clone, Copy)]
struct Sizes {
    /// A list longer than this gets groups.
    threshold: usize,
    pages: usize,
    groups: usize,
    /// The most groups directly under a section or a tag.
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
    let letters = Letters::of(site);
    let (pages, top) = (
        PAGES_PER_GROUP.min(threshold).max(2),
        groups.min(room / 2).max(2),
    );
    let sizes = Sizes {
        threshold,
        pages,
        groups,
        top,
        letters,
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
            let is_in_no_group = |id: Id| {
                !site[id]
                    .parents
                    .iter()
                    .any(|&up| up != owner && site.list_of(up) == owner)
            };
            if !listed
                .iter()
                .any(|&id| site[id].placement.is_some() && is_in_no_group(id))
            {
                continue;
            }
        }
        let is_tagged = |id: Id| {
            node.is_section() && site[id].parents.iter().any(|&parent| site[parent].is_tag())
        };
        let members: Vec<Id> = listed
            .iter()
            .copied()
            .filter(|&id| owner != Id::HOME || !site[id].is_tag())
            .collect();
        let is_in_order = node.is_series || members.iter().any(|&id| site[id].turn().is_some());
        let longest = if is_in_order {
            threshold.max(LONGEST_IN_OUTLINE)
        } else {
            threshold
        };
        let is_wide =
            listed.len() > room || members.iter().filter(|&&id| !is_tagged(id)).count() > longest;
        if !is_wide || node.is_hidden || site.frozen_at_or_above(owner).is_some() {
            continue;
        }
        if letters != Letters::English {
            for (folder, group) in groups_of(
                site,
                owner,
                &members,
                Sizes {
                    letters: Letters::English,
                    ..sizes
                },
            ) {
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

/// The widest groups of `owner`, each with the URL that it goes below.
fn groups_of(site: &Site, owner: Id, members: &[Id], sizes: Sizes) -> Vec<(Url, Group)> {
    let (dated, undated): (Vec<Id>, Vec<Id>) =
        members.iter().partition(|&&id| site[id].date().is_some());
    let are_dated = dated.len() >= undated.len() && dates::are_spread(site, &dated);
    let (dated, undated) = if are_dated {
        (dated, undated)
    } else {
        (Vec::new(), members.to_vec())
    };
    let mut widest = Vec::new();
    for (kind, groups) in [
        ("by-date", dates::group(site, dated, sizes)),
        ("by-title", titles::group(site, undated, sizes)),
    ] {
        let nested = ranges::nest(groups, sizes.groups, sizes.top);
        widest.extend(
            nested
                .into_iter()
                .map(|group| (site[owner].url.child(kind), group)),
        );
    }
    widest
}

fn insert(site: &mut Site, owner: Id, parent: Id, folder: &Url, group: Group) {
    let label = group.label();
    let wanted = folder.child(&group.slug);
    let mut node = Node::new(
        Kind::Group,
        wanted.clone(),
        title(site, owner, &label),
        Some(parent),
    );
    node.short_title = Some(label);
    node.range = Some(group.range);
    node.members = group.all_members();
    let id = site.nodes.push(node);
    site[id].url = site.claims.claim_like(&wanted, Owner::Node(id));
    group
        .members
        .iter()
        .for_each(|&member| site[member].parents.push(id));
    for subgroup in group.subgroups {
        insert(site, owner, id, folder, subgroup);
    }
}

/// The label, after the name of what it is a range of. A folder named 2019 adds nothing to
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
