//! Taking charge of an output folder: refusing the wrong one, and keeping other builds out.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Result};
use crate::paths::resolved;

/// Refuses a folder that holds the sources or lies among them, with or without `--force`.
pub fn check_apart_from_sources(settings: &Settings) -> Result<()> {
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
    let content = Some(&settings.content)
        .filter(|content| !resolved(&settings.root).starts_with(resolved(content)));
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
pub struct FolderLock {
    _lock: File,
    /// The folders that were made, the deepest first.
    created: Vec<PathBuf>,
}

impl FolderLock {
    /// Waits for any other build of the same folder.
    pub fn take(folder: &Path) -> io::Result<FolderLock> {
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
