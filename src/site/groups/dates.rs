//! Groups by year and month, newest first.

use std::cmp::Reverse;

use jiff::civil::Date;

use super::ranges::{self, Gap, Group};
use super::{Sizes, titles};
use crate::site::{Id, Range, Site};

/// Whether the dates tell the pages apart. Pages that were all imported in one month do not differ.
pub fn are_spread(site: &Site, members: &[Id]) -> bool {
    let mut months = members
        .iter()
        .filter_map(|&id| site[id].date())
        .map(Date::first_of_month);
    months
        .next()
        .is_some_and(|first| months.any(|month| month != first))
}

pub fn group(site: &Site, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let mut dated: Vec<(Date, Id)> = members
        .into_iter()
        .filter_map(|id| Some((site[id].date()?, id)))
        .collect();
    dated.sort_by_key(|&(date, _)| Reverse(date));
    let years = dated.chunk_by(|a, b| a.0.year() == b.0.year());
    years
        .map(|in_year| {
            let year = format!("{:04}", in_year[0].0.year());
            let mut group = period(year.clone(), year, in_year[0].0.first_of_year(), in_year);
            if in_year.len() > sizes.pages {
                let months = in_year
                    .chunk_by(|a, b| a.0.month() == b.0.month())
                    .map(|in_month| month(site, in_month, sizes));
                group.subgroups = ranges::nest(months.collect(), sizes.groups, sizes.groups);
                group.members.clear();
            }
            group
        })
        .collect()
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
        group
            .subgroups
            .iter_mut()
            .for_each(|subgroup| place_within(subgroup, &group.slug, &label));
    }
    group
}

fn period(slug: String, label: String, start: Date, dated: &[(Date, Id)]) -> Group {
    // The gap after a year that ends in 9 starts a decade, and is the best place to cut.
    let next = format!("{:04}", dated[0].0.year() + 1);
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
fn place_within(group: &mut Group, slug: &str, label: &str) {
    group.slug = format!("{slug}/{}", group.slug);
    group.from = format!("{label}, {}", group.label());
    group.to.clone_from(&group.from);
    group
        .subgroups
        .iter_mut()
        .for_each(|subgroup| place_within(subgroup, slug, label));
}
