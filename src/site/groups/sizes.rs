//! How a long list is to be cut.

use crate::site::{Edition, Site};
use crate::text::order;

#[derive(Clone, Copy)]
pub struct Sizes {
    /// A list longer than this gets groups.
    pub threshold: usize,
    pub pages: usize,
    pub groups: usize,
    /// The most groups directly under a section or a tag.
    pub top: usize,
    pub letters: Letters,
}

/// Which alphabet the ranges go by.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    English,
    OfLanguage,
}

impl Letters {
    pub fn of(site: &Site) -> Letters {
        if site.language.is_english || site.edition == Edition::First {
            Letters::English
        } else {
            Letters::OfLanguage
        }
    }

    pub fn sort_key(self, site: &Site, title: &str) -> String {
        match self {
            Letters::English => order::sort_key(title),
            Letters::OfLanguage => site.language.alphabet.letters(title),
        }
    }
}
