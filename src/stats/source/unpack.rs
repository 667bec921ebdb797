//! Gzip and zip, within limits.

use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::entry::{Outcome, Sink, read_members};
use super::members::{Container, Members, is_goatcounter_hits};
use super::{goatcounter, sniff, workbook};
use crate::diagnostic::Diagnostic;
use crate::progress::Bar;
use crate::stats::context::Context;
use crate::stats::input::{Capped, head, unreadable};
use crate::stats::reading::{Reading, Refusal, RefusalKind};

/// Archives within archives.
const MAX_NESTING: usize = 3;
const MAX_MEMBERS: usize = 10_000;
/// A zip that is not a file of its own is held in memory, and so is much of a workbook.
const MAX_HELD_BYTES: u64 = 256 << 20;
/// Compressed data may grow this many times, beyond a first allowance. Real logs grow about 20 times.
const MAX_EXPANSION: u64 = 250;
const EXPANSION_ALLOWANCE: u64 = 256 << 20;

pub const MAGIC_BYTES: usize = 4;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

pub struct Unpacker<'u> {
    context: &'u Context<'u>,
    /// Its position is the number of bytes that were read from the source.
    bar: &'u Bar,
    unpacked: Cell<u64>,
}

impl<'u> Unpacker<'u> {
    pub fn new(context: &'u Context<'u>, bar: &'u Bar) -> Unpacker<'u> {
        Unpacker {
            context,
            bar,
            unpacked: Cell::new(0),
        }
    }

    /// `depth` is the number of archives around it.
    pub fn stream(
        &self,
        name: &str,
        input: &mut dyn Read,
        depth: usize,
        sink: Sink<'_>,
    ) -> Result<(), Refusal> {
        let in_file = |problem: Diagnostic| problem.in_file(name);
        let magic = head(input, MAGIC_BYTES).map_err(in_file)?;
        let mut input = magic.chain(input);
        let is_gzip = magic.starts_with(&GZIP_MAGIC);
        if (is_gzip || is_zip(&magic)) && depth >= MAX_NESTING {
            let problem = Diagnostic::new(format!(
                "archives are nested deeper than the limit of {MAX_NESTING}"
            ));
            return Err(in_file(problem.remedy("unpack it first")).into());
        }
        if is_gzip {
            let mut input = Expanding {
                input: flate2::read::MultiGzDecoder::new(input),
                unpacker: self,
            };
            return self.stream(name, &mut input, depth + 1, sink);
        }
        if is_zip(&magic) {
            let mut bytes = Vec::new();
            let mut input = Capped::new(input, MAX_HELD_BYTES, "a zip in a pipe or an archive");
            input
                .read_to_end(&mut bytes)
                .map_err(unreadable)
                .map_err(in_file)?;
            return self.zip(name, Cursor::new(bytes), depth + 1, sink);
        }
        let reading =
            sniff::read_text(&mut input, self.context).map_err(|refusal| refusal.in_file(name))?;
        sink(name.to_owned(), Outcome::Read(reading.into()));
        Ok(())
    }

    pub fn zip(
        &self,
        name: &str,
        file: impl Read + Seek,
        depth: usize,
        sink: Sink<'_>,
    ) -> Result<(), Refusal> {
        let in_file = |problem: Diagnostic| problem.in_file(name);
        let mut archive = ZipArchive::new(file).map_err(damaged).map_err(in_file)?;
        let names = file_names(&archive).map_err(in_file)?;
        if let Some(kind) = workbook::Kind::of(&names) {
            let reading = self
                .workbook(archive, kind)
                .map_err(|refusal| refusal.in_file(name))?;
            sink(name.to_owned(), Outcome::Read(reading.into()));
            return Ok(());
        }
        let mut read = |member: &str, sink: Sink<'_>| {
            let full_name = format!("{name}/{member}");
            if is_goatcounter_hits(member) {
                let reading = self
                    .goatcounter(&mut archive, member)
                    .map_err(|problem| problem.in_file(&full_name))?;
                sink(full_name, Outcome::Read(reading.into()));
                return Ok(());
            }
            let input = archive.by_name(member).map_err(damaged).map_err(in_file)?;
            self.stream(
                &full_name,
                &mut Expanding {
                    input,
                    unpacker: self,
                },
                depth,
                sink,
            )
        };
        let harvest = read_members(
            name,
            &names,
            &Members::new(&names, Container::Archive),
            &mut read,
            sink,
        )?;
        if harvest.has_readings {
            return Ok(());
        }
        let no_stats = in_file(
            Diagnostic::new("the archive has no stats in it").remedy("export the stats again"),
        );
        match harvest.excused {
            Some(refusal) if refusal.kind == RefusalKind::Empty => Ok(()),
            Some(refusal) => Err(refusal.problem.into()),
            None => Err(no_stats.into()),
        }
    }

    fn workbook(
        &self,
        mut archive: ZipArchive<impl Read + Seek>,
        kind: workbook::Kind,
    ) -> Result<Reading, Refusal> {
        // The sizes that an archive states may be false, so they are measured.
        let mut room = MAX_HELD_BYTES;
        for index in 0..archive.len() {
            let mut member = Capped::new(
                archive.by_index(index).map_err(damaged)?,
                room,
                "an unpacked workbook",
            );
            room -= io::copy(&mut member, &mut io::sink()).map_err(unreadable)?;
        }
        workbook::read(archive.into_inner(), kind, self.context)
    }

    fn goatcounter(
        &self,
        archive: &mut ZipArchive<impl Read + Seek>,
        hits: &str,
    ) -> Result<Reading, Diagnostic> {
        let folder = hits.strip_suffix(goatcounter::HITS).unwrap_or("");
        let paths = {
            let input = archive
                .by_name(&format!("{folder}{}", goatcounter::PATHS))
                .map_err(damaged)?;
            goatcounter::Paths::read(&mut Capped::new(input, MAX_HELD_BYTES, "the list of paths"))?
        };
        let input = archive.by_name(hits).map_err(damaged)?;
        paths.join(
            &mut Expanding {
                input,
                unpacker: self,
            },
            self.context,
        )
    }
}

pub fn is_zip(magic: &[u8]) -> bool {
    magic == b"PK\x03\x04" || magic == b"PK\x05\x06"
}

fn file_names(archive: &ZipArchive<impl Read + Seek>) -> Result<Vec<String>, Diagnostic> {
    if archive.len() > MAX_MEMBERS {
        let problem = Diagnostic::new(format!(
            "the archive has more than the limit of {MAX_MEMBERS} files"
        ));
        return Err(problem.remedy("unpack it into a folder"));
    }
    let mut names = Vec::new();
    for name in archive.file_names() {
        let name = name.map_err(damaged)?;
        if !name.ends_with('/') {
            names.push(name.into_owned());
        }
    }
    Ok(names)
}

fn damaged(error: ZipError) -> Diagnostic {
    Diagnostic::new(format!("cannot read the archive: {error}"))
        .remedy("download it again, or unpack it first")
}

/// Stops an archive that grows out of all proportion.
struct Expanding<'u, R> {
    input: R,
    unpacker: &'u Unpacker<'u>,
}

impl<R: Read> Read for Expanding<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        let Unpacker { unpacked, bar, .. } = self.unpacker;
        unpacked.set(unpacked.get() + length as u64);
        if unpacked.get() > EXPANSION_ALLOWANCE.max(MAX_EXPANSION * bar.position()) {
            let message =
                format!("it unpacks to more than the limit of {MAX_EXPANSION} times its size");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(length)
    }
}
