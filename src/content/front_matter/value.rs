//! Front-matter data, whichever syntax it came in.

/// Every scalar is text, as it was typed: `3.10` stays `3.10`.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Text(String),
    List(Vec<Value>),
    /// In the order written, repeated keys included.
    Map(Vec<(String, Value)>),
}

#[derive(Debug)]
pub enum Fault {
    Syntax {
        reason: String,
        /// Where the parser gave up.
        offset: usize,
    },
    /// Past the limit on nesting or on expansion.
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

    pub fn entries(&self) -> &[(String, Value)] {
        if let Value::Map(entries) = self {
            entries
        } else {
            &[]
        }
    }

    /// The value of a map's `key`, in any letter case; `Null` if there is none.
    pub fn get(&self, key: &str) -> &Value {
        self.entries()
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map_or(&Value::Null, |(_, value)| value)
    }
}
