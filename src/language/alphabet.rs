//! Alphabetical order, as a language has it.

use icu_collator::options::{CollatorOptions, Strength};
use icu_collator::preferences::CollationNumericOrdering;
use icu_collator::{Collator, CollatorBorrowed, CollatorPreferences};
use icu_locale::Locale;

use crate::text::{self, order};

#[derive(Debug)]
pub struct Alphabet {
    with_accents: CollatorBorrowed<'static>,
    /// Tells only those letters apart that have their own place in the alphabet.
    by_letter: CollatorBorrowed<'static>,
}

impl Alphabet {
    pub fn new(locale: &Locale) -> Alphabet {
        Alphabet {
            with_accents: collator(locale, Strength::Secondary),
            by_letter: collator(locale, Strength::Primary),
        }
    }

    /// Sorts titles without regard to case or leading punctuation, and puts "Part 9" before "Part 10".
    pub fn sort_key(&self, title: &str) -> Vec<u8> {
        let mut key = Vec::new();
        let Ok(()) = self
            .with_accents
            .write_sort_key_to(order::from_first_letter(title), &mut key);
        key
    }

    /// Returns `title` in lower case, with only the accents that make a letter of their own: those of Swedish
    /// "å" and Spanish "ñ", but not that of German "ä".
    pub fn letters(&self, title: &str) -> String {
        let mut letters = String::new();
        for letter in text::fold(order::from_first_letter(title)).chars() {
            let typed = letter.to_string();
            let bare = order::without_accents(&typed);
            let is_same_letter = letter.is_ascii() || self.by_letter.compare(&typed, &bare).is_eq();
            letters.push_str(if is_same_letter { &bare } else { &typed });
        }
        order::with_sortable_numbers(letters.chars())
    }
}

fn collator(locale: &Locale, strength: Strength) -> CollatorBorrowed<'static> {
    let mut preferences = CollatorPreferences::from(locale);
    preferences.numeric_ordering = Some(CollationNumericOrdering::True);
    let mut options = CollatorOptions::default();
    options.strength = Some(strength);
    let of_no_language = |_| Collator::try_new(CollatorPreferences::default(), options);
    Collator::try_new(preferences, options)
        .or_else(of_no_language)
        .expect("the root collation is compiled in")
}

#[cfg(test)]
mod tests {
    use icu_locale::locale;

    use super::Alphabet;

    #[test]
    fn an_accent_stays_only_where_it_makes_a_letter() {
        assert_eq!(Alphabet::new(&locale!("de")).letters("„Ärger"), "arger");
        assert_eq!(
            Alphabet::new(&locale!("sv")).letters("Ärlig idé"),
            "ärlig ide"
        );
        assert_eq!(Alphabet::new(&locale!("es")).letters("Ñandú"), "ñandu");
    }
}
