//! Groups by titles: whole letters, or where those will not do, ranges like the volumes of an encyclopedia, "Ba–Ch".

use unicode_normalization::char::is_combining_mark;

use super::ranges::{self, Gap, Group};
use super::{Sizes, by_initials};
use crate::site::{Id, Range, Site};
use crate::text::order::{self, from_first_letter};
use crate::text::{self, slug};

/// A label shows at most this many characters of a title.
const LONGEST_LABEL: usize = 40;

/// A longer start of a title reads better as whole words.
const LONGEST_FRAGMENT: usize = 3;

/// The ranges go by one of these alphabets.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    English,
    OfLanguage,
}

impl Letters {
    pub fn of(site: &Site) -> Letters {
        if site.language.is_english {
            Letters::English
        } else {
            Letters::OfLanguage
        }
    }

    pub fn sort_key(self, site: &Site, title: &str) -> String {
        match self {
            Letters::English => order::sort_key(title),
            Letters::OfLanguage => site.language.alphabet.letters(title),
        }
    }
}

/// This holds pages in the order of their titles.
pub struct Sorted<'s> {
    site: &'s Site,
    letters: Letters,
    entries: Vec<SortedPage>,
}

struct SortedPage {
    key: String,
    id: Id,
}

pub fn group(site: &Site, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let sorted = Sorted::new(site, members, Letters::of(site));
    let groups = if sizes.is_capped {
        Vec::new()
    } else {
        sorted.by_letters(sizes)
    };
    if groups.is_empty() {
        sorted.by_volumes(sizes)
    } else {
        groups
    }
}

/// Returns as much of `title` as a label has room for.
pub fn shortened(title: &str) -> String {
    text::shorten(title, LONGEST_LABEL).into_owned()
}

impl<'s> Sorted<'s> {
    pub fn new(site: &'s Site, members: Vec<Id>, letters: Letters) -> Sorted<'s> {
        let mut entries: Vec<SortedPage> = members
            .into_iter()
            .map(|id| SortedPage {
                key: letters.sort_key(site, &site[id].title),
                id,
            })
            .collect();
        entries.sort_by(|a, b| (&a.key, &site[a.id].url).cmp(&(&b.key, &site[b.id].url)));
        if letters == Letters::OfLanguage {
            entries
                .sort_by_cached_key(|entry| site.language.alphabet.sort_key(&site[entry.id].title));
        }
        Sorted {
            site,
            letters,
            entries,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.entries.iter().map(|entry| entry.id)
    }

    /// Returns a group for each letter, or none if the titles all start alike.
    fn by_letters(&self, sizes: Sizes) -> Vec<Group> {
        let titles: Vec<&str> = self.ids().map(|id| self.site[id].title.as_str()).collect();
        let mut parts = by_initials(&self.site.language.alphabet, &titles);
        // A few initials may make a single run, which would be cut again without end.
        if parts.len() == 1 {
            parts.clear();
        }
        let mut groups = Vec::new();
        for initials in parts {
            let members = self.entries[initials.places.clone()].iter();
            let mut letter = Group {
                slug: slug::segment(&initials.label()),
                from: initials.from,
                to: initials.to,
                gap_before: self.gap_before(initials.places.start),
                range: Range::Titles,
                members: members.map(|entry| entry.id).collect(),
                subgroups: Vec::new(),
            };
            if letter.members.len() > sizes.pages {
                letter.divide(group(self.site, letter.members.clone(), sizes), sizes);
                ranges::move_below(&mut letter.subgroups, &letter.slug);
            }
            groups.push(letter);
        }
        groups
    }

    fn by_volumes(&self, sizes: Sizes) -> Vec<Group> {
        let count = self.entries.len();
        let gaps: Vec<Gap> = (0..count).map(|index| self.gap_before(index)).collect();
        let volumes = ranges::cut(&gaps, sizes.run_length(count));
        volumes.into_iter().map(|range| self.group(range)).collect()
    }

    /// Past either end, the key is empty.
    fn key(&self, index: Option<usize>) -> &str {
        index
            .and_then(|index| self.entries.get(index))
            .map_or("", |entry| &entry.key)
    }

    fn gap_before(&self, index: usize) -> Gap {
        Gap::between(
            self.key(index.checked_sub(1)),
            self.key(Some(index)),
            self.site[self.entries[index].id].url.as_str(),
        )
    }

    pub fn group(&self, range: std::ops::Range<usize>) -> Group {
        let sort_key = |title: &str| self.letters.sort_key(self.site, title);
        let title = |index: usize| &self.site[self.entries[index].id].title;
        let (first, last) = (title(range.start), title(range.end - 1));
        let (mut from, mut to) = (
            self.distinct_start(first, range.start.checked_sub(1)),
            self.distinct_start(last, Some(range.end)),
        );
        // The URL names where the range starts, which a page added within it does not change.
        let slug = if range.start == 0 {
            "start".into()
        } else {
            slug::segment(from)
        };
        // "Ca–C" would seem to run backward, so each end goes on until it differs from the other.
        if sort_key(from).starts_with(&sort_key(to)) || sort_key(to).starts_with(&sort_key(from)) {
            from = longer(from, self.distinct_start(first, Some(range.end - 1)));
            to = longer(to, self.distinct_start(last, Some(range.start)));
        }
        Group {
            slug,
            from: label(first, from),
            to: label(last, to),
            gap_before: self.gap_before(range.start),
            range: Range::Titles,
            members: self.entries[range].iter().map(|entry| entry.id).collect(),
            subgroups: Vec::new(),
        }
    }

    /// Returns the shortest start of `title` that the page at the index `other` does not share.
    fn distinct_start<'t>(&self, title: &'t str, other: Option<usize>) -> &'t str {
        let other = self.key(other);
        let title = from_first_letter(title);
        let mut start = title;
        let mut characters = title.char_indices().take(LONGEST_LABEL).peekable();
        while let Some((offset, c)) = characters.next() {
            start = &title[..offset + c.len_utf8()];
            let goes_on = characters.peek().is_some_and(|&(_, next)| {
                is_combining_mark(next) || (c.is_ascii_digit() && next.is_ascii_digit())
            });
            if !goes_on
                && slug::is_letter(c)
                && !other.starts_with(&self.letters.sort_key(self.site, start))
            {
                break;
            }
        }
        start
    }
}

fn longer<'t>(one: &'t str, other: &'t str) -> &'t str {
    std::cmp::max_by_key(one, other, |start| start.len())
}

fn label(title: &str, start: &str) -> String {
    let title = from_first_letter(title);
    let mut end = start.len();
    if start.chars().count() > LONGEST_FRAGMENT {
        // Scripts with no letter case often have no spaces either, so their words have no end to find.
        end += title[end..]
            .find(|c: char| !c.is_lowercase() && !c.is_uppercase())
            .unwrap_or(title.len() - end);
    }
    let shown = text::shorten(&title[..end], LONGEST_LABEL);
    let mut characters = shown.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}
