//! What the author has said of the site's structure outside its pages.

mod categories;

pub mod mkdocs;
mod outline_file;
pub mod summary;

use std::path::PathBuf;

pub use categories::Category;

pub use outline_file::{Entry, OutlineFile, Shape};

use super::front_matter::TAG_KEYS;
use super::{Document, File};
use crate::config::{Generator, GeneratorConfig, Settings};
use crate::data::Value;
use crate::diagnostic::Warnings;
use crate::paths::find_upward;

#[derive(Default)]
pub struct Structure {
    pub outline: Option<OutlineFile>,
    pub categories: Vec<Category>,
    pub menus: Menus,
    pub taxonomies: Vec<String>,
    /// Whether the content is written for mdBook, whether or not its outline is followed.
    pub is_book: bool,
}

impl Structure {
    pub(super) fn read(
        documents: &[Document],
        assets: &[File],
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Structure {
        let hugo = settings.generator_configs.get(Generator::Hugo);
        let taxonomies = settings
            .taxonomies
            .clone()
            .unwrap_or_else(|| taxonomies(settings));
        let summary = documents
            .iter()
            .find(|document| document.file.source.as_str() == summary::FILE_NAME);
        let is_book = summary.is_some() || find_upward(&settings.content, &["book.toml"]).is_some();
        if !settings.outline {
            return Structure {
                taxonomies,
                is_book,
                ..Structure::default()
            };
        }
        Structure {
            outline: summary
                .and_then(summary::read)
                .or_else(|| mkdocs::read(settings, warnings)),
            categories: categories::read(assets, warnings),
            menus: hugo
                .and_then(|config| Menus::under(&[], config))
                .unwrap_or_default(),
            taxonomies,
            is_book,
        }
    }

    /// The files outside the content folder that it is read from.
    pub fn config_files(settings: &Settings) -> Vec<PathBuf> {
        settings.generator_configs.inputs()
    }
}

/// The menus in Hugo's config.
#[derive(Default)]
pub struct Menus {
    pub path: PathBuf,
    pub text: String,
    /// The entries of each menu, by its name.
    pub by_name: Value,
}

impl Menus {
    /// Finds the menus within the nested `tables` of the config.
    pub fn under(tables: &[&str], config: &GeneratorConfig) -> Option<Menus> {
        let table = tables
            .iter()
            .fold(&config.keys, |table, key| table.get(key));
        let key = ["menus", "menu"].into_iter().find(|key| table.has(key))?;
        let file = config.file_with(&[tables, &[key]].concat())?;
        Some(Menus {
            path: file.path.clone(),
            text: file.text.clone(),
            by_name: table.get(key).clone(),
        })
    }
}

/// The front-matter keys that Hugo's or Zola's config makes taxonomies of, but for those that make tags.
fn taxonomies(settings: &Settings) -> Vec<String> {
    let configs = [Generator::Hugo, Generator::Zola]
        .map(|generator| settings.generator_configs.get(generator));
    let found = configs
        .iter()
        .flatten()
        .map(|config| config.get("taxonomies"))
        .find(|value| !value.is_blank());
    let names: Vec<&Value> = match found {
        Some(Value::Map(of_hugo)) => of_hugo.iter().map(|(_, plural)| plural).collect(),
        Some(Value::List(of_zola)) => of_zola.iter().map(|entry| entry.get("name")).collect(),
        _ => Vec::new(),
    };
    names
        .into_iter()
        .filter_map(Value::text)
        .filter(|key| !TAG_KEYS.contains(&key.to_lowercase().as_str()))
        .map(str::to_owned)
        .collect()
}
