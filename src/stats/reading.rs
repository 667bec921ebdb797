//! What a reader makes of one file: a reading, or a refusal.

use super::counter::Counted;
use super::dates::Period;
use crate::diagnostic::Diagnostic;

/// What a count counts, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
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
    /// `None` if it is taken for page views.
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

/// A column or a field that was used.
pub struct UsedColumn {
    pub role: &'static str,
    pub name: String,
}

/// How a file was understood.
pub struct Description {
    pub format: String,
    /// `None` if each row is one view.
    pub count_column: Option<String>,
    pub measure: Measure,
    /// What the way of counting was guessed from, if no name gave it.
    pub guess: Option<&'static str>,
    pub other_columns: Vec<UsedColumn>,
    /// The period that the file states, apart from its rows.
    pub period: Option<Period>,
    pub notes: Vec<String>,
    /// A hash of the file's text, however it is packed and encoded.
    pub fingerprint: Option<u64>,
}

impl Description {
    pub fn of_hits(format: &str) -> Description {
        Description {
            format: format.to_owned(),
            count_column: None,
            measure: Measure::Views,
            guess: None,
            other_columns: Vec::new(),
            period: None,
            notes: Vec::new(),
            fingerprint: None,
        }
    }

    /// "column `Clicks` (clicks, not page views)".
    pub fn counting(&self) -> String {
        let source = match &self.count_column {
            Some(name) => format!("column `{name}`"),
            None => "one view for each row".into(),
        };
        let measure = self
            .measure
            .other_than_views()
            .map(|other| format!(" ({other}, not page views)"));
        let guess = self.guess.map(|ground| format!(" (a guess: {ground})"));
        format!(
            "{source}{}{}",
            measure.unwrap_or_default(),
            guess.unwrap_or_default()
        )
    }
}

pub struct Reading {
    pub description: Description,
    /// Headers, comments and blank lines are no rows.
    pub rows_read: u64,
    pub counted: Counted,
}

/// Why a file or a table is not used. Of a file's tables, the one with the latest kind is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RefusalKind {
    Empty,
    /// A picture or a web page, for instance.
    NoStats,
    /// It is about other things, such as countries.
    NoPaths,
    TitlesOnly,
    /// It has paths, and no number that could be their views.
    NoCount,
    /// It may well hold page views.
    Faulty,
}

#[derive(Debug)]
pub struct Refusal {
    pub kind: RefusalKind,
    pub problem: Diagnostic,
}

impl Refusal {
    pub fn empty() -> Refusal {
        let problem = Diagnostic::new("the file is empty").remedy("export the stats again");
        Refusal {
            kind: RefusalKind::Empty,
            problem,
        }
    }

    pub fn no_paths() -> Refusal {
        let problem = Diagnostic::new("no page paths with counts were found in it").remedy(
            "export a report of pages with their paths (/guides/install/) and views, or write a CSV with the columns path,views",
        );
        Refusal {
            kind: RefusalKind::NoPaths,
            problem,
        }
    }

    pub fn titles_only(remedy: &str) -> Refusal {
        let problem = Diagnostic::new("this export has page titles, but no paths").remedy(remedy);
        Refusal {
            kind: RefusalKind::TitlesOnly,
            problem,
        }
    }

    pub fn in_file(self, name: &str) -> Refusal {
        Refusal {
            problem: self.problem.in_file(name),
            ..self
        }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(problem: Diagnostic) -> Refusal {
        Refusal {
            kind: RefusalKind::Faulty,
            problem,
        }
    }
}
