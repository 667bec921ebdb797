//! The navigation: which page links to which.
//!
//! In go a site, its page views and its lock. `evidence` weighs the views, `model` and `rules` turn all that into the solver's problem,
//! `regenerate` decides which nodes may move, and `layout` prices the tree and puts each page's links
//! in order. Out comes a [`Navigation`], with what changed, why, and the lock that records it.

pub mod changes;
mod choose;
pub mod constraints;
pub mod elsewhere;
mod evidence;
pub mod explain;

pub mod hints;
mod labels;
mod layout;
pub mod lock;
pub mod menu;
mod model;
mod moves;
mod regenerate;
mod renames;
mod rules;
mod shortcuts;
pub mod sidebar;
mod solver;
pub mod subjects;
mod weights;

pub use choose::{Chooser, misfits};
pub use labels::{Label, Labels};
pub use layout::Layout;
pub use model::Solved;
pub use regenerate::SOLVER_NOISE;
pub use renames::Rename;
pub use solver::{SOLVING, effort_share};
pub use weights::Weights;

use crate::config::Visitor;
use crate::site::Id;
use changes::Change;
use constraints::RuleSet;
use lock::{InputChanges, Inputs, Lock};

/// Two figures that differ by less than this share differ by rounding alone.
const ROUNDING: f64 = 1e-10;

pub struct Navigation {
    pub visitor: Visitor,
    pub weights: Weights,
    pub chosen: Layout,
    /// Under `layout = "shortcuts"`, the pages that are offered once more. `chosen` is then the
    /// outline as it is, with what each visit costs beside them.
    pub shortcuts: Option<Vec<Id>>,
    /// The plain folders, without tags or groups.
    pub folders: Layout,
    /// The author's outline, if there is one.
    pub outline: Option<Layout>,
    /// The tree of `nav.lock`, fitted to today's content.
    pub previous: Option<Layout>,
    /// What a solve from scratch finds, if the run has needed one.
    pub solved: Option<Solved>,
    /// This run's stats and settings.
    pub inputs: Inputs,
    pub input_changes: InputChanges,
    /// The rules that `nav.lock` was chosen under, if this run has others and so a whole new tree.
    pub former_rules: Option<RuleSet>,
    /// Whether the whole tree is new, since new topics have taken in many pages.
    pub has_new_topics: bool,
    /// Whether nodes were free to move for a gain.
    pub is_regenerated: bool,
    /// What differs from `nav.lock`. There is nothing if there was no lock.
    pub changes: Vec<Change>,
    /// The pages that seem to have been renamed with no alias.
    pub renames: Vec<Rename>,
    /// The share of visits that pass a link which names their topic but does not lead to their page.
    pub misleading_share: f64,
    /// The lock that records the chosen tree. It has only its settings if the run may not write it.
    pub lock: Lock,
}

impl Navigation {
    /// What the site has without css-build: its outline, or else its folders.
    pub fn baseline(&self) -> &Layout {
        self.outline.as_ref().unwrap_or(&self.folders)
    }

    /// What `tree` costs the visitor whom the navigation is chosen for.
    pub fn cost(&self, tree: &Layout) -> f64 {
        tree.cost_for(self.visitor)
    }

    /// No tree costs less, for either visitor.
    pub fn lower_bound(&self) -> f64 {
        if self.is_proven_least(self.chosen.cost) {
            self.chosen.cost
        } else {
            self.solver_bound()
        }
    }

    /// A locked tree may break the range rule, and so beat the bound. That bound then proves nothing.
    fn solver_bound(&self) -> f64 {
        let bound = self.solved.map_or(0.0, |solved| solved.lower_bound);
        if bound > self.chosen.cost * (1.0 + ROUNDING) {
            0.0
        } else {
            bound
        }
    }

    pub fn is_proven_least(&self, cost: f64) -> bool {
        self.solver_bound() >= cost * (1.0 - ROUNDING)
    }

    /// Whether `nav.lock` is missing, or its tree would change.
    pub fn differs_from_lock(&self) -> bool {
        (self.previous.is_none() && !self.chosen.children[Id::HOME].is_empty())
            || !self.changes.is_empty()
    }
}
