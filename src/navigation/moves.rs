//! The moves that a regeneration makes.
//!
//! The solver finds ever cheaper trees near the kept one, with the best moves first. This module
//! decides how far along that way to go.

use super::solver::Solver;
use crate::config::Settings;
use crate::solver::{Error, Graph, Milestone, Schedule, Tree};

/// A regeneration aims for at least this share of the gain that a fresh solve offers.
const SHARE_OF_GAIN: f64 = 0.6;

/// It also aims to end within this share of `min_gain` of the fresh solve, so that the next is some way off.
const SHARE_OF_MIN_GAIN: f64 = 0.5;

/// The first moves must each save this share of the gain.
const FIRST_CHARGE: f64 = 0.25;

/// No move is made that saves less than this share of the tree's cost per node.
const LAST_CHARGE: f64 = 0.01;

/// An owner can review this many moves, so a regeneration makes more only for a clear gain.
const FEW_MOVES: usize = 30;

/// A tree that is this many times `min_gain` above the fresh one is worth more than a few moves.
const FAR_FROM_FRESH: f64 = 1.5;

/// `kept` after the moves that bring its cost near to that of the `fresh` tree.
/// If no moves are found that are worth making, `kept` comes back as it is.
pub fn best_moves(
    graph: &Graph,
    solver: &Solver<'_>,
    kept: &Tree,
    fresh: Tree,
    settings: &Settings,
) -> Result<Tree, Error> {
    let cost = solver.cost(kept)?;
    let fresh_cost = solver.cost(&fresh)?;
    let gain = cost - fresh_cost;
    let min_gain = settings.min_gain * fresh_cost;
    let slack = ((1.0 - SHARE_OF_GAIN) * gain).min(SHARE_OF_MIN_GAIN * min_gain);
    let schedule = Schedule {
        first_charge: FIRST_CHARGE * gain,
        last_charge: LAST_CHARGE * cost / graph.len() as f64,
        goal: fresh_cost + slack,
    };
    let start = Milestone {
        tree: kept.clone(),
        cost,
        moves: 0,
    };
    let milestones = solver.milestones(kept, &fresh, schedule, settings.effort);
    let best_within = |moves: usize| {
        let cheapest = milestones.iter().rfind(|found| found.moves <= moves);
        cheapest.unwrap_or(&start)
    };

    // One test decides both whether to start and whether to go past a few moves. So the moves that
    // a regeneration leaves out do not start another a week later.
    for allowance in [0, FEW_MOVES] {
        let here = best_within(allowance);
        let is_far = here.cost - fresh_cost > FAR_FROM_FRESH * min_gain;
        let reach = if is_far {
            usize::MAX
        } else {
            allowance + FEW_MOVES
        };
        if here.cost - best_within(reach).cost < slack {
            return Ok(here.tree.clone());
        }
    }
    Ok(best_within(usize::MAX).tree.clone())
}
