//! The pages that are offered once more, in an open list at the top of an outline.
//!
//! The list and its heading lengthen the top of the outline, which every visitor reads. In return, a
//! visit to one of its pages ends there. So the best list of any length has the pages that save most.

use super::constraints;
use super::layout::Layout;
use super::lock::{self, Held, LockedTree};
use super::weights::Weights;
use crate::config::{LockUse, Settings, Visitor};
use crate::content::front_matter::Control;
use crate::diagnostic::Result;
use crate::site::{Id, Site};
use crate::solver::Visit;

/// More would push the outline itself out of sight.
const MOST_SHORTCUTS: usize = 5;

pub struct Offers<'o> {
    pub site: &'o Site,
    pub outline: &'o Layout,
    pub weights: &'o Weights,
    pub settings: &'o Settings,
}

/// Each list is in the order of the outline, so that it does not shuffle when stats change.
pub struct Choice {
    pub chosen: Vec<Id>,
    /// The lock's shortcuts that can stay.
    pub previous: Option<Vec<Id>>,
    pub fresh_cost: f64,
    /// Whether the list was chosen anew.
    pub is_regenerated: bool,
}

impl Offers<'_> {
    /// The lock's shortcuts stay unless the run `has_new_inputs`.
    pub fn choose(&self, locked: Option<&LockedTree<'_>>, has_new_inputs: bool) -> Result<Choice> {
        let fresh = self.fresh();
        let fresh_cost = self.cost(&fresh);
        let Some(locked) = locked else {
            return Ok(Choice {
                chosen: fresh,
                previous: None,
                fresh_cost,
                is_regenerated: true,
            });
        };
        let kept = self.kept(locked);
        let kept_cost = self.cost(&kept);
        let is_good_enough = kept_cost - fresh_cost <= self.settings.min_gain * kept_cost
            && kept
                .iter()
                .all(|&id| self.is_pinned(id) || self.weights.is_much_visited(id));
        let is_regenerated = match self.settings.lock_use {
            LockUse::Locked => self.check_fit(locked, &kept).map(|()| false)?,
            LockUse::Keep => false,
            LockUse::Update => has_new_inputs && !is_good_enough,
            LockUse::Fresh => true,
        };
        let chosen = if is_regenerated { fresh } else { kept.clone() };
        Ok(Choice {
            chosen,
            previous: Some(kept),
            fresh_cost,
            is_regenerated,
        })
    }

    /// The pinned pages, and as many of the lock's other shortcuts as there is room for.
    fn kept(&self, locked: &LockedTree<'_>) -> Vec<Id> {
        let is_locked = self.settings.lock_use == LockUse::Locked;
        let mut kept: Vec<Id> = self.possible().collect();
        kept.retain(|&id| {
            self.is_pinned(id)
                || locked
                    .entry(id)
                    .is_some_and(|entry| is_locked || entry.held != Some(Held::Pin))
        });
        if is_locked {
            return kept;
        }
        let mut unpinned: Vec<Id> = kept
            .iter()
            .copied()
            .filter(|&id| !self.is_pinned(id))
            .collect();
        unpinned.sort_by(|&a, &b| self.saving(a).total_cmp(&self.saving(b)));
        unpinned.truncate(kept.len().saturating_sub(self.room()));
        kept.retain(|id| !unpinned.contains(id));
        kept
    }

    /// The outline, with what each visit costs if there are these `shortcuts`.
    pub fn layout(&self, shortcuts: &[Id]) -> Layout {
        let mut layout = self.outline.clone();
        let top = self.top_toll(shortcuts.len());
        let added = top - self.top_toll(0);
        layout.tolls[Id::HOME] += added;
        for &id in &self.outline.order[1..] {
            layout.path_costs[id] += added;
            layout.visits[id].cost += added;
        }
        for &id in shortcuts {
            layout.path_costs[id] = top;
            layout.clicks[id] = 1;
            layout.visits[id] = Visit {
                cost: top,
                direct_share: 1.0,
            };
        }
        layout.take_means(self.weights);
        layout
    }

    fn fresh(&self) -> Vec<Id> {
        let mut best: Vec<Id> = self.possible().filter(|&id| self.is_pinned(id)).collect();
        let mut others: Vec<Id> = self
            .possible()
            .filter(|&id| !self.is_pinned(id) && self.is_in_demand(id))
            .collect();
        others.sort_by(|&a, &b| self.saving(b).total_cmp(&self.saving(a)));
        others.truncate(self.room().saturating_sub(best.len()));
        let mut tried = best.clone();
        for id in others {
            tried.push(id);
            if self.cost(&tried) < self.cost(&best) {
                best.clone_from(&tried);
            }
        }
        self.possible().filter(|id| best.contains(id)).collect()
    }

    /// The pages below the top that no control holds where they are.
    fn possible(&self) -> impl Iterator<Item = Id> {
        self.outline
            .order
            .iter()
            .copied()
            .filter(|&id| self.is_possible(id))
    }

    fn is_possible(&self, id: Id) -> bool {
        let is_held = self.site[id].is_in_sight || constraints::stays_in_its_folder(self.site, id);
        self.site[id].is_destination
            && self.outline.clicks[id] > 1
            && (self.is_pinned(id) || !is_held)
    }

    /// Whether the page has many views, and a lead that is no chance. A section's lead counts for its pages.
    fn is_in_demand(&self, id: Id) -> bool {
        self.weights.is_much_visited(id) && self.site.way_up(id).any(|it| self.weights.leads[it])
    }

    fn is_pinned(&self, id: Id) -> bool {
        self.site[id].controls().contains(&Control::Pin)
    }

    fn room(&self) -> usize {
        let free = self
            .settings
            .max_links
            .map(|links| links.saturating_sub(self.outline.children[Id::HOME].len()));
        free.unwrap_or(MOST_SHORTCUTS).min(MOST_SHORTCUTS)
    }

    /// The heading is read as one more link.
    fn top_toll(&self, shortcuts: usize) -> f64 {
        let added = if shortcuts == 0 { 0 } else { shortcuts + 1 };
        self.settings
            .cost
            .of((self.outline.children[Id::HOME].len() + added).max(1))
    }

    /// What a shortcut to `id` takes off the mean visit, before the longer top is paid for.
    fn saving(&self, id: Id) -> f64 {
        let visit = match self.settings.visitor {
            Visitor::Fallible => self.outline.visits[id].cost,
            Visitor::Ideal => self.outline.path_costs[id],
        };
        self.weights.shares[id] * (visit - self.top_toll(0))
    }

    fn cost(&self, shortcuts: &[Id]) -> f64 {
        let savings: f64 = shortcuts.iter().map(|&id| self.saving(id)).sum();
        self.outline.cost_for(self.settings.visitor) + self.top_toll(shortcuts.len())
            - self.top_toll(0)
            - savings
    }

    /// A page that is now withdrawn only leaves the list.
    fn check_fit(&self, locked: &LockedTree<'_>, kept: &[Id]) -> Result<()> {
        let mut reasons = Vec::new();
        for url in locked
            .lock
            .entries
            .keys()
            .filter(|url| !locked.is_withdrawn(url))
        {
            if locked.id(url).is_none_or(|id| !kept.contains(&id)) {
                reasons.push(format!("{url} can no longer be a shortcut"));
            }
        }
        for &id in kept.iter().filter(|&&id| locked.url(id).is_none()) {
            reasons.push(format!(
                "{} has `nav: pin`, and is not in the lock",
                self.site[id].url
            ));
        }
        if reasons.is_empty() {
            Ok(())
        } else {
            Err(lock::misfit_error(&self.settings.lock(), &reasons))
        }
    }
}
