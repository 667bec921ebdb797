//! The table reader. CSV, spreadsheets and JSON all arrive here as rows of text.
//!
//! A file may hold several tables, with title rows and comments between them. Each is counted on
//! its own, and the one that best measures page views is used.

use super::columns::{self, Plan, Refusal, Row};
use super::layouts::{self, Filter, Measure};
use super::tally::Tally;
use super::{Context, Reading, count, hit, matcher};
use crate::diagnostic::{Diagnostic, Result};
use crate::text::number::counted;
use crate::text::{self, date};

/// The rows from which a table's columns are guessed.
const SAMPLE_ROWS: usize = 200;

/// Past this many different tables, a file is not an export.
const MAX_TABLES: usize = 200;

/// What stands for a missing value; a row with one of these is no header.
const PLACEHOLDERS: [&str; 6] = ["(not set)", "(other)", "n/a", "null", "-", "–"];

pub struct TableReader<'c> {
    context: Context<'c>,
    format: &'static str,
    state: State,
    tables: Vec<Table>,
    refusal: Refusal,
    plans_made: usize,
}

enum State {
    /// The header, which may be empty, and the first rows with their lines.
    Sampling(Row, Vec<(usize, Row)>),
    /// Counting into the table at this position.
    Counting(usize),
    Skipping,
}

struct Table {
    plan: Plan,
    tally: Tally,
    parts: usize,
    /// Rows with a path and an empty count.
    blanks: usize,
}

impl<'c> TableReader<'c> {
    pub fn new(context: Context<'c>, format: &'static str) -> TableReader<'c> {
        TableReader {
            context,
            format,
            state: State::Sampling(Row::new(), Vec::new()),
            tables: Vec::new(),
            refusal: Refusal::NoPaths,
            plans_made: 0,
        }
    }

    /// Takes a row of a file in which headers have to be found. A header is a row of two or more
    /// words, with no path and no figure.
    pub fn push(&mut self, line: usize, row: &Row) -> Result<()> {
        let filled = || row.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
        let is_comment = filled().next().is_some_and(|first| first.starts_with('#') && first.len() > 1);
        if filled().any(matcher::is_address) {
            self.push_data(line, row)
        } else if is_comment && !filled().any(names_count) || filled().count() < 2 {
            Ok(())
        } else if filled().any(count::is_figure) && (self.has_header() || !filled().any(names_count)) {
            self.push_data(line, row)
        } else if filled().any(|cell| PLACEHOLDERS.contains(&&*cell.to_lowercase())) {
            Ok(())
        } else {
            self.start_table(row.clone())
        }
    }

    fn has_header(&self) -> bool {
        !matches!(&self.state, State::Sampling(header, _) if header.is_empty())
    }

    pub fn start_table(&mut self, header: Row) -> Result<()> {
        self.end_sample()?;
        self.state = State::Sampling(header, Vec::new());
        Ok(())
    }

    pub fn push_data(&mut self, line: usize, row: &Row) -> Result<()> {
        match &mut self.state {
            State::Sampling(_, rows) => {
                rows.push((line, row.clone()));
                if rows.len() == SAMPLE_ROWS { self.end_sample() } else { Ok(()) }
            }
            State::Counting(position) => self.tables[*position]
                .count(row, self.context)
                .map_err(|problem| if line > 0 { problem.on_line(line) } else { problem }),
            State::Skipping => Ok(()),
        }
    }

    fn end_sample(&mut self) -> Result<()> {
        let State::Sampling(header, rows) = std::mem::replace(&mut self.state, State::Skipping) else { return Ok(()) };
        if header.is_empty() && !rows.iter().any(|(_, row)| row.iter().any(|cell| matcher::is_address(cell))) {
            return Ok(());
        }
        if let Some(position) = self.tables.iter().position(|table| table.plan.header == header) {
            self.tables[position].parts += usize::from(!rows.is_empty());
            self.state = State::Counting(position);
        } else if self.plans_made < MAX_TABLES {
            self.plans_made += 1;
            let sample: Vec<&Row> = rows.iter().map(|(_, row)| row).collect();
            match columns::plan(&header, &sample, self.context.settings.stats_columns.as_ref()) {
                Ok(plan) => {
                    self.state = State::Counting(self.tables.len());
                    self.tables.push(Table { plan, tally: Tally::new(self.context.settings), parts: 1, blanks: 0 });
                }
                Err(refusal) => self.refusal = refusal.max(std::mem::replace(&mut self.refusal, Refusal::NoPaths)),
            }
        } else {
            return Err(Diagnostic::new(format!(
                "it has more than the limit of {MAX_TABLES} tables, or is not an export at all"
            ))
            .remedy("export the report of pages alone"));
        }
        rows.iter().try_for_each(|(line, row)| self.push_data(*line, row))
    }

    pub fn finish(mut self) -> Result<Reading> {
        self.end_sample()?;
        let merit = |table: &Table| (table.tally.rows == 0, table.plan.is_entry_pages, table.plan.measure);
        self.tables.sort_by_key(merit);
        let mut tables = self.tables.into_iter();
        let mut table = match (tables.next(), self.refusal) {
            (Some(table), Refusal::NoPaths) => table,
            (Some(table), _) if table.tally.rows > 0 => table,
            (_, refusal) => return Err(refusal.into()),
        };
        let best = merit(&table);
        for rival in tables.filter(|rival| merit(rival) == best && rival.tally.rows > 0) {
            if rival.plan.names() != table.plan.names() {
                let [first, second] =
                    [&table, &rival].map(|table| text::shorten(&table.plan.header.join(", "), 60).into_owned());
                let problem = Diagnostic::new(format!(
                    "it has two tables of pages, with the columns \"{first}\" and \"{second}\""
                ));
                return Err(problem.remedy("delete one of them, or export one report alone"));
            }
            table.parts += rival.parts;
            table.blanks += rival.blanks;
            table.tally.absorb(rival.tally);
        }
        let Table { plan, tally, parts, blanks } = table;
        let mut notes: Vec<String> =
            plan.layout.and_then(|layout| layout.note).map(str::to_owned).into_iter().collect();
        if parts > 1 && self.format != "JSON" {
            notes.push(format!("{parts} tables with the same columns were added up"));
        }
        if blanks > 0 {
            notes.push(format!("an empty count was taken as 0 in {}", counted(blanks, "row")));
        }
        if plan.is_entry_pages {
            notes.push("it lists the pages on which visits began, not all that were viewed".into());
        }
        Ok(Reading {
            format: plan
                .layout
                .map_or_else(|| self.format.to_owned(), |layout| format!("{} {}", layout.tool, self.format)),
            column: plan.count.map(|column| {
                plan.header.get(column).map_or_else(|| (column + 1).to_string(), |name| name.trim().to_owned())
            }),
            measure: if plan.count.is_some() { plan.measure } else { Measure::Views },
            notes,
            tally,
        })
    }
}

impl Table {
    fn count(&mut self, row: &Row, context: Context<'_>) -> Result<()> {
        let plan = &self.plan;
        let cell = |column: usize| row.get(column).map_or("", |cell| cell.trim());
        if !plan.filters.iter().all(|&(column, filter)| passes(filter, cell(column))) {
            return Ok(());
        }
        let address = match plan.label.filter(|_| cell(plan.path).is_empty()) {
            Some(label) => cell(label),
            None => cell(plan.path),
        };
        if plan.layout.is_some_and(|layout| layout.tool == layouts::MATOMO) && !is_matomo_page(address)?
            || !matcher::is_address(address)
        {
            return Ok(());
        }
        let views = match plan.count {
            None => 1,
            Some(column) => {
                self.blanks += usize::from(cell(column).is_empty());
                let is_split = row.len() > plan.header.len()
                    && !plan.header.is_empty()
                    && cell(column + 1).len() == 3
                    && cell(column).len() <= 3;
                if is_split
                    && cell(column + 1).bytes().all(|byte| byte.is_ascii_digit())
                    && !cell(row.len() - 1).is_empty()
                {
                    let problem = Diagnostic::new(format!(
                        "`{},{}` could be one number or two cells",
                        cell(column),
                        cell(column + 1)
                    ));
                    return Err(problem.remedy("remove the thousands separators, or put such numbers in quotes"));
                }
                count::parse(cell(column)).ok_or_else(|| {
                    Diagnostic::new(format!("`{}` is not a whole number of views", text::shorten(cell(column), 30)))
                        .remedy("export the report again, with full numbers; if the wrong column was taken, name the right ones with --stats-columns")
                })?
            }
        };
        self.tally.add(context.matcher, address, views, || date::parse(cell(plan.date?)));
        Ok(())
    }
}

fn names_count(cell: &str) -> bool {
    let key = layouts::key(cell);
    layouts::COUNTS
        .iter()
        .any(|&(measure, names)| measure != Measure::Unnamed && layouts::position(names, &key).is_some())
}

fn passes(filter: Filter, cell: &str) -> bool {
    match filter {
        _ if cell.is_empty() => true,
        Filter::Method => hit::is_read(cell.as_bytes()),
        Filter::Status => cell.len() != 3 || !count::is_figure(cell) || hit::is_success(cell.as_bytes()),
        Filter::Agent => !hit::is_robot(cell.as_bytes()),
        Filter::Flag => !cell.eq_ignore_ascii_case("true") && !cell.parse::<u32>().is_ok_and(|number| number > 0),
    }
}

/// A Matomo row with no URL is a summary or a folder, and a folder hides the pages in it.
fn is_matomo_page(address: &str) -> Result<bool> {
    const SUMMARIES: [&str; 9] =
        ["others", "andere", "sonstige", "autres", "otros", "total", "totals", "notdefined", "nichtdefiniert"];
    let is_summary = (address.contains(" - ") || !matcher::is_address(address))
        && SUMMARIES.iter().any(|word| layouts::key(address).ends_with(word));
    if is_summary || address.is_empty() || matcher::is_address(address) || address.contains(' ') {
        return Ok(!is_summary);
    }
    Err(Diagnostic::new(format!(
        "this Matomo report is not flattened: `{}` is a folder, and the pages in it are missing",
        text::shorten(address, 40)
    ))
    .remedy(
        "in Behaviour > Pages choose \"Make it flat\" under the cog and export again, or add flat=1 to the API call",
    ))
}
