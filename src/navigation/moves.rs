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

/// An owner can review this many moves, so a regeneration stops there if it is near enough to the fresh tree.
const FEW_MOVES: usize = 30;

/// A tree within this many times `min_gain` of the fresh one leaves room for the noise in next week's stats.
const NEAR_TO_FRESH: f64 = 0.75;

/// If the very first moves bring this share of the gain, one page has surged and the rest is as it was.
const SHARE_OF_SURGE: f64 = 2.0 / 3.0;

/// A tree that is this many times `min_gain` above the fresh one is always worth more than a few moves.
const FAR_FROM_FRESH: f64 = 1.5;

/// `kept` after the moves that bring its cost near to that of the `fresh` tree.
/// If no moves are found that are worth making, `kept` comes back as it is.
pub fn best_moves(
    graph: &Graph,
    solver: &Solver<'_>,
    kept: &Tree,
    fresh: &Tree,
    settings: &Settings,
) -> Result<Tree, Error> {
    let cost = solver.cost(kept)?;
    let fresh_cost = solver.cost(fresh)?;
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
    let milestones = solver.milestones(kept, schedule, settings.effort);
    let after_few = milestones.iter().rfind(|found| found.moves <= FEW_MOVES);
    let after_few = after_few.unwrap_or(&start);
    let after_all = milestones.last().unwrap_or(&start);

    // The moves that the last regeneration left out are poor ones, and must not start another.
    let is_far = gain > FAR_FROM_FRESH * min_gain;
    let within_reach = if is_far { after_all } else { after_few };
    if cost - within_reach.cost < slack {
        return Ok(start.tree);
    }

    let first = milestones.first().unwrap_or(&start);
    let is_surge = cost - first.cost >= SHARE_OF_SURGE * gain;
    let allowed_gap = if is_surge {
        FAR_FROM_FRESH
    } else {
        NEAR_TO_FRESH
    };
    let are_few_enough = after_few.cost - fresh_cost <= allowed_gap * min_gain;
    let chosen = if are_few_enough { after_few } else { after_all };
    Ok(chosen.tree.clone())
}
