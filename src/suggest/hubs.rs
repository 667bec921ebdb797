//! A wiki's hub notes: pages that are named for a subject, and gather the notes on it.

use super::corpus::{Corpus, Word};
use super::similarity::Centroid;
use crate::site::Id;
use crate::text;

/// A hub links to at least this many pages, or this many link to it.
const LEAST_LINKS: usize = 4;

/// A page with up to this many words for each link is a list of them.
const WORDS_PER_BARE_LINK: usize = 12;

/// One with up to this many is a hub only if most of those pages link back to it.
const WORDS_PER_ANNOTATED_LINK: usize = 40;

/// Pages that only link to a note share its subject if they are this much more alike than any two of the site.
const COHESION_OF_BACKLINKS: f32 = 0.03;

/// A page that gathers more than this share of the site is its front page.
const FRONT_PAGE_SHARE: f64 = 0.35;

const LONGEST_TITLE: usize = 3;

/// These words say that a note is a hub, and are no part of its subject.
const HUB_WORDS: [&str; 16] = [
    "archive",
    "contents",
    "home",
    "hub",
    "inbox",
    "index",
    "links",
    "map",
    "misc",
    "moc",
    "notes",
    "overview",
    "readme",
    "resources",
    "start",
    "toc",
];

pub struct Hub {
    pub title: String,
    /// The hub itself is among its pages, which are in order.
    pub pages: Vec<Id>,
}

pub fn find(corpus: &Corpus<'_>) -> Vec<Hub> {
    let mut backlinks = corpus.pages.map(|_| Vec::new());
    for &id in &corpus.ids {
        for &target in &corpus.pages[id].links {
            backlinks[target].push(id);
        }
    }
    let hub = |&id: &Id| {
        let page = &corpus.pages[id];
        let text = page.words.len() - page.title().len();
        let is_within = |words_per_link: usize| text <= words_per_link * page.links.len();
        let is_list = page.links.len() >= LEAST_LINKS
            && (is_within(WORDS_PER_BARE_LINK)
                || (is_within(WORDS_PER_ANNOTATED_LINK) && are_close(corpus, id)));
        let mut pages = if is_list {
            page.links.clone()
        } else {
            Vec::new()
        };
        // A short note names its subject by its few links, as with "Up: [[Gardening]]".
        let names_few = |&note: &Id| corpus.pages[note].links.len() < LEAST_LINKS;
        let notes = Vec::from_iter(backlinks[id].iter().copied().filter(names_few));
        if is_list || (notes.len() >= LEAST_LINKS && are_alike(corpus, &notes)) {
            pages.extend(notes);
        }
        if pages.is_empty() || pages.len() as f64 > FRONT_PAGE_SHARE * corpus.ids.len() as f64 {
            return None;
        }
        pages.push(id);
        pages.sort_unstable();
        pages.dedup();
        let title = subject_of(corpus, page.title(), is_list)?;
        Some(Hub { title, pages })
    };
    corpus.ids.iter().filter_map(hub).collect()
}

fn are_close(corpus: &Corpus<'_>, hub: Id) -> bool {
    let links = &corpus.pages[hub].links;
    let links_back = |&&page: &&Id| corpus.pages[page].links.binary_search(&hub).is_ok();
    2 * links.iter().filter(links_back).count() > links.len()
}

fn are_alike(corpus: &Corpus<'_>, pages: &[Id]) -> bool {
    let centroid = Centroid::of(corpus, pages, &[]);
    centroid.cohesion - corpus.cohesion > COHESION_OF_BACKLINKS
}

/// Returns "Gardening" for "010 Gardening MOC", and nothing for a title that is a sentence or a date.
fn subject_of(corpus: &Corpus<'_>, title: &[Word], is_list: bool) -> Option<String> {
    let is_subject = |word: &Word| {
        let form = corpus.form(word);
        form.has_meaning() && !HUB_WORDS.contains(&&*text::fold(&form.text))
    };
    let (first, last) = (
        title.iter().position(is_subject)?,
        title.iter().rposition(is_subject)?,
    );
    let is_number = |word: &Word| corpus.form(word).text.starts_with(char::is_numeric);
    let has_vague_end = [first, last]
        .iter()
        .any(|&end| corpus.form(&title[end]).is_vague);
    // An author who calls a list "History" means it, but not one who calls it "Week 12".
    let is_meant = is_list && !title[last..].iter().any(is_number);
    let words = match &title[first..=last] {
        // "Introduction to Bases" is about Bases.
        [kind, joint, subject @ ..]
            if corpus.form(kind).is_vague && corpus.form(joint).is_stop_word =>
        {
            subject
        }
        words => words,
    };
    corpus
        .spell(words)
        .filter(|_| words.len() <= LONGEST_TITLE && (is_meant || !has_vague_end))
}
