//! What `stats` prints for people.

use crate::config::Settings;
use crate::stats::{PathViews, RowCounts, SkipReason, StatsFile, Survey};
use crate::text::number::{counted, grouped};

const PATHS_SHOWN: usize = 10;
/// No more unmatched paths are shown even with `-v`, since each is compared with every page.
const UNMATCHED_SHOWN_AT_MOST: usize = 100;
/// A longer path pushes its remark out of line.
const WIDEST_PATH: usize = 48;

pub const NO_SITE: &str =
    "There is no content folder, so no path was matched to a page; name one with --content.";

pub fn lines(survey: &Survey, settings: &Settings, is_verbose: bool) -> Vec<String> {
    let summary = &survey.summary;
    let mut lines = Vec::new();
    for source in &summary.sources {
        lines.extend(source_lines(source));
        lines.push(String::new());
    }
    if !summary.skipped.is_empty() {
        lines.push(format!(
            "Skipped {}",
            counted(summary.skipped.len(), "file")
        ));
        lines.extend(
            summary
                .skipped
                .iter()
                .map(|file| format!("  {}: {}", file.name, file.why.clause())),
        );
        lines.push(String::new());
    }
    if summary.sources.len() > 1 {
        lines.push(format!(
            "All {} that were read",
            counted(summary.sources.len(), "file")
        ));
        lines.extend(row_lines(&summary.total, &[]));
        lines.push(String::new());
    }
    lines.extend(summary.host_line());
    lines.extend(summary.fading_line(settings));
    let shown = if is_verbose { usize::MAX } else { PATHS_SHOWN };
    if survey.has_site {
        lines.push(summary.match_line());
        lines.extend(path_lines("Top pages", &survey.pages, shown, None));
        let shown = shown.min(UNMATCHED_SHOWN_AT_MOST);
        lines.extend(path_lines(
            "Top unmatched paths",
            &summary.unmatched,
            shown,
            Some(survey),
        ));
    } else {
        lines.push(NO_SITE.into());
        lines.extend(path_lines("Top paths", &summary.unmatched, shown, None));
    }
    if summary.is_unmatched_partial {
        lines.push("  Only the largest paths were remembered, so these counts can be low.".into());
    }
    lines
}

fn source_lines(source: &StatsFile) -> Vec<String> {
    let StatsFile {
        description,
        rows,
        findings,
        ..
    } = source;
    let mut lines = vec![
        source.name.clone(),
        field("Format", &description.format),
        field("Views", &description.counting()),
    ];
    if !description.other_columns.is_empty() {
        lines.push(field("Columns", &description.other_columns.join(", ")));
    }
    let period = match (
        &findings.unclear_dates,
        rows.counted.period().or(description.period),
    ) {
        (Some(unclear), _) => format!("unknown, since {unclear}"),
        (None, Some(period)) => period.to_string(),
        (None, None) => "not stated".into(),
    };
    lines.push(field("Period", &period));
    lines.push(field("Hosts", &hosts(rows)));
    lines.extend(row_lines(rows, &findings.non_paths));
    lines.extend(description.notes.iter().map(|note| field("Note", note)));
    lines
}

fn hosts(rows: &RowCounts) -> String {
    if rows.counted.hosts.count() + rows.other_hosts.count() == 0 {
        return "not stated".into();
    }
    let mut parts = vec![rows.counted.hosts.list()];
    let hostless = rows.counted.hostless_rows as usize;
    if hostless > 0 {
        parts.push(format!("not stated in {}", counted(hostless, "row")));
    }
    if rows.other_hosts.count() > 0 {
        parts.push(format!("left out: {}", rows.other_hosts.list()));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

fn row_lines(counts: &RowCounts, non_paths: &[String]) -> Vec<String> {
    let read = grouped(counts.read);
    let width = read.len();
    let line = |rows, fate: String| field("", &format!("{:>width$} {fate}", grouped(rows)));
    let views = counted(counts.counted.views as usize, "view");
    let mut lines = vec![
        field("Rows", &format!("{read} read")),
        line(counts.counted.rows, format!("counted, with {views}")),
    ];
    for (reason, rows) in counts.left_out.largest_first() {
        let mut fate = format!("left out: rows {}", reason.phrase());
        if reason == SkipReason::NoPath && !non_paths.is_empty() {
            fate += &format!(", such as `{}`", non_paths.join("`, `"));
        }
        lines.push(line(rows, fate));
    }
    lines
}

fn field(name: &str, value: &str) -> String {
    format!("  {name:<8} {value}")
}

/// Lists paths with their views. Given a survey, it names the page that is nearest to each.
fn path_lines(
    title: &str,
    paths: &[PathViews],
    shown: usize,
    survey: Option<&Survey>,
) -> Vec<String> {
    let Some(largest) = paths.first() else {
        return Vec::new();
    };
    let shown = &paths[..paths.len().min(shown)];
    let views_width = grouped(largest.views).len();
    let path_width = shown
        .iter()
        .map(|entry| entry.path.chars().count())
        .max()
        .unwrap_or(0)
        .min(WIDEST_PATH);
    let mut lines = vec![String::new(), title.to_owned()];
    for entry in shown {
        let typed = entry.printable_path();
        let remark = match survey.map(|survey| survey.nearest_page(&entry.path)) {
            Some(Some(page)) => &format!("nearest page: {page}"),
            Some(None) => "no page is near",
            None => "",
        };
        let line = format!(
            "  {:>views_width$}  {typed:<path_width$}  {remark}",
            grouped(entry.views)
        );
        lines.push(line.trim_end().to_owned());
    }
    if shown.len() < paths.len() {
        lines.push(format!(
            "  and {} more",
            grouped((paths.len() - shown.len()) as u64)
        ));
    }
    lines
}
