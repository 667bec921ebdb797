//! Bringing back the ranges that a navigation links to.
//!
//! One new page can cut a long list in other places, and every page of a range that has gone would
//! have to move. So such a list gets its linked ranges back, and keeps those of today's that nest with them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Sizes;
use super::ranged_list::{RangeContents, RangedList};
use super::titles::{Letters, Sorted};
use crate::config::Settings;
use crate::site::claims::Owner;
use crate::site::{Id, Kind, Node, Range, Site, order, urls};
use crate::solver::LONGEST_PLAIN_LIST;
use crate::url::Url;

/// The lengths of a year and of a month at the start of an ISO date.
pub const YEAR: usize = "2019".len();
pub const MONTH: usize = "2019-03".len();

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RangeKind {
    /// One year or one month.
    Period,
    /// Several years, or several months of one year.
    Span,
    Titles,
    /// A run of pages in the author's order.
    Run,
}

/// A range as a navigation has it.
pub struct LinkedRange {
    pub url: Url,
    /// The section or tag that it was cut from.
    pub list: Id,
    /// The wider range of that list that it hangs under.
    pub within: Option<Url>,
    pub kind: RangeKind,
    /// The year or month that it is or lies within, as `2019` or `2019-03`.
    pub period: Option<String>,
    /// What hangs under it or under its own ranges, and any other members that it is known to have had.
    pub children: Vec<Id>,
}

impl RangeKind {
    /// The kind and the period of the group whose URL ends in `slug`, such as `by-date/2019/03/`.
    pub fn of_slug(slug: &str) -> Option<(RangeKind, Option<String>)> {
        if slug.starts_with("in-order/") {
            return Some((RangeKind::Run, None));
        }
        if slug.starts_with("by-title/") {
            return Some((RangeKind::Titles, None));
        }
        let names: Vec<&str> = slug
            .strip_prefix("by-date/")?
            .split_terminator('/')
            .collect();
        let year = names.first()?.get(..YEAR)?;
        let month = names.get(1).and_then(|name| name.get(.."03".len()));
        let month = month.map(|month| format!("{year}-{month}"));
        let is_span = names.last()?.starts_with("range-");
        Some(match names.len() {
            1 => (RangeKind::Period, Some(year.into())),
            2 if is_span => (RangeKind::Span, None),
            2 => (RangeKind::Period, month),
            3 if is_span => (RangeKind::Span, Some(year.into())),
            _ => (RangeKind::Titles, month),
        })
    }
}

impl Site {
    /// Makes sure that the graph has the `ranges`, each of which comes before those within it.
    pub fn restore_ranges(
        &mut self,
        ranges: Vec<LinkedRange>,
        is_edited: impl Fn(&Site, Id) -> bool,
        settings: &Settings,
    ) {
        let mut by_list: BTreeMap<Id, Vec<LinkedRange>> = BTreeMap::new();
        for range in ranges
            .into_iter()
            .filter(|range| !self[range.list].is_hidden)
        {
            by_list.entry(range.list).or_default().push(range);
        }
        by_list.retain(|_, ranges| !are_intact(self, ranges));
        // A page that has been edited, or has left the list, says nothing of where a range lies.
        for range in by_list.values_mut().flatten() {
            range
                .children
                .retain(|&child| self.is_under(child, range.list) && !is_edited(self, child));
        }
        by_list.retain(|_, ranges| !are_intact(self, ranges));
        if by_list.is_empty() {
            return;
        }
        for (&list, ranges) in &by_list {
            regroup(self, list, ranges, settings.room_for_children());
        }
        urls::add_listings(self, settings);
        order::rank(self);
    }
}

pub fn todays_group(site: &Site, range: &LinkedRange) -> Option<Id> {
    let id = site.node_at(&range.url)?;
    (site[id].is_group() && site.list_of(id) == range.list).then_some(id)
}

fn are_intact(site: &Site, ranges: &[LinkedRange]) -> bool {
    ranges.iter().all(|range| {
        let group = todays_group(site, range);
        group.is_some_and(|group| {
            range
                .children
                .iter()
                .all(|&child| site.is_under(child, group))
        })
    })
}

fn regroup(site: &mut Site, list: Id, ranges: &[LinkedRange], room: usize) {
    let generated: BTreeSet<Id> = site
        .nodes
        .ids()
        .filter(|&id| site[id].is_group() && site.list_of(id) == list)
        .collect();
    let mut restored = Vec::new();
    for (index, contents) in RangedList::new(site, list, ranges).contents(room) {
        restored.extend(restore(site, &ranges[index], contents));
    }
    if restored.is_empty() {
        return;
    }
    for member in site[list].members.clone() {
        site[member]
            .parents
            .retain(|parent| !generated.contains(parent));
    }
    let mut holders: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
    for &group in &restored {
        for &member in &site[group].members {
            holders.entry(member).or_default().push(group);
        }
    }
    let mut groups = restored.clone();
    let mut wider = Vec::new();
    for &group in generated.iter().filter(|group| !restored.contains(group)) {
        let is_of_their_kind = restored.iter().any(|&it| is_cut_alike(site, it, group));
        if site[group].is_hidden || !is_of_their_kind || !nests_with(site, group, &holders) {
            retire(site, list, group);
        } else if holds_any(site, group, &holders) {
            wider.push(group);
        } else {
            groups.push(group);
        }
    }
    // A range hangs under the narrowest that holds it, so one put around it would move it.
    if room <= LONGEST_PLAIN_LIST && rows_fit(site, list, &groups, Sizes::within(room)) {
        wider.drain(..).for_each(|group| retire(site, list, group));
    }
    groups.append(&mut wider);
    nest(site, list, groups);
    // A range of tags may link to a page directly. If the page has several tags, the range may have
    // got back another than it had, so the page is joined to the range itself, and the range to its wider one.
    for range in ranges {
        let Some(group) = todays_group(site, range).filter(|&group| !site[group].is_hidden) else {
            continue;
        };
        for &child in &range.children {
            if !site.is_under(child, group) {
                site.add_parent(child, group);
            }
        }
        if let Some(wider) = range.within.as_ref().and_then(|url| site.node_at(url))
            && restored.contains(&wider)
            && !site[wider].is_hidden
            && !site.is_under(group, wider)
        {
            site.add_parent(group, wider);
        }
    }
}

fn retire(site: &mut Site, list: Id, group: Id) {
    site[group].parents = vec![list];
    site[group].retire();
}

/// Whether `group` lies around one of the restored ranges, with which it nests.
fn holds_any(site: &Site, group: Id, holders: &FxHashMap<Id, Vec<Id>>) -> bool {
    let members = &site[group].members;
    let mut ranges = members.iter().filter_map(|it| holders.get(it)).flatten();
    ranges.any(|&range| site[range].members.len() < members.len())
}

/// Whether the `groups`, which nest, leave no page with more ranges than the `sizes` allow.
fn rows_fit(site: &Site, list: Id, groups: &[Id], sizes: Sizes) -> bool {
    let mut widest_first = groups.to_vec();
    widest_first.sort_by_key(|&group| Reverse(site[group].members.len()));
    let mut narrowest: FxHashMap<Id, Id> = FxHashMap::default();
    let mut rows: FxHashMap<Id, usize> = FxHashMap::default();
    for group in widest_first {
        let members = &site[group].members;
        let holder = members.first().and_then(|first| narrowest.get(first));
        *rows.entry(*holder.unwrap_or(&list)).or_default() += 1;
        narrowest.extend(members.iter().map(|&member| (member, group)));
    }
    let most = |holder: Id| {
        if holder == list {
            sizes.top
        } else {
            sizes.groups
        }
    };
    rows.into_iter()
        .all(|(holder, ranges)| ranges <= most(holder))
}

/// Returns the range's node, unless a page or a file has taken its URL.
fn restore(site: &mut Site, range: &LinkedRange, contents: RangeContents) -> Option<Id> {
    let id = todays_group(site, range).or_else(|| add_node(site, range))?;
    site[id].title = super::title(site, range.list, &contents.label);
    let node = &mut site[id];
    node.reinstate();
    node.short_title = Some(contents.label);
    node.range = Some(contents.range);
    node.members = contents.members;
    Some(id)
}

fn add_node(site: &mut Site, range: &LinkedRange) -> Option<Id> {
    match site.claims.obstacle(&range.url) {
        Some(Owner::Redirect(_)) => site.redirects.retain(|(url, _)| *url != range.url),
        Some(_) => return None,
        None => {}
    }
    let id = site.nodes.push(Node::new(
        Kind::Group,
        range.url.clone(),
        String::new(),
        Some(range.list),
    ));
    site.claims.take(&range.url, Owner::Node(id));
    Some(id)
}

/// Whether two groups of one list both go by dates, by titles or by the author's order.
fn is_cut_alike(site: &Site, one: Id, other: Id) -> bool {
    let folder = site[site.list_of(one)].url.folder();
    let [one, other] = [one, other].map(|id| {
        let slug = site[id].url.as_str().strip_prefix(folder)?;
        slug.split('/').next()
    });
    one == other
}

/// Whether `group` lies within or around each restored range that shares a member with it.
fn nests_with(site: &Site, group: Id, holders: &FxHashMap<Id, Vec<Id>>) -> bool {
    let members = &site[group].members;
    let mut shared: FxHashMap<Id, usize> = FxHashMap::default();
    for &holder in members
        .iter()
        .filter_map(|member| holders.get(member))
        .flatten()
    {
        *shared.entry(holder).or_default() += 1;
    }
    shared
        .into_iter()
        .all(|(holder, count)| (count == members.len()) != (count == site[holder].members.len()))
}

/// Hangs each of the `groups`, and each of their members, under the narrowest group that holds it.
fn nest(site: &mut Site, list: Id, mut groups: Vec<Id>) {
    groups.sort_by_key(|&group| Reverse(site[group].members.len()));
    let mut narrowest: BTreeMap<Id, Id> = BTreeMap::new();
    for &group in &groups {
        let holders: BTreeSet<Id> = site[group]
            .members
            .iter()
            .map(|member| *narrowest.get(member).unwrap_or(&list))
            .collect();
        if holders.len() == 1 {
            site[group].parents = holders.into_iter().collect();
            narrowest.extend(site[group].members.iter().map(|&member| (member, group)));
        } else {
            retire(site, list, group);
        }
    }
    for (member, group) in narrowest {
        site[member].parents.push(group);
    }
    let mut in_order = site.listed_members(list);
    if !groups.iter().any(|&it| site[it].range == Some(Range::Run)) {
        in_order = Sorted::new(site, in_order, Letters::of(site))
            .ids()
            .collect();
    }
    let places: FxHashMap<Id, usize> = in_order.into_iter().zip(0..).collect();
    groups.sort_by_cached_key(|&group| {
        let members = &site[group].members;
        let dates = members.iter().filter_map(|&member| site[member].date());
        let newest = dates.max().filter(|_| site[group].is_range_of_dates());
        (
            Reverse(newest),
            members
                .iter()
                .filter_map(|member| places.get(member).copied())
                .min(),
        )
    });
    for (rank, group) in groups.into_iter().enumerate() {
        site[group].sibling_rank = rank;
    }
}
