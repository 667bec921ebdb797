//! Which members of a list its linked ranges hold today, judged by the pages that hang under them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::restore::{LinkedRange, MONTH, RangeKind, YEAR, todays_group};
use super::titles::{Letters, Sorted};
use super::{Sizes, by_initials, dates, ranges, titles};
use crate::site::{Id, Range, Site};
use crate::text::slug;
use crate::url::Url;

/// What a linked range holds today.
#[derive(Clone)]
pub struct RangeContents {
    pub label: String,
    pub range: Range,
    pub members: Vec<Id>,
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

/// A section or a tag, with the ranges of it that are linked.
pub struct RangedList<'l> {
    site: &'l Site,
    id: Id,
    ranges: &'l [LinkedRange],
    /// For each member that is known to have been in ranges, their indices.
    anchors: FxHashMap<Id, Vec<usize>>,
}

impl<'l> RangedList<'l> {
    pub fn new(site: &'l Site, id: Id, ranges: &'l [LinkedRange]) -> RangedList<'l> {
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

    /// The contents of each range that has any left, by its index. A page has `room` for so many links.
    pub fn contents(&self, room: usize) -> BTreeMap<usize, RangeContents> {
        let mut all = self.by_dates();
        all.extend(self.by_titles());
        all.extend(self.in_order());
        for (&index, contents) in &mut all {
            let group = todays_group(self.site, &self.ranges[index]).map(|id| &self.site[id]);
            let same = group.filter(|group| are_the_same(&group.members, &contents.members));
            if let Some(label) = same.and_then(|group| group.short_title.as_ref()) {
                contents.label.clone_from(label);
            }
        }
        let fine = self.fine_groups(room);
        for kind in [RangeKind::Span, RangeKind::Titles] {
            all.extend(self.all_among(kind, &fine).into_iter().flatten());
        }
        all
    }

    /// The groups of the list if it is cut as finely as under `max_links`, by their URLs.
    fn fine_groups(&self, room: usize) -> FxHashMap<Url, RangeContents> {
        let (site, sizes) = (self.site, Sizes::within(room));
        let has_dates = self.has_ranges_of_dates();
        let (dated, undated) = self
            .members()
            .partition(|&member| has_dates && site[member].date().is_some());
        let mut pending = Vec::new();
        for (folder, groups) in [
            ("by-date", dates::group(site, dated, sizes)),
            ("by-title", titles::group(site, undated, sizes)),
        ] {
            let mut groups = ranges::nest(groups, sizes.groups, sizes.top);
            ranges::move_below(&mut groups, folder);
            pending.extend(groups);
        }
        let mut all = FxHashMap::default();
        while let Some(group) = pending.pop() {
            let contents = RangeContents {
                label: group.label(),
                range: group.range,
                members: group.all_members(),
            };
            all.insert(site[self.id].url.child(&group.slug), contents);
            pending.extend(group.subgroups);
        }
        all
    }

    /// The contents of the ranges of this `kind`, if each is one of the `groups` and has kept its
    /// children. Unlike those children, a group also tells of the members that hang elsewhere.
    fn all_among(
        &self,
        kind: RangeKind,
        groups: &FxHashMap<Url, RangeContents>,
    ) -> Option<Vec<(usize, RangeContents)>> {
        let mut found = Vec::new();
        for (index, range) in self.ranges.iter().enumerate() {
            if range.kind != kind {
                continue;
            }
            let group = groups.get(&range.url)?;
            let members: FxHashSet<Id> = group.members.iter().copied().collect();
            let is_held = |child: &Id| {
                members.contains(child)
                    || self
                        .site
                        .ancestors(*child)
                        .iter()
                        .any(|it| members.contains(it))
            };
            if !range.children.iter().all(is_held) {
                return None;
            }
            found.push((index, group.clone()));
        }
        Some(found)
    }

    fn by_dates(&self) -> BTreeMap<usize, RangeContents> {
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
        all
    }

    fn by_titles(&self) -> BTreeMap<usize, RangeContents> {
        let mut all = BTreeMap::new();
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
            let titles = Vec::from_iter(pages.iter().map(|&page| self.site[page].title.as_str()));
            let letters = by_initials(&self.site.language.alphabet, &titles);
            let stretches = self.stretches(&pages, RangeKind::Titles, period);
            for Stretch { range, places } in stretches {
                let label = match letters.iter().find(|letter| letter.places == places) {
                    Some(letter) => prefix.clone() + &letter.label(),
                    None => prefix.clone() + &sorted.group(places.clone()).label(),
                };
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

    fn in_order(&self) -> BTreeMap<usize, RangeContents> {
        let mut pages = self.site.listed_members(self.id);
        pages.retain(|&page| {
            self.anchors.contains_key(&page) || self.groups_of(page).next().is_some()
        });
        let name = |place: usize| titles::shortened(self.site[pages[place]].name());
        let mut all = BTreeMap::new();
        for Stretch { range, places } in self.stretches(&pages, RangeKind::Run, None) {
            let contents = RangeContents {
                label: ranges::label(&name(places.start), &name(places.end - 1)),
                range: Range::Run,
                members: pages[places].to_vec(),
            };
            all.insert(range, contents);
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

    fn has_ranges_of_dates(&self) -> bool {
        let mut kinds = self.ranges.iter().map(|range| range.kind);
        kinds.any(|kind| matches!(kind, RangeKind::Period | RangeKind::Span))
    }

    /// The linked ranges of this `kind`, within `period`, that `member` is known to have been in.
    fn known_ranges(&self, member: Id, kind: RangeKind, period: Option<&str>) -> Vec<usize> {
        let mut indices = self.anchors.get(&member).cloned().unwrap_or_default();
        indices.retain(|&index| {
            self.ranges[index].kind == kind && self.ranges[index].period.as_deref() == period
        });
        indices
    }

    /// The member's date, cut to `length`, unless the navigation has it by its title instead.
    fn period_of(&self, member: Id, length: usize) -> Option<String> {
        let date = self.site[member].date().filter(|_| {
            self.known_ranges(member, RangeKind::Titles, None)
                .is_empty()
        })?;
        Some(date.to_string().get(..length)?.to_owned())
    }

    /// Where a period or a span lies among the `dated` members, which are sorted.
    fn date_stretch(&self, range: usize, dated: &[Id]) -> Option<Stretch> {
        let linked = &self.ranges[range];
        let periods: BTreeSet<String> = match linked.kind {
            RangeKind::Titles | RangeKind::Run => return None,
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
            label: ranges::label(&self.name_of(&from)?, &self.name_of(&to)?),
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

    /// Where each range lies among the sorted `pages`. A page that is known to be in none goes with
    /// the known neighbour that shares the narrowest of today's groups with it. So does one that was
    /// lifted out of that neighbour's range, and is known only to be in the wider ones.
    fn stretches(&self, pages: &[Id], kind: RangeKind, period: Option<&str>) -> Vec<Stretch> {
        let known: Vec<Vec<usize>> = pages
            .iter()
            .map(|&page| self.known_ranges(page, kind, period))
            .collect();
        let anchored: Vec<usize> = (0..pages.len())
            .filter(|&place| !known[place].is_empty())
            .collect();
        let wider: FxHashSet<usize> = known
            .iter()
            .flat_map(|ranges| ranges.iter().rev().skip(1).copied())
            .collect();
        let mut by_range = BTreeMap::new();
        for (place, &page) in pages.iter().enumerate() {
            let near = match known[place].last() {
                None => {
                    let (before, after) =
                        anchored.split_at(anchored.partition_point(|&other| other <= place));
                    let neighbours = before.last().into_iter().chain(after.first()).copied();
                    self.groups_of(page).find_map(|group| {
                        neighbours
                            .clone()
                            .find(|&near| self.is_in(pages[near], group))
                    })
                }
                Some(narrowest) if wider.contains(narrowest) => {
                    self.deeper_neighbour(pages, &known, place).or(Some(place))
                }
                Some(_) => Some(place),
            };
            for &range in near.iter().flat_map(|&near| &known[near]) {
                by_range.entry(range).or_insert(place..place).end = place + 1;
            }
        }
        let stretches = by_range
            .into_iter()
            .map(|(range, places)| Stretch { range, places });
        self.nested(stretches.collect())
    }

    /// Returns the place of a page that shares today's narrowest group with the one at `place`, and is
    /// `known` to be in all of its ranges and in a narrower one.
    fn deeper_neighbour(&self, pages: &[Id], known: &[Vec<usize>], place: usize) -> Option<usize> {
        let group = self.groups_of(pages[place]).next()?;
        let is_beside = |&near: &usize| self.is_in(pages[near], group);
        let before = (0..place).rev().take_while(is_beside);
        let after = (place + 1..pages.len()).take_while(is_beside);
        before.chain(after).find(|&near| {
            known[near].len() > known[place].len() && known[near].starts_with(&known[place])
        })
    }

    fn is_in(&self, member: Id, group: Id) -> bool {
        self.groups_of(member).any(|it| it == group)
    }

    /// The members that go by their titles, in the alphabet in which the linked ranges are whole.
    fn sorted(&self, period: Option<&str>) -> Sorted<'l> {
        let has_dates = self.has_ranges_of_dates();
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

    /// Today's groups that hold `member`, the narrowest first.
    fn groups_of(&self, member: Id) -> impl Iterator<Item = Id> {
        let mut parents = self.site[member].parents.iter().copied();
        let narrowest =
            parents.find(|&parent| parent != self.id && self.site.list_of(parent) == self.id);
        let groups = narrowest.into_iter().flat_map(|it| self.site.way_up(it));
        groups.take_while(|&group| group != self.id)
    }

    fn is_grouped_by_date(&self, member: Id) -> bool {
        self.groups_of(member)
            .any(|group| self.site[group].is_range_of_dates())
    }
}

fn are_the_same(these: &[Id], those: &[Id]) -> bool {
    let [these, those] = [these, those].map(BTreeSet::from_iter);
    these == those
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
