//! Whether a table has a row for each hit, or sums.

use std::net::{IpAddr, SocketAddr};
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::count;
use super::names;
use super::requests::RequestColumns;
use super::sample::{Column, Row, Sample};
use crate::stats::dates::{epoch_seconds, is_date};

/// Sums may have a row twice by mishap, but not one row in this many.
const ROWS_PER_REPEAT: usize = 5;

/// Its group is the seconds.
static TIME_OF_DAY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?:^|[^0-9])[0-9]{1,2}:[0-9]{2}(?::([0-9]{2}))?").expect("the pattern is sound"));

pub struct Signs {
    /// A column with a time of day.
    has_clock: bool,
    has_named_clock: bool,
    /// Sums are for whole minutes at the finest.
    has_odd_seconds: bool,
    has_client: bool,
    has_visitor_id: bool,
    has_request: bool,
    pub repeats_paths: bool,
    /// Rows that differ in their figures alone, or not at all.
    repeats_rows: bool,
    /// Columns of numbers that may be anything, and so may be views.
    pub figures: Vec<Column>,
}

impl Signs {
    /// From the rows that have a path.
    pub fn of(sample: &Sample<'_>, path: Column, request: &RequestColumns) -> Signs {
        let clocks: Vec<Column> = sample.columns().filter(|&column| is_clock(sample, column)).collect();
        let has_odd_seconds = |value: &str| seconds_of(value).is_some_and(|seconds| seconds != 0);
        let is_measured = |column: Column| {
            let is_known = column == path || Some(column) == request.status || clocks.contains(&column);
            !is_known && is_numeric(sample, column) && !is_client(sample, column) && !is_date_column(sample, column)
        };
        let is_label = |column: &Column| !is_measured(*column);
        let labels: Vec<Column> = sample.columns().filter(is_label).collect();
        Signs {
            has_clock: !clocks.is_empty(),
            has_named_clock: clocks.iter().any(|&column| sample.is_called(column, names::DATES)),
            has_odd_seconds: clocks.iter().any(|&column| sample.any(column, has_odd_seconds)),
            has_client: sample.columns().any(|column| is_client(sample, column)),
            has_visitor_id: !sample.called(names::VISITOR_IDS).is_empty(),
            has_request: request.method.or(request.status).is_some(),
            repeats_paths: repeats(&sample.rows, &[path]) > 0,
            repeats_rows: repeats(&sample.rows, &labels) * ROWS_PER_REPEAT > sample.rows.len(),
            figures: sample
                .columns()
                .filter(|&column| is_measured(column) && !describes_a_hit(sample, column))
                .collect(),
        }
    }

    /// Then no name of a number can make it a count.
    pub fn is_server_log(&self) -> bool {
        self.has_clock && self.has_client && self.has_request
    }

    /// Then only a name such as `views` or `count` can.
    pub fn show_hits(&self) -> bool {
        let has_visitor = self.has_client || self.has_visitor_id;
        let is_timed_request = self.has_request && (self.has_odd_seconds || self.repeats_rows);
        self.has_clock && (has_visitor || is_timed_request || (self.has_odd_seconds && self.repeats_paths))
    }

    /// Enough to count rows if no number could be the views, and to doubt a number that could.
    pub fn suggest_hits(&self) -> bool {
        self.has_client || self.has_visitor_id || self.has_odd_seconds || self.repeats_rows
    }

    /// Sums by the hour or by status look like this too, but have a count.
    pub fn allow_hits(&self) -> bool {
        self.has_named_clock || (self.repeats_paths && (self.has_clock || self.has_request))
    }
}

/// Whether a number's name says that it is a size, a duration, an id or the like.
fn describes_a_hit(sample: &Sample<'_>, column: Column) -> bool {
    let name = sample.name(column);
    let is_flag = sample.is_called(column, names::ROBOT_FLAGS) || sample.is_called(column, names::SUM_FLAGS);
    is_flag || (names::HIT_FIGURES.has_word_of(name) && !names::VIEW_WORDS.has_word_of(name))
}

fn is_numeric(sample: &Sample<'_>, column: Column) -> bool {
    // A count may be spoilt, as in `1.2k`.
    let is_number =
        |value: &str| count::is_figure(value.trim_end_matches(['k', 'K', 'M'])) || count::parse(value).is_some();
    sample.most(column, is_number)
}

pub fn is_date_column(sample: &Sample<'_>, column: Column) -> bool {
    sample.all(column, is_date)
}

fn is_clock(sample: &Sample<'_>, column: Column) -> bool {
    let is_named = sample.is_called(column, names::DATES);
    // A time with no date may be a duration, and a large number a size.
    let is_time = |value: &str| seconds_of(value).is_some() && (is_named || (value.contains(':') && is_date(value)));
    sample.most(column, is_time)
}

/// The seconds past the minute; `None` if the value has no time of day.
fn seconds_of(value: &str) -> Option<i64> {
    if let Some(seconds) = epoch_seconds(value) {
        return Some(seconds % 60);
    }
    let seconds = TIME_OF_DAY.captures(value)?.get(1);
    Some(seconds.and_then(|seconds| seconds.as_str().parse().ok()).unwrap_or(0))
}

fn is_client(sample: &Sample<'_>, column: Column) -> bool {
    sample.is_called(column, names::CLIENTS) || sample.most(column, is_ip_address)
}

pub fn is_ip_address(value: &str) -> bool {
    value.parse::<IpAddr>().is_ok() || value.parse::<SocketAddr>().is_ok()
}

/// How many rows are the same in `columns` as an earlier one.
fn repeats(rows: &[&Row], columns: &[Column]) -> usize {
    let cells: FxHashSet<Vec<&str>> =
        rows.iter().map(|row| columns.iter().map(|column| column.cell(row)).collect()).collect();
    rows.len() - cells.len()
}
