//! Finds the lists of rows in a JSON document, each under the name of the keys that lead to it.

use serde_json::{Map, Value};

use super::faults;
use super::record::{Columns, Record, cell, holds_rows};
use crate::diagnostic::{Diagnostic, Result};
use crate::stats::address::{is_address, is_bare_path};
use crate::stats::context::Context;
use crate::stats::dates::{Period, is_period};
use crate::stats::ledger::Reason;
use crate::stats::reading::{Reading, Refusal, RefusalKind};
use crate::stats::table::names::{self, CountName};
use crate::stats::table::{Grid, Heading, HeadingKind, Row, TableReader};
use crate::text::{self, date};

/// Keys under which rows look like page views, and are not.
const DECOYS: [&str; 12] = [
    "static_requests",
    "not_found",
    "referrers",
    "referring_sites",
    "hosts",
    "keyphrases",
    "vhosts",
    "totals",
    "minimums",
    "maximums",
    "metadata",
    "query",
];

/// Fields that say what the lists beside them are about.
const LABEL_FIELDS: [&str; 13] = [
    "name",
    "label",
    "title",
    "segment",
    "audience",
    "period",
    "range",
    "date_range",
    "dateRange",
    "timeframe",
    "window",
    "type",
    "site",
];
const DATE_FIELDS: [&str; 4] = ["date", "day", "month", "timestamp"];

/// Where GoAccess, Plausible and Simple Analytics state the period.
const PERIOD_FIELDS: [&str; 6] = [
    "/general/start_date",
    "/general/end_date",
    "/query/date_range/0",
    "/query/date_range/1",
    "/start",
    "/end",
];

const ERROR_FIELDS: [&str; 4] = ["/errors/0/message", "/error/message", "/error", "/message"];

/// A reply whose rows hold bare values, named by lists elsewhere in it.
struct Positional {
    rows: &'static str,
    dimensions: Part,
    metrics: Part,
}

struct Part {
    /// Where the names are in the reply.
    names: &'static str,
    /// Where the values are in a row.
    values: &'static str,
}

const POSITIONAL: [Positional; 2] = [
    Positional {
        rows: "rows",
        dimensions: Part {
            names: "/dimensionHeaders",
            values: "dimensionValues",
        },
        metrics: Part {
            names: "/metricHeaders",
            values: "metricValues",
        },
    },
    Positional {
        rows: "results",
        dimensions: Part {
            names: "/query/dimensions",
            values: "dimensions",
        },
        metrics: Part {
            names: "/query/metrics",
            values: "metrics",
        },
    },
];

/// Reads one document, or several in a row, which are the pages of one reply.
pub fn read(source: &str, context: &Context<'_>) -> std::result::Result<Reading, Refusal> {
    read_documents(source, context).map_err(|refusal| faults::at_value(source, refusal))
}

fn read_documents(source: &str, context: &Context<'_>) -> std::result::Result<Reading, Refusal> {
    let mut documents = Vec::new();
    for document in serde_json::Deserializer::from_str(source).into_iter::<Value>() {
        documents.push(document.map_err(|error| {
            faults::invalid(source, &error).remedy(if error.is_eof() {
                "download it again; it may have been cut short"
            } else {
                "mend it, or download it again"
            })
        })?);
    }
    let mut walk = Walk {
        context,
        reader: TableReader::new(context, "JSON"),
        notes: Vec::new(),
    };
    // A record may have lists of its own, such as its referrers.
    let are_lists = documents
        .iter()
        .all(|document| holds_rows(document) && !Record::of(document).names_a_path());
    let documents = if documents.len() == 1 || are_lists {
        documents
    } else {
        vec![Value::Array(documents)]
    };
    documents
        .iter()
        .try_for_each(|document| walk.visit(document, &Place::default()))?;
    let texts_at = |pointers: &[&str]| -> Vec<&str> {
        let in_each = documents
            .iter()
            .flat_map(|document| pointers.iter().map(|pointer| document.pointer(pointer)));
        in_each.filter_map(|value| value?.as_str()).collect()
    };
    let mut reading =
        walk.reader
            .finish()
            .map_err(|refusal| match texts_at(&ERROR_FIELDS).first() {
                Some(message) => {
                    let problem = Diagnostic::new(format!(
                        "it holds an error, not stats: {}",
                        text::shorten(message, 200)
                    ));
                    problem
                        .remedy("mend the query, and download it again")
                        .into()
                }
                None if refusal.kind == RefusalKind::NoPaths && documents.iter().all(is_empty) => {
                    Refusal::empty()
                }
                None => refusal,
            })?;
    let stated_days = texts_at(&PERIOD_FIELDS)
        .into_iter()
        .map(|text| date::parse(text).map(Period::of_day));
    reading.description.period = stated_days.fold(None, Period::span);
    reading.description.notes.extend(walk.notes);
    Ok(reading)
}

/// Whether a document has a place for rows and nothing in it, as `[]` and `{"results": []}` have.
fn is_empty(document: &Value) -> bool {
    has_empty_part(document) && !has_value_in_list(document, false)
}

fn has_empty_part(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.is_empty() || items.iter().any(has_empty_part),
        Value::Object(fields) => fields.is_empty() || fields.values().any(has_empty_part),
        _ => false,
    }
}

fn has_value_in_list(value: &Value, is_in_list: bool) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| has_value_in_list(item, true)),
        Value::Object(fields) => fields.values().any(|v| has_value_in_list(v, is_in_list)),
        _ => is_in_list,
    }
}

/// Where a value is in its document. Lists at one place are parts of one list.
#[derive(Clone, Default)]
struct Place {
    name: String,
    is_numbered: bool,
    /// The nearest date above it, which is no part of the name.
    day: Option<String>,
}

impl Place {
    fn under_key(&self, key: &str) -> Place {
        if is_period(key) {
            return Place {
                day: Some(key.to_owned()),
                ..self.clone()
            };
        }
        let name = if self.name.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.name)
        };
        Place {
            name,
            ..self.clone()
        }
    }

    /// Of one of several items that hold lists.
    fn in_item(&self, index: usize, item: &Value) -> Place {
        let text_of = |fields: &[&str]| fields.iter().find_map(|field| item.get(field)?.as_str());
        let label = text_of(&LABEL_FIELDS);
        let day = text_of(&DATE_FIELDS)
            .or(label)
            .filter(|text| is_period(text));
        match (day, label) {
            (Some(day), _) => self.under_key(day),
            (None, Some(label)) => Place {
                name: format!("{}[{label}]", self.name),
                ..self.clone()
            },
            // Replies that were gathered into one list.
            (None, None) if self.name.is_empty() => self.clone(),
            (None, None) => Place {
                name: format!("{}[{index}]", self.name),
                is_numbered: true,
                day: self.day.clone(),
            },
        }
    }

    fn heading(&self) -> Heading {
        Heading::new(
            &self.name,
            if self.is_numbered {
                HeadingKind::NumberedList
            } else {
                HeadingKind::List
            },
        )
    }
}

struct Walk<'c> {
    context: &'c Context<'c>,
    reader: TableReader<'c>,
    notes: Vec<String>,
}

impl Walk<'_> {
    fn visit(&mut self, value: &Value, place: &Place) -> Result<()> {
        match value {
            Value::Array(items) => self.list(items, place),
            Value::Object(object) => {
                if let Some(layout) = POSITIONAL
                    .iter()
                    .find(|layout| value.pointer(layout.metrics.names).is_some())
                {
                    return self.positional(value, layout, place);
                }
                if self.is_keyed_by_path(object) {
                    return self.keyed_by_path(object, place);
                }
                for (key, value) in object {
                    if DECOYS.contains(&key.as_str()) {
                        self.reader
                            .leave_out(Reason::OtherTable, rows_within(value));
                    } else {
                        self.visit(value, &place.under_key(key))?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn list(&mut self, items: &[Value], place: &Place) -> Result<()> {
        if !items.iter().any(|item| item.is_object() || item.is_array()) {
            return Ok(());
        }
        if items
            .iter()
            .all(|item| item.is_array() && !holds_rows(item))
        {
            let mut grid = Grid::new(&mut self.reader, "", place.heading())?;
            for cells in items.iter().filter_map(Value::as_array) {
                grid.push(None, &cells.iter().map(cell).collect())?;
            }
            return grid.finish();
        }
        let mut rows = Rows::default();
        rows.collect(items, "");
        if rows.records.iter().any(Record::has_address) || !items.iter().any(holds_rows) {
            self.reader.leave_out(Reason::Sum, rows.folders);
            self.reader.leave_out(Reason::NoPath, rows.others);
            self.reader.leave_out(Reason::OtherTable, rows.nested);
            return self.table(rows.records, place);
        }
        match items {
            [only] => self.visit(only, place),
            _ => items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| self.visit(item, &place.in_item(index, item))),
        }
    }

    fn positional(&mut self, reply: &Value, layout: &Positional, place: &Place) -> Result<()> {
        let cells = |list: Option<&Value>, field: &str| -> Row {
            let items = list.and_then(Value::as_array).into_iter().flatten();
            items
                .map(|item| cell(item.get(field).unwrap_or(item)))
                .collect()
        };
        let parts = [&layout.dimensions, &layout.metrics];
        let header = parts
            .iter()
            .flat_map(|part| cells(reply.pointer(part.names), "name"))
            .collect();
        self.reader.start_table(header, place.heading())?;
        let rows = reply[layout.rows].as_array().map_or(&[][..], Vec::as_slice);
        if let Some(total) = reply["rowCount"]
            .as_u64()
            .filter(|&total| total > rows.len() as u64)
        {
            let note = format!(
                "the reply was cut to {} of {total} rows; raise `limit` in the request",
                rows.len()
            );
            self.notes.push(note);
        }
        for row in rows {
            self.reader.push(
                None,
                &parts
                    .iter()
                    .flat_map(|part| cells(row.get(part.values), "value"))
                    .collect(),
            )?;
        }
        Ok(())
    }

    fn is_keyed_by_path(&self, object: &Map<String, Value>) -> bool {
        let is_bare = |key: &String| is_bare_path(key) && self.context.matcher.knows(key);
        object
            .iter()
            .any(|(key, value)| (is_address(key) || is_bare(key)) && !value.is_array())
    }

    /// `{"/a/": 12}`, or `{"/a/": {"views": 12}}`.
    fn keyed_by_path(&mut self, object: &Map<String, Value>, place: &Place) -> Result<()> {
        // The numbers are views, unless the key above them says otherwise.
        let above = place.name.rsplit('.').next().unwrap_or("");
        let is_other_figure = names::describes_a_hit(above);
        let count_name = if is_other_figure || CountName::of(&names::key(above)).is_some() {
            above
        } else {
            "views"
        };
        let record = |(path, value): (&String, &Value)| {
            let mut record = Record::default();
            record.push("path".into(), path.clone());
            record.add(if value.is_object() { "" } else { count_name }, value);
            record
        };
        self.table(object.iter().map(record).collect(), place)
    }

    fn table(&mut self, mut records: Vec<Record>, place: &Place) -> Result<()> {
        if let Some(day) = &place.day {
            let lacks_date =
                |record: &&mut Record| record.0.iter().all(|field| field.name != "date");
            records
                .iter_mut()
                .filter(lacks_date)
                .for_each(|record| record.push("date".into(), day.clone()));
        }
        let mut columns = Columns::of(&records);
        self.reader
            .start_table(columns.header.clone(), place.heading())?;
        records
            .into_iter()
            .try_for_each(|record| columns.push(record, None, &mut self.reader))
    }
}

/// The items of a list.
#[derive(Default)]
struct Rows {
    records: Vec<Record>,
    /// A Matomo folder repeats the sum of its `subtable`.
    folders: usize,
    /// Items that are no objects.
    others: usize,
    /// The rows of lists within the records.
    nested: usize,
}

impl Rows {
    /// `folder` is the path of the Matomo folder that the items are in, since their labels lack it.
    fn collect(&mut self, items: &[Value], folder: &str) {
        for item in items {
            let label = item["label"].as_str().unwrap_or("");
            if let Some(subtable) = item["subtable"].as_array() {
                self.folders += 1;
                self.collect(subtable, &format!("{folder}/{label}"));
            } else if item.is_object() {
                let mut record = Record::of(item);
                if label.starts_with('/') {
                    let labels = record.0.iter_mut().filter(|field| field.name == "label");
                    labels.for_each(|field| field.text.insert_str(0, folder));
                }
                self.records.push(record);
                self.nested += rows_within(item);
            } else {
                self.others += 1;
            }
        }
    }
}

/// The objects in the outermost lists within a value.
fn rows_within(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.iter().filter(|item| item.is_object()).count(),
        Value::Object(fields) => fields.values().map(rows_within).sum(),
        _ => 0,
    }
}
