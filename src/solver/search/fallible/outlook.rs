//! The part of the tree that fits one page, and the wrong turns on the way to each place in it.
//!
//! A link's parent fits whenever the link does. So the page's ancestors that are in the tree form a
//! tree themselves, and a visitor leaves it only for the ranges that the ledger sums.

use super::ledger::{Booking, Ledger};
use crate::solver::search::{NODES_SCANNED_PER_STEP, State};
use crate::solver::visits::{Precedence, Turn};
use crate::solver::{NodeId, PerNode, Topics};

/// Traffic is rounded to multiples of this, so that it and its halves add and subtract exactly.
const GRAIN: f64 = 4.0 * f64::EPSILON;

/// The root's stop. It is nobody's child, so it also ends the lists of children.
const TOP: usize = 0;

/// A value for the visitors who know the date and the title of their page, and one for the others.
#[derive(Clone, Copy, Debug, Default)]
struct ByMemory {
    sharp: f64,
    vague: f64,
}

/// A category that fits the page.
#[derive(Clone, Copy, Debug)]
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
        let ancestors = self.topics.above(page);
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
            let account = ledger.account(stop.node);
            stop.detour.sharp += account.in_vain;
            if !stop.is_range {
                stop.detour.vague += account.in_vain + account.sweep_cost;
            }
            let above = stop.above;
            let detour = stop.detour;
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
            let mut other_ranges = ledger.account(parent).sweep_cost;
            if is_range {
                other_ranges -= ledger.account(node).in_vain + ledger.account(node).sweep_cost;
                self.stops[right].traffic_of_sweeps_above =
                    traffic_of_sweeps_above + ledger.account(parent).sweep_traffic;
            }
            lost.vague += self.chance_of_sweep(right) * other_ranges.max(0.0);
            self.stops[right].lost = lost;
        }
    }

    /// What the page adds to the cost of wrong turns if it hangs under `holder`, whose toll in vain then is `in_vain`.
    pub fn surcharge(&self, ledger: &Ledger, holder: NodeId, in_vain: f64) -> f64 {
        let stop = &self.stops[self.stop_of[holder] as usize];
        let account = ledger.account(holder);
        let own = self.traffic.sharp * stop.lost.sharp + self.traffic.vague * stop.lost.vague;
        own + (in_vain - account.in_vain) * (account.reading + stop.traffic_of_sweeps_above)
    }

    /// Books the wrong turns on the way to the page under `holder`.
    pub fn book(&mut self, ledger: &mut Ledger, holder: NodeId) {
        self.bookings.clear();
        let last = self.stop_of[holder] as usize;
        let mut right = last;
        while right != TOP {
            let Stop {
                node,
                is_range,
                above,
                ..
            } = self.stops[right];
            self.stops[above].onward = Some(right);
            let sweep_traffic = self.traffic.vague * self.chance_of_sweep(right);
            self.note(Booking {
                node: self.stops[above].node,
                reading: 0.0,
                sweep_traffic,
            });
            if is_range {
                // For a page under Posts › 2019, the sweep of Posts has just charged for 2018, 2019
                // and 2020. But 2019 is no wrong turn, so it and the ranges below it are taken back.
                self.note(Booking {
                    node,
                    reading: -sweep_traffic,
                    sweep_traffic: -sweep_traffic,
                });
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
            self.note(Booking {
                node,
                reading: self.traffic.sharp * chance.sharp + vague,
                sweep_traffic: vague,
            });
        }
        self.steps += self.bookings.len() as u64;
        ledger.book(self.page, &self.bookings);
    }

    fn note(&mut self, booking: Booking) {
        if booking.reading != 0.0 || booking.sweep_traffic != 0.0 {
            self.bookings.push(booking);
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
        let owner = self.topics.owner(self.stops[stop.above].node);
        let is_narrower = !stop.is_range && self.topics.is_proper_part(stop.node, owner);
        if is_narrower {
            Turn::After.chance()
        } else {
            Turn::Either.chance()
        }
    }
}
