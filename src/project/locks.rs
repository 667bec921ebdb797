//! A navigation's part of `nav.lock`, read and written.

use std::io::ErrorKind;

use crate::config::{Arrangement, Generator, LockUse, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::lock::{self, Lock, LockFile, Scope};
use crate::output::single::Pending;

/// What becomes of the file's parts that a run has not chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Others {
    Keep,
    Drop,
}

/// The lock to start from.
pub struct Start {
    pub lock: Option<Lock>,
    /// Whether the file has one for the other layout, which is of no use.
    pub changes_layout: bool,
}

impl Start {
    /// `lock` is what the file has for `scope`.
    pub fn new(
        lock: Option<Lock>,
        scope: &Scope,
        arrangement: Arrangement,
        settings: &Settings,
    ) -> Result<Start> {
        let misfit = |reason: String| Err(lock::misfit(&settings.lock(), &[reason]));
        let is_locked = settings.lock_use == LockUse::Locked;
        match lock {
            Some(lock) if lock.arrangement == arrangement => Ok(Start {
                lock: Some(lock),
                changes_layout: false,
            }),
            Some(lock) if is_locked => misfit(format!(
                "it has layout = \"{}\", and this run \"{}\"",
                lock.arrangement.name(),
                arrangement.name()
            )),
            None if is_locked && scope.is_main() => misfit("it lacks the main navigation".into()),
            None if is_locked => misfit(format!("it lacks the navigation `{scope}`")),
            other => Ok(Start {
                lock: None,
                changes_layout: other.is_some(),
            }),
        }
    }

    /// For a site that has one tree.
    pub fn of_tree(settings: &Settings) -> Result<Start> {
        let main = Scope::default();
        let lock = LockFile::load(settings)?.and_then(|mut file| file.parts.remove(&main));
        Start::new(lock, &main, Arrangement::Tree, settings)
    }
}

/// The new file, to be committed once all else has succeeded; `None` under `--locked`.
pub fn prepare<'l>(
    locks: impl IntoIterator<Item = (&'l Scope, &'l Lock)>,
    others: Others,
    generator: Option<Generator>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Option<Pending>> {
    if settings.lock_use == LockUse::Locked {
        return Ok(None);
    }
    // Read again for its comments, and for the parts that another run may have written since.
    let mut file = LockFile::load(settings)?.unwrap_or_default();
    file.generator = generator;
    if others == Others::Drop {
        file.parts.clear();
    }
    file.parts.extend(
        locks
            .into_iter()
            .map(|(scope, lock)| (scope.clone(), lock.clone())),
    );
    let path = settings.lock();
    match Pending::through_links(&path, &file.to_text()) {
        Ok(pending) => Ok(Some(pending)),
        // A read-only checkout can still be built into a folder elsewhere.
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
            ) =>
        {
            warnings.add(Flaw::Output, Diagnostic::io("write", &path, &error));
            Ok(None)
        }
        Err(error) => Err(Diagnostic::io("write", &path, &error)),
    }
}
