//! The list of the files that css-build wrote into an output folder.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::diagnostic::{Diagnostic, Result};
use crate::navigation::Solved;
use crate::render::Recipe;

pub const FILE_NAME: &str = ".css-build-manifest.json";
const VERSION: u64 = 1;

/// A hash of a file's bytes, by which a file that is ours is told from one that has replaced it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Digest(u64);

impl Digest {
    pub fn of(bytes: &[u8]) -> Digest {
        Digest(xxh3_64(bytes))
    }

    pub fn of_file(path: &Path) -> io::Result<Digest> {
        let (mut file, mut hash, mut buffer) =
            (File::open(path)?, Xxh3Default::new(), [0; 16 << 10]);
        loop {
            match file.read(&mut buffer)? {
                0 => return Ok(Digest(hash.digest())),
                length => hash.update(&buffer[..length]),
            }
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Entry {
    pub path: String,
    pub digest: Digest,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recipe: Option<Recipe>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    version: u64,
    #[serde(default)]
    pub solved: Option<Solved>,
    /// Sorted. While a build is under way, a path has both its old and its new digest.
    pub files: Vec<Entry>,
}

pub enum Found {
    Nothing,
    Damaged,
    Whole(Manifest),
}

impl Manifest {
    pub fn new(solved: Option<Solved>, mut files: Vec<Entry>) -> Manifest {
        files.sort_unstable();
        files.dedup();
        Manifest {
            version: VERSION,
            solved,
            files,
        }
    }

    pub fn load(folder: &Path) -> Result<Found> {
        let path = folder.join(FILE_NAME);
        let bytes = match std::fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Found::Nothing),
            Err(error) => return Err(Diagnostic::io("read", &path, &error)),
        };
        if let Ok(Manifest {
            version: VERSION,
            solved,
            files,
        }) = serde_json::from_slice(&bytes)
        {
            return Ok(Found::Whole(Manifest::new(solved, files)));
        }
        match serde_json::from_slice::<serde_json::Value>(&bytes)
            .ok()
            .and_then(|value| value["version"].as_u64())
        {
            Some(version) if version > VERSION => Err(Diagnostic::new(format!(
                "the manifest has version {version}, from a newer css-build"
            ))
            .in_file(&path)
            .remedy("upgrade css-build, or build into an empty folder")),
            _ => Ok(Found::Damaged),
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    /// Where the entries for `path` are.
    pub fn positions(&self, path: &str) -> std::ops::Range<usize> {
        let start = self
            .files
            .partition_point(|entry| entry.path.as_str() < path);
        start
            ..start
                + self.files[start..]
                    .iter()
                    .take_while(|entry| entry.path == path)
                    .count()
    }
}
