//! Another program's YAML, TOML or JSON file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::yaml::TAG_MARK;
use super::{ParseError, Syntax, Value, salvage};
use crate::diagnostic::{Diagnostic, Warnings};
use crate::paths::short;
use crate::text::decode;

const MAX_BYTES: usize = 4 << 20;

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
