//! Rows of a table of sums that count the same visits again: for a period that is compared, for a segment,
//! by another measure, or as a page's total.

use rustc_hash::{FxHashMap, FxHashSet};

use super::count;
use super::names::{self, CountName};
use super::sample::{Column, Row, Sample};
use super::signs;
use crate::stats::dates::{Period, is_range};

/// An exporter compares this many periods. More that do not overlap are a series.
const PERIODS_COMPARED: usize = 2;

/// One page's row may be the sum of its others by chance, and so may a row be equal to one other.
const FEWEST_TOTALS: usize = 2;
const FEWEST_PARTS: usize = 2;

/// Which rows count, by their value in one column.
pub enum Kept {
    Only(String),
    AllButEarlier,
    /// The rows with this value hold the sum of their page's other rows.
    AllButTotal(String),
}

#[derive(Clone, Copy)]
pub struct Sums<'s> {
    pub sample: &'s Sample<'s>,
    pub path: Column,
    pub count: Column,
}

impl<'s> Sums<'s> {
    /// `None` if the column compares nothing.
    pub fn kept_by(self, column: Column) -> Option<Kept> {
        let Sums { sample, path, .. } = self;
        let is_comparison = sample.is_called(column, names::COMPARISONS);
        // Matomo gives each row a segment of its own, such as `pageUrl==…`.
        let is_matomos = sample.any(column, |value| value.starts_with("pageUrl="));
        let is_title = names::TITLES.are_within(sample.key(column));
        let has_figures = sample.most(column, |value| count::is_figure(value) && !is_range(value));
        if column == path || is_title || is_matomos || (has_figures && !is_comparison) {
            return None;
        }
        let is_segment = sample.is_called(column, names::SEGMENTS);
        let is_named = is_segment || sample.is_called(column, names::PERIODS);
        let splits_pages = signs::splits_pages(sample, path, column);
        if !is_comparison && !is_named && !splits_pages {
            return None;
        }
        let only = |value: &str| Kept::Only(value.to_owned());
        if let Some(whole) = sample.values(column).find(|value| names::is_whole(value)) {
            // Whatever the column is called, a row for "All Users" or "Totals" repeats the page's other rows.
            let paths_of =
                |sample: &Sample<'_>| sample.values(path).collect::<FxHashSet<_>>().len();
            let has_most_pages =
                2 * paths_of(&sample.with_rows(|row| column.cell(row) == whole)) > paths_of(sample);
            if is_comparison || has_most_pages {
                return Some(only(whole));
            }
        }
        let values = self.values_but_earlier(column);
        let periods = periods_in(&values);
        if periods
            .as_ref()
            .is_some_and(|periods| periods.len() > PERIODS_COMPARED && !have_overlap(periods))
        {
            return None;
        }
        if is_comparison
            || (splits_pages
                && (is_segment || self.compares_periods(column, &values, periods.as_deref())))
        {
            return values.first().copied().map(only);
        }
        if splits_pages {
            if let Some(measure) = best_measure(&values) {
                return Some(only(measure));
            }
            if let Some(total) = self.total_in(column) {
                return Some(Kept::AllButTotal(total.to_owned()));
            }
        }
        is_named.then_some(Kept::AllButEarlier)
    }

    /// Each once, in the order of the rows.
    fn values_but_earlier(self, column: Column) -> Vec<&'s str> {
        let mut seen = FxHashSet::default();
        self.sample
            .values(column)
            .filter(|value| seen.insert(*value) && !names::is_earlier(value))
            .collect()
    }

    /// By a column's values alone, so in any language.
    fn compares_periods(self, column: Column, values: &[&str], periods: Option<&[Period]>) -> bool {
        let all_end_today = values.len() > 1 && values.iter().all(|value| names::ends_today(value));
        let is_pair =
            values.len() == PERIODS_COMPARED && values.iter().all(|value| is_range(value));
        let is_in_sequence = matches!(periods, Some([first, second]) if first.last < second.first);
        // An exporter writes a page's rows together, the chosen period first.
        let is_exported = is_pair && !is_in_sequence && self.has_pages_together();
        // Ranges that differ from page to page say when each was first and last seen.
        let are_shared = self.sample.values(column).count() >= 2 * values.len();
        all_end_today || is_exported || (are_shared && periods.is_some_and(have_overlap))
    }

    fn has_pages_together(self) -> bool {
        let mut paths: Vec<&str> = self.sample.values(self.path).collect();
        paths.dedup();
        paths.len() == paths.iter().collect::<FxHashSet<_>>().len()
    }

    /// The value, which may be empty, of the rows that hold the sum of their page's other rows.
    fn total_in(self, column: Column) -> Option<&'s str> {
        let mut pages: FxHashMap<&str, Vec<&'s Row>> = FxHashMap::default();
        self.sample
            .rows
            .iter()
            .for_each(|&row| pages.entry(self.path.cell(row)).or_default().push(row));
        // The sample may end among a page's rows.
        if pages.len() > FEWEST_TOTALS {
            pages.remove(self.path.cell(self.sample.rows.last()?));
        }
        if pages
            .values()
            .filter(|rows| rows.len() > FEWEST_PARTS)
            .count()
            < FEWEST_TOTALS
        {
            return None;
        }
        let views = |row: &Row| u128::from(count::parse(self.count.cell(row)).unwrap_or(0));
        let is_total_of = |value: &str, rows: &[&Row]| {
            let (totals, parts): (Vec<&Row>, Vec<&Row>) =
                rows.iter().partition(|row| column.cell(row) == value);
            let sum: u128 = parts.into_iter().map(views).sum();
            matches!(totals.as_slice(), [total] if views(total) == sum && sum > 0)
        };
        let mut values = self.sample.rows.iter().map(|&row| column.cell(row));
        values.find(|value| pages.values().all(|rows| is_total_of(value, rows)))
    }
}

/// `None` unless each value is a range of days that can be read.
fn periods_in(values: &[&str]) -> Option<Vec<Period>> {
    values.iter().map(|value| Period::parse(value)).collect()
}

/// One week may end on the day on which the next begins.
fn have_overlap(periods: &[Period]) -> bool {
    let overlap = |one: &Period, other: &Period| one.first < other.last && other.first < one.last;
    periods
        .iter()
        .enumerate()
        .any(|(position, one)| periods[..position].iter().any(|other| overlap(one, other)))
}

/// Of a column with such values as `pageviews` and `visitors`.
fn best_measure<'v>(values: &[&'v str]) -> Option<&'v str> {
    let name = |value: &str| CountName::of(&names::key(value));
    let measures: Vec<&str> = values
        .iter()
        .copied()
        .filter(|value| name(value).is_some())
        .collect();
    let names_measures = measures.len() > 1 && 2 * measures.len() >= values.len();
    measures
        .into_iter()
        .min_by_key(|value| name(value))
        .filter(|_| names_measures)
}
