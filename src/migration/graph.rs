//! The graph of releases 1 and 2, which followed none of the [conventions](crate::content::conventions).
//!
//! That graph is still made for a site that the conventions bear on. It says which URLs must redirect,
//! and it is the one that an older lock fits.

use rustc_hash::FxHashMap;

use crate::config::Settings;
use crate::content::{Content, conventions};
use crate::diagnostic::{Result, Warnings};
use crate::navigation::lock::Lock;
use crate::site::{Id, Node, PerId, Site};
use crate::text::tag;
use crate::url::Url;

/// Locks have this number for their `graph_rules` since the conventions are followed.
const RULES_WITH_CONVENTIONS: u32 = 3;

pub struct Graph {
    pub site: Site,
    /// The graph that older releases made of the same pages, if it is another.
    pub former: Option<Site>,
}

impl Graph {
    pub fn unchanged(site: Site) -> Graph {
        Graph { site, former: None }
    }

    /// Follows the conventions, and keeps the URLs working that they have changed.
    pub fn of_content(
        content: Content,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Graph> {
        let Some(followed) = conventions::follow(&content, settings) else {
            return Site::from_content(content, settings, warnings).map(Graph::unchanged);
        };
        let (site, former) = rayon::join(
            || Site::from_content(followed, settings, warnings),
            || Site::from_content(content, settings, &mut Warnings::default()).ok(),
        );
        let mut site = site?;
        if let Some(former) = &former {
            redirect_former_urls(&mut site, former);
        }
        Ok(Graph { site, former })
    }
}

pub fn is_of_former_graph(lock: &Lock) -> bool {
    lock.graph_rules < RULES_WITH_CONVENTIONS
}

/// Leads each URL of the `former` graph to what has taken its place, but for those of [displaced tags].
///
/// [displaced tags]: redirect_displaced_tags
fn redirect_former_urls(site: &mut Site, former: &Site) {
    let displaced = displaced_tags(former);
    let is_displaced =
        |url: &Url| displaced.is_some_and(|top| url.as_str().starts_with(top.as_str()));
    redirect(site, former, |url| !is_displaced(url));
    // A picture cannot redirect, so it is copied.
    for asset in &former.assets {
        site.add_copy(asset);
    }
}

/// A page at `/tags/` moved all tags to `/tags-2/`. Only a site whose `lock` is of that time has had those
/// URLs, and its lock goes on saying so.
pub fn redirect_displaced_tags(site: &mut Site, former: &Site, lock: &mut Lock) {
    let Some(top) = displaced_tags(former).filter(|top| site.is_free(top)) else {
        return;
    };
    if is_of_former_graph(lock) || lock.redirects.contains_key(top.as_str()) {
        lock.redirects
            .insert(top.to_string(), site.home().child("tags").to_string());
        redirect(site, former, |url| url.as_str().starts_with(top.as_str()));
    }
}

fn displaced_tags(former: &Site) -> Option<&Url> {
    let top = former.nodes.values().find(|node| node.is_catch_all)?;
    Some(&top.url).filter(|url| **url != former.home().child("tags"))
}

fn redirect(site: &mut Site, former: &Site, is_wanted: impl Fn(&Url) -> bool) {
    let mut by_source: FxHashMap<&str, Id> = FxHashMap::default();
    for (id, node) in site.nodes.iter() {
        by_source.extend(node.source_paths().map(|path| (path, id)));
    }
    let successors = former.nodes.map(|node| {
        let of_source = node
            .source_paths()
            .find_map(|path| by_source.get(path).copied());
        of_source.or_else(|| successor_of_category(site, node))
    });
    // A tag goes with its last page in the menus, and then leads to that page.
    let successors: PerId<Option<Id>> = former
        .nodes
        .iter()
        .map(|(id, node)| {
            let of_member = || {
                node.members
                    .first()
                    .and_then(|&member| successors[member])
                    .unwrap_or(Id::HOME)
            };
            successors[id].or_else(|| node.is_tag().then(of_member))
        })
        .collect();
    let own = former.nodes.iter().flat_map(|(id, node)| {
        node.list_url()
            .into_iter()
            .chain([&node.url])
            .map(move |url| (url, id))
    });
    let aliases = former.redirects.iter().map(|(url, id)| (url, *id));
    for (url, id) in own.chain(aliases).filter(|(url, _)| is_wanted(url)) {
        if let Some(successor) = successors[id] {
            site.redirect(url, successor);
        }
    }
}

/// A range that no lock names was never linked, and has no successor.
fn successor_of_category(site: &Site, node: &Node) -> Option<Id> {
    if node.is_catch_all {
        return site.node_at(&site.home().child("tags"));
    }
    let respelled = || site.node_at(&Url::parse(&node.url.as_str().replace("i\u{307}", "i")).ok()?);
    // Jekyll's `tags: moss ferns` was one tag.
    let first_word = || site.tag_named(tag::levels(&node.title).first()?.split(' ').next()?);
    match node.is_tag() {
        true => respelled()
            .filter(|&id| site[id].is_tag())
            .or_else(|| site.tag_named(&node.title))
            .or_else(first_word),
        false => respelled().filter(|_| !node.is_group()),
    }
}
