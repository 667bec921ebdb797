//! Rules for the site's own tags: some are spellings of one, and some sort nothing.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::missing;
use super::similarity::Centroid;
use super::spelling::{self, Difference, LookAlike};
use crate::config::Settings;
use crate::config::generators::mdbook::BOOK_FILE;
use crate::site::{Id, Site};
use crate::text::tag;

/// A tag that this share of all pages have tells none from another.
const NEARLY_ALL: f64 = 0.8;

/// These tags are where pages go that have no subject.
const LEFTOVERS: [&str; 26] = [
    "general",
    "misc",
    "miscellaneous",
    "other",
    "others",
    "random",
    "stuff",
    "uncategorised",
    "uncategorized",
    "unsorted",
    "untagged",
    "various",
    "allgemein",
    "sonstiges",
    "divers",
    "non-classé",
    "otros",
    "sin-categoría",
    "outros",
    "sem-categoria",
    "разное",
    "без-рубрики",
    "متفرقات",
    "其他",
    "未分类",
    "未分類",
];

/// Two tags that may be different words are one if their pages are this alike.
const LEAST_SIMILARITY: f32 = 0.2;

/// A tag is misspelled only if it has no more pages than this.
const MOST_PAGES_OF_A_TYPO: usize = 2;

pub fn find(corpus: &Corpus<'_>, settings: &Settings) -> Vec<Change> {
    let site = corpus.site;
    let mut tags = Vec::from_iter(
        site.tags
            .values()
            .copied()
            .filter(|&id| !site[id].is_hidden),
    );
    // A first css-build.toml would take the place of all that a book's own config says.
    let is_configured_by_book = !settings.config.exists() && settings.in_root(BOOK_FILE).exists();
    let mut open = tags.clone();
    open.retain(|&id| !is_configured_by_book && is_undecided(&site[id].title, settings));
    let mut changes = ignored(corpus, &open);
    drop_ruled(&mut tags, &changes, site);
    changes.extend(merged(corpus, &tags, &open));
    drop_ruled(&mut tags, &changes, site);
    changes.extend(missing::find(corpus, &tags, settings));
    changes
}

fn drop_ruled(tags: &mut Vec<Id>, rules: &[Change], site: &Site) {
    let names: FxHashSet<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
    tags.retain(|&id| !names.contains(site[id].title.as_str()));
}

/// Whether the owner has yet to say anything of the tag, in the config or in `topics.toml`.
fn is_undecided(title: &str, settings: &Settings) -> bool {
    let (key, topics) = (tag::key(title), &settings.topics);
    let mut ruled = settings.tags.subjects().chain(&topics.suggested.rules);
    !ruled.any(|name| name.key == key)
        && settings.tags.spelling(&key).is_none()
        && topics.find(&key).is_none()
}

fn rule(site: &Site, tag: Id, kind: ChangeKind) -> Change {
    Change {
        kind,
        name: site[tag].title.clone(),
        pages: site.pages_below(tag),
        words: Vec::new(),
    }
}

fn ignored(corpus: &Corpus<'_>, tags: &[Id]) -> Vec<Change> {
    let site = corpus.site;
    let sorts_nothing = |&&tag: &&Id| {
        let is_everywhere = site[tag].members.len() as f64 >= NEARLY_ALL * corpus.ids.len() as f64;
        // A rule for a tag holds for the tags within it too.
        let has_subtags = site[tag].members.iter().any(|&it| site[it].is_tag());
        let key = tag::key(&site[tag].title).join("/");
        !has_subtags && (is_everywhere || LEFTOVERS.contains(&key.as_str()))
    };
    let tags = tags.iter().filter(sorts_nothing);
    tags.map(|&tag| rule(site, tag, ChangeKind::Ignore))
        .collect()
}

/// Merges each of the `open` tags into a larger one of the `tags` that is a spelling of it.
fn merged(corpus: &Corpus<'_>, tags: &[Id], open: &[Id]) -> Vec<Change> {
    let site = corpus.site;
    let names = Vec::from_iter(tags.iter().map(|&tag| site[tag].title.as_str()));
    let size = |tag: Id| site[tag].members.len();
    let mut pairs = Vec::new();
    for LookAlike {
        indices,
        difference,
    } in spelling::look_alikes(&names, &site.language)
    {
        let mut pair = indices.map(|index| tags[index]);
        // Of two that are as large, the longer name is mostly the plural or the one in full.
        pair.sort_by_key(|&tag| (size(tag), site[tag].title.len()));
        if open.contains(&pair[0]) && are_one(corpus, pair, difference) {
            pairs.push(pair);
        }
    }
    pairs.sort_by_key(|&[_, major]| Reverse(size(major)));
    // The config refuses a tag that is renamed twice, and a chain of renames.
    let (mut minors, mut majors) = (FxHashSet::default(), FxHashSet::default());
    let mut changes = Vec::new();
    for [minor, major] in pairs {
        if !minors.contains(&major) && !majors.contains(&minor) && minors.insert(minor) {
            majors.insert(major);
            let into = site[major].title.clone();
            changes.push(rule(site, minor, ChangeKind::Merge { into }));
        }
    }
    changes
}

fn are_one(corpus: &Corpus<'_>, [minor, major]: [Id; 2], difference: Difference) -> bool {
    let site = corpus.site;
    match difference {
        Difference::Form => true,
        // A word that the text has too is meant as it is.
        Difference::Typo => {
            site[minor].members.len() <= MOST_PAGES_OF_A_TYPO
                && corpus.vocabulary.stems_of(&site[minor].title).is_none()
        }
        Difference::Inflection | Difference::Initials => {
            // Their own words are left out, since those may share a stem.
            let stems = [minor, major].map(|tag| corpus.vocabulary.stems_of(&site[tag].title));
            let stems = Vec::from_iter(stems.into_iter().flatten().flatten());
            let [one, other] =
                [minor, major].map(|tag| Centroid::of(corpus, &site[tag].members, &stems));
            one.similarity_to(&other) >= LEAST_SIMILARITY
        }
    }
}
