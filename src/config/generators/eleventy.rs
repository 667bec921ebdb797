//! Eleventy's config, which is JavaScript, and its `.eleventyignore` files.

use std::path::Path;

use super::script::{arguments, entry, list_of, object_in_variable, objects};
use super::{ConfigFormat, GeneratorConfig, Mount, read_first};
use crate::data::{DataFile, Value};
use crate::paths::prefix;

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files,
    publishing_keys: &[],
    mounts,
    add_exclusions,
};

/// The keys of `dir`, each with the method that sets it too.
const FOLDERS: [(&str, &str); 4] = [
    ("input", "setInputDirectory"),
    ("includes", "setIncludesDirectory"),
    ("data", "setDataDirectory"),
    ("output", "setOutputDirectory"),
];

fn files(root: &Path) -> Vec<DataFile> {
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
fn mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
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

fn add_exclusions(config: &mut GeneratorConfig) {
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
        .filter_map(|line| below_input(line, way_to_input))
        .filter(|path| !path.is_empty() && !path.starts_with('#'))
        .map(|path| format!("/{path}"))
        .collect()
}

/// What is left of a pattern from the root after the folders of `way_to_input`, if it can match those.
fn below_input<'p>(mut pattern: &'p str, way_to_input: &str) -> Option<&'p str> {
    for folder in way_to_input.split_terminator('/') {
        if pattern.starts_with("**") {
            break;
        }
        let (first, rest) = pattern.split_once('/')?;
        match globset::Glob::new(first) {
            Ok(glob) if glob.compile_matcher().is_match(folder) => pattern = rest,
            Ok(_) => return None,
            // The broken part is passed on, so that it gets the warning for a pattern that is not understood.
            Err(_) => return Some(first),
        }
    }
    Some(pattern)
}
