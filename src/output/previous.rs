//! The files of the previous build, and whether each is still as it was written.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::manifest::{Digest, Entry, Manifest};
use crate::text;

pub struct Previous {
    pub manifest: Manifest,
    folder: PathBuf,
    /// One for each entry of the manifest.
    is_intact: Vec<OnceLock<bool>>,
    /// The positions of the manifest's entries, by their [`folded`] paths.
    by_folded_path: FxHashMap<String, Vec<usize>>,
}

/// The form in which two paths are equal if some disk takes them for one.
pub fn folded(path: &str) -> String {
    // Upper case comes first, since that makes `ß` equal to `ss`.
    text::fold(&path.to_uppercase()).into_owned()
}

impl Previous {
    /// Starts to read the files on another thread, since the first stages of a build leave a core idle.
    pub fn new(manifest: Manifest, folder: PathBuf) -> Arc<Previous> {
        let is_intact = manifest.files.iter().map(|_| OnceLock::new()).collect();
        let mut by_folded_path: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, entry) in manifest.files.iter().enumerate() {
            by_folded_path
                .entry(folded(&entry.path))
                .or_default()
                .push(index);
        }
        let previous = Arc::new(Previous {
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

    /// An entry for `path` that `is_wanted` accepts, and that the file still matches. The file is read,
    /// and the manifest not trusted, so that a build repairs whatever has changed it.
    pub fn intact(&self, path: &str, is_wanted: impl Fn(&Entry) -> bool) -> Option<&Entry> {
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
        // A damaged manifest could name a pipe or a device, which would never end.
        let is_same =
            || file.is_file() && Digest::of_file(&file).is_ok_and(|found| found == entry.digest);
        Some(*self.is_intact[index].get_or_init(is_same))
    }
}
