//! The lock of one navigation. A site has one for each language, or for each sidebar.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use crate::config::{Arrangement, Visitor};
use crate::diagnostic::Diagnostic;
use crate::navigation::weights::Weights;
use crate::site::{Id, PerId, Site};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lock {
    /// Whom the tree was chosen for.
    pub visitor: Visitor,
    /// With shortcuts, those are its only entries.
    pub arrangement: Arrangement,
    /// How many of the home page's links are there as the newest posts.
    pub latest: usize,
    pub entries: BTreeMap<String, Entry>,
    /// Whether it is not the file's own, but has been fitted to the pages that are published now.
    pub is_carried_over: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub parent: String,
    pub share: Option<f64>,
}

/// Which of a site's navigations a lock is for: `api`, `@de` or `api@de`. The main one's is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(pub(super) String);

impl Scope {
    /// `language` is `None` for the site's main one.
    pub fn new(name: Option<&str>, language: Option<&str>) -> Scope {
        let plain = |text: &str| {
            let is_plain = |c: char| c.is_alphanumeric() || "._-".contains(c);
            crate::text::nfc(text)
                .split(|c| !is_plain(c))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("-")
        };
        let of_language = language
            .map(|tag| format!("@{}", plain(tag)))
            .unwrap_or_default();
        Scope(plain(name.unwrap_or("")) + &of_language)
    }

    pub fn is_main(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Lock {
    /// A node that has not moved keeps its line from `old`, so that new stats alone change nothing.
    pub fn of(
        site: &Site,
        parents: &PerId<Option<Id>>,
        weights: &Weights,
        old: Option<&Lock>,
    ) -> Lock {
        let entries = parents.iter().filter_map(|(id, &parent)| {
            let (url, parent) = (site[id].url.as_str(), site[parent?].url.as_str());
            let kept = old
                .and_then(|lock| lock.entries.get(url))
                .filter(|entry| entry.parent == parent);
            let share = || {
                format!("{:.2e}", weights.shares[id])
                    .parse()
                    .ok()
                    .filter(|_| site[id].is_destination)
            };
            Some((
                url.to_owned(),
                kept.cloned().unwrap_or_else(|| Entry {
                    parent: parent.to_owned(),
                    share: share(),
                }),
            ))
        });
        Lock {
            entries: entries.collect(),
            ..Lock::default()
        }
    }
}

/// The error for a lock that `--locked` cannot use.
pub fn misfit(path: &Path, reasons: &[String]) -> Diagnostic {
    const SHOWN: usize = 8;
    let mut message = format!(
        "the lock no longer fits the content:\n    {}",
        reasons[..reasons.len().min(SHOWN)].join("\n    ")
    );
    if reasons.len() > SHOWN {
        message += &format!("\n    and {} more", reasons.len() - SHOWN);
    }
    Diagnostic::new(message)
        .in_file(path)
        .remedy("build without --locked, and commit the new lock")
}
