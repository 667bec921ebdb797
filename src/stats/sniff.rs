//! Telling from its first bytes what kind of text a file is, and reading it as that.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::Encoding;

use super::columns::{Refusal, Row};
use super::log::{self, Dialect};
use super::source::{Capped, head, unreadable};
use super::table::TableReader;
use super::{Context, Reading, count, json, matcher};
use crate::diagnostic::{Diagnostic, Result};
use crate::text::decode;

/// JSON is read whole.
const MAX_JSON_BYTES: u64 = 128 << 20;
const MAX_ROW_BYTES: u64 = 1 << 20;
const BUFFER_BYTES: usize = 256 << 10;
const DELIMITERS: [u8; 4] = *b",;\t|";

pub fn read_text(input: &mut dyn Read, context: Context<'_>) -> Result<Reading> {
    let first = head(input, 256)?;
    let encoding = Encoding::for_bom(&first).map(|found| found.0).or_else(|| decode::bare_utf16(&first));
    let mut input = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(first.chain(input));
    let start = head(&mut input, BUFFER_BYTES)?;
    if start.trim_ascii().is_empty() {
        return Err(empty_file());
    }
    let dialect = start
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .take(200)
        .find_map(|line| Dialect::of(line.trim_ascii_end()));
    let mut input = BufReader::with_capacity(BUFFER_BYTES, start.chain(input));
    match (dialect, start.trim_ascii_start()) {
        (Some(dialect), _) => log::read(&mut input, dialect, context).map_err(unreadable),
        (_, [b'{', ..] | [b'[', b'{' | b'[' | b']' | b' ' | b'\r' | b'\n' | b'\t', ..]) => {
            let mut bytes = Vec::new();
            Capped::new(input, MAX_JSON_BYTES, "a JSON file").read_to_end(&mut bytes).map_err(unreadable)?;
            json::read(&decode::lenient(&bytes), context)
        }
        (_, [b'<', ..]) => Err(Diagnostic::new("it is HTML or XML, not a table")
            .remedy("export the report as CSV or JSON; a download that needs a login gives a web page instead")),
        (_, [0xd0, 0xcf, 0x11, 0xe0, ..]) => {
            Err(Diagnostic::new("it is an old .xls workbook").remedy("save it as .xlsx or CSV"))
        }
        (_, text) if text.starts_with(b"No data available") => {
            Err(Diagnostic::new("this Matomo report is empty").remedy("export a period in which the site had visitors"))
        }
        (_, text) if text.starts_with(b"%PDF") || memchr::memchr(0, &text[..text.len().min(1024)]).is_some() => {
            Err(Diagnostic::new("it is not a kind of stats that can be read")
                .remedy("use CSV, JSON, .xlsx or a server log, plain or in gzip or zip"))
        }
        _ => read_delimited(&mut input, delimiter(&start), context),
    }
}

fn rows_of<R: Read>(input: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(input)
}

/// The delimiter under which most rows have a clean path in one cell and a figure in another.
fn delimiter(start: &[u8]) -> u8 {
    let merit = |&delimiter: &u8| {
        let (mut with_data, mut with_cells) = (0, 0);
        for record in rows_of(start, delimiter).byte_records().take(500).flatten() {
            let cells: Vec<_> = record.iter().map(decode::lenient).collect();
            let is_clean = |cell: &str| !cell.contains(['\t', ';', '|']) || cell.contains('?');
            let has_path = cells.iter().any(|cell| matcher::is_address(cell) && is_clean(cell));
            with_data += usize::from(has_path && cells.iter().any(|cell| count::is_figure(cell)));
            with_cells += usize::from(cells.len() > 1);
        }
        (with_data, with_cells)
    };
    DELIMITERS.into_iter().rev().max_by_key(merit).unwrap_or(b',')
}

fn read_delimited(input: &mut dyn BufRead, delimiter: u8, context: Context<'_>) -> Result<Reading> {
    let mut rows = rows_of(Capped::new(input, MAX_ROW_BYTES, "one row"), delimiter);
    let mut reader = TableReader::new(context, if delimiter == b'\t' { "TSV" } else { "CSV" });
    let (mut record, mut row) = (csv::ByteRecord::new(), Row::new());
    while rows.read_byte_record(&mut record).map_err(|error| unreadable(io::Error::from(error)))? {
        rows.get_mut().renew();
        let line = record.position().map_or(0, |position| position.line() as usize);
        // A quote that is never closed swallows the rows after it.
        if record.iter().any(|cell| {
            memchr::memchr(b'\n', cell)
                .is_some_and(|end| cell[end..].contains(&b'/') && cell[end..].contains(&delimiter))
        }) {
            return Err(Diagnostic::new("a quoted cell runs on into the next rows")
                .on_line(line)
                .remedy("close the quote"));
        }
        row.resize_with(record.len(), String::new);
        for (cell, bytes) in row.iter_mut().zip(&record) {
            cell.clear();
            cell.push_str(&decode::lenient(bytes));
        }
        reader.push(line, &row)?;
    }
    reader.finish()
}

/// Whether a file was refused only for having no page paths in it.
pub fn is_about_other_things(problem: &Diagnostic) -> bool {
    [Refusal::NoPaths.into(), Refusal::TitlesOnly.into(), empty_file()]
        .iter()
        .any(|refusal: &Diagnostic| refusal.message() == problem.message())
}

fn empty_file() -> Diagnostic {
    Diagnostic::new("the file is empty").remedy("export the stats again")
}
