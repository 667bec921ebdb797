//! mdBook's `{{#include path:lines}}`. Includes among the prose are filled in here, and those in
//! code blocks when the block is written.

use std::ops::Range;

use super::{Edit, Surroundings, Text, lines};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::size;

const OPENING: &str = "{{";

const NAMES: [&str; 3] = ["include", "rustdoc_include", "playground"];

/// A directive that does not close within this many bytes is text.
const MAX_BYTES: usize = 1000;

pub struct Include<'t> {
    pub range: Range<usize>,
    /// The path starts from the folder of the file that names it.
    pub path: &'t str,
    /// The wanted part is an anchor, or lines as in `2`, `:10`, `2:` and `2:10`.
    part: &'t str,
    /// Whether the directive stands for a whole block of Rust.
    pub is_playground: bool,
}

impl<'t> Include<'t> {
    /// The directive that starts at `start`, if one does.
    pub fn at(text: &'t str, start: usize) -> Option<Include<'t>> {
        let window = &text[start..text.floor_char_boundary(start + MAX_BYTES)];
        let call = window
            .strip_prefix(OPENING)?
            .trim_start_matches(' ')
            .strip_prefix('#')?;
        let (inner, rest) = call
            .split_once("}}")
            .filter(|(inner, _)| !inner.contains('\n'))?;
        let mut words = inner.split_whitespace();
        let name = words.next().filter(|name| NAMES.contains(name))?;
        let argument = words.next()?;
        let (path, part) = argument.split_once(':').unwrap_or((argument, ""));
        Some(Include {
            range: start..start + window.len() - rest.len(),
            path,
            part,
            is_playground: name == "playground",
        })
    }

    pub fn all_in(text: &'t str) -> Vec<Include<'t>> {
        let mut found: Vec<Include<'t>> = Vec::new();
        for start in memchr::memmem::find_iter(text.as_bytes(), OPENING) {
            if found.last().is_none_or(|last| last.range.end <= start) {
                found.extend(Include::at(text, start));
            }
        }
        found
    }

    /// Whether a backslash before the directive, in `text`, says that it is only shown.
    pub fn is_escaped(&self, text: &str) -> bool {
        super::is_escaped(text, self.range.start)
    }

    pub fn is_of_whole_file(&self) -> bool {
        self.part.is_empty()
    }

    /// Returns the wanted lines of `file` with no final line break, or says what `file` lacks.
    pub fn select(&self, file: &str) -> Result<String, String> {
        let (first, last) = self.part.split_once(':').unwrap_or((self.part, self.part));
        let lines: Vec<&str> = match first.parse::<usize>() {
            Err(_) if !first.is_empty() => {
                anchored(file, first).ok_or_else(|| format!("it has no anchor `{first}`"))?
            }
            number => {
                let skipped = number.unwrap_or(1).saturating_sub(1);
                file.lines()
                    .take(last.parse().unwrap_or(usize::MAX))
                    .skip(skipped)
                    .collect()
            }
        };
        if lines.is_empty() && first.parse::<usize>().is_ok() {
            return Err(format!("it has no lines `{}`", self.part));
        }
        Ok(lines.join("\n"))
    }
}

/// The lines between `ANCHOR: name` and `ANCHOR_END: name`, without those that mark other anchors.
fn anchored<'f>(file: &'f str, name: &str) -> Option<Vec<&'f str>> {
    let mut lines = file.lines();
    lines.find(|line| name_after("ANCHOR:", line) == Some(name))?;
    let within = lines.take_while(|line| name_after("ANCHOR_END:", line) != Some(name));
    let is_mark = |line| {
        name_after("ANCHOR:", line)
            .or(name_after("ANCHOR_END:", line))
            .is_some()
    };
    Some(within.filter(|&line| !is_mark(line)).collect())
}

fn name_after<'l>(mark: &str, line: &'l str) -> Option<&'l str> {
    let rest = line.split_once(mark)?.1.trim_start();
    rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')
        .next()
        .filter(|name| !name.is_empty())
}

pub fn fill_in(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    let mut marks = None;
    for include in Include::all_in(source) {
        let start = include.range.start;
        if !text.is_in_reach(start) {
            continue;
        }
        let Some(mut included) = surroundings.include(&include, text.line_at(start), false) else {
            continue;
        };
        if include.is_playground {
            included = format!("`````rust\n{included}\n`````");
        }
        // Each line stays in the list or the quote that the first is in.
        let margin = lines::margin_before(source, start).unwrap_or("");
        let marks = marks.get_or_insert_with(|| size::count_marks(source));
        *marks += size::count_marks(&included) + included.lines().count() * margin.len();
        if *marks > size::MAX_MARKS {
            let problem = Diagnostic::new(format!(
                "`{}` is not included, since the page would have {}",
                include.path,
                size::over_the_limit()
            ));
            surroundings.warn(
                Flaw::Include,
                text.line_at(start),
                problem.remedy("split the page, or link to the file"),
            );
            break;
        }
        edits.push(Edit::new(
            include.range,
            included.replace('\n', &format!("\n{margin}")),
        ));
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::Include;

    #[test]
    fn each_way_to_name_lines_selects_them() {
        let file = "one\n// ANCHOR: all\ntwo\n// ANCHOR: a\nthree\n// ANCHOR_END: a\n// ANCHOR_END: all\nend\n";
        let select = |part: &str| {
            Include::at(&format!("{{{{ #include f{part} }}}}"), 0)
                .unwrap()
                .select(file)
        };
        assert_eq!(select("").unwrap(), file.trim_end());
        for (part, lines) in [
            (":3", "two"),
            ("::1", "one"),
            (":8:", "end"),
            (":3:5", "two\n// ANCHOR: a\nthree"),
            (":a", "three"),
            (":all", "two\nthree"),
        ] {
            assert_eq!(select(part).unwrap(), lines, "{part}");
        }
        assert!(
            [":9", ":5:3", ":al"]
                .iter()
                .all(|part| select(part).is_err())
        );
    }
}
