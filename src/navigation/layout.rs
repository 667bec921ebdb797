//! A tree over the site's nodes, with what each step through it costs.

use super::Weights;
use super::families;
use super::model::{Model, with_ancestors};
use super::solver::Solver;
use crate::config::{Settings, Visitor};
use crate::site::{Id, PerId, Site};
use crate::solver::Visit;

#[derive(Clone)]
pub struct Layout {
    pub parents: PerId<Option<Id>>,
    /// Each node's children, in the order in which they are shown.
    pub children: PerId<Vec<Id>>,
    /// The home page's first children: the newest posts, newest first.
    pub latest: Vec<Id>,
    /// The category that each node is shown with on its parent's page, having been lifted out of it.
    pub families: PerId<Option<Id>>,
    /// The nodes of the tree, depth first from the home page.
    pub order: Vec<Id>,
    /// What reading each node's page costs on the way through.
    pub tolls: PerId<f64>,
    /// The cost of the right path to each node, and the clicks that it takes.
    pub path_costs: PerId<f64>,
    pub clicks: PerId<usize>,
    /// The share of visits that end at or below each node.
    pub traffic: PerId<f64>,
    /// The expected cost of the right path, which is the paper's cost, and its expected clicks.
    pub cost: f64,
    pub mean_clicks: f64,
    /// A fallible visitor's visit to each node, and the mean of those.
    pub visits: PerId<Visit>,
    pub visit: Visit,
}

/// What is needed to price a tree for each visitor.
pub struct Pricing<'p> {
    pub site: &'p Site,
    pub model: &'p Model,
    /// There is no solver if the site has no destinations.
    pub solver: Option<&'p Solver<'p>>,
    pub weights: &'p Weights,
    pub settings: &'p Settings,
}

impl Pricing<'_> {
    fn visits(&self, parents: &PerId<Option<Id>>) -> PerId<Visit> {
        let Some(solver) = self.solver else {
            return parents.map(|_| Visit::default());
        };
        let visits = solver.fallible.visits(&self.model.tree_of(parents));
        self.model
            .nodes
            .map(|node| node.map(|node| visits[node.index()]).unwrap_or_default())
    }

    pub fn layout(&self, parents: PerId<Option<Id>>, latest: &[Id]) -> Layout {
        let Pricing {
            site,
            weights,
            settings,
            ..
        } = *self;
        let visits = self.visits(&parents);
        let mut children: PerId<Vec<Id>> = parents.map(|_| Vec::new());
        for (id, parent) in parents
            .iter()
            .filter_map(|(id, &parent)| Some((id, parent?)))
        {
            children[parent].push(id);
        }
        let (mut tolls, mut path_costs, mut clicks) = (
            parents.map(|_| 0.0),
            parents.map(|_| 0.0),
            parents.map(|_| 0),
        );
        let mut families = parents.map(|_| None);
        let (mut order, mut stack) = (Vec::new(), vec![Id::HOME]);
        while let Some(id) = stack.pop() {
            order.push(id);
            if children[id].is_empty() {
                continue;
            }
            let first = if id == Id::HOME { latest } else { &[] };
            children[id].retain(|child| !first.contains(child));
            families::arrange(site, &parents, id, &mut children[id], &mut families);
            children[id].splice(0..0, first.iter().copied());
            tolls[id] = settings
                .cost
                .of(children[id].len() + usize::from(site[id].listing.is_some()));
            for &child in children[id].iter().rev() {
                (path_costs[child], clicks[child]) = (path_costs[id] + tolls[id], clicks[id] + 1);
                stack.push(child);
            }
        }
        let mut traffic = weights.shares.clone();
        for (id, parent) in order
            .iter()
            .rev()
            .filter_map(|&id| Some((id, parents[id]?)))
        {
            traffic[parent] += traffic[id];
        }
        let mut layout = Layout {
            parents,
            children,
            latest: latest.to_vec(),
            families,
            order,
            tolls,
            path_costs,
            clicks,
            traffic,
            cost: 0.0,
            mean_clicks: 0.0,
            visits,
            visit: Visit::default(),
        };
        layout.take_means(weights);
        layout
    }
}

impl Layout {
    pub(super) fn take_means(&mut self, weights: &Weights) {
        let visited = || self.order.iter().filter(|&&id| weights.shares[id] > 0.0);
        self.cost = visited().fold(0.0, |sum, &id| {
            sum + weights.shares[id] * self.path_costs[id]
        });
        self.mean_clicks = visited().fold(0.0, |sum, &id| {
            sum + weights.shares[id] * self.clicks[id] as f64
        });
        self.visit = Visit::mean(visited().map(|&id| (weights.shares[id], self.visits[id])));
    }

    pub fn cost_for(&self, visitor: Visitor) -> f64 {
        match visitor {
            Visitor::Fallible => self.visit.cost,
            Visitor::Ideal => self.cost,
        }
    }

    pub fn holds(&self, id: Id) -> bool {
        id == Id::HOME || self.parents[id].is_some()
    }

    /// Whether `id` hangs somewhere below `top`.
    pub fn is_below(&self, id: Id, top: Id) -> bool {
        std::iter::successors(self.parents[id], |&above| self.parents[above])
            .any(|above| above == top)
    }

    /// The nodes above `id`, from the home page down.
    pub fn path_to(&self, id: Id) -> Vec<Id> {
        let mut path: Vec<Id> =
            std::iter::successors(self.parents[id], |&above| self.parents[above]).collect();
        path.reverse();
        path
    }
}

/// Each destination and each folder above one, under its folder.
pub fn folder_parents(site: &Site) -> PerId<Option<Id>> {
    up_from_destinations(site, Site::visible_disk_folder)
}

/// Each destination under its parent in the outline. What the outline omits is in its folder.
pub fn outline_parents(site: &Site) -> PerId<Option<Id>> {
    up_from_destinations(site, Site::visible_folder)
}

/// The outline as it is shown beside shortcuts. A long list of pages that it omits is cut into its groups.
pub fn kept_parents(site: &Site) -> PerId<Option<Id>> {
    up_from_destinations(site, |site, id| {
        let (node, folder) = (&site[id], site.visible_folder(id));
        let is_its_group =
            |&parent: &Id| site[parent].is_group() && Some(site.list_of(parent)) == folder;
        let group = node.parents.iter().copied().find(is_its_group);
        group
            .filter(|_| node.placement.is_none() && node.is_page_or_section())
            .or(folder)
    })
}

fn up_from_destinations(site: &Site, parent_of: fn(&Site, Id) -> Option<Id>) -> PerId<Option<Id>> {
    let parents: PerId<Vec<Id>> = site
        .nodes
        .ids()
        .map(|id| parent_of(site, id).into_iter().collect())
        .collect();
    let is_needed = with_ancestors(
        &site
            .nodes
            .map(|node| node.is_destination || node.is_fixture),
        &parents,
    );
    parents
        .iter()
        .map(|(id, parent)| parent.first().copied().filter(|_| is_needed[id]))
        .collect()
}
