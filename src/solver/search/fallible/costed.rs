//! A tree under change whose wrong turns are counted too, and the random changes to its categories.

use fastrand::Rng;

use super::ledger::{Ledger, LedgerMark, Outlook};
use crate::solver::search::state::StateMark;
use crate::solver::search::{
    NODES_SCANNED_PER_STEP, PAGES_FLAGGED_PER_STEP, STEPS_PER_REBOOKING, State, Trial, pick,
};
use crate::solver::{Graph, NodeId, PerNode, Topics};

/// One round of a dense graph can outlast any budget, so no trial begins past this multiple of it.
const MOST_OVERRUN: f64 = 1.25;

/// Most trials on this many pages fail, so one page in a few is tried first.
const MANY_PAGES: usize = 100;
const PAGES_PER_SAMPLED: usize = 5;

/// The trial is given up if each of those loses more than this share of the least toll.
const CLEAR_LOSS: f64 = 0.1;

/// A point that a [`Reshaper`] can go back to.
#[derive(Clone, Copy, Default)]
pub struct TreeMark {
    state: StateMark,
    ledger: LedgerMark,
}

/// After any number of [`shift`](Reshaper::shift)s, the cost is right again once the tree has settled.
pub struct Reshaper<'p> {
    pub state: State<'p>,
    pub topics: &'p Topics,
    pub ledger: Ledger,
    outlook: Outlook<'p>,
    /// The pages whose bookings are out of date.
    stale: Vec<NodeId>,
    is_stale: PerNode<bool>,
    /// The categories that the rules may no longer let stay where they are.
    unchecked: Vec<NodeId>,
    holders: Vec<NodeId>,
    /// Where the current trial began.
    pub start: TreeMark,
    pub last_step: u64,
}

impl<'p> Reshaper<'p> {
    pub fn new(state: State<'p>, topics: &'p Topics, budget: u64) -> Reshaper<'p> {
        let nodes = state.problem.graph.len();
        let mut reshaper = Reshaper {
            ledger: Ledger::new(&state),
            outlook: Outlook::new(topics, nodes),
            stale: Vec::new(),
            unchecked: Vec::new(),
            is_stale: PerNode::filled(nodes, false),
            holders: Vec::new(),
            start: TreeMark::default(),
            last_step: (MOST_OVERRUN * budget as f64) as u64,
            state,
            topics,
        };
        for &page in &topics.members[NodeId::ROOT] {
            reshaper.rebook(page);
        }
        reshaper.commit();
        reshaper.start = reshaper.mark();
        reshaper
    }

    /// Moves `node` with its subtree. If it leaves the tree, its children must be leaves.
    pub fn shift(&mut self, node: NodeId, to: Option<NodeId>) {
        let from = self.state.parent(node);
        if let Some(holder) = to
            && self.state.problem.rules.is_some()
        {
            self.note_for_rules(node, holder);
        }
        self.state.shift(node, to);
        for changed in [Some(node), from, to].into_iter().flatten() {
            self.ledger.follow(&self.state, changed);
        }
        self.flag_pages(node);
    }

    /// Notes what may have to move once `node` hangs under `holder`. A category that opens is nearer
    /// to its members than their parents may be, and a list's first range cuts the whole list.
    fn note_for_rules(&mut self, node: NodeId, holder: NodeId) {
        let problem = self.state.problem;
        if problem.graph.is_leaf(node) {
            return;
        }
        self.unchecked.push(node);
        if self.state.is_in_tree(node) {
            return;
        }
        let cuts_list = problem.graph.is_range(node)
            && !problem.is_cut(holder, &|other| self.state.is_in_tree(other));
        if cuts_list {
            self.flag_pages(holder);
        }
        let below = &problem.candidates[if cuts_list { holder } else { node }];
        self.unchecked
            .extend(below.iter().filter(|&&other| !problem.graph.is_leaf(other)));
    }

    /// Gives each category that has lost its place under the rules another.
    fn place_categories(&mut self) {
        while let Some(category) = self.unchecked.pop() {
            let parent = self.state.parent(category);
            if parent.is_some_and(|parent| !self.state.may_hang(category, parent)) {
                self.open_missing_ranges(category);
                let is_open = |other| self.state.is_in_tree(other);
                let holder =
                    self.state
                        .problem
                        .first_allowed(category, std::iter::empty(), &is_open);
                self.shift(category, holder);
            }
        }
    }

    /// A range of a cut list is closed while it is empty, and opens for a node that has no other place.
    fn open_missing_ranges(&mut self, node: NodeId) {
        let problem = self.state.problem;
        while let Some(range) = problem.missing_range(node, &|other| self.state.is_in_tree(other)) {
            self.shift(range, problem.holders[range].first().copied());
        }
    }

    /// The pages at or below `node` look for their cheapest places when the tree settles.
    fn flag_pages(&mut self, node: NodeId) {
        let pages = &self.topics.members[node];
        self.state.steps += pages.len() as u64 / PAGES_FLAGGED_PER_STEP;
        for &page in pages {
            if !std::mem::replace(&mut self.is_stale[page], true) {
                self.stale.push(page);
            }
        }
    }

    /// Gives each leaf that a shift concerned its cheapest place, the heaviest first. If the first
    /// of many show that all since `mark` is a clear loss, it undoes that instead, and says false.
    pub fn settle_or_give_up(&mut self, mark: TreeMark) -> bool {
        self.place_categories();
        let pages = self.take_stale();
        let (sample, rest) = pages.split_at(if pages.len() < MANY_PAGES {
            0
        } else {
            pages.len() / PAGES_PER_SAMPLED
        });
        let at_first = self.change_since(mark);
        for &page in sample {
            self.relocate(page);
        }
        let weight: f64 = sample.iter().map(|&page| self.state.weight(page)).sum();
        let clear_loss = at_first.max(0.0) + CLEAR_LOSS * weight * self.state.tolls.unit();
        if !sample.is_empty() && self.change_since(mark) > clear_loss {
            self.undo_to(mark);
            return false;
        }
        for &page in rest {
            self.relocate(page);
        }
        true
    }

    /// Brings the cost up to date, and leaves every node where it is.
    pub fn settle_in_place(&mut self) {
        for page in self.take_stale() {
            self.rebook(page);
        }
    }

    fn take_stale(&mut self) -> Vec<NodeId> {
        let mut stale = std::mem::take(&mut self.stale);
        stale.sort_by_key(|&page| self.topics.ranks[page]);
        for &page in &stale {
            self.is_stale[page] = false;
        }
        stale
    }

    /// Moves a leaf to its cheapest place. A category stays, since its moves concern other pages.
    pub fn relocate(&mut self, page: NodeId) {
        let problem = self.state.problem;
        let is_free = problem.graph.is_leaf(page) && problem.holders[page].len() > 1;
        let Some(from) = self.state.parent(page).filter(|_| is_free) else {
            return self.rebook(page);
        };
        let may_stay = self.state.is_in_tree(from) && self.state.may_hang(page, from);
        if !may_stay {
            self.open_missing_ranges(page);
        }
        let Reshaper {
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
        if problem.holders[page].len() < self.topics.above[page].len() {
            holders.retain(|&holder| problem.may_hold(holder, page));
        }
        if problem.rules.is_some() {
            holders.retain(|&holder| {
                holder == from || problem.allows(page, holder, &|other| state.is_in_tree(other))
            });
        }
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

    pub fn mark(&mut self) -> TreeMark {
        TreeMark {
            state: self.state.mark(),
            ledger: self.ledger.mark(),
        }
    }

    pub fn change_since(&self, mark: TreeMark) -> f64 {
        self.state.value_since(mark.state) + self.ledger.change_since(mark.ledger)
    }

    /// Undoes all since `mark`, unless it raised the value by less than `allowance`.
    pub fn keep_if_below(&mut self, mark: TreeMark, allowance: f64) {
        if self.change_since(mark) < allowance {
            return;
        }
        self.undo_to(mark);
    }

    fn undo_to(&mut self, mark: TreeMark) {
        self.state.undo_to(mark.state);
        self.ledger.undo_to(mark.ledger);
    }

    pub fn commit(&mut self) {
        self.state.commit();
        self.ledger.commit();
    }
}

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

/// Which of the open categories that could hang under a new one move there.
#[derive(Clone, Copy)]
enum Adoption {
    None,
    /// The categories whose right paths get cheaper move.
    Gainful,
    /// The gainful categories move, and so do all that would be its siblings.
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

impl Reshaper<'_> {
    pub fn reshape(&mut self, category: NodeId, rng: &mut Rng) {
        let problem = self.state.problem;
        if !self.state.is_in_tree(category) {
            let may_open = !problem.graph.is_range(category)
                || (problem.rules.is_none() && rng.f64() < LONE_RANGE);
            if may_open {
                self.open(category, rng);
            }
            return;
        }
        // Under the rules a range comes and goes with its siblings.
        if problem.rules.is_some() && problem.graph.is_range(category) {
            return self.regroup(category, rng);
        }
        // A required category cannot close, so it moves instead.
        let (close, replace): (Trial<Self>, Trial<Self>) = if problem.required[category] {
            (Self::reparent, Self::reparent)
        } else {
            (|tree, category, _| tree.close(category), Self::replace)
        };
        // One trial is drawn, so each is listed as often as it should be tried.
        let trial = pick(
            &[
                Self::regroup,
                Self::reparent,
                Self::reparent,
                close,
                replace,
                replace,
            ],
            rng,
        );
        trial(self, category, rng);
    }

    fn open(&mut self, category: NodeId, rng: &mut Rng) {
        let candidates = self.state.problem.candidates[category].len();
        let Some(holder) = self
            .state
            .random_holder(category, rng)
            .filter(|_| candidates > 1)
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
        let mut adopted = candidates.to_vec();
        adopted.retain(|&node| !state.problem.graph.is_leaf(node) && state.is_in_tree(node));
        let path_cost = state.path_cost(Some(holder))
            + state.tolls.at(category, adopted.len().min(EXPECTED_LINKS));
        let gains = |candidate: NodeId| state.gain_at(candidate, category, path_cost) > 0.0;
        adopted.retain(|&candidate| match adoption {
            Adoption::None => false,
            Adoption::Gainful => gains(candidate),
            Adoption::Siblings => state.parent(candidate) == Some(holder) || gains(candidate),
        });
        self.state.steps += candidates.len() as u64 / NODES_SCANNED_PER_STEP;
        for candidate in adopted {
            self.shift(candidate, Some(category));
        }
    }

    /// Opens all ranges of one level directly under `category`.
    fn open_ranges(&mut self, category: NodeId, rng: &mut Rng) {
        let problem = self.state.problem;
        let graph = problem.graph;
        let candidates = &problem.candidates[category];
        let mut ranges = candidates.to_vec();
        ranges.retain(|&candidate| graph.is_range_category(candidate));
        self.state.steps += candidates.len() as u64 / NODES_SCANNED_PER_STEP;
        let mut level = next_level(graph, &ranges, &[category]);
        while rng.f64() < FINER_RANGES {
            match next_level(graph, &ranges, &level) {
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

    pub fn close_ranges(&mut self, category: NodeId) {
        let problem = self.state.problem;
        let mut ranges: Vec<NodeId> = self.state.children(category).collect();
        ranges.retain(|&child| problem.graph.is_range(child) && !problem.required[child]);
        for range in ranges {
            self.close(range);
        }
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
        let Some(child) = state.random_child(category, rng) else {
            return;
        };
        let most_pages = LARGEST_RIVAL * self.topics.members[category].len() + FEW_PAGES;
        let mut rivals = state.problem.holders[child].to_vec();
        rivals.retain(|&rival| {
            !state.is_in_tree(rival)
                && self.topics.members[rival].len() <= most_pages
                && state.open_holders(rival).any(|above| above != category)
        });
        self.close(category);
        if !rivals.is_empty() {
            self.open(pick(&rivals, rng), rng);
        }
    }
}

/// Those of `ranges` whose first parent is in the sorted `level`.
fn next_level(graph: &Graph, ranges: &[NodeId], level: &[NodeId]) -> Vec<NodeId> {
    let is_in_level = |parent: NodeId| level.binary_search(&parent).is_ok();
    let mut next = ranges.to_vec();
    next.retain(|&range| graph.first_parent(range).is_some_and(is_in_level));
    next
}
