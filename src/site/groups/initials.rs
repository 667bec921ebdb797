//! Cutting an alphabetical list at its initials, for headings and for groups alike.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ranges::{self, Gap};
use crate::language::Alphabet;
use crate::text::order::from_first_letter;

/// A script with more initials than this, such as Chinese, has them in runs.
const LARGEST_ALPHABET: usize = 40;

/// So has a list with fewer titles than this to an initial, or it would be mostly headings.
const LEAST_TITLES_TO_AN_INITIAL: usize = 3;

/// A run may always have this many initials.
const FEW_INITIALS: usize = 8;

/// The initials of such a script make between this many runs and a few times as many.
const FEWEST_RUNS: usize = 10;

const NUMBERS: &str = "0–9";
const SYMBOLS: &str = "#";

/// The titles that share an initial, or whose initials lie in one run.
#[derive(Debug, PartialEq)]
pub struct Initials {
    pub from: String,
    pub to: String,
    /// Where the titles are in the list.
    pub places: Range<usize>,
}

impl Initials {
    pub fn label(&self) -> String {
        ranges::label(&self.from, &self.to)
    }
}

/// Cuts the sorted `titles` by their first letters. If they all share one, it goes by their first
/// two, and if they share those too, it returns nothing.
pub fn by_initials(alphabet: &Alphabet, titles: &[&str]) -> Vec<Initials> {
    for length in [1, 2] {
        // Sorted titles mostly start as the one before does, and the alphabet is slow to ask.
        let start = |title: &&str| String::from_iter(from_first_letter(title).chars().take(length));
        let starts = Vec::from_iter(titles.iter().map(start));
        let mut initials = Vec::with_capacity(titles.len());
        for same in starts.chunk_by(PartialEq::eq) {
            initials.extend(std::iter::repeat_n(
                initial(alphabet, &same[0], length),
                same.len(),
            ));
        }
        let singles = by_single_initials(&initials);
        if singles.len() > 1 {
            return with_runs(singles);
        }
    }
    Vec::new()
}

/// Returns the `length` letters at the `start` of a title, the first in upper case.
fn initial(alphabet: &Alphabet, start: &str, length: usize) -> String {
    match start.chars().next() {
        Some(first) if first.is_numeric() && !first.is_alphabetic() => return NUMBERS.into(),
        Some(first) if first.is_alphabetic() => {}
        _ => return SYMBOLS.into(),
    }
    let letters = alphabet.letters(start);
    let mut letters = letters.chars().take_while(|c| c.is_alphabetic());
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters.take(length - 1)).collect()
}

/// A letter that sorts among the titles of another, as "Æ" does among those of "A", goes with that one.
fn by_single_initials(initials: &[String]) -> Vec<Initials> {
    let last_places: FxHashMap<&String, usize> = initials.iter().zip(0..).collect();
    let mut singles: Vec<Initials> = Vec::new();
    for (place, initial) in initials.iter().enumerate() {
        let end = last_places[initial] + 1;
        match singles.last_mut() {
            Some(last) if place < last.places.end => last.places.end = last.places.end.max(end),
            _ => singles.push(Initials {
                from: initial.clone(),
                to: initial.clone(),
                places: place..end,
            }),
        }
    }
    singles
}

/// Joins the initials of scripts that have no letter case into runs, if there are too many of them.
fn with_runs(singles: Vec<Initials>) -> Vec<Initials> {
    let is_caseless = |single: &Initials| {
        let mut letters = single.from.chars();
        letters.any(|c| c.is_alphabetic() && !c.is_uppercase() && !c.is_lowercase())
    };
    let caseless = || singles.iter().filter(|single| is_caseless(single));
    let count = caseless().count();
    let titles: usize = caseless().map(|single| single.places.len()).sum();
    if count <= LARGEST_ALPHABET && titles >= LEAST_TITLES_TO_AN_INITIAL * count {
        return singles;
    }
    let most = (count / FEWEST_RUNS).next_power_of_two().max(FEW_INITIALS);
    let mut joined = Vec::new();
    for script in singles.chunk_by(|a, b| is_caseless(a) && is_caseless(b)) {
        let gap = |single: &Initials| Gap::between("", "", &single.from);
        let gaps: Vec<Gap> = script.iter().map(gap).collect();
        for run in ranges::cut(&gaps, most) {
            let (first, last) = (&script[run.start], &script[run.end - 1]);
            joined.push(Initials {
                from: first.from.clone(),
                to: last.to.clone(),
                places: first.places.start..last.places.end,
            });
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language;

    fn labels(language: &str, titles: &[&str]) -> Vec<String> {
        let alphabet = Language::new(language.into(), Default::default()).alphabet;
        let mut titles = titles.to_vec();
        titles.sort_by_key(|title| alphabet.sort_key(title));
        let cut = by_initials(&alphabet, &titles);
        let covered: Vec<usize> = cut.iter().flat_map(|it| it.places.clone()).collect();
        assert!(cut.is_empty() || covered.into_iter().eq(0..titles.len()));
        cut.iter().map(Initials::label).collect()
    }

    #[test]
    fn a_list_is_cut_at_the_letters_of_its_language() {
        let titles = [
            "able",
            "Ärger",
            "Æon",
            "axe",
            "“Bee”",
            "3D",
            "10 tips",
            "?!",
        ];
        assert_eq!(labels("en", &titles), ["#", "0–9", "A", "B"]);
        assert_eq!(labels("sv", &titles[..2]), ["A", "Ä"]);
    }

    #[test]
    fn two_letters_come_only_where_all_share_the_first() {
        assert_eq!(
            labels("en", &["Bar", "bay", "Bee", "B 52"]),
            ["B", "Ba", "Be"]
        );
        assert!(labels("en", &["Note 1", "Note 2"]).is_empty());
    }

    #[test]
    fn a_few_chinese_titles_do_not_get_a_heading_each() {
        let titles: Vec<String> = ('一'..).step_by(7).take(30).map(String::from).collect();
        let labels = labels("zh", &titles.iter().map(String::as_str).collect::<Vec<_>>());
        assert!((2..=10).contains(&labels.len()), "{labels:?}");
    }

    #[test]
    fn many_chinese_initials_make_few_runs() {
        let mut titles: Vec<String> = ('一'..).step_by(7).take(900).map(String::from).collect();
        titles.push("Zoo".into());
        let labels = labels("en", &titles.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(labels[0], "Z");
        assert!((8..=30).contains(&labels.len()), "{labels:?}");
        assert!(labels[1..].iter().all(|label| label.contains('–')));
    }
}
