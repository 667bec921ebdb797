//! What every reader needs.

use super::matcher::Matcher;
use super::robots::Robots;
use crate::config::Settings;
use crate::url::Host;

/// How many unmatched paths are remembered, unless all are asked for.
const UNMATCHED_KEPT: usize = 2000;

pub struct Context<'s> {
    pub settings: &'s Settings,
    pub matcher: Matcher,
    /// The hosts whose rows are the site's. If there are none, all rows are.
    pub site_hosts: Vec<Host>,
    pub robots: Robots,
    pub unmatched_kept: usize,
}

impl<'s> Context<'s> {
    pub fn new(matcher: Matcher, settings: &'s Settings) -> Context<'s> {
        let mut site_hosts = settings.stats_hosts.clone();
        // The base URL may be another generator's.
        site_hosts.extend(
            matcher
                .base_url()
                .public_host()
                .filter(|host| !site_hosts.contains(host)),
        );
        Context {
            settings,
            matcher,
            site_hosts,
            robots: Robots::default(),
            unmatched_kept: UNMATCHED_KEPT,
        }
    }
}
