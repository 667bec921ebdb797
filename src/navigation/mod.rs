//! The navigation: the site and its views as a solver's problem, and the chosen tree as links.

pub mod changes;
pub mod explain;
mod labels;
mod layout;
pub mod lock;
mod misleading;
mod model;
mod regenerate;
mod weights;

pub use layout::Layout;
pub use regenerate::Solved;
pub use weights::Weights;

use crate::config::{LockUse, Settings};
use crate::diagnostic::Result;
use crate::site::{Id, Site};

use crate::stats::Views;
use changes::Change;
use lock::Lock;
use model::Model;

pub struct Navigation {
    pub weights: Weights,
    pub chosen: Layout,
    /// The plain folders, without tags or groups.
    pub folders: Layout,
    /// The tree of `nav.lock`, fitted to today's content.
    pub previous: Option<Layout>,
    /// What a solve from scratch finds.
    pub solved: Solved,
    /// What differs from `nav.lock`; nothing if there was none.
    pub changes: Vec<Change>,
    /// The share of visits that pass a link which names their topic but does not lead to their page.
    pub misleading_share: f64,
    /// The lock that records the chosen tree.
    pub lock: Lock,
}

impl Navigation {
    /// `remembered` is an earlier solve, which is used if it was of the very same problem.
    pub fn choose(site: &Site, views: &Views, settings: &Settings, remembered: Option<Solved>) -> Result<Navigation> {
        let old_lock = Lock::load(settings)?;
        let weights = Weights::new(site, views, settings);
        let model = Model::new(site, &weights, settings)?;
        let layout = |parents| Layout::new(site, parents, &weights, settings);
        let outcome = match model.problem(settings)? {
            Some(problem) => regenerate::run(site, &model, &problem, old_lock.as_ref(), remembered, settings)?,
            None => regenerate::without_destinations(site),
        };
        let chosen = layout(outcome.chosen);
        let changes = old_lock
            .as_ref()
            .map(|lock| changes::between(site, lock, &chosen, &weights, outcome.previous.as_ref()))
            .unwrap_or_default();
        let kept_lock = old_lock.as_ref().filter(|_| settings.lock_use != LockUse::Fresh);
        Ok(Navigation {
            lock: Lock::of(site, &chosen, &weights, kept_lock),
            folders: layout(layout::folder_parents(site)),
            previous: outcome.previous.map(layout),
            solved: outcome.solved,
            misleading_share: misleading::share(site, &chosen, &weights),
            chosen,
            changes,
            weights,
        })
    }

    /// No tree costs less.
    pub fn lower_bound(&self) -> f64 {
        if self.is_optimal() { self.chosen.cost } else { self.solved.lower_bound }
    }

    pub fn is_optimal(&self) -> bool {
        self.solved.lower_bound >= self.chosen.cost * (1.0 - 1e-10)
    }

    /// Whether `nav.lock` is missing, or would change.
    pub fn differs_from_lock(&self) -> bool {
        (self.previous.is_none() && !self.chosen.children[Id::HOME].is_empty()) || !self.changes.is_empty()
    }
}
