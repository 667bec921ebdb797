//! What stands above a table, or what a JSON list is called. It tells the next part of a table from
//! another period or segment, which must not be added to it.

use super::names::{self, Names};
use crate::stats::dates::Period;
use crate::stats::privacy::quotable;
use crate::text::date;

const LONGEST_NAME: usize = 60;

/// What the list of pages is called, beside others.
const PAGE_LISTS: Names =
    Names("pages|top pages|pageviews|views|hits|paths|top paths|urls|requests|popular pages");

/// Words in the names of lists that hold only some of the views, or none.
const ASIDES: Names = Names(
    "entry|entries|entrance|exit|exits|referrer|referrers|referer|referers|outbound|outlinks|404|errors|conversions|\
     bots|crawlers|copy|summary|Zusammenfassung",
);

/// Words that are in the names of such lists, and of a site's sections too.
const ASIDES_OR_SECTIONS: Names = Names("landing|sources|downloads|events|goals");

/// Words in the titles of segments.
const SEGMENTS: Names =
    Names("segment|traffic|users|organic|direct|paid|referral|mobile|desktop|tablet|returning");

#[derive(Clone, Default, PartialEq)]
pub struct Heading {
    /// The keys that lead to a list; or a sheet's name, and the last line above the table.
    name: String,
    pub kind: Kind,
    pub period: Option<Period>,
    /// Which export it is in, where several were joined into one file.
    export: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Caption,
    List,
    /// One of several lists that have the same name, such as the reports of a batch.
    NumberedList,
}

/// Which of several tables to take, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Whole,
    Pages,
    Plain,
    Aside,
}

impl Heading {
    pub fn new(name: &str, kind: Kind) -> Heading {
        Heading {
            name: name.to_owned(),
            kind,
            ..Heading::default()
        }
    }

    /// `None` if it has none.
    pub fn quoted_name(&self) -> Option<String> {
        (!self.name.is_empty()).then(|| format!("`{}`", quotable(&self.name, LONGEST_NAME)))
    }

    /// Takes what has been said so far. A list keeps its name.
    pub fn take(&mut self) -> Heading {
        match self.kind {
            Kind::Caption => std::mem::replace(
                self,
                Heading {
                    export: self.export,
                    ..Heading::default()
                },
            ),
            Kind::List | Kind::NumberedList => self.clone(),
        }
    }

    /// Takes in a comment or a title. Google Analytics starts an export with a rule, and writes its days as `20250131`.
    pub fn add_line(&mut self, line: &str) {
        if self.kind != Kind::Caption {
            return;
        }
        let line = line.trim_start_matches('#').trim();
        let is_compact_day = |digits: &&str| digits.len() == "20250131".len();
        let days = line
            .split(|c: char| !c.is_ascii_digit())
            .filter(is_compact_day)
            .filter_map(date::parse);
        match days
            .map(|day| Some(Period::of_day(day)))
            .fold(None, Period::span)
        {
            Some(period) => self.period = Period::span(self.period, Some(period)),
            None if line.starts_with("---") => self.export += 1,
            None if !line.is_empty() => line.clone_into(&mut self.name),
            None => {}
        }
    }

    /// Takes in the name of the sheet that the table is on.
    pub fn on_sheet(mut self, sheet: &str) -> Heading {
        let is_telling = standing_of(sheet, self.kind) != Standing::Plain;
        if !sheet.is_empty() && (self.name.is_empty() || is_telling) {
            sheet.clone_into(&mut self.name);
        }
        self
    }

    pub fn standing(&self) -> Standing {
        standing_of(&self.name, self.kind)
    }

    /// Whether the rows under this heading are more of those under `earlier`.
    pub fn continues(&self, earlier: &Heading) -> bool {
        match (self.kind, self.period, earlier.period) {
            (Kind::List | Kind::NumberedList, ..) => self.name == earlier.name,
            // One export has several periods only to compare them.
            (Kind::Caption, Some(period), Some(other)) => {
                self.export != earlier.export && !period.overlaps(other)
            }
            _ if self.name.is_empty() || self.name == earlier.name => true,
            // "February" is more of "January", but "Previous month" and "Mobile" are not.
            _ => !self.names_a_comparison() && !earlier.names_a_comparison(),
        }
    }

    fn names_a_comparison(&self) -> bool {
        self.standing() != Standing::Plain
            || SEGMENTS.has_word_of(&self.name)
            || names::ends_today(&self.name)
    }

    /// Whether it could be the name of a part of the site, as "Events" or "Landing pages" could.
    pub fn may_name_a_section(&self) -> bool {
        let is_period = self.period.is_some()
            || names::PERIOD_WORDS.has_word_of(&self.name)
            || names::ends_today(&self.name);
        let is_aside =
            self.standing() == Standing::Aside && !ASIDES_OR_SECTIONS.has_word_of(&self.name);
        let is_named = self.kind == Kind::Caption && !self.name.is_empty();
        is_named && !is_period && !is_aside && !SEGMENTS.has_word_of(&self.name)
    }
}

fn standing_of(name: &str, kind: Kind) -> Standing {
    let key = names::key(name);
    let parts = || name.split(['.', '[', ']']);
    let has_aside_word = ASIDES.has_word_of(name) || ASIDES_OR_SECTIONS.has_word_of(name);
    // Cloudflare calls its page views `rumPageloadEvents…`.
    let is_aside = (has_aside_word && !key.contains("pageload")) || key.contains("notfound");
    if is_aside || names::is_earlier(name) {
        Standing::Aside
    } else if parts().any(names::is_whole) {
        Standing::Whole
    } else if kind != Kind::Caption && parts().any(|part| PAGE_LISTS.has(&names::key(part))) {
        Standing::Pages
    } else {
        Standing::Plain
    }
}
