//! The site's problem, for the visitor whom the tree is chosen for.

use crate::config::{Settings, Visitor};
use crate::solver::{Effort, Error, Fallible, Problem, Solution, Tree, WarmStart};

/// Where few visitors come, the model hardly minds a longer list than this. A person does.
pub const COMFORTABLE_LINKS: usize = 40;

/// A tree without such lists may cost this many times as much.
const WORTH_OF_COMFORT: f64 = 1.01;

pub struct Solver<'p> {
    pub ideal: &'p Problem<'p>,
    /// Prices every tree, whoever it was chosen for.
    pub fallible: Fallible<'p>,
    visitor: Visitor,
    /// Only for the fallible visitor, and if the owner has set no cap.
    prefers_short_lists: bool,
}

impl<'p> Solver<'p> {
    pub fn new(ideal: &'p Problem<'p>, settings: &Settings) -> Result<Solver<'p>, Error> {
        Ok(Solver {
            ideal,
            fallible: Fallible::new(ideal, settings.recall)?,
            visitor: settings.visitor,
            prefers_short_lists: settings.visitor == Visitor::Fallible
                && settings.max_links.is_none(),
        })
    }

    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        match self.visitor {
            Visitor::Fallible => self.fallible.solve(effort),
            Visitor::Ideal => self.ideal.solve(effort),
        }
    }

    /// `tree` with its longest lists cut, where that costs next to nothing.
    pub fn with_short_lists(&self, tree: Tree) -> Tree {
        if !self.prefers_short_lists {
            return tree;
        }
        self.fallible
            .narrowed(&tree, COMFORTABLE_LINKS, WORTH_OF_COMFORT)
            .unwrap_or(tree)
    }

    /// A solver that allows no long list, if `tree` has one and the `fresh` tree does without.
    pub fn capped_if_longer(&self, tree: &Tree, fresh: &Tree) -> Option<Solver<'p>> {
        let capped = self
            .prefers_short_lists
            .then(|| self.fallible.with_max_links(COMFORTABLE_LINKS))?;
        let is_longer = capped.check(tree).is_err() && capped.check(fresh).is_ok();
        is_longer.then_some(Solver {
            fallible: capped,
            ..*self
        })
    }

    pub fn resolve(&self, start: &WarmStart, charge: f64, effort: Effort) -> Result<Tree, Error> {
        match self.visitor {
            Visitor::Fallible => self.fallible.resolve(start, charge, effort),
            Visitor::Ideal => self.ideal.resolve(start, charge, effort),
        }
    }

    /// What `tree` costs the visitor. It may break the range rule, as a locked tree may.
    pub fn cost(&self, tree: &Tree) -> Result<f64, Error> {
        match self.visitor {
            Visitor::Fallible => Ok(self.fallible.visit(tree)?.cost),
            Visitor::Ideal => self.ideal.check(tree),
        }
    }
}
