//! Running totals, in memory that depends on the site and not on the stats.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::Matcher;
use super::matcher::normalise;
use crate::config::Settings;
use crate::site::Id;

/// How many unmatched paths are remembered, and how much of each.
const UNMATCHED_KEPT: usize = 2000;
const LONGEST_PATH: usize = 200;

/// Requests for these are not page views, so they do not count as unmatched either.
const ASSET_EXTENSIONS: [&str; 27] = [
    "css",
    "js",
    "mjs",
    "map",
    "json",
    "xml",
    "txt",
    "ico",
    "png",
    "jpg",
    "jpeg",
    "gif",
    "svg",
    "webp",
    "avif",
    "woff",
    "woff2",
    "ttf",
    "otf",
    "eot",
    "mp3",
    "mp4",
    "webm",
    "pdf",
    "zip",
    "gz",
    "webmanifest",
];

#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    pub raw: u64,
    /// With older views counting for less, if there is a half-life.
    pub faded: f64,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    raw: u64,
    undated: f64,
    /// The dated views, faded to `day`.
    dated: f64,
    day: i32,
}

impl Sum {
    fn add(&mut self, other: Sum, half_life: Option<f64>) {
        self.raw = self.raw.saturating_add(other.raw);
        self.undated += other.undated;
        if other.dated > 0.0 {
            let day = if self.dated > 0.0 { self.day.max(other.day) } else { other.day };
            (self.dated, self.day) = (self.faded_to(day, half_life) + other.faded_to(day, half_life), day);
        }
    }

    fn faded_to(&self, day: i32, half_life: Option<f64>) -> f64 {
        match half_life {
            Some(days) if day > self.day => self.dated * libm::exp2(f64::from(self.day - day) / days),
            _ => self.dated,
        }
    }
}

pub struct Tally {
    half_life: Option<f64>,
    /// Matches under the base path, and matches that lack it.
    based: FxHashMap<Id, Sum>,
    bare: FxHashMap<Id, Sum>,
    pub newest_day: Option<i32>,
    pub rows: u64,
    pub views: u64,
    unmatched: FxHashMap<String, u64>,
}

impl Tally {
    pub fn new(settings: &Settings) -> Tally {
        let (based, bare, unmatched) = Default::default();
        Tally { half_life: settings.half_life_days, based, bare, newest_day: None, rows: 0, views: 0, unmatched }
    }

    /// Counts one row, unless `address` is no path or URL. `date` is read only if it is needed.
    pub fn add(&mut self, matcher: &Matcher, address: &str, views: u64, date: impl FnOnce() -> Option<Date>) {
        let Some(path) = normalise(address) else { return };
        let day =
            self.half_life.and_then(|_| date()).map(|date| (date.duration_since(Date::ZERO).as_hours() / 24) as i32);
        self.newest_day = self.newest_day.max(day);
        self.rows += 1;
        let sum = match day {
            Some(day) => Sum { raw: views, undated: 0.0, dated: views as f64, day },
            None => Sum { raw: views, undated: views as f64, ..Sum::default() },
        };
        let based = matcher.base_url().strip(&path).and_then(|rest| matcher.find(rest));
        let bare = if matcher.base_url().path().is_empty() { None } else { matcher.find(&path) };
        for (sums, id) in [(&mut self.based, based), (&mut self.bare, bare)] {
            if let Some(id) = id {
                sums.entry(id).or_default().add(sum, self.half_life);
            }
        }
        if based.or(bare).is_none() {
            if is_asset(&path) {
                return;
            }
            self.note_unmatched(&path[..path.floor_char_boundary(LONGEST_PATH)], views);
        }
        self.views = self.views.saturating_add(views);
    }

    /// Keeps the largest: when the table is full, its smaller half is dropped.
    fn note_unmatched(&mut self, path: &str, views: u64) {
        if let Some(total) = self.unmatched.get_mut(path) {
            *total = total.saturating_add(views);
            return;
        }
        if self.unmatched.len() >= 2 * UNMATCHED_KEPT {
            let mut totals: Vec<u64> = self.unmatched.values().copied().collect();
            let median = *totals.select_nth_unstable(UNMATCHED_KEPT).1;
            self.unmatched.retain(|_, total| *total > median);
        }
        self.unmatched.insert(path.to_owned(), views);
    }

    pub fn absorb(&mut self, other: Tally) {
        for (path, views) in other.unmatched() {
            self.note_unmatched(&path, views);
        }
        for (sums, others) in [(&mut self.based, other.based), (&mut self.bare, other.bare)] {
            others.into_iter().for_each(|(id, sum)| sums.entry(id).or_default().add(sum, self.half_life));
        }
        self.newest_day = self.newest_day.max(other.newest_day);
        self.rows += other.rows;
        self.views = self.views.saturating_add(other.views);
    }

    /// The largest unmatched paths, largest first.
    pub fn unmatched(&self) -> Vec<(String, u64)> {
        let mut paths: Vec<(String, u64)> = self.unmatched.iter().map(|(path, &views)| (path.clone(), views)).collect();
        paths.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        paths
    }

    /// Whether the paths are written without the base path. If they have it, a path that lacks it
    /// belongs to another site on the same host, and must not count.
    pub fn lacks_base_path(&self) -> bool {
        let pages = |sums: &FxHashMap<Id, Sum>| sums.keys().filter(|&&id| id != Id::HOME).count();
        pages(&self.bare) > 2 * pages(&self.based)
    }

    pub fn counts(&self) -> impl Iterator<Item = (Id, Count)> {
        let sums = if self.lacks_base_path() { &self.bare } else { &self.based };
        let faded = |sum: &Sum| sum.undated + sum.faded_to(self.newest_day.unwrap_or(0), self.half_life);
        sums.iter().map(move |(&id, sum)| (id, Count { raw: sum.raw, faded: faded(sum) }))
    }
}

fn is_asset(path: &str) -> bool {
    path.rsplit_once('.')
        .is_some_and(|(_, extension)| ASSET_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}
