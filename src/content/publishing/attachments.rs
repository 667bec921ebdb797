//! The files in shared folders that only unpublished pages use.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use aho_corasick::AhoCorasick;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use crate::config::Settings;
use crate::content::front_matter::Value;
use crate::content::limits::MAX_PAGE_BYTES;
use crate::content::source::{folders_above, split_last};
use crate::content::standing::Reason;
use crate::content::{Content, Document, File, SourcePath};
use crate::diagnostic::Warnings;
use crate::markdown::{self, Target};
use crate::text::{self, decode};
use crate::url;

/// Browsers and hosts ask for such files though no page names them, and they may name other files.
const SITE_EXTENSIONS: [&str; 10] = ["html", "htm", "css", "js", "mjs", "json", "xml", "txt", "ico", "webmanifest"];

/// Those of `content`'s assets that a page among the `withheld` points to, and that nothing published names.
pub fn private(withheld: &[Document], content: &Content, settings: &Settings) -> BTreeSet<SourcePath> {
    let (owners, helpers): (Vec<&Document>, Vec<&Document>) = withheld.iter().partition(|page| owns_its_files(page));
    let used = used_by(&owners, &content.assets, settings);
    if used.is_empty() {
        return BTreeSet::new();
    }
    let names: BTreeSet<String> = used.iter().map(|source| name_of(source.as_str())).collect();
    let names: Vec<String> = names.into_iter().collect();
    let Ok(finder) = AhoCorasick::new(&names) else { return BTreeSet::new() };
    // By name alone, so that a doubt never costs a published page its picture.
    let names_in = |text: String| -> Vec<&String> {
        let text = comparable(&text);
        let starts_a_word = |at: usize| !text[..at].ends_with(|c: char| c.is_ascii_alphanumeric());
        let found = finder.find_overlapping_iter(&text).filter(|found| starts_a_word(found.start()));
        found.map(|found| &names[found.pattern().as_usize()]).collect()
    };
    let pages = content.documents.par_iter().chain(helpers).map(|page| text_and_targets(page, settings));
    let read = |path: PathBuf| decode::read(&path, MAX_PAGE_BYTES, &mut Warnings::default()).ok();
    let others = files_that_name_files(content, settings).into_par_iter().filter_map(read);
    let public: BTreeSet<&String> = pages.chain(others).flat_map_iter(names_in).collect();
    used.into_iter().filter(|source| !public.contains(&name_of(source.as_str()))).cloned().collect()
}

/// A partial or a data page may be shown within a published one, and an excluded README shows the site's own pictures.
fn owns_its_files(page: &Document) -> bool {
    let is_secret = |reason: Reason| reason.is_draft() || matches!(reason, Reason::Private(_) | Reason::Expired(_));
    page.standing.withheld.as_ref().is_some_and(|why| is_secret(why.reason))
}

fn used_by<'a>(pages: &[&Document], assets: &'a [File], settings: &Settings) -> BTreeSet<&'a SourcePath> {
    let mut by_name: FxHashMap<String, Vec<&SourcePath>> = FxHashMap::default();
    for File { source, .. } in assets.iter().filter(|file| is_attachment(file)) {
        by_name.entry(name_of(source.as_str())).or_default().push(source);
    }
    let used_in = |page: &&Document| {
        let mut used = Vec::new();
        for Target { typed, is_wiki } in targets(page, settings) {
            let ends_path = |c: char| c == '#' || (c == '?' && !is_wiki);
            let path = comparable(typed.split(ends_path).next().unwrap_or("").trim()).replace('\\', "/");
            let namesakes = by_name.get(split_last(&path).1).into_iter().flatten();
            used.extend(namesakes.filter(|file| leads_to(&path, is_wiki, &page.file.source, file)).copied());
        }
        used
    };
    pages.par_iter().flat_map_iter(used_in).collect()
}

fn is_attachment(file: &File) -> bool {
    file.path.extension().is_some() && !is_site_file(&file.path) && !file.source.is_well_known()
}

fn is_site_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| SITE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// A path is seen from the page's file, from its URL or from the top. A wiki link may give only the end of one.
fn leads_to(path: &str, is_wiki: bool, page: &SourcePath, file: &SourcePath) -> bool {
    let file = comparable(file.as_str());
    if is_wiki && file.ends_with(&format!("/{path}")) {
        return true;
    }
    if path.starts_with('/') {
        // The base URL's path, or the content folder's name, may come first.
        return !path.starts_with("//") && path.ends_with(&format!("/{file}"));
    }
    let mut folders = [page.without_extension()].into_iter().chain(folders_above(page.as_str()));
    folders.any(|folder| url::join(&comparable(folder), path).is_some_and(|joined| joined == file))
}

fn targets(page: &Document, settings: &Settings) -> Vec<Target> {
    let mut targets = markdown::targets(page.body(), page.file.source.is_mdx(), &settings.language.words);
    add_values(&page.front.all, &mut targets);
    targets
}

/// Any key may hold a cover picture, which Obsidian writes as a wiki link.
fn add_values(value: &Value, targets: &mut Vec<Target>) {
    match value {
        Value::Null => {}
        Value::Text(text) => {
            let wiki_link =
                text.trim_start_matches('!').strip_prefix("[[").and_then(|rest| rest.split(['|', ']']).next());
            targets.push(Target { typed: wiki_link.unwrap_or(text).to_owned(), is_wiki: wiki_link.is_some() });
        }
        Value::List(items) => items.iter().for_each(|item| add_values(item, targets)),
        Value::Map(entries) => entries.iter().for_each(|(_, inner)| add_values(inner, targets)),
    }
}

/// The text may name a file in a shortcode or an include, and a target has its escapes undone.
fn text_and_targets(page: &Document, settings: &Settings) -> String {
    let mut text = page.text().to_owned();
    for target in targets(page, settings) {
        text.extend(["\n", &target.typed]);
    }
    text
}

fn files_that_name_files(content: &Content, settings: &Settings) -> Vec<PathBuf> {
    let copied = content.assets.iter().chain(&content.static_files).map(|file| file.path.clone());
    let templates = settings.templates.iter().flat_map(|folder| WalkDir::new(folder).follow_links(true)).flatten();
    let templates = templates.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path());
    copied.filter(|path| is_site_file(path)).chain(templates).chain([settings.config.clone()]).collect()
}

fn name_of(path: &str) -> String {
    comparable(split_last(path).1)
}

fn comparable(text: &str) -> String {
    text::fold(&url::decoded(text)).into_owned()
}
