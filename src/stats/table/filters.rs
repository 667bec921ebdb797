//! Columns that say whether a row is a person's view of a page, in the period and the segment that count.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layouts::{ExportLayout, UMAMI_EVENTS};
use super::names::{self, CountName, Names};
use super::sample::{Cells, Column, Sample, is_figure, parse_count};
use super::schema::{RequestColumns, is_status};
use crate::stats::{Period, SkipReason, is_get, is_placeholder, is_range, is_success};

const UMAMI_PAGE_VIEW: u64 = 1;

pub struct Filter {
    pub column: Column,
    test: RowTest,
}

enum RowTest {
    Method,
    Status,
    /// The row is left out if the cell is true, or a number other than 0.
    Flag(SkipReason),
    /// The cell is empty, or says that the row is a page view.
    PageView,
    /// The cell does not name a click or the like.
    NoOtherEvent,
    UmamiEventType,
    /// The cell names this period, segment or measure.
    Only(String),
    /// The cell does not name an earlier period.
    NotEarlier,
    /// The cell does not have this value, which marks the sum of a page's other rows.
    NoTotal(String),
}

impl Filter {
    /// Says why the row is left out, if it is.
    pub fn fault(&self, row: &Cells) -> Option<SkipReason> {
        let cell = self.column.cell(row);
        let first_word = || cell.split(' ').next().unwrap_or(cell);
        match &self.test {
            RowTest::NoTotal(total) => (cell == total).then_some(SkipReason::Sum),
            _ if cell.is_empty() || is_placeholder(cell) => None,
            RowTest::Method => (!is_get(first_word().as_bytes())).then_some(SkipReason::Method),
            RowTest::Status => {
                // A data frame with gaps writes `404.0`.
                let status = first_word().split('.').next().unwrap_or(cell);
                (is_status(status) && !is_success(status.as_bytes())).then_some(SkipReason::Status)
            }
            RowTest::Flag(reason) => is_set(cell).then_some(*reason),
            RowTest::PageView => (!is_page_view(cell)
                && !names::SHORT_PAGE_VIEW_EVENTS.has_name(cell))
            .then_some(SkipReason::Event),
            RowTest::NoOtherEvent => names::OTHER_EVENTS
                .has_name(cell)
                .then_some(SkipReason::Event),
            RowTest::UmamiEventType => {
                (parse_count(cell) != Some(UMAMI_PAGE_VIEW)).then_some(SkipReason::Event)
            }
            RowTest::Only(wanted) => (cell != wanted).then_some(SkipReason::Comparison),
            RowTest::NotEarlier => names::is_earlier(cell).then_some(SkipReason::Comparison),
        }
    }

    pub fn role(&self) -> &'static str {
        match self.test {
            RowTest::Method => "method",
            RowTest::Status => "status",
            RowTest::Flag(SkipReason::Robot) => "robot",
            RowTest::Flag(SkipReason::Sum) | RowTest::NoTotal(_) => "sum",
            RowTest::Flag(_)
            | RowTest::PageView
            | RowTest::NoOtherEvent
            | RowTest::UmamiEventType => "event",
            RowTest::Only(_) | RowTest::NotEarlier => "comparison",
        }
    }

    /// Returns the one period or segment that is kept.
    pub fn choice(&self) -> Option<&str> {
        match &self.test {
            RowTest::Only(wanted) => Some(wanted),
            _ => None,
        }
    }
}

/// Whether a flag is true, in any language that a spreadsheet may have saved it in.
fn is_set(cell: &str) -> bool {
    const TRUE: Names = Names("true|t|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|prawda|истина");
    parse_count(cell).map_or_else(|| TRUE.has(&cell.to_lowercase()), |number| number > 0)
}

impl Sample<'_> {
    /// Returns the filters for a request's method and status, and for columns that flag robots, events or sums.
    pub fn request_filters(&self, request: &RequestColumns) -> Vec<Filter> {
        let mut filters = Vec::new();
        for (column, test) in [
            (request.method, RowTest::Method),
            (request.status, RowTest::Status),
        ] {
            filters.extend(column.map(|column| Filter { column, test }));
        }
        filters.extend(self.filters_by(|column| self.flag_of(column).map(RowTest::Flag)));
        filters
    }

    /// Returns a filter for each column that `test_of` has a test for.
    fn filters_by(&self, test_of: impl Fn(Column) -> Option<RowTest>) -> Vec<Filter> {
        self.columns()
            .filter_map(|column| {
                Some(Filter {
                    column,
                    test: test_of(column)?,
                })
            })
            .collect()
    }

    fn flag_of(&self, column: Column) -> Option<SkipReason> {
        if self.key(column) == "event" && !self.has_names(column) {
            Some(SkipReason::Event)
        } else if self.is_called(column, names::ROBOT_FLAGS) {
            Some(SkipReason::Robot)
        } else {
            names::SUM_FLAGS
                .are_within(self.key(column))
                .then_some(SkipReason::Sum)
        }
    }

    pub fn event_filters(&self, layout: Option<&ExportLayout>, content: RowContent) -> Vec<Filter> {
        let is_umami = layout.is_some_and(|layout| layout.tool == UMAMI_EVENTS);
        self.filters_by(|column| self.event_test(column, is_umami, content))
    }

    fn event_test(&self, column: Column, is_umami: bool, content: RowContent) -> Option<RowTest> {
        let is_kind = self.is_called(column, names::EVENT_KINDS);
        if is_umami && is_kind && self.most(column, is_figure) {
            return Some(RowTest::UmamiEventType);
        }
        // The first rows may all be other events.
        let names_events =
            self.is_called(column, names::EVENT_NAMES) || (is_kind && self.has_names(column));
        if self.tells_page_views(column) || (names_events && content != RowContent::Requests) {
            return Some(RowTest::PageView);
        }
        let may_name_events = names_events
            || (is_kind && content == RowContent::Events)
            || names::KINDS.has(self.key(column));
        (may_name_events && content != RowContent::Sums).then_some(RowTest::NoOtherEvent)
    }

    /// Whether the column says of some rows that they are page views.
    pub fn tells_page_views(&self, column: Column) -> bool {
        let may_name_events = [names::EVENT_NAMES, names::EVENT_KINDS, names::KINDS]
            .iter()
            .any(|&names| self.is_called(column, names));
        may_name_events && self.any(column, is_page_view)
    }

    /// Whether the column holds names, and not just true and false.
    fn has_names(&self, column: Column) -> bool {
        const FALSE: Names = Names("false|f|no|falsch|faux|falso|onwaar|fałsz|ложь");
        self.any(column, |value| {
            !is_figure(value) && !is_set(value) && !FALSE.has_name(value)
        })
    }

    pub fn comparison_filters(&self, path: Column, count: Column) -> Vec<Filter> {
        let table = TableOfSums {
            sample: self,
            path,
            count,
        };
        self.filters_by(|column| table.comparison_in(column))
    }

    fn distinct_values(&self, column: Column) -> usize {
        FxHashSet::from_iter(self.values(column)).len()
    }
}

/// What a table's rows are, where they are not views alone.
#[derive(Clone, Copy, PartialEq)]
pub enum RowContent {
    Sums,
    Events,
    Requests,
}

fn is_page_view(value: &str) -> bool {
    !value.contains('/') && names::PAGE_VIEW_EVENTS.are_within(&names::key(value))
}

/// An exporter compares this many periods. More that do not overlap are a series.
const PERIODS_COMPARED: usize = 2;

/// One page's row may be the sum of its others by chance, and so may a row be equal to one other.
const FEWEST_TOTALS: usize = 2;
const FEWEST_PARTS: usize = 2;

/// A table with a count in each row. Some of its rows may count the same visits again: for a period that is
/// compared, for a segment, by another measure, or as a page's total.
#[derive(Clone, Copy)]
struct TableOfSums<'s> {
    sample: &'s Sample<'s>,
    path: Column,
    count: Column,
}

impl<'s> TableOfSums<'s> {
    /// Returns the test that keeps each visit once, or `None` if the column compares nothing.
    fn comparison_in(self, column: Column) -> Option<RowTest> {
        let TableOfSums { sample, path, .. } = self;
        let is_comparison = sample.is_called(column, names::COMPARISONS);
        // Matomo gives each row a segment of its own, such as `pageUrl==…`.
        let is_matomos = sample.any(column, |value| value.starts_with("pageUrl="));
        let is_title = names::TITLES.are_within(sample.key(column));
        let has_figures = sample.most(column, |value| is_figure(value) && !is_range(value));
        if column == path || is_title || is_matomos || (has_figures && !is_comparison) {
            return None;
        }
        let is_segment = sample.is_called(column, names::SEGMENTS);
        let is_named = is_segment || sample.is_called(column, names::PERIODS);
        let splits_pages = sample.splits_pages(path, column);
        if !is_comparison && !is_named && !splits_pages {
            return None;
        }
        let only = |value: &str| RowTest::Only(value.to_owned());
        if let Some(whole) = sample.values(column).find(|value| names::is_whole(value)) {
            // Whatever the column is called, a row for "All Users" or "Totals" repeats the page's other rows.
            let of_whole = sample.with_rows(|row| column.cell(row) == whole);
            let has_most_pages = 2 * of_whole.distinct_values(path) > sample.distinct_values(path);
            if is_comparison || has_most_pages {
                return Some(only(whole));
            }
        }
        let values = self.values_but_earlier(column);
        // There are periods only if each value is a range of days that can be read.
        let periods: Option<Vec<Period>> =
            values.iter().map(|value| Period::parse(value)).collect();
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
                return Some(RowTest::NoTotal(total.to_owned()));
            }
        }
        is_named.then_some(RowTest::NotEarlier)
    }

    /// Returns each value that names no earlier period once, in the order of the rows.
    fn values_but_earlier(self, column: Column) -> Vec<&'s str> {
        let mut seen = FxHashSet::default();
        self.sample
            .values(column)
            .filter(|value| seen.insert(*value) && !names::is_earlier(value))
            .collect()
    }

    /// Whether a column compares periods. Only its values are used, so this works in any language.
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
        paths.len() == self.sample.distinct_values(self.path)
    }

    /// Returns the value, which may be empty, of the rows that hold the sum of their page's other rows.
    fn total_in(self, column: Column) -> Option<&'s str> {
        let mut pages: FxHashMap<&str, Vec<&'s Cells>> = FxHashMap::default();
        for &row in &self.sample.rows {
            pages.entry(self.path.cell(row)).or_default().push(row);
        }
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
        let mut values = self.sample.rows.iter().map(|&row| column.cell(row));
        values.find(|value| {
            pages
                .values()
                .all(|rows| self.has_total(rows, column, value))
        })
    }

    /// Whether just one of a page's rows has `value` in `column`, and holds the sum of the others.
    fn has_total(self, rows: &[&Cells], column: Column, value: &str) -> bool {
        let views = |row: &Cells| u128::from(parse_count(self.count.cell(row)).unwrap_or(0));
        let (totals, parts): (Vec<&Cells>, Vec<&Cells>) =
            rows.iter().partition(|row| column.cell(row) == value);
        let sum: u128 = parts.into_iter().map(views).sum();
        matches!(totals[..], [total] if views(total) == sum && sum > 0)
    }
}

/// One week may end on the day on which the next begins.
fn have_overlap(periods: &[Period]) -> bool {
    let overlap = |one: &Period, other: &Period| one.first < other.last && other.first < one.last;
    periods
        .iter()
        .enumerate()
        .any(|(position, one)| periods[..position].iter().any(|other| overlap(one, other)))
}

/// Picks the best measure from a column with such values as `pageviews` and `visitors`.
fn best_measure<'v>(values: &[&'v str]) -> Option<&'v str> {
    let mut measures = values.to_vec();
    measures.retain(|value| CountName::of(value).is_some());
    let names_measures = measures.len() > 1 && 2 * measures.len() >= values.len();
    measures
        .into_iter()
        .min_by_key(|value| CountName::of(value))
        .filter(|_| names_measures)
}
