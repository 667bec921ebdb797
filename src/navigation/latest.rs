//! A blog's newest posts, which its home page shows first.

use super::holds;
use super::lock::Lock;
use crate::site::{Id, Site};

/// The `count` newest posts, newest first; none unless most of the site's pages are dated.
pub fn posts(site: &Site, count: usize) -> Vec<Id> {
    let destinations = site
        .nodes
        .values()
        .filter(|node| node.is_destination)
        .count();
    let dated = site.nodes.values().filter(|node| node.is_post()).count();
    if 2 * dated <= destinations {
        return Vec::new();
    }
    newest(site, count, |_| true)
}

/// The posts that `lock` has on the home page for being new, and that are not among today's `latest`.
pub fn displaced(site: &Site, lock: &Lock, latest: &[Id]) -> Vec<Id> {
    let home = site[Id::HOME].url.as_str();
    let was_on_home = |id: Id| {
        lock.entries
            .get(site[id].url.as_str())
            .is_some_and(|entry| entry.parent == home)
    };
    let mut posts = newest(site, lock.latest, was_on_home);
    posts.retain(|post| !latest.contains(post));
    posts
}

fn newest(site: &Site, count: usize, is_candidate: impl Fn(Id) -> bool) -> Vec<Id> {
    let is_free_post = |&id: &Id| site[id].is_post() && !holds::stays_in_its_folder(site, id);
    let mut posts: Vec<Id> = site
        .nodes
        .ids()
        .filter(is_free_post)
        .filter(|&id| is_candidate(id))
        .collect();
    site.sort_newest_first(&mut posts);
    posts.truncate(count);
    posts
}
