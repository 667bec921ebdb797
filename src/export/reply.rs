//! What `css-build navigate` answers.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::menu::Item;
use crate::config::Arrangement;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::generator::request::VERSION;
use crate::generator::{Listing, Page};
use crate::project::{Menu, Menus};
use crate::site::Kind;

#[derive(Serialize)]
pub struct Reply<'r> {
    version: u64,
    navigations: Vec<Navigation<'r>>,
    summary: Vec<String>,
    warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct Navigation<'r> {
    name: Option<&'r str>,
    language: Option<&'r str>,
    outline: Option<usize>,
    layout: Arrangement,
    tree: Vec<Node<'r>>,
    shortcuts: Option<Node<'r>>,
    cost: f64,
    baseline_cost: f64,
}

#[derive(Serialize)]
struct Node<'r> {
    title: String,
    kind: Kind,
    source: Option<&'r str>,
    url: Option<&'r str>,
    item: Option<usize>,
    children: Vec<Node<'r>>,
}

#[derive(Serialize)]
struct Warning {
    message: String,
    strict: bool,
}

/// One language's pages as they were sent.
type Pages<'r> = FxHashMap<PathBuf, &'r Page>;

impl<'r> Reply<'r> {
    pub fn new(
        menus: &'r Menus,
        listing: &'r Listing,
        summary: Vec<String>,
        warnings: Vec<(Flaw, Diagnostic)>,
    ) -> Reply<'r> {
        let mut by_language: FxHashMap<Option<String>, Pages<'r>> = FxHashMap::default();
        for page in &listing.pages {
            let pages = by_language
                .entry(listing.other_language(page.language.as_deref()))
                .or_default();
            pages.insert(page.path_in(&menus.first().settings.content), page);
        }
        let navigation = |menu: &'r Menu| {
            Navigation::of(
                menu,
                listing,
                by_language
                    .get(&menu.origin.language)
                    .unwrap_or(&Pages::default()),
            )
        };
        let warning = |(flaw, problem): (Flaw, Diagnostic)| Warning {
            message: problem.to_string(),
            strict: !flaw.is_in_doubt(),
        };
        Reply {
            version: VERSION,
            navigations: menus.all.iter().map(navigation).collect(),
            summary,
            warnings: warnings.into_iter().map(warning).collect(),
        }
    }
}

impl<'r> Navigation<'r> {
    fn of(
        Menu { project, origin }: &'r Menu,
        listing: &'r Listing,
        pages: &Pages<'r>,
    ) -> Navigation<'r> {
        let chosen = &project.navigation;
        let mut home = Node::of(Item::tree(project), pages);
        let mut tree = std::mem::take(&mut home.children);
        // A navigation from the folders starts with the home page, as an outline would.
        if home.source.is_some() {
            tree.insert(
                0,
                Node {
                    kind: Kind::Page,
                    ..home
                },
            );
        }
        let as_sent = origin
            .outline
            .and_then(|index| listing.outlines.get(index)?.language.as_deref());
        Navigation {
            name: origin.name.as_deref(),
            language: as_sent
                .or(origin.language.as_deref())
                .or(listing.language.as_deref()),
            outline: origin.outline,
            layout: chosen.lock.arrangement,
            tree,
            shortcuts: Item::shortcuts(project).map(|shortcuts| Node::of(shortcuts, pages)),
            cost: chosen.cost(&chosen.chosen),
            baseline_cost: chosen.cost(chosen.baseline()),
        }
    }
}

impl<'r> Node<'r> {
    fn of(item: Item<'_>, pages: &Pages<'r>) -> Node<'r> {
        let page = item
            .document
            .and_then(|document| pages.get(&document.file.path));
        Node {
            title: item.title,
            kind: item.kind,
            source: page.map(|page| page.source.as_str()),
            url: page.map(|page| page.url.as_str()),
            item: item.entry,
            children: item
                .children
                .into_iter()
                .map(|child| Node::of(child, pages))
                .collect(),
        }
    }
}
