//! Telling from its first bytes what kind of text a file is, and reading it as that.

use std::io::{self, BufReader, Read};

use encoding_rs::Encoding;
use xxhash_rust::xxh3::Xxh3;

use super::delimited;
use crate::diagnostic::Diagnostic;
use crate::stats::context::Context;
use crate::stats::input::{Capped, head, unreadable};
use crate::stats::json;
use crate::stats::log::{self, Dialect};
use crate::stats::reading::{Reading, Refusal, RefusalKind};
use crate::text::decode;

/// A JSON document is read whole.
const MAX_JSON_BYTES: u64 = 128 << 20;
const BUFFER_BYTES: usize = 256 << 10;
const LINES_SNIFFED: usize = 200;
const OLD_WORKBOOK: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

pub fn read_text(input: &mut dyn Read, context: &Context<'_>) -> Result<Reading, Refusal> {
    let first = head(input, 256)?;
    let encoding = Encoding::for_bom(&first)
        .map(|(encoding, _)| encoding)
        .or_else(|| decode::bare_utf16(&first));
    let input = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(first.chain(input));
    let mut input = Hashed {
        input,
        hasher: Xxh3::new(),
    };
    let mut reading = read_decoded(&mut input, context)?;
    reading.description.fingerprint = Some(input.hasher.digest());
    Ok(reading)
}

fn read_decoded(input: &mut dyn Read, context: &Context<'_>) -> Result<Reading, Refusal> {
    let start = head(input, BUFFER_BYTES)?;
    let lines = start
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(<[u8]>::trim_ascii_end);
    let lines: Vec<&[u8]> = lines
        .filter(|line| !line.is_empty())
        .take(LINES_SNIFFED)
        .collect();
    let mut input = BufReader::with_capacity(BUFFER_BYTES, start.as_slice().chain(input));
    if let Some(dialect) = lines.iter().find_map(|line| Dialect::of(line)) {
        return Ok(log::read(&mut input, dialect, context)?);
    }
    if json::lines::starts_so(&lines) {
        return json::lines::read(&mut input, context);
    }
    let refused = |kind: RefusalKind, problem: &str, remedy: &str| {
        Err(Refusal {
            kind,
            problem: Diagnostic::new(problem).remedy(remedy),
        })
    };
    match start.trim_ascii_start() {
        [] => Err(Refusal::empty()),
        [b'{', ..] | [b'[', b'{' | b'[' | b']' | b' ' | b'\r' | b'\n' | b'\t', ..] => {
            let mut bytes = Vec::new();
            Capped::new(input, MAX_JSON_BYTES, "a JSON file")
                .read_to_end(&mut bytes)
                .map_err(unreadable)?;
            json::document::read(&decode::lenient(&bytes), context)
        }
        [b'<', ..] => refused(
            RefusalKind::NoStats,
            "it is HTML or XML, not a table",
            "export the report as CSV or JSON; a download that needs a login gives a web page instead",
        ),
        text if text.starts_with(&OLD_WORKBOOK) => refused(
            RefusalKind::Faulty,
            "it is an old .xls workbook",
            "save it as .xlsx or CSV",
        ),
        // Matomo writes this in place of a report that has no rows.
        text if text.starts_with(b"No data available") => Err(Refusal::empty()),
        text if text.starts_with(b"%PDF") || text[..text.len().min(1024)].contains(&0) => refused(
            RefusalKind::NoStats,
            "it is not a kind of stats that can be read",
            "use CSV, JSON, .xlsx, .ods or a server log, plain or in gzip or zip",
        ),
        _ => delimited::read(&mut input, &start, context),
    }
}

struct Hashed<R> {
    input: R,
    hasher: Xxh3,
}

impl<R: Read> Read for Hashed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input
            .read(buffer)
            .inspect(|&length| self.hasher.update(&buffer[..length]))
    }
}
