//! The site's language. A language tag and the config's `[words]` go in. Out comes a [`Language`], which gives
//! the theme's words, writes dates, sorts titles and knows the direction of text.

mod alphabet;
mod calendar;
mod words;

use icu_locale::{Locale, LocaleDirectionality, locale};
use jiff::civil::Date;

pub use alphabet::Alphabet;
pub use words::{OwnWords, Words};

use calendar::Calendar;

#[derive(Debug)]
pub struct Language {
    /// The tag is `de-AT`, also where the config has `de_AT`.
    pub tag: String,
    pub words: Words,
    pub alphabet: Alphabet,
    pub is_right_to_left: bool,
    pub is_english: bool,
    calendar: Calendar,
}

impl Language {
    /// Any `tag` is taken. What is not known of a language is as in English.
    pub fn new(tag: String, own_words: OwnWords) -> Language {
        let tag = tag.trim().replace('_', "-");
        let locale = Locale::try_from_str(&tag).unwrap_or(locale!("und"));
        Language {
            words: Words::new(&locale, own_words),
            alphabet: Alphabet::new(&locale),
            is_right_to_left: LocaleDirectionality::new_common().is_right_to_left(&locale.id),
            is_english: locale.id.language.as_str() == "en",
            calendar: Calendar::new(&locale),
            tag,
        }
    }

    /// Writes a day, such as "31 March 2025".
    pub fn day(&self, date: Date) -> String {
        self.calendar.day(date, &self.words)
    }

    /// Writes a month, such as "March 2025".
    pub fn month(&self, date: Date) -> String {
        self.calendar.month(date, &self.words)
    }
}
