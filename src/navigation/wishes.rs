//! What a tree does by default, and gives up where `max_links` or `--locked` leaves no room for it.

use super::latest;
use super::lock::Lock;
use crate::config::{LockUse, Settings};
use crate::site::{Id, Site};

const DEFAULT_LATEST: usize = 5;

#[derive(Clone, Default, PartialEq)]
pub struct Wishes {
    /// The posts that the home page shows first.
    pub latest: Vec<Id>,
    /// Whether a page never hangs under a folder that is [off the outline](Site::is_off_the_outline).
    pub keeps_to_outline: bool,
}

impl Wishes {
    pub fn all(site: &Site, lock: Option<&Lock>, settings: &Settings) -> Wishes {
        let half_of_home_page = settings.max_links.map_or(usize::MAX, |links| links / 2);
        let wanted = settings
            .latest
            .unwrap_or(DEFAULT_LATEST.min(half_of_home_page));
        let count = match lock {
            Some(lock) if settings.lock_use == LockUse::Locked => wanted.min(lock.latest),
            _ => wanted,
        };
        Wishes {
            latest: latest::posts(site, count),
            keeps_to_outline: site.has_outline(),
        }
    }

    /// What to try next, if no tree grants these.
    pub fn fewer(&self, settings: &Settings) -> Option<Wishes> {
        let is_locked = settings.lock_use == LockUse::Locked;
        if !self.latest.is_empty()
            && settings.latest.is_none()
            && settings.max_links.is_some()
            && !is_locked
        {
            return Some(Wishes {
                latest: Vec::new(),
                ..*self
            });
        }
        let may_be_in_the_way =
            self.keeps_to_outline && (is_locked || settings.max_links.is_some());
        may_be_in_the_way.then(|| Wishes {
            keeps_to_outline: false,
            ..self.clone()
        })
    }
}
