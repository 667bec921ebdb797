//! Text as words: where each one starts and ends, and which are forms of one word.

use icu_segmenter::WordSegmenter;
use icu_segmenter::options::WordBreakInvariantOptions;
use rust_stemmers::{Algorithm, Stemmer};

use super::Language;
use crate::text::{self, slug};

/// These are no plurals of the words that they start with.
const NO_PLURALS: [&str; 4] = ["https", "news", "rails", "windows"];

/// A shorter word that ends in an s is mostly an abbreviation, such as "DNS".
const SHORTEST_SINGULAR: usize = 3;

/// Each ending of a noun comes with what its stem has there. The first that fits is taken.
const ROMANCE_ENDINGS: [(&str, &str); 8] = [
    ("ones", "ón"),
    ("ões", "ão"),
    ("eaux", "eau"),
    ("aux", "al"),
    ("gens", "gem"),
    ("es", ""),
    ("s", ""),
    ("e", ""),
];

/// What stands between a word and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gap {
    /// The word starts a sentence, so a capital says nothing of it.
    Sentence,
    Punctuation,
    Space,
    Hyphen,
    Underscore,
    /// A dot joins the words, as in "Node.js".
    Dot,
    /// The words touch, as they do in Chinese and Japanese.
    Nothing,
}

impl Gap {
    fn of(between: &str) -> Gap {
        let ends_sentence = |c: char| "\n.!?:;|\"“„«•–—。！？：؟".contains(c);
        match between {
            "" => Gap::Nothing,
            " " => Gap::Space,
            "-" | "\u{2011}" => Gap::Hyphen,
            "_" => Gap::Underscore,
            "." => Gap::Dot,
            _ if between.contains(ends_sentence) => Gap::Sentence,
            _ if between.trim().is_empty() => Gap::Space,
            _ => Gap::Punctuation,
        }
    }

    /// Whether the two words are written as one, with a mark between them.
    pub fn is_joint(self) -> bool {
        matches!(self, Gap::Hyphen | Gap::Underscore | Gap::Dot)
    }

    /// Returns the gap as it is written within a phrase, or `None` if no phrase goes across it.
    pub fn within_phrase(self) -> Option<&'static str> {
        match self {
            Gap::Sentence | Gap::Punctuation => None,
            Gap::Space => Some(" "),
            Gap::Hyphen => Some("-"),
            Gap::Underscore => Some("_"),
            Gap::Dot => Some("."),
            Gap::Nothing => Some(""),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub text: &'t str,
    pub offset: usize,
    pub gap: Gap,
}

/// Splits `text` into words. `C++`, `C#` and `.NET` keep their marks.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut end = 0;
    while let Some(distance) = text[end..].find(slug::is_letter) {
        let mut start = end + distance;
        let length = run_length(&text[start..]);
        let has_leading_dot = text[end..start].ends_with(" .") || &text[..start] == ".";
        let (run, gap_start) = (&text[start..start + length], end);
        end = start + length;
        if run.starts_with(is_unspaced) {
            let gap = Gap::of(&text[gap_start..start]);
            push_segments(&mut tokens, run, start, gap);
        } else {
            start -= usize::from(has_leading_dot);
            end += trailing_marks(&text[end..]);
            tokens.push(Token {
                text: &text[start..end],
                offset: start,
                gap: Gap::of(&text[gap_start..start]),
            });
        }
    }
    if let Some(first) = tokens.first_mut() {
        first.gap = Gap::Sentence;
    }
    tokens
}

/// Whether `c` is of a script that has no spaces between its words. Korean has them.
pub fn is_unspaced(c: char) -> bool {
    text::is_cjk(c) && !text::is_hangul(c)
}

/// Measures the letters that `text` starts with, up to a change between spaced and unspaced ones.
fn run_length(text: &str) -> usize {
    let starts_unspaced = text.starts_with(is_unspaced);
    let ends_run = |c: char| {
        !(c.is_ascii_alphanumeric() || (!c.is_ascii() && slug::is_letter(c)))
            || (!c.is_ascii() && is_unspaced(c)) != starts_unspaced
    };
    text.find(ends_run).unwrap_or(text.len())
}

fn trailing_marks(rest: &str) -> usize {
    let ends_word = |mark: &&str| {
        rest.strip_prefix(mark).is_some_and(|after| {
            !after.starts_with(|c: char| c.is_ascii_alphanumeric() && *mark == "#")
        })
    };
    ["++", "#"].into_iter().find(ends_word).map_or(0, str::len)
}

fn push_segments<'t>(tokens: &mut Vec<Token<'t>>, run: &'t str, offset: usize, mut gap: Gap) {
    let segmenter = WordSegmenter::new_dictionary(WordBreakInvariantOptions::default());
    let mut start = 0;
    for end in segmenter.segment_str(run).filter(|&end| end > 0) {
        tokens.push(Token {
            text: &run[start..end],
            offset: offset + start,
            gap,
        });
        (start, gap) = (end, Gap::Nothing);
    }
}

impl Language {
    /// Returns what all forms of `word` have in common, whatever their case. It need not be a word.
    pub fn stem(&self, word: &str) -> String {
        let folded = text::fold(word);
        let snowball = |algorithm| Stemmer::create(algorithm).stem(&folded).into_owned();
        // Snowball would make one word of "container" and "contain", or of "casa" and "caso".
        match (folded.chars().next(), self.code()) {
            (Some('\u{400}'..='\u{4ff}'), _) => snowball(Algorithm::Russian),
            (Some('\u{600}'..='\u{6ff}'), _) => snowball(Algorithm::Arabic),
            (_, "de") => {
                // It also drops the umlaut that tells "Küche" from "Kuchen".
                let length = snowball(Algorithm::German).chars().count();
                folded.replace('ß', "ss").chars().take(length).collect()
            }
            (_, "es" | "fr" | "pt") => romance_singular(&folded),
            _ => singular(&folded),
        }
    }

    /// Returns the [stem](Language::stem) of each word of `text`.
    pub fn stems(&self, text: &str) -> Vec<String> {
        let tokens = tokens(text).into_iter();
        tokens.map(|token| self.stem(token.text)).collect()
    }
}

/// The result is not always the true singular, but it is the same for both forms: "cookie" and
/// "cookies" give "cooki".
pub fn singular(word: &str) -> String {
    if NO_PLURALS.contains(&word) {
        return word.to_owned();
    }
    let is_long = |stem: &&str| stem.chars().count() >= SHORTEST_SINGULAR;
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

/// Like [`singular`], for Spanish, French and Portuguese: "flor" and "flores" both give "flor".
fn romance_singular(word: &str) -> String {
    let stem = ROMANCE_ENDINGS.iter().find_map(|(ending, in_stem)| {
        let start = word.strip_suffix(ending)?;
        (start.chars().count() >= SHORTEST_SINGULAR).then(|| format!("{start}{in_stem}"))
    });
    stem.unwrap_or_else(|| word.to_owned())
}

#[cfg(test)]
mod tests {
    use super::{Gap, tokens};
    use crate::language::Language;

    fn words(text: &str) -> Vec<&str> {
        tokens(text).iter().map(|token| token.text).collect()
    }

    #[test]
    fn names_keep_their_marks() {
        assert_eq!(
            words("C++, C# and .NET; a#b"),
            ["C++", "C#", "and", ".NET", "a", "b"]
        );
    }

    #[test]
    fn chinese_and_japanese_are_split_by_a_dictionary() {
        assert_eq!(words("用Python分析数据"), ["用", "Python", "分析", "数据"]);
        assert_eq!(words("写真を編集"), ["写真", "を", "編集"]);
    }

    #[test]
    fn a_gap_says_how_two_words_are_joined() {
        let gaps = tokens("Use Node.js, shot-scraper. Then").into_iter();
        let gaps: Vec<Gap> = gaps.map(|token| token.gap).collect();
        use Gap::{Dot, Hyphen, Punctuation, Sentence, Space};
        assert_eq!(gaps, [Sentence, Space, Dot, Punctuation, Hyphen, Sentence]);
    }

    #[test]
    fn forms_of_one_word_share_a_stem() {
        for (tag, one, other) in [
            ("en", "Cookies", "cookie"),
            ("en", "berry", "berries"),
            ("de", "Kuchen", "Kuchens"),
            ("es", "ensalada", "Ensaladas"),
            ("es", "canción", "canciones"),
            ("pt", "limão", "limões"),
            ("fr", "gâteau", "gâteaux"),
            ("pt-BR", "bolo", "bolos"),
            ("ru", "книга", "книгами"),
            ("ar", "الكتاب", "كتاب"),
        ] {
            let language = Language::new(tag.into(), Default::default());
            assert_eq!(language.stem(one), language.stem(other), "{tag}");
        }
    }

    #[test]
    fn different_words_do_not() {
        for (tag, one, other) in [
            ("en", "HTTPS", "HTTP"),
            ("de", "Küche", "Kuchen"),
            ("es", "casa", "caso"),
            ("fr", "pâte", "pâté"),
        ] {
            let language = Language::new(tag.into(), Default::default());
            assert_ne!(language.stem(one), language.stem(other), "{tag}");
        }
    }
}
