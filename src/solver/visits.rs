//! What a fallible visitor goes by, and what each visit to a finished tree costs them. The tree may break the
//! range rule.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Error, Graph, NodeId, NodeLists, PerNode, Problem, Tree};

/// What a fallible visitor can expect.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The cost of the right path, plus the expected cost of wrong turns.
    pub cost: f64,
    /// The share of visits that take no wrong turn.
    pub direct_share: f64,
}

impl Visit {
    /// A visit that takes no wrong turn.
    pub(crate) fn direct(cost: f64) -> Visit {
        Visit {
            cost,
            direct_share: 1.0,
        }
    }

    /// The mean of visits whose shares sum to 1.
    pub(crate) fn mean(visits: impl Iterator<Item = (f64, Visit)>) -> Visit {
        let mut mean = Visit::default();
        for (share, visit) in visits.filter(|&(share, _)| share > 0.0) {
            mean.cost += share * visit.cost;
            mean.direct_share += share * visit.direct_share;
        }
        mean.direct_share = mean.direct_share.min(1.0);
        mean
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Memory {
    /// The visitor knows the date and the title, so a range stands for itself.
    Sharp,
    /// The visitor knows neither date nor title, so a range stands for its owner.
    Vague,
}

/// The ranges below a node that have its owner, and hold no range of another owner. They all fit
/// a vague visitor whom the node fits, so they are summed once and not for each page.
#[derive(Clone, Copy, Default)]
struct Bundle {
    /// How many of the ranges are children of the node.
    links: usize,
    /// The cost of trying them all in vain.
    cost: f64,
}

pub(super) struct Pricer<'p> {
    problem: &'p Problem<'p>,
    topics: &'p Topics,
    tree: &'p Tree,
    precedence: Precedence<'p>,
    tolls: PerNode<f64>,
    bundles: PerNode<Bundle>,
    is_bundled: PerNode<bool>,
    /// The ranges directly below each node that are in no bundle.
    strays: NodeLists,
    /// The page that is being priced.
    page: NodeId,
    /// The last page of which each node was an ancestor.
    marked_for: PerNode<NodeId>,
    /// The page's ancestors, by their parent in the tree.
    leads: PerNode<Vec<NodeId>>,
}

impl<'p> Pricer<'p> {
    pub fn new(problem: &'p Problem<'p>, topics: &'p Topics, tree: &'p Tree) -> Pricer<'p> {
        let graph = problem.graph;
        let degrees = tree.degrees();
        let links = degrees
            .iter()
            .map(|(node, &degree)| problem.tolls.links(node, degree));
        let tolls: PerNode<f64> = links.map(|links| problem.cost.of(links.max(1))).collect();
        let mut bundles = graph.per_node(Bundle::default());
        let mut is_bundled = graph.per_node(false);
        let mut holds_stray = graph.per_node(false);
        let mut strays = Vec::new();
        for range in graph.ranges_bottom_up() {
            let Some(parent) = tree.parent(range) else {
                continue;
            };
            is_bundled[range] =
                topics.owners[parent] == topics.owners[range] && !holds_stray[range];
            if is_bundled[range] {
                bundles[parent].links += 1;
                bundles[parent].cost += tolls[range] + problem.cost.of(1) + bundles[range].cost;
            } else {
                holds_stray[parent] = true;
                strays.push((parent, range));
            }
        }
        Pricer {
            problem,
            topics,
            tree,
            precedence: Precedence::new(topics),
            tolls,
            bundles,
            is_bundled,
            strays: NodeLists::group(graph.len(), || strays.iter().copied()),
            page: NodeId::ROOT,
            marked_for: graph.per_node(NodeId::ROOT),
            leads: graph.per_node(Vec::new()),
        }
    }

    pub fn mean(mut self) -> Visit {
        let pages = self
            .problem
            .shares
            .iter()
            .filter(|&(_, &share)| share > 0.0);
        Visit::mean(pages.map(|(page, &share)| (share, self.visit_to(page))))
    }

    pub fn visit_to(&mut self, page: NodeId) -> Visit {
        let topics = self.topics;
        self.page = page;
        for &ancestor in &topics.above[page] {
            self.marked_for[ancestor] = page;
            self.leads[ancestor].clear();
            if let Some(parent) = self.tree.parent(ancestor) {
                self.leads[parent].push(ancestor);
            }
        }
        let sharp = self.walk(Memory::Sharp);
        let vague = self.walk(Memory::Vague);
        Visit::mean([(topics.recall, sharp), (1.0 - topics.recall, vague)].into_iter())
    }

    /// Goes up from the page's parent, where the visitor sees the page and cannot go wrong.
    fn walk(&mut self, memory: Memory) -> Visit {
        let mut visit = Visit::direct(0.0);
        let Some(mut right) = self.tree.parent(self.page) else {
            return visit;
        };
        visit.cost = self.tolls[right];
        while let Some(at) = self.tree.parent(right) {
            visit.cost += self.tolls[at];
            let mut ties = 0;
            for rival in self.rivals(at, right, memory) {
                let turn = self
                    .precedence
                    .turn(rival.subject, self.subject(right, memory));
                match turn {
                    Turn::Before => visit.direct_share = 0.0,
                    Turn::Either => ties += rival.links,
                    Turn::After => continue,
                }
                visit.cost += turn.chance() * rival.detour;
            }
            visit.direct_share /= (1 + ties) as f64;
            right = at;
        }
        visit
    }

    /// The links on `at` that fit, other than the right one.
    fn rivals(&self, at: NodeId, right: NodeId, memory: Memory) -> Vec<Rival> {
        let mut rivals = Vec::new();
        for link in self.fitting(at, memory).filter(|&link| link != right) {
            rivals.push(Rival {
                subject: self.subject(link, memory),
                links: 1,
                detour: self.detour(link, memory),
            });
        }
        let Bundle { links, cost } = self.rest_of_bundle(at, memory);
        if links > 0 {
            rivals.push(Rival {
                subject: self.topics.owners[at],
                links,
                detour: cost,
            });
        }
        rivals
    }

    /// The cost of a wrong turn into `link`, all the way down.
    fn detour(&self, link: NodeId, memory: Memory) -> f64 {
        let mut cost = 0.0;
        let mut pending = vec![link];
        while let Some(at) = pending.pop() {
            cost += self.in_vain(at) + self.rest_of_bundle(at, memory).cost;
            pending.extend(self.fitting(at, memory));
        }
        cost
    }

    /// The links on `at` that fit and have to be followed one by one.
    fn fitting(&self, at: NodeId, memory: Memory) -> impl Iterator<Item = NodeId> {
        let strays = if memory == Memory::Vague {
            &self.strays[at]
        } else {
            &[]
        };
        let fits = |&&range: &&NodeId| {
            let owner = self.topics.owners[range];
            !self.is_ancestor(range) && (owner == self.page || self.is_ancestor(owner))
        };
        self.leads_on(at)
            .iter()
            .chain(strays.iter().filter(fits))
            .copied()
    }

    /// The bundle of `at`, less the ranges that [`fitting`](Pricer::fitting) gives.
    fn rest_of_bundle(&self, at: NodeId, memory: Memory) -> Bundle {
        if memory == Memory::Sharp {
            return Bundle::default();
        }
        let mut rest = self.bundles[at];
        for &range in self
            .leads_on(at)
            .iter()
            .filter(|&&lead| self.is_bundled[lead])
        {
            rest.links -= 1;
            rest.cost -= self.in_vain(range) + self.bundles[range].cost;
        }
        rest.cost = if rest.links == 0 {
            0.0
        } else {
            rest.cost.max(0.0)
        };
        rest
    }

    fn leads_on(&self, at: NodeId) -> &[NodeId] {
        if self.is_ancestor(at) {
            &self.leads[at]
        } else {
            &[]
        }
    }

    fn is_ancestor(&self, node: NodeId) -> bool {
        self.marked_for[node] == self.page
    }

    fn in_vain(&self, node: NodeId) -> f64 {
        self.tolls[node] + self.problem.cost.of(1)
    }

    fn subject(&self, link: NodeId, memory: Memory) -> NodeId {
        if memory == Memory::Sharp {
            link
        } else {
            self.topics.owners[link]
        }
    }
}

/// One or more links that fit and stand for the same subject.
struct Rival {
    subject: NodeId,
    links: usize,
    detour: f64,
}

impl Problem<'_> {
    /// What the search minimises: the visit cost if the visitor is fallible, else the paper's cost.
    pub(super) fn objective(&self, tree: &Tree) -> f64 {
        match &self.topics {
            Some(topics) => Pricer::new(self, topics, tree).mean().cost,
            None => self.cost_of(tree),
        }
    }
}

/// A category is narrower than a larger one that has at least this share of its pages.
const NESTED: f64 = 0.9;

#[derive(Clone, Debug)]
pub(super) struct Topics {
    /// The share of visitors who know the date and the title of their page.
    pub recall: f64,
    /// All ancestors of each node, whatever the limits, each after its own ancestors.
    pub above: NodeLists,
    /// The leaves and the weighted nodes at or below each node, the heaviest first.
    pub members: NodeLists,
    /// How many of its members have weight. These are its pages, and come first.
    sizes: PerNode<u32>,
    /// Each node's place in the order of weight.
    pub ranks: PerNode<u32>,
    /// The first node that is no range, going up by first parents from each node itself.
    pub owners: PerNode<NodeId>,
}

impl Topics {
    pub fn new(graph: &Graph, recall: f64) -> Result<Topics, Error> {
        // Visitors go by all edges, the barred ones too.
        let ancestors = graph.ancestors(&FxHashSet::default())?;
        let mut owners: PerNode<NodeId> = graph.nodes().collect();
        let mut depth_first = graph.per_node(0);
        for (place, &node) in graph.top_down.iter().enumerate() {
            depth_first[node] = place;
            if let Some(parent) = graph.first_parent(node).filter(|_| graph.is_range(node)) {
                owners[node] = owners[parent];
            }
        }
        let mut above = NodeLists::empty(graph.len());
        let mut list = Vec::new();
        for node in graph.nodes() {
            ancestors[node].clone_into(&mut list);
            list.sort_unstable_by_key(|&ancestor| depth_first[ancestor]);
            above.set(node, &list);
        }
        let weights = &graph.weights;
        let by_weight = graph.destinations(weights);
        let mut ranks = graph.per_node(u32::MAX);
        for (rank, &node) in (0..).zip(&by_weight) {
            ranks[node] = rank;
        }
        let holders = |member: NodeId| above[member].iter().copied().chain([member]);
        let members = NodeLists::group(graph.len(), || {
            by_weight
                .iter()
                .flat_map(|&member| holders(member).map(move |holder| (holder, member)))
        });
        let sizes = graph
            .nodes()
            .map(|node| members[node].partition_point(|&member| weights[member] > 0.0) as u32)
            .collect();
        Ok(Topics {
            recall,
            above,
            members,
            sizes,
            ranks,
            owners,
        })
    }

    /// How many pages lie at or below `node`.
    pub fn size(&self, node: NodeId) -> usize {
        self.sizes[node] as usize
    }

    /// Whether `inner`, whose pages are all among those of `outer`, is the narrower.
    pub fn is_proper_part(&self, inner: NodeId, outer: NodeId) -> bool {
        self.sizes[inner] < self.sizes[outer]
    }

    fn is_mostly_within(&self, small: NodeId, large: NodeId) -> bool {
        let size = self.sizes[small];
        let mut possibly_shared = size;
        for &page in &self.members[small][..size as usize] {
            if page != large && !self.above[page].contains(&large) {
                possibly_shared -= 1;
                if f64::from(possibly_shared) < NESTED * f64::from(size) {
                    return false;
                }
            }
        }
        true
    }
}

/// When a visitor tries a link that fits, if another fits too.
#[derive(Clone, Copy)]
pub(super) enum Turn {
    Before,
    /// Each of the two links is tried first half of the time.
    Either,
    After,
}

impl Turn {
    /// The chance that the link is tried before the other.
    pub fn chance(self) -> f64 {
        match self {
            Turn::Before => 1.0,
            Turn::Either => 0.5,
            Turn::After => 0.0,
        }
    }
}

/// Two categories, of which one has fewer pages.
#[derive(PartialEq, Eq, Hash)]
struct SizedPair {
    small: NodeId,
    large: NodeId,
}

/// Which of two links is tried first. Few of all pairs ever meet, so each is worked out when it does.
pub(super) struct Precedence<'t> {
    topics: &'t Topics,
    is_nested: FxHashMap<SizedPair, bool>,
}

impl<'t> Precedence<'t> {
    pub fn new(topics: &'t Topics) -> Precedence<'t> {
        Precedence {
            topics,
            is_nested: FxHashMap::default(),
        }
    }

    /// When a link that stands for `subject` is tried, beside one that stands for `other`.
    pub fn turn(&mut self, subject: NodeId, other: NodeId) -> Turn {
        let topics = self.topics;
        let (small, large, if_nested) = match topics.sizes[subject].cmp(&topics.sizes[other]) {
            Ordering::Less => (subject, other, Turn::Before),
            Ordering::Equal => return Turn::Either,
            Ordering::Greater => (other, subject, Turn::After),
        };
        let is_nested = self
            .is_nested
            .entry(SizedPair { small, large })
            .or_insert_with(|| topics.is_mostly_within(small, large));
        if *is_nested { if_nested } else { Turn::Either }
    }
}
