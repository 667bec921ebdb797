//! The list of the files that css-build wrote into an output folder, and whether each is still as
//! written.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::diagnostic::{Diagnostic, Result};
use crate::navigation::Solved;
use crate::render::CacheKey;
use crate::{search, text};

pub const FILE_NAME: &str = ".css-build-manifest.json";
const VERSION: u64 = 1;

/// A hash of a file's bytes, by which a file that is ours is told from one that has replaced it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Digest(u64);

impl Digest {
    pub fn of(bytes: &[u8]) -> Digest {
        Digest(xxh3_64(bytes))
    }

    /// Returns `None` for all but a readable file, since a pipe or a device would never end.
    pub fn of_regular_file(path: &Path) -> Option<Digest> {
        path.is_file().then(|| Digest::of_file(path).ok())?
    }

    pub fn of_file(path: &Path) -> io::Result<Digest> {
        let mut file = File::open(path)?;
        let mut hash = Xxh3Default::new();
        let mut buffer = [0; 16 << 10];
        loop {
            match file.read(&mut buffer)? {
                0 => return Ok(Digest(hash.digest())),
                length => hash.update(&buffer[..length]),
            }
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ManifestEntry {
    pub path: String,
    pub digest: Digest,
    #[serde(default, rename = "recipe", skip_serializing_if = "Option::is_none")]
    pub cache_key: Option<CacheKey>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    version: u64,
    #[serde(default)]
    pub solved: Option<Solved>,
    /// The entries are sorted. While a build is under way, a path has both its old and its new
    /// digest.
    pub files: Vec<ManifestEntry>,
}

impl Manifest {
    pub fn new(solved: Option<Solved>, mut files: Vec<ManifestEntry>) -> Manifest {
        files.sort_unstable();
        files.dedup();
        Manifest {
            version: VERSION,
            solved,
            files,
        }
    }

    /// Returns `None` if the file is missing or damaged.
    pub fn load(path: &Path) -> Result<Option<Manifest>> {
        let bytes = match std::fs::read(path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(Diagnostic::io("read", path, &error)),
        };
        if let Ok(found) = serde_json::from_slice::<Manifest>(&bytes)
            && found.version == VERSION
        {
            return Ok(Some(Manifest::new(found.solved, found.files)));
        }
        let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        match json["version"].as_u64() {
            Some(version) if version > VERSION => Err(Diagnostic::new(format!(
                "the manifest has version {version}, from a newer css-build"
            ))
            .in_file(path)
            .remedy("upgrade css-build, or build into an empty folder")),
            _ => Ok(None),
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    pub fn lists(&self, path: &str) -> bool {
        !self.positions(path).is_empty()
    }

    /// Whether the build made a search index. One that it only copied has no cache key.
    pub fn has_search_index(&self) -> bool {
        let entries = &self.files[self.positions(search::ENTRY_FILE)];
        entries.iter().any(|entry| entry.cache_key.is_some())
    }

    /// Where the entries for `path` are.
    pub fn positions(&self, path: &str) -> std::ops::Range<usize> {
        let start = self
            .files
            .partition_point(|entry| entry.path.as_str() < path);
        start
            ..self
                .files
                .partition_point(|entry| entry.path.as_str() <= path)
    }
}

pub struct PreviousBuild {
    pub manifest: Manifest,
    folder: PathBuf,
    /// For each entry of the manifest, whether its file is still as written.
    is_intact: Vec<OnceLock<bool>>,
    /// The positions of the manifest's entries, by their [`folded`] paths.
    by_folded_path: FxHashMap<String, Vec<usize>>,
}

/// The form in which two paths are equal if some disk takes them for one.
pub fn folded(path: &str) -> String {
    // Upper case comes first, since that makes `ß` equal to `ss`.
    text::fold(&path.to_uppercase()).into_owned()
}

impl PreviousBuild {
    /// Starts to read the files on another thread, since the first stages of a build leave a core
    /// idle.
    pub fn new(manifest: Manifest, folder: PathBuf) -> Arc<PreviousBuild> {
        let is_intact = manifest.files.iter().map(|_| OnceLock::new()).collect();
        let mut by_folded_path: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, entry) in manifest.files.iter().enumerate() {
            by_folded_path
                .entry(folded(&entry.path))
                .or_default()
                .push(index);
        }
        let previous = Arc::new(PreviousBuild {
            manifest,
            by_folded_path,
            folder,
            is_intact,
        });
        let ahead = Arc::downgrade(&previous);
        let read_all = move || {
            (0..)
                .map_while(|index| ahead.upgrade()?.check(index))
                .for_each(drop)
        };
        // Reading ahead is optional, so a thread that cannot start is no fault.
        _ = std::thread::Builder::new().spawn(read_all);
        previous
    }

    /// An entry for `path` that `is_wanted` accepts, and that the file still matches. The file is
    /// read, and the manifest not trusted, so that a build repairs whatever has changed it.
    pub fn intact(
        &self,
        path: &str,
        is_wanted: impl Fn(&ManifestEntry) -> bool,
    ) -> Option<&ManifestEntry> {
        let is_match = |&index: &usize| {
            is_wanted(&self.manifest.files[index]) && self.check(index) == Some(true)
        };
        self.manifest
            .positions(path)
            .find(is_match)
            .map(|index| &self.manifest.files[index])
    }

    /// Whether the previous build wrote `digest` under another spelling of `path`. On a disk that
    /// ignores case or normalisation, the file that is found at `path` is then that older one.
    pub fn has_respelled(&self, path: &str, digest: Digest) -> bool {
        let positions = self.by_folded_path.get(&folded(path)).into_iter().flatten();
        positions
            .map(|&index| &self.manifest.files[index])
            .any(|old| old.path != path && old.digest == digest)
    }

    fn check(&self, index: usize) -> Option<bool> {
        let entry = self.manifest.files.get(index)?;
        let file = self.folder.join(&entry.path);
        let is_same = || Digest::of_regular_file(&file) == Some(entry.digest);
        Some(*self.is_intact[index].get_or_init(is_same))
    }
}
