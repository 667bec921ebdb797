//! The rules that make a tree look as if an editor had made it.
//!
//! A range hangs only under the list that it was cut from, and a list is cut as a whole or not at
//! all. A node stays in the nearest list that holds it, unless it may be lifted. Each rule
//! depends only on which categories are in the tree, so the search asks for a node's allowed
//! parents and never sees a tree that breaks one.

use std::sync::Arc;

use super::graph::Edge;
use super::{Graph, NodeId, NodeLists, PerNode, Problem, Topics, Tree};

/// Which of its ancestors in the tree a node may hang under, beside those that it may be lifted to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Freedom {
    /// It hangs as a `Nearest` node does. It is a tag, so visitors may know it by its name.
    Subject,
    /// It may hang under one that has no other of them below it. A parent other than the root
    /// will do too, unless one of that parent's own ranges holds the node.
    #[default]
    Nearest,
    /// It hangs in the list of its first parent, or in that list's ranges, whenever the list is in the tree.
    Folder,
}

/// Whether the ranges directly below a list are steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cut {
    /// They are not, unless one of them is required.
    Never,
    /// The search decides.
    #[default]
    IfFaster,
    /// They are, whenever the list is in the tree.
    Always,
}

/// What the rules allow each node of one graph.
#[derive(Clone, Debug)]
pub struct MenuRules {
    pub(super) freedoms: PerNode<Freedom>,
    cuts: PerNode<Cut>,
    lifts: Vec<Edge>,
    kept: Vec<NodeId>,
    preferences: Vec<Edge>,
}

impl MenuRules {
    /// Starts with rules under which no node is lifted, and any list may be cut.
    pub fn new(graph: &Graph) -> MenuRules {
        MenuRules {
            freedoms: graph.per_node(Freedom::default()),
            cuts: graph.per_node(Cut::default()),
            lifts: Vec::new(),
            kept: Vec::new(),
            preferences: Vec::new(),
        }
    }

    /// Sets the rules of `node`, unless it is of another graph.
    pub fn set(&mut self, node: NodeId, freedom: Freedom, cut: Cut) {
        if self.cuts.get(node).is_some() {
            self.freedoms[node] = freedom;
            self.cuts[node] = cut;
        }
    }

    /// Lets `node` hang under its ancestor `holder`, even if the tree has a nearer one.
    pub fn allow_lift(&mut self, node: NodeId, holder: NodeId) {
        if self.cuts.get(node).is_some() {
            self.lifts.push(Edge {
                parent: holder,
                child: node,
            });
        }
    }

    /// Has `node` hang in its ancestor `list`, or in another that it prefers, whenever one of those is in the tree.
    pub fn prefer(&mut self, node: NodeId, list: NodeId) {
        if self.cuts.get(node.max(list)).is_some() {
            self.preferences.push(Edge {
                parent: list,
                child: node,
            });
        }
    }

    /// Keeps `category` in the tree, so that what it holds is not spilled onto the page above.
    pub fn keep(&mut self, category: NodeId) {
        self.kept.extend(self.cuts.get(category).map(|_| category));
    }
}

/// The rules, joined with a problem's limits.
#[derive(Debug)]
pub(super) struct Rulebook {
    pub freedoms: PerNode<Freedom>,
    /// The holders that each node may be lifted to.
    pub lifts: NodeLists,
    /// The lists that each node prefers.
    pub preferences: NodeLists,
    is_always_cut: PerNode<bool>,
    /// Whether a node is an index of subjects, such as "More topics", or a range of one.
    pub is_index: PerNode<bool>,
    /// The ranges that may hang under each list.
    ranges: NodeLists,
    topics: Arc<Topics>,
}

impl<'g> Problem<'g> {
    /// Returns this problem under `rules`. It must have the range rule already.
    pub(super) fn with_menu_rules(mut self, rules: &MenuRules, topics: Arc<Topics>) -> Problem<'g> {
        let graph = self.graph;
        let mut cuts = rules.cuts.clone();
        for &category in &rules.kept {
            self.required[category] = true;
        }
        for range in graph.ranges_bottom_up() {
            // A range that has one possible parent was put there by a limit.
            let list = match self.holders[range] {
                [fixed] => fixed,
                _ => list_cut_into(graph, &topics, range),
            };
            self.holders.set(range, &[list]);
            if self.required[range] {
                self.required[list] = true;
                cuts[list] = Cut::Always;
            }
        }

        let mut is_ruled_out = graph.per_node(false);
        let mut ranges = Vec::new();
        for &node in &graph.top_down {
            let mut holders = self.holders[node].to_vec();
            holders.retain(|&holder| !is_ruled_out[holder]);
            if graph.is_range_category(node) {
                holders.retain(|&list| cuts[list] != Cut::Never);
                is_ruled_out[node] = holders.is_empty();
                ranges.extend(holders.iter().map(|&list| (list, node)));
            }
            if holders.len() < self.holders[node].len() {
                self.holders.set(node, &holders);
            }
        }
        self.index_holders();
        let mut is_index = graph.per_node(false);
        for (node, &freedom) in rules.freedoms.iter() {
            let list = topics.owners[graph.first_parent(node).unwrap_or(NodeId::ROOT)];
            is_index[list] |= freedom == Freedom::Subject
                && list != NodeId::ROOT
                && rules.freedoms[list] != Freedom::Subject;
        }
        let mut preferences = rules.preferences.clone();
        preferences.retain(|edge| self.may_hold(edge.parent, edge.child));
        self.rules = Some(Arc::new(Rulebook {
            preferences: NodeLists::group(graph.len(), || {
                preferences.iter().map(|edge| (edge.child, edge.parent))
            }),
            is_index: graph
                .nodes()
                .map(|node| is_index[topics.owners[node]])
                .collect(),
            freedoms: rules.freedoms.clone(),
            lifts: NodeLists::group(graph.len(), || {
                rules.lifts.iter().map(|lift| (lift.child, lift.parent))
            }),
            is_always_cut: cuts.iter().map(|(_, &cut)| cut == Cut::Always).collect(),
            ranges: NodeLists::group(graph.len(), || ranges.iter().copied()),
            topics,
        }));
        self
    }

    /// Whether the rules let `node` hang under `holder`, in a tree of the nodes that `is_open` names.
    pub(super) fn allows(
        &self,
        node: NodeId,
        holder: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> bool {
        let Some(rules) = &self.rules else {
            return true;
        };
        if rules.lifts[node].contains(&holder) || self.holders[node].len() == 1 {
            return true;
        }
        self.is_where_it_belongs(rules, node, holder, is_open)
            && !self.is_astray(rules, node, holder, is_open)
            && self.range_in_cut_list(node, holder, is_open).is_none()
            && !self.has_nearer_holder(rules, node, holder, is_open)
    }

    /// Returns the nodes of the tree that `node` may hang under.
    pub(super) fn allowed_holders(
        &self,
        node: NodeId,
        is_open: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = NodeId> {
        let holders = self.holders[node].iter().copied();
        holders.filter(move |&holder| is_open(holder) && self.allows(node, holder, &is_open))
    }

    /// Whether `holder` is in the folder that binds `node`, or else in a list that it prefers, if the tree has any.
    fn is_where_it_belongs(
        &self,
        rules: &Rulebook,
        node: NodeId,
        holder: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> bool {
        if let Some(folder) = self.binding_folder(node, is_open) {
            return holder == folder || rules.is_range_of(holder, folder);
        }
        let mut lists = rules.preferences[node]
            .iter()
            .filter(|&&list| is_open(list))
            .peekable();
        lists.peek().is_none()
            || lists.any(|&list| holder == list || rules.is_range_of(holder, list))
    }

    /// Returns the folder that `node` may not leave, if it has one.
    fn binding_folder(&self, node: NodeId, is_open: &impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let is_bound = self.rules.as_ref()?.freedoms[node] == Freedom::Folder;
        let mut folder = self.graph.first_parent(node).filter(|_| is_bound)?;
        while !is_open(folder) && self.graph.is_range(folder) {
            folder = self.graph.first_parent(folder)?;
        }
        is_open(folder).then_some(folder)
    }

    /// Whether `holder` is an index of subjects, which takes in only the pages that have no folder in the tree.
    fn is_astray(
        &self,
        rules: &Rulebook,
        node: NodeId,
        holder: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> bool {
        if !rules.is_index[holder] || !self.graph.is_leaf(node) {
            return false;
        }
        let folder = rules.topics.owners[self.graph.first_parent(node).unwrap_or(NodeId::ROOT)];
        folder != NodeId::ROOT && !rules.is_index[folder] && is_open(folder)
    }

    /// Whether the ranges of `list` are steps.
    pub(super) fn is_cut(&self, list: NodeId, is_open: &impl Fn(NodeId) -> bool) -> bool {
        self.rules.as_ref().is_some_and(|rules| {
            rules.is_always_cut[list] || rules.ranges[list].iter().any(|&range| is_open(range))
        })
    }

    /// Returns the range of `list` that holds `node`, if the list is cut.
    fn range_in_cut_list(
        &self,
        node: NodeId,
        list: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        if !self.is_cut(list, is_open) {
            return None;
        }
        let is_its_range =
            |range| self.graph.is_range_category(range) && self.holders[range] == [list];
        self.holders[node]
            .iter()
            .copied()
            .find(|&holder| is_its_range(holder))
    }

    /// Whether the tree has a holder for `node` below `holder`. If `holder` is a list that the node
    /// belongs in, only that list's ranges count, since a tag takes no page out of its own list.
    fn has_nearer_holder(
        &self,
        rules: &Rulebook,
        node: NodeId,
        holder: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> bool {
        // Every page of a site with one folder has the root for a parent, which says nothing of it.
        let is_loose_page = holder == NodeId::ROOT
            && self.graph.is_leaf(node)
            && rules.freedoms[node] != Freedom::Folder;
        let is_own_list = !is_loose_page && self.graph.parents[node].contains(&holder);
        let is_bound = self.binding_folder(node, is_open).is_some()
            || rules.preferences[node].iter().any(|&list| is_open(list));
        self.holders[node].iter().any(|&other| {
            is_open(other)
                && rules.topics.above[other].contains(&holder)
                && (!(is_own_list || is_bound) || rules.is_range_of(other, holder))
                && !self.is_astray(rules, node, other, is_open)
        })
    }

    /// Returns the closed range that `node` needs, if no node of the tree may hold it.
    pub(super) fn missing_range(
        &self,
        node: NodeId,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let rules = self.rules.as_ref()?;
        if self.allowed_holders(node, is_open).next().is_some() {
            return None;
        }
        let mut lists = self.holders[node].iter().filter(|&&list| is_open(list));
        lists.find_map(|&list| {
            let range = self.range_in_cut_list(node, list, is_open)?;
            let belongs = self.is_where_it_belongs(rules, node, range, is_open);
            (belongs && !is_open(range) && !self.is_astray(rules, node, range, is_open))
                .then_some(range)
        })
    }

    /// Returns the first edge of `tree` that the rules forbid, as a node and its parent.
    pub(super) fn broken_rule(&self, tree: &Tree) -> Option<(NodeId, NodeId)> {
        self.rules.as_ref()?;
        let is_open = |node| tree.contains(node);
        tree.edges()
            .find(|&(node, parent)| !self.allows(node, parent, &is_open))
    }

    /// Returns a tree that keeps the rules, with the categories of `wish` and as many of its edges as they allow.
    pub(super) fn within_rules(&self, wish: Tree) -> Tree {
        if self.rules.is_none() {
            return wish;
        }
        let graph = self.graph;
        let mut open = graph.per_node(false);
        for &node in &graph.top_down {
            let has_place = self.holders[node].iter().any(|&holder| open[holder]);
            let is_wanted = wish.contains(node) || self.required[node];
            open[node] = node == NodeId::ROOT || (is_wanted && has_place);
        }
        let mut tree = Tree::from_fn(graph, |_| None);
        for &node in &graph.top_down {
            if !open[node] {
                continue;
            }
            while let Some(range) = self.missing_range(node, &|other| open[other]) {
                open[range] = true;
                tree.parents[range] = self.holders[range].first().copied();
            }
            let wishes = [wish.parent(node), graph.first_parent(node)];
            tree.parents[node] =
                self.first_allowed(node, wishes.into_iter().flatten(), &|other| open[other]);
        }
        self.pruned(tree)
    }

    /// Returns the first of the `wishes` that may hold `node`, or else its deepest allowed holder.
    pub(super) fn first_allowed(
        &self,
        node: NodeId,
        wishes: impl Iterator<Item = NodeId>,
        is_open: &impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let deepest_first = self.topics.as_ref()?.above[node].iter().rev().copied();
        wishes.chain(deepest_first).find(|&holder| {
            is_open(holder) && self.may_hold(holder, node) && self.allows(node, holder, is_open)
        })
    }
}

/// Returns the first parent of `range`, or the narrowest range of that list that holds it, as a decade holds a year.
fn list_cut_into(graph: &Graph, topics: &Topics, range: NodeId) -> NodeId {
    let mut list = graph.first_parent(range).unwrap_or(NodeId::ROOT);
    for &parent in &graph.parents[range] {
        if topics.owners[parent] == topics.owners[list] && topics.above[parent].contains(&list) {
            list = parent;
        }
    }
    list
}

impl Rulebook {
    fn is_range_of(&self, range: NodeId, list: NodeId) -> bool {
        let Topics { owners, above, .. } = &*self.topics;
        owners[range] == owners[list] && above[range].contains(&list)
    }
}
