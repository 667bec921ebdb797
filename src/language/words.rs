//! The words that the theme puts on a page.

use std::collections::{BTreeMap, BTreeSet};

use icu_locale::Locale;
use icu_plurals::{PluralCategory, PluralRules};
use serde::Deserialize;

use crate::text::date::MONTHS;
use crate::text::placeholders::fill;

macro_rules! embed {
    ($($code:literal),*) => { [$(($code, include_str!(concat!("words/", $code, ".toml")))),*] };
}

const SHIPPED: [(&str, &str); 9] = embed!("en", "de", "fr", "es", "pt", "ru", "ja", "zh", "ar");

/// The patterns for a day and for a month. Like the months' names, they are ICU's unless the site sets them.
pub const DATE: &str = "date";
pub const MONTH: &str = "month";

const CALLOUT: &str = "callout_";

/// The config's `[words]`.
pub type OwnWords = BTreeMap<String, ThemeWord>;

#[derive(Clone, Debug, Hash, Deserialize)]
#[serde(
    untagged,
    expecting = "expected text, or plural forms such as { one = \"…\", other = \"…\" }"
)]
pub enum ThemeWord {
    Text(String),
    Plural(Box<PluralForms>),
}

/// The forms of a word, by Unicode's plural categories.
#[derive(Clone, Debug, Hash, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PluralForms {
    zero: Option<String>,
    one: Option<String>,
    two: Option<String>,
    few: Option<String>,
    many: Option<String>,
    other: String,
}

impl ThemeWord {
    fn placeholders(&self) -> BTreeSet<&str> {
        let after_braces = self.form(PluralCategory::Other).split('{').skip(1);
        after_braces
            .filter_map(|part| Some(part.split_once('}')?.0))
            .collect()
    }

    fn form(&self, category: PluralCategory) -> &str {
        let forms = match self {
            ThemeWord::Text(text) => return text,
            ThemeWord::Plural(forms) => forms,
        };
        let form = match category {
            PluralCategory::Zero => &forms.zero,
            PluralCategory::One => &forms.one,
            PluralCategory::Two => &forms.two,
            PluralCategory::Few => &forms.few,
            PluralCategory::Many => &forms.many,
            PluralCategory::Other => &None,
        };
        form.as_ref().unwrap_or(&forms.other)
    }
}

#[derive(Debug)]
pub struct Words {
    pub own: OwnWords,
    /// The shipped words are in the site's language, or else in English.
    shipped: BTreeMap<String, ThemeWord>,
    pub are_translated: bool,
    plurals: Option<PluralRules>,
}

impl Words {
    pub fn new(locale: &Locale, own: OwnWords) -> Words {
        let translation = shipped(locale.id.language.as_str());
        Words {
            own,
            are_translated: translation.is_some(),
            shipped: translation.or_else(|| shipped("en")).unwrap_or_default(),
            plurals: PluralRules::try_new_cardinal(locale.into()).ok(),
        }
    }

    fn word(&self, key: &str) -> Option<&ThemeWord> {
        self.own.get(key).or_else(|| self.shipped.get(key))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        Some(self.word(key)?.form(PluralCategory::Other))
    }

    /// One of the theme's own words, which every language has.
    pub fn text<'w>(&'w self, key: &'w str) -> &'w str {
        self.get(key).unwrap_or(key)
    }

    /// Returns the word in the form that `count` takes, with its placeholders filled.
    pub fn phrase(&self, key: &str, count: Option<u64>, values: &[(&str, &str)]) -> String {
        let category = match (count, &self.plurals) {
            (Some(count), Some(rules)) if self.are_translated || self.own.contains_key(key) => {
                rules.category_for(count)
            }
            (Some(1), _) => PluralCategory::One,
            _ => PluralCategory::Other,
        };
        let count = count.map(|count| count.to_string());
        let mut values = values.to_vec();
        values.extend(count.as_deref().map(|count| ("count", count)));
        fill(
            self.word(key).map_or(key, |word| word.form(category)),
            &values,
        )
    }

    /// Returns the title of a callout whose author gave it none.
    pub fn callout(&self, kind: &str) -> Option<&str> {
        self.get(&format!("{CALLOUT}{kind}"))
    }

    pub fn has_month_names(&self) -> bool {
        self.own.keys().any(|key| is_month(key))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.shipped_keys()
            .chain(self.own.keys().map(String::as_str))
    }

    pub fn shipped_keys(&self) -> impl Iterator<Item = &str> {
        self.shipped.keys().map(String::as_str)
    }

    /// If the site's word `key` has a placeholder that nothing fills, this returns those that it could have.
    pub fn misfit(&self, key: &str) -> Option<BTreeSet<&str>> {
        let typed = self.own.get(key)?.placeholders();
        let is_pattern = [DATE, MONTH].contains(&key);
        let known = if is_pattern {
            BTreeSet::from(["day", "month", "year"])
        } else {
            self.shipped.get(key)?.placeholders()
        };
        (!typed.is_subset(&known) || (is_pattern && typed.is_empty())).then_some(known)
    }

    /// Whether css-build has a use for the word. Any other is only for the site's own templates.
    pub fn is_built_in(&self, key: &str) -> bool {
        self.shipped.contains_key(key)
            || is_month(key)
            || [DATE, MONTH].contains(&key)
            || key.starts_with(CALLOUT)
    }
}

fn is_month(key: &str) -> bool {
    MONTHS.iter().any(|month| month.to_lowercase() == key)
}

fn shipped(code: &str) -> Option<BTreeMap<String, ThemeWord>> {
    let (_, source) = SHIPPED.iter().find(|(known, _)| *known == code)?;
    toml::from_str(source).ok()
}

#[cfg(test)]
mod tests {
    use super::{SHIPPED, shipped};

    #[test]
    fn every_language_has_every_word_with_the_same_placeholders() {
        let english = shipped("en").unwrap();
        for (code, _) in SHIPPED {
            let words = shipped(code).unwrap();
            assert!(words.keys().eq(english.keys()), "{code}");
            for (key, word) in &words {
                assert_eq!(
                    word.placeholders(),
                    english[key].placeholders(),
                    "{code}: {key}"
                );
            }
        }
    }
}
