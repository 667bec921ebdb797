//! What became of each row: it is counted, or left out for a reason.

use std::collections::BTreeMap;

/// Why a row is left out. A row to which several apply has the first that was checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Unreadable,
    NoRequest,
    Title,
    OtherTable,
    Comparison,
    Method,
    Status,
    Event,
    Robot,
    Proxy,
    NoAgent,
    Sum,
    NoPath,
    Asset,
    OtherHost,
}

impl Reason {
    /// Words that can follow a number of rows.
    pub fn phrase(self) -> &'static str {
        match self {
            Reason::Unreadable => "that could not be read",
            Reason::NoRequest => "with no request",
            Reason::Title => "with a title or a remark",
            Reason::OtherTable => "of other tables or lists",
            Reason::Comparison => "of another period or segment",
            Reason::Method => "with a method other than GET",
            Reason::Status => "with a status other than 200 or 304",
            Reason::Event => "for events",
            Reason::Robot => "from robots, feed readers or monitors",
            Reason::Proxy => "from CloudFront, whose own logs have the visitors",
            Reason::NoAgent => "with no user agent",
            Reason::Sum => "with a sum of other rows",
            Reason::NoPath => "with no path",
            Reason::Asset => "for images, scripts or other files",
            Reason::OtherHost => "of other hosts",
        }
    }
}

/// Some rows, and the views that they hold.
#[derive(Clone, Copy, Default)]
pub struct Volume {
    pub rows: u64,
    pub views: u64,
}

impl Volume {
    pub fn add(&mut self, other: Volume) {
        self.rows += other.rows;
        self.views = self.views.saturating_add(other.views);
    }
}

pub struct ReasonRows {
    pub reason: Reason,
    pub rows: u64,
}

/// Rows that are left out, by reason.
#[derive(Clone, Default)]
pub struct LeftOut(BTreeMap<Reason, u64>);

impl LeftOut {
    pub fn add(&mut self, reason: Reason, rows: u64) {
        if rows > 0 {
            *self.0.entry(reason).or_default() += rows;
        }
    }

    pub fn absorb(&mut self, other: &LeftOut) {
        other
            .0
            .iter()
            .for_each(|(&reason, &rows)| self.add(reason, rows));
    }

    pub fn rows_for(&self, reason: Reason) -> u64 {
        self.0.get(&reason).copied().unwrap_or(0)
    }

    pub fn rows(&self) -> u64 {
        self.0.values().sum()
    }

    pub fn largest_first(&self) -> Vec<ReasonRows> {
        let mut reasons: Vec<ReasonRows> = self
            .0
            .iter()
            .map(|(&reason, &rows)| ReasonRows { reason, rows })
            .collect();
        reasons.sort_by_key(|entry| std::cmp::Reverse(entry.rows));
        reasons
    }
}

/// The rows of one file or of all. `read` is counted apart from the others, so that a lost row shows.
#[derive(Clone, Default)]
pub struct Ledger {
    pub read: u64,
    pub counted: Volume,
    pub left_out: LeftOut,
}

impl Ledger {
    pub fn absorb(&mut self, other: &Ledger) {
        self.read += other.read;
        self.counted.add(other.counted);
        self.left_out.absorb(&other.left_out);
    }
}
