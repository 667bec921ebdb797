//! A table's header and first rows, from which its columns are worked out, and the figures in its cells.

use super::names::{self, Names};
use crate::diagnostic::Result;
use crate::stats::{Rejection, RejectionKind, is_placeholder, safe_to_quote};
use crate::text::number::abridged;

pub type Cells = Vec<String>;

/// No list of names is this long, so a nested field ranks after every whole name.
const FIRST_NESTED_RANK: usize = 1000;

const COLUMNS_LISTED: usize = 12;
pub const LONGEST_NAME: usize = 60;

const NAME_THEM: &str = "name the path and count columns, as in --stats-columns \"Page,Views\" or \
                             --stats-columns 1,3; if each row is one view, name the path column alone";

/// A column's position, from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);

impl Column {
    pub fn cell(self, row: &Cells) -> &str {
        row.get(self.0).map_or("", |cell| cell.trim())
    }

    pub fn after(self, steps: usize) -> Column {
        Column(self.0 + steps)
    }

    /// Returns the column's name, or its number from 1 if the table has no header.
    pub fn name(self, header: &Cells) -> String {
        let name = header
            .get(self.0)
            .map(|name| safe_to_quote(name, LONGEST_NAME));
        name.unwrap_or_else(|| (self.0 + 1).to_string())
    }
}

#[derive(Clone)]
pub struct Sample<'s> {
    /// The header is empty if the table has none.
    pub header: &'s Cells,
    pub keys: Vec<String>,
    pub rows: Vec<&'s Cells>,
}

impl<'s> Sample<'s> {
    pub fn new(header: &'s Cells, rows: Vec<&'s Cells>) -> Sample<'s> {
        Sample {
            header,
            keys: header.iter().map(|name| names::key(name)).collect(),
            rows,
        }
    }

    pub fn with_rows(&self, is_kept: impl Fn(&Cells) -> bool) -> Sample<'s> {
        let mut kept = self.clone();
        kept.rows.retain(|row| is_kept(row));
        kept
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        let width = match self.header.len() {
            0 => self.rows.iter().map(|row| row.len()).max().unwrap_or(0),
            width => width,
        };
        (0..width).map(Column)
    }

    /// Returns the first column that passes a test.
    pub fn find(&self, test: impl Fn(Column) -> bool) -> Option<Column> {
        self.columns().find(|&column| test(column))
    }

    /// Returns all the columns that pass a test.
    pub fn filter(&self, test: impl Fn(Column) -> bool) -> Vec<Column> {
        self.columns().filter(|&column| test(column)).collect()
    }

    pub fn name(&self, column: Column) -> &str {
        column.cell(self.header)
    }

    pub fn key(&self, column: Column) -> &str {
        self.keys.get(column.0).map_or("", String::as_str)
    }

    /// Returns how early in `names` the column's name stands. The field `request.uri` is also called `uri`, but any
    /// whole name is better.
    fn rank(&self, column: Column, names: Names) -> Option<usize> {
        if let Some(position) = names.rank(self.key(column)) {
            return Some(position);
        }
        let (_, field) = self.name(column).rsplit_once('.')?;
        let position = names.rank(&names::key(field))?;
        (!self.is_about_other_addresses(column)).then_some(FIRST_NESTED_RANK + position)
    }

    pub fn is_called(&self, column: Column, names: Names) -> bool {
        self.rank(column, names).is_some()
    }

    /// Returns the columns that have one of `names`, the best first.
    pub fn called(&self, names: Names) -> Vec<Column> {
        let mut columns = self.filter(|column| self.is_called(column, names));
        columns.sort_by_key(|&column| self.rank(column, names));
        columns
    }

    pub fn is_about_other_addresses(&self, column: Column) -> bool {
        names::OTHER_ADDRESSES.are_within(self.key(column))
    }

    /// Returns the cells that hold something.
    pub fn values(&self, column: Column) -> impl Iterator<Item = &'s str> {
        self.rows
            .iter()
            .map(move |row| column.cell(row))
            .filter(|cell| !cell.is_empty() && !is_placeholder(cell))
    }

    pub fn any(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        self.values(column).any(holds)
    }

    /// Whether the column has values, and the test holds for all of them.
    pub fn all(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        self.any(column, |_| true) && self.values(column).all(holds)
    }

    pub fn most(&self, column: Column, holds: impl Fn(&str) -> bool) -> bool {
        2 * self.values(column).filter(|value| holds(value)).count() > self.values(column).count()
    }

    pub fn has_whole_numbers(&self, column: Column) -> bool {
        self.all(column, |value| parse_count(value).is_some())
    }

    /// Returns a rejection whose message ends in the names of `columns`.
    pub fn unclear(&self, what: &str, columns: impl IntoIterator<Item = Column>) -> Rejection {
        let quote = if self.header.is_empty() { "" } else { "`" };
        let names = columns
            .into_iter()
            .map(|column| format!("{quote}{}{quote}", column.name(self.header)));
        let message = format!("{what} {}", abridged(names.collect(), COLUMNS_LISTED));
        Rejection::new(RejectionKind::Faulty, &message, NAME_THEM)
    }

    /// Finds the column that the user named, or gave the number of.
    pub fn named(&self, name: &str) -> Result<Column, Rejection> {
        let key = names::key(name);
        let exact = self.find(|column| self.name(column) == name);
        let alike = self.find(|column| !key.is_empty() && self.key(column) == key);
        let numbered = self.find(|column| name.parse() == Ok(column.0 + 1));
        let message = format!("there is no column `{name}`; the columns are");
        exact
            .or(alike)
            .or(numbered)
            .ok_or_else(|| self.unclear(&message, self.columns()))
    }
}

const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Returns a whole number, with any thousands separators or as `1.2E+03`. An empty cell is 0; `None` is anything else,
/// such as `1.2`, which may be a damaged `1.200`.
pub fn parse_count(cell: &str) -> Option<u64> {
    let cell = cell.trim();
    if matches!(cell, "" | "-" | "–") {
        return Some(0);
    }
    if let Ok(count) = cell.parse() {
        return Some(count);
    }
    if cell.contains(['e', 'E']) {
        let number = cell.replace(',', ".").parse::<f64>().ok()?;
        return ((0.0..1e18).contains(&number) && number.fract() == 0.0).then_some(number as u64);
    }
    // `12.0` and `1,200.00` have a fraction of zeros; three zeros are a thousands group.
    let whole = match cell.rsplit_once(['.', ',']) {
        Some((whole, zeros))
            if zeros.len() != 3 && !zeros.is_empty() && zeros.bytes().all(|byte| byte == b'0') =>
        {
            whole
        }
        _ => cell,
    };
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return whole.parse().ok();
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else {
        return None;
    };
    // In India, the groups before the last have two digits.
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && middle.iter().all(|group| matches!(group.len(), 2 | 3));
    groups
        .concat()
        .parse()
        .ok()
        .filter(|_| is_grouped && (SPACERS.contains(&separator) || matches!(separator, '.' | ',')))
}

/// Whether a cell holds some figure, and so is no column name.
pub fn is_figure(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
}

/// Whether a cell holds a figure or a time such as `2025-03-01T10:00:00Z`.
pub fn is_figure_or_time(cell: &str) -> bool {
    is_figure(cell) || (cell.contains(':') && is_figure(&cell.replace(['T', 'Z'], "")))
}

/// Returns a number that came typed, as text in which a fraction cannot pass for a thousands group.
pub fn spell_number(number: f64) -> String {
    if number.fract() == 0.0 {
        format!("{number:.0}")
    } else {
        format!("{number:.4}")
    }
}
