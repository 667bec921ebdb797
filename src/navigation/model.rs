//! The site as the solver sees it: a graph, and the editors' controls as limits.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::Weights;
use super::constraints::{self, Constraints, Hold, OutlineRule, RuleSet};
use super::lock::LockedTree;
use super::rules::Rules;
use super::subjects::{OnHome, named_tags};
use crate::config::{Settings, Visitor};
use crate::diagnostic::{Diagnostic, Result};
use crate::site::{Id, Node, PerId, Site};
use crate::solver::{
    self, Cut, Freedom, Graph, GraphBuilder, Limits, MenuRules, NodeId, Problem, Tree,
};

/// An error lists the links that overfill a page: a few more than may be there, but no more than a screenful.
const SHOWN_BEYOND_THE_LIMIT: usize = 5;
const MOST_SHOWN: usize = 25;

pub struct Model {
    pub graph: Graph,
    /// Hidden nodes, and categories with nothing to hold, are not in the graph.
    pub nodes: PerId<Option<NodeId>>,
    /// The site's node for each node of the graph, by its index.
    ids: Vec<Id>,
    limits: Limits,
    /// The limits without the controls that fix a place, and without `max_links`.
    pub loose_limits: Limits,
    pub rule_set: RuleSet,
    pub rules: MenuRules,
    /// Each page, with each of its tags that its title names.
    pub named_tags: Vec<(NodeId, NodeId)>,
    /// The categories that the rules let each node be lifted to. There are none without rules.
    pub lifts: PerId<Vec<Id>>,
    /// The posts that the home page shows first.
    pub latest: Vec<Id>,
    pub holds: PerId<Option<Hold>>,
    pub is_required: PerId<bool>,
    pub fingerprint: Fingerprint,
}

/// One node of the solver's graph, in the site's terms. A solve depends on these and the settings alone.
#[derive(Hash)]
struct Member {
    id: Id,
    /// The weight is kept as bits, which can be hashed.
    weight: u64,
    is_range: bool,
    is_required: bool,
    edges: Vec<MemberEdge>,
    fixed_parent: Option<Id>,
    freedom: Freedom,
    cut: Cut,
    is_kept: bool,
    on_home: OnHome,
    place_among_ranges: Option<Id>,
    /// The tags that the page's title names.
    named_tags: Vec<Id>,
}

#[derive(Hash)]
struct MemberEdge {
    parent: Id,
    /// Whether visitors only look there, and no tree may put the node there.
    is_barred: bool,
}

impl Model {
    pub fn new(
        site: &Site,
        weights: &Weights,
        constraints: Constraints,
        locked: Option<&LockedTree<'_>>,
        settings: &Settings,
    ) -> Result<Model> {
        let latest = constraints.latest(site);
        let rule = constraints.outline_rule;
        let holds = constraints::holds(site, &latest, rule)?;
        let rule_set = constraints.rule_set();
        let rules = Rules::new(site, weights, rule_set, locked, settings);
        let lifts = if rule_set == RuleSet::Free {
            site.nodes.map(|_| Vec::new())
        } else {
            rules.lifts()
        };
        let members = members(
            site,
            weights,
            rule,
            &holds,
            &lifts,
            &rules,
            settings.visitor,
        );

        let mut builder = GraphBuilder::new(site[Id::HOME].url.as_str());
        let mut nodes = site.nodes.map(|_| None);
        nodes[Id::HOME] = Some(NodeId::ROOT);
        for member in members.iter().filter(|member| member.id != Id::HOME) {
            nodes[member.id] =
                Some(builder.add_node(site[member.id].url.as_str(), weights.amounts[member.id]));
        }

        let mut limits = Limits::default();
        let mut loose_limits = Limits::default();
        let mut is_required = site.nodes.map(|_| false);
        for member in &members {
            let Some(node) = nodes[member.id] else {
                continue;
            };
            if member.is_range {
                builder.mark_range(node);
            }
            for edge in &member.edges {
                let Some(parent) = nodes[edge.parent] else {
                    continue;
                };
                builder.add_edge(parent, node);
                if edge.is_barred {
                    limits.bar_edge(parent, node);
                    loose_limits.bar_edge(parent, node);
                }
            }
            if member.is_required {
                limits.require(node);
                is_required[member.id] = true;
            }
            if let Some(fixed) = member.fixed_parent
                && let Some(parent) = nodes[fixed]
            {
                limits.fix_parent(node, parent);
                is_required[member.id] = true;
                is_required[fixed] = true;
            }
        }
        if let Some(links) = settings.max_links {
            limits.max_degree(links);
        }
        if settings.has_listings() {
            limits.extra_link();
            loose_limits.extra_link();
        }
        let graph = builder.build()?;
        let mut rules = MenuRules::new(&graph);

        let mut named_tags = Vec::new();
        for (node, member) in graph.nodes().zip(&members) {
            for tag in member.named_tags.iter().filter_map(|&tag| nodes[tag]) {
                named_tags.push((node, tag));
                // With one place for each page, "Honey garlic chicken" had better be under "chicken" than under "rice".
                if rule_set == RuleSet::Tree {
                    rules.prefer(node, tag);
                }
            }
            rules.set(node, member.freedom, member.cut);
            if member.on_home != OnHome::Never {
                rules.allow_lift(node, NodeId::ROOT);
            }
            if member.on_home == OnHome::Always {
                rules.prefer(node, NodeId::ROOT);
            }
            if member.is_kept {
                rules.keep(node);
            }
            let holders = lifts[member.id].iter().chain(&member.place_among_ranges);
            for holder in holders.filter_map(|&holder| nodes[holder]) {
                rules.allow_lift(node, holder);
            }
        }
        Ok(Model {
            graph,
            rule_set,
            rules,
            named_tags,
            fingerprint: fingerprint(&members, &lifts, rule_set, settings),
            lifts,
            nodes,
            ids: members.iter().map(|member| member.id).collect(),
            limits,
            loose_limits,
            latest,
            holds,
            is_required,
        })
    }

    /// Returns `None` if the site is only its home page.
    pub fn problem(&self, settings: &Settings) -> Result<Option<Problem<'_>>> {
        match Problem::new(&self.graph, &settings.cost, &self.limits) {
            Err(solver::Error::NoWeight(_)) => Ok(None),
            problem => {
                let mut problem = problem?;
                problem.effort_share = settings.effort_share;
                Ok(Some(problem))
            }
        }
    }

    /// Whether the views of `id` are what lets it hang under `parent`.
    pub fn is_lifted_to(&self, id: Id, parent: Id) -> bool {
        self.lifts[id].contains(&parent) && self.holds[id].is_none()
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
        let solver::Error::Overfull {
            node,
            children,
            max,
        } = error
        else {
            return error.into();
        };
        let shown = max.saturating_add(SHOWN_BEYOND_THE_LIMIT).min(MOST_SHOWN);
        let mut lines: Vec<String> = children
            .iter()
            .take(shown)
            .map(|url| self.describe(site, url))
            .collect();
        if children.len() > shown {
            lines.push(format!("and {} more", children.len() - shown));
        }
        let fewer_posts = if self.latest.is_empty() {
            ""
        } else {
            "lower latest, "
        };
        Diagnostic::new(format!(
            "max_links = {max} cannot be kept: no tree was found in which {node} does without one of\n    {}",
            lines.join("\n    ")
        ))
        .remedy(format!("raise max_links, {fewer_posts}remove some `nav` controls, or allow groups with group_above"))
    }

    /// The node with this URL, and what holds it in its place.
    fn describe(&self, site: &Site, url: &str) -> String {
        let Some(&id) = self.ids.iter().find(|&&id| site[id].url.as_str() == url) else {
            return url.to_owned();
        };
        match self.holds[id] {
            Some(hold) => format!("{} ({})", site[id].origin(), hold.cause),
            None => site[id].origin(),
        }
    }
}

/// The home page, and then each node that a tree must have or that lies above one.
fn members(
    site: &Site,
    weights: &Weights,
    rule: OutlineRule,
    holds: &PerId<Option<Hold>>,
    lifts: &PerId<Vec<Id>>,
    rules: &Rules<'_>,
    visitor: Visitor,
) -> Vec<Member> {
    let open: PerId<Vec<Id>> = site
        .nodes
        .ids()
        .map(|id| open_parents(site, id, rule))
        .collect();
    let expected: PerId<Vec<Id>> = open
        .iter()
        .map(|(id, open)| expected_parents(site, id, open, rule, visitor))
        .collect();
    let is_required = site.nodes.map(Node::must_be_in_the_tree);
    let is_live = with_ancestors(&is_required, &expected);

    let mut ids: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| is_live[id] && id != Id::HOME)
        .collect();
    if visitor == Visitor::Fallible {
        // Of pages that it cannot tell apart, the solver lifts the one that was added first.
        ids.sort_by_key(|&id| site[id].rank);
    }
    ids.insert(0, Id::HOME);

    let mut members = Vec::with_capacity(ids.len());
    for id in ids {
        let edges = expected[id].iter().map(|&parent| MemberEdge {
            parent,
            is_barred: !open[id].contains(&parent)
                || (rule == OutlineRule::Strict && site.is_off_the_outline(id, parent)),
        });
        members.push(Member {
            id,
            weight: weights.amounts[id].to_bits(),
            is_range: site[id].is_range(),
            is_required: is_required[id],
            edges: edges.collect(),
            fixed_parent: holds[id].map(|hold| hold.parent),
            freedom: rules.freedom(id),
            cut: rules.cut(id),
            is_kept: rules.is_kept(id, holds, lifts),
            on_home: rules.on_home(id),
            place_among_ranges: rules.place_among_ranges(id),
            named_tags: named_tags(site, id),
        });
    }
    members
}

fn fingerprint(
    members: &[Member],
    lifts: &PerId<Vec<Id>>,
    rule_set: RuleSet,
    settings: &Settings,
) -> Fingerprint {
    let Settings {
        cost,
        effort,
        max_links,
        visitor,
        recall,
        ..
    } = settings;
    let mut hash = Xxh3Default::new();
    env!("SOURCE_DIGEST").hash(&mut hash);
    format!("{cost:?} {effort:?} {max_links:?} {visitor:?} {recall:?}").hash(&mut hash);
    settings.has_listings().hash(&mut hash);
    settings.effort_share.to_bits().hash(&mut hash);
    rule_set.hash(&mut hash);
    members.hash(&mut hash);
    lifts.values().for_each(|holders| holders.hash(&mut hash));
    Fingerprint(hash.finish())
}

/// The marked nodes and all that lie above them.
fn with_ancestors(marked: &PerId<bool>, parents: &PerId<Vec<Id>>) -> PerId<bool> {
    let mut reached = marked.clone();
    let mut waiting: Vec<Id> = marked.ids().filter(|&id| marked[id]).collect();
    while let Some(id) = waiting.pop() {
        for &parent in &parents[id] {
            if !reached[parent] {
                reached[parent] = true;
                waiting.push(parent);
            }
        }
    }
    reached
}

/// The visible parents. A frozen section takes no guests from other folders.
fn open_parents(site: &Site, id: Id, rule: OutlineRule) -> Vec<Id> {
    let mut parents = site.visible_parents(id);
    let folders = [parents.first().copied(), rule.folder(site, id)];
    parents.retain(|&parent| {
        folders.contains(&Some(parent)) || rule.frozen_at_or_above(site, parent).is_none()
    });
    parents
}

/// The parents that the graph has an edge to, whether or not a tree may use it.
fn expected_parents(
    site: &Site,
    id: Id,
    open: &[Id],
    rule: OutlineRule,
    visitor: Visitor,
) -> Vec<Id> {
    let mut parents = site.visible_parents(id);
    // The outline has the page further down in the folder of its file, which so is not its own list.
    if let Some(folder) = site.folder_left_behind(id)
        && rule != OutlineRule::Folders
        && site.is_in_folder(id, folder)
    {
        parents.retain(|&parent| parent != folder);
    }
    // A fallible visitor looks for a page in a frozen section too, though it cannot hang there.
    if visitor == Visitor::Ideal {
        parents.retain(|&parent| {
            open.contains(&parent) || Some(parent) == site.folder_left_behind(id)
        });
    }
    parents
}

/// A fingerprint differs whenever anything differs that a solve depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fingerprint(pub u64);

/// What a solve from scratch found. A rebuild of the same problem needs only this, not the solve.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Solved {
    /// A hash of the problem and of the figures, so that figures which were changed in the manifest are not believed.
    #[serde(rename = "fingerprint")]
    seal: u64,
    /// The cost is that for the visitor whom the tree was chosen for.
    pub cost: f64,
    pub lower_bound: f64,
    /// The cost of a kept tree for which no moves were found worth making, though a fresh tree gains enough.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settled_cost: Option<f64>,
}

impl Solved {
    pub fn new(problem: Fingerprint, cost: f64, lower_bound: f64) -> Solved {
        let parts = [problem.0, cost.to_bits(), lower_bound.to_bits()];
        Solved {
            seal: xxh3_64(parts.map(u64::to_le_bytes).as_flattened()),
            cost,
            lower_bound,
            settled_cost: None,
        }
    }

    /// A result with no bound is never taken for that of a later problem.
    pub fn unproven(cost: f64) -> Solved {
        Solved::new(Fingerprint::default(), cost, 0.0)
    }

    /// Whether these very figures were found for `problem`.
    pub fn is_of(&self, problem: Fingerprint) -> bool {
        self.seal == Solved::new(problem, self.cost, self.lower_bound).seal
    }
}
