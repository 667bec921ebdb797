//! Docusaurus's config, which is JavaScript.

use std::path::Path;

use super::script::{after_word, entry, list, list_of, objects, properties, up_to_closing, values};
use super::{ConfigFormat, GeneratorConfig, Mount, read_first};
use crate::data::{DataFile, Value};
use crate::paths::is_within;

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files,
    publishing_keys: &[],
    mounts,
    add_exclusions,
};

fn files(root: &Path) -> Vec<DataFile> {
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
        let mut docs: Vec<&str> = objects(text, "docs").collect();
        if docs.is_empty() {
            docs.extend(
                after_word(text, "content-docs")
                    .filter_map(|rest| up_to_closing(rest, '[', ']')?.split_once('{'))
                    .filter_map(|(_name, rest)| up_to_closing(rest, '{', '}')),
            );
        }
        let docs = docs.join("\n");
        *value = Value::Map(vec![
            entry(text, "baseUrl"),
            entry(text, "sidebarId"),
            entry(&docs, "path"),
            entry(&docs, "routeBasePath"),
            ("exclude".into(), globs(text, &docs, "exclude")),
            ("include".into(), globs(text, &docs, "include")),
        ]);
    }
    files
}

/// The list under `key` in the `options` of the docs. It counts as computed if a variable may hold it.
fn globs(script: &str, options: &str, key: &str) -> Value {
    let of_plugins = after_word(script, "content-docs")
        .filter_map(|rest| rest.get(1..)?.trim_start().strip_prefix(','));
    let mut given = values(script, "docs").chain(of_plugins.map(str::trim_start));
    let is_variable =
        given.any(|value| value.starts_with(char::is_alphabetic) && !value.starts_with("false"));
    let may_come_from_variable =
        properties(options).any(|property| property == key || property.starts_with("..."));
    match list(options, key) {
        Value::Null if is_variable || may_come_from_variable => list_of([None]),
        list => list,
    }
}

fn mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
    // The blog and the other pages are Docusaurus's too.
    config.is_for_content = is_within(&config.content, &config.root);
    vec![Mount::new(config.folder("path", "docs"))]
}

fn add_exclusions(config: &mut GeneratorConfig) {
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
