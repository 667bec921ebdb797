//! What another generator's tags may ask of a page and of that generator's config.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Id;
use super::links::Links;
use crate::config::Settings;
use crate::data::{DataFile, Value};
use crate::markdown::Scope;
use crate::paths::{first_file, is_within};

/// Each of Jekyll's data files is read once, when a page first asks for it.
#[derive(Default)]
pub struct DataFiles(Mutex<FxHashMap<PathBuf, Arc<Value>>>);

/// Returns the text under `key`, whose parts are joined by dots, for the page `id`.
pub fn look_up(scope: Scope, key: &str, id: Id, links: &Links<'_>) -> Option<String> {
    let (node, settings) = (&links.site[id], links.settings);
    let keys = Vec::from_iter(key.split('.'));
    let front = node
        .document
        .as_ref()
        .map_or(&Value::Null, |page| &page.front.all);
    let config = settings
        .generators_config()
        .map_or(&Value::Null, |config| &config.keys);
    let tables = match (scope, key) {
        (Scope::Site, "baseurl") => return Some(settings.base_url.prefix("")),
        (Scope::Page, "url") => return Some(node.url.to_string()),
        (Scope::Page, "title") => return Some(node.heading().to_owned()),
        (Scope::Site, _) if keys[0] == "data" => {
            return in_data_files(&keys[1..], &links.data_files, settings);
        }
        (Scope::Page, _) => vec![front],
        (Scope::Site, _) => vec![config],
        (Scope::Parameter, _) => {
            let of_language = config.at(&["languages", &settings.language.tag, "params"]);
            vec![
                front.get("params"),
                front,
                of_language,
                config.get("params"),
            ]
        }
    };
    let found = tables.into_iter().find_map(|table| table.at(&keys).text());
    // To Jekyll, a site that has no address has an empty one.
    found
        .or((scope == Scope::Site && key == "url").then_some(""))
        .map(str::to_owned)
}

/// Jekyll has `_data/shop/hours.yml` as `site.data.shop.hours`.
fn in_data_files(keys: &[&str], files: &DataFiles, settings: &Settings) -> Option<String> {
    let config = settings.generators_config()?;
    let mut folder = config
        .source_folder()
        .join(config.text_or("data_dir", "_data"));
    for (depth, name) in (1..)
        .zip(keys)
        .take_while(|(_, name)| !name.contains(['/', '\\']))
    {
        let names = ["yml", "yaml", "json"].map(|extension| format!("{name}.{extension}"));
        if let Some(file) = first_file(&folder, &names.each_ref().map(String::as_str)) {
            let read = |file: &PathBuf| match is_within(file, &settings.root) {
                true => Arc::new(DataFile::read(file).value),
                false => Arc::default(),
            };
            let mut known = files.0.lock().unwrap_or_else(PoisonError::into_inner);
            let value = Arc::clone(known.entry(file).or_insert_with_key(read));
            drop(known);
            return value.at(&keys[depth..]).text().map(str::to_owned);
        }
        folder.push(name);
    }
    None
}

pub fn appended_snippets(settings: &Settings) -> Vec<String> {
    let options = settings.dialect.snippets.as_ref();
    options
        .map(|options| options.appended.clone())
        .unwrap_or_default()
}
