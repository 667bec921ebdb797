//! Which changes pay. Each saving is found by making the change, and choosing the tree as the next build would.

use rayon::prelude::*;

use super::change::{Change, Group};
use super::edits::{Edited, Edits};
use crate::diagnostic::Result;
use crate::navigation::Navigation;
use crate::navigation::lock::Lock;
use crate::project::{PartPlan, Trials};

/// A longer list would not be read, so the smaller changes of each kind make one suggestion.
const MOST_SINGLES: usize = 20;

/// A change is a suggestion of its own if it saves this share of a visit.
const NOTABLE_SHARE: f64 = 0.005;

/// A group of changes to the site's own tags must save this share, which is about 0.01 s. New topics
/// are more for the owner to keep, so they must save as much as a single change.
const LEAST_SHARE: f64 = 0.0005;

/// A change is worth its place in a group if it saves this share alone.
const LEAST_SHARE_IN_A_GROUP: f64 = 0.00003;

/// Two solves of nearly the same site can differ by this share of a visit.
const LUCK: f64 = 0.1;

/// A site of n nodes gets this many, over n², trials of single changes. Each takes longer on a
/// large site, where one change also matters less.
const TRIAL_BUDGET: usize = 200_000_000;

/// Some changes, and what they save if no others are made.
pub struct Suggestion {
    /// A suggestion of several changes has all of one group that are not listed on their own.
    pub changes: Vec<Change>,
    pub saving: f64,
}

impl Suggestion {
    /// Returns the name by which `--apply` takes it.
    pub fn name(&self) -> &str {
        match &self.changes[..] {
            [only] => &only.name,
            [first, ..] => first.kind.group().name(),
            [] => "",
        }
    }
}

/// What would help one navigation.
#[derive(Default)]
pub struct Advice {
    /// What a visit costs with no change.
    pub cost: f64,
    /// The one that saves most comes first.
    pub suggestions: Vec<Suggestion>,
    /// What they save together. They overlap, so it is not their sum.
    pub saving: f64,
    /// These changes seem right, but save too little.
    pub left_out: Vec<Change>,
    /// Whether all suggestions have been accepted for this very content, so that nothing was measured.
    pub is_settled: bool,
}

pub struct Measurer<'s> {
    part: &'s PartPlan,
    trials: &'s Trials,
    cost: f64,
    /// The lock that the next build would write with no change, unless it is the site's lock already.
    next_lock: Option<Lock>,
}

impl<'s> Measurer<'s> {
    pub fn new(part: &'s PartPlan, trials: &'s Trials) -> Result<Measurer<'s>> {
        let settings = &part.settings;
        // A plan under --locked or --keep is not what an ordinary build gives.
        let ordinary = match settings.lock_use.is_read_only() {
            true => &trials.run(settings.topics.clone(), settings.tags.clone(), None)?,
            false => &part.navigation,
        };
        Ok(Measurer {
            part,
            trials,
            cost: cost_of(ordinary),
            next_lock: (!trials.starts_from(&ordinary.lock)).then(|| ordinary.lock.clone()),
        })
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    fn edited<'c>(&self, changes: impl IntoIterator<Item = &'c Change>) -> Result<Edited> {
        let mut edits = Edits::new(&self.part.settings)?;
        edits.make_all(changes, &self.part.site)?;
        edits.parse()
    }

    /// A change saves nothing if no tree can follow it, as under a tight `max_links`. Nor does one
    /// that has the strict tree chosen anew for less than `min_gain`, since many links would move.
    fn saving_from(&self, edited: &Edited, lock: Option<&Lock>) -> f64 {
        let chosen = self
            .trials
            .run(edited.topics.clone(), edited.tags.clone(), lock);
        let Ok(chosen) = chosen else {
            return 0.0;
        };
        let saving = self.cost - cost_of(&chosen);
        let moves_much = chosen.has_new_topics && !chosen.chosen.are_lists_whole;
        let is_too_little = moves_much && saving < self.part.settings.min_gain * self.cost;
        if is_too_little { 0.0 } else { saving }
    }

    /// Returns what the `changes` save by moving only their own pages, which no luck of the solver's is part of.
    fn own_saving(&self, changes: &[Change]) -> Result<f64> {
        Ok(self.saving_from(&self.edited(changes)?, self.next_lock.as_ref()))
    }

    /// Returns what the next build would save, unless that is less than `least` or may be luck alone.
    fn saving(&self, changes: &[Change], least: f64) -> Result<Option<f64>> {
        let edited = self.edited(changes)?;
        let saving = self.saving_from(&edited, None);
        let may_be_luck = self.next_lock.is_some() && saving < LUCK * self.cost;
        let is_earned = || self.saving_from(&edited, self.next_lock.as_ref()) >= least;
        Ok((saving >= least && saving > 0.0 && (!may_be_luck || is_earned())).then_some(saving))
    }

    pub fn weigh(&self, mut changes: Vec<Change>) -> Result<Advice> {
        let shares = &self.part.navigation.weights.shares;
        let audience = |change: &Change| change.pages.iter().map(|&it| shares[it]).sum::<f64>();
        changes.sort_by(|a, b| audience(b).total_cmp(&audience(a)));
        let nodes = self.part.site.nodes.ids().count();
        let affordable = TRIAL_BUDGET / nodes / nodes;
        let mut rest = changes.split_off(changes.len().min(affordable.min(MOST_SINGLES)));

        let least = NOTABLE_SHARE * self.cost;
        let savings = side_by_side(&changes, |change| {
            self.saving(std::slice::from_ref(change), least)
        })?;
        let mut advice = Advice {
            cost: self.cost,
            ..Advice::default()
        };
        let mut lesser = Vec::new();
        for (change, saving) in changes.into_iter().zip(savings) {
            match saving {
                Some(saving) => advice.suggestions.push(Suggestion {
                    changes: vec![change],
                    saving,
                }),
                None => lesser.push(change),
            }
        }
        lesser.append(&mut rest);
        let weigh_group = |group: &Group| {
            let own = lesser.iter().filter(|change| change.kind.group() == *group);
            let least_share = if *group == Group::Topics {
                NOTABLE_SHARE
            } else {
                LEAST_SHARE
            };
            self.weigh_together(own.cloned().collect(), least_share * self.cost, affordable)
        };
        for group in side_by_side(&Group::ALL, weigh_group)? {
            advice.suggestions.extend(group.suggestions);
            advice.left_out.extend(group.left_out);
        }
        advice
            .suggestions
            .sort_by(|a, b| b.saving.total_cmp(&a.saving));
        self.settle_total(advice)
    }

    /// Makes one suggestion of the `changes`. If that does not pay, it has only those that pay alone.
    fn weigh_together(
        &self,
        mut changes: Vec<Change>,
        least: f64,
        affordable: usize,
    ) -> Result<Advice> {
        let mut advice = Advice::default();
        if changes.is_empty() {
            return Ok(advice);
        }
        let mut saving = self.saving(&changes, least)?;
        if saving.is_none() && changes.len() > 1 {
            advice.left_out = changes.split_off(changes.len().min(affordable));
            let savings = side_by_side(&changes, |it| self.own_saving(std::slice::from_ref(it)))?;
            for (change, saving) in std::mem::take(&mut changes).into_iter().zip(savings) {
                match saving >= LEAST_SHARE_IN_A_GROUP * self.cost {
                    true => changes.push(change),
                    false => advice.left_out.push(change),
                }
            }
            if !changes.is_empty() {
                saving = self.saving(&changes, least)?;
            }
        }
        match saving {
            Some(saving) => advice.suggestions.push(Suggestion { changes, saving }),
            None => advice.left_out.extend(changes),
        }
        Ok(advice)
    }

    /// Measures all suggestions together, and drops the lesser half while the best would do clearly more alone.
    fn settle_total(&self, mut advice: Advice) -> Result<Advice> {
        while let [best, others @ ..] = &advice.suggestions[..] {
            if others.is_empty() {
                advice.saving = best.saving;
                break;
            }
            let edited = self.edited(advice.suggestions.iter().flat_map(|it| &it.changes))?;
            advice.saving = self.saving_from(&edited, None);
            if advice.saving >= (1.0 - LUCK) * best.saving {
                break;
            }
            let dropped = advice
                .suggestions
                .split_off(advice.suggestions.len().div_ceil(2));
            advice
                .left_out
                .extend(dropped.into_iter().flat_map(|it| it.changes));
        }
        Ok(advice)
    }
}

fn cost_of(navigation: &Navigation) -> f64 {
    navigation.cost(&navigation.chosen)
}

/// Does the `work` for all `items` side by side. The error that is returned does not depend on timing.
fn side_by_side<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let results = items.par_iter().map(&work);
    results.collect::<Vec<_>>().into_iter().collect()
}
