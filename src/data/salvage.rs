//! Reading the sound keys of a text that has a syntax error.

use std::ops::Range;

use super::{ParseError, Value, toml, yaml};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    /// YAML whose tags are dropped.
    Yaml,
    TaggedYaml,
    Toml,
}

impl Syntax {
    pub fn parse(self, source: &str) -> Result<Value, ParseError> {
        match self {
            Syntax::Toml => toml::parse(source),
            _ => yaml::parse(source, self == Syntax::TaggedYaml),
        }
    }
}

/// A part of the source that cannot be read.
pub struct Unreadable<'u> {
    pub text: &'u str,
    pub reason: &'u str,
    /// Where to point, in the source.
    pub place: Range<usize>,
}

/// Parses each top-level key on its own, and reports those that fail.
pub fn salvage(
    source: &str,
    syntax: Syntax,
    mut report: impl FnMut(Unreadable<'_>),
) -> Vec<(String, Value)> {
    let mut entries = Vec::new();
    let mut is_explained = false;
    for range in top_level_chunks(source, syntax) {
        let chunk = &source[range.clone()];
        let (reason, offset) = match syntax.parse(chunk) {
            Ok(Value::Map(found)) => {
                entries.extend(found);
                continue;
            }
            Ok(Value::Null) => continue,
            Err(ParseError::Syntax { reason, offset }) => (reason, offset),
            _ => ("expected a key and a value".into(), chunk.len()),
        };
        is_explained = true;
        // A quote or a bracket that is never closed is noticed only at the end, far from its cause.
        let place = if offset < chunk.trim_end().len() {
            range.start + offset..range.start + offset
        } else {
            range
        };
        report(Unreadable {
            text: chunk,
            reason: &reason,
            place,
        });
        // The first line may be sound, or be a title that only lacks its quotes.
        let first = chunk.lines().next().unwrap_or("");
        match (syntax.parse(first), key_of(first)) {
            (Ok(Value::Map(found)), _) => entries.extend(found),
            (_, Some(key @ ("title" | "description"))) => {
                let typed = first[key.len()..]
                    .trim_start_matches([' ', '\t', ':', '='])
                    .trim();
                let unquoted = if typed.matches('"').count() == 1 {
                    typed.trim_matches('"')
                } else {
                    typed
                };
                entries.push((key.into(), Value::Text(unquoted.into())));
            }
            _ => {}
        }
    }
    if !is_explained && let Err(ParseError::Syntax { reason, offset }) = syntax.parse(source) {
        report(Unreadable {
            text: "",
            reason: &reason,
            place: offset..offset,
        });
    }
    entries
}

/// The key that `line` starts with, if it has the look of `key: value` or `key = value`.
pub fn key_of(line: &str) -> Option<&str> {
    let key = line[..line.find([':', '='])?]
        .trim_end()
        .trim_matches(['"', '\'']);
    let is_word = key.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    (is_word
        && key.split(' ').count() <= 3
        && key
            .chars()
            .all(|c| c.is_alphanumeric() || "_-. ".contains(c)))
    .then_some(key)
}

/// Splits `source` into its top-level keys, each with all its lines. A TOML table is one chunk.
fn top_level_chunks(source: &str, syntax: Syntax) -> Vec<Range<usize>> {
    let mut chunks = Vec::new();
    let mut start = 0;
    let mut is_in_table = false;
    for (offset, line) in lines_with_offsets(source) {
        let is_table = syntax == Syntax::Toml && line.starts_with('[');
        is_in_table |= is_table;
        if offset > 0 && (is_table || (!is_in_table && key_of(line).is_some())) {
            chunks.push(start..offset);
            start = offset;
        }
    }
    chunks.push(start..source.len());
    chunks
}

/// Each line with its line break, and the offset at which it starts.
pub fn lines_with_offsets(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.split_inclusive('\n').scan(0, |next, line| {
        Some((std::mem::replace(next, *next + line.len()), line))
    })
}
