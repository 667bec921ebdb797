//! YAML as a [`Value`]. This is the only module that uses serde_yaml.
//!
//! serde_yaml turns `3.10` into a number unless it is asked for a string. So a first pass learns
//! the shape, and if it met such scalars, a second pass asks for each of them as a string.

use std::cell::Cell;
use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{MAX_NESTING, ParseError, Value};

/// A value whose tag is kept becomes a map with one key, which is this mark and then the tag.
pub const TAG_MARK: char = '\0';

/// Aliases may expand to this many bytes, counting a few for each value.
const MAX_EXPANSION: usize = 4 << 20;
const BYTES_PER_VALUE: usize = 16;

/// serde_yaml says this of its own limits, and so do we of ours.
const OVER_LIMIT: &str = "limit exceeded";

/// The YAML scanner takes time in proportion to depth for each token, so this is checked first.
const MAX_OPEN_BRACKETS: usize = 8 * MAX_NESTING;

pub fn parse(source: &str, keeps_tags: bool) -> Result<Value, ParseError> {
    let mut open_brackets: usize = 0;
    for byte in source.bytes() {
        match byte {
            b'[' | b'{' if open_brackets == MAX_OPEN_BRACKETS => {
                return Err(ParseError::TooComplex);
            }
            b'[' | b'{' => open_brackets += 1,
            b']' | b'}' => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
    }
    let pass = Pass {
        keeps_tags,
        ..Pass::default()
    };
    let shape = pass.run(source, None)?;
    if !pass.met_typed_scalar.get() {
        return Ok(shape);
    }
    pass.spent.set(0);
    Ok(pass.run(source, Some(&shape)).unwrap_or(shape))
}

#[derive(Default)]
struct Pass {
    keeps_tags: bool,
    spent: Cell<usize>,
    met_typed_scalar: Cell<bool>,
}

impl Pass {
    fn run(&self, source: &str, shape: Option<&Value>) -> Result<Value, ParseError> {
        ValueVisitor {
            pass: self,
            shape,
            depth: 0,
        }
        .deserialize(serde_yaml::Deserializer::from_str(source))
        .map_err(|error| {
            let message = error.to_string();
            if message.contains(OVER_LIMIT) {
                return ParseError::TooComplex;
            }
            // serde_yaml's line numbers count from the start of the piece, not of the file.
            let reason = message.split(" at line ").next().unwrap_or("").to_owned();
            ParseError::Syntax {
                reason,
                offset: error.location().map_or(0, |location| location.index()),
            }
        })
    }
}

#[derive(Clone, Copy)]
struct ValueVisitor<'r> {
    pass: &'r Pass,
    shape: Option<&'r Value>,
    depth: usize,
}

impl<'r> ValueVisitor<'r> {
    fn spend<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        self.pass.spent.update(|spent| spent + bytes);
        if self.pass.spent.get() > MAX_EXPANSION || self.depth > MAX_NESTING {
            return Err(E::custom(OVER_LIMIT));
        }
        Ok(())
    }

    fn nested(self, shape: Option<&'r Value>) -> ValueVisitor<'r> {
        ValueVisitor {
            shape,
            depth: self.depth + 1,
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for ValueVisitor<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        self.spend(BYTES_PER_VALUE)?;
        if matches!(self.shape, Some(Value::Text(_))) {
            input.deserialize_str(self)
        } else {
            input.deserialize_any(self)
        }
    }
}

macro_rules! visit_typed_scalars {
    ($($method:ident($kind:ty)),*) => {$(
        fn $method<E: de::Error>(self, scalar: $kind) -> Result<Value, E> {
            self.pass.met_typed_scalar.set(true);
            Ok(Value::Text(scalar.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor<'_> {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a value")
    }

    visit_typed_scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.spend(text.len())
            .map(|()| Value::Text(text.to_owned()))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let shapes = self.shape.map_or(&[][..], Value::items);
        let mut items = Vec::new();
        while let Some(item) = input.next_element_seed(self.nested(shapes.get(items.len())))? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let shapes = self.shape.map_or(&[][..], Value::entries);
        let mut entries = Vec::new();
        while let Some(key) = input.next_key_seed(self.nested(None))? {
            let value = input
                .next_value_seed(self.nested(shapes.get(entries.len()).map(|entry| &entry.1)))?;
            entries.push((
                if let Value::Text(key) = key {
                    key
                } else {
                    String::new()
                },
                value,
            ));
        }
        Ok(Value::Map(entries))
    }

    /// serde_yaml presents a tagged value, such as `!ENV name`, as an enum.
    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<Value, A::Error> {
        let (tag, tagged) = input.variant::<String>()?;
        if !self.pass.keeps_tags {
            return tagged.newtype_variant_seed(self.nested(self.shape));
        }
        let key = format!("{TAG_MARK}{tag}");
        let value =
            tagged.newtype_variant_seed(self.nested(self.shape.map(|shape| shape.get(&key))))?;
        Ok(Value::Map(vec![(key, value)]))
    }
}
