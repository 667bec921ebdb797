//! The navigation: the site and its views as a solver's problem, and the chosen tree as links.

pub mod changes;
pub mod explain;
mod labels;
mod layout;
pub mod lock;
mod model;
mod regenerate;
mod weights;

pub use layout::Layout;
pub use regenerate::Solved;
pub use weights::Weights;

use crate::config::{LockUse, Settings};
use crate::diagnostic::Result;
use crate::site::{Id, Kind, PerId, Site};
use crate::solver::Problem;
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
        let (outcome, misleading_share) = match model.problem(settings)? {
            Some(problem) => {
                let outcome = regenerate::run(site, &model, &problem, old_lock.as_ref(), remembered, settings)?;
                let share = misleading_share(site, &model, &problem, &outcome.chosen, &weights);
                (outcome, share)
            }
            None => (regenerate::without_destinations(site), 0.0),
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
            chosen,
            changes,
            misleading_share,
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

/// On its last step a visit sees its own page's title, so only the steps before it can mislead.
fn misleading_share(
    site: &Site,
    model: &Model,
    problem: &Problem<'_>,
    parents: &PerId<Option<Id>>,
    weights: &Weights,
) -> f64 {
    let names_topic =
        |id: Id| site[id].kind == Kind::Section || (site[id].kind == Kind::Tag && site[id].folder() != Some(Id::HOME));
    let mut path = Vec::new();
    let mut is_misled = |id: Id| {
        path.clear();
        path.extend(std::iter::successors(parents[id], |&above| parents[above]));
        let is_passed =
            |topic: Id| parents[topic].is_some_and(|page| path[1..].contains(&page)) && !path.contains(&topic);
        model.possible_parents(problem, id).any(|topic| names_topic(topic) && is_passed(topic))
    };
    weights.shares.iter().filter(|&(id, &share)| share > 0.0 && is_misled(id)).fold(0.0, |sum, (_, share)| sum + share)
}
