//! What a given tree costs each visitor.

use super::layout::Layout;
use super::model::Model;
use super::solver::Solver;
use super::weights::Weights;
use crate::config::Settings;
use crate::site::{Id, PerId, Site};
use crate::solver::{NodeId, Visit};

pub struct Pricing<'p> {
    pub site: &'p Site,
    pub model: &'p Model,
    /// `None` if the site has no destinations.
    pub solver: Option<&'p Solver<'p>>,
    pub weights: &'p Weights,
    pub settings: &'p Settings,
}

impl Pricing<'_> {
    pub fn layout(&self, parents: PerId<Option<Id>>, latest: &[Id]) -> Layout {
        let visits = self
            .solver
            .map(|solver| solver.fallible.visits(&self.model.tree_of(&parents)));
        let visit = |node: &Option<NodeId>| visits.as_ref()?.get(node.as_ref()?.index()).copied();
        let visits: PerId<Visit> = self.model.nodes.map(|node| visit(node).unwrap_or_default());
        Layout::new(
            self.site,
            parents,
            latest,
            visits,
            self.weights,
            self.settings,
        )
    }
}
