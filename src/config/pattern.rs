//! URL patterns such as `/:year/:month/:slug/`.

use std::str::FromStr;

use jiff::civil::Date;

use crate::text::placeholders::{self, part_of};
use crate::url::Url;

const NAMES: [&str; 10] = [
    "year", "month", "day", "slug", "title", "filename", "section", "sections", "i_month", "i_day",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern(String);

/// What a page offers to a pattern. All but the date are slugs.
pub struct PatternValues<'v> {
    pub date: Option<Date>,
    pub slug: &'v str,
    pub title: &'v str,
    pub filename: &'v str,
    /// The folders above the page, joined by `/`.
    pub sections: &'v str,
}

impl Pattern {
    pub const NEEDS_DATE: &str = "the pattern needs a date";

    /// The URL, or why there is none.
    pub fn expand(&self, values: &PatternValues<'_>) -> Result<Url, &'static str> {
        let value = |name: &str| match name {
            "slug" => Ok(values.slug.into()),
            "title" => Ok(values.title.into()),
            "filename" => Ok(values.filename.into()),
            "section" => Ok(values.sections.split('/').next().unwrap_or("").into()),
            "sections" => Ok(values.sections.into()),
            _ => values
                .date
                .and_then(|date| part_of(date, name))
                .ok_or(Pattern::NEEDS_DATE),
        };
        let url = placeholders::expand(&self.0, name_length, value)?;
        Url::parse(&format!("/{}", url.trim_start_matches('/')))
    }
}

fn name_length(text: &str) -> usize {
    text.find(|c: char| !c.is_ascii_alphabetic() && c != '_')
        .unwrap_or(text.len())
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(typed: &str) -> Result<Pattern, String> {
        let pattern = Pattern(typed.trim().to_owned());
        let mut names = pattern
            .0
            .split(':')
            .skip(1)
            .map(|rest| &rest[..name_length(rest)]);
        if let Some(name) = names.find(|name| !NAMES.contains(name)) {
            return Err(format!(
                "unknown placeholder `:{name}`; there are :{}",
                NAMES.join(", :")
            ));
        }
        let sample = PatternValues {
            date: Some(Date::ZERO),
            slug: "a",
            title: "a",
            filename: "a",
            sections: "a",
        };
        match pattern.expand(&sample) {
            Ok(_) => Ok(pattern),
            Err(reason) => Err(format!("the pattern is refused: {reason}")),
        }
    }
}
