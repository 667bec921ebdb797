//! Which pages have a word or a phrase, and how prominently.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::corpus::{BATCH, Corpus, Place, Word, are_unbroken};
use super::vocabulary::{Case, Stem};
use crate::language::tokens::Gap;
use crate::site::Id;

/// A phrase is one word or more.
pub type Phrase = Vec<Stem>;

/// A page is about a word that is among this many of its strongest terms.
pub const KEY_TERMS: usize = 5;

/// A page says what it is about within this many words.
const OPENING_WORDS: usize = 40;

/// What one page says of a phrase.
#[derive(Clone, Copy)]
pub struct Mention {
    pub page: Id,
    pub is_in_title: bool,
    /// Whether it has a capital where a sentence or a heading would not give it one.
    pub is_as_name: bool,
    /// Whether it has none there.
    pub is_as_word: bool,
    /// Whether the text opens with it.
    pub is_early: bool,
    /// Whether the text repeats it, and it is among the page's [`KEY_TERMS`].
    pub is_key: bool,
    /// The number of uses below the title.
    pub uses: u16,
}

impl Mention {
    pub fn is_strong(&self) -> bool {
        self.is_in_title || self.is_key
    }
}

/// Returns the mentions of each phrase, in the order of the pages.
pub fn find(corpus: &Corpus<'_>, phrases: &[Phrase]) -> Vec<Vec<Mention>> {
    let mut starting_with = vec![Vec::new(); corpus.vocabulary.stem_count()];
    for (index, phrase) in phrases.iter().enumerate() {
        if let Some(first) = phrase.first() {
            starting_with[first.index()].push(index);
        }
    }
    let mut all = vec![Vec::new(); phrases.len()];
    for batch in corpus.ids.chunks(BATCH) {
        let on_page = |&id: &Id| mentions_on_page(corpus, id, phrases, &starting_with);
        let found: Vec<_> = batch.par_iter().map(on_page).collect();
        for (index, mention) in found.into_iter().flatten() {
            all[index].push(mention);
        }
    }
    all
}

fn mentions_on_page(
    corpus: &Corpus<'_>,
    id: Id,
    phrases: &[Phrase],
    starting_with: &[Vec<usize>],
) -> BTreeMap<usize, Mention> {
    let page = &corpus.pages[id];
    let text_start = page.title().len();
    let mut found = BTreeMap::new();
    for (start, word) in page.words.iter().enumerate() {
        let form = corpus.form(word);
        for &index in &starting_with[form.stem.index()] {
            if !starts_with(corpus, &page.words[start..], &phrases[index]) {
                continue;
            }
            let mention = found.entry(index).or_insert(Mention {
                page: id,
                is_in_title: word.place == Place::Title,
                is_as_name: false,
                is_as_word: false,
                is_early: false,
                is_key: false,
                uses: 0,
            });
            mention.uses += u16::from(word.place != Place::Title);
            mention.is_early |= (text_start..text_start + OPENING_WORDS).contains(&start);
            mention.is_as_word |= form.case == Case::Lower && shows_case(word);
            mention.is_as_name |=
                form.case == Case::Mixed || (form.has_capital() && shows_case(word));
        }
    }
    for (&index, mention) in &mut found {
        // The words of a phrase share its weight, so they may lie further down.
        let reach = KEY_TERMS * phrases[index].len();
        let is_strong = |stem: &Stem| page.strongest_words().take(reach).any(|it| it == *stem);
        mention.is_key = mention.uses > 1 && phrases[index].iter().any(is_strong);
    }
    found
}

/// Whether the word has the case that it usually has.
pub fn shows_case(word: &Word) -> bool {
    word.place == Place::Text && word.gap != Gap::Sentence
}

pub fn starts_with(corpus: &Corpus<'_>, words: &[Word], phrase: &[Stem]) -> bool {
    let is_same = |(word, &stem): (&Word, &Stem)| corpus.form(word).stem == stem;
    words
        .get(..phrase.len())
        .is_some_and(|words| words.iter().zip(phrase).all(is_same) && are_unbroken(words))
}
