//! Plain strings in a config that is JavaScript, and is not run.

/// The string that the property `key` has.
pub fn property<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    values(script, key).find_map(string)
}

/// The string that the method `name` is called with.
pub fn argument<'t>(script: &'t str, name: &str) -> Option<&'t str> {
    after_word(script, name).find_map(|rest| string(rest.strip_prefix('(')?.trim_start()))
}

/// What stands between the braces of each object that the property `key` has.
pub fn objects<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    values(script, key).filter_map(object)
}

/// The same for the variable that `key` has as its value, or else for the one of that name.
pub fn object_in_variable<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    let name_in = |value: &'t str| {
        value
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    };
    let name = values(script, key)
        .filter_map(name_in)
        .find(|name| !name.is_empty())
        .unwrap_or(key);
    after_word(script, name)
        .find_map(|rest| object(rest.trim_start().strip_prefix('=')?.trim_start()))
}

fn object(value: &str) -> Option<&str> {
    let inside = value.strip_prefix('{')?;
    let mut depth = 1;
    let is_end = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    };
    Some(&inside[..inside.find(is_end)?])
}

fn values<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    let value = |rest: &'t str| {
        Some(
            rest.trim_start_matches(['"', '\''])
                .trim_start()
                .strip_prefix(':')?
                .trim_start(),
        )
    };
    after_word(script, key).filter_map(value)
}

/// What follows each `word` that is whole, and not commented out.
fn after_word<'t>(script: &'t str, word: &str) -> impl Iterator<Item = &'t str> {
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
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    value
        .strip_prefix(QUOTES)?
        .split(QUOTES)
        .next()
        .filter(|text| !text.contains("${"))
}

#[cfg(test)]
mod tests {
    use super::{argument, object_in_variable, objects, property};

    #[test]
    fn an_object_is_followed_into_its_variable() {
        assert_eq!(
            object_in_variable("const dir = {a}; return { dir };", "dir"),
            Some("a")
        );
        assert_eq!(
            object_in_variable(
                "const math = {a}, folders={b}; return { dir: folders };",
                "dir"
            ),
            Some("b")
        );
        assert_eq!(
            object_in_variable("const math = {a}; const dirty = {b};", "dir"),
            None
        );
    }

    #[test]
    fn only_a_property_counts() {
        let script = "u.includes('x');\n// includes: 'old'\nmetadata: 'no', dir: { a: {}, \"includes\" : 'yes' }, data: `${d}`";
        assert_eq!(property(script, "includes"), Some("yes"));
        assert_eq!(property(script, "data"), None);
        assert_eq!(argument(script, "includes"), Some("x"));
        assert_eq!(
            objects(script, "dir").collect::<Vec<_>>(),
            [" a: {}, \"includes\" : 'yes' "]
        );
    }
}
