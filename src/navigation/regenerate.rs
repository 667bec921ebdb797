//! From the lock to today's tree, with as few moves as will do.

use rustc_hash::FxHashMap;

use super::lock::{self, Lock};
use super::model::Model;
use crate::config::{LockUse, Settings};
use crate::diagnostic::Result;
use crate::site::{Id, PerId, Site};
use crate::solver::{self, Effort, Problem, Tree, WarmStart};

/// A regeneration takes at least this share of the gain that a fresh solve offers.
const SHARE_OF_GAIN: f64 = 0.6;

/// It ends within this share of `min_gain` of the fresh solve, so that the next is some way off.
const SHARE_OF_MIN_GAIN: f64 = 0.5;

/// What a solve from scratch found. A rebuild of the same problem needs only this, not the solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Solved {
    pub fingerprint: u64,
    pub cost: f64,
    pub lower_bound: f64,
}

pub struct Outcome {
    pub chosen: PerId<Option<Id>>,
    pub previous: Option<PerId<Option<Id>>>,
    pub solved: Solved,
}

pub fn without_destinations(site: &Site) -> Outcome {
    Outcome { chosen: site.nodes.map(|_| None), previous: None, solved: Solved::default() }
}

pub fn run(
    site: &Site,
    model: &Model,
    problem: &Problem<'_>,
    lock: Option<&Lock>,
    remembered: Option<Solved>,
    settings: &Settings,
) -> Result<Outcome> {
    let failed = |error| model.explain(site, error);
    let previous = match lock {
        Some(lock) if settings.lock_use == LockUse::Locked => Some(exactly(site, model, problem, lock, settings)?),
        // If the old tree cannot be bent to fit the limits, a fresh solve may yet find one that does.
        Some(lock) => problem.resolve(&warm_start(model, lock), f64::INFINITY, Effort::Quick).ok(),
        None => None,
    };
    let kept = previous.as_ref().filter(|_| settings.lock_use != LockUse::Fresh);
    let kept = kept.map(|tree| problem.check(tree).map(|cost| (tree, cost))).transpose().map_err(failed)?;
    let is_good_enough = |cost: f64, solved: &Solved| {
        settings.lock_use == LockUse::Locked || cost - solved.cost <= (settings.min_gain + 1e-9) * cost
    };
    let outcome = |chosen: &Tree, solved| Outcome {
        chosen: model.parents_in(chosen),
        previous: previous.as_ref().map(|tree| model.parents_in(tree)),
        solved,
    };
    if let (Some((tree, cost)), Some(solved)) = (kept, remembered)
        && solved.fingerprint == model.fingerprint
        && is_good_enough(cost, &solved)
    {
        return Ok(outcome(tree, solved));
    }
    let fresh = match (problem.solve(settings.effort), kept) {
        (Ok(fresh), _) => fresh,
        (Err(_), Some((tree, cost))) => {
            return Ok(outcome(tree, Solved { fingerprint: model.fingerprint, cost, lower_bound: 0.0 }));
        }
        (Err(error), None) => return Err(failed(error)),
    };
    let solved = Solved { fingerprint: model.fingerprint, cost: fresh.cost, lower_bound: fresh.lower_bound };
    Ok(match kept {
        None => outcome(&fresh.tree, solved),
        Some((tree, cost)) if is_good_enough(cost, &solved) => outcome(tree, solved),
        Some((tree, cost)) => {
            let slack =
                ((1.0 - SHARE_OF_GAIN) * (cost - fresh.cost)).min(SHARE_OF_MIN_GAIN * settings.min_gain * fresh.cost);
            let calm = fewest_moves(model, problem, tree, cost - fresh.cost, fresh.cost + slack, settings.effort)
                .map_err(failed)?;
            outcome(calm.as_ref().unwrap_or(&fresh.tree), solved)
        }
    })
}

/// Lowers the charge for a move until the tree costs at most `goal`, then raises it a little again.
fn fewest_moves(
    model: &Model,
    problem: &Problem<'_>,
    old: &Tree,
    gain: f64,
    goal: f64,
    effort: Effort,
) -> std::result::Result<Option<Tree>, solver::Error> {
    const LOWERINGS: i32 = 8;
    const REFINEMENTS: usize = 3;
    let mut start = WarmStart::new(&model.graph);
    model.graph.nodes().for_each(|node| start.was_at(node, old.parent(node)));
    let effort = if effort == Effort::Quick { effort } else { Effort::Default };
    let attempt = |charge: f64| {
        let tree = problem.resolve(&start, charge, effort)?;
        Ok((problem.check(&tree)? <= goal).then_some(tree))
    };
    let moves = |tree: &Tree| model.graph.nodes().filter(|&node| tree.parent(node) != old.parent(node)).count();
    for lowering in 1..=LOWERINGS {
        let mut low = gain / f64::from(1 << (2 * lowering));
        let Some(mut best) = attempt(low)? else { continue };
        let mut high = low * 4.0;
        for _ in 0..REFINEMENTS {
            let middle = (low * high).sqrt();
            match attempt(middle)? {
                Some(tree) => (low, best) = (middle, if moves(&tree) < moves(&best) { tree } else { best }),
                None => high = middle,
            }
        }
        return Ok(Some(best));
    }
    Ok(None)
}

fn nodes_by_url(model: &Model) -> FxHashMap<&str, solver::NodeId> {
    model.graph.nodes().map(|node| (model.graph.name(node), node)).collect()
}

/// A node that is new, or whose parent is gone, is free to go anywhere.
fn warm_start(model: &Model, lock: &Lock) -> WarmStart {
    let nodes = nodes_by_url(model);
    let mut start = WarmStart::new(&model.graph);
    for (url, entry) in &lock.entries {
        if let (Some(&node), Some(&parent)) = (nodes.get(url.as_str()), nodes.get(entry.parent.as_str())) {
            start.was_at(node, Some(parent));
        }
    }
    start
}

/// The lock's tree as it is, or every reason why it no longer fits.
fn exactly(site: &Site, model: &Model, problem: &Problem<'_>, lock: &Lock, settings: &Settings) -> Result<Tree> {
    let nodes = nodes_by_url(model);
    let gone = lock.entries.keys().filter(|url| !nodes.contains_key(url.as_str()));
    let mut reasons: Vec<String> =
        gone.map(|url| format!("{url} is in the lock, but not in the site's navigation")).collect();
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
            let cause = model.holds[id].map(|hold| format!(" (nav: {})", hold.control.name())).unwrap_or_default();
            reasons.push(format!("{url} can no longer be under {}{cause}", entry.parent));
        }
        parent
    });
    if reasons.is_empty() {
        reasons.extend(problem.check(&tree).err().map(|error| match error {
            solver::Error::Overfull { node, max, .. } => format!("{node} has more links than max_links = {max}"),
            error => error.to_string(),
        }));
    }
    if reasons.is_empty() { Ok(tree) } else { Err(lock::misfit(&settings.lock(), &reasons)) }
}
