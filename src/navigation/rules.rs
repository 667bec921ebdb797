//! The rules for menus, in the site's terms: which node may be lifted, and which list may be cut.

use super::Weights;
use super::constraints::{Hold, RuleSet};
use super::lock::LockedTree;
use super::menu::MOST_PAGES_AMONG_TOPICS;
use super::subjects::{self, OnHome, is_subject};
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

/// An editor would put no more than this many favourites on one page.
const MOST_LIFTED: usize = 10;

/// A folder's name tells its pages from others if a folder beside it has this share of its size.
const SHARE_OF_A_RIVAL: f64 = 0.1;

/// All that the rules go by.
pub struct Rules<'r> {
    site: &'r Site,
    weights: &'r Weights,
    settings: &'r Settings,
    rule_set: RuleSet,
    /// How many destinations each folder has, at any depth. An outline may have left it none.
    pages: PerId<usize>,
    locked: Option<&'r LockedTree<'r>>,
    /// The ranges directly below each list.
    ranges: PerId<Vec<Id>>,
    /// How many [flat members](Site::flat_members) each list has.
    sizes: PerId<usize>,
    on_home: PerId<OnHome>,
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
            // Under a cap, the folders of many years are in groups.
            let mut parents = site[range].parents.iter().copied();
            let group =
                parents.find(|&it| site[it].is_group() && site.owner(it) == site.owner(range));
            if let Some(list) = group.or(site[range].folder()) {
                ranges[list].push(range);
            }
        }
        let mut pages = site.nodes.map(|_| 0);
        for page in site.nodes.ids_where(|node| node.is_destination) {
            site.way_up(page).for_each(|folder| pages[folder] += 1);
        }
        let locked = locked.filter(|locked| locked.lock.constraints.rule_set() == rule_set);
        Rules {
            sizes: site
                .nodes
                .ids()
                .map(|id| site.flat_members(id).len())
                .collect(),
            on_home: subjects::on_home(site, weights, rule_set, locked, settings),
            site,
            weights,
            pages,
            settings,
            rule_set,
            locked,
            ranges,
        }
    }

    /// Returns the categories that each node may be lifted to: those of which it is among the most
    /// visited leaders, and the one that the lock has lifted it to, until its lead is over.
    pub fn lifts(&self) -> PerId<Vec<Id>> {
        let (site, weights) = (self.site, self.weights);
        let mut leaders: Vec<Id> = site.nodes.ids().filter(|&id| weights.leads[id]).collect();
        // The strict tree could only name a lifted part of a book in its place, and many pages would be out of reach there.
        let is_ordered_part = |id: Id| site[id].has_own_place() && self.pages[id] > 1;
        leaders.retain(|&id| self.rule_set == RuleSet::Whole || !is_ordered_part(id));
        let mut shares = weights.shares.clone();
        for &leader in &leaders {
            shares[leader] += site
                .pages_below(leader)
                .iter()
                .map(|&page| weights.shares[page])
                .sum::<f64>();
        }
        site.sort_by_share(&mut leaders, |id| shares[id]);
        let mut lifts: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
        let mut guests = site.nodes.map(|_| 0);
        for leader in leaders {
            for holder in site.ancestors(leader) {
                let is_its_tag = site[holder].is_tag()
                    && site[holder].members.len() <= LONGEST_PAGE
                    && site[leader].parents.contains(&holder);
                if guests[holder] < MOST_LIFTED
                    && !is_its_tag
                    && !site[site.owner(holder)].is_catch_all
                {
                    guests[holder] += 1;
                    lifts[leader].push(holder);
                }
            }
        }
        let is_read_only = self.settings.lock_use.is_read_only();
        for id in site
            .nodes
            .ids()
            .filter(|&id| is_read_only || !weights.has_no_lead[id])
        {
            let locked = self
                .locked
                .filter(|it| it.entry(id).is_some_and(|entry| entry.lifted));
            let parent = locked.and_then(|locked| locked.parent(id));
            let parent = parent.filter(|parent| !lifts[id].contains(parent));
            lifts[id].extend(parent);
        }
        lifts
    }

    /// Returns the group in which the lock has a page beside narrower ranges, since none of them held
    /// it. Under a cap their ends shift with the titles, and the page need not follow.
    pub fn place_among_ranges(&self, id: Id) -> Option<Id> {
        let locked = self.locked.filter(|_| self.settings.max_links.is_some())?;
        let group = locked.parent(id).filter(|&it| self.site[it].is_group())?;
        let was_cut = self.ranges[group].iter().any(|&it| self.was_in_tree(it));
        let was_lifted = locked.entry(id)?.lifted;
        (was_cut && !was_lifted && !self.site[id].is_range()).then_some(group)
    }

    pub fn on_home(&self, subject: Id) -> OnHome {
        self.on_home[subject]
    }

    /// Whether a category stays a step, though the tree might be faster without it.
    pub fn is_kept(&self, id: Id, holds: &PerId<Option<Hold>>, lifts: &PerId<Vec<Id>>) -> bool {
        self.is_needed_index(id) || self.is_kept_section(id, holds, lifts)
    }

    /// Whether it is an index of tags, without which those that may not be on the home page would spill onto it.
    fn is_needed_index(&self, id: Id) -> bool {
        let site = self.site;
        let is_minor = |&it: &Id| is_subject(site, it) && self.on_home[it] == OnHome::Never;
        site[id].folder() == Some(Id::HOME) && site[id].members.iter().any(is_minor)
    }

    /// Whether it is a section whose pages may not spill onto the page above.
    fn is_kept_section(&self, id: Id, holds: &PerId<Option<Hold>>, lifts: &PerId<Vec<Id>>) -> bool {
        let (site, node) = (self.site, &self.site[id]);
        let Some(folder) = site.visible_folder(id) else {
            return false;
        };
        let site_fits_one_page =
            self.pages[Id::HOME] <= LONGEST_PLAIN_LIST && node.placement.is_none();
        let has_whole_site = self.pages[id] == self.pages[Id::HOME];
        if !node.is_section() || node.is_range() || site_fits_one_page || has_whole_site {
            return false;
        }
        let mut own = site.flat_members(id);
        own.retain(|&it| self.pages[it] > 0 && site.topic_folder(it) == id && holds[it].is_none());
        let was_spilled = self.locked.is_some_and(|locked| {
            locked.url(id).is_none() && own.iter().any(|&it| locked.url(it).is_some())
        });
        if was_spilled {
            return false;
        }
        let has_tags = |it: Id| site[it].parents.iter().any(|&parent| site[parent].is_tag());
        let may_leave = |it: Id| {
            lifts[it]
                .iter()
                .any(|&holder| site.is_in_folder(id, holder))
        };
        // Tags can stand in for "Posts", but not for "Python" beside "Go", nor for a whole list.
        let tags_will_do = self.rule_set == RuleSet::Tree && !self.has_rival_section(id, folder);
        let is_left_to_its_tags =
            |it: Id| tags_will_do && self.freedom(it) != Freedom::Folder && has_tags(it);
        own.retain(|&it| !may_leave(it) && !is_left_to_its_tags(it));
        let has_most_pages = 2 * self.pages[id] > self.pages[Id::HOME];
        if own.is_empty() || (has_most_pages && own.len() <= MOST_PAGES_AMONG_TOPICS) {
            return false;
        }
        // In a long list of folders, one that showed its pages would be the odd one out.
        let is_in_long_list = site[folder].members.len() > LONGEST_PLAIN_LIST;
        let is_small_favourite = self.weights.leads[id] && self.sizes[id] <= MOST_LIFTED;
        is_in_long_list || (own.len() > 1 && !is_small_favourite)
    }

    fn has_rival_section(&self, id: Id, folder: Id) -> bool {
        let least_pages = SHARE_OF_A_RIVAL * self.pages[id] as f64;
        let is_rival = |it: Id| self.site[it].is_section() && self.pages[it] as f64 >= least_pages;
        let mut members = self.site[folder].members.iter();
        members.any(|&it| it != id && is_rival(it))
    }

    pub fn freedom(&self, id: Id) -> Freedom {
        if is_subject(self.site, id) {
            Freedom::Subject
        } else if self.belongs_in_its_folder(id) {
            Freedom::Folder
        } else {
            Freedom::Nearest
        }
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
        let list = site.owner(folder);
        // A folder that has shrunk does not take its pages back, or one deletion would move them all.
        let old_parent = self.locked.and_then(|locked| locked.parent(id));
        let was_under_a_tag = old_parent.is_some_and(|it| site[site.owner(it)].is_tag());
        let is_short =
            list != Id::HOME && self.sizes[list] <= LONGEST_PLAIN_LIST && !was_under_a_tag;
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
        let is_left_to_its_tags = |id: Id| {
            let is_tagged =
                site[id].is_page() && site[id].parents.iter().any(|&it| site[it].is_tag());
            is_whole_home && is_tagged && self.freedom(id) != Freedom::Folder
        };
        let members = site.flat_members(list).into_iter();
        members.filter(|&id| !is_left_to_its_tags(id)).count()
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
