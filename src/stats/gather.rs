//! Adds up all the files, for a build or for `css-build stats`.

use rustc_hash::FxHashMap;

use super::source::FileReader;
use super::{
    Context, HostKind, Matcher, Mismatch, PathViews, RowCounts, StatsFile, Summary, Tally, Targets,
    largest_first, mismatch, trimmed, warn_of_stats,
};
use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};
use crate::site::Id;
use crate::text;

/// Reads all the stats, and then decides what no single file can: whose hosts count, and which day is the newest.
pub fn gather(context: &Context<'_>) -> Result<Summary> {
    let mut reader = FileReader::new(context);
    for path in &context.settings.stats {
        reader.read(path)?;
    }
    let FileReader {
        files: mut sources,
        skipped,
        totals,
        ..
    } = reader;
    let substitute = substitute_hosts(&sources);
    let mut tally = Tally::default();
    for (kind, subtotal) in HostKind::ALL.into_iter().zip(totals.subtotals) {
        if kind == HostKind::Site {
            tally = subtotal.tally;
        } else if Some(kind) == substitute {
            tally.absorb(subtotal.tally, context);
        }
    }
    let mut total = RowCounts::default();
    for file in &mut sources {
        file.count_hosts(substitute);
        total.absorb(&file.rows);
    }

    let newest = total.counted.period().map(|period| period.last);
    let mut pages = FxHashMap::default();
    let mut matched_views: u64 = 0;
    for (&id, sum) in &tally.totals().pages {
        let count = sum.count(newest, context.settings.half_life_days);
        matched_views = matched_views.saturating_add(count.raw);
        pages.insert(id, count);
    }
    let mut unmatched = tally.totals().unmatched();
    if let Some(home) = unmatched.iter_mut().find(|entry| entry.path.is_empty()) {
        home.path.push('/');
    }
    Ok(Summary {
        sources,
        skipped,
        digest: (total.counted.views > 0).then_some(totals.digest.0),
        total,
        site_hosts: context.site_hosts.clone(),
        counts_other_hosts: substitute.is_some(),
        pages,
        matched_views,
        unmatched,
        is_unmatched_partial: tally.totals().is_partial,
        lacks_base_path: tally.lacks_base_path(),
    })
}

/// Decides whose rows count in place of the site's, if no row has its host. The site may have moved, or this may
/// be a build for a preview. A server behind a proxy may know itself only as `localhost`.
fn substitute_hosts(files: &[StatsFile]) -> Option<HostKind> {
    if files.iter().any(|file| file.findings.has_site_host) || files.iter().all(is_mostly_hostless)
    {
        return None;
    }
    let has_rows = |&kind: &HostKind| {
        files
            .iter()
            .any(|file| file.totals.of(kind).traffic.rows > 0)
    };
    [HostKind::Other, HostKind::Local]
        .into_iter()
        .find(has_rows)
}

/// Even in a log with no hosts, a scanner's request for a whole URL has one.
fn is_mostly_hostless(file: &StatsFile) -> bool {
    let [site, other, local] = HostKind::ALL.map(|kind| file.totals.of(kind).traffic.views);
    site >= other.saturating_add(local)
}

/// With no site to go by, the totals are those of the paths themselves, up to twice this many.
const PATHS_KEPT: usize = 50_000;

/// A page that is less alike than this, from 0 to 1, is not near.
const LEAST_LIKENESS: f64 = 0.45;
/// A page that has moved keeps its name, but a likeness of names counts for less than one of whole paths.
const NAME_WEIGHT: f64 = 0.9;

pub struct Survey {
    pub summary: Summary,
    pub has_site: bool,
    /// Each page with views, the largest first, under a path that reads back as that page beside the same stats.
    pub pages: Vec<PathViews>,
    pub mismatch: Option<Mismatch>,
    /// The path of every page, with or without views.
    page_paths: Vec<String>,
}

impl Survey {
    pub fn of(
        targets: &Targets<'_>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Survey> {
        let context = Context::new(targets, settings);
        let summary = gather(&context)?;
        warn_of_stats(&summary, settings, warnings);
        let base = if summary.lacks_base_path {
            ""
        } else {
            context.matcher.base_url().path()
        };
        let path_of = |id: Id| format!("{base}{}", targets.all[id].path);
        let with_views = summary.pages.iter().filter(|(_, count)| count.raw > 0);
        let beyond_home = targets.all.ids().filter(|&id| id != Id::HOME);
        Ok(Survey {
            has_site: true,
            pages: largest_first(with_views.map(|(&id, count)| (path_of(id), count.raw))),
            mismatch: mismatch(targets, &summary, &context.matcher),
            page_paths: beyond_home.map(path_of).collect(),
            summary,
        })
    }

    /// Reads the stats with no pages to match, so that all paths are unmatched.
    pub fn without_site(settings: &Settings, warnings: &mut Warnings) -> Result<Survey> {
        let mut context = Context::new(&Targets::default(), settings);
        context.matcher = Matcher::default();
        context.unmatched_kept = PATHS_KEPT;
        let summary = gather(&context)?;
        warn_of_stats(&summary, settings, warnings);
        Ok(Survey {
            summary,
            has_site: false,
            pages: Vec::new(),
            mismatch: None,
            page_paths: Vec::new(),
        })
    }

    /// Returns the page that an unmatched path is most likely meant for.
    pub fn nearest_page(&self, path: &str) -> Option<&str> {
        let path = text::fold(path);
        let (mut nearest, mut best) = (None, LEAST_LIKENESS);
        for page in &self.page_paths {
            let likeness = likeness(&path, &text::fold(trimmed(page)));
            if likeness > best {
                nearest = Some(page.as_str());
                best = likeness;
            }
        }
        nearest
    }
}

fn likeness(path: &str, page: &str) -> f64 {
    fn name(path: &str) -> &str {
        let name = path.rsplit('/').next().unwrap_or(path);
        name.strip_suffix(".html").unwrap_or(name)
    }
    let of_paths = strsim::normalized_levenshtein(path, page);
    let of_names = strsim::normalized_levenshtein(name(path), name(page));
    // Among pages with one name, the one with the most similar path wins.
    of_paths.max(NAME_WEIGHT * of_names + (1.0 - NAME_WEIGHT) * of_paths)
}
