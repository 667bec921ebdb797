//! The search for whole lists.
//!
//! No page is placed at another's expense here, so plain descent will do. It opens and closes
//! folders, and lifts nodes, the most visited first. A change takes the links and the traffic of
//! the nodes below it out of the sums, and then puts them back as they have become.

use super::{Anchor, Milestone, Schedule};
use crate::solver::whole::{Link, Way, reading};
use crate::solver::{Freedom, NodeId, NodeLists, PerNode, Tree, Visit, WholeLists};

/// The tree comes to rest after two or three passes. This only bounds the time.
const MOST_PASSES: usize = 8;

/// The charge for a move falls in this many stages.
const STAGES: u32 = 12;

/// A gain smaller than this share of the cost is rounding.
const LEAST_GAIN: f64 = 1e-9;

/// This value stands in for a toll that overflows, so that sums stay finite.
const HUGE_TOLL: f64 = 1e100;

/// What is on one page, and who reads it.
#[derive(Clone, Copy, Default)]
struct Account {
    members: usize,
    /// These links were lifted to the page, or come from a folder that is no step.
    guests: usize,
    traffic: f64,
    toll: f64,
}

/// What the search minimises.
#[derive(Clone, Copy, Default)]
struct Score {
    excess_links: usize,
    moves: usize,
    cost: f64,
}

/// Whether a search starts with the optional categories that hold only new nodes.
#[derive(Clone, Copy, PartialEq)]
pub enum NewFolders {
    Open,
    Closed,
}

pub struct WholeSearch<'s> {
    lists: &'s WholeLists<'s>,
    pub tree: Tree,
    anchors: &'s PerNode<Anchor>,
    links: PerNode<Vec<Link>>,
    accounts: PerNode<Account>,
    score: Score,
    /// Each node that the current change has moved, with the parent that it had.
    journal: Vec<(NodeId, Option<NodeId>)>,
    /// The pages that the last visit read.
    route: Vec<NodeId>,
}

impl<'s> WholeSearch<'s> {
    pub fn new(lists: &'s WholeLists<'s>, tree: Tree, anchors: &'s PerNode<Anchor>) -> Self {
        let graph = lists.problem.graph;
        let mut search = WholeSearch {
            lists,
            tree,
            anchors,
            links: graph.per_node(Vec::new()),
            accounts: graph.per_node(Account::default()),
            score: Score::default(),
            journal: Vec::new(),
            route: Vec::new(),
        };
        search.put_in(&graph.top_down, &lists.topics.members[NodeId::ROOT]);
        search
    }

    /// Starts with each anchored node in its old place if it may stay, and each other in its own list.
    pub fn from_anchors(
        lists: &'s WholeLists<'s>,
        anchors: &'s PerNode<Anchor>,
        new_folders: NewFolders,
    ) -> Self {
        let problem = &lists.problem;
        let graph = problem.graph;
        let old_parent = |node: NodeId| match anchors[node] {
            Anchor::At(parent) => parent,
            Anchor::Loose => None,
        };
        let mut was_step = graph.per_node(false);
        for parent in graph.nodes().filter_map(old_parent) {
            was_step[parent] = true;
        }
        // The categories come first, since where a node may hang depends on all of them.
        let mut tree = Tree::from_fn(graph, |_| None);
        for &node in graph.top_down.iter().skip(1) {
            let below = &problem.candidates[node];
            let is_new = (new_folders == NewFolders::Open || problem.is_cut(node, &|_| false))
                && anchors[node] == Anchor::Loose
                && !below.is_empty()
                && below.iter().all(|&it| anchors[it] == Anchor::Loose);
            let is_open = if graph.is_range_category(node) {
                let list = lists.cut_list_of(node);
                list.is_some_and(|list| tree.contains(list))
            } else {
                problem.required[node] || was_step[node] || old_parent(node).is_some() || is_new
            };
            tree.parents[node] = is_open.then_some(NodeId::ROOT);
        }
        for &node in graph.top_down.iter().skip(1) {
            if tree.contains(node) {
                tree.parents[node] = place(lists, &tree, node, old_parent(node));
            }
        }
        WholeSearch::new(lists, tree, anchors)
    }

    /// Makes changes while they gain more than the `charge` for their moves. With no charge given,
    /// an anchored node moves only to keep the cap.
    pub fn descend(&mut self, charge: Option<f64>) {
        let problem = &self.lists.problem;
        let graph = problem.graph;
        let below = self.lists.topics.above.inverted();
        for _ in 0..MOST_PASSES {
            let mut has_changed = false;
            for &category in graph.top_down.iter().rev() {
                let is_optional = !problem.required[category]
                    && !graph.is_range(category)
                    && !problem.candidates[category].is_empty()
                    && !problem.is_cut(category, &|_| false);
                if is_optional && self.may_move(category, charge) {
                    has_changed |= self.try_toggle(category, &below, charge);
                }
            }
            let mut free: Vec<NodeId> = graph.nodes().skip(1).collect();
            free.retain(|&node| {
                self.lists.may_be_lifted(node)
                    && self.tree.contains(node)
                    && self.may_move(node, charge)
            });
            free.sort_by(|&a, &b| self.mass(b).total_cmp(&self.mass(a)));
            for node in free {
                has_changed |= self.try_parents(node, charge);
            }
            if !has_changed {
                break;
            }
        }
    }

    /// Descends while the charge for a move falls, and returns each tree that lowered the cost.
    pub fn lower_charge(mut self, schedule: Schedule) -> Vec<Milestone> {
        let span = (schedule.first_charge / schedule.last_charge).max(1.0);
        let mut milestones = Vec::new();
        for stage in (0..=STAGES).rev() {
            let before = self.score.cost;
            if before <= schedule.goal {
                break;
            }
            let height = f64::from(stage) / f64::from(STAGES);
            self.descend(Some(schedule.last_charge * libm::pow(span, height)));
            if self.score.cost < before * (1.0 - LEAST_GAIN) {
                milestones.push(Milestone {
                    tree: self.tree.clone(),
                    cost: self.score.cost,
                    moves: self.score.moves,
                });
            }
        }
        milestones
    }

    pub fn is_better_than(&self, other: &WholeSearch<'_>) -> bool {
        self.score.is_better_than(other.score, None)
    }

    fn may_move(&self, node: NodeId, charge: Option<f64>) -> bool {
        charge.is_some() || self.anchors[node] == Anchor::Loose || self.score.excess_links > 0
    }

    /// Returns the share of visits that end at `node` or read it.
    fn mass(&self, node: NodeId) -> f64 {
        self.lists.problem.shares[node] + self.accounts[node].traffic
    }

    /// Opens or closes `category` if that gains. What it holds goes to its own lists, unless it was lifted.
    fn try_toggle(&mut self, category: NodeId, below: &NodeLists, charge: Option<f64>) -> bool {
        let lists = self.lists;
        let mut nodes = vec![category];
        nodes.extend(below[category].iter().filter(|&&it| self.tree.contains(it)));
        let mut own_lists = Vec::new();
        let mut wishes = Vec::with_capacity(nodes.len());
        for &node in &nodes[1..] {
            lists.find_own_lists(node, &self.tree, &mut own_lists);
            let is_own = |parent: NodeId| own_lists.iter().any(|link| link.page == parent);
            let is_outside = |parent: NodeId| !lists.topics.above[category].contains(&parent);
            let parent = self.tree.parent(node);
            wishes.push(parent.filter(|&parent| !is_own(parent) || is_outside(parent)));
        }
        self.attempt(&nodes, category, charge, |search| {
            let parent = place(lists, &search.tree, category, None);
            search.shift(category, parent.filter(|_| !search.tree.contains(category)));
            for (&node, wish) in nodes[1..].iter().zip(wishes) {
                search.shift(node, place(lists, &search.tree, node, wish));
            }
        })
    }

    /// Lifts `node`, or sends it back to its own list, if that gains.
    fn try_parents(&mut self, node: NodeId, charge: Option<f64>) -> bool {
        let lists = self.lists;
        let own_list = place(lists, &self.tree, node, None);
        let mut has_changed = false;
        for &holder in &lists.problem.holders[node] {
            let is_open = |other| self.tree.contains(other);
            let is_possible = Some(holder) != self.tree.parent(node)
                && is_open(holder)
                && lists.problem.allows(node, holder, &is_open);
            if is_possible && (Some(holder) == own_list || self.may_pay(node, holder)) {
                has_changed |= self.attempt(&[node], node, charge, |search| {
                    search.shift(node, Some(holder));
                });
            }
        }
        has_changed
    }

    /// Whether a link on `holder` could save more than it costs. Most of a site's tags fail this quick test.
    fn may_pay(&self, node: NodeId, holder: NodeId) -> bool {
        let above = self.lists.topics.above[node].iter();
        let steps = above.map(|&it| self.accounts[it].toll + self.lists.detours[it].cost);
        let most_saved = self.mass(node) * steps.sum::<f64>();
        let account = self.accounts[holder];
        let longer = Account {
            guests: account.guests + 1,
            ..account
        };
        let is_lifted = self.tree.parent(node) != place(self.lists, &self.tree, node, None);
        is_lifted || most_saved > (self.toll(holder, longer) - account.toll) * account.traffic
    }

    /// Makes a `change` to the places of `nodes`, which lie at or below `top`, and keeps it if it gains.
    fn attempt(
        &mut self,
        nodes: &[NodeId],
        top: NodeId,
        charge: Option<f64>,
        change: impl FnOnce(&mut Self),
    ) -> bool {
        let pages = &self.lists.topics.members[top];
        let before = self.score;
        self.take_out(nodes, pages);
        self.journal.clear();
        change(self);
        self.put_in(nodes, pages);
        if self.score.is_better_than(before, charge) {
            return true;
        }
        self.take_out(nodes, pages);
        while let Some((node, parent)) = self.journal.pop() {
            self.tree.parents[node] = parent;
        }
        self.put_in(nodes, pages);
        // The running sum would lose its small digits to a huge toll that came and went.
        self.score = before;
        false
    }

    fn shift(&mut self, node: NodeId, parent: Option<NodeId>) {
        self.journal.push((node, self.tree.parent(node)));
        self.tree.parents[node] = parent;
    }

    fn take_out(&mut self, nodes: &[NodeId], pages: &[NodeId]) {
        for &page in pages {
            self.add_traffic(page, -1.0);
        }
        for &node in nodes {
            self.score.moves -= usize::from(self.has_moved(node));
            self.count_links(node, -1);
        }
    }

    fn put_in(&mut self, nodes: &[NodeId], pages: &[NodeId]) {
        for &node in nodes {
            self.score.moves += usize::from(self.has_moved(node));
            let links = &mut self.links[node];
            self.lists.find_links(node, &self.tree, links);
            self.count_links(node, 1);
        }
        for &page in pages {
            self.add_traffic(page, 1.0);
        }
    }

    fn has_moved(&self, node: NodeId) -> bool {
        matches!(self.anchors[node], Anchor::At(old) if old != self.tree.parent(node))
    }

    /// Adds the links to `node` to the pages that have them, or with a `sign` of -1 takes them off.
    fn count_links(&mut self, node: NodeId, sign: isize) {
        for index in 0..self.links[node].len() {
            let Link { page, is_member } = self.links[node][index];
            let old = self.accounts[page];
            let mut new = old;
            if is_member {
                new.members = old.members.saturating_add_signed(sign);
            } else {
                new.guests = old.guests.saturating_add_signed(sign);
            }
            new.toll = self.toll(page, new);
            self.score.cost += (new.toll - old.toll) * old.traffic;
            self.score.excess_links += self.excess(page, new);
            self.score.excess_links -= self.excess(page, old);
            self.accounts[page] = new;
        }
    }

    /// Headings are dates or letters, so they shorten a list only for a visitor who recalls those.
    fn toll(&self, page: NodeId, account: Account) -> f64 {
        let problem = &self.lists.problem;
        let toll = |members: usize| {
            let links = problem.tolls.links(page, members + account.guests);
            problem.cost.of(links).min(HUGE_TOLL)
        };
        let read = reading(account.members);
        if read == account.members {
            return toll(read);
        }
        let recall = self.lists.recall_in(page);
        recall * toll(read) + (1.0 - recall) * toll(account.members)
    }

    fn excess(&self, page: NodeId, account: Account) -> usize {
        let room = self.lists.problem.tolls.max_children(page);
        (account.members + account.guests).saturating_sub(room)
    }

    /// Adds the visits to `page` to the pages that they read, or with a `sign` of -1 takes them off.
    fn add_traffic(&mut self, page: NodeId, sign: f64) {
        let lists = self.lists;
        for way in lists.ways[page].iter().filter(|way| way.share > 0.0) {
            let traffic = sign * way.share * lists.problem.shares[page];
            self.walk(page, way);
            for &step in &self.route {
                self.accounts[step].traffic += traffic;
                self.score.cost += traffic * (self.accounts[step].toll + lists.detours[step].cost);
            }
        }
    }

    /// Puts into `route` the pages that a visitor reads who comes to `page` by `way`.
    fn walk(&mut self, page: NodeId, way: &Way) {
        let ways = &self.lists.ways;
        let folder = |node: &NodeId| ways[*node].first().map(|way| way.parent);
        let above = std::iter::successors(Some(way.parent), folder);
        self.route.clear();
        self.route.push(page);
        self.route
            .extend(above.filter(|&node| !self.links[node].is_empty() || node == NodeId::ROOT));

        // From the root down, the visitor skips to the lowest node of the route that is linked.
        let mut at = self.route.len() - 1;
        while at > 0 {
            let step = self.route[at];
            let is_linked = |&node: &NodeId| self.links[node].iter().any(|link| link.page == step);
            let next = self.route[..at]
                .iter()
                .position(is_linked)
                .unwrap_or(at - 1);
            self.route.drain(next + 1..at);
            at = next;
        }
        self.route.remove(0);
    }

    pub fn visits(mut self) -> Vec<Visit> {
        let lists = self.lists;
        let mut visits = Vec::new();
        for node in lists.problem.graph.nodes() {
            let mut by_way = Vec::new();
            for way in &lists.ways[node] {
                self.walk(node, way);
                let mut visit = Visit::direct(0.0);
                for &step in &self.route {
                    visit.cost += self.accounts[step].toll + lists.detours[step].cost;
                    visit.direct_share *= lists.detours[step].direct_share;
                }
                by_way.push((way.share, visit));
            }
            visits.push(Visit::mean(by_way.into_iter()));
        }
        visits
    }
}

impl Score {
    fn is_better_than(self, other: Score, charge: Option<f64>) -> bool {
        if self.excess_links != other.excess_links {
            return self.excess_links < other.excess_links;
        }
        let added_moves = self.moves as f64 - other.moves as f64;
        let gain = other.cost * (1.0 - LEAST_GAIN) - self.cost;
        match charge {
            Some(charge) => gain > charge * added_moves,
            None => added_moves <= 0.0 && gain > 0.0,
        }
    }
}

/// Returns `wish` if `node` may hang there. Otherwise its parent is its folder, unless that is the
/// root, and else the list in which most of its visitors look for it.
fn place(
    lists: &WholeLists<'_>,
    tree: &Tree,
    node: NodeId,
    wish: Option<NodeId>,
) -> Option<NodeId> {
    let is_open = |other| tree.contains(other);
    let nearest = |way: &Way| {
        let folder = |node: &NodeId| lists.ways[*node].first().map(|way| way.parent);
        std::iter::successors(Some(way.parent), folder).find(|&above| is_open(above))
    };
    let ways = &lists.ways[node];
    let is_bound = lists.freedom(node) == Freedom::Folder || !lists.problem.graph.is_leaf(node);
    let folder = ways.first().and_then(nearest);
    let folder = folder.filter(|&folder| folder != NodeId::ROOT || is_bound);
    let likeliest = ways.iter().rev().max_by(|a, b| a.share.total_cmp(&b.share));
    let wishes = [wish, folder, likeliest.and_then(nearest)];
    lists
        .problem
        .first_allowed(node, wishes.into_iter().flatten(), &is_open)
}
