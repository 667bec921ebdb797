//! The lock as text. It is TOML, but is read line by line: that is faster, and gives each fault its line.

use std::collections::BTreeMap;

use super::marks::{self, Mark};
use super::part::{Entry, Lock, Scope};
use super::remarks::{self, Place, Remark, Remarks};
use crate::config::{Generator, LockUse, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::text::{self, decode, escape};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 512 << 20;
const HEADER: &str = "# The navigation that css-build chose. Commit this file; `css-build plan` explains its changes.\n\
                      # `share` is a page's share of all views when it was last placed.\n";
const TABLE: &str = "[nodes]";
const START_OVER: &str = "restore it from version control, or choose a new tree with --fresh";

#[derive(Debug, Default, PartialEq)]
pub struct LockFile {
    pub parts: BTreeMap<Scope, Lock>,
    /// Whose export wrote it.
    pub generator: Option<Generator>,
    remarks: Remarks,
}

/// Why a lock cannot be used.
pub enum Fault {
    /// `--fresh` may replace it.
    Damaged(Diagnostic),
    /// It holds something that only its owner may throw away.
    Protected(Diagnostic),
}

impl LockFile {
    pub fn load(settings: &Settings) -> Result<Option<LockFile>> {
        let path = settings.lock();
        if !path.exists() {
            return match settings.lock_use {
                LockUse::Locked => Err(Diagnostic::new(
                    "--locked needs this file, and it is missing",
                )
                .in_file(&path)
                .remedy("build once without --locked, and commit it")),
                _ => Ok(None),
            };
        }
        match LockFile::parse(&decode::read(&path, MAX_BYTES, &mut Warnings::default())?) {
            Ok(lock) => Ok(Some(lock)),
            // It may lead to a file that never was a lock.
            Err(Fault::Damaged(problem)) if path.is_symlink() => Err(problem
                .in_file(&path)
                .remedy("it is a symbolic link, so mend or delete the file that it leads to")),
            Err(Fault::Damaged(_)) if settings.lock_use == LockUse::Fresh => Ok(None),
            Err(Fault::Damaged(problem) | Fault::Protected(problem)) => Err(problem.in_file(&path)),
        }
    }

    /// Any fault of the file is for [`LockFile::load`] to report.
    pub fn generator_of(settings: &Settings) -> Option<Generator> {
        decode::read(&settings.lock(), MAX_BYTES, &mut Warnings::default())
            .ok()?
            .lines()
            .find_map(marks::generator)
    }

    pub fn parse(source: &str) -> std::result::Result<LockFile, Fault> {
        let is_marker = |line: &str| {
            ["<<<<<<<", "=======", ">>>>>>>", "|||||||"]
                .iter()
                .any(|marker| line.starts_with(marker))
        };
        let (lines, last_remark) = Line::all_in(source);
        if let Some(&Line { number, .. }) = lines.iter().find(|line| is_marker(line.text)) {
            let remedy = "take either side (`git checkout --ours nav.lock`) or delete the file, then build again";
            return Err(Fault::Protected(
                Diagnostic::new("the lock has a merge conflict")
                    .at_line(source, number)
                    .remedy(remedy),
            ));
        }
        let damaged = |number: usize, what: &str| {
            Fault::Damaged(
                Diagnostic::new(format!("the lock is damaged: {what}"))
                    .at_line(source, number)
                    .remedy(START_OVER),
            )
        };
        let mut lines = lines.into_iter();
        let Line {
            number,
            text: first,
            remark,
        } = lines.next().unwrap_or(Line {
            number: 1,
            text: "",
            remark: Remark::default(),
        });
        match after(first, &["version", "="]).and_then(|version| version.parse::<u64>().ok()) {
            Some(version) if version == u64::from(VERSION) => {}
            Some(version) if version > 0 => {
                let problem = Diagnostic::new(format!(
                    "the lock has version {version}, from a newer css-build; this one reads version {VERSION}"
                ));
                return Err(Fault::Protected(problem.at_line(source, number).remedy(
                    "upgrade css-build, or delete the file to choose a new tree",
                )));
            }
            _ => return Err(damaged(number, "it does not start with `version = 1`")),
        }
        let mut lock = LockFile {
            generator: source.lines().find_map(marks::generator),
            ..LockFile::default()
        };
        for (mark, scope) in source
            .lines()
            .filter(|line| line.trim_start().starts_with('#'))
            .filter_map(Mark::parse)
        {
            mark.apply(lock.parts.entry(scope).or_insert_with(marks::unmarked));
        }
        lock.remarks.add(Place::Version, remark);
        lock.remarks.add(Place::End, last_remark);
        for Line {
            number,
            text,
            remark,
        } in lines
        {
            if text == TABLE {
                lock.remarks.add(Place::Table, remark);
                continue;
            }
            let (key, entry) = parse_entry(text).ok_or_else(|| {
                damaged(number, "this line is not `\"URL\" = { parent = \"URL\" }`")
            })?;
            let (scope, url) = split_key(&key);
            lock.remarks.add(Place::Node(key.clone()), remark);
            if lock
                .parts
                .entry(scope)
                .or_insert_with(marks::unmarked)
                .entries
                .insert(url.to_owned(), entry)
                .is_some()
            {
                return Err(damaged(number, "this URL is listed twice"));
            }
        }
        if lock.parts.is_empty() {
            lock.parts.insert(Scope::default(), marks::unmarked());
        }
        Ok(lock)
    }

    pub fn to_text(&self) -> String {
        let mut out = String::from(HEADER);
        self.generator
            .iter()
            .for_each(|&generator| marks::write_generator(generator, &mut out));
        self.parts
            .iter()
            .for_each(|(scope, lock)| marks::write(lock, scope, &mut out));
        self.remarks
            .write(Place::Version, &format!("version = {VERSION}"), &mut out);
        out.push('\n');
        self.remarks.write(Place::Table, TABLE, &mut out);
        for (scope, lock) in &self.parts {
            for (url, Entry { parent, share }) in &lock.entries {
                let key = if scope.is_main() {
                    url.clone()
                } else {
                    format!("{scope}:{url}")
                };
                let share = share
                    .map(|share| format!(", share = {share:?}"))
                    .unwrap_or_default();
                let line = format!(
                    "{} = {{ parent = {}{share} }}",
                    escape::quoted(&key),
                    escape::quoted(parent)
                );
                self.remarks.write(Place::Node(key), &line, &mut out);
            }
        }
        self.remarks.write(Place::End, "", &mut out);
        out
    }
}

/// A line that is more than a comment.
struct Line<'l> {
    number: usize,
    text: &'l str,
    remark: Remark,
}

impl<'l> Line<'l> {
    /// And the comments after the last of them.
    fn all_in(source: &'l str) -> (Vec<Line<'l>>, Remark) {
        let is_ours = |comment: &str| {
            HEADER.lines().any(|line| line == comment)
                || Mark::parse(comment).is_some()
                || marks::generator(comment).is_some()
        };
        let (mut lines, mut above) = (Vec::new(), Vec::new());
        for (number, line) in (1..).zip(source.lines()) {
            match remarks::split(line.trim()) {
                ("", comment) => above.extend(
                    comment
                        .filter(|comment| !is_ours(comment))
                        .map(str::to_owned),
                ),
                (text, comment) => {
                    let remark = Remark {
                        above: std::mem::take(&mut above),
                        beside: comment.map(str::to_owned),
                    };
                    lines.push(Line {
                        number,
                        text,
                        remark,
                    });
                }
            }
        }
        (
            lines,
            Remark {
                above,
                beside: None,
            },
        )
    }
}

/// `@de:/a/` as `@de` and `/a/`.
fn split_key(key: &str) -> (Scope, &str) {
    match key
        .find(":/")
        .filter(|&colon| colon > 0 && !key.starts_with('/'))
    {
        Some(colon) => (Scope(key[..colon].to_owned()), &key[colon + 1..]),
        None => (Scope::default(), key),
    }
}

fn parse_entry(line: &str) -> Option<(String, Entry)> {
    let (url, rest) = string(line)?;
    let (parent, rest) = string(after(rest, &["=", "{", "parent", "="])?)?;
    let rest = rest.strip_suffix('}')?.trim();
    let share = match rest {
        "" => None,
        _ => Some(
            after(rest, &[",", "share", "="])?
                .parse::<f64>()
                .ok()
                .filter(|share| (0.0..=1.0).contains(share))?,
        ),
    };
    Some((url, Entry { parent, share }))
}

/// The quoted string that `text` starts with, and the rest.
fn string(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let value = strings.next()?.ok()?;
    Some((
        text::nfc(&value).into_owned(),
        text.get(strings.byte_offset()..)?,
    ))
}

fn after<'t>(text: &'t str, tokens: &[&str]) -> Option<&'t str> {
    tokens
        .iter()
        .try_fold(text, |rest, token| rest.trim_start().strip_prefix(token))
        .map(str::trim_start)
}
