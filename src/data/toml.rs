//! TOML as a [`Value`].

use toml::de::{DeTable, DeValue};

use super::{MAX_NESTING, ParseError, Value};

pub fn parse(source: &str) -> Result<Value, ParseError> {
    match DeTable::parse(source) {
        Ok(table) => convert_table(table.get_ref(), source, 1),
        Err(error) if error.message().contains("recurs") => Err(ParseError::TooComplex),
        Err(error) => Err(ParseError::Syntax {
            reason: error.message().trim().to_owned(),
            offset: error.span().unwrap_or_default().start,
        }),
    }
}

fn convert_table(table: &DeTable<'_>, source: &str, depth: usize) -> Result<Value, ParseError> {
    let entries = table
        .iter()
        .map(|(key, value)| Ok((key.get_ref().to_string(), convert(value, source, depth)?)));
    entries.collect::<Result<_, _>>().map(Value::Map)
}

fn convert(
    value: &toml::Spanned<DeValue<'_>>,
    source: &str,
    depth: usize,
) -> Result<Value, ParseError> {
    match value.get_ref() {
        DeValue::String(text) => Ok(Value::Text(text.to_string())),
        DeValue::Array(_) | DeValue::Table(_) if depth >= MAX_NESTING => {
            Err(ParseError::TooComplex)
        }
        DeValue::Array(items) => items
            .iter()
            .map(|item| convert(item, source, depth + 1))
            .collect::<Result<_, _>>()
            .map(Value::List),
        DeValue::Table(table) => convert_table(table, source, depth + 1),
        _ => Ok(Value::Text(
            source.get(value.span()).unwrap_or("").to_owned(),
        )),
    }
}
