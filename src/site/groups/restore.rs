//! Bringing back the ranges that a navigation links to.
//!
//! One new page can cut a long list in other places, and every page of a range that has gone would
//! have to move. So such a list gets its linked ranges back, and keeps those of today's that nest with them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::titles::{Letters, Sorted};
use crate::config::Settings;
use crate::site::claims::Owner;
use crate::site::{Id, Kind, Node, Range, Site, order, urls};
use crate::text::slug;
use crate::url::Url;

/// The lengths of a year and of a month at the start of an ISO date.
const YEAR: usize = "2019".len();
const MONTH: usize = "2019-03".len();

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RangeKind {
    /// One year or one month.
    Period,
    /// Several years, or several months of one year.
    Span,
    Titles,
}

/// A range as a navigation has it.
pub struct LinkedRange {
    pub url: Url,
    /// The section or tag that it was cut from.
    pub list: Id,
    pub kind: RangeKind,
    /// The year or month that it is or lies within, as `2019` or `2019-03`.
    pub period: Option<String>,
    /// What hangs under it or under its own ranges.
    pub children: Vec<Id>,
}

/// What a linked range holds today.
struct RangeContents {
    label: String,
    range: Range,
    members: Vec<Id>,
}

/// The places in a sorted list that the linked range with this index covers.
struct Stretch {
    range: usize,
    places: std::ops::Range<usize>,
}

impl LinkedRange {
    /// Whether a range of dates is told in years or in months.
    fn unit(&self) -> usize {
        match (self.kind, &self.period) {
            (RangeKind::Span, Some(_)) => MONTH,
            (_, Some(period)) => period.len(),
            (_, None) => YEAR,
        }
    }
}

impl RangeKind {
    /// The kind and the period of the group whose URL ends in `slug`, such as `by-date/2019/03/`.
    pub fn of_slug(slug: &str) -> Option<(RangeKind, Option<String>)> {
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
            regroup(self, list, ranges);
        }
        urls::add_listings(self, settings);
        order::rank(self);
    }
}

fn todays_group(site: &Site, range: &LinkedRange) -> Option<Id> {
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

fn regroup(site: &mut Site, list: Id, ranges: &[LinkedRange]) {
    let generated: BTreeSet<Id> = site
        .nodes
        .ids()
        .filter(|&id| site[id].is_group() && site.list_of(id) == list)
        .collect();
    let mut restored = Vec::new();
    for (index, contents) in RangedList::new(site, list, ranges).contents() {
        restored.extend(restore(site, &ranges[index], contents));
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
    for &group in generated.iter().filter(|group| !restored.contains(group)) {
        if !site[group].is_hidden && nests_with(site, group, &holders) {
            groups.push(group);
        } else {
            site[group].parents = vec![list];
            site[group].retire();
        }
    }
    nest(site, list, groups);
    // A range of tags may link to a page directly. If the page has several tags, the range may have
    // got back another than it had, so the page is joined to the range itself.
    for range in ranges {
        let Some(group) = todays_group(site, range).filter(|&group| !site[group].is_hidden) else {
            continue;
        };
        for &child in &range.children {
            if !site.is_under(child, group) {
                site.add_parent(child, group);
            }
        }
    }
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
            site[group].parents = vec![list];
            site[group].retire();
        }
    }
    for (member, group) in narrowest {
        site[member].parents.push(group);
    }
    let by_title = Sorted::new(site, site[list].members.clone(), Letters::of(site));
    let places: FxHashMap<Id, usize> = by_title.ids().zip(0..).collect();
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

/// A section or a tag, with the ranges of it that are linked.
struct RangedList<'l> {
    site: &'l Site,
    id: Id,
    ranges: &'l [LinkedRange],
    /// For each member that is known to have been in ranges, their indices.
    anchors: FxHashMap<Id, Vec<usize>>,
}

impl<'l> RangedList<'l> {
    fn new(site: &'l Site, id: Id, ranges: &'l [LinkedRange]) -> RangedList<'l> {
        let members: FxHashSet<Id> = site[id].members.iter().copied().collect();
        let mut anchors: FxHashMap<Id, Vec<usize>> = FxHashMap::default();
        for (index, range) in ranges.iter().enumerate() {
            let known: BTreeSet<Id> = range
                .children
                .iter()
                .filter_map(|&child| member_above(site, child, &members, range))
                .collect();
            for member in known {
                anchors.entry(member).or_default().push(index);
            }
        }
        RangedList {
            site,
            id,
            ranges,
            anchors,
        }
    }

    /// The contents of each range that has any left, by its index.
    fn contents(&self) -> BTreeMap<usize, RangeContents> {
        let mut all = BTreeMap::new();
        let mut dated: Vec<Id> = self
            .members()
            .filter(|&member| self.period_of(member, YEAR).is_some())
            .collect();
        dated.sort_by_key(|&member| Reverse(self.site[member].date()));
        let stretches = (0..self.ranges.len()).filter_map(|range| self.date_stretch(range, &dated));
        for Stretch { range, places } in self.nested(stretches.collect()) {
            all.extend(
                self.dated_contents(&self.ranges[range], &dated[places])
                    .map(|contents| (range, contents)),
            );
        }
        let of_titles = self
            .ranges
            .iter()
            .filter(|range| range.kind == RangeKind::Titles);
        for period in of_titles
            .map(|range| range.period.as_deref())
            .collect::<BTreeSet<_>>()
        {
            let sorted = self.sorted(period);
            let pages: Vec<Id> = sorted.ids().collect();
            let prefix = period
                .and_then(|period| self.name_of(period))
                .map(|name| name + ", ")
                .unwrap_or_default();
            for Stretch { range, places } in self.nested(self.title_stretches(&pages, period)) {
                let label = prefix.clone() + &sorted.group(places.clone()).label();
                all.insert(
                    range,
                    RangeContents {
                        label,
                        range: Range::Titles,
                        members: pages[places].to_vec(),
                    },
                );
            }
        }
        all
    }

    /// Widens each stretch that would end within a narrower one, since it may be known by only a few pages.
    fn nested(&self, mut stretches: Vec<Stretch>) -> Vec<Stretch> {
        stretches
            .sort_by_key(|stretch| (level(&self.ranges[stretch.range].url), stretch.places.len()));
        for wide in 0..stretches.len() {
            for narrow in 0..wide {
                let (own, other) = (&stretches[wide].places, &stretches[narrow].places);
                let is_within = other.start <= own.start && own.end <= other.end;
                if !is_within && other.start < own.end && own.start < other.end {
                    stretches[wide].places = own.start.min(other.start)..own.end.max(other.end);
                }
            }
        }
        stretches
    }

    fn members(&self) -> impl Iterator<Item = Id> {
        let members = self.site[self.id].members.iter().copied();
        members.filter(|&member| self.id != Id::HOME || !self.site[member].is_tag())
    }

    /// The linked ranges of titles, within `period`, that `member` is known to have been in.
    fn title_ranges(&self, member: Id, period: Option<&str>) -> Vec<usize> {
        let mut indices = self.anchors.get(&member).cloned().unwrap_or_default();
        indices.retain(|&index| {
            self.ranges[index].kind == RangeKind::Titles
                && self.ranges[index].period.as_deref() == period
        });
        indices
    }

    /// The member's date, cut to `length`, unless the navigation has it by its title instead.
    fn period_of(&self, member: Id, length: usize) -> Option<String> {
        let date = self.site[member]
            .date()
            .filter(|_| self.title_ranges(member, None).is_empty())?;
        Some(date.to_string().get(..length)?.to_owned())
    }

    /// Where a period or a span lies among the `dated` members, which are sorted.
    fn date_stretch(&self, range: usize, dated: &[Id]) -> Option<Stretch> {
        let linked = &self.ranges[range];
        let periods: BTreeSet<String> = match linked.kind {
            RangeKind::Titles => return None,
            RangeKind::Period => linked.period.iter().cloned().collect(),
            RangeKind::Span => linked
                .children
                .iter()
                .filter_map(|&child| self.period_of(child, linked.unit()))
                .collect(),
        };
        let (from, to) = (periods.first()?, periods.last()?);
        let start =
            dated.partition_point(|&member| self.period_of(member, to.len()).as_ref() > Some(to));
        let end = dated
            .partition_point(|&member| self.period_of(member, from.len()).as_ref() >= Some(from));
        (start < end).then_some(Stretch {
            range,
            places: start..end,
        })
    }

    fn dated_contents(&self, linked: &LinkedRange, members: &[Id]) -> Option<RangeContents> {
        let from = self.period_of(*members.last()?, linked.unit())?;
        let to = self.period_of(*members.first()?, linked.unit())?;
        Some(RangeContents {
            label: super::ranges::label(&self.name_of(&from)?, &self.name_of(&to)?),
            range: if linked.kind == RangeKind::Span {
                Range::Span
            } else {
                Range::Period(first_day(&from)?)
            },
            members: members.to_vec(),
        })
    }

    fn name_of(&self, period: &str) -> Option<String> {
        Some(if period.len() == YEAR {
            period.to_owned()
        } else {
            self.site.language.month(first_day(period)?)
        })
    }

    /// Where each range lies among the sorted `pages`. A page that is known to be in none goes with a
    /// known neighbour in the same one of today's groups.
    fn title_stretches(&self, pages: &[Id], period: Option<&str>) -> Vec<Stretch> {
        let known: Vec<Vec<usize>> = pages
            .iter()
            .map(|&page| self.title_ranges(page, period))
            .collect();
        let anchored: Vec<usize> = (0..pages.len())
            .filter(|&place| !known[place].is_empty())
            .collect();
        let mut by_range = BTreeMap::new();
        for (place, &page) in pages.iter().enumerate() {
            let (before, after) =
                anchored.split_at(anchored.partition_point(|&other| other <= place));
            let group = self.group_of(page);
            let mut neighbours = before.last().into_iter().chain(after.first()).copied();
            let near = neighbours.find(|&near| {
                near == place || (group.is_some() && self.group_of(pages[near]) == group)
            });
            for &range in near.iter().flat_map(|&near| &known[near]) {
                by_range.entry(range).or_insert(place..place).end = place + 1;
            }
        }
        by_range
            .into_iter()
            .map(|(range, places)| Stretch { range, places })
            .collect()
    }

    /// The members that go by their titles, in the alphabet in which the linked ranges are whole.
    fn sorted(&self, period: Option<&str>) -> Sorted<'l> {
        let has_dates = self
            .ranges
            .iter()
            .any(|range| range.kind != RangeKind::Titles);
        let mut members: Vec<Id> = self.members().collect();
        members.retain(|&member| match period {
            Some(period) => self.period_of(member, period.len()).as_deref() == Some(period),
            None => {
                self.period_of(member, YEAR).is_none()
                    || !(has_dates || self.is_grouped_by_date(member))
            }
        });
        let [own, english] = [Letters::of(self.site), Letters::English]
            .map(|letters| Sorted::new(self.site, members.clone(), letters));
        std::cmp::min_by_key(own, english, |sorted| {
            let mut runs: Vec<&Vec<usize>> = sorted
                .ids()
                .filter_map(|page| self.anchors.get(&page))
                .collect();
            runs.dedup();
            runs.len()
        })
    }

    /// The narrowest of today's groups that holds `member`.
    fn group_of(&self, member: Id) -> Option<Id> {
        let mut parents = self.site[member].parents.iter().copied();
        parents.find(|&parent| parent != self.id && self.site.list_of(parent) == self.id)
    }

    fn is_grouped_by_date(&self, member: Id) -> bool {
        let groups = self
            .group_of(member)
            .into_iter()
            .flat_map(|group| self.site.way_up(group));
        groups
            .take_while(|&group| group != self.id)
            .any(|group| self.site[group].is_range_of_dates())
    }
}

/// The member of the list by way of which `child` hangs under `range`, if that can be told.
fn member_above(
    site: &Site,
    child: Id,
    members: &FxHashSet<Id>,
    range: &LinkedRange,
) -> Option<Id> {
    if members.contains(&child) {
        return Some(child);
    }
    let mut candidates = site.ancestors(child);
    candidates.retain(|above| members.contains(above));
    if let [only] = candidates[..] {
        return Some(only);
    }
    if let Some(group) = todays_group(site, range)
        && let Some(&member) = candidates
            .iter()
            .find(|&&member| site.is_under(member, group))
    {
        return Some(member);
    }
    // A range's URL names the title that it starts at, so the first candidate from there on is in it.
    let mut names = range.url.as_str().split_terminator('/').rev();
    let start = names
        .find(|name| !name.starts_with("range-"))
        .filter(|&name| name != "start")
        .unwrap_or("");
    let slugs = candidates
        .into_iter()
        .map(|member| (slug::segment(&site[member].title), member));
    let (_slug, first) = slugs.filter(|(slug, _)| slug.as_str() >= start).min()?;
    Some(first)
}

/// The last segment of a range that wraps others, such as `range-2`, which sorts by width.
fn level(url: &Url) -> Option<&str> {
    url.as_str()
        .split_terminator('/')
        .next_back()
        .filter(|name| name.starts_with("range-"))
}

fn first_day(period: &str) -> Option<Date> {
    let rest = if period.len() == YEAR {
        "-01-01"
    } else {
        "-01"
    };
    format!("{period}{rest}").parse().ok()
}
