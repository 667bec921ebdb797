//! The permalink patterns of Hugo and Jekyll.

use std::convert::Infallible;

use jiff::civil::Date;

use crate::text::placeholders::{self, part_of};

/// `pattern` with each `:name` replaced by a part of `date`, by what `value` gives, or else by nothing.
pub fn expand(pattern: &str, date: Option<Date>, value: impl Fn(&str) -> Option<String>) -> String {
    let known = |name: &str| {
        date.and_then(|date| part_of(date, name))
            .or_else(|| value(name))
    };
    let Ok(url) = placeholders::expand::<Infallible>(pattern, name_length, |name| {
        Ok(known(name).unwrap_or_default())
    });
    url
}

/// A name may end in brackets, as `sections[1:]` does.
fn name_length(text: &str) -> usize {
    let word = text
        .find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .unwrap_or(text.len());
    let inside = text[word..]
        .strip_prefix('[')
        .and_then(|inside| inside.find(']'));
    word + inside.map_or(0, |length| length + "[]".len())
}

#[cfg(test)]
mod tests {
    use super::expand;

    #[test]
    fn a_name_may_have_a_colon_in_its_brackets() {
        let date = Some(jiff::civil::date(2020, 1, 2));
        let expanded = expand("/:year/:a[1:]/:b-x/:none/:c[", date, |name| {
            (name != "none").then(|| format!("<{name}>"))
        });
        assert_eq!(expanded, "/2020/<a[1:]>/<b>-x//<c>[");
    }
}
