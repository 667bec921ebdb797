//! From the lock to today's tree, with as few moves as will do.

use rustc_hash::FxHashMap;

use super::lock::{self, Lock};
use super::model::Model;
use super::renames::Renames;
use super::solved::Solved;
use super::solver::Solver;
use super::{latest, layout, moves};
use crate::config::{LockUse, Settings, Visitor};
use crate::diagnostic::Result;
use crate::site::{Id, PerId, Site};
use crate::solver::{self, Effort, NodeId, Problem, Solution, Tree, WarmStart};

/// A gain that is only an error of rounding moves nothing, even if `min_gain` is 0.
const ROUNDING: f64 = 1e-9;

pub struct Outcome {
    pub chosen: PerId<Option<Id>>,
    pub previous: Option<PerId<Option<Id>>>,
    pub solved: Option<Solved>,
    /// Whether nodes moved because the lock was chosen for the other visitor.
    pub changes_visitor: bool,
}

pub fn without_destinations(site: &Site) -> Outcome {
    Outcome {
        chosen: layout::outline_parents(site),
        previous: None,
        solved: None,
        changes_visitor: false,
    }
}

pub fn run(
    site: &Site,
    model: &Model,
    solver: &Solver<'_>,
    lock: Option<&Lock>,
    remembered: Option<Solved>,
    settings: &Settings,
) -> Result<Outcome> {
    let is_for_other_visitor = lock.is_some_and(|lock| lock.visitor != settings.visitor);
    let fitted = match lock {
        Some(lock) if lock.is_carried_over => carried_over(site, model, solver, lock),
        Some(lock) if settings.lock_use == LockUse::Locked => {
            Some(exactly(site, model, solver.ideal, lock, settings)?)
        }
        // If the old tree cannot be bent to fit the limits, a fresh solve may yet find one that does.
        Some(lock) => solver
            .resolve(&warm_start(site, model, lock), f64::INFINITY, Effort::Quick)
            .ok(),
        None => None,
    };
    let kept = fitted
        .as_ref()
        .filter(|_| settings.lock_use != LockUse::Fresh);
    let regeneration = Regeneration {
        model,
        solver,
        settings,
        is_for_other_visitor,
    };
    let remembered = remembered.filter(|solved| solved.is_of(model.fingerprint));
    let (chosen, solved) = match kept {
        Some(kept) if settings.lock_use == LockUse::Locked && !settings.reviews_lock => {
            (kept.clone(), None)
        }
        _ => {
            let (chosen, solved) = regeneration
                .choose(kept, remembered)
                .map_err(|error| model.explain(site, error))?;
            (chosen, Some(solved))
        }
    };
    let outcome = Outcome {
        chosen: model.parents_in(&chosen),
        previous: fitted.map(|tree| model.parents_in(&tree)),
        solved,
        changes_visitor: false,
    };
    let Some(lock) = lock.filter(|_| is_for_other_visitor && settings.lock_use != LockUse::Locked)
    else {
        return Ok(outcome);
    };
    // Visitors have had the lock's own tree, and not what the range rule has made of it.
    let as_locked = solver
        .ideal
        .resolve(&warm_start(site, model, lock), f64::INFINITY, Effort::Quick)
        .ok();
    Ok(Outcome {
        changes_visitor: as_locked
            .as_ref()
            .is_none_or(|old| has_unforced_moves(model, lock, old, &chosen)),
        previous: as_locked.map(|tree| model.parents_in(&tree)),
        ..outcome
    })
}

/// The lock's tree with only the moves that are forced. It is fitted for the visitor whom it was chosen for.
fn carried_over(site: &Site, model: &Model, solver: &Solver<'_>, lock: &Lock) -> Option<Tree> {
    let start = warm_start(site, model, lock);
    match lock.visitor {
        Visitor::Fallible => solver
            .fallible
            .resolve(&start, f64::INFINITY, Effort::Quick)
            .ok(),
        Visitor::Ideal => solver
            .ideal
            .resolve(&start, f64::INFINITY, Effort::Quick)
            .ok(),
    }
}

/// Whether `chosen` moves a node that `old`, the lock's tree fitted to today's content, left in place.
fn has_unforced_moves(model: &Model, lock: &Lock, old: &Tree, chosen: &Tree) -> bool {
    old.edges().any(|(node, parent)| {
        let entry = lock.entries.get(model.graph.name(node));
        entry.is_some_and(|entry| entry.parent == model.graph.name(parent))
            && chosen.parent(node) != Some(parent)
    })
}

struct Regeneration<'r> {
    model: &'r Model,
    solver: &'r Solver<'r>,
    settings: &'r Settings,
    /// A lock for the other visitor has a shape that is not worth staying near.
    is_for_other_visitor: bool,
}

impl Regeneration<'_> {
    /// `kept` if it is good enough, else a better tree; and what a solve from scratch finds.
    fn choose(
        &self,
        kept: Option<&Tree>,
        remembered: Option<Solved>,
    ) -> std::result::Result<(Tree, Solved), solver::Error> {
        let Regeneration {
            model,
            solver,
            settings,
            ..
        } = *self;
        let Some(kept) = kept else {
            return self.fresh();
        };
        let cost = solver.cost(kept)?;
        let is_good_enough = |solved: &Solved| {
            settings.lock_use == LockUse::Locked
                || cost - solved.cost <= (settings.min_gain + ROUNDING) * cost
        };
        if let Some(solved) = remembered.filter(is_good_enough) {
            return Ok((kept.clone(), solved));
        }
        // A fresh solve decides which wishes are granted, or a second build could differ from the first.
        let may_wish_less =
            settings.lock_use != LockUse::Locked && model.wishes.fewer(settings).is_some();
        let (fresh, solved) = match self.fresh() {
            Ok(found) => found,
            Err(error) if may_wish_less => return Err(error),
            Err(_) => return Ok((kept.clone(), Solved::new(model.fingerprint, cost, 0.0))),
        };
        if is_good_enough(&solved) {
            return Ok((kept.clone(), solved));
        }
        if self.is_for_other_visitor {
            return Ok((fresh, solved));
        }
        let tree = moves::best_moves(&model.graph, solver, kept, fresh, settings)?;
        Ok((tree, solved))
    }

    fn fresh(&self) -> std::result::Result<(Tree, Solved), solver::Error> {
        let Solution {
            tree, lower_bound, ..
        } = self.solver.solve(self.settings.effort)?;
        let tree = self.solver.with_short_lists(tree);
        let solved = Solved::new(
            self.model.fingerprint,
            self.solver.cost(&tree)?,
            lower_bound,
        );
        Ok((tree, solved))
    }
}

fn nodes_by_url(model: &Model) -> FxHashMap<&str, NodeId> {
    model
        .graph
        .nodes()
        .map(|node| (model.graph.name(node), node))
        .collect()
}

/// A node that is new, whose parent is gone, or that a newer post has displaced, is free to go anywhere.
fn warm_start(site: &Site, model: &Model, lock: &Lock) -> WarmStart {
    let (nodes, renames) = (nodes_by_url(model), Renames::of(site));
    let node_at = |url: &str| {
        nodes
            .get(url)
            .or_else(|| nodes.get(renames.follow(url)?.as_str()))
            .copied()
    };
    let mut start = WarmStart::new(&model.graph);
    let displaced = latest::displaced(site, lock, &model.wishes.latest);
    for (url, entry) in &lock.entries {
        let (Some(node), Some(parent)) = (node_at(url), node_at(&entry.parent)) else {
            continue;
        };
        if displaced.contains(&model.id(node)) {
            continue;
        }
        // Where two tags were merged, the one that kept its name keeps its place.
        let name = model.graph.name(node);
        if name == url || !lock.entries.contains_key(name) {
            start.was_at(node, Some(parent));
        }
    }
    start
}

/// The lock's tree as it is, or every reason why it no longer fits.
pub fn exactly(
    site: &Site,
    model: &Model,
    problem: &Problem<'_>,
    lock: &Lock,
    settings: &Settings,
) -> Result<Tree> {
    let nodes = nodes_by_url(model);
    let gone = lock
        .entries
        .keys()
        .filter(|url| !nodes.contains_key(url.as_str()));
    let mut reasons: Vec<String> = gone
        .map(|url| format!("{url} is in the lock, but not in the site's navigation"))
        .collect();
    let tree = Tree::from_fn(&model.graph, |node| {
        let (id, url) = (model.id(node), model.graph.name(node));
        let Some(entry) = lock.entries.get(url) else {
            if model.is_required[id] && id != Id::HOME {
                reasons.push(format!("{url} ({}) is not in the lock", site[id].origin()));
            }
            return None;
        };
        let parent = nodes.get(entry.parent.as_str()).copied();
        if parent.is_none_or(|parent| !problem.possible_parents(node).contains(&parent)) {
            let cause = model.holds[id]
                .map(|hold| format!(" ({})", hold.cause))
                .unwrap_or_default();
            reasons.push(format!(
                "{url} can no longer be under {}{cause}",
                entry.parent
            ));
        }
        parent
    });
    if reasons.is_empty() {
        reasons.extend(problem.check(&tree).err().map(|error| match error {
            solver::Error::Overfull { node, max, .. } => {
                format!("{node} has more links than max_links = {max}")
            }
            error => error.to_string(),
        }));
    }
    if reasons.is_empty() {
        Ok(tree)
    } else {
        Err(lock::misfit(&settings.lock(), &reasons))
    }
}
