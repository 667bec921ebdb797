//! The lock as text: TOML with one node to a line, in which an editor's comments stay with their lines.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Lock, LockEntry, Scope};
use crate::config::Generator;
use crate::diagnostic::Diagnostic;
use crate::text::{self, escape};

const VERSION: u64 = 2;
const HEADER: &str = "# The navigation that css-build chose. Commit this file; `css-build plan` explains its changes.";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"];

#[derive(Default)]
pub struct LockFile {
    pub parts: BTreeMap<Scope, Lock>,
    /// The generator whose export wrote the file.
    pub generator: Option<Generator>,
    comments: BTreeMap<LinePlace, LineComments>,
}

/// Why a lock cannot be used.
pub enum LockFault {
    /// `--fresh` may replace the file.
    Damaged(Diagnostic),
    /// The file holds something that only its owner may throw away.
    Protected(Diagnostic),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LockTables {
    pub version: u64,
    pub generator: Option<Generator>,
    settings: Option<Lock>,
    settings_of: BTreeMap<String, Lock>,
    redirects: BTreeMap<String, String>,
    nodes: BTreeMap<String, LockEntry>,
}

/// A line's table and key. A table's heading has no key, and the end of the file has neither.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LinePlace {
    table: String,
    key: String,
}

#[derive(Default)]
struct LineComments {
    above: String,
    beside: String,
}

impl LockTables {
    /// The keys that `source` starts with, which can be read even if the rest is damaged or newer.
    pub fn top(source: &str) -> LockTables {
        let mut top = LockTables::default();
        for line in source.lines().take_while(|line| !line.starts_with('[')) {
            let read: LockTables = toml::from_str(line).unwrap_or_default();
            top.version = top.version.max(read.version);
            top.generator = top.generator.or(read.generator);
        }
        top
    }
}

impl LockFile {
    /// A file with only the main navigation.
    pub fn of(parts: BTreeMap<Scope, Lock>) -> LockFile {
        LockFile {
            parts,
            ..LockFile::default()
        }
    }

    /// Reads any version up to the current one. What an older one lacks is left at its default.
    pub fn parse(source: &str) -> Result<LockFile, LockFault> {
        let source = &text::nfc(source);
        check_is_ours_to_replace(source)?;
        let tables: LockTables = toml::from_str(source).map_err(|error| {
            let line = text::line_at(source, error.span().unwrap_or_default().start);
            damaged(source, line, error.message().trim())
        })?;
        if tables.version == 0 {
            return Err(damaged(
                source,
                1,
                &format!("it does not start with `version = {VERSION}`"),
            ));
        }
        let mut file = LockFile {
            generator: tables.generator,
            comments: comments_in(source),

            ..LockFile::default()
        };
        file.parts
            .extend(tables.settings.map(|lock| (Scope::default(), lock)));
        file.parts.extend(
            tables
                .settings_of
                .into_iter()
                .map(|(name, lock)| (Scope(name), lock)),
        );
        let parts_with_settings = file.parts.len();
        for (key, list) in tables.redirects {
            let (lock, url) = file.part_of(&key);
            lock.redirects.insert(url, list);
        }
        for (key, entry) in tables.nodes {
            let (lock, url) = file.part_of(&key);
            lock.entries.insert(url, entry);
        }
        if tables.version == VERSION && file.parts.len() > parts_with_settings {
            return Err(damaged(
                source,
                1,
                "it has nodes of a navigation that has no table of settings",
            ));
        }
        Ok(file)
    }

    /// The lock and the URL that a key names: for `@de:/a/`, the German lock and `/a/`.
    fn part_of(&mut self, key: &str) -> (&mut Lock, String) {
        let colon = key.find(":/").filter(|_| !key.starts_with('/'));
        let (scope, url) = colon.map_or(("", key), |colon| (&key[..colon], &key[colon + 1..]));
        (
            self.parts.entry(Scope(scope.to_owned())).or_default(),
            url.to_owned(),
        )
    }

    pub fn to_text(&self) -> String {
        let mut lines = vec![format!("version = {VERSION}")];
        lines.extend(
            self.generator
                .map(|generator| pair("generator", &generator.key())),
        );
        let (mut redirects, mut nodes) = (Vec::new(), Vec::new());
        for (scope, lock) in &self.parts {
            let (heading, prefix) = match scope.is_main() {
                true => ("[settings]".into(), String::new()),
                false => (
                    format!("[settings_of.{}]", escape::quoted(&scope.0)),
                    format!("{scope}:"),
                ),
            };
            lines.push(heading);
            let settings = toml::Table::try_from(lock).unwrap_or_default();
            lines.extend(settings.iter().map(|(key, value)| pair(key, value)));
            let key = |url: &str| escape::quoted(&format!("{prefix}{url}"));
            redirects.extend(
                lock.redirects
                    .iter()
                    .map(|(url, list)| pair(&key(url), list)),
            );
            nodes.extend(
                lock.entries
                    .iter()
                    .map(|(url, entry)| pair(&key(url), entry)),
            );
        }
        lines.extend((!redirects.is_empty()).then(|| "[redirects]".into()));
        self.with_comments(&[lines, redirects, vec!["[nodes]".into()], nodes].concat())
    }

    fn with_comments(&self, lines: &[String]) -> String {
        let mut text = format!("{HEADER}\n");
        let mut place = LinePlace::default();
        let none = LineComments::default();
        for line in lines {
            place.move_to(line);
            let LineComments { above, beside } = self.comments.get(&place).unwrap_or(&none);
            let before_table = if place.key.is_empty() { "\n" } else { "" };
            text.extend([before_table, above, line, beside, "\n"]);
        }
        text + &self
            .comments
            .get(&LinePlace::default())
            .unwrap_or(&none)
            .above
    }
}

impl LinePlace {
    fn move_to(&mut self, line: &str) {
        let key_length = end_of_key(line);
        self.key = line[..key_length.unwrap_or(0)].trim().to_owned();
        if key_length.is_none() {
            self.table = line.to_owned();
        }
    }
}

fn pair(key: &str, value: &impl Serialize) -> String {
    let mut line = format!("{key} = ");
    // All that a lock holds was read from TOML, or is a plain number or text.
    _ = value.serialize(toml::ser::ValueSerializer::new(&mut line));
    line
}

fn damaged(source: &str, line: usize, what: &str) -> LockFault {
    let problem = Diagnostic::new(format!("the lock is damaged: {what}")).at_line(source, line);
    LockFault::Damaged(problem.remedy(match what.starts_with("duplicate key") {
        true => "delete one of the two lines that have this key",
        false => "restore it from version control, or choose a new tree with --fresh",
    }))
}

/// Refuses a merge conflict, and a version that this release does not know.
fn check_is_ours_to_replace(source: &str) -> Result<(), LockFault> {
    let version = LockTables::top(source).version;
    let conflict = source.lines().position(|line| {
        CONFLICT_MARKERS
            .iter()
            .any(|marker| line.trim_start().starts_with(marker))
    });
    let problem = if let Some(index) = conflict {
        Diagnostic::new("the lock has a merge conflict")
            .at_line(source, index + 1)
            .remedy("take either side (`git checkout --ours nav.lock`) or delete the file, then build again")
    } else if version > VERSION {
        Diagnostic::new(format!("the lock has version {version}, from a newer css-build; this one reads version {VERSION}"))
            .at_line(source, 1 + source.lines().take_while(|line| !line.starts_with("version")).count()).remedy("upgrade css-build, or delete the file to choose a new tree")
    } else {
        return Ok(());
    };
    Err(LockFault::Protected(problem))
}

fn comments_in(source: &str) -> BTreeMap<LinePlace, LineComments> {
    let mut all = BTreeMap::new();
    let mut place = LinePlace::default();
    let mut pending = LineComments::default();
    for line in source
        .lines()
        .map(str::trim)
        .filter(|&line| !line.is_empty() && line != HEADER)
    {
        // A `#` starts a comment only if what comes before it is whole, and so is in no string.
        let mut marks = line.match_indices('#').map(|(offset, _)| offset);
        let start = marks.find(|&offset| line[..offset].parse::<toml::Table>().is_ok());
        let (code, comment) = line.split_at(start.unwrap_or(line.len()));
        if code.is_empty() {
            pending.above.extend([comment, "\n"]);
            continue;
        }
        place.move_to(code.trim());
        if !comment.is_empty() {
            pending.beside = format!("  {comment}");
        }
        if !pending.above.is_empty() || !comment.is_empty() {
            all.insert(place.clone(), std::mem::take(&mut pending));
        }
    }
    all.insert(LinePlace::default(), pending);
    all
}

fn end_of_key(line: &str) -> Option<usize> {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (offset, byte) in line.bytes().enumerate() {
        if byte == b'=' && !is_in_string {
            return Some(offset);
        }
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}
