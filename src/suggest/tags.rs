//! What the site's own tags need: some are spellings of one, some sort nothing, and some lack pages.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::candidates::Candidate;
use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::membership::{self, Evidence, IN_TITLE};
use super::mentions::Phrase;
use super::similarity::Centroid;
use super::spelling::{self, Difference, LookAlike};
use crate::config::Settings;
use crate::site::{Id, Site, topics::paths_of};
use crate::text::{self, tag};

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

/// Initials stand for a tag if the pages of the two are this alike.
const INITIALS_SIMILARITY: f32 = 0.2;

/// A tag is misspelled only if it has no more pages than this.
const MOST_PAGES_OF_A_TYPO: usize = 2;

/// The author has left the tag out, so a page needs more evidence than a new topic asks for.
const ENOUGH_AGAINST_THE_AUTHOR: Evidence = 1.4;

/// A smaller tag has too few pages to say what they are like.
const LEAST_PAGES_FOR_LIKENESS: usize = 3;

pub fn find(corpus: &Corpus<'_>, settings: &Settings) -> Vec<Change> {
    let site = corpus.site;
    let mut tags = Vec::from_iter(
        site.tags
            .values()
            .copied()
            .filter(|&id| !site[id].is_hidden),
    );
    let mut open = tags.clone();
    open.retain(|&id| is_undecided(&site[id].title, settings));
    let mut changes = ignored(corpus, &open);
    changes.extend(merged(corpus, &tags, &open));
    let ruled_out: FxHashSet<&str> = changes.iter().map(|change| change.name.as_str()).collect();
    tags.retain(|&id| !ruled_out.contains(site[id].title.as_str()));
    let missing = missing(corpus, &tags, settings);
    changes.extend(missing);
    changes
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
    let size = |tag: Id| (site[tag].members.len(), site[tag].title.len());
    let mut pairs = Vec::new();
    for LookAlike {
        indices,
        difference,
    } in spelling::look_alikes(&names, &site.language)
    {
        let mut pair = indices.map(|index| tags[index]);
        pair.sort_by_key(|&tag| size(tag));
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
        Difference::Initials => {
            let [one, other] =
                [minor, major].map(|tag| Centroid::of(corpus, &site[tag].members, &[]));
            one.similarity_to(&other) >= INITIALS_SIMILARITY
        }
    }
}

/// A tag, with the phrases that stand for it in the text.
struct Named {
    tag: Id,
    phrases: Vec<Phrase>,
}

fn missing(corpus: &Corpus<'_>, tags: &[Id], settings: &Settings) -> Vec<Change> {
    let site = corpus.site;
    let named = |&tag: &Id| {
        let title = &site[tag].title;
        let last_level = tag::levels(title).pop().unwrap_or(title);
        let topic = settings.topics.find(&tag::key(title));
        let words = topic
            .iter()
            .flat_map(|topic| &topic.words)
            .map(String::as_str);
        let phrases = words
            .chain([last_level])
            .filter_map(|it| corpus.vocabulary.stems_of(it));
        Named {
            tag,
            phrases: phrases.collect(),
        }
    };
    let tags = Vec::from_iter(tags.iter().map(named));
    let phrases = tags.iter().flat_map(|tag| tag.phrases.clone());
    let candidates = Candidate::all(corpus, phrases.collect());
    let mut rest = &candidates[..];
    let mut names = Vec::new();
    for tag in &tags {
        let (own, later) = rest.split_at(tag.phrases.len());
        // "Easy" in a title need not mean what the tag `easy` does.
        names.push(Vec::from_iter(
            own.iter().filter(|it| it.is_name || !it.usage.is_vague),
        ));
        rest = later;
    }
    (tags.par_iter().zip(names))
        .filter_map(|(named, names)| pages_for(corpus, named.tag, &names, settings))
        .collect()
}

fn pages_for(
    corpus: &Corpus<'_>,
    tag: Id,
    names: &[&Candidate],
    settings: &Settings,
) -> Option<Change> {
    let site = corpus.site;
    let title = &site[tag].title;
    let mut own = site.pages_below(tag);
    own.sort_unstable();
    let least = match own.len() < LEAST_PAGES_FOR_LIKENESS {
        true => IN_TITLE,
        false => ENOUGH_AGAINST_THE_AUTHOR,
    };
    let key = tag::key(title);
    let record = match settings.topics.find(&key) {
        Some(topic) => settings.topics.record_of(topic),
        // The owner has removed all that was added to this tag.
        None if settings.topics.records().any(|it| it.title.key == key) => return None,
        None => None,
    };
    let was_removed = |page: Id| {
        let paths = site[page]
            .document
            .iter()
            .flat_map(|it| paths_of(it, settings));
        let mut marks = paths.map(|path| path.mark());
        record.is_some_and(|record| marks.any(|mark| record.pages.0.contains(&mark)))
    };
    let skeleton = spelling::skeleton(title, &site.language);
    let is_filed = |page: Id| {
        let is_namesake =
            |&above: &Id| spelling::skeleton(site[above].name(), &site.language) == skeleton;
        own.binary_search(&page).is_ok() || site.ancestors(page).iter().any(is_namesake)
    };
    let mut pages = Vec::new();
    for member in membership::members(corpus, names, &own, &corpus.pages.map(|_| 0.0)) {
        if member.evidence >= least && !is_filed(member.page) && !was_removed(member.page) {
            pages.push(member.page);
        }
    }
    let is_unfit = |name: &&Candidate| {
        name.is_ambiguous
            || name
                .titled()
                .into_iter()
                .any(|it| is_filed(it) && own.binary_search(&it).is_err())
    };
    let word = tag::levels(title)
        .pop()
        .filter(|_| !names.is_empty() && !names.iter().any(is_unfit));
    (!pages.is_empty()).then(|| Change {
        kind: ChangeKind::MissingTag,
        name: title.clone(),
        words: word
            .map(|word| text::nfc(word).into_owned())
            .into_iter()
            .collect(),
        pages,
    })
}
