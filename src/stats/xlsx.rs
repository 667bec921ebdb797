//! Spreadsheets, cell by cell, so that a stray far-off cell costs nothing.

use std::io::{Read, Seek};

use calamine::{DataRef, Reader, Xlsx};

use super::columns::Row;
use super::table::TableReader;
use super::{Context, Reading, count};
use crate::diagnostic::{Diagnostic, Result};

const MAX_COLUMNS: usize = 1000;

/// The days from the spreadsheets' day 0 to 1 January 1970.
const UNIX_DAY: f64 = 25569.0;

pub fn read(file: impl Read + Seek, context: Context<'_>) -> Result<Reading> {
    let damaged = |error: calamine::XlsxError| {
        Diagnostic::new(format!("cannot read the workbook: {error}")).remedy("save it again, or save it as CSV")
    };
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let mut reader = TableReader::new(context, "spreadsheet");
    for sheet in workbook.sheet_names() {
        // A sheet that is a chart has no cells.
        let Ok(mut cells) = workbook.worksheet_cells_reader(&sheet) else { continue };
        reader.start_table(Row::new())?;
        let (mut row, mut number) = (Row::new(), 0);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (cell_row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            if cell_row != number {
                reader.push(number + 1, &std::mem::take(&mut row))?;
                number = cell_row;
            }
            if column < MAX_COLUMNS {
                row.resize(row.len().max(column + 1), String::new());
                row[column] = text(cell.get_value());
            }
        }
        reader.push(number + 1, &row)?;
    }
    reader.finish()
}

fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => count::spell(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => jiff::Timestamp::from_second(((time.as_f64() - UNIX_DAY) * 86400.0).round() as i64)
            .map_or_else(|_| String::new(), |time| jiff::tz::Offset::UTC.to_datetime(time).date().to_string()),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
