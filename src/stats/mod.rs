//! Page views from analytics exports and server logs, recognised by content.
//!
//! `source` unwraps files, folders and archives; `table`, `json` and `log` read what is inside,
//! guided by the descriptions in `layouts`; and every row ends in a `tally`, matched to a page.

mod columns;
mod count;
mod hit;
mod json;
mod layouts;
pub mod log;
mod matcher;
mod members;
mod sniff;
pub mod source;
mod summary;
mod table;
mod tally;
mod xlsx;

pub use matcher::{HostUrls, Matcher, normalise};
pub use summary::{Source, Summary};
pub use tally::Count;

use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};
use crate::site::{PerId, Site};
use layouts::Measure;
use tally::Tally;

pub type Views = PerId<Count>;

/// What every reader needs.
#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub matcher: &'c Matcher,
    pub settings: &'c Settings,
}

/// What was read from one file.
pub struct Reading {
    format: String,
    column: Option<String>,
    measure: Measure,
    notes: Vec<String>,
    tally: Tally,
}

/// Each node's views, and how they were found; no summary if the site has no stats.
pub fn load(
    site: &Site,
    host: Option<&HostUrls>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<(Views, Option<Summary>)> {
    if settings.stats.is_empty() {
        return Ok((site.nodes.map(|_| Count::default()), None));
    }
    let matcher = Matcher::new(site, host, settings);
    let mut total = Tally::new(settings);
    let mut sources = Vec::new();
    for path in &settings.stats {
        source::read_path(path, Context { matcher: &matcher, settings }, &mut |name, reading| {
            sources.push(Source::of(name, &reading));
            total.absorb(reading.tally);
        })?;
    }
    let (views, summary) = summary::conclude(site, &matcher, total, sources, settings, warnings)?;
    Ok((views, Some(summary)))
}
