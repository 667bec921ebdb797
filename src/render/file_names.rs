//! The names of the files beside the pages.

use crate::site::NOT_FOUND;
use crate::url::Url;

pub const STYLESHEET: &str = "theme.css";
pub const FEED: &str = "atom.xml";
pub const SITEMAP: &str = "sitemap.xml";

/// The URLs that pages may link to.
pub fn urls(has_feed: bool) -> Vec<Url> {
    [STYLESHEET, SITEMAP, &NOT_FOUND[1..]]
        .into_iter()
        .chain(has_feed.then_some(FEED))
        .map(Url::of_file)
        .collect()
}
