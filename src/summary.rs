//! A part's results in plain sentences, for the terminal, a pull request and the report.

use crate::config::{LockUse, SeeAll, Visitor};
use crate::content::visibility;
use crate::language::Language;
use crate::navigation::changes::ChangeReason;
use crate::navigation::constraints::{OutlineRule, RuleSet};
use crate::navigation::{Rename, SOLVER_NOISE};
use crate::project::PartPlan;

use crate::solver::Effort;
use crate::text::escape;
use crate::text::number::{counted, percent};

/// From this share of visits on, whole lists are suggested.
const MISLEADING_SHARE: f64 = 0.01;

/// With fewer views than this for each page, most differences between pages are chance.
const ENOUGH_VIEWS_PER_PAGE: u64 = 10;

/// Stats that name fewer than one page in this many are the top of a list.
const PAGES_PER_ROW_OF_A_TOP_LIST: usize = 4;

/// Above this gap, a tighter bound is suggested.
const WIDE_GAP: f64 = 0.05;

const LEAST_GAIN_SHOWN: f64 = 0.001;
const RENAMES_SHOWN: usize = 5;

impl PartPlan {
    /// A cost, in seconds if the model has them.
    pub fn price(&self, cost: f64) -> String {
        self.with_unit(cost, 1)
    }

    pub fn fine_price(&self, cost: f64) -> String {
        self.with_unit(
            cost,
            if cost != 0.0 && cost.abs() < 0.01 {
                4
            } else {
                2
            },
        )
    }

    fn with_unit(&self, cost: f64, decimals: usize) -> String {
        let unit = if self.settings.cost.is_in_seconds() {
            " s"
        } else {
            ""
        };
        if cost.abs() < 1e9 {
            format!("{cost:.decimals$}{unit}")
        } else {
            format!("{cost:.2e}{unit}")
        }
    }

    /// A visit against the outline or the folders, and how near to optimal the tree is proven to be.
    pub fn verdict(&self) -> Vec<String> {
        let (chosen, baseline) = (&self.navigation.chosen, self.navigation.baseline());
        if chosen.order.len() == 1 {
            return vec![
                "The site has only its home page, so there is no navigation to choose.".into(),
            ];
        }
        if let Some(shortcuts) = &self.navigation.shortcuts {
            return vec![self.shortcuts_line(shortcuts.len())];
        }
        let visit = format!(
            "Finding a page {}. By the model's own count, which is no forecast for people, {} of visits take no wrong turn.",
            self.against_baseline(chosen.visit.cost, baseline.visit.cost),
            percent(chosen.visit.direct_share)
        );
        match self.settings.visitor {
            Visitor::Fallible => [visit].into_iter().chain(self.floor()).collect(),
            Visitor::Ideal => {
                let ideal = self.against_baseline(chosen.cost, baseline.cost);
                let choice = format!(
                    "The tree is chosen for a visitor who always knows the way, for whom it {ideal}."
                );
                [visit, choice]
                    .into_iter()
                    .chain(self.navigation.solved.map(|_| self.proof()))
                    .collect()
            }
        }
    }

    fn shortcuts_line(&self, count: usize) -> String {
        let navigation = &self.navigation;
        let kept = if navigation.outline.is_some() {
            "The outline stays as it is"
        } else {
            "The folders stay as they are"
        };
        let (cost, baseline) = (
            navigation.cost(&navigation.chosen),
            navigation.cost(navigation.baseline()),
        );
        match count {
            0 if navigation.weights.are_equal => {
                format!("{kept}. Shortcuts need page views, so there are none.")
            }
            0 => format!(
                "{kept}, with no shortcuts. Finding a page {}.",
                self.expected(cost)
            ),
            _ => format!(
                "{kept}. With {} under “{}”, finding a page {}.",
                counted(count, "shortcut"),
                self.site.language.words.text("most_visited"),
                self.against_baseline(cost, baseline)
            ),
        }
    }

    fn expected(&self, cost: f64) -> String {
        let verb = if self.settings.cost.is_in_seconds() {
            "takes an expected"
        } else {
            "has an expected cost of"
        };
        format!("{verb} {}", self.price(cost))
    }

    /// What the tree is compared with, as it is called after "in the".
    pub fn baseline_name(&self) -> &'static str {
        let is_whole = self.navigation.lock.constraints.rule_set() == RuleSet::Whole;
        match (
            self.navigation.outline.is_some(),
            is_whole && !self.site.tags.is_empty(),
        ) {
            (true, true) => "outline with an index of tags",
            (true, false) => "outline",
            (false, true) => "plain folders with an index of tags",
            (false, false) => "plain folders",
        }
    }

    /// "takes an expected 9.0 s, against 12.0 s in the plain folders (25% less)".
    pub fn against_baseline(&self, cost: f64, baseline: f64) -> String {
        let name = self.baseline_name();
        let comparison = match cost / baseline - 1.0 {
            change if change.is_nan() || change.abs() < 1e-9 => {
                format!("the same as in the {name}")
            }
            change => format!(
                "against {} in the {name} ({} {})",
                self.price(baseline),
                percent(change.abs()),
                if change < 0.0 { "less" } else { "more" }
            ),
        };
        format!("{}, {comparison}", self.expected(cost))
    }

    /// Rounded down, so that the claim stays true.
    fn shown_bound(&self) -> String {
        self.fine_price((self.navigation.lower_bound() * 100.0).floor() / 100.0)
    }

    /// The bound leaves out wrong turns, so how far the visit cost is above it says little.
    fn floor(&self) -> Option<String> {
        let navigation = &self.navigation;
        if navigation.is_proven_least(navigation.chosen.visit.cost) {
            return Some("This tree is proven optimal.".into());
        }
        (navigation.lower_bound() > 0.0).then(|| {
            format!(
                "No tree can beat {}, even for a visitor who always knows the way.",
                self.shown_bound()
            )
        })
    }

    fn proof(&self) -> String {
        let navigation = &self.navigation;
        let gap = navigation.chosen.cost / navigation.lower_bound() - 1.0;
        if navigation.is_proven_least(navigation.chosen.cost) {
            return "For that visitor, this tree is proven optimal.".into();
        }
        if gap.is_infinite() {
            return "How near to optimal that is could not be proven.".into();
        }
        let can_narrow = gap > WIDE_GAP && self.settings.effort != Effort::Thorough;
        let tip = if can_narrow {
            "; --effort thorough narrows that"
        } else {
            ""
        };
        // Rounded up, so that the claim stays true.
        let step = if gap < 0.099 { 0.001 } else { 0.01 };
        let within = percent((gap / step).ceil() * step);
        format!(
            "That is proven to be within {within} of optimal: no tree can beat {}{tip}.",
            self.shown_bound()
        )
    }

    /// Says what the strict tree leaves out of its lists, and suggests whole ones where they would help.
    pub fn misleading_links(&self) -> Option<String> {
        let (navigation, site) = (&self.navigation, &self.site);
        let share = navigation.misleading_share;
        let has_remedy = self.settings.see_all == SeeAll::Off && !site.is_for_generator;
        let tip = "; `lists = \"whole\"` would have every category lead to all of its pages";
        let lifted = if has_remedy {
            navigation.chosen.missing_from_their_folders(site)
        } else {
            0
        };
        if share < MISLEADING_SHARE && lifted > 0 {
            let (pages, verb) = (
                counted(lifted, "much-visited page"),
                if lifted == 1 {
                    "has left its"
                } else {
                    "have left their"
                },
            );
            return Some(format!(
                "{pages} {verb} own list for a place higher up{tip}."
            ));
        }
        let tip = if has_remedy && share >= MISLEADING_SHARE {
            tip
        } else {
            ""
        };
        (share > 0.0).then(|| format!("{} of visits pass a link that names their topic but does not lead to their page{tip}.", percent(share)))
    }

    /// Says that the stats are too few to tell most pages apart.
    pub fn few_views_line(&self) -> Option<String> {
        let (site, weights) = (&self.site, &self.navigation.weights);
        self.stats
            .as_ref()
            .filter(|_| !weights.are_equal && !weights.are_from_lock)?;
        let pages: Vec<_> = site.nodes.ids_where(|node| node.is_destination).collect();
        let views = pages
            .iter()
            .fold(0, |sum: u64, &id| sum.saturating_add(weights.views[id]));
        let named = pages.iter().filter(|&&id| weights.views[id] > 0).count();
        let of_pages = counted(pages.len(), "page");
        if views < ENOUGH_VIEWS_PER_PAGE * pages.len() as u64 {
            let effect = match pages.iter().filter(|&&id| weights.leads[id]).count() {
                0 => "no page stands out from its siblings".into(),
                1 => "only 1 page stands out from its siblings".into(),
                leaders => format!("only {leaders} pages stand out from their siblings"),
            };
            let views = counted(views as usize, "view");
            return Some(format!(
                "There is too little data for {of_pages}: with {views} in all, {effect}. A longer period would tell more."
            ));
        }
        (named * PAGES_PER_ROW_OF_A_TOP_LIST < pages.len()).then(|| format!("There is too little data for {of_pages}: the stats name only {named}, so the views of the others are estimated. A full export would tell more."))
    }

    /// Why so much has moved, if `nav.lock` was chosen for another visitor or under other rules.
    pub fn rules_line(&self) -> Option<String> {
        let former = self
            .navigation
            .former_rules
            .filter(|_| !self.navigation.changes.is_empty())?;
        if self.changes_visitor() {
            return Some(self.visitor_line());
        }
        let cause = match (former, self.navigation.lock.constraints.rule_set()) {
            (RuleSet::Free, _) => {
                "without today's rules for menus: ranges never overlap, a short list stays on one page, and a page leaves its list only if its views stand out"
            }
            (_, RuleSet::Free) => "under the rules for menus, for which max_links leaves no room",
            (_, RuleSet::Whole) => "for the strict tree, and lists are now whole",
            (_, RuleSet::Tree) => "for whole lists, and each page now has one place",
        };
        Some(format!(
            "Links move this once, because nav.lock was chosen {cause}. To keep the old tree, keep or restore that nav.lock, and pass --locked or --keep."
        ))
    }

    fn visitor_line(&self) -> String {
        let (cause, mut keys) = match self.settings.visitor {
            Visitor::Fallible => (
                "for a visitor who always knows the way, and wrong turns now count",
                vec!["visitor = \"ideal\""],
            ),
            Visitor::Ideal => (
                "with wrong turns counted, and the ideal visitor takes none",
                vec!["visitor = \"fallible\""],
            ),
        };
        let has_moved_posts = self.has_change(&ChangeReason::Latest);
        keys.extend(has_moved_posts.then_some("latest = 0"));
        keys.extend(
            (self.settings.visitor == Visitor::Fallible && self.site.has_outline())
                .then_some("outline = false"),
        );
        format!(
            "Links move because nav.lock was chosen {cause}. \
             To keep the old tree, keep or restore that nav.lock, and set {} or pass --locked.",
            keys.join(" and ")
        )
    }

    /// Why the tree does not follow the outline, or why it has moved to follow it.
    pub fn outline_line(&self) -> Option<String> {
        let is_capped = self.settings.max_links.is_some();
        let line = match self.navigation.lock.constraints.outline_rule {
            _ if self.navigation.shortcuts.is_some() => return None,
            OutlineRule::Folders if is_capped => {
                "The `nav` controls go by the folders, since max_links leaves no room for them to go by the outline."
            }
            OutlineRule::Loose | OutlineRule::Folders if !is_capped => {
                "nav.lock was chosen without the site's outline. Build once without --locked or --keep to have the tree follow it."
            }
            _ if self.has_change(&ChangeReason::Outline)
                && self.navigation.former_rules.is_none() =>
            {
                "Links move to follow the outline. To keep the old tree, keep or restore that nav.lock, and set outline = false."
            }
            _ => return None,
        };
        Some(line.into())
    }

    fn has_change(&self, reason: &ChangeReason) -> bool {
        self.navigation
            .changes
            .iter()
            .any(|change| change.reason == *reason)
    }

    /// Whether the fresh tree was taken because `nav.lock` was chosen for the other visitor.
    fn changes_visitor(&self) -> bool {
        let navigation = &self.navigation;
        navigation.is_regenerated
            && navigation.input_changes.changes_visitor()
            && navigation.shortcuts.is_none()
            && !navigation.changes.is_empty()
    }

    /// How many pages are not published and, if `is_verbose`, why each is not.
    pub fn left_out_lines(&self, is_verbose: bool) -> Vec<String> {
        let pages = &self.site.withheld.pages;
        if pages.is_empty() {
            return Vec::new();
        }
        let are_drafts = pages
            .iter()
            .all(|page| matches!(page.why.reason, visibility::Reason::Draft(_)));
        let count = counted(pages.len(), if are_drafts { "draft" } else { "page" });
        if !is_verbose {
            return vec![format!("{count} left out; -v says why.")];
        }
        let reasons = pages
            .iter()
            .map(|page| format!("  {}: {}", page.source, page.why));
        [format!("{count} left out:")]
            .into_iter()
            .chain(reasons)
            .collect()
    }

    /// Only for a build, since another generator copies what it will.
    pub fn attachment_lines(&self, is_verbose: bool) -> Vec<String> {
        let files = &self.site.withheld.attachments;
        if files.is_empty() {
            return Vec::new();
        }
        let line = format!(
            "Not copied: {} that only unpublished pages name",
            counted(files.len(), "file")
        );
        if !is_verbose {
            return vec![format!("{line}; -v says which.")];
        }
        [format!("{line}:")]
            .into_iter()
            .chain(files.iter().map(|file| format!("  {file}")))
            .collect()
    }

    /// Other generators hold such a page back, so its author may not expect it to be published.
    pub fn future_line(&self) -> Option<String> {
        let mut pages = self
            .site
            .nodes
            .values()
            .filter(|node| node.visibility().is_dated_ahead);
        let first = pages.next()?.origin();
        let subject = match pages.count() {
            0 => format!("{first} has a date in the future, and is"),
            more => format!(
                "{first} and {} have dates in the future, and are",
                counted(more, "more page")
            ),
        };
        Some(format!(
            "{subject} published. To hold a page back until its day, give it `publishDate`."
        ))
    }

    pub fn language_line(&self) -> Option<String> {
        let Language { tag, words, .. } = &*self.settings.language;
        (!words.are_translated && words.own.is_empty()).then(|| {
            format!(
                "The theme has no words for the language `{tag}`, so it uses English ones. Give your own under [words]."
            )
        })
    }

    /// What was read, and how much of it matched.
    pub fn stats_lines(&self) -> Vec<String> {
        let weights = &self.navigation.weights;
        match &self.stats {
            Some(stats) => stats.lines(&self.settings),
            None if weights.are_from_lock => Vec::new(),
            None => {
                let weights = if weights.are_equal {
                    "all pages have equal weights"
                } else {
                    "weights come from `views:` alone"
                };
                vec![format!(
                    "No stats: {weights}. To use your page views, put them in stats/ or pass --stats."
                )]
            }
        }
    }

    /// Says that the lock's weights stand in for stats which the run lacks.
    pub fn lock_weights_line(&self) -> Option<String> {
        let lack = if self.stats.is_some() {
            "The stats have no views of these pages"
        } else {
            "No stats"
        };
        let kept = if self.navigation.is_regenerated {
            "its weights are used"
        } else {
            "its navigation and its weights are kept"
        };
        let line = format!(
            "{lack}: nav.lock was chosen from stats, so {kept}. To give all pages equal weights, pass --fresh."
        );
        self.navigation.weights.are_from_lock.then_some(line)
    }

    /// How the tree stands to `nav.lock`, if there was one.
    pub fn lock_line(&self) -> Option<String> {
        let navigation = &self.navigation;
        if self.changes_layout {
            return Some(self.layout_line());
        }
        if !navigation.changes.is_empty() {
            return Some(self.changes_line());
        }
        let is_read_only = self.settings.lock_use.is_read_only();
        if navigation.previous.is_none() {
            return (is_read_only && navigation.solved.is_some())
                .then(|| "nav.lock lacks this navigation, so it was chosen anew.".into());
        }
        let state = if is_read_only {
            "nav.lock is used as it is"
        } else {
            "No changes against nav.lock"
        };
        Some(match self.fresh_gain() {
            None if is_read_only => {
                format!("{state}; `css-build plan` shows what a fresh tree would gain.")
            }
            Some(gain) if gain >= LEAST_GAIN_SHOWN && self.fresh_line().is_none() => {
                let is_below_least =
                    gain <= self.settings.min_gain && !navigation.input_changes.is_empty();
                let (gain, least) = (percent(gain), percent(self.settings.min_gain));
                match is_read_only || !is_below_least {
                    true => format!("{state}; a fresh tree would gain {gain}."),
                    false => {
                        format!("{state}: a fresh tree would gain {gain}, and min_gain is {least}.")
                    }
                }
            }
            _ => format!("{state}."),
        })
    }

    fn layout_line(&self) -> String {
        let old = self.navigation.lock.arrangement.other().name();
        let is_for_generator =
            self.navigation.shortcuts.is_some() || self.settings.layout.is_some();
        let way_back = if is_for_generator {
            format!("set layout = \"{old}\"")
        } else {
            "run the plugin or the export that wrote it".into()
        };
        format!(
            "nav.lock has the layout \"{old}\", so this navigation is new. To keep the old one, keep or restore that nav.lock, and {way_back}."
        )
    }

    fn changes_line(&self) -> String {
        let navigation = &self.navigation;
        let mut line = format!(
            "Against nav.lock: {}",
            counted(navigation.changes.len(), "change")
        );
        if navigation.shortcuts.is_none() {
            let moves = navigation.changes.iter().filter(|change| change.is_move());
            line += &format!(", {}", counted(moves.count(), "move"));
        }
        // The lock's tree can be priced only after the moves that the content forces.
        if let Some(previous) = navigation
            .previous
            .as_ref()
            .filter(|_| navigation.is_regenerated)
        {
            let [before, after] =
                [previous, &navigation.chosen].map(|tree| self.fine_price(navigation.cost(tree)));
            line += &format!("; {before} before, {after} after");
        }
        line + match self.settings.lock_use {
            LockUse::Locked => {
                ". The rest is used as it is. Build without --locked to bring it up to date."
            }
            LockUse::Keep => {
                ". The rest is used as it is. Build without --keep to bring it up to date."
            }
            LockUse::Update
                if navigation.previous.is_none()
                    && navigation.solved.is_some()
                    && navigation.former_rules.is_none() =>
            {
                ". Its tree cannot be fitted to max_links, so the whole tree is new."
            }
            LockUse::Update | LockUse::Fresh => ".",
        }
    }

    /// The share of the cost that a fresh tree would save, if the run has solved for one.
    fn fresh_gain(&self) -> Option<f64> {
        Some(1.0 - self.navigation.solved?.cost / self.navigation.cost(&self.navigation.chosen))
    }

    /// Names `--fresh` if the tree that was kept has fallen well behind.
    pub fn fresh_line(&self) -> Option<String> {
        let gain = self
            .fresh_gain()
            .filter(|&gain| gain > self.settings.min_gain + SOLVER_NOISE)?;
        Some(format!(
            "A fresh tree would gain {}. To take it, build with --fresh; many links may move.",
            percent(gain)
        ))
    }

    pub fn rename_lines(&self) -> Vec<String> {
        let renames = &self.navigation.renames;
        let mut lines: Vec<String> = renames
            .iter()
            .take(RENAMES_SHOWN)
            .map(|rename| self.rename_line(rename))
            .collect();
        if renames.len() > RENAMES_SHOWN {
            lines.push(format!(
                "{} may have been renamed; `css-build plan` lists what has gone.",
                counted(renames.len() - RENAMES_SHOWN, "more page")
            ));
        }
        lines
    }

    fn rename_line(&self, Rename { old_url, id }: &Rename) -> String {
        let page = self.site[*id].origin();
        let remedy = match self.site.is_for_generator {
            true => "give its old address an alias or a redirect".into(),
            false => format!("add `aliases: [{}]` to it", escape::quoted(old_url)),
        };
        format!(
            "{old_url} seems to have been renamed to {page}. To keep its links and its views, {remedy}."
        )
    }
}
