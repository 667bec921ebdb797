//! What the uses of a word or a phrase say of it: how it is spelled, and whether it is a name, a noun, or a part of something longer.

use std::collections::BTreeMap;

use super::corpus::{Corpus, Place, Word};
use super::mentions::{shows_case, starts_with};
use super::vocabulary::{Case, Form, Stem};
use crate::language::tokens::Gap;
use crate::site::Id;

/// A phrase is judged on this many pages, of which each gives this many uses.
const SAMPLED_PAGES: usize = 60;
const SAMPLED_USES: usize = 6;

/// A plural is the better name for a list, if it is used at least this share as often as the singular.
const ENOUGH_PLURALS: f32 = 0.3;

/// Arabic writes these prepositions and conjunctions as one word with the article and the noun.
const ARABIC_PREFIXES: [&str; 3] = ["لل", "بال", "وال"];

/// How a phrase is used on the pages that are about it. Each share lies between 0 and 1.
#[derive(Default)]
pub struct Usage {
    pub spelling: String,
    /// This is the case of the spelling's first word.
    pub case: Option<Case>,
    /// Whether it mostly has a capital in the middle of a sentence.
    pub is_capitalised: bool,
    /// Whether each of its words has a capital after its first letter, as "AWS" and "macOS" have.
    pub is_abbreviation: bool,
    /// Whether all of its words are vague, or are stop words.
    pub is_vague: bool,
    pub has_vague_start: bool,
    /// Whether its first or its last word is vague.
    pub has_vague_end: bool,
    /// Whether hyphens or dots join all of its words.
    pub is_compound: bool,
    /// The share of uses in inline code.
    pub in_code: f32,
    /// The share of uses that a hyphen or a dot joins to the word before, as "com" is, or that are the end of a longer word.
    pub as_suffix: f32,
    /// The share of uses that no other word of substance follows. An adjective has few.
    pub as_last: f32,
    /// The share of uses that an article follows, as it follows a verb.
    pub as_verb: f32,
    /// The share of the spelling's uses that follow a name, as "admin" follows "Django".
    pub after_name: f32,
    /// The share of those uses that a name follows, as a surname follows "David".
    pub before_name: f32,
}

/// One use of a phrase, with the words on either side that no punctuation parts from it.
#[derive(Clone, Copy)]
struct Use<'c> {
    words: &'c [Word],
    first: &'c Word,
    before: Option<&'c Form>,
    after: Option<&'c Form>,
    /// Whether it is a part of a compound, whose spelling may differ.
    is_joined: bool,
}

impl Use<'_> {
    fn shows_spelling(&self) -> bool {
        shows_case(self.first) && !self.is_joined
    }
}

fn share(uses: &[Use<'_>], is_counted: impl Fn(&Use<'_>) -> bool) -> f32 {
    uses.iter().filter(|it| is_counted(it)).count() as f32 / uses.len().max(1) as f32
}

impl Usage {
    pub fn of(corpus: &Corpus<'_>, phrase: &[Stem], pages: &[Id]) -> Usage {
        let all = sample(corpus, phrase, pages);
        let mut in_prose = all.clone();
        in_prose.retain(|it| it.first.place != Place::Code);
        let mut in_sentences = in_prose.clone();
        in_sentences.retain(Use::shows_spelling);
        let has_capitals = |it: &&Use<'_>| {
            let mut ends = [it.first].into_iter().chain(it.words.last());
            ends.all(|word| corpus.form(word).has_capital())
        };
        let capitalised = in_sentences.iter().filter(has_capitals).count();
        // One capital may be a slip.
        let is_capitalised = 2 * capitalised > in_sentences.len() && capitalised > 1;

        let mut by_spelling: BTreeMap<String, Vec<Use<'_>>> = BTreeMap::new();
        for &it in &in_prose {
            let spelling = corpus.spell(it.words).unwrap_or_default();
            by_spelling.entry(spelling).or_default().push(it);
        }
        let Some((spelling, spelled @ [example, ..])) =
            usual_spelling(&by_spelling, is_capitalised)
        else {
            return Usage::default();
        };
        let spelled = Vec::from_iter(spelled.iter().copied().filter(Use::shows_spelling));
        let forms = || example.words.iter().map(|word| corpus.form(word));
        let is_empty = |form: &Form| form.is_vague || !form.has_meaning();
        let is_name = |form: &Form| form.has_capital() && !is_empty(form);
        Usage {
            spelling: spelling.clone(),
            case: forms().next().map(|form| form.case),
            is_capitalised,
            is_abbreviation: forms().all(|form| form.case == Case::Mixed),
            is_vague: forms().all(is_empty),
            has_vague_start: forms().take(1).any(is_empty),
            has_vague_end: forms().take(1).chain(forms().next_back()).any(is_empty),
            is_compound: example.words[1..].iter().all(|word| word.gap.is_joint()),
            in_code: share(&all, |it| it.first.place == Place::Code),
            as_suffix: share(&all, |it| it.first.gap.is_joint()).max(share_glued(&in_prose)),
            before_name: share(&spelled, |it| it.after.is_some_and(Form::has_capital)),
            as_last: share(&in_prose, |it| {
                it.after
                    .is_none_or(|next| !next.has_meaning() && !next.is_article)
            }),
            as_verb: share(&in_prose, |it| it.after.is_some_and(|next| next.is_article)),
            after_name: share(&spelled, |it| {
                it.first.gap == Gap::Space && it.before.is_some_and(is_name)
            }),
        }
    }
}

/// The dictionary for Chinese and Japanese cuts a word that it lacks into pieces. Returns the share
/// of the `uses` that touch one and the same word before them, or any number.
fn share_glued(uses: &[Use<'_>]) -> f32 {
    let mut counts: BTreeMap<Option<Stem>, usize> = BTreeMap::new();
    for it in uses.iter().filter(|it| it.first.gap == Gap::Nothing) {
        if let Some(before) = it.before.filter(|form| !form.is_stop_word) {
            *counts
                .entry(before.has_meaning().then_some(before.stem))
                .or_default() += 1;
        }
    }
    counts.into_values().max().unwrap_or(0) as f32 / uses.len().max(1) as f32
}

fn sample<'c>(corpus: &'c Corpus<'_>, phrase: &[Stem], pages: &[Id]) -> Vec<Use<'c>> {
    let mut uses = Vec::new();
    for &id in pages
        .iter()
        .step_by(pages.len().div_ceil(SAMPLED_PAGES).max(1))
    {
        let words = &corpus.pages[id].words;
        let starts = (0..words.len()).filter(|&at| starts_with(corpus, &words[at..], phrase));
        for start in starts.take(SAMPLED_USES) {
            let (first, end) = (&words[start], start + phrase.len());
            let next = words.get(end).filter(|it| it.gap.within_phrase().is_some());
            let previous = words[..start]
                .last()
                .filter(|_| first.gap.within_phrase().is_some());
            uses.push(Use {
                words: &words[start..end],
                first,
                before: previous.map(|word| corpus.form(word)),
                after: next.map(|word| corpus.form(word)),
                is_joined: first.gap.is_joint() || next.is_some_and(|it| it.gap.is_joint()),
            });
        }
    }
    uses
}

/// How good a spelling is as a title. An earlier field outranks a later one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_bare: bool,
    has_case: bool,
    openings: usize,
    in_sentences: usize,
    in_all: usize,
}

/// Returns the spelling that sentences mostly have, with its uses.
fn usual_spelling<'s, 'c>(
    spellings: &'s BTreeMap<String, Vec<Use<'c>>>,
    is_capitalised: bool,
) -> Option<(&'s String, &'s [Use<'c>])> {
    let merit = |(spelling, uses): &(&String, &Vec<Use<'_>>)| {
        let count =
            |is_counted: fn(&Use<'_>) -> bool| uses.iter().filter(|it| is_counted(it)).count();
        let has_prefix = ARABIC_PREFIXES.iter().any(|it| spelling.starts_with(it));
        let has_case = !is_capitalised || spelling.contains(char::is_uppercase);
        // A Russian noun that opens a title or a sentence is mostly in the nominative.
        let is_russian = spelling.starts_with(|c| ('\u{400}'..='\u{4ff}').contains(&c));
        let openings = if is_russian {
            count(|it| it.first.gap == Gap::Sentence)
        } else {
            0
        };
        let in_sentences = count(|it| it.shows_spelling());
        Merit {
            is_bare: !has_prefix,
            has_case,
            openings,
            in_sentences,
            in_all: uses.len(),
        }
    };
    let (usual, uses) = spellings.iter().max_by_key(merit)?;
    let plural = spellings
        .get_key_value(&format!("{usual}s"))
        .filter(|(_, plurals)| plurals.len() as f32 >= ENOUGH_PLURALS * uses.len() as f32);
    let (spelling, uses) = plural.unwrap_or((usual, uses));
    Some((spelling, uses))
}
