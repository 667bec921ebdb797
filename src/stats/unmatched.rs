//! The paths that are on no page. A log has no end of them, so only the largest are remembered.

use rustc_hash::FxHashMap;

/// So much of each path is remembered.
const LONGEST_PATH: usize = 200;

#[derive(Clone)]
pub struct PathViews {
    pub path: String,
    pub views: u64,
}

impl PathViews {
    /// A path from a log may have a line break in it, which would forge a line of output.
    pub fn printable_path(&self) -> String {
        self.path.replace(char::is_control, "\u{fffd}")
    }
}

pub struct Unmatched {
    views: FxHashMap<String, u64>,
    kept: usize,
    /// Whether some were forgotten, so that the counts of the others can be low.
    pub is_partial: bool,
}

impl Unmatched {
    pub fn new(kept: usize) -> Unmatched {
        Unmatched {
            views: FxHashMap::default(),
            kept,
            is_partial: false,
        }
    }

    /// When the table is full, its smaller half is dropped.
    pub fn add(&mut self, path: &str, views: u64) {
        let path = &path[..path.floor_char_boundary(LONGEST_PATH)];
        if let Some(total) = self.views.get_mut(path) {
            *total = total.saturating_add(views);
            return;
        }
        if self.views.len() >= 2 * self.kept {
            let mut totals: Vec<u64> = self.views.values().copied().collect();
            let (_, &mut median, _) = totals.select_nth_unstable(self.kept);
            self.views.retain(|_, total| *total > median);
            self.is_partial = true;
        }
        self.views.insert(path.to_owned(), views);
    }

    pub fn absorb(&mut self, other: &Unmatched) {
        self.is_partial |= other.is_partial;
        other
            .largest_first()
            .iter()
            .for_each(|entry| self.add(&entry.path, entry.views));
    }

    pub fn largest_first(&self) -> Vec<PathViews> {
        let entry = |(path, &views): (&String, &u64)| PathViews {
            path: path.clone(),
            views,
        };
        let mut entries: Vec<PathViews> = self.views.iter().map(entry).collect();
        sort_largest_first(&mut entries);
        entries
    }
}

pub fn sort_largest_first(entries: &mut [PathViews]) {
    entries.sort_by(|a, b| b.views.cmp(&a.views).then_with(|| a.path.cmp(&b.path)));
}
