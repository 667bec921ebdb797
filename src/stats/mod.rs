//! Page views from analytics exports and server logs, recognised by content.
//!
//! `source` unwraps files, folders and archives; `table`, `json` and `log` read what is inside; every row ends
//! in a `counter`, matched to a page or left out for a reason; and `gather` adds the files up.

mod address;
mod census;
mod context;
mod counter;
mod dates;
mod digest;
mod doubts;
mod fit;
mod gather;
mod hosts;
mod input;
mod json;
mod ledger;
mod log;
mod matcher;
mod privacy;
mod reading;
mod recent_lines;
mod robots;
mod source;
mod sum;
mod summary;
mod survey;
mod table;
mod tally;
mod targets;
#[cfg(test)]
mod tests;
mod unmatched;
pub mod wording;

pub use address::normalise;
pub use ledger::{Ledger, Reason, ReasonRows};
pub use matcher::Matcher;
pub use sum::Count;
pub use summary::{Account, Source, Summary};
pub use survey::Survey;
pub use targets::{Elsewhere, Targets};
pub use unmatched::PathViews;

use crate::config::{LockUse, Settings};
use crate::diagnostic::{Flaw, Result, Warnings};
use crate::paths::resolved;
use crate::site::{PerId, Site};
use context::Context;
use source::Omission;

pub type Views = PerId<Count>;

pub struct Loaded {
    /// For each site.
    pub views: Vec<Views>,
    /// `None` if there are no stats.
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
    let mut reasons = summary.omitted.iter().map(|file| file.why);
    matches!(&settings.stats[..], [only] if resolved(only) == usual)
        && summary.sources.is_empty()
        && !summary.omitted.is_empty()
        && reasons.all(|why| matches!(why, Omission::Notes | Omission::Hidden))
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
    let context = Context::new(Matcher::new(&targets, settings), settings);
    let gathered = gather::gather(&context)?;
    let (counts, summary) = (gathered.views(&targets), gathered.summary);
    if is_placeholder_folder(&summary, settings) {
        return Ok(Loaded::without_stats(sites));
    }
    doubts::warn(&summary, settings, warnings);
    match fit::check(&targets, &counts, &summary, &context.matcher) {
        Some(misfit) if is_partial && misfit.is_total => {
            warnings.add(Flaw::DoubtfulStats, misfit.problem.in_file(first))
        }
        Some(_) if is_partial => {}
        Some(misfit) if misfit.is_total && settings.lock_use != LockUse::Locked => {
            return Err(misfit.problem.in_file(first));
        }
        Some(misfit) => warnings.add(Flaw::Stats, misfit.problem.in_file(first)),
        None => {}
    }
    let views = targets
        .of_sites
        .iter()
        .map(|of_site| of_site.map(|&target| counts[target]))
        .collect();
    Ok(Loaded {
        views,
        summary: Some(summary),
    })
}

/// Reads stats that are in memory, and checks that no row is lost.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8], site: &Site, settings: &Settings) {
    let context = Context::new(
        Matcher::new(&Targets::new(&[site], &Elsewhere::default()), settings),
        settings,
    );
    _ = source::read_bytes(bytes, &context, &mut |_, outcome| {
        if let source::Outcome::Read(reading) = outcome {
            assert_eq!(
                reading.rows_read,
                reading.counted.totals.rows() + reading.counted.findings.left_out.rows()
            );
        }
    });
}
