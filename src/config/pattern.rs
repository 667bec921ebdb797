//! URL patterns such as `/:year/:month/:slug/`.

use std::str::FromStr;

use jiff::civil::Date;

use crate::url::Url;

const NAMES: [&str; 10] =
    ["year", "month", "day", "slug", "title", "filename", "section", "sections", "i_month", "i_day"];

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
    /// The URL, or why there is none.
    pub fn expand(&self, values: &PatternValues<'_>) -> Result<Url, &'static str> {
        let date = || values.date.ok_or("the pattern needs a date");
        let (start, placeholders) = self.parts();
        let mut url = start.to_owned();
        for (name, rest) in placeholders {
            url += &match name {
                "year" => format!("{:04}", date()?.year()),
                "month" => format!("{:02}", date()?.month()),
                "day" => format!("{:02}", date()?.day()),
                "i_month" => date()?.month().to_string(),
                "i_day" => date()?.day().to_string(),
                "slug" => values.slug.into(),
                "title" => values.title.into(),
                "filename" => values.filename.into(),
                "section" => values.sections.split('/').next().unwrap_or("").into(),
                _ => values.sections.into(),
            };
            url += rest;
        }
        Url::parse(&format!("/{}", url.trim_start_matches('/')))
    }

    /// The text before the first placeholder, then each placeholder with the text after it.
    fn parts(&self) -> (&str, impl Iterator<Item = (&str, &str)>) {
        let mut parts = self.0.split(':');
        let start = parts.next().unwrap_or("");
        (
            start,
            parts.map(|part| {
                part.split_at(part.find(|c: char| !c.is_ascii_alphabetic() && c != '_').unwrap_or(part.len()))
            }),
        )
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(typed: &str) -> Result<Pattern, String> {
        let pattern = Pattern(typed.trim().to_owned());
        if let Some((name, _)) = pattern.parts().1.find(|(name, _)| !NAMES.contains(name)) {
            return Err(format!("unknown placeholder `:{name}`; there are :{}", NAMES.join(", :")));
        }
        let sample = PatternValues { date: Some(Date::ZERO), slug: "a", title: "a", filename: "a", sections: "a" };
        match pattern.expand(&sample) {
            Ok(_) => Ok(pattern),
            Err(reason) => Err(format!("the pattern is refused: {reason}")),
        }
    }
}
