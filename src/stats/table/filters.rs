//! Columns that say whether a row is a person's view of a page, in the period and the segment that count.

use super::layouts::{Layout, UMAMI_EVENTS};
use super::names::{self, Names};
use super::requests::{RequestColumns, is_status};
use super::sample::{Column, Row, Sample};
use crate::stats::address::is_placeholder;
use crate::stats::counter::{is_reading, is_success};
use crate::stats::ledger::Reason;

const UMAMI_PAGE_VIEW: &str = "1";

pub struct Filter {
    pub column: Column,
    test: Test,
}

enum Test {
    Method,
    Status,
    /// The row is left out if the cell is true, or a number other than 0.
    Flag(Reason),
    /// The cell is empty, or says that the row is a page view.
    PageView,
    UmamiEventType,
    /// The row is for this period or segment.
    Only(String),
}

impl Filter {
    /// Why the row is left out, if it is.
    pub fn fault(&self, row: &Row) -> Option<Reason> {
        let cell = self.column.cell(row);
        if cell.is_empty() || is_placeholder(cell) {
            return None;
        }
        let first_word = cell.split(' ').next().unwrap_or(cell);
        match &self.test {
            Test::Method => (!is_reading(first_word.as_bytes())).then_some(Reason::Method),
            Test::Status => (is_status(first_word) && !is_success(first_word.as_bytes())).then_some(Reason::Status),
            Test::Flag(reason) => is_set(cell).then_some(*reason),
            Test::PageView => (!names::PAGE_VIEW_EVENTS.has(&names::key(cell))).then_some(Reason::Event),
            Test::UmamiEventType => (cell != UMAMI_PAGE_VIEW).then_some(Reason::Event),
            Test::Only(wanted) => (cell != wanted).then_some(Reason::Comparison),
        }
    }

    pub fn role(&self) -> &'static str {
        match self.test {
            Test::Method => "method",
            Test::Status => "status",
            Test::Flag(Reason::Robot) => "robot",
            Test::Flag(Reason::Sum) => "sum",
            Test::Flag(_) | Test::PageView | Test::UmamiEventType => "event",
            Test::Only(_) => "comparison",
        }
    }

    /// The one period or segment that is kept.
    pub fn choice(&self) -> Option<&str> {
        match &self.test {
            Test::Only(wanted) => Some(wanted),
            _ => None,
        }
    }
}

/// In any language that a spreadsheet may have saved it in.
fn is_set(cell: &str) -> bool {
    const TRUE: Names = Names("true|t|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|prawda|истина");
    cell.parse::<u32>().map_or_else(|_| TRUE.has(&cell.to_lowercase()), |number| number > 0)
}

pub fn of_requests(request: &RequestColumns) -> Vec<Filter> {
    let method = request.method.map(|column| Filter { column, test: Test::Method });
    let status = request.status.map(|column| Filter { column, test: Test::Status });
    method.into_iter().chain(status).collect()
}

pub fn of_flags(sample: &Sample<'_>) -> Vec<Filter> {
    let flag = |column: Column| {
        let reason = if sample.key(column) == "event" {
            Reason::Event
        } else if sample.is_called(column, names::ROBOT_FLAGS) {
            Reason::Robot
        } else if names::SUM_FLAGS.are_within(sample.key(column)) {
            Reason::Sum
        } else {
            return None;
        };
        Some(Filter { column, test: Test::Flag(reason) })
    };
    sample.columns().filter_map(flag).collect()
}

/// For a table that does not count views alone.
pub fn of_events(sample: &Sample<'_>, layout: Option<&Layout>) -> Vec<Filter> {
    let is_umami = layout.is_some_and(|layout| layout.tool == UMAMI_EVENTS);
    let test = |column: Column| {
        if is_umami && sample.key(column) == "eventtype" && sample.has_whole_numbers(column) {
            Some(Test::UmamiEventType)
        } else {
            (sample.is_called(column, names::EVENT_NAMES) || tells_page_views(sample, column)).then_some(Test::PageView)
        }
    };
    sample.columns().filter_map(|column| Some(Filter { column, test: test(column)? })).collect()
}

/// Whether the column says of some rows that they are page views.
pub fn tells_page_views(sample: &Sample<'_>, column: Column) -> bool {
    let may_name_events =
        names::KIND_WORDS.has_word_of(sample.name(column)) || sample.is_called(column, names::EVENT_NAMES);
    let is_page_view = |value: &str| !value.contains('/') && names::key(value) == "pageview";
    may_name_events && sample.any(column, is_page_view)
}

/// For a table of sums, which has each page once for each period or segment that it compares.
pub fn of_comparisons(sample: &Sample<'_>) -> Vec<Filter> {
    let is_earlier = |value: &str| names::EARLIER.has_word_of(value) || names::EARLIER.has(&names::key(value));
    let is_whole = |value: &str| names::WHOLES.has(&names::key(value));
    let filter = |column: Column| {
        let is_named = sample.is_called(column, names::COMPARISONS);
        let compares_periods = sample.key(column) == "period" && sample.any(column, is_earlier);
        // Matomo gives each row a segment of its own, such as `pageUrl==…`.
        if !(is_named || compares_periods) || sample.any(column, |value| value.starts_with("pageUrl=")) {
            return None;
        }
        let whole = sample.values(column).find(|value| is_whole(value));
        let wanted = whole.or_else(|| sample.values(column).find(|value| !is_earlier(value)))?;
        Some(Filter { column, test: Test::Only(wanted.to_owned()) })
    };
    sample.columns().filter_map(filter).collect()
}
