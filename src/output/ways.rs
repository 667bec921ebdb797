//! Whether each new file can go to its place without harm to a file of the user's.

use std::fs;
use std::path::Path;

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::folder::Output;
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};

/// Other systems mostly take `A.html` and `a.html` for one file.
const NAMES_MAY_IGNORE_CASE: bool = cfg!(not(target_os = "linux"));

pub struct Ways<'w> {
    output: &'w Output,
    stale: FxHashSet<&'w str>,
    /// Found to be real folders, so that each is looked at once.
    folders: FxHashSet<&'w str>,
    is_stale_file_in_the_way: bool,
}

impl<'w> Ways<'w> {
    pub fn new(output: &'w Output, stale: &[&'w str]) -> Ways<'w> {
        let stale = stale.iter().copied().collect();
        Ways {
            output,
            stale,
            folders: FxHashSet::default(),
            is_stale_file_in_the_way: false,
        }
    }

    /// Where names ignore case, a stale file may be the very one that is about to be replaced.
    pub fn need_stale_files_gone(&self) -> bool {
        self.is_stale_file_in_the_way || NAMES_MAY_IGNORE_CASE
    }

    /// Fails if something of the user's stands at `path`, or in place of a folder above it.
    pub fn check(&mut self, path: &'w str, warnings: &mut Warnings) -> Result<()> {
        for (slash, _) in path.match_indices('/') {
            let folder = &path[..slash];
            if self.folders.contains(folder) {
                continue;
            }
            if self.stale.contains(folder) {
                self.is_stale_file_in_the_way = true;
                return Ok(());
            }
            let Ok(found) = fs::symlink_metadata(self.output.folder.join(folder)) else {
                return Ok(());
            };
            if !found.is_dir() {
                return Err(self.in_the_way(folder, path).remedy("move it away"));
            }
            self.folders.insert(folder);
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
        } else if !self.is_ours(path) {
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
        files.all(|file| {
            self.stale
                .contains(format!("{path}/{}", SourcePath::new(file.relative_path())).as_str())
        })
    }

    fn is_ours(&self, path: &str) -> bool {
        let is_listed = !self.output.old.manifest.positions(path).is_empty();
        is_listed
            || (NAMES_MAY_IGNORE_CASE
                && self.stale.iter().any(|old| old.eq_ignore_ascii_case(path)))
    }

    fn in_the_way(&self, blocker: &str, path: &str) -> Diagnostic {
        Diagnostic::new(format!(
            "this stands where {path} is to go, and css-build did not write it"
        ))
        .in_file(self.output.folder.join(blocker))
    }
}
