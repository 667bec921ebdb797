//! Random changes to the categories of a tree. The pages follow when it settles.

use fastrand::Rng;

use super::costed::Costed;
use crate::solver::NodeId;
use crate::solver::search::anneal::{pick, random_child, random_holder};
use crate::solver::search::steps::NODES_SCANNED_PER_STEP;

/// A category with more possible children than this may pay only together with its ranges.
const WIDE: usize = 30;

/// How often such a category is opened with them.
const WITH_RANGES: f64 = 0.3;

/// How often the ranges that open together are those of the next finer level: months, not years.
const FINER_RANGES: f64 = 0.3;

/// How often a closed range is tried on its own. That seldom pays, and there are many.
const LONE_RANGE: f64 = 0.25;

/// A category is replaced only by one of at most this many times its pages, and a few more.
/// A far larger one takes long to try, and gets its own turn.
const LARGEST_RIVAL: usize = 4;
const FEW_PAGES: usize = 20;

/// The links that a category is expected to get, in judging which other categories gain by joining it.
const EXPECTED_LINKS: usize = 8;

/// What a trial does to a category in the tree.
#[derive(Clone, Copy)]
enum Change {
    Regroup,
    Reparent,
    Close,
    Replace,
}

/// One of these is drawn, so each is listed as often as it should be tried.
const CHANGES: [Change; 6] = [
    Change::Regroup,
    Change::Reparent,
    Change::Reparent,
    Change::Close,
    Change::Replace,
    Change::Replace,
];

/// Which of the open categories that could hang under a new one move there.
#[derive(Clone, Copy)]
enum Adoption {
    None,
    /// Those whose right paths get cheaper.
    Gainful,
    /// Those, and all that would be its siblings.
    Siblings,
}

impl Adoption {
    fn random(rng: &mut Rng) -> Adoption {
        pick(
            &[Adoption::None, Adoption::Gainful, Adoption::Siblings],
            rng,
        )
    }
}

impl Costed<'_> {
    pub fn reshape(&mut self, category: NodeId, rng: &mut Rng) {
        let problem = self.state.problem;
        if !self.state.is_in_tree(category) {
            if !problem.graph.is_range(category) || rng.f64() < LONE_RANGE {
                self.open(category, rng);
            }
            return;
        }
        match pick(&CHANGES, rng) {
            Change::Regroup => self.regroup(category, rng),
            Change::Close if !problem.required[category] => self.close(category),
            Change::Replace if !problem.required[category] => self.replace(category, rng),
            Change::Reparent | Change::Close | Change::Replace => self.reparent(category, rng),
        }
    }

    fn open(&mut self, category: NodeId, rng: &mut Rng) {
        let candidates = self.state.problem.candidates[category].len();
        let Some(holder) = random_holder(&self.state, category, rng).filter(|_| candidates > 1)
        else {
            return;
        };
        self.open_under(category, holder, Adoption::random(rng));
        if candidates > WIDE && rng.f64() < WITH_RANGES {
            self.open_ranges(category, rng);
        }
    }

    fn open_under(&mut self, category: NodeId, holder: NodeId, adoption: Adoption) {
        self.shift(category, Some(holder));
        let state = &self.state;
        let candidates = &state.problem.candidates[category];
        let is_open_category = |&candidate: &NodeId| {
            !state.problem.graph.is_leaf(candidate) && state.is_in_tree(candidate)
        };
        let mut adopted: Vec<NodeId> = candidates
            .iter()
            .copied()
            .filter(is_open_category)
            .collect();
        let path_cost = state.path_cost(Some(holder))
            + state.tolls.at(category, adopted.len().min(EXPECTED_LINKS));
        let gains = |candidate: NodeId| state.gain_at(candidate, category, path_cost) > 0.0;
        adopted.retain(|&candidate| match adoption {
            Adoption::None => false,
            Adoption::Gainful => gains(candidate),
            Adoption::Siblings => state.parent(candidate) == Some(holder) || gains(candidate),
        });
        self.state.steps += candidates.len() as u64 / NODES_SCANNED_PER_STEP;
        adopted
            .into_iter()
            .for_each(|candidate| self.shift(candidate, Some(category)));
    }

    /// Opens all ranges of one level directly under `category`.
    fn open_ranges(&mut self, category: NodeId, rng: &mut Rng) {
        let problem = self.state.problem;
        let graph = problem.graph;
        let candidates = &problem.candidates[category];
        let ranges: Vec<NodeId> = candidates
            .iter()
            .copied()
            .filter(|&candidate| graph.is_range(candidate) && !graph.is_leaf(candidate))
            .collect();
        self.state.steps += candidates.len() as u64 / NODES_SCANNED_PER_STEP;
        let below = |level: &[NodeId]| -> Vec<NodeId> {
            let is_below = |parent: NodeId| level.binary_search(&parent).is_ok();
            ranges
                .iter()
                .copied()
                .filter(|&range| graph.first_parent(range).is_some_and(is_below))
                .collect()
        };
        let mut level = below(&[category]);
        while rng.f64() < FINER_RANGES {
            match below(&level) {
                finer if finer.is_empty() => break,
                finer => level = finer,
            }
        }
        let adoption = Adoption::random(rng);
        for range in level {
            if !self.state.is_in_tree(range) {
                self.open_under(range, category, adoption);
            }
        }
    }

    fn close_ranges(&mut self, category: NodeId) {
        let problem = self.state.problem;
        let is_optional_range =
            |&child: &NodeId| problem.graph.is_range(child) && !problem.required[child];
        let ranges: Vec<NodeId> = self
            .state
            .children(category)
            .filter(is_optional_range)
            .collect();
        ranges.into_iter().for_each(|range| self.close(range));
    }

    /// Opens the ranges of `category`, closes them, or exchanges them for those of another level.
    fn regroup(&mut self, category: NodeId, rng: &mut Rng) {
        match rng.u32(..3) {
            0 => self.open_ranges(category, rng),
            1 => self.close_ranges(category),
            _ => self.exchange_ranges(category, rng),
        }
    }

    pub fn exchange_ranges(&mut self, category: NodeId, rng: &mut Rng) {
        if self.state.is_in_tree(category) {
            self.close_ranges(category);
            self.open_ranges(category, rng);
        }
    }

    fn reparent(&mut self, category: NodeId, rng: &mut Rng) {
        let from = self.state.parent(category);
        let others: Vec<NodeId> = self
            .state
            .open_holders(category)
            .filter(|&holder| Some(holder) != from)
            .collect();
        if !others.is_empty() {
            self.shift(category, Some(pick(&others, rng)));
        }
    }

    /// Closes `category`, and with an owner its ranges. The other categories below it move up.
    pub fn close(&mut self, category: NodeId) {
        let problem = self.state.problem;
        let Some(parent) = self.state.parent(category) else {
            return;
        };
        let mut closing = vec![category];
        while let Some(node) = closing.pop() {
            let below: Vec<NodeId> = self
                .state
                .children(node)
                .filter(|&child| !problem.graph.is_leaf(child))
                .collect();
            for child in below {
                if problem.may_hold(parent, child) {
                    self.shift(child, Some(parent));
                } else {
                    closing.push(child);
                }
            }
            self.shift(node, None);
        }
    }

    /// Closes `category` in favour of another that one of its children could hang under.
    fn replace(&mut self, category: NodeId, rng: &mut Rng) {
        let state = &self.state;
        let Some(child) = random_child(state, category, rng) else {
            return;
        };
        let most_pages = LARGEST_RIVAL * self.topics.members(category).len() + FEW_PAGES;
        let can_open = |&holder: &NodeId| {
            !state.is_in_tree(holder)
                && self.topics.members(holder).len() <= most_pages
                && state.open_holders(holder).any(|above| above != category)
        };
        let rivals: Vec<NodeId> = state.problem.holders[child]
            .iter()
            .copied()
            .filter(can_open)
            .collect();
        self.close(category);
        if !rivals.is_empty() {
            self.open(pick(&rivals, rng), rng);
        }
    }
}
