//! `nav.lock` on disk.

use std::io::ErrorKind;

use super::Plan;
use crate::config::{Generator, LockUse, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::migration;
use crate::navigation::lock::{LockFault, LockFile};
use crate::output::single::Pending;
use crate::text::decode;

const MAX_BYTES: usize = 512 << 20;

/// Returns a file with no parts if there is no lock.
pub fn load(settings: &Settings) -> Result<LockFile> {
    let path = settings.lock();
    if !path.exists() {
        let flag = match settings.lock_use {
            LockUse::Locked => "--locked",
            LockUse::Keep => "--keep",
            LockUse::Update | LockUse::Fresh => return Ok(LockFile::default()),
        };
        let problem = Diagnostic::new(format!("{flag} needs this file, and it is missing"));
        return Err(problem
            .in_file(&path)
            .remedy(format!("build once without {flag}, and commit it")));
    }
    match migration::parse_lock(&decode::read(&path, MAX_BYTES, &mut Warnings::default())?) {
        Ok(lock) => Ok(lock),
        // The link may lead to a file that never was a lock.
        Err(LockFault::Damaged(problem)) if path.is_symlink() => Err(problem
            .in_file(&path)
            .remedy("it is a symbolic link, so mend or delete the file that it leads to")),
        Err(LockFault::Damaged(_)) if settings.lock_use == LockUse::Fresh => {
            Ok(LockFile::default())
        }
        Err(LockFault::Damaged(problem) | LockFault::Protected(problem)) => {
            Err(problem.in_file(&path))
        }
    }
}

/// The generator that the lock was exported for. Any fault of the file is for [`load`] to report.
pub fn generator(settings: &Settings) -> Option<Generator> {
    migration::generator_of_lock(
        &decode::read(&settings.lock(), MAX_BYTES, &mut Warnings::default()).ok()?,
    )
}

impl Plan {
    /// The new lock, to be committed once all else has succeeded, unless the run may not write it.
    pub fn prepare_lock(&self, warnings: &mut Warnings) -> Result<Option<Pending>> {
        let settings = &self.first().settings;
        if settings.lock_use.is_read_only() {
            return Ok(None);
        }
        // The file is read again for its comments, and for parts that another run may have written since.
        let mut file = load(settings)?;
        file.generator = self.generator;
        if !self.is_partial {
            file.parts.clear();
        }
        file.parts.extend(
            self.parts
                .iter()
                .map(|part| (part.scope.clone(), part.navigation.lock.clone())),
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
}
