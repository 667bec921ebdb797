//! Unwrapping the stats: standard input, files, folders, gzip and zip.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use super::members::{self, Container, GOATCOUNTER_HITS, GOATCOUNTER_PATHS, GoatPaths, Member};
use super::{Context, Reading, sniff, xlsx};
use crate::content::{SourcePath, is_hidden, is_litter};
use crate::diagnostic::{Diagnostic, Result};
use crate::progress::Bar;

/// Archives within archives.
const MAX_NESTING: usize = 3;
const MAX_MEMBERS: usize = 10_000;
/// A zip that is not a file of its own is held in memory, and so is much of a workbook.
const MAX_HELD_BYTES: u64 = 256 << 20;
/// Compressed data may grow this many times, beyond a first allowance. Real logs grow about 20 times.
const MAX_EXPANSION: u64 = 250;
const EXPANSION_ALLOWANCE: u64 = 256 << 20;

/// Receives each file's name and what was read from it.
pub type Sink<'s> = &'s mut dyn FnMut(String, Reading);

pub fn read_path(path: &Path, context: Context<'_>, sink: Sink<'_>) -> Result<()> {
    if path == Path::new("-") {
        let bar = context.settings.progress.bar("Reading stats", None);
        let unpacker = Unpacker { context, bar: &bar, unpacked: Default::default() };
        return unpacker.stream("standard input", &mut Watched(io::stdin().lock(), &bar), 0, sink);
    }
    if !path.is_dir() {
        return read_file(path, context, sink);
    }
    let mut names = Vec::new();
    let walk = walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !(is_hidden(entry.path()) || is_litter(entry.path())))
    {
        let entry = entry.map_err(|error| Diagnostic::new(format!("cannot read the folder: {error}")).in_file(path))?;
        names.extend(entry.file_type().is_file().then(|| SourcePath::new(entry.relative_path()).to_string()));
    }
    let open = |path: &Path| File::open(path).map_err(|error| Diagnostic::io("read", path, &error));
    for member in members::select(&names, Container::Folder) {
        let file = path.join(member.name);
        if file.ends_with(GOATCOUNTER_HITS) {
            let index = file.with_file_name(GOATCOUNTER_PATHS);
            let paths = GoatPaths::read(&mut open(&index)?).map_err(|problem| problem.in_file(&index))?;
            sink(
                file.display().to_string(),
                paths.join(&mut open(&file)?, context).map_err(|problem| problem.in_file(&file))?,
            );
        } else if !file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
            // A log that was just rotated is empty, and no fault.
            match read_file(&file, context, sink) {
                Err(problem) if member.is_doubtful && sniff::is_about_other_things(&problem) => {}
                result => result?,
            }
        }
    }
    Ok(())
}

fn read_file(path: &Path, context: Context<'_>, sink: Sink<'_>) -> Result<()> {
    let failed = |error| Diagnostic::io("read", path, &error);
    let mut file = File::open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    let bar = context.settings.progress.bar("Reading stats", Some(metadata.len()).filter(|_| metadata.is_file()));
    let unpacker = Unpacker { context, bar: &bar, unpacked: Default::default() };
    let name = path.display().to_string();
    let magic = head(&mut file, 4).map_err(|problem| problem.in_file(path))?;
    if metadata.is_file() && is_zip(&magic) {
        return unpacker.zip(&name, Watched(file, &bar), 1, sink);
    }
    unpacker.stream(&name, &mut Watched(magic.chain(file), &bar), 0, sink)
}

/// Reads stats that are already in memory.
#[cfg(fuzzing)]
pub fn read_bytes(mut bytes: &[u8], context: Context<'_>) -> Result<()> {
    let bar = context.settings.progress.bar("", None);
    Unpacker { context, bar: &bar, unpacked: Default::default() }.stream("", &mut bytes, 0, &mut |_, _| {})
}

struct Unpacker<'u> {
    context: Context<'u>,
    /// Its position is the number of bytes that were read from the source.
    bar: &'u Bar,
    unpacked: std::cell::Cell<u64>,
}

impl Unpacker<'_> {
    fn stream(&self, name: &str, input: &mut dyn Read, depth: usize, sink: Sink<'_>) -> Result<()> {
        let in_file = |problem: Diagnostic| problem.in_file(name);
        let magic = head(input, 4).map_err(in_file)?;
        let mut input = magic.chain(input);
        let is_gzip = magic.starts_with(&[0x1f, 0x8b]);
        if (is_gzip || is_zip(&magic)) && depth >= MAX_NESTING {
            return Err(in_file(
                Diagnostic::new(format!("archives are nested deeper than the limit of {MAX_NESTING}"))
                    .remedy("unpack it first"),
            ));
        }
        if is_gzip {
            return self.stream(name, &mut Expanding(flate2::read::MultiGzDecoder::new(input), self), depth + 1, sink);
        }
        if is_zip(&magic) {
            let mut bytes = Vec::new();
            Capped::new(input, MAX_HELD_BYTES, "a zip in a pipe or an archive")
                .read_to_end(&mut bytes)
                .map_err(unreadable)
                .map_err(in_file)?;
            return self.zip(name, Cursor::new(bytes), depth + 1, sink);
        }
        sink(name.to_owned(), sniff::read_text(&mut input, self.context).map_err(in_file)?);
        Ok(())
    }

    fn zip(&self, name: &str, file: impl Read + Seek, depth: usize, sink: Sink<'_>) -> Result<()> {
        let in_file = |problem: Diagnostic| problem.in_file(name);
        let damaged = |error: zip::result::ZipError| {
            in_file(
                Diagnostic::new(format!("cannot read the archive: {error}"))
                    .remedy("download it again, or unpack it first"),
            )
        };
        let mut archive = zip::ZipArchive::new(file).map_err(damaged)?;
        if archive.len() > MAX_MEMBERS {
            return Err(in_file(
                Diagnostic::new(format!("the archive has more than the limit of {MAX_MEMBERS} files"))
                    .remedy("unpack it into a folder"),
            ));
        }
        let names: Vec<String> = archive
            .file_names()
            .map(|name| name.map(|name| name.into_owned()))
            .collect::<std::result::Result<_, _>>()
            .map_err(damaged)?;
        if names.iter().any(|name| name == "xl/workbook.xml") {
            // The sizes that an archive states may be false, so they are measured.
            let mut room = MAX_HELD_BYTES;
            for index in 0..archive.len() {
                let mut member = Capped::new(archive.by_index(index).map_err(damaged)?, room, "an unpacked workbook");
                room -= io::copy(&mut member, &mut io::sink()).map_err(unreadable).map_err(in_file)?;
            }
            sink(name.to_owned(), xlsx::read(archive.into_inner(), self.context).map_err(in_file)?);
            return Ok(());
        }
        let (mut first_refusal, mut found) = (None, 0);
        for Member { name: member, is_doubtful } in members::select(&names, Container::Archive) {
            let full_name = format!("{name}/{member}");
            let paths = match member.strip_suffix(GOATCOUNTER_HITS) {
                Some(folder) => Some(
                    GoatPaths::read(&mut Capped::new(
                        archive.by_name(&format!("{folder}{GOATCOUNTER_PATHS}")).map_err(damaged)?,
                        MAX_HELD_BYTES,
                        "the list of paths",
                    ))
                    .map_err(in_file)?,
                ),
                None => None,
            };
            let mut input = Expanding(archive.by_name(member).map_err(damaged)?, self);
            let result = match paths {
                Some(paths) => {
                    paths.join(&mut input, self.context).map(|reading| sink(full_name, reading)).map_err(in_file)
                }
                None => self.stream(&full_name, &mut input, depth, sink),
            };
            match result {
                Ok(()) => found += 1,
                Err(problem) if is_doubtful && sniff::is_about_other_things(&problem) => {
                    _ = first_refusal.get_or_insert(problem)
                }
                Err(problem) => return Err(problem),
            }
        }
        match first_refusal {
            _ if found > 0 => Ok(()),
            Some(problem) => Err(problem),
            None => Err(in_file(Diagnostic::new("the archive has no stats in it").remedy("export the stats again"))),
        }
    }
}

fn is_zip(magic: &[u8]) -> bool {
    magic == b"PK\x03\x04" || magic == b"PK\x05\x06"
}

/// The first `length` bytes, or as many as there are.
pub fn head(input: &mut dyn Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(length as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

pub fn unreadable(error: io::Error) -> Diagnostic {
    let is_limit = error.kind() == io::ErrorKind::FileTooLarge || error.to_string().contains("the limit of");
    Diagnostic::new(format!("cannot read it: {error}")).remedy(if is_limit {
        "unpack it, or split it into smaller files"
    } else {
        "download it again; it may be damaged or cut short"
    })
}

/// Moves the progress bar along.
struct Watched<'b, R>(R, &'b Bar);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.advance(length as u64))
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// Stops an archive that grows out of all proportion.
struct Expanding<'u, R>(R, &'u Unpacker<'u>);

impl<R: Read> Read for Expanding<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        let Unpacker { unpacked, bar, .. } = self.1;
        unpacked.set(unpacked.get() + length as u64);
        if unpacked.get() > EXPANSION_ALLOWANCE.max(MAX_EXPANSION * bar.position()) {
            return Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                format!("it unpacks to more than the limit of {MAX_EXPANSION} times its size"),
            ));
        }
        Ok(length)
    }
}

/// Fails once more than `limit` bytes have been read since it was last renewed.
pub struct Capped<R> {
    input: R,
    limit: u64,
    read: u64,
    what: &'static str,
}

impl<R> Capped<R> {
    pub fn new(input: R, limit: u64, what: &'static str) -> Capped<R> {
        Capped { input, limit, read: 0, what }
    }

    pub fn renew(&mut self) {
        self.read = 0;
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.read += length as u64;
        if self.read > self.limit {
            let message = format!("{} is larger than the limit of {} MiB", self.what, self.limit.div_ceil(1 << 20));
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(length)
    }
}
