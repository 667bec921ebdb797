//! The navigation: the site and its views as a solver's problem, and the chosen tree as links.

pub mod blocks;
pub mod changes;
pub mod elsewhere;
pub mod explain;
mod families;
pub mod hints;
mod labels;
mod layout;
pub mod lock;
mod misleading;
mod model;
mod regenerate;
mod renames;
mod solver;
mod weights;

pub use labels::{Label, Labels, title_in_tree};
pub use layout::Layout;
pub use regenerate::Solved;
pub use solver::COMFORTABLE_LINKS;
pub use weights::Weights;

use crate::config::{LockUse, Settings, Visitor};
use crate::diagnostic::Result;
use crate::site::{Id, PerId, Site};
use crate::solver::{NodeId, Visit};
use crate::stats::Views;
use changes::Change;
use lock::Lock;
use model::Model;
use regenerate::Outcome;
use solver::Solver;

pub struct Navigation {
    pub visitor: Visitor,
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
    /// Whether nodes moved because `nav.lock` was chosen for the other visitor.
    pub changes_visitor: bool,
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
        let problem = model.problem(settings)?;
        let solver = problem.as_ref().map(|problem| Solver::new(problem, settings)).transpose()?;
        let layout = |parents: PerId<Option<Id>>| {
            let visits = solver.as_ref().map(|solver| solver.fallible.visits(&model.tree_of(&parents)));
            let visit = |node: &Option<NodeId>| visits.as_ref()?.get(node.as_ref()?.index()).copied();
            let visits: PerId<Visit> = model.nodes.map(|node| visit(node).unwrap_or_default());
            Layout::new(site, parents, visits, &weights, settings)
        };
        let Outcome { chosen, previous, solved, changes_visitor } = match &solver {
            Some(solver) => regenerate::run(site, &model, solver, old_lock.as_ref(), remembered, settings)?,
            None => regenerate::without_destinations(site),
        };
        let (chosen, folders) = rayon::join(|| layout(chosen), || layout(layout::folder_parents(site)));
        let changes = old_lock
            .as_ref()
            .map(|lock| changes::between(site, lock, &chosen, &weights, previous.as_ref(), changes_visitor))
            .unwrap_or_default();
        let kept_lock = old_lock.as_ref().filter(|_| settings.lock_use != LockUse::Fresh && !changes_visitor);
        Ok(Navigation {
            visitor: settings.visitor,
            lock: Lock::of(site, &chosen, &weights, kept_lock, settings.visitor),
            previous: previous.map(layout),
            misleading_share: misleading::share(site, &chosen, &weights),
            folders,
            solved,
            chosen,
            changes,
            changes_visitor,
            weights,
        })
    }

    /// What `tree` costs the visitor whom the navigation is chosen for.
    pub fn cost(&self, tree: &Layout) -> f64 {
        match self.visitor {
            Visitor::Fallible => tree.visit.cost,
            Visitor::Ideal => tree.cost,
        }
    }

    /// No tree costs less, for either visitor.
    pub fn lower_bound(&self) -> f64 {
        if self.is_proven_least(self.chosen.cost) { self.chosen.cost } else { self.solved.lower_bound }
    }

    pub fn is_proven_least(&self, cost: f64) -> bool {
        self.solved.lower_bound >= cost * (1.0 - 1e-10)
    }

    /// Whether `nav.lock` is missing, or would change.
    pub fn differs_from_lock(&self) -> bool {
        (self.previous.is_none() && !self.chosen.children[Id::HOME].is_empty()) || !self.changes.is_empty()
    }
}
