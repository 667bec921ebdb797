//! The configs of Eleventy and Docusaurus. They are JavaScript, which is not run, so only their plain strings are read.

use std::path::Path;

use super::{ConfigFormat, GeneratorConfig, Mount, read_first};
use crate::data::{DataFile, Value};
use crate::paths::{is_within, prefix};

pub(super) const ELEVENTY: ConfigFormat = ConfigFormat {
    files: eleventy_files,
    publishing_keys: &[],
    mounts: eleventy_mounts,
    add_exclusions: exclude_for_eleventy,
};

/// The keys of `dir`, each with the method that sets it too.
const FOLDERS: [(&str, &str); 4] = [
    ("input", "setInputDirectory"),
    ("includes", "setIncludesDirectory"),
    ("data", "setDataDirectory"),
    ("output", "setOutputDirectory"),
];

fn eleventy_files(root: &Path) -> Vec<DataFile> {
    let mut files = read_first(
        root,
        &[
            "eleventy.config.js",
            "eleventy.config.mjs",
            "eleventy.config.cjs",
            ".eleventy.js",
        ],
    );
    for DataFile { text, value, .. } in &mut files {
        let dir = objects(text, "dir")
            .next()
            .or_else(|| object_in_variable(text, "dir"));
        let mut keys = Vec::new();
        for (key, method) in FOLDERS {
            let folder = arguments(text, method).flatten().next();
            keys.push(match folder {
                Some(folder) => (key.into(), Value::Text(folder.into())),
                None => entry(dir.unwrap_or(""), key),
            });
        }
        keys.push(entry(text, "pathPrefix"));
        keys.push(("ignores".into(), list_of(arguments(text, "ignores.add"))));
        *value = Value::Map(keys);
    }
    files
}

/// A site may name its input on the command line instead, so the content folder can be the best guess.
fn eleventy_mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
    let is_content = !config.keys.has("input")
        && (has_own_folders(&config.content)
            || (config.files.is_empty() && !has_own_folders(&config.root)));
    let input = if is_content {
        config.content.clone()
    } else {
        config.folder("input", "")
    };
    vec![Mount::new(input)]
}

fn has_own_folders(folder: &Path) -> bool {
    folder.join("_data").is_dir() || folder.join("_includes").is_dir()
}

fn exclude_for_eleventy(config: &mut GeneratorConfig) {
    let input = config.source_folder();
    let from_root = prefix(&input, &config.root).unwrap_or_default();
    let output = anchored(config.text_or("output", "_site"), &from_root);
    config.exclude_lines("output", output);
    let ignores = config.texts(&["ignores"]).join("\n");
    config.exclude_lines("ignores", anchored(&ignores, &from_root));
    for (folder, way_to_input) in [(config.root.clone(), from_root.as_str()), (input, "")] {
        let file = DataFile::read(&folder.join(".eleventyignore"));
        config.inputs.push(file.path.clone());
        config.exclude_lines("ignores", anchored(&file.text, way_to_input));
        if let Some(added) = config.exclusions.last_mut() {
            added.set_in = file.path;
        }
    }
}

/// Turns the paths in `text` into patterns that start from the input folder.
fn anchored(text: &str, way_to_input: &str) -> Vec<String> {
    let lines = text
        .lines()
        .map(|line| line.trim().trim_start_matches("./"));
    lines
        .filter_map(|line| {
            line.strip_prefix(way_to_input)
                .or(line.starts_with("**").then_some(line))
        })
        .filter(|path| !path.is_empty() && !path.starts_with('#'))
        .map(|path| format!("/{path}"))
        .collect()
}

pub(super) const DOCUSAURUS: ConfigFormat = ConfigFormat {
    files: docusaurus_files,
    publishing_keys: &[],
    mounts: docusaurus_mounts,
    add_exclusions: exclude_for_docusaurus,
};

fn docusaurus_files(root: &Path) -> Vec<DataFile> {
    let mut files = read_first(
        root,
        &[
            "docusaurus.config.js",
            "docusaurus.config.ts",
            "docusaurus.config.mjs",
            "docusaurus.config.cjs",
        ],
    );
    for DataFile { text, value, .. } in &mut files {
        // The blog has options of the same names. Without a preset's `docs`, they may be those of a plugin.
        let of_plugin = text
            .split_once("content-docs")
            .and_then(|(_, rest)| up_to_closing(rest, '[', ']'));
        let mut docs: Vec<&str> = objects(text, "docs").collect();
        docs.extend(of_plugin.filter(|_| docs.is_empty()));
        let docs = docs.join("\n");
        *value = Value::Map(vec![
            entry(text, "baseUrl"),
            entry(text, "sidebarId"),
            entry(&docs, "path"),
            entry(&docs, "routeBasePath"),
            ("exclude".into(), list(&docs, "exclude")),
            ("include".into(), list(&docs, "include")),
        ]);
    }
    files
}

fn docusaurus_mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
    // The blog and the other pages are Docusaurus's too.
    config.is_for_content = is_within(&config.content, &config.root);
    vec![Mount::new(config.folder("path", "docs"))]
}

fn exclude_for_docusaurus(config: &mut GeneratorConfig) {
    let excluded = config.texts(&["exclude"]);
    config.exclude_lines(
        "exclude",
        excluded.iter().map(|glob| format!("/{glob}")).collect(),
    );
    let included = config.texts(&["include"]);
    if !included.is_empty() {
        let mut lines = vec!["*.{md,mdx}".into()];
        lines.extend(included.iter().map(|glob| format!("!/{glob}")));
        config.exclude_lines("include", lines);
    }
}

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The property `key` as an entry of a config's keys, which is `Null` unless it is a plain string.
fn entry(script: &str, key: &str) -> (String, Value) {
    let value = property(script, key).map(|text| Value::Text(text.into()));
    (key.into(), value.unwrap_or_default())
}

/// The list that the property `key` has.
fn list(script: &str, key: &str) -> Value {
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
fn list_of<'t>(items: impl IntoIterator<Item = Option<&'t str>>) -> Value {
    let item =
        |text: Option<&str>| text.map_or(Value::Map(Vec::new()), |text| Value::Text(text.into()));
    Value::List(items.into_iter().map(item).collect())
}

/// The string that the property `key` has.
fn property<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    values(script, key).find_map(string)
}

/// The argument of each call of the method `name`, or `None` where that is no plain string.
fn arguments<'t>(script: &'t str, name: &str) -> impl Iterator<Item = Option<&'t str>> {
    after_word(script, name).filter_map(|rest| Some(string(rest.strip_prefix('(')?.trim_start())))
}

/// What stands between the braces of each object that the property `key` has.
fn objects<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    values(script, key).filter_map(object)
}

/// What stands between the braces of the variable that `key` has as its value, or else of the one named `key`.
fn object_in_variable<'t>(script: &'t str, key: &str) -> Option<&'t str> {
    let mut names = values(script, key).filter_map(|value| {
        value
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    });
    let name = names.find(|name| !name.is_empty()).unwrap_or(key);
    after_word(script, name)
        .find_map(|rest| object(rest.trim_start().strip_prefix('=')?.trim_start()))
}

fn object(value: &str) -> Option<&str> {
    up_to_closing(value.strip_prefix('{')?, '{', '}')
}

/// The start of `inside`, up to the first bracket that closes none of its own.
fn up_to_closing(inside: &str, opening: char, closing: char) -> Option<&str> {
    let mut depth = 1;
    let end = inside.find(|c: char| {
        depth += i32::from(c == opening) - i32::from(c == closing);
        depth == 0
    })?;
    Some(&inside[..end])
}

fn values<'t>(script: &'t str, key: &str) -> impl Iterator<Item = &'t str> {
    after_word(script, key)
        .filter_map(|rest| {
            rest.trim_start_matches(['"', '\''])
                .trim_start()
                .strip_prefix(':')
        })
        .map(str::trim_start)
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
