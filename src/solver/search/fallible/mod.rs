//! The trials for a fallible visitor.
//!
//! A category that opens, closes or moves changes the wrong turns of all its pages, wherever they
//! are. So a trial reshapes the categories first, and then lets each page concerned take its
//! cheapest place, once.

mod costed;
mod ledger;

use std::cmp::Reverse;

use fastrand::Rng;

use super::state::Move;
use super::{CHILDREN_SCANNED, State, Trials};
use crate::solver::{NodeId, Tree};
use ledger::DISPLACEMENT;

pub(super) use costed::Reshaper;

/// Before the first round, a list of this many links gets a few tries at ranges, and each topic at opening.
const LONG_LIST: usize = 16;
const TRIES_AT_RANGES: usize = 5;
const TRIES_AT_TOPICS: usize = 2;

/// A range that ends up with no more children than this is seldom worth its click.
const NEARLY_EMPTY: usize = 2;

/// Leaves come to rest after two or three passes. This only bounds the time.
const MOST_SETTLING_PASSES: usize = 8;

impl<'p> Trials<'p> for Reshaper<'p> {
    fn state(&mut self) -> &mut State<'p> {
        &mut self.state
    }

    /// Sums the cost of all wrong turns afresh, and commits.
    fn wrong_turns(&mut self) -> f64 {
        self.ledger.tidy(&self.state);
        self.ledger.cost(&self.state)
    }

    /// A large graph gets few rounds, so the choices that matter most are made first.
    fn prepare(&mut self, rng: &mut Rng) {
        self.cut_long_lists(rng);
        self.try_closed_topics(rng);
    }

    fn disturb(&mut self, category: NodeId, rng: &mut Rng) {
        self.begin_trial(|tree| tree.reshape(category, rng));
    }

    fn conclude(&mut self, allowance: f64) {
        self.keep_if_below(self.start, allowance);
        self.commit();
    }

    fn descend(&mut self, node: NodeId) {
        // The rules leave most pages one place, and pricing that would only spend steps.
        let is_ruled = self.state.problem.rules.is_some();
        let has_choice = !is_ruled || self.state.open_holders(node).nth(1).is_some();
        if self.state.problem.graph.is_leaf(node) && has_choice {
            self.relocate(node);
            self.close_emptied();
            self.commit();
        }
    }

    fn swap(&mut self, node: NodeId, allowance: f64) {
        if !self.state.problem.graph.is_leaf(node) {
            return;
        }
        let Some(other) = self.state.swap_partner(node) else {
            return;
        };
        if self.topics.members[other].len() > CHILDREN_SCANNED {
            return;
        }
        self.start = self.mark();
        let here = self.state.parent(node);
        self.shift(node, self.state.parent(other));
        self.shift(other, here);
        self.settle_in_place();
        self.conclude(allowance);
    }
}

impl Reshaper<'_> {
    /// The tree once no leaf gains by moving, and no category is needless or broader than it need be.
    pub fn settle_leaves(mut self) -> Tree {
        let mut settled = self.state.tree();
        for _ in 0..MOST_SETTLING_PASSES {
            let problem = self.state.problem;
            for &node in &problem.graph.top_down {
                self.descend(node);
            }
            for &category in &problem.categories {
                self.close_if_lone(category);
                self.prefer_narrower(category);
                self.join_ranges_if_gainful(category);
            }
            let tree = self.state.tree();
            if tree == settled {
                break;
            }
            settled = tree;
        }
        settled
    }

    /// A list that other categories have drained is better off whole.
    fn join_ranges_if_gainful(&mut self, list: NodeId) {
        let state = &self.state;
        if state.problem.is_cut(list, &|node| state.is_in_tree(node)) {
            self.start = self.mark();
            self.close_ranges(list);
            self.settle_or_give_up(self.start);
            self.close_emptied();
            self.conclude(0.0);
        }
    }

    /// A lone child cannot leave on its own for a parent that is at the cap.
    fn close_if_lone(&mut self, category: NodeId) {
        if self.state.degree(category) == 1 {
            self.close_if_gainful(category);
            self.close_emptied();
            self.commit();
        }
    }

    /// Replaces `category` by a closed one below it that can take all its children, if that costs no
    /// more. "More topics" with only soups in it had better be called "soup".
    fn prefer_narrower(&mut self, category: NodeId) {
        let state = &self.state;
        let problem = state.problem;
        let Some(parent) = state.parent_if_optional(category) else {
            return;
        };
        let children: Vec<NodeId> = state.children(category).collect();
        let Some(&first) = children.first() else {
            return;
        };
        // A folder of recipes with only soups left in it is no better.
        let pages = |node: NodeId| self.topics.size(node);
        let is_narrower = |other| {
            problem.may_hold(category, other)
                || (problem.rules.is_some() && pages(other) < pages(category) && children.len() > 1)
        };
        let stand_ins = problem.holders[first].iter().copied().filter(|&other| {
            !state.is_in_tree(other)
                && !problem.graph.is_range(other)
                && is_narrower(other)
                && problem.may_hold(parent, other)
                && children.iter().all(|&child| problem.may_hold(other, child))
        });
        let Some(narrower) = stand_ins.min_by_key(|&other| self.topics.members[other].len()) else {
            return;
        };
        // The narrower category may be away from its first parent, as may the pages that leave a folder
        // for it, and that alone must not count against it.
        let displaced = if problem.rules.is_some() {
            children.len() + 2
        } else {
            2
        };
        let tie = displaced as f64 * DISPLACEMENT * state.tolls.unit();
        self.start = self.mark();
        self.shift(narrower, Some(parent));
        for child in children {
            self.shift(child, Some(narrower));
        }
        self.shift(category, None);
        // The rules may draw the other pages of the narrower category into it.
        if self.state.problem.rules.is_some() {
            self.settle_or_give_up(self.start);
            self.close_emptied();
        }
        self.settle_in_place();
        self.conclude(tie);
    }

    /// Beside a list that is still uncut, any tag looks like a gain, and the search would not find its way back.
    fn cut_long_lists(&mut self, rng: &mut Rng) {
        for &category in self.state.problem.categories.iter().rev() {
            if self.state.degree(category) < LONG_LIST {
                continue;
            }
            for _ in 0..TRIES_AT_RANGES {
                self.begin_trial(|tree| tree.exchange_ranges(category, rng));
                self.conclude(0.0);
            }
        }
    }

    /// Gives trials to the topics that are outside the tree, the largest first.
    fn try_closed_topics(&mut self, rng: &mut Rng) {
        let state = &self.state;
        let mut closed = state.problem.categories.clone();
        closed.retain(|&node| !state.problem.graph.is_range(node) && !state.is_in_tree(node));
        closed.sort_by_key(|&topic| Reverse(self.topics.members[topic].len()));
        for topic in closed.repeat(TRIES_AT_TOPICS) {
            self.disturb(topic, rng);
            self.conclude(0.0);
        }
    }

    /// Changes the categories, and repairs what that invites.
    fn begin_trial(&mut self, reshape: impl FnOnce(&mut Self)) {
        self.start = self.mark();
        self.state.steps += 1;
        if self.state.steps > self.last_step {
            return;
        }
        reshape(self);
        if !self.settle_or_give_up(self.start) {
            return;
        }
        self.close_emptied();
        self.review_moved_pages();
        self.close_drained();
    }

    /// The first pages to move saw a new category nearly empty, and may regret it now that it is full.
    fn review_moved_pages(&mut self) {
        let mut pages: Vec<NodeId> = self.state.journal.iter().map(|moved| moved.node).collect();
        pages.retain(|&node| self.state.problem.graph.is_leaf(node));
        for page in pages {
            self.relocate(page);
        }
        self.close_emptied();
    }

    /// Closes, where that gains, the categories that the trial has taken half of their children
    /// from, and the ranges that it has opened together but that stay nearly empty.
    fn close_drained(&mut self) {
        let state = &self.state;
        let mut donors: Vec<NodeId> = state
            .journal
            .iter()
            .filter_map(|moved| moved.from)
            .collect();
        donors.sort_unstable();
        let drained = donors
            .chunk_by(|a, b| a == b)
            .filter(|losses| state.degree(losses[0]) <= losses.len());
        let mut doubtful: Vec<NodeId> = drained.map(|losses| losses[0]).collect();
        let opened: Vec<NodeId> = state
            .journal
            .iter()
            .filter(|moved| moved.from.is_none())
            .map(|moved| moved.node)
            .collect();
        if opened.len() > 1 {
            doubtful.extend(
                opened
                    .into_iter()
                    .filter(|&range| state.degree(range) <= NEARLY_EMPTY),
            );
        }
        for category in doubtful {
            self.close_if_gainful(category);
        }
        self.close_emptied();
    }

    fn close_if_gainful(&mut self, category: NodeId) {
        if self.state.parent_if_optional(category).is_none() {
            return;
        }
        let mark = self.mark();
        self.close(category);
        if self.settle_or_give_up(mark) {
            self.keep_if_below(mark, 0.0);
        }
    }

    /// Closes the optional categories that the moves since the last commit have left empty.
    fn close_emptied(&mut self) {
        let mut checked = 0;
        while let Some(&Move { node, from }) = self.state.journal.get(checked) {
            checked += 1;
            for category in from.into_iter().chain([node]) {
                if self.state.degree(category) == 0
                    && self.state.parent_if_optional(category).is_some()
                {
                    self.shift(category, None);
                }
            }
        }
        self.settle_in_place();
    }
}

#[cfg(test)]
mod tests {
    //! The running cost, which the public API does not show, against a fresh count.

    use super::*;
    use crate::solver::search::Search;
    use crate::solver::{Effort, Graph, GraphBuilder, Limits, Problem, Topics};

    const COSTS: [&str; 6] = [
        "affine:2,0.25",
        "linear",
        "log",
        "ceil-log",
        "constant",
        "table:0,1,1,4",
    ];

    /// Categories with up to two parents, some of them ranges and some destinations, and leaves with up to four.
    fn random_graph(rng: &mut Rng) -> Graph {
        let mut builder = GraphBuilder::new("root");
        let mut categories = vec![NodeId::ROOT];
        for _ in 0..rng.usize(2..14) {
            let category =
                builder.add_node("category", if rng.u8(..4) == 0 { rng.f64() } else { 0.0 });
            (0..rng.usize(1..=2)).for_each(|_| {
                builder.add_edge(categories[rng.usize(..categories.len())], category)
            });
            if rng.u8(..5) < 2 {
                builder.mark_range(category);
            }
            categories.push(category);
        }
        for index in 0..if rng.u8(..5) == 0 {
            rng.usize(150..400)
        } else {
            rng.usize(5..50)
        } {
            let leaf = builder.add_node(
                "leaf",
                if index % 9 == 8 {
                    0.0
                } else {
                    1.0 / (rng.f64() + 0.02)
                },
            );
            for _ in 0..rng.usize(1..=4) {
                builder.add_edge(categories[rng.usize(..categories.len())], leaf);
            }
        }
        builder.build().unwrap()
    }

    #[test]
    fn the_running_cost_equals_a_fresh_count_after_any_moves() {
        let mut rng = Rng::with_seed(1);
        let mut changes = 0;
        for round in 0..150 {
            let (graph, mut limits) = (random_graph(&mut rng), Limits::default());
            if rng.bool() {
                limits.extra_link();
            }
            let paper = Problem::new(
                &graph,
                &COSTS[round % COSTS.len()].parse().unwrap(),
                &limits,
            )
            .unwrap();
            let recall = [0.0, 0.3, 0.5, 1.0][rng.usize(..4)];
            let problem = paper
                .with_range_rule(Topics::new(&graph, recall).unwrap().into())
                .unwrap();
            let (search, topics) = (
                Search::new(&problem, Effort::Quick),
                problem.topics.as_ref().unwrap(),
            );
            let state = search.state(&problem.tolls, &problem.folder_tree());
            let mut reshaper = Reshaper::new(state, topics, u64::MAX);
            reshaper.prepare(&mut rng);
            let mut running = problem.objective(&reshaper.state.tree());
            for _ in 0..60 {
                let before = reshaper.state.tree();
                reshaper.disturb(
                    problem.categories[rng.usize(..problem.categories.len())],
                    &mut rng,
                );
                let (change, is_kept) = (reshaper.change_since(reshaper.start), rng.u8(..3) > 0);
                reshaper.conclude(if is_kept {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                });
                running += if is_kept { change } else { 0.0 };
                let after = reshaper.state.tree();
                problem.check(&after).unwrap();
                assert!(is_kept || after == before);
                assert!(
                    (running - problem.objective(&after)).abs() < 1e-6,
                    "round {round}: the change is off"
                );
                changes += usize::from(after != before);

                let node = graph.nodes().nth(rng.usize(..graph.len())).unwrap();
                reshaper.swap(node, f64::INFINITY);
                reshaper.descend(node);
                running = reshaper.state.score().cost + reshaper.ledger.cost(&reshaper.state);
                let fresh = problem.objective(&reshaper.state.tree());
                assert!(
                    (running - fresh).abs() < 1e-6,
                    "round {round}: {running} against {fresh}"
                );
            }
            let tidied = reshaper.wrong_turns() + reshaper.state.score().cost;
            assert!(
                (tidied - running).abs() < 1e-6,
                "round {round}: {tidied} once tidied, {running} before"
            );
        }
        assert!(changes > 1500, "only {changes} trials changed the tree");
    }
}
