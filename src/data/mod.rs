//! Untyped data. YAML, TOML or JSON goes in, from front matter or from another program's file, and
//! a [`Value`] comes out. Text that has a syntax error is read as far as it can be.

mod yaml;

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Diagnostic, Warnings};
use crate::paths::short;
use crate::text::decode;
use yaml::TAG_MARK;

/// How deeply lists and maps may lie within each other.
pub const MAX_NESTING: usize = 32;

/// Every scalar is text, as it was typed: `3.10` stays `3.10`.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Text(String),
    List(Vec<Value>),
    /// The entries are in the order written, and a key may be repeated.
    Map(Vec<(String, Value)>),
}

#[derive(Debug)]
pub enum ParseError {
    Syntax {
        reason: String,
        /// Where the parser gave up.
        offset: usize,
    },
    /// The data nests too deeply, or its aliases expand too far.
    TooComplex,
}

impl From<&serde_json::Value> for Value {
    fn from(json: &serde_json::Value) -> Value {
        use serde_json::Value as Json;
        match json {
            Json::Null => Value::Null,
            Json::String(text) => Value::Text(text.clone()),
            Json::Bool(_) | Json::Number(_) => Value::Text(json.to_string()),
            Json::Array(items) => Value::List(items.iter().map(Value::from).collect()),
            Json::Object(entries) => Value::Map(
                entries
                    .iter()
                    .map(|(key, value)| (key.clone(), value.into()))
                    .collect(),
            ),
        }
    }
}

impl Value {
    /// The trimmed text of a scalar that is not blank.
    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    /// The texts of a scalar, or of a list at any depth.
    pub fn texts(&self) -> Vec<&str> {
        match self {
            Value::List(items) => items.iter().flat_map(Value::texts).collect(),
            _ => self.text().into_iter().collect(),
        }
    }

    /// The items of a list, or else the value as the one item.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::List(items) => items,
            Value::Null => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self, Value::Map(_))
    }

    /// Whether this is a list or a map.
    pub fn is_nested(&self) -> bool {
        matches!(self, Value::List(_) | Value::Map(_))
    }

    /// Whether this is a text or a list, which cannot stand for a table.
    pub fn is_keyless(&self) -> bool {
        matches!(self, Value::Text(_) | Value::List(_))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Value::Null | Value::Text(_)) && self.text().is_none()
    }

    pub fn number(&self) -> Option<f64> {
        self.text()?
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    }

    pub fn truth(&self) -> Option<bool> {
        match self.text()?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" | "1" => Some(true),
            "false" | "no" | "n" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    pub fn is_true(&self) -> bool {
        self.truth() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.truth() == Some(false)
    }

    /// Whether this is a map in which `key` has a value that is not blank.
    pub fn has(&self, key: &str) -> bool {
        !self.get(key).is_blank()
    }

    /// Adds the keys that only `fallback` has, at any depth. A list is never merged.
    pub fn merge(&mut self, fallback: &Value) {
        let Value::Map(entries) = self else { return };
        for (key, value) in fallback.entries() {
            match entries
                .iter_mut()
                .find(|(own, _)| own.eq_ignore_ascii_case(key))
            {
                Some((_, own)) => own.merge(value),
                None => entries.push((key.clone(), value.clone())),
            }
        }
    }

    pub fn entries(&self) -> &[(String, Value)] {
        match self {
            Value::Map(entries) => entries,
            _ => &[],
        }
    }

    /// The value under `keys`, each of which lies within the one before.
    pub fn at(&self, keys: &[&str]) -> &Value {
        keys.iter().fold(self, |value, key| value.get(key))
    }

    /// The value of a map's `key`, in any letter case; `Null` if there is none.
    pub fn get(&self, key: &str) -> &Value {
        self.entries()
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map_or(&Value::Null, |(_, value)| value)
    }
}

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
            Syntax::Toml => parse_toml(source),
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

fn parse_toml(source: &str) -> Result<Value, ParseError> {
    match DeTable::parse(source) {
        Ok(table) => convert_table(table.get_ref(), source, 1),
        Err(error) if error.message().contains("recurs") => Err(ParseError::TooComplex),
        Err(error) => Err(ParseError::Syntax {
            reason: error.message().trim().to_owned(),
            offset: error.span().unwrap_or_default().start,
        }),
    }
}

fn convert_table(table: &DeTable<'_>, source: &str, depth: usize) -> Result<Value, ParseError> {
    let entries = table
        .iter()
        .map(|(key, value)| Ok((key.get_ref().to_string(), convert(value, source, depth)?)));
    entries.collect::<Result<_, _>>().map(Value::Map)
}

fn convert(
    value: &toml::Spanned<DeValue<'_>>,
    source: &str,
    depth: usize,
) -> Result<Value, ParseError> {
    match value.get_ref() {
        DeValue::String(text) => Ok(Value::Text(text.to_string())),
        DeValue::Array(_) | DeValue::Table(_) if depth >= MAX_NESTING => {
            Err(ParseError::TooComplex)
        }
        DeValue::Array(items) => items
            .iter()
            .map(|item| convert(item, source, depth + 1))
            .collect::<Result<_, _>>()
            .map(Value::List),
        DeValue::Table(table) => convert_table(table, source, depth + 1),
        _ => Ok(Value::Text(source.get(value.span()).unwrap_or("").into())),
    }
}

const MAX_BYTES: usize = 4 << 20;

/// Another program's YAML, TOML or JSON file.
#[derive(Clone, Debug, Default)]
pub struct DataFile {
    pub path: PathBuf,
    pub text: String,
    /// This is `Null` if the file is in another format, or none of it can be read.
    pub value: Value,
    /// The first reason why some or all of the file could not be read.
    pub fault: Option<Diagnostic>,
    /// The text that could not be read, in lower case.
    pub unreadable: String,
    /// The top-level keys that hold an unknown YAML tag, or an unset variable with no default.
    pub unresolved_keys: Vec<String>,
}

impl DataFile {
    pub fn read(path: &Path) -> DataFile {
        DataFile::read_with(path, false)
    }

    /// With `reads_variables`, MkDocs's tag `!ENV` takes its value from the environment.
    pub fn read_with(path: &Path, reads_variables: bool) -> DataFile {
        let mut file = DataFile {
            path: short(path).to_owned(),
            ..DataFile::default()
        };
        let text = match path.is_file() {
            true => decode::read(path, MAX_BYTES, &mut Warnings::default()),
            false => Err(Diagnostic::new("there is no such file").in_file(path)),
        };
        match text {
            Ok(text) => file.value = file.parse(text),
            Err(fault) => file.fault = Some(fault),
        }
        if let Value::Map(entries) = &mut file.value {
            apply_merge_keys(entries);
            for (key, value) in entries {
                if !resolve(value, reads_variables) {
                    file.unresolved_keys.push(key.clone());
                }
            }
        }
        file
    }

    /// Whether the file sets `key`, or may set it in a part that cannot be read.
    pub fn may_have(&self, key: &str) -> bool {
        self.value.has(key) || self.unreadable.contains(&key.to_lowercase())
    }

    /// Places `problem` on the first line that has `word` in any letter case, and is no comment.
    pub fn at_word(&self, word: &str, problem: Diagnostic) -> Diagnostic {
        let word = word.to_lowercase();
        let has_word = |line: &str| line.contains(&word) && !line.trim_start().starts_with('#');
        let index = self.text.to_lowercase().lines().position(has_word);
        self.at_line(1 + index.unwrap_or(0), problem)
    }

    pub fn at_line(&self, line: usize, problem: Diagnostic) -> Diagnostic {
        problem.in_file(&self.path).at_line(&self.text, line)
    }

    fn parse(&mut self, text: String) -> Value {
        self.text = text.clone();
        let extension = self
            .path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let syntax = match extension.to_str() {
            Some("toml") => Syntax::Toml,
            // The YAML parser forgives slips in JSON, such as a trailing comma.
            Some("json") => match serde_json::from_str::<serde_json::Value>(&text) {
                Ok(json) => return Value::from(&json),
                Err(_) => Syntax::TaggedYaml,
            },
            Some("yml" | "yaml") => Syntax::TaggedYaml,
            _ => return Value::Null,
        };
        match syntax.parse(&text) {
            Ok(value) => return value,
            Err(_) if syntax != Syntax::Toml => {
                let entries = salvage(&text, syntax, |part| {
                    self.note(part.text, part.place, part.reason)
                });
                return Value::Map(entries);
            }
            Err(ParseError::Syntax { reason, offset }) => self.note(&text, offset..offset, &reason),
            Err(ParseError::TooComplex) => self.note(&text, 0..0, "it nests too deeply"),
        }
        Value::Null
    }

    fn note(&mut self, unreadable: &str, place: Range<usize>, reason: &str) {
        self.unreadable += &unreadable.to_lowercase();
        if self.fault.is_none() {
            let problem = Diagnostic::new(format!("cannot read all of it: {reason}"));
            self.fault = Some(problem.in_file(&self.path).at(&self.text, place));
        }
    }
}

/// Gives a map the entries of its `<<` key. Of a repeated key the last value stands, as in PyYAML and Ruby.
fn apply_merge_keys(entries: &mut Vec<(String, Value)>) {
    let merged: Vec<_> = entries.extract_if(.., |(key, _)| key == "<<").collect();
    entries.reverse();
    for map in merged.iter().flat_map(|(_, maps)| maps.items()) {
        let mut inherited = map.entries().to_vec();
        apply_merge_keys(&mut inherited);
        entries.extend(inherited.into_iter().rev());
    }
    let mut seen = FxHashSet::default();
    entries.retain(|(key, _)| seen.insert(key.clone()));
    entries.reverse();
}

/// Applies the merge keys and tags within `value`, and says whether every tag gave a value. An unknown tag is dropped.
fn resolve(value: &mut Value, reads_variables: bool) -> bool {
    let inner: Vec<&mut Value> = match value {
        Value::List(items) => items.iter_mut().collect(),
        Value::Map(entries) => {
            apply_merge_keys(entries);
            entries.iter_mut().map(|(_, value)| value).collect()
        }
        _ => return true,
    };
    let mut is_resolved = true;
    for value in inner {
        is_resolved &= resolve(value, reads_variables);
    }
    if let [(key, tagged)] = value.entries()
        && let Some(tag) = key.strip_prefix(TAG_MARK)
    {
        let given = match tag {
            "ENV" if reads_variables => from_environment(tagged.items()).ok_or(Value::Null),
            _ => Err(tagged.clone()),
        };
        is_resolved &= given.is_ok();
        *value = given.unwrap_or_else(|stand_in| stand_in);
    }
    is_resolved
}

/// The value of the first variable that is set. Of several `items`, the last is the default.
fn from_environment(items: &[Value]) -> Option<Value> {
    let (names, default) = match items {
        [names @ .., default] if !names.is_empty() => (names, Some(default)),
        names => (names, None),
    };
    let set = names
        .iter()
        .find_map(|name| std::env::var(name.text()?).ok());
    set.map(Value::Text).or(default.cloned())
}
