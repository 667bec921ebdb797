//! The running cost of wrong turns, beside a [`State`] that keeps the cost of the right paths.
//!
//! Each page books how much of its traffic reads which node in vain. A page that moves changes only
//! its own bookings and two tolls. A visitor without recall tries every range below a node alike.
//! That is a *sweep*, and it is booked once, on the node, however many ranges there are.

use crate::solver::search::State;
use crate::solver::{NodeId, PerNode};

/// What a node pays for being away from its first parent, as a share of the least toll. It decides ties only.
pub const DISPLACEMENT: f64 = 1e-10;

/// Traffic that goes astray at a node.
#[derive(Clone, Copy, Debug)]
pub struct Booking {
    pub node: NodeId,
    /// This traffic reads the node in vain.
    pub reading: f64,
    /// This traffic reads all the ranges below the node in vain.
    pub sweep_traffic: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Account {
    /// The sums of the bookings on the node.
    pub reading: f64,
    pub sweep_traffic: f64,
    /// The cost of reading the node and coming back.
    pub in_vain: f64,
    /// The cost of reading all the ranges below it in vain, as far as they hang under each other.
    pub sweep_cost: f64,
    parent: Option<NodeId>,
    /// Where the bookings of the node's own visitors are.
    bookings_start: usize,
    bookings_len: u32,
    /// The mark after which the account was last saved.
    saved_at: u64,
}

/// An account as it was before an edit.
struct Saved {
    node: NodeId,
    account: Account,
}

/// A point since the last commit that a [`Ledger`] can go back to.
#[derive(Clone, Copy, Debug)]
pub struct LedgerMark {
    saved: usize,
    bookings: usize,
    change: f64,
}

pub struct Ledger {
    accounts: PerNode<Account>,
    /// This list only grows, so that an undo finds the old bookings. [`Ledger::tidy`] drops the dead ones.
    bookings: Vec<Booking>,
    /// An undo restores these accounts. Undoing by subtraction would lose small sums beside a huge toll.
    saved: Vec<Saved>,
    marks_made: u64,
    change: f64,
    displacement: f64,
}

impl Ledger {
    /// A ledger for the tree of `state`, with nothing booked.
    pub fn new(state: &State<'_>) -> Ledger {
        let graph = state.problem.graph;
        let mut ledger = Ledger {
            accounts: PerNode::filled(graph.len(), Account::default()),
            bookings: Vec::new(),
            saved: Vec::new(),
            marks_made: 0,
            change: 0.0,
            displacement: DISPLACEMENT * state.tolls.unit(),
        };
        graph.nodes().for_each(|node| ledger.follow(state, node));
        ledger
    }

    pub fn account(&self, node: NodeId) -> &Account {
        &self.accounts[node]
    }

    /// What `node` pays for hanging under `parent`, so that ties go to the folders.
    pub fn displacement(&self, state: &State<'_>, node: NodeId, parent: Option<NodeId>) -> f64 {
        if parent.is_none() || parent == state.problem.graph.first_parent(node) {
            0.0
        } else {
            self.displacement
        }
    }

    /// Takes note of the parent and the degree that `node` now has.
    pub fn follow(&mut self, state: &State<'_>, node: NodeId) {
        let old = self.accounts[node].parent;
        let new = state.parent(node);
        if old != new {
            self.change +=
                self.displacement(state, node, new) - self.displacement(state, node, old);
            let whole = self.accounts[node].in_vain + self.accounts[node].sweep_cost;
            self.add_to_sweeps_above(state, node, -whole);
            self.edit(node).parent = new;
            self.add_to_sweeps_above(state, node, whole);
        }
        if !state.problem.graph.is_leaf(node) {
            self.set_degree(state, node, state.degree(node));
        }
    }

    pub fn set_degree(&mut self, state: &State<'_>, category: NodeId, degree: usize) {
        let in_vain = state.tolls.in_vain(category, degree);
        let rise = in_vain - self.accounts[category].in_vain;
        if rise != 0.0 {
            self.edit(category).in_vain = in_vain;
            self.change += rise * self.accounts[category].reading;
            self.add_to_sweeps_above(state, category, rise);
        }
    }

    /// Takes back all that `page` has booked.
    pub fn withdraw(&mut self, page: NodeId) {
        let Account {
            bookings_start,
            bookings_len,
            ..
        } = self.accounts[page];
        if bookings_len == 0 {
            return;
        }
        self.edit(page).bookings_len = 0;
        for index in bookings_start..bookings_start + bookings_len as usize {
            let booking = self.bookings[index];
            self.enter(Booking {
                node: booking.node,
                reading: -booking.reading,
                sweep_traffic: -booking.sweep_traffic,
            });
        }
    }

    /// Books for `page`, whose earlier bookings have been withdrawn.
    pub fn book(&mut self, page: NodeId, bookings: &[Booking]) {
        if bookings.is_empty() {
            return;
        }
        let start = self.bookings.len();
        let account = self.edit(page);
        account.bookings_start = start;
        account.bookings_len = bookings.len() as u32;
        self.bookings.extend_from_slice(bookings);
        bookings.iter().for_each(|&booking| self.enter(booking));
    }

    /// The whole cost, in O(nodes).
    pub fn cost(&self, state: &State<'_>) -> f64 {
        let mut cost = 0.0;
        for (node, account) in self.accounts.iter() {
            let wrong_turns =
                account.reading * account.in_vain + account.sweep_traffic * account.sweep_cost;
            cost += wrong_turns + self.displacement(state, node, account.parent);
        }
        cost
    }

    /// Sums the sweeps afresh so that rounding cannot build up, frees dead bookings, and commits.
    pub fn tidy(&mut self, state: &State<'_>) {
        let graph = state.problem.graph;
        let mut live = Vec::new();
        for account in self.accounts.values_mut() {
            let bookings =
                &self.bookings[account.bookings_start..][..account.bookings_len as usize];
            account.bookings_start = if bookings.is_empty() { 0 } else { live.len() };
            account.sweep_cost = 0.0;
            live.extend_from_slice(bookings);
        }
        self.bookings = live;
        for &range in graph
            .top_down
            .iter()
            .rev()
            .filter(|&&node| graph.is_range_category(node))
        {
            let account = self.accounts[range];
            if let Some(parent) = account.parent {
                self.accounts[parent].sweep_cost += account.in_vain + account.sweep_cost;
            }
        }
        self.commit();
    }

    pub fn mark(&mut self) -> LedgerMark {
        self.marks_made += 1;
        LedgerMark {
            saved: self.saved.len(),
            bookings: self.bookings.len(),
            change: self.change,
        }
    }

    pub fn change_since(&self, mark: LedgerMark) -> f64 {
        self.change - mark.change
    }

    pub fn undo_to(&mut self, mark: LedgerMark) {
        for Saved { node, account } in self.saved.drain(mark.saved..).rev() {
            self.accounts[node] = account;
        }
        self.bookings.truncate(mark.bookings);
        self.change = mark.change;
    }

    pub fn commit(&mut self) {
        self.saved.clear();
        self.change = 0.0;
    }

    fn enter(
        &mut self,
        Booking {
            node,
            reading,
            sweep_traffic,
        }: Booking,
    ) {
        let account = self.edit(node);
        account.reading += reading;
        account.sweep_traffic += sweep_traffic;
        self.change += reading * account.in_vain + sweep_traffic * account.sweep_cost;
    }

    fn add_to_sweeps_above(&mut self, state: &State<'_>, mut node: NodeId, cost: f64) {
        while state.problem.graph.is_range_category(node)
            && let Some(parent) = self.accounts[node].parent
        {
            self.edit(parent).sweep_cost += cost;
            self.change += cost * self.accounts[parent].sweep_traffic;
            node = parent;
        }
    }

    fn edit(&mut self, node: NodeId) -> &mut Account {
        let account = &mut self.accounts[node];
        if account.saved_at != self.marks_made {
            self.saved.push(Saved {
                node,
                account: *account,
            });
            account.saved_at = self.marks_made;
        }
        account
    }
}
