//! A tree over the site's nodes, with what each step through it costs.

use super::model::Model;
use super::solver::Solver;
use super::{Weights, families};
use crate::config::{Settings, Visitor};
use crate::site::{Id, PerId, Site};
use crate::solver::Visit;

#[derive(Clone, Default)]
pub struct Layout {
    pub parents: PerId<Option<Id>>,
    /// Each node's children are in the order in which they are shown.
    pub children: PerId<Vec<Id>>,
    /// The newest posts are the home page's first children, the newest first.
    pub latest: Vec<Id>,
    /// A node's family is the category that it was lifted out of, and is shown with on its parent's
    /// page.
    pub families: PerId<Option<Id>>,
    /// These are the nodes of the tree, depth first from the home page.
    pub order: Vec<Id>,
    /// A node's toll is what reading its page costs on the way through.
    pub tolls: PerId<f64>,
    /// The right path to each node has this cost, and takes this many clicks.
    pub path_costs: PerId<f64>,
    pub clicks: PerId<usize>,
    /// A node's traffic is the share of visits that end at or below it.
    pub traffic: PerId<f64>,
    /// These are the expected cost of the right path, which is the paper's cost, and its expected
    /// clicks.
    pub cost: f64,
    pub mean_clicks: f64,
    /// These are a fallible visitor's visit to each node, and the mean of those.
    pub visits: PerId<Visit>,
    pub visit: Visit,
}

/// This holds what is needed to price a tree for each visitor.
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
        let mut tree = Layout {
            children: parents.map(|_| Vec::new()),
            latest: latest.to_vec(),
            families: parents.map(|_| None),
            tolls: parents.map(|_| 0.0),
            path_costs: parents.map(|_| 0.0),
            clicks: parents.map(|_| 0),
            traffic: self.weights.shares.clone(),
            visits: self.visits(&parents),
            parents,
            ..Layout::default()
        };
        for (id, parent) in tree.parents.iter() {
            if let Some(parent) = *parent {
                tree.children[parent].push(id);
            }
        }
        let mut stack = vec![Id::HOME];
        while let Some(id) = stack.pop() {
            tree.order.push(id);
            let children = &mut tree.children[id];
            if children.is_empty() {
                continue;
            }
            let first = if id == Id::HOME { latest } else { &[] };
            children.retain(|child| !first.contains(child));
            families::arrange(self.site, &tree.parents, id, children, &mut tree.families);
            children.splice(0..0, first.iter().copied());
            tree.tolls[id] = self.settings.cost.of(self.site[id].link_count(children));
            for &child in children.iter().rev() {
                tree.path_costs[child] = tree.path_costs[id] + tree.tolls[id];
                tree.clicks[child] = tree.clicks[id] + 1;
                stack.push(child);
            }
        }
        for &id in tree.order.iter().rev() {
            if let Some(parent) = tree.parents[id] {
                tree.traffic[parent] += tree.traffic[id];
            }
        }
        tree.take_means(self.weights);
        tree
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

    /// Returns the nodes above `id`, the nearest first.
    pub fn above(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.parents[id], |&above| self.parents[above])
    }

    /// Returns the nodes above `id`, from the home page down.
    pub fn path_to(&self, id: Id) -> Vec<Id> {
        let mut path: Vec<Id> = self.above(id).collect();
        path.reverse();
        path
    }
}

/// Puts each destination, and each folder above one, under its folder.
pub fn folder_parents(site: &Site) -> PerId<Option<Id>> {
    up_from_destinations(site, Site::visible_disk_folder)
}

/// Puts each destination under its parent in the outline. What the outline omits is in its folder.
pub fn outline_parents(site: &Site) -> PerId<Option<Id>> {
    up_from_destinations(site, Site::visible_folder)
}

/// Returns the outline as it is shown beside shortcuts. A long list of pages that it omits is cut
/// into its groups.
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
    let mut parents = site.nodes.map(|_| None);
    for mut id in site
        .nodes
        .ids_where(|node| node.is_destination || node.is_fixture)
    {
        while parents[id].is_none()
            && let Some(parent) = parent_of(site, id)
        {
            parents[id] = Some(parent);
            id = parent;
        }
    }
    parents
}
