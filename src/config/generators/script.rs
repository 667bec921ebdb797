//! The plain strings in a config that is JavaScript, which is not run.

use crate::data::Value;

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The property `key` as an entry of a config's keys, which is `Null` unless it is a plain string.
pub fn entry(script: &str, key: &str) -> (String, Value) {
    let value = property(script, key).map(|text| Value::Text(text.into()));
    (key.into(), value.unwrap_or_default())
}

/// The list that the property `key` has.
pub fn list(script: &str, key: &str) -> Value {
    let Some(value) = values(script, key).next() else {
        return Value::Null;
    };
    let Some(mut rest) = value.strip_prefix('[') else {
        return list_of([None]);
    };
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if rest.starts_with("//") {
            rest = rest.split_once('\n').unwrap_or_default().1;
        } else if let Some(text) = string(rest) {
            items.push(Some(text));
            rest = &rest[text.len() + "''".len()..];
        } else {
            items.extend((!rest.starts_with(']')).then_some(None));
            return list_of(items);
        }
    }
}

/// An item that is computed becomes an empty map, which no list of paths may hold.
pub fn list_of<'t>(items: impl IntoIterator<Item = Option<&'t str>>) -> Value {
    let item =
        |text: Option<&str>| text.map_or(Value::Map(Vec::new()), |text| Value::Text(text.into()));
    Value::List(items.into_iter().map(item).collect())
}

/// The string that the property `key` has.
fn property<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    values(script, key).find_map(string)
}

/// The argument of each call of the method `name`, or `None` where that is no plain string.
pub fn arguments<'t>(script: &'t str, name: &str) -> impl Iterator<Item = Option<&'t str>> {
    after_word(script, name).filter_map(|rest| Some(string(rest.strip_prefix('(')?.trim_start())))
}

/// What stands between the braces of each object that the property `key` has.
pub fn objects<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    values(script, key).filter_map(object)
}

/// What stands between the braces of the variable that `key` has as its value, or else of the one named `key`.
pub fn object_in_variable<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    let mut names = values(script, key).filter_map(|value| {
        value
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    });
    let name = names.find(|name| !name.is_empty()).unwrap_or(key);
    after_word(script, name)
        .find_map(|rest| object(rest.trim_start().strip_prefix('=')?.trim_start()))
}

/// The properties between an object's braces, without those of the objects and lists within it.
pub fn properties(object: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let pieces = object.split(move |c: char| {
        depth += i32::from("{[(".contains(c)) - i32::from(")]}".contains(c));
        depth == 0 && matches!(c, ',' | '\n')
    });
    pieces.map(str::trim)
}

fn object(value: &str) -> Option<&str> {
    up_to_closing(value.strip_prefix('{')?, '{', '}')
}

/// The start of `inside`, up to the first bracket that closes none of its own.
pub fn up_to_closing(inside: &str, opening: char, closing: char) -> Option<&str> {
    let mut depth = 1;
    let end = inside.find(|c: char| {
        depth += i32::from(c == opening) - i32::from(c == closing);
        depth == 0
    })?;
    Some(&inside[..end])
}

pub fn values<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    after_word(script, key)
        .filter_map(|rest| {
            rest.trim_start_matches(['"', '\''])
                .trim_start()
                .strip_prefix(':')
        })
        .map(str::trim_start)
}

/// What follows each `word` that is whole, and not commented out.
pub fn after_word<'t>(script: &'t str, word: &str) -> impl Iterator<Item = &'t str> {
    script.match_indices(word).filter_map(|(start, word)| {
        let line = script[..start].rsplit('\n').next().unwrap_or("");
        let is_part = line.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        let is_comment = ["//", "/*", "* "]
            .iter()
            .any(|mark| line.trim_start().starts_with(mark));
        (!is_part && !is_comment).then(|| &script[start + word.len()..])
    })
}

fn string(value: &str) -> Option<&str> {
    let (text, rest) = value.strip_prefix(QUOTES)?.split_once(QUOTES)?;
    (!text.contains("${") && !rest.trim_start().starts_with('+')).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::{arguments, object_in_variable, objects, property};

    #[test]
    fn an_object_is_followed_into_its_variable() {
        for (script, expected) in [
            ("const dir = {a}; return { dir };", Some("a")),
            (
                "const math = {a}, folders={b}; return { dir: folders };",
                Some("b"),
            ),
            ("const math = {a}; const dirty = {b};", None),
        ] {
            assert_eq!(object_in_variable(script, "dir"), expected);
        }
    }

    #[test]
    fn only_a_property_counts() {
        let script = "u.includes('x');\n// includes: 'old'\nmetadata: 'no', dir: { a: {}, \"includes\" : 'yes' }, data: `${d}`";
        assert_eq!(property(script, "includes"), Some("yes"));
        assert_eq!(property(script, "data"), None);
        assert_eq!(arguments(script, "includes").next(), Some(Some("x")));
        assert_eq!(
            objects(script, "dir").collect::<Vec<_>>(),
            [" a: {}, \"includes\" : 'yes' "]
        );
    }
}
