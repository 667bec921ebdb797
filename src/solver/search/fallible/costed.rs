//! A tree under change whose wrong turns are counted too.

use super::ledger::{self, Ledger};
use super::outlook::Outlook;
use crate::solver::node::{NodeId, PerNode};
use crate::solver::search::state::{self, State};
use crate::solver::search::steps::{PAGES_FLAGGED_PER_STEP, STEPS_PER_REBOOKING};
use crate::solver::topics::Topics;

/// Most trials on this many pages fail, so one page in a few is tried first.
const MANY_PAGES: usize = 100;
const PAGES_PER_SAMPLED: usize = 5;

/// The trial is given up if each of those loses more than this share of the least toll.
const CLEAR_LOSS: f64 = 0.1;

/// A point that a [`Costed`] tree can go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    state: state::Mark,
    ledger: ledger::Mark,
}

/// After any number of [`shift`](Costed::shift)s, the cost is right again once the tree has settled.
pub struct Costed<'p> {
    pub state: State<'p>,
    pub topics: &'p Topics,
    ledger: Ledger,
    outlook: Outlook<'p>,
    /// The pages whose bookings are out of date.
    stale: Vec<NodeId>,
    is_stale: PerNode<bool>,
    holders: Vec<NodeId>,
}

impl<'p> Costed<'p> {
    pub fn new(state: State<'p>, topics: &'p Topics) -> Costed<'p> {
        let nodes = state.problem.graph.len();
        let mut costed = Costed {
            ledger: Ledger::new(&state),
            outlook: Outlook::new(topics, nodes),
            stale: Vec::new(),
            is_stale: PerNode::filled(nodes, false),
            holders: Vec::new(),
            state,
            topics,
        };
        topics
            .members(NodeId::ROOT)
            .iter()
            .for_each(|&page| costed.rebook(page));
        costed.commit();
        costed
    }

    /// Moves `node` with its subtree. If it leaves the tree, its children must be leaves.
    pub fn shift(&mut self, node: NodeId, to: Option<NodeId>) {
        let from = self.state.parent(node);
        self.state.shift(node, to);
        for changed in [Some(node), from, to].into_iter().flatten() {
            self.ledger.follow(&self.state, changed);
        }
        self.review_pages_of(node);
    }

    /// Has the pages at or below `node` look for their cheapest places when the tree settles.
    fn review_pages_of(&mut self, node: NodeId) {
        let pages = self.topics.members(node);
        self.state.steps += pages.len() as u64 / PAGES_FLAGGED_PER_STEP;
        for &page in pages {
            if !std::mem::replace(&mut self.is_stale[page], true) {
                self.stale.push(page);
            }
        }
    }

    /// Gives each leaf that a shift concerned its cheapest place, the heaviest first. If the first
    /// of many show that all since `mark` is a clear loss, it undoes that instead, and says false.
    pub fn settle_or_give_up(&mut self, mark: Mark) -> bool {
        let pages = self.take_stale();
        let (sample, rest) = pages.split_at(if pages.len() < MANY_PAGES {
            0
        } else {
            pages.len() / PAGES_PER_SAMPLED
        });
        let at_first = self.change_since(mark);
        sample.iter().for_each(|&page| self.relocate(page));
        let weight: f64 = sample.iter().map(|&page| self.state.weight(page)).sum();
        let clear_loss = at_first.max(0.0) + CLEAR_LOSS * weight * self.state.tolls.unit();
        if !sample.is_empty() && self.change_since(mark) > clear_loss {
            self.undo_to(mark);
            return false;
        }
        rest.iter().for_each(|&page| self.relocate(page));
        true
    }

    /// Brings the cost up to date, and leaves every node where it is.
    pub fn settle_in_place(&mut self) {
        self.take_stale()
            .into_iter()
            .for_each(|page| self.rebook(page));
    }

    fn take_stale(&mut self) -> Vec<NodeId> {
        let mut stale = std::mem::take(&mut self.stale);
        stale.sort_by_key(|&page| self.topics.rank(page));
        stale.iter().for_each(|&page| self.is_stale[page] = false);
        stale
    }

    /// Moves a leaf to its cheapest place. A category stays, since its moves concern other pages.
    pub fn relocate(&mut self, page: NodeId) {
        let problem = self.state.problem;
        let is_free = problem.graph.is_leaf(page) && problem.holders[page].len() > 1;
        let Some(from) = self.state.parent(page).filter(|_| is_free) else {
            return self.rebook(page);
        };
        let Costed {
            state,
            ledger,
            outlook,
            holders,
            ..
        } = self;
        let degree_of_from = state.degree(from);
        ledger.withdraw(page);
        ledger.set_degree(state, from, degree_of_from - 1);
        outlook.survey(state, page);
        outlook.price_places(ledger);
        holders.clear();
        holders.extend(outlook.places());
        if problem.holders[page].len() < self.topics.above(page).len() {
            holders.retain(|&holder| problem.may_hold(holder, page));
        }
        let may_stay = state.is_in_tree(from);
        state.shift_to_cheapest_with(page, holders, may_stay, |state, holder| {
            let in_vain = state.tolls.in_vain(holder, state.degree(holder) + 1);
            outlook.surcharge(ledger, holder, in_vain)
                + ledger.displacement(state, page, Some(holder))
        });
        let to = state.parent(page).unwrap_or(from);
        ledger.follow(state, page);
        ledger.follow(state, to);
        outlook.book(ledger, to);
        state.steps += std::mem::take(&mut outlook.steps);
    }

    fn rebook(&mut self, page: NodeId) {
        self.ledger.withdraw(page);
        if let Some(parent) = self.state.parent(page) {
            self.outlook.survey(&self.state, page);
            self.outlook.book(&mut self.ledger, parent);
        }
        self.state.steps += STEPS_PER_REBOOKING + std::mem::take(&mut self.outlook.steps);
    }

    /// The cost of all wrong turns, summed afresh. Commits.
    pub fn wrong_turns(&mut self) -> f64 {
        self.ledger.tidy(&self.state);
        self.ledger_cost()
    }

    /// The same from the running sums.
    pub fn ledger_cost(&self) -> f64 {
        self.ledger.cost(&self.state)
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            state: self.state.mark(),
            ledger: self.ledger.mark(),
        }
    }

    pub fn change_since(&self, mark: Mark) -> f64 {
        self.state.value_since(mark.state) + self.ledger.change_since(mark.ledger)
    }

    /// Undoes all since `mark`, unless it raised the value by less than `allowance`. Says whether it is kept.
    pub fn keep_if_below(&mut self, mark: Mark, allowance: f64) -> bool {
        let keep = self.change_since(mark) < allowance;
        if !keep {
            self.undo_to(mark);
        }
        keep
    }

    fn undo_to(&mut self, mark: Mark) {
        self.state.undo_to(mark.state);
        self.ledger.undo_to(mark.ledger);
    }

    pub fn commit(&mut self) {
        self.state.commit();
        self.ledger.commit();
    }
}
