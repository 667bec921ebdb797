//! The folder in which the files that are made from pictures stay between builds.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_128;

use crate::diagnostic::{Diagnostic, Result};

/// A file is named by the hash of its bytes, so a damaged one is never used, and builds can share the folder.
#[derive(Clone, Copy)]
pub struct Cache<'c> {
    pub folder: &'c Path,
}

impl Cache<'_> {
    /// Stores `bytes`, and returns the name of their file.
    pub fn store(self, bytes: &[u8]) -> Result<String> {
        let name = name_of(bytes);
        if !self.has(&name) {
            self.write(&name, bytes)?;
        }
        Ok(name)
    }

    /// Whether a file that was [stored](Cache::store) is still whole.
    pub(super) fn has(self, name: &str) -> bool {
        self.read(name).is_some_and(|bytes| name_of(&bytes) == name)
    }

    pub fn path(self, name: &str) -> PathBuf {
        self.folder.join("pictures").join(name)
    }

    pub(super) fn read(self, name: &str) -> Option<Vec<u8>> {
        let path = self.path(name);
        // A pipe or a device would never end.
        if !path.is_file() {
            return None;
        }
        fs::read(path).ok()
    }

    pub(super) fn write(self, name: &str, bytes: &[u8]) -> Result<()> {
        self.try_write(name, bytes).map_err(|error| {
            Diagnostic::io("write", self.folder, &error)
                .remedy("make room, or name a folder that can be written as `cache` under [images]")
        })
    }

    fn try_write(self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let folder = self.path("");
        if !folder.is_dir() {
            fs::create_dir_all(&folder)?;
            // This keeps the files out of git, and out of the content if they lie there.
            fs::write(folder.join(".gitignore"), "*\n")?;
            fs::write(folder.join(".cssignore"), "*\n")?;
        }
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.persist(self.path(name))?;
        Ok(())
    }
}

pub fn name_of(bytes: &[u8]) -> String {
    format!("{:032x}", xxh3_128(bytes))
}
