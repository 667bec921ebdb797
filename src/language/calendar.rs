//! Days and months, as a language writes them.

use icu_calendar::{Date as IcuDate, Gregorian};
use icu_datetime::fieldsets::{M, YM, YMD};
use icu_datetime::{DateTimeFormatterPreferences, FixedCalendarDateTimeFormatter};
use icu_locale::{Locale, locale};
use jiff::civil::Date;

use super::words::{self, Words};
use crate::text::date;

type Formatter<Fields> = FixedCalendarDateTimeFormatter<Gregorian, Fields>;

/// A calendar has no formats if the language writes its dates by the English patterns.
#[derive(Debug)]
pub struct Calendar(Option<Formats>);

#[derive(Debug)]
struct Formats {
    day: Formatter<YMD>,
    month: Formatter<YM>,
    month_name: Formatter<M>,
}

impl Formats {
    fn new(locale: &Locale) -> Option<Formats> {
        let preferences = DateTimeFormatterPreferences::from(locale);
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

impl Calendar {
    pub fn new(locale: &Locale) -> Calendar {
        // To ICU, a bare `en` is American. Ours has the day first.
        if *locale == locale!("en") {
            return Calendar(None);
        }
        Calendar(Formats::new(locale).filter(Formats::has_month_names))
    }

    pub fn day(&self, date: Date, words: &Words) -> String {
        match (
            self.formats_unless_overridden(words::DATE, words),
            icu_date(date),
        ) {
            (Some(formats), Some(date)) => formats.day.format(&date).to_string(),
            _ => self.by_pattern(
                words.get(words::DATE).unwrap_or("{day} {month} {year}"),
                date,
                words,
            ),
        }
    }

    pub fn month(&self, date: Date, words: &Words) -> String {
        match (
            self.formats_unless_overridden(words::MONTH, words),
            icu_date(date),
        ) {
            (Some(formats), Some(date)) => formats.month.format(&date).to_string(),
            _ => self.by_pattern(
                words.get(words::MONTH).unwrap_or("{month} {year}"),
                date,
                words,
            ),
        }
    }

    fn formats_unless_overridden(&self, pattern: &str, words: &Words) -> Option<&Formats> {
        self.0
            .as_ref()
            .filter(|_| words.get(pattern).is_none() && !words.has_month_names())
    }

    fn by_pattern(&self, pattern: &str, date: Date, words: &Words) -> String {
        let english = date::month_name(date);
        let own = words.get(&english.to_lowercase()).map(str::to_owned);
        let month = own
            .or_else(|| self.0.as_ref()?.month_name(date))
            .unwrap_or_else(|| english.to_owned());
        let (day, year) = (date.day().to_string(), date.year().to_string());
        crate::text::placeholders::fill(
            pattern,
            &[("day", &day), ("month", &month), ("year", &year)],
        )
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
