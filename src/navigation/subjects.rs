//! A site's subjects are its tags and terms. This file says which of them the home page offers.

use rustc_hash::FxHashMap;

use super::constraints::RuleSet;
use super::lock::LockedTree;
use super::{Layout, Weights};
use crate::config::Settings;
use crate::site::{Id, PerId, Site};
use crate::solver::{LONGEST_PLAIN_LIST, NAMED_IN_TITLE};
use crate::text;

/// Beside whole lists, the home page offers up to this many subjects. Authors give broad tags loosely, so
/// each further one draws visitors away from the index, where the narrow one is that has their page.
const MOST_ON_HOME: usize = 8;

/// Up to this many large ones say what the site is about, and so are there whatever the stats.
const MOST_ALWAYS_ON_HOME: usize = 5;

/// A large subject has at least this share of the site's pages.
const LARGE_SHARE: f64 = 0.1;

/// Two lists are twins if they have this share of the longer one in common.
const TWIN_SHARE: f64 = 0.8;

/// Whether a subject is a link on the home page.
#[derive(Clone, Copy, PartialEq, Hash)]
pub enum OnHome {
    Never,
    IfFaster,
    Always,
}

/// Whether the node is a tag, or a term of a taxonomy.
pub fn is_subject(site: &Site, id: Id) -> bool {
    let node = &site[id];
    let is_below_home = node.folder().is_some_and(|folder| folder != Id::HOME);
    let is_term = || node.members.iter().any(|&it| site[it].terms.contains(&id));
    node.is_topic() && is_below_home && (node.is_tag() || is_term())
}

/// Returns the tags of a page that its title names.
pub fn named_tags(site: &Site, id: Id) -> Vec<Id> {
    let node = &site[id];
    let mut tags = node.parents.clone();
    tags.retain(|&parent| node.is_page() && site[parent].is_tag());
    if !tags.is_empty() {
        let title = text::between_spaces(&node.title);
        tags.retain(|&tag| title.contains(&text::between_spaces(site[tag].name())));
    }
    tags
}

/// Says of each subject whether it is on the home page. Beside whole lists, the largest are, and the
/// most visited may be. So may the others, if they are too few to need an index and repeat no folder.
pub fn on_home(
    site: &Site,
    weights: &Weights,
    rule_set: RuleSet,
    locked: Option<&LockedTree<'_>>,
    settings: &Settings,
) -> PerId<OnHome> {
    let mut subjects: Vec<Id> = site.nodes.ids().collect();
    subjects.retain(|&id| is_subject(site, id));
    let needs_index = rule_set == RuleSet::Whole && subjects.len() > 2 * MOST_ON_HOME;
    let was_on_home = |id: Id| locked.is_some_and(|it| it.parent(id) == Some(Id::HOME));
    let mut on_home = site.nodes.map(|_| OnHome::Never);
    for &id in subjects
        .iter()
        .filter(|&&id| !needs_index || was_on_home(id))
    {
        on_home[id] = OnHome::IfFaster;
    }
    if rule_set != RuleSet::Whole || subjects.is_empty() {
        return on_home;
    }

    let sizes = sizes(site, weights);
    for &id in subjects
        .iter()
        .filter(|&&id| !needs_index && !was_on_home(id))
    {
        if has_twin(site, id, &[], &sizes) {
            on_home[id] = OnHome::Never;
        }
    }
    let all_pages = sizes[Id::HOME].pages;
    let mut offered = Vec::new();
    site.sort_by_share(&mut subjects, |id| sizes[id].mentions);
    for &id in &subjects {
        let has_room = offered.len() < MOST_ALWAYS_ON_HOME;
        if has_room && is_large(sizes[id].pages, all_pages) && !has_twin(site, id, &offered, &sizes)
        {
            offered.push(id);
        }
    }
    // A cap may leave no room, and a tag that has grown large moves no link until the next regeneration.
    let is_fixed = |id: Id| settings.max_links.is_none() && (locked.is_none() || was_on_home(id));
    let largest = offered.clone();

    site.sort_by_share(&mut subjects, |id| sizes[id].audience);
    for &id in &subjects {
        if offered.len() < MOST_ON_HOME && !has_twin(site, id, &offered, &sizes) {
            offered.push(id);
        }
    }
    for id in offered {
        on_home[id] = match largest.contains(&id) && is_fixed(id) {
            true => OnHome::Always,
            false => OnHome::IfFaster,
        };
    }
    on_home
}

/// Returns the largest subject that the `tree` offers in no menu, if it is large.
pub fn largest_left_out(site: &Site, tree: &Layout) -> Option<Id> {
    let all_pages = site.nodes.ids_where(|node| node.is_destination).count();
    let is_left_out = |&id: &Id| !tree.holds(id) && !site[id].is_hidden && is_subject(site, id);
    let pages = |&id: &Id| site[id].members.len();
    let largest = site.nodes.ids().filter(is_left_out).max_by_key(pages);
    largest.filter(|id| is_large(pages(id), all_pages))
}

fn is_large(pages: usize, all_pages: usize) -> bool {
    all_pages > LONGEST_PLAIN_LIST && pages as f64 >= LARGE_SHARE * all_pages as f64
}

/// How much a category holds.
#[derive(Clone, Copy, Default)]
struct Size {
    pages: usize,
    /// Here a page counts for more if its title names the category, since visitors think of
    /// "chicken" sooner than of "easy".
    mentions: f64,
    /// These are the mentions, each weighted by its page's share of the visits.
    audience: f64,
}

fn sizes(site: &Site, weights: &Weights) -> PerId<Size> {
    let mut sizes = site.nodes.map(|_| Size::default());
    for page in site.nodes.ids_where(|node| node.is_destination) {
        let named = named_tags(site, page);
        for above in site.ancestors(page) {
            let is_named = named.contains(&above);
            let mentions = if is_named { NAMED_IN_TITLE } else { 1.0 };
            sizes[above].pages += 1;
            sizes[above].mentions += mentions;
            sizes[above].audience += mentions * weights.shares[page];
        }
    }
    sizes
}

/// Whether `subject` has much the same pages as the whole site, a folder at its top, or one that is `offered`.
fn has_twin(site: &Site, subject: Id, offered: &[Id], sizes: &PerId<Size>) -> bool {
    let is_on_home = |id: &Id| {
        let is_top_folder = site[*id].is_section() && site[*id].folder() == Some(Id::HOME);
        let is_index = site.is_under(subject, *id);
        *id == Id::HOME || offered.contains(id) || (is_top_folder && !is_index)
    };
    let mut in_common: FxHashMap<Id, usize> = FxHashMap::default();
    for page in site.pages_below(subject) {
        for other in site.ancestors(page).into_iter().filter(is_on_home) {
            *in_common.entry(other).or_default() += 1;
        }
    }
    in_common.into_iter().any(|(other, pages)| {
        let longer = sizes[subject].pages.max(sizes[other].pages);
        pages as f64 >= TWIN_SHARE * longer as f64
    })
}
