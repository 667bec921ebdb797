//! Groups by year, and by month within a year, newest first.

use std::cmp::Reverse;

use jiff::civil::Date;

use super::ranges::{self, Gap, Group};
use super::{Sizes, titles};
use crate::site::{Id, Range, Site};

#[derive(Clone, Copy)]
struct DatedPage {
    date: Date,
    id: Id,
}

/// Whether most of the pages have dates, and those differ. Pages that were all imported in one month do not.
pub fn tell_apart(site: &Site, members: &[Id]) -> bool {
    let months: Vec<Date> = members
        .iter()
        .filter_map(|&id| Some(site[id].date()?.first_of_month()))
        .collect();
    2 * months.len() >= members.len() && months.iter().any(|&month| month != months[0])
}

/// A list that lies within one year is cut into its months at once.
pub fn group(site: &Site, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let dated = |id: Id| site[id].date().map(|date| DatedPage { date, id });
    let mut pages: Vec<DatedPage> = members.into_iter().filter_map(dated).collect();
    pages.sort_by_key(|page| Reverse(page.date));
    let years: Vec<&[DatedPage]> = pages
        .chunk_by(|a, b| a.date.year() == b.date.year())
        .collect();
    if let [only] = years[..] {
        return months(site, only, sizes);
    }
    let mut groups = Vec::new();
    for in_year in years {
        let start = in_year[0].date.first_of_year();
        let year = format!("{:04}", start.year());
        let mut group = period(year.clone(), year, start, in_year);
        if in_year.len() > sizes.pages {
            group.divide(months(site, in_year, sizes), sizes);
        }
        groups.push(group);
    }
    groups
}

fn months(site: &Site, in_year: &[DatedPage], sizes: Sizes) -> Vec<Group> {
    let mut groups = Vec::new();
    for in_month in in_year.chunk_by(|a, b| a.date.month() == b.date.month()) {
        let date = in_month[0].date;
        let label = site.language.month(date);
        let slug = format!("{:04}/{:02}", date.year(), date.month());
        let mut group = period(slug, label.clone(), date.first_of_month(), in_month);
        if in_month.len() > sizes.pages {
            group.divide(titles::group(site, group.members.clone(), sizes), sizes);
            ranges::move_below(&mut group.subgroups, &group.slug);
            label_within(&mut group.subgroups, &label);
        }
        groups.push(group);
    }
    groups
}

fn period(slug: String, label: String, start: Date, pages: &[DatedPage]) -> Group {
    // The gap after a year that ends in 9 starts a decade, and is the best place to cut.
    let next = format!("{:04}", start.year() + 1);
    Group {
        gap_before: Gap::between(if slug.len() == 4 { &next } else { &slug }, &slug, &slug),
        slug,
        from: label.clone(),
        to: label,
        range: Range::Period(start),
        members: pages.iter().map(|page| page.id).collect(),
        subgroups: Vec::new(),
    }
}

/// Makes "A–C" into "March 2019, A–C".
fn label_within(groups: &mut [Group], month: &str) {
    for group in groups {
        group.from = format!("{month}, {}", group.label());
        group.to.clone_from(&group.from);
        label_within(&mut group.subgroups, month);
    }
}
