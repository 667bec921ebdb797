//! New topics: the candidates and the hub notes that are no twins of each other, or of anything that the site has or has refused.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::candidates::{self, Candidate, MOST_SHARE};
use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::placement::{Proposal, share_out};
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

/// A word is a variant of a tag that starts alike, if that has this share of its pages.
const SHARE_OF_A_VARIANT: f64 = 0.33;

pub fn find(corpus: &Corpus<'_>, settings: &Settings) -> Vec<Change> {
    let all_pages = corpus.ids.len() as f64;
    let least_pages = LEAST_PAGES.max((LEAST_SHARE * all_pages) as usize);
    let candidates = candidates::find(corpus, least_pages);
    let mut proposals = with_synonyms(corpus, &candidates);
    add_hubs(corpus, &mut proposals);
    proposals.retain(|proposal| proposal.core.len() as f64 <= MOST_SHARE * all_pages);
    proposals.sort_by_key(|proposal| Reverse(proposal.core.len()));

    // The limit counts those that are refused too, so that removing a topic does not let in the next.
    let mut distinct = Taken::new(corpus);
    proposals.retain(|proposal| distinct.admit(&proposal.title, &proposal.core));
    proposals.truncate((TOPICS_PER_ROOT * all_pages.sqrt()) as usize);
    let mut taken = Taken::by_site(corpus, settings);
    let tags = Vec::from_iter(
        corpus
            .site
            .tags
            .values()
            .map(|&tag| corpus.site[tag].title.as_str()),
    );
    proposals.retain(|proposal| {
        let mut names = proposal.names.iter().map(|name| &name.usage.spelling);
        let is_variant = |name: &&str| {
            spelling::share_a_root(name, &proposal.title)
                && has_its_pages(corpus, name, &proposal.core)
        };
        !taken.has_twin(&proposal.title, &proposal.core)
            && !names.any(|name| taken.has_name(name))
            && !tags.iter().any(is_variant)
    });

    let mut changes = Vec::new();
    for (proposal, pages) in proposals.iter().zip(share_out(corpus, &proposals)) {
        if pages.len() >= least_pages && taken.admit(&proposal.title, &pages) {
            let words = proposal.names.iter().filter(|name| !name.is_ambiguous);
            changes.push(Change {
                kind: ChangeKind::NewTopic,
                name: proposal.title.clone(),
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
    pages.iter().filter(has_tag).count() as f64 >= SHARE_OF_A_VARIANT * pages.len() as f64
}

/// Makes one proposal of all the spellings of a name.
fn with_synonyms<'c>(corpus: &Corpus<'_>, candidates: &'c [Candidate]) -> Vec<Proposal<'c>> {
    let language = &corpus.site.language;
    let mut proposals: Vec<Proposal<'c>> = Vec::new();
    let mut skeletons: Vec<String> = Vec::new();
    for candidate in candidates {
        let spelling = &candidate.usage.spelling;
        let skeleton = spelling::skeleton(spelling, language);
        let is_synonym = |(proposal, other): &(&mut Proposal<'c>, &String)| {
            let similarity = || {
                let names = proposal.names.iter();
                names
                    .map(|it| it.centroid.similarity_to(&candidate.centroid))
                    .fold(0.0, f32::max)
            };
            **other == skeleton
                || (spelling::is_short_form(&proposal.title, spelling)
                    && similarity() >= SYNONYM_SIMILARITY)
                || (spelling::share_a_root(&proposal.title, spelling)
                    && similarity() >= ROOT_SIMILARITY)
        };
        match proposals.iter_mut().zip(&skeletons).find(is_synonym) {
            Some((proposal, _)) => {
                proposal.names.push(candidate);
                proposal.core = union(&proposal.core, &candidate.core);
            }
            None => {
                skeletons.push(skeleton);
                proposals.push(Proposal {
                    title: spelling.clone(),
                    names: vec![candidate],
                    core: candidate.core.clone(),
                    linked: Vec::new(),
                });
            }
        }
    }
    proposals
}

fn add_hubs(corpus: &Corpus<'_>, proposals: &mut Vec<Proposal<'_>>) {
    let language = &corpus.site.language;
    let mut by_skeleton: FxHashMap<String, usize> = (proposals.iter().enumerate())
        .map(|(index, proposal)| (spelling::skeleton(&proposal.title, language), index))
        .collect();
    for hub in hubs::find(corpus) {
        let skeleton = spelling::skeleton(&hub.title, language);
        let index = *by_skeleton.entry(skeleton).or_insert(proposals.len());
        if index == proposals.len() {
            proposals.push(Proposal {
                title: hub.title,
                names: Vec::new(),
                core: Vec::new(),
                linked: Vec::new(),
            });
        }
        let proposal = &mut proposals[index];
        proposal.core = union(&proposal.core, &hub.pages);
        proposal.linked = union(&proposal.linked, &hub.pages);
    }
}

fn union(some: &[Id], others: &[Id]) -> Vec<Id> {
    let mut all = [some, others].concat();
    all.sort_unstable();
    all.dedup();
    all
}
