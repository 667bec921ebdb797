//! What other generators and their themes make of some names and keys, where that changes the graph.

use rustc_hash::FxHashSet;

use super::front_matter::{self, Control, TAG_KEYS};
use super::naming::bare_name;
use super::source::{folders_above, last_name_in};
use super::{Content, Document};
use crate::config::{Generator, Settings};
use crate::text::casing::Casing;
use crate::text::{self, slug};
use crate::url;

/// Returns the content with the conventions applied, or `None` if none of them bears on it.
pub fn follow(content: &Content, settings: &Settings) -> Option<Content> {
    let pages = &content.documents;
    let generator = settings.generator.or(settings.dialect.generator);
    let is_built = !content.is_for_generator;
    // To the other generators, and in a book's outline, `x/x.md` is a page like any other.
    let has_folder_notes = is_built
        && !content.structure.is_book
        && matches!(generator, None | Some(Generator::Docusaurus));
    let is_note = |page: &Document| has_folder_notes && is_named_for_its_folder(page, content);
    let spaced_tags =
        |page: &Document| spaced_tags(page).filter(|_| generator == Some(Generator::Jekyll));
    let hidden = if is_built {
        hidden_pages(pages, is_out_of_menus)
    } else {
        vec![false; pages.len()]
    };
    let has_tag_pages = is_built && pages.iter().any(|page| may_describe_a_term(page, content));
    let casing = Casing::of_language(settings.language.code());
    let has_dotted_i = |page: &Document| {
        let texts = [
            page.file.source.as_str(),
            page.front_matter_text(),
            page.title.as_deref().unwrap_or(""),
        ];
        texts.iter().any(|text| text::nfc(text).contains('İ'))
    };
    let changes_page =
        |page: &Document| is_note(page) || spaced_tags(page).is_some() || has_dotted_i(page);
    if !(has_tag_pages
        || casing == Casing::Turkish
        || hidden.contains(&true)
        || pages.iter().any(changes_page))
    {
        return None;
    }
    let mut followed = Content {
        has_tag_pages,
        casing,
        ..content.clone()
    };
    if has_tag_pages && settings.taxonomies.is_none() {
        followed
            .structure
            .taxonomies
            .extend(categories_with_an_index(pages));
    }
    for (page, is_hidden) in followed.documents.iter_mut().zip(hidden) {
        page.is_folder_note = is_note(page);
        if let Some(tags) = spaced_tags(page) {
            page.front.tags = tags;
        }
        if is_hidden && page.front.controls.is_empty() {
            page.front.controls.push(Control::Hidden);
            page.visibility.is_out_of_menus = true;
        }
    }
    Some(followed)
}

/// A category file that names its folder's page has the last word.
fn is_named_for_its_folder(page: &Document, content: &Content) -> bool {
    let source = &page.file.source;
    let (folder, name) = (
        bare_name(last_name_in(source.folder())),
        bare_name(source.stem()),
    );
    let may_match = !folder.is_empty() && (folder.len() == name.len() || !name.is_ascii());
    let mut categories = content.structure.categories.iter();
    may_match
        && slug::segment(folder) == slug::segment(name)
        && !categories.any(|category| category.folder == source.folder() && category.page.is_some())
}

/// Whether the page lies at or below `/tags/`, or the like for a category or another taxonomy.
fn may_describe_a_term(page: &Document, content: &Content) -> bool {
    let paths = [Some(page.file.source.bundle()), page.front.url.as_deref()];
    let tops = paths
        .into_iter()
        .flatten()
        .filter_map(|path| path.trim_start_matches('/').split('/').next());
    let taxonomies = || content.structure.taxonomies.iter().map(String::as_str);
    tops.into_iter().any(|top| {
        TAG_KEYS
            .into_iter()
            .chain(taxonomies())
            .any(|key| key.eq_ignore_ascii_case(top))
    })
}

/// A page such as `categories/_index.md` is to list the categories apart from the tags, as a taxonomy's does.
fn categories_with_an_index(pages: &[Document]) -> impl Iterator<Item = String> {
    let has_index = |key: &&str| {
        pages
            .iter()
            .any(|page| page.file.source.bundle().eq_ignore_ascii_case(key))
    };
    let is_used = |key: &&str| {
        pages
            .iter()
            .any(|page| !front_matter::terms(&page.front.all, key).is_empty())
    };
    let keys = ["categories", "category"].into_iter();
    keys.filter(has_index).filter(is_used).map(str::to_owned)
}

/// Jekyll splits `tags: a b` at its spaces. Returns all of the page's tags, if that changes them.
fn spaced_tags(page: &Document) -> Option<Vec<String>> {
    let lists =
        ["tags", "categories"].map(|key| page.front.all.get(key).text().map(text::one_line));
    let is_spaced =
        |tag: &String| tag.contains(' ') && lists.iter().flatten().any(|list| list == tag);
    if !page.front.tags.iter().any(is_spaced) {
        return None;
    }
    let mut tags: Vec<String> = Vec::new();
    for tag in &page.front.tags {
        tags.extend(tag.split(|c| c == ' ' && is_spaced(tag)).map(str::to_owned));
    }
    let mut seen = FxHashSet::default();
    tags.retain(|tag| seen.insert(text::fold(tag).into_owned()));
    Some(tags)
}

/// A page that only leads on to another of the site's would be a second link to that one.
fn is_out_of_menus(page: &Document) -> bool {
    let is_stub = |target: &str| !url::has_scheme(target) || page.title.is_none();
    page.visibility.is_out_of_menus
        || (page.redirect_target().is_some_and(is_stub) && page.file.source.index_rank().is_none())
}

/// Says for each of the `pages` whether a theme would leave it out of its menus: since it `is_hidden`
/// itself, or its section's page is, or the page that it names as its `parent`.
pub fn hidden_pages(pages: &[Document], is_hidden: impl Fn(&Document) -> bool) -> Vec<bool> {
    let mut hidden = Vec::from_iter(pages.iter().map(&is_hidden));
    if !hidden.contains(&true) {
        return hidden;
    }
    loop {
        let titles = |of_hidden: bool| -> FxHashSet<&str> {
            let chosen = pages
                .iter()
                .zip(&hidden)
                .filter(|(_, is_hidden)| **is_hidden == of_hidden);
            chosen
                .filter_map(|(page, _)| page.title.as_deref())
                .collect()
        };
        let hidden_titles = &titles(true) - &titles(false);
        let has_hidden_parent = |page: &Document| {
            page.front
                .all
                .get("parent")
                .text()
                .is_some_and(|it| hidden_titles.contains(it))
        };
        let found = Vec::from_iter(
            pages
                .iter()
                .zip(&hidden)
                .map(|(page, was)| *was || has_hidden_parent(page)),
        );
        if found == hidden {
            break;
        }
        hidden = found;
    }
    let sections = pages
        .iter()
        .filter(|page| is_hidden(page) && page.file.source.index_rank().is_some());
    let folders: FxHashSet<&str> = sections
        .map(|page| page.file.source.folder())
        .filter(|it| !it.is_empty())
        .collect();
    for (page, is_hidden) in pages.iter().zip(&mut hidden) {
        let source = &page.file.source;
        *is_hidden |= folders_above(source.as_str()).any(|folder| folders.contains(folder));
        *is_hidden &= !source.bundle().is_empty();
    }
    hidden
}
