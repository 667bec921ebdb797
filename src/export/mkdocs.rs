//! MkDocs: a `nav` for `mkdocs.yml` to inherit.

use std::borrow::Cow;
use std::ffi::OsStr;

use super::ExportFiles;
use super::menu::{MenuItem, notice};
use crate::config::generators::mkdocs::{self, EXPORT_NAME};
use crate::config::{LockUse, Settings};
use crate::data::{DataFile, Value};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::generator::GeneratorSite;
use crate::generator::rules::urls::is_blog_index;
use crate::project::PartPlan;
use crate::text::escape::{markup, quoted};
use crate::url::{BaseUrl, Url};

/// A line of an export that was made from the owner's `nav`.
const FROM_OUTLINE: &str = "# Made from your own outline.";

pub fn export(
    site: &GeneratorSite,
    part: &PartPlan,
    mut tree: MenuItem<'_>,
    warnings: &mut Warnings,
) -> Result<ExportFiles> {
    let outline = mkdocs::nav(&site.config)
        .map(|nav| nav.value)
        .filter(|nav| nav.is_nested());
    if outline.is_none() {
        check_no_outline_is_lost(site, &part.settings)?;
    }
    let main = site.config.files.first();
    let line_of_nav =
        main.and_then(|file| file.text.lines().position(|line| line.starts_with("nav:")));
    if let (Some(file), Some(index)) = (main, line_of_nav) {
        let problem = Diagnostic::new("this `nav` silently overrides the exported one");
        let remedy =
            "move it to `extra.css_build_outline`, or use the plugin in place of the export";
        warnings.add(
            Flaw::Output,
            file.at_line(index + 1, problem).remedy(remedy),
        );
    }

    let shortcuts = tree
        .children
        .extract_if(.., |item| item.is_shortcuts)
        .next();
    let stays_whole = part.origin.outline.is_some() && part.navigation.shortcuts.is_some();
    let mut nav = outline
        .filter(|_| stays_whole)
        .map_or_else(|| section(site, &tree, true), as_list);
    if let Some(shortcuts) = shortcuts {
        let base_url = site.base_url().unwrap_or_default();
        insert(&mut nav, links(&shortcuts, &base_url), site);
    }
    let base = inherited(site);
    let mut text = format!("# {}\n", notice());
    if part.origin.outline.is_some() {
        text += &format!("{FROM_OUTLINE}\n");
    }
    text.extend(
        base.iter()
            .map(|base| format!("INHERIT: {}\n", quoted(base))),
    );
    text += "nav:\n";
    write(&nav, 1, &mut text);
    let config = config_name(site);
    let mut instructions = String::new();
    if line_of_nav.is_some() {
        instructions += &format!(
            "In {config}, move `nav` to `extra.css_build_outline`, where it stays your outline.\n"
        );
    }
    instructions += &match base {
        Some(base) => format!(
            "The export inherits {base}, so {config} needs this line in place of its INHERIT"
        ),
        None => format!("Add this line to {config}"),
    };
    instructions += &format!(":\n    INHERIT: {EXPORT_NAME}");
    Ok(ExportFiles {
        path: site.root.join(EXPORT_NAME),
        text,
        snippets: Vec::new(),
        instructions,
    })
}

fn config_name(site: &GeneratorSite) -> Cow<'_, str> {
    site.config
        .files
        .first()
        .and_then(|file| file.path.file_name())
        .map_or("mkdocs.yml".into(), OsStr::to_string_lossy)
}

/// If `nav` was removed and not moved, the last export has its only copy.
fn check_no_outline_is_lost(site: &GeneratorSite, settings: &Settings) -> Result<()> {
    if !settings.outline || settings.lock_use == LockUse::Fresh {
        return Ok(());
    }
    let last_export = DataFile::read(&site.root.join(EXPORT_NAME));
    for export in site.config.files.iter().chain([&last_export]) {
        if export.text.lines().any(|line| line == FROM_OUTLINE) {
            let problem = format!(
                "this export was made from a `nav`, and {} has none now",
                config_name(site)
            );
            let remedy = "put it under `extra.css_build_outline` (this file has a copy of its entries), or pass --fresh to go by the folders";
            return Err(Diagnostic::new(problem)
                .in_file(&export.path)
                .remedy(remedy));
        }
    }
    Ok(())
}

/// A config inherits only one file, so ours takes over the one that it had.
fn inherited(site: &GeneratorSite) -> Option<&str> {
    let mut bases = site
        .config
        .files
        .iter()
        .filter_map(|file| file.value.get("INHERIT").text());
    bases.find(|base| !base.ends_with(EXPORT_NAME))
}

/// Whether Material's theme has this feature on.
fn has_feature(site: &GeneratorSite, feature: &str) -> bool {
    site.config
        .get("theme")
        .get("features")
        .texts()
        .contains(&feature)
}

/// A section cannot be a link in MkDocs, so its own page comes first in it.
fn section(site: &GeneratorSite, item: &MenuItem<'_>, is_top: bool) -> Vec<Value> {
    let children = item
        .children
        .iter()
        .filter_map(|child| entry(site, child, is_top));
    link(site, item).into_iter().chain(children).collect()
}

fn entry(site: &GeneratorSite, item: &MenuItem<'_>, is_top: bool) -> Option<Value> {
    // With this feature, any index page in a section becomes that section's own link, and loses its label.
    let takes_indexes = has_feature(site, "navigation.indexes");
    let needs_section = item.document.is_some_and(|page| {
        is_blog_index(site, page)
            || (takes_indexes && !is_top && page.file.source.index_rank().is_some())
    });
    if needs_section || !item.children.is_empty() {
        return Some(labelled(item, Value::List(section(site, item, false))));
    }
    link(site, item)
}

fn link(site: &GeneratorSite, item: &MenuItem<'_>) -> Option<Value> {
    let target = item
        .source
        .as_ref()
        .map(|source| format!("{}{source}", site.prefix))
        .or(item.url.map(str::to_owned))?;
    Some(if item.title.is_empty() {
        Value::Text(target)
    } else {
        labelled(item, Value::Text(target))
    })
}

fn labelled(item: &MenuItem<'_>, value: Value) -> Value {
    // Themes print titles unescaped.
    let title = if item.title.contains(['<', ';']) {
        markup(&item.title)
    } else {
        item.title.clone()
    };
    Value::Map(vec![(title, value)])
}

/// The shortcuts link by URL, since a file that is in the `nav` twice confuses previous and next.
fn links(shortcuts: &MenuItem<'_>, base_url: &BaseUrl) -> Value {
    let mut links = Vec::new();
    for item in &shortcuts.children {
        if let Some(Ok(url)) = item.address().map(|path| Url::parse(path)) {
            links.push(labelled(item, Value::Text(base_url.href(&url))));
        }
    }
    labelled(shortcuts, Value::List(links))
}

/// A tab of shortcuts would only be a link to the first of them, so with tabs they go into the first section.
fn insert(nav: &mut Vec<Value>, shortcuts: Value, site: &GeneratorSite) {
    let has_tabs = has_feature(site, "navigation.tabs");
    let leading_pages = count_leading_pages(nav);
    if let (true, Some(Value::Map(tab))) = (has_tabs, nav.get_mut(leading_pages))
        && let Some((_, entries)) = tab.first_mut()
    {
        let mut list = as_list(entries);
        list.insert(count_leading_pages(&list).max(1).min(list.len()), shortcuts);
        *entries = Value::List(list);
        return;
    }
    // Under a heading that does not fold, the plain pages that follow would seem to be shortcuts too.
    nav.insert(
        if has_feature(site, "navigation.sections") {
            leading_pages
        } else {
            leading_pages.min(1)
        },
        shortcuts,
    );
}

fn count_leading_pages(list: &[Value]) -> usize {
    let is_page = |entry: &&Value| {
        entry
            .entries()
            .iter()
            .all(|(_, value)| matches!(value, Value::Text(_)))
    };
    list.iter().take_while(is_page).count()
}

/// Flattens `value` into a list in which each map has one entry.
fn as_list(value: &Value) -> Vec<Value> {
    match value {
        Value::Map(entries) => entries
            .iter()
            .map(|entry| Value::Map(vec![entry.clone()]))
            .collect(),
        Value::List(items) => items.iter().flat_map(as_list).collect(),
        Value::Text(_) => vec![value.clone()],
        Value::Null => Vec::new(),
    }
}

fn write(list: &[Value], depth: usize, text: &mut String) {
    for entry in list {
        *text += &"  ".repeat(2 * depth - 1);
        match entry.entries().first() {
            None => *text += &format!("- {}\n", quoted(entry.text().unwrap_or(""))),
            Some((label, Value::Text(link))) => {
                *text += &format!("- {}: {}\n", quoted(label), quoted(link))
            }
            Some((label, below)) => {
                let entries = as_list(below);
                *text += &format!(
                    "- {}:{}\n",
                    quoted(label),
                    if entries.is_empty() { " []" } else { "" }
                );
                write(&entries, depth + 1, text);
            }
        }
    }
}
