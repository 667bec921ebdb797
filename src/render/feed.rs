//! Which pages the feed has.

use crate::config::Settings;
use crate::site::{Id, Site};

const FEED_ENTRIES: usize = 30;

/// The newest dated pages. A feed needs whole URLs, so there is none without a host.
pub fn pages(site: &Site, settings: &Settings) -> Vec<Id> {
    let is_entry = |&id: &Id| {
        settings.base_url.has_origin() && site[id].is_destination && site[id].date().is_some()
    };
    let mut pages: Vec<Id> = site.nodes.ids().filter(is_entry).collect();
    site.sort_newest_first(&mut pages);
    pages.truncate(FEED_ENTRIES);
    pages
}
