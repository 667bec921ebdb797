//! Which columns of a table hold the path and the count.

use super::layouts::{self, Filter, Layout, Measure};
use super::{count, matcher};
use crate::config::Columns;
use crate::diagnostic::Diagnostic;

pub type Row = Vec<String>;

const NAME_THEM: &str = "name the path and count columns, as in --stats-columns \"Page,Views\" or --stats-columns 1,3";

#[derive(Clone)]
pub struct Plan {
    pub header: Row,
    pub layout: Option<&'static Layout>,
    pub path: usize,
    /// Where to look when the path's cell is empty: Matomo's label.
    pub label: Option<usize>,
    /// `None` if each row is one view.
    pub count: Option<usize>,
    pub measure: Measure,
    pub is_entry_pages: bool,
    pub date: Option<usize>,
    pub filters: Vec<(usize, Filter)>,
}

impl Plan {
    /// What the path and count columns are called.
    pub fn names(&self) -> [Option<&String>; 2] {
        [Some(self.path), self.count].map(|column| self.header.get(column?))
    }
}

/// Why a table cannot be used. A later one is more worth reporting.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    NoPaths,
    TitlesOnly,
    Unclear(Diagnostic),
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Diagnostic {
        match refusal {
            Refusal::NoPaths => Diagnostic::new("no page paths with counts were found in it")
                .remedy("export a report of pages with their paths (/guides/install/) and views, or write a CSV with the columns path,views"),
            Refusal::TitlesOnly => Diagnostic::new("this export has page titles, but no paths").remedy(
                "export by path: in Google Analytics open Reports > Engagement > Pages and screens, choose \"Page path and screen class\", and download that",
            ),
            Refusal::Unclear(problem) => problem,
        }
    }
}

/// Decides from the header, which may be empty, and from the table's first rows.
pub fn plan(header: &Row, sample: &[&Row], named: Option<&Columns>) -> Result<Plan, Refusal> {
    let table = Table { keys: header.iter().map(|name| layouts::key(name)).collect(), header, sample };
    let layout = layouts::recognise(&table.keys);
    let (path, count) = match named {
        Some(named) => {
            let (path, count) = (table.named(&named.path)?, table.named(&named.count)?);
            (path, Some((count, table.measure(count).map_or(Measure::Unnamed, |known| known.0))))
        }
        None => {
            let path = table.path_column(layout)?;
            (path, if layout.is_some_and(|layout| layout.is_hit_list) { None } else { Some(table.count_column(path)?) })
        }
    };
    let find = |names: &'static str| {
        (0..table.keys.len()).find(|&column| column != path && layouts::position(names, &table.keys[column]).is_some())
    };
    let filter_of = |key: &String| {
        layouts::FILTERS.iter().find(|(_, names)| layouts::position(names, key).is_some()).map(|known| known.0)
    };
    Ok(Plan {
        header: header.clone(),
        layout,
        path,
        label: find("label|Bezeichnung|Nom").filter(|_| layout.is_some_and(|layout| layout.tool == layouts::MATOMO)),
        count: count.map(|count| count.0),
        measure: count.map_or(Measure::Views, |count| count.1),
        is_entry_pages: table.is_named_like(path, &layouts::ENTRY_ADDRESSES),
        date: find(layouts::DATES),
        filters: table.keys.iter().enumerate().filter_map(|(column, key)| Some((column, filter_of(key)?))).collect(),
    })
}

struct Table<'t> {
    header: &'t Row,
    keys: Vec<String>,
    sample: &'t [&'t Row],
}

impl Table<'_> {
    fn width(&self) -> usize {
        if self.header.is_empty() {
            self.sample.iter().map(|row| row.len()).max().unwrap_or(0)
        } else {
            self.header.len()
        }
    }

    fn key(&self, column: usize) -> &str {
        self.keys.get(column).map_or("", String::as_str)
    }

    fn is_named_like(&self, column: usize, words: &[&str]) -> bool {
        words.iter().any(|word| self.key(column).contains(word))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample
            .iter()
            .filter_map(move |row| row.get(column))
            .map(|cell| cell.trim())
            .filter(|cell| !cell.is_empty())
    }

    fn list(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| {
            self.header.get(column).map_or_else(|| (column + 1).to_string(), |name| format!("`{name}`"))
        };
        columns.iter().take(12).map(name).collect::<Vec<_>>().join(", ")
    }

    fn unclear(&self, what: &str, columns: &[usize]) -> Refusal {
        Refusal::Unclear(Diagnostic::new(format!("{what} {}", self.list(columns))).remedy(NAME_THEM))
    }

    fn named(&self, name: &str) -> Result<usize, Refusal> {
        let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width());
        let exact = self.header.iter().position(|cell| cell.trim() == name);
        let found = exact.or_else(|| self.keys.iter().position(|key| *key == layouts::key(name))).or_else(by_number);
        found.ok_or_else(|| {
            self.unclear(
                &format!("there is no column `{name}`; the columns are"),
                &(0..self.width()).collect::<Vec<_>>(),
            )
        })
    }

    fn path_column(&self, layout: Option<&Layout>) -> Result<usize, Refusal> {
        let addresses = |column: usize| self.cells(column).filter(|cell| matcher::is_address(cell)).count();
        let is_matomo = layout.is_some_and(|layout| layout.tool == layouts::MATOMO);
        let known =
            (0..self.width()).filter_map(|column| Some((layouts::position(layouts::PATHS, self.key(column))?, column)));
        if let Some((_, column)) =
            known.filter(|&(_, column)| self.sample.is_empty() || is_matomo || addresses(column) > 0).min()
        {
            return Ok(column);
        }
        let is_other = |column: usize| self.is_named_like(column, &layouts::OTHER_ADDRESSES);
        let guessed: Vec<usize> = (0..self.width())
            .filter(|&column| 2 * addresses(column) > self.cells(column).count() && !is_other(column))
            .collect();
        match guessed.as_slice() {
            [column] => Ok(*column),
            [] if (0..self.width()).any(|column| self.is_named_like(column, &layouts::TITLES)) => {
                Err(Refusal::TitlesOnly)
            }
            [] => Err(Refusal::NoPaths),
            several => Err(self.unclear("more than one column could hold the paths:", several)),
        }
    }

    /// What the column's name says it counts, and how early in the list of names it stands.
    fn measure(&self, column: usize) -> Option<(Measure, usize)> {
        let has_clicks = || self.keys.iter().any(|key| key == "ctr");
        if has_clicks() && layouts::position(layouts::VIEWS_OR_IMPRESSIONS, self.key(column)).is_some() {
            return None;
        }
        layouts::COUNTS
            .iter()
            .find_map(|&(measure, names)| Some((measure, layouts::position(names, self.key(column))?)))
    }

    fn count_column(&self, path: usize) -> Result<(usize, Measure), Refusal> {
        let known: Vec<((Measure, usize), usize)> =
            (0..self.width()).filter_map(|column| Some((self.measure(column)?, column))).collect();
        if let Some(&(best, column)) = known.iter().min() {
            let twins: Vec<usize> = known.iter().filter(|other| other.0 == best).map(|other| other.1).collect();
            return if twins.len() == 1 {
                Ok((column, best.0))
            } else {
                Err(self.unclear("more than one column has the count's name:", &twins))
            };
        }
        let is_other = |column: usize| {
            let names = layouts::FILTERS
                .iter()
                .map(|filter| filter.1)
                .chain([layouts::DATES, "id|year|month|rank|position|conversions|bytes|size"]);
            names.into_iter().any(|names| layouts::position(names, self.key(column)).is_some())
        };
        let with_paths: Vec<&Row> = self
            .sample
            .iter()
            .copied()
            .filter(|row| row.get(path).is_some_and(|cell| matcher::is_address(cell)))
            .collect();
        let rows = Table { sample: &with_paths, keys: Vec::new(), header: self.header };
        let is_counts = |column: usize| {
            rows.cells(column).next().is_some() && rows.cells(column).all(|cell| count::parse(cell).is_some())
        };
        let guessed: Vec<usize> =
            (0..self.width()).filter(|&column| column != path && is_counts(column) && !is_other(column)).collect();
        match guessed.as_slice() {
            [column] => Ok((*column, Measure::Unnamed)),
            [] if with_paths.is_empty() => Err(Refusal::NoPaths),
            [] => Err(self.unclear(
                "it has paths, but no column of views; the columns are",
                &(0..self.width()).collect::<Vec<_>>(),
            )),
            several => Err(self.unclear("it is ambiguous which column holds the views:", several)),
        }
    }
}
