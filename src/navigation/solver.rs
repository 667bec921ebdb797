//! The site's problem, for the visitor whom the tree is chosen for.

use crate::config::{Settings, Visitor};
use crate::progress::Progress;
use crate::solver::{
    Effort, Error, Fallible, Milestone, Problem, Schedule, Solution, Tree, WarmStart,
};

/// A person minds a list longer than this, though the model hardly does where few visitors come.
pub const COMFORTABLE_LINKS: usize = 40;

/// A tree with only comfortable lists may cost this many times as much as one with long lists.
const WORTH_OF_COMFORT: f64 = 1.01;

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
    /// This visitor prices every tree, whoever it was chosen for.
    pub fallible: Fallible<'p>,
    visitor: Visitor,
    /// Short lists are preferred only for the fallible visitor, and only if the owner has set no cap.
    prefers_short_lists: bool,
    progress: Progress,
}

impl<'p> Solver<'p> {
    pub fn new(ideal: &'p Problem<'p>, settings: &Settings) -> Result<Solver<'p>, Error> {
        Ok(Solver {
            ideal,
            fallible: Fallible::new(ideal, settings.recall)?,
            visitor: settings.visitor,
            prefers_short_lists: settings.visitor == Visitor::Fallible
                && settings.max_links.is_none(),
            progress: settings.progress,
        })
    }

    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        self.progress.during(SOLVING, || match self.visitor {
            Visitor::Fallible => self.fallible.solve(effort),
            Visitor::Ideal => self.ideal.solve(effort),
        })
    }

    /// `tree` with its longest lists cut, where that costs next to nothing.
    pub fn with_short_lists(&self, tree: Tree) -> Tree {
        if !self.prefers_short_lists {
            return tree;
        }
        let narrow = || {
            self.fallible
                .narrowed(&tree, COMFORTABLE_LINKS, WORTH_OF_COMFORT)
        };
        self.progress.during(SOLVING, narrow).unwrap_or(tree)
    }

    /// Ever cheaper trees near `kept`, which take the best moves first. Where short lists are
    /// preferred, none grows longer than is comfortable, or than `kept` or `fresh` has one.
    pub fn milestones(
        &self,
        kept: &Tree,
        fresh: &Tree,
        schedule: Schedule,
        effort: Effort,
    ) -> Vec<Milestone> {
        let longest = self
            .ideal
            .most_links(kept)
            .max(self.ideal.most_links(fresh));
        let links = if self.prefers_short_lists {
            longest.max(COMFORTABLE_LINKS)
        } else {
            usize::MAX
        };
        self.progress.during(SOLVING, || match self.visitor {
            Visitor::Fallible => self
                .fallible
                .capped(links)
                .milestones(kept, schedule, effort),
            Visitor::Ideal => self.ideal.milestones(kept, schedule, effort),
        })
    }

    /// The tree that differs least from `start`, by the rules for `visitor`.
    pub fn fit(&self, start: &WarmStart, visitor: Visitor) -> Result<Tree, Error> {
        self.progress.during(SOLVING, || match visitor {
            Visitor::Fallible => self.fallible.resolve(start, f64::INFINITY, Effort::Quick),
            Visitor::Ideal => self.ideal.resolve(start, f64::INFINITY, Effort::Quick),
        })
    }

    /// What `tree` costs the visitor. It may break the range rule, as a locked tree may.
    pub fn cost(&self, tree: &Tree) -> Result<f64, Error> {
        match self.visitor {
            Visitor::Fallible => Ok(self.fallible.visit(tree)?.cost),
            Visitor::Ideal => self.ideal.check(tree),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::effort_share;

    #[test]
    fn only_many_navigations_share_their_effort_and_then_by_size() {
        assert_eq!(effort_share(10, 10_000, 5), 1.0);
        assert_eq!(effort_share(1_000, 10_000, 10), 0.25);
        assert_eq!(effort_share(50, 10_000, 200), 0.005);
        assert_eq!(effort_share(5_000, 10_000, 200), 0.5);
    }
}
