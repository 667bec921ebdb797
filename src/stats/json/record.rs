//! JSON objects as the rows of a table.

use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::diagnostic::Result;
use crate::stats::table::{Row, TableReader, count, holds_address, names};

/// Fields beyond this many are not those of a report, and are passed over.
const MAX_COLUMNS: usize = 300;

pub struct Field {
    pub name: String,
    pub text: String,
}

/// An object's values, in which `{"hits": {"count": 3}}` is the field `hits.count`.
#[derive(Default)]
pub struct Record(pub Vec<Field>);

impl Record {
    pub fn of(object: &Value) -> Record {
        let mut record = Record::default();
        record.add("", object);
        record
    }

    pub fn add(&mut self, name: &str, value: &Value) {
        match value {
            Value::Object(fields) if name.is_empty() => {
                fields.iter().for_each(|(key, value)| self.add(key, value))
            }
            Value::Object(fields) => fields
                .iter()
                .for_each(|(key, value)| self.add(&format!("{name}.{key}"), value)),
            // Search Console lists a row's dimensions.
            Value::Array(keys) if name == "keys" => {
                keys.iter()
                    .enumerate()
                    .for_each(|(index, key)| self.push(format!("keys[{index}]"), cell(key)));
            }
            // A request's header may be a list of one.
            Value::Array(items) if names::key(name).ends_with("useragent") => {
                self.push(name.to_owned(), items.first().map(cell).unwrap_or_default());
            }
            Value::Array(_) => {}
            _ => self.push(name.to_owned(), cell(value)),
        }
    }

    pub fn push(&mut self, name: String, text: String) {
        self.0.push(Field { name, text });
    }

    /// Whether a field has the name of a column of paths.
    pub fn names_a_path(&self) -> bool {
        self.0
            .iter()
            .any(|field| names::PATHS.has(&names::key(&field.name)))
    }

    pub fn has_address(&self) -> bool {
        self.0.iter().any(|field| holds_address(&field.text))
    }
}

/// The header of a table of records, which grows as fields turn up.
#[derive(Default)]
pub struct Columns {
    pub header: Row,
    positions: FxHashMap<String, usize>,
}

impl Columns {
    pub fn of(records: &[Record]) -> Columns {
        let mut columns = Columns::default();
        records
            .iter()
            .flat_map(|record| &record.0)
            .for_each(|field| _ = columns.add(&field.name));
        columns
    }

    /// Whether it was added.
    fn add(&mut self, name: &str) -> bool {
        let is_new = self.header.len() < MAX_COLUMNS && !self.positions.contains_key(name);
        if is_new {
            self.positions.insert(name.to_owned(), self.header.len());
            self.header.push(name.to_owned());
        }
        is_new
    }

    pub fn push(
        &mut self,
        record: Record,
        line: Option<usize>,
        reader: &mut TableReader<'_>,
    ) -> Result<()> {
        for field in &record.0 {
            if self.add(&field.name) {
                reader.add_column(line, &field.name)?;
            }
        }
        let mut row = vec![String::new(); self.header.len()];
        for field in record.0 {
            if let Some(&position) = self.positions.get(&field.name) {
                row[position] = field.text;
            }
        }
        reader.push(line, &row)
    }
}

pub fn cell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => match number.as_u64() {
            Some(whole) => whole.to_string(),
            None => count::spell(number.as_f64().unwrap_or(f64::NAN)),
        },
        Value::Bool(truth) => truth.to_string(),
        _ => String::new(),
    }
}

/// Whether there are rows within the value: a list of objects or of lists, or an object with paths as its keys.
pub fn holds_rows(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| item.is_object() || item.is_array()),
        Value::Object(fields) => fields
            .iter()
            .any(|(key, value)| holds_address(key) || holds_rows(value)),
        _ => false,
    }
}
