//! `--locked`, when the lock was written for the same content but other pages: some have since been
//! kept back or have come due, or release 1 named them otherwise.
//!
//! The site is made again as it was. If the lock fits that exactly, nothing else has changed, and
//! the lock is carried over to today's site.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sites::{ReadSite, Reading};
use crate::config::Settings;
use crate::content::naming::Naming;
use crate::content::standing::{Reason, Standing};
use crate::content::{Document, SourcePath};
use crate::diagnostic::Warnings;
use crate::navigation::Navigation;
use crate::navigation::lock::{Entry, Lock};
use crate::site::{Edition, Id, Node, PerId, Site};
use crate::url::Url;

/// Today's site with the lock that it is to have; `None` if the lock is stale for another reason.
pub fn carry_over(lock: &Lock, today: &Site, settings: &Settings) -> Option<ReadSite> {
    let former = as_locked(lock, today, settings).or_else(|| as_in_release_1(lock, settings))?;
    let reading = Reading {
        edition: former.edition,
        ..Reading::CURRENT
    };
    let mut read = reading.site(settings, &mut Warnings::default()).ok()?;
    if !has_same_groups(&former, &read.site) {
        read = reading
            .site(
                &Settings {
                    group_above: 0,
                    ..settings.clone()
                },
                &mut Warnings::default(),
            )
            .ok()?;
        read.site
            .adopt_groups(&former, &counterparts(&former, &read.site), settings);
    }
    Some(ReadSite {
        lock: Some(translated(lock, &former, &read.site)),
        ..read
    })
}

/// Whether pages have come due or been kept back since `lock` was written, and no others have come or gone.
///
/// This is for another generator's site, which cannot be made again as it was: the generator tells only of today.
pub fn differs_only_by_the_clock(lock: &Lock, today: &Site) -> bool {
    let urls: FxHashSet<&str> = today.nodes.values().map(|node| node.url.as_str()).collect();
    let destinations = today.nodes.values().filter(|node| node.is_destination);
    let come: Vec<&Node> = destinations
        .filter(|node| !lock.entries.contains_key(node.url.as_str()))
        .collect();
    let gone: Vec<&String> = lock
        .entries
        .keys()
        .filter(|url| !urls.contains(url.as_str()))
        .collect();
    come.len() + gone.len() > 0
        && come.iter().all(|node| node.standing().is_scheduled)
        && gone.iter().all(|url| today.withheld.may_have(url))
}

/// With the pages that `lock` has, as far as their standing can have changed.
fn as_locked(lock: &Lock, today: &Site, settings: &Settings) -> Option<Site> {
    let publish = |document: &mut Document| document.standing = Standing::PUBLISHED;
    let with_every_page = Reading {
        revise: Some(&publish),
        ..Reading::CURRENT
    }
    .site(settings, &mut Warnings::default())
    .ok()?
    .site;
    let is_in_lock = |node: &&Node| lock.entries.contains_key(node.url.as_str());
    let still_published: Vec<&Node> = today
        .nodes
        .values()
        .filter(is_in_lock)
        .filter(|node| node.source().is_some())
        .collect();
    // A draft may want the URL of a page that is published, and is not in the lock for that.
    let their_urls: FxHashSet<&Url> = still_published.iter().map(|node| &node.url).collect();
    let taken_back = with_every_page
        .nodes
        .values()
        .filter(is_in_lock)
        .filter(|node| !their_urls.contains(&node.url));
    let mut pages = LockedPages {
        still_published: still_published
            .into_iter()
            .filter_map(Node::source)
            .collect(),
        taken_back: taken_back.filter_map(Node::source).collect(),
    };
    fitting(
        lock,
        Naming::Current,
        &|document| pages.restore(document),
        settings,
    )
    .or_else(|| {
        // A folder is in the lock even if its own page never was published.
        pages
            .taken_back
            .retain(|source| source.index_rank().is_none());
        fitting(
            lock,
            Naming::Current,
            &|document| pages.restore(document),
            settings,
        )
    })
}

/// The sources of the pages whose URLs a lock has.
struct LockedPages<'l> {
    still_published: FxHashSet<&'l SourcePath>,
    taken_back: FxHashSet<&'l SourcePath>,
}

impl LockedPages<'_> {
    /// Gives `document` the standing that it had when the lock was written.
    fn restore(&self, document: &mut Document) {
        let source = &document.file.source;
        let is_home = source.bundle().is_empty();
        if self.taken_back.contains(source) || self.still_published.contains(source) {
            document.standing = Standing::PUBLISHED;
        } else if document.standing.is_scheduled && !is_home {
            document.standing = held_back();
        }
    }
}

/// The site as it was is never shown, so the reason does not matter.
fn held_back() -> Standing {
    Standing {
        withheld: Some(Reason::Draft("draft: true").into()),
        ..Standing::PUBLISHED
    }
}

/// Which kept back only the pages that call themselves drafts.
fn as_in_release_1(lock: &Lock, settings: &Settings) -> Option<Site> {
    let revise = |document: &mut Document| {
        let front = &document.front;
        let is_draft = (!front.all.get("draft").is_blank()
            && front.all.get("draft").truth() != Some(false))
            || front.all.get("published").truth() == Some(false)
            || (front.may_be_withheld()
                && ["draft", "published"]
                    .iter()
                    .any(|key| front.unreadable.contains(key)));
        document.standing = if is_draft && !settings.drafts {
            held_back()
        } else {
            Standing::PUBLISHED
        };
    };
    fitting(lock, Naming::Release1, &revise, settings)
}

fn fitting(
    lock: &Lock,
    naming: Naming,
    revise: &dyn Fn(&mut Document),
    settings: &Settings,
) -> Option<Site> {
    for edition in [Edition::Current, Edition::First] {
        let site = Reading {
            edition,
            naming,
            revise: Some(revise),
        }
        .site(settings, &mut Warnings::default())
        .ok()?
        .site;
        if Navigation::fits(lock, &site, settings) {
            return Some(site);
        }
        if !site.differs_by_edition() {
            break;
        }
    }
    None
}

/// Each former node's id today, by its file, its folder or its URL; `None` if it has left the navigation.
fn counterparts(former: &Site, today: &Site) -> PerId<Option<Id>> {
    let visible = || today.nodes.iter().filter(|(_, node)| !node.is_hidden);
    let by_source: FxHashMap<&SourcePath, Id> = visible()
        .filter_map(|(id, node)| Some((node.source()?, id)))
        .collect();
    let by_folder: FxHashMap<&str, Id> = visible()
        .filter_map(|(id, node)| Some((node.source_folder.as_deref()?, id)))
        .collect();
    let by_url: FxHashMap<&str, Id> = visible()
        .map(|(id, node)| (node.url.as_str(), id))
        .collect();
    former.nodes.map(|node| match node.source() {
        Some(source) => by_source
            .get(source)
            .or_else(|| by_folder.get(node.source_folder.as_deref()?))
            .copied(),
        None => node
            .source_folder
            .as_deref()
            .and_then(|folder| by_folder.get(folder))
            .or(by_url.get(node.url.as_str()))
            .copied(),
    })
}

/// Whether each page that is left is still in the groups that it was in.
fn has_same_groups(former: &Site, today: &Site) -> bool {
    let counterparts = counterparts(former, today);
    former
        .nodes
        .iter()
        .filter_map(|(id, node)| Some((node, counterparts[id]?)))
        .all(|(node, id)| {
            let mut groups = node
                .parents
                .iter()
                .filter(|&&parent| former[parent].is_group());
            groups.all(|&group| {
                counterparts[group].is_some_and(|group| today[id].parents.contains(&group))
            })
        })
}

/// What hung under a node that has gone hangs under the next one up.
fn translated(lock: &Lock, former: &Site, today: &Site) -> Lock {
    let counterparts = counterparts(former, today);
    let renamed = former
        .nodes
        .iter()
        .filter_map(|(id, node)| Some((node.url.as_str(), today[counterparts[id]?].url.as_str())));
    let new_urls: FxHashMap<&str, &str> = renamed.collect();
    let entries = lock.entries.iter().filter_map(|(url, entry)| {
        let mut way_up =
            std::iter::successors(Some(entry), |entry| lock.entries.get(&entry.parent));
        let parent = way_up.find_map(|entry| new_urls.get(entry.parent.as_str()))?;
        Some((
            new_urls.get(url.as_str())?.to_string(),
            Entry {
                parent: parent.to_string(),
                share: entry.share,
            },
        ))
    });
    Lock {
        visitor: lock.visitor,
        latest: lock.latest,
        entries: entries.collect(),
        is_carried_over: true,
        arrangement: lock.arrangement,
    }
}
