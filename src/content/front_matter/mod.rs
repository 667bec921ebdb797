//! Front matter in YAML or TOML, read as far as it can be.

mod fields;
mod split;

use std::path::Path;

use crate::data::{MAX_NESTING, Value};
pub use fields::{Control, FrontMatter, SERIES, TAG_KEYS, terms};

use super::limits::MAX_FRONT_MATTER_BYTES;
use crate::data::{ParseError, key_of, salvage};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};

/// How far front matter that is never closed may go on after a blank line.
const UNCLOSED_BYTES: usize = 2000;

/// The front matter of `text`, and the offset at which the body starts.
pub fn read(text: &str, path: &Path, warnings: &mut Warnings) -> Result<(FrontMatter, usize)> {
    let Some(block) = split::find(text) else {
        return Ok((FrontMatter::default(), 0));
    };
    let source = &text[block.source.clone()];

    if source.len() > MAX_FRONT_MATTER_BYTES {
        return Err(too_much(
            path,
            format!(
                "the front matter is larger than the limit of {} KiB",
                MAX_FRONT_MATTER_BYTES >> 10
            ),
        ));
    }

    let mut unreadable = String::new();
    let entries = match block.syntax.parse(source) {
        Ok(Value::Map(entries)) => entries,
        Ok(Value::Null) => Vec::new(),
        // This is text between two rules, and no front matter.
        Ok(_) if !split::may_withhold(&source.to_lowercase()) => {
            return Ok((FrontMatter::default(), 0));
        }
        Err(ParseError::TooComplex) => {
            return Err(too_much(
                path,
                format!(
                    "the front matter nests deeper than the limit of {MAX_NESTING}, or its aliases expand too far"
                ),
            ));
        }
        _ => salvage(source, block.syntax, |part| {
            unreadable.push_str(part.text);
            let place = block.source.start + part.place.start..block.source.start + part.place.end;
            let problem = Diagnostic::new(format!("invalid front matter: {}", part.reason))
                .in_file(path)
                .at(text, place);
            warnings.add(
                Flaw::FrontMatter,
                problem.remedy("check the quotes, brackets and indentation; put text that has a colon in quotes"),
            );
        }),
    };
    if !block.is_closed {
        let problem = Diagnostic::new("the front matter is never closed")
            .in_file(path)
            .at_line(text, 1);
        warnings.add(
            Flaw::FrontMatter,
            problem.remedy("end it with a line like the one that opens it"),
        );
        unreadable.push_str(
            &text[block.body_start..text.floor_char_boundary(block.body_start + UNCLOSED_BYTES)],
        );
    }
    let place = |key: &str, problem: Diagnostic| {
        at_key(&text[..block.body_start], &[key], problem.in_file(path))
    };
    let mut front = FrontMatter::from_entries(entries, &place, warnings)?;
    front.unreadable = unreadable.to_lowercase();
    Ok((front, block.body_start))
}

fn too_much(path: &Path, message: String) -> Diagnostic {
    Diagnostic::new(message)
        .in_file(path)
        .on_line(1)
        .remedy("move the data to a file of its own")
}

/// Places `problem` at the value of the first of `keys` that starts a line of `head`, or else on line 1.
pub fn at_key(head: &str, keys: &[&str], problem: Diagnostic) -> Diagnostic {
    let is_wanted = |key: &str| keys.iter().any(|wanted| key.eq_ignore_ascii_case(wanted));
    let setting = head
        .lines()
        .enumerate()
        .filter(|(_, line)| key_of(line.trim_start()).is_some_and(is_wanted));
    // A key of the same name may stand deeper, within another.
    let Some((index, line)) = setting.min_by_key(|(_, line)| line.len() - line.trim_start().len())
    else {
        return problem.on_line(1);
    };
    let (_, rest) = line.split_once([':', '=']).unwrap_or_default();
    let value = rest.split(" #").next().unwrap_or(rest).trim();
    if value.is_empty() {
        return problem.at_line(head, index + 1);
    }
    let start = line.len() - rest.trim_start().len();
    problem
        .at(line, start..start + value.len())
        .on_line(index + 1)
}
