//! The snippets of MkDocs: `--8<-- "path"` on a line of its own, or one path on each line between two
//! `--8<--`. They are filled in before anything is parsed, and so in code too.

use std::ops::Range;

use super::includes::{self, Include, IncludeSyntax};
use super::{Edit, MAX_INCLUDE_DEPTH, Surroundings, Text, lines};

const SCISSORS: &str = "8<";

/// Each range may repeat the whole file.
const MAX_RANGES: usize = 16;

pub fn fill_in(text: &mut Text<'_>, surroundings: &mut dyn Surroundings) {
    let end = text.as_str().len();
    let appended = surroundings.appended_snippets();
    let lines = appended
        .iter()
        .map(|path| format!("\n\n--8<-- \"{path}\"\n"));
    text.apply(Vec::from_iter(lines.map(|line| Edit::new(end..end, line))));
    for _ in 0..MAX_INCLUDE_DEPTH {
        let found = filled(text, surroundings);
        if !text.apply(includes::fitted(found, text, surroundings)) {
            break;
        }
    }
    // A semicolon before the mark says that it is only to be shown.
    let escaped = marks(text).filter(|mark| text.as_str()[mark.range.clone()].starts_with(';'));
    let semicolons =
        escaped.map(|mark| Edit::new(mark.range.start..mark.range.start + ";".len(), ""));
    let semicolons = Vec::from_iter(semicolons);
    text.apply(semicolons);
}

/// A line that starts with the scissors.
struct Mark<'t> {
    /// The line without its margin.
    range: Range<usize>,
    rest: &'t str,
}

fn marks<'t>(text: &'t Text<'_>) -> impl Iterator<Item = Mark<'t>> {
    let source = text.as_str();
    text.find(SCISSORS).filter_map(move |scissors| {
        let before = source[..scissors].strip_suffix('-')?.trim_end_matches('-');
        let start = before.trim_end_matches(';').len();
        lines::margin_before(source, start)?;
        let end = lines::end(source, scissors);
        let rest = source[scissors + SCISSORS.len()..end].strip_prefix('-')?;
        Some(Mark {
            range: start..end,
            rest: rest.trim_start_matches('-').trim(),
        })
    })
}

fn filled(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut read = |typed: &str, range: Range<usize>| {
        let (path, part) = typed
            .split_once(':')
            .filter(|_| !typed.contains("://"))
            .unwrap_or((typed, ""));
        let include = Include {
            range: range.clone(),
            path,
            part,
            syntax: IncludeSyntax::Snippet,
        };
        let is_skipped = typed.is_empty() || typed.starts_with(';');
        let included =
            (!is_skipped).then(|| surroundings.include(&include, text.line_at(range.start), false));
        included.flatten().unwrap_or_default()
    };
    let mut edits = Vec::new();
    let mut block_start: Option<Range<usize>> = None;
    for mark in marks(text).filter(|mark| !source[mark.range.clone()].starts_with(';')) {
        let quoted = ['"', '\'']
            .iter()
            .find_map(|&quote| mark.rest.strip_prefix(quote)?.strip_suffix(quote));
        if let Some(typed) = quoted.filter(|_| block_start.is_none()) {
            edits.push(Edit::new(
                mark.range.clone(),
                read(typed.trim(), mark.range),
            ));
        } else if section_mark(&source[mark.range.clone()]).is_some() && block_start.is_none() {
            edits.extend(lines::whole_line(source, &mark.range).map(|line| Edit::new(line, "")));
        } else if mark.rest.is_empty()
            && let Some(opening) = block_start.replace(mark.range.clone())
        {
            block_start = None;
            let listed = lines::from(&source[..mark.range.start], opening.end + 1);
            let listed =
                listed.map(|line| read(source[line.clone()].trim_matches([' ', '\t', '>']), line));
            let included = Vec::from_iter(listed).join("\n");
            edits.push(Edit::new(
                opening.start..mark.range.end,
                included.trim_end(),
            ));
        }
    }
    edits
}

/// Returns `start:name` or `end:name`, for a line that has `--8<-- [start:name]` or its end.
fn section_mark(line: &str) -> Option<String> {
    let (before, rest) = line.split_once("-8<-")?;
    let (inner, _) = rest
        .trim_start_matches(['-', ' '])
        .strip_prefix('[')?
        .split_once(']')?;
    let mark = inner.replace(' ', "");
    let is_escaped = before.trim_end_matches('-').ends_with(';');
    (!is_escaped && (mark.starts_with("start:") || mark.starts_with("end:"))).then_some(mark)
}

/// Returns the `part` of `file`: a section's name, or ranges of lines such as `3`, `:5` and `1:3,7:-2`.
pub fn select(file: &str, part: &str) -> Result<String, String> {
    let all = Vec::from_iter(file.lines());
    let mut selected = Vec::new();
    if part.starts_with(char::is_alphabetic) {
        let place_of = |mark: String| {
            all.iter()
                .position(|line| section_mark(line).as_ref() == Some(&mark))
        };
        let start = place_of(format!("start:{part}"))
            .ok_or_else(|| format!("it has no section `{part}`"))?;
        let end = place_of(format!("end:{part}")).unwrap_or(all.len());
        selected.extend(all.get(start..end).unwrap_or_default());
    } else {
        if part.matches(',').count() >= MAX_RANGES {
            return Err(format!(
                "it is named with more than the limit of {MAX_RANGES} ranges"
            ));
        }
        for range in part.split(',') {
            let (first, last) = range.split_once(':').unwrap_or((range, ""));
            let skipped = line_number(first, all.len())?
                .unwrap_or(1)
                .saturating_sub(1);
            let taken = line_number(last, all.len())?.unwrap_or(all.len());
            selected.extend(all.iter().take(taken).skip(skipped));
        }
        if selected.is_empty() && !part.is_empty() {
            return Err(format!("it has no lines `{part}`"));
        }
    }
    selected.retain(|line: &&str| section_mark(line).is_none());
    Ok(selected.join("\n"))
}

/// A negative number counts from the end of a file that has `count` lines.
fn line_number(typed: &str, count: usize) -> Result<Option<usize>, String> {
    match typed.trim().parse::<isize>() {
        _ if typed.trim().is_empty() => Ok(None),
        Ok(number) if number < 0 => Ok(Some((count + 1).saturating_sub(number.unsigned_abs()))),
        Ok(number) => Ok(Some(number.unsigned_abs())),
        Err(_) => Err(format!("`{typed}` is no line's number")),
    }
}

#[cfg(test)]
mod tests {
    use super::select;

    #[test]
    fn each_way_to_name_lines_selects_them() {
        let file = "a\n# --8<-- [start:b]\nb\n# --8<-- [ end : b ]\nc\nd\n";
        for (part, lines) in [
            ("", "a\nb\nc\nd"),
            ("b", "b"),
            ("5", "c\nd"),
            (":1", "a"),
            ("1:1,-2:-2", "a\nc"),
        ] {
            assert_eq!(select(file, part).unwrap(), lines, "{part}");
        }
        assert!(
            ["c", "9", "1:x"]
                .iter()
                .all(|part| select(file, part).is_err())
        );
    }
}
