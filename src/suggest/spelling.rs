//! Names that look like spellings of one.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use crate::language::Language;
use crate::language::tokens::singular;
use crate::text::{self, tag};

/// Shorter words that differ in one letter are mostly different words: "pasta" and "paste".
const SHORTEST_WITH_TYPO: usize = 7;

/// A short form lacks up to this many letters of the name: "Postgres" for "PostgreSQL".
const MOST_LETTERS_DROPPED: usize = 2;

/// How two names differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    /// They differ in case, punctuation or a plural s, and so are surely one.
    Form,
    /// They differ in accents or in their endings, as both "Buch" and "Bücher" do, and "Küche" and "Kuchen".
    Inflection,
    /// They differ in one letter, and may be two words.
    Typo,
    /// One is the initials of the other, and may stand for something else.
    Initials,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LookAlike {
    pub indices: [usize; 2],
    pub difference: Difference,
}

/// Returns each two of the `names` that may be spellings of one.
pub fn look_alikes(names: &[&str], language: &Language) -> BTreeSet<LookAlike> {
    let skeletons: Vec<String> = names
        .iter()
        .map(|name| skeleton(&without_accents(name), language))
        .collect();
    // Two words are one typo apart only if dropping at most one letter of each makes them equal.
    let mut by_variant: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, skeleton) in skeletons
        .iter()
        .enumerate()
        .filter(|(_, skeleton)| !skeleton.is_empty())
    {
        let shortened = skeleton
            .char_indices()
            .map(|(at, c)| format!("{}{}", &skeleton[..at], &skeleton[at + c.len_utf8()..]));
        let shortened = shortened.filter(|_| may_have_typo(skeleton));
        for variant in shortened
            .chain([skeleton.clone()])
            .chain(initials(names[index]))
        {
            by_variant.entry(variant).or_default().push(index);
        }
    }
    let difference = |a: usize, b: usize| {
        let (one, other) = (&skeletons[a], &skeletons[b]);
        let is_short =
            initials(names[b]).as_ref() == Some(one) || initials(names[a]).as_ref() == Some(other);
        let (mut above, mut other_above) = (tag::key(names[a]), tag::key(names[b]));
        above.pop();
        other_above.pop();
        if above != other_above {
            None
        } else if singular(&letters_of(names[a])) == singular(&letters_of(names[b])) {
            Some(Difference::Form)
        } else if one == other {
            Some(Difference::Inflection)
        } else if is_typo(one, other) {
            Some(Difference::Typo)
        } else {
            is_short.then_some(Difference::Initials)
        }
    };
    let mut pairs = BTreeSet::new();
    for sharers in by_variant.values() {
        for (position, &second) in sharers.iter().enumerate() {
            for &first in sharers[..position].iter().filter(|&&it| it != second) {
                let indices = [first, second];
                pairs.extend(difference(first, second).map(|difference| LookAlike {
                    indices,
                    difference,
                }));
            }
        }
    }
    pairs
}

/// A letter that is added at either end makes another name, as in "firewalld".
fn is_typo(one: &str, other: &str) -> bool {
    let is_within = one.contains(other) || other.contains(one);
    may_have_typo(one)
        && may_have_typo(other)
        && !is_within
        && strsim::osa_distance(one, other) == 1
}

/// Whether one name is the other without its version or its last letters, or is its initials.
pub fn is_short_form(one: &str, other: &str) -> bool {
    const SHORTEST_START: usize = 3;
    let is_short_for = |short: &str, long: &str| {
        let short = text::fold(short);
        let is_start = text::fold(long).strip_prefix(&*short).is_some_and(|rest| {
            let is_version = rest.chars().all(|c| c.is_numeric() || c == '.');
            is_version || (rest.is_ascii() && rest.len() <= MOST_LETTERS_DROPPED)
        });
        (is_start && short.len() >= SHORTEST_START) || initials(long).is_some_and(|it| it == short)
    };
    is_short_for(one, other) || is_short_for(other, one)
}

/// Whether one word is the other cut short, or both start alike for long: "repo" and "repository".
pub fn share_a_root(one: &str, other: &str) -> bool {
    const SHORTEST_CLIPPING: usize = 4;
    const SHORTEST_ROOT: usize = 7;
    let [one, other] = [one, other].map(text::fold);
    let shared = one
        .chars()
        .zip(other.chars())
        .take_while(|(a, b)| a == b)
        .count();
    let is_clipping = shared == one.chars().count().min(other.chars().count());
    let is_in_word = |c: char| c.is_alphabetic() || c == '.';
    let are_words = one.chars().chain(other.chars()).all(is_in_word);
    let has_long_root = shared >= SHORTEST_ROOT
        && one
            .chars()
            .take(shared + 1)
            .chain(other.chars().take(shared + 1))
            .all(char::is_alphabetic);
    has_long_root || (are_words && is_clipping && shared >= SHORTEST_CLIPPING)
}

/// Returns what the forms of one name have in common.
pub fn skeleton(name: &str, language: &Language) -> String {
    language.stem(&letters_of(name))
}

fn without_accents(name: &str) -> String {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    name.nfd().filter(|c| !is_accent(c)).collect()
}

/// Returns the name in lower case, without its spaces and punctuation.
fn letters_of(name: &str) -> String {
    let folded = text::fold(name);
    // The dot of 1.10 tells it from 11.0.
    let is_kept = |c: &char| {
        text::slug::is_letter(*c)
            || "+#".contains(*c)
            || (*c == '.' && folded.contains(char::is_numeric))
    };
    folded.chars().filter(is_kept).collect()
}

/// Versions differ in one character on purpose.
fn may_have_typo(skeleton: &str) -> bool {
    skeleton.chars().count() >= SHORTEST_WITH_TYPO && !skeleton.contains(char::is_numeric)
}

/// Returns "js" for "JavaScript", and "ml" for "machine learning".
fn initials(name: &str) -> Option<String> {
    let before = std::iter::once(' ').chain(name.chars());
    let starts_word = |&(before, c): &(char, char)| {
        c.is_alphabetic()
            && (!before.is_alphanumeric() || (before.is_lowercase() && c.is_uppercase()))
    };
    let initials: String = before
        .zip(name.chars())
        .filter(starts_word)
        .flat_map(|(_, c)| c.to_lowercase())
        .collect();
    Some(initials).filter(|initials| initials.chars().count() > 1)
}

#[cfg(test)]
mod tests {
    use super::is_short_form;
    use crate::language::Language;

    fn look_alikes(names: &[&str]) -> Vec<super::LookAlike> {
        let english = Language::new("en".into(), Default::default());
        Vec::from_iter(super::look_alikes(names, &english))
    }

    #[test]
    fn a_short_form_lacks_a_version_or_two_letters() {
        assert!(is_short_form("SQLite", "sqlite3") && is_short_form("macOS", "Mac"));
        assert!(is_short_form("JS", "JavaScript"));
        assert!(!is_short_form("SQL", "SQLite") && !is_short_form("Git", "GitHub"));
    }

    #[test]
    fn spellings_of_one_name_are_alike() {
        let pairs = [
            ["cookie", "Cookies"],
            ["tomato", "tomatoes"],
            ["berry", "berries"],
            ["e-mail", "email"],
            ["Node.js", "nodejs"],
            ["café", "cafe"],
            ["kubernetes", "kuberentes"],
            ["js", "JavaScript"],
            ["machine learning", "ML"],
        ];
        for pair in pairs {
            assert_eq!(look_alikes(&pair).len(), 1, "{pair:?}");
        }
    }

    #[test]
    fn different_names_are_not() {
        let names = [
            "pasta",
            "paste",
            "C",
            "C++",
            "C#",
            "css",
            "cs",
            "python2",
            "python3",
            "v1.10",
            "v11.0",
            "past",
            "firewall",
            "firewalld",
            "🍞",
            "🍰",
        ];
        assert_eq!(look_alikes(&names), []);
    }
}
