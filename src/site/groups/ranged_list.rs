//! Which members of a list its linked ranges hold today, judged by the pages that hang under them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::restore::{LinkedRange, MONTH, RangeKind, YEAR, todays_group};
use super::titles::{Letters, Sorted};
use crate::site::{Id, Range, Site};
use crate::text::slug;
use crate::url::Url;

/// What a linked range holds today.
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

    /// The contents of each range that has any left, by its index.
    pub fn contents(&self) -> BTreeMap<usize, RangeContents> {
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
