//! What `css-build navigate` answers.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::menu::MenuItem;
use crate::config::Arrangement;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::generator::request::{Listing, SentPage, VERSION};
use crate::project::{PartPlan, Plan};
use crate::site::Kind;

#[derive(Serialize)]
pub struct Reply<'r> {
    version: u64,
    navigations: Vec<ReplyNavigation<'r>>,
    summary: Vec<String>,
    warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct ReplyNavigation<'r> {
    name: Option<&'r str>,
    language: Option<&'r str>,
    outline: Option<usize>,
    layout: Arrangement,
    tree: Vec<ReplyNode<'r>>,
    shortcuts: Option<ReplyNode<'r>>,
    cost: f64,
    baseline_cost: f64,
}

#[derive(Serialize)]
struct ReplyNode<'r> {
    title: String,
    kind: Kind,
    source: Option<&'r str>,
    url: Option<&'r str>,
    item: Option<usize>,
    children: Vec<ReplyNode<'r>>,
}

#[derive(Serialize)]
struct Warning {
    message: String,
    strict: bool,
}

/// One language's pages as they were sent.
type SentPages<'r> = FxHashMap<PathBuf, &'r SentPage>;

impl<'r> Reply<'r> {
    pub fn new(
        plan: &'r Plan,
        listing: &'r Listing,
        summary: Vec<String>,
        warnings: Vec<(Flaw, Diagnostic)>,
    ) -> Reply<'r> {
        let mut by_language: FxHashMap<Option<String>, SentPages<'r>> = FxHashMap::default();
        for page in &listing.pages {
            let pages = by_language
                .entry(listing.other_language(page.language.as_deref()))
                .or_default();
            pages.insert(page.path_in(&plan.first().settings.content), page);
        }
        let mut navigations = Vec::new();
        for menu in &plan.parts {
            let pages = by_language.entry(menu.origin.language.clone()).or_default();
            navigations.push(ReplyNavigation::of(menu, listing, pages));
        }
        let warnings = warnings.into_iter().map(|(flaw, problem)| Warning {
            message: problem.to_string(),
            strict: !flaw.is_in_doubt(),
        });
        Reply {
            version: VERSION,
            navigations,
            summary,
            warnings: warnings.collect(),
        }
    }
}

impl<'r> ReplyNavigation<'r> {
    fn of(part: &'r PartPlan, listing: &'r Listing, pages: &SentPages<'r>) -> ReplyNavigation<'r> {
        let (chosen, origin) = (&part.navigation, &part.origin);
        let mut home = ReplyNode::of(MenuItem::tree(part), pages);
        let mut tree = std::mem::take(&mut home.children);
        // A navigation from the folders starts with the home page, as an outline would.
        if home.source.is_some() {
            tree.insert(
                0,
                ReplyNode {
                    kind: Kind::Page,
                    ..home
                },
            );
        }
        let as_sent = origin
            .outline
            .and_then(|index| listing.outlines().get(index)?.language.as_deref());
        ReplyNavigation {
            name: origin.name.as_deref(),
            language: as_sent
                .or(origin.language.as_deref())
                .or(listing.language.as_deref()),
            outline: origin.outline,
            layout: chosen.lock.arrangement,
            tree,
            shortcuts: MenuItem::shortcuts(part).map(|shortcuts| ReplyNode::of(shortcuts, pages)),
            cost: chosen.cost(&chosen.chosen),
            baseline_cost: chosen.cost(chosen.baseline()),
        }
    }
}

impl<'r> ReplyNode<'r> {
    fn of(item: MenuItem<'_>, pages: &SentPages<'r>) -> ReplyNode<'r> {
        let page = item
            .document
            .and_then(|document| pages.get(&document.file.path));
        ReplyNode {
            title: item.title,
            kind: item.kind,
            source: page.map(|page| page.source.as_str()),
            url: page.map(|page| page.url.as_str()),
            item: item.entry,
            children: item
                .children
                .into_iter()
                .map(|child| ReplyNode::of(child, pages))
                .collect(),
        }
    }
}
