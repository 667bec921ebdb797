//! Outlines that name their pages by path: `SUMMARY.md`, MkDocs's `nav`, Docusaurus's categories
//! and Hugo's menus.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Above, Item, Order, in_reading_order, name_key};
use crate::content::naming::bare_name;
use crate::content::source::{INDEX_NAMES, split_last, without_ending, without_page_extension};
use crate::content::structure::{Category, EntryShape, HugoMenus, OutlineEntry, OutlineFile};
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Node, SUGGESTIONS, Site, did_you_mean};
use crate::text::{self, slug};
use crate::url;

const CORRECT_THE_PATH: &str = "correct the path, or remove the entry";

/// This finds the page or section that an outline means by a path. Its keys have no slash at either
/// end.
struct PagesByPath<'s> {
    site: &'s Site,
    exact: FxHashMap<String, Id>,
    folded: FxHashMap<String, Id>,
}

impl<'s> PagesByPath<'s> {
    /// A file's own path has the best claim, and a URL the least.
    fn of(site: &'s Site) -> Self {
        let mut pages = PagesByPath {
            site,
            exact: FxHashMap::default(),
            folded: FxHashMap::default(),
        };
        for (id, document) in site.documents() {
            pages.add(document.file.source.as_str(), id);
        }
        for (id, document) in site.documents() {
            pages.add(document.file.source.without_extension(), id);
        }
        for (id, node) in site.nodes.iter() {
            if let Some(folder) = &node.source_folder {
                pages.add(folder, id);
            }
        }
        for (id, document) in site.documents() {
            let source = &document.file.source;
            let name = document.id().unwrap_or(bare_name(source.stem()));
            pages.add(&docusaurus_id(source.folder(), name), id);
        }
        for (id, _) in site.documents() {
            pages.add(site[id].url.as_str(), id);
        }
        for (id, document) in site.documents() {
            for address in &document.addresses {
                pages.add(address, id);
            }
        }
        pages
    }

    fn add(&mut self, path: &str, id: Id) {
        let path = text::nfc(path.trim_matches('/'));
        self.folded
            .entry(text::fold(&path).into_owned())
            .or_insert(id);
        self.exact.entry(path.into_owned()).or_insert(id);
    }

    /// Whether `path` means a page that is not published. Its folder may still be a section.
    fn is_withheld(&self, path: &str) -> bool {
        self.site.withheld.has_path(path)
            && self
                .find(path)
                .is_none_or(|id| self.site[id].document.is_none())
    }

    /// Whether `link` means a page that is not published, or is the URL that such a page would
    /// have.
    fn may_lead_to_withheld(&self, link: &str) -> bool {
        let path = url::decoded(url::without_query_and_fragment(link));
        let is_unknown = !url::has_scheme(link) && self.find(&path).is_none();
        self.is_withheld(&path) || (is_unknown && self.site.withheld.may_have(&path))
    }

    /// Letter case is forgiven, `.html` stands for `.md`, and any index file for another.
    fn find(&self, path: &str) -> Option<Id> {
        let path = text::nfc(path.trim_matches('/'));
        if let Some(id) = self.get(&path) {
            return Some(id);
        }
        let stem = without_ending(&path)?;
        let (folder, name) = split_last(stem);
        if !INDEX_NAMES.contains(&&*text::fold(name)) {
            return self.get(stem).filter(|_| path.ends_with(".html"));
        }
        let mut indexes = INDEX_NAMES.iter().map(|name| format!("{folder}/{name}"));
        indexes.find_map(|index| {
            self.folded
                .get(text::fold(&index).trim_start_matches('/'))
                .copied()
        })
    }

    fn get(&self, path: &str) -> Option<Id> {
        self.exact
            .get(path)
            .or_else(|| self.folded.get(&*text::fold(path)))
            .copied()
    }
}

/// Docusaurus leaves the folders' numbers out of an id.
fn docusaurus_id(folder: &str, name: &str) -> String {
    let folders: Vec<&str> = folder.split('/').map(bare_name).collect();
    format!("{}/{name}", folders.join("/"))
}

enum EntryTarget {
    Page(Id),
    /// The entry is meant to have no page: it is a heading, a chapter that is not written yet, or a
    /// link that leads away.
    Nothing,
    /// The entry's page is a draft, so not even its text is to be shown.
    Withheld,
    Missing,
}

/// Matches the entries of `SUMMARY.md`, or of MkDocs's `nav`, with the site's pages.
pub fn of_file(site: &mut Site, outline: &OutlineFile, warnings: &mut Warnings) -> Vec<Item> {
    let pages = PagesByPath::of(site);
    let mut items = Vec::new();
    // This holds, for each entry, what the entries below it stand under.
    let mut holders: Vec<Above> = Vec::new();
    let mut gaps = Vec::new();
    for (index, entry) in outline.entries.iter().enumerate() {
        let above = entry.parent.map_or(Above::Home, |parent| holders[parent]);
        let has_children = outline
            .entries
            .get(index + 1)
            .is_some_and(|next| next.parent == Some(index));
        let page = match target(&pages, entry, has_children) {
            EntryTarget::Page(id) => Some(id),
            EntryTarget::Nothing => None,
            EntryTarget::Withheld => {
                holders.push(above);
                continue;
            }
            EntryTarget::Missing => {
                let problem = missing(site, entry, gaps.len() < SUGGESTIONS);
                // A folder may be one that a plugin fills, and bare text a note to the reader.
                let names_a_file = entry
                    .link
                    .as_ref()
                    .is_some_and(|link| !link.ends_with('/') && !link.contains('*'));
                let flaw = if names_a_file {
                    Flaw::Outline
                } else {
                    Flaw::Doubt
                };
                gaps.push(entry.link.clone());
                warnings.add(flaw, outline.at_entry(entry, problem));
                None
            }
        };
        holders.push(Above::Item(items.len()));
        let outside_link = entry.link.clone().filter(|link| url::has_scheme(link));
        items.push(Item {
            above,
            page,
            text: entry.text.clone(),
            outside_link,
            order: Order::Written,
        });
    }
    site.outline_gaps.extend(gaps.into_iter().flatten());
    items
}

fn target(pages: &PagesByPath, entry: &OutlineEntry, has_children: bool) -> EntryTarget {
    let Some(link) = &entry.link else {
        return if has_children || entry.shape != EntryShape::ListItem {
            EntryTarget::Nothing
        } else {
            EntryTarget::Missing
        };
    };
    let typed = url::without_query_and_fragment(link);
    if typed.is_empty() || url::has_scheme(typed) {
        return EntryTarget::Nothing;
    }
    let Some(path) = url::join("", &url::decoded(typed).replace('\\', "/")) else {
        return if without_page_extension(typed).is_some() {
            EntryTarget::Missing
        } else {
            EntryTarget::Nothing
        };
    };
    if pages.is_withheld(&path) {
        return EntryTarget::Withheld;
    }
    let is_file = || {
        pages
            .site
            .assets
            .iter()
            .any(|asset| asset.file.source.as_str() == path)
    };
    match pages.find(link).or_else(|| pages.find(&path)) {
        Some(id) => EntryTarget::Page(id),
        None if without_page_extension(&path).is_none()
            && (typed.starts_with('/') || is_file()) =>
        {
            EntryTarget::Nothing
        }
        None => EntryTarget::Missing,
    }
}

fn missing(site: &Site, entry: &OutlineEntry, may_suggest: bool) -> Diagnostic {
    let Some(link) = &entry.link else {
        let text = text::shorten(entry.text.as_deref().unwrap_or(""), 100);
        return Diagnostic::new(format!("the outline's entry `{text}` names no page")).remedy(
            "give it one; in a Markdown link, put a path that has spaces in <angle brackets>",
        );
    };
    let sources = site
        .documents()
        .take_while(|_| may_suggest)
        .map(|(_, document)| document.file.source.as_str());
    let remedy = did_you_mean(link.trim_start_matches("./"), sources, CORRECT_THE_PATH);
    Diagnostic::new(format!(
        "the outline names `{}`, which is no page",
        text::shorten(link, 100)
    ))
    .remedy(remedy)
}

/// Lists the folders of a Docusaurus site, as their `_category_` files name and order them.
pub fn of_categories(site: &Site, categories: &[Category], warnings: &mut Warnings) -> Vec<Item> {
    if categories.is_empty() {
        return Vec::new();
    }
    let pages = PagesByPath::of(site);
    let by_folder: FxHashMap<&str, &Category> = categories
        .iter()
        .map(|file| (file.folder.as_str(), file))
        .collect();
    let category_of = |id: Id| by_folder.get(site[id].source_folder.as_deref()?).copied();
    let own_pages: FxHashMap<Id, Id> = site
        .nodes
        .ids()
        .filter_map(|id| Some((id, own_page(&pages, category_of(id)?, warnings)?)))
        .collect();
    let mut items = Vec::new();
    let mut item_of: FxHashMap<Id, usize> = FxHashMap::default();
    for id in site.nodes.ids_where(Node::is_page_or_section).skip(1) {
        let node = &site[id];
        let stands_for_its_folder = node
            .folder()
            .is_some_and(|folder| own_pages.get(&folder) == Some(&id));
        if stands_for_its_folder && node.is_page() {
            continue;
        }
        let category = category_of(id);
        item_of.insert(id, items.len());
        let parent = node.folder().and_then(|folder| item_of.get(&folder));
        let position = category
            .and_then(|category| category.position)
            .or(node.position);
        items.push(Item {
            above: parent.map_or(Above::Home, |&item| Above::Item(item)),
            page: Some(*own_pages.get(&id).unwrap_or(&id)),
            ..Item::numbered(
                site,
                None,
                category.and_then(|category| category.label.clone()),
                position,
            )
        });
    }
    in_reading_order(site, items, warnings)
}

/// Returns the page that the category links to. Its id may be relative to the folder.
fn own_page(pages: &PagesByPath, category: &Category, warnings: &mut Warnings) -> Option<Id> {
    let page = category.page.as_ref()?;
    let found = pages
        .find(&docusaurus_id(&category.folder, &page.id))
        .or_else(|| pages.find(&page.id));
    if found.is_none() && !pages.is_withheld(&page.id) {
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

struct MenuEntry<'s> {
    /// An entry from a page's front matter leads to that page.
    page: Option<Id>,
    fields: &'s Value,
}

/// Returns the items of each Hugo menu in which a page names a parent. Any other menu is a row of
/// links, and no outline.
pub fn of_menus(site: &Site, configured: &HugoMenus, warnings: &mut Warnings) -> Vec<Vec<Item>> {
    let mut menus: BTreeMap<String, Vec<MenuEntry>> = BTreeMap::new();
    let mut add = |name: &str, page, fields| {
        menus
            .entry(name_key(name))
            .or_default()
            .push(MenuEntry { page, fields })
    };
    for (id, node) in site.nodes.iter() {
        for value in [node.front("menus"), node.front("menu")] {
            for name in value.texts() {
                add(name, Some(id), &Value::Null);
            }
            for (name, fields) in value.entries() {
                add(name, Some(id), fields);
            }
        }
    }
    for (name, entries) in configured.by_name.entries() {
        if let Value::List(entries) = entries {
            entries.iter().for_each(|fields| add(name, None, fields));
        }
    }
    let mut menus = Vec::from_iter(menus.into_values());
    menus.retain(|entries| {
        entries
            .iter()
            .any(|entry| entry.fields.get("parent").text().is_some())
    });
    if menus.is_empty() {
        return Vec::new();
    }
    let pages = PagesByPath::of(site);
    for entry in menus.iter().flatten().filter(|entry| entry.page.is_none()) {
        warn_if_no_page(&pages, entry, configured, warnings);
    }
    // The largest menu is the one that a page's main place should come from.
    menus.sort_by_key(|entries| std::cmp::Reverse(entries.len()));
    menus
        .iter()
        .map(|entries| in_reading_order(site, menu_items(&pages, entries), warnings))
        .collect()
}

/// Hugo makes pages that we do not, so an entry that names no page may be no flaw.
fn warn_if_no_page(
    pages: &PagesByPath,
    entry: &MenuEntry,
    menus: &HugoMenus,
    warnings: &mut Warnings,
) {
    let Some(link) = entry.fields.get("pageRef").text() else {
        return;
    };
    let is_at_url = || {
        pages
            .site
            .nodes
            .values()
            .any(|node| node.url.as_str().trim_matches('/') == link.trim_matches('/'))
    };
    if pages.find(link).is_none() && !pages.is_withheld(link) && !is_at_url() {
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
                .remedy(CORRECT_THE_PATH),
        );
    }
}

fn menu_items(pages: &PagesByPath, entries: &[MenuEntry]) -> Vec<Item> {
    let site = pages.site;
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
        let text = text.filter(|_| link.is_none_or(|link| !pages.may_lead_to_withheld(link)));
        let outside_link = link
            .filter(|link| url::has_scheme(link) || link.starts_with('/'))
            .map(str::to_owned);
        items.push(Item {
            outside_link,
            ..Item::numbered(site, page, text, weight)
        });
    }
    for (index, entry) in entries.iter().enumerate() {
        let Some(parent) = entry.fields.get("parent").text() else {
            continue;
        };
        // Like Hugo, we make an entry for a parent that has none. With `sectionPagesMenu`, it is a section.
        let parent_index = *by_name.entry(name_key(parent)).or_insert_with(|| {
            let page = pages.find(parent);
            let text =
                (page.is_none() && !pages.is_withheld(parent)).then(|| slug::title_from(parent));
            items.push(Item::numbered(site, page, text, None));
            items.len() - 1
        });
        items[index].above = Above::Item(parent_index);
    }
    items
}
