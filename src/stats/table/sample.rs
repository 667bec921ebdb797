//! A table's header and first rows, from which its columns are worked out.

use std::ops::Range;

use super::count;
use super::names::{self, Names};
use crate::diagnostic::Diagnostic;
use crate::stats::address::is_placeholder;
use crate::stats::privacy::quotable;
use crate::stats::reading::Refusal;

pub type Row = Vec<String>;

const COLUMNS_LISTED: usize = 12;
const LONGEST_NAME: usize = 60;

pub const NAME_THEM: &str = "name the path and count columns, as in --stats-columns \"Page,Views\" or \
                             --stats-columns 1,3; if each row is one view, name the path column alone";

/// A column's position, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);

impl Column {
    pub fn cell(self, row: &Row) -> &str {
        row.get(self.0).map_or("", |cell| cell.trim())
    }

    pub fn after(self, steps: usize) -> Column {
        Column(self.0 + steps)
    }

    /// Its number from 1, if the table has no header.
    pub fn name(self, header: &Row) -> String {
        let name = header.get(self.0).map(|name| quotable(name, LONGEST_NAME));
        name.unwrap_or_else(|| (self.0 + 1).to_string())
    }
}

pub struct Sample<'s> {
    /// Empty if the table has none.
    pub header: &'s Row,
    pub keys: Vec<String>,
    pub rows: Vec<&'s Row>,
}

impl<'s> Sample<'s> {
    pub fn new(header: &'s Row, rows: Vec<&'s Row>) -> Sample<'s> {
        Sample {
            header,
            keys: header.iter().map(|name| names::key(name)).collect(),
            rows,
        }
    }

    pub fn with_rows(&self, is_kept: impl Fn(&Row) -> bool) -> Sample<'s> {
        let rows = self
            .rows
            .iter()
            .copied()
            .filter(|row| is_kept(row))
            .collect();
        Sample {
            header: self.header,
            keys: self.keys.clone(),
            rows,
        }
    }

    pub fn columns(&self) -> std::iter::Map<Range<usize>, fn(usize) -> Column> {
        let widest_row = || self.rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let width = if self.header.is_empty() {
            widest_row()
        } else {
            self.header.len()
        };
        (0..width).map(Column)
    }

    pub fn name(&self, column: Column) -> &str {
        column.cell(self.header)
    }

    pub fn key(&self, column: Column) -> &str {
        self.keys.get(column.0).map_or("", String::as_str)
    }

    /// How early in `names` the column's name stands. The field `request.uri` is also called `uri`, but any
    /// whole name is better.
    pub fn rank(&self, column: Column, names: Names) -> Option<Rank> {
        if let Some(position) = names.rank(self.key(column)) {
            return Some(Rank {
                is_nested: false,
                position,
            });
        }
        let (_, field) = self.name(column).rsplit_once('.')?;
        let position = names
            .rank(&names::key(field))
            .filter(|_| !self.is_about_other_addresses(column))?;
        Some(Rank {
            is_nested: true,
            position,
        })
    }

    pub fn is_called(&self, column: Column, names: Names) -> bool {
        self.rank(column, names).is_some()
    }

    /// The columns that have one of `names`, the best first.
    pub fn called(&self, names: Names) -> Vec<Column> {
        let mut columns: Vec<Column> = self
            .columns()
            .filter(|&column| self.is_called(column, names))
            .collect();
        columns.sort_by_key(|&column| self.rank(column, names));
        columns
    }

    pub fn is_about_other_addresses(&self, column: Column) -> bool {
        names::OTHER_ADDRESSES.are_within(self.key(column))
    }

    /// The cells that hold something.
    pub fn values(&self, column: Column) -> impl Iterator<Item = &'s str> {
        self.rows
            .iter()
            .map(move |row| column.cell(row))
            .filter(|cell| !cell.is_empty() && !is_placeholder(cell))
    }

    pub fn any(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        self.values(column).any(holds)
    }

    /// False for a column with no values.
    pub fn all(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        self.any(column, |_| true) && self.values(column).all(holds)
    }

    pub fn most(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        2 * self.values(column).filter(|value| holds(value)).count() > self.values(column).count()
    }

    pub fn has_whole_numbers(&self, column: Column) -> bool {
        self.all(column, |value| count::parse(value).is_some())
    }

    /// A refusal that ends in the names of `columns`.
    pub fn unclear(&self, what: &str, columns: impl IntoIterator<Item = Column>) -> Refusal {
        let quoted = |column: Column| match self.header.is_empty() {
            true => column.name(self.header),
            false => format!("`{}`", column.name(self.header)),
        };
        let mut names: Vec<String> = columns.into_iter().map(quoted).collect();
        if names.len() > COLUMNS_LISTED {
            let more = names.split_off(COLUMNS_LISTED).len();
            names.push(format!("and {more} more"));
        }
        Diagnostic::new(format!("{what} {}", names.join(", ")))
            .remedy(NAME_THEM)
            .into()
    }

    /// The column that the user named, or gave the number of.
    pub fn named(&self, name: &str) -> Result<Column, Refusal> {
        let key = names::key(name);
        let exact = self.columns().find(|&column| self.name(column) == name);
        let alike = || {
            self.columns()
                .find(|&column| !key.is_empty() && self.key(column) == key)
        };
        let by_number = || {
            self.columns()
                .nth(name.parse::<usize>().ok()?.checked_sub(1)?)
        };
        let missing = || {
            self.unclear(
                &format!("there is no column `{name}`; the columns are"),
                self.columns(),
            )
        };
        exact.or_else(alike).or_else(by_number).ok_or_else(missing)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_nested: bool,
    position: usize,
}
