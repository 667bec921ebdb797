//! Where a page's links and embeds point, as they were typed.

use super::{Address, Dialect, Link, Source, Surroundings, render};
use crate::language::Words;

pub struct Target {
    pub typed: String,
    pub is_wiki: bool,
}

/// The page is rendered, so that these are just the targets that a build would resolve.
pub fn targets(body: &str, is_mdx: bool, words: &Words) -> Vec<Target> {
    let dialect = Dialect { is_mdx, has_math: false };
    let mut collector = Collector(Vec::new());
    render(&Source { body, title: "", dialect, is_in_book: false, embedding: None }, words, None, &mut collector);
    collector.0
}

struct Collector(Vec<Target>);

impl Surroundings for Collector {
    fn address(&mut self, link: Link<'_>) -> Address {
        self.0.push(Target { typed: link.target.to_owned(), is_wiki: link.is_wiki });
        Address::AsTyped
    }
}
