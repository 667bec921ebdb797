//! Search Console's table in any language, by its shape: URLs, and then clicks, impressions, their ratio and
//! the position. A comparison has each of those once for each period, the chosen period first.

use super::count;
use super::names;
use super::sample::{Column, Row, Sample};
use crate::stats::address::has_scheme;

/// One period, two, or two and their difference.
const COLUMNS_PER_METRIC: [usize; 3] = [1, 2, 3];
const METRICS: usize = 4;

/// Each pair of these many columns is tried for clicks and impressions.
const COUNTS_TRIED: usize = 20;

/// A spreadsheet may have rounded the ratio to a whole percentage.
const PERCENT_TOLERANCE: f64 = 0.51;

pub struct Shape {
    pub clicks: Column,
    /// The clicks and the impressions of every period.
    pub counts: Vec<Column>,
    pub is_comparison: bool,
}

/// From the rows that have a path.
pub fn shape(sample: &Sample<'_>, path: Column) -> Option<Shape> {
    in_order(sample, path)
        .or_else(|| compared_by_name(sample))
        .or_else(|| rearranged(sample))
}

fn in_order(sample: &Sample<'_>, path: Column) -> Option<Shape> {
    let clicks = sample
        .columns()
        .find(|&column| column > path && sample.has_whole_numbers(column))?;
    let figures = sample.columns().filter(|&column| column >= clicks).count();
    COLUMNS_PER_METRIC.into_iter().find_map(|width| {
        let (impressions, ratio) = (clicks.after(width), clicks.after(2 * width));
        let has_counts = sample.has_whole_numbers(impressions)
            && sample
                .rows
                .iter()
                .all(|row| count::parse(clicks.cell(row)) <= count::parse(impressions.cell(row)));
        // Bounces, visits and their ratio have a like shape, so with no name to go by all else must fit.
        let is_unnamed_export = sample.all(path, has_scheme)
            && (figures == METRICS * width || figures == (METRICS - 1) * width)
            && sample
                .rows
                .iter()
                .all(|row| is_ratio(row, clicks, impressions, ratio));
        let counts = (0..2 * width).map(|step| clicks.after(step)).collect();
        let is_first_period = !names::is_earlier(sample.name(clicks));
        (has_counts && is_first_period && (is_ctr(sample, ratio) || is_unnamed_export)).then_some(
            Shape {
                clicks,
                counts,
                is_comparison: width > 1,
            },
        )
    })
}

/// "Last 3 months Clicks", beside impressions, with the ratio turned off or the columns moved.
fn compared_by_name(sample: &Sample<'_>) -> Option<Shape> {
    let with_word = |names: names::Names| -> Vec<Column> {
        let has_word = |column: &Column| {
            names.has_word_of(sample.name(*column)) && sample.has_whole_numbers(*column)
        };
        sample.columns().filter(has_word).collect()
    };
    let (all_clicks, impressions) = (with_word(names::CLICKS), with_word(names::IMPRESSIONS));
    let is_earlier = |column: &Column| names::is_earlier(sample.name(*column));
    let is_comparison = all_clicks.len() > 1
        && (impressions.len() == all_clicks.len() || all_clicks.iter().any(is_earlier));
    let clicks = all_clicks
        .iter()
        .copied()
        .find(|column| !is_earlier(column))
        .filter(|_| is_comparison)?;
    Some(Shape {
        clicks,
        counts: [all_clicks, impressions].concat(),
        is_comparison,
    })
}

/// The two columns of which the one that is called CTR is the ratio.
fn rearranged(sample: &Sample<'_>) -> Option<Shape> {
    let ratios: Vec<Column> = sample
        .columns()
        .filter(|&column| is_ctr(sample, column))
        .collect();
    let &[ratio] = ratios.as_slice() else {
        return None;
    };
    let counts: Vec<Column> = sample
        .columns()
        .filter(|&column| column != ratio && sample.has_whole_numbers(column))
        .take(COUNTS_TRIED)
        .collect();
    let has_clicks =
        |column: &&Column| sample.any(**column, |value| count::parse(value) != Some(0));
    counts.iter().filter(has_clicks).find_map(|&clicks| {
        let fits = |impressions: Column| {
            sample
                .rows
                .iter()
                .all(|row| is_ratio(row, clicks, impressions, ratio))
        };
        let impressions = counts
            .iter()
            .copied()
            .find(|&column| column != clicks && fits(column))?;
        Some(Shape {
            clicks,
            counts: vec![clicks, impressions],
            is_comparison: false,
        })
    })
}

fn is_ctr(sample: &Sample<'_>, column: Column) -> bool {
    sample.name(column).contains("CTR") || sample.key(column) == "ctr"
}

fn is_ratio(row: &Row, clicks: Column, impressions: Column, ratio: Column) -> bool {
    let (Some(clicks), Some(impressions)) = (
        count::parse(clicks.cell(row)),
        count::parse(impressions.cell(row)),
    ) else {
        return false;
    };
    let percent = 100.0 * clicks as f64 / impressions.max(1) as f64;
    let typed = ratio.cell(row);
    let digits = typed
        .trim_matches(|c: char| !c.is_ascii_digit())
        .replace([',', '٫'], ".");
    // A workbook and the API hold a share of 1.
    let scale = if typed.contains(['%', '٪', '％']) {
        1.0
    } else {
        100.0
    };
    digits
        .parse::<f64>()
        .is_ok_and(|stated| (stated * scale - percent).abs() <= PERCENT_TOLERANCE)
}
