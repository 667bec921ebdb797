//! What happened when the stats were read.

use super::dates::{Period, Unclear};
use super::hosts::HostVolumes;
use super::ledger::Ledger;
use super::reading::Description;
use super::source::Omission;
use super::unmatched::PathViews;
use crate::url::Host;

/// What became of the rows of one file, or of all.
#[derive(Default)]
pub struct Account {
    pub ledger: Ledger,
    pub period: Option<Period>,
    /// Counted rows that have no date.
    pub undated_rows: u64,
    pub counted_hosts: HostVolumes,
    pub other_hosts: HostVolumes,
}

impl Account {
    pub fn absorb(&mut self, other: &Account) {
        self.ledger.absorb(&other.ledger);
        self.period = Period::span(self.period, other.period);
        self.undated_rows += other.undated_rows;
        self.counted_hosts.absorb(&other.counted_hosts);
        self.other_hosts.absorb(&other.other_hosts);
    }
}

/// A file that was read.
pub struct Source {
    pub name: String,
    pub description: Description,
    pub account: Account,
    /// Some values that stood where a path should.
    pub non_paths: Vec<String>,
    pub unclear_dates: Option<Unclear>,
    /// A value of its date column that could not be read.
    pub non_date: Option<String>,
}

impl Source {
    /// "Plausible CSV, column `pageviews`".
    pub fn reading(&self) -> String {
        format!(
            "{}, {}",
            self.description.format,
            self.description.counting()
        )
    }
}

/// A file that was left out.
pub struct Omitted {
    pub name: String,
    pub why: Omission,
}

/// How rows were told apart by their hosts.
pub enum HostRule {
    /// The site's host is not known, so all count.
    Unknown,
    SiteOnly,
    /// No row has one of these, the site's hosts, so the others count.
    Absent(Vec<Host>),
}

pub struct Summary {
    pub sources: Vec<Source>,
    pub omitted: Vec<Omitted>,
    pub total: Account,
    pub host_rule: HostRule,
    /// A hash of what the stats say, which does not depend on the site's pages or on the files' form. It is
    /// `None` if the stats are empty, which means that they count no view at all.
    pub digest: Option<u64>,
    pub matched_views: u64,
    /// The largest first.
    pub unmatched: Vec<PathViews>,
    /// Whether there were too many unmatched paths to remember.
    pub is_unmatched_partial: bool,
    /// Whether the paths are written without the site's base path.
    pub lacks_base_path: bool,
}

impl Summary {
    pub fn views(&self) -> u64 {
        self.total.ledger.counted.views
    }

    pub fn matched_share(&self) -> f64 {
        self.matched_views as f64 / self.views().max(1) as f64
    }
}
