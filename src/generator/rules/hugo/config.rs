//! Hugo's config, which may be spread over the files of `config/_default`.

use std::path::{Path, PathBuf};

use crate::content::foreign::ForeignConfig;
use crate::content::front_matter::Value;

/// `main`, with the keys of those files, which win.
pub fn whole(main: Value, root: &Path) -> Value {
    let of_files = files(root)
        .into_iter()
        .map(placed)
        .fold(Value::Null, merged);
    merged(of_files, main)
}

/// The one of those files that would hold a language's menus.
pub fn menus_file(root: &Path, language: &str) -> Option<PathBuf> {
    let names = ["menus", "menu", "languages"].map(|key| format!("{key}.{language}"));
    let files = files(root);
    let named = |name: &str| {
        files.iter().find(|file| {
            file.file_stem()
                .is_some_and(|stem| stem.eq_ignore_ascii_case(name))
        })
    };
    names
        .iter()
        .find_map(|name| named(name))
        .or_else(|| named("languages"))
        .cloned()
}

fn files(root: &Path) -> Vec<PathBuf> {
    let entries = root
        .join("config/_default")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    files.sort();
    files
}

/// `menus.de.toml` holds `languages.de.menus`.
fn placed(file: PathBuf) -> Value {
    let name = file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let keys = match name.split_once('.') {
        None if matches!(name.as_str(), "hugo" | "config") => Vec::new(),
        None => vec![name.as_str()],
        Some(("languages", code)) => vec!["languages", code],
        Some((key, code)) => vec!["languages", code, key],
    };
    let mut value = ForeignConfig::read(file).value;
    // The file may repeat the key that it is named for.
    if let Some(inner) = keys
        .last()
        .map(|key| value.get(key))
        .filter(|inner| !inner.entries().is_empty())
    {
        value = inner.clone();
    }
    keys.into_iter().rev().fold(value, |value, key| {
        Value::Map(vec![(key.to_owned(), value)])
    })
}

/// Where both have a value that is no table, the `first` wins.
pub fn merged(first: Value, second: Value) -> Value {
    match (first, second) {
        (Value::Map(mut entries), Value::Map(others)) => {
            for (key, other) in others {
                match entries
                    .iter_mut()
                    .find(|(own_key, _)| own_key.eq_ignore_ascii_case(&key))
                {
                    Some((_, own)) => *own = merged(std::mem::take(own), other),
                    None => entries.push((key, other)),
                }
            }
            Value::Map(entries)
        }
        (Value::Null, second) => second,
        (first, _) => first,
    }
}
