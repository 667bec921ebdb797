//! Decides between a phrase and its words: "shot" is only a part of "shot-scraper", and "Python on macOS" is two topics.

use rustc_hash::FxHashMap;

use super::candidates::Candidate;
use super::mentions::Mention;
use super::vocabulary::Stem;
use crate::site::Id;

/// A word needs a phrase that has this share of its pages.
const NEEDED_SHARE: f32 = 0.7;

/// A word is bound to a phrase that has this share of its uses.
const BOUND_SHARE: f32 = 0.6;

/// Ordinary words make a set phrase if that has this share of the pages of one of them.
const SET_PHRASE_SHARE: f32 = 0.3;

/// A word is no subject of its own if longer names have this share of its pages between them.
const SHARE_IN_NAMES: f32 = 0.9;

/// A shorter candidate that lies within a phrase.
#[derive(Clone, Copy)]
struct Part<'c> {
    index: usize,
    candidate: &'c Candidate,
    /// The share of its pages that have it as a part of the phrase.
    share: f32,
    /// Whether it is hardly ever used on its own.
    is_bound: bool,
    /// Whether it would be a topic if there were no such phrase.
    stands_alone: bool,
}

/// Revises which of `all` are sound, so that each subject keeps the phrase or the word that names it best.
pub fn drop(all: &[Candidate], is_sound: &mut [bool], least_pages: usize) {
    let mut parts = parts(all);
    // "Cloud" is a part of "Google Cloud" on some pages, and of "Cloud Run" on the others.
    let mut in_names = vec![0.0; all.len()];
    for (index, whole) in all.iter().enumerate() {
        if is_sound[index] && whole.is_name && is_pair(whole) {
            for part in &parts[index] {
                in_names[part.index] += part.share;
            }
        }
    }
    for part in parts.iter_mut().flatten() {
        part.stands_alone = is_sound[part.index] && in_names[part.index] < SHARE_IN_NAMES;
    }
    for (index, whole) in all.iter().enumerate().filter(|(_, it)| it.phrase.len() > 1) {
        is_sound[index] = (is_sound[index] && is_set_phrase(whole, &parts[index]))
            || is_term(whole, &parts[index], least_pages);
    }
    for whole in Vec::from_iter((0..all.len()).filter(|&index| is_sound[index])) {
        for part in &parts[whole] {
            // "GraphQL" will do for "GraphQL API", but "admin" will not for "Django admin".
            let is_fragment = part.is_bound || (is_pair(&all[whole]) && part.needs_phrase());
            is_sound[part.index] &= !is_fragment && in_names[part.index] < SHARE_IN_NAMES;
        }
    }
}

fn is_pair(candidate: &Candidate) -> bool {
    candidate.phrase.len() == 2
}

impl Part<'_> {
    fn needs_phrase(&self) -> bool {
        !self.candidate.is_name && self.share >= NEEDED_SHARE
    }
}

fn parts(all: &[Candidate]) -> Vec<Vec<Part<'_>>> {
    let by_phrase: FxHashMap<&[Stem], usize> = (all.iter().enumerate())
        .map(|(index, candidate)| (&candidate.phrase[..], index))
        .collect();
    let mut all_parts = Vec::new();
    for whole in all {
        let phrases = (1..whole.phrase.len()).flat_map(|length| whole.phrase.windows(length));
        let indices = phrases.filter_map(|part| by_phrase.get(part).copied());
        all_parts.push(Vec::from_iter(indices.map(|index| Part {
            index,
            candidate: &all[index],
            share: share_of_pages(whole, &all[index]),
            is_bound: share_of_uses(whole, &all[index]) >= BOUND_SHARE,
            stands_alone: false,
        })));
    }
    all_parts
}

/// Whether two words belong together, though one of them is vague: "time zone", "machine learning".
fn is_term(whole: &Candidate, parts: &[Part<'_>], least_pages: usize) -> bool {
    let lacks_sense =
        |part: &Part<'_>| part.stands_alone && part.is_bound && !part.candidate.is_name;
    let are_bound = parts.len() == whole.phrase.len() && parts.iter().all(|part| part.is_bound);
    is_pair(whole)
        && (parts.iter().any(lacks_sense) || (are_bound && whole.is_dwelt_on(least_pages)))
}

/// Whether the words of `whole` have met by more than chance.
fn is_set_phrase(whole: &Candidate, parts: &[Part<'_>]) -> bool {
    let is_free_word = |stem: &Stem| {
        let mut same = parts.iter().filter(|it| it.candidate.phrase == [*stem]);
        same.any(|it| it.stands_alone && it.share < NEEDED_SHARE)
    };
    let mut ends = [whole.phrase.first(), whole.phrase.last()]
        .into_iter()
        .flatten();
    if ends.all(is_free_word) {
        return false;
    }
    let usage = &whole.usage;
    let is_usual = parts.is_empty() || parts.iter().any(|part| part.share >= SET_PHRASE_SHARE);
    if whole.is_name {
        // On Go's own blog, "Go Modules" says no more than "modules".
        let adds_nothing =
            usage.has_vague_start && parts.iter().any(|it| it.stands_alone && !it.is_bound);
        return !adds_nothing && (is_usual || is_pair(whole));
    }
    let has_name = parts
        .iter()
        .any(|it| it.stands_alone && it.candidate.is_name);
    if usage.is_compound {
        return is_usual && !(has_name && usage.has_vague_end);
    }
    let is_needed = is_pair(whole) && parts.iter().any(Part::needs_phrase);
    is_usual && !usage.has_vague_end && (!has_name || is_needed)
}

/// Returns the share of the uses of `part`, on its own pages, that are within `whole`.
fn share_of_uses(whole: &Candidate, part: &Candidate) -> f32 {
    let uses = |candidate: &Candidate| -> usize {
        let own = part
            .core
            .iter()
            .filter_map(|&page| mention_on(candidate, page));
        own.map(|it| usize::from(it.uses) + usize::from(it.is_in_title))
            .sum()
    };
    uses(whole) as f32 / uses(part).max(1) as f32
}

/// Returns the share of the pages of `part` that mostly have it within `whole`.
fn share_of_pages(whole: &Candidate, part: &Candidate) -> f32 {
    let has_whole = |&&page: &&Id| match (mention_on(whole, page), mention_on(part, page)) {
        (Some(whole), Some(part)) => {
            whole.is_in_title || (!part.is_in_title && 2 * whole.uses >= part.uses)
        }
        _ => false,
    };
    part.core.iter().filter(has_whole).count() as f32 / part.core.len().max(1) as f32
}

fn mention_on(candidate: &Candidate, page: Id) -> Option<&Mention> {
    let place = candidate.mentions.binary_search_by_key(&page, |it| it.page);
    candidate.mentions.get(place.ok()?)
}
