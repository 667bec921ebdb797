//! Finding the stats: standard input, files and folders, and what is packed in them.

mod delimited;
mod entry;
mod goatcounter;
mod members;
mod sniff;
mod unpack;
mod workbook;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

pub use entry::{Outcome, Sink};
pub use members::Omission;

use super::context::Context;
use super::input::head;
use super::reading::{Refusal, RefusalKind};
use crate::diagnostic::Diagnostic;
use crate::paths::resolved;
use crate::progress::Bar;
use members::{Container, Members, is_goatcounter_hits, is_out_of_sight};
use unpack::{MAGIC_BYTES, Unpacker, is_zip};

/// Tells `sink` of every file in `paths`.
pub fn read(paths: &[PathBuf], context: &Context<'_>, sink: Sink<'_>) -> Result<(), Diagnostic> {
    let mut reader = Reader {
        context,
        seen: FxHashSet::default(),
    };
    for path in paths {
        let result = if path.is_dir() {
            reader.folder(path, sink)
        } else {
            reader.file(path, sink)
        };
        match result {
            Err(refusal) if refusal.kind == RefusalKind::Empty => {
                sink(name_of(path), Outcome::LeftOut(Omission::Empty));
            }
            result => result.map_err(|refusal| refusal.problem)?,
        }
    }
    Ok(())
}

/// What a file is called in messages.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// Reads stats that are already in memory.
#[cfg(fuzzing)]
pub fn read_bytes(mut bytes: &[u8], context: &Context<'_>, sink: Sink<'_>) -> Result<(), Refusal> {
    let bar = context.settings.progress.bar("", None);
    Unpacker::new(context, &bar).stream("", &mut bytes, 0, sink)
}

struct Reader<'c> {
    context: &'c Context<'c>,
    /// A file may be named on its own and with its folder, or have a link to it.
    seen: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    fn folder(&mut self, folder: &Path, sink: Sink<'_>) -> Result<(), Refusal> {
        let mut names = Vec::new();
        let mut paths = FxHashMap::default();
        let mut walk = walkdir::WalkDir::new(folder)
            .min_depth(1)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                // An editor's lock may be a link to nowhere.
                Err(error) if error.path().is_some_and(is_out_of_sight) => {
                    sink(
                        error.path().unwrap_or(folder).display().to_string(),
                        Outcome::LeftOut(Omission::Hidden),
                    );
                    continue;
                }
                entry => entry.map_err(|error| {
                    Diagnostic::new(format!("cannot read the folder: {error}")).in_file(folder)
                })?,
            };
            let is_hidden = is_out_of_sight(entry.path());
            if entry.file_type().is_dir() && !is_hidden {
                continue;
            }
            if entry.file_type().is_dir() {
                walk.skip_current_dir();
            }
            if entry.file_type().is_file() || is_hidden {
                let name = entry
                    .relative_path()
                    .to_string_lossy()
                    .replace(std::path::MAIN_SEPARATOR, "/");
                paths.insert(name.clone(), entry.path().to_owned());
                names.push(name);
            } else {
                sink(
                    entry.path().display().to_string(),
                    Outcome::LeftOut(Omission::NoFile),
                );
            }
        }
        let members = Members::new(&names, Container::Folder);
        let mut read = |name: &str, sink: Sink<'_>| self.file(&paths[name], sink);
        entry::read_members(
            &folder.display().to_string(),
            &names,
            &members,
            &mut read,
            sink,
        )
        .map(|_| ())
    }

    fn file(&mut self, path: &Path, sink: Sink<'_>) -> Result<(), Refusal> {
        let is_standard_input = path == Path::new("-");
        let name = name_of(path);
        if !self.seen.insert(resolved(path)) {
            sink(name, Outcome::LeftOut(Omission::Repeated));
            return Ok(());
        }
        let progress = self.context.settings.progress;
        if is_standard_input {
            let bar = progress.bar("Reading stats", None);
            let mut input = Watched {
                input: io::stdin().lock(),
                bar: &bar,
            };
            return Unpacker::new(self.context, &bar).stream(&name, &mut input, 0, sink);
        }
        let mut file = open(path)?;
        if path
            .file_name()
            .is_some_and(|file| is_goatcounter_hits(&file.to_string_lossy()))
        {
            let list = path.with_file_name(goatcounter::PATHS);
            let paths = goatcounter::Paths::read(&mut open(&list)?)
                .map_err(|problem| problem.in_file(&list))?;
            let reading = paths
                .join(&mut file, self.context)
                .map_err(|problem| problem.in_file(path))?;
            sink(name, Outcome::Read(reading.into()));
            return Ok(());
        }
        let metadata = file
            .metadata()
            .map_err(|error| Diagnostic::io("read", path, &error))?;
        let bar = progress.bar(
            "Reading stats",
            Some(metadata.len()).filter(|_| metadata.is_file()),
        );
        let unpacker = Unpacker::new(self.context, &bar);
        let magic = head(&mut file, MAGIC_BYTES).map_err(|problem| problem.in_file(path))?;
        if metadata.is_file() && is_zip(&magic) {
            return unpacker.zip(
                &name,
                Watched {
                    input: file,
                    bar: &bar,
                },
                1,
                sink,
            );
        }
        unpacker.stream(
            &name,
            &mut Watched {
                input: magic.chain(file),
                bar: &bar,
            },
            0,
            sink,
        )
    }
}

fn open(path: &Path) -> Result<File, Diagnostic> {
    File::open(path).map_err(|error| Diagnostic::io("read", path, &error))
}

/// Moves the progress bar along.
struct Watched<'b, R> {
    input: R,
    bar: &'b Bar,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input
            .read(buffer)
            .inspect(|&length| self.bar.advance(length as u64))
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}
