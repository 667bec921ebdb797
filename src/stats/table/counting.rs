//! Decides how many views a row stands for: one, or the number in a column.

use regex::regex;
use rustc_hash::FxHashSet;

use super::layouts::{MatomoReport, RowMeaning, SearchColumns};
use super::names::{self, CountName, Names};
use super::sample::{Column, Sample, is_figure, parse_count};
use super::schema::RequestColumns;
use crate::diagnostic::Result;
use crate::stats::{Measure, Rejection, RejectionKind, epoch_seconds, is_date, is_ip_address};

const PLAIN_COUNTS: Names = Names("count|hits|requests");
const VAGUE_COUNTS: Names = Names("total|y");
const ROWS_OR_COLUMN: &str = "it is ambiguous whether each row is one view, or the views are in";

#[derive(Clone, Copy)]
pub struct Counting {
    /// There is no such column if each row is one view.
    pub column: Option<Column>,
    pub measure: Measure,
    /// This says what the choice was guessed from, if it is a guess.
    pub guess: Option<&'static str>,
}

impl Counting {
    pub const ROWS: Counting = Counting {
        column: None,
        measure: Measure::Views,
        guess: None,
    };

    fn of(column: Column, measure: Measure) -> Counting {
        Counting {
            column: Some(column),
            measure,
            guess: None,
        }
    }

    fn guessed_from(self, ground: &'static str) -> Counting {
        Counting {
            guess: Some(ground),
            ..self
        }
    }

    /// Decides from the rows that have a path.
    pub fn choose(
        sample: &Sample<'_>,
        rows: RowMeaning,
        traits: &RowTraits,
        search_console: Option<&SearchColumns>,
        matomo: Option<&MatomoReport>,
    ) -> Result<Counting, Rejection> {
        let named = sample.best_named_count(search_console.map_or(&[], |shape| &shape.counts))?;
        if let Some(views) = named.filter(|named| named.measure == Measure::Views) {
            return Ok(views);
        }
        // A cache's `hits` or a connection's `requests` is no count of views.
        let is_server_log = rows != RowMeaning::Sums && traits.evidence == HitEvidence::OfServerLog;
        if rows == RowMeaning::Hits || (is_server_log && (named.is_none() || traits.repeats_paths))
        {
            return Ok(Counting::ROWS);
        }
        if let Some(shape) = search_console {
            return Ok(Counting::of(shape.clicks, Measure::Clicks));
        }
        if let Some(column) = matomo.and_then(|report| report.views_by_shape(sample)) {
            return Ok(Counting::of(column, Measure::Views)
                .guessed_from("Matomo has its page views there"));
        }
        // A count of events is one of views where the other events can be told apart.
        if let Some(events) =
            sample.find(|column| sample.counting_by(column).measure == Measure::Events)
            && sample
                .columns()
                .any(|column| sample.tells_page_views(column))
        {
            return Ok(Counting::of(events, Measure::Views));
        }
        match named {
            Some(named) if named.measure.follows_views() => {
                sample.counting_by_lesser_name(traits, named)
            }
            last_resort => sample.counting_by_shape(traits, last_resort),
        }
    }
}

impl Sample<'_> {
    /// Counts by this column, with the measure that its name gives.
    pub fn counting_by(&self, column: Column) -> Counting {
        Counting::of(
            column,
            self.count_name(column)
                .map_or(Measure::Unnamed, |name| name.measure),
        )
    }

    fn count_name(&self, column: Column) -> Option<CountName> {
        let key = self.key(column);
        if !names::VIEWS_OR_IMPRESSIONS.has(key) {
            return CountName::of(key);
        }
        let is_about_search = self
            .keys
            .iter()
            .any(|key| key == "ctr" || names::CLICKS.has(key));
        CountName::of(if is_about_search {
            "impressions"
        } else {
            "views"
        })
    }

    /// Finds the column with the best name for a count, apart from those that are `taken`.
    fn best_named_count(&self, taken: &[Column]) -> Result<Option<Counting>, Rejection> {
        let name = |column| self.count_name(column).filter(|_| !taken.contains(&column));
        let Some(best) = self.columns().filter_map(name).min() else {
            return Ok(None);
        };
        let columns = self.filter(|column| name(column) == Some(best));
        match columns[..] {
            [column] => Ok(Some(Counting::of(column, best.measure))),
            _ => Err(self.unclear("more than one column has the count's name:", columns)),
        }
    }

    /// A row for one visitor may have a number that is called `visits`, and is not the page's.
    fn counting_by_lesser_name(
        &self,
        traits: &RowTraits,
        named: Counting,
    ) -> Result<Counting, Rejection> {
        let key = named.column.map_or("", |column| self.key(column));
        if traits.evidence < HitEvidence::OfVisitors
            || !traits.repeats_paths
            || PLAIN_COUNTS.has(key)
        {
            Ok(named)
        } else if VAGUE_COUNTS.has(key) {
            Ok(Counting::ROWS)
        } else {
            Err(self.unclear(ROWS_OR_COLUMN, named.column))
        }
    }

    /// Guesses from the values, since no column is called views. `last_resort` counts events or impressions.
    fn counting_by_shape(
        &self,
        traits: &RowTraits,
        last_resort: Option<Counting>,
    ) -> Result<Counting, Rejection> {
        if self.rows.is_empty() {
            return Err(Rejection::no_paths());
        }
        match traits.evidence {
            HitEvidence::OfServerLog | HitEvidence::OfVisitors => return Ok(Counting::ROWS),
            HitEvidence::Strong if traits.figures.is_empty() => return Ok(Counting::ROWS),
            HitEvidence::Strong => {
                return Ok(Counting::ROWS.guessed_from("its times are those of single hits"));
            }
            HitEvidence::Fair | HitEvidence::Slight if traits.figures.is_empty() => {
                return Ok(Counting::ROWS.guessed_from("no column could hold the views"));
            }
            _ => {}
        }
        let mut candidates = traits.figures.clone();
        candidates.retain(|&column| {
            self.has_whole_numbers(column)
                && !names::describes_a_report(self.name(column))
                && !self.is_numbering(column)
        });
        match candidates.as_slice() {
            [] => {
                let mut rejection = self.unclear(
                    "it has paths, but no column of views; the columns are",
                    self.columns(),
                );
                rejection.kind = RejectionKind::NoCount;
                Err(rejection)
            }
            _ if traits.evidence == HitEvidence::Fair => {
                Err(self.unclear(ROWS_OR_COLUMN, candidates))
            }
            &[column] => Ok(last_resort
                .filter(|named| named.column == Some(column))
                .unwrap_or(
                    Counting::of(column, measure_in_name(self.name(column)))
                        .guessed_from("no other column could hold the views"),
                )),
            _ => Err(self.unclear("it is ambiguous which column holds the views:", candidates)),
        }
    }

    /// Whether the column holds 1, 2, 3 and so on, or starts at 0.
    fn is_numbering(&self, column: Column) -> bool {
        /// Fewer views than this may be in a row by chance.
        const FEWEST_ROWS: usize = 4;
        let numbers = Vec::from_iter(self.values(column).map(|value| value.parse::<usize>().ok()));
        let counts_from = |start| {
            (start..)
                .zip(&numbers)
                .all(|(wanted, &number)| number == Some(wanted))
        };
        numbers.len() >= FEWEST_ROWS && (counts_from(0) || counts_from(1))
    }
}

/// Returns what a column such as "Impressions (30 days)" or "Key events" counts.
fn measure_in_name(name: &str) -> Measure {
    let measures = names::words(name)
        .into_iter()
        .filter_map(|word| CountName::of(&word));
    let other_than_views = measures
        .map(|name| name.measure)
        .filter(|&measure| measure > Measure::Unnamed);
    other_than_views.max().unwrap_or(Measure::Unnamed)
}

/// Sums may have a row twice by mishap, but not one row in this many.
const ROWS_PER_REPEAT: usize = 5;

const MINUTE: i64 = 60;
const QUARTER_HOUR: i64 = 15 * MINUTE;
const HOUR: i64 = 60 * MINUTE;

/// How much a table looks like a list of hits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum HitEvidence {
    None,
    /// The table has times or requests, as sums by the hour or by status do too.
    Slight,
    /// The table has visitors, fine times or repeated rows, which sums seldom do.
    Fair,
    /// The table's paths or requests come again and again, at all times.
    Strong,
    /// The table has the time and the visitor of each row.
    OfVisitors,
    /// The table has the time, the visitor and the request of each row.
    OfServerLog,
}

pub struct RowTraits {
    evidence: HitEvidence,
    repeats_paths: bool,
    /// Columns of numbers that may be anything, and so may be views.
    pub figures: Vec<Column>,
}

impl RowTraits {
    /// The sample must hold only the rows that have a path.
    pub fn of(sample: &Sample<'_>, path: Column, request: &RequestColumns) -> RowTraits {
        let is_known = |column| column == path || Some(column) == request.status;
        let (mut figures, labels): (Vec<Column>, Vec<Column>) = sample
            .columns()
            .partition(|&column| !is_known(column) && sample.holds_figures(column));
        figures.retain(|&column| {
            !sample.is_called(column, names::ROBOT_FLAGS)
                && !sample.is_called(column, names::SUM_FLAGS)
                && !names::describes_a_hit(sample.name(column))
        });
        let clocks = sample.filter(|column| {
            sample.is_clock(column) && !names::OTHER_TIMES.has_word_of(sample.name(column))
        });

        let has_clock = !clocks.is_empty();
        let has_named_clock = clocks
            .iter()
            .any(|&column| sample.is_called(column, names::DATES));
        // Sums are for whole minutes at the finest, and seldom for less than a quarter of an hour.
        let has_odd_seconds = sample.has_times_finer_than(MINUTE, &clocks);
        let has_odd_minutes = sample.has_times_finer_than(QUARTER_HOUR, &clocks);
        let has_client = sample.columns().any(|column| sample.is_client(column));
        let has_visitor = has_client || !sample.called(names::VISITOR_IDS).is_empty();
        let has_request = request.exist();
        let repeats_paths = sample.repeats(&[path]) > 0;
        // A row is a repeat if it differs from another in its figures alone, or not at all.
        let repeats_rows = sample.repeats(&labels) * ROWS_PER_REPEAT > sample.rows.len();

        let evidence = if has_clock && has_client && has_request {
            HitEvidence::OfServerLog
        } else if has_clock && has_visitor {
            HitEvidence::OfVisitors
        } else if (has_odd_seconds && (has_request || repeats_paths))
            || (has_clock && has_request && repeats_rows)
        {
            HitEvidence::Strong
        } else if has_visitor
            || has_odd_seconds
            || repeats_rows
            || (has_odd_minutes && repeats_paths)
        {
            HitEvidence::Fair
        } else if has_named_clock || (repeats_paths && (has_clock || has_request)) {
            HitEvidence::Slight
        } else {
            HitEvidence::None
        };
        RowTraits {
            evidence,
            repeats_paths,
            figures,
        }
    }
}

impl Sample<'_> {
    fn has_times_finer_than(&self, step: i64, clocks: &[Column]) -> bool {
        let is_odd = |value: &str| seconds_of(value).is_some_and(|seconds| seconds % step != 0);
        clocks.iter().any(|&column| self.any(column, is_odd))
    }

    /// Returns how many rows are the same in `columns` as an earlier one.
    pub fn repeats(&self, columns: &[Column]) -> usize {
        let cells: FxHashSet<Vec<&str>> = self
            .rows
            .iter()
            .map(|row| columns.iter().map(|column| column.cell(row)).collect())
            .collect();
        self.rows.len() - cells.len()
    }

    /// Whether a column holds numbers that are not times, dates or visitors' addresses.
    fn holds_figures(&self, column: Column) -> bool {
        let is_time = self.is_clock(column) || self.all(column, is_date);
        !is_time && self.most(column, is_number) && !self.is_client(column)
    }

    fn is_clock(&self, column: Column) -> bool {
        let is_named = self.is_called(column, names::DATES);
        // A time with no date may be a duration, and a large number a size.
        let is_time = |value: &str| {
            seconds_of(value).is_some() && (is_named || (value.contains(':') && is_date(value)))
        };
        self.most(column, is_time)
    }

    fn is_client(&self, column: Column) -> bool {
        self.is_called(column, names::CLIENTS) || self.most(column, is_ip_address)
    }

    /// Whether the column tells apart rows that have the same path.
    pub fn splits_pages(&self, path: Column, column: Column) -> bool {
        self.repeats(&[path]) > self.repeats(&[path, column])
    }
}

/// A count may be abbreviated, as in `1.2k`.
fn is_number(value: &str) -> bool {
    is_figure(value.trim_end_matches(['k', 'K', 'M'])) || parse_count(value).is_some()
}

/// Returns the seconds past the hour, or `None` if the value has no time of day.
fn seconds_of(value: &str) -> Option<i64> {
    if let Some(seconds) = epoch_seconds(value) {
        return Some(seconds % HOUR);
    }
    // The groups of this pattern are the minutes and the seconds.
    let time = regex!(r"(?:^|[^0-9])[0-9]{1,2}:([0-9]{2})(?::([0-9]{2}))?").captures(value)?;
    let [minutes, seconds] =
        [time.get(1), time.get(2)].map(|digits| digits?.as_str().parse::<i64>().ok());
    Some(minutes? * MINUTE + seconds.unwrap_or(0))
}
