//! MkDocs's config: `mkdocs.yml`, and the chain of files that it inherits.

use std::path::Path;

use super::files::{FileMatcher, gitignore};
use super::{ConfigFormat, GeneratorConfig, Mount};
use crate::data::{DataFile, Value};
use crate::diagnostic::Diagnostic;
use crate::paths::{first_file, folder_of, resolved};
use crate::text::GENERATED_MARK;

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files,
    publishing_keys: &["exclude_docs", "draft_docs", "docs_dir", "INHERIT"],
    mounts,
    add_exclusions,
};

/// The file that our export writes, for `mkdocs.yml` to inherit.
pub const EXPORT_NAME: &str = "css-build-nav.yml";

/// Where the author's `nav` is kept, under `extra`, once an export has taken its place.
const KEPT_NAV: &str = "css_build_outline";

/// The `nav` as its author wrote it.
pub struct Nav<'c> {
    pub file: &'c DataFile,
    pub line: usize,
    /// This is `Null` if the `nav` is empty, or cannot be read.
    pub value: &'c Value,
}

/// Finds the first `nav` that no export wrote.
pub fn nav(config: &GeneratorConfig) -> Option<Nav<'_>> {
    let is_start = |line: &str| line.starts_with("nav:") || line.trim_start().starts_with(KEPT_NAV);
    for file in &config.files {
        let is_export = file
            .text
            .lines()
            .next()
            .unwrap_or("")
            .contains(GENERATED_MARK);
        let index = file.text.lines().position(is_start);
        let value = match file.value.get("nav") {
            Value::Null => file.value.get("extra").get(KEPT_NAV),
            nav => nav,
        };
        if !is_export && (index.is_some() || *value != Value::Null) {
            return Some(Nav {
                file,
                line: 1 + index.unwrap_or(0),
                value,
            });
        }
    }
    None
}

/// The options of each use of the plugin with one of these `names`.
pub fn plugins<'c>(config: &'c GeneratorConfig, names: &[&str]) -> Vec<&'c Value> {
    uses_in(config.get("plugins"), names)
}

/// The options of the Markdown extension with this `name`, if it is on.
pub fn extension<'c>(config: &'c GeneratorConfig, name: &str) -> Option<&'c Value> {
    uses_in(config.get("markdown_extensions"), &[name]).pop()
}

/// The `entries` may be a list or a map.
fn uses_in<'c>(entries: &'c Value, names: &[&str]) -> Vec<&'c Value> {
    let mut uses = Vec::new();
    for plugin in entries.items() {
        if plugin.text().is_some_and(|name| names.contains(&name)) {
            uses.push(&Value::Null);
        }
        let named = plugin
            .entries()
            .iter()
            .filter(|(name, _)| names.contains(&name.as_str()));
        uses.extend(named.map(|(_, options)| options));
    }
    uses
}

/// The patterns in a key such as `exclude_docs`, whose lines may end in a comment.
fn patterns_in(texts: &[impl AsRef<str>]) -> Vec<String> {
    let lines = texts.iter().flat_map(|text| text.as_ref().lines());
    lines
        .map(|line| line.split(" #").next().unwrap_or(line).trim().to_owned())
        .collect()
}

fn files(root: &Path) -> Vec<DataFile> {
    let mut files: Vec<DataFile> = Vec::new();
    let mut next = first_file(
        root,
        &[
            "mkdocs.yml",
            "mkdocs.yaml",
            "properdocs.yml",
            "properdocs.yaml",
        ],
    );
    while let Some(path) = next.take() {
        let mut file = DataFile::read_with(&path, true);
        if let Some(heir) = files.last() {
            let is_repeated = files
                .iter()
                .any(|file| resolved(&file.path) == resolved(&path));
            if is_repeated || !path.is_file() {
                let reason = if is_repeated {
                    "leads in a circle"
                } else {
                    "names no file"
                };
                let problem =
                    heir.at_word("INHERIT", Diagnostic::new(format!("`INHERIT` {reason}")));
                // The first export is yet to write its file.
                let is_expected = !is_repeated && path.ends_with(EXPORT_NAME);
                let fault = (!is_expected).then(|| problem.remedy("correct the path"));
                file = DataFile {
                    path: file.path,
                    fault,
                    ..DataFile::default()
                };
            }
        }
        next = file
            .value
            .get("INHERIT")
            .text()
            .map(|base| folder_of(&path).join(base));
        files.push(file);
    }
    files
}

fn mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
    if config
        .files
        .iter()
        .any(|file| file.value.get("INHERIT").is_nested())
    {
        config.warn(&["INHERIT"], "name one file");
    }
    vec![Mount::new(config.folder("docs_dir", "docs"))]
}

fn add_exclusions(config: &mut GeneratorConfig) {
    for key in ["exclude_docs", "draft_docs"] {
        let patterns = patterns_in(&config.texts(&[key]));
        config.exclude_lines(key, patterns);
    }
    (config.not_in_nav, _) = gitignore(&patterns_in(&config.get("not_in_nav").texts()));

    let folder = config.source_folder();
    let excluding: Vec<Value> = plugins(config, &["exclude"]).into_iter().cloned().collect();
    let mut patterns = excluding.iter().flat_map(|options| options.entries());
    let has_blank =
        patterns.any(|(_, value)| value.is_blank() || value.items().iter().any(Value::is_blank));
    let is_unresolved = config
        .files
        .iter()
        .any(|file| file.unresolved_keys.iter().any(|key| key == "plugins"));
    if (has_blank && is_unresolved)
        || config
            .files
            .iter()
            .any(|file| file.unreadable.contains("exclude:"))
    {
        config.warn(
            &["plugins"],
            "write the patterns of the plugin `exclude` as a list of plain texts",
        );
    }
    for options in excluding {
        for typed in options.get("glob").texts() {
            config.exclude_glob("plugins", typed, &format!("/{typed}"), &folder);
        }
        for typed in options.get("regex").texts() {
            match config.regex(
                "plugins",
                typed,
                &format!("^/(?:{})", typed.trim_start_matches('^')),
            ) {
                Ok(regex) => config.exclude("plugins", &folder, FileMatcher::Regex(regex)),
                Err(warning) => config.warnings.push(warning),
            }
        }
    }
    if !plugins(config, &["file-filter"]).is_empty() {
        config.warnings.push(config.bad_pattern(
            "plugins",
            "file-filter",
            "list the pages under `exclude_docs` instead",
        ));
    }
}
