//! The output folder, as a sink that stages what has changed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::guard::{self, Claim};
use super::manifest::{self, Digest, Entry, Found, Manifest};
use super::previous::Previous;
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::Solved;
use crate::render::{Recipe, Sink};
use crate::url::Url;

const STAGE: &str = ".css-build-stage";

/// What an empty folder may hold.
const PLACEHOLDERS: [&str; 4] = [STAGE, ".gitkeep", ".keep", ".DS_Store"];

pub struct Output {
    pub(super) folder: PathBuf,
    pub(super) stage: PathBuf,
    pub(super) old: Arc<Previous>,
    /// Whether there can be no file to compare with.
    pub(super) was_empty: bool,
    /// Whether a file that the manifest does not list may be replaced.
    pub(super) may_replace: bool,
    files: Mutex<Vec<Placed>>,
    _claim: Claim,
}

/// A file of the new site.
pub struct Placed {
    pub entry: Entry,
    pub state: State,
}

#[derive(PartialEq)]
pub enum State {
    InPlace,
    Staged,
}

impl Output {
    pub fn open(settings: &Settings, force: bool, warnings: &mut Warnings) -> Result<Output> {
        guard::check_apart_from_sources(settings)?;
        let folder = settings.out.clone();
        let claim = Claim::take(&folder)?;
        let mut entries = fs::read_dir(&folder)
            .map_err(|error| Diagnostic::io("read", &folder, &error))?
            .flatten();
        let was_empty =
            entries.all(|entry| PLACEHOLDERS.iter().any(|name| entry.file_name() == *name));
        let (old, may_replace) = match Manifest::load(&folder)? {
            Found::Whole(manifest) => (manifest, force),
            Found::Nothing if was_empty || force => (Manifest::default(), true),
            Found::Nothing => {
                let problem = Diagnostic::new(
                    "the output folder is not empty, and css-build did not write it",
                )
                .in_file(&folder);
                return Err(problem
                    .remedy("choose another with -o, or pass --force to write into it; nothing of yours is deleted"));
            }
            Found::Damaged => {
                let problem = Diagnostic::new(
                    "the manifest is damaged, so files of earlier builds are not removed",
                )
                .in_file(folder.join(manifest::FILE_NAME));
                warnings.add(
                    Flaw::Output,
                    problem.remedy("to be rid of them, build into an empty folder"),
                );
                (Manifest::default(), true)
            }
        };
        let stage = folder.join(STAGE);
        // A killed build leaves its stage behind.
        _ = fs::remove_dir_all(&stage);
        fs::create_dir(&stage).map_err(|error| Diagnostic::io("write", &folder, &error))?;
        let old = Previous::new(old, folder.clone());
        Ok(Output {
            folder,
            stage,
            old,
            was_empty,
            may_replace,
            files: Mutex::default(),
            _claim: claim,
        })
    }

    /// The solve that the last build recorded.
    pub fn remembered(&self) -> Option<Solved> {
        self.old.manifest.solved
    }

    /// Stages one file through `create`, unless it is in place already.
    fn add(&self, entry: Entry, create: impl Fn(&Path) -> io::Result<()>) -> Result<()> {
        if self.is_in_place(&entry) {
            self.record(entry, State::InPlace);
            return Ok(());
        }
        let staged = self.staged(&entry.path);
        let with_folder = |_| {
            staged
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| create(&staged))
        };
        create(&staged)
            .or_else(with_folder)
            .map_err(|error| Diagnostic::io("write", &self.folder.join(&entry.path), &error))?;
        self.record(entry, State::Staged);
        Ok(())
    }

    fn is_in_place(&self, entry: &Entry) -> bool {
        let is_unlisted_twin = || {
            Digest::of_file(&self.folder.join(&entry.path)).is_ok_and(|found| found == entry.digest)
        };
        !self.was_empty
            && !self.old.has_respelled(&entry.path, entry.digest)
            && (self
                .old
                .intact(&entry.path, |old| old.digest == entry.digest)
                .is_some()
                || is_unlisted_twin())
    }

    /// The files of the new site, sorted by path.
    pub(super) fn take_files(&mut self) -> Vec<Placed> {
        let mut files =
            std::mem::take(self.files.get_mut().unwrap_or_else(PoisonError::into_inner));
        files.sort_unstable_by(|a, b| a.entry.path.cmp(&b.entry.path));
        files
    }

    pub(super) fn staged_site(&self) -> PathBuf {
        self.stage.join("site")
    }

    fn staged(&self, path: &str) -> PathBuf {
        self.staged_site().join(path)
    }

    fn record(&self, entry: Entry, state: State) {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Placed { entry, state });
    }
}

impl Sink for Output {
    fn write(&self, url: &Url, bytes: &[u8], recipe: Option<Recipe>) -> Result<()> {
        self.add(
            Entry {
                path: url.file().into(),
                digest: Digest::of(bytes),
                recipe,
            },
            |path| fs::write(path, bytes),
        )
    }

    fn copy(&self, url: &Url, from: &Path) -> Result<()> {
        let digest = Digest::of_file(from).map_err(|error| Diagnostic::io("read", from, &error))?;
        // Not `fs::copy`, which would make the copy of a read-only file read-only.
        let create = |path: &Path| {
            io::copy(&mut fs::File::open(from)?, &mut fs::File::create(path)?).map(drop)
        };
        self.add(
            Entry {
                path: url.file().into(),
                digest,
                recipe: None,
            },
            create,
        )
    }

    fn keep(&self, url: &Url, recipe: Recipe) -> bool {
        let current = self
            .old
            .intact(&url.file(), |entry| entry.recipe == Some(recipe))
            .filter(|entry| !self.old.has_respelled(&entry.path, entry.digest));
        current
            .map(|entry| self.record(entry.clone(), State::InPlace))
            .is_some()
    }

    fn is_empty(&self) -> bool {
        self.was_empty
    }

    fn expect(&self, url: &Url) {
        _ = fs::create_dir_all(self.staged(&url.folder()[1..]));
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.stage);
    }
}
