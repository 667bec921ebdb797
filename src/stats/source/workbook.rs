//! Reads `.xlsx` and `.ods` spreadsheets.

use std::io::{Read, Seek};

use calamine::{Data, ExcelDateTime, Ods, Reader, Xlsx, XlsxError};
use zip::ZipArchive;

use crate::diagnostic::{Diagnostic, Result};
use crate::stats::table::{Cells, GridReader, TableHeading, TableReader, spell_number};
use crate::stats::{Context, Rejection, StatsFile};

const XLSX_INDEX: &str = "xl/workbook.xml";
const MAX_COLUMNS: usize = 1000;

/// Whether a zip with these files is a workbook.
pub fn is_workbook(names: &[String]) -> bool {
    let has = |wanted| names.iter().any(|name| name == wanted);
    has(XLSX_INDEX) || (has("mimetype") && has("content.xml"))
}

pub fn read(
    archive: ZipArchive<impl Read + Seek>,
    context: &Context<'_>,
) -> Result<StatsFile, Rejection> {
    let mut reader = TableReader::new(context, "spreadsheet");
    if archive.index_for_name(XLSX_INDEX).is_some() {
        read_xlsx(archive.into_inner(), &mut reader)?;
    } else {
        read_ods(archive.into_inner(), &mut reader)?;
    }
    reader.finish()
}

/// Reads cell by cell, so that a stray far-off cell costs nothing.
fn read_xlsx(file: impl Read + Seek, reader: &mut TableReader<'_>) -> Result<()> {
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    for name in workbook.sheet_names() {
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            // A sheet that is a chart has no cells.
            Err(XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        let mut sheet = Sheet::new(reader, &name)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            sheet.put(
                row as usize,
                column as usize,
                &cell.get_value().clone().into(),
            )?;
        }
        sheet.finish()?;
    }
    Ok(())
}

fn read_ods(file: impl Read + Seek, reader: &mut TableReader<'_>) -> Result<()> {
    let mut workbook = Ods::new(file).map_err(damaged)?;
    for name in workbook.sheet_names() {
        let cells = workbook.worksheet_range(&name).map_err(damaged)?;
        let first_row = cells.start().map_or(0, |(row, _)| row as usize);
        let mut sheet = Sheet::new(reader, &name)?;
        for (row, column, value) in cells.used_cells() {
            sheet.put(first_row + row, column, value)?;
        }
        sheet.finish()?;
    }
    Ok(())
}

fn damaged(error: impl std::error::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read the workbook: {error}"))
        .remedy("save it again, or save it as CSV")
}

/// Gathers cells into rows.
struct Sheet<'r, 'c> {
    grid: GridReader<'r, 'c>,
    row: Cells,
    /// The index counts from 0.
    row_index: usize,
}

impl<'r, 'c> Sheet<'r, 'c> {
    fn new(reader: &'r mut TableReader<'c>, name: &str) -> Result<Sheet<'r, 'c>> {
        Ok(Sheet {
            grid: GridReader::new(reader, name, TableHeading::default())?,
            row: Cells::new(),
            row_index: 0,
        })
    }

    fn put(&mut self, row_index: usize, column: usize, value: &Data) -> Result<()> {
        if row_index != self.row_index {
            self.end_row()?;
            if row_index != self.row_index + 1 {
                self.grid.skip_line();
            }
            self.row_index = row_index;
        }
        if column < MAX_COLUMNS {
            self.row
                .resize(self.row.len().max(column + 1), String::new());
            self.row[column] = text(value);
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        self.grid
            .push(Some(self.row_index + 1), &std::mem::take(&mut self.row))
    }

    fn finish(mut self) -> Result<()> {
        self.end_row()?;
        self.grid.finish()
    }
}

fn text(value: &Data) -> String {
    match value {
        Data::Float(number) => spell_number(*number),
        Data::DateTime(time) => time_text(time),
        other => other.to_string(),
    }
}

fn time_text(time: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}");
    let days = time.as_f64();
    if time.is_duration() || days < 1.0 {
        clock
    } else if days.fract() == 0.0 {
        date
    } else {
        format!("{date} {clock}")
    }
}
