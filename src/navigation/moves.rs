//! The moves that a regeneration makes.

use super::solver::Solver;
use crate::config::Settings;
use crate::solver::{Effort, Error, Graph, Tree, WarmStart};

/// A regeneration takes at least this share of the gain that a fresh solve offers.
const SHARE_OF_GAIN: f64 = 0.6;

/// It ends within this share of `min_gain` of the fresh solve, so that the next is some way off.
const SHARE_OF_MIN_GAIN: f64 = 0.5;

/// `kept` after the moves that bring its cost near to that of the `fresh` tree.
pub fn best_moves(
    graph: &Graph,
    solver: &Solver<'_>,
    kept: &Tree,
    fresh: Tree,
    settings: &Settings,
) -> Result<Tree, Error> {
    let (cost, fresh_cost) = (solver.cost(kept)?, solver.cost(&fresh)?);
    let gain = cost - fresh_cost;
    let slack =
        ((1.0 - SHARE_OF_GAIN) * gain).min(SHARE_OF_MIN_GAIN * settings.min_gain * fresh_cost);
    let goal = fresh_cost + slack;
    let mut calm = fewest_moves(graph, solver, kept, gain, goal, settings.effort);
    // A cap hampers the search, so it is set only if the tree turns out to need it.
    if let Some(capped) = calm
        .as_ref()
        .and_then(|calm| solver.capped_if_longer(calm, &fresh))
    {
        calm = fewest_moves(graph, &capped, kept, gain, goal, settings.effort);
    }
    Ok(calm.unwrap_or(fresh))
}

/// Lowers the charge for a move until the tree costs at most `goal`, then raises it a little again.
fn fewest_moves(
    graph: &Graph,
    solver: &Solver<'_>,
    old: &Tree,
    gain: f64,
    goal: f64,
    effort: Effort,
) -> Option<Tree> {
    /// The charge falls by this factor at each try, and after this many tries it hinders no move.
    const STEP: f64 = 4.0;
    const LOWERINGS: usize = 8;
    /// Each is a solve, and halves the range in which the best charge lies.
    const REFINEMENTS: usize = 3;
    let mut start = WarmStart::new(graph);
    graph
        .nodes()
        .for_each(|node| start.was_at(node, old.parent(node)));
    let effort = if effort == Effort::Quick {
        effort
    } else {
        Effort::Default
    };
    let attempt = |charge: f64| {
        let tree = solver.resolve(&start, charge, effort).ok()?;
        (solver.cost(&tree).ok()? <= goal).then_some(tree)
    };
    let moves = |tree: &Tree| {
        graph
            .nodes()
            .filter(|&node| tree.parent(node) != old.parent(node))
            .count()
    };
    let mut low = gain;
    for _ in 0..LOWERINGS {
        let mut high = low;
        low /= STEP;
        let Some(mut best) = attempt(low) else {
            continue;
        };
        for _ in 0..REFINEMENTS {
            let middle = (low * high).sqrt();
            let Some(tree) = attempt(middle) else {
                high = middle;
                continue;
            };
            low = middle;
            if moves(&tree) < moves(&best) {
                best = tree;
            }
        }
        return Some(best);
    }
    None
}
