//! Turning a saved file into clean UTF-8 with LF line ends.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};

/// Reads a text file of at most `limit` bytes. A guessed encoding is a warning.
pub fn read(path: &Path, limit: usize, warnings: &mut Warnings) -> Result<String> {
    let failed = |error| Diagnostic::io("read", path, &error);
    let file = std::fs::File::open(path).map_err(failed)?;
    let mut bytes =
        Vec::with_capacity(limit.min(file.metadata().map_err(failed)?.len() as usize) + 1);
    file.take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() > limit {
        let problem = Diagnostic::new(format!(
            "the file is larger than the limit of {} MiB",
            limit >> 20
        ));
        return Err(problem.in_file(path).remedy("split it, or make it smaller"));
    }
    let (text, guess) = decode(bytes);
    if let Some(encoding) = guess {
        let problem = Diagnostic::new(format!(
            "the file is not UTF-8, so it was read as {}",
            encoding.name()
        ));
        warnings.add(
            Flaw::Encoding,
            problem.in_file(path).remedy("save it as UTF-8"),
        );
    }
    Ok(text)
}

/// Returns the text, for a caller that does not mind a guess.
pub fn decoded(bytes: Vec<u8>) -> String {
    let (text, _) = decode(bytes);
    text
}

/// Returns the text, and its encoding if that had to be guessed.
fn decode(bytes: Vec<u8>) -> (String, Option<&'static Encoding>) {
    let (mut text, guess) = match (Encoding::for_bom(&bytes), bare_utf16(&bytes)) {
        (Some((encoding, _)), _) if encoding != encoding_rs::UTF_8 => {
            (encoding.decode(&bytes).0.into_owned(), None)
        }
        (None, Some(encoding)) => (encoding.decode(&bytes).0.into_owned(), Some(encoding)),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => (lenient(error.as_bytes()).into_owned(), Some(WINDOWS_1252)),
        },
    };
    if text.starts_with('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').to_owned();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    (text, guess)
}

/// UTF-8 where the bytes are that, and Windows-1252 where they are not, so that one pasted
/// character does not spoil the rest.
pub fn lenient(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// UTF-16 with no byte-order mark shows itself by a zero in every other byte of ASCII text.
pub fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |parity| {
        memchr::memchr_iter(0, head)
            .filter(|at| at % 2 == parity)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 && even <= odd / 8 => Some(UTF_16LE),
        (even, odd) if even > head.len() / 8 && odd <= even / 8 => Some(UTF_16BE),
        _ => None,
    }
}
