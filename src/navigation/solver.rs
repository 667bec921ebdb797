//! The site's problem, for the visitor and the rules that the tree is chosen for.

use super::constraints::RuleSet;
use super::model::Model;
use crate::config::{Lists, Settings, Visitor};
use crate::progress::Progress;

use crate::solver::{
    Effort, Error, Fallible, Milestone, NodeId, Problem, Schedule, Tree, Visit, WarmStart,
    WholeLists,
};

/// What the spinner says during a long solve.
pub const SOLVING: &str = "Choosing the navigation";

/// A site with up to this many navigations gives each the whole effort of a solve.
const FEW_NAVIGATIONS: f64 = 5.0;

/// The share of the effort for a navigation that has `nodes` of the `all_nodes` in so many
/// `navigations`. Many navigations together then take about as long as one of all their nodes.
pub fn effort_share(nodes: usize, all_nodes: usize, navigations: usize) -> f64 {
    let by_size = nodes as f64 / all_nodes as f64;
    // The square makes the total effort fall from that of a few navigations, with no jump.
    let few = FEW_NAVIGATIONS / navigations as f64;
    by_size.max(few * few).min(1.0)
}

pub struct Solver<'p> {
    pub ideal: &'p Problem<'p>,
    /// This visitor prices every tree that is not chosen for whole lists.
    pub fallible: Fallible<'p>,
    /// This is there whenever lists are shown whole, even if the tree was not chosen for that.
    lists: Option<WholeLists<'p>>,
    rule_set: RuleSet,
    visitor: Visitor,
    is_trial: bool,
    progress: Progress,
}

/// A tree from scratch, and what no tree can beat for a visitor who always knows the way.
pub struct Fresh {
    pub tree: Tree,
    pub lower_bound: f64,
}

impl<'p> Solver<'p> {
    pub fn new(
        model: &Model,
        ideal: &'p Problem<'p>,
        settings: &Settings,
    ) -> Result<Solver<'p>, Error> {
        let mut fallible = Fallible::new(ideal, settings.recall)?;
        if model.rule_set != RuleSet::Free {
            fallible = fallible.with_rules(&model.rules)?;
        }
        let lists = match model.rule_set {
            RuleSet::Whole => Some(WholeLists::new(&fallible, &model.named_tags)),
            _ if settings.lists == Lists::Tree => None,
            RuleSet::Tree => Some(WholeLists::new(&fallible, &[])),
            RuleSet::Free => Some(WholeLists::new(
                &fallible.clone().with_rules(&model.rules)?,
                &[],
            )),
        };
        Ok(Solver {
            ideal,
            fallible,
            lists,
            rule_set: model.rule_set,
            visitor: settings.visitor,
            is_trial: settings.is_trial,
            progress: settings.progress,
        })
    }

    /// Returns the problem of whole lists, if that is what the tree is chosen for.
    pub fn whole(&self) -> Option<&WholeLists<'p>> {
        self.lists
            .as_ref()
            .filter(|_| self.rule_set == RuleSet::Whole)
    }

    pub fn solve(&self, effort: Effort) -> Result<Fresh, Error> {
        self.progress.during(SOLVING, || {
            let solution = match (self.whole(), self.visitor) {
                // The paper's bound is for a tree's own links, so it says nothing of whole lists.
                (Some(whole), _) => {
                    let (tree, lower_bound) = (whole.solve()?, 0.0);
                    return Ok(Fresh { tree, lower_bound });
                }
                (None, Visitor::Fallible) if self.is_trial => {
                    self.fallible.solve_without_bound(effort)?
                }
                (None, Visitor::Fallible) => self.fallible.solve(effort)?,
                (None, Visitor::Ideal) => self.ideal.solve(effort)?,
            };
            Ok(Fresh {
                tree: solution.tree,
                lower_bound: solution.lower_bound,
            })
        })
    }

    /// Ever cheaper trees near `kept`, which take the best moves first.
    pub fn milestones(&self, kept: &Tree, schedule: Schedule, effort: Effort) -> Vec<Milestone> {
        self.progress
            .during(SOLVING, || match (self.whole(), self.visitor) {
                (Some(whole), _) => whole.milestones(kept, schedule),
                (None, Visitor::Fallible) => self.fallible.milestones(kept, schedule, effort),
                (None, Visitor::Ideal) => self.ideal.milestones(kept, schedule, effort),
            })
    }

    /// The tree that differs least from `start`, by the rules for `visitor`.
    pub fn fit(&self, start: &WarmStart, visitor: Visitor) -> Result<Tree, Error> {
        self.progress
            .during(SOLVING, || match (self.whole(), visitor) {
                (_, Visitor::Ideal) => self.ideal.resolve(start, f64::INFINITY, Effort::Quick),
                (Some(whole), _) => whole.fit(start),
                (None, _) => self.fallible.resolve(start, f64::INFINITY, Effort::Quick),
            })
    }

    /// Whether `tree` keeps the rules for `visitor`.
    pub fn allows(&self, tree: &Tree, visitor: Visitor) -> bool {
        match (self.whole(), visitor) {
            (_, Visitor::Ideal) => self.ideal.check(tree).is_ok(),
            (Some(whole), _) => whole.check(tree).is_ok(),
            (None, _) => self.fallible.keeps_rules(tree),
        }
    }

    /// What `tree` costs the visitor. It may break the rules, as a locked tree may.
    pub fn cost(&self, tree: &Tree) -> Result<f64, Error> {
        match (self.whole(), self.visitor) {
            (Some(whole), _) => Ok(whole.cost(tree)),
            (None, Visitor::Fallible) => Ok(self.fallible.visit(tree)?.cost),
            (None, Visitor::Ideal) => self.ideal.check(tree),
        }
    }

    /// Returns the visit to each node of a tree that the solver has chosen or fitted.
    pub fn visits(&self, tree: &Tree) -> Vec<Visit> {
        match self.whole() {
            Some(whole) => whole.visits(tree),
            None => self.fallible.visits(tree),
        }
    }

    /// Returns the links that make the lists of `tree` whole, each as a page and what it links to.
    pub fn further_links(&self, tree: &Tree) -> Option<Vec<(NodeId, NodeId)>> {
        let mut links = self.lists.as_ref()?.further_links(tree);
        if self.rule_set != RuleSet::Whole {
            // A tree that was chosen for its own links leads to every page from the home page already.
            links.retain(|&(page, _)| tree.parent(page).is_some());
        }
        Some(links)
    }
}
