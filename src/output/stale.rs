//! The files that an earlier build wrote, and that the site no longer has.

use std::fs;
use std::path::{Component, Path};

use super::manifest::{Digest, Manifest};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};

/// Those that may be removed: they lie inside `folder`, and still hold the bytes that we wrote.
pub fn find<'m>(
    old: &'m Manifest,
    folder: &Path,
    is_wanted: impl Fn(&str) -> bool,
    warnings: &mut Warnings,
) -> Vec<&'m str> {
    let mut stale = Vec::new();
    // After a killed build, a path has two entries.
    for versions in old.files.chunk_by(|a, b| a.path == b.path) {
        let path = versions[0].path.as_str();
        let file = folder.join(path);
        if is_wanted(path) || !lies_inside(Path::new(path), folder) || !file.is_file() {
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

/// A manifest may have been tampered with, so a path must go through no `..`, `.git` or symbolic link.
fn lies_inside(path: &Path, folder: &Path) -> bool {
    let mut reached = folder.to_owned();
    for part in path.components() {
        let Component::Normal(name) = part else {
            return false;
        };
        reached.push(name);
        let is_real = fs::symlink_metadata(&reached).is_ok_and(|found| !found.is_symlink());
        if name == ".git" || !is_real {
            return false;
        }
    }
    true
}

pub fn remove(stale: &[&str], folder: &Path) -> Result<()> {
    for path in stale {
        let file = folder.join(path);
        // After a killed build, the manifest may list one file under two spellings.
        if let Err(error) = fs::remove_file(&file)
            && error.kind() != std::io::ErrorKind::NotFound
        {
            return Err(Diagnostic::io("remove", &file, &error));
        }
    }
    Ok(())
}

/// Removes the folders that held only `stale` files.
pub fn remove_empty_folders(stale: &[&str], folder: &Path) {
    for path in stale {
        let mut above = path
            .rmatch_indices('/')
            .map(|(slash, _)| folder.join(&path[..slash]));
        _ = above.try_for_each(fs::remove_dir);
    }
}
