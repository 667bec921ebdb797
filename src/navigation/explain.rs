//! Why a node is where it is.

use super::Navigation;
pub use super::constraints::{Cause, Hold};
use super::model::Model;
use crate::config::{Settings, Visitor};
use crate::diagnostic::Result;
use crate::site::{Id, Site};
use crate::solver::{Fallible, LiveTree, NodeId, Problem};

#[derive(Default)]
pub struct Explanation {
    pub hold: Option<Hold>,
    /// These are the node's other possible parents, the cheapest first.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub parent: Id,
    /// A visit to the site would cost this, with the node there and all else as it is.
    pub cost: f64,
}

/// The alternatives ignore controls and `max_links`, so that they show what those cost.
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
    match settings.visitor {
        Visitor::Fallible => {
            let fallible = Fallible::new(&problem, settings.recall)?;
            for &parent in fallible.possible_parents(node).iter().filter(is_other) {
                add(parent, fallible.cost_if_moved(&tree, node, parent));
            }
        }
        Visitor::Ideal => {
            let mut live = LiveTree::new(&problem, &tree)?;
            for &parent in problem.possible_parents(node).iter().filter(is_other) {
                add(parent, live.cost_if_moved(node, parent));
            }
        }
    }
    alternatives.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(Explanation {
        hold: model.holds[id],
        alternatives,
    })
}
