//! The taxonomies and menus in a Hugo or Zola config.

use std::path::PathBuf;

use crate::config::{Generator, Settings};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::front_matter::{TAG_KEYS, Value};

/// The keys that Hugo lets a file of their own hold, in `config/_default`.
const SPLIT_KEYS: [&str; 3] = ["taxonomies", "menus", "menu"];

/// The menus in Hugo's config.
#[derive(Default)]
pub struct Menus {
    pub path: PathBuf,
    pub text: String,
    /// The entries of each menu, by its name.
    pub by_name: Value,
}

pub struct Configs(Vec<ForeignConfig>);

pub fn paths(settings: &Settings) -> Vec<PathBuf> {
    let hugo = foreign::find(Generator::Hugo, settings);
    let folder = hugo
        .as_ref()
        .map(|config| foreign::root_of(Generator::Hugo, config).join("config/_default"));
    let mut paths: Vec<PathBuf> = hugo
        .into_iter()
        .chain(foreign::find(Generator::Zola, settings))
        .collect();
    paths.dedup();
    for folder in folder.iter().filter(|folder| folder.is_dir()) {
        for key in SPLIT_KEYS {
            paths.extend(
                ["toml", "yaml", "yml", "json"]
                    .map(|extension| folder.join(key).with_extension(extension)),
            );
        }
    }
    paths
}

impl Configs {
    pub fn find(settings: &Settings) -> Configs {
        Configs(
            paths(settings)
                .into_iter()
                .map(ForeignConfig::read)
                .collect(),
        )
    }

    fn with_key(&self, key: &str) -> Option<&ForeignConfig> {
        self.0
            .iter()
            .find(|config| *value_of(config, key) != Value::Null)
    }

    /// The front-matter keys, but for those that make tags.
    pub fn taxonomies(&self) -> Vec<String> {
        let keys: Vec<&str> = match self
            .with_key("taxonomies")
            .map(|config| value_of(config, "taxonomies"))
        {
            Some(Value::Map(of_hugo)) => of_hugo
                .iter()
                .filter_map(|(_, plural)| plural.text())
                .collect(),
            Some(Value::List(of_zola)) => of_zola
                .iter()
                .filter_map(|taxonomy| taxonomy.get("name").text())
                .collect(),
            _ => Vec::new(),
        };
        keys.into_iter()
            .filter(|key| !TAG_KEYS.contains(&key.to_lowercase().as_str()))
            .map(str::to_owned)
            .collect()
    }

    pub fn menus(&self) -> Menus {
        let under = |key: &str| {
            let config = self.with_key(key)?;
            Some(Menus {
                path: config.path.clone(),
                text: config.text.clone(),
                by_name: value_of(config, key).clone(),
            })
        };
        under("menus").or_else(|| under("menu")).unwrap_or_default()
    }
}

/// A file that is named for the key holds its value.
fn value_of<'c>(config: &'c ForeignConfig, key: &str) -> &'c Value {
    match config.value.get(key) {
        Value::Null if config.path.file_stem().is_some_and(|stem| stem == key) => &config.value,
        value => value,
    }
}
