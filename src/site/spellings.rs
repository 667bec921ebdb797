//! The ways in which one tag or term is typed.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Spellings {
    uses: BTreeMap<String, usize>,
}

impl Spellings {
    pub fn note(&mut self, spelling: String) {
        *self.uses.entry(spelling).or_default() += 1;
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.uses.keys().map(String::as_str)
    }

    /// In a tie, the one that sorts first.
    pub fn most_used(&self) -> Option<&str> {
        let (spelling, _) = self.uses.iter().rev().max_by_key(|(_, uses)| **uses)?;
        Some(spelling)
    }
}
