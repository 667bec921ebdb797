//! What `css-build navigate` answers.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::menu::MenuItem;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::generator::request::{Listing, SentPage, VERSION};
use crate::project::{PartPlan, Plan};
use crate::site::Kind;

#[derive(Serialize)]
pub struct Reply {
    version: u64,
    navigations: Vec<Value>,
    summary: Vec<String>,
    warnings: Vec<Value>,
}

/// One language's pages as they were sent.
type SentPages<'r> = FxHashMap<PathBuf, &'r SentPage>;

impl Reply {
    pub fn new(
        plan: &Plan,
        listing: &Listing,
        summary: Vec<String>,
        warnings: Vec<(Flaw, Diagnostic)>,
    ) -> Reply {
        let mut by_language: FxHashMap<_, SentPages<'_>> = FxHashMap::default();
        for page in &listing.pages {
            let pages = by_language
                .entry(listing.other_language(page.language.as_deref()))
                .or_default();
            pages.insert(page.path_in(&plan.first().settings.content), page);
        }
        let mut navigations = Vec::new();
        for menu in &plan.parts {
            let pages = by_language.entry(menu.origin.language.clone()).or_default();
            navigations.push(navigation(menu, listing, pages));
        }
        let warnings = warnings.into_iter().map(|(flaw, problem)| json!({ "message": problem.to_string(), "strict": !flaw.is_in_doubt() }));
        Reply {
            version: VERSION,
            navigations,
            summary,
            warnings: warnings.collect(),
        }
    }
}

fn navigation(part: &PartPlan, listing: &Listing, pages: &SentPages<'_>) -> Value {
    let (chosen, origin) = (&part.navigation, &part.origin);
    let mut home = MenuItem::tree(part);
    let mut tree = std::mem::take(&mut home.children);
    // A navigation from the folders starts with the home page, as an outline would.
    if sent_page(&home, pages).is_some() {
        home.kind = Kind::Page;
        tree.insert(0, home);
    }
    let as_sent = origin
        .outline
        .and_then(|index| listing.outlines().get(index)?.language.as_ref());
    json!({
        "name": origin.name,
        "language": as_sent.or(origin.language.as_ref()).or(listing.language.as_ref()),
        "outline": origin.outline,
        "layout": chosen.lock.arrangement,
        "tree": Vec::from_iter(tree.iter().map(|item| node(item, pages))),
        "shortcuts": MenuItem::shortcuts(part).map(|shortcuts| node(&shortcuts, pages)),
        "cost": chosen.cost(&chosen.chosen),
        "baseline_cost": chosen.cost(chosen.baseline()),
    })
}

fn sent_page<'r>(item: &MenuItem<'_>, pages: &SentPages<'r>) -> Option<&'r SentPage> {
    pages.get(&item.document?.file.path).copied()
}

fn node(item: &MenuItem<'_>, pages: &SentPages<'_>) -> Value {
    let page = sent_page(item, pages);
    json!({
        "title": item.title,
        "kind": item.kind,
        "source": page.map(|page| &page.source),
        "url": page.map(|page| &page.url),
        "item": item.entry,
        "children": Vec::from_iter(item.children.iter().map(|child| node(child, pages))),
    })
}
