//! The site's language. A language tag and the config's `[words]` go in. Out comes a [`Language`], which gives
//! the theme's words, writes dates, sorts titles, finds the stems of words and knows the direction of text.

mod names;
pub mod tokens;
mod words;

use icu_calendar::{Date as IcuDate, Gregorian};
use icu_collator::options::{CollatorOptions, Strength};
use icu_collator::preferences::CollationNumericOrdering;
use icu_collator::{Collator, CollatorBorrowed, CollatorPreferences};
use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::{M, YM, YMD};
use icu_locale::{Locale, LocaleDirectionality, locale};
use jiff::civil::Date;

use crate::text::{self, date, order};

pub use names::{is_known_code, is_tag};
pub use words::{OwnWords, Words};

#[derive(Debug)]
pub struct Language {
    /// The tag is `de-AT`, also where the config has `de_AT`.
    pub tag: String,
    code: String,
    pub words: Words,
    pub alphabet: Alphabet,
    pub is_right_to_left: bool,
    pub is_english: bool,
    /// A language has no formats if it writes its dates by the English patterns.
    formats: Option<Formats>,
}

impl Language {
    /// Any `tag` is taken. What is not known of a language is as in English.
    pub fn new(tag: String, own_words: OwnWords) -> Language {
        let tag = tag.trim().replace('_', "-");
        let locale = Locale::try_from_str(&tag).unwrap_or(locale!("und"));
        // To ICU, a bare `en` is American. Ours has the day first.
        let formats = (locale != locale!("en"))
            .then(|| Formats::new(&locale))
            .flatten();
        Language {
            code: locale.id.language.to_string(),
            words: Words::new(&locale, own_words),
            alphabet: Alphabet::new(&locale),
            is_right_to_left: LocaleDirectionality::new_common().is_right_to_left(&locale.id),
            is_english: locale.id.language.as_str() == "en",
            formats: formats.filter(Formats::has_month_names),
            tag,
        }
    }

    /// Returns the language without its region or script: `de` for `de-AT`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Writes a day, such as "31 March 2025".
    pub fn day(&self, date: Date) -> String {
        match self.formats_for(words::DATE).zip(icu_date(date)) {
            Some((formats, date)) => formats.day.format(&date).to_string(),
            None => self.by_pattern(words::DATE, "{day} {month} {year}", date),
        }
    }

    /// Writes a month, such as "March 2025".
    pub fn month(&self, date: Date) -> String {
        match self.formats_for(words::MONTH).zip(icu_date(date)) {
            Some((formats, date)) => formats.month.format(&date).to_string(),
            None => self.by_pattern(words::MONTH, "{month} {year}", date),
        }
    }

    /// ICU's formats give way to the site's own pattern under `key`, and to its names of months.
    fn formats_for(&self, key: &str) -> Option<&Formats> {
        self.formats
            .as_ref()
            .filter(|_| self.words.get(key).is_none() && !self.words.has_month_names())
    }

    fn by_pattern(&self, key: &str, default: &str, date: Date) -> String {
        let english = date::month_name(date);
        let own = self.words.get(&english.to_lowercase()).map(str::to_owned);
        let month = own
            .or_else(|| self.formats.as_ref()?.month_name(date))
            .unwrap_or_else(|| english.to_owned());
        let (day, year) = (date.day().to_string(), date.year().to_string());
        text::placeholders::fill(
            self.words.get(key).unwrap_or(default),
            &[("day", &day), ("month", &month), ("year", &year)],
        )
    }
}

type Formatter<Fields> = FixedCalendarDateTimeFormatter<Gregorian, Fields>;

#[derive(Debug)]
struct Formats {
    day: Formatter<YMD>,
    month: Formatter<YM>,
    month_name: Formatter<M>,
}

impl Formats {
    fn new(locale: &Locale) -> Option<Formats> {
        let preferences = locale.into();
        Some(Formats {
            day: Formatter::try_new(preferences, YMD::long()).ok()?,
            month: Formatter::try_new(preferences, YM::long()).ok()?,
            month_name: Formatter::try_new(preferences, M::long()).ok()?,
        })
    }

    fn month_name(&self, date: Date) -> Option<String> {
        Some(self.month_name.format(&icu_date(date)?).to_string())
    }

    /// A language that ICU has no data for gets those of no language, in which March is "M03".
    fn has_month_names(&self) -> bool {
        let of_no_language =
            Formats::new(&locale!("und")).and_then(|formats| formats.month_name(Date::ZERO));
        self.month_name(Date::ZERO) != of_no_language
    }
}

fn icu_date(date: Date) -> Option<IcuDate<Gregorian>> {
    IcuDate::try_new_gregorian(
        date.year().into(),
        date.month().unsigned_abs(),
        date.day().unsigned_abs(),
    )
    .ok()
}

#[derive(Debug)]
pub struct Alphabet {
    with_accents: CollatorBorrowed<'static>,
    /// Tells only those letters apart that have their own place in the alphabet.
    by_letter: CollatorBorrowed<'static>,
}

impl Alphabet {
    fn new(locale: &Locale) -> Alphabet {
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
    use super::*;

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
