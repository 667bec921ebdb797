//! What each column of a table is used for.

use super::comparisons::Sums;
use super::counting::{self, Counting, Evidence};
use super::filters::{self, Content, Filter};
use super::layouts::{self, Rows};
use super::names::CountName;
use super::requests::RequestColumns;
use super::sample::{Column, Row, Sample};
use super::signs::{Signs, is_date_column, splits_pages};
use super::{matomo, names, paths, search_console};
use crate::diagnostic::Diagnostic;
use crate::stats::address::{has_scheme, is_address};
use crate::stats::context::Context;
use crate::stats::counter::EmptyAgent;
use crate::stats::dates::{epoch_seconds, is_date};
use crate::stats::privacy::is_ip_address;
use crate::stats::reading::{Description, Measure, Refusal, UsedColumn};
use crate::url::Host;

pub struct Plan {
    pub header: Row,
    tool: Option<&'static str>,
    pub matomo: Option<matomo::Report>,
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

impl Plan {
    pub fn of(whole: &Sample<'_>, context: &Context<'_>) -> Result<Plan, Refusal> {
        let named = context.settings.stats_columns.as_ref();
        let mut matomo = matomo::Report::of(whole);
        let path = match (named, &matomo) {
            (Some(named), _) => whole.named(&named.path)?,
            (None, Some(report)) => report.path_column(whole)?,
            (None, None) => paths::column(whole, &context.matcher)?,
        };
        // The user's own choice of a path column stands.
        matomo = matomo.filter(|report| report.has_paths_in(path));
        // Totals and the like would blur the shape of the columns.
        let has_path = |row: &Row| is_address(&paths::address(path.cell(row), &context.matcher));
        let sample = &whole.with_rows(|row| matomo.is_some() || has_path(row));
        let layout = layouts::recognise(&sample.keys);
        let request = RequestColumns::of(sample);
        let signs = Signs::of(sample, path, &request);
        let shape = search_console::shape(sample, path).filter(|_| matomo.is_none());
        let counting = match named.map(|named| named.count.as_deref()) {
            Some(Some(name)) => Counting::named(sample, sample.named(name)?),
            Some(None) => Counting::ROWS,
            None => {
                let rows = layout.map_or(Rows::Either, |layout| layout.rows);
                let evidence = Evidence {
                    rows,
                    signs: &signs,
                    search_console: shape.as_ref(),
                    matomo: matomo.as_ref(),
                };
                counting::choose(sample, &evidence)?
            }
        };
        let is_hits = counting.column.is_none();
        let shape = shape.filter(|shape| counting.column == Some(shape.clicks));

        let content = match counting.column {
            Some(_) => Content::Sums,
            None if request.method.or(request.status).is_some() => Content::Requests,
            None => Content::Events,
        };
        let mut filters = filters::of_requests(&request);
        filters.extend(filters::of_flags(sample));
        if counting
            .column
            .is_none_or(|column| Counting::named(sample, column).measure != Measure::Views)
        {
            filters.extend(filters::of_events(whole, layout, content));
        }
        if let Some(count) = counting.column {
            if matomo.is_none() {
                paths::check_none_is_implied(whole, path, count)?;
            }
            filters.extend(filters::of_comparisons(Sums {
                sample,
                path,
                count,
            }));
        }
        filters.retain(|filter| Some(filter.column) != counting.column);

        let mut notes: Vec<String> = layout
            .and_then(|layout| layout.note)
            .map(str::to_owned)
            .into_iter()
            .collect();
        if shape.as_ref().is_some_and(|shape| shape.is_comparison) {
            notes.push("it compares periods, and only that one is counted".into());
        }
        let tool = match (&matomo, &shape) {
            (Some(_), _) => Some("Matomo"),
            (_, Some(_)) => Some(layouts::SEARCH_CONSOLE),
            _ => layout
                .filter(|layout| !is_hits || layout.rows != Rows::Sums)
                .map(|layout| layout.tool),
        };
        Ok(Plan {
            header: sample.header.clone(),
            tool,
            path,
            counting,
            is_entry_pages: names::ENTRY_ADDRESSES.are_within(sample.key(path)),
            date: matomo
                .as_ref()
                .and_then(|report| report.date)
                .or(date_column(sample, path, is_hits)),
            host: host_column(sample, is_hits).filter(|&column| column != path),
            agent: request.agent,
            empty_agent: if content == Content::Requests {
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
    pub fn add_column(&mut self, name: &str) -> Result<(), Diagnostic> {
        let is_views =
            CountName::of(&names::key(name)).is_some_and(|name| name.measure <= Measure::Unnamed);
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
        let request = RequestColumns::of(&sample);
        let mut found = filters::of_requests(&request);
        found.extend(filters::of_flags(&sample));
        found.extend(
            filters::of_events(&sample, None, Content::Events)
                .into_iter()
                .filter(|_| self.counting.column.is_none()),
        );
        self.filters
            .extend(found.into_iter().filter(|filter| filter.column == column));
        self.agent = self.agent.or(request.agent);
        self.host = self
            .host
            .or(sample.is_called(column, names::HOSTS).then_some(column));
        Ok(())
    }

    /// Whether the path and the count have the same names in both.
    pub fn has_columns_of(&self, other: &Plan) -> bool {
        let count_name = |plan: &Plan| plan.counting.column.map(|column| column.name(&plan.header));
        self.path.name(&self.header) == other.path.name(&other.header)
            && count_name(self) == count_name(other)
    }

    /// `kind` is "CSV", "JSON" or the like.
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
        let used = |(role, column): (&'static str, Option<Column>)| {
            Some(UsedColumn {
                role,
                name: column?.name(&self.header),
            })
        };
        let mut notes = self.notes.clone();
        if self.is_entry_pages {
            notes.push("it lists the pages on which visits began, not all that were viewed".into());
        }
        Description {
            format: self
                .tool
                .map_or_else(|| kind.to_owned(), |tool| format!("{tool} {kind}")),
            count_column: self.counting.column.map(|column| column.name(&self.header)),
            measure: self.counting.measure,
            guess: self.counting.guess,
            other_columns: roles
                .into_iter()
                .chain(of_filters)
                .filter_map(used)
                .collect(),
            period: None,
            fingerprint: None,
            notes,
        }
    }
}

fn date_column(sample: &Sample<'_>, path: Column, is_hits: bool) -> Option<Column> {
    let named = sample
        .called(names::DATES)
        .into_iter()
        .find(|&column| sample.any(column, is_date));
    let is_date_of_views = |column: &Column| {
        let name = sample.name(*column);
        // A large number may be a size or an id.
        let has_dates = is_date_column(sample, *column)
            && !sample.any(*column, |value| epoch_seconds(value).is_some());
        // A date that is always the same for a page says when it was written.
        let varies = || splits_pages(sample, path, *column);
        let is_search_dimension = name.starts_with("keys[");
        has_dates
            && !names::OTHER_TIMES.has_word_of(name)
            && (is_hits || is_search_dimension || varies())
    };
    named.or_else(|| sample.columns().find(is_date_of_views))
}

fn host_column(sample: &Sample<'_>, is_hits: bool) -> Option<Column> {
    let is_host = |value: &str, is_such: fn(&Host) -> bool| {
        Host::parse(value).is_some_and(|host| is_such(&host))
    };
    // In the common log format, and in tables that are made from it, `host` is the visitor.
    let has_other_client = |host: Column| {
        sample
            .columns()
            .any(|column| column != host && sample.most(column, is_ip_address))
    };
    let holds_visitors = |column: Column| {
        is_hits
            && sample.any(column, |value| is_host(value, Host::may_be_a_visitor))
            && !has_other_client(column)
    };
    let mut columns = sample.called(names::HOSTS);
    // The header `Origin` is in few requests, but Vercel's field of that name is in each row.
    let is_origin = |column: &Column| {
        sample.key(*column) == "origin"
            && sample.rows.iter().all(|row| has_scheme(column.cell(row)))
    };
    columns.extend(sample.columns().filter(is_origin));
    columns.retain(|&column| !holds_visitors(column));
    // A log's `hostname` may be the machine that wrote it.
    let has_sites =
        |column: &&Column| sample.any(**column, |value| is_host(value, Host::is_qualified));
    columns.iter().find(has_sites).or(columns.first()).copied()
}
