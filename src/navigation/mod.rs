//! The navigation: the site and its views as a solver's problem, and the chosen tree as links.

mod block_kind;
pub mod blocks;
pub mod changes;
pub mod elsewhere;
pub mod explain;
mod families;
pub mod hints;
mod holds;
mod labels;
mod latest;
mod layout;
pub mod lock;
mod misleading;
mod model;
mod moves;
mod pricing;
mod regenerate;
mod renames;
mod shortcuts;
mod solved;
mod solver;
mod weights;
mod wishes;

pub use block_kind::BlockKind;
pub use labels::{Label, Labels};
pub use layout::Layout;
pub use solved::Solved;
pub use solver::COMFORTABLE_LINKS;
pub use weights::Weights;

use crate::config::{Arrangement, LockUse, Settings, Visitor};
use crate::diagnostic::Result;
use crate::site::{Edition, Id, PerId, Site};
use crate::stats::Views;
use changes::Change;
use lock::Lock;
use model::Model;
use pricing::Pricing;
use regenerate::Outcome;
use shortcuts::{Choice, Offers};
use solver::Solver;
use wishes::Wishes;

/// A cost and a bound that differ by less than this share are equal.
const ROUNDING: f64 = 1e-10;

pub struct Navigation {
    pub visitor: Visitor,
    pub weights: Weights,
    pub chosen: Layout,
    /// Under `layout = "shortcuts"`, the pages that are offered once more. `chosen` is then the
    /// outline as it is, with what each visit costs beside them.
    pub shortcuts: Option<Vec<Id>>,
    /// The plain folders, without tags or groups.
    pub folders: Layout,
    /// The author's outline, if there is one.
    pub outline: Option<Layout>,
    /// The tree of `nav.lock`, fitted to today's content.
    pub previous: Option<Layout>,
    /// What a solve from scratch finds; `None` if a locked tree has been used without one.
    pub solved: Option<Solved>,
    /// What differs from `nav.lock`; nothing if there was none.
    pub changes: Vec<Change>,
    /// Whether nodes moved because `nav.lock` was chosen for the other visitor.
    pub changes_visitor: bool,
    /// The share of visits that pass a link which names their topic but does not lead to their page.
    pub misleading_share: f64,
    /// The lock that records the chosen tree.
    pub lock: Lock,
    /// Whether `nav.lock` was written for other pages than are published now.
    pub is_lock_carried_over: bool,
    wishes: Wishes,
}

impl Navigation {
    /// `remembered` is an earlier solve, which is used if it was of the very same problem.
    pub fn choose(
        site: &Site,
        views: &Views,
        old_lock: Option<&Lock>,
        settings: &Settings,
        remembered: Option<Solved>,
    ) -> Result<Navigation> {
        let mut wishes = Wishes::all(site, old_lock, settings);
        loop {
            let weights = Weights::new(site, views, settings);
            let outcome =
                Navigation::granting(&wishes, site, weights, old_lock, settings, remembered);
            match wishes.fewer(settings) {
                Some(fewer) if outcome.is_err() => wishes = fewer,
                _ => return outcome,
            }
        }
    }

    fn granting(
        wishes: &Wishes,
        site: &Site,
        weights: Weights,
        old_lock: Option<&Lock>,
        settings: &Settings,
        remembered: Option<Solved>,
    ) -> Result<Navigation> {
        let model = Model::new(site, &weights, wishes, settings)?;
        let problem = model.problem(settings)?;
        let solver = problem
            .as_ref()
            .map(|problem| Solver::new(problem, settings))
            .transpose()?;
        let pricing = Pricing {
            site,
            model: &model,
            solver: solver.as_ref(),
            weights: &weights,
            settings,
        };
        let layout = |parents: PerId<Option<Id>>, latest: &[Id]| pricing.layout(parents, latest);
        let Outcome {
            chosen,
            previous,
            solved,
            changes_visitor,
        } = match &solver {
            Some(solver) => regenerate::run(site, &model, solver, old_lock, remembered, settings)?,
            None => regenerate::without_destinations(site),
        };
        let (chosen, folders) = rayon::join(
            || layout(chosen, &wishes.latest),
            || layout(layout::folder_parents(site), &[]),
        );
        let follows_outline = site.has_outline() && site.edition == Edition::Current;
        let changes = old_lock
            .map(|lock| {
                changes::between(
                    site,
                    lock,
                    &chosen,
                    &weights,
                    previous.as_ref(),
                    changes_visitor,
                )
            })
            .unwrap_or_default();
        let kept_lock =
            old_lock.filter(|_| settings.lock_use != LockUse::Fresh && !changes_visitor);
        let lock = Lock::of(site, &chosen.parents, &weights, kept_lock);
        Ok(Navigation {
            visitor: settings.visitor,
            lock: Lock {
                visitor: settings.visitor,
                latest: chosen.latest.len(),
                ..lock
            },
            shortcuts: None,
            is_lock_carried_over: old_lock.is_some_and(|lock| lock.is_carried_over),
            previous: previous.map(|parents| layout(parents, &[])),
            outline: follows_outline.then(|| layout(layout::outline_parents(site), &[])),
            wishes: wishes.clone(),
            misleading_share: misleading::share(site, &chosen, &weights),
            folders,
            solved,
            chosen,
            changes,
            changes_visitor,
            weights,
        })
    }

    /// The outline, or else the folders, as they are, and shortcuts to the pages that are worth one.
    pub fn with_shortcuts(
        site: &Site,
        views: &Views,
        old_lock: Option<&Lock>,
        settings: &Settings,
    ) -> Result<Navigation> {
        let weights = Weights::new(site, views, settings);
        // The outline is not ours to cut down to `max_links`.
        let uncapped = Settings {
            max_links: None,
            ..settings.clone()
        };
        let model = Model::new(site, &weights, &Wishes::default(), &uncapped)?;
        let problem = model.problem(&uncapped)?;
        let solver = problem
            .as_ref()
            .map(|problem| Solver::new(problem, &uncapped))
            .transpose()?;
        let pricing = Pricing {
            site,
            model: &model,
            solver: solver.as_ref(),
            weights: &weights,
            settings,
        };
        let whole = pricing.layout(layout::kept_parents(site), &[]);
        let offers = Offers {
            site,
            outline: &whole,
            weights: &weights,
            settings,
        };
        let Choice {
            chosen,
            previous,
            fresh_cost,
        } = offers.choose(old_lock)?;
        let on_top = site
            .nodes
            .ids()
            .map(|id| chosen.contains(&id).then_some(Id::HOME))
            .collect();
        let lock = Lock::of(
            site,
            &on_top,
            &weights,
            old_lock.filter(|_| settings.lock_use != LockUse::Fresh),
        );
        Ok(Navigation {
            visitor: settings.visitor,
            chosen: offers.layout(&chosen),
            previous: previous.map(|previous| offers.layout(&previous)),
            // Either way, the gain is that of the shortcuts alone.
            folders: if site.has_outline() {
                pricing.layout(layout::folder_parents(site), &[])
            } else {
                whole.clone()
            },
            solved: Some(Solved::unproven(fresh_cost)),
            changes: old_lock
                .map(|lock| changes::of_shortcuts(site, lock, &chosen))
                .unwrap_or_default(),
            changes_visitor: false,
            misleading_share: 0.0,
            lock: Lock {
                visitor: settings.visitor,
                arrangement: Arrangement::Shortcuts,
                ..lock
            },
            is_lock_carried_over: false,
            shortcuts: Some(chosen),
            outline: site.has_outline().then_some(whole),
            wishes: Wishes::default(),
            weights,
        })
    }

    /// Whether `--locked` could use `lock` for this site.
    pub fn fits(lock: &Lock, site: &Site, settings: &Settings) -> bool {
        let weights = Weights::new(site, &site.nodes.map(|_| Default::default()), settings);
        let Ok(model) = Model::new(site, &weights, &Wishes::default(), settings) else {
            return false;
        };
        let Ok(Some(problem)) = model.problem(settings) else {
            return false;
        };
        regenerate::exactly(site, &model, &problem, lock, settings).is_ok()
    }

    /// Whether some tree is found that keeps the controls and `max_links`.
    pub fn is_possible(site: &Site, settings: &Settings) -> bool {
        Navigation::choose(
            site,
            &site.nodes.map(|_| Default::default()),
            None,
            settings,
            None,
        )
        .is_ok()
    }

    /// What the site has without css-build: its outline, or else its folders.
    pub fn baseline(&self) -> &Layout {
        self.outline.as_ref().unwrap_or(&self.folders)
    }

    /// What `tree` costs the visitor whom the navigation is chosen for.
    pub fn cost(&self, tree: &Layout) -> f64 {
        tree.cost_for(self.visitor)
    }

    /// No tree costs less, for either visitor.
    pub fn lower_bound(&self) -> f64 {
        if self.is_proven_least(self.chosen.cost) {
            self.chosen.cost
        } else {
            self.solver_bound()
        }
    }

    /// A locked tree may break the range rule, and so beat the bound. That bound then proves nothing.
    fn solver_bound(&self) -> f64 {
        let bound = self.solved.map_or(0.0, |solved| solved.lower_bound);
        if bound > self.chosen.cost * (1.0 + ROUNDING) {
            0.0
        } else {
            bound
        }
    }

    pub fn is_proven_least(&self, cost: f64) -> bool {
        self.solver_bound() >= cost * (1.0 - ROUNDING)
    }

    /// Whether `nav.lock` is missing, or would change.
    pub fn differs_from_lock(&self) -> bool {
        (self.previous.is_none() && !self.chosen.children[Id::HOME].is_empty())
            || !self.changes.is_empty()
            || self.is_lock_carried_over
    }
}
