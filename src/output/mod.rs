//! This stage takes the rendered files, and leaves them in the output folder with a manifest that
//! lists them. It never deletes a file that it did not write.
//!
//! Changed files go to a staging folder first. Only when all is rendered are they renamed into
//! place, so a failed build changes nothing and a killed one leaves every page whole.

mod commit;
mod manifest;
pub mod single;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::navigation::Solved;
use crate::paths::{folder_of, is_within, resolved};
use crate::progress::Progress;
use crate::render::{CacheKey, Sink};
use crate::search::{self, IndexFile, SearchText};
use crate::url::Url;
use manifest::{Digest, Manifest, ManifestEntry, PreviousBuild};

pub use commit::Written;

const STAGE: &str = ".css-build-stage";

/// What an empty folder may hold.
const PLACEHOLDERS: [&str; 4] = [STAGE, ".gitkeep", ".keep", ".DS_Store"];

/// The output folder, as a sink that stages what has changed.
pub struct Output {
    folder: PathBuf,
    stage: PathBuf,
    old: Arc<PreviousBuild>,
    /// Whether there can be no file to compare with.
    was_empty: bool,
    /// Whether a file that the manifest does not list may be replaced.
    may_replace: bool,
    progress: Progress,
    files: Mutex<Vec<Placed>>,
    _lock: FolderLock,
}

/// A file of the new site.
struct Placed {
    entry: ManifestEntry,
    /// Whether the file waits in the stage. If not, it is in place already.
    is_staged: bool,
}

impl Output {
    pub fn open(settings: &Settings, force: bool, warnings: &mut Warnings) -> Result<Output> {
        check_apart_from_sources(settings)?;
        let folder = settings.out.clone();
        let cannot_write = |error| Diagnostic::io("write", &folder, &error);
        let lock = FolderLock::take(&folder).map_err(cannot_write)?;
        let mut entries = fs::read_dir(&folder)
            .map_err(|error| Diagnostic::io("read", &folder, &error))?
            .flatten();
        let was_empty =
            entries.all(|entry| PLACEHOLDERS.iter().any(|name| entry.file_name() == *name));
        let path = folder.join(manifest::FILE_NAME);
        let (old, may_replace) = match Manifest::load(&path)? {
            Some(manifest) => (manifest, force),
            None if path.exists() => {
                let problem = Diagnostic::new(
                    "the manifest is damaged, so files of earlier builds are not removed",
                )
                .in_file(path);
                warnings.add(
                    Flaw::Output,
                    problem.remedy("to be rid of them, build into an empty folder"),
                );
                (Manifest::default(), true)
            }
            None if was_empty || force => (Manifest::default(), true),
            None => {
                let problem = Diagnostic::new(
                    "the output folder is not empty, and css-build did not write it",
                );
                return Err(problem
                    .in_file(&folder)
                    .remedy("choose another with -o, or pass --force to write into it; nothing of yours is deleted"));
            }
        };
        let stage = folder.join(STAGE);
        // A killed build leaves its stage behind.
        _ = fs::remove_dir_all(&stage);
        fs::create_dir(&stage).map_err(cannot_write)?;
        Ok(Output {
            old: PreviousBuild::new(old, folder.clone()),
            folder,
            stage,
            was_empty,
            may_replace,
            progress: settings.progress,
            files: Mutex::default(),
            _lock: lock,
        })
    }

    /// The solve that the last build recorded.
    pub fn remembered(&self) -> Option<Solved> {
        self.old.manifest.solved
    }

    /// Stages one file through `create`, unless it is in place already.
    fn add(
        &self,
        url: &Url,
        digest: Digest,
        cache_key: Option<CacheKey>,
        create: impl Fn(&Path) -> io::Result<()>,
    ) -> Result<()> {
        let entry = ManifestEntry {
            path: url.file().into(),
            digest,
            cache_key,
        };
        let is_staged = !self.is_in_place(&entry);
        if is_staged {
            let staged = self.staged_site().join(&entry.path);
            let create_with_folder =
                |_| fs::create_dir_all(folder_of(&staged)).and_then(|()| create(&staged));
            create(&staged)
                .or_else(create_with_folder)
                .map_err(|error| Diagnostic::io("write", &self.folder.join(&entry.path), &error))?;
        }
        self.record(entry, is_staged);
        Ok(())
    }

    fn is_in_place(&self, ManifestEntry { path, digest, .. }: &ManifestEntry) -> bool {
        if self.was_empty || self.old.has_respelled(path, *digest) {
            return false;
        }
        self.old.intact(path, |old| old.digest == *digest).is_some()
            || Digest::of_regular_file(&self.folder.join(path)) == Some(*digest)
    }

    fn staged_site(&self) -> PathBuf {
        self.stage.join("site")
    }

    fn record(&self, entry: ManifestEntry, is_staged: bool) {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Placed { entry, is_staged });
    }
}

impl Sink for Output {
    fn write(&self, url: &Url, bytes: &[u8], cache_key: Option<CacheKey>) -> Result<()> {
        self.add(url, Digest::of(bytes), cache_key, |path| {
            fs::write(path, bytes)
        })
    }

    fn copy(&self, url: &Url, from: &Path) -> Result<()> {
        let digest = Digest::of_file(from).map_err(|error| Diagnostic::io("read", from, &error))?;
        // `fs::copy` would make the copy of a read-only file read-only.
        let create =
            |path: &Path| io::copy(&mut File::open(from)?, &mut File::create(path)?).map(drop);
        self.add(url, digest, None, create)
    }

    fn write_search_index(&self, text: SearchText, cache_key: CacheKey) -> Result<()> {
        let has_key = |entry: &ManifestEntry| entry.cache_key == Some(cache_key);
        let old = Vec::from_iter(
            self.old
                .manifest
                .files
                .iter()
                .filter(|entry| has_key(entry)),
        );
        if !old.is_empty()
            && old
                .iter()
                .all(|entry| self.old.intact(&entry.path, has_key).is_some())
        {
            old.into_iter()
                .for_each(|entry| self.record(entry.clone(), false));
            return Ok(());
        }
        let files = search::index(text, self.progress)?;
        let write = |IndexFile { url, bytes }: &IndexFile| self.write(url, bytes, Some(cache_key));
        let written: Vec<Result<()>> = files.par_iter().map(write).collect();
        written.into_iter().collect()
    }

    fn keep(&self, url: &Url, cache_key: CacheKey) -> bool {
        let current = self
            .old
            .intact(&url.file(), |entry| entry.cache_key == Some(cache_key))
            .filter(|entry| !self.old.has_respelled(&entry.path, entry.digest));
        current
            .map(|entry| self.record(entry.clone(), false))
            .is_some()
    }

    fn is_empty(&self) -> bool {
        self.was_empty
    }

    fn expect(&self, url: &Url) {
        _ = fs::create_dir_all(self.staged_site().join(&url.folder()[1..]));
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.stage);
    }
}

/// Refuses a folder that holds the sources or lies among them, with or without `--force`.
fn check_apart_from_sources(settings: &Settings) -> Result<()> {
    let out = resolved(&settings.out);
    let refuse = |what: String| {
        Err(Diagnostic::new(what)
            .in_file(&settings.out)
            .remedy("choose a folder of its own with -o, such as public"))
    };
    if out.exists() && !out.is_dir() {
        return refuse("the output folder is a file".into());
    }
    let inputs = settings.other_inputs();
    let mut sources = [&settings.content, &settings.root]
        .into_iter()
        .chain(&inputs);
    if let Some(source) =
        sources.find(|source| source.exists() && resolved(source).starts_with(&out))
    {
        return refuse(format!(
            "the output folder holds the site's sources ({})",
            source.display()
        ));
    }
    // Output within the content is left out of the scan, which only a site root can afford.
    let content = Some(&settings.content).filter(|content| !is_within(&settings.root, content));
    match inputs
        .iter()
        .chain(content)
        .find(|source| out.starts_with(resolved(source)))
    {
        Some(source) => refuse(format!(
            "the output folder lies among the site's sources, in {}",
            source.display()
        )),
        None => Ok(()),
    }
}

/// The output folder, locked. Folders that were made for it go again if they stay empty.
struct FolderLock {
    _lock: File,
    /// The folders that were made, the deepest first.
    created: Vec<PathBuf>,
}

impl FolderLock {
    /// Waits for any other build of the same folder.
    fn take(folder: &Path) -> io::Result<FolderLock> {
        loop {
            let missing = folder
                .ancestors()
                .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
            let created = missing.map(Path::to_owned).collect();
            fs::create_dir_all(folder)?;
            if let Some(lock) = lock(folder)? {
                return Ok(FolderLock {
                    _lock: lock,
                    created,
                });
            }
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        _ = self.created.iter().try_for_each(fs::remove_dir);
    }
}

/// Locks the folder itself, which leaves no file behind. `None` if the build that held the lock
/// failed and removed the folder.
#[cfg(unix)]
fn lock(folder: &Path) -> io::Result<Option<File>> {
    use std::os::unix::fs::MetadataExt;
    let file = match File::open(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file?,
    };
    // Some network file systems have no locks; a build is still worth more than none.
    _ = file.lock();
    let locked = file.metadata()?.ino();
    Ok(fs::metadata(folder)
        .is_ok_and(|now| now.ino() == locked)
        .then_some(file))
}

#[cfg(not(unix))]
fn lock(folder: &Path) -> io::Result<Option<File>> {
    let name = xxhash_rust::xxh3::xxh3_64(resolved(folder).as_os_str().as_encoded_bytes());
    let file = File::create(std::env::temp_dir().join(format!("css-build-{name:x}.lock")))?;
    file.lock()?;
    Ok(folder.is_dir().then_some(file))
}
