//! A project's results in plain sentences, for the terminal, a pull request and the report.

use crate::config::LockUse;
use crate::project::Project;
use crate::solver::Effort;
use crate::text::number::{counted, grouped, percent};

/// Above this share of visits, `see_all` is suggested.
const MISLEADING_SHARE: f64 = 0.1;

/// Above this gap, a tighter bound is suggested.
const WIDE_GAP: f64 = 0.05;

const SOURCES_SHOWN: usize = 4;
const UNMATCHED_SHOWN: usize = 3;

impl Project {
    /// A cost, in seconds if the model has them.
    pub fn price(&self, cost: f64) -> String {
        self.with_unit(cost, 1)
    }

    pub fn fine_price(&self, cost: f64) -> String {
        self.with_unit(cost, if cost != 0.0 && cost.abs() < 0.01 { 4 } else { 2 })
    }

    fn with_unit(&self, cost: f64, decimals: usize) -> String {
        let unit = if self.settings.cost.is_in_seconds() { " s" } else { "" };
        if cost.abs() < 1e9 { format!("{cost:.decimals$}{unit}") } else { format!("{cost:.2e}{unit}") }
    }

    /// The cost against the folders, and how near to optimal it is proven to be.
    pub fn verdict(&self) -> Vec<String> {
        let navigation = &self.navigation;
        let (cost, folders) = (navigation.chosen.cost, navigation.folders.cost);
        if navigation.chosen.order.len() == 1 {
            return vec!["The site has only its home page, so there is no navigation to choose.".into()];
        }
        let comparison = match cost / folders - 1.0 {
            change if change.is_nan() || change.abs() < 1e-9 => "the same as in the plain folders".to_owned(),
            change => format!(
                "against {} in the plain folders ({} {})",
                self.price(folders),
                percent(change.abs()),
                if change < 0.0 { "less" } else { "more" }
            ),
        };
        let verb = if self.settings.cost.is_in_seconds() { "takes an expected" } else { "has an expected cost of" };
        // Both figures are rounded against us, so that the claim stays true.
        let (gap, bound) = (cost / navigation.lower_bound() - 1.0, (navigation.lower_bound() * 100.0).floor() / 100.0);
        let step = if gap < 0.099 { 0.001 } else { 0.01 };
        let proof = if navigation.is_optimal() {
            "This tree is proven optimal.".to_owned()
        } else if gap.is_infinite() {
            "How near to optimal it is could not be proven.".to_owned()
        } else {
            let tip = if gap > WIDE_GAP && self.settings.effort != Effort::Thorough {
                "; --effort thorough narrows that"
            } else {
                ""
            };
            format!(
                "It is proven to be within {} of optimal: no tree beats {}{tip}.",
                percent((gap / step).ceil() * step),
                self.fine_price(bound)
            )
        };
        vec![format!("Finding a page {verb} {}, {comparison}.", self.price(cost)), proof]
    }

    pub fn misleading_links(&self) -> Option<String> {
        let share = self.navigation.misleading_share;
        let has_remedy = share > MISLEADING_SHARE && !self.settings.see_all && self.settings.generator.is_none();
        let tip = if has_remedy { "; `see_all = true` would give them a full list there" } else { "" };
        (share > 0.0).then(|| {
            format!(
                "{} of visits pass a link that names their topic but does not lead to their page{tip}.",
                percent(share)
            )
        })
    }

    /// What was read, and how much of it matched.
    pub fn stats_lines(&self) -> Vec<String> {
        let Some(stats) = &self.stats else {
            let weights = if self.navigation.weights.are_equal {
                "all pages have equal weights"
            } else {
                "weights come from `views:` alone"
            };
            return vec![format!("No stats: {weights}. Pass --stats to use your page views.")];
        };
        let mut lines = Vec::new();
        for source in stats.sources.iter().take(SOURCES_SHOWN) {
            lines.push(format!(
                "Stats: {}: {}{}.",
                source.name,
                source.reading,
                source.notes.iter().map(|note| format!("; {note}")).collect::<String>()
            ));
        }
        if stats.sources.len() > SOURCES_SHOWN {
            lines.push(format!("Stats: and {}.", counted(stats.sources.len() - SOURCES_SHOWN, "more file")));
        }
        let unmatched: Vec<String> = stats
            .unmatched
            .iter()
            .take(UNMATCHED_SHOWN)
            .map(|(path, views)| format!("{path} ({})", grouped(*views)))
            .collect();
        let largest =
            if unmatched.is_empty() { String::new() } else { format!(" Largest unmatched: {}.", unmatched.join(", ")) };
        lines.push(format!(
            "{} of {} views matched a page.{largest}",
            percent(stats.matched_share()),
            grouped(stats.views)
        ));
        lines
    }

    /// How the tree stands to `nav.lock`; nothing if there was none.
    pub fn lock_line(&self) -> Option<String> {
        let navigation = &self.navigation;
        let (before, after) = (navigation.previous.as_ref()?.cost, navigation.chosen.cost);
        if !navigation.changes.is_empty() {
            let moves = navigation.changes.iter().filter(|change| change.is_move()).count();
            let (changes, moves) = (counted(navigation.changes.len(), "change"), counted(moves, "move"));
            return Some(format!(
                "Against nav.lock: {changes}, {moves}; {} before, {} after.",
                self.fine_price(before),
                self.fine_price(after)
            ));
        }
        let gain = 1.0 - navigation.solved.cost / after;
        Some(match self.settings.lock_use {
            _ if gain.is_nan() || gain < 0.001 => "No changes against nav.lock.".into(),
            LockUse::Locked => format!("nav.lock is used as it is; a fresh tree would gain {}.", percent(gain)),
            _ => format!(
                "No changes against nav.lock: a fresh tree would gain {}, and min_gain is {}.",
                percent(gain),
                percent(self.settings.min_gain)
            ),
        })
    }
}
