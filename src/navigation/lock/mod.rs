//! `nav.lock`: the chosen navigation, with all that is needed to build it again.
//!
//! A [`LockFile`] has a [`Lock`] for each of a site's navigations. A [`LockedTree`] is one of them
//! matched with today's site, and is the one place that says whether the lock still fits.

mod file;
mod inputs;
mod tree;

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

pub use file::{LockFault, LockFile, LockTables};
pub use inputs::{InputChanges, Inputs, NEXT_STATS};
pub use tree::{LockedTree, misfit_error};

use super::Weights;
use super::constraints::{Constraints, RuleSet};
use super::model::Model;
use crate::config::Arrangement;
use crate::content::front_matter::Control;
use crate::site::{Id, Node, PerId, RangeKind, Site, bare_path};

/// Numbers the rules by which content becomes a graph. Raise it when the same content would lose an
/// edge or a URL, so that older locks are trusted over the graph.
pub const GRAPH_RULES: u32 = 3;

/// A page's share of views counts as changed once it is this many times as large or as small.
pub const NOTABLE_RATIO: f64 = 1.5;

/// The lock of one navigation. The fields that are not skipped are its table of settings.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Lock {
    /// A lock of shortcuts has entries only for the shortcuts.
    #[serde(rename = "layout")]
    pub arrangement: Arrangement,
    pub graph_rules: u32,
    #[serde(flatten)]
    pub constraints: Constraints,
    #[serde(flatten)]
    pub inputs: Inputs,
    #[serde(skip)]
    pub entries: BTreeMap<String, LockEntry>,
    /// The URL of each range that an earlier tree linked to, with that of its list.
    #[serde(skip)]
    pub redirects: BTreeMap<String, String>,
}

/// One node's line.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct LockEntry {
    pub parent: String,
    /// A destination's share of all views.
    #[serde(default, deserialize_with = "share")]
    pub share: Option<f64>,
    /// The `views:` of the page's front matter.
    pub views: Option<u64>,
    pub held: Option<Held>,
    /// Whether its views let it hang there. It may then stay, though later stats are less clear.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lifted: bool,
    /// The page's file, where the URL does not give it away.
    pub source: Option<String>,
    /// The [`digest`] of a page.
    pub digest: Option<String>,
    pub range: Option<RangeKind>,
    /// The year or month that a range is, or lies within.
    pub period: Option<String>,
    /// The URL of the list that a range was cut from.
    pub of: Option<String>,
    /// The first and the last member of a range, if whole lists show them there though they hang elsewhere.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ends: Vec<String>,
}

fn share<'d, D: serde::Deserializer<'d>>(source: D) -> Result<Option<f64>, D::Error> {
    let share = f64::deserialize(source)?;
    if (0.0..=1.0).contains(&share) {
        Ok(Some(share))
    } else {
        Err(serde::de::Error::custom("a share lies between 0 and 1"))
    }
}

/// Why a node is on the home page, if that reason can end.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Held {
    Latest,
    Pin,
}

/// Which of a site's navigations a lock is for: `api`, `@de` or `api@de`. The main one's is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(pub String);

impl Scope {
    /// `language` is `None` for the site's main one.
    pub fn new(name: Option<&str>, language: Option<&str>) -> Scope {
        let of_language = language.map(|tag| format!("@{}", plain_name(tag)));
        Scope(plain_name(name.unwrap_or("")) + &of_language.unwrap_or_default())
    }

    pub fn is_main(&self) -> bool {
        self.0.is_empty()
    }
}

fn plain_name(name: &str) -> String {
    let name = crate::text::nfc(name);
    let words = name.split(|c: char| !c.is_alphanumeric() && !"._-".contains(c));
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
}

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Lock {
    /// The URLs of the nodes that have children.
    pub fn steps(&self) -> FxHashSet<&str> {
        self.entries
            .values()
            .map(|entry| entry.parent.as_str())
            .collect()
    }

    /// Gives the lock a line for each node that has a parent.
    pub(super) fn with_tree(
        self,
        site: &Site,
        parents: &PerId<Option<Id>>,
        model: &Model,
        weights: &Weights,
    ) -> Lock {
        let mut entries = BTreeMap::new();
        for (id, node) in site.nodes.iter() {
            let Some(parent) = parents[id] else { continue };
            let share = node
                .is_destination
                .then(|| format!("{:.2e}", weights.shares[id]));
            let source = node.source().map(ToString::to_string);
            let mut entry = LockEntry {
                parent: site[parent].url.to_string(),
                share: share.and_then(|rounded| rounded.parse().ok()),
                views: node.document.as_ref().and_then(|page| page.front.views),
                held: Held::of(site, id, &model.latest),
                lifted: model.is_lifted_to(id, parent) && site[id].parents != [parent],
                source: source.filter(|source| bare_path(source) != bare_path(node.url.as_str())),
                digest: digest(node),
                ..LockEntry::default()
            };
            if node.is_group() {
                let list = &site[site.list_of(id)].url;
                let slug = node.url.as_str().strip_prefix(list.folder());
                entry.describe_range(list.as_str(), slug.unwrap_or_default());
                if model.rule_set == RuleSet::Whole && entry.range != Some(RangeKind::Period) {
                    entry.ends = ends_elsewhere(site, parents, id);
                }
            }
            entries.insert(node.url.to_string(), entry);
        }
        Lock { entries, ..self }
    }

    /// This lock, with as few lines changed from the `old` one as will do, so that it merges well.
    ///
    /// Unless the tree `is_regenerated`, new stats or edits that move nothing leave the old lock as it is.
    pub fn following(mut self, old: &Lock, is_regenerated: bool) -> Lock {
        let has_first_stats = old.inputs.stats.is_none() && self.inputs.stats.is_some();
        let mut is_same = !is_regenerated
            && self.entries.len() == old.entries.len()
            && self.graph_rules == old.graph_rules
            && self.constraints == old.constraints
            && self.inputs.awaits_stats() == old.inputs.awaits_stats()
            && self.inputs.topics == old.inputs.topics
            && self.inputs.settings == old.inputs.settings;
        for (url, entry) in &mut self.entries {
            let Some(before) = old
                .entries
                .get(url)
                .filter(|before| before.has_place_of(entry))
            else {
                is_same = false;
                continue;
            };
            let ratio = entry
                .share
                .zip(before.share)
                .map_or(1.0, |(now, then)| now / then);
            let is_outdated = has_first_stats || (is_regenerated && is_notable(ratio));
            if !is_outdated {
                entry.share = before.share;
            }
            if !is_regenerated {
                entry.lifted = before.lifted;
            }
        }
        if is_same { old.clone() } else { self }
    }
}

impl LockEntry {
    /// Records what range the node is, by the `slug` that its URL has below its `list`.
    pub fn describe_range(&mut self, list: &str, slug: &str) {
        if let Some((kind, period)) = RangeKind::of_slug(slug) {
            self.range = Some(kind);
            self.period = period;
            self.of = Some(list.to_owned());
        }
    }

    fn has_place_of(&self, other: &LockEntry) -> bool {
        self.parent == other.parent
            && self.held == other.held
            && self.source == other.source
            && self.share.is_some() == other.share.is_some()
    }
}

impl Held {
    pub fn of(site: &Site, id: Id, latest: &[Id]) -> Option<Held> {
        if site[id].controls().contains(&Control::Pin) {
            return Some(Held::Pin);
        }
        latest.contains(&id).then_some(Held::Latest)
    }
}

/// Returns the URLs of those ends of `range` that do not hang below it. Its children alone would not tell where it lies.
fn ends_elsewhere(site: &Site, parents: &PerId<Option<Id>>, range: Id) -> Vec<String> {
    let members = &site[range].members;
    let mut ends: Vec<Id> = members
        .first()
        .into_iter()
        .chain(members.last())
        .copied()
        .collect();
    ends.dedup();
    ends.retain(|&end| {
        !std::iter::successors(parents[end], |&it| parents[it]).any(|it| it == range)
    });
    ends.iter().map(|&end| site[end].url.to_string()).collect()
}

pub fn is_notable(ratio: f64) -> bool {
    ratio.max(1.0 / ratio) >= NOTABLE_RATIO
}

/// A short hash of what places a page: its title, date, number, tags, parents and controls.
/// It tells an edited page from an untouched one, and a renamed page from a new one.
pub fn digest(node: &Node) -> Option<String> {
    const DIGITS: usize = 6;
    let front = &node.document.as_ref()?.front;
    let controls: Vec<&str> = front
        .controls
        .iter()
        .map(|control| control.name())
        .collect();
    let date = node.date().map(|date| date.to_string());
    let facts = serde_json::json!([
        node.title,
        date,
        front.position,
        front.tags,
        front.parents,
        controls
    ]);
    let hash = xxh3_64(facts.to_string().as_bytes());
    Some(format!("{hash:016x}")[..DIGITS].to_owned())
}
