//! The problem for a site whose lists are whole.
//!
//! Each category in the tree lists all that it holds, so a node is linked from each of its own
//! lists, and once more from its parent if the tree has lifted it. A visitor has one of their
//! page's subjects in mind, and on each page takes the link that leads furthest toward it. No
//! link is then a wrong turn, but for a range. `docs/solver.md` has the whole model.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::graph::Edge;
use super::search::{Anchor, NewFolders, WholeSearch};
use super::{
    Error, Fallible, Freedom, Milestone, NodeId, NodeLists, PerNode, Problem, Schedule, Topics,
    Tree, Visit, WarmStart,
};

/// A list of up to this many links is read as it is. A longer one has headings.
pub const LONGEST_PLAIN_LIST: usize = 50;

/// The root lists up to this many pages of its own. Of more, it lists only those that no subject leads to.
const MOST_PAGES_ON_THE_ROOT: usize = 24;

/// A visitor is this many times as likely to think of a subject if their page's title names it.
pub const NAMED_IN_TITLE: f64 = 3.0;

/// A parent by way of which a node is listed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub parent: NodeId,
    /// The share of the node's visitors who come this way.
    pub share: f64,
    /// Whether the root does without the node, since its list is long and the node has other ways.
    is_spare: bool,
    /// Whether no tree may use the edge. It then counts only while its list is a step below the root.
    is_barred: bool,
}

/// A page that links to a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub page: NodeId,
    /// Whether the node is a member of that page's own list, and so stands under its headings.
    pub is_member: bool,
}

/// A [`Problem`] in which every category of the tree leads to all of its pages.
#[derive(Debug)]
pub struct WholeLists<'p> {
    pub(super) problem: Problem<'p>,
    pub(super) topics: Arc<Topics>,
    /// A node's first way is through its folder.
    pub(super) ways: PerNode<Vec<Way>>,
    is_subject: PerNode<bool>,
    /// What the wrong turns into its sibling ranges cost the mean visitor of a range.
    pub(super) detours: PerNode<Visit>,
}

impl<'p> WholeLists<'p> {
    /// `fallible` must have [rules](Fallible::with_rules), and a list is cut only if they say
    /// always. `named` has each page with each subject that its title names.
    pub fn new(fallible: &Fallible<'p>, named: &[(NodeId, NodeId)]) -> WholeLists<'p> {
        let mut problem = fallible.ruled.clone();
        let graph = problem.graph;
        let mut is_subject = graph.per_node(false);
        for (node, &freedom) in problem.rules.iter().flat_map(|rules| rules.freedoms.iter()) {
            is_subject[node] = freedom == Freedom::Subject && !graph.is_range(node);
            problem.required[node] |= is_subject[node];
        }
        let mut lists = WholeLists {
            topics: fallible.topics.clone(),
            ways: graph.per_node(Vec::new()),
            detours: graph.per_node(Visit::direct(0.0)),
            is_subject,
            problem,
        };
        let named = named
            .iter()
            .map(|&(child, parent)| Edge { parent, child })
            .collect();
        lists.find_ways(&named);
        lists.price_detours();
        lists
    }

    fn find_ways(&mut self, named: &FxHashSet<Edge>) {
        let graph = self.problem.graph;
        let topics = self.topics.clone();
        let is_at_root = |&page: &NodeId| {
            let folder = graph.first_parent(page);
            graph.is_leaf(page) && folder.is_some_and(|it| topics.owners[it] == NodeId::ROOT)
        };
        let half_of_the_room = self.problem.tolls.max_children(NodeId::ROOT) / 2;
        let most_pages = MOST_PAGES_ON_THE_ROOT.min(half_of_the_room);
        let is_root_long = graph.nodes().filter(is_at_root).count() > most_pages;
        for node in graph.nodes().skip(1) {
            let parents = self.nearest_parents(node);
            let is_loose = graph.is_leaf(node) && self.freedom(node) != Freedom::Folder;
            let has_subject = parents.iter().any(|&it| topics.owners[it] != NodeId::ROOT);
            let mut ways = Vec::with_capacity(parents.len());
            for parent in parents {
                let subject = topics.owners[parent];
                let edge = Edge {
                    parent: subject,
                    child: node,
                };
                let is_barred = self.problem.barred.contains(&Edge {
                    parent,
                    child: node,
                });
                // Nobody thinks of a page as one of "Posts", if most of the site is.
                let says_little = is_barred
                    || subject == NodeId::ROOT
                    || (!self.is_subject[subject]
                        && 2 * topics.size(subject) > topics.size(NodeId::ROOT));
                // Authors give broad tags loosely, and visitors think of narrow ones first.
                let narrowness = 1.0 / (topics.size(subject).max(1) as f64).sqrt();
                let share = match (says_little, named.contains(&edge)) {
                    (true, _) => 0.0,
                    (false, true) => NAMED_IN_TITLE * narrowness,
                    (false, false) => narrowness,
                };
                ways.push(Way {
                    parent,
                    is_barred,
                    share,
                    is_spare: subject == NodeId::ROOT && is_root_long && is_loose && has_subject,
                });
            }
            share_out(&mut ways);
            self.ways[node] = ways;
        }
    }

    /// Returns the parents of `node`, with each list replaced by its range that holds the node.
    fn nearest_parents(&self, node: NodeId) -> Vec<NodeId> {
        let Topics { owners, above, .. } = &*self.topics;
        let parents = &self.problem.graph.parents[node];
        let mut nearest = Vec::with_capacity(parents.len());
        for &parent in parents {
            let mut deepest = parent;
            for &other in parents {
                if owners[other] == owners[deepest] && above[other].contains(&deepest) {
                    deepest = other;
                }
            }
            if !nearest.contains(&deepest) {
                nearest.push(deepest);
            }
        }
        nearest
    }

    /// A visitor without recall tries half of the other ranges first. One who looks for a subject knows its name.
    fn price_detours(&mut self) {
        let Problem { graph, cost, .. } = &self.problem;
        let steps: Vec<(NodeId, NodeId)> = graph
            .ranges_bottom_up()
            .filter_map(|range| Some((self.cut_list_of(range)?, range)))
            .collect();
        let ranges = NodeLists::group(graph.len(), || steps.iter().copied());
        let rules = self.problem.rules.as_ref();
        let in_vain = |range| cost.of(reading(self.topics.size(range)).max(1)) + cost.of(1);
        let vague = 1.0 - self.topics.recall;
        for list in graph.nodes() {
            if rules.is_some_and(|rules| rules.is_index[list]) {
                continue;
            }
            let all: f64 = ranges[list].iter().map(|&range| in_vain(range)).sum();
            for &range in &ranges[list] {
                self.detours[range] = Visit {
                    cost: vague * (all - in_vain(range)) / 2.0,
                    direct_share: 1.0 - vague + vague / ranges[list].len() as f64,
                };
            }
        }
    }

    /// Returns the share of visitors who know under which heading or range of `list` to look.
    pub(super) fn recall_in(&self, list: NodeId) -> f64 {
        let (rules, owner) = (self.problem.rules.as_ref(), self.topics.owners[list]);
        let is_index = rules.is_some_and(|rules| rules.is_index[list] || rules.is_index[owner]);
        if is_index { 1.0 } else { self.topics.recall }
    }

    pub(super) fn freedom(&self, node: NodeId) -> Freedom {
        let rules = self.problem.rules.as_ref();
        rules.map(|rules| rules.freedoms[node]).unwrap_or_default()
    }

    pub(super) fn may_be_lifted(&self, node: NodeId) -> bool {
        let rules = self.problem.rules.as_ref();
        rules.is_some_and(|rules| !rules.lifts[node].is_empty())
    }

    /// Returns the list that `range` is a step of, whenever that list is in the tree.
    pub(super) fn cut_list_of(&self, range: NodeId) -> Option<NodeId> {
        let list = *self.problem.holders[range].first()?;
        self.problem.is_cut(list, &|_| false).then_some(list)
    }

    /// A subject has its page and its list even in a tree that lacks it.
    fn is_listed(&self, node: NodeId, tree: &Tree) -> bool {
        tree.contains(node) || self.is_subject[node]
    }

    fn counts(&self, way: &Way, tree: &Tree) -> bool {
        let list = self.topics.owners[way.parent];
        !way.is_barred || tree.parent(list).is_some()
    }

    /// Puts into `links` the own lists of `node`: the nearest category of the tree along each of its ways.
    pub(super) fn find_own_lists(&self, node: NodeId, tree: &Tree, links: &mut Vec<Link>) {
        links.clear();
        if !self.is_listed(node, tree) {
            return;
        }
        let mut passed = Vec::new();
        for way in self.ways[node].iter().filter(|way| self.counts(way, tree)) {
            let mut next = Some(Link {
                page: way.parent,
                is_member: true,
            });
            let mut pending = Vec::new();
            while let Some(link) = next.take().or_else(|| pending.pop()) {
                if self.is_listed(link.page, tree) {
                    if !(way.is_spare && link.page == NodeId::ROOT) {
                        add_link(links, link);
                    }
                } else if !passed.contains(&link.page) {
                    passed.push(link.page);
                    let is_member = link.is_member && self.problem.graph.is_range(link.page);
                    let above = self.ways[link.page]
                        .iter()
                        .filter(|way| self.counts(way, tree));
                    pending.extend(above.map(|above| Link {
                        page: above.parent,
                        is_member,
                    }));
                }
            }
        }
    }

    /// Puts into `links` the pages that link to `node`: its own lists and its parent.
    pub(super) fn find_links(&self, node: NodeId, tree: &Tree, links: &mut Vec<Link>) {
        self.find_own_lists(node, tree, links);
        if let Some(page) = tree.parent(node) {
            let is_member = false;
            add_link(links, Link { page, is_member });
        }
    }

    /// Returns each link that whole lists add to those of `tree`, as a page and what it links to.
    pub fn further_links(&self, tree: &Tree) -> Vec<(NodeId, NodeId)> {
        let mut further = Vec::new();
        let mut links = Vec::new();
        for node in self.problem.graph.nodes() {
            self.find_own_lists(node, tree, &mut links);
            let pages = links.iter().map(|link| link.page);
            let others = pages.filter(|&page| Some(page) != tree.parent(node));
            further.extend(others.map(|page| (page, node)));
        }
        further
    }

    /// Checks that `tree` keeps the rules, and has every subject and every range of a cut list.
    ///
    /// # Errors
    /// The first rule that the tree breaks.
    pub fn check(&self, tree: &Tree) -> Result<(), Error> {
        self.problem.check(tree)?;
        let graph = self.problem.graph;
        for range in graph.ranges_bottom_up() {
            let is_step = self
                .cut_list_of(range)
                .is_some_and(|list| tree.contains(list));
            match tree.parent(range) {
                None if is_step => return Err(Error::Missing(graph.name(range).into())),
                Some(list) if !is_step => return Err(graph.not_an_ancestor(range, list)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Returns a tree that no single change makes cheaper.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn solve(&self) -> Result<Tree, Error> {
        let anchors = self.problem.graph.per_node(Anchor::Loose);
        let mut best = WholeSearch::from_anchors(self, &anchors, NewFolders::Open);
        best.descend(None);
        // A small site may be best off on one page, though no single folder gains by closing.
        if self.topics.size(NodeId::ROOT) <= LONGEST_PLAIN_LIST {
            let mut flat = WholeSearch::from_anchors(self, &anchors, NewFolders::Closed);
            flat.descend(None);
            if flat.is_better_than(&best) {
                best = flat;
            }
        }
        self.check(&best.tree).map(|()| best.tree)
    }

    /// Returns the tree that differs least from `start`, with each new node in its best place.
    ///
    /// # Errors
    /// No tree within the cap on degree was found, or the cost overflows.
    pub fn fit(&self, start: &WarmStart) -> Result<Tree, Error> {
        if start.anchors.len() != self.problem.graph.len() {
            return Err(Error::ForeignNode);
        }
        let mut search = WholeSearch::from_anchors(self, &start.anchors, NewFolders::Open);
        search.descend(None);
        self.check(&search.tree).map(|()| search.tree)
    }

    /// Returns the tree of a site that has every folder, and an index of every subject, and lifts nothing.
    pub(crate) fn plain_tree(&self) -> Tree {
        let anchors = self.problem.graph.per_node(Anchor::Loose);
        let mut tree = WholeSearch::from_anchors(self, &anchors, NewFolders::Open).tree;
        // The rules keep the largest subjects on the root, where a plain site would not have them.
        let mut lists = Vec::new();
        for (subject, _) in self.is_subject.iter().filter(|(_, is)| **is) {
            self.find_own_lists(subject, &tree, &mut lists);
            if let Some(index) = lists.first() {
                tree.parents[subject] = Some(index.page);
            }
        }
        tree
    }

    /// Returns ever cheaper trees near the allowed tree `old`, which take the best moves first.
    pub(crate) fn milestones(&self, old: &Tree, schedule: Schedule) -> Vec<Milestone> {
        let anchors = old.parents.iter().map(|(_, &at)| Anchor::At(at)).collect();
        WholeSearch::from_anchors(self, &anchors, NewFolders::Open).lower_charge(schedule)
    }

    /// Returns the mean visit to each node of `tree`, in the order of the nodes.
    pub fn visits(&self, tree: &Tree) -> Vec<Visit> {
        let anchors = self.problem.graph.per_node(Anchor::Loose);
        WholeSearch::new(self, tree.clone(), &anchors).visits()
    }

    /// Returns what the mean visit to `tree` costs.
    pub fn cost(&self, tree: &Tree) -> f64 {
        let shares = self.problem.shares.values().iter().copied();
        Visit::mean(shares.zip(self.visits(tree))).cost
    }
}

/// Scales the shares to sum to 1. If no way says much, visitors take the first that the node is listed by.
fn share_out(ways: &mut [Way]) {
    let total: f64 = ways.iter().map(|way| way.share).sum();
    if total > 0.0 {
        ways.iter_mut().for_each(|way| way.share /= total);
    } else if let Some(way) = ways.iter_mut().find(|way| !way.is_spare) {
        way.share = 1.0;
    }
}

fn add_link(links: &mut Vec<Link>, link: Link) {
    match links.iter_mut().find(|other| other.page == link.page) {
        Some(other) => other.is_member |= link.is_member,
        None => links.push(link),
    }
}

/// Returns how many links a visitor reads in a list of so many `members`. With headings, those are
/// the headings and one group, each about the square root, but no fewer than a plain list may have.
pub(super) fn reading(members: usize) -> usize {
    members.min(LONGEST_PLAIN_LIST.max(2 * members.isqrt()))
}
