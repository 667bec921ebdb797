//! Docusaurus's config, which is JavaScript.

use std::path::Path;

use super::{ConfigFormat, GeneratorConfig, Mount, read_first, script};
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
        let of_plugin = text
            .split_once("content-docs")
            .and_then(|(_, rest)| script::up_to_closing(rest, '[', ']'));
        let mut docs: Vec<&str> = script::objects(text, "docs").collect();
        docs.extend(of_plugin.filter(|_| docs.is_empty()));
        let docs = docs.join("\n");
        let mut keys = Vec::new();
        keys.extend(
            ["baseUrl", "sidebarId"].map(|key| script::entry(key, script::property(text, key))),
        );
        keys.extend(
            ["path", "routeBasePath"].map(|key| script::entry(key, script::property(&docs, key))),
        );
        keys.extend(["exclude", "include"].map(|key| (key.to_owned(), script::list(&docs, key))));
        *value = Value::Map(keys);
    }
    files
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
        let exceptions = included.iter().map(|glob| format!("!/{glob}"));
        config.exclude_lines(
            "include",
            ["*.{md,mdx}".to_owned()]
                .into_iter()
                .chain(exceptions)
                .collect(),
        );
    }
}
