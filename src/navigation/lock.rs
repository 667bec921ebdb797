//! `nav.lock`: the chosen tree, one node a line, sorted by URL.
//!
//! The file is TOML, but is read line by line: that is faster, and gives each fault its line.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::{Layout, Weights};
use crate::config::{LockUse, Settings, Visitor};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::site::Site;
use crate::text::{self, decode, escape};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 512 << 20;
const HEADER: &str = "# The navigation that css-build chose. Commit this file; `css-build plan` explains its changes.\n\
                      # `share` is a page's share of all views when it was last placed.\n";
/// A comment, so that every release reads the file. A lock without it was chosen for the ideal visitor.
const FALLIBLE_MARK: &str = "# visitor: fallible";
/// A comment too, with the number of posts that are on the home page for being the newest.
const LATEST_MARK: &str = "# latest:";
const START_OVER: &str = "restore it from version control, or choose a new tree with --fresh";

#[derive(Debug, Default, PartialEq)]
pub struct Lock {
    /// Whom the tree was chosen for.
    pub visitor: Visitor,
    /// How many of the home page's links are there as the newest posts.
    pub latest: usize,
    pub entries: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub parent: String,
    pub share: Option<f64>,
}

/// Why a lock cannot be used.
pub enum Fault {
    /// `--fresh` may replace it.
    Damaged(Diagnostic),
    /// It holds something that only its owner may throw away.
    Protected(Diagnostic),
}

impl Lock {
    /// A node that has not moved keeps its line from `old`, so that new stats alone change nothing.
    pub fn of(site: &Site, chosen: &Layout, weights: &Weights, old: Option<&Lock>, visitor: Visitor) -> Lock {
        let entries = chosen.parents.iter().filter_map(|(id, &parent)| {
            let (url, parent) = (site[id].url.as_str(), site[parent?].url.as_str());
            let kept = old.and_then(|lock| lock.entries.get(url)).filter(|entry| entry.parent == parent);
            let share = || format!("{:.2e}", weights.shares[id]).parse().ok().filter(|_| site[id].is_destination);
            Some((url.to_owned(), kept.cloned().unwrap_or_else(|| Entry { parent: parent.to_owned(), share: share() })))
        });
        Lock { visitor, latest: chosen.latest.len(), entries: entries.collect() }
    }

    pub fn load(settings: &Settings) -> Result<Option<Lock>> {
        let path = settings.lock();
        if !path.exists() {
            return match settings.lock_use {
                LockUse::Locked => Err(Diagnostic::new("--locked needs this file, and it is missing")
                    .in_file(&path)
                    .remedy("build once without --locked, and commit it")),
                _ => Ok(None),
            };
        }
        match Lock::parse(&decode::read(&path, MAX_BYTES, &mut Warnings::default())?) {
            Ok(lock) => Ok(Some(lock)),
            Err(Fault::Damaged(_)) if settings.lock_use == LockUse::Fresh => Ok(None),
            Err(Fault::Damaged(problem) | Fault::Protected(problem)) => Err(problem.in_file(&path)),
        }
    }

    pub fn parse(source: &str) -> std::result::Result<Lock, Fault> {
        let lines =
            || (1..).zip(source.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let is_marker =
            |line: &str| ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| line.starts_with(marker));
        if let Some((number, _)) = lines().find(|(_, line)| is_marker(line)) {
            let remedy = "take either side (`git checkout --ours nav.lock`) or delete the file, then build again";
            return Err(Fault::Protected(
                Diagnostic::new("the lock has a merge conflict").on_line(number).remedy(remedy),
            ));
        }
        let damaged = |number: usize, what: &str| {
            Fault::Damaged(Diagnostic::new(format!("the lock is damaged: {what}")).on_line(number).remedy(START_OVER))
        };
        let mut lines = lines();
        let (number, first) = lines.next().unwrap_or((1, ""));
        match after(first, &["version", "="]).and_then(|version| version.parse::<u64>().ok()) {
            Some(version) if version == u64::from(VERSION) => {}
            Some(version) if version > 0 => {
                let problem = Diagnostic::new(format!(
                    "the lock has version {version}, from a newer css-build; this one reads version {VERSION}"
                ));
                return Err(Fault::Protected(
                    problem.on_line(number).remedy("upgrade css-build, or delete the file to choose a new tree"),
                ));
            }
            _ => return Err(damaged(number, "it does not start with `version = 1`")),
        }
        let is_fallible = source.lines().any(|line| line.trim() == FALLIBLE_MARK);
        let visitor = if is_fallible { Visitor::Fallible } else { Visitor::Ideal };
        let latest = source.lines().find_map(|line| after(line, &[LATEST_MARK])?.trim_end().parse().ok());
        let mut lock = Lock { visitor, latest: latest.unwrap_or(0), entries: BTreeMap::new() };
        for (number, line) in lines.filter(|&(_, line)| line != "[nodes]") {
            let (url, entry) = parse_entry(line)
                .ok_or_else(|| damaged(number, "this line is not `\"URL\" = { parent = \"URL\" }`"))?;
            if lock.entries.insert(url, entry).is_some() {
                return Err(damaged(number, "this URL is listed twice"));
            }
        }
        Ok(lock)
    }

    pub fn to_text(&self) -> String {
        let mark = if self.visitor == Visitor::Fallible { format!("{FALLIBLE_MARK}\n") } else { String::new() };
        let latest = if self.latest > 0 { format!("{LATEST_MARK} {}\n", self.latest) } else { String::new() };
        let mut out = format!("{HEADER}{mark}{latest}version = {VERSION}\n\n[nodes]\n");
        for (url, Entry { parent, share }) in &self.entries {
            let share = share.map(|share| format!(", share = {share:?}")).unwrap_or_default();
            _ = writeln!(out, "{} = {{ parent = {}{share} }}", escape::quoted(url), escape::quoted(parent));
        }
        out
    }
}

/// The error for a lock that `--locked` cannot use.
pub fn misfit(path: &Path, reasons: &[String]) -> Diagnostic {
    const SHOWN: usize = 8;
    let mut message =
        format!("the lock no longer fits the content:\n    {}", reasons[..reasons.len().min(SHOWN)].join("\n    "));
    if reasons.len() > SHOWN {
        message += &format!("\n    and {} more", reasons.len() - SHOWN);
    }
    Diagnostic::new(message).in_file(path).remedy("build without --locked, and commit the new lock")
}

fn parse_entry(line: &str) -> Option<(String, Entry)> {
    let (url, rest) = string(line)?;
    let (parent, rest) = string(after(rest, &["=", "{", "parent", "="])?)?;
    let rest = rest.strip_suffix('}')?.trim();
    let share = match rest {
        "" => None,
        _ => Some(after(rest, &[",", "share", "="])?.parse::<f64>().ok().filter(|share| (0.0..=1.0).contains(share))?),
    };
    Some((url, Entry { parent, share }))
}

/// The quoted string that `text` starts with, and the rest.
fn string(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let value = strings.next()?.ok()?;
    Some((text::nfc(&value).into_owned(), text.get(strings.byte_offset()..)?))
}

fn after<'t>(text: &'t str, tokens: &[&str]) -> Option<&'t str> {
    tokens.iter().try_fold(text, |rest, token| rest.trim_start().strip_prefix(token)).map(str::trim_start)
}
