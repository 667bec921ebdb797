//! A tree over the site's nodes, with what each step through it costs.

use rustc_hash::FxHashSet;

use super::Weights;
use super::menu::{Featured, Menu};
use super::model::Model;
use super::solver::Solver;
use crate::config::{Settings, Visitor};
use crate::site::{Id, PerId, Site};
use crate::solver::{NodeId, Visit};

#[derive(Clone, Default)]
pub struct Layout {
    pub parents: PerId<Option<Id>>,
    /// Each node's children are in the order in which they are shown.
    pub children: PerId<Vec<Id>>,
    /// The newest posts are the home page's first children, the newest first.
    pub latest: Vec<Id>,
    /// Each node's menu has its children and, where lists are whole, its further links.
    pub menus: PerId<Menu>,
    pub are_lists_whole: bool,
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
    /// Returns the layout of a tree that shows only its own links, such as the folders.
    pub fn layout(&self, parents: PerId<Option<Id>>, latest: &[Id]) -> Layout {
        let tree = self.model.tree_of(&parents);
        let visits = self.solver.map(|solver| solver.fallible.visits(&tree));
        self.priced(parents, latest, None, visits)
    }

    /// Returns the layout of the folders or the outline. Beside whole lists, a visit to it is priced as
    /// one to a site that also has an index of every tag, since those visitors need one.
    pub fn baseline(&self, parents: PerId<Option<Id>>) -> Layout {
        match self.solver.and_then(Solver::whole) {
            Some(whole) => self.priced(parents, &[], None, Some(whole.visits(&whole.plain_tree()))),
            None => self.layout(parents, &[]),
        }
    }

    /// Returns the layout of a tree that the solver has chosen or fitted, as the site shows it.
    pub fn chosen_layout(&self, parents: PerId<Option<Id>>, latest: &[Id]) -> Layout {
        let Some(solver) = self.solver else {
            return self.layout(parents, latest);
        };
        let tree = self.model.tree_of(&parents);
        let (further, visits) =
            rayon::join(|| solver.further_links(&tree), || solver.visits(&tree));
        let further = further.map(|links| {
            let mut by_page = parents.map(|_| Vec::new());
            for (page, link) in links {
                by_page[self.model.id(page)].push(self.model.id(link));
            }
            by_page
        });
        self.priced(parents, latest, further, Some(visits))
    }

    /// Returns the `links` that their views have lifted to `page`, out of a list below that.
    fn favourites(&self, links: &[Id], page: Id, parents: &PerId<Option<Id>>) -> Vec<Id> {
        let site = self.site;
        let is_cut = links.iter().any(|&link| site[link].is_range());
        let is_favourite = |&link: &Id| {
            let is_nearer = |&list: &Id| {
                // A list that the lift has emptied is no step, though it would have been one.
                let is_emptied = site[list].members == [link] && (is_cut || !site[list].is_range());
                (parents[list].is_some() || is_emptied) && site.is_under(list, page)
            };
            parents[link] == Some(page)
                && self.model.is_lifted_to(link, page)
                && !self.weights.has_no_lead[link]
                && site.ancestors(link).iter().any(is_nearer)
        };
        links.iter().copied().filter(is_favourite).collect()
    }

    fn priced(
        &self,
        parents: PerId<Option<Id>>,
        latest: &[Id],
        further: Option<PerId<Vec<Id>>>,
        visits: Option<Vec<Visit>>,
    ) -> Layout {
        let visit_to = |node: &Option<NodeId>| Some(visits.as_ref()?[(*node)?.index()]);
        let mut tree = Layout {
            children: parents.map(|_| Vec::new()),
            latest: latest.to_vec(),
            menus: parents.map(|_| Menu::default()),
            are_lists_whole: further.is_some(),
            tolls: parents.map(|_| 0.0),
            path_costs: parents.map(|_| 0.0),
            clicks: parents.map(|_| 0),
            traffic: self.weights.shares.clone(),
            visits: self
                .model
                .nodes
                .map(|node| visit_to(node).unwrap_or_default()),
            parents,
            ..Layout::default()
        };
        let mut links = further.unwrap_or_else(|| tree.children.clone());
        for (id, parent) in tree.parents.iter() {
            if let Some(parent) = *parent {
                links[parent].push(id);
            }
        }
        let mut stack = vec![Id::HOME];
        while let Some(id) = stack.pop() {
            tree.order.push(id);
            if links[id].is_empty() {
                continue;
            }
            let first = if id == Id::HOME { latest } else { &[] };
            let links = std::mem::take(&mut links[id]);
            let favourites = self.favourites(&links, id, &tree.parents);
            let menu = Menu::new(
                self.site,
                &tree.parents,
                id,
                links,
                Featured {
                    latest: first,
                    favourites: &favourites,
                },
            );
            let mut children = menu.links.clone();
            children.retain(|&link| tree.parents[link] == Some(id));
            tree.tolls[id] = self.settings.cost.of(self.site[id].link_count(&children));
            for &child in children.iter().rev() {
                tree.path_costs[child] = tree.path_costs[id] + tree.tolls[id];
                tree.clicks[child] = tree.clicks[id] + 1;
                stack.push(child);
            }
            tree.children[id] = children;
            tree.menus[id] = menu;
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

    /// Whether the page of `id` has links to show.
    pub fn is_index(&self, id: Id) -> bool {
        !self.menus[id].links.is_empty()
    }

    /// Returns the links that make the list of `id` whole, beside its children.
    pub fn further_links(&self, id: Id) -> impl Iterator<Item = Id> {
        let links = self.menus[id].links.iter().copied();
        links.filter(move |&link| self.parents[link] != Some(id))
    }

    /// Returns the menu of `id` with each of its ordered members that was lifted, if there are any.
    /// They are then named in their places, so that the author's order shows no gap.
    pub fn menu_with_lifted_siblings(&self, site: &Site, id: Id) -> Option<Menu> {
        let links = &self.menus[id].links;
        if self.are_lists_whole || links.iter().any(|&link| site[link].is_group()) {
            return None;
        }
        let is_series = site[site.list_of(id)].is_series;
        let is_ordered = |member: Id| {
            is_series
                || (site[member].has_own_place()
                    && site.visible_folder(member) == Some(site.list_of(id)))
        };
        let is_lifted = |member: Id| {
            self.above(id)
                .any(|above| self.parents[member] == Some(above))
        };
        let members = site[id].members.iter().copied();
        let lifted: Vec<Id> = members
            .filter(|&it| is_ordered(it) && is_lifted(it))
            .collect();
        (!lifted.is_empty()).then(|| {
            Menu::new(
                site,
                &self.parents,
                id,
                [&links[..], &lifted].concat(),
                Featured {
                    latest: &[],
                    favourites: self.menus[id].favourites(),
                },
            )
        })
    }

    /// Returns the destinations that the links of `id` lead to, each once.
    pub fn pages_reached(&self, site: &Site, id: Id) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![id];
        let mut pages = Vec::new();
        while let Some(page) = pending.pop() {
            for &link in self.menus[page]
                .links
                .iter()
                .filter(|&&link| seen.insert(link))
            {
                pages.extend(site[link].is_destination.then_some(link));
                pending.push(link);
            }
        }
        pages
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
        // One level of groups is enough, so a page goes to the widest that holds it.
        let is_its_group = |&group: &Id| site[group].is_group() && site[group].folder() == folder;
        let is_omitted = node.placement.is_none() && node.is_page_or_section();
        let mut above = node.parents.iter().flat_map(|&parent| site.way_up(parent));
        above.find(is_its_group).filter(|_| is_omitted).or(folder)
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
