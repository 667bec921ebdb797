//! Which column holds the paths, and which of its cells are paths.

use std::borrow::Cow;

use super::count;
use super::names::{self, Names};
use super::sample::{Column, Row, Sample};
use super::signs::repeats;
use crate::diagnostic::Diagnostic;
use crate::stats::address::{self, is_address, is_bare_path, request_target, with_first_slash};
use crate::stats::matcher::Matcher;
use crate::stats::reading::Refusal;

const EXPORT_BY_PATH: &str = "export by path: in Google Analytics open Reports > Engagement > Pages and screens, \
                              choose \"Page path and screen class\", and download that";

/// Whether a cell is a path, a URL or a request for one, whatever column it is in.
pub fn holds_address(cell: &str) -> bool {
    is_address(cell) || request_target(cell).is_some()
}

pub fn column(sample: &Sample<'_>, matcher: &Matcher) -> Result<Column, Refusal> {
    let has_addresses =
        |column: &Column| sample.rows.is_empty() || sample.any(*column, holds_address);
    let first_of = |names: Names| sample.called(names).into_iter().find(has_addresses);
    if let Some(column) = first_of(names::PATHS).or_else(|| first_of(names::LABELS)) {
        return Ok(column);
    }
    let is_title = |column: Column| names::TITLES.are_within(sample.key(column));
    let candidates: Vec<Column> = sample
        .columns()
        .filter(|&column| !sample.is_about_other_addresses(column))
        .collect();
    let mut guessed: Vec<Column> = candidates
        .iter()
        .copied()
        .filter(|&column| sample.most(column, holds_address))
        .collect();
    if guessed.is_empty() {
        // No path has its first slash.
        let is_path = |value: &str| is_bare_path(value) || matcher.knows_exactly(value);
        let is_spaced = |value: &str| value.contains(' ');
        let named = sample.called(names::PATHS);
        if let Some(&column) = named
            .iter()
            .find(|&&column| sample.any(column, is_path) && !sample.most(column, is_spaced))
        {
            return Ok(column);
        }
        let has_pages = |column: Column| {
            sample.most(column, is_path) && sample.any(column, |value| matcher.knows_exactly(value))
        };
        guessed = candidates
            .into_iter()
            .filter(|&column| !is_title(column) && has_pages(column))
            .collect();
    }
    match guessed.as_slice() {
        [column] => Ok(*column),
        [] if sample.columns().any(is_title) => Err(Refusal::titles_only(EXPORT_BY_PATH)),
        [] => Err(Refusal::no_paths()),
        _ => Err(sample.unclear("more than one column could hold the paths:", guessed)),
    }
}

/// A pivot table writes a path once, and leaves the cells below it empty for the page's other rows.
/// An empty cell may also be a total or a page that is not known, so it is not filled in.
pub fn check_none_is_implied(
    sample: &Sample<'_>,
    path: Column,
    views: Column,
) -> Result<(), Diagnostic> {
    let with_path = sample.with_rows(|row| !path.cell(row).is_empty());
    let is_implied =
        |row: &Row| path.cell(row).is_empty() && count::parse(views.cell(row)).is_some();
    let below_a_path = sample
        .rows
        .windows(2)
        .filter(|pair| holds_address(path.cell(pair[0])))
        .map(|pair| pair[1]);
    let implied_rows: Vec<&Row> = below_a_path.filter(|row| is_implied(row)).collect();
    // Such as the device or the month.
    let is_breakdown = |column: Column| {
        let is_label = |cell: &str| {
            !cell.is_empty() && !count::is_figure(cell) && !names::TOTALS.has(&names::key(cell))
        };
        with_path.all(column, is_label)
            && repeats(&with_path.rows, &[column]) > 0
            && implied_rows.iter().all(|row| is_label(column.cell(row)))
    };
    if implied_rows.len() > 1
        && repeats(&with_path.rows, &[path]) == 0
        && sample.columns().any(is_breakdown)
    {
        let name = path.name(sample.header);
        let problem = Diagnostic::new(format!(
            "the column `{name}` has each path once for several rows"
        ));
        return Err(problem.remedy("write the path in each row, or export one row for each page"));
    }
    Ok(())
}

/// The address that a cell of the path column stands for. A cell that is none comes back as it is.
pub fn address<'c>(cell: &'c str, matcher: &Matcher) -> Cow<'c, str> {
    if cell.starts_with('/') || address::has_scheme(cell) {
        return cell.into();
    }
    if let Some(target) = request_target(cell) {
        return target.into();
    }
    // `node.js/intro` may be a host and a path, `download` an event, and `Total` a sum.
    let is_page = matcher.knows_exactly(cell)
        || (matcher.knows(cell) && !names::TOTALS.has(&names::key(cell)));
    if is_page || (is_bare_path(cell) && !is_address(cell)) {
        with_first_slash(cell).into()
    } else {
        cell.into()
    }
}
