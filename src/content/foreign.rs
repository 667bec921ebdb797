//! Other generators' config files.

use std::path::{Path, PathBuf};

use super::SourcePath;
use super::front_matter::{self, Value, toml};
use crate::config::{Generator, Settings};
use crate::diagnostic::{Diagnostic, Warnings};
use crate::paths::{find_upward, folder_of, resolved};
use crate::text::decode;

const MAX_BYTES: usize = 4 << 20;

/// Another generator's config, as far as it can be read.
pub struct ForeignConfig {
    pub path: PathBuf,
    pub text: String,
    /// `Null` if the config is code, or cannot be read.
    pub value: Value,
    /// Why some or all of it could not be read.
    pub fault: Option<Diagnostic>,
}

/// The names of a generator's config file, from its root.
pub fn names(generator: Generator) -> &'static [&'static str] {
    match generator {
        Generator::Hugo => &[
            "hugo.toml",
            "hugo.yaml",
            "hugo.yml",
            "hugo.json",
            "config.toml",
            "config.yaml",
            "config.yml",
            "config/_default/hugo.toml",
            "config/_default/hugo.yaml",
            "config/_default/hugo.yml",
            "config/_default/hugo.json",
            "config/_default/config.toml",
            "config/_default/config.yaml",
            "config/_default/config.yml",
        ],
        Generator::Zola => &["zola.toml", "config.toml"],
        Generator::Jekyll => &["_config.yml", "_config.yaml", "_config.toml"],
        Generator::Eleventy => &[
            "eleventy.config.js",
            "eleventy.config.mjs",
            "eleventy.config.cjs",
            ".eleventy.js",
        ],
        Generator::Mkdocs => &[
            "mkdocs.yml",
            "mkdocs.yaml",
            "properdocs.yml",
            "properdocs.yaml",
        ],
        Generator::Docusaurus => &[
            "docusaurus.config.js",
            "docusaurus.config.ts",
            "docusaurus.config.mjs",
            "docusaurus.config.cjs",
        ],
    }
}

/// The nearest config from the content upward, or else the one beside ours.
pub fn find(generator: Generator, settings: &Settings) -> Option<PathBuf> {
    let beside_ours = || {
        names(generator)
            .iter()
            .map(|name| settings.root.join(name))
            .find(|path| path.is_file())
    };
    find_upward(&settings.content, names(generator)).or_else(beside_ours)
}

/// The root of the site that has `config`.
pub fn root_of(generator: Generator, config: &Path) -> PathBuf {
    let fitting = names(generator)
        .iter()
        .filter(|name| config.ends_with(name));
    let levels = fitting
        .map(|name| name.split('/').count())
        .max()
        .unwrap_or(1);
    (0..levels)
        .fold(config, |path, _| folder_of(path))
        .to_owned()
}

/// The `content` folder's path below `folder`, with a final slash unless it is empty.
pub fn prefix(content: &Path, folder: &Path) -> Option<String> {
    let below = SourcePath::new(resolved(content).strip_prefix(resolved(folder)).ok()?).to_string();
    Some(if below.is_empty() { below } else { below + "/" })
}

impl ForeignConfig {
    pub fn read(path: PathBuf) -> ForeignConfig {
        let text = path
            .is_file()
            .then(|| decode::read(&path, MAX_BYTES, &mut Warnings::default()).ok());
        let text = text.flatten().unwrap_or_default();
        let mut fault = None;
        let mut note = |place: std::ops::Range<usize>, reason: &str| {
            fault.get_or_insert(
                Diagnostic::new(format!("cannot read all of it: {reason}"))
                    .in_file(&path)
                    .at(&text, place),
            );
        };
        let value = match path.extension().and_then(|extension| extension.to_str()) {
            Some("toml") => toml::parse(&text).unwrap_or_default(),
            // YAML reads all JSON but its escapes of emoji, which writing it anew removes.
            Some("json") => {
                let plain =
                    serde_json::from_str::<serde_json::Value>(&text).map(|json| json.to_string());
                front_matter::readable_yaml(plain.as_ref().unwrap_or(&text), &mut note)
            }
            Some("yml" | "yaml") => front_matter::readable_yaml(&text, &mut note),
            _ => Value::Null,
        };
        ForeignConfig {
            path,
            text,
            value,
            fault,
        }
    }
}
