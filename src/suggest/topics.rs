//! New topics: the candidates and the hub notes that are no twins of each other, or of anything that the site has or has refused.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::candidates::{self, Candidate, MOST_SHARE};
use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::placement::{Draft, share_out};
use super::twins::Taken;
use super::{hubs, spelling};
use crate::config::Settings;
use crate::site::Id;

/// A topic has at least this many pages, or on a large site this share of them.
const LEAST_PAGES: usize = 3;
const LEAST_SHARE: f64 = 0.001;

/// A site of n pages gets up to this many times √n topics.
const TOPICS_PER_ROOT: f64 = 4.0;

/// Two spellings of one name, such as "Mac" and "macOS", have pages that are this alike.
const SYNONYM_SIMILARITY: f32 = 0.1;
/// Words that only start alike, as "Java" and "JavaScript" do, need pages that are this alike.
const ROOT_SIMILARITY: f32 = 0.3;

pub fn find(corpus: &Corpus<'_>, settings: &Settings) -> Vec<Change> {
    let all_pages = corpus.ids.len() as f64;
    let least_pages = LEAST_PAGES.max((LEAST_SHARE * all_pages) as usize);
    let candidates = candidates::find(corpus, least_pages);
    let mut drafts = with_synonyms(corpus, &candidates);
    add_hubs(corpus, &mut drafts);
    drafts.retain(|draft| draft.core.len() as f64 <= MOST_SHARE * all_pages);
    drafts.sort_by_key(|draft| Reverse(draft.core.len()));

    // The limit counts those that are refused too, so that removing a topic does not let in the next.
    let mut distinct = Taken::new(corpus);
    drafts.retain(|draft| distinct.admit(&draft.title, &draft.core));
    drafts.truncate((TOPICS_PER_ROOT * all_pages.sqrt()) as usize);
    let mut taken = Taken::by_site(corpus, settings);
    let tags = Vec::from_iter(
        corpus
            .site
            .tags
            .values()
            .map(|&tag| corpus.site[tag].title.as_str()),
    );
    drafts.retain(|draft| {
        let mut names = draft.names.iter().map(|name| &name.usage.spelling);
        let is_variant = |name: &&str| {
            spelling::share_a_root(name, &draft.title) && has_its_pages(corpus, name, &draft.core)
        };
        !taken.has_twin(&draft.title, &draft.core)
            && !names.any(|name| taken.has_name(name))
            && !tags.iter().any(is_variant)
    });

    let mut changes = Vec::new();
    for (draft, pages) in drafts.iter().zip(share_out(corpus, &drafts)) {
        if pages.len() >= least_pages && taken.admit(&draft.title, &pages) {
            let words = draft.names.iter().filter(|name| !name.is_ambiguous);
            changes.push(Change {
                kind: ChangeKind::NewTopic,
                name: draft.title.clone(),
                words: words.map(|name| name.usage.spelling.clone()).collect(),
                pages,
            });
        }
    }
    changes
}

/// Whether the tag `name` has a good part of the `pages`, as "networking" has of those on "network".
fn has_its_pages(corpus: &Corpus<'_>, name: &str, pages: &[Id]) -> bool {
    let site = corpus.site;
    let has_tag = |page: &&Id| {
        site[**page]
            .parents
            .iter()
            .any(|&it| site[it].title == name)
    };
    3 * pages.iter().filter(has_tag).count() >= pages.len()
}

/// Makes one draft of all the spellings of a name.
fn with_synonyms<'c>(corpus: &Corpus<'_>, candidates: &'c [Candidate]) -> Vec<Draft<'c>> {
    let language = &corpus.site.language;
    let mut drafts: Vec<Draft<'c>> = Vec::new();
    let mut skeletons: Vec<String> = Vec::new();
    for candidate in candidates {
        let spelling = &candidate.usage.spelling;
        let skeleton = spelling::skeleton(spelling, language);
        let is_synonym = |(draft, other): &(&mut Draft<'c>, &String)| {
            let similarity = || {
                let names = draft.names.iter();
                names
                    .map(|it| it.centroid.similarity_to(&candidate.centroid))
                    .fold(0.0, f32::max)
            };
            **other == skeleton
                || (spelling::is_short_form(&draft.title, spelling)
                    && similarity() >= SYNONYM_SIMILARITY)
                || (spelling::share_a_root(&draft.title, spelling)
                    && similarity() >= ROOT_SIMILARITY)
        };
        match drafts.iter_mut().zip(&skeletons).find(is_synonym) {
            Some((draft, _)) => {
                draft.names.push(candidate);
                draft.core = union(&draft.core, &candidate.core);
            }
            None => {
                skeletons.push(skeleton);
                drafts.push(Draft {
                    title: spelling.clone(),
                    names: vec![candidate],
                    core: candidate.core.clone(),
                    linked: Vec::new(),
                });
            }
        }
    }
    drafts
}

fn add_hubs(corpus: &Corpus<'_>, drafts: &mut Vec<Draft<'_>>) {
    let language = &corpus.site.language;
    let mut by_skeleton: FxHashMap<String, usize> = (drafts.iter().enumerate())
        .map(|(index, draft)| (spelling::skeleton(&draft.title, language), index))
        .collect();
    for hub in hubs::find(corpus) {
        let skeleton = spelling::skeleton(&hub.title, language);
        let index = *by_skeleton.entry(skeleton).or_insert(drafts.len());
        if index == drafts.len() {
            drafts.push(Draft {
                title: hub.title,
                names: Vec::new(),
                core: Vec::new(),
                linked: Vec::new(),
            });
        }
        let draft = &mut drafts[index];
        draft.core = union(&draft.core, &hub.pages);
        draft.linked = union(&draft.linked, &hub.pages);
    }
}

fn union(some: &[Id], others: &[Id]) -> Vec<Id> {
    let mut all = [some, others].concat();
    all.sort_unstable();
    all.dedup();
    all
}
