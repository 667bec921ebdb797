//! Groups: the categories that a long list implies, by date or by title.
//!
//! The solver cannot invent categories, so without these a wide folder would stay wide.

mod dates;
mod ranges;
mod titles;

use super::claims::Owner;
use super::{Id, Kind, Node, Site};
use crate::config::Settings;
use crate::content::front_matter::Control;
use crate::url::Url;
use ranges::Group;

/// Under the default cost, the best pages have about a dozen links.
const PAGES_PER_GROUP: usize = 16;
const GROUPS_PER_GROUP: usize = 12;

#[derive(Clone, Copy)]
struct Sizes {
    /// A list longer than this gets groups.
    threshold: usize,
    pages: usize,
    groups: usize,
    /// The most groups directly under a section or a tag.
    top: usize,
}

pub fn add(site: &mut Site, settings: &Settings) {
    if settings.group_above == 0 {
        return;
    }
    let room = settings.max_links.map_or(usize::MAX, |links| links - usize::from(settings.has_listings()));
    let threshold = settings.group_above.min(room);
    let groups = GROUPS_PER_GROUP.min(threshold).max(2);
    let sizes =
        Sizes { threshold, pages: PAGES_PER_GROUP.min(threshold).max(2), groups, top: groups.min(room / 2).max(2) };
    for owner in site.nodes.ids() {
        let node = &site[owner];
        let is_tagged = |id: Id| {
            node.kind == Kind::Section && site[id].parents.iter().any(|&parent| site[parent].kind == Kind::Tag)
        };
        let members: Vec<Id> =
            node.members.iter().copied().filter(|&id| owner != Id::HOME || site[id].kind != Kind::Tag).collect();
        let is_wide = node.members.len() > room || members.iter().filter(|&&id| !is_tagged(id)).count() > threshold;
        if !is_wide || node.is_hidden || is_frozen(site, owner) {
            continue;
        }
        let (dated, undated): (Vec<Id>, Vec<Id>) = members.iter().partition(|&&id| site[id].date().is_some());
        let are_dated = dated.len() >= undated.len() && dates::are_spread(site, &dated);
        let (dated, undated) = if are_dated { (dated, undated) } else { (Vec::new(), members) };
        for (kind, groups) in
            [("by-date", dates::group(site, dated, sizes)), ("by-title", titles::group(site, undated, sizes))]
        {
            let folder = site[owner].url.child(kind);
            for group in ranges::nest(groups, sizes.groups, sizes.top) {
                insert(site, owner, owner, &folder, group);
            }
        }
    }
}

fn is_frozen(site: &Site, id: Id) -> bool {
    std::iter::once(id).chain(site.folders_above(id)).any(|above| site[above].controls().contains(&Control::Frozen))
}

fn insert(site: &mut Site, owner: Id, parent: Id, folder: &Url, group: Group) {
    let label = group.label();
    let wanted = folder.child(&group.slug);
    let mut node =
        Node::new(Kind::Group, wanted.clone(), format!("{}: {label}", context(site, owner, &label)), Some(parent));
    node.short_title = Some(label);
    node.range = Some(group.range);
    node.members = group.all_members();
    let id = site.nodes.push(node);
    site[id].url = site.claims.claim_like(&wanted, Owner::Node(id));
    group.members.iter().for_each(|&member| site[member].parents.push(id));
    for subgroup in group.subgroups {
        insert(site, owner, id, folder, subgroup);
    }
}

/// What the label is a range of. A folder named 2019 adds nothing to "March 2019", but its own
/// folder does.
fn context<'s>(site: &'s Site, owner: Id, label: &str) -> &'s str {
    let adds_nothing = |title: &str| title.parse::<u16>().is_ok() && label.contains(title);
    let mut above = std::iter::once(owner).chain(site.folders_above(owner)).filter(|&id| id != Id::HOME);
    above.find(|&id| !adds_nothing(&site[id].title)).map_or("Pages", |id| &site[id].title)
}
