//! The rules for menus, in the site's terms: which node may be lifted, and which list may be cut.

use super::Weights;
use super::constraints::RuleSet;
use super::lock::LockedTree;
use crate::config::Settings;
use crate::site::{Id, PerId, Site};
use crate::solver::{Cut, Freedom, LONGEST_PLAIN_LIST};

/// A list of up to this many links stays on one page, under headings.
const LONGEST_PAGE: usize = 300;

/// Tags are short and are shown in columns, so a page has room for this many times as many.
const TAGS_IN_A_ROW: usize = 3;

/// A whole list that the lock has on one page is cut once it is this many times too long, so that
/// it does not go back and forth.
const OVERGROWTH: usize = 2;

/// All that the rules go by.
pub struct Rules<'r> {
    site: &'r Site,
    weights: &'r Weights,
    settings: &'r Settings,
    rule_set: RuleSet,
    locked: Option<&'r LockedTree<'r>>,
    /// The ranges directly below each list.
    ranges: PerId<Vec<Id>>,
}

impl<'r> Rules<'r> {
    /// What `locked` has lifted or cut may stay so, or it would change with every week's noise.
    pub fn new(
        site: &'r Site,
        weights: &'r Weights,
        rule_set: RuleSet,
        locked: Option<&'r LockedTree<'r>>,
        settings: &'r Settings,
    ) -> Rules<'r> {
        let mut ranges: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
        for range in site.nodes.ids_where(|it| it.is_range() && !it.is_hidden) {
            if let Some(list) = site[range].folder() {
                ranges[list].push(range);
            }
        }
        Rules {
            site,
            weights,
            settings,
            rule_set,
            locked: locked.filter(|locked| locked.lock.constraints.rule_set() == rule_set),
            ranges,
        }
    }

    pub fn freedom(&self, id: Id) -> Freedom {
        let was_lifted = self
            .locked
            .and_then(|locked| locked.entry(id))
            .is_some_and(|entry| entry.lifted);
        if self.is_subject(id) {
            Freedom::Subject
        } else if self.weights.leads[id] || was_lifted {
            Freedom::Any
        } else if self.belongs_in_its_folder(id) {
            Freedom::Folder
        } else {
            Freedom::Nearest
        }
    }

    /// Whether the node is a tag, or a term of a taxonomy.
    fn is_subject(&self, id: Id) -> bool {
        let (site, node) = (self.site, &self.site[id]);
        let is_below_home = node.folder().is_some_and(|folder| folder != Id::HOME);
        let is_term = || node.members.iter().any(|&it| site[it].terms.contains(&id));
        node.is_topic() && is_below_home && (node.is_tag() || is_term())
    }

    /// Tags are for breaking up a long list. They take no page out of a short folder, or out of the author's order.
    fn belongs_in_its_folder(&self, id: Id) -> bool {
        let (site, node) = (self.site, &self.site[id]);
        let Some(folder) = site.visible_folder(id) else {
            return false;
        };
        let is_other_section = |&parent: &Id| {
            parent != folder
                && site[parent].is_section()
                && Some(parent) != site.folder_left_behind(id)
        };
        let is_short = folder != Id::HOME
            && !site[folder].is_range()
            && site[folder].members.len() <= LONGEST_PLAIN_LIST;
        (node.is_section() || node.has_own_place() || is_short)
            && !site.visible_parents(id).iter().any(is_other_section)
    }

    pub fn cut(&self, list: Id) -> Cut {
        let (site, ranges) = (self.site, &self.ranges[list]);
        if ranges.is_empty() {
            return Cut::Never;
        }
        let has_folders = ranges.iter().any(|&range| !site[range].is_group());
        if has_folders && ranges.iter().any(|&range| self.is_more_than_a_date(range)) {
            return Cut::Always;
        }
        let length = self.length(list);
        let was_cut = ranges.iter().any(|&range| self.was_in_tree(range));
        let mut longest = self.longest_page(list);
        if was_cut {
            longest = LONGEST_PLAIN_LIST;
        } else if self.rule_set == RuleSet::Whole && self.was_in_tree(list) {
            longest = longest.saturating_mul(OVERGROWTH);
        }
        let is_long = length > longest.min(self.settings.room_for_children());
        match self.rule_set {
            RuleSet::Whole if is_long => Cut::Always,
            RuleSet::Whole => Cut::Never,
            _ if is_long || has_folders || self.is_crowded(list) => Cut::IfFaster,
            _ => Cut::Never,
        }
    }

    /// A year's folder that is a numbered chapter, or that holds named folders, is part of the author's structure.
    fn is_more_than_a_date(&self, range: Id) -> bool {
        let (site, node) = (self.site, &self.site[range]);
        let has_topics = node.members.iter().any(|&member| site[member].is_topic());
        let mut finer = self.ranges[range].iter();
        !node.is_group()
            && (node.has_own_place() || has_topics || finer.any(|&it| self.is_more_than_a_date(it)))
    }

    /// Whether `max_links` may need the ranges though the list alone fits, since other links share its page.
    fn is_crowded(&self, list: Id) -> bool {
        self.settings.max_links.is_some() && self.length(list) > LONGEST_PLAIN_LIST
    }

    /// Counts the links that the list would have if it were not cut.
    fn length(&self, list: Id) -> usize {
        let site = self.site;
        let is_whole_home = list == Id::HOME && self.rule_set == RuleSet::Whole;
        let mut length = 0;
        for &member in &site[list].members {
            let node = &site[member];
            let is_tagged = node.is_page() && node.parents.iter().any(|&it| site[it].is_tag());
            if node.is_range() {
                length += self.length(member);
            } else if !(is_whole_home && is_tagged && self.freedom(member) != Freedom::Folder) {
                length += 1;
            }
        }
        length
    }

    fn longest_page(&self, list: Id) -> usize {
        let site = self.site;
        match self.settings.group_above {
            Some(0) => usize::MAX,
            Some(links) => links.max(LONGEST_PLAIN_LIST),
            None if site[site.owner(list)].is_catch_all => TAGS_IN_A_ROW * LONGEST_PAGE,
            None => LONGEST_PAGE,
        }
    }

    fn was_in_tree(&self, id: Id) -> bool {
        self.locked
            .is_some_and(|locked| id == Id::HOME || locked.url(id).is_some())
    }
}
