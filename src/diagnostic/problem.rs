//! One problem: what is wrong, where, and what to do about it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::excerpt::Excerpt;
use super::line_at;
use crate::paths::short;

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// One problem. It is an error when returned, and a warning when collected in [`Warnings`](super::Warnings).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Details {
    path: Option<PathBuf>,
    line: Option<usize>,
    message: String,
    remedy: Option<String>,
    /// What to mark in the line, once someone who has the line shows it.
    culprit: Option<String>,
    excerpt: Option<Excerpt>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details {
            message: message.into(),
            ..Details::default()
        }))
    }

    /// A failure to `action` ("read", "write") a file.
    pub fn io(action: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
        use std::io::ErrorKind::{NotFound, PermissionDenied, QuotaExceeded, StorageFull};
        let problem = Diagnostic::new(format!("cannot {action} it: {error}")).in_file(path);
        match error.kind() {
            NotFound => problem.remedy("check the path"),
            PermissionDenied => problem.remedy("check its permissions"),
            StorageFull | QuotaExceeded => {
                problem.remedy("free some space, and run the command again")
            }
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

    /// Places the problem at these bytes of the file's text.
    pub fn at(mut self, source: &str, place: Range<usize>) -> Diagnostic {
        // What is missing at the end of a file is missing from its last line.
        let start = place.start.min(source.trim_end().len());
        self.0.excerpt = Some(Excerpt::at(source, start..place.end));
        self.on_line(line_at(source, start))
    }

    /// Places the problem on a whole line of the file's text.
    pub fn at_line(self, source: &str, line: usize) -> Diagnostic {
        self.on_line(line)
            .showing(source.lines().nth(line.saturating_sub(1)).unwrap_or(""))
    }

    pub fn about(mut self, culprit: &str) -> Diagnostic {
        self.0.culprit = Some(culprit.to_owned());
        self
    }

    /// Gives the text of its line. What it is [about](Diagnostic::about) is marked there, or else all of it.
    pub fn showing(mut self, line: &str) -> Diagnostic {
        let culprit = self
            .0
            .culprit
            .as_deref()
            .filter(|culprit| !culprit.is_empty() && line.contains(culprit));
        let marked = culprit.unwrap_or(line.trim());
        if let Some(start) = start_of(marked, line).filter(|_| !marked.is_empty()) {
            self.0.excerpt = Some(Excerpt::at(line, start..start + marked.len()));
        }
        self
    }

    pub(super) fn hide_line(&mut self) {
        self.0.excerpt = None;
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    pub fn remedy(mut self, remedy: impl Into<String>) -> Diagnostic {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Returns the place and the message, without the remedy.
    pub fn headline(&self) -> String {
        let Details {
            path,
            line,
            message,
            ..
        } = &*self.0;
        match (path, line) {
            (Some(path), Some(line)) => format!("{}:{line}: {message}", path.display()),
            (Some(path), None) => format!("{}: {message}", path.display()),
            (None, _) => message.clone(),
        }
    }

    /// Returns the whole problem for a person to read, with the line itself where that is known.
    pub fn in_full(&self) -> String {
        let mut text = self.headline();
        if let (Some(excerpt), Some(line)) = (&self.0.excerpt, self.0.line) {
            text += &format!("\n{}", excerpt.drawn(line));
        }
        text + &self.help_line()
    }

    /// Returns the remedy after a line break, or nothing if there is no remedy.
    pub fn help_line(&self) -> String {
        self.advice()
            .map(|remedy| format!("\n  help: {remedy}"))
            .unwrap_or_default()
    }

    pub fn culprit(&self) -> &str {
        self.0.culprit.as_deref().unwrap_or("")
    }

    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn advice(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }
}

/// Returns the last place where `part` stands alone in `line`, and not within a word or a path; or else the last of all.
fn start_of(part: &str, line: &str) -> Option<usize> {
    let joins = |c: char| c.is_alphanumeric() || c == '/';
    let stands_alone = |&start: &usize| {
        !line[..start].ends_with(joins) && !line[start + part.len()..].starts_with(joins)
    };
    line.rmatch_indices(part)
        .map(|(start, _)| start)
        .find(stands_alone)
        .or_else(|| line.rfind(part))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.headline(), self.help_line())
    }
}

impl From<crate::solver::Error> for Diagnostic {
    fn from(error: crate::solver::Error) -> Diagnostic {
        Diagnostic::new(error.to_string())
    }
}
