//! Reads CSV, and tables with other delimiters.

use std::io::{self, Read};

use crate::diagnostic::{Diagnostic, Result};
use crate::stats::table::{Cells, GridReader, TableHeading, TableReader, is_figure_or_time};
use crate::stats::{
    Context, LineCounter, RecentLines, Rejection, StatsFile, is_address, too_large, unreadable,
};
use crate::text::decode;

const MAX_ROW_BYTES: usize = 1 << 20;
const DELIMITERS: [u8; 4] = *b",;\t|";
const ROWS_SNIFFED: usize = 500;

/// Reads a table. `start` is the first bytes of `input`, from which the delimiter is worked out.
pub fn read(
    input: &mut dyn Read,
    start: &[u8],
    recent: &mut RecentLines,
    context: &Context<'_>,
) -> Result<StatsFile, Rejection> {
    let delimiter = DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(|&delimiter| score(start, delimiter))
        .unwrap_or(b',');
    let recorder = Recorder {
        input,
        bytes: Vec::new(),
        taken: 0,
        position: 0,
    };
    let mut rows = rows_of(recorder, delimiter);
    let mut reader = TableReader::new(context, if delimiter == b'\t' { "TSV" } else { "CSV" });
    let mut grid = GridReader::new(&mut reader, "", TableHeading::default())?;
    let (mut record, mut row) = (csv::ByteRecord::new(), Cells::new());
    let mut lines = LineCounter::default();
    let mut first_spanning_line = None;
    while rows
        .read_byte_record(&mut record)
        .map_err(|error| unreadable(io::Error::from(error)))?
    {
        let end = rows.position().byte();
        let typed = rows.get_mut().take_until(end);
        let (blank, typed) =
            typed.split_at(typed.iter().take_while(|&&byte| is_line_end(byte)).count());
        if lines.pass(blank) > 0 {
            grid.skip_line();
        }
        let line = lines.passed + 1;
        lines.pass(typed);
        recent.push(line, typed);
        for cell in record
            .iter()
            .filter(|cell| memchr::memchr2(b'\n', b'\r', cell).is_some())
        {
            if !is_well_quoted(cell, typed, delimiter) {
                let problem = Diagnostic::new("a quoted cell runs on into the next rows")
                    .on_line(line)
                    .about("\"");
                return Err(problem.remedy("close the quote").into());
            }
            if looks_like_rows(cell, delimiter) {
                first_spanning_line.get_or_insert(line);
            }
        }
        row.resize_with(record.len(), String::new);
        for (cell, bytes) in row.iter_mut().zip(&record) {
            cell.clear();
            cell.push_str(&decode::lenient(bytes));
        }
        if let Some(first) = row.first_mut() {
            remove_byte_order_mark(first);
        }
        grid.push(Some(line), &row)?;
    }
    grid.finish()?;
    let mut file = reader.finish()?;
    if let Some(line) = first_spanning_line {
        let note =
            format!("a quoted cell from line {line} on has several lines, and is read as one cell");
        file.description.notes.push(note);
    }
    Ok(file)
}

/// Files that were joined have a byte-order mark before each header, where it also hides the first cell's quotes.
fn remove_byte_order_mark(cell: &mut String) {
    if let Some(rest) = cell.strip_prefix('\u{feff}') {
        *cell = rest.trim_matches('"').to_owned();
    }
}

fn rows_of<R: Read>(input: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(input)
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct DelimiterScore {
    /// So many rows have a clean path in one cell and a figure in another.
    with_data: usize,
    with_figure: usize,
    with_cells: usize,
}

fn score(start: &[u8], delimiter: u8) -> DelimiterScore {
    let mut score = DelimiterScore::default();
    for record in rows_of(start, delimiter)
        .byte_records()
        .take(ROWS_SNIFFED)
        .flatten()
    {
        let cells: Vec<_> = record.iter().map(decode::lenient).collect();
        let is_clean = |cell: &str| !cell.contains(['\t', ';', '|']) || cell.contains('?');
        let has_path = cells.iter().any(|cell| is_address(cell) && is_clean(cell));
        let has_figure = cells.len() > 1 && cells.iter().any(|cell| is_figure_or_time(cell));
        score.with_data += usize::from(has_path && has_figure);
        score.with_figure += usize::from(has_figure);
        score.with_cells += usize::from(cells.len() > 1);
    }
    score
}

/// The `csv` crate takes any quote for the end of a cell, and so lets one that is never closed swallow rows.
/// In valid CSV, a delimiter or the end of the line follows the closing quote.
fn is_well_quoted(cell: &[u8], typed: &[u8], delimiter: u8) -> bool {
    let mut quoted = vec![b'"'];
    for &byte in cell {
        quoted.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    quoted.push(b'"');
    memchr::memmem::find_iter(typed, &quoted).any(|start| {
        typed
            .get(start + quoted.len())
            .is_none_or(|&next| next == delimiter || is_line_end(next))
    })
}

/// Two stray quotes can make valid CSV too.
fn looks_like_rows(cell: &[u8], delimiter: u8) -> bool {
    cell.split(|&byte| is_line_end(byte))
        .skip(1)
        .any(|line| line.contains(&b'/') && line.contains(&delimiter))
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Keeps the bytes of the row that is being read, as they were typed.
struct Recorder<R> {
    input: R,
    bytes: Vec<u8>,
    /// So many of `bytes` belong to earlier rows, which end at `position` in the input.
    taken: usize,
    position: u64,
}

impl<R> Recorder<R> {
    fn take_until(&mut self, end: u64) -> &[u8] {
        let start = self.taken;
        self.taken += (end - self.position) as usize;
        self.position = end;
        &self.bytes[start..self.taken]
    }
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        if self.bytes.len() > MAX_ROW_BYTES {
            return Err(too_large("one row", MAX_ROW_BYTES as u64));
        }
        let length = self.input.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..length]);
        Ok(length)
    }
}
