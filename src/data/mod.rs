//! Untyped data. YAML, TOML or JSON goes in, from front matter or from another program's file, and
//! a [`Value`] comes out. Text that has a syntax error is read as far as it can be.

mod file;
mod salvage;
mod toml;
mod yaml;

pub use file::DataFile;
pub use salvage::{Syntax, key_of, lines_with_offsets, salvage};

/// How deeply lists and maps may lie within each other.
pub const MAX_NESTING: usize = 32;

/// Every scalar is text, as it was typed: `3.10` stays `3.10`.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Text(String),
    List(Vec<Value>),
    /// The entries are in the order written, and a key may be repeated.
    Map(Vec<(String, Value)>),
}

#[derive(Debug)]
pub enum ParseError {
    Syntax {
        reason: String,
        /// Where the parser gave up.
        offset: usize,
    },
    /// The data nests too deeply, or its aliases expand too far.
    TooComplex,
}

impl From<&serde_json::Value> for Value {
    fn from(json: &serde_json::Value) -> Value {
        use serde_json::Value as Json;
        match json {
            Json::Null => Value::Null,
            Json::String(text) => Value::Text(text.clone()),
            Json::Bool(_) | Json::Number(_) => Value::Text(json.to_string()),
            Json::Array(items) => Value::List(items.iter().map(Value::from).collect()),
            Json::Object(entries) => Value::Map(
                entries
                    .iter()
                    .map(|(key, value)| (key.clone(), value.into()))
                    .collect(),
            ),
        }
    }
}

impl Value {
    /// The trimmed text of a scalar that is not blank.
    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    /// The texts of a scalar, or of a list at any depth.
    pub fn texts(&self) -> Vec<&str> {
        match self {
            Value::List(items) => items.iter().flat_map(Value::texts).collect(),
            _ => self.text().into_iter().collect(),
        }
    }

    /// The items of a list, or else the value as the one item.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::List(items) => items,
            Value::Null => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Value::Null | Value::Text(_)) && self.text().is_none()
    }

    pub fn number(&self) -> Option<f64> {
        self.text()?
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    }

    pub fn truth(&self) -> Option<bool> {
        match self.text()?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "y" | "on" | "1" => Some(true),
            "false" | "no" | "n" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    pub fn is_true(&self) -> bool {
        self.truth() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.truth() == Some(false)
    }

    /// Whether this is a map in which `key` has a value that is not blank.
    pub fn has(&self, key: &str) -> bool {
        !self.get(key).is_blank()
    }

    /// Adds the keys that only `fallback` has, at any depth. A list is never merged.
    pub fn merge(&mut self, fallback: &Value) {
        let Value::Map(entries) = self else { return };
        for (key, value) in fallback.entries() {
            match entries
                .iter_mut()
                .find(|(own, _)| own.eq_ignore_ascii_case(key))
            {
                Some((_, own)) => own.merge(value),
                None => entries.push((key.clone(), value.clone())),
            }
        }
    }

    pub fn entries(&self) -> &[(String, Value)] {
        if let Value::Map(entries) = self {
            entries
        } else {
            &[]
        }
    }

    /// The value under `keys`, each of which lies within the one before.
    pub fn at(&self, keys: &[&str]) -> &Value {
        keys.iter().fold(self, |value, key| value.get(key))
    }

    /// The value of a map's `key`, in any letter case; `Null` if there is none.
    pub fn get(&self, key: &str) -> &Value {
        self.entries()
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map_or(&Value::Null, |(_, value)| value)
    }
}
