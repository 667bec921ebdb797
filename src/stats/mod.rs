//! Page views from analytics exports and server logs, whose formats are recognised by their content.
//!
//! The paths in `Settings::stats` and the graphs of one or more sites go in. Out come the views of each node, and
//! a [`Summary`] of what was read and what was left out. `source` unwraps folders and archives, and tells what
//! kind of text each file is. `table`, `json` and `log` read that text, and give each row to a `counter`, which
//! adds it to the `totals` of its page or leaves it out for a reason. `gather` adds the files up, and `warnings`
//! says what may mislead.

mod address;
mod counter;
mod dates;
mod file;
mod gather;
mod input;
mod json;
mod log;
mod matcher;
mod privacy;
mod robots;
mod source;
mod summary;
mod table;
#[cfg(test)]
mod tests;
mod totals;
mod warnings;

pub use address::normalise;
pub use file::StatsFile;
pub use gather::Survey;
pub use matcher::{Elsewhere, Matcher, Targets};
pub use summary::{RowCounts, SkipReason, Summary};
pub use totals::{Count, PathViews};

use crate::config::Settings;
use crate::diagnostic::{Flaw, Result, Warnings};
use crate::paths::resolved;
use crate::site::{PerId, Site};
use crate::url::Host;
use address::{
    PageAddress, has_scheme, is_address, is_bare_path, is_host_name, is_method, is_placeholder,
    request_target, trimmed, with_first_slash, without_ending,
};
use counter::{
    Counter, EmptyAgent, Findings, Hit, HostKind, HostViews, StatsDigest, is_asset, is_get,
    is_success,
};
use dates::{BothWays, DateColumn, DateOrder, Period, epoch_seconds, is_date, is_period, is_range};
use file::{Description, Measure, Rejection, RejectionKind};
use gather::gather;
use input::{
    Inspected, LineCounter, capped, each_line, head, inspected, read_all, too_large, unreadable,
};
use privacy::{RecentLines, is_ip_address, is_separator, redacted, safe_to_quote, with_line};
use robots::Robots;
use source::FileSkipReason;
use summary::SkippedFile;
use totals::{Tally, Totals, Traffic, ViewSum, largest_first};
use warnings::{Mismatch, mismatch, warn_of_stats};

pub type Views = PerId<Count>;

pub struct Loaded {
    /// Each site has an entry, in the order in which the sites were given.
    pub views: Vec<Views>,
    /// The summary is `None` if there are no stats.
    pub summary: Option<Summary>,
}

impl Loaded {
    fn without_stats(sites: &[&Site]) -> Loaded {
        let no_views = |site: &&Site| site.nodes.map(|_| Count::default());
        Loaded {
            views: sites.iter().map(no_views).collect(),
            summary: None,
        }
    }
}

/// Whether the site's usual `stats/` folder holds only a README or a `.gitkeep`, as it does for a contributor.
fn is_placeholder_folder(summary: &Summary, settings: &Settings) -> bool {
    let usual = resolved(&settings.root.join("stats"));
    let mut reasons = summary.skipped.iter().map(|file| file.why);
    matches!(&settings.stats[..], [only] if resolved(only) == usual)
        && summary.sources.is_empty()
        && !summary.skipped.is_empty()
        && reasons.all(|why| matches!(why, FileSkipReason::Notes | FileSkipReason::Hidden))
}

/// Reads the stats once for all the `sites`. If those are only a part of what is published, little may match.
pub fn load(
    sites: &[&Site],
    elsewhere: &Elsewhere,
    is_partial: bool,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Loaded> {
    let Some(first) = settings.stats.first() else {
        return Ok(Loaded::without_stats(sites));
    };
    let targets = Targets::new(sites, elsewhere);
    let context = Context::new(&targets, settings);
    let summary = gather(&context)?;
    if is_placeholder_folder(&summary, settings) {
        return Ok(Loaded::without_stats(sites));
    }
    warn_of_stats(&summary, settings, warnings);
    match mismatch(&targets, &summary, &context.matcher) {
        Some(mismatch) if is_partial && mismatch.is_total => {
            warnings.add(Flaw::DoubtfulStats, mismatch.problem.in_file(first))
        }
        Some(_) if is_partial => {}
        Some(mismatch) if mismatch.is_total && !settings.lock_use.is_read_only() => {
            return Err(mismatch.problem.in_file(first));
        }
        Some(mismatch) => warnings.add(Flaw::Stats, mismatch.problem.in_file(first)),
        None => {}
    }
    let views = targets
        .of_sites
        .iter()
        .map(|of_site| of_site.map(|&target| summary.views_of(target)))
        .collect();
    Ok(Loaded {
        views,
        summary: Some(summary),
    })
}

/// Reads stats that are in memory, and checks that no row is lost.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8], site: &Site, settings: &Settings) {
    let elsewhere = Elsewhere::default();
    let context = Context::new(&Targets::new(&[site], &elsewhere), settings);
    let mut reader = source::FileReader::new(&context);
    _ = reader.stream("", &mut &*bytes, &source::Meter::new(&context, None), 0);
    for file in reader.files {
        assert_eq!(
            file.rows.read,
            file.totals.rows() + file.rows.left_out.rows()
        );
    }
}

/// So many unmatched paths are remembered, unless all are asked for.
const UNMATCHED_KEPT: usize = 2000;

pub struct Context<'s> {
    pub settings: &'s Settings,
    pub matcher: Matcher,
    /// The hosts whose rows are the site's. If there are none, all rows are.
    pub site_hosts: Vec<Host>,
    pub robots: Robots,
    pub unmatched_kept: usize,
}

impl<'s> Context<'s> {
    pub fn new(targets: &Targets<'_>, settings: &'s Settings) -> Context<'s> {
        let matcher = Matcher::new(targets, settings);
        let mut site_hosts = settings.stats_hosts.clone();
        // The base URL may be another generator's.
        site_hosts.extend(
            matcher
                .base_url()
                .public_host()
                .filter(|host| !site_hosts.contains(host)),
        );
        Context {
            settings,
            matcher,
            site_hosts,
            robots: Robots::default(),
            unmatched_kept: UNMATCHED_KEPT,
        }
    }
}
