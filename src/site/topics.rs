//! Gives pages the topics of `topics.toml`, which from then on are tags like any other.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Id, SUGGESTIONS, Site, did_you_mean};
use crate::config::Settings;
use crate::config::topics::{PagePath, Record};
use crate::content::{Document, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Lines, Warnings};
use crate::paths::below;

/// Returns the paths by which `topics.toml` may name a page. The first is the one that `suggest` writes.
pub fn paths_of(document: &Document, settings: &Settings) -> Vec<PagePath> {
    let mut paths = Vec::new();
    for folder in [&settings.content, &settings.root] {
        let path = below(&document.file.path, folder).filter(|path| path.is_relative());
        paths.extend(path.map(|path| SourcePath::new(path).to_string()));
    }
    // In a site that has `content/content/a.md`, the path `content/a.md` means that page.
    if let [own, from_root] = &paths[..]
        && (own == from_root || settings.content.join(from_root).is_file())
    {
        paths.pop();
    }
    if paths.is_empty() {
        paths.push(document.file.source.to_string());
    }
    paths.into_iter().map(PagePath::from).collect()
}

/// A topic's place in the file.
type TopicIndex = usize;

/// One of a topic's words.
struct Keyword {
    stems: Vec<String>,
    topic: TopicIndex,
}

pub(super) fn add(site: &mut Site, settings: &Settings) {
    let topics = &settings.topics;
    if topics.all.is_empty() {
        return;
    }
    let mut by_path: FxHashMap<&PagePath, Vec<TopicIndex>> = FxHashMap::default();
    let mut by_first_stem: FxHashMap<String, Vec<Keyword>> = FxHashMap::default();
    for (topic, entry) in topics.all.iter().enumerate() {
        for page in &entry.pages {
            by_path.entry(page.get_ref()).or_default().push(topic);
        }
        for stems in entry.words.iter().map(|word| site.language.stems(word)) {
            if let Some(first) = stems.first().cloned() {
                let keyword = Keyword { stems, topic };
                by_first_stem.entry(first).or_default().push(keyword);
            }
        }
    }
    let records: Vec<Option<Record<'_>>> =
        topics.all.iter().map(|it| topics.record_of(it)).collect();

    for id in Vec::from_iter(site.classified_documents().map(|(id, _)| id)) {
        let named = named_topics(site, id, &by_first_stem);
        let Some(document) = site[id].document.as_deref_mut() else {
            continue;
        };
        let paths = paths_of(document, settings);
        let listed = paths.iter().filter_map(|path| by_path.get(path));
        let mut own: BTreeSet<TopicIndex> = listed.flatten().copied().collect();
        let is_new = |&topic: &TopicIndex| !topics.all[topic].refuses(&paths, records[topic]);
        own.extend(named.into_iter().filter(is_new));
        let tags = &mut document.front.tags;
        let key_of = |typed: &str| settings.tags.key_of(typed);
        let mut keys: Vec<Vec<String>> = tags.iter().map(|typed| key_of(typed)).collect();
        for title in own.into_iter().map(|topic| &topics.all[topic].title.typed) {
            let key = key_of(title);
            if !keys.contains(&key) {
                tags.push(title.clone());
                keys.push(key);
            }
        }
    }
}

/// Returns the topics that have one of their words in the title of `id`.
fn named_topics(
    site: &Site,
    id: Id,
    keywords: &FxHashMap<String, Vec<Keyword>>,
) -> Vec<TopicIndex> {
    let mut named = Vec::new();
    if !site[id].is_page() {
        return named;
    }
    let title = site.language.stems(&site[id].title);
    for (start, stem) in title.iter().enumerate() {
        let keywords = keywords.get(stem).into_iter().flatten();
        let present = keywords.filter(|keyword| title[start..].starts_with(&keyword.stems));
        named.extend(present.map(|keyword| keyword.topic));
    }
    named
}

/// Warns of each listed page that none of the `sites` has, unless its file is there and is only not published.
pub fn warn_of_missing_pages(sites: &[&Site], settings: &Settings, warnings: &mut Warnings) {
    let topics = &settings.topics;
    if topics.all.is_empty() {
        return;
    }
    let documents = || sites.iter().flat_map(|site| site.documents());
    let known: FxHashSet<PagePath> = documents()
        .flat_map(|(_, document)| paths_of(document, settings))
        .collect();
    let is_on_disk = |path: &PagePath| {
        let folders = [&settings.content, &settings.root];
        folders.iter().any(|it| it.join(path.as_str()).is_file())
    };
    let listed = topics
        .all
        .iter()
        .flat_map(|topic| topic.pages.iter().chain(&topic.except));
    let mut listed = Vec::from_iter(listed);
    listed.sort_by_key(|page| page.span().start);
    let missing = listed
        .into_iter()
        .filter(|it| !known.contains(it.get_ref()) && !is_on_disk(it.get_ref()));
    let mut lines = Lines::of(&topics.text);
    for (number, page) in missing.enumerate() {
        let (path, fallback) = (page.get_ref().as_str(), "correct the path, or remove it");
        let sources = documents().map(|(_, document)| document.file.source.as_str());
        let remedy = match number < SUGGESTIONS {
            true => did_you_mean(path, sources, fallback),
            false => fallback.into(),
        };
        let problem = Diagnostic::new(format!("`{path}` is no page"))
            .in_file(settings.topics_file())
            .on_line(lines.at(page.span().start));
        warnings.add(Flaw::Topics, problem.remedy(remedy));
    }
}
