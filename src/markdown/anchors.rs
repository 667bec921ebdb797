//! A page's anchors, which are distinct and never empty. The author's own come before any that we make.

use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Anchors {
    taken: FxHashSet<String>,
    /// The last number that each wanted anchor was given.
    repeats: FxHashMap<String, usize>,
}

impl Anchors {
    /// Takes an anchor that the author wrote, and says whether it was free.
    pub fn reserve(&mut self, anchor: &str) -> bool {
        self.taken.insert(anchor.to_owned())
    }

    /// Takes `wanted`, or the first free one of `wanted-1`, `wanted-2` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        let wanted = if wanted.is_empty() { "section" } else { wanted };
        let mut anchor = wanted.to_owned();
        while !self.reserve(&anchor) {
            let number = self.repeats.entry(wanted.to_owned()).or_default();
            *number += 1;
            anchor = format!("{wanted}-{number}");
        }
        anchor
    }

    pub fn into_sorted(self) -> Vec<String> {
        let mut anchors: Vec<String> = self.taken.into_iter().collect();
        anchors.sort_unstable();
        anchors
    }
}
