//! Moving the staged files into place, and removing the stale ones.

use std::fs;
use std::io;
use std::path::Path;

use super::folder::{Output, State};
use super::manifest::{self, Manifest};
use super::stale;
use super::ways::Ways;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::navigation::Solved;

/// How many files a build wrote, left as they were, and removed.
pub struct Written {
    pub changed: usize,
    pub unchanged: usize,
    pub removed: usize,
}

impl Output {
    pub fn commit(&mut self, solved: Option<Solved>, warnings: &mut Warnings) -> Result<Written> {
        let files = self.take_files();
        let is_wanted = |path: &str| {
            files
                .binary_search_by(|file| file.entry.path.as_str().cmp(path))
                .is_ok()
        };
        let stale = stale::find(&self.old.manifest, &self.folder, is_wanted, warnings);
        let mut ways = Ways::new(self, &stale);
        for file in files
            .iter()
            .filter(|file| file.state == State::Staged && !self.was_empty)
        {
            ways.check(&file.entry.path, warnings)?;
        }

        let changed = files
            .iter()
            .filter(|file| file.state == State::Staged)
            .count();
        let new = Manifest::new(
            solved,
            files.iter().map(|file| file.entry.clone()).collect(),
        );
        let written = Written {
            changed,
            unchanged: new.files.len() - changed,
            removed: stale.len(),
        };
        let old = &self.old.manifest;
        if changed > 0 || new.files != old.files || new.solved != old.solved {
            self.swap_in(&new, &stale, &ways)?;
        }
        Ok(written)
    }

    /// At every moment the folder's manifest lists every file of ours, so that the build after a
    /// killed one can clear up. While files move, that takes one which lists both the old and the new.
    fn swap_in(&self, new: &Manifest, stale: &[&str], ways: &Ways<'_>) -> Result<()> {
        let failed = |error| Diagnostic::io("write", &self.folder, &error);
        let in_place = self.folder.join(manifest::FILE_NAME);
        let staged_new = self.stage.join("new-manifest");
        let staged_both = self.stage.join("both-manifests");
        let old_files = &self.old.manifest.files;
        let has_old_files = !old_files.is_empty();

        // Both are written before anything moves, so that a full disk cannot strike midway.
        fs::write(&staged_new, new.to_bytes()).map_err(failed)?;
        if has_old_files {
            let both = Manifest::new(None, old_files.iter().chain(&new.files).cloned().collect());
            fs::write(&staged_both, both.to_bytes()).map_err(failed)?;
            fs::rename(&staged_both, &in_place).map_err(failed)?;
        } else {
            fs::rename(&staged_new, &in_place).map_err(failed)?;
        }

        if ways.need_stale_files_gone() {
            stale::remove(stale, &self.folder)?;
        }
        let staged_site = self.staged_site();
        if staged_site.is_dir() {
            merge(&staged_site, &self.folder).map_err(failed)?;
        }
        // Otherwise they go last, so that no page is gone while an old page still links to it.
        if !ways.need_stale_files_gone() {
            stale::remove(stale, &self.folder)?;
        }
        // On a disk that ignores case, the files have gone into the folder with the old spelling.
        // On any other, the new folder is a second one and is not empty, so the rename fails.
        for (new, old) in &ways.respelled_folders {
            _ = fs::rename(self.folder.join(old), self.folder.join(new));
        }
        stale::remove_empty_folders(stale, &self.folder);

        if has_old_files {
            fs::rename(&staged_new, &in_place).map_err(failed)?;
        }
        Ok(())
    }
}

/// Renames what is in `from` into `to`; a folder that `to` lacks moves whole.
fn merge(from: &Path, to: &Path) -> io::Result<()> {
    // Listed first, since a folder that changes while it is read may skip entries.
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
            for folder in walkdir::WalkDir::new(&target).contents_first(true) {
                fs::remove_dir(folder?.path())?;
            }
        }
        fs::rename(entry.path(), &target)?;
    }
    Ok(())
}
