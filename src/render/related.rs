//! The pages that are most like each page, by the cosine of their tags and of their rarer words.
//!
//! Every build does this, so it skims the Markdown and does not parse it. The corpus of `suggest`
//! is more exact, but takes as long as a whole build.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Id;
use crate::language::tokens::{singular, tokens};
use crate::site::{Node, PerId, Site};
use crate::{markdown, text};

const MOST_RELATED: usize = 4;

/// A page that is less alike than this would be a stranger among them.
const LEAST_LIKENESS: f32 = 0.085;

/// The pages share this much reading, so that on a large site only the start of each counts.
const BYTES_OF_A_SITE: usize = 2 << 20;
const LEAST_BYTES_OF_A_PAGE: usize = 200;
const MOST_BYTES_OF_A_PAGE: usize = 6000;

/// A word of the title counts as this many in the text.
const TITLE_WEIGHT: u32 = 4;

/// Two pages with the same tags and no word in common are this much alike.
const LIKENESS_OF_TAGS: f32 = 0.3;

/// These bound the work for each page, however common its terms are.
const WORDS_OF_A_PAGE: usize = 24;
const PAGES_OF_A_TERM: usize = 32;

/// On a site with more pages than this, a term that most of them have says nothing.
const FEW_PAGES: usize = 10;

/// A word or a tag, by its hash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Term(u64);

#[derive(Clone, Copy)]
struct Weighted<T> {
    item: T,
    weight: f32,
}

/// A page's terms, each weighted by how often the page has it.
struct Terms {
    words: Vec<Weighted<Term>>,
    tags: Vec<Weighted<Term>>,
}

pub fn related_pages(site: &Site) -> PerId<Vec<Id>> {
    let pages = Vec::from_iter(site.nodes.ids_where(|node| node.is_destination));
    let vectors = vectors(site, &pages);
    let mut postings: FxHashMap<Term, Vec<Weighted<usize>>> = FxHashMap::default();
    for (item, vector) in vectors.iter().enumerate() {
        for &Weighted { item: term, weight } in vector {
            postings
                .entry(term)
                .or_default()
                .push(Weighted { item, weight });
        }
    }
    for posting in postings.values_mut() {
        keep_strongest(posting, PAGES_OF_A_TERM);
    }
    let likest = |sums: &mut Vec<f32>, (own, vector): (usize, &Vec<Weighted<Term>>)| {
        let mut found = alike(vector, &postings, sums);
        // The article leads to its neighbours already.
        let neighbours = site[pages[own]].neighbours;
        let shown = [Some(pages[own]), neighbours.previous, neighbours.next];
        found.retain(|other| !shown.contains(&Some(pages[other.item])));
        keep_strongest(&mut found, MOST_RELATED);
        found.sort_unstable_by(strongest_first);
        Vec::from_iter(found.iter().map(|other| pages[other.item]))
    };
    let vectors = vectors.par_iter().enumerate();
    let found: Vec<Vec<Id>> = vectors
        .map_init(|| vec![0.0; pages.len()], likest)
        .collect();
    let mut related = site.nodes.map(|_| Vec::new());
    for (&page, others) in pages.iter().zip(found) {
        related[page] = others;
    }
    related
}

/// Returns the pages that are alike enough. `sums` has a 0 for each page, before and after.
fn alike(
    vector: &[Weighted<Term>],
    postings: &FxHashMap<Term, Vec<Weighted<usize>>>,
    sums: &mut [f32],
) -> Vec<Weighted<usize>> {
    let mut touched = Vec::with_capacity(vector.len() * PAGES_OF_A_TERM);
    for term in vector {
        for other in postings.get(&term.item).into_iter().flatten() {
            sums[other.item] += term.weight * other.weight;
            touched.push(other.item);
        }
    }
    let mut found = Vec::new();
    for item in touched {
        let weight = std::mem::take(&mut sums[item]);
        if weight >= LEAST_LIKENESS {
            found.push(Weighted { item, weight });
        }
    }
    found
}

/// Returns each page's tf-idf vector.
fn vectors(site: &Site, pages: &[Id]) -> Vec<Vec<Weighted<Term>>> {
    let bytes =
        (BYTES_OF_A_SITE / pages.len().max(1)).clamp(LEAST_BYTES_OF_A_PAGE, MOST_BYTES_OF_A_PAGE);
    let lists = ["en", site.language.code()]
        .into_iter()
        .filter_map(stop_words::lookup);
    let stop_words: FxHashSet<Term> = lists.flatten().map(|word| term_of(word)).collect();
    let read = |&id: &Id| Terms {
        words: words_of(&site[id], bytes, &stop_words),
        tags: tags_of(site, id),
    };
    let all: Vec<Terms> = pages.par_iter().map(read).collect();
    let mut spread: FxHashMap<Term, usize> = FxHashMap::default();
    for term in all
        .iter()
        .flat_map(|page| page.words.iter().chain(&page.tags))
    {
        *spread.entry(term.item).or_default() += 1;
    }
    let rarities: Vec<f32> = (0..=pages.len())
        .map(|count| rarity(count, pages.len()))
        .collect();
    let weigh = |terms: &mut Vec<Weighted<Term>>, likeness: f32| {
        let mut squares = 0.0;
        terms.retain_mut(|term| {
            let count = spread.get(&term.item).copied().unwrap_or(0);
            term.weight *= rarities[count.min(pages.len())];
            squares += term.weight * term.weight;
            count > 1 && term.weight > 0.0
        });
        let scale = (likeness / squares).sqrt();
        terms.iter_mut().for_each(|term| term.weight *= scale);
    };
    let vector = |Terms {
                      mut words,
                      mut tags,
                  }: Terms| {
        weigh(&mut words, 1.0);
        keep_strongest(&mut words, WORDS_OF_A_PAGE);
        weigh(&mut tags, LIKENESS_OF_TAGS);
        [words, tags].concat()
    };
    all.into_par_iter().map(vector).collect()
}

fn rarity(pages_with_term: usize, pages: usize) -> f32 {
    if pages > FEW_PAGES && 2 * pages_with_term > pages {
        return 0.0;
    }
    libm::logf(1.0 + pages as f32 / pages_with_term.max(1) as f32)
}

fn tags_of(site: &Site, id: Id) -> Vec<Weighted<Term>> {
    let tags = site[id]
        .parents
        .iter()
        .filter(|&&parent| site[parent].is_tag());
    let term = |&tag: &Id| Weighted {
        item: Term(xxh3_64(site[tag].url.as_str().as_bytes())),
        weight: 1.0,
    };
    tags.map(term).collect()
}

/// Counts the words of the title, of the description, and of the first `bytes` of the text.
fn words_of(node: &Node, bytes: usize, stop_words: &FxHashSet<Term>) -> Vec<Weighted<Term>> {
    let body = node
        .document
        .as_ref()
        .map_or("", |document| document.body());
    // What the author has hidden in a comment must not bring two pages together.
    let text = match body.contains("%%") || body.contains("<!--") {
        true => skim(markdown::without_dialects(body).as_str(), bytes),
        false => skim(body, bytes),
    };
    let parts = [
        (node.title.as_str(), TITLE_WEIGHT),
        (node.description().unwrap_or(""), 1),
        (&text, 1),
    ];
    let mut terms = Vec::new();
    for (part, count) in parts {
        for token in tokens(part) {
            let term = term_of(token.text);
            if token.text.len() > 1
                && token.text.contains(char::is_alphabetic)
                && !stop_words.contains(&term)
            {
                terms.extend((0..count).map(|_| term));
            }
        }
    }
    terms.sort_unstable();
    let counted = terms.chunk_by(PartialEq::eq).map(|same| Weighted {
        item: same[0],
        weight: (same.len() as f32).sqrt(),
    });
    counted.collect()
}

/// Returns the first `bytes` of `markdown` that are no code block, markup or link's address.
fn skim(markdown: &str, bytes: usize) -> String {
    let mut text = String::with_capacity(bytes);
    let mut is_in_code = false;
    for line in markdown.lines().map(str::trim_start) {
        if line.starts_with("```") || line.starts_with("~~~") {
            is_in_code = !is_in_code;
        } else if !is_in_code {
            push_words(
                &line[..line.floor_char_boundary(bytes - text.len())],
                &mut text,
            );
            if text.len() >= bytes {
                break;
            }
        }
    }
    text
}

fn push_words(line: &str, text: &mut String) {
    let mut rest = line;
    while let Some(start) = rest.find(['<', '{', ']']) {
        let closer = match &rest.as_bytes()[start..] {
            [b'<', ..] => '>',
            [b'{', ..] => '}',
            [b']', b'(', ..] => ')',
            [b']', b':', ..] => '\n',
            _ => ']',
        };
        text.extend([&rest[..start], " "]);
        rest = rest[start..]
            .split_once(closer)
            .map_or("", |(_, after)| after);
    }
    text.extend([rest, " "]);
}

fn term_of(word: &str) -> Term {
    let folded = text::fold(word);
    // Most words are their own singular, and need no copy.
    Term(match folded.ends_with(['s', 'e', 'y']) {
        true => xxh3_64(singular(&folded).as_bytes()),
        false => xxh3_64(folded.as_bytes()),
    })
}

fn keep_strongest<T: Ord>(items: &mut Vec<Weighted<T>>, count: usize) {
    if items.len() > count {
        items.select_nth_unstable_by(count, strongest_first);
        items.truncate(count);
    }
}

fn strongest_first<T: Ord>(one: &Weighted<T>, other: &Weighted<T>) -> std::cmp::Ordering {
    other
        .weight
        .total_cmp(&one.weight)
        .then(one.item.cmp(&other.item))
}

#[cfg(test)]
mod tests {
    use super::skim;

    #[test]
    fn skimming_passes_over_code_markup_and_addresses() {
        let markdown = "See [this](/a/b.md) <b class=x>now</b>\n```\ncode\n```\n{{< x >}} [[Note]]\n[a]: https://x\néé";
        let words = |bytes| {
            Vec::from_iter(
                crate::language::tokens::tokens(&skim(markdown, bytes))
                    .iter()
                    .map(|it| it.text.to_owned()),
            )
        };
        assert_eq!(words(1000), ["See", "this", "now", "Note", "a", "éé"]);
        assert_eq!(words(3), ["See"]);
    }
}
