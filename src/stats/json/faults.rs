//! Where in a JSON document a fault is. A parsed document keeps no places, so they are found in its text.

use std::ops::Range;

use serde_json::Value;

use super::record::cell;
use crate::diagnostic::Diagnostic;
use crate::stats::address::is_address;
use crate::stats::privacy::{parts_values, redacted};
use crate::stats::reading::Refusal;
use crate::stats::table::names::{self, CountName};
use crate::text;

/// The whole file may be one line. This is more than an error shows of it.
const NEAR_BYTES: usize = 1000;

pub fn invalid(source: &str, error: &serde_json::Error) -> Diagnostic {
    let source = source.trim_end();
    let offset = text::offset_of(source, error.line(), error.column());
    // What is before the place is redacted apart from what is after it, so the two must not part within a value.
    let is_at_mark = source[offset..].starts_with(parts_values);
    let start = if is_at_mark {
        offset
    } else {
        source[..offset]
            .trim_end_matches(|c| !parts_values(c))
            .len()
    };
    placed(
        Diagnostic::new(format!("invalid JSON: {error}")),
        source,
        start..start,
    )
}

/// `refusal` at the value that it is about, if any. A value under the name of a count is the likeliest.
pub fn at_value(source: &str, refusal: Refusal) -> Refusal {
    let culprit = refusal.problem.culprit();
    if culprit.is_empty() {
        return refusal;
    }
    let equal: Vec<Scalar> = scalars(source)
        .filter(|scalar| scalar.text.trim() == culprit)
        .collect();
    let is_count = |scalar: &&Scalar| {
        is_address(&scalar.key) || CountName::of(&names::key(&scalar.key)).is_some()
    };
    match equal.iter().find(is_count).or(equal.first()) {
        Some(scalar) => Refusal {
            problem: placed(refusal.problem, source, scalar.place.clone()),
            ..refusal
        },
        None => refusal,
    }
}

fn placed(problem: Diagnostic, source: &str, place: Range<usize>) -> Diagnostic {
    let before = redacted(
        &source[source.floor_char_boundary(place.start.saturating_sub(NEAR_BYTES))..place.start],
        "",
    );
    let marked = redacted(&source[place.clone()], &source[place.clone()]);
    let after = redacted(
        &source[place.end..source.floor_char_boundary(place.end + NEAR_BYTES)],
        "",
    );
    let shown = format!("{before}{marked}{after}");
    problem
        .at(&shown, before.len()..before.len() + marked.len())
        .on_line(text::line_at(source, place.start))
}

/// A string, a number or a word.
struct Scalar {
    /// Empty in a list.
    key: String,
    text: String,
    place: Range<usize>,
}

/// The values of a valid document, in its order.
fn scalars(source: &str) -> impl Iterator<Item = Scalar> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let mut key = String::new();
        loop {
            let between = source[offset..]
                .find(|c: char| !c.is_ascii_whitespace() && !"{}[],:".contains(c))?;
            if source[offset..offset + between].contains(['{', '[']) {
                key.clear();
            }
            let start = offset + between;
            let mut values =
                serde_json::Deserializer::from_str(&source[start..]).into_iter::<Value>();
            let text = cell(&values.next()?.ok()?);
            offset = start + values.byte_offset();
            if !source[offset..].trim_start().starts_with(':') {
                return Some(Scalar {
                    key,
                    text,
                    place: start..offset,
                });
            }
            key = text;
        }
    })
}

#[cfg(test)]
mod tests {
    use super::scalars;

    #[test]
    fn each_value_has_its_key_and_its_place() {
        let source = r#"{"a" : "x\": {", "b": [-1.5, true], "c": {"é":7}}"#;
        let found: Vec<String> = scalars(source)
            .map(|scalar| format!("{}={}", scalar.key, &source[scalar.place]))
            .collect();
        assert_eq!(found, [r#"a="x\": {""#, "=-1.5", "=true", "é=7"]);
    }
}
