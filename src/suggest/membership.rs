//! Which pages belong to a subject, by their titles, their text, their code and their likeness to its other pages.

use super::candidates::Candidate;
use super::corpus::Corpus;
use super::mentions::Mention;
use super::similarity::Centroid;
use super::vocabulary::Stem;
use crate::site::{Id, PerId};
use crate::text;

/// How strongly a page's evidence speaks for a subject. It is a sum of the weights below.
pub type Evidence = f32;

/// A page with this much belongs, and one with less only if it would otherwise have no subject.
pub const ENOUGH: Evidence = 1.0;
pub const BETTER_THAN_NONE: Evidence = 0.65;

/// A title that names the subject settles the matter.
pub const IN_TITLE: Evidence = 10.0;

/// These are for what a page does with the subject's name.
const SCATTERED_OVER_TITLE: Evidence = 0.8;
const AS_KEY_TERM: Evidence = 0.3;
const IN_OPENING: Evidence = 0.3;
const FOR_EACH_DOUBLING_OF_USES: Evidence = 0.17;
const AS_CODE_LANGUAGE: Evidence = 0.9;

/// These are for a page that is as like the subject's pages as they are like each other.
const FOR_LIKENESS_TO_A_NAME: Evidence = 0.65;
const FOR_LIKENESS_TO_A_WORD: Evidence = 0.5;

/// A longer page mentions more in passing, so its uses are counted for this many words.
const USUAL_WORDS: f32 = 500.0;

/// A page is unlike a subject if it is under this many times as like it as a typical member.
const LEAST_LIKENESS: f32 = 0.1;

/// Likeness counts up to this many times that of a typical member.
const MOST_LIKENESS: f32 = 1.8;

/// The pages of a broad subject are so unlike that any page would seem typical of it.
const LEAST_TYPICAL_SIMILARITY: f32 = 0.13;

/// A name that few pages have says more than one that many have. The rarity is its inverse document frequency.
const USUAL_RARITY: f32 = 2.0;
const LEAST_TRUST_IN_A_NAME: f32 = 0.5;
const MOST_TRUST_IN_A_NAME: f32 = 1.15;

/// A page that never names a subject can join only one with this many pages. A few share much by chance.
const LEAST_PAGES_FOR_LIKENESS: usize = 8;

/// The uses of an ordinary word count in full if this share of the pages that have it are about it.
const FULL_FOCUS: f32 = 0.5;

#[derive(Clone, Copy)]
pub struct Member {
    pub page: Id,
    pub evidence: Evidence,
    /// Whether the subject's pages have something in common that this one lacks. The name may then have another sense in its title.
    pub is_unlike_the_rest: bool,
}

/// Returns the pages that may belong to the subject that has these `names`, and is known to have the pages of the `core`.
/// Each page starts with the evidence that is `known` of it.
pub fn members(
    corpus: &Corpus<'_>,
    names: &[&Candidate],
    core: &[Id],
    known: &PerId<Evidence>,
) -> Vec<Member> {
    let stems = Vec::from_iter(names.iter().flat_map(|name| name.phrase.iter().copied()));
    let similarities = Centroid::of(corpus, core, &stems).similarities(corpus, core);
    let mut of_core = Vec::from_iter(core.iter().map(|&page| similarities[page]));
    of_core.sort_unstable_by(f32::total_cmp);
    let median = of_core.get(of_core.len() / 2).copied().unwrap_or(0.0);
    let typical = median.max(LEAST_TYPICAL_SIMILARITY);

    let mut by_words = corpus.pages.map(|_| 0.0);
    for name in names {
        let trust = match name.is_name {
            true => {
                let rarity =
                    libm::logf(corpus.ids.len() as f32 / name.mentions.len().max(1) as f32);
                (rarity / USUAL_RARITY).clamp(LEAST_TRUST_IN_A_NAME, MOST_TRUST_IN_A_NAME)
            }
            false => (name.focus() / FULL_FOCUS).min(1.0),
        };
        for mention in &name.mentions {
            by_words[mention.page] =
                f32::max(by_words[mention.page], of_mention(corpus, mention, trust));
        }
    }
    let spellings = Vec::from_iter(names.iter().map(|name| text::fold(&name.usage.spelling)));
    // Dishes that share a few ingredients are alike, and still need not both be "beans".
    let has_name = names.iter().any(|name| name.is_name);
    let for_likeness = if has_name {
        FOR_LIKENESS_TO_A_NAME
    } else {
        FOR_LIKENESS_TO_A_WORD
    };
    let takes_unnamed = has_name && core.len() >= LEAST_PAGES_FOR_LIKENESS;
    let member = |&page: &Id| {
        let language = corpus.pages[page].code_language;
        let is_in_its_language = language.is_some_and(|it| spellings.contains(&it.into()));
        let likeness = (similarities[page] / typical).min(MOST_LIKENESS);
        let has_its_words = names
            .iter()
            .any(|name| is_scattered_over_title(corpus, page, name));
        let mut evidence = known[page] + by_words[page] + for_likeness * likeness;
        if has_its_words {
            evidence += SCATTERED_OVER_TITLE;
        }
        if is_in_its_language {
            evidence += AS_CODE_LANGUAGE;
        }
        let is_named = known[page] + by_words[page] > 0.0 || is_in_its_language || has_its_words;
        let is_possible = is_named || (takes_unnamed && likeness > 1.0);
        (is_possible && evidence >= BETTER_THAN_NONE).then_some(Member {
            page,
            evidence,
            is_unlike_the_rest: likeness < LEAST_LIKENESS && median / typical >= LEAST_LIKENESS,
        })
    };
    corpus.ids.iter().filter_map(member).collect()
}

/// Whether the title has each word of a longer name, as "Google spend in the Cloud" has.
fn is_scattered_over_title(corpus: &Corpus<'_>, page: Id, name: &Candidate) -> bool {
    let is_in_title = |&stem: &Stem| {
        corpus.pages[page]
            .title()
            .iter()
            .any(|it| corpus.form(it).stem == stem)
    };
    name.is_name && name.phrase.len() > 1 && name.phrase.iter().all(is_in_title)
}

fn of_mention(corpus: &Corpus<'_>, mention: &Mention, trust: f32) -> Evidence {
    if mention.is_in_title {
        return IN_TITLE;
    }
    let length = corpus.pages[mention.page].words.len() as f32;
    let uses = f32::from(mention.uses) * (USUAL_WORDS / length).min(1.0);
    let mut evidence = FOR_EACH_DOUBLING_OF_USES * libm::log2f(1.0 + uses);
    if mention.is_early {
        evidence += IN_OPENING;
    }
    if mention.is_key {
        evidence += AS_KEY_TERM;
    }
    trust * evidence
}
