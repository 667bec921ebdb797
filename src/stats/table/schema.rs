//! Works out what each column of a table is used for.

use std::borrow::Cow;

use super::counting::{Counting, RowTraits};
use super::filters::{Filter, RowContent};
use super::layouts::{ExportLayout, MatomoReport, RowMeaning, SEARCH_CONSOLE};
use super::names::{self, CountName, Names};
use super::sample::{Cells, Column, Sample, is_figure, parse_count};
use crate::diagnostic::{Diagnostic, Result};
use crate::stats::{
    Context, Description, EmptyAgent, Matcher, Measure, Rejection, epoch_seconds, has_scheme,
    is_address, is_bare_path, is_date, is_ip_address, is_method, request_target, with_first_slash,
};
use crate::url::Host;

pub struct Schema {
    pub header: Cells,
    tool: Option<&'static str>,
    pub matomo: Option<MatomoReport>,
    pub path: Column,
    pub counting: Counting,
    pub is_entry_pages: bool,
    pub date: Option<Column>,
    pub host: Option<Column>,
    pub agent: Option<Column>,
    pub empty_agent: EmptyAgent,
    pub filters: Vec<Filter>,
    notes: Vec<String>,
}

impl Schema {
    pub fn of(whole: &Sample<'_>, context: &Context<'_>) -> Result<Schema, Rejection> {
        let named = context.settings.stats_columns.as_ref();
        let mut matomo = MatomoReport::of(whole);
        let path = match (named, &matomo) {
            (Some(named), _) => whole.named(&named.path)?,
            (None, Some(report)) => report.path_column(whole)?,
            (None, None) => whole.path_column(&context.matcher)?,
        };
        // The user's own choice of a path column stands.
        matomo = matomo.filter(|report| report.has_paths_in(path));
        // Totals and the like would blur the shape of the columns.
        let has_path = |row: &Cells| is_address(&address_in(path.cell(row), &context.matcher));
        let sample = &whole.with_rows(|row| matomo.is_some() || has_path(row));
        let layout = ExportLayout::of(&sample.keys);
        let request = sample.request_columns();
        let traits = RowTraits::of(sample, path, &request);
        let shape = sample
            .search_console_columns(path)
            .filter(|_| matomo.is_none());
        let counting = match named.map(|named| named.count.as_deref()) {
            Some(Some(name)) => sample.counting_by(sample.named(name)?),
            Some(None) => Counting::ROWS,
            None => {
                let rows = layout.map_or(RowMeaning::Either, |layout| layout.rows);
                Counting::choose(sample, rows, &traits, shape.as_ref(), matomo.as_ref())?
            }
        };
        let is_hits = counting.column.is_none();
        let shape = shape.filter(|shape| counting.column == Some(shape.clicks));

        let content = match counting.column {
            Some(_) => RowContent::Sums,
            None if request.exist() => RowContent::Requests,
            None => RowContent::Events,
        };
        let mut filters = sample.request_filters(&request);
        if counting
            .column
            .is_none_or(|column| sample.counting_by(column).measure != Measure::Views)
        {
            filters.extend(whole.event_filters(layout, content));
        }
        if let Some(count) = counting.column {
            if matomo.is_none() {
                whole.check_no_path_is_implied(path, count)?;
            }
            filters.extend(sample.comparison_filters(path, count));
        }
        filters.retain(|filter| Some(filter.column) != counting.column);

        let mut notes = Vec::from_iter(layout.and_then(|layout| layout.note).map(String::from));
        if shape.as_ref().is_some_and(|shape| shape.is_comparison) {
            notes.push("it compares periods, and only that one is counted".into());
        }
        let is_entry_pages = names::ENTRY_ADDRESSES.are_within(sample.key(path));
        if is_entry_pages {
            notes.push("it lists the pages on which visits began, not all that were viewed".into());
        }
        let tool = match (&matomo, &shape) {
            (Some(_), _) => Some("Matomo"),
            (_, Some(_)) => Some(SEARCH_CONSOLE),
            _ => layout
                .filter(|layout| !is_hits || layout.rows != RowMeaning::Sums)
                .map(|layout| layout.tool),
        };
        Ok(Schema {
            header: sample.header.clone(),
            tool,
            path,
            counting,
            is_entry_pages,
            date: matomo
                .as_ref()
                .and_then(|report| report.date)
                .or(sample.date_column(path, is_hits)),
            host: sample.host_column(is_hits).filter(|&column| column != path),
            agent: request.agent,
            empty_agent: if content == RowContent::Requests {
                EmptyAgent::RobotUnlessAllAre
            } else {
                EmptyAgent::Person
            },
            matomo,
            filters,
            notes,
        })
    }

    /// Takes in a field that only later records of a JSON log have, such as `is_robot`.
    pub fn add_column(&mut self, name: &str) -> Result<()> {
        let is_views = CountName::of(name).is_some_and(|name| name.measure <= Measure::Unnamed);
        let is_server_log = self.empty_agent != EmptyAgent::Person;
        if is_views && self.counting.column.is_none() && !is_server_log {
            let problem = Diagnostic::new(format!(
                "this record has the field `{name}`, which the first ones lack"
            ))
            .about(name);
            return Err(problem.remedy("give every record the same fields"));
        }
        let column = Column(self.header.len());
        self.header.push(name.to_owned());
        let sample = Sample::new(&self.header, Vec::new());
        let request = sample.request_columns();
        let mut found = sample.request_filters(&request);
        if self.counting.column.is_none() {
            found.extend(sample.event_filters(None, RowContent::Events));
        }
        self.filters
            .extend(found.into_iter().filter(|filter| filter.column == column));
        self.agent = self.agent.or(request.agent);
        self.host = self
            .host
            .or(sample.is_called(column, names::HOSTS).then_some(column));
        Ok(())
    }

    /// Whether the path and the count have the same names in both.
    pub fn has_columns_of(&self, other: &Schema) -> bool {
        self.path.name(&self.header) == other.path.name(&other.header)
            && self.count_name() == other.count_name()
    }

    fn count_name(&self) -> Option<String> {
        Some(self.counting.column?.name(&self.header))
    }

    /// `kind` names the format, such as "CSV" or "JSON".
    pub fn describe(&self, kind: &str) -> Description {
        let roles = [
            ("path", Some(self.path)),
            ("date", self.date),
            ("host", self.host),
            ("agent", self.agent),
        ];
        let of_filters = self
            .filters
            .iter()
            .map(|filter| (filter.role(), Some(filter.column)));
        let used = roles
            .into_iter()
            .chain(of_filters)
            .filter_map(|(role, column)| Some(format!("{role} `{}`", column?.name(&self.header))));

        Description {
            format: self
                .tool
                .map_or_else(|| kind.to_owned(), |tool| format!("{tool} {kind}")),
            count_column: self.count_name(),
            measure: self.counting.measure,
            guess: self.counting.guess,
            other_columns: used.collect(),
            notes: self.notes.clone(),
            ..Description::default()
        }
    }
}

impl Sample<'_> {
    fn date_column(&self, path: Column, is_hits: bool) -> Option<Column> {
        let mut named = self.called(names::DATES).into_iter();
        named
            .find(|&column| self.any(column, is_date))
            .or_else(|| self.find(|column| self.dates_views(column, path, is_hits)))
    }

    /// Whether a column whose name does not say so holds the days of the views.
    fn dates_views(&self, column: Column, path: Column, is_hits: bool) -> bool {
        let name = self.name(column);
        let is_search_dimension = name.starts_with("keys[");
        self.all(column, is_date)
        // A large number may be a size or an id.
        && !self.any(column, |value| epoch_seconds(value).is_some())
        && !names::OTHER_TIMES.has_word_of(name)
        // A date that is always the same for a page says when the page was written.
        && (is_hits || is_search_dimension || self.splits_pages(path, column))
    }

    fn host_column(&self, is_hits: bool) -> Option<Column> {
        let mut columns = self.called(names::HOSTS);
        // The header `Origin` is in few requests, but Vercel's field of that name is in each row.
        columns.extend(self.filter(|column| {
            self.key(column) == "origin" && self.rows.iter().all(|row| has_scheme(column.cell(row)))
        }));
        columns.retain(|&column| !(is_hits && self.holds_visitors(column)));
        // A log's `hostname` may be the machine that wrote it.
        let of_sites = columns
            .iter()
            .find(|&&column| self.has_host(column, Host::is_qualified));
        of_sites.or(columns.first()).copied()
    }

    /// In the common log format, and in tables that are made from it, `host` is the visitor.
    fn holds_visitors(&self, host: Column) -> bool {
        let other_client = self.find(|column| column != host && self.most(column, is_ip_address));
        other_client.is_none() && self.has_host(host, Host::may_be_a_visitor)
    }

    fn has_host(&self, column: Column, is_such: fn(&Host) -> bool) -> bool {
        self.any(column, |value| {
            Host::parse(value).as_ref().is_some_and(is_such)
        })
    }

    fn path_column(&self, matcher: &Matcher) -> Result<Column, Rejection> {
        let named = self.called(names::PATHS);
        for &column in named.iter().chain(&self.called(names::LABELS)) {
            if self.rows.is_empty() || self.any(column, holds_address) {
                return Ok(column);
            }
        }
        let is_title = |column| names::TITLES.are_within(self.key(column));
        let mut guessed = self.filter(|column| {
            !self.is_about_other_addresses(column) && self.most(column, holds_address)
        });
        if guessed.is_empty() {
            // No path has its first slash.
            let is_path = |value: &str| is_bare_path(value) || matcher.knows_exactly(value);
            for column in named {
                if self.any(column, is_path) && !self.most(column, |value| value.contains(' ')) {
                    return Ok(column);
                }
            }
            guessed = self.filter(|column| {
                !self.is_about_other_addresses(column)
                    && !is_title(column)
                    && self.most(column, is_path)
                    && self.any(column, |value| matcher.knows_exactly(value))
            });
        }
        match guessed[..] {
            [column] => Ok(column),
            [] if self.columns().any(is_title) => Err(Rejection::titles_only(EXPORT_BY_PATH)),
            [] => Err(Rejection::no_paths()),
            _ => Err(self.unclear("more than one column could hold the paths:", guessed)),
        }
    }

    /// A pivot table writes a path once, and leaves the cells below it empty for the page's other rows.
    /// An empty cell may also be a total or a page that is not known, so it is not filled in.
    fn check_no_path_is_implied(&self, path: Column, views: Column) -> Result<()> {
        let with_path = self.with_rows(|row| !path.cell(row).is_empty());
        let is_implied =
            |row: &Cells| path.cell(row).is_empty() && parse_count(views.cell(row)).is_some();
        let below_a_path = self
            .rows
            .windows(2)
            .filter(|pair| holds_address(path.cell(pair[0])))
            .map(|pair| pair[1]);
        let implied_rows: Vec<&Cells> = below_a_path.filter(|row| is_implied(row)).collect();
        // A breakdown is a column such as the device or the month.
        let is_breakdown = |column: Column| {
            with_path.all(column, is_label)
                && with_path.repeats(&[column]) > 0
                && implied_rows.iter().all(|row| is_label(column.cell(row)))
        };
        if implied_rows.len() > 1
            && with_path.repeats(&[path]) == 0
            && self.columns().any(is_breakdown)
        {
            let name = path.name(self.header);
            let problem = Diagnostic::new(format!(
                "the column `{name}` has each path once for several rows"
            ));
            return Err(
                problem.remedy("write the path in each row, or export one row for each page")
            );
        }
        Ok(())
    }
}

const EXPORT_BY_PATH: &str = "export by path: in Google Analytics open Reports > Engagement > Pages and screens, \
                              choose \"Page path and screen class\", and download that";

/// Whether a cell is a path, a URL or a request for one, whatever column it is in.
pub fn holds_address(cell: &str) -> bool {
    is_address(cell) || request_target(cell).is_some()
}

fn is_label(cell: &str) -> bool {
    !cell.is_empty() && !is_figure(cell) && !names::TOTALS.has_name(cell)
}

/// Returns the address that a cell of the path column stands for. Any other cell comes back as it is.
pub fn address_in<'c>(cell: &'c str, matcher: &Matcher) -> Cow<'c, str> {
    if cell.starts_with('/') || has_scheme(cell) {
        return cell.into();
    }
    if let Some(target) = request_target(cell) {
        return target.into();
    }
    // `node.js/intro` may be a host and a path, `download` an event, and `Total` a sum.
    let is_page =
        matcher.knows_exactly(cell) || (matcher.knows(cell) && !names::TOTALS.has_name(cell));
    if is_page || (is_bare_path(cell) && !is_address(cell)) {
        with_first_slash(cell).into()
    } else {
        cell.into()
    }
}

const STATUS_DIGITS: usize = 3;
const STATUS_WORDS: Names = Names("status|code|response|Statuscode|statut|estado");

/// The columns that describe a request, known by their names or else by their values.
pub struct RequestColumns {
    /// The method's column may hold the whole request line.
    pub method: Option<Column>,
    pub status: Option<Column>,
    pub agent: Option<Column>,
}

impl RequestColumns {
    pub fn exist(&self) -> bool {
        self.method.or(self.status).is_some()
    }
}

impl Sample<'_> {
    fn request_columns(&self) -> RequestColumns {
        let method = self.method_column();
        RequestColumns {
            method,
            status: self.status_column(method),
            agent: self.agent_column(),
        }
    }

    fn method_column(&self) -> Option<Column> {
        let is_request = |value: &str| is_method(value) || request_target(value).is_some();
        self.named_column(names::METHODS, |value| {
            is_request(&value.to_ascii_uppercase())
        })
        .or_else(|| self.find(|column| self.most(column, is_request)))
    }

    fn status_column(&self, method: Option<Column>) -> Option<Column> {
        self.named_column(names::STATUSES, |value| {
            value.get(..STATUS_DIGITS).is_some_and(is_status)
        })
        .or_else(|| self.find(|column| self.holds_statuses(column, method)))
    }

    fn holds_statuses(&self, column: Column, method: Option<Column>) -> bool {
        // In a log with no header, the status is the first such number after the request.
        let is_plausible = if self.header.is_empty() {
            method.is_some_and(|method| method < column)
        } else {
            STATUS_WORDS.has_word_of(self.name(column)) && !self.is_about_other_addresses(column)
        };
        is_plausible && self.all(column, is_status) && self.any(column, |value| value == "200")
    }

    fn agent_column(&self) -> Option<Column> {
        let named = self.called(names::AGENTS).first().copied();
        named
            .or_else(|| self.find(|column| self.any(column, |value| value.starts_with("Mozilla/"))))
    }

    /// Returns a column with one of `names` whose values, if it has any, fit. A `method` may be one of signing up.
    fn named_column(&self, names: Names, fits: impl Fn(&str) -> bool) -> Option<Column> {
        let is_plausible =
            |column: &Column| self.values(*column).next().is_none() || self.any(*column, &fits);
        self.called(names).into_iter().find(is_plausible)
    }
}

pub fn is_status(value: &str) -> bool {
    value.len() == STATUS_DIGITS && value.bytes().all(|byte| byte.is_ascii_digit())
}
