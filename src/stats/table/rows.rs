//! One table whose columns are known, as its rows are counted.

use super::heading::Heading;
use super::plan::Plan;
use super::sample::{Column, Row};
use super::{count, paths};
use crate::diagnostic::{Diagnostic, Result};
use crate::stats::address::is_address;
use crate::stats::context::Context;
use crate::stats::counter::{Counted, Counter, Hit};
use crate::stats::ledger::Reason;
use crate::stats::privacy::quotable;

const LONGEST_CELL: usize = 30;

/// How a table was read.
pub struct Outline {
    pub plan: Plan,
    /// The first, and each later one that has a period.
    pub headings: Vec<Heading>,
    pub parts: usize,
    pub rows: u64,
    /// Rows with a path and an empty count.
    pub blanks: usize,
}

impl Outline {
    pub fn is_continued_by(&self, heading: &Heading) -> bool {
        self.headings
            .iter()
            .all(|earlier| heading.continues(earlier))
    }
}

pub struct OpenTable<'c> {
    pub outline: Outline,
    context: &'c Context<'c>,
    counter: Counter<'c>,
}

pub struct Table {
    pub outline: Outline,
    pub counted: Counted,
}

impl<'c> OpenTable<'c> {
    pub fn new(plan: Plan, heading: Heading, context: &'c Context<'c>) -> OpenTable<'c> {
        let counter = Counter::new(context, plan.empty_agent);
        OpenTable {
            outline: Outline {
                plan,
                headings: vec![heading],
                parts: 1,
                rows: 0,
                blanks: 0,
            },
            context,
            counter,
        }
    }

    pub fn add_part(&mut self, heading: Heading) {
        self.outline.parts += 1;
        if heading.period.is_some() {
            self.outline.headings.push(heading);
        }
    }

    pub fn count(&mut self, row: &Row) -> Result<()> {
        let plan = &self.outline.plan;
        let mut fault = plan.filters.iter().find_map(|filter| filter.fault(row));
        let mut cell = plan.path.cell(row);
        if let (Some(report), None) = (&plan.matomo, fault) {
            match report.address(row)? {
                Some(address) => cell = address,
                None => fault = Some(Reason::Sum),
            }
        }
        let address = paths::address(cell, &self.context.matcher);
        let views = match plan.counting.column {
            // A total, or a row that is left out, may have anything in place of a count.
            Some(column) if fault.is_some() || !is_address(&address) => {
                count::parse(column.cell(row)).unwrap_or(0)
            }
            Some(column) => {
                self.outline.blanks += usize::from(column.cell(row).is_empty());
                views(row, column, &plan.header)?
            }
            None => 1,
        };
        self.outline.rows += 1;
        self.counter.take(&Hit {
            address: &address,
            host: plan.host.map(|column| column.cell(row)),
            views,
            date: plan.date.map_or("", |column| column.cell(row)),
            agent: plan.agent.map(|column| column.cell(row).as_bytes()),
            fault,
        });
        Ok(())
    }

    pub fn close(self) -> Table {
        Table {
            outline: self.outline,
            counted: self.counter.finish(),
        }
    }
}

fn views(row: &Row, column: Column, header: &Row) -> Result<u64> {
    let (cell, next) = (column.cell(row), column.after(1).cell(row));
    let has_surplus = !header.is_empty()
        && row.len() > header.len()
        && !Column(row.len() - 1).cell(row).is_empty();
    let is_thousands_group = next.len() == 3 && next.bytes().all(|byte| byte.is_ascii_digit());
    if has_surplus && cell.len() <= 3 && is_thousands_group {
        let problem = Diagnostic::new(format!("`{cell},{next}` could be one number or two cells"))
            .about(&format!("{cell},{next}"));
        return Err(
            problem.remedy("remove the thousands separators, or put such numbers in quotes")
        );
    }
    count::parse(cell).ok_or_else(|| {
        Diagnostic::new(format!("`{}` is not a whole number of views", quotable(cell, LONGEST_CELL))).about(cell).remedy(
            "export the report again, with full numbers; if the wrong column was taken, name the right ones with --stats-columns",
        )
    })
}
