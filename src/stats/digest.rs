//! A hash of what the stats say, by which `nav.lock` knows whether it has seen them.

use jiff::civil::Date;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The sum, over all views, of a hash of the view's path and day. A sum is the same however the views are
/// ordered, and however they are divided among rows and files.
///
/// Locks store it, so a change to this arithmetic makes every site regenerate its navigation.
#[derive(Clone, Copy, Default)]
pub struct StatsDigest(pub u64);

impl StatsDigest {
    pub fn add(&mut self, path: &str, day: Option<Date>, views: u64) {
        let day = day.map_or(0, as_digits);
        let hash = xxh3_64_with_seed(path.as_bytes(), day);
        self.absorb(StatsDigest(hash.wrapping_mul(views)));
    }

    pub fn absorb(&mut self, other: StatsDigest) {
        self.0 = self.0.wrapping_add(other.0);
    }
}

/// Writes 3 April 2025 as 20250403.
fn as_digits(day: Date) -> u64 {
    let digits = i64::from(day.year()) * 10_000 + i64::from(day.month()) * 100;
    (digits + i64::from(day.day())).unsigned_abs()
}
