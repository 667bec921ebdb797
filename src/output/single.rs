//! Single files outside the output folder: the lock, exports and the report.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::diagnostic::{Diagnostic, Result};
use crate::paths::folder_of;
use crate::text::GENERATED_MARK;

const TEMPORARY: &str = ".css-build-pending-";

/// The [`GENERATED_MARK`] stands within this many bytes of a file's start.
const HEAD_BYTES: usize = 500;

/// Linux follows this many symbolic links in a row.
const MAX_LINKS: usize = 40;

/// A file that is written in full, but not yet in its place.
pub struct Pending {
    path: PathBuf,
    /// The temporary file, or `None` if the file has this text already.
    temporary: Option<tempfile::NamedTempFile>,
}

impl Pending {
    pub fn new(path: &Path, text: &str) -> io::Result<Pending> {
        remove_abandoned(folder_of(path));
        let mut pending = Pending {
            path: path.to_owned(),
            temporary: None,
        };
        if fs::read(path).is_ok_and(|present| crate::text::decode::decoded(present) == text) {
            return Ok(pending);
        }
        fs::create_dir_all(folder_of(path))?;
        // The file is made by hand, since a temporary file's own permissions would keep others from
        // reading it.
        let create = |path: &Path| fs::File::create_new(path);
        let mut temporary = tempfile::Builder::new()
            .prefix(TEMPORARY)
            .make_in(folder_of(path), create)?;
        _ = temporary.as_file().lock();
        temporary.write_all(text.as_bytes())?;
        temporary.as_file().sync_all()?;
        pending.temporary = Some(temporary);
        Ok(pending)
    }

    /// This works like [`Pending::new`], but a symbolic link stays, and the file that it leads to
    /// is written.
    pub fn through_links(path: &Path, text: &str) -> io::Result<Pending> {
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            match target.read_link() {
                Ok(next) => target = folder_of(&target).join(next),
                Err(_) => return Pending::new(&target, text),
            }
        }
        Err(io::Error::other("its symbolic links go round in a circle"))
    }

    /// This works like [`Pending::new`], but refuses to replace a file that lacks the
    /// [`GENERATED_MARK`].
    pub fn ours(path: &Path, text: &str) -> Result<Pending> {
        if path.is_dir() {
            return Err(Diagnostic::new("this is a folder")
                .in_file(path)
                .remedy("name a file with -o"));
        }
        if path.exists() && !fs::read(path).is_ok_and(|present| is_ours(&present)) {
            return Err(
                Diagnostic::new("this file exists, and css-build did not write it")
                    .in_file(path)
                    .remedy("move it away, or name another file with -o"),
            );
        }
        Pending::new(path, text).map_err(|error| Diagnostic::io("write", path, &error))
    }

    /// Puts the file in its place in one step.
    pub fn commit(self) -> Result<()> {
        match self
            .temporary
            .map(|temporary| temporary.persist(&self.path))
        {
            Some(Err(failure)) => Err(Diagnostic::io("write", &self.path, &failure.error)),
            _ => Ok(()),
        }
    }
}

fn is_ours(file: &[u8]) -> bool {
    let head = &file[..file.len().min(HEAD_BYTES)];
    file.is_empty() || memchr::memmem::find(head, GENERATED_MARK.as_bytes()).is_some()
}

/// Removes the temporary files of runs that were killed. A live run locks its own before it writes.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(TEMPORARY)
            && fs::File::open(entry.path()).is_ok_and(|file| {
                file.metadata().is_ok_and(|found| found.len() > 0) && file.try_lock().is_ok()
            })
        {
            _ = fs::remove_file(entry.path());
        }
    }
}
