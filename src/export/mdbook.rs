//! The chosen navigation, put into mdBook's book.

use pulldown_cmark::{Event, Parser};
use serde_json::{Value, json};

use super::menu::MenuItem;
use crate::generator::mdbook::{BookLayout, Input};
use crate::project::PartPlan;
use crate::url;

/// The script defines a function that puts the shortcuts into the sidebar.
const SCRIPT: &str = include_str!("snippets/mdbook.js");

pub fn book(
    Input {
        context,
        mut book,
        list,
    }: Input,
    layout: &BookLayout,
    part: &PartPlan,
) -> Value {
    if part.navigation.shortcuts.is_none() {
        book[list] = chapters(layout, MenuItem::tree(part).children, &[], &[]).into();
    } else if let Some(shortcuts) =
        MenuItem::shortcuts(part).filter(|_| context["renderer"] == "html")
    {
        // A chapter that is added or repeated would change previous and next, and the printed book.
        add_to_chapters(&mut book[list], &script(&shortcuts));
    }
    book
}

fn script(shortcuts: &MenuItem<'_>) -> String {
    let mut links = Vec::new();
    for item in &shortcuts.children {
        links.extend(item.address().map(|path| json!({ "title": item.title, "path": url::encoded(path.trim_start_matches('/')) })));
    }
    let data = json!({ "heading": shortcuts.title, "links": links }).to_string();
    // Neither the browser nor a later preprocessor is to find markup in a title.
    let data = data
        .replace('<', "\\u003c")
        .replace('$', "\\u0024")
        .replace("{{", "\\u007b\\u007b");
    let lines = SCRIPT
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("//"));
    format!(
        "<script>{}showShortcuts({data});</script>",
        lines.collect::<String>()
    )
}

fn add_to_chapters(list: &mut Value, script: &str) {
    for chapter in list
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter_map(|item| item.get_mut("Chapter"))
    {
        if let (Some(text), false) = (chapter["content"].as_str(), chapter["path"].is_null()) {
            let appended = format!("{text}\n\n{script}\n");
            // A code block or a comment that is never closed would take it in.
            let stands_alone =
                |event: Event<'_>| matches!(event, Event::Html(html) if html.trim_end() == script);
            let ends_in_comment = text
                .rsplit_once("<!--")
                .is_some_and(|(_, rest)| !rest.contains("-->"));
            let is_safe = !ends_in_comment && Parser::new(&appended).any(stands_alone);
            chapter["content"] = if is_safe {
                appended
            } else {
                format!("{script}\n\n{text}")
            }
            .into();
        }
        if let Some(below) = chapter.get_mut("sub_items") {
            add_to_chapters(below, script);
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    Landing,
    Middle,
    /// A chapter with no number, after the numbered ones.
    Suffix,
}

fn chapter_of<'b>(layout: &'b BookLayout, item: &MenuItem<'_>) -> Option<&'b Value> {
    layout.chapters.get(item.entry?)?.as_ref()
}

/// mdBook takes a chapter's depth from its number, so all are numbered anew. A part or a tag
/// becomes a chapter with no page.
fn chapters(
    layout: &BookLayout,
    mut items: Vec<MenuItem<'_>>,
    above: &[usize],
    names: &[String],
) -> Vec<Value> {
    let is_unnumbered = |item: &MenuItem<'_>| {
        chapter_of(layout, item).is_some_and(|chapter| chapter["number"].is_null())
    };
    let numbered = items
        .iter()
        .filter(|item| !is_unnumbered(item) && !item.is_tag());
    let last_numbered = numbered.filter_map(|item| item.entry).max();

    items.sort_by_key(|item| match item.entry {
        Some(_) if item.entry == layout.landing => Position::Landing,
        _ if is_unnumbered(item) && last_numbered.is_some() && last_numbered < item.entry => {
            Position::Suffix
        }
        _ => Position::Middle,
    });
    let mut count = 0;
    let mut written = Vec::new();
    for item in items {
        let mut chapter = chapter_of(layout, &item).cloned().unwrap_or_else(
            || json!({ "content": "", "number": [], "path": null, "source_path": null }),
        );
        let mut number = above.to_vec();
        if chapter["number"].is_array() || !names.is_empty() {
            count += 1;
            number.push(count);
            chapter["number"] = json!(number);
        }
        chapter["name"] = item.title.as_str().into();
        chapter["parent_names"] = json!(names);
        chapter["sub_items"] = chapters(
            layout,
            item.children,
            &number,
            &[names, &[item.title]].concat(),
        )
        .into();
        written.push(json!({ "Chapter": chapter }));
    }
    written
}
