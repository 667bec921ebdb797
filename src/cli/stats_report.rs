//! What `stats` prints for people.

use crate::config::Settings;
use crate::stats::{Account, Ledger, PathViews, Reason, ReasonRows, Source, Survey, wording};
use crate::text::number::{counted, grouped};

const PATHS_SHOWN: usize = 10;
/// Even with `-v`, since each is compared with every page.
const UNMATCHED_SHOWN_AT_MOST: usize = 100;
/// A longer path pushes its remark out of line.
const WIDEST_PATH: usize = 48;

pub const NO_SITE: &str =
    "There is no content folder, so no path was matched to a page; name one with --content.";

pub fn lines(survey: &Survey, settings: &Settings, is_verbose: bool) -> Vec<String> {
    let Survey {
        summary, has_site, ..
    } = survey;
    let mut lines = Vec::new();
    for source in &summary.sources {
        lines.extend(source_lines(source));
        lines.push(String::new());
    }
    if !summary.omitted.is_empty() {
        lines.push(format!(
            "Skipped {}",
            counted(summary.omitted.len(), "file")
        ));
        lines.extend(
            summary
                .omitted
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
        lines.extend(ledger_lines(&summary.total.ledger, &[]));
        lines.push(String::new());
    }
    lines.extend(summary.host_line());
    lines.extend(summary.fading_line(settings));
    lines.push(if *has_site {
        summary.match_line()
    } else {
        NO_SITE.into()
    });
    let shown = if is_verbose { usize::MAX } else { PATHS_SHOWN };
    if *has_site {
        lines.extend(path_lines("Top pages", &survey.pages, shown, |_| {
            String::new()
        }));
        let nearest = |path: &str| match survey.nearest_page(path) {
            Some(page) => format!("nearest page: {page}"),
            None => "no page is near".into(),
        };
        lines.extend(path_lines(
            "Top unmatched paths",
            &summary.unmatched,
            shown.min(UNMATCHED_SHOWN_AT_MOST),
            nearest,
        ));
    } else {
        lines.extend(path_lines("Top paths", &summary.unmatched, shown, |_| {
            String::new()
        }));
    }
    if summary.is_unmatched_partial {
        lines.push("  Only the largest paths were remembered, so these counts can be low.".into());
    }
    lines
}

fn source_lines(source: &Source) -> Vec<String> {
    let Source {
        description,
        account,
        ..
    } = source;
    let mut lines = vec![
        source.name.clone(),
        field("Format", &description.format),
        field("Views", &description.counting()),
    ];
    if !description.other_columns.is_empty() {
        let columns: Vec<String> = description
            .other_columns
            .iter()
            .map(|column| format!("{} `{}`", column.role, column.name))
            .collect();
        lines.push(field("Columns", &columns.join(", ")));
    }
    let period = match (&source.unclear_dates, account.period.or(description.period)) {
        (Some(unclear), _) => format!("unknown, since {unclear}"),
        (None, Some(period)) => period.to_string(),
        (None, None) => "not stated".into(),
    };
    lines.push(field("Period", &period));
    lines.push(field("Hosts", &hosts(account)));
    lines.extend(ledger_lines(&account.ledger, &source.non_paths));
    lines.extend(description.notes.iter().map(|note| field("Note", note)));
    lines
}

fn hosts(account: &Account) -> String {
    let (own, others) = (
        wording::hosts(&account.counted_hosts),
        wording::hosts(&account.other_hosts),
    );
    if own.is_empty() && others.is_empty() {
        return "not stated".into();
    }
    let with_host: u64 = account
        .counted_hosts
        .largest_first()
        .iter()
        .map(|host| host.volume.rows)
        .sum();
    let without_host = account.ledger.counted.rows - with_host;
    let mut parts = vec![own];
    parts.extend(
        (without_host > 0)
            .then(|| format!("not stated in {}", counted(without_host as usize, "row"))),
    );
    parts.extend((!others.is_empty()).then(|| format!("left out: {others}")));
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

fn ledger_lines(ledger: &Ledger, non_paths: &[String]) -> Vec<String> {
    let read = grouped(ledger.read);
    let line = |rows: u64, fate: String| {
        field(
            "",
            &format!("{:>width$} {fate}", grouped(rows), width = read.len()),
        )
    };
    let views = counted(ledger.counted.views as usize, "view");
    let mut lines = vec![
        field("Rows", &format!("{read} read")),
        line(ledger.counted.rows, format!("counted, with {views}")),
    ];
    for ReasonRows { reason, rows } in ledger.left_out.largest_first() {
        let has_examples = reason == Reason::NoPath && !non_paths.is_empty();
        let examples = if has_examples {
            format!(", such as `{}`", non_paths.join("`, `"))
        } else {
            String::new()
        };
        lines.push(line(
            rows,
            format!("left out: rows {}{examples}", reason.phrase()),
        ));
    }
    lines
}

fn field(name: &str, value: &str) -> String {
    format!("  {name:<8} {value}")
}

fn path_lines(
    title: &str,
    paths: &[PathViews],
    shown: usize,
    remark: impl Fn(&str) -> String,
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
        let line = format!(
            "  {:>views_width$}  {typed:<path_width$}  {}",
            grouped(entry.views),
            remark(&entry.path)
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
