//! The output folder, as a sink that stages what has changed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use super::guard::FolderLock;
use super::manifest::{Digest, Loaded, Manifest, ManifestEntry, PreviousBuild};
use super::{guard, manifest};
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::Solved;
use crate::paths::folder_of;
use crate::render::{CacheKey, Sink};
use crate::url::Url;

const STAGE: &str = ".css-build-stage";

/// What an empty folder may hold.
const PLACEHOLDERS: [&str; 4] = [STAGE, ".gitkeep", ".keep", ".DS_Store"];

pub struct Output {
    pub(super) folder: PathBuf,
    pub(super) stage: PathBuf,
    pub(super) old: Arc<PreviousBuild>,
    /// Whether there can be no file to compare with.
    pub(super) was_empty: bool,
    /// Whether a file that the manifest does not list may be replaced.
    pub(super) may_replace: bool,
    pub(super) files: Mutex<Vec<Placed>>,
    _lock: FolderLock,
}

/// A file of the new site.
pub struct Placed {
    pub entry: ManifestEntry,
    /// Whether the file waits in the stage. If not, it is in place already.
    pub is_staged: bool,
}

impl Output {
    pub fn open(settings: &Settings, force: bool, warnings: &mut Warnings) -> Result<Output> {
        guard::check_apart_from_sources(settings)?;
        let folder = settings.out.clone();
        let cannot_write = |error| Diagnostic::io("write", &folder, &error);
        let lock = FolderLock::take(&folder).map_err(cannot_write)?;
        let mut entries = fs::read_dir(&folder)
            .map_err(|error| Diagnostic::io("read", &folder, &error))?
            .flatten();
        let was_empty =
            entries.all(|entry| PLACEHOLDERS.iter().any(|name| entry.file_name() == *name));
        let (old, may_replace) = match Manifest::load(&folder)? {
            Loaded::Whole(manifest) => (manifest, force),
            Loaded::Nothing if was_empty || force => (Manifest::default(), true),
            Loaded::Nothing => {
                let problem = Diagnostic::new(
                    "the output folder is not empty, and css-build did not write it",
                )
                .in_file(&folder);
                return Err(problem
                    .remedy("choose another with -o, or pass --force to write into it; nothing of yours is deleted"));
            }
            Loaded::Damaged => {
                let problem = Diagnostic::new(
                    "the manifest is damaged, so files of earlier builds are not removed",
                )
                .in_file(folder.join(manifest::FILE_NAME));
                warnings.add(
                    Flaw::Output,
                    problem.remedy("to be rid of them, build into an empty folder"),
                );
                (Manifest::default(), true)
            }
        };
        let stage = folder.join(STAGE);
        // A killed build leaves its stage behind.
        _ = fs::remove_dir_all(&stage);
        fs::create_dir(&stage).map_err(cannot_write)?;
        Ok(Output {
            old: PreviousBuild::new(old, folder.clone()),
            folder,
            stage,
            was_empty,
            may_replace,
            files: Mutex::default(),
            _lock: lock,
        })
    }

    /// The solve that the last build recorded.
    pub fn remembered(&self) -> Option<Solved> {
        self.old.manifest.solved
    }

    /// Stages one file through `create`, unless it is in place already.
    fn add(
        &self,
        url: &Url,
        digest: Digest,
        cache_key: Option<CacheKey>,
        create: impl Fn(&Path) -> io::Result<()>,
    ) -> Result<()> {
        let entry = ManifestEntry {
            path: url.file().into(),
            digest,
            cache_key,
        };
        let is_staged = !self.is_in_place(&entry);
        if is_staged {
            let staged = self.staged_site().join(&entry.path);
            let create_with_folder =
                |_| fs::create_dir_all(folder_of(&staged)).and_then(|()| create(&staged));
            create(&staged)
                .or_else(create_with_folder)
                .map_err(|error| Diagnostic::io("write", &self.folder.join(&entry.path), &error))?;
        }
        self.record(entry, is_staged);
        Ok(())
    }

    fn is_in_place(&self, ManifestEntry { path, digest, .. }: &ManifestEntry) -> bool {
        if self.was_empty || self.old.has_respelled(path, *digest) {
            return false;
        }
        self.old.intact(path, |old| old.digest == *digest).is_some()
            || Digest::of_regular_file(&self.folder.join(path)) == Some(*digest)
    }

    pub(super) fn staged_site(&self) -> PathBuf {
        self.stage.join("site")
    }

    fn record(&self, entry: ManifestEntry, is_staged: bool) {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Placed { entry, is_staged });
    }
}

impl Sink for Output {
    fn write(&self, url: &Url, bytes: &[u8], cache_key: Option<CacheKey>) -> Result<()> {
        self.add(url, Digest::of(bytes), cache_key, |path| {
            fs::write(path, bytes)
        })
    }

    fn copy(&self, url: &Url, from: &Path) -> Result<()> {
        let digest = Digest::of_file(from).map_err(|error| Diagnostic::io("read", from, &error))?;
        // `fs::copy` would make the copy of a read-only file read-only.
        let create = |path: &Path| {
            io::copy(&mut fs::File::open(from)?, &mut fs::File::create(path)?).map(drop)
        };
        self.add(url, digest, None, create)
    }

    fn keep(&self, url: &Url, cache_key: CacheKey) -> bool {
        let current = self
            .old
            .intact(&url.file(), |entry| entry.cache_key == Some(cache_key))
            .filter(|entry| !self.old.has_respelled(&entry.path, entry.digest));
        current
            .map(|entry| self.record(entry.clone(), false))
            .is_some()
    }

    fn is_empty(&self) -> bool {
        self.was_empty
    }

    fn expect(&self, url: &Url) {
        _ = fs::create_dir_all(self.staged_site().join(&url.folder()[1..]));
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.stage);
    }
}
