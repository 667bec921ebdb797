//! One whole build into memory, on a thread of its own.

use std::path::Path;
use std::time::{Duration, SystemTime};

use super::snapshot::Draft;
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::navigation::lock::Lock;
use crate::project::{self, PartPlan};

/// As much as the main thread has, on which other builds run.
const STACK_BYTES: usize = 8 << 20;

/// Some file systems round a file's time down by this much.
const COARSEST_FILE_TIME: Duration = Duration::from_secs(2);

pub struct Order {
    /// This is an error if the config cannot be read.
    pub settings: Result<Settings>,
    pub unsaved_lock: Option<Lock>,
    pub files: Draft,
    pub warnings: Warnings,
}

pub struct Build {
    pub outcome: Result<PartPlan>,
    pub files: Draft,
    pub warnings: Warnings,
    started: SystemTime,
}

impl Build {
    pub fn start(order: Order, deliver: impl FnOnce(Build) + Send + 'static) -> Result<()> {
        let Order {
            settings,
            unsaved_lock,
            files,
            mut warnings,
        } = order;
        let started = SystemTime::now();
        let build = move || {
            let outcome = settings.and_then(|settings| {
                project::preview(&settings, unsaved_lock, &files, &mut warnings)
            });
            let outcome = outcome.map(|mut plan| plan.parts.swap_remove(0));
            deliver(Build {
                outcome,
                files,
                warnings,
                started,
            });
        };
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(build);
        thread
            .map(drop)
            .map_err(|error| Diagnostic::new(format!("cannot start a build: {error}")))
    }

    /// Whether `file` may have changed after the build read it.
    pub fn may_be_older_than(&self, file: &Path) -> bool {
        let modified = file.metadata().and_then(|metadata| metadata.modified());
        modified.is_ok_and(|modified| {
            modified
                .checked_add(COARSEST_FILE_TIME)
                .is_none_or(|latest| latest > self.started)
        })
    }
}
