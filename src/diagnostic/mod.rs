//! Errors and warnings. Any stage makes a [`Diagnostic`] from a message, a place and a remedy, and either returns it
//! as an error or adds it to the [`Warnings`]. It comes out as text for the console, with the line that it is about.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::paths::short;

mod warnings;

pub use warnings::{Flaw, Warnings};

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// One problem. It is an error when returned, and a warning when collected in [`Warnings`].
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
    cause: Option<Diagnostic>,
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

    pub fn remedy(mut self, remedy: impl Into<String>) -> Diagnostic {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Adds the problem that has led to this one, which has its own place and the remedy.
    pub fn because(mut self, cause: Diagnostic) -> Diagnostic {
        self.0.cause = Some(cause);
        self
    }

    /// Returns the place and the message, without the remedy.
    pub fn headline(&self) -> String {
        match self.0.path {
            Some(_) => format!("{}: {}", self.place(), self.0.message),
            None => self.0.message.clone(),
        }
    }

    /// Returns the file and the line, as far as they are known.
    pub fn place(&self) -> String {
        let line = self.0.line.map(|line| format!(":{line}"));
        format!(
            "{}{}",
            self.file().unwrap_or("".as_ref()).display(),
            line.unwrap_or_default()
        )
    }

    /// Returns the whole problem for a person to read, with the line itself where that is known.
    pub fn in_full(&self) -> String {
        let mut text = self.headline();
        if let (Some(excerpt), Some(line)) = (&self.0.excerpt, self.0.line) {
            text += &format!("\n{}", excerpt.drawn(line));
        }
        if let Some(cause) = &self.0.cause {
            text += &format!("\n{}", cause.in_full());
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

    pub fn file(&self) -> Option<&Path> {
        self.0.path.as_deref()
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

/// A whole file may be one line, so only this much is kept to each side of the place's start.
const REACH_BYTES: usize = 160;

/// The line of a file that a problem is on, with the place that gets carets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Excerpt {
    text: String,
    start: usize,
    end: usize,
}

impl Excerpt {
    /// Returns the line of `source` on which `place` starts. Any range is taken, and cut to fit that line.
    pub fn at(source: &str, place: Range<usize>) -> Excerpt {
        let start = source.floor_char_boundary(place.start);
        let line_start = source[..start]
            .rfind('\n')
            .map_or(0, |line_break| line_break + 1);
        let line_end = source[start..]
            .find('\n')
            .map_or(source.len(), |length| start + length);
        let first = line_start.max(source.floor_char_boundary(start.saturating_sub(REACH_BYTES)));
        let last = line_end.min(source.ceil_char_boundary(start + REACH_BYTES));
        let end = source.ceil_char_boundary(place.end).clamp(start, last);
        let before = if first > line_start { "…" } else { "" };
        let after = if last < line_end { "…" } else { "" };
        Excerpt {
            text: [before, &source[first..last], after].concat(),
            start: before.len() + start - first,
            end: before.len() + end - first,
        }
    }

    pub fn drawn(&self, line: usize) -> String {
        let place = AnnotationKind::Primary.span(self.start..self.end);
        let snippet = Snippet::source(&self.text)
            .line_start(line)
            .annotation(place);
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

/// Words that differ by a letter or two are more alike than this, on a scale of 0 to 1.
const LEAST_LIKENESS: f64 = 0.8;

/// Returns the candidate that `word` is most likely a slip for.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let word = word.to_lowercase();
    let mut best = None;
    let mut best_likeness = LEAST_LIKENESS;
    for candidate in candidates {
        let likeness = strsim::jaro_winkler(&word, &candidate.to_lowercase());
        if likeness > LEAST_LIKENESS && likeness >= best_likeness {
            best = Some(candidate);
            best_likeness = likeness;
        }
    }
    best
}

/// Returns the line, counted from 1, on which the byte at `offset` lies.
pub fn line_at(text: &str, offset: usize) -> usize {
    Lines::of(text).at(offset)
}

/// Finds the lines of offsets that mostly rise, by counting on from the last one.
pub struct Lines<'t> {
    text: &'t str,
    offset: usize,
    line: usize,
}

impl<'t> Lines<'t> {
    pub fn of(text: &'t str) -> Lines<'t> {
        Lines {
            text,
            offset: 0,
            line: 1,
        }
    }

    /// An offset before the last one gets that one's line.
    pub fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.offset..offset]).count();
        self.offset = offset;
        self.line
    }
}

/// Returns the offset of the byte in this column of this line. Both count from 1, as in serde_json's errors.
pub fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(line.saturating_sub(1))
        .map(str::len)
        .sum();
    text.floor_char_boundary(line_start + column.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_the_place_whatever_the_width_of_the_letters() {
        let source = "a = 1\n題 = \"é\" # c\nb";
        let start = source.find('"').unwrap();
        assert_eq!(
            Excerpt::at(source, start..start + 4).drawn(2),
            "  |\n2 | 題 = \"é\" # c\n  |      ^^^"
        );
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let source = format!("{}here{}", "é".repeat(5000), "x".repeat(5000));
        let drawn = Excerpt::at(&source, 10_000..10_004).drawn(1);
        assert!(
            drawn.contains("éherex") && drawn.ends_with(" ^^^^") && drawn.len() < 600,
            "{drawn}"
        );
    }

    #[test]
    fn any_range_in_any_text_can_be_drawn() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters: Vec<char> = "aaa   \t\r\n\0é字😀\u{301}\u{200d}\u{202e}"
            .chars()
            .collect();
        for _ in 0..5000 {
            let length = if random.bool() {
                random.usize(..8)
            } else {
                random.usize(..400)
            };
            let is_one_line = random.bool();
            let chosen = std::iter::repeat_with(|| letters[random.usize(..letters.len())]);
            let source: String = chosen
                .filter(|&letter| !is_one_line || letter != '\n')
                .take(length)
                .collect();
            let place = random.usize(..source.len() + 3)..random.usize(..source.len() + 3);
            assert!(
                Excerpt::at(&source, place).drawn(7).contains("7 |"),
                "{source:?}"
            );
        }
    }

    #[test]
    fn the_likest_candidate_wins_unless_none_is_alike() {
        assert_eq!(
            nearest("Titel", ["titles", "title", "stats"]),
            Some("title")
        );
        assert_eq!(nearest("colour", ["title", "stats"]), None);
    }

    #[test]
    fn offsets_and_lines_agree_and_stay_within_the_text() {
        let text = "a\n\nbé\n";
        assert_eq!(
            [(1, 1), (3, 2), (3, 3), (0, 0), (9, 9)]
                .map(|(line, column)| offset_of(text, line, column)),
            [0, 4, 4, 0, 7]
        );
        assert_eq!(
            [0, 1, 2, 3, 99].map(|offset| line_at(text, offset)),
            [1, 1, 2, 3, 4]
        );
        let mut lines = Lines::of(text);
        assert_eq!([2, 4, 0, 99].map(|offset| lines.at(offset)), [2, 3, 3, 4]);
    }
}
