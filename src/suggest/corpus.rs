//! The words of a site's published pages, and how much each word says of each page.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::code_languages;
use super::similarity::Centroid;
use super::vocabulary::{Form, FormId, Stem, Vocabulary};
use crate::config::Settings;
use crate::language::tokens::{Gap, Token, tokens};
use crate::markdown::{self, Link, Prose};
use crate::render::Links;
use crate::site::{Id, Node, PerId, Site};
use crate::{text, url};

/// The start of a long page says what it is about, and this bounds the memory.
const MOST_WORDS: usize = 2500;
const MOST_BYTES: usize = 12 * MOST_WORDS;
const MOST_CODE_BLOCKS: usize = 8;
const MOST_BYTES_OF_A_BLOCK: usize = 500;

/// Pages are read in batches of this many, so that not all that is made of them is in memory at once.
pub const BATCH: usize = 512;

/// A page is compared with others by this many of its strongest terms.
const TERMS_OF_A_PAGE: usize = 100;

/// A word of the title counts as this many in the text.
const TITLE_WEIGHT: u32 = 3;

/// A word on more than this share of the pages tells none from another, as "Rust" does not on Rust's own blog.
const EVERYWHERE: f32 = 0.8;

/// Where a word stands on its page.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Title,
    Heading,
    Text,
    Code,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word {
    pub form: FormId,
    pub gap: Gap,
    pub place: Place,
}

/// Whether no punctuation parts the `words`.
pub fn are_unbroken(words: &[Word]) -> bool {
    words
        .iter()
        .skip(1)
        .all(|it| it.gap.within_phrase().is_some())
}

/// What two pages may have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Word(Stem),
    /// A code block has this word.
    Code(Stem),
    /// The page links to this one, or is this one.
    Link(Id),
}

#[derive(Clone, Copy)]
pub struct Weighted {
    pub term: Term,
    pub weight: f32,
}

#[derive(Default)]
pub struct Page {
    /// The title's words come first.
    pub words: Vec<Word>,
    /// These are the page's tf-idf vector, of length 1, with the strongest first.
    pub terms: Vec<Weighted>,
    /// The different words of its code blocks.
    code: Vec<Stem>,
    /// The programming language that most of its code is in.
    pub code_language: Option<&'static str>,
    /// The other pages of the corpus that it links to, in order.
    pub links: Vec<Id>,
}

impl Page {
    pub fn strongest_words(&self) -> impl Iterator<Item = Stem> {
        self.terms.iter().filter_map(|it| match it.term {
            Term::Word(stem) => Some(stem),
            Term::Code(_) | Term::Link(_) => None,
        })
    }

    pub fn title(&self) -> &[Word] {
        let length = self.words.iter().take_while(|it| it.place == Place::Title);
        &self.words[..length.count()]
    }
}

/// A page that has some term, and that term's weight in it.
#[derive(Clone, Copy)]
pub struct Posting {
    pub page: Id,
    pub weight: f32,
}

pub struct Corpus<'s> {
    pub site: &'s Site,
    /// The pages that visitors come for. Nothing is known of any other node.
    pub ids: Vec<Id>,
    pub pages: PerId<Page>,
    pub vocabulary: Vocabulary<'s>,
    /// The mean similarity of two pages.
    pub cohesion: f32,
    pub postings: FxHashMap<Term, Vec<Posting>>,
}

/// One page as it has been parsed.
struct Parsed {
    prose: Prose,
    links: Vec<Id>,
}

impl<'s> Corpus<'s> {
    pub fn read(site: &'s Site, settings: &Settings) -> Corpus<'s> {
        let ids = Vec::from_iter(site.nodes.ids_where(Node::is_listed_page));
        let bar = settings
            .progress
            .bar("Reading the text", Some(ids.len() as u64));
        let links = Links::new(site, settings, Vec::new());
        let mut vocabulary = Vocabulary::new(&site.language);
        let mut pages = site.nodes.map(|_| Page::default());
        for batch in ids.chunks(BATCH) {
            let parsed: Vec<Parsed> = batch.par_iter().map(|&id| parse(&links, id)).collect();
            let titles = Vec::from_iter(batch.iter().map(|&id| text::nfc(&site[id].title)));
            let split: Vec<Vec<Placed<'_>>> = (titles.par_iter().zip(&parsed))
                .map(|(title, parsed)| placed_tokens(title, &parsed.prose))
                .collect();
            for ((&id, parsed), tokens) in batch.iter().zip(&parsed).zip(split) {
                let word = |Placed { token, place }: Placed<'_>| Word {
                    form: vocabulary.add(token.text),
                    gap: token.gap,
                    place,
                };
                pages[id] = Page {
                    words: tokens.into_iter().map(word).collect(),
                    code: code_words(&parsed.prose, &mut vocabulary),
                    terms: Vec::new(),
                    code_language: code_languages::main_one(&parsed.prose.code_blocks),
                    links: parsed.links.clone(),
                };
            }
            bar.advance(batch.len() as u64);
        }
        vocabulary.mark_common_words();
        let mut corpus = Corpus {
            site,
            ids,
            pages,
            vocabulary,
            cohesion: 0.0,
            postings: FxHashMap::default(),
        };
        corpus.weigh_terms();
        corpus.cohesion = Centroid::of(&corpus, &corpus.ids, &[]).cohesion;
        corpus
    }

    pub fn form(&self, word: &Word) -> &Form {
        &self.vocabulary[word.form]
    }

    /// Returns the `words` as they are written, unless punctuation parts them.
    pub fn spell(&self, words: &[Word]) -> Option<String> {
        let (first, rest) = words.split_first()?;
        let mut spelling = self.form(first).text.clone();
        for word in rest {
            spelling.extend([word.gap.within_phrase()?, &self.form(word).text]);
        }
        Some(spelling)
    }

    fn weigh_terms(&mut self) {
        let mut spread: FxHashMap<Term, u32> = FxHashMap::default();
        for batch in self.ids.chunks(BATCH) {
            let counts: Vec<_> = batch.par_iter().map(|&id| self.counts(id)).collect();
            for &term in counts.iter().flat_map(FxHashMap::keys) {
                *spread.entry(term).or_default() += 1;
            }
        }
        let all_pages = self.ids.len() as f32;
        let is_everywhere = |stem| {
            spread
                .get(&Term::Word(stem))
                .is_some_and(|&pages| pages as f32 > EVERYWHERE * all_pages)
        };
        self.vocabulary.mark_vague(is_everywhere);
        let rarity: FxHashMap<Term, f32> = spread
            .into_iter()
            // A term of one page makes it like no other, and one of all pages like any other.
            .filter(|&(_, pages)| pages > 1 && pages as f32 <= EVERYWHERE * all_pages)
            .map(|(term, pages)| (term, libm::logf((all_pages + 1.0) / pages as f32)))
            .collect();
        let vectors = self
            .ids
            .par_iter()
            .map(|&id| vector(self.counts(id), &rarity));
        let vectors: Vec<Vec<Weighted>> = vectors.collect();
        for (&page, terms) in self.ids.iter().zip(vectors) {
            for &Weighted { term, weight } in &terms {
                let postings = self.postings.entry(term).or_default();
                postings.push(Posting { page, weight });
            }
            self.pages[page].terms = terms;
        }
    }

    fn counts(&self, id: Id) -> FxHashMap<Term, u32> {
        let page = &self.pages[id];
        let mut counts = FxHashMap::default();
        counts.reserve(page.words.len() / 2);
        counts.extend(
            page.links
                .iter()
                .chain([&id])
                .map(|&it| (Term::Link(it), 1)),
        );
        counts.extend(page.code.iter().map(|&stem| (Term::Code(stem), 1)));
        for word in &page.words {
            let form = self.form(word);
            if form.has_meaning() {
                let uses = match word.place {
                    Place::Title => TITLE_WEIGHT,
                    Place::Heading | Place::Text | Place::Code => 1,
                };
                *counts.entry(Term::Word(form.stem)).or_default() += uses;
            }
        }
        counts
    }
}

fn parse(links: &Links<'_>, id: Id) -> Parsed {
    let site = links.site;
    let mut targets = Vec::new();
    let mut follow = |link: Link<'_>| {
        let typed = link.target.trim();
        if url::is_elsewhere(typed, link.is_wiki) {
            return true;
        }
        let path = url::without_query_and_fragment(typed);
        match links.linked_page(id, link) {
            Some(target) => {
                targets.extend((target != id && site[target].is_listed_page()).then_some(target));
                !site[target].is_hidden
            }
            // The link's text is often the title of the unpublished page.
            None => !site.withheld.may_have(&url::decoded(path)),
        }
    };
    let mut prose = markdown::prose(&site.markdown(id, links.settings), &mut follow);
    prose
        .text
        .truncate(prose.text.floor_char_boundary(MOST_BYTES));
    targets.sort_unstable();
    targets.dedup();
    Parsed {
        prose,
        links: targets,
    }
}

fn code_words(prose: &Prose, vocabulary: &mut Vocabulary<'_>) -> Vec<Stem> {
    let mut stems = Vec::new();
    for block in prose.code_blocks.iter().take(MOST_CODE_BLOCKS) {
        let start = &block.text[..block.text.floor_char_boundary(MOST_BYTES_OF_A_BLOCK)];
        let words = tokens(start)
            .into_iter()
            .filter(|it| it.text.contains(char::is_alphabetic));
        stems.extend(words.map(|token| vocabulary.stem_of_code(token.text)));
    }
    stems.sort_unstable();
    stems.dedup();
    stems
}

struct Placed<'t> {
    token: Token<'t>,
    place: Place,
}

fn placed_tokens<'t>(title: &'t str, prose: &'t Prose) -> Vec<Placed<'t>> {
    let place = Place::Title;
    let mut all = Vec::from_iter(
        tokens(title)
            .into_iter()
            .map(|token| Placed { token, place }),
    );
    let (mut code, mut headings) = (&prose.code[..], &prose.headings[..]);
    for token in tokens(&prose.text).into_iter().take(MOST_WORDS) {
        let place = if advance_to(&mut code, token.offset) {
            Place::Code
        } else if advance_to(&mut headings, token.offset) {
            Place::Heading
        } else {
            Place::Text
        };
        all.push(Placed { token, place });
    }
    all
}

/// Drops the `ranges` that end before `offset`, and says whether the next one holds it.
fn advance_to(ranges: &mut &[Range<usize>], offset: usize) -> bool {
    while let [first, rest @ ..] = ranges
        && first.end <= offset
    {
        *ranges = rest;
    }
    ranges.first().is_some_and(|range| range.contains(&offset))
}

fn vector(counts: FxHashMap<Term, u32>, rarity: &FxHashMap<Term, f32>) -> Vec<Weighted> {
    let weigh = |(term, count): (Term, u32)| {
        let weight = (1.0 + libm::logf(count as f32)) * rarity.get(&term)?;
        Some(Weighted { term, weight })
    };
    let mut terms = strongest(counts.into_iter().filter_map(weigh), TERMS_OF_A_PAGE);
    let length = length(&terms);
    terms.iter_mut().for_each(|term| term.weight /= length);
    terms
}

/// Returns the `most` strongest of the `terms`, in an order that does not depend on theirs.
pub fn strongest(terms: impl Iterator<Item = Weighted>, most: usize) -> Vec<Weighted> {
    let order =
        |a: &Weighted, b: &Weighted| b.weight.total_cmp(&a.weight).then(a.term.cmp(&b.term));
    let mut terms = Vec::from_iter(terms);
    if terms.len() > most {
        terms.select_nth_unstable_by(most, order);
        terms.truncate(most);
        terms.shrink_to_fit();
    }
    terms.sort_unstable_by(order);
    terms
}

/// Returns the length of a vector, which is never quite 0.
pub fn length(terms: &[Weighted]) -> f32 {
    let squares: f32 = terms.iter().map(|term| term.weight * term.weight).sum();
    squares.sqrt().max(f32::EPSILON)
}
