//! Jekyll's config.

use super::{ConfigFormat, GeneratorConfig, Mount, read_first};
use crate::data::Value;

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files: |root| read_first(root, &["_config.yml", "_config.yaml", "_config.toml"]),
    publishing_keys: &["defaults", "exclude", "collections", "source"],
    mounts: |config| vec![Mount::new(config.folder("source", ""))],
    add_exclusions,
};

/// The folder that holds all collections, if the config names one.
pub fn collections_folder(config: &GeneratorConfig) -> Option<&str> {
    let folder = config
        .get("collections_dir")
        .text()?
        .trim_start_matches("./")
        .trim_matches('/');
    Some(folder).filter(|folder| !matches!(*folder, "" | "."))
}

fn add_exclusions(config: &mut GeneratorConfig) {
    let mut excluded = config.texts(&["exclude"]);
    // Jekyll 3 takes one text with commas for a list.
    if let Some(list) = config.get("exclude").text() {
        excluded = list
            .split(',')
            .map(|path| path.trim().to_owned())
            .filter(|path| !path.is_empty())
            .collect();
    }
    let included: Vec<String> = config
        .get("include")
        .texts()
        .into_iter()
        .map(|path| format!("!{}", pattern(path)))
        .collect();
    let excluded = excluded.iter().map(|path| excluding_pattern(path));
    config.exclude_lines("exclude", excluded.chain(included.clone()).collect());

    // Jekyll writes a folder with an underscore only if it holds posts, or a collection with `output: true`.
    let mut unwritten = ["_*/", "/_config*.*", "!_posts/", "!_drafts/"]
        .map(String::from)
        .to_vec();
    for (name, options) in config.get("collections").entries() {
        if options.get("output").is_true() {
            unwritten.push(format!("!_{name}/"));
        }
    }
    config.exclude_lines("collections", [unwritten, included].concat());

    if !config.get("defaults").items().iter().all(is_sound_default) {
        config.warn(
            &["defaults"],
            "give each entry its `values`, and a `scope` whose `path` and `type` are plain text",
        );
    }
}

fn is_sound_default(entry: &Value) -> bool {
    let scope = entry.get("scope");
    entry.is_map()
        && !entry.get("values").is_keyless()
        && !scope.is_keyless()
        && !scope.get("path").is_nested()
        && !scope.get("type").is_nested()
}

/// Jekyll's paths are from the top, and its `*` matches slashes too.
fn pattern(typed: &str) -> String {
    let path = typed.trim_start_matches("./").trim_start_matches('/');
    match path.split_once('*') {
        Some((folder, rest))
            if (folder.is_empty() || folder.ends_with('/')) && !rest.starts_with('*') =>
        {
            format!("/{folder}**/*{rest}")
        }
        _ => format!("/{path}"),
    }
}

/// Jekyll also excludes every path that starts with what was typed, so `README` takes `README.md` along.
fn excluding_pattern(typed: &str) -> String {
    let pattern = pattern(typed);
    if pattern.ends_with('/') || pattern.contains(['*', '?', '[']) {
        pattern
    } else {
        pattern + "*"
    }
}

pub fn without_collections_folder<'p>(path: &'p str, config: &GeneratorConfig) -> &'p str {
    let below =
        collections_folder(config).and_then(|folder| path.strip_prefix(folder)?.strip_prefix('/'));
    below.unwrap_or(path)
}
