//! What happened when the stats were read, and why little matched if that is so.

use std::collections::BTreeMap;

use super::layouts::Measure;
use super::tally::Tally;
use super::{Count, Matcher, Reading, Views};
use crate::config::{LockUse, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::site::{Id, Site};
use crate::text::number::percent;

/// If a smaller share of the views matches a page, something is wrong.
const LEAST_MATCHED: f64 = 0.25;

/// One file that was read.
pub struct Source {
    pub name: String,
    /// "Plausible, column `pageviews`", with a note if that is not page views.
    pub reading: String,
    pub notes: Vec<String>,
}

pub struct Summary {
    pub sources: Vec<Source>,
    pub views: u64,
    pub matched_views: u64,
    /// The largest first.
    pub unmatched: Vec<(String, u64)>,
}

impl Source {
    pub(super) fn of(name: String, reading: &Reading) -> Source {
        let column = reading.column.as_ref().map(|column| format!(", column `{column}`")).unwrap_or_default();
        let measure = match reading.measure {
            Measure::Views | Measure::Unnamed => String::new(),
            other => format!(" ({}, not page views)", other.name()),
        };
        Source { name, reading: format!("{}{column}{measure}", reading.format), notes: reading.notes.clone() }
    }
}

impl Summary {
    pub fn matched_share(&self) -> f64 {
        self.matched_views as f64 / self.views.max(1) as f64
    }
}

pub fn conclude(
    site: &Site,
    matcher: &Matcher,
    tally: Tally,
    sources: Vec<Source>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<(Views, Summary)> {
    let mut views = site.nodes.map(|_| Count::default());
    tally.counts().for_each(|(id, count)| views[id] = count);
    let matched_views = views.values().fold(0, |sum: u64, count| sum.saturating_add(count.raw));
    let unmatched = tally
        .unmatched()
        .into_iter()
        .map(|(path, views)| (if path.is_empty() { "/".into() } else { path }, views))
        .collect();
    let summary = Summary { sources, views: tally.views, matched_views, unmatched };
    let first = &settings.stats[0];
    // The home page matches under any URL scheme, so it says nothing about the rest.
    let (beyond_home, matched_beyond_home) =
        (tally.views.saturating_sub(views[Id::HOME].raw), matched_views - views[Id::HOME].raw);
    if !site.nodes.iter().any(|(id, node)| node.is_destination && views[id].raw > 0) && summary.unmatched.is_empty() {
        let problem = Diagnostic::new("the stats hold no views of any page, so all pages weigh the same");
        warnings.add(Flaw::Stats, problem.in_file(first).remedy("export a period in which the site had visitors"));
    } else if (matched_beyond_home as f64) < LEAST_MATCHED * beyond_home as f64 {
        let example = summary
            .unmatched
            .first()
            .map(|(path, _)| format!("; the largest that does not is {path}"))
            .unwrap_or_default();
        let share =
            if matched_beyond_home == 0 { "none".into() } else { format!("only {}", percent(summary.matched_share())) };
        let problem = Diagnostic::new(format!("{share} of the views in the stats match a page{example}"))
            .in_file(first)
            .remedy(likely_cause(matcher, &summary));
        if matched_beyond_home == 0 && settings.lock_use != LockUse::Locked {
            return Err(problem);
        }
        warnings.add(Flaw::Stats, problem);
    }
    if settings.half_life_days.is_some() && tally.newest_day.is_none() && tally.rows > 0 {
        let problem = Diagnostic::new("`half_life` is set, but no row of the stats has a date").in_file(first);
        warnings.add(Flaw::Stats, problem.remedy("export the views by day, or remove `half_life`"));
    }
    Ok((views, summary))
}

fn likely_cause(matcher: &Matcher, summary: &Summary) -> String {
    let sample = &summary.unmatched[..summary.unmatched.len().min(200)];
    let most_common = |found: &mut dyn Iterator<Item = &str>| {
        let mut votes: BTreeMap<String, usize> = BTreeMap::new();
        found.for_each(|prefix| *votes.entry(prefix.to_owned()).or_default() += 1);
        votes.into_iter().max_by_key(|vote| vote.1).map(|vote| vote.0)
    };
    let mut surplus = sample.iter().filter_map(|(path, _)| {
        let cut = path
            .match_indices('/')
            .skip(1)
            .map(|(slash, _)| slash)
            .find(|&slash| matcher.find(&path[slash..]).is_some())?;
        Some(&path[..cut])
    });
    if let Some(prefix) = most_common(&mut surplus) {
        return if prefix.rsplit('/').all(|part| part.is_empty() || part.parse::<u16>().is_ok()) {
            "the paths have dates that the site's URLs lack: set a pattern under [permalinks] in css-build.toml".into()
        } else {
            format!(
                "the paths start with {prefix}/, which looks like the site's base path: pass --base-url {prefix}/, or set `base_url`"
            )
        };
    }
    let mut lacking = matcher
        .paths()
        .flat_map(|known| sample.iter().take(20).filter_map(|(path, _)| known.strip_suffix(path.as_str())));
    match most_common(&mut lacking) {
        Some(prefix) => format!("the site's URLs start with {prefix}/, and these paths do not: set a pattern under [permalinks], or `generator`, in css-build.toml"),
        None => "check that the stats are this site's and that the base path (--base-url) is right; if the URLs have changed, add `aliases` to the pages or [permalinks] to css-build.toml".into(),
    }
}
