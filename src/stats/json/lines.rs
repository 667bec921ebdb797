//! JSON with a record on each line, as logs are. It is streamed.

use std::io::BufRead;

use serde_json::Value;

use super::record::{Columns, Record, holds_rows};
use crate::diagnostic::Diagnostic;
use crate::stats::context::Context;
use crate::stats::input::each_line;
use crate::stats::ledger::Reason;
use crate::stats::reading::{Reading, Refusal};
use crate::stats::recent_lines::{RecentLines, with_line};
use crate::stats::table::{Heading, HeadingKind, Row, TableReader};
use crate::text::decode;

/// Whether a file with these first lines has a record on each line, and not one or more documents.
pub fn starts_so(lines: &[&[u8]]) -> bool {
    let is_one_row = |line: &&[u8]| {
        // A failed query's reply may name the path of the API.
        let is_row =
            |value: &Value| !holds_rows(value) && (lines.len() > 1 || value.get("error").is_none());
        object(line).is_some_and(|value| is_row(&value) && Record::of(&value).has_address())
    };
    // A log may start in mid-line, but a document does not.
    let starts_a_document = |line: &&[u8]| {
        line.trim_ascii_start().starts_with(b"[")
            || (line.starts_with(b"{") && object(line).is_none())
    };
    !lines.first().is_some_and(starts_a_document) && lines.iter().any(is_one_row)
}

pub fn read(input: &mut dyn BufRead, context: &Context<'_>) -> Result<Reading, Refusal> {
    let mut recent = RecentLines::default();
    read_lines(input, &mut recent, context).map_err(|refusal| recent.show_in(refusal))
}

fn read_lines(
    input: &mut dyn BufRead,
    recent: &mut RecentLines,
    context: &Context<'_>,
) -> Result<Reading, Refusal> {
    let mut reader = TableReader::new(context, "JSON lines");
    reader.start_table(Row::new(), Heading::new("", HeadingKind::List))?;
    let mut columns = Columns::default();
    let mut first_unreadable = None;
    each_line(input, |line| {
        let Some(value) = line.bytes.and_then(object) else {
            first_unreadable.get_or_insert_with(|| {
                let problem = Diagnostic::new("invalid JSON: this line is not one whole object");
                with_line(problem.on_line(line.number), line.bytes.unwrap_or_default())
            });
            reader.leave_out(Reason::Unreadable, 1);
            return Ok(());
        };
        let record = Record::of(&value);
        // A server's other messages would fill the sample, and blur the columns.
        if !record.has_address() && !record.names_a_path() {
            reader.leave_out(Reason::NoPath, 1);
            return Ok(());
        }
        recent.push(line.number, line.bytes.unwrap_or_default());
        columns.push(record, Some(line.number), &mut reader)
    })?;
    let reading = reader.finish()?;
    match first_unreadable {
        // One line of a log is one view, but a line of a report may be most of them.
        Some(problem) if reading.description.count_column.is_some() => Err(problem
            .remedy("download it again; it may have been cut short")
            .into()),
        _ => Ok(reading),
    }
}

fn object(line: &[u8]) -> Option<Value> {
    serde_json::from_str(&decode::lenient(line))
        .ok()
        .filter(Value::is_object)
}
