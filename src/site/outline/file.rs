//! The entries of `SUMMARY.md` or of MkDocs's `nav`, matched with the site's pages.

use super::item::{Above, Item, Order};
use super::lookup::Pages;
use crate::content::source::without_page_extension;
use crate::content::structure::{EntryShape, OutlineEntry, OutlineFile};
use crate::diagnostic::{Diagnostic, Flaw, Warnings, nearest};
use crate::site::{Id, SUGGESTIONS, Site};
use crate::text;
use crate::url;

enum Target {
    Page(Id),
    /// It is meant to have no page: a heading, a chapter that is not written yet, or a link that leads away.
    Nothing,
    /// Its page is a draft, so not even its text is to be shown.
    Withheld,
    Missing,
}

pub fn items(site: &mut Site, outline: &OutlineFile, warnings: &mut Warnings) -> Vec<Item> {
    let pages = Pages::of(site);
    let mut items = Vec::new();
    // For each entry, what the entries below it stand under.
    let mut holders: Vec<Above> = Vec::new();
    let mut mistakes = 0;
    for (index, entry) in outline.entries.iter().enumerate() {
        let above = entry.parent.map_or(Above::Home, |parent| holders[parent]);
        let has_children = outline
            .entries
            .get(index + 1)
            .is_some_and(|next| next.parent == Some(index));
        let page = match target(site, &pages, entry, has_children) {
            Target::Page(id) => Some(id),
            Target::Nothing => None,
            Target::Withheld => {
                holders.push(above);
                continue;
            }
            Target::Missing => {
                mistakes += 1;
                let problem = missing(site, entry, mistakes <= SUGGESTIONS);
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
                site.outline_gaps.extend(entry.link.clone());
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
    items
}

fn target(site: &Site, pages: &Pages, entry: &OutlineEntry, has_children: bool) -> Target {
    let Some(link) = &entry.link else {
        return if has_children || entry.shape != EntryShape::ListItem {
            Target::Nothing
        } else {
            Target::Missing
        };
    };
    let typed = url::without_query_and_fragment(link);
    if typed.is_empty() || url::has_scheme(typed) {
        return Target::Nothing;
    }
    let Some(path) = url::join("", &url::decoded(typed).replace('\\', "/")) else {
        return if without_page_extension(typed).is_some() {
            Target::Missing
        } else {
            Target::Nothing
        };
    };
    if pages.is_withheld(site, &path) {
        return Target::Withheld;
    }
    let is_file = || {
        site.assets
            .iter()
            .any(|asset| asset.file.source.as_str() == path)
    };
    match pages.find(link).or_else(|| pages.find(&path)) {
        Some(id) => Target::Page(id),
        None if without_page_extension(&path).is_none()
            && (typed.starts_with('/') || is_file()) =>
        {
            Target::Nothing
        }
        None => Target::Missing,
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
        .nodes
        .values()
        .filter_map(|node| Some(node.source()?.as_str()));
    let near = may_suggest
        .then(|| nearest(link.trim_start_matches("./"), sources))
        .flatten();
    let remedy = near.map_or("correct the path, or remove the entry".into(), |near| {
        format!("did you mean `{near}`?")
    });
    Diagnostic::new(format!(
        "the outline names `{}`, which is no page",
        text::shorten(link, 100)
    ))
    .remedy(remedy)
}
