//! Whether a table has a row for each hit, or sums.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::count;
use super::names;
use super::requests::RequestColumns;
use super::sample::{Column, Row, Sample};
use crate::stats::dates::{epoch_seconds, is_date};
use crate::stats::privacy::is_ip_address;

/// Sums may have a row twice by mishap, but not one row in this many.
const ROWS_PER_REPEAT: usize = 5;

const MINUTE: i64 = 60;
const QUARTER_HOUR: i64 = 15 * MINUTE;
const HOUR: i64 = 60 * MINUTE;

/// Its groups are the minutes and the seconds.
static TIME_OF_DAY: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:^|[^0-9])[0-9]{1,2}:([0-9]{2})(?::([0-9]{2}))?").expect("the pattern is sound")
});

/// How much a table looks like a list of hits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// It has times or requests, as sums by the hour or by status do too.
    Slight,
    /// It has visitors, fine times or repeated rows, which sums seldom do.
    Fair,
    /// Its paths or requests come again and again, at all times.
    Strong,
    /// It has the time and the visitor of each row.
    OfVisitors,
    /// And the request too.
    OfServerLog,
}

pub struct Signs {
    pub likeness: Likeness,
    pub repeats_paths: bool,
    /// Columns of numbers that may be anything, and so may be views.
    pub figures: Vec<Column>,
}

impl Signs {
    /// From the rows that have a path.
    pub fn of(sample: &Sample<'_>, path: Column, request: &RequestColumns) -> Signs {
        let is_measured = |column: &Column| {
            let is_known = *column == path || Some(*column) == request.status;
            let is_time = is_clock(sample, *column) || is_date_column(sample, *column);
            !is_known && !is_time && is_numeric(sample, *column) && !is_client(sample, *column)
        };
        let (measured, labels): (Vec<Column>, Vec<Column>) =
            sample.columns().partition(is_measured);
        let is_time_of_view =
            |column: &Column| !names::OTHER_TIMES.has_word_of(sample.name(*column));
        let clocks: Vec<Column> = sample
            .columns()
            .filter(|&column| is_clock(sample, column))
            .filter(is_time_of_view)
            .collect();

        let has_clock = !clocks.is_empty();
        let has_named_clock = clocks
            .iter()
            .any(|&column| sample.is_called(column, names::DATES));
        let has_times_finer_than = |step: i64| {
            let is_odd = |value: &str| seconds_of(value).is_some_and(|seconds| seconds % step != 0);
            clocks.iter().any(|&column| sample.any(column, is_odd))
        };
        // Sums are for whole minutes at the finest, and seldom for less than a quarter of an hour.
        let has_odd_seconds = has_times_finer_than(MINUTE);
        let has_odd_minutes = has_times_finer_than(QUARTER_HOUR);
        let has_client = sample.columns().any(|column| is_client(sample, column));
        let has_visitor = has_client || !sample.called(names::VISITOR_IDS).is_empty();
        let has_request = request.method.or(request.status).is_some();
        let repeats_paths = repeats(&sample.rows, &[path]) > 0;
        // Rows that differ in their figures alone, or not at all.
        let repeats_rows = repeats(&sample.rows, &labels) * ROWS_PER_REPEAT > sample.rows.len();

        let likeness = if has_clock && has_client && has_request {
            Likeness::OfServerLog
        } else if has_clock && has_visitor {
            Likeness::OfVisitors
        } else if (has_odd_seconds && (has_request || repeats_paths))
            || (has_clock && has_request && repeats_rows)
        {
            Likeness::Strong
        } else if has_visitor
            || has_odd_seconds
            || repeats_rows
            || (has_odd_minutes && repeats_paths)
        {
            Likeness::Fair
        } else if has_named_clock || (repeats_paths && (has_clock || has_request)) {
            Likeness::Slight
        } else {
            Likeness::None
        };
        let is_flag = |column: Column| {
            sample.is_called(column, names::ROBOT_FLAGS)
                || sample.is_called(column, names::SUM_FLAGS)
        };
        let may_be_views =
            |column: &Column| !is_flag(*column) && !names::describes_a_hit(sample.name(*column));
        Signs {
            likeness,
            repeats_paths,
            figures: measured.into_iter().filter(may_be_views).collect(),
        }
    }
}

fn is_numeric(sample: &Sample<'_>, column: Column) -> bool {
    // A count may be spoilt, as in `1.2k`.
    let is_number = |value: &str| {
        count::is_figure(value.trim_end_matches(['k', 'K', 'M'])) || count::parse(value).is_some()
    };
    sample.most(column, is_number)
}

pub fn is_date_column(sample: &Sample<'_>, column: Column) -> bool {
    sample.all(column, is_date)
}

fn is_clock(sample: &Sample<'_>, column: Column) -> bool {
    let is_named = sample.is_called(column, names::DATES);
    // A time with no date may be a duration, and a large number a size.
    let is_time = |value: &str| {
        seconds_of(value).is_some() && (is_named || (value.contains(':') && is_date(value)))
    };
    sample.most(column, is_time)
}

/// The seconds past the hour; `None` if the value has no time of day.
fn seconds_of(value: &str) -> Option<i64> {
    if let Some(seconds) = epoch_seconds(value) {
        return Some(seconds % HOUR);
    }
    let time = TIME_OF_DAY.captures(value)?;
    let [minutes, seconds] =
        [time.get(1), time.get(2)].map(|digits| digits?.as_str().parse::<i64>().ok());
    Some(minutes? * MINUTE + seconds.unwrap_or(0))
}

fn is_client(sample: &Sample<'_>, column: Column) -> bool {
    sample.is_called(column, names::CLIENTS) || sample.most(column, is_ip_address)
}

/// How many rows are the same in `columns` as an earlier one.
pub fn repeats(rows: &[&Row], columns: &[Column]) -> usize {
    let cells: FxHashSet<Vec<&str>> = rows
        .iter()
        .map(|row| columns.iter().map(|column| column.cell(row)).collect())
        .collect();
    rows.len() - cells.len()
}

/// Whether the column tells apart rows that have the same path.
pub fn splits_pages(sample: &Sample<'_>, path: Column, column: Column) -> bool {
    repeats(&sample.rows, &[path]) > repeats(&sample.rows, &[path, column])
}
