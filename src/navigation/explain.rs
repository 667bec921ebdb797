//! Why a node is where it is.

use super::Navigation;
pub use super::model::Hold;
use super::model::Model;
use crate::config::Settings;
use crate::diagnostic::Result;
use crate::site::{Id, Site};
use crate::solver::{Limits, LiveTree, Problem};

#[derive(Default)]
pub struct Explanation {
    pub hold: Option<Hold>,
    /// The node's other possible parents, cheapest first.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub parent: Id,
    /// The expected cost of a visit to the site, with the node there and all else as it is.
    pub cost: f64,
}

/// The alternatives ignore controls and `max_links`, so that they show what those cost.
pub fn explain(site: &Site, navigation: &Navigation, id: Id, settings: &Settings) -> Result<Explanation> {
    let model = Model::new(site, &navigation.weights, settings)?;
    let Some(node) = model.nodes[id].filter(|_| navigation.chosen.parents[id].is_some()) else {
        return Ok(Explanation::default());
    };
    let mut limits = Limits::default();
    if settings.see_all {
        limits.extra_link();
    }
    let problem = Problem::new(&model.graph, &settings.cost, &limits)?;
    let mut tree = LiveTree::new(&problem, &model.tree_of(&navigation.chosen.parents))?;
    let others = problem
        .possible_parents(node)
        .iter()
        .filter(|&&parent| Some(model.id(parent)) != navigation.chosen.parents[id]);
    let mut alternatives: Vec<Alternative> = others
        .filter_map(|&parent| Some(Alternative { parent: model.id(parent), cost: tree.cost_if_moved(node, parent)? }))
        .collect();
    alternatives.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(Explanation { hold: model.holds[id], alternatives })
}
