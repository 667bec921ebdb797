//! Names that look like spellings of one.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use crate::text::{self, tag};

/// Shorter words that differ in one letter are mostly different words: "pasta" and "paste".
const SHORTEST_WITH_TYPO: usize = 7;

/// Returns the words of `text`, folded, with English plurals made singular. `C++` and `C#` are not
/// `C`.
pub fn words(text: &str) -> Vec<String> {
    let folded = text::fold(text);
    let words = folded.split(|c: char| !text::slug::is_letter(c) && c != '+' && c != '#');
    words
        .filter(|word| !word.is_empty())
        .map(singular)
        .collect()
}

/// The result is not always the true singular, but it is the same for both forms: "cookie" and
/// "cookies" give "cooki".
fn singular(word: &str) -> String {
    const SHORTEST_STEM: usize = 3;
    let is_long = |stem: &&str| stem.chars().count() >= SHORTEST_STEM;
    let stem = word
        .strip_suffix('s')
        .filter(|stem| is_long(stem) && !stem.ends_with('s'))
        .unwrap_or(word);
    let takes_es = |stem: &&str| {
        ["ch", "sh", "ss", "x", "o", "i"]
            .iter()
            .any(|end| stem.ends_with(end))
    };
    let stem = stem
        .strip_suffix('e')
        .filter(is_long)
        .filter(takes_es)
        .unwrap_or(stem);
    stem.strip_suffix('y')
        .filter(is_long)
        .map_or_else(|| stem.to_owned(), |start| format!("{start}i"))
}

/// Returns the indices of each two names that differ only in punctuation, accents, a plural or one
/// typo, or of which one is the other's initials.
pub fn look_alikes(names: &[&str]) -> BTreeSet<[usize; 2]> {
    let skeletons: Vec<String> = names.iter().map(|name| skeleton(name)).collect();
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
    let are_alike = |a: usize, b: usize| {
        let (one, other) = (&skeletons[a], &skeletons[b]);
        let is_typo =
            may_have_typo(one) && may_have_typo(other) && strsim::osa_distance(one, other) == 1;
        let is_short =
            initials(names[b]).as_ref() == Some(one) || initials(names[a]).as_ref() == Some(other);
        let is_nested_alike = tag::levels(names[a]).len() == tag::levels(names[b]).len();
        one == other || (is_nested_alike && (is_typo || is_short))
    };
    let mut pairs = BTreeSet::new();
    for sharers in by_variant.values() {
        for (position, &second) in sharers.iter().enumerate() {
            let firsts = sharers[..position]
                .iter()
                .filter(|&&first| first != second && are_alike(first, second));
            pairs.extend(firsts.map(|&first| [first, second]));
        }
    }
    pairs
}

fn skeleton(name: &str) -> String {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let bare: String = name.nfd().filter(|c| !is_accent(c)).collect();
    let folded = text::fold(&bare);
    // The dot of 1.10 tells it from 11.0.
    let is_kept = |c: &char| {
        text::slug::is_letter(*c)
            || "+#".contains(*c)
            || (*c == '.' && folded.contains(char::is_numeric))
    };
    singular(&folded.chars().filter(is_kept).collect::<String>())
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
    use super::look_alikes;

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
            "pasta", "paste", "C", "C++", "C#", "css", "cs", "python2", "python3", "v1.10",
            "v11.0", "past", "🍞", "🍰",
        ];
        assert_eq!(look_alikes(&names), [].into());
    }
}
