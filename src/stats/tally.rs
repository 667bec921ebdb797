//! Running totals by page, in memory that depends on the site and not on the stats.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::dates::Order;
use super::hosts::ByOwner;
use super::sum::{HalfLife, Sum};
use super::unmatched::Unmatched;
use crate::site::Id;

/// Each path's views go to a page, or to the unmatched.
pub struct Matches {
    pub pages: FxHashMap<Id, Sum>,
    pub unmatched: Unmatched,
}

impl Matches {
    fn new(context: &Context<'_>) -> Matches {
        Matches {
            pages: FxHashMap::default(),
            unmatched: Unmatched::new(context.unmatched_kept),
        }
    }

    fn absorb(&mut self, other: Matches, half_life: HalfLife) {
        self.unmatched.absorb(&other.unmatched);
        for (id, sum) in other.pages {
            self.pages.entry(id).or_default().add(sum, half_life);
        }
    }

    fn pages_beyond_home(&self) -> usize {
        self.pages.keys().filter(|&&id| id != Id::HOME).count()
    }
}

/// Only all rows together show whether the paths are written with the base path, so each is matched both ways.
pub struct Tally {
    half_life: HalfLife,
    under_base: Matches,
    without_base: Matches,
}

impl Tally {
    pub fn new(context: &Context<'_>) -> Tally {
        Tally {
            half_life: HalfLife(context.settings.half_life_days),
            under_base: Matches::new(context),
            without_base: Matches::new(context),
        }
    }

    pub fn by_owner(context: &Context<'_>) -> ByOwner<Tally> {
        ByOwner {
            site: Tally::new(context),
            other: Tally::new(context),
            local: Tally::new(context),
        }
    }

    pub fn add(&mut self, found: &Found<'_>, views: u64, sum: Sum) {
        let half_life = self.half_life;
        let add_to = |matches: &mut Matches, page: Option<Id>| match page {
            Some(id) => matches.pages.entry(id).or_default().add(sum, half_life),
            None => matches.unmatched.add(found.path, views),
        };
        add_to(&mut self.under_base, found.under_base);
        if found.has_base_path {
            add_to(&mut self.without_base, found.without_base);
        }
    }

    pub fn absorb(&mut self, other: Tally) {
        self.under_base.absorb(other.under_base, self.half_life);
        self.without_base.absorb(other.without_base, self.half_life);
    }

    pub fn settle_dates(&mut self, order: Option<Order>) {
        let sums = self
            .under_base
            .pages
            .values_mut()
            .chain(self.without_base.pages.values_mut());
        sums.for_each(|sum| sum.settle(order));
    }

    /// Whether the paths are written without the base path. If they have it, a path that lacks it
    /// belongs to another site on the same host, and must not count.
    pub fn lacks_base_path(&self) -> bool {
        self.without_base.pages_beyond_home() > 2 * self.under_base.pages_beyond_home()
    }

    /// Whether both have pages, and none in common.
    pub fn has_other_pages_than(&self, other: &Tally) -> bool {
        let [own, others] = [self, other].map(|tally| {
            if tally.lacks_base_path() {
                &tally.without_base.pages
            } else {
                &tally.under_base.pages
            }
        });
        !own.is_empty() && !others.is_empty() && !own.keys().any(|id| others.contains_key(id))
    }

    pub fn into_matches(self) -> Matches {
        if self.lacks_base_path() {
            self.without_base
        } else {
            self.under_base
        }
    }
}

/// The page at a normalised path, in each way of reading it.
pub struct Found<'p> {
    path: &'p str,
    has_base_path: bool,
    under_base: Option<Id>,
    without_base: Option<Id>,
}

impl<'p> Found<'p> {
    pub fn at(path: &'p str, context: &Context<'_>) -> Found<'p> {
        let matcher = &context.matcher;
        let has_base_path = !matcher.base_url().path().is_empty();
        Found {
            path,
            has_base_path,
            under_base: matcher
                .base_url()
                .strip(path)
                .and_then(|rest| matcher.find(rest)),
            without_base: if has_base_path {
                matcher.find(path)
            } else {
                None
            },
        }
    }

    pub fn is_page(&self) -> bool {
        self.under_base.or(self.without_base).is_some()
    }
}
