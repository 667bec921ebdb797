//! Why a node is where it is.

use super::Navigation;
use super::constraints::RuleSet;
pub use super::constraints::{Cause, Hold};
use super::model::Model;
use super::solver::Solver;
use crate::config::{Settings, Visitor};
use crate::diagnostic::Result;
use crate::site::{Id, Site};
use crate::solver::{Fallible, LiveTree, NodeId, Problem, Tree};

#[derive(Default)]
pub struct Explanation {
    pub hold: Option<Hold>,
    /// Whether the rules for menus keep the node in its own list until its views stand out.
    pub needs_a_lead: bool,
    /// These are the node's other possible parents, the cheapest first.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub parent: Id,
    /// A visit to the site would cost this, with the node there and all else as it is.
    pub cost: f64,
}

/// The alternatives ignore controls, `max_links` and the rules for menus, so that they show what those cost.
pub fn explain(
    site: &Site,
    navigation: &Navigation,
    id: Id,
    settings: &Settings,
) -> Result<Explanation> {
    let model = Model::new(
        site,
        &navigation.weights,
        navigation.lock.constraints,
        None,
        settings,
    )?;
    let Some(node) = model.nodes[id].filter(|_| navigation.chosen.parents[id].is_some()) else {
        return Ok(Explanation::default());
    };
    let problem = Problem::new(&model.graph, &settings.cost, &model.loose_limits)?;
    let tree = model.tree_of(&navigation.chosen.parents);
    let is_other = |&&parent: &&NodeId| Some(parent) != tree.parent(node);
    let mut alternatives = Vec::new();
    let mut add = |parent: NodeId, cost: Option<f64>| {
        if let Some(cost) = cost {
            alternatives.push(Alternative {
                parent: model.id(parent),
                cost,
            });
        }
    };
    let solver = Solver::new(&model, &problem, settings)?;
    match (solver.whole(), settings.visitor) {
        (Some(whole), _) => {
            let offset = navigation.chosen.visit.cost - whole.cost(&tree);
            let holders = problem.possible_parents(node).iter().filter(is_other);
            for &parent in holders.filter(|&&parent| navigation.chosen.holds(model.id(parent))) {
                let moved = Tree::from_fn(&model.graph, |other| {
                    if other == node {
                        Some(parent)
                    } else {
                        tree.parent(other)
                    }
                });
                add(parent, Some(offset + whole.cost(&moved)));
            }
        }
        (None, Visitor::Fallible) => {
            let fallible = Fallible::new(&problem, settings.recall)?;
            for &parent in fallible.possible_parents(node).iter().filter(is_other) {
                add(parent, fallible.cost_if_moved(&tree, node, parent));
            }
        }
        (None, Visitor::Ideal) => {
            let mut live = LiveTree::new(&problem, &tree)?;
            for &parent in problem.possible_parents(node).iter().filter(is_other) {
                add(parent, live.cost_if_moved(node, parent));
            }
        }
    }
    alternatives.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(Explanation {
        hold: model.holds[id],
        needs_a_lead: model.rule_set != RuleSet::Free
            && site[id].is_page_or_section()
            && model.lifts[id].is_empty(),
        alternatives,
    })
}
