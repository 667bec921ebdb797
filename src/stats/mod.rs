//! Page views from analytics exports and server logs, recognised by content.
//!
//! `source` unwraps files, folders and archives; `table`, `json` and `log` read what is inside; every row ends
//! in a `counter`, matched to a page or left out for a reason; and `gather` adds the files up.

mod address;
mod census;
mod context;
mod counter;
mod dates;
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
mod robots;
mod source;
mod sum;
mod summary;
mod survey;
mod table;
mod tally;
mod unmatched;
pub mod wording;

pub use address::normalise;
pub use ledger::{Ledger, Reason, ReasonRows};
pub use matcher::{HostUrls, Matcher};
pub use sum::Count;
pub use summary::{Account, Source, Summary};
pub use survey::Survey;
pub use unmatched::PathViews;

use crate::config::{LockUse, Settings};
use crate::diagnostic::{Flaw, Result, Warnings};
use crate::site::{PerId, Site};
use context::Context;

pub type Views = PerId<Count>;

/// Each node's views, and how they were found; no summary if the site has no stats.
pub fn load(
    site: &Site,
    host: Option<&HostUrls>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<(Views, Option<Summary>)> {
    let Some(first) = settings.stats.first() else { return Ok((site.nodes.map(|_| Count::default()), None)) };
    let context = Context::new(Matcher::new(site, host, settings), settings);
    let gathered = gather::gather(&context)?;
    let (views, summary) = (gathered.views(site), gathered.summary);
    doubts::warn(&summary, settings, warnings);
    match fit::check(site, &views, &summary, &context.matcher) {
        Some(misfit) if misfit.is_total && settings.lock_use != LockUse::Locked => {
            return Err(misfit.problem.in_file(first));
        }
        Some(misfit) => warnings.add(Flaw::Stats, misfit.problem.in_file(first)),
        None => {}
    }
    Ok((views, Some(summary)))
}

/// Reads stats that are in memory, and checks that no row is lost.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8], site: &Site, settings: &Settings) {
    let context = Context::new(Matcher::new(site, None, settings), settings);
    _ = source::read_bytes(bytes, &context, &mut |_, outcome| {
        if let source::Outcome::Read(reading) = outcome {
            assert_eq!(reading.rows_read, reading.counted.totals.rows() + reading.counted.findings.left_out.rows());
        }
    });
}
