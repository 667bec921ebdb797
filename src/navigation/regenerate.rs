//! From the lock to today's tree.
//!
//! Changed content only has its pages placed. Other nodes move in a regeneration, which takes new
//! stats or settings and a fresh tree that gains more than `min_gain`.

use super::lock::{Held, InputChanges, LockedTree};
use super::model::{Model, Solved};
use super::moves;
use super::solver::{Fresh, Solver};
use super::{ROUNDING, Weights};
use crate::config::{LockUse, Settings, Visitor};
use crate::site::{Id, Site};
use crate::solver::{Error, NodeId, Tree};

/// One page more or less can change what a fresh solve finds by about this share of the cost.
pub const SOLVER_NOISE: f64 = 0.02;

pub struct Regeneration<'r> {
    pub site: &'r Site,
    pub model: &'r Model,
    pub weights: &'r Weights,
    pub solver: &'r Solver<'r>,
    pub settings: &'r Settings,
    pub locked: Option<&'r LockedTree<'r>>,
    /// Whether the lock's tree serves only for comparison.
    pub is_fresh: bool,
    pub input_changes: &'r InputChanges,
    /// An earlier solve, which spares this run one if it was of the very same problem.
    pub remembered: Option<Solved>,
}

pub struct Outcome {
    pub chosen: Tree,
    /// The lock's tree after only the moves that content and controls force, if those can be made.
    pub fitted: Option<Tree>,
    pub solved: Option<Solved>,
    /// Whether nodes were free to move for a gain.
    pub is_regenerated: bool,
}

impl Regeneration<'_> {
    pub fn run(&self) -> Result<Outcome, Error> {
        let lock_use = self.settings.lock_use;
        let Some(locked) = self.locked else {
            return self.anew(None);
        };
        // A tree under other rules has a shape that is not worth staying near.
        if locked.lock.constraints.rule_set() != self.model.rule_set && !lock_use.is_read_only() {
            return self.anew(self.former_tree(locked));
        }
        let visitor = if lock_use.is_read_only() {
            locked.lock.inputs.visitor()
        } else {
            self.settings.visitor
        };
        let kept = match self.fitted(locked, visitor) {
            Ok(kept) if self.is_fresh => return self.anew(Some(kept)),
            // If the old tree cannot be bent to fit the limits, a fresh solve may yet find one that does.
            Err(Error::Overfull { .. }) if !lock_use.is_read_only() => return self.anew(None),
            kept => kept?,
        };
        let is_edited = lock_use == LockUse::Update && self.is_edited(locked, &kept);
        let least_gain = self.least_gain(is_edited);
        let mut solved = self
            .remembered
            .filter(|solved| solved.is_of(self.model.fingerprint));
        let cost = self.solver.cost(&kept)?;
        let is_worth_it = |solved: Solved| {
            (solved.settled_cost != Some(cost) || !self.input_changes.settings.is_empty())
                && least_gain.is_some_and(|least| cost - solved.cost > least * cost)
        };
        let is_reviewed = (self.settings.reviews_lock || is_edited) && !self.settings.is_trial;
        let is_compared = is_reviewed || least_gain.is_some();
        if solved.map_or(is_compared, is_worth_it) {
            let (fresh, found) = match self.solve() {
                // A search can miss a tree within a tight cap, but the lock has one.
                Err(Error::Overfull { .. })
                    if self.input_changes.settings.is_empty() || lock_use.is_read_only() =>
                {
                    (kept.clone(), Solved::new(self.model.fingerprint, cost, 0.0))
                }
                found => found?,
            };
            solved = Some(found);
            if is_worth_it(found) {
                return self.regenerated(kept, &fresh, found);
            }
        }
        Ok(Outcome {
            chosen: kept.clone(),
            fitted: Some(kept),
            solved,
            is_regenerated: false,
        })
    }

    /// The lock's tree, to compare the fresh one with. Without its ranges it would be another tree,
    /// whose cost says nothing of what visitors had.
    fn former_tree(&self, locked: &LockedTree<'_>) -> Option<Tree> {
        let mut entries = locked.lock.entries.values();
        let has_ranges = entries.any(|entry| entry.range.is_some());
        if has_ranges && !self.solver.allows(&locked.tree(self.model), Visitor::Ideal) {
            return None;
        }
        self.fitted(locked, Visitor::Ideal).ok()
    }

    /// Whether pages have come, gone or been edited since the lock was written.
    fn is_edited(&self, locked: &LockedTree<'_>, kept: &Tree) -> bool {
        let mut ids = locked.lock.entries.keys().map(|url| locked.id(url));
        *kept != locked.tree(self.model)
            || ids.any(|id| id.is_none_or(|id| locked.is_edited(self.site, id)))
    }

    /// The share of the cost that a fresh tree must gain, unless nothing may move for a gain.
    fn least_gain(&self, is_edited: bool) -> Option<f64> {
        if self.settings.lock_use != LockUse::Update || self.input_changes.is_empty() {
            return None;
        }
        // Stats that gained too little are not recorded, and an edit must not tip them over later.
        let margin = if is_edited && self.input_changes.settings.is_empty() {
            SOLVER_NOISE
        } else {
            ROUNDING
        };
        Some(self.settings.min_gain + margin)
    }

    /// The lock's tree with only the moves that are forced, by the rules for `visitor`.
    fn fitted(&self, locked: &LockedTree<'_>, visitor: Visitor) -> Result<Tree, Error> {
        let Regeneration {
            site,
            model,
            solver,
            settings,
            ..
        } = *self;
        let tree = locked.tree(model);
        // A run that may not write the lock takes its tree whether or not that keeps today's rules.
        let judge = if settings.lock_use.is_read_only() {
            Visitor::Ideal
        } else {
            visitor
        };
        let is_sound = solver.allows(&tree, judge);
        // A new topic would never become a step if its pages stayed where they are.
        let is_retagged = |id: Id| {
            self.input_changes.has_other_topics
                && settings.lock_use == LockUse::Update
                && locked.is_edited(site, id)
        };
        let is_released = |id: Id| locked.released_from(site, id, &model.latest).is_some();
        let releases_nodes = settings.lock_use != LockUse::Locked
            && site
                .nodes
                .ids()
                .any(|id| is_released(id) || is_retagged(id));
        if is_sound && !releases_nodes {
            return Ok(tree);
        }
        let mut start = locked.warm_start(site, model, is_retagged);
        let cheapest = solver.fit(&start, visitor)?;
        // No single post pays for opening a step, so former latest posts would pile up on the home page.
        let mut has_sent_any = false;
        for (node, _home) in cheapest
            .edges()
            .filter(|&(_, parent)| parent == NodeId::ROOT)
        {
            let id = model.id(node);
            if locked.released_from(site, id, &model.latest) == Some(Held::Latest)
                && !self.weights.is_much_visited(id)
                && let Some(archive) =
                    archive_of(site, locked, id).and_then(|archive| model.nodes[archive])
            {
                start.was_at(node, Some(archive));
                has_sent_any = true;
            }
        }
        if has_sent_any {
            solver.fit(&start, visitor)
        } else {
            Ok(cheapest)
        }
    }

    fn regenerated(&self, kept: Tree, fresh: &Tree, mut solved: Solved) -> Result<Outcome, Error> {
        let chosen =
            moves::best_moves(&self.model.graph, self.solver, &kept, fresh, self.settings)?;
        let is_regenerated = chosen != kept;
        if !is_regenerated {
            solved.settled_cost = Some(self.solver.cost(&kept)?);
        }
        Ok(Outcome {
            chosen,
            fitted: Some(kept),
            solved: Some(solved),
            is_regenerated,
        })
    }

    fn anew(&self, fitted: Option<Tree>) -> Result<Outcome, Error> {
        let (chosen, solved) = self.solve()?;
        Ok(Outcome {
            chosen,
            fitted,
            solved: Some(solved),
            is_regenerated: true,
        })
    }

    fn solve(&self) -> Result<(Tree, Solved), Error> {
        let Fresh { tree, lower_bound } = self.solver.solve(self.settings.effort)?;

        let solved = Solved::new(
            self.model.fingerprint,
            self.solver.cost(&tree)?,
            lower_bound,
        );
        Ok((tree, solved))
    }
}

/// Where a visitor expects an older post: in its year if that is a step or the post has no folder,
/// and else in its folder.
fn archive_of(site: &Site, locked: &LockedTree<'_>, post: Id) -> Option<Id> {
    let folder = site.visible_folder(post)?;
    let mut periods = site.ancestors(post);
    periods.retain(|&above| {
        site[above].period_start().is_some() && site.owner(above) == site.owner(folder)
    });
    let year = periods
        .into_iter()
        .min_by_key(|&period| site.folders_above(period).count());
    year.filter(|&year| folder == Id::HOME || locked.url(year).is_some())
        .or((folder != Id::HOME).then_some(folder))
}
