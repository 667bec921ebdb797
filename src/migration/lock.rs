//! `nav.lock` version 1.
//!
//! It had only each node's parent and share. Release 2 added marks in comments, and a lock with
//! none is release 1's or was chosen for the ideal visitor. The text gives what it can in
//! [`parse_lock`], and [`complete_lock`] takes the rest from the site.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;

use crate::config::{Arrangement, Generator, Settings, Visitor};
use crate::content::source::last_name_in;
use crate::diagnostic::Result;
use crate::navigation::constraints::{self, Constraints, OutlineRule};
use crate::navigation::lock::{
    GRAPH_RULES, Held, Lock, LockFault, LockFile, LockTables, LockedTree, NEXT_STATS, Scope,
};
use crate::navigation::misfits;
use crate::site::{Id, Site, bare_path};
use crate::text::slug;

/// This `graph_rules` marks a lock that has not been completed. It can stand in a file of version 2,
/// since a run for one language rewrites the file without reading the other languages' pages.
const VERSION_1_RULES: u32 = 1;

const SECOND_LINE_OF_HEADER: &str =
    "# `share` is a page's share of all views when it was last placed.";

/// Stands for the digest of stats that a version 1 lock was chosen from.
const UNKNOWN_STATS: &str = "unknown";

enum Mark {
    Fallible,
    Shortcuts,
    /// The number of posts that are on the home page for being the newest.
    Latest(usize),
}

/// Reads a lock of any released version.
pub fn parse_lock(source: &str) -> Result<LockFile, LockFault> {
    if LockTables::top(source).version != 1 {
        return LockFile::parse(source);
    }
    let is_ours = |line: &str| {
        line == SECOND_LINE_OF_HEADER || mark(line).is_some() || generator_mark(line).is_some()
    };
    // A blank line takes the place of each mark, so that a fault keeps its line number.
    let lines: Vec<&str> = source
        .lines()
        .map(|line| if is_ours(line.trim()) { "" } else { line })
        .collect();
    let mut text = lines.join("\n");
    // The heading of the nodes was optional.
    if !text.contains("[nodes]") {
        text = text.replacen("\n\"", "\n[nodes]\n\"", 1);
    }
    let mut file = LockFile::parse(&text)?;
    file.generator = generator_of_lock(source);
    let mut fallible = Vec::new();
    for (mark, scope) in source.lines().filter_map(mark) {
        let lock = file.parts.entry(scope.clone()).or_default();
        match mark {
            Mark::Fallible => fallible.push(scope),
            Mark::Shortcuts => lock.arrangement = Arrangement::Shortcuts,
            Mark::Latest(count) => lock.constraints.latest_posts = count,
        }
    }
    if file.parts.is_empty() {
        file.parts.insert(Scope::default(), Lock::default());
    }
    for (scope, lock) in &mut file.parts {
        let visitor = if fallible.contains(scope) {
            Visitor::Fallible
        } else {
            Visitor::Ideal
        };
        lock.inputs
            .settings
            .insert("visitor".into(), json!(visitor));
        lock.graph_rules = VERSION_1_RULES;
    }
    Ok(file)
}

/// The generator that a lock of any released version was exported for, even if the rest is damaged.
pub fn generator_of_lock(source: &str) -> Option<Generator> {
    LockTables::top(source)
        .generator
        .or_else(|| source.lines().find_map(generator_mark))
}

fn generator_mark(line: &str) -> Option<Generator> {
    serde_json::from_value(line.trim().strip_prefix("# generator: ")?.into()).ok()
}

fn mark(line: &str) -> Option<(Mark, Scope)> {
    let line = line.trim().strip_prefix("# ")?;
    let (mark, scope) = line.split_once(" in ").unwrap_or((line, ""));
    let mark = match mark {
        _ if scope.contains(' ') => return None,
        "visitor: fallible" => Mark::Fallible,
        "layout: shortcuts" => Mark::Shortcuts,
        _ => Mark::Latest(mark.strip_prefix("latest:")?.trim().parse().ok()?),
    };
    Some((mark, Scope(scope.to_owned())))
}

/// Adds to a lock of version 1 what only its site can tell. Any other lock is left as it is.
pub fn complete_lock(lock: &mut Lock, site: &mut Site, settings: &Settings) -> Result<()> {
    if lock.graph_rules != VERSION_1_RULES {
        return Ok(());
    }
    lock.graph_rules = GRAPH_RULES;
    let is_read_only = settings.lock_use.is_read_only();
    describe_ranges(lock, site);
    name_withheld_pages(lock, site);
    if is_read_only && lock.inputs.visitor() == Visitor::Ideal {
        follow_new_names(lock, site);
    }
    if was_chosen_from_stats(lock, site) {
        lock.inputs.stats = Some(UNKNOWN_STATS.into());
    }
    if lock.arrangement == Arrangement::Shortcuts {
        return Ok(());
    }
    if lock.inputs.visitor() == Visitor::Ideal {
        assume_same_views(lock, site);
    }
    mark_latest_posts(lock, site);
    if is_read_only {
        reinstate_linked_nodes(lock, site, settings);
    }
    // Release 2 tried all constraints anew in each build, and gave one up only for `max_links`.
    let may_have_relaxed =
        settings.max_links.is_some() && lock.inputs.visitor() == settings.visitor;
    let gave_up_posts =
        may_have_relaxed && lock.constraints.latest_posts == 0 && settings.latest.is_none();
    if !is_read_only && !gave_up_posts {
        lock.constraints = Constraints {
            menu_rules: None,
            ..Constraints::wanted(settings)
        };
    }
    if site.has_outline() && (is_read_only || may_have_relaxed) {
        LockedTree::restore(site, lock, settings);
        find_outline_rule(lock, site, settings)?;
    }
    Ok(())
}

/// A range's URL was its list's, and then `by-date/` or `by-title/`.
fn describe_ranges(lock: &mut Lock, site: &Site) {
    let nodes: FxHashMap<&str, Id> = site
        .nodes
        .iter()
        .map(|(id, node)| (node.url.as_str(), id))
        .collect();
    for (url, entry) in &mut lock.entries {
        let Some(slash) = url.rfind("/by-date/").max(url.rfind("/by-title/")) else {
            continue;
        };
        let (folder, slug) = url.split_at(slash + 1);
        match nodes.get(url.as_str()) {
            Some(&id) if site[id].is_group() => {
                entry.describe_range(site[site.list_of(id)].url.as_str(), slug)
            }
            None if entry.share.is_none() => entry.describe_range(folder, slug),
            _ => {}
        }
    }
}

/// The lock does not name a page's file, so a page that is now left out is known by its URL's end.
fn name_withheld_pages(lock: &mut Lock, site: &Site) {
    if site.withheld.pages.is_empty() {
        return;
    }
    let published: FxHashSet<&str> = site.nodes.values().map(|node| node.url.as_str()).collect();
    let paths: FxHashSet<String> = lock.entries.keys().map(|url| bare_path(url)).collect();
    let mut sources = FxHashMap::default();
    for page in site
        .withheld
        .pages
        .iter()
        .filter(|page| !paths.contains(&bare_path(page.source.as_str())))
    {
        sources.extend(page.slugs.iter().map(|slug| (slug.as_str(), &page.source)));
    }
    for (url, entry) in lock
        .entries
        .iter_mut()
        .filter(|(url, _)| !published.contains(url.as_str()))
    {
        let slug = slug::segment(last_name_in(&bare_path(url)));
        entry.source = sources.get(slug.as_str()).map(ToString::to_string);
    }
}

/// Release 1 gave some pages other URLs, which now redirect. It also linked to `404.md`.
fn follow_new_names(lock: &mut Lock, site: &Site) {
    let locked = LockedTree::new(site, lock);
    let not_found = locked.id("/404/").filter(|&id| site[id].is_hidden);
    let mut new_urls: FxHashMap<String, String> = FxHashMap::default();
    for id in site
        .nodes
        .ids()
        .filter(|&id| site[id].is_page_or_section() && Some(id) != not_found)
    {
        new_urls.extend(
            locked
                .url(id)
                .map(|old| (old.to_owned(), site[id].url.to_string())),
        );
    }
    if not_found.is_some() {
        lock.entries.remove("/404/");
    }
    for (url, mut entry) in std::mem::take(&mut lock.entries) {
        entry.parent = new_urls.get(&entry.parent).cloned().unwrap_or(entry.parent);
        lock.entries
            .insert(new_urls.get(&url).cloned().unwrap_or(url), entry);
    }
}

/// With no stats, each of n pages got the share 1/n, so the largest share is that of many pages.
fn was_chosen_from_stats(lock: &Lock, site: &Site) -> bool {
    const LEAST_WEIGHT_OF_EQUALS: f64 = 0.5;
    let locked = LockedTree::new(site, lock);
    let mut shares = Vec::new();
    for (id, node) in site.nodes.iter() {
        let is_stated = node
            .document
            .as_ref()
            .is_some_and(|document| document.front.views.is_some());
        let is_free = !is_stated && Held::of(site, id, &[]).is_none();
        shares.extend(
            locked
                .entry(id)
                .and_then(|entry| entry.share)
                .filter(|_| is_free),
        );
    }
    if lock.arrangement == Arrangement::Shortcuts {
        return !shares.is_empty();
    }
    let largest = shares.iter().copied().fold(0.0, f64::max);
    let equals = shares.iter().filter(|&&share| share == largest).count();
    equals < shares.len() && (equals == 1 || equals as f64 * largest < LEAST_WEIGHT_OF_EQUALS)
}

/// The ideal visitor's tree is free of today's rules, and so stays. It was chosen under another
/// default cost, which would move it if the views that it was chosen from were taken for new ones.
fn assume_same_views(lock: &mut Lock, site: &Site) {
    if lock.inputs.stats.is_some() {
        lock.inputs.stats = Some(NEXT_STATS.into());
    }
    for node in site.nodes.values() {
        if let Some(entry) = lock.entries.get_mut(node.url.as_str()) {
            entry.views = node.document.as_ref().and_then(|page| page.front.views);
        }
    }
}

fn mark_latest_posts(lock: &mut Lock, site: &Site) {
    let locked = LockedTree::new(site, lock);
    let on_home_page = site
        .nodes
        .ids()
        .filter(|&id| locked.parent(id) == Some(Id::HOME));
    for id in constraints::newest_posts(site, on_home_page, lock.constraints.latest_posts) {
        lock.entries
            .entry(site[id].url.to_string())
            .and_modify(|entry| entry.held = Some(Held::Latest));
    }
}

/// Release 1 linked to `SUMMARY.md`, and to tags that a taxonomy has since replaced.
fn reinstate_linked_nodes(lock: &Lock, site: &mut Site, settings: &Settings) {
    let mut retired: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| site[id].is_retired && !site[id].is_group())
        .collect();
    retired.retain(|&id| lock.entries.contains_key(site[id].url.as_str()));
    if !retired.is_empty() {
        site.reinstate(&retired, settings);
    }
}

/// Gives the lock the strictest of the rules that its tree breaks least.
fn find_outline_rule(lock: &mut Lock, site: &Site, settings: &Settings) -> Result<()> {
    let mut tried = Vec::new();
    for rule in [
        OutlineRule::Strict,
        OutlineRule::Loose,
        OutlineRule::Folders,
    ] {
        lock.constraints.outline_rule = rule;
        match misfits(site, lock, settings)?.len() {
            0 => return Ok(()),
            count => tried.push((count, rule)),
        }
    }
    tried.sort_by_key(|&(count, _rule)| count);
    lock.constraints.outline_rule = tried[0].1;
    Ok(())
}
