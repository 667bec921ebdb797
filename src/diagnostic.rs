//! Errors and warnings: what is wrong, where, and what to do about it.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::paths::short;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// One problem. It is an error when returned, and a warning when collected in [`Warnings`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Details {
    path: Option<PathBuf>,
    line: Option<usize>,
    message: String,
    remedy: Option<String>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details { path: None, line: None, message: message.into(), remedy: None }))
    }

    /// A failure to `action` ("read", "write") a file.
    pub fn io(action: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
        use std::io::ErrorKind::{NotFound, PermissionDenied, QuotaExceeded, StorageFull};
        let problem = Diagnostic::new(format!("cannot {action} it: {error}")).in_file(path);
        match error.kind() {
            NotFound => problem.remedy("check the path"),
            PermissionDenied => problem.remedy("check its permissions"),
            StorageFull | QuotaExceeded => problem.remedy("free some space, and run the command again"),
            _ => problem,
        }
    }

    pub fn in_file(mut self, path: impl AsRef<Path>) -> Diagnostic {
        self.0.path = Some(short(path.as_ref()).into());
        self
    }

    pub fn on_line(mut self, line: usize) -> Diagnostic {
        self.0.line = Some(line);
        self
    }

    pub fn remedy(mut self, remedy: impl Into<String>) -> Diagnostic {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// The place and the message, without the remedy.
    pub fn headline(&self) -> String {
        let Details { path, line, message, .. } = &*self.0;
        match (path, line) {
            (Some(path), Some(line)) => format!("{}:{line}: {message}", path.display()),
            (Some(path), None) => format!("{}: {message}", path.display()),
            (None, _) => message.clone(),
        }
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn advice(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.headline())?;
        self.advice().map_or(Ok(()), |remedy| write!(out, "\n  help: {remedy}"))
    }
}

impl From<crate::solver::Error> for Diagnostic {
    fn from(error: crate::solver::Error) -> Diagnostic {
        Diagnostic::new(error.to_string())
    }
}

/// The kinds of warning. Warnings of one kind are folded into a count with a few examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Skipped,
    Encoding,
    FrontMatter,
    Unpublished,
    Value,
    /// That of a key which only css-build reads.
    OwnKey,
    /// A URL that a page asks for.
    OwnUrl,
    Outline,
    /// An entry of the outline that may be as it is meant.
    Doubt,
    IndexFile,
    SharedUrl,
    Stats,
    /// They may be just what was meant.
    DoubtfulStats,
    Unportable,
    Shortcode,
    Comment,
    Formula,
    /// It may be sound TeX, or no formula at all.
    UnknownFormula,
    Include,
    /// In a code block outside a book, where it may be an example.
    ShownInclude,
    BrokenLink,
    BrokenAnchor,
    NotExported,
    /// The generator could not be asked, so its rules were followed.
    Unasked,
    Output,
}

impl Flaw {
    /// Whether it may be no flaw at all, so that `--strict` lets it pass.
    pub fn is_in_doubt(self) -> bool {
        matches!(
            self,
            Flaw::Doubt
                | Flaw::Unportable
                | Flaw::Comment
                | Flaw::UnknownFormula
                | Flaw::ShownInclude
                | Flaw::DoubtfulStats
                | Flaw::Unasked
        )
    }

    /// What several of them are called.
    pub fn plural(self) -> &'static str {
        match self {
            Flaw::Skipped => "files were skipped",
            Flaw::Encoding => "files are not UTF-8",
            Flaw::FrontMatter => "flaws in front matter",
            Flaw::Unpublished => "pages may be drafts, and are left out",
            Flaw::Value | Flaw::OwnKey | Flaw::OwnUrl => "front-matter values cannot be used",
            Flaw::Outline => "problems with the outline",
            Flaw::Doubt => "entries of the outline may be mistakes",
            Flaw::IndexFile => "files lost to another index file",
            Flaw::SharedUrl => "URLs are wanted twice",
            Flaw::Stats | Flaw::DoubtfulStats => "problems with the stats",
            Flaw::Shortcode => "pages use another generator's shortcodes",
            Flaw::Unportable => "URLs cannot be stored on Windows",
            Flaw::Comment => "comments may take more than was meant",
            Flaw::Formula => "formulas are wrong",
            Flaw::UnknownFormula => "formulas are shown as typed",
            Flaw::Include | Flaw::ShownInclude => "files are not included",
            Flaw::BrokenLink => "links lead nowhere",
            Flaw::BrokenAnchor => "links name a missing anchor",
            Flaw::NotExported => "pages are left out of the navigation",
            Flaw::Unasked => "generators could not be asked",
            Flaw::Output => "notes on the output folder",
        }
    }
}

#[derive(Debug, Default)]
pub struct Warnings(Vec<(Flaw, Diagnostic)>);

impl Warnings {
    pub fn add(&mut self, flaw: Flaw, warning: Diagnostic) {
        self.0.push((flaw, warning));
    }

    pub fn append(&mut self, other: Warnings) {
        self.0.extend(other.0);
    }

    pub fn retain(&mut self, is_kept: impl Fn(Flaw) -> bool) {
        self.0.retain(|(flaw, _)| is_kept(*flaw));
    }

    pub fn has_flaws(&self) -> bool {
        self.0.iter().any(|(flaw, _)| !flaw.is_in_doubt())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the warnings out, by kind and then by place.
    pub fn take_sorted(&mut self) -> Vec<(Flaw, Diagnostic)> {
        self.0.sort();
        self.0.dedup();
        std::mem::take(&mut self.0)
    }
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let word = word.to_lowercase();
    let scored =
        candidates.into_iter().map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|&(likeness, _)| likeness > 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}
