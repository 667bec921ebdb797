//! The names and the lists that a new topic must not repeat.

use rustc_hash::{FxHashMap, FxHashSet};

use super::corpus::Corpus;
use super::spelling;
use crate::config::Settings;
use crate::site::{Id, PerId, topics::paths_of};

/// Two lists are twins if they have this share of the longer one in common.
const TWIN_SHARE: f64 = 0.6;

pub struct Taken<'c> {
    corpus: &'c Corpus<'c>,
    skeletons: FxHashSet<String>,
    sizes: Vec<usize>,
    /// Each page has the indices of its lists.
    lists: PerId<Vec<usize>>,
}

impl<'c> Taken<'c> {
    pub fn new(corpus: &'c Corpus<'c>) -> Taken<'c> {
        Taken {
            corpus,
            skeletons: FxHashSet::default(),
            sizes: Vec::new(),
            lists: corpus.pages.map(|_| Vec::new()),
        }
    }

    /// Takes the site's folders and tags, and the topics that were suggested before, which the owner may have removed.
    pub fn by_site(corpus: &'c Corpus<'c>, settings: &Settings) -> Taken<'c> {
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
        // Finding every page's paths asks the file system, which only a record is worth.
        if settings.topics.records().next().is_none() {
            return taken;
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
    pub fn admit(&mut self, name: &str, pages: &[Id]) -> bool {
        let is_new = !self.has_twin(name, pages);
        if is_new {
            self.add(name, pages);
        }
        is_new
    }

    pub fn has_name(&self, name: &str) -> bool {
        let language = &self.corpus.site.language;
        self.skeletons.contains(&spelling::skeleton(name, language))
    }

    pub fn has_twin(&self, name: &str, pages: &[Id]) -> bool {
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
