//! What a reader makes of one file: its totals and their description, or the reason to reject it.

use super::{Findings, HostKind, Period, RowCounts, SkipReason, Totals};
use crate::diagnostic::Diagnostic;

/// What a column of numbers measures. The best measure comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    #[default]
    Views,
    /// A plain `count`, or a column whose name we do not know.
    Unnamed,
    UniqueViews,
    Clicks,
    Visits,
    Visitors,
    Events,
    Impressions,
}

impl Measure {
    /// Names the measure, unless it is taken for page views.
    pub fn other_than_views(self) -> Option<&'static str> {
        match self {
            Measure::Views | Measure::Unnamed => None,
            Measure::UniqueViews => Some("unique views"),
            Measure::Clicks => Some("clicks"),
            Measure::Visits => Some("visits"),
            Measure::Visitors => Some("visitors"),
            Measure::Events => Some("events"),
            Measure::Impressions => Some("impressions"),
        }
    }

    /// Whether it rises and falls with the views of a page.
    pub fn follows_views(self) -> bool {
        !matches!(self, Measure::Events | Measure::Impressions)
    }
}

/// How a file was understood.
#[derive(Default)]
pub struct Description {
    pub format: String,
    /// There is no such column if each row is one view.
    pub count_column: Option<String>,
    pub measure: Measure,
    /// What the way of counting was guessed from, if no name gave it.
    pub guess: Option<&'static str>,
    /// Each of these names a column with its role, as in "date `Day`".
    pub other_columns: Vec<String>,
    /// The period that the file states, apart from its rows.
    pub period: Option<Period>,
    pub notes: Vec<String>,
    /// A hash of the file's text, however it is packed and encoded.
    pub fingerprint: Option<u64>,
}

impl Description {
    pub fn new(format: &str) -> Description {
        Description {
            format: format.to_owned(),
            ..Description::default()
        }
    }

    /// Says where the views come from, as in "column `Clicks` (clicks, not page views)".
    pub fn counting(&self) -> String {
        let mut text = match &self.count_column {
            Some(name) => format!("column `{name}`"),
            None => "one view for each row".into(),
        };
        if let Some(other) = self.measure.other_than_views() {
            text += &format!(" ({other}, not page views)");
        }
        if let Some(ground) = self.guess {
            text += &format!(" (a guess: {ground})");
        }
        text
    }
}

/// A file that a reader has understood.
pub struct StatsFile {
    pub name: String,
    pub description: Description,
    /// The rows in `totals` are entered here once it is known which hosts count.
    pub rows: RowCounts,
    pub totals: Totals,
    pub findings: Findings,
}

impl StatsFile {
    /// Says how the file was read, as in "Plausible CSV, column `pageviews`".
    pub fn reading(&self) -> String {
        format!(
            "{}, {}",
            self.description.format,
            self.description.counting()
        )
    }

    pub fn reading_with_notes(&self) -> String {
        [&[self.reading()], &self.description.notes[..]]
            .concat()
            .join("; ")
    }

    /// Counts the rows of the site's hosts and of the `substitute`, and leaves out the others.
    pub fn count_hosts(&mut self, substitute: Option<HostKind>) {
        let rows = &mut self.rows;
        for kind in HostKind::ALL {
            let traffic = &self.totals.of(kind).traffic;
            if kind == HostKind::Site || Some(kind) == substitute {
                rows.counted.absorb(traffic);
            } else {
                rows.left_out.add(SkipReason::OtherHost, traffic.rows);
                rows.other_hosts.absorb(&traffic.hosts);
            }
        }
        debug_assert_eq!(rows.read, rows.counted.rows + rows.left_out.rows());
    }
}

/// Why a file or a table is not used. Of a file's tables, the one with the latest kind is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RejectionKind {
    Empty,
    /// The file is a picture or a web page, for instance.
    NoStats,
    /// The table is about other things, such as countries.
    NoPaths,
    TitlesOnly,
    /// The table has paths, and no number that could be their views.
    NoCount,
    /// The file may well hold page views, so it is never skipped.
    Faulty,
}

pub struct Rejection {
    pub kind: RejectionKind,
    pub problem: Diagnostic,
}

impl Rejection {
    pub fn new(kind: RejectionKind, message: &str, remedy: &str) -> Rejection {
        Rejection {
            kind,
            problem: Diagnostic::new(message).remedy(remedy),
        }
    }

    pub fn empty() -> Rejection {
        Rejection::new(
            RejectionKind::Empty,
            "the file is empty",
            "export the stats again",
        )
    }

    pub fn no_paths() -> Rejection {
        Rejection::new(
            RejectionKind::NoPaths,
            "no page paths with counts were found in it",
            "export a report of pages with their paths (/guides/install/) and views, or write a CSV with the columns path,views",
        )
    }

    pub fn titles_only(remedy: &str) -> Rejection {
        Rejection::new(
            RejectionKind::TitlesOnly,
            "this export has page titles, but no paths",
            remedy,
        )
    }

    pub fn in_file(mut self, name: &str) -> Rejection {
        self.problem = self.problem.in_file(name);
        self
    }
}

impl From<Diagnostic> for Rejection {
    fn from(problem: Diagnostic) -> Rejection {
        Rejection {
            kind: RejectionKind::Faulty,
            problem,
        }
    }
}
