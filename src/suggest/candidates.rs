//! The words and phrases that could name a topic, and the pages that are plainly about each.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::corpus::{Corpus, Word, are_unbroken};
use super::fragments;
use super::mentions::{self, KEY_TERMS, Mention, Phrase};
use super::similarity::Centroid;
use super::usage::Usage;
use super::vocabulary::Case;
use crate::language::tokens::is_unspaced;
use crate::site::Id;

/// "Google Cloud Run" and "Read the Docs" are as long as a topic's name gets.
const LONGEST_PHRASE: usize = 3;

/// What more than this share of the pages are about is the subject of the whole site.
pub const MOST_SHARE: f64 = 0.6;

/// Only this many of the commonest phrases are looked at, which bounds the time and the memory.
const MOST_PHRASES: usize = 1000;

/// An ordinary word is a noun if it is seldom followed by an article, and often by no other word.
const MOST_AS_VERB: f32 = 0.12;
const LEAST_AS_LAST: f32 = 0.25;

/// A word is the name of a program if this share of its uses are code.
const LEAST_IN_CODE: f32 = 0.25;

/// An ordinary word is a subject if its pages are this much more alike than any two of the site,
const LEAST_COHESION: f32 = 0.04;
/// or if this share of the pages that mention it are about it.
const LEAST_FOCUS: f32 = 0.17;
/// A word of only a few titles needs both, or else this share.
const LEAST_FOCUS_OF_FEW: f32 = 0.25;

/// A word is the end of something longer if this share of its uses are, and the start of a longer name if this share are.
const MOST_AS_TAIL: f32 = 0.5;
const MOST_BEFORE_A_NAME: f32 = 0.9;

/// These many times the least size of a topic are several titles, and many.
const SEVERAL: usize = 2;
const MANY: usize = 3;

/// A word that few titles have must be the subject of this share of the pages that mention it.
const LEAST_FOCUS_IN_TEXT: f32 = 0.4;

/// A page whose title names its subject uses that word again, on at least this share of pages.
const LEAST_REPETITION: f32 = 0.3;

/// A lone Chinese character is often a piece of a longer word, so it needs this many titles.
const LEAST_TITLES_OF_A_CHARACTER: usize = 6;

/// Any name is written without its capital on up to this many pages.
const FEW_LAX_PAGES: usize = 8;

/// These endings mark a verb, an adjective or an adverb in one of the languages.
const NO_NOUN_ENDINGS: [&str; 24] = [
    "ied", "ked", "led", "ned", "ted", "ly", "ful", "ous", "ando", "iendo", "mente", "ать", "ить",
    "ться", "ите", "йте", "ый", "ые", "ая", "ое", "ых", "ого", "ым", "ую",
];

/// A phrase that may be a topic, with the evidence for it.
pub struct Candidate {
    pub phrase: Phrase,
    pub usage: Usage,
    pub mentions: Vec<Mention>,
    /// The pages that are plainly about it, in order.
    pub core: Vec<Id>,
    pub centroid: Centroid,
    pub is_name: bool,
    /// Whether it is a name that is an ordinary word too, as "Go" is.
    pub is_ambiguous: bool,
}

fn pages_where(mentions: &[Mention], is_wanted: impl Fn(&Mention) -> bool) -> Vec<Id> {
    let wanted = mentions.iter().filter(|mention| is_wanted(mention));
    wanted.map(|mention| mention.page).collect()
}

impl Candidate {
    /// Weighs each of the `phrases`.
    pub fn all(corpus: &Corpus<'_>, phrases: Vec<Phrase>) -> Vec<Candidate> {
        let mentions = mentions::find(corpus, &phrases);
        (phrases.into_par_iter().zip(mentions))
            .map(|(phrase, mentions)| Candidate::new(corpus, phrase, mentions))
            .collect()
    }

    fn new(corpus: &Corpus<'_>, phrase: Phrase, mut mentions: Vec<Mention>) -> Candidate {
        let usage = Usage::of(corpus, &phrase, &pages_where(&mentions, Mention::is_strong));
        let is_one_word = phrase.len() == 1;
        // German gives every noun a capital.
        let may_be_noun =
            usage.case == Some(Case::Capitalised) && corpus.vocabulary.has_language("de");
        let is_name = (usage.is_compound && usage.is_abbreviation)
            || (usage.is_capitalised && !(is_one_word && may_be_noun));
        let as_name = pages_where(&mentions, |it| !it.is_strong() && it.is_as_name).len();
        let as_word = pages_where(&mentions, |it| it.is_as_word && !it.is_as_name).len();
        let is_ambiguous = is_name && is_one_word && as_word > as_name.max(FEW_LAX_PAGES);
        if is_ambiguous {
            mentions.retain(|mention| mention.is_as_name);
        }
        let core = pages_where(&mentions, Mention::is_strong);
        Candidate {
            centroid: Centroid::of(corpus, &core, &phrase),
            phrase,
            usage,
            mentions,
            core,
            is_name,
            is_ambiguous,
        }
    }

    /// Returns the pages that have the phrase in their title.
    pub fn titled(&self) -> Vec<Id> {
        pages_where(&self.mentions, |mention| mention.is_in_title)
    }

    /// The share of the pages that have it in their title and use it again in their text.
    fn repetition(&self) -> f32 {
        let repeating = pages_where(&self.mentions, |it| it.is_in_title && it.uses > 0);
        repeating.len() as f32 / self.titled().len().max(1) as f32
    }

    /// The share of the pages that mention it and are about it. A word that turns up everywhere has a low one.
    pub fn focus(&self) -> f32 {
        self.core.len() as f32 / self.mentions.len().max(1) as f32
    }

    /// Whether it is a noun that more than `least_pages` have in their title, and again and again in their text.
    pub fn is_dwelt_on(&self, least_pages: usize) -> bool {
        let dwelling = pages_where(&self.mentions, |it| it.is_in_title && it.is_key);
        dwelling.len() > least_pages
            && self.usage.as_verb < MOST_AS_VERB
            && self.is_well_formed()
            && !self.is_name
    }

    /// Whether an editor might take it as the name of a topic.
    fn is_sound(&self, corpus: &Corpus<'_>, least_pages: usize) -> bool {
        let (usage, titles) = (&self.usage, self.titled().len());
        let is_tail = usage.as_suffix > MOST_AS_TAIL
            || (self.phrase.len() == 1 && usage.after_name > MOST_AS_TAIL);
        // "Read the Docs" is a name, though each of its words is vague.
        let is_vague = usage.is_vague
            && !(self.is_name && self.phrase.len() == LONGEST_PHRASE && titles > least_pages);
        let is_whole_site = self.core.len() as f64 > MOST_SHARE * corpus.ids.len() as f64;
        if self.core.len() < least_pages
            || is_whole_site
            || is_vague
            || is_tail
            || !self.is_well_formed()
        {
            return false;
        }
        let least_in_text = if titles == 0 {
            SEVERAL * least_pages
        } else {
            least_pages
        };
        let is_subject_of_text =
            self.core.len() > least_in_text && self.focus() > LEAST_FOCUS_IN_TEXT;
        if self.is_ambiguous {
            return titles > SEVERAL * least_pages;
        }
        if self.is_name {
            // One title may do without the name, since the text vouches for it.
            let is_in_titles = titles + 1 >= least_pages;
            return usage.before_name <= MOST_BEFORE_A_NAME && (is_in_titles || is_subject_of_text);
        }
        let is_cohesive = self.centroid.cohesion - corpus.cohesion > LEAST_COHESION;
        // The fewer titles have an ordinary word, the more else must speak for it.
        let is_distinct = if titles >= MANY * least_pages {
            true
        } else if titles >= SEVERAL * least_pages {
            is_cohesive || self.focus() > LEAST_FOCUS
        } else if titles >= least_pages {
            self.focus() > LEAST_FOCUS_OF_FEW || (is_cohesive && self.focus() > LEAST_FOCUS)
        } else {
            titles > 0 && is_subject_of_text
        };
        is_distinct && self.is_noun(corpus) && self.repetition() >= LEAST_REPETITION
    }

    /// A lone letter names nothing, and nor does a version. One Chinese character may be a whole noun.
    fn is_well_formed(&self) -> bool {
        let spelling = &self.usage.spelling;
        let letters = spelling.chars().filter(|c| c.is_alphabetic()).count();
        let is_version = spelling.starts_with(['v', 'V']) && letters == 1;
        let is_noun = spelling.starts_with(is_unspaced)
            && self.focus() > LEAST_FOCUS_IN_TEXT
            && self.titled().len() >= LEAST_TITLES_OF_A_CHARACTER;
        let is_long = spelling.chars().count() > 1 || is_noun;
        letters > 0 && is_long && !is_version && !spelling.starts_with(char::is_numeric)
    }

    fn is_noun(&self, corpus: &Corpus<'_>) -> bool {
        let usage = &self.usage;
        if usage.in_code > LEAST_IN_CODE && usage.as_last > LEAST_AS_LAST / 2.0 {
            return true;
        }
        let is_lower_case = usage.case == Some(Case::Lower) && self.phrase.len() == 1;
        let has_ending = |ending: &&str| usage.spelling.ends_with(ending);
        usage.as_verb < MOST_AS_VERB
            && usage.as_last > LEAST_AS_LAST
            && !NO_NOUN_ENDINGS.iter().any(has_ending)
            && !(is_lower_case && corpus.vocabulary.has_language("de"))
    }
}

/// Returns the sound candidates, the one with the most pages first.
pub fn find(corpus: &Corpus<'_>, least_pages: usize) -> Vec<Candidate> {
    let all = Candidate::all(corpus, common_phrases(corpus, least_pages));
    let mut is_sound = Vec::from_iter(all.iter().map(|it| it.is_sound(corpus, least_pages)));
    fragments::drop(&all, &mut is_sound, least_pages);
    let sound = all.into_iter().zip(is_sound).filter(|(_, is)| *is);
    let mut sound = Vec::from_iter(sound.map(|(candidate, _)| candidate));
    sound.sort_by_key(|candidate| (Reverse(candidate.core.len()), candidate.phrase.len()));
    sound
}

/// Returns the phrases that at least `least_pages` have in their titles, or among their key terms.
fn common_phrases(corpus: &Corpus<'_>, least_pages: usize) -> Vec<Phrase> {
    let of_pages = corpus.ids.par_iter().map(|&id| phrases_of(corpus, id));
    let mut counts: FxHashMap<Phrase, usize> = FxHashMap::default();
    for phrase in of_pages.collect::<Vec<_>>().into_iter().flatten() {
        *counts.entry(phrase).or_default() += 1;
    }
    counts.retain(|_, pages| *pages >= least_pages);
    let mut common = Vec::from_iter(counts.keys().cloned());
    common.sort_by_cached_key(|phrase| (Reverse(counts[phrase]), phrase.clone()));
    common.truncate(MOST_PHRASES);
    common
}

fn phrases_of(corpus: &Corpus<'_>, id: Id) -> FxHashSet<Phrase> {
    let page = &corpus.pages[id];
    let keys = Vec::from_iter(page.strongest_words().take(KEY_TERMS));
    let is_key = |word: &Word| keys.contains(&corpus.form(word).stem);
    let stems = |words: &[Word]| Phrase::from_iter(words.iter().map(|it| corpus.form(it).stem));
    let mut phrases = FxHashSet::default();
    for length in 1..=LONGEST_PHRASE {
        let in_title = page.title().windows(length);
        phrases.extend(in_title.filter(|words| is_phrase(corpus, words)).map(stems));
    }
    let text = &page.words[page.title().len()..];
    let mut pairs: FxHashMap<Phrase, usize> = FxHashMap::default();
    for (index, _) in text.iter().enumerate().filter(|(_, word)| is_key(word)) {
        phrases.insert(stems(&text[index..=index]));
        // A key term may be either word of a phrase that the page repeats.
        let around = &text[index.saturating_sub(1)..text.len().min(index + 2)];
        for pair in around.windows(2).filter(|words| is_phrase(corpus, words)) {
            *pairs.entry(stems(pair)).or_default() += 1;
        }
    }
    phrases.extend(
        pairs
            .into_iter()
            .filter(|(_, uses)| *uses > 1)
            .map(|(pair, _)| pair),
    );
    phrases
}

fn is_phrase(corpus: &Corpus<'_>, words: &[Word]) -> bool {
    let mut ends = [words.first(), words.last()].into_iter().flatten();
    ends.all(|word| corpus.form(word).has_meaning()) && are_unbroken(words)
}
