//! A lock's tree, matched with today's site.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GRAPH_RULES, Held, Inputs, Lock, LockEntry, digest};
use crate::config::{Arrangement, LockUse, Settings, Visitor};
use crate::diagnostic::Diagnostic;
use crate::navigation::constraints::Cause;
use crate::navigation::model::Model;
use crate::site::{Id, LinkedRange, PerId, Site, bare_path};
use crate::solver::{self, Problem, Tree, WarmStart};
use crate::url::Url;

pub struct LockedTree<'l> {
    pub lock: &'l Lock,
    /// Today's node for each URL that the lock has, by way of a redirect if it was renamed.
    ids: FxHashMap<&'l str, Id>,
    /// The URL of each node's line. Where two tags were merged, that of the one that kept its name.
    urls: PerId<Option<&'l str>>,
    /// The URLs of the lock's pages that are now left out or unlisted.
    withdrawn: FxHashSet<&'l str>,
}

impl<'l> LockedTree<'l> {
    pub fn new(site: &Site, lock: &'l Lock) -> LockedTree<'l> {
        let nodes: FxHashMap<&str, Id> = site
            .nodes
            .iter()
            .map(|(id, node)| (node.url.as_str(), id))
            .collect();
        let redirects: FxHashMap<&str, Id> = site
            .redirects
            .iter()
            .map(|(url, id)| (url.as_str(), *id))
            .collect();
        let left_out: FxHashSet<String> = site
            .withheld
            .pages
            .iter()
            .map(|page| bare_path(page.source.as_str()))
            .collect();
        let mut tree = LockedTree {
            lock,
            ids: FxHashMap::from_iter([("/", Id::HOME)]),
            urls: site.nodes.map(|_| None),
            withdrawn: FxHashSet::default(),
        };
        // A translation's home page has another URL, and no line of its own.
        let mut parents = lock.entries.values().map(|entry| entry.parent.as_str());
        tree.ids.extend(
            parents
                .find(|url| *url == site.home().as_str())
                .map(|url| (url, Id::HOME)),
        );
        let lists = lock
            .entries
            .values()
            .filter_map(|entry| entry.of.as_ref())
            .chain(lock.redirects.values());
        for url in lists.map(String::as_str) {
            tree.ids
                .extend(nodes.get(url).or(redirects.get(url)).map(|&id| (url, id)));
        }
        for (url, entry) in &lock.entries {
            let own = nodes.get(url.as_str()).copied();
            let id = match entry.range {
                Some(_) => tree
                    .range_url(site, url, entry)
                    .and_then(|url| nodes.get(url.as_str()).copied()),
                None => own.or(redirects.get(url.as_str()).copied()),
            };
            if let Some(id) = id.filter(|&id| id != Id::HOME) {
                tree.ids.insert(url, id);
                if own.is_some() || tree.urls[id].is_none() {
                    tree.urls[id] = Some(url);
                }
            }
            let is_left_out = !left_out.is_empty()
                && left_out.contains(&bare_path(entry.source.as_ref().unwrap_or(url)));
            if id.map_or(is_left_out, |id| {
                site[id].visibility().is_unlisted || (is_left_out && site[id].document.is_none())
            }) {
                tree.withdrawn.insert(url);
            }
        }
        tree
    }

    /// Gives the site what the lock's tree needs and today's graph lacks.
    pub fn restore(site: &mut Site, lock: &Lock, settings: &Settings) {
        let tree = LockedTree::new(site, lock);
        let keeps_ranges = match settings.lock_use {
            LockUse::Locked | LockUse::Keep => true,
            LockUse::Update => {
                lock.inputs.has_same_ranges(settings)
                    && (lock.constraints.menu_rules.is_some() || settings.visitor == Visitor::Ideal)
            }
            LockUse::Fresh => false,
        };
        if settings.lock_use.is_read_only() && lock.graph_rules != GRAPH_RULES {
            tree.add_lost_edges(site);
        }
        if keeps_ranges {
            site.restore_ranges(
                tree.ranges(site),
                |site, id| tree.is_edited(site, id),
                settings,
            );
        }
        for (url, list) in tree.linked_ranges() {
            Url::parse(url)
                .into_iter()
                .for_each(|url| site.redirect_range(url, list, settings));
        }
    }

    pub fn id(&self, url: &str) -> Option<Id> {
        self.ids.get(url).copied()
    }

    /// The URL that the lock has for `id`, which may be an old one.
    pub fn url(&self, id: Id) -> Option<&'l str> {
        self.urls[id]
    }

    pub fn entry(&self, id: Id) -> Option<&'l LockEntry> {
        self.lock.entries.get(self.urls[id]?)
    }

    pub fn parent(&self, id: Id) -> Option<Id> {
        self.id(&self.entry(id)?.parent)
    }

    pub fn is_withdrawn(&self, url: &str) -> bool {
        self.withdrawn.contains(url)
    }

    pub fn is_edited(&self, site: &Site, id: Id) -> bool {
        let old = self.entry(id).and_then(|entry| entry.digest.as_ref());
        old.is_some_and(|old| Some(old) != digest(&site[id]).as_ref())
    }

    /// Whether a page's `views:` has changed. A page that comes or goes with its own is no news of the others.
    pub fn has_new_views(&self, site: &Site, today: &Inputs) -> bool {
        let mut pages = site
            .nodes
            .iter()
            .filter_map(|(id, node)| self.entry(id).zip(node.document.as_ref()));
        let has_all_pages = self.lock.arrangement == Arrangement::Tree;
        today.views != self.lock.inputs.views
            && (!has_all_pages || pages.any(|(entry, page)| entry.views != page.front.views))
    }

    /// Whether much of the traffic goes to other pages than the lock's shares say.
    pub fn has_other_shares(&self, site: &Site, views: &PerId<u64>) -> bool {
        const SHARE_OF_TRAFFIC: f64 = 0.2;
        let pages = || site.nodes.ids_where(|node| node.is_destination);
        let total: f64 = pages().map(|id| views[id] as f64).sum();
        let gain = |id: Id| Some((views[id] as f64 / total - self.entry(id)?.share?).max(0.0));
        total > 0.0 && pages().filter_map(gain).sum::<f64>() > SHARE_OF_TRAFFIC
    }

    /// What held `id` on the home page, if that has ended.
    pub fn released_from(&self, site: &Site, id: Id, latest: &[Id]) -> Option<Held> {
        self.entry(id)?
            .held
            .filter(|_| Held::of(site, id, latest).is_none())
    }

    /// Every range that this tree or an earlier one links to, with its list.
    pub fn linked_ranges(&self) -> impl Iterator<Item = (&'l str, Id)> {
        let in_tree = self
            .lock
            .entries
            .iter()
            .filter_map(|(url, entry)| Some((url, entry.of.as_ref()?)));
        let all = in_tree.chain(&self.lock.redirects);
        all.filter_map(|(url, list)| Some((url.as_str(), self.id(list)?)))
    }

    /// The lock's nodes in their places, as far as both are still in the graph.
    pub(in crate::navigation) fn tree(&self, model: &Model) -> Tree {
        Tree::from_fn(&model.graph, |node| {
            model.nodes[self.parent(model.id(node))?]
        })
    }

    /// A node is free to go anywhere if it is new, if its parent is gone, if it is no longer held, or if `is_freed` says so.
    pub(in crate::navigation) fn warm_start(
        &self,
        site: &Site,
        model: &Model,
        is_freed: impl Fn(Id) -> bool,
    ) -> WarmStart {
        let mut start = WarmStart::new(&model.graph);
        for (node, parent) in self.tree(model).edges() {
            let id = model.id(node);
            if self.released_from(site, id, &model.latest).is_none() && !is_freed(id) {
                start.was_at(node, Some(parent));
            }
        }
        start
    }

    /// Every reason why `--locked` refuses the lock.
    ///
    /// A page may be withdrawn or come due with no change to the lock, since the clock does that
    /// too. The newest posts and `max_links` may then force further moves.
    pub(in crate::navigation) fn misfits(
        &self,
        site: &Site,
        model: &Model,
        problem: &Problem<'_>,
    ) -> Vec<String> {
        let mut reasons = self.gone(site, model);
        let is_missing =
            |&id: &Id| id != Id::HOME && model.is_required[id] && self.urls[id].is_none();
        let missing: Vec<Id> = site.nodes.ids().filter(is_missing).collect();
        let is_carried_over = !self.withdrawn.is_empty()
            || missing.iter().any(|&id| site[id].visibility().is_scheduled);
        for id in missing {
            if !(site[id].visibility().is_scheduled
                || (is_carried_over && !site[id].is_destination))
            {
                reasons.push(format!(
                    "{} ({}) is not in the lock",
                    site[id].url,
                    site[id].origin()
                ));
            }
        }
        let tree = self.tree(model);
        for node in model.graph.nodes() {
            let id = model.id(node);
            let Some(entry) = self.entry(id) else {
                continue;
            };
            let cause = model.holds[id].map(|hold| hold.cause);
            let fits = tree
                .parent(node)
                .is_some_and(|parent| problem.possible_parents(node).contains(&parent));
            let is_forced = (is_carried_over && matches!(cause, Some(Cause::Latest)))
                || self.is_withdrawn(&entry.parent);
            if !fits && !is_forced {
                let cause = cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
                reasons.push(format!(
                    "{} can no longer be under {}{cause}",
                    site[id].url, entry.parent
                ));
            }
        }
        if reasons.is_empty() && !is_carried_over {
            reasons.extend(problem.check(&tree).err().map(|error| match error {
                solver::Error::Overfull { node, max, .. } => {
                    format!("{node} has more links than max_links = {max}")
                }
                error => error.to_string(),
            }));
        }
        reasons
    }

    /// The misfits of the lines whose URLs have left the navigation. A step that has gone is none by
    /// itself, since each of its children is one unless it was withdrawn.
    fn gone(&self, site: &Site, model: &Model) -> Vec<String> {
        let steps = self.lock.steps();
        let mut reasons = Vec::new();
        for url in self
            .lock
            .entries
            .keys()
            .map(String::as_str)
            .filter(|url| !self.is_withdrawn(url))
        {
            match self.id(url).filter(|&id| model.nodes[id].is_some()) {
                Some(id)
                    if site[id].url.as_str() != url && self.lock.graph_rules == GRAPH_RULES =>
                {
                    reasons.push(format!("{url} is now {}", site[id].url));
                }
                None if !steps.contains(url) => reasons.push(format!(
                    "{url} is in the lock, but not in the site's navigation"
                )),
                _ => {}
            }
        }
        reasons
    }

    /// Where a range is today, if its list was renamed.
    fn range_url(&self, site: &Site, url: &str, entry: &LockEntry) -> Option<Url> {
        let old_list = entry.of.as_deref()?;
        let slug = url.strip_prefix(&old_list[..=old_list.rfind('/')?])?;
        Url::parse(&format!("{}{slug}", site[self.id(old_list)?].url.folder())).ok()
    }

    fn ranges(&self, site: &Site) -> Vec<LinkedRange> {
        let mut ranges: BTreeMap<&str, LinkedRange> = BTreeMap::new();
        for (url, entry) in &self.lock.entries {
            ranges.extend(
                self.range(site, url, entry)
                    .map(|range| (url.as_str(), range)),
            );
        }
        let nodes = site
            .nodes
            .ids_where(|node| !node.is_group() && !node.is_hidden)
            .filter_map(|id| Some((id, self.entry(id)?)));
        // A range that hangs under a range of another list shows that its own list lies within that one.
        let inner_lists = self.lock.entries.values().filter_map(|entry| {
            let is_of_another = self.lock.entries.get(&entry.parent)?.of != entry.of;
            Some((self.id(entry.of.as_ref()?)?, entry)).filter(|_| is_of_another)
        });
        for (id, entry) in nodes.chain(inner_lists) {
            if !ranges.contains_key(entry.parent.as_str()) {
                continue;
            }
            let list = &self.lock.entries[&entry.parent].of;
            for url in self
                .way_up(&entry.parent)
                .take_while(|&url| self.lock.entries[url].of == *list)
            {
                ranges
                    .entry(url)
                    .and_modify(|range| range.children.push(id));
            }
        }
        let mut ranges: Vec<(&str, LinkedRange)> = ranges.into_iter().collect();
        ranges.sort_by_cached_key(|(url, _)| self.way_up(url).count());
        ranges.into_iter().map(|(_, range)| range).collect()
    }

    fn range(&self, site: &Site, url: &str, entry: &LockEntry) -> Option<LinkedRange> {
        let above = self.lock.entries.get(&entry.parent);
        let wider = above.filter(|above| above.of == entry.of);
        Some(LinkedRange {
            within: wider.and_then(|wider| self.range_url(site, &entry.parent, wider)),
            kind: entry.range?,
            url: self.range_url(site, url, entry)?,
            list: self.id(entry.of.as_ref()?)?,
            period: entry.period.clone(),
            children: entry.ends.iter().filter_map(|url| self.id(url)).collect(),
        })
    }

    /// The URLs of the lines from `url` upward. They end even if an edit has made a cycle.
    fn way_up(&self, url: &'l str) -> impl Iterator<Item = &'l str> {
        let entries = &self.lock.entries;
        let urls = std::iter::successors(Some(url), |&url| Some(entries.get(url)?.parent.as_str()));
        urls.take_while(|&url| entries.contains_key(url))
            .take(solver::MAX_ANCESTORS)
    }

    /// Under other rules an untouched page may have had a parent that today's do not give it.
    fn add_lost_edges(&self, site: &mut Site) {
        for id in site.nodes.ids() {
            let Some(parent) = self.parent(id).filter(|&parent| site[parent].is_category()) else {
                continue;
            };
            if !site[parent].is_group() && !site.is_under(id, parent) && !self.is_edited(site, id) {
                site.add_parent(id, parent);
            }
        }
    }
}

/// The error for a lock that `--locked` cannot use.
pub fn misfit_error(path: &Path, reasons: &[String]) -> Diagnostic {
    const SHOWN: usize = 8;
    let shown = reasons[..reasons.len().min(SHOWN)].join("\n    ");
    let mut message = format!("the lock no longer fits the content:\n    {shown}");
    if reasons.len() > SHOWN {
        message += &format!("\n    and {} more", reasons.len() - SHOWN);
    }
    let remedy = "build without --locked or --keep, and commit the new lock";
    Diagnostic::new(message).in_file(path).remedy(remedy)
}
