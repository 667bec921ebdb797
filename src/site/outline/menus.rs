//! Hugo's menus, from the front matter and from its config.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::front_matter::name_key;
use super::item::{self, Above, Item, Order};
use super::lookup::Pages;
use crate::content::structure::HugoMenus;
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Site};
use crate::text::{self, slug};

struct MenuEntry<'s> {
    /// The page whose front matter has it.
    page: Option<Id>,
    fields: &'s Value,
}

/// The items of each menu in which a page names a parent. Any other menu is a row of links, and no outline.
pub fn items(site: &Site, configured: &HugoMenus, warnings: &mut Warnings) -> Vec<Vec<Item>> {
    let mut menus: BTreeMap<String, Vec<MenuEntry<'_>>> = BTreeMap::new();
    for (id, node) in site.nodes.iter() {
        for value in [node.front("menus"), node.front("menu")] {
            let bare = value.texts().into_iter().map(|name| (name, &Value::Null));
            for (name, fields) in bare.chain(
                value
                    .entries()
                    .iter()
                    .map(|(name, fields)| (name.as_str(), fields)),
            ) {
                menus.entry(name_key(name)).or_default().push(MenuEntry {
                    page: Some(id),
                    fields,
                });
            }
        }
    }
    for (name, entries) in configured.by_name.entries() {
        let Value::List(entries) = entries else {
            continue;
        };
        menus.entry(name_key(name)).or_default().extend(
            entries
                .iter()
                .map(|fields| MenuEntry { page: None, fields }),
        );
    }
    menus.retain(|_, entries| {
        entries
            .iter()
            .any(|entry| entry.fields.get("parent").text().is_some())
    });
    if menus.is_empty() {
        return Vec::new();
    }
    let pages = Pages::of(site);
    for entry in menus
        .values()
        .flatten()
        .filter(|entry| entry.page.is_none())
    {
        warn_if_no_page(site, &pages, entry, configured, warnings);
    }
    let mut menus: Vec<(String, Vec<MenuEntry<'_>>)> = menus.into_iter().collect();
    // The largest menu is the one that a page's main place should come from.
    menus.sort_by_key(|(_, entries)| std::cmp::Reverse(entries.len()));
    let of_menu = |entries: &[MenuEntry<'_>]| unsorted_items(site, &pages, entries);
    menus
        .iter()
        .map(|(_, entries)| item::in_reading_order(site, of_menu(entries), "parent", warnings))
        .collect()
}

/// Hugo makes pages that we do not, so this may be no flaw.
fn warn_if_no_page(
    site: &Site,
    pages: &Pages,
    entry: &MenuEntry<'_>,
    menus: &HugoMenus,
    warnings: &mut Warnings,
) {
    let Some(link) = entry.fields.get("pageRef").text() else {
        return;
    };
    let is_at_url = || {
        site.nodes
            .values()
            .any(|node| node.url.as_str().trim_matches('/') == link.trim_matches('/'))
    };
    if pages.find(link).is_none() && !pages.is_withheld(site, link) && !is_at_url() {
        let line = text::line_at(&menus.text, menus.text.find(link).unwrap_or(0));
        let problem = Diagnostic::new(format!(
            "the menu names `{}`, which is no page",
            text::shorten(link, 100)
        ));
        warnings.add(
            Flaw::Doubt,
            problem
                .in_file(&menus.path)
                .about(link)
                .at_line(&menus.text, line)
                .remedy("correct the path, or remove the entry"),
        );
    }
}

fn unsorted_items(site: &Site, pages: &Pages, entries: &[MenuEntry<'_>]) -> Vec<Item> {
    let mut items = Vec::new();
    let mut by_name: FxHashMap<String, usize> = FxHashMap::default();
    for MenuEntry { page, fields } in entries {
        let link = fields.get("pageRef").text().or(fields.get("url").text());
        let page = page.or_else(|| pages.find(link?));
        let text = fields.get("name").text().map(text::one_line);
        let name = fields
            .get("identifier")
            .text()
            .or(text.as_deref())
            .or(page.map(|page| site[page].name()));
        by_name
            .entry(name_key(name.unwrap_or("")))
            .or_insert(items.len());
        // To Hugo, a weight of 0 is none.
        let weight = fields
            .get("weight")
            .number()
            .filter(|&weight| weight != 0.0);
        let text = text.filter(|_| link.is_none_or(|link| !pages.may_lead_to_withheld(site, link)));
        let outside_link = link
            .filter(|link| crate::url::has_scheme(link) || link.starts_with('/'))
            .map(str::to_owned);
        items.push(Item {
            above: Above::Home,
            page,
            text,
            outside_link,
            order: Order::of(weight, page, site),
        });
    }
    for (index, entry) in entries.iter().enumerate() {
        let Some(parent) = entry.fields.get("parent").text() else {
            continue;
        };
        // Like Hugo, we make an entry for a parent that has none. With `sectionPagesMenu`, it is a section.
        let parent_index = *by_name.entry(name_key(parent)).or_insert_with(|| {
            let page = pages.find(parent);
            let text = (page.is_none() && !pages.is_withheld(site, parent))
                .then(|| slug::title_from(parent));
            items.push(Item {
                above: Above::Home,
                page,
                text,
                outside_link: None,
                order: Order::of(None, page, site),
            });
            items.len() - 1
        });
        items[index].above = Above::Item(parent_index);
    }
    items
}
