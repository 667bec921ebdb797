//! The path costs at which the relaxation is computed.

use super::branching::Degrees;
use crate::solver::{NodeId, Problem};

/// About the most points up to the dearest path of the best tree, and the number beyond it. More
/// points give a tighter bound, and slower rounds.
const FINE_POINTS: f64 = 64.0;
const COARSE_POINTS: usize = 8;

/// The n-th coarse step adds n² times this share. Few paths go that far, so range matters more than detail.
const COARSE_GROWTH: f64 = 0.15;

/// Points cannot grow by a ratio from 0. There, steps are sized as if from this share of the dearest path.
const FLOOR_OF_FREE_ROOT: f64 = 1.0 / 16.0;

/// From a floor much lower than this, a step could round to 0, or its inverse overflow.
const LEAST_FLOOR: f64 = 1e-300;

/// Ascending path costs. No path that has passed the root costs less than the first.
pub struct Grid {
    points: Vec<f64>,
    /// One over the distance to the next point; 0 at the last, whose value is held.
    inverse_gaps: Vec<f64>,
    /// For each point, a degree from which on every path lies at or past the next point: on the root, and elsewhere.
    root_reach: Vec<usize>,
    reach: Vec<usize>,
}

/// Where a path cost lies on the grid.
#[derive(Debug, PartialEq)]
pub struct Chord {
    /// The last point at or below it.
    pub point: usize,
    /// How far it is towards the next point, from 0 to 1. Past the last point it is 0.
    pub fraction: f64,
}

impl Grid {
    /// Points that grow by `ratio` from the root's least toll to `dearest`, then a few wide steps.
    pub fn new(problem: &Problem<'_>, least_root_degree: usize, dearest: f64, ratio: f64) -> Grid {
        // Other categories may show an extra link, so no toll is below the root's for the same degree.
        let tolls = problem.tolls.row(NodeId::ROOT);
        let points = spaced_points(
            tolls[least_root_degree],
            dearest,
            ratio,
            problem.cost.granule(),
        );
        Grid::with_points(points, tolls)
    }

    fn with_points(points: Vec<f64>, tolls: &[f64]) -> Grid {
        let mut inverse_gaps: Vec<f64> = points
            .windows(2)
            .map(|pair| 1.0 / (pair[1] - pair[0]))
            .collect();
        inverse_gaps.push(0.0);
        let root_reach = reaches(&points, tolls, 0.0);
        let reach = reaches(&points, tolls, points[0]);
        Grid {
            points,
            inverse_gaps,
            root_reach,
            reach,
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn at(&self, point: usize) -> f64 {
        self.points[point]
    }

    /// How many values of the cost spent before `category` there are to compute.
    pub fn starts(&self, category: NodeId) -> usize {
        if category == NodeId::ROOT {
            1
        } else {
            self.len()
        }
    }

    pub fn spent_before(&self, category: NodeId, start: usize) -> f64 {
        if category == NodeId::ROOT {
            0.0
        } else {
            self.points[start]
        }
    }

    /// How many offers `category` may need at `point`. No chord for a higher degree ends there.
    pub fn reach(&self, category: NodeId, point: usize) -> usize {
        if category == NodeId::ROOT {
            self.root_reach[point]
        } else {
            self.reach[point]
        }
    }

    /// Whether a chord for an allowed degree of `category` may end at `point`.
    pub fn is_needed(&self, category: NodeId, point: usize, degrees: Degrees) -> bool {
        if self.reach(category, point) < degrees.least {
            return false;
        }
        // Nothing is spent before the root, so its highest degree also puts an end to its paths. If
        // they all stop short of the point before this one, no chord comes this far.
        let is_past_root_paths =
            category == NodeId::ROOT && point >= 2 && self.root_reach[point - 2] > degrees.most;
        !is_past_root_paths
    }

    /// Finds `path_cost`, which is not below the point `from`.
    pub fn locate(&self, path_cost: f64, from: usize) -> Chord {
        let mut point = from;
        while self
            .points
            .get(point + 1)
            .is_some_and(|&next| next <= path_cost)
        {
            point += 1;
        }
        Chord {
            point,
            fraction: (path_cost - self.points[point]) * self.inverse_gaps[point],
        }
    }
}

/// Ascending points from `first` to well past `dearest`. If `first` is a multiple of `granule`, all are.
fn spaced_points(first: f64, dearest: f64, ratio: f64, granule: Option<f64>) -> Vec<f64> {
    let floor = if first > 0.0 {
        first
    } else {
        dearest * FLOOR_OF_FREE_ROOT
    };
    let floor = floor.max(LEAST_FLOOR);
    let least_ratio = libm::pow(dearest / floor, 1.0 / FINE_POINTS);
    let fine_growth = ratio.max(least_ratio) - 1.0;
    let mut points = vec![first];
    let mut last = first;
    let mut coarse_points = 0;
    while coarse_points < COARSE_POINTS {
        if last >= dearest {
            coarse_points += 1;
        }
        let coarse_growth = COARSE_GROWTH * coarse_points.pow(2) as f64;
        let mut step = last.max(floor) * fine_growth.max(coarse_growth);
        if let Some(granule) = granule {
            // Path costs are multiples of the granule, and a chord loses nothing at its ends.
            step = (step / granule).round().max(1.0) * granule;
        }
        last += step;
        points.push(last);
    }
    points
}

/// For each point, the least degree whose toll takes a path from `spent` to the next point or past it.
fn reaches(points: &[f64], tolls: &[f64], spent: f64) -> Vec<usize> {
    let mut reaches = Vec::new();
    for &next in &points[1..] {
        reaches.push(tolls.partition_point(|toll| spent + toll < next));
    }
    // The last point stands for all that lies beyond it.
    reaches.push(usize::MAX);
    reaches
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linear_grid() -> Grid {
        let tolls: Vec<f64> = (0..20).map(f64::from).collect();
        Grid::with_points(vec![1.0, 2.0, 4.0, 8.0, 16.0], &tolls)
    }

    #[test]
    fn a_path_cost_lies_on_a_chord_or_takes_the_last_point() {
        for (cost, from, point, fraction) in
            [(2.0, 0, 1, 0.0), (5.0, 1, 2, 0.25), (99.0, 0, 4, 0.0)]
        {
            assert_eq!(linear_grid().locate(cost, from), Chord { point, fraction });
        }
    }

    #[test]
    fn both_ends_of_every_chord_are_computed() {
        let grid = linear_grid();
        for category in [NodeId::ROOT, NodeId::new(1)] {
            for start in 0..grid.starts(category) {
                for degree in 1..20 {
                    let only_degree = Degrees {
                        least: degree,
                        most: degree,
                        is_used: true,
                    };
                    let low = grid
                        .locate(grid.spent_before(category, start) + degree as f64, start)
                        .point;
                    let high = (low + 1).min(grid.len() - 1);
                    for point in [low, high] {
                        assert!(
                            grid.is_needed(category, point, only_degree),
                            "degree {degree} at {point}"
                        );
                        assert!(
                            grid.reach(category, point) >= degree,
                            "degree {degree} at {point}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn points_rise_past_the_dearest_path_and_stay_few() {
        for first in [0.0, 1.0] {
            for dearest in [3.0, 1e100] {
                let points = spaced_points(first, dearest, 1.04, None);
                assert_eq!(points[0], first);
                assert!(points.is_sorted_by(|a, b| a < b), "{points:?}");
                assert!(points[points.len() - 1] > dearest, "{points:?}");
                assert!(
                    points.len() <= 2 * FINE_POINTS as usize + COARSE_POINTS,
                    "{points:?}"
                );
            }
        }
    }

    #[test]
    fn points_rise_from_the_least_number_there_is() {
        let grid = Grid::with_points(spaced_points(5e-324, 1e-322, 1.04, None), &[]);
        assert!(
            grid.inverse_gaps.iter().all(|inverse| inverse.is_finite()),
            "{:?}",
            grid.points
        );
    }

    #[test]
    fn points_keep_to_the_granule() {
        let points = spaced_points(2.25, 12.0, 1.04, Some(0.25));
        assert!(points.iter().all(|point| point % 0.25 == 0.0), "{points:?}");
    }
}
