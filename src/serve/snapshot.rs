//! The latest build, in memory. Only what is in it can be served.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::notices::Notices;
use super::search::{IndexRequest, SearchIndex};
use crate::diagnostic::{Diagnostic, Result};
use crate::render::{CacheKey, Sink};
use crate::search::SearchText;
use crate::url::{BaseUrl, Url};

#[derive(Clone)]
pub enum ServedFile {
    Rendered {
        bytes: Arc<[u8]>,
        cache_key: Option<CacheKey>,
    },
    Copied(CopiedFile),
}

/// A copied file stays on the disk. Its time and size tell one state of it from the next, without
/// reading it.
#[derive(Clone, PartialEq)]
pub struct CopiedFile {
    pub path: PathBuf,
    modified: Option<SystemTime>,
    bytes: Option<u64>,
}

impl ServedFile {
    fn looks_like(&self, other: &ServedFile) -> bool {
        match (self, other) {
            (Self::Rendered { bytes, .. }, Self::Rendered { bytes: others, .. }) => {
                Arc::ptr_eq(bytes, others) || bytes == others
            }
            (Self::Copied(file), Self::Copied(other)) => file.modified.is_some() && file == other,
            _ => false,
        }
    }
}

/// The files are found by their paths in the output.
type Files = FxHashMap<String, ServedFile>;

#[derive(Default)]
pub struct Snapshot {
    /// These are the files of the last build that succeeded.
    pub files: Files,
    pub base_url: BaseUrl,
    pub error: Option<String>,
    pub notices: Notices,
    /// The generation rises with each change that shows, which tells open pages to reload.
    pub generation: u64,
}

impl Snapshot {
    fn has_all(&self, files: &Files) -> bool {
        files
            .iter()
            .all(|(name, body)| self.files.get(name).is_some_and(|old| old.looks_like(body)))
    }
}

/// The builds and the requests share the snapshot through this.
#[derive(Default)]
pub struct SharedSnapshot {
    snapshot: Mutex<Snapshot>,
    has_changed: Condvar,
    pub search_index: Arc<SearchIndex>,
}

impl SharedSnapshot {
    pub fn lock(&self) -> MutexGuard<'_, Snapshot> {
        self.snapshot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns when the generation is another than `seen`, or else after `longest`.
    pub fn wait_for_other_than(&self, seen: u64, longest: Duration) {
        drop(
            self.has_changed
                .wait_timeout_while(self.lock(), longest, |snapshot| snapshot.generation == seen),
        );
    }

    pub fn draft(self: &Arc<Self>) -> Draft {
        Draft {
            files: Mutex::default(),
            index_requests: Mutex::default(),
            shown: Arc::clone(self),
        }
    }

    /// Shows a whole build.
    pub fn replace(
        &self,
        mut draft: Draft,
        outcome: Result<Notices, &Diagnostic>,
        base_url: &BaseUrl,
    ) {
        let error = outcome.as_ref().err().map(|error| error.in_full());
        let notices = outcome.unwrap_or_default();
        if error.is_none() {
            let requests = draft
                .index_requests
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner);
            self.search_index.update(std::mem::take(requests));
        }
        let files = draft.into_files();
        let mut snapshot = self.lock();
        let mut is_same = error == snapshot.error && notices == snapshot.notices;
        snapshot.notices = notices;
        if error.is_none() || snapshot.files.is_empty() {
            is_same &= files.len() == snapshot.files.len() && snapshot.has_all(&files);
            snapshot.files = files;
            snapshot.base_url = base_url.clone();
        }
        snapshot.error = error;
        if !is_same {
            self.announce(&mut snapshot);
        }
    }

    /// Shows a few pages in place of their old ones.
    pub fn amend(&self, draft: Draft) {
        let files = draft.into_files();
        let mut snapshot = self.lock();
        if snapshot.error.is_none() && !snapshot.has_all(&files) {
            snapshot.files.extend(files);
            self.announce(&mut snapshot);
        }
    }

    fn announce(&self, snapshot: &mut Snapshot) {
        snapshot.generation += 1;
        self.has_changed.notify_all();
    }
}

/// A draft collects the files of a build that is under way.
pub struct Draft {
    files: Mutex<Files>,
    index_requests: Mutex<Vec<IndexRequest>>,
    shown: Arc<SharedSnapshot>,
}

impl Draft {
    fn add(&self, url: &Url, body: ServedFile) {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(url.file().into_owned(), body);
    }

    fn into_files(self) -> Files {
        self.files
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Sink for Draft {
    fn write(&self, url: &Url, bytes: &[u8], cache_key: Option<CacheKey>) -> Result<()> {
        self.add(
            url,
            ServedFile::Rendered {
                bytes: bytes.into(),
                cache_key,
            },
        );
        Ok(())
    }

    fn copy(&self, url: &Url, from: &Path) -> Result<()> {
        let metadata = from.metadata().ok();
        let file = CopiedFile {
            path: from.to_owned(),
            bytes: metadata.as_ref().map(|found| found.len()),
            modified: metadata.and_then(|found| found.modified().ok()),
        };
        self.add(url, ServedFile::Copied(file));
        Ok(())
    }

    fn write_search_index(&self, text: SearchText, cache_key: CacheKey) -> Result<()> {
        let mut requests = self
            .index_requests
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        requests.push(IndexRequest { text, cache_key });
        Ok(())
    }

    fn keep(&self, url: &Url, wanted: CacheKey) -> bool {
        let is_current = |body: &&ServedFile| matches!(body, ServedFile::Rendered { cache_key, .. } if *cache_key == Some(wanted));
        let shown = self
            .shown
            .lock()
            .files
            .get(&*url.file())
            .filter(is_current)
            .cloned();
        shown.map(|body| self.add(url, body)).is_some()
    }

    fn is_empty(&self) -> bool {
        self.shown.lock().files.is_empty()
    }
}
