//! `css-build.toml` as it is written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::{Arrangement, Columns, Generator, Pattern, TagRules, Visitor};
use crate::diagnostic::{self, Diagnostic, Warnings, nearest};
use crate::language::OwnWords;
use crate::solver::{Cost, Effort};
use crate::text::{self, decode};
use crate::url::{BaseUrl, Host};

const MAX_BYTES: usize = 1 << 20;

pub type JsonKeys = serde_json::Map<String, serde_json::Value>;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ConfigFile {
    pub title: Option<String>,
    pub description: Option<String>,
    pub language: Option<String>,
    pub base_url: Option<FromText<BaseUrl>>,
    pub content: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub templates: Option<PathBuf>,
    pub stats: Option<StatsPaths>,
    pub stats_columns: Option<FromText<Columns>>,
    pub stats_hosts: Vec<FromText<Host>>,
    pub half_life: Option<Days>,
    pub prior: Option<PriorViews>,
    pub cost: Option<FromText<Cost>>,
    pub effort: Option<EffortName>,
    pub visitor: Option<Visitor>,
    pub recall: Option<Share>,
    pub min_gain: Option<Share>,
    pub group_above: Option<usize>,
    pub max_links: Option<std::num::NonZeroUsize>,
    pub see_all: SeeAll,
    pub outline: Option<bool>,
    pub layout: Option<Arrangement>,
    pub taxonomies: Option<Vec<String>>,
    pub latest: Option<usize>,
    pub reading_links: Option<bool>,
    pub highlight: Option<bool>,
    pub math: Option<bool>,
    pub search: bool,
    pub drafts: bool,
    pub strict: bool,
    pub generator: Option<Generator>,
    pub permalinks: BTreeMap<String, FromText<Pattern>>,
    pub tags: TagRules,
    pub words: OwnWords,
    pub extra: toml::Table,
}

impl ConfigFile {
    pub fn read(path: &Path, warnings: &mut Warnings) -> diagnostic::Result<Self> {
        let source = decode::read(path, MAX_BYTES, warnings)?;
        toml::from_str(&source).map_err(|error| {
            let place = error.span().unwrap_or_default();
            let line = source.lines().nth(text::line_at(&source, place.start) - 1);
            explain(error.message(), line.unwrap_or(""))
                .in_file(path)
                .at(&source, place)
        })
    }

    /// Reads the file, and then lets `keys` from a generator's own configuration win.
    pub fn read_under(
        path: &Path,
        keys: JsonKeys,
        warnings: &mut Warnings,
    ) -> diagnostic::Result<Self> {
        // The file is read on its own first, so that a fault in it has its line.
        ConfigFile::read(path, warnings)?;
        let source = decode::read(path, MAX_BYTES, &mut Warnings::default())?;
        let mut merged: JsonKeys =
            toml::from_str(&source).map_err(|error| explain(error.message(), ""))?;
        merged.extend(keys.into_iter().filter(|(_, value)| !value.is_null()));
        ConfigFile::from_plugin(merged)
    }

    /// A null is a key that the user has not set.
    pub fn from_plugin(mut keys: JsonKeys) -> diagnostic::Result<Self> {
        keys.retain(|_, value| !value.is_null());
        for (key, value) in &keys {
            // The keys are tried one at a time, since a JSON error does not name its key.
            let Err(problem) = ConfigFile::from_json(serde_json::json!({ key: value })) else {
                continue;
            };
            let placed = Diagnostic::new(format!(
                "the plugin's option `{key}`: {}",
                problem.message()
            ));
            let own_remedy = problem
                .advice()
                .filter(|remedy| !remedy.contains("key = value"));
            return Err(
                placed.remedy(own_remedy.unwrap_or("write it as the same key in css-build.toml"))
            );
        }
        ConfigFile::from_json(keys.into())
    }

    /// Reads the same keys from a generator's own configuration.
    pub fn from_json(table: serde_json::Value) -> diagnostic::Result<Self> {
        serde_json::from_value(table).map_err(|error| explain(&error.to_string(), ""))
    }
}

/// serde has only one text for an error, so this mark carries a remedy through it.
const BEFORE_REMEDY: &str = "\nhelp: ";

pub(super) fn with_remedy(problem: &str, remedy: &str) -> String {
    format!("{problem}{BEFORE_REMEDY}{remedy}")
}

fn explain(message: &str, line: &str) -> Diagnostic {
    if message.starts_with("unknown field") {
        // serde quotes the key, and then each one that it knows.
        let mut quoted = message.split('`').skip(1).step_by(2);
        let key = quoted.next().unwrap_or("");
        let known: Vec<&str> = quoted.collect();
        return Diagnostic::new(format!("unknown key `{key}`")).remedy(
            match nearest(key, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if !known.contains(&"extra") => {
                    format!(
                        "the keys of this table are {}; put any other above the first [table]",
                        known.join(", ")
                    )
                }
                None => format!(
                    "the keys are {}; put your own under [extra]",
                    known.join(", ")
                ),
            },
        );
    }
    let (fault, own_remedy) = match message.trim().split_once(BEFORE_REMEDY) {
        Some((fault, remedy)) => (fault, Some(remedy)),
        None => (message.trim(), None),
    };
    let plain = fault
        .replace("a nonzero usize", "a whole number above 0")
        .replace("expected usize", "expected a whole number");
    Diagnostic::new(plain).remedy(if let Some(remedy) = own_remedy {
        remedy
    } else if fault.starts_with("unknown variant") {
        "use one of these words, in lower case"
    } else if fault.ends_with("expected usize") {
        "write a whole number, with no quotes; 0 turns it off"
    } else if fault.ends_with("expected a sequence") {
        "put a list in brackets, even a list of one: [\"a\"]"
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\") around text"
    } else if line.contains('\u{a0}') {
        "the line has a non-breaking space; type an ordinary one"
    } else if line.contains('\\') {
        "write paths with / in place of \\"
    } else if line.parse::<toml::Table>().is_ok_and(|table| !table.is_empty()) && !fault.starts_with("invalid type") {
        "correct this line, or remove it"
    } else {
        "write each line as key = value, with quotes around text and none around numbers, true or false"
    })
}

/// A string that is read through `FromStr`.
#[derive(Debug)]
pub struct FromText<T>(pub T);

impl<'de, T: FromStr<Err: std::fmt::Display>> Deserialize<'de> for FromText<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?
            .parse()
            .map(FromText)
            .map_err(D::Error::custom)
    }
}

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "expected a path, or a list of paths")]
pub enum StatsPaths {
    One(PathBuf),
    Many(Vec<PathBuf>),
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

/// How a category shows the pages that the tree has put elsewhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum SeeAll {
    #[default]
    Off,
    /// One more link leads to a full listing.
    Link,
    /// A list below the children has them.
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

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number")]
enum Quantity {
    Number(f64),
    Text(String),
}

impl Quantity {
    /// Reads a bare number, or a number with one of the `units`, each given with its size.
    fn in_units(&self, units: &[(&str, f64)]) -> Option<f64> {
        match self {
            Quantity::Number(number) => Some(*number),
            Quantity::Text(text) => units.iter().find_map(|(unit, size)| {
                Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size)
            }),
        }
        .filter(|number| number.is_finite())
    }
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Quantity")]
pub struct Share(pub f64);

impl TryFrom<Quantity> for Share {
    type Error = String;

    fn try_from(quantity: Quantity) -> Result<Self, Self::Error> {
        let share = quantity
            .in_units(&[("%", 0.01)])
            .filter(|share| (0.0..=1.0).contains(share));
        share.map(Share).ok_or_else(|| {
            with_remedy(
                "expected a share such as 0.02 or \"2%\"",
                "write a number from 0 to 1, or a percentage in quotes",
            )
        })
    }
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Quantity")]
pub struct Days(pub f64);

impl TryFrom<Quantity> for Days {
    type Error = &'static str;

    fn try_from(quantity: Quantity) -> Result<Self, Self::Error> {
        let units = [
            ("days", 1.0),
            ("day", 1.0),
            ("d", 1.0),
            ("weeks", 7.0),
            ("week", 7.0),
            ("w", 7.0),
        ];
        let days = quantity.in_units(&units).filter(|&days| days > 0.0);
        days.map(Days)
            .ok_or("expected a number of days above 0, such as 90 or \"90d\"")
    }
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Quantity")]
pub struct PriorViews(pub f64);

impl TryFrom<Quantity> for PriorViews {
    type Error = &'static str;

    fn try_from(quantity: Quantity) -> Result<Self, Self::Error> {
        let views = quantity
            .in_units(&[])
            .filter(|views| (0.0..1e18).contains(views));
        views
            .map(PriorViews)
            .ok_or("expected a number of views, 0 or more")
    }
}
