//! The path costs at which the relaxation is computed.

use super::relaxation::Degrees;
use crate::solver::{NodeId, Problem};

/// The most points up to the dearest path of the best tree, and the most beyond it.
const FINE_POINTS: f64 = 64.0;
const COARSE_POINTS: usize = 8;

pub(super) struct Grid {
    points: Vec<f64>,
    /// One over the distance to the next point; 0 at the last, whose value is held.
    slopes: Vec<f64>,
    /// The highest degree whose path cost can fall next to each point: on the root, and elsewhere.
    root_reach: Vec<usize>,
    reach: Vec<usize>,
}

impl Grid {
    /// Points that grow by `ratio` from the root's least toll to `dearest`, then a few wide steps.
    pub fn new(problem: &Problem<'_>, root: Degrees, dearest: f64, ratio: f64) -> Grid {
        let tolls = problem.tolls.row(NodeId::ROOT);
        let first = tolls[root.least];
        let floor = if first > 0.0 { first } else { (dearest / 16.0).max(f64::MIN_POSITIVE) };
        let ratio = ratio.max(libm::pow(dearest / floor, 1.0 / FINE_POINTS));
        let granule = problem.cost.granule();
        let mut points = vec![first];
        let (mut y, mut coarse) = (first, 0);
        while coarse < COARSE_POINTS {
            coarse += usize::from(y >= dearest);
            let step = y.max(floor) * (ratio - 1.0).max(0.15 * (coarse * coarse) as f64);
            // Path costs are multiples of the granule, and a chord loses nothing at its ends.
            y += granule.map_or(step, |unit| (step / unit).round().max(1.0) * unit);
            points.push(y);
        }
        let reach_from = |spent: f64| {
            let within = points[1..].iter().map(|next| tolls.partition_point(|toll| spent + toll < *next));
            within.chain([usize::MAX]).collect()
        };
        Grid {
            slopes: points.windows(2).map(|pair| 1.0 / (pair[1] - pair[0])).chain([0.0]).collect(),
            root_reach: reach_from(0.0),
            reach: reach_from(first),
            points,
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
        if category == NodeId::ROOT { 1 } else { self.len() }
    }

    pub fn spent_before(&self, category: NodeId, start: usize) -> f64 {
        if category == NodeId::ROOT { 0.0 } else { self.points[start] }
    }

    /// How many offers `category` may need at `point`.
    pub fn reach(&self, category: NodeId, point: usize) -> usize {
        if category == NodeId::ROOT { self.root_reach[point] } else { self.reach[point] }
    }

    /// Whether any allowed degree puts a path through `category` next to `point`.
    pub fn is_needed(&self, category: NodeId, point: usize, degrees: Degrees) -> bool {
        let is_beyond_root = category == NodeId::ROOT && point >= 2 && self.root_reach[point - 2] > degrees.most;
        self.reach(category, point) >= degrees.least && !is_beyond_root
    }

    /// The last point at or below `y`, searched from `point` up, and how far `y` is towards the next.
    pub fn locate(&self, y: f64, mut point: usize) -> (usize, f64) {
        while self.points.get(point + 1).is_some_and(|&next| next <= y) {
            point += 1;
        }
        (point, (y - self.points[point]) * self.slopes[point])
    }
}
