//! Moving the staged files into place, and removing the stale ones.

use std::fs;
use std::io;
use std::path::{Component, Path};
use std::sync::PoisonError;

use rustc_hash::FxHashSet;

use super::manifest::{self, Digest, Manifest};
use super::{Output, State};
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::Solved;

/// How many files a build wrote, left as they were, and removed.
pub struct Written {
    pub changed: usize,
    pub unchanged: usize,
    pub removed: usize,
}

impl Output {
    pub fn commit(&mut self, solved: Option<Solved>, warnings: &mut Warnings) -> Result<Written> {
        let mut entries = std::mem::take(self.files.get_mut().unwrap_or_else(PoisonError::into_inner));
        entries.sort_unstable_by(|a, b| a.0.path.cmp(&b.0.path));
        let stale = self
            .stale_files(|path| entries.binary_search_by(|(entry, _)| entry.path.as_str().cmp(path)).is_ok(), warnings);
        let staged = || entries.iter().filter(|(_, state)| *state == State::Staged).map(|(entry, _)| entry);
        let changed = staged().count();
        let mut is_in_the_way = false;
        if !self.was_empty {
            let (removable, mut checked) = (stale.iter().copied().collect(), FxHashSet::default());
            for entry in staged() {
                is_in_the_way |= self.check_way(&entry.path, &removable, &mut checked, warnings)?;
            }
        }
        let new = Manifest::new(solved, entries.into_iter().map(|(entry, _)| entry).collect());
        let written = Written { changed, unchanged: new.files.len() - changed, removed: stale.len() };
        if changed == 0 && new.files == self.old.manifest.files && new.solved == self.old.manifest.solved {
            return Ok(written);
        }
        // Both manifests are staged before anything moves, so that a full disk cannot strike midway.
        // The first lists the old and the new, so that a killed build leaves no file unaccounted for.
        let interim = (!self.old.manifest.files.is_empty())
            .then(|| Manifest::new(None, [&self.old.manifest.files[..], &new.files[..]].concat()));
        let (first, second) = (self.stage.join("first"), self.stage.join("second"));
        let failed = |error| Diagnostic::io("write", &self.folder, &error);
        fs::write(&first, interim.as_ref().unwrap_or(&new).to_bytes()).map_err(failed)?;
        interim.as_ref().map_or(Ok(()), |_| fs::write(&second, new.to_bytes())).map_err(failed)?;
        let manifest = self.folder.join(manifest::FILE_NAME);
        fs::rename(first, &manifest).map_err(failed)?;
        // Where file names ignore case, a stale file may be the very one that is about to be replaced.
        let (before, after) =
            if is_in_the_way || cfg!(not(target_os = "linux")) { (&stale[..], &[][..]) } else { (&[][..], &stale[..]) };
        self.remove(before)?;
        if changed > 0 {
            merge(&self.stage.join("site"), &self.folder).map_err(failed)?;
        }
        self.remove(after)?;
        interim.map_or(Ok(()), |_| fs::rename(second, &manifest)).map_err(failed)?;
        Ok(written)
    }

    /// The files of the old manifest that are no longer wanted. Each must lie inside the folder,
    /// behind no symbolic link, and still hold the bytes that we wrote.
    fn stale_files(&self, is_wanted: impl Fn(&str) -> bool, warnings: &mut Warnings) -> Vec<&str> {
        let is_real = |path: &Path| fs::symlink_metadata(self.folder.join(path)).is_ok_and(|found| !found.is_symlink());
        let is_inside = |path: &Path| {
            path.components().all(|part| matches!(part, Component::Normal(name) if name != ".git"))
                && path.ancestors().take_while(|path| *path != Path::new("")).all(is_real)
        };
        let mut stale: Vec<&str> = self
            .old
            .manifest
            .files
            .iter()
            .map(|entry| entry.path.as_str())
            .filter(|path| !is_wanted(path) && is_inside(path.as_ref()))
            .collect();
        stale.dedup();
        stale.retain(|path| {
            let file = self.folder.join(path);
            let is_ours = file.is_file() && Digest::of_file(&file).is_ok_and(|found| self.old.manifest.files[self.old.manifest.positions(path)].iter().any(|entry| entry.digest == found));
            if !is_ours && file.is_file() {
                let problem = Diagnostic::new("this file is no longer part of the site, but it has been changed since it was written, so it is kept");
                warnings.add(Flaw::Output, problem.in_file(file).remedy("delete it if it is not needed"));
            }
            is_ours
        });
        stale
    }

    /// Fails if something of the user's stands where `path` is to go, and says whether a stale file does.
    fn check_way<'p>(
        &self,
        path: &'p str,
        stale: &FxHashSet<&str>,
        checked: &mut FxHashSet<&'p str>,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        let refuse = |blocker: &str, remedy: &str| {
            Err(Diagnostic::new(format!("this stands where {path} is to go, and css-build did not write it"))
                .in_file(self.folder.join(blocker))
                .remedy(remedy))
        };
        for folder in path.match_indices('/').map(|(slash, _)| &path[..slash]) {
            match (checked.contains(folder), stale.contains(folder)) {
                (true, _) => {}
                (_, true) => return Ok(true),
                _ => match fs::symlink_metadata(self.folder.join(folder)) {
                    Ok(found) if found.is_dir() => _ = checked.insert(folder),
                    Ok(_) => return refuse(folder, "move it away"),
                    Err(_) => return Ok(false),
                },
            }
        }
        let file = self.folder.join(path);
        match fs::symlink_metadata(&file) {
            Ok(found) if found.is_dir() => {
                let mut within =
                    walkdir::WalkDir::new(&file).into_iter().flatten().filter(|entry| !entry.file_type().is_dir());
                let is_stale = within
                    .all(|entry| stale.contains(format!("{path}/{}", SourcePath::new(entry.relative_path())).as_str()));
                if is_stale { Ok(true) } else { refuse(path, "move it away") }
            }
            Ok(_)
                if !self.old.manifest.positions(path).is_empty()
                    || stale.iter().any(|old| cfg!(not(target_os = "linux")) && old.eq_ignore_ascii_case(path)) =>
            {
                Ok(false)
            }
            Ok(_) if self.may_replace => {
                warnings.add(
                    Flaw::Output,
                    Diagnostic::new("this file was not in the manifest, and the site's own has replaced it")
                        .in_file(file),
                );
                Ok(false)
            }
            Ok(_) => refuse(path, "move it away, or pass --force to replace it"),
            Err(_) => Ok(false),
        }
    }

    fn remove(&self, stale: &[&str]) -> Result<()> {
        for path in stale {
            let file = self.folder.join(path);
            fs::remove_file(&file).map_err(|error| Diagnostic::io("remove", &file, &error))?;
            // This stops at the first folder that still holds something.
            _ = path.rmatch_indices('/').try_for_each(|(slash, _)| fs::remove_dir(self.folder.join(&path[..slash])));
        }
        Ok(())
    }
}

/// Renames what is in `from` into `to`; a folder that `to` lacks moves whole.
fn merge(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)?.collect::<io::Result<Vec<_>>>()? {
        let target = to.join(entry.file_name());
        match (entry.file_type()?.is_dir(), fs::symlink_metadata(&target).is_ok_and(|found| found.is_dir())) {
            (true, true) => merge(&entry.path(), &target)?,
            (false, true) => fs::remove_dir(&target).and_then(|()| fs::rename(entry.path(), &target))?,
            _ => fs::rename(entry.path(), &target)?,
        }
    }
    Ok(())
}
