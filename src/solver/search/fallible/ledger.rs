//! The running cost of wrong turns, beside a [`State`] that keeps the cost of the right paths.
//!
//! Each page books how much of its traffic reads which node in vain. A page that moves changes only
//! its own bookings and two tolls. A visitor without recall tries every range below a node alike.
//! That is a *sweep*, and it is booked once, on the node, however many ranges there are.

use crate::solver::search::{NODES_SCANNED_PER_STEP, State};
use crate::solver::visits::{Precedence, Turn};
use crate::solver::{NodeId, PerNode, Topics};

/// What a node pays for being away from its first parent, as a share of the least toll. It decides ties only.
pub const DISPLACEMENT: f64 = 1e-10;

/// Traffic that goes astray at a node.
#[derive(Clone, Copy)]
struct Booking {
    node: NodeId,
    /// This traffic reads the node in vain.
    reading: f64,
    /// This traffic reads all the ranges below the node in vain.
    sweep_traffic: f64,
}

#[derive(Clone, Copy, Default)]
struct Account {
    /// The sums of the bookings on the node.
    reading: f64,
    sweep_traffic: f64,
    /// The cost of reading the node and coming back.
    in_vain: f64,
    /// The cost of reading all the ranges below it in vain, as far as they hang under each other.
    sweep_cost: f64,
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
#[derive(Clone, Copy, Default)]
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
            accounts: graph.per_node(Account::default()),
            bookings: Vec::new(),
            saved: Vec::new(),
            marks_made: 0,
            change: 0.0,
            displacement: DISPLACEMENT * state.tolls.unit(),
        };
        graph.nodes().for_each(|node| ledger.follow(state, node));
        ledger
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
        let account = self.accounts[page];
        if account.bookings_len == 0 {
            return;
        }
        self.edit(page).bookings_len = 0;
        for index in (account.bookings_start..).take(account.bookings_len as usize) {
            let booking = self.bookings[index];
            self.enter(booking.node, -booking.reading, -booking.sweep_traffic);
        }
    }

    /// Books for `page`, whose earlier bookings have been withdrawn.
    fn book(&mut self, page: NodeId, bookings: &[Booking]) {
        if bookings.is_empty() {
            return;
        }
        let start = self.bookings.len();
        let account = self.edit(page);
        account.bookings_start = start;
        account.bookings_len = bookings.len() as u32;
        self.bookings.extend_from_slice(bookings);
        for booking in bookings {
            self.enter(booking.node, booking.reading, booking.sweep_traffic);
        }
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
        for range in graph.ranges_bottom_up() {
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

    fn enter(&mut self, node: NodeId, reading: f64, sweep_traffic: f64) {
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

/// Traffic is rounded to multiples of this, so that it and its halves add and subtract exactly.
const GRAIN: f64 = 4.0 * f64::EPSILON;

/// The root's stop. It is nobody's child, so it also ends the lists of children.
const TOP: usize = 0;

/// A value for the visitors who know the date and the title of their page, and one for the others.
#[derive(Clone, Copy, Default)]
struct ByMemory {
    sharp: f64,
    vague: f64,
}

/// A category that fits the page.
#[derive(Clone, Copy)]
struct Stop {
    node: NodeId,
    is_range: bool,
    above: usize,
    first_child: usize,
    next_sibling: usize,
    /// What a wrong turn into it costs. For a vague visitor, less what the sweep of its parent covers.
    detour: ByMemory,
    /// The expected cost of the wrong turns on the way to it.
    lost: ByMemory,
    /// The traffic that reads it as part of a sweep.
    traffic_of_sweeps_above: f64,
    /// While booking: the chance that it is read in vain, and the next stop on the right path.
    chance: ByMemory,
    onward: Option<usize>,
}

/// The part of the tree that fits one page, and the wrong turns on the way to each place in it.
///
/// A link's parent fits whenever the link does. So the page's ancestors that are in the tree form a
/// tree themselves, and a visitor leaves it only for the ranges that the ledger sums.
pub struct Outlook<'p> {
    topics: &'p Topics,
    precedence: Precedence<'p>,
    page: NodeId,
    traffic: ByMemory,
    /// Each stop comes after its parent.
    stops: Vec<Stop>,
    stop_of: PerNode<u32>,
    bookings: Vec<Booking>,
    /// Work done since it was last taken.
    pub steps: u64,
}

impl<'p> Outlook<'p> {
    pub fn new(topics: &'p Topics, nodes: usize) -> Outlook<'p> {
        Outlook {
            topics,
            precedence: Precedence::new(topics),
            page: NodeId::ROOT,
            traffic: ByMemory::default(),
            stops: Vec::new(),
            stop_of: PerNode::filled(nodes, 0),
            bookings: Vec::new(),
            steps: 0,
        }
    }

    /// Finds the stops of `page`.
    pub fn survey(&mut self, state: &State<'_>, page: NodeId) {
        let grains = (state.weight(page) / GRAIN) as i64;
        let sharp = (grains as f64 * self.topics.recall) as i64;
        self.traffic = ByMemory {
            sharp: sharp as f64 * GRAIN,
            vague: (grains - sharp) as f64 * GRAIN,
        };
        self.page = page;
        self.stops.clear();
        let ancestors = &self.topics.above[page];
        for &node in ancestors.iter().filter(|&&node| state.is_in_tree(node)) {
            let index = self.stops.len();
            let above = state
                .parent(node)
                .map_or(TOP, |parent| self.stop_of[parent] as usize);
            let next_sibling = self
                .stops
                .get_mut(above)
                .map_or(TOP, |up| std::mem::replace(&mut up.first_child, index));
            self.stop_of[node] = index as u32;
            self.stops.push(Stop {
                node,
                is_range: state.problem.graph.is_range(node),
                above,
                first_child: TOP,
                next_sibling,
                detour: ByMemory::default(),
                lost: ByMemory::default(),
                traffic_of_sweeps_above: 0.0,
                chance: ByMemory::default(),
                onward: None,
            });
        }
        self.steps += ancestors.len() as u64 / NODES_SCANNED_PER_STEP + self.stops.len() as u64;
    }

    pub fn places(&self) -> impl Iterator<Item = NodeId> {
        self.stops.iter().map(|stop| stop.node)
    }

    /// Works out the wrong turns on the way to every stop.
    pub fn price_places(&mut self, ledger: &Ledger) {
        for index in (1..self.stops.len()).rev() {
            let stop = &mut self.stops[index];
            let account = &ledger.accounts[stop.node];
            stop.detour.sharp += account.in_vain;
            if !stop.is_range {
                stop.detour.vague += account.in_vain + account.sweep_cost;
            }
            let Stop { above, detour, .. } = *stop;
            self.stops[above].detour.sharp += detour.sharp;
            self.stops[above].detour.vague += detour.vague;
        }
        for right in 1..self.stops.len() {
            let Stop {
                node,
                is_range,
                above,
                ..
            } = self.stops[right];
            let Stop {
                node: parent,
                mut lost,
                traffic_of_sweeps_above,
                first_child: mut wrong,
                ..
            } = self.stops[above];
            while wrong != TOP {
                if wrong != right {
                    let chance = self.chance(wrong, right);
                    lost.sharp += chance.sharp * self.stops[wrong].detour.sharp;
                    lost.vague += chance.vague * self.stops[wrong].detour.vague;
                }
                wrong = self.stops[wrong].next_sibling;
            }
            let mut other_ranges = ledger.accounts[parent].sweep_cost;
            if is_range {
                other_ranges -= ledger.accounts[node].in_vain + ledger.accounts[node].sweep_cost;
                self.stops[right].traffic_of_sweeps_above =
                    traffic_of_sweeps_above + ledger.accounts[parent].sweep_traffic;
            }
            lost.vague += self.chance_of_sweep(right) * other_ranges.max(0.0);
            self.stops[right].lost = lost;
        }
    }

    /// What the page adds to the cost of wrong turns if it hangs under `holder`, whose toll in vain then is `in_vain`.
    pub fn surcharge(&self, ledger: &Ledger, holder: NodeId, in_vain: f64) -> f64 {
        let stop = &self.stops[self.stop_of[holder] as usize];
        let account = &ledger.accounts[holder];
        let own = self.traffic.sharp * stop.lost.sharp + self.traffic.vague * stop.lost.vague;
        own + (in_vain - account.in_vain) * (account.reading + stop.traffic_of_sweeps_above)
    }

    /// Books the wrong turns on the way to the page under `holder`.
    pub fn book(&mut self, ledger: &mut Ledger, holder: NodeId) {
        self.bookings.clear();
        let mut right = self.stop_of[holder] as usize;
        while right != TOP {
            let Stop {
                node,
                is_range,
                above,
                ..
            } = self.stops[right];
            self.stops[above].onward = Some(right);
            let sweep_traffic = self.traffic.vague * self.chance_of_sweep(right);
            self.note(self.stops[above].node, 0.0, sweep_traffic);
            if is_range {
                // For a page under Posts › 2019, the sweep of Posts has just charged for 2018, 2019
                // and 2020. But 2019 is no wrong turn, so it and the ranges below it are taken back.
                self.note(node, -sweep_traffic, -sweep_traffic);
            }
            right = above;
        }
        for index in 1..self.stops.len() {
            let Stop {
                node,
                is_range,
                above,
                ..
            } = self.stops[index];
            let chance = match self.stops[above].onward {
                Some(right) if right == index => continue,
                Some(right) => self.chance(index, right),
                None => self.stops[above].chance,
            };
            self.stops[index].chance = chance;
            let vague = if is_range {
                0.0
            } else {
                self.traffic.vague * chance.vague
            };
            self.note(node, self.traffic.sharp * chance.sharp + vague, vague);
        }
        self.steps += self.bookings.len() as u64;
        ledger.book(self.page, &self.bookings);
    }

    fn note(&mut self, node: NodeId, reading: f64, sweep_traffic: f64) {
        if reading != 0.0 || sweep_traffic != 0.0 {
            self.bookings.push(Booking {
                node,
                reading,
                sweep_traffic,
            });
        }
    }

    /// The chance that the stop `wrong` is tried before its sibling `right`.
    fn chance(&mut self, wrong: usize, right: usize) -> ByMemory {
        self.steps += 1;
        let sharp = self
            .precedence
            .turn(self.stops[wrong].node, self.stops[right].node)
            .chance();
        let vague = match (self.stops[wrong].is_range, self.stops[right].is_range) {
            (false, false) => sharp,
            (true, _) => self.chance_of_sweep(right),
            (false, true) => 1.0 - self.chance_of_sweep(wrong),
        };
        ByMemory { sharp, vague }
    }

    /// The chance that a vague visitor tries a range beside the stop `right` before it.
    fn chance_of_sweep(&self, right: usize) -> f64 {
        let stop = &self.stops[right];
        let owner = self.topics.owners[self.stops[stop.above].node];
        let is_narrower = !stop.is_range && self.topics.is_proper_part(stop.node, owner);
        if is_narrower {
            Turn::After.chance()
        } else {
            Turn::Either.chance()
        }
    }
}
