//! Reading bytes and lines in bounded memory.

use std::io::{self, BufRead, Read};

use crate::diagnostic::{Diagnostic, Result};

/// A longer line of a log is left out.
const MAX_LINE_BYTES: usize = 64 << 10;

/// The first `length` bytes, or as many as there are.
pub fn head(input: &mut dyn Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .take(length as u64)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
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

/// Fails once more than `limit` bytes have been read.
pub struct Capped<R> {
    input: R,
    limit: u64,
    read: u64,
    what: &'static str,
}

impl<R> Capped<R> {
    pub fn new(input: R, limit: u64, what: &'static str) -> Capped<R> {
        Capped {
            input,
            limit,
            read: 0,
            what,
        }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.read += length as u64;
        if self.read > self.limit {
            Err(too_large(self.what, self.limit))
        } else {
            Ok(length)
        }
    }
}

/// A line that is not blank.
pub struct Line<'l> {
    pub number: usize,
    /// `None` if it is too long.
    pub bytes: Option<&'l [u8]>,
}

/// Lines may end in LF, CRLF or CR.
pub fn each_line(
    input: &mut dyn BufRead,
    mut take: impl FnMut(Line<'_>) -> Result<()>,
) -> Result<()> {
    let mut number = 1;
    let mut follows_return = false;
    let mut emit = |bytes: &[u8], end: u8| -> Result<()> {
        let trimmed = bytes.trim_ascii_end();
        if bytes.len() > MAX_LINE_BYTES {
            take(Line {
                number,
                bytes: None,
            })?;
        } else if !trimmed.is_empty() {
            take(Line {
                number,
                bytes: Some(trimmed),
            })?;
        }
        let ends_crlf = follows_return && bytes.is_empty() && end == b'\n';
        number += usize::from(!ends_crlf);
        follows_return = end == b'\r';
        Ok(())
    };
    // The start of a line that a buffer ended in.
    let mut partial: Vec<u8> = Vec::new();
    loop {
        let buffer = input.fill_buf().map_err(unreadable)?;
        if buffer.is_empty() {
            return emit(&partial, b'\n');
        }
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', buffer) {
            if partial.is_empty() {
                emit(&buffer[start..end], buffer[end])?;
            } else {
                extend_until_too_long(&mut partial, &buffer[..end]);
                emit(&partial, buffer[end])?;
                partial.clear();
            }
            start = end + 1;
        }
        extend_until_too_long(&mut partial, &buffer[start..]);
        let length = buffer.len();
        input.consume(length);
    }
}

fn extend_until_too_long(line: &mut Vec<u8>, more: &[u8]) {
    let room = MAX_LINE_BYTES + 1 - line.len();
    line.extend_from_slice(&more[..more.len().min(room)]);
}
