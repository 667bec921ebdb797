//! The templates that show an export. They are the user's to restyle.

use std::path::PathBuf;

use xxhash_rust::xxh3::xxh3_64;

use crate::text::decode::decoded;

/// Ends each snippet, and opens the steps that lead to the page being shown.
const OPEN_CURRENT: &str = include_str!("snippets/open-current.html");

/// The digests of the snippets that release 1 wrote.
const SUPERSEDED: [u64; 5] = [
    0x4b9e82fb1b39f867, // Hugo
    0x0fa920858deeffc9, // Zola
    0xed05d9e27a09bd83, // Jekyll
    0x475cd9a107a1002b, // Eleventy, Nunjucks
    0xde605d960b0f927a, // Eleventy, Liquid
];

pub struct Snippet {
    pub path: PathBuf,
    pub template: &'static str,
}

impl Snippet {
    pub fn text(&self) -> String {
        format!("{}{OPEN_CURRENT}", self.template)
    }

    /// Whether the user's own version stays, and does not have `word`.
    pub fn lacks(&self, word: &str) -> bool {
        !self.is_to_write()
            && std::fs::read(&self.path).is_ok_and(|bytes| !decoded(bytes).contains(word))
    }

    /// Whether it is missing, or is still just as an earlier release wrote it.
    pub fn is_to_write(&self) -> bool {
        let is_superseded =
            |bytes: Vec<u8>| SUPERSEDED.contains(&xxh3_64(decoded(bytes).as_bytes()));
        self.path.symlink_metadata().is_err()
            || (!self.path.is_symlink() && std::fs::read(&self.path).is_ok_and(is_superseded))
    }
}
