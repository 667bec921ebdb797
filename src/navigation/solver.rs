//! The site's problem, for the visitor whom the tree is chosen for.

use crate::config::{Settings, Visitor};
use crate::solver::{Effort, Error, Fallible, Problem, Solution, Tree, WarmStart};

pub struct Solver<'p> {
    pub ideal: &'p Problem<'p>,
    /// Prices every tree, whoever it was chosen for.
    pub fallible: Fallible<'p>,
    visitor: Visitor,
}

impl<'p> Solver<'p> {
    pub fn new(ideal: &'p Problem<'p>, settings: &Settings) -> Result<Solver<'p>, Error> {
        Ok(Solver { ideal, fallible: Fallible::new(ideal, settings.recall)?, visitor: settings.visitor })
    }

    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        match self.visitor {
            Visitor::Fallible => self.fallible.solve(effort),
            Visitor::Ideal => self.ideal.solve(effort),
        }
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
