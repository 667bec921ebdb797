//! What each dialect's front-matter keys say of publishing.

use std::path::Path;

use super::Policy;
use crate::config::Generator;
use crate::content::Document;
use crate::content::visibility::{Reason, Visibility, Withheld};
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::time::Moment;

const START_KEYS: [&str; 6] = [
    "publishDate",
    "publish_date",
    "pubDate",
    "published",
    "publish",
    "published_at",
];
const END_KEYS: [&str; 4] = [
    "expiryDate",
    "expiry_date",
    "unpublishDate",
    "unpublish_date",
];
/// Just the Docs, Hugo Book and Docsy keep a page out of their menus by these.
const HIDING_KEYS: [&str; 3] = ["nav_exclude", "bookHidden", "toc_hide"];
const BUILD_KEYS: [&str; 2] = ["build", "_build"];

/// Each key that keeps a page back, with the value by which it does.
const SWITCHES: [(&str, bool, Reason); 6] = [
    ("publish", false, Reason::Private("publish: false")),
    ("dg-publish", false, Reason::Private("dg-publish: false")),
    ("permalink", false, Reason::NoPage("permalink: false")),
    ("render", false, Reason::NoPage("render = false")),
    ("published", false, Reason::Draft("published: false")),
    ("headless", true, Reason::NoPage("headless: true")),
];

/// Whether one of these `keys` can hold a page back.
pub fn bear_on_publishing(keys: &Value) -> bool {
    let others = ["draft", "unlisted"];
    let switches = SWITCHES.map(|(key, ..)| key);
    [&START_KEYS[..], &END_KEYS, &BUILD_KEYS, &switches, &others]
        .concat()
        .iter()
        .any(|key| keys.has(key))
}

/// Keys that a page has from elsewhere.
#[derive(Clone, Copy)]
pub struct Layer<'l> {
    pub keys: &'l Value,
    pub file: &'l Path,
}

/// A page's own keys, and then those that it inherits, the nearest first.
pub struct Keys<'k> {
    pub document: &'k Document,
    pub inherited: Vec<Layer<'k>>,
    pub policy: &'k Policy<'k>,
    pub warnings: &'k mut Warnings,
}

struct Setting<'s> {
    key: &'s str,
    value: &'s Value,
    /// The file that the page inherits the key from, if it does.
    file: Option<&'s Path>,
}

impl Setting<'_> {
    fn withholds(&self, reason: Reason) -> Withheld {
        Withheld {
            reason,
            set_in: self.file.map(Path::to_owned),
        }
    }
}

impl<'k> Keys<'k> {
    /// The first reason that holds is the one that is given.
    pub fn visibility(&mut self) -> Visibility {
        let mut reasons = self.switched_off();
        reasons.extend(self.drafted());
        reasons.extend(self.out_of_time());
        // Such a page still gives out its files, so any other reason comes first.
        reasons.sort_by_key(|withheld| matches!(withheld.reason, Reason::NoPage(_)));
        reasons.extend(self.unclear_publish());
        let is_unlisted = self.says("unlisted", true)
            || self
                .build_option("list")
                .is_some_and(|list| is_never(list.value));
        let is_noindex = is_unlisted || self.forbids_indexing();
        let is_redirect = self.document.redirect_target().is_some()
            && self.document.file.source.index_rank().is_none();
        Visibility {
            withheld: self.policy.first_that_holds(reasons),
            is_scheduled: !self.dates(&START_KEYS).is_empty()
                || self.date_in_name(&START_KEYS).is_some(),
            is_unlisted,
            is_noindex,
            is_out_of_sitemap: is_noindex
                || is_redirect
                || self.says("sitemap", false)
                || self.has_option_on("sitemap", "disable")
                || self.has_option_on("sitemap", "exclude"),
            is_out_of_search: is_noindex
                || is_redirect
                || self.says("search_exclude", true)
                || self.says("in_search_index", false)
                || self.has_option_on("search", "exclude"),
            is_out_of_menus: HIDING_KEYS
                .iter()
                .any(|key| self.says(key, true) || self.has_option_on("params", key))
                || self.has_option_on("sidebar", "exclude"),
            keeps_files_back: self
                .build_option("publishResources")
                .is_some_and(|option| option.value.is_false()),
            is_dated_ahead: self
                .document
                .moment
                .is_some_and(|moment| moment.is_after(self.policy.now)),
        }
    }

    /// Every value that the nearest layer with one of `names` gives them.
    fn find(&self, names: &[&str]) -> Vec<Setting<'k>> {
        let inherited = self
            .inherited
            .iter()
            .map(|layer| (layer.keys, Some(layer.file)));
        let mut settings = Vec::new();
        for (keys, file) in [(&self.document.front.all, None)]
            .into_iter()
            .chain(inherited)
        {
            for (key, value) in keys.entries() {
                if names.iter().any(|name| name.eq_ignore_ascii_case(key)) && !value.is_blank() {
                    settings.push(Setting { key, value, file });
                }
            }
            if !settings.is_empty() {
                break;
            }
        }
        settings
    }

    fn with_truth(&self, name: &str, truth: bool) -> Option<Setting<'k>> {
        self.find(&[name])
            .into_iter()
            .find(|setting| setting.value.truth() == Some(truth))
    }

    fn says(&self, name: &str, truth: bool) -> bool {
        self.with_truth(name, truth).is_some()
    }

    fn has_option_on(&self, table: &str, option: &str) -> bool {
        self.find(&[table])
            .iter()
            .any(|table| table.value.get(option).is_true())
    }

    fn build_option(&self, name: &str) -> Option<Setting<'k>> {
        let mut options = self.find(&BUILD_KEYS).into_iter().map(|build| Setting {
            value: build.value.get(name),
            ..build
        });
        options.find(|option| !option.value.is_blank())
    }

    fn switched_off(&self) -> Vec<Withheld> {
        let mut reasons = Vec::new();
        for (key, truth, reason) in SWITCHES {
            reasons.extend(
                self.with_truth(key, truth)
                    .map(|switch| switch.withholds(reason)),
            );
        }
        if let Some(render) = self.build_option("render")
            && (is_never(render.value) || is_word(render.value, "link"))
        {
            reasons.push(render.withholds(Reason::NoPage("build.render")));
        }
        reasons
    }

    /// Whatever is not plainly false makes a draft.
    fn drafted(&mut self) -> Option<Withheld> {
        let draft = self
            .find(&["draft"])
            .into_iter()
            .find(|draft| !draft.value.is_false())?;
        if draft.value.truth().is_none() {
            self.warn(&draft, "write true or false");
        }
        Some(draft.withholds(Reason::Draft("draft: true")))
    }

    /// `publish` is a switch or a date, and anything else may be a slip for false.
    fn unclear_publish(&mut self) -> Option<Withheld> {
        let publish = self.find(&["publish"]).into_iter().find(|publish| {
            publish.value.truth().is_none() && matches!(Time::of(publish.value), Time::Unknown)
        })?;
        self.warn(&publish, "write true or false");
        Some(publish.withholds(Reason::Unreadable))
    }

    /// The dates under `names`, and under the keys that Hugo's `[frontmatter]` adds to the first of them.
    /// A key such as `published` may be a switch instead.
    fn dates(&self, names: &[&str]) -> Vec<Setting<'k>> {
        let mut names = names.to_vec();
        if let Some(hugo) = self.policy.config(Generator::Hugo) {
            let added = hugo.get("frontmatter").get(names[0]).texts();
            // A plain `date` holds no page back.
            names.extend(
                added
                    .into_iter()
                    .filter(|name| !name.eq_ignore_ascii_case("date")),
            );
        }
        let settings = names.iter().flat_map(|name| self.find(&[name]));
        settings
            .filter(|date| {
                date.value.text().is_some() && date.value.truth().is_none() && !is_never(date.value)
            })
            .collect()
    }

    /// The date in the file's name, if Hugo's `[frontmatter]` takes it for the first of `names`.
    fn date_in_name(&self, names: &[&str]) -> Option<Moment> {
        let sources = self
            .policy
            .config(Generator::Hugo)?
            .get("frontmatter")
            .get(names[0])
            .texts();
        let (day, _rest) = crate::text::date::split_prefix(self.document.file.source.page_name())?;
        let earlier = &sources[..sources
            .iter()
            .position(|source| source.eq_ignore_ascii_case(":filename"))?];
        // Hugo takes the first source that has a value.
        let keys = if earlier.contains(&":default") {
            [earlier, names].concat()
        } else {
            earlier.to_vec()
        };
        self.find(&keys).is_empty().then(|| Moment::start_of(day))
    }

    fn out_of_time(&mut self) -> Vec<Withheld> {
        let now = self.policy.now;
        let ended = self
            .date_in_name(&END_KEYS)
            .filter(|end| !end.is_after(now))
            .map(Reason::Expired);
        let awaited = self
            .date_in_name(&START_KEYS)
            .filter(|due| due.is_after(now))
            .map(Reason::Embargoed);
        let mut reasons: Vec<Withheld> = ended
            .into_iter()
            .chain(awaited)
            .map(Withheld::from)
            .collect();
        for date in self.dates(&END_KEYS) {
            reasons.extend(match Time::of(date.value) {
                Time::At(end) => (!end.is_after(now)).then(|| date.withholds(Reason::Expired(end))),
                Time::Within { start, .. } if start.is_after(now) => None,
                Time::Unset => None,
                Time::Within { .. } | Time::Unknown => Some(self.unreadable(&date)),
            });
        }
        for date in self.dates(&START_KEYS) {
            reasons.extend(match Time::of(date.value) {
                Time::At(due) => due
                    .is_after(now)
                    .then(|| date.withholds(Reason::Embargoed(due))),
                Time::Within { end, .. } if !end.is_after(now) => None,
                // `published` may name a journal, or a state.
                Time::Unknown if !date.key.to_lowercase().ends_with("date") => None,
                Time::Unset => None,
                Time::Within { .. } | Time::Unknown => Some(self.unreadable(&date)),
            });
        }
        reasons
    }

    fn unreadable(&mut self, date: &Setting<'_>) -> Withheld {
        self.warn(date, "write the date as 2025-03-31");
        date.withholds(Reason::Unreadable)
    }

    fn warn(&mut self, setting: &Setting<'_>, remedy: &str) {
        let problem = Diagnostic::new(format!("`{}` cannot be used as it is", setting.key))
            .remedy(format!("{remedy}; until then the page stays unpublished"));
        let placed = match setting.file {
            Some(file) => problem.in_file(file),
            None => self.document.at_key(&[setting.key], problem),
        };
        self.warnings.add(Flaw::Value, placed);
    }

    fn forbids_indexing(&self) -> bool {
        let switches = ["noindex", "no_index", "robotsNoIndex"].map(|name| self.theme_values(name));
        let mut rules = self
            .theme_values("robots")
            .into_iter()
            .flat_map(Value::texts);
        switches.concat().into_iter().any(Value::is_true)
            || rules.any(|rule| rule.to_lowercase().contains("noindex"))
    }

    /// Hugo and Zola keep a theme's keys in a table of their own.
    fn theme_values(&self, name: &str) -> Vec<&'k Value> {
        let own = self.find(&[name]).into_iter().map(|setting| setting.value);
        let tables = self.find(&["params", "extra"]);
        own.chain(tables.iter().map(|table| table.value.get(name)))
            .collect()
    }
}

fn is_word(value: &Value, word: &str) -> bool {
    value
        .text()
        .is_some_and(|text| text.eq_ignore_ascii_case(word))
}

fn is_never(value: &Value) -> bool {
    value.is_false() || is_word(value, "never")
}

/// As much as can be told of a date.
enum Time {
    At(Moment),
    /// Only the year can be read, as in `3/4/2025`.
    Within {
        start: Moment,
        end: Moment,
    },
    /// Hugo writes the year 1 for a date that is not set.
    Unset,
    Unknown,
}

impl Time {
    fn of(value: &Value) -> Time {
        let text = value.text().unwrap_or("");
        match Moment::parse(text) {
            Some(moment) if moment.day.year() <= 1 => Time::Unset,
            Some(moment) => Time::At(moment),
            None => Time::of_year_in(text).unwrap_or(Time::Unknown),
        }
    }

    fn of_year_in(text: &str) -> Option<Time> {
        let year: i16 = text
            .split(|c: char| !c.is_ascii_digit())
            .find(|digits| digits.len() == 4)?
            .parse()
            .ok()?;
        let first = jiff::civil::Date::new(year, 1, 1).ok()?;
        Some(Time::Within {
            start: Moment::start_of(first),
            end: Moment::start_of(first.last_of_year()),
        })
    }
}
