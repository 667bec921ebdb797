//! What differs from the lock, and why.

use rustc_hash::{FxHashMap, FxHashSet};

use super::latest;
use super::lock::Lock;
use super::renames::Renames;
use super::{Layout, Weights};
use crate::content::front_matter::Control;
use crate::site::{Id, PerId, Site};

/// A smaller change in views is not given as the reason for a move.
const NOTABLE_RATIO: f64 = 1.5;

pub struct Change {
    pub url: String,
    /// `None` if the node is no longer in the site.
    pub id: Option<Id>,
    /// The old parent's URL, and the new parent.
    pub from: Option<String>,
    pub to: Option<Id>,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    New,
    Removed,
    Control(Control),
    /// It has become one of the newest posts, or has ceased to be.
    Latest,
    Displaced,
    /// Its old parent is gone, is no longer one of its categories, or is over `max_links`.
    Forced,
    /// Its old parent is a folder or a range that the outline does not have it in.
    Outline,
    /// The lock was chosen for the other visitor.
    Visitor,
    /// It is a renamed tag, by its old or its new name, or hangs under one.
    Renamed,
    Opened,
    Closed,
    /// Its share of views, over the share that it had when it was last placed.
    Views(f64),
    ParentOpened,
    ParentClosed,
    Rebalanced,
    NewShortcut,
    FormerShortcut,
}

/// The changes, those that touch the most visits first. `fitted` is the lock's tree after only
/// the moves that content and controls force.
pub fn between(
    site: &Site,
    lock: &Lock,
    chosen: &Layout,
    weights: &Weights,
    fitted: Option<&PerId<Option<Id>>>,
    changes_visitor: bool,
) -> Vec<Change> {
    let ids: FxHashMap<&str, Id> = site
        .nodes
        .iter()
        .map(|(id, node)| (node.url.as_str(), id))
        .collect();
    let was_in_tree = |id: Id| id == Id::HOME || lock.entries.contains_key(site[id].url.as_str());
    let renames = Renames::of(site);
    let new_names: FxHashSet<String> = lock
        .entries
        .keys()
        .filter_map(|url| renames.follow(url))
        .collect();
    let displaced = latest::displaced(site, lock, &chosen.latest);
    let mut changes = Vec::new();
    for (id, node) in site.nodes.iter() {
        let (entry, to) = (lock.entries.get(node.url.as_str()), chosen.parents[id]);
        let from = entry.map(|entry| entry.parent.as_str());
        if from == to.map(|parent| site[parent].url.as_str()) {
            continue;
        }
        let old_parent = from.and_then(|url| ids.get(url).copied());
        let ratio = entry
            .and_then(|entry| entry.share)
            .filter(|&share| share > 0.0 && node.is_destination)
            .map(|share| weights.shares[id] / share);
        let is_forced =
            old_parent.is_none() || fitted.is_some_and(|fitted| fitted[id] != old_parent);
        let reason = match (from, to, control_on(site, id)) {
            (None, ..) if node.is_destination => Reason::New,
            (_, _, Some(control)) if control != Control::Keep || from.is_none() => {
                Reason::Control(control)
            }
            _ if chosen.latest.contains(&id) => Reason::Latest,
            _ if displaced.contains(&id) => Reason::Displaced,
            (None, ..) if new_names.contains(node.url.as_str()) => Reason::Renamed,
            (Some(from), Some(_), _) if old_parent.is_none() && renames.follow(from).is_some() => {
                Reason::Renamed
            }
            (None, ..) => Reason::Opened,
            (_, None, _) => Reason::Closed,
            _ if is_forced
                && old_parent.is_some_and(|parent| site.has_left_for_outline(id, parent)) =>
            {
                Reason::Outline
            }
            _ if is_forced => Reason::Forced,
            _ if changes_visitor => Reason::Visitor,
            _ if is_notable(ratio) => Reason::Views(ratio.unwrap_or(1.0)),
            (_, Some(parent), _) if !was_in_tree(parent) => Reason::ParentOpened,
            _ if old_parent.is_some_and(|parent| !chosen.holds(parent)) => Reason::ParentClosed,
            _ => Reason::Rebalanced,
        };
        changes.push(Change {
            url: node.url.to_string(),
            id: Some(id),
            from: from.map(str::to_owned),
            to,
            reason,
        });
    }
    let traffic = |change: &Change| change.id.map_or(0.0, |id| chosen.traffic[id]);
    changes.sort_by(|a, b| traffic(b).total_cmp(&traffic(a)));
    for (url, entry) in lock
        .entries
        .iter()
        .filter(|(url, _)| !ids.contains_key(url.as_str()))
    {
        changes.push(Change {
            url: url.clone(),
            id: None,
            from: Some(entry.parent.clone()),
            to: None,
            reason: if renames.follow(url).is_some() {
                Reason::Renamed
            } else {
                Reason::Removed
            },
        });
    }
    changes
}

/// The pages that have joined or left the shortcuts.
pub fn of_shortcuts(site: &Site, lock: &Lock, shortcuts: &[Id]) -> Vec<Change> {
    let mut changes = Vec::new();
    for &id in shortcuts
        .iter()
        .filter(|&&id| !lock.entries.contains_key(site[id].url.as_str()))
    {
        let url = site[id].url.to_string();
        changes.push(Change {
            url,
            id: Some(id),
            from: None,
            to: Some(Id::HOME),
            reason: Reason::NewShortcut,
        });
    }
    for (url, entry) in &lock.entries {
        let id = site.nodes.ids().find(|&id| site[id].url.as_str() == url);
        if id.is_none_or(|id| !shortcuts.contains(&id)) {
            let reason = if id.is_some() {
                Reason::FormerShortcut
            } else {
                Reason::Removed
            };
            changes.push(Change {
                url: url.clone(),
                id,
                from: Some(entry.parent.clone()),
                to: None,
                reason,
            });
        }
    }
    changes
}

fn is_notable(ratio: Option<f64>) -> bool {
    ratio.is_some_and(|ratio| ratio.max(1.0 / ratio) >= NOTABLE_RATIO)
}

fn control_on(site: &Site, id: Id) -> Option<Control> {
    let is_frozen = site[id].is_page_or_section()
        && site[id]
            .folder()
            .is_some_and(|folder| site.frozen_at_or_above(folder).is_some());
    let own = [Control::Hidden, Control::Pin, Control::Stay, Control::Keep]
        .into_iter()
        .find(|control| site[id].controls().contains(control));
    own.filter(|&control| control != Control::Keep || !is_frozen)
        .or(is_frozen.then_some(Control::Frozen))
}

impl Change {
    /// The change in a few words: "views up 12 times: now linked from the home page".
    pub fn describe(&self, site: &Site) -> String {
        let place = match self.to {
            Some(Id::HOME) => "linked from the home page".into(),
            Some(parent) => format!("under {} ({})", site[parent].name(), site[parent].url),
            None => "out of the navigation".into(),
        };
        let from = self.from.as_deref().unwrap_or("");
        let times = |ratio: f64| {
            if ratio < 9.95 {
                format!("{ratio:.1}")
            } else {
                crate::text::number::grouped(ratio.round() as u64)
            }
        };
        match self.reason {
            Reason::New => format!("new page: {place}"),
            Reason::Removed => "no longer in the site".into(),
            Reason::Control(control) => format!("nav: {}: now {place}", control.name()),
            Reason::Latest => format!("one of the latest posts: now {place}"),
            Reason::Displaced => format!("no longer one of the latest posts: now {place}"),
            Reason::Outline => format!("the outline does not have it under {from}: now {place}"),
            Reason::Forced => format!("cannot stay under {from}: now {place}"),
            Reason::Visitor => format!("nav.lock was chosen for another visitor: now {place}"),
            Reason::Renamed => format!("a tag was renamed: now {place}"),
            Reason::Opened => format!("new step, to shorten a long list: {place}"),
            Reason::Closed => {
                "no longer saves time as a step: its links move to other pages".into()
            }
            Reason::Views(ratio) if ratio > 1.0 => {
                format!("views up {} times: now {place}", times(ratio))
            }
            Reason::Views(ratio) => format!("views down {} times: now {place}", times(1.0 / ratio)),
            Reason::ParentOpened => format!("joins a new step: now {place}"),
            Reason::ParentClosed => format!("{from} is no longer a step: now {place}"),
            Reason::NewShortcut => "now a shortcut".into(),
            Reason::FormerShortcut => "no longer a shortcut".into(),
            Reason::Rebalanced => format!("traffic around it has shifted: now {place}"),
        }
    }

    /// Whether a node of the old tree has another parent in the new one.
    pub fn is_move(&self) -> bool {
        self.from.is_some() && self.to.is_some()
    }
}
