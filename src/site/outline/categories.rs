//! The outline of a Docusaurus site: its folders, as their `_category_` files name and order them.

use rustc_hash::FxHashMap;

use super::item::{self, Above, Item, Order};
use super::lookup::{Pages, docusaurus_id};
use crate::content::structure::Category;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Site};

pub fn items(site: &Site, categories: &[Category], warnings: &mut Warnings) -> Vec<Item> {
    if categories.is_empty() {
        return Vec::new();
    }
    let pages = Pages::of(site);
    let by_folder: FxHashMap<&str, &Category> = categories
        .iter()
        .map(|file| (file.folder.as_str(), file))
        .collect();
    let category_of = |id: Id| by_folder.get(site[id].source_folder.as_deref()?).copied();
    let own_pages: FxHashMap<Id, Id> = site
        .nodes
        .ids()
        .filter_map(|id| Some((id, own_page(site, &pages, category_of(id)?, warnings)?)))
        .collect();
    let mut items = Vec::new();
    let mut item_of: FxHashMap<Id, usize> = FxHashMap::default();
    for (id, node) in site
        .nodes
        .iter()
        .skip(1)
        .filter(|(_, node)| node.is_page_or_section())
    {
        let stands_for_its_folder = node
            .folder()
            .is_some_and(|folder| own_pages.get(&folder) == Some(&id));
        if stands_for_its_folder && node.is_page() {
            continue;
        }
        let category = category_of(id);
        item_of.insert(id, items.len());
        items.push(Item {
            above: node
                .folder()
                .and_then(|folder| item_of.get(&folder))
                .map_or(Above::Home, |&item| Above::Item(item)),
            page: Some(own_pages.get(&id).copied().unwrap_or(id)),
            text: category.and_then(|category| category.label.clone()),
            outside_link: None,
            order: Order::of(
                category.and_then(|category| category.position),
                Some(id),
                site,
            ),
        });
    }
    item::in_reading_order(site, items, "parent", warnings)
}

/// The page that the category links to. Its id may be relative to the folder.
fn own_page(
    site: &Site,
    pages: &Pages,
    category: &Category,
    warnings: &mut Warnings,
) -> Option<Id> {
    let page = category.page.as_ref()?;
    let found = pages
        .find(&docusaurus_id(&category.folder, &page.id))
        .or_else(|| pages.find(&page.id));
    if found.is_none() && !pages.is_withheld(site, &page.id) {
        let problem = Diagnostic::new(format!(
            "`link` names `{}`, and no page has that id",
            page.id
        ));
        let remedy = "give the page's path, without its extension";
        let placed = problem
            .in_file(&category.path)
            .on_line(page.line)
            .about(&page.id)
            .showing(&page.line_text);
        warnings.add(Flaw::Outline, placed.remedy(remedy));
    }
    found
}
