//! The different words of a site: how each is spelled, its stem, and whether it could name a subject.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::Language;
use crate::language::tokens::is_unspaced;
use crate::text;

/// Each language has a list of the words that titles often have, and that say nothing of their subject.
const VAGUE_WORDS: [(&str, &str); 9] = [
    ("ar", include_str!("vague/ar.txt")),
    ("de", include_str!("vague/de.txt")),
    ("en", include_str!("vague/en.txt")),
    ("es", include_str!("vague/es.txt")),
    ("fr", include_str!("vague/fr.txt")),
    ("ja", include_str!("vague/ja.txt")),
    ("pt", include_str!("vague/pt.txt")),
    ("ru", include_str!("vague/ru.txt")),
    ("zh", include_str!("vague/zh.txt")),
];

/// A site is taken to have text in a language if that one's stop words are this share of all words.
const SHARE_OF_A_LANGUAGE: f64 = 0.04;

/// A word that comes before one of these is mostly a verb, or a preposition.
const ARTICLES: [&str; 33] = [
    "a", "an", "the", "your", "my", "our", "their", "its", "them", "these", "those", "some", "all",
    "any", "up", "out", "le", "la", "les", "un", "une", "vos", "votre", "el", "los", "las", "una",
    "tu", "tus", "o", "os", "um", "uma",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FormId(u32);

/// Stems are numbered in the order in which the site first has them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stem(u32);

impl Stem {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    /// Only the first letter is a capital.
    Capitalised,
    /// A later letter is a capital, as in "macOS" or "AWS".
    Mixed,
    /// The script has no capitals.
    None,
}

/// One spelling of a word.
pub struct Form {
    pub text: String,
    pub stem: Stem,
    pub case: Case,
    pub is_stop_word: bool,
    pub is_article: bool,
    pub is_vague: bool,
    has_letters: bool,
    uses: usize,
}

impl Form {
    pub fn has_meaning(&self) -> bool {
        self.has_letters && !self.is_stop_word
    }

    pub fn has_capital(&self) -> bool {
        matches!(self.case, Case::Capitalised | Case::Mixed)
    }
}

pub struct Vocabulary<'l> {
    language: &'l Language,
    forms: Vec<Form>,
    by_text: FxHashMap<Box<str>, FormId>,
    stems: FxHashMap<String, Stem>,
    /// The codes of the languages that the text is in.
    languages: Vec<&'l str>,
}

impl<'l> Vocabulary<'l> {
    pub fn new(language: &'l Language) -> Vocabulary<'l> {
        Vocabulary {
            language,
            forms: Vec::new(),
            by_text: FxHashMap::default(),
            stems: FxHashMap::default(),
            languages: Vec::new(),
        }
    }

    /// Counts one use of `word`.
    pub fn add(&mut self, word: &str) -> FormId {
        let id = self.intern(word);
        self.forms[id.0 as usize].uses += 1;
        id
    }

    /// A word of a code block is no use of the site's language.
    pub fn stem_of_code(&mut self, word: &str) -> Stem {
        let id = self.intern(word);
        self[id].stem
    }

    fn intern(&mut self, word: &str) -> FormId {
        if let Some(&id) = self.by_text.get(word) {
            return id;
        }
        let id = FormId(self.forms.len() as u32);
        let next = Stem(self.stems.len() as u32);
        self.forms.push(Form {
            text: text::nfc(word).into_owned(),
            stem: *self.stems.entry(self.language.stem(word)).or_insert(next),
            case: case_of(word),
            is_stop_word: false,
            is_article: false,
            is_vague: false,
            has_letters: word.contains(char::is_alphabetic),
            uses: 0,
        });
        self.by_text.insert(word.into(), id);
        id
    }

    pub fn stem_count(&self) -> usize {
        self.stems.len()
    }

    /// Returns the stems of `phrase`, unless the site never uses one of its words.
    pub fn stems_of(&self, phrase: &str) -> Option<Vec<Stem>> {
        let stems = self.language.stems(phrase).into_iter();
        let stems: Option<Vec<Stem>> = stems.map(|it| self.stems.get(&it).copied()).collect();
        stems.filter(|stems| !stems.is_empty())
    }

    /// Counts the uses of `word`, spelled just so.
    pub fn uses(&self, word: &str) -> usize {
        self.by_text.get(word).map_or(0, |&id| self[id].uses)
    }

    pub fn has_language(&self, code: &str) -> bool {
        self.languages.contains(&code)
    }

    /// Marks the stop words and the vague ones, once all words have been added.
    pub fn mark_common_words(&mut self) {
        self.languages = self.detect_languages();
        let lists = self.languages.iter().filter_map(stop_words::lookup);
        let stop_words: FxHashSet<&str> = lists.flatten().copied().collect();
        let mut vague: FxHashSet<Stem> = FxHashSet::default();
        for (_, list) in VAGUE_WORDS
            .iter()
            .filter(|(code, _)| self.has_language(code))
        {
            let lines = list.lines().filter(|line| !line.starts_with('#'));
            let words = lines.flat_map(str::split_whitespace);
            vague.extend(words.filter_map(|word| self.stems.get(&self.language.stem(word))));
        }
        for form in &mut self.forms {
            let folded = text::fold(&form.text);
            let is_grammar = form.text.chars().all(is_hiragana);
            form.is_stop_word = stop_words.contains(&*folded) || is_grammar;
            form.is_article = ARTICLES.contains(&&*folded);
        }
        self.mark_vague(|stem| vague.contains(&stem));
    }

    pub fn mark_vague(&mut self, is_vague: impl Fn(Stem) -> bool) {
        for form in &mut self.forms {
            form.is_vague |= is_vague(form.stem);
        }
    }

    /// Many sites name no language, or have two. English words turn up in all of them.
    fn detect_languages(&self) -> Vec<&'l str> {
        let all_uses: usize = self.forms.iter().map(|form| form.uses).sum();
        let english = stop_words::lookup("en").unwrap_or_default();
        let mut languages = vec!["en", self.language.code()];
        for (code, _) in VAGUE_WORDS {
            let words = stop_words::lookup(code).unwrap_or_default().iter();
            let is_telling = |word: &&&str| {
                !english.contains(word) && (word.chars().count() > 1 || word.contains(is_unspaced))
            };
            let uses: usize = words.filter(is_telling).map(|word| self.uses(word)).sum();
            if uses as f64 > SHARE_OF_A_LANGUAGE * all_uses as f64 {
                languages.push(code);
            }
        }
        languages
    }
}

impl Index<FormId> for Vocabulary<'_> {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.forms[id.0 as usize]
    }
}

/// Japanese writes its particles and endings in this script.
fn is_hiragana(c: char) -> bool {
    ('\u{3040}'..='\u{309f}').contains(&c)
}

fn case_of(word: &str) -> Case {
    if word.chars().skip(1).any(char::is_uppercase) {
        Case::Mixed
    } else if word.starts_with(char::is_uppercase) {
        Case::Capitalised
    } else if word.contains(char::is_lowercase) {
        Case::Lower
    } else {
        Case::None
    }
}
