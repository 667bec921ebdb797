//! The site as the solver sees it: a graph, and the editors' controls as limits.

use xxhash_rust::xxh3::Xxh3;

use super::Weights;
use crate::config::{Settings, Visitor};
use crate::content::front_matter::Control;
use crate::diagnostic::{Diagnostic, Result};
use crate::site::{Id, Kind, PerId, Site};
use crate::solver::{self, Graph, GraphBuilder, Limits, NodeId, Problem, Tree};

pub struct Model {
    pub graph: Graph,
    /// Hidden nodes, and categories with nothing to hold, are not in the graph.
    pub nodes: PerId<Option<NodeId>>,
    ids: Vec<Id>,
    limits: Limits,
    /// The limits without the controls that fix a place, and without `max_links`.
    pub loose_limits: Limits,
    /// The parent that a control fixes, and the node that has the control.
    pub holds: PerId<Option<Hold>>,
    pub is_required: PerId<bool>,
    /// Differs whenever anything differs that a solve depends on.
    pub fingerprint: u64,
}

#[derive(Clone, Copy)]
pub struct Hold {
    pub parent: Id,
    pub control: Control,
    pub set_on: Id,
}

impl Model {
    pub fn new(site: &Site, weights: &Weights, settings: &Settings) -> Result<Model> {
        let holds = site.nodes.ids().map(|id| hold_of(site, id)).collect::<Result<PerId<_>>>()?;
        let parents: PerId<Vec<Id>> = site.nodes.ids().map(|id| open_parents(site, id)).collect();
        let mut is_required =
            site.nodes.map(|node| node.is_destination || (!node.is_hidden && !node.controls().is_empty()));
        let is_live = with_ancestors(&is_required, &parents);
        let mut builder = GraphBuilder::new(site[Id::HOME].url.as_str());
        let mut ids: Vec<Id> = site.nodes.ids().filter(|&id| is_live[id] || id == Id::HOME).collect();
        let is_fallible = settings.visitor == Visitor::Fallible;
        if is_fallible {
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
            note(u64::from(site[id].range.is_some()));
            if site[id].range.is_some() {
                builder.mark_range(node);
            }
            // A fallible visitor looks for a page in a frozen section too, though it cannot hang there.
            let expected = if is_fallible { &site.visible_parents(id) } else { &parents[id] };
            for (parent_id, parent) in expected.iter().filter_map(|&parent| Some((parent, nodes[parent]?))) {
                builder.add_edge(parent, node);
                note(parent.index() as u64);
                if !parents[id].contains(&parent_id) {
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
            holds,
            is_required,
            fingerprint: hash.digest(),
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
            Some((origin, Some(hold))) => format!("{origin} (nav: {})", hold.control.name()),
            Some((origin, None)) => origin,
            None => url.clone(),
        };
        let shown: Vec<String> = children.iter().take(max.saturating_add(5).min(25)).map(describe).collect();
        let more = if children.len() > shown.len() {
            format!("\n    and {} more", children.len() - shown.len())
        } else {
            String::new()
        };
        Diagnostic::new(format!(
            "max_links = {max} cannot be kept: no tree was found in which {node} does without one of\n    {}{more}",
            shown.join("\n    ")
        ))
        .remedy("raise max_links, remove some `nav` controls, or allow groups with group_above")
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

fn frozen_at_or_above(site: &Site, id: Id) -> Option<Id> {
    let is_frozen =
        |&above: &Id| site[above].kind == Kind::Section && site[above].controls().contains(&Control::Frozen);
    std::iter::once(id).chain(site.folders_above(id)).filter(is_frozen).last()
}

/// The visible parents. A frozen section takes no guests from other folders.
fn open_parents(site: &Site, id: Id) -> Vec<Id> {
    let mut parents = site.visible_parents(id);
    let folder = parents.first().copied();
    parents.retain(|&parent| Some(parent) == folder || frozen_at_or_above(site, parent).is_none());
    parents
}

fn hold_of(site: &Site, id: Id) -> Result<Option<Hold>> {
    let node = &site[id];
    let Some(folder) = node.folder().filter(|_| matches!(node.kind, Kind::Page | Kind::Section)) else {
        return Ok(None);
    };
    let has = |control| node.controls().contains(&control);
    let conflict = |reason: String| {
        let problem = Diagnostic::new(format!("{} cannot be {reason}", node.origin()))
            .remedy("remove one of the two `nav` controls");
        Err(node.document.iter().fold(problem, |problem, document| document.at_key(&["nav"], problem)))
    };
    if node.is_hidden {
        return match [Control::Pin, Control::Keep, Control::Stay].into_iter().find(|&control| has(control)) {
            Some(control) => conflict(format!("both `hidden` and `{}`", control.name())),
            None => Ok(None),
        };
    }
    if has(Control::Stay) && site[folder].is_hidden {
        return conflict(format!("made to `stay` under {}, which is `hidden`", site[folder].origin()));
    }
    let parent = site.visible_folder(id).unwrap_or(Id::HOME);
    let in_folder = match frozen_at_or_above(site, folder) {
        Some(set_on) => Some(Hold { parent, control: Control::Frozen, set_on }),
        None => has(Control::Stay).then_some(Hold { parent, control: Control::Stay, set_on: id }),
    };
    match in_folder {
        Some(hold) if has(Control::Pin) && parent != Id::HOME => conflict(format!(
            "pinned to the home page, since `{}` in {} holds it in its folder",
            hold.control.name(),
            site[hold.set_on].origin()
        )),
        None if has(Control::Pin) => Ok(Some(Hold { parent: Id::HOME, control: Control::Pin, set_on: id })),
        hold => Ok(hold),
    }
}
