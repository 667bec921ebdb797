//! New topics: the candidates and the hub notes that are no twins of each other, or of anything that the site has or has refused.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{self, Candidate, MOST_SHARE};
use super::change::{Change, ChangeKind};
use super::corpus::Corpus;
use super::membership::{self, ENOUGH, IN_TITLE, Member};
use super::{hubs, spelling};
use crate::config::Settings;
use crate::site::{Id, PerId, topics::paths_of};

/// A topic has at least this many pages, or on a large site this share of them.
const LEAST_PAGES: usize = 3;
const LEAST_SHARE: f64 = 0.001;

/// A site of n pages gets up to this many times √n topics.
const TOPICS_PER_ROOT: f64 = 4.0;

/// Two lists are twins if they have this share of the longer one in common.
const TWIN_SHARE: f64 = 0.6;

/// Two spellings of one name, such as "Mac" and "macOS", have pages that are this alike.
const SYNONYM_SIMILARITY: f32 = 0.1;
/// Words that only start alike, as "Java" and "JavaScript" do, need pages that are this alike.
const ROOT_SIMILARITY: f32 = 0.3;

/// A page gets the topics that its title names, and others until it has this many subjects.
const SUBJECTS_OF_A_PAGE: usize = 3;

/// A topic whose pages are still to be settled.
struct Draft<'c> {
    title: String,
    /// The phrase of the title comes first, and then its other spellings. A hub note may have none.
    names: Vec<&'c Candidate>,
    /// The pages that are known to belong, in order.
    core: Vec<Id>,
    /// The pages that a hub note gathers belong, whatever their text says.
    linked: Vec<Id>,
}

/// The names and the lists that a new topic must not repeat.
struct Taken<'c> {
    corpus: &'c Corpus<'c>,
    skeletons: FxHashSet<String>,
    sizes: Vec<usize>,
    /// Each page has the indices of its lists.
    lists: PerId<Vec<usize>>,
}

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

/// A draft's claim to a page.
#[derive(Clone, Copy)]
struct Claim {
    draft: usize,
    evidence: f32,
}

/// Returns the pages of each draft. A page goes to those that have the best claims to it.
fn share_out(corpus: &Corpus<'_>, drafts: &[Draft<'_>]) -> Vec<Vec<Id>> {
    let members = |draft: &Draft<'_>| membership::members(corpus, &draft.names, &draft.core);
    let members: Vec<Vec<Member>> = drafts.par_iter().map(members).collect();
    let mut claims: PerId<Vec<Claim>> = corpus.pages.map(|_| Vec::new());
    for (draft, members) in members.into_iter().enumerate() {
        let linked = &drafts[draft].linked;
        for Member { page, evidence } in members {
            if linked.binary_search(&page).is_err() {
                claims[page].push(Claim { draft, evidence });
            }
        }
        for &page in linked {
            let evidence = IN_TITLE;
            claims[page].push(Claim { draft, evidence });
        }
    }
    let mut pages = vec![Vec::new(); drafts.len()];
    for &page in &corpus.ids {
        let site = corpus.site;
        let mut subjects = site[page]
            .parents
            .iter()
            .filter(|&&it| site[it].is_tag())
            .count();
        claims[page].sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
        for claim in &claims[page] {
            let has_room = subjects < SUBJECTS_OF_A_PAGE;
            if claim.evidence >= IN_TITLE || (has_room && claim.evidence >= ENOUGH) || subjects == 0
            {
                pages[claim.draft].push(page);
                subjects += 1;
            }
        }
    }
    pages
}

impl<'c> Taken<'c> {
    fn new(corpus: &'c Corpus<'c>) -> Taken<'c> {
        Taken {
            corpus,
            skeletons: FxHashSet::default(),
            sizes: Vec::new(),
            lists: corpus.pages.map(|_| Vec::new()),
        }
    }

    /// Takes the site's folders and tags, and the topics that were suggested before, which the owner may have removed.
    fn by_site(corpus: &'c Corpus<'c>, settings: &Settings) -> Taken<'c> {
        let (site, mut taken) = (corpus.site, Taken::new(corpus));
        for id in site.nodes.ids_where(|node| node.is_topic()).skip(1) {
            taken.add(site[id].name(), &site.pages_below(id));
        }
        let rules = settings.tags.subjects();
        for name in rules.chain(settings.topics.all.iter().map(|topic| &topic.title)) {
            taken.add(&name.typed, &[]);
        }
        for word in settings.topics.all.iter().flat_map(|topic| &topic.words) {
            taken.add(word, &[]);
        }
        let mut by_mark = FxHashMap::default();
        for (id, document) in site.documents() {
            by_mark.extend(
                paths_of(document, settings)
                    .iter()
                    .map(|it| (it.mark(), id)),
            );
        }
        for record in settings.topics.records() {
            let pages = record.pages.0.iter().filter_map(|mark| by_mark.get(mark));
            taken.add(&record.title.typed, &Vec::from_iter(pages.copied()));
        }
        taken
    }

    fn add(&mut self, name: &str, pages: &[Id]) {
        let language = &self.corpus.site.language;
        self.skeletons.insert(spelling::skeleton(name, language));
        for &page in pages {
            self.lists[page].push(self.sizes.len());
        }
        self.sizes.push(pages.len());
    }

    /// Adds the list unless it has a twin, and says whether it did.
    fn admit(&mut self, name: &str, pages: &[Id]) -> bool {
        let is_new = !self.has_twin(name, pages);
        if is_new {
            self.add(name, pages);
        }
        is_new
    }

    fn has_name(&self, name: &str) -> bool {
        let language = &self.corpus.site.language;
        self.skeletons.contains(&spelling::skeleton(name, language))
    }

    fn has_twin(&self, name: &str, pages: &[Id]) -> bool {
        let mut in_common: FxHashMap<usize, usize> = FxHashMap::default();
        for &list in pages.iter().flat_map(|&page| &self.lists[page]) {
            *in_common.entry(list).or_default() += 1;
        }
        let is_twin = |(list, shared): (usize, usize)| {
            shared as f64 >= TWIN_SHARE * self.sizes[list].max(pages.len()) as f64
        };
        self.has_name(name) || in_common.into_iter().any(is_twin)
    }
}
