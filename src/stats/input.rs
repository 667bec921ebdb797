//! Reads bytes and lines in bounded memory.

use std::io::{self, BufRead, Read, Seek};

use crate::diagnostic::{Diagnostic, Result};

/// A longer line of a log is left out.
const MAX_LINE_BYTES: usize = 64 << 10;

/// Reads the first `length` bytes, or as many as there are.
pub fn head(input: &mut dyn Read, length: usize) -> Result<Vec<u8>> {
    read_all(input.take(length as u64))
}

pub fn unreadable(error: io::Error) -> Diagnostic {
    let is_limit =
        error.kind() == io::ErrorKind::FileTooLarge || error.to_string().contains("the limit of");
    Diagnostic::new(format!("cannot read it: {error}")).remedy(if is_limit {
        "unpack it, or split it into smaller files"
    } else {
        "download it again; it may be damaged or cut short"
    })
}

pub fn too_large(what: &str, limit: u64) -> io::Error {
    let message = format!(
        "{what} is larger than the limit of {} MiB",
        limit.div_ceil(1 << 20)
    );
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

/// A reader that shows each piece of its input to a function, which may stop it with an error.
pub struct Inspected<R, F> {
    input: R,
    inspect: F,
}

pub fn inspected<R, F: FnMut(&[u8]) -> io::Result<()>>(input: R, inspect: F) -> Inspected<R, F> {
    Inspected { input, inspect }
}

impl<R: Read, F: FnMut(&[u8]) -> io::Result<()>> Read for Inspected<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        (self.inspect)(&buffer[..length])?;
        Ok(length)
    }
}

impl<R: Seek, F> Seek for Inspected<R, F> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

/// Returns a reader that fails once more than `limit` bytes have been read.
pub fn capped(input: impl Read, limit: u64, what: &'static str) -> impl Read {
    let mut read = 0;
    inspected(input, move |bytes| {
        read += bytes.len() as u64;
        if read > limit {
            Err(too_large(what, limit))
        } else {
            Ok(())
        }
    })
}

pub fn read_all(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// Calls `take` with the number and the bytes of each line that is not blank. A line that is too long has no bytes.
pub fn each_line(
    input: &mut dyn BufRead,
    mut take: impl FnMut(usize, Option<&[u8]>) -> Result<()>,
) -> Result<()> {
    let mut lines = LineCounter::default();
    // This holds the start of a line that the last buffer ended in.
    let mut partial = Vec::new();
    loop {
        let buffer = input.fill_buf().map_err(unreadable)?;
        let is_at_end = buffer.is_empty();
        let end = memchr::memchr2(b'\n', b'\r', buffer);
        let mut line = &buffer[..end.unwrap_or(buffer.len())];
        let length = line.len() + usize::from(end.is_some());
        if end.is_none() || !partial.is_empty() {
            let room = MAX_LINE_BYTES + 1 - partial.len();
            partial.extend_from_slice(&line[..line.len().min(room)]);
            line = &partial;
        }
        if end.is_some() || is_at_end {
            if line.len() > MAX_LINE_BYTES {
                take(lines.passed + 1, None)?;
            } else if !line.trim_ascii_end().is_empty() {
                take(lines.passed + 1, Some(line.trim_ascii_end()))?;
            }
            partial.clear();
        }
        if is_at_end {
            return Ok(());
        }
        // Only the last byte can end a line, and only the one before it can make that a CRLF.
        lines.pass(&buffer[length.saturating_sub(2)..length]);
        input.consume(length);
    }
}

/// Counts LF, CRLF and CR alike, which the `csv` crate does not.
#[derive(Default)]
pub struct LineCounter {
    pub passed: usize,
    follows_return: bool,
}

impl LineCounter {
    /// Returns how many lines end in `bytes`.
    pub fn pass(&mut self, bytes: &[u8]) -> usize {
        let before = self.passed;
        for &byte in bytes {
            self.passed += usize::from(byte == b'\r' || (byte == b'\n' && !self.follows_return));
            self.follows_return = byte == b'\r';
        }
        self.passed - before
    }
}
