//! Moving the staged files into place, and removing the stale ones, without harm to any file of the
//! user's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};
use std::sync::PoisonError;
use std::{fs, io};

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use super::manifest::{Digest, Manifest, folded};
use super::{Output, manifest};
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::Solved;
use crate::search;

/// How many files a build wrote, left as they were, and removed.
pub struct Written {
    pub changed: usize,
    pub unchanged: usize,
    pub removed: usize,
}

impl Output {
    pub fn commit(&mut self, solved: Option<Solved>, warnings: &mut Warnings) -> Result<Written> {
        let files = std::mem::take(self.files.get_mut().unwrap_or_else(PoisonError::into_inner));
        let staged = files.iter().filter(|file| file.is_staged);
        let mut staged: Vec<String> = staged.map(|file| file.entry.path.clone()).collect();
        staged.sort_unstable();
        let new = Manifest::new(solved, files.into_iter().map(|file| file.entry).collect());
        let old = &self.old.manifest;
        let old_index = self.stale_index_files(&new);
        let mut stale = self.find_stale(&new, &old_index, warnings);
        stale.extend(old_index.iter().map(String::as_str));
        let mut obstacles = Obstacles::new(self, &stale, new.has_search_index());
        if !self.was_empty {
            for path in &staged {
                obstacles.check(path, warnings)?;
            }
        }
        let changed = staged.len();
        if changed > 0 || !stale.is_empty() || new.files != old.files || new.solved != old.solved {
            self.swap_in(&new, &stale, &obstacles)?;
        }
        Ok(Written {
            changed,
            unchanged: new.files.len() - changed,
            removed: stale.len(),
        })
    }

    /// At every moment the folder's manifest lists every file of ours, so that the build after a
    /// killed one can clear up. While files move, that takes one which lists both the old and the
    /// new.
    fn swap_in(&self, new: &Manifest, stale: &[&str], obstacles: &Obstacles<'_>) -> Result<()> {
        let failed = |error| Diagnostic::io("write", &self.folder, &error);
        let in_place = self.folder.join(manifest::FILE_NAME);
        let staged_new = self.stage.join("new-manifest");
        let staged_both = self.stage.join("both-manifests");
        let old_files = &self.old.manifest.files;
        let has_old_files = !old_files.is_empty();

        // Both manifests are written before anything moves, so that a full disk cannot strike
        // midway.
        fs::write(&staged_new, new.to_bytes()).map_err(failed)?;
        if has_old_files {
            let both = Manifest::new(None, old_files.iter().chain(&new.files).cloned().collect());
            fs::write(&staged_both, both.to_bytes()).map_err(failed)?;
            fs::rename(&staged_both, &in_place).map_err(failed)?;
        } else {
            fs::rename(&staged_new, &in_place).map_err(failed)?;
        }

        if obstacles.is_stale_file_in_the_way {
            self.remove_stale(stale)?;
        }
        let staged_site = self.staged_site();
        if staged_site.is_dir() {
            merge(&staged_site, &self.folder).map_err(failed)?;
        }
        // Otherwise the stale files go last, so that no page is gone while an old page still links
        // to it.
        if !obstacles.is_stale_file_in_the_way {
            self.remove_stale(stale)?;
        }
        // On a disk that ignores case, the files have gone into the folder with the old spelling.
        // On any other, the new folder is a second one and is not empty, so the rename fails.
        for (new, old) in &obstacles.respelled_folders {
            _ = fs::rename(self.folder.join(old), self.folder.join(new));
        }
        // The folders that held only stale files go too.
        for path in stale {
            _ = folders_of(path)
                .rev()
                .try_for_each(|above| fs::remove_dir(self.folder.join(above)));
        }

        if has_old_files {
            fs::rename(&staged_new, &in_place).map_err(failed)?;
        }
        Ok(())
    }

    /// Returns the files of any other search index than the new one, whoever wrote them, since they
    /// may hold the text of pages that are gone. A site that has never had our index keeps its own.
    fn stale_index_files(&self, new: &Manifest) -> BTreeSet<String> {
        if !new.has_search_index() && !self.old.manifest.has_search_index() {
            return BTreeSet::new();
        }
        let found = WalkDir::new(self.folder.join(search::FOLDER))
            .into_iter()
            .flatten();
        let files = found.filter(|entry| entry.file_type().is_file());
        let paths = files.map(|file| {
            format!(
                "{}/{}",
                search::FOLDER,
                SourcePath::new(file.relative_path())
            )
        });
        paths
            .filter(|path| search::is_index_file(path) && !new.lists(path) && self.holds(path))
            .collect()
    }

    /// Returns the old files that may be removed: they lie inside the folder, and still hold the bytes
    /// that we wrote.
    fn find_stale(
        &self,
        new: &Manifest,
        old_index: &BTreeSet<String>,
        warnings: &mut Warnings,
    ) -> Vec<&str> {
        let mut stale = Vec::new();
        // After a killed build, a path has two entries.
        for versions in self.old.manifest.files.chunk_by(|a, b| a.path == b.path) {
            let path = versions[0].path.as_str();
            let file = self.folder.join(path);
            if new.lists(path) || old_index.contains(path) || !self.holds(path) || !file.is_file() {
                continue;
            }
            let digest = Digest::of_file(&file).ok();
            if versions
                .iter()
                .any(|version| Some(version.digest) == digest)
            {
                stale.push(path);
            } else {
                let problem = Diagnostic::new(
                    "this file is no longer part of the site, but it has been changed since it was written, so it is kept",
                );
                warnings.add(
                    Flaw::Output,
                    problem
                        .in_file(file)
                        .remedy("delete it if it is not needed"),
                );
            }
        }
        stale
    }

    /// A manifest may have been tampered with, so a path must go through no `..`, `.git` or symbolic
    /// link.
    fn holds(&self, path: &str) -> bool {
        let mut reached = self.folder.clone();
        Path::new(path).components().all(|part| {
            reached.push(part);
            matches!(part, Component::Normal(name) if name != ".git")
                && fs::symlink_metadata(&reached).is_ok_and(|found| !found.is_symlink())
        })
    }

    fn remove_stale(&self, stale: &[&str]) -> Result<()> {
        for file in stale.iter().map(|path| self.folder.join(path)) {
            // After a killed build, the manifest may list one file under two spellings.
            if let Err(error) = fs::remove_file(&file)
                && error.kind() != io::ErrorKind::NotFound
            {
                return Err(Diagnostic::io("remove", &file, &error));
            }
        }
        Ok(())
    }
}

/// Renames what is in `from` into `to`; a folder that `to` lacks moves whole.
fn merge(from: &Path, to: &Path) -> io::Result<()> {
    // The entries are listed first, since a folder that changes while it is read may skip entries.
    let entries: Vec<fs::DirEntry> = fs::read_dir(from)?.collect::<io::Result<_>>()?;
    for entry in entries {
        let target = to.join(entry.file_name());
        let is_target_a_folder = fs::symlink_metadata(&target).is_ok_and(|found| found.is_dir());
        if is_target_a_folder && entry.file_type()?.is_dir() {
            merge(&entry.path(), &target)?;
            continue;
        }
        if is_target_a_folder {
            // Its files were stale and are gone, but it may still hold empty folders.
            for folder in WalkDir::new(&target).contents_first(true) {
                fs::remove_dir(folder?.path())?;
            }
        }
        fs::rename(entry.path(), &target)?;
    }
    Ok(())
}

struct Obstacles<'w> {
    output: &'w Output,
    stale: FxHashSet<&'w str>,
    /// How each stale file and each folder above one is spelled, by its [`folded`] path.
    old_spellings: FxHashMap<String, &'w str>,
    /// The old spelling of each folder that the site now spells in another way.
    respelled_folders: BTreeMap<&'w str, &'w str>,
    /// The paths that were found to be real folders, so that each is looked at once.
    folders: FxHashSet<&'w str>,
    /// Whether the stale files have to go before the new ones can move.
    is_stale_file_in_the_way: bool,
    /// Whether our search index takes the place of any that Pagefind's own program wrote.
    replaces_index: bool,
}

impl<'w> Obstacles<'w> {
    fn new(output: &'w Output, stale: &[&'w str], replaces_index: bool) -> Obstacles<'w> {
        let paths = stale
            .iter()
            .flat_map(|&path| folders_of(path).chain([path]));
        Obstacles {
            output,
            stale: stale.iter().copied().collect(),
            old_spellings: paths.map(|path| (folded(path), path)).collect(),
            respelled_folders: BTreeMap::new(),
            folders: FxHashSet::default(),
            is_stale_file_in_the_way: false,
            replaces_index,
        }
    }

    /// Fails if something of the user's stands at `path`, or in place of a folder above it.
    fn check(&mut self, path: &'w str, warnings: &mut Warnings) -> Result<()> {
        for folder in folders_of(path) {
            if self.folders.contains(folder) {
                continue;
            }
            let Ok(found) = fs::symlink_metadata(self.output.folder.join(folder)) else {
                return Ok(());
            };
            if !found.is_dir() {
                return self.make_way(self.is_stale(folder), folder, path);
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
            return self.make_way(self.holds_only_stale_files(path, &place), path, path);
        }
        let is_old_index = self.replaces_index && search::is_index_file(path);
        if self.is_stale(path) {
            self.is_stale_file_in_the_way = true;
        } else if !is_old_index && !self.output.old.manifest.lists(path) {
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

    /// Notes that the stale `blocker` has to go first, or fails if it is the user's.
    fn make_way(&mut self, is_stale: bool, blocker: &str, path: &str) -> Result<()> {
        if !is_stale {
            return Err(self.in_the_way(blocker, path).remedy("move it away"));
        }
        self.is_stale_file_in_the_way = true;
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
        self.stale.contains(path)
            || Digest::of_regular_file(&self.output.folder.join(path))
                .is_some_and(|digest| self.output.old.has_respelled(path, digest))
    }

    fn in_the_way(&self, blocker: &str, path: &str) -> Diagnostic {
        Diagnostic::new(format!(
            "this stands where {path} is to go, and css-build did not write it"
        ))
        .in_file(self.output.folder.join(blocker))
    }
}

/// The folders above `path`, from the top down.
fn folders_of(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.match_indices('/').map(|(slash, _)| &path[..slash])
}
