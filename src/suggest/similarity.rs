//! How alike pages are, by the cosine of their tf-idf vectors.

use rustc_hash::FxHashMap;

use super::corpus::{Corpus, Term, Weighted, length, strongest};
use super::vocabulary::Stem;
use crate::site::{Id, PerId};

/// A group of pages is compared with others by this many of its strongest terms.
const TERMS_OF_A_GROUP: usize = 300;

/// What a group of pages has in common, apart from the words that name it.
pub struct Centroid {
    /// These are the sums of the pages' weights.
    terms: Vec<Weighted>,
    /// The mean similarity of two of the pages.
    pub cohesion: f32,
}

impl Centroid {
    pub fn of(corpus: &Corpus<'_>, pages: &[Id], name: &[Stem]) -> Centroid {
        let mut sums: FxHashMap<Term, f32> = FxHashMap::default();
        let mut with_others = 0.0;
        for &page in pages {
            for &Weighted { term, weight } in &corpus.pages[page].terms {
                if !matches!(term, Term::Word(stem) if name.contains(&stem)) {
                    let sum = sums.entry(term).or_default();
                    with_others += *sum * weight;
                    *sum += weight;
                }
            }
        }
        let pairs = pages.len() * pages.len().saturating_sub(1) / 2;
        let terms = sums
            .into_iter()
            .map(|(term, weight)| Weighted { term, weight });
        Centroid {
            terms: strongest(terms, TERMS_OF_A_GROUP),
            cohesion: with_others / pairs.max(1) as f32,
        }
    }

    /// Returns each page's similarity to the group. One of its own `pages` is compared with the others alone.
    pub fn similarities(&self, corpus: &Corpus<'_>, pages: &[Id]) -> PerId<f32> {
        let mut is_own = corpus.pages.map(|_| false);
        pages.iter().for_each(|&page| is_own[page] = true);
        let mut similarities = corpus.pages.map(|_| 0.0);
        let length = length(&self.terms);
        for sum in &self.terms {
            for posting in corpus.postings.get(&sum.term).into_iter().flatten() {
                let own_part = if is_own[posting.page] {
                    posting.weight
                } else {
                    0.0
                };
                similarities[posting.page] += posting.weight * (sum.weight - own_part) / length;
            }
        }
        similarities
    }

    pub fn similarity_to(&self, other: &Centroid) -> f32 {
        let weights: FxHashMap<Term, f32> =
            other.terms.iter().map(|it| (it.term, it.weight)).collect();
        let product = |own: &Weighted| Some(own.weight * weights.get(&own.term)?);
        let sum: f32 = self.terms.iter().filter_map(product).sum();
        sum / (length(&self.terms) * length(&other.terms))
    }
}
