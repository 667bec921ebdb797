//! The preview's search index. It is made apart from the builds, so that no reload waits for it.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::progress::Progress;
use crate::render::CacheKey;
use crate::search::{self, ENTRY_FILE, SearchText};

/// Even a large site is indexed in this time.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// A build has asked for an index of this text.
pub struct IndexRequest {
    pub text: SearchText,
    pub cache_key: CacheKey,
}

#[derive(Default)]
pub struct SearchIndex {
    state: Mutex<IndexState>,
    has_changed: Condvar,
}

#[derive(Default)]
struct IndexState {
    /// The files are found by their paths in the output.
    files: FxHashMap<String, Arc<[u8]>>,
    /// These are the keys of the latest requests, one for each language, which may not be met yet.
    wanted: Vec<CacheKey>,
    /// Later requests take the place of those that still wait.
    waiting: Vec<SearchText>,
    is_indexing: bool,
}

impl SearchIndex {
    fn lock(&self) -> MutexGuard<'_, IndexState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts to bring the index up to date. With no request, the site has no search.
    pub fn update(self: &Arc<Self>, requests: Vec<IndexRequest>) {
        let mut state = self.lock();
        let wanted = Vec::from_iter(requests.iter().map(|request| request.cache_key));
        if std::mem::replace(&mut state.wanted, wanted) == state.wanted {
            return;
        }
        state.waiting = requests.into_iter().map(|request| request.text).collect();
        if !state.waiting.is_empty() && !state.is_indexing {
            // Pagefind's parallel work would keep the builds out of the global pool.
            let Ok(pool) = rayon::ThreadPoolBuilder::new().build() else {
                return;
            };
            state.is_indexing = true;
            let index = Arc::clone(self);
            pool.spawn(move || index.work());
        }
    }

    fn work(&self) {
        let mut state = self.lock();
        while !state.waiting.is_empty() {
            let texts = std::mem::take(&mut state.waiting);
            drop(state);
            // The search box says that it failed, and a build would say why.
            let index = |text| search::index(text, Progress::default()).unwrap_or_default();
            let files = texts.into_iter().flat_map(index);
            let files = files
                .map(|file| (file.url.file().into_owned(), file.bytes.into()))
                .collect();
            state = self.lock();
            state.files = files;
        }
        state.is_indexing = false;
        self.has_changed.notify_all();
    }

    /// A search that starts now waits for the latest text, and one that is under way goes on with the old.
    pub fn file(&self, path: &str) -> Option<Arc<[u8]>> {
        let is_outdated = |state: &mut IndexState| {
            state.is_indexing && (path.ends_with(ENTRY_FILE) || state.files.is_empty())
        };
        let waited = self
            .has_changed
            .wait_timeout_while(self.lock(), LONGEST_WAIT, is_outdated);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state
            .files
            .get(path)
            .filter(|_| !state.wanted.is_empty())
            .cloned()
    }
}
