//! Finds the lists of rows in a JSON document, each under the name of the keys that lead to it.

use serde_json::{Map, Value};

use super::{Record, RecordHeader, at_culprit, cell, holds_rows, syntax_error};
use crate::diagnostic::Result;
use crate::stats::table::names::{self, CountName};
use crate::stats::table::{Cells, GridReader, HeadingKind, TableHeading, TableReader};
use crate::stats::{
    Context, Matcher, Period, Rejection, RejectionKind, SkipReason, StatsFile, is_address,
    is_bare_path, is_period,
};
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

/// GoAccess, Plausible and Simple Analytics state the period in these fields.
const PERIOD_FIELDS: [&str; 6] = [
    "/general/start_date",
    "/general/end_date",
    "/query/date_range/0",
    "/query/date_range/1",
    "/start",
    "/end",
];

const ERROR_FIELDS: [&str; 4] = ["/errors/0/message", "/error/message", "/error", "/message"];

/// The layout of a reply whose rows hold bare values, which are named by lists elsewhere in it.
struct Positional {
    rows: &'static str,
    /// These point to the names of the dimensions and of the metrics in the reply.
    names: [&'static str; 2],
    /// These fields of a row hold the values for those names.
    values: [&'static str; 2],
}

/// Google Analytics 4 and version 2 of Plausible's API reply in this way.
const POSITIONAL: [Positional; 2] = [
    Positional {
        rows: "rows",
        names: ["/dimensionHeaders", "/metricHeaders"],
        values: ["dimensionValues", "metricValues"],
    },
    Positional {
        rows: "results",
        names: ["/query/dimensions", "/query/metrics"],
        values: ["dimensions", "metrics"],
    },
];

/// Reads one document, or several in a row, which are the pages of one reply.
pub fn read_document(source: &str, context: &Context<'_>) -> Result<StatsFile, Rejection> {
    let values = serde_json::Deserializer::from_str(source).into_iter();
    let documents = values
        .collect::<Result<_, _>>()
        .map_err(|error| syntax_error(source, &error))?;
    read_values(documents, context).map_err(|mut rejection| {
        rejection.problem = at_culprit(rejection.problem, source);
        rejection
    })
}

fn read_values(mut documents: Vec<Value>, context: &Context<'_>) -> Result<StatsFile, Rejection> {
    // A record may have lists of its own, such as its referrers.
    let is_reply = |document| holds_rows(document) && !Record::of(document).names_a_path();
    if documents.len() != 1 && !documents.iter().all(is_reply) {
        documents = vec![Value::Array(documents)];
    }
    let mut walk = ListFinder {
        matcher: &context.matcher,
        reader: TableReader::new(context, "JSON"),
        notes: Vec::new(),
    };
    for document in &documents {
        walk.visit(document, &JsonPath::default())?;
    }
    let mut file = walk
        .reader
        .finish()
        .map_err(|rejection| explained(rejection, &documents))?;
    file.description.period =
        Period::of_days(texts_at(&documents, &PERIOD_FIELDS).filter_map(date::parse));
    file.description.notes.extend(walk.notes);
    Ok(file)
}

/// Gives a better reason for a rejection, if the documents hold an error message or are empty.
fn explained(rejection: Rejection, documents: &[Value]) -> Rejection {
    if let Some(message) = texts_at(documents, &ERROR_FIELDS).next() {
        let message = format!(
            "it holds an error, not stats: {}",
            text::shorten(message, 200)
        );
        return Rejection::new(
            RejectionKind::Faulty,
            &message,
            "mend the query, and download it again",
        );
    }
    // `[]` and `{"results": []}` have a place for rows, and nothing in it.
    let is_empty = |document| has_empty_part(document) && !has_value_in_list(document, false);
    if rejection.kind == RejectionKind::NoPaths && documents.iter().all(is_empty) {
        Rejection::empty()
    } else {
        rejection
    }
}

fn texts_at<'v>(documents: &'v [Value], pointers: &[&str]) -> impl Iterator<Item = &'v str> {
    documents.iter().flat_map(|document| {
        pointers
            .iter()
            .filter_map(|pointer| document.pointer(pointer)?.as_str())
    })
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
struct JsonPath {
    name: String,
    is_numbered: bool,
    /// The nearest date above the value is kept apart from the name.
    day: Option<String>,
}

impl JsonPath {
    fn under_key(&self, key: &str) -> JsonPath {
        let mut place = self.clone();
        if is_period(key) {
            place.day = Some(key.to_owned());
        } else if self.name.is_empty() {
            place.name += key;
        } else {
            place.name += &format!(".{key}");
        }
        place
    }

    /// Returns the place of one of several items that hold lists.
    fn in_item(&self, index: usize, item: &Value) -> JsonPath {
        let text_of = |fields: &[&str]| fields.iter().find_map(|field| item.get(field)?.as_str());
        let label = text_of(&LABEL_FIELDS);
        let day = text_of(&DATE_FIELDS)
            .or(label)
            .filter(|text| is_period(text));
        let mut place = self.clone();
        match (day, label) {
            (Some(day), _) => place.day = Some(day.to_owned()),
            (None, Some(label)) => place.name += &format!("[{label}]"),
            // These are replies that were gathered into one list.
            (None, None) if self.name.is_empty() => {}
            (None, None) => {
                place.name += &format!("[{index}]");
                place.is_numbered = true;
            }
        }
        place
    }

    fn heading(&self) -> TableHeading {
        TableHeading::new(
            &self.name,
            if self.is_numbered {
                HeadingKind::NumberedList
            } else {
                HeadingKind::List
            },
        )
    }
}

struct ListFinder<'c> {
    matcher: &'c Matcher,
    reader: TableReader<'c>,
    notes: Vec<String>,
}

impl ListFinder<'_> {
    fn visit(&mut self, value: &Value, place: &JsonPath) -> Result<()> {
        let object = match value {
            Value::Array(items) if holds_rows(value) => return self.list(items, place),
            Value::Object(object) => object,
            _ => return Ok(()),
        };
        for layout in &POSITIONAL {
            let [_, metrics] = layout.names;
            if value.pointer(metrics).is_some() {
                return self.positional(value, layout, place);
            }
        }
        if object
            .iter()
            .any(|(key, value)| self.is_path(key) && !value.is_array())
        {
            return self.keyed_by_path(object, place);
        }
        for (key, value) in object {
            if DECOYS.contains(&key.as_str()) {
                self.reader
                    .leave_out(SkipReason::OtherTable, rows_within(value));
            } else {
                self.visit(value, &place.under_key(key))?;
            }
        }
        Ok(())
    }

    fn list(&mut self, items: &[Value], place: &JsonPath) -> Result<()> {
        if items
            .iter()
            .all(|item| item.is_array() && !holds_rows(item))
        {
            let mut grid = GridReader::new(&mut self.reader, "", place.heading())?;
            for cells in items.iter().filter_map(Value::as_array) {
                grid.push(None, &cells.iter().map(cell).collect())?;
            }
            return grid.finish();
        }
        let mut rows = ListItems::default();
        rows.collect(items, "");
        if rows.records.iter().any(Record::has_address) || !items.iter().any(holds_rows) {
            self.reader.leave_out(SkipReason::Sum, rows.folders);
            self.reader.leave_out(SkipReason::NoPath, rows.others);
            self.reader.leave_out(SkipReason::OtherTable, rows.nested);
            return self.table(rows.records, place);
        }
        if let [only] = items {
            return self.visit(only, place);
        }
        for (index, item) in items.iter().enumerate() {
            self.visit(item, &place.in_item(index, item))?;
        }
        Ok(())
    }

    fn positional(&mut self, reply: &Value, layout: &Positional, place: &JsonPath) -> Result<()> {
        let header = cells_of(layout.names.map(|names| reply.pointer(names)), "name");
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
            let values = layout.values.map(|values| row.get(values));
            self.reader.push(None, &cells_of(values, "value"))?;
        }
        Ok(())
    }

    fn is_path(&self, key: &str) -> bool {
        is_address(key) || (is_bare_path(key) && self.matcher.knows(key))
    }

    /// Reads an object such as `{"/a/": 12}` or `{"/a/": {"views": 12}}`.
    fn keyed_by_path(&mut self, object: &Map<String, Value>, place: &JsonPath) -> Result<()> {
        // The numbers are views, unless the key above them says otherwise.
        let above = place.name.rsplit('.').next().unwrap_or("");
        let is_other_figure = names::describes_a_hit(above);
        let count_name = if is_other_figure || CountName::of(above).is_some() {
            above
        } else {
            "views"
        };
        let mut records = Vec::new();
        for (path, value) in object {
            let mut record = Record(vec![("path".into(), path.clone())]);
            record.add(if value.is_object() { "" } else { count_name }, value);
            records.push(record);
        }
        self.table(records, place)
    }

    fn table(&mut self, mut records: Vec<Record>, place: &JsonPath) -> Result<()> {
        let mut columns = RecordHeader::default();
        for record in &mut records {
            if let Some(day) = &place.day
                && record.0.iter().all(|(name, _)| name != "date")
            {
                record.0.push(("date".into(), day.clone()));
            }
            columns.extend(record);
        }
        self.reader
            .start_table(columns.header.clone(), place.heading())?;
        records
            .into_iter()
            .try_for_each(|record| self.reader.push(None, &columns.row_of(record)))
    }
}

/// Joins two lists into one row. An item is either a value, or an object that has its value in `field`.
fn cells_of(lists: [Option<&Value>; 2], field: &str) -> Cells {
    let items = lists
        .into_iter()
        .filter_map(|list| list?.as_array())
        .flatten();
    items
        .map(|item| cell(item.get(field).unwrap_or(item)))
        .collect()
}

/// The items of a list.
#[derive(Default)]
struct ListItems {
    records: Vec<Record>,
    /// A Matomo folder repeats the sum of its `subtable`.
    folders: usize,
    /// So many items are not objects.
    others: usize,
    /// So many rows are in lists within the records.
    nested: usize,
}

impl ListItems {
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
                    let labels = record.0.iter_mut().filter(|(name, _)| name == "label");
                    labels.for_each(|(_, text)| text.insert_str(0, folder));
                }
                self.records.push(record);
                self.nested += rows_within(item);
            } else {
                self.others += 1;
            }
        }
    }
}

/// Returns the objects in the outermost lists within a value.
fn rows_within(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.iter().filter(|item| item.is_object()).count(),
        Value::Object(fields) => fields.values().map(rows_within).sum(),
        _ => 0,
    }
}
