//! Whether each new file can go to its place without harm to a file of the user's.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use super::folder::Output;
use super::manifest::Digest;
use super::previous::folded;
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};

pub struct Ways<'w> {
    output: &'w Output,
    stale: FxHashSet<&'w str>,
    /// How each stale file and each folder above one is spelled, by its [`folded`] path.
    old_spellings: FxHashMap<String, &'w str>,
    /// The old spelling of each folder that the site now spells in another way.
    pub respelled_folders: BTreeMap<&'w str, &'w str>,
    /// Found to be real folders, so that each is looked at once.
    folders: FxHashSet<&'w str>,
    is_stale_file_in_the_way: bool,
}

impl<'w> Ways<'w> {
    pub fn new(output: &'w Output, stale: &[&'w str]) -> Ways<'w> {
        let paths = stale
            .iter()
            .flat_map(|&path| folders_of(path).chain([path]));
        Ways {
            output,
            stale: stale.iter().copied().collect(),
            old_spellings: paths.map(|path| (folded(path), path)).collect(),
            respelled_folders: BTreeMap::new(),
            folders: FxHashSet::default(),
            is_stale_file_in_the_way: false,
        }
    }

    /// Where names ignore case, a stale file may be the very one that is about to be replaced.
    pub fn need_stale_files_gone(&self) -> bool {
        self.is_stale_file_in_the_way || !self.respelled_folders.is_empty()
    }

    /// Fails if something of the user's stands at `path`, or in place of a folder above it.
    pub fn check(&mut self, path: &'w str, warnings: &mut Warnings) -> Result<()> {
        for folder in folders_of(path) {
            if self.folders.contains(folder) {
                continue;
            }
            let Ok(found) = fs::symlink_metadata(self.output.folder.join(folder)) else {
                return Ok(());
            };
            if !found.is_dir() && self.is_stale(folder) {
                self.is_stale_file_in_the_way = true;
                return Ok(());
            }
            if !found.is_dir() {
                return Err(self.in_the_way(folder, path).remedy("move it away"));
            }
            self.folders.insert(folder);
            if let Some(&old) = self.old_spellings.get(&folded(folder))
                && old != folder
            {
                self.respelled_folders.insert(folder, old);
            }
        }
        self.check_place(path, warnings)
    }

    fn check_place(&mut self, path: &str, warnings: &mut Warnings) -> Result<()> {
        let place = self.output.folder.join(path);
        let Ok(found) = fs::symlink_metadata(&place) else {
            return Ok(());
        };
        if found.is_dir() {
            if !self.holds_only_stale_files(path, &place) {
                return Err(self.in_the_way(path, path).remedy("move it away"));
            }
            self.is_stale_file_in_the_way = true;
        } else if self.is_stale(path) {
            self.is_stale_file_in_the_way = true;
        } else if self.output.old.manifest.positions(path).is_empty() {
            if !self.output.may_replace {
                return Err(self
                    .in_the_way(path, path)
                    .remedy("move it away, or pass --force to replace it"));
            }
            let problem = Diagnostic::new(
                "this file was not in the manifest, and the site's own has replaced it",
            );
            warnings.add(Flaw::Output, problem.in_file(place));
        }
        Ok(())
    }

    fn holds_only_stale_files(&self, path: &str, folder: &Path) -> bool {
        let mut files = WalkDir::new(folder)
            .into_iter()
            .flatten()
            .filter(|entry| !entry.file_type().is_dir());
        files
            .all(|file| self.is_stale(&format!("{path}/{}", SourcePath::new(file.relative_path()))))
    }

    /// Whether the file at `path` is a stale one, perhaps under another spelling. The bytes tell
    /// that from a file of the user's on a disk that keeps both spellings apart.
    fn is_stale(&self, path: &str) -> bool {
        let file = self.output.folder.join(path);
        self.stale.contains(path)
            || file.is_file()
                && Digest::of_file(&file)
                    .is_ok_and(|digest| self.output.old.has_respelled(path, digest))
    }

    fn in_the_way(&self, blocker: &str, path: &str) -> Diagnostic {
        Diagnostic::new(format!(
            "this stands where {path} is to go, and css-build did not write it"
        ))
        .in_file(self.output.folder.join(blocker))
    }
}

/// The folders above `path`, from the top down.
fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(slash, _)| &path[..slash])
}
