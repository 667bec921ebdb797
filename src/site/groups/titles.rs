//! Groups by ranges of titles, labelled like the volumes of an encyclopedia: "Ba–Ch".

use unicode_normalization::char::is_combining_mark;

use super::Sizes;
use super::ranges::{self, Gap, Group};
use crate::site::{Id, Range, Site};
use crate::text::order::{self, from_first_letter};
use crate::text::{self, slug};

/// A label shows at most this many characters of a title.
const LONGEST_LABEL: usize = 40;

/// A longer start of a title reads better as whole words.
const LONGEST_FRAGMENT: usize = 3;

/// Which alphabet the ranges go by.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    English,
    OfLanguage,
}

pub fn group(site: &Site, members: Vec<Id>, sizes: Sizes) -> Vec<Group> {
    let alphabet = Some(&site.language.alphabet).filter(|_| sizes.letters == Letters::OfLanguage);
    let sort_key = |title: &str| alphabet.map_or_else(|| order::sort_key(title), |alphabet| alphabet.letters(title));
    let distinct_start = |title, other| distinct_start(title, other, &sort_key);
    let mut sorted: Vec<(String, Id)> = members.into_iter().map(|id| (sort_key(&site[id].title), id)).collect();
    sorted.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| site[a.1].url.cmp(&site[b.1].url)));
    if let Some(alphabet) = alphabet {
        sorted.sort_by_cached_key(|&(_, id)| alphabet.sort_key(&site[id].title));
    }
    let key = |index: Option<usize>| index.and_then(|index| sorted.get(index)).map_or("", |entry| entry.0.as_str());
    let gap_before =
        |index: usize| Gap::between(key(index.checked_sub(1)), key(Some(index)), site[sorted[index].1].url.as_str());
    let gaps: Vec<Gap> = (0..sorted.len()).map(gap_before).collect();
    let groups = ranges::cut(&gaps, sizes.pages).into_iter().map(|range| {
        let (first, last) = (&site[sorted[range.start].1].title, &site[sorted[range.end - 1].1].title);
        let (before, after) = (key(range.start.checked_sub(1)), key(Some(range.end)));
        let (mut from, mut to) = (distinct_start(first, before), distinct_start(last, after));
        // The URL names where the range starts, which a page added within it does not change.
        let slug = if range.start == 0 { "start".into() } else { slug::segment(from) };
        // "Ca–C" would seem to run backward, so each end goes on until it differs from the other.
        if sort_key(from).starts_with(&sort_key(to)) || sort_key(to).starts_with(&sort_key(from)) {
            from = longer(from, distinct_start(first, key(Some(range.end - 1))));
            to = longer(to, distinct_start(last, key(Some(range.start))));
        }
        Group {
            slug,
            from: label(first, from),
            to: label(last, to),
            gap_before: gaps[range.start],
            range: Range::Titles,
            members: sorted[range].iter().map(|entry| entry.1).collect(),
            subgroups: Vec::new(),
        }
    });
    groups.collect()
}

/// The shortest start of `title` that the title with the key `other` does not share.
fn distinct_start<'t>(title: &'t str, other: &str, sort_key: &dyn Fn(&str) -> String) -> &'t str {
    let title = from_first_letter(title);
    let mut start = title;
    let mut characters = title.char_indices().take(LONGEST_LABEL).peekable();
    while let Some((offset, c)) = characters.next() {
        start = &title[..offset + c.len_utf8()];
        let goes_on = characters
            .peek()
            .is_some_and(|&(_, next)| is_combining_mark(next) || (c.is_ascii_digit() && next.is_ascii_digit()));
        if !goes_on && slug::is_letter(c) && !other.starts_with(&sort_key(start)) {
            break;
        }
    }
    start
}

fn longer<'t>(one: &'t str, other: &'t str) -> &'t str {
    std::cmp::max_by_key(one, other, |start| start.len())
}

fn label(title: &str, start: &str) -> String {
    let title = from_first_letter(title);
    let mut end = start.len();
    if start.chars().count() > LONGEST_FRAGMENT {
        // Scripts with no letter case often have no spaces either, so their words have no end to find.
        end += title[end..].find(|c: char| !c.is_lowercase() && !c.is_uppercase()).unwrap_or(title.len() - end);
    }
    let shown = text::shorten(&title[..end], LONGEST_LABEL);
    let mut characters = shown.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
