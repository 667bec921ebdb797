//! Cutting a sorted list into ranges that stay put when an item is added.
//!
//! Each gap between neighbours has a strength that depends on those two alone, and a list that is
//! too long is cut at its strongest gap. A new item changes one gap, so the other cuts stay.

use std::ops::Range;

use super::Sizes;
use crate::site::{self, Id};

/// A gap is a better place to cut the fewer characters its sides share. A hash settles ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gap {
    shared: usize,
    hash: u64,
}

impl Gap {
    const MOST_SHARED: usize = 48;

    /// Returns the gap between two sort keys. `identity` tells equal keys apart.
    pub fn between(before: &str, after: &str, identity: &str) -> Gap {
        let shared = before
            .chars()
            .zip(after.chars())
            .take(Gap::MOST_SHARED)
            .take_while(|(a, b)| a == b)
            .count();
        let start: String = after.chars().take(shared + 1).collect();
        let name = if before.starts_with(&start) {
            identity
        } else {
            &start
        };
        Gap {
            shared,
            hash: xxhash_rust::xxh3::xxh3_64(name.as_bytes()),
        }
    }
}

pub struct Group {
    pub slug: String,
    /// The label names these two ends of the range.
    pub from: String,
    pub to: String,
    pub gap_before: Gap,
    pub range: site::Range,
    pub members: Vec<Id>,
    pub subgroups: Vec<Group>,
}

impl Group {
    pub fn label(&self) -> String {
        label(&self.from, &self.to)
    }

    /// Hands the members on to `subgroups`, unless one would hold them all.
    pub fn divide(&mut self, mut subgroups: Vec<Group>, sizes: Sizes) {
        if let [only] = &mut subgroups[..] {
            subgroups = std::mem::take(&mut only.subgroups);
        }
        if !subgroups.is_empty() {
            self.members.clear();
            self.subgroups = nest(subgroups, sizes.groups, sizes.groups);
        }
    }

    pub fn all_members(&self) -> Vec<Id> {
        self.members
            .iter()
            .copied()
            .chain(self.subgroups.iter().flat_map(Group::all_members))
            .collect()
    }
}

/// Puts `folder` before the slug of each group, at every depth.
pub fn move_below(groups: &mut [Group], folder: &str) {
    for group in groups {
        group.slug = format!("{folder}/{}", group.slug);
        move_below(&mut group.subgroups, folder);
    }
}

/// Returns the label of a range with these two ends.
pub fn label(from: &str, to: &str) -> String {
    const SEPARATORS: [char; 3] = [' ', '-', '–'];
    if from == to {
        from.to_owned()
    } else if from.contains(SEPARATORS) || to.contains(SEPARATORS) {
        format!("{from} – {to}")
    } else {
        format!("{from}–{to}")
    }
}

/// Covers the list with ranges of at most `most` items. `gaps[i]` lies before item `i`.
pub fn cut(gaps: &[Gap], most: usize) -> Vec<Range<usize>> {
    let least = most.div_ceil(4);
    let mut ranges = Vec::new();
    let mut pending = Vec::from_iter((!gaps.is_empty()).then_some(0..gaps.len()));
    while let Some(range) = pending.pop() {
        let places =
            (range.start + least..=range.end.saturating_sub(least)).filter(|_| range.len() > most);
        match places.min_by_key(|&place| gaps[place]) {
            Some(place) => pending.extend([place..range.end, range.start..place]),
            None => ranges.push(range),
        }
    }
    ranges
}

/// Wraps runs of at most `most` groups in wider ones, until at most `top` are left.
pub fn nest(mut groups: Vec<Group>, most: usize, top: usize) -> Vec<Group> {
    let mut level = 1;
    while groups.len() > top {
        level += 1;
        let gaps: Vec<Gap> = groups.iter().map(|group| group.gap_before).collect();
        let runs = cut(&gaps, most.min(gaps.len() - 1));
        let mut narrow = groups.into_iter();
        groups = runs
            .into_iter()
            .filter_map(|run| wrap(narrow.by_ref().take(run.len()).collect(), level))
            .collect();
    }
    groups
}

fn wrap(mut run: Vec<Group>, level: usize) -> Option<Group> {
    let [first, .., last] = run.as_slice() else {
        return run.pop();
    };
    // Dates run backward.
    let (low, high, range) = match first.range {
        site::Range::Titles | site::Range::Run => (first, last, first.range),
        _ => (last, first, site::Range::Span),
    };
    Some(Group {
        slug: format!(
            "{}/range-{level}",
            low.slug.split("/range-").next().unwrap_or_default()
        ),
        from: low.from.clone(),
        to: high.to.clone(),
        gap_before: first.gap_before,
        range,
        members: Vec::new(),
        subgroups: run,
    })
}
