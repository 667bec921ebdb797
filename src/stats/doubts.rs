//! Warnings about stats that were read, and may yet mislead.

use rustc_hash::FxHashMap;

use super::dates::Period;
use super::ledger::Reason;
use super::source::{Omission, name_of};
use super::summary::{HostRule, Source, Summary};
use super::wording;
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::number::grouped;

/// A log has a few lines that are cut short. More than one in this many are in some other format.
const ROWS_PER_UNREADABLE: u64 = 10;

pub fn warn(summary: &Summary, settings: &Settings, warnings: &mut Warnings) {
    summary
        .sources
        .iter()
        .for_each(|source| warn_of_source(source, settings, warnings));
    warn_of_copies(&summary.sources, warnings);
    warn_of_overlaps(&summary.sources, warnings);
    let Some(first) = settings.stats.first() else {
        return;
    };
    if summary.digest.is_none() {
        let problem = Diagnostic::new("the stats are empty: they hold no views of any page")
            .in_file(name_of(first));
        warnings.add(Flaw::Stats, problem.remedy(remedy_for_no_views(summary)));
    } else {
        warn_of_empty_files(summary, settings, warnings);
    }
    if let HostRule::Absent(site_hosts) = &summary.host_rule {
        let own: Vec<String> = site_hosts.iter().map(ToString::to_string).collect();
        let (own, others) = (
            own.join(" or "),
            wording::hosts(&summary.total.counted_hosts),
        );
        let problem = Diagnostic::new(format!(
            "no row has the site's host, {own}, so those of {others} are counted"
        ));
        let remedy = "if they are this site's, list its hosts under `stats_hosts` in css-build.toml; else export its own stats";
        warnings.add(Flaw::DoubtfulStats, problem.in_file(first).remedy(remedy));
    }
    let has_unclear_dates = summary
        .sources
        .iter()
        .any(|source| source.unclear_dates.is_some() || source.non_date.is_some());
    let lacks_dates = summary.total.period.is_none() && summary.total.ledger.counted.rows > 0;
    if settings.half_life_days.is_some() && lacks_dates && !has_unclear_dates {
        let problem = Diagnostic::new("`half_life` is set, but no row of the stats has a date")
            .in_file(first);
        warnings.add(
            Flaw::Stats,
            problem.remedy(
                "export the views by day, with dates such as 2025-04-03, or remove `half_life`",
            ),
        );
    }
}

pub fn remedy_for_no_views(summary: &Summary) -> String {
    match wording::left_out_rows(&summary.total.ledger.left_out) {
        Some(rows) => format!("`css-build stats` shows how they were read; {rows}"),
        None => "export a period in which the site had visitors".into(),
    }
}

/// An empty file in a folder may be a log that was just rotated, but one that was named is a failed download.
fn warn_of_empty_files(summary: &Summary, settings: &Settings, warnings: &mut Warnings) {
    for file in &summary.omitted {
        let is_named = settings.stats.iter().any(|path| name_of(path) == file.name);
        if file.why == Omission::Empty && is_named {
            let problem = Diagnostic::new("the file is empty").in_file(&file.name);
            warnings.add(Flaw::Stats, problem.remedy("export the stats again"));
        }
    }
}

/// Such as a log beside its own gzip. Two small files may be the same by chance, so both still count.
fn warn_of_copies(sources: &[Source], warnings: &mut Warnings) {
    let mut first_names = FxHashMap::default();
    for source in sources
        .iter()
        .filter(|source| source.account.ledger.counted.rows > 0)
    {
        let Some(fingerprint) = source.description.fingerprint else {
            continue;
        };
        let first: &str = first_names
            .entry(fingerprint)
            .or_insert(source.name.as_str());
        if first != source.name {
            let problem = Diagnostic::new(format!(
                "it has the same text as {first}, and both are counted"
            ));
            warnings.add(
                Flaw::DoubtfulStats,
                problem
                    .in_file(&source.name)
                    .remedy("if it is a copy, delete it"),
            );
        }
    }
}

/// Two exports of one period may be of different parts of the site, so both still count.
fn warn_of_overlaps(sources: &[Source], warnings: &mut Warnings) {
    struct Export<'s> {
        source: &'s Source,
        period: Period,
    }
    let counted = sources
        .iter()
        .filter(|source| source.account.ledger.counted.rows > 0);
    let mut exports: Vec<Export<'_>> = counted
        .filter_map(|source| {
            Some(Export {
                source,
                period: source.description.period?,
            })
        })
        .collect();
    exports.sort_by_key(|export| export.period.first);
    for (earlier, later) in exports.iter().zip(exports.iter().skip(1)) {
        let fingerprint = later.source.description.fingerprint;
        let is_copy =
            fingerprint.is_some() && fingerprint == earlier.source.description.fingerprint;
        if earlier.period.overlaps(later.period) && !is_copy {
            let problem = Diagnostic::new(format!(
                "its period, {}, overlaps that of {}, {}, and both are counted",
                later.period, earlier.source.name, earlier.period
            ));
            let remedy =
                "if they hold the same visits, keep one, or export periods that do not overlap";
            warnings.add(
                Flaw::DoubtfulStats,
                problem.in_file(&later.source.name).remedy(remedy),
            );
        }
    }
}

fn warn_of_source(source: &Source, settings: &Settings, warnings: &mut Warnings) {
    let mut warn = |flaw: Flaw, problem: String, remedy: &str| {
        warnings.add(
            flaw,
            Diagnostic::new(problem)
                .in_file(&source.name)
                .remedy(remedy),
        );
    };
    if let Some(unclear) = source
        .unclear_dates
        .as_ref()
        .filter(|_| settings.half_life_days.is_some())
    {
        let problem = format!("{unclear}, so `half_life` does not fade its rows");
        warn(Flaw::Stats, problem, "write the dates as 2025-04-03");
    }
    if let Some(non_date) = source
        .non_date
        .as_ref()
        .filter(|_| settings.half_life_days.is_some())
    {
        let problem = format!(
            "`{non_date}` cannot be read as a date, so `half_life` does not fade such rows"
        );
        warn(Flaw::Stats, problem, "write the dates as 2025-04-03");
    }
    let measure = source.description.measure;
    if let Some(other) = measure
        .other_than_views()
        .filter(|_| !measure.follows_views() && settings.stats_columns.is_none())
    {
        let problem =
            format!("it counts {other}, not page views, so the pages' weights may be far off");
        warn(
            Flaw::DoubtfulStats,
            problem,
            "export views or clicks; to keep these, name the columns with --stats-columns",
        );
    }
    let ledger = &source.account.ledger;
    let unreadable = ledger.left_out.rows_for(Reason::Unreadable);
    if unreadable > 1 && unreadable * ROWS_PER_UNREADABLE > ledger.read {
        let problem = format!(
            "{} of its {} lines could not be read",
            grouped(unreadable),
            grouped(ledger.read)
        );
        warn(
            Flaw::DoubtfulStats,
            problem,
            "keep logs of different formats in different files",
        );
    }
}
