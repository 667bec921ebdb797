//! `nav.lock`: the chosen tree, one node a line, sorted by URL.
//!
//! The file is TOML, but is read line by line: that is faster, and gives each fault its line.

mod remarks;

use std::collections::BTreeMap;
use std::path::Path;

use super::{Layout, Weights};
use crate::config::{LockUse, Settings, Visitor};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::site::Site;
use crate::text::{self, decode, escape};
use remarks::{Place, Remark, Remarks};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 512 << 20;
const HEADER: &str = "# The navigation that css-build chose. Commit this file; `css-build plan` explains its changes.\n\
                      # `share` is a page's share of all views when it was last placed.\n";
/// A comment, so that every release reads the file. A lock without it was chosen for the ideal visitor.
const FALLIBLE_MARK: &str = "# visitor: fallible";
/// A comment too, with the number of posts that are on the home page for being the newest.
const LATEST_MARK: &str = "# latest:";
const TABLE: &str = "[nodes]";
const START_OVER: &str = "restore it from version control, or choose a new tree with --fresh";

#[derive(Debug, Default, PartialEq)]
pub struct Lock {
    /// Whom the tree was chosen for.
    pub visitor: Visitor,
    /// How many of the home page's links are there as the newest posts.
    pub latest: usize,
    pub entries: BTreeMap<String, Entry>,
    pub remarks: Remarks,
    /// Whether it is not the file's own, but has been fitted to the pages that are published now.
    pub is_carried_over: bool,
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
        Lock { visitor, latest: chosen.latest.len(), entries: entries.collect(), ..Lock::default() }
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
            // It may lead to a file that never was a lock.
            Err(Fault::Damaged(problem)) if path.is_symlink() => {
                Err(problem.in_file(&path).remedy("it is a symbolic link, so mend or delete the file that it leads to"))
            }
            Err(Fault::Damaged(_)) if settings.lock_use == LockUse::Fresh => Ok(None),
            Err(Fault::Damaged(problem) | Fault::Protected(problem)) => Err(problem.in_file(&path)),
        }
    }

    pub fn parse(source: &str) -> std::result::Result<Lock, Fault> {
        let is_marker =
            |line: &str| ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| line.starts_with(marker));
        let (lines, last_remark) = Line::all_in(source);
        if let Some(&Line { number, .. }) = lines.iter().find(|line| is_marker(line.text)) {
            let remedy = "take either side (`git checkout --ours nav.lock`) or delete the file, then build again";
            return Err(Fault::Protected(
                Diagnostic::new("the lock has a merge conflict").on_line(number).remedy(remedy),
            ));
        }
        let damaged = |number: usize, what: &str| {
            Fault::Damaged(Diagnostic::new(format!("the lock is damaged: {what}")).on_line(number).remedy(START_OVER))
        };
        let mut lines = lines.into_iter();
        let Line { number, text: first, remark } =
            lines.next().unwrap_or(Line { number: 1, text: "", remark: Remark::default() });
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
        let mut lock = Lock { visitor, latest: source.lines().find_map(latest_in).unwrap_or(0), ..Lock::default() };
        lock.remarks.add(Place::Version, remark);
        lock.remarks.add(Place::End, last_remark);
        for Line { number, text, remark } in lines {
            if text == TABLE {
                lock.remarks.add(Place::Table, remark);
                continue;
            }
            let (url, entry) = parse_entry(text)
                .ok_or_else(|| damaged(number, "this line is not `\"URL\" = { parent = \"URL\" }`"))?;
            lock.remarks.add(Place::Node(url.clone()), remark);
            if lock.entries.insert(url, entry).is_some() {
                return Err(damaged(number, "this URL is listed twice"));
            }
        }
        Ok(lock)
    }

    pub fn to_text(&self) -> String {
        let mark = if self.visitor == Visitor::Fallible { format!("{FALLIBLE_MARK}\n") } else { String::new() };
        let latest = if self.latest > 0 { format!("{LATEST_MARK} {}\n", self.latest) } else { String::new() };
        let mut out = format!("{HEADER}{mark}{latest}");
        self.remarks.write(Place::Version, &format!("version = {VERSION}"), &mut out);
        out.push('\n');
        self.remarks.write(Place::Table, TABLE, &mut out);
        for (url, Entry { parent, share }) in &self.entries {
            let share = share.map(|share| format!(", share = {share:?}")).unwrap_or_default();
            let line = format!("{} = {{ parent = {}{share} }}", escape::quoted(url), escape::quoted(parent));
            self.remarks.write(Place::Node(url.clone()), &line, &mut out);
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
            HEADER.lines().any(|line| line == comment) || comment == FALLIBLE_MARK || latest_in(comment).is_some()
        };
        let (mut lines, mut above) = (Vec::new(), Vec::new());
        for (number, line) in (1..).zip(source.lines()) {
            match remarks::split(line.trim()) {
                ("", comment) => above.extend(comment.filter(|comment| !is_ours(comment)).map(str::to_owned)),
                (text, comment) => {
                    let remark = Remark { above: std::mem::take(&mut above), beside: comment.map(str::to_owned) };
                    lines.push(Line { number, text, remark });
                }
            }
        }
        (lines, Remark { above, beside: None })
    }
}

fn latest_in(line: &str) -> Option<usize> {
    after(line, &[LATEST_MARK])?.trim_end().parse().ok()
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
