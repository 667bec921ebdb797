//! Tells from its first bytes what kind of text a file is, and reads it as that.

use std::io::{BufReader, Read};

use encoding_rs::Encoding;
use xxhash_rust::xxh3::Xxh3;

use super::delimited;
use crate::diagnostic::Result;
use crate::stats::json;
use crate::stats::log::{self, LogFormat};
use crate::stats::{
    Context, RecentLines, Rejection, RejectionKind, StatsFile, capped, head, inspected, read_all,
};
use crate::text::decode;

/// A JSON document is read whole.
const MAX_JSON_BYTES: u64 = 128 << 20;
const BUFFER_BYTES: usize = 256 << 10;
const LINES_SNIFFED: usize = 200;
const OLD_WORKBOOK: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

pub fn read_text(input: &mut dyn Read, context: &Context<'_>) -> Result<StatsFile, Rejection> {
    let first = head(input, 256)?;
    let encoding = Encoding::for_bom(&first)
        .map(|(encoding, _)| encoding)
        .or_else(|| decode::bare_utf16(&first));
    let input = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(first.chain(input));
    let mut hasher = Xxh3::new();
    let mut input = inspected(input, |bytes| {
        hasher.update(bytes);
        Ok(())
    });
    let mut file = read_decoded(&mut input, context)?;
    file.description.fingerprint = Some(hasher.digest());
    Ok(file)
}

fn read_decoded(input: &mut dyn Read, context: &Context<'_>) -> Result<StatsFile, Rejection> {
    let start = head(input, BUFFER_BYTES)?;
    let lines = start
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(<[u8]>::trim_ascii_end);
    let lines: Vec<&[u8]> = lines
        .filter(|line| !line.is_empty())
        .take(LINES_SNIFFED)
        .collect();
    let mut input = BufReader::with_capacity(BUFFER_BYTES, start.as_slice().chain(input));
    if let Some(format) = lines.iter().find_map(|line| LogFormat::of(line)) {
        return Ok(log::read(&mut input, format, context)?);
    }
    // An error in a streamed file can only show its line if that was kept.
    let mut recent = RecentLines::default();
    if json::has_record_lines(&lines) {
        return json::read_lines(&mut input, &mut recent, context)
            .map_err(|rejection| recent.show_in(rejection));
    }
    Err(match start.trim_ascii_start() {
        [] => Rejection::empty(),
        [b'{', ..] | [b'[', b'{' | b'[' | b']' | b' ' | b'\r' | b'\n' | b'\t', ..] => {
            let bytes = read_all(capped(input, MAX_JSON_BYTES, "a JSON file"))?;
            return json::read_document(&decode::lenient(&bytes), context);
        }
        [b'<', ..] => Rejection::new(
            RejectionKind::NoStats,
            "it is HTML or XML, not a table",
            "export the report as CSV or JSON; a download that needs a login gives a web page instead",
        ),
        text if text.starts_with(&OLD_WORKBOOK) => Rejection::new(
            RejectionKind::Faulty,
            "it is an old .xls workbook",
            "save it as .xlsx or CSV",
        ),
        // Matomo writes this in place of a report that has no rows.
        text if text.starts_with(b"No data available") => Rejection::empty(),
        text if text.starts_with(b"%PDF") || text[..text.len().min(1024)].contains(&0) => {
            Rejection::new(
                RejectionKind::NoStats,
                "it is not a kind of stats that can be read",
                "use CSV, JSON, .xlsx, .ods or a server log, plain or in gzip or zip",
            )
        }
        _ => {
            return delimited::read(&mut input, &start, &mut recent, context)
                .map_err(|rejection| recent.show_in(rejection));
        }
    })
}
