//! The lock as text. It is TOML, but is read line by line: that is faster, gives each fault its
//! line, and keeps an editor's comments with their lines.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{Lock, LockEntry, Scope};
use crate::config::Generator;
use crate::diagnostic::Diagnostic;
use crate::text::{self, escape};

const VERSION: u64 = 2;
const HEADER: &str = "# The navigation that css-build chose. Commit this file; `css-build plan` explains its changes.";
const NODES: &str = "[nodes]";
const REDIRECTS: &str = "[redirects]";
const MAIN_SETTINGS: &str = "[settings]";
const OTHER_SETTINGS: &str = "[settings_of.";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"];

#[derive(Debug, Default, PartialEq)]
pub struct LockFile {
    pub parts: BTreeMap<Scope, Lock>,
    /// The generator whose export wrote the file.
    pub generator: Option<Generator>,
    comments: BTreeMap<LinePlace, Comments>,
}

/// Why a lock cannot be used.
pub enum LockFault {
    /// `--fresh` may replace the file.
    Damaged(Diagnostic),
    /// The file holds something that only its owner may throw away.
    Protected(Diagnostic),
}

/// A line's table and key. A table's heading has no key, and the end of the file has neither.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LinePlace {
    table: String,
    key: String,
}

#[derive(Debug, Default, PartialEq)]
struct Comments {
    above: Vec<String>,
    beside: Option<String>,
}

impl LockFile {
    /// The version that the lock in `source` starts with.
    pub fn version(source: &str) -> Option<u64> {
        let first = source
            .lines()
            .map(without_comment)
            .find(|line| !line.is_empty())?;
        let (key, version) = key_and_value(first)?;
        (key == "version").then_some(version)
    }

    /// The generator that the lock in `source` names, even if the rest is damaged.
    pub fn generator(source: &str) -> Option<Generator> {
        let mut top = source
            .lines()
            .map(without_comment)
            .take_while(|line| !line.starts_with('['));
        top.find_map(key_and_value)
            .map(|(_key, generator)| generator)
    }

    /// Reads any version up to the current one. What an older one lacks is left at its default.
    pub fn parse(source: &str) -> Result<LockFile, LockFault> {
        check_whole(source)?;
        let mut reader = LockReader::default();
        for (number, line) in (1..).zip(source.lines()) {
            reader
                .read(line.trim(), number)
                .map_err(|what| damaged(source, number, what))?;
        }
        let LockReader {
            mut file,
            above,
            settings,
            ..
        } = reader;
        file.keep_comments(
            LinePlace::default(),
            Comments {
                above,
                beside: None,
            },
        );
        if LockFile::version(source) == Some(VERSION)
            && !file.parts.keys().all(|scope| settings.contains_key(scope))
        {
            return Err(damaged(
                source,
                1,
                "it has nodes of a navigation that has no table of settings",
            ));
        }
        for (scope, SettingsTable { line, keys }) in settings {
            let read: Lock = serde_json::from_value(keys.into())
                .map_err(|error| damaged(source, line, &error.to_string()))?;
            let Lock {
                entries, redirects, ..
            } = file.parts.remove(&scope).unwrap_or_default();
            file.parts.insert(
                scope,
                Lock {
                    entries,
                    redirects,
                    ..read
                },
            );
        }
        Ok(file)
    }

    pub fn to_text(&self) -> String {
        let mut out = LockWriter {
            file: self,
            table: String::new(),
            text: format!("{HEADER}\n"),
        };
        out.pair("version", "version", &VERSION.into());
        if let Some(generator) = self.generator {
            out.pair("generator", "generator", &generator.key().into());
        }
        for (scope, lock) in &self.parts {
            let other = format!("{OTHER_SETTINGS}{}]", escape::quoted(&scope.0));
            out.heading(if scope.is_main() {
                MAIN_SETTINGS
            } else {
                &other
            });
            for (key, value) in keys_of(lock) {
                out.pair(&key, &bare_or_quoted(&key), &value);
            }
        }
        if self.parts.values().any(|lock| !lock.redirects.is_empty()) {
            out.heading(REDIRECTS);
        }
        for (scope, lock) in &self.parts {
            lock.redirects
                .iter()
                .for_each(|(url, list)| out.node(scope, url, &list.as_str().into()));
        }
        out.heading(NODES);
        for (scope, lock) in &self.parts {
            lock.entries
                .iter()
                .for_each(|(url, entry)| out.node(scope, url, &keys_of(entry).into()));
        }
        out.table.clear();
        out.line("", "");
        out.text
    }

    fn keep_comments(&mut self, place: LinePlace, comments: Comments) {
        if comments != Comments::default() {
            self.comments.insert(place, comments);
        }
    }
}

fn damaged(source: &str, line: usize, what: &str) -> LockFault {
    let problem = Diagnostic::new(format!("the lock is damaged: {what}")).at_line(source, line);
    LockFault::Damaged(
        problem.remedy("restore it from version control, or choose a new tree with --fresh"),
    )
}

/// Refuses a merge conflict, and a version that this release does not know.
fn check_whole(source: &str) -> Result<(), LockFault> {
    let lines = || source.lines().map(without_comment);
    if let Some(index) = lines().position(|line| {
        CONFLICT_MARKERS
            .iter()
            .any(|marker| line.starts_with(marker))
    }) {
        let problem = Diagnostic::new("the lock has a merge conflict").at_line(source, index + 1);
        let remedy = "take either side (`git checkout --ours nav.lock`) or delete the file, then build again";
        return Err(LockFault::Protected(problem.remedy(remedy)));
    }
    let first = lines().position(|line| !line.is_empty()).unwrap_or(0) + 1;
    match LockFile::version(source) {
        Some(1..=VERSION) => Ok(()),
        None | Some(0) => Err(damaged(
            source,
            first,
            &format!("it does not start with `version = {VERSION}`"),
        )),
        Some(version) => {
            let problem = format!(
                "the lock has version {version}, from a newer css-build; this one reads version {VERSION}"
            );
            let remedy = "upgrade css-build, or delete the file to choose a new tree";
            Err(LockFault::Protected(
                Diagnostic::new(problem)
                    .at_line(source, first)
                    .remedy(remedy),
            ))
        }
    }
}

#[derive(Default)]
struct LockReader {
    file: LockFile,
    table: String,
    /// The scope that the current table has the settings of.
    scope: Option<Scope>,
    /// The comments since the last line that was more than a comment.
    above: Vec<String>,
    settings: BTreeMap<Scope, SettingsTable>,
}

#[derive(Default)]
struct SettingsTable {
    line: usize,
    keys: Map<String, Value>,
}

impl LockReader {
    fn read(&mut self, line: &str, number: usize) -> Result<(), &'static str> {
        let code = without_comment(line);
        let beside =
            Some(line[code.len()..].trim()).filter(|comment| !["", HEADER].contains(comment));
        let beside = beside.map(str::to_owned);
        if code.is_empty() {
            self.above.extend(beside);
            return Ok(());
        }
        let key = if code.starts_with('[') {
            self.heading(code, number)?
        } else {
            self.pair(&text::nfc(code))?
        };
        let comments = Comments {
            above: std::mem::take(&mut self.above),
            beside,
        };
        self.file.keep_comments(
            LinePlace {
                table: self.table.clone(),
                key,
            },
            comments,
        );
        Ok(())
    }

    fn heading(&mut self, line: &str, number: usize) -> Result<String, &'static str> {
        self.table = line.to_owned();
        self.scope = match line {
            NODES | REDIRECTS => None,
            MAIN_SETTINGS => Some(Scope::default()),
            _ => {
                let quoted = line
                    .strip_prefix(OTHER_SETTINGS)
                    .and_then(|rest| rest.strip_suffix(']'));
                let name = quoted.and_then(|name| serde_json::from_str(name).ok());
                Some(Scope(name.ok_or("a lock has no such table")?))
            }
        };
        if let Some(scope) = &self.scope {
            self.settings.entry(scope.clone()).or_default().line = number;
        }
        Ok(String::new())
    }

    /// Returns the line's key.
    fn pair(&mut self, line: &str) -> Result<String, &'static str> {
        if let Some(scope) = &self.scope {
            let (key, value) =
                key_and_value::<Value>(line).ok_or("this line is not `KEY = VALUE`")?;
            let is_plain =
                |value: &Value| !(value.is_null() || value.is_object() || value.is_array());
            let is_sound = value
                .as_array()
                .map_or(is_plain(&value), |items| items.iter().all(is_plain));
            let table = self.settings.entry(scope.clone()).or_default();
            let is_new = table.keys.insert(key.clone(), value).is_none();
            return if is_sound && is_new {
                Ok(key)
            } else {
                Err("this setting has no single plain value")
            };
        }
        if self.table.is_empty() && !line.starts_with('"') {
            return self
                .top_pair(line)
                .ok_or("this line names no version and no known generator");
        }
        let is_new;
        let key = if self.table == REDIRECTS {
            let (key, list) = key_and_value(line).ok_or("this line is not `\"URL\" = \"URL\"`")?;
            let (lock, url) = self.part_of(&key);
            is_new = lock.redirects.insert(url, list).is_none();
            key
        } else {
            NODES.clone_into(&mut self.table);
            let read = key_and_value::<LockEntry>(line);
            let sound = read
                .filter(|(_, entry)| entry.share.is_none_or(|share| (0.0..=1.0).contains(&share)));
            let (key, entry) = sound.ok_or("this line is not `\"URL\" = { parent = \"URL\" }`")?;
            let (lock, url) = self.part_of(&key);
            is_new = lock.entries.insert(url, entry).is_none();
            key
        };
        if is_new {
            Ok(key)
        } else {
            Err("this URL is listed twice")
        }
    }

    fn top_pair(&mut self, line: &str) -> Option<String> {
        let (key, value) = key_and_value::<Value>(line)?;
        match key.as_str() {
            "version" => {}
            "generator" => self.file.generator = Some(serde_json::from_value(value).ok()?),
            _ => return None,
        }
        Some(key)
    }

    /// The lock and the URL that a key names: for `@de:/a/`, the German lock and `/a/`.
    fn part_of(&mut self, key: &str) -> (&mut Lock, String) {
        let (scope, url) = match key
            .find(":/")
            .filter(|&colon| colon > 0 && !key.starts_with('/'))
        {
            Some(colon) => (&key[..colon], &key[colon + 1..]),
            None => ("", key),
        };
        (
            self.file.parts.entry(Scope(scope.to_owned())).or_default(),
            url.to_owned(),
        )
    }
}

struct LockWriter<'w> {
    file: &'w LockFile,
    table: String,
    text: String,
}

impl LockWriter<'_> {
    fn heading(&mut self, table: &str) {
        self.text.push('\n');
        table.clone_into(&mut self.table);
        self.line("", table);
    }

    fn node(&mut self, scope: &Scope, url: &str, value: &Value) {
        let key = if scope.is_main() {
            url.to_owned()
        } else {
            format!("{scope}:{url}")
        };
        self.pair(&key, &escape::quoted(&key), value);
    }

    fn pair(&mut self, key: &str, written_key: &str, value: &Value) {
        self.line(key, &format!("{written_key} = {}", as_toml(value)));
    }

    /// Appends `line`, which may be empty, with the comments that its `key` had.
    fn line(&mut self, key: &str, line: &str) {
        let comments = self.file.comments.get(&LinePlace {
            table: self.table.clone(),
            key: key.to_owned(),
        });
        for comment in comments.iter().flat_map(|comments| &comments.above) {
            self.text.extend([comment, "\n"]);
        }
        self.text.push_str(line);
        if let Some(comment) = comments.and_then(|comments| comments.beside.as_deref()) {
            self.text.extend(["  ", comment]);
        }
        if !line.is_empty() {
            self.text.push('\n');
        }
    }
}

/// The fields of a struct that have a value.
fn keys_of(fields: &impl Serialize) -> Map<String, Value> {
    let Ok(Value::Object(mut keys)) = serde_json::to_value(fields) else {
        return Map::new();
    };
    keys.retain(|_, value| !value.is_null());
    keys
}

fn as_toml(value: &Value) -> String {
    match value {
        Value::String(text) => escape::quoted(text),
        Value::Array(items) => format!(
            "[{}]",
            items.iter().map(as_toml).collect::<Vec<_>>().join(", ")
        ),
        Value::Object(keys) => {
            let pairs = keys
                .iter()
                .map(|(key, value)| format!("{key} = {}", as_toml(value)));
            format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
        }
        plain => plain.to_string(),
    }
}

fn is_key_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn bare_or_quoted(key: &str) -> String {
    if !key.is_empty() && key.chars().all(is_key_letter) {
        key.to_owned()
    } else {
        escape::quoted(key)
    }
}

/// Reads `key = value` by way of JSON, from which such a line differs only in how it writes keys.
fn key_and_value<T: DeserializeOwned>(line: &str) -> Option<(String, T)> {
    let mut json = String::from("[");
    let mut rest = line;
    while let Some(equals) = find_unquoted(rest, b'=') {
        let before = rest[..equals].trim_end();
        let (start, bare_key) = before.split_at(before.trim_end_matches(is_key_letter).len());
        let quote = if bare_key.is_empty() { "" } else { "\"" };
        let separator = if rest.len() == line.len() { "," } else { ":" };
        json.extend([start, quote, bare_key, quote, separator]);
        rest = &rest[equals + 1..];
    }
    json.extend([rest, "]"]);
    serde_json::from_str(&json).ok()
}

fn without_comment(line: &str) -> &str {
    line[..find_unquoted(line, b'#').unwrap_or(line.len())].trim()
}

fn find_unquoted(text: &str, wanted: u8) -> Option<usize> {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (offset, byte) in text.bytes().enumerate() {
        if byte == wanted && !is_in_string {
            return Some(offset);
        }
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}
