//! mdBook's `book.toml`, and our own settings in it. A book is only ever read through its outline, so
//! it has no [`GeneratorConfig`](super::GeneratorConfig).

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::config::{CONFIG_FILE, ConfigFile, FromText, Overrides, SeeAll, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{find_upward, first_file, folder_of, is_same_folder, is_within};
use crate::text::decode;

pub const BOOK_FILE: &str = "book.toml";
const MAX_BYTES: usize = 1 << 20;

/// The keys of our table in `book.toml` that are mdBook's own.
const MDBOOKS_KEYS: [&str; 6] = [
    "command",
    "renderers",
    "renderer",
    "before",
    "after",
    "optional",
];

pub struct Book {
    pub root: PathBuf,
    /// The keys keep their types, since our own table is among them. A file that cannot be read has none.
    pub config: Value,
}

impl Book {
    pub fn in_folder(root: &Path) -> Book {
        let text = decode::read(&root.join(BOOK_FILE), MAX_BYTES, &mut Warnings::default());
        Book {
            root: root.to_owned(),
            config: toml::from_str(&text.unwrap_or_default()).unwrap_or_default(),
        }
    }

    /// Finds the nearest book from `start` upward, if that runs our preprocessor.
    pub fn above(start: &Path) -> Option<Book> {
        let book = Book::in_folder(folder_of(&find_upward(start, &[BOOK_FILE])?));
        let mut preprocessors = book.config["preprocessor"].as_object()?.iter();
        let runs_us = preprocessors.any(|(name, table)| {
            name == "css-build"
                || table["command"]
                    .as_str()
                    .unwrap_or("")
                    .contains("css-build")
        });
        runs_us.then_some(book)
    }

    /// The book whose root or sources the content is. With no content at all, it is the book that we are in.
    pub fn of_site(settings: &Settings, overrides: &Overrides) -> Option<Book> {
        let book = Book::above(&settings.content)?;
        let is_named = [&book.root, &book.source_folder()]
            .iter()
            .any(|folder| is_same_folder(folder, &settings.content));
        (is_named || (overrides.content.is_none() && !settings.content.exists())).then_some(book)
    }

    pub fn source_folder(&self) -> PathBuf {
        self.root
            .join(self.config["book"]["src"].as_str().unwrap_or("src"))
    }

    pub fn has_file(&self, path: &Path) -> bool {
        path.is_file() && is_within(path, &self.source_folder())
    }

    /// The config is `css-build.toml` beside `book.toml`, else our table in `book.toml`.
    pub fn settings(&self, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
        let Book { root, config: book } = self;
        let book_file = root.join(BOOK_FILE);
        let config = overrides
            .config
            .clone()
            .or_else(|| first_file(root, &[CONFIG_FILE]));
        let mut table = book["preprocessor"]["css-build"]
            .as_object()
            .cloned()
            .unwrap_or_default();
        table.retain(|key, _| !MDBOOKS_KEYS.contains(&key.as_str()));
        let mut file = match config {
            Some(path) => {
                if let Some(key) = table.keys().next() {
                    let problem = Diagnostic::new(format!(
                        "`{key}` is ignored, since {} is used instead",
                        path.display()
                    ));
                    warnings.add(
                        Flaw::Doubt,
                        problem
                            .in_file(&book_file)
                            .remedy("move our keys to that file"),
                    );
                }
                ConfigFile::read(&path, warnings)?
            }
            None => ConfigFile::from_json(table.into())
                .map_err(|problem| problem.in_file(&book_file))?,
        };
        file.language = file
            .language
            .or(book["book"]["language"].as_str().map(str::to_owned));
        let site_url = book["output"]["html"]["site-url"]
            .as_str()
            .and_then(|typed| typed.parse().ok());
        file.base_url = file.base_url.or(site_url.map(FromText));
        let overrides = Overrides {
            content: Some(self.source_folder()),
            ..overrides.clone()
        };
        // Ranges of titles, or the newest chapters first, would scramble a book's order.
        let settings = Settings {
            group_above: Some(0),
            latest: Some(0),
            see_all: SeeAll::Off,
            ..Settings::resolve(root, file, &overrides)
        };
        settings.with_topics(warnings)
    }
}
