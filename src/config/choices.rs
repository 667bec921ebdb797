//! The values that a flag or a key can have: words to choose among, a table's columns, and URL patterns.

use std::str::FromStr;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::solver::Effort;
use crate::text::placeholders::{self, part_of};
use crate::url::Url;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LockUse {
    /// Start from the lock, and move nodes when that gains enough.
    #[default]
    Update,
    /// Use the lock as it is, and fail if it does not fit.
    Locked,
    /// Start from the lock, move only what the content forces, and leave the file alone.
    Keep,
    Fresh,
}

impl LockUse {
    /// Whether the lock decides the tree, whatever the stats and the settings say, and is not written.
    pub fn is_read_only(self) -> bool {
        matches!(self, LockUse::Locked | LockUse::Keep)
    }
}

/// Whom the tree is chosen for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Visitor {
    /// Goes by what a link says, and can take wrong turns
    #[default]
    Fallible,
    /// Always knows the way, as in the paper
    Ideal,
}

/// What an export or a plugin does with the navigation that the site has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Arrangement {
    /// Rearranges it.
    #[default]
    Tree,
    /// Leaves it whole, and offers a few pages once more.
    Shortcuts,
}

impl Arrangement {
    pub fn other(self) -> Arrangement {
        match self {
            Arrangement::Tree => Arrangement::Shortcuts,
            Arrangement::Shortcuts => Arrangement::Tree,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Arrangement::Tree => "tree",
            Arrangement::Shortcuts => "shortcuts",
        }
    }
}

/// Another generator that publishes the site, and whose URLs the stats therefore hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Generator {
    Hugo,
    Zola,
    Jekyll,
    Eleventy,
    Mkdocs,
    Docusaurus,
}

impl Generator {
    /// As the config and `export --to` have it.
    pub fn key(self) -> String {
        self.name().to_lowercase()
    }

    pub fn name(self) -> &'static str {
        match self {
            Generator::Hugo => "Hugo",
            Generator::Zola => "Zola",
            Generator::Jekyll => "Jekyll",
            Generator::Eleventy => "Eleventy",
            Generator::Mkdocs => "MkDocs",
            Generator::Docusaurus => "Docusaurus",
        }
    }
}

/// The path and count columns of a stats table, each by name or by number from 1.
#[derive(Clone, Debug)]
pub struct Columns {
    pub path: String,
    /// `None` if each row is one view.
    pub count: Option<String>,
}

impl FromStr for Columns {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Columns, Self::Err> {
        let (path, count) = match typed.split_once(',') {
            Some((path, count)) => (path, Some(count.trim().into())),
            None if typed.trim().is_empty() => {
                return Err(
                    "name two columns, as in \"Page,Views\" or \"1,3\"; or the path's alone, to count rows",
                );
            }
            None => (typed, None),
        };
        Ok(Columns {
            path: path.trim().into(),
            count,
        })
    }
}

#[derive(Clone, Copy, Debug, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum EffortName {
    Quick,
    Default,
    Thorough,
}

impl From<EffortName> for Effort {
    fn from(name: EffortName) -> Effort {
        match name {
            EffortName::Quick => Effort::Quick,
            EffortName::Default => Effort::Default,
            EffortName::Thorough => Effort::Thorough,
        }
    }
}

/// What an index page links to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Lists {
    /// Its children in the tree, as in the paper.
    #[default]
    Tree,
    /// Those, and whatever else it needs to lead to all of its pages.
    Whole,
}

/// How a category shows the pages that the tree has put elsewhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum SeeAll {
    #[default]
    Off,
    /// One more link leads to a full listing.
    Link,
    /// This is another spelling of [`Lists::Whole`].
    Inline,
}

impl TryFrom<toml::Value> for SeeAll {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        match value {
            toml::Value::Boolean(false) => Ok(SeeAll::Off),
            toml::Value::Boolean(true) => Ok(SeeAll::Link),
            toml::Value::String(word) if word == "inline" => Ok(SeeAll::Inline),
            _ => Err("expected true, false or \"inline\""),
        }
    }
}

const NAMES: [&str; 10] = [
    "year", "month", "day", "slug", "title", "filename", "section", "sections", "i_month", "i_day",
];

/// A URL pattern such as `/:year/:month/:slug/`.
#[derive(Clone, Debug)]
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
