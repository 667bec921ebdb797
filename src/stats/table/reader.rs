//! Takes a file's tables row by row. Each is counted on its own, once its first rows have shown its columns.

use super::choice;
use super::heading::Heading;
use super::plan::Plan;
use super::rows::OpenTable;
use super::sample::{Row, Sample};
use crate::diagnostic::{Diagnostic, Result};
use crate::stats::context::Context;
use crate::stats::ledger::{LeftOut, Reason};
use crate::stats::reading::{Reading, Refusal};

/// The rows from which a table's columns are worked out.
const SAMPLE_ROWS: usize = 200;

/// Past this many different tables, a file is not an export.
const MAX_TABLES: usize = 200;

pub struct TableReader<'c> {
    context: &'c Context<'c>,
    /// "CSV", "JSON" or the like.
    kind: &'static str,
    state: State,
    tables: Vec<OpenTable<'c>>,
    /// Of the tables that cannot be used, the one that is most worth reporting.
    refusal: Refusal,
    refused_headers: Vec<Row>,
    rows_read: u64,
    /// The rows that are in none of `tables`.
    left_out: LeftOut,
}

enum State {
    Sampling(Start),
    /// Counting into the table at this position.
    Counting(usize),
    Skipping,
}

#[derive(Default)]
struct Start {
    /// Empty if the table has none.
    header: Row,
    heading: Heading,
    rows: Vec<NumberedRow>,
}

struct NumberedRow {
    line: Option<usize>,
    cells: Row,
}

impl<'c> TableReader<'c> {
    pub fn new(context: &'c Context<'c>, kind: &'static str) -> TableReader<'c> {
        TableReader {
            context,
            kind,
            state: State::Sampling(Start::default()),
            tables: Vec::new(),
            refusal: Refusal::no_paths(),
            refused_headers: Vec::new(),
            rows_read: 0,
            left_out: LeftOut::default(),
        }
    }

    pub fn start_table(&mut self, header: Row, heading: Heading) -> Result<()> {
        self.end_sample()?;
        self.state = State::Sampling(Start {
            header,
            heading,
            rows: Vec::new(),
        });
        Ok(())
    }

    /// Gives the current table one more column.
    pub fn add_column(&mut self, line: Option<usize>, name: &str) -> Result<()> {
        match &mut self.state {
            State::Sampling(start) => start.header.push(name.to_owned()),
            State::Counting(position) => {
                self.tables[*position]
                    .outline
                    .plan
                    .add_column(name)
                    .map_err(|problem| on_line(problem, line))?;
            }
            State::Skipping => {}
        }
        Ok(())
    }

    pub fn push(&mut self, line: Option<usize>, row: &Row) -> Result<()> {
        self.rows_read += 1;
        let State::Sampling(start) = &mut self.state else {
            return self.count(line, row);
        };
        start.rows.push(NumberedRow {
            line,
            cells: row.clone(),
        });
        if start.rows.len() == SAMPLE_ROWS {
            self.end_sample()
        } else {
            Ok(())
        }
    }

    /// Accounts for rows that are not worth pushing.
    pub fn leave_out(&mut self, reason: Reason, rows: usize) {
        self.rows_read += rows as u64;
        self.left_out.add(reason, rows as u64);
    }

    fn count(&mut self, line: Option<usize>, row: &Row) -> Result<()> {
        let State::Counting(position) = self.state else {
            self.left_out.add(Reason::OtherTable, 1);
            return Ok(());
        };
        self.tables[position]
            .count(row)
            .map_err(|problem| on_line(problem, line))
    }

    fn end_sample(&mut self) -> Result<()> {
        let State::Sampling(Start {
            header,
            heading,
            rows,
        }) = std::mem::replace(&mut self.state, State::Skipping)
        else {
            return Ok(());
        };
        let has_header = |table: &OpenTable<'_>| table.outline.plan.header == header;
        let is_known = self.tables.iter().any(has_header);
        if rows.is_empty() && (header.is_empty() || is_known) {
            return Ok(());
        }
        let continued = self
            .tables
            .iter()
            .position(|table| has_header(table) && table.outline.is_continued_by(&heading));
        if let Some(position) = continued {
            self.tables[position].add_part(heading);
            self.state = State::Counting(position);
        } else if self.tables.len() + self.refused_headers.len() < MAX_TABLES {
            let sample = Sample::new(&header, rows.iter().map(|row| &row.cells).collect());
            self.open_table(&sample, heading);
        } else if !is_known && !self.refused_headers.contains(&header) {
            let problem = format!(
                "it has more than the limit of {MAX_TABLES} tables, or is not an export at all"
            );
            return Err(Diagnostic::new(problem).remedy("export the report of pages alone"));
        }
        rows.iter()
            .try_for_each(|row| self.count(row.line, &row.cells))
    }

    fn open_table(&mut self, sample: &Sample<'_>, heading: Heading) {
        match Plan::of(sample, self.context) {
            Ok(plan) => {
                self.state = State::Counting(self.tables.len());
                self.tables
                    .push(OpenTable::new(plan, heading, self.context));
            }
            Err(refusal) => {
                if !self.refused_headers.contains(sample.header) {
                    self.refused_headers.push(sample.header.clone());
                }
                // Of two of a kind, the one with rows says more than a title that looks like a header.
                if refusal.kind > self.refusal.kind
                    || (refusal.kind == self.refusal.kind && !sample.rows.is_empty())
                {
                    self.refusal = refusal;
                }
            }
        }
    }

    pub fn finish(mut self) -> std::result::Result<Reading, Refusal> {
        self.end_sample()?;
        let tables = self.tables.into_iter().map(OpenTable::close).collect();
        let mut reading = choice::choose(tables, self.refusal, self.kind, self.rows_read)?;
        reading.counted.findings.left_out.absorb(&self.left_out);
        Ok(reading)
    }
}

/// The line of a row of a JSON document is not known here.
fn on_line(problem: Diagnostic, line: Option<usize>) -> Diagnostic {
    match line {
        Some(line) => problem.on_line(line),
        None => problem,
    }
}
