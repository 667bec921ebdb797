//! Tightening the bound by branching on degrees.
//!
//! The relaxation may mix trees of very different shapes. Splitting the range of one category's
//! degree forbids the mix, and the weakest branch bounds the whole.

use super::ascent::{Branch, Climb, Guide};

/// The weakest bound among the branches that `steps` allow. A branch at `goal` is left alone.
pub(super) fn bound(guide: &Guide<'_>, steps: u64, goal: f64) -> f64 {
    // The first climb only has to bring the prices near, so it takes more rounds on a coarser grid.
    let first = Climb {
        steps: steps / 4,
        max_rounds: 800,
        grid_ratio: 1.12,
        first_stride: 0.25,
        last_stride: 0.006,
        keeps_tally: true,
    };
    let later =
        Climb { steps: steps / 24, max_rounds: 150, grid_ratio: 1.04, first_stride: 0.06, last_stride: 0.004, ..first };
    let mut trunk = guide.trunk();
    let mut spent = guide.climb(&mut trunk, first, goal);
    let mut branches = vec![trunk];
    let mut weakest_closed = f64::INFINITY;
    loop {
        for closed in branches.iter().filter(|branch| branch.bound >= goal) {
            weakest_closed = weakest_closed.min(closed.bound);
        }
        branches.retain(|branch| branch.bound < goal);
        let weakest = (0..branches.len()).min_by(|&a, &b| branches[a].bound.total_cmp(&branches[b].bound));
        let Some(weakest) = weakest.map(|index| branches.swap_remove(index)) else { return weakest_closed };
        let halves = if spent < steps { split(guide, &weakest) } else { None };
        let Some([mut low, mut high]) = halves else { return weakest.bound };
        let (a, b) = rayon::join(|| guide.climb(&mut low, later, goal), || guide.climb(&mut high, later, goal));
        spent += a + b;
        branches.extend([low, high]);
    }
}

/// Splits on the category whose degree wavers most, counted by the weight at stake.
fn split(guide: &Guide<'_>, branch: &Branch) -> Option<[Branch; 2]> {
    let problem = guide.problem;
    let tally: Vec<(usize, usize, f64)> =
        branch.tally.iter().map(|(&(position, degree), &count)| (position, degree, count)).collect();
    let rounds: f64 = tally.iter().filter(|row| row.0 == 0).map(|row| row.2).sum();
    let mut best = None;
    let mut most = 0.0;
    for rows in tally.chunk_by(|a, b| a.0 == b.0) {
        let position = rows[0].0;
        let (node, range) = (problem.categories[position], branch.degrees[position]);
        let weight: f64 = problem.guests[node].iter().map(|&guest| problem.shares[guest]).sum();
        // The root's degree shifts every path, so it is settled first.
        let stake = if position == 0 { 10.0 * weight } else { weight };
        let used: f64 = rows.iter().map(|row| row.2).sum();
        let mean = rows.iter().map(|row| row.1 as f64 * row.2).sum::<f64>() / used;
        let pivot = (mean as usize).min(range.most.saturating_sub(1));
        let toll = |degree: usize| problem.tolls.at(node, degree);
        let spread = rows.iter().map(|row| row.2 * (toll(row.1) - toll(pivot)).abs()).sum::<f64>() / rounds;
        if pivot >= range.least && stake * spread > most {
            (best, most) = (Some((position, pivot)), stake * spread);
        }
        // Whether the category is used at all is the other thing to settle.
        let doubt = (used / rounds).min(1.0 - used / rounds) * toll(pivot.max(1)) * 0.5;
        if !range.is_used && stake * doubt > most {
            (best, most) = (Some((position, range.least - 1)), stake * doubt);
        }
    }
    let (position, pivot) = best?;
    let [mut low, mut high] = [branch.clone(), branch.clone()];
    low.degrees[position].most = pivot;
    high.degrees[position].least = pivot + 1;
    high.degrees[position].is_used = true;
    Some([low, high])
}
