//! Pages that belong to one of the site's tags or topics, and lack it.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::candidates::Candidate;
use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::membership::{self, ENOUGH, Evidence, IN_TITLE, Member};
use super::mentions::Phrase;
use super::spelling;
use crate::config::Settings;
use crate::config::topics::{PageMark, PagePath};
use crate::site::{Id, topics::paths_of};
use crate::text::tag;

/// The author has left the tag out, so a page needs more evidence than a topic asks for.
const ENOUGH_AGAINST_THE_AUTHOR: Evidence = 1.4;

/// A smaller tag has too few pages to say what they are like.
const LEAST_PAGES_OF_A_KNOWN_TAG: usize = 3;

struct Search<'s> {
    corpus: &'s Corpus<'s>,
    settings: &'s Settings,
    /// These pages have been given topics before, and the owner has seen the result.
    placed: FxHashSet<PageMark>,
}

pub fn find(corpus: &Corpus<'_>, tags: &[Id], settings: &Settings) -> Vec<Change> {
    let records = settings.topics.records();
    let search = Search {
        corpus,
        settings,
        placed: records.flat_map(|it| it.pages.0.iter().copied()).collect(),
    };
    let phrases = Vec::from_iter(tags.iter().map(|&tag| search.phrases_of(tag)));
    // All are looked up in one pass over the text.
    let candidates = Candidate::all(corpus, phrases.concat());
    let mut candidates = candidates.iter();
    let mut names = Vec::new();
    for phrases in &phrases {
        let own = candidates.by_ref().take(phrases.len());
        // "Easy" in a title need not mean what the tag `easy` does.
        names.push(Vec::from_iter(
            own.filter(|it| it.is_name || !it.usage.is_vague),
        ));
    }
    (tags.par_iter().zip(names))
        .filter_map(|(&tag, names)| search.change_for(tag, &names))
        .collect()
}

fn last_level(title: &str) -> &str {
    tag::levels(title).pop().unwrap_or(title)
}

impl Search<'_> {
    /// Returns the phrases that stand for `tag` in the text.
    fn phrases_of(&self, tag: Id) -> Vec<Phrase> {
        let title = &self.corpus.site[tag].title;
        let topic = self
            .settings
            .topics
            .find_by_tag(&tag::key(title), &self.settings.tags);
        let words = topic.iter().flat_map(|it| &it.words).map(String::as_str);
        let words = words.chain([last_level(title)]);
        words
            .filter_map(|word| self.corpus.vocabulary.stems_of(word))
            .collect()
    }

    fn paths(&self, page: Id) -> Vec<PagePath> {
        let document = self.corpus.site[page].document.as_ref();
        document
            .map(|it| paths_of(it, self.settings))
            .unwrap_or_default()
    }

    fn change_for(&self, tag: Id, names: &[&Candidate]) -> Option<Change> {
        let (site, topics) = (self.corpus.site, &self.settings.topics);
        let rules = &self.settings.tags;
        let (title, key) = (&site[tag].title, tag::key(&site[tag].title));
        let topic = topics.find_by_tag(&key, rules);
        let record = topic.and_then(|topic| topics.record_of(topic));
        let was_removed = topic.is_none()
            && topics
                .records()
                .any(|it| rules.key_of(&it.title.typed) == key);
        if was_removed || names.is_empty() {
            return None;
        }
        let mut own = site.pages_below(tag);
        own.sort_unstable();
        let is_the_authors = record.is_none_or(|it| 2 * it.pages.0.len() < own.len());
        let enough = match own.len() {
            ..LEAST_PAGES_OF_A_KNOWN_TAG => IN_TITLE,
            _ if is_the_authors => ENOUGH_AGAINST_THE_AUTHOR,
            _ => ENOUGH,
        };
        // "Swiss chard" is not `swiss`, and a "MAC address" is no "Mac".
        let needs_support = |page: Id| {
            let is_spelled_so =
                |it: &&Candidate| it.is_name && site[page].title.contains(&it.usage.spelling);
            let is_known = enough < IN_TITLE || names.iter().any(|name| name.is_name);
            is_known && !names.iter().any(is_spelled_so)
        };
        let is_open = |page: Id| {
            let paths = self.paths(page);
            let was_placed = paths.iter().any(|path| self.placed.contains(&path.mark()));
            (is_the_authors || !was_placed) && !topic.is_some_and(|it| it.refuses(&paths, record))
        };
        let belongs = |member: &Member| {
            member.evidence >= enough
                && own.binary_search(&member.page).is_err()
                && !(needs_support(member.page)
                    && member.is_unlike_the_rest
                    && member.evidence >= IN_TITLE)
                && !self.is_under_namesake(member.page, title)
                && is_open(member.page)
        };
        let nothing_known = self.corpus.pages.map(|_| 0.0);
        let members = membership::members(self.corpus, names, &own, &nothing_known);
        let pages = Vec::from_iter(members.into_iter().filter(belongs).map(|it| it.page));

        // The tag's name may bring in new pages only if it would bring in no wrong one today.
        let has_tag = |page: &Id| own.binary_search(page).is_ok() || pages.contains(page);
        let is_reliable =
            |name: &&Candidate| !name.is_ambiguous && name.titled().iter().all(has_tag);
        let word = names
            .iter()
            .all(is_reliable)
            .then(|| last_level(title).to_owned());
        (!pages.is_empty()).then(|| Change {
            kind: ChangeKind::MissingTag,
            name: title.clone(),
            words: word.into_iter().collect(),
            pages,
        })
    }

    /// Whether a folder or another tag of that name has the page already.
    fn is_under_namesake(&self, page: Id, title: &str) -> bool {
        let site = self.corpus.site;
        let skeleton = |name: &str| spelling::skeleton(name, &site.language);
        let wanted = skeleton(title);
        let mut above = site.ancestors(page).into_iter();
        above.any(|category| skeleton(site[category].name()) == wanted)
    }
}
