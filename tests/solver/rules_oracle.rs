//! The rules for menus, and what a visit to whole lists costs, from their definitions.

use std::collections::BTreeSet;

use css_build::solver::{Cut, Freedom, Graph, MenuRules, NodeId};
use fastrand::Rng;

use crate::oracle::{Case, Chosen};

/// A case with what the rules allow each of its nodes.
#[derive(Clone, Debug)]
pub struct Ruled {
    pub case: Case,
    pub freedoms: Vec<Freedom>,
    pub cuts: Vec<Cut>,
    /// Each of these nodes may be lifted to the holder beside it.
    pub lifts: Vec<(usize, usize)>,
    /// Each of these pages prefers the subject beside it.
    pub preferences: Vec<(usize, usize)>,
}

impl Ruled {
    pub fn random(mut case: Case, cuts: &[Cut], rng: &mut Rng) -> Ruled {
        // A range is cut from one list, and nobody visits it for its own sake.
        for &range in &case.ranges {
            case.parents[range].truncate(1);
            case.weights[range] = 0.0;
        }
        let ranges = case.ranges.iter().copied();
        case.ranges = ranges.filter(|&range| case.is_category(range)).collect();
        let count = case.parents.len();
        let mut freedoms = vec![Freedom::Nearest];
        let mut lifts = Vec::new();
        for node in 1..count {
            let is_topic = case.is_category(node) && !case.ranges.contains(&node);
            freedoms.push(match rng.u8(..4) {
                0 => Freedom::Folder,
                1 if is_topic => Freedom::Subject,
                _ => Freedom::Nearest,
            });
            let holder = rng.choice(case.ancestors(node)).unwrap();
            lifts.extend((rng.u8(..4) == 0).then_some((node, holder)));
            lifts.extend((freedoms[node] == Freedom::Subject && rng.bool()).then_some((node, 0)));
        }
        let mut preferences = Vec::new();
        for page in (1..count).filter(|&node| !case.is_category(node)) {
            let subjects = case.parents[page]
                .iter()
                .filter(|&&it| freedoms[it] == Freedom::Subject);
            preferences.extend(subjects.filter(|_| rng.bool()).map(|&it| (page, it)));
        }
        Ruled {
            preferences,
            cuts: (0..count).map(|_| *rng.choice(cuts).unwrap()).collect(),
            case,
            freedoms,
            lifts,
        }
    }

    pub fn rules(&self, graph: &Graph) -> MenuRules {
        let ids: Vec<NodeId> = graph.nodes().collect();
        let mut rules = MenuRules::new(graph);
        for (node, &id) in ids.iter().enumerate() {
            rules.set(id, self.freedoms[node], self.cuts[node]);
        }
        for &(page, subject) in &self.preferences {
            rules.prefer(ids[page], ids[subject]);
        }
        for &(node, holder) in &self.lifts {
            rules.allow_lift(ids[node], ids[holder]);
        }
        rules
    }

    fn is_range(&self, node: usize) -> bool {
        self.case.ranges.contains(&node)
    }

    fn folder(&self, node: usize) -> usize {
        self.case.parents[node][0]
    }

    fn owner(&self, node: usize) -> usize {
        if self.is_range(node) {
            self.owner(self.folder(node))
        } else {
            node
        }
    }

    fn is_above(&self, above: usize, node: usize) -> bool {
        self.case.ancestors(node).contains(&above)
    }

    fn is_range_of(&self, range: usize, list: usize) -> bool {
        self.owner(range) == self.owner(list) && self.is_above(list, range)
    }

    /// Whether any tree may have the node. A range of a list that is never cut is in none.
    fn is_possible(&self, node: usize) -> bool {
        !self.is_range(node)
            || (self.cuts[self.folder(node)] != Cut::Never && self.is_possible(self.folder(node)))
    }

    fn is_index(&self, node: usize) -> bool {
        let list = self.owner(node);
        let holds = |subject: usize| {
            self.freedoms[subject] == Freedom::Subject && self.owner(self.folder(subject)) == list
        };
        list != 0 && self.freedoms[list] != Freedom::Subject && (1..self.cuts.len()).any(holds)
    }

    /// Whether the tree keeps every rule.
    pub fn allows(&self, chosen: &Chosen) -> bool {
        let mut edges = chosen.iter().enumerate();
        edges.all(|(node, parent)| parent.is_none_or(|it| self.allows_edge(chosen, node, it)))
    }

    fn allows_edge(&self, chosen: &Chosen, node: usize, parent: usize) -> bool {
        if self.is_range(node) {
            return parent == self.folder(node) && self.is_possible(node);
        }
        if self.lifts.contains(&(node, parent)) {
            return true;
        }
        let is_open = |it: usize| it == 0 || chosen[it].is_some();
        let is_page = !self.case.is_category(node);
        let mut folder = self.folder(node);
        while self.is_range(folder) && !is_open(folder) {
            folder = self.folder(folder);
        }
        let ancestors = self.case.ancestors(node);

        let mut ranges = self.case.ranges.iter().copied();
        let is_cut = self.cuts[parent] == Cut::Always
            || ranges.any(|range| self.folder(range) == parent && is_open(range));
        let is_its_range = |&it: &usize| self.is_range(it) && self.folder(it) == parent;
        let stands_beside_its_range = is_cut && ancestors.iter().any(is_its_range);

        let is_bound = self.freedoms[node] == Freedom::Folder && is_open(folder);
        let has_left_folder = is_bound && parent != folder && !self.is_range_of(parent, folder);

        let preferred = self
            .preferences
            .iter()
            .filter(|&&(page, it)| page == node && is_open(it));
        let preferred: Vec<usize> = preferred.map(|&(_, subject)| subject).collect();
        let is_preferred = preferred
            .iter()
            .any(|&it| it == parent || self.is_range_of(parent, it));
        if !is_bound && !preferred.is_empty() && !is_preferred {
            return false;
        }

        let own = self.owner(folder);
        let has_folder = is_page && own != 0 && !self.is_index(own) && is_open(own);
        let is_astray = |holder: usize| has_folder && self.is_index(holder);

        let is_loose = parent == 0 && is_page && self.freedoms[node] != Freedom::Folder;
        let is_at_home =
            is_bound || is_preferred || (self.case.parents[node].contains(&parent) && !is_loose);
        let is_lifted = ancestors.iter().any(|&nearer| {
            is_open(nearer)
                && !is_astray(nearer)
                && self.is_above(parent, nearer)
                && (!is_at_home || self.is_range_of(nearer, parent))
        });
        !(stands_beside_its_range || has_left_folder || is_astray(parent) || is_lifted)
    }

    /// Whether the tree has every subject and every list that is always cut, and the ranges of just those.
    pub fn is_whole(&self, chosen: &Chosen) -> bool {
        (1..chosen.len()).all(|node| {
            let folder = self.folder(node);
            let is_step = (folder == 0 || chosen[folder].is_some()) && self.is_possible(node);
            match self.freedoms[node] {
                _ if self.is_range(node) => chosen[node].is_some() == is_step,
                Freedom::Subject => chosen[node].is_some(),
                _ => chosen[node].is_some() || self.cuts[node] == Cut::Never,
            }
        })
    }

    /// Returns the node's parents, each replaced by the deepest of its ranges among them.
    fn ways(&self, node: usize) -> Vec<usize> {
        let parents = &self.case.parents[node];
        let mut ways = Vec::new();
        for &parent in parents {
            let range = parents.iter().find(|&&it| self.is_range_of(it, parent));
            let way = range.copied().unwrap_or(parent);
            ways.extend((!ways.contains(&way)).then_some(way));
        }
        ways
    }

    fn own_lists(&self, chosen: &Chosen, node: usize) -> BTreeSet<usize> {
        let lists = |way: usize| match way == 0 || chosen[way].is_some() {
            true => BTreeSet::from([way]),
            false => self.own_lists(chosen, way),
        };
        self.ways(node).into_iter().flat_map(lists).collect()
    }

    /// Returns what each page links to, where lists are whole. The site must be a small one.
    pub fn whole_links(&self, chosen: &Chosen) -> Vec<BTreeSet<usize>> {
        let mut links = vec![BTreeSet::new(); chosen.len()];
        for (node, parent) in chosen.iter().enumerate() {
            let Some(parent) = *parent else { continue };
            for page in self.own_lists(chosen, node).into_iter().chain([parent]) {
                links[page].insert(node);
            }
        }
        links
    }

    fn pages(&self, category: usize) -> usize {
        let is_below = |&page: &usize| page == category || self.is_above(category, page);
        let all = 0..self.cuts.len();
        all.filter(|&page| self.case.weights[page] > 0.0)
            .filter(is_below)
            .count()
    }

    /// Returns the ways by which visitors come to `page`.
    fn subjects(&self, page: usize) -> Vec<usize> {
        let says_much = |&way: &usize| {
            let subject = self.owner(way);
            let is_tag = self.freedoms[subject] == Freedom::Subject;
            subject != 0 && (is_tag || 2 * self.pages(subject) <= self.pages(0))
        };
        let ways = self.ways(page);
        let subjects: Vec<usize> = ways.iter().copied().filter(says_much).collect();
        if subjects.is_empty() {
            ways[..1].to_vec()
        } else {
            subjects
        }
    }

    /// What a visitor without recall loses in the other ranges, half of which they try first.
    fn detour(&self, chosen: &Chosen, range: usize) -> f64 {
        if !self.is_range(range) || self.is_index(range) {
            return 0.0;
        }
        let cost = &self.case.cost;
        let others = self
            .case
            .ranges
            .iter()
            .filter(|&&it| it != range && chosen[it] == chosen[range]);
        others
            .map(|&it| cost.of(self.pages(it).max(1)) + cost.of(1))
            .sum::<f64>()
            / 2.0
    }

    /// Returns the mean cost of a visit to a small site whose lists are whole.
    pub fn whole_cost(&self, chosen: &Chosen, recall: f64) -> f64 {
        let links = self.whole_links(chosen);
        let mut total = 0.0;
        for page in (1..chosen.len()).filter(|&page| self.case.weights[page] > 0.0) {
            let subjects = self.subjects(page);
            let odds = |way: usize| 1.0 / (self.pages(self.owner(way)) as f64).sqrt();
            let all_odds: f64 = subjects.iter().map(|&way| odds(way)).sum();
            for &subject in &subjects {
                let folder = |&node: &usize| (node != 0).then(|| self.ways(node)[0]);
                let mut route = vec![page];
                route.extend(std::iter::successors(Some(subject), folder));
                let (mut at, mut cost) = (0, 0.0);
                while at != page {
                    cost += self.case.cost.of(links[at].len());
                    cost += (1.0 - recall) * self.detour(chosen, at);
                    at = *route.iter().find(|node| links[at].contains(node)).unwrap();
                }
                total += self.case.weights[page] * cost * odds(subject) / all_odds;
            }
        }
        total / self.case.weights.iter().sum::<f64>()
    }
}
