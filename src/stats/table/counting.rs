//! How many views a row stands for: one, or the number in a column.

use super::filters::tells_page_views;
use super::layouts::Rows;
use super::matomo;
use super::names::{self, CountName, Names};
use super::sample::{Column, Sample};
use super::search_console::Shape;
use super::signs::{Likeness, Signs};
use crate::stats::reading::{Measure, Refusal, RefusalKind};

const PLAIN_COUNTS: Names = Names("count|hits|requests");
const VAGUE_COUNTS: Names = Names("total|y");
const ROWS_OR_COLUMN: &str = "it is ambiguous whether each row is one view, or the views are in";

#[derive(Clone, Copy)]
pub struct Counting {
    /// `None` if each row is one view.
    pub column: Option<Column>,
    pub measure: Measure,
    /// What it was guessed from.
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

    /// The column that the user named.
    pub fn named(sample: &Sample<'_>, column: Column) -> Counting {
        Counting::of(
            column,
            name_of(sample, column).map_or(Measure::Unnamed, |name| name.measure),
        )
    }
}

/// What is known of a table besides its cells.
pub struct Evidence<'e> {
    pub rows: Rows,
    pub signs: &'e Signs,
    pub search_console: Option<&'e Shape>,
    pub matomo: Option<&'e matomo::Report>,
}

/// Decides from the rows that have a path.
pub fn choose(sample: &Sample<'_>, evidence: &Evidence<'_>) -> Result<Counting, Refusal> {
    let Evidence {
        rows,
        signs,
        search_console,
        matomo,
    } = *evidence;
    let is_searchs =
        |column: Column| search_console.is_some_and(|shape| shape.counts.contains(&column));
    let named = best_named(sample, is_searchs)?;
    if let Some(views) = named.filter(|named| named.measure == Measure::Views) {
        return Ok(views);
    }
    // A cache's `hits` or a connection's `requests` is no count of views.
    let is_server_log = rows != Rows::Sums && signs.likeness == Likeness::OfServerLog;
    if rows == Rows::Hits || (is_server_log && (named.is_none() || signs.repeats_paths)) {
        return Ok(Counting::ROWS);
    }
    if let Some(shape) = search_console {
        return Ok(Counting::of(shape.clicks, Measure::Clicks));
    }
    if let Some(column) = matomo.and_then(|report| report.views_by_shape(sample)) {
        return Ok(Counting {
            guess: Some("Matomo has its page views there"),
            ..Counting::of(column, Measure::Views)
        });
    }
    if let Some(column) = page_view_events(sample) {
        return Ok(Counting::of(column, Measure::Views));
    }
    match named {
        Some(named) if named.measure.follows_views() => by_lesser_name(sample, signs, named),
        last_resort => by_shape(sample, signs, last_resort),
    }
}

/// A row for one visitor may have a number that is called `visits`, and is not the page's.
fn by_lesser_name(
    sample: &Sample<'_>,
    signs: &Signs,
    named: Counting,
) -> Result<Counting, Refusal> {
    let key = named.column.map_or("", |column| sample.key(column));
    if signs.likeness < Likeness::OfVisitors || !signs.repeats_paths || PLAIN_COUNTS.has(key) {
        Ok(named)
    } else if VAGUE_COUNTS.has(key) {
        Ok(Counting::ROWS)
    } else {
        Err(sample.unclear(ROWS_OR_COLUMN, named.column))
    }
}

fn name_of(sample: &Sample<'_>, column: Column) -> Option<CountName> {
    let key = sample.key(column);
    if !names::VIEWS_OR_IMPRESSIONS.has(key) {
        return CountName::of(key);
    }
    let is_about_search = sample
        .keys
        .iter()
        .any(|key| key == "ctr" || names::CLICKS.has(key));
    CountName::of(if is_about_search {
        "impressions"
    } else {
        "views"
    })
}

/// The column with the best name for a count.
fn best_named(
    sample: &Sample<'_>,
    is_taken: impl Fn(Column) -> bool,
) -> Result<Option<Counting>, Refusal> {
    let name = |column: Column| name_of(sample, column).filter(|_| !is_taken(column));
    let Some(best) = sample.columns().filter_map(name).min() else {
        return Ok(None);
    };
    let columns: Vec<Column> = sample
        .columns()
        .filter(|&column| name(column) == Some(best))
        .collect();
    match columns.as_slice() {
        [column] => Ok(Some(Counting::of(*column, best.measure))),
        _ => Err(sample.unclear("more than one column has the count's name:", columns)),
    }
}

/// A count of events is one of views where the other events can be told apart.
fn page_view_events(sample: &Sample<'_>) -> Option<Column> {
    let is_events = |column: &Column| {
        name_of(sample, *column).is_some_and(|name| name.measure == Measure::Events)
    };
    sample.columns().find(is_events).filter(|_| {
        sample
            .columns()
            .any(|column| tells_page_views(sample, column))
    })
}

/// No column is called views. `last_resort` counts events or impressions.
fn by_shape(
    sample: &Sample<'_>,
    signs: &Signs,
    last_resort: Option<Counting>,
) -> Result<Counting, Refusal> {
    if sample.rows.is_empty() {
        return Err(Refusal::no_paths());
    }
    match signs.likeness {
        Likeness::OfServerLog | Likeness::OfVisitors => return Ok(Counting::ROWS),
        Likeness::Strong if signs.figures.is_empty() => return Ok(Counting::ROWS),
        Likeness::Strong => {
            return Ok(Counting {
                guess: Some("its times are those of single hits"),
                ..Counting::ROWS
            });
        }
        Likeness::Fair | Likeness::Slight if signs.figures.is_empty() => {
            return Ok(Counting {
                guess: Some("no column could hold the views"),
                ..Counting::ROWS
            });
        }
        _ => {}
    }
    let may_be_views = |column: &Column| {
        sample.has_whole_numbers(*column)
            && !names::describes_a_report(sample.name(*column))
            && !is_numbering(sample, *column)
    };
    let candidates: Vec<Column> = signs.figures.iter().copied().filter(may_be_views).collect();
    match candidates.as_slice() {
        [] => {
            let refusal = sample.unclear(
                "it has paths, but no column of views; the columns are",
                sample.columns(),
            );
            Err(Refusal {
                kind: RefusalKind::NoCount,
                ..refusal
            })
        }
        _ if signs.likeness == Likeness::Fair => Err(sample.unclear(ROWS_OR_COLUMN, candidates)),
        &[column] => Ok(last_resort
            .filter(|named| named.column == Some(column))
            .unwrap_or(Counting {
                guess: Some("no other column could hold the views"),
                ..Counting::of(column, measure_in_name(sample.name(column)))
            })),
        _ => Err(sample.unclear("it is ambiguous which column holds the views:", candidates)),
    }
}

/// What "Impressions (30 days)" or "Key events" counts.
fn measure_in_name(name: &str) -> Measure {
    let measures = names::words(name)
        .into_iter()
        .filter_map(|word| CountName::of(&word));
    let other_than_views = measures
        .map(|name| name.measure)
        .filter(|&measure| measure > Measure::Unnamed);
    other_than_views.max().unwrap_or(Measure::Unnamed)
}

/// Whether the column holds 1, 2, 3 and so on, or starts at 0.
fn is_numbering(sample: &Sample<'_>, column: Column) -> bool {
    /// Fewer views than this may be in a row by chance.
    const FEWEST_ROWS: usize = 4;
    let counts_from = |start: u64| {
        (start..)
            .zip(sample.values(column))
            .all(|(number, value)| value.parse() == Ok(number))
    };
    sample.values(column).count() >= FEWEST_ROWS && (counts_from(0) || counts_from(1))
}
