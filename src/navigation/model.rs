//! The site as the solver sees it: a graph, and the editors' controls as limits.

use xxhash_rust::xxh3::Xxh3;

use super::Weights;
use super::holds::{self, Hold};
use super::solved::Fingerprint;
use super::wishes::Wishes;
use crate::config::{Settings, Visitor};
use crate::diagnostic::{Diagnostic, Result};
use crate::site::{Id, PerId, Site};
use crate::solver::{self, Graph, GraphBuilder, Limits, NodeId, Problem, Tree};

pub struct Model {
    pub graph: Graph,
    /// Hidden nodes, and categories with nothing to hold, are not in the graph.
    pub nodes: PerId<Option<NodeId>>,
    ids: Vec<Id>,
    limits: Limits,
    /// The limits without the controls that fix a place, and without `max_links`.
    pub loose_limits: Limits,
    pub wishes: Wishes,
    pub holds: PerId<Option<Hold>>,
    pub is_required: PerId<bool>,
    pub fingerprint: Fingerprint,
}

impl Model {
    pub fn new(site: &Site, weights: &Weights, wishes: &Wishes, settings: &Settings) -> Result<Model> {
        let holds = holds::of_site(site, &wishes.latest)?;
        let parents: PerId<Vec<Id>> = site.nodes.ids().map(|id| open_parents(site, id)).collect();
        let edges: PerId<Vec<Id>> =
            parents.iter().map(|(id, open)| expected_parents(site, id, open, settings.visitor)).collect();
        let mut is_required =
            site.nodes.map(|node| node.is_destination || (!node.is_hidden && !node.controls().is_empty()));
        let is_live = with_ancestors(&is_required, &edges);
        let mut builder = GraphBuilder::new(site[Id::HOME].url.as_str());
        let mut ids: Vec<Id> = site.nodes.ids().filter(|&id| is_live[id] || id == Id::HOME).collect();
        if settings.visitor == Visitor::Fallible {
            // Of pages that it cannot tell apart, the solver lifts the one that was added first.
            ids[1..].sort_by_key(|&id| site[id].rank);
        }
        let mut nodes = site.nodes.map(|_| None);
        nodes[Id::HOME] = Some(NodeId::ROOT);
        for &id in &ids[1..] {
            nodes[id] = Some(builder.add_node(site[id].url.as_str(), weights.amounts[id]));
        }
        let (mut limits, mut loose_limits) = (Limits::default(), Limits::default());
        let mut hash = Xxh3::new();
        let Settings { cost, effort, max_links, visitor, recall, .. } = settings;
        let options = (env!("SOURCE_DIGEST"), cost, effort, max_links, settings.has_listings(), visitor, recall);
        hash.update(format!("{options:?}").as_bytes());
        let mut note = |value: u64| hash.update(&value.to_le_bytes());
        for (id, node) in ids.iter().filter_map(|&id| Some((id, nodes[id]?))) {
            note(weights.amounts[id].to_bits());
            note(u64::from(site[id].is_range()));
            if site[id].is_range() {
                builder.mark_range(node);
            }
            for (parent_id, parent) in edges[id].iter().filter_map(|&parent| Some((parent, nodes[parent]?))) {
                builder.add_edge(parent, node);
                note(parent.index() as u64);
                let is_unwanted = wishes.keeps_to_outline && site.is_off_the_outline(id, parent_id);
                if is_unwanted || !parents[id].contains(&parent_id) {
                    limits.bar_edge(parent, node);
                    loose_limits.bar_edge(parent, node);
                    note(u64::MAX);
                }
            }
            if is_required[id] {
                limits.require(node);
            }
            let fixed = holds[id].and_then(|hold| Some((hold.parent, nodes[hold.parent]?)));
            note(!(fixed.map_or(0, |(_, parent)| parent.index() as u64 + 1) << 1 | u64::from(is_required[id])));
            if let Some((parent_id, parent)) = fixed {
                limits.fix_parent(node, parent);
                (is_required[id], is_required[parent_id]) = (true, true);
            }
        }
        if let Some(links) = settings.max_links {
            limits.max_degree(links);
        }
        if settings.has_listings() {
            limits.extra_link();
            loose_limits.extra_link();
        }
        Ok(Model {
            graph: builder.build()?,
            nodes,
            ids,
            limits,
            loose_limits,
            wishes: wishes.clone(),
            holds,
            is_required,
            fingerprint: Fingerprint(hash.digest()),
        })
    }

    /// `None` if the site is only its home page.
    pub fn problem(&self, settings: &Settings) -> Result<Option<Problem<'_>>> {
        match Problem::new(&self.graph, &settings.cost, &self.limits) {
            Err(solver::Error::NoWeight(_)) => Ok(None),
            problem => Ok(Some(problem?)),
        }
    }

    pub fn id(&self, node: NodeId) -> Id {
        self.ids[node.index()]
    }

    pub fn parents_in(&self, tree: &Tree) -> PerId<Option<Id>> {
        self.nodes.map(|&node| Some(self.id(tree.parent(node?)?)))
    }

    pub fn tree_of(&self, parents: &PerId<Option<Id>>) -> Tree {
        Tree::from_fn(&self.graph, |node| self.nodes[parents[self.id(node)]?])
    }

    /// A solver's error in the site's terms.
    pub fn explain(&self, site: &Site, error: solver::Error) -> Diagnostic {
        let solver::Error::Overfull { node, children, max } = error else { return error.into() };
        let by_url: rustc_hash::FxHashMap<&str, Id> = self.ids.iter().map(|&id| (site[id].url.as_str(), id)).collect();
        let describe = |url: &String| match by_url.get(url.as_str()).map(|&id| (site[id].origin(), self.holds[id])) {
            Some((origin, Some(hold))) => format!("{origin} ({})", hold.cause),
            Some((origin, None)) => origin,
            None => url.clone(),
        };
        let shown: Vec<String> = children.iter().take(max.saturating_add(5).min(25)).map(describe).collect();
        let more = if children.len() > shown.len() {
            format!("\n    and {} more", children.len() - shown.len())
        } else {
            String::new()
        };
        let fewer_posts = if self.wishes.latest.is_empty() { "" } else { "lower latest, " };
        Diagnostic::new(format!(
            "max_links = {max} cannot be kept: no tree was found in which {node} does without one of\n    {}{more}",
            shown.join("\n    ")
        ))
        .remedy(format!("raise max_links, {fewer_posts}remove some `nav` controls, or allow groups with group_above"))
    }
}

/// The marked nodes and all that lie above them.
pub fn with_ancestors(marked: &PerId<bool>, parents: &PerId<Vec<Id>>) -> PerId<bool> {
    let mut reached = marked.clone();
    let mut stack: Vec<Id> = marked.ids().filter(|&id| marked[id]).collect();
    while let Some(id) = stack.pop() {
        stack.extend(parents[id].iter().filter(|&&parent| !std::mem::replace(&mut reached[parent], true)));
    }
    reached
}

/// The visible parents. A frozen section takes no guests from other folders.
fn open_parents(site: &Site, id: Id) -> Vec<Id> {
    let mut parents = site.visible_parents(id);
    let folder = parents.first().copied();
    parents.retain(|&parent| Some(parent) == folder || site.frozen_at_or_above(parent).is_none());
    parents
}

/// The parents that the graph has an edge to, whether or not a tree may use it.
fn expected_parents(site: &Site, id: Id, open: &[Id], visitor: Visitor) -> Vec<Id> {
    let mut parents = site.visible_parents(id);
    // A fallible visitor looks for a page in a frozen section too, though it cannot hang there.
    if visitor == Visitor::Ideal {
        parents.retain(|&parent| open.contains(&parent) || Some(parent) == site.folder_left_behind(id));
    }
    parents
}
