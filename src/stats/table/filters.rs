//! Columns that say whether a row is a person's view of a page, in the period and the segment that count.

use super::comparisons::{Kept, Sums};
use super::count;
use super::layouts::{Layout, UMAMI_EVENTS};
use super::names::{self, Names};
use super::requests::{RequestColumns, is_status};
use super::sample::{Column, Row, Sample};
use crate::stats::address::is_placeholder;
use crate::stats::counter::{is_reading, is_success};
use crate::stats::ledger::Reason;

const UMAMI_PAGE_VIEW: u64 = 1;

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
    /// The cell does not name a click or the like.
    NoOtherEvent,
    UmamiEventType,
    Comparison(Kept),
}

impl Filter {
    /// Why the row is left out, if it is.
    pub fn fault(&self, row: &Row) -> Option<Reason> {
        let cell = self.column.cell(row);
        let first_word = || cell.split(' ').next().unwrap_or(cell);
        match &self.test {
            Test::Comparison(Kept::AllButTotal(total)) => (cell == total).then_some(Reason::Sum),
            _ if cell.is_empty() || is_placeholder(cell) => None,
            Test::Method => (!is_reading(first_word().as_bytes())).then_some(Reason::Method),
            Test::Status => {
                // A data frame with gaps writes `404.0`.
                let status = first_word().split('.').next().unwrap_or(cell);
                (is_status(status) && !is_success(status.as_bytes())).then_some(Reason::Status)
            }
            Test::Flag(reason) => is_set(cell).then_some(*reason),
            Test::PageView => {
                (!is_page_view(cell) && !is_short_page_view(cell)).then_some(Reason::Event)
            }
            Test::NoOtherEvent => names::OTHER_EVENTS
                .has(&names::key(cell))
                .then_some(Reason::Event),
            Test::UmamiEventType => {
                (count::parse(cell) != Some(UMAMI_PAGE_VIEW)).then_some(Reason::Event)
            }
            Test::Comparison(Kept::Only(wanted)) => (cell != wanted).then_some(Reason::Comparison),
            Test::Comparison(Kept::AllButEarlier) => {
                names::is_earlier(cell).then_some(Reason::Comparison)
            }
        }
    }

    pub fn role(&self) -> &'static str {
        match self.test {
            Test::Method => "method",
            Test::Status => "status",
            Test::Flag(Reason::Robot) => "robot",
            Test::Flag(Reason::Sum) | Test::Comparison(Kept::AllButTotal(_)) => "sum",
            Test::Flag(_) | Test::PageView | Test::NoOtherEvent | Test::UmamiEventType => "event",
            Test::Comparison(_) => "comparison",
        }
    }

    /// The one period or segment that is kept.
    pub fn choice(&self) -> Option<&str> {
        match &self.test {
            Test::Comparison(Kept::Only(wanted)) => Some(wanted),
            _ => None,
        }
    }
}

/// In any language that a spreadsheet may have saved it in.
fn is_set(cell: &str) -> bool {
    const TRUE: Names = Names("true|t|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|prawda|истина");
    count::parse(cell).map_or_else(|| TRUE.has(&cell.to_lowercase()), |number| number > 0)
}

pub fn of_requests(request: &RequestColumns) -> Vec<Filter> {
    let method = request.method.map(|column| Filter {
        column,
        test: Test::Method,
    });
    let status = request.status.map(|column| Filter {
        column,
        test: Test::Status,
    });
    method.into_iter().chain(status).collect()
}

pub fn of_flags(sample: &Sample<'_>) -> Vec<Filter> {
    let flag = |column: Column| {
        let reason = if sample.key(column) == "event" && !has_names(sample, column) {
            Reason::Event
        } else if sample.is_called(column, names::ROBOT_FLAGS) {
            Reason::Robot
        } else if names::SUM_FLAGS.are_within(sample.key(column)) {
            Reason::Sum
        } else {
            return None;
        };
        Some(Filter {
            column,
            test: Test::Flag(reason),
        })
    };
    sample.columns().filter_map(flag).collect()
}

/// What a table's rows are, where they are not views alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Sums,
    Events,
    Requests,
}

pub fn of_events(sample: &Sample<'_>, layout: Option<&Layout>, content: Content) -> Vec<Filter> {
    let is_umami = layout.is_some_and(|layout| layout.tool == UMAMI_EVENTS);
    let test = |column: Column| {
        let is_kind = sample.is_called(column, names::EVENT_KINDS);
        if is_umami && is_kind && sample.most(column, count::is_figure) {
            return Some(Test::UmamiEventType);
        }
        // The first rows may all be other events.
        let names_events =
            sample.is_called(column, names::EVENT_NAMES) || (is_kind && has_names(sample, column));
        if tells_page_views(sample, column) || (names_events && content != Content::Requests) {
            return Some(Test::PageView);
        }
        let may_name_events = names_events
            || (is_kind && content == Content::Events)
            || names::KINDS.has(sample.key(column));
        (may_name_events && content != Content::Sums).then_some(Test::NoOtherEvent)
    };
    sample
        .columns()
        .filter_map(|column| {
            Some(Filter {
                column,
                test: test(column)?,
            })
        })
        .collect()
}

/// Whether the column says of some rows that they are page views.
pub fn tells_page_views(sample: &Sample<'_>, column: Column) -> bool {
    let may_name_events = [names::EVENT_NAMES, names::EVENT_KINDS, names::KINDS]
        .iter()
        .any(|&names| sample.is_called(column, names));
    may_name_events && sample.any(column, is_page_view)
}

fn is_page_view(value: &str) -> bool {
    !value.contains('/') && names::PAGE_VIEW_EVENTS.are_within(&names::key(value))
}

fn is_short_page_view(value: &str) -> bool {
    names::SHORT_PAGE_VIEW_EVENTS.has(&names::key(value))
}

/// Whether the column holds names, and not just true and false.
fn has_names(sample: &Sample<'_>, column: Column) -> bool {
    const FALSE: Names = Names("false|f|no|falsch|faux|falso|onwaar|fałsz|ложь");
    sample.any(column, |value| {
        !count::is_figure(value) && !is_set(value) && !FALSE.has(&names::key(value))
    })
}

pub fn of_comparisons(sums: Sums<'_>) -> Vec<Filter> {
    let filter = |column: Column| {
        Some(Filter {
            column,
            test: Test::Comparison(sums.kept_by(column)?),
        })
    };
    sums.sample.columns().filter_map(filter).collect()
}
