//! Recognises whose export a table is, by the columns that it has.

use super::names::{self, Names};
use super::sample::{Cells, Column, Sample, parse_count};
use crate::stats::has_scheme;

use RowMeaning::{Either, Hits, Sums};

/// The columns by which one tool's export is known.
pub struct ExportLayout {
    pub tool: &'static str,
    /// Each of these lists [`Names`], of which the table must have one.
    columns: &'static [&'static str],
    pub rows: RowMeaning,
    pub note: Option<&'static str>,
}

/// What a row of an export stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum RowMeaning {
    Hits,
    /// A row holds a count, though it may have the time, the client and the status of a request.
    Sums,
    Either,
}

const fn layout(
    tool: &'static str,
    rows: RowMeaning,
    columns: &'static [&'static str],
) -> ExportLayout {
    ExportLayout {
        tool,
        columns,
        rows,
        note: None,
    }
}

impl ExportLayout {
    const fn noted(mut self, note: &'static str) -> ExportLayout {
        self.note = Some(note);
        self
    }

    pub fn of(keys: &[String]) -> Option<&'static ExportLayout> {
        let is_there = |&names: &&'static str| keys.iter().any(|key| Names(names).has(key));
        LAYOUTS
            .iter()
            .find(|layout| layout.columns.iter().all(is_there))
    }
}

pub const SEARCH_CONSOLE: &str = "Google Search Console";
pub const UMAMI_EVENTS: &str = "Umami events";

const GA4_COLUMNS: &str = "Page path and screen class|Page path + query string|Seitenpfad und Bildschirmklasse|\
     Chemin de la page et classe de l'écran|pagePath|screenPageViews";

const LAYOUTS: [ExportLayout; 15] = [
    layout("GoatCounter", Hits, &["2Path|Path", "FirstVisit", "Bot"]),
    layout(
        UMAMI_EVENTS,
        Hits,
        &["url_path", "event_type", "created_at"],
    ),
    layout(
        "Simple Analytics",
        Hits,
        &["added_iso|added_unix|datapoint", "path|path_and_query"],
    ),
    layout(
        "CloudFront",
        Either,
        &[
            "cs-uri-stem",
            "x-edge-location|x-edge-request-id|x-host-header",
        ],
    ),
    layout("Google Analytics 4", Sums, &[GA4_COLUMNS]),
    layout(
        "Universal Analytics",
        Either,
        &[
            "Page|Seite",
            "Unique Pageviews|Einzelne Seitenaufrufe|Vues uniques",
        ],
    ),
    layout(
        SEARCH_CONSOLE,
        Either,
        &["CTR", "Position|Posición|Posizione|Posição"],
    ),
    layout("Umami", Either, &["name", "bounces", "totaltime"]),
    layout("Umami", Either, &["x", "y"])
        .noted("Umami's `y` is visitors from version 3, and views before"),
    layout("Plausible", Either, &["name", "visitors", "time_on_page"])
        .noted("Plausible's dashboard export has only the top 100 pages"),
    layout(
        "Plausible",
        Either,
        &[
            "page|event:page|name",
            "visitors|pageviews",
            "event:page|visitors",
        ],
    ),
    layout("Fathom", Either, &["Pathname", "Uniques"]),
    layout("Netlify", Either, &["resource", "count"]),
    layout(
        "Cloudflare",
        Sums,
        &["dimensions.requestPath|dimensions.clientRequestPath"],
    ),
    layout("GoAccess", Either, &["data", "hits.count"])
        .noted("GoAccess counts redirects and crawlers too"),
];

/// A metric has columns for one period, for two, or for two and their difference.
const COLUMNS_PER_METRIC: [usize; 3] = [1, 2, 3];
const METRICS: usize = 4;

/// Each pair of these many columns is tried for clicks and impressions.
const COUNTS_TRIED: usize = 20;

/// A spreadsheet may have rounded the ratio to a whole percentage.
const PERCENT_TOLERANCE: f64 = 0.51;

/// Search Console's table is known in any language by its shape: URLs, and then clicks, impressions, their ratio
/// and the position. A comparison has each of those once for each period, the chosen period first.
pub struct SearchColumns {
    pub clicks: Column,
    /// The clicks and the impressions of every period.
    pub counts: Vec<Column>,
    pub is_comparison: bool,
}

/// The sample must hold only the rows that have a path.
pub fn search_console_columns(sample: &Sample<'_>, path: Column) -> Option<SearchColumns> {
    in_order(sample, path)
        .or_else(|| compared_by_name(sample))
        .or_else(|| rearranged(sample))
}

fn in_order(sample: &Sample<'_>, path: Column) -> Option<SearchColumns> {
    let clicks = sample.find(|column| column > path && sample.has_whole_numbers(column))?;
    let figures = sample.columns().filter(|&column| column >= clicks).count();
    COLUMNS_PER_METRIC.into_iter().find_map(|width| {
        let (impressions, ratio) = (clicks.after(width), clicks.after(2 * width));
        let has_counts = sample.has_whole_numbers(impressions)
            && sample
                .rows
                .iter()
                .all(|row| parse_count(clicks.cell(row)) <= parse_count(impressions.cell(row)));
        // Bounces, visits and their ratio have a like shape, so with no name to go by all else must fit.
        let is_unnamed_export = sample.all(path, has_scheme)
            && (figures == METRICS * width || figures == (METRICS - 1) * width)
            && is_ratio(sample, clicks, impressions, ratio);
        let counts = (0..2 * width).map(|step| clicks.after(step)).collect();
        let is_first_period = !names::is_earlier(sample.name(clicks));
        (has_counts && is_first_period && (is_ctr(sample, ratio) || is_unnamed_export)).then_some(
            SearchColumns {
                clicks,
                counts,
                is_comparison: width > 1,
            },
        )
    })
}

/// Finds a column such as "Last 3 months Clicks" beside impressions, with the ratio turned off or the columns moved.
fn compared_by_name(sample: &Sample<'_>) -> Option<SearchColumns> {
    let all_clicks = counts_with_word(sample, names::CLICKS);
    let impressions = counts_with_word(sample, names::IMPRESSIONS);
    let is_earlier = |column: &Column| names::is_earlier(sample.name(*column));
    let is_comparison = all_clicks.len() > 1
        && (impressions.len() == all_clicks.len() || all_clicks.iter().any(is_earlier));
    let clicks = all_clicks
        .iter()
        .copied()
        .find(|column| !is_earlier(column))
        .filter(|_| is_comparison)?;
    Some(SearchColumns {
        clicks,
        counts: [all_clicks, impressions].concat(),
        is_comparison,
    })
}

/// Finds the two columns whose ratio is in the column that is called CTR.
fn rearranged(sample: &Sample<'_>) -> Option<SearchColumns> {
    let [ratio] = sample.filter(|column| is_ctr(sample, column))[..] else {
        return None;
    };
    let mut counts = sample.filter(|column| column != ratio && sample.has_whole_numbers(column));
    counts.truncate(COUNTS_TRIED);
    let has_clicks = |column: &&Column| sample.any(**column, |value| parse_count(value) != Some(0));
    counts.iter().filter(has_clicks).find_map(|&clicks| {
        let impressions = counts
            .iter()
            .copied()
            .find(|&column| column != clicks && is_ratio(sample, clicks, column, ratio))?;
        Some(SearchColumns {
            clicks,
            counts: vec![clicks, impressions],
            is_comparison: false,
        })
    })
}

fn is_ctr(sample: &Sample<'_>, column: Column) -> bool {
    sample.name(column).contains("CTR") || sample.key(column) == "ctr"
}

fn counts_with_word(sample: &Sample<'_>, names: Names) -> Vec<Column> {
    sample
        .filter(|column| names.has_word_of(sample.name(column)) && sample.has_whole_numbers(column))
}

fn is_ratio(sample: &Sample<'_>, clicks: Column, impressions: Column, ratio: Column) -> bool {
    sample
        .rows
        .iter()
        .all(|row| is_ratio_in(row, clicks, impressions, ratio))
}

fn is_ratio_in(row: &Cells, clicks: Column, impressions: Column, ratio: Column) -> bool {
    let (Some(clicks), Some(impressions)) = (
        parse_count(clicks.cell(row)),
        parse_count(impressions.cell(row)),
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
