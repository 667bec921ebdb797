//! The JSON reader. It finds the lists of rows in a document, and hands them to the table reader.

use serde_json::{Map, Value};

use super::columns::Row;
use super::layouts::JSON_DECOYS;
use super::table::TableReader;
use super::{Context, Reading, matcher};
use crate::diagnostic::{Diagnostic, Result};
use crate::text;

/// Rows with more distinct keys than this are not rows of a report.
const MAX_COLUMNS: usize = 300;

/// A reply whose rows hold bare values, named by lists elsewhere in it.
struct Positional {
    rows: &'static str,
    /// Where the names are in the reply, and where the values are in a row.
    columns: [(&'static str, &'static str); 2],
}

const POSITIONAL: [Positional; 2] = [
    Positional {
        rows: "rows",
        columns: [("/dimensionHeaders", "dimensionValues"), ("/metricHeaders", "metricValues")],
    },
    Positional { rows: "results", columns: [("/query/dimensions", "dimensions"), ("/query/metrics", "metrics")] },
];

/// Reads one document, or several in a row.
pub fn read(source: &str, context: Context<'_>) -> Result<Reading> {
    let mut documents = Vec::new();
    for document in serde_json::Deserializer::from_str(source).into_iter::<Value>() {
        documents.push(document.map_err(|error| {
            Diagnostic::new(format!("invalid JSON: {error}"))
                .on_line(error.line().max(1))
                .remedy("download it again; it may have been cut short")
        })?);
    }
    let root = if documents.len() == 1 { documents.swap_remove(0) } else { Value::Array(documents) };
    let mut walk = Walk { reader: TableReader::new(context, "JSON"), notes: Vec::new() };
    walk.visit(&root, None)?;
    let failure = ["/errors/0/message", "/error/message", "/error", "/message"]
        .iter()
        .find_map(|pointer| root.pointer(pointer)?.as_str());
    let mut reading = walk.reader.finish().map_err(|problem| match failure {
        Some(message) => Diagnostic::new(format!("it holds an error, not stats: {}", text::shorten(message, 200)))
            .remedy("mend the query, and download it again"),
        None => problem,
    })?;
    reading.notes.extend(walk.notes);
    Ok(reading)
}

struct Walk<'c> {
    reader: TableReader<'c>,
    notes: Vec<String>,
}

impl Walk<'_> {
    /// `day` is the nearest key above `value` that is a date.
    fn visit(&mut self, value: &Value, day: Option<&str>) -> Result<()> {
        match value {
            Value::Object(object) => {
                if let Some(layout) = POSITIONAL.iter().find(|layout| value.pointer(layout.columns[1].0).is_some()) {
                    return self.positional(value, layout);
                }
                if object.iter().any(|(key, value)| matcher::is_address(key) && !value.is_array()) {
                    return self.keyed_by_path(object, day);
                }
                for (key, value) in object.iter().filter(|(key, _)| !JSON_DECOYS.contains(&key.as_str())) {
                    self.visit(value, text::date::parse(key).map(|_| key.as_str()).or(day))?;
                }
                Ok(())
            }
            Value::Array(items) => {
                let mut rows = Vec::new();
                collect_rows(items, &mut rows);
                if rows.iter().any(|row| row.iter().any(|(_, cell)| matcher::is_address(cell))) {
                    return self.table(rows, day);
                }
                if items.iter().all(|item| {
                    item.as_array().is_some_and(|cells| !cells.iter().any(|cell| cell.is_array() || cell.is_object()))
                }) {
                    self.reader.start_table(Row::new())?;
                    return items
                        .iter()
                        .filter_map(Value::as_array)
                        .try_for_each(|cells| self.reader.push(0, &cells.iter().map(cell).collect()));
                }
                self.table(rows, day)?;
                items.iter().try_for_each(|item| self.visit(item, day))
            }
            _ => Ok(()),
        }
    }

    fn positional(&mut self, reply: &Value, layout: &Positional) -> Result<()> {
        let cells = |list: Option<&Value>, field: &str| -> Row {
            list.and_then(Value::as_array)
                .into_iter()
                .flatten()
                .map(|item| cell(item.get(field).unwrap_or(item)))
                .collect()
        };
        self.reader
            .start_table(layout.columns.iter().flat_map(|(names, _)| cells(reply.pointer(names), "name")).collect())?;
        let rows = reply[layout.rows].as_array().map_or(&[][..], Vec::as_slice);
        if let Some(total) = reply["rowCount"].as_u64().filter(|&total| total > rows.len() as u64) {
            self.notes
                .push(format!("the reply was cut to {} of {total} rows; raise `limit` in the request", rows.len()));
        }
        rows.iter().try_for_each(|row| {
            self.reader
                .push_data(0, &layout.columns.iter().flat_map(|(_, values)| cells(row.get(values), "value")).collect())
        })
    }

    /// `{"/a/": 12}`, or `{"/a/": {"views": 12}}`.
    fn keyed_by_path(&mut self, object: &Map<String, Value>, day: Option<&str>) -> Result<()> {
        let rows = object.iter().map(|(path, value)| {
            let mut row = vec![("path".to_owned(), path.clone())];
            flatten(if value.is_object() { "" } else { "views" }, value, &mut row);
            row
        });
        self.table(rows.collect(), day)
    }

    fn table(&mut self, rows: Vec<Vec<(String, String)>>, day: Option<&str>) -> Result<()> {
        let mut header: Vec<&str> = day.map(|_| "date").into_iter().collect();
        for (name, _) in rows.iter().flatten() {
            if header.len() < MAX_COLUMNS && !header.contains(&name.as_str()) {
                header.push(name);
            }
        }
        if rows.is_empty() || header.len() < 2 {
            return Ok(());
        }
        self.reader.start_table(header.iter().map(|&name| name.to_owned()).collect())?;
        rows.iter().try_for_each(|row| {
            let value = |name: &str| {
                row.iter()
                    .take(MAX_COLUMNS)
                    .find(|field| field.0 == name)
                    .map(|field| field.1.as_str())
                    .or(day.filter(|_| name == "date"))
            };
            self.reader.push_data(0, &header.iter().map(|name| value(name).unwrap_or("").to_owned()).collect())
        })
    }
}

/// The objects of a list as rows. A Matomo folder repeats the sum of its `subtable`, so only that counts.
fn collect_rows(items: &[Value], rows: &mut Vec<Vec<(String, String)>>) {
    for item in items.iter().filter(|item| item.is_object()) {
        match item["subtable"].as_array() {
            Some(subtable) => collect_rows(subtable, rows),
            None => {
                let mut row = Vec::new();
                flatten("", item, &mut row);
                rows.push(row);
            }
        }
    }
}

/// `{"hits": {"count": 3}}` as the column `hits.count`.
fn flatten(name: &str, value: &Value, row: &mut Vec<(String, String)>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, value)| flatten(format!("{name}.{key}").trim_start_matches('.'), value, row))
        }
        Value::Array(_) => {}
        _ => row.push((name.to_owned(), cell(value))),
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number
            .as_u64()
            .map_or_else(|| super::count::spell(number.as_f64().unwrap_or(f64::NAN)), |whole| whole.to_string()),
        Value::Bool(truth) => truth.to_string(),
        _ => String::new(),
    }
}
