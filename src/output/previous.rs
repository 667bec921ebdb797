//! The files of the previous build, and whether each is still as it was written.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::manifest::{Digest, Entry, Manifest};

pub struct Previous {
    pub manifest: Manifest,
    folder: PathBuf,
    /// One for each entry of the manifest.
    is_intact: Vec<OnceLock<bool>>,
}

impl Previous {
    /// Starts to read the files on another thread, since the first stages of a build leave a core idle.
    pub fn new(manifest: Manifest, folder: PathBuf) -> Arc<Previous> {
        let is_intact = manifest.files.iter().map(|_| OnceLock::new()).collect();
        let previous = Arc::new(Previous {
            manifest,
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

    fn check(&self, index: usize) -> Option<bool> {
        let entry = self.manifest.files.get(index)?;
        let file = self.folder.join(&entry.path);
        // A damaged manifest could name a pipe or a device, which would never end.
        let is_same =
            || file.is_file() && Digest::of_file(&file).is_ok_and(|found| found == entry.digest);
        Some(*self.is_intact[index].get_or_init(is_same))
    }
}
