//! Zola's config.

use std::path::Path;

use super::{ConfigFormat, GeneratorConfig, Mount, read_first};
use crate::data::DataFile;

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files,
    publishing_keys: &[IGNORED],
    mounts: |config| vec![Mount::new(config.root.join("content"))],
    add_exclusions,
};

const IGNORED: &str = "ignored_content";

/// A `config.toml` is Zola's if it has `base_url` at the top, which Zola requires and Hugo does not know.
pub(super) fn is_config(file: &DataFile) -> bool {
    file.path.ends_with("zola.toml")
        || (file.path.ends_with("config.toml") && file.may_have("base_url"))
}

fn files(root: &Path) -> Vec<DataFile> {
    let mut files = read_first(root, &["zola.toml", "config.toml"]);
    files.retain(is_config);
    files
}

/// Zola matches a glob against a file's whole path, and an asset's name too.
fn add_exclusions(config: &mut GeneratorConfig) {
    let root = config.root.clone();
    for typed in config.texts(&[IGNORED]) {
        let glob = format!("**/{}", typed.trim_matches('/'));
        config.exclude_glob(IGNORED, &typed, &glob, &root);
    }
}
