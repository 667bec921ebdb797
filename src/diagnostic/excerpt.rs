//! The line of a file that a problem is on, with carets under the place.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A whole file may be one line, so only this much is kept to each side of the place's start.
const REACH_BYTES: usize = 160;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Excerpt {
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

#[cfg(test)]
mod tests {
    use super::Excerpt;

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
}
