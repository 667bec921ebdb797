//! A book, from what mdBook sends its preprocessors or from its files.
//!
//! It is kept as untyped JSON, since mdBook 0.4 and 0.5 name its list differently.

mod chapters;

pub use chapters::BookLayout;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::outlines::{self, OutlineMatches, SentOutline};
use super::{Inventory, Pages, Part};
use crate::config::{CONFIG_FILE, ConfigFile, Overrides, SeeAll, Settings};
use crate::content::limits::MAX_PAGE_BYTES;
use crate::content::publishing::Policy;
use crate::content::structure::{EntryShape, OutlineEntry, OutlineFile, summary};
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{find_upward, first_file, folder_of, is_within, resolved};
use crate::text::decode;
use chapters::Chapters;

/// The keys of our table in `book.toml` that are mdBook's own.
const MDBOOKS_KEYS: [&str; 6] = [
    "command",
    "renderers",
    "renderer",
    "before",
    "after",
    "optional",
];

/// What mdBook sends.
pub struct Input {
    pub context: Value,
    pub book: Value,
    /// The key of the book's list of chapters.
    pub list: &'static str,
}

fn not_mdbook(reason: String) -> Diagnostic {
    Diagnostic::new(format!("the input is not what mdBook sends: {reason}")).remedy("add [preprocessor.css-build] with command = \"css-build mdbook\" to book.toml, and run mdbook")
}

impl Input {
    pub fn parse(input: &[u8]) -> Result<Input> {
        let (context, book): (Value, Value) =
            serde_json::from_slice(input).map_err(|error| not_mdbook(error.to_string()))?;
        let list = ["items", "sections"]
            .into_iter()
            .find(|&key| book[key].is_array());
        Ok(Input {
            list: list.ok_or_else(|| not_mdbook("the book has no chapters".into()))?,
            context,
            book,
        })
    }

    /// Reads the book, and takes the front matter out of its chapters.
    pub fn read(
        &mut self,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<(Inventory, BookLayout)> {
        let mut chapters = Chapters::new(&settings.content, Policy::new(settings)?);
        let outline = SentOutline {
            items: chapters.read(&mut self.book[self.list], &[], warnings)?,
            ..SentOutline::default()
        };
        let pages = Pages::InOutline(outlines::PageIndex::new(&chapters.documents).resolve(
            &outline,
            0,
            &mut OutlineMatches::default(),
        )?);
        let inventory = Inventory {
            parts: vec![Part {
                name: None,
                language: None,
                pages,
            }],
            ..Inventory::default()
        };
        Ok((inventory, chapters.layout))
    }
}

/// The config is `css-build.toml` beside `book.toml`, else our table in `book.toml`.
pub fn settings(
    context: &Value,
    overrides: &Overrides,
    warnings: &mut Warnings,
) -> Result<Settings> {
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let (book, book_file) = (&context["config"], root.join("book.toml"));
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
        None => {
            ConfigFile::from_json(table.into()).map_err(|problem| problem.in_file(&book_file))?
        }
    };
    file.language = file
        .language
        .or(book["book"]["language"].as_str().map(str::to_owned));
    let site_url = book["output"]["html"]["site-url"]
        .as_str()
        .and_then(|typed| typed.parse().ok());
    let overrides = Overrides {
        content: Some(root.join(book["book"]["src"].as_str().unwrap_or("src"))),
        base_url: overrides
            .base_url
            .clone()
            .or(site_url.filter(|_| file.base_url.is_none())),
        ..overrides.clone()
    };
    // Ranges of titles, or the newest chapters first, would scramble a book's order.
    Ok(Settings {
        group_above: 0,
        latest: Some(0),
        see_all: SeeAll::Off,
        ..Settings::resolve(root, file, &overrides)
    })
}

const MAX_CONFIG_BYTES: usize = 1 << 20;

/// A book that runs our preprocessor.
pub struct Book {
    root: PathBuf,
    config: Value,
}

impl Book {
    /// Finds the nearest book from `start` upward.
    pub fn above(start: &Path) -> Option<Book> {
        let path = find_upward(start, &["book.toml"])?;
        let config: Value =
            toml::from_str(&decode::read(&path, MAX_CONFIG_BYTES, &mut Warnings::default()).ok()?)
                .ok()?;
        let runs_us = config["preprocessor"]
            .as_object()?
            .iter()
            .any(|(name, table)| {
                name == "css-build"
                    || table["command"]
                        .as_str()
                        .is_some_and(|command| command.contains("css-build"))
            });
        runs_us.then(|| Book {
            root: folder_of(&path).to_owned(),
            config,
        })
    }

    /// The book whose root or sources the content is. With no content at all, it is the book that we are in.
    pub fn of_site(settings: &Settings, overrides: &Overrides) -> Option<Book> {
        let book = Book::above(&settings.content)?;
        let is_named = [&book.root, &book.source_folder()]
            .iter()
            .any(|folder| resolved(folder) == resolved(&settings.content));
        (is_named || (overrides.content.is_none() && !settings.content.exists())).then_some(book)
    }

    pub fn settings(&self, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
        settings(&self.context(), overrides, warnings)
    }

    /// Reads the book as the preprocessor would, but without mdBook.
    pub fn read(&self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        let book = json!({ "items": self.items(warnings)? });
        let (inventory, _) = Input {
            context: self.context(),
            book,
            list: "items",
        }
        .read(settings, warnings)?;
        Ok(inventory)
    }

    pub fn source_folder(&self) -> PathBuf {
        self.root
            .join(self.config["book"]["src"].as_str().unwrap_or("src"))
    }

    pub fn has_file(&self, path: &Path) -> bool {
        path.is_file() && is_within(path, &self.source_folder())
    }

    fn context(&self) -> Value {
        json!({ "root": self.root.to_string_lossy(), "config": self.config })
    }

    fn items(&self, warnings: &mut Warnings) -> Result<Value> {
        let path = self.source_folder().join(summary::FILE_NAME);
        let file = File {
            source: SourcePath::new(summary::FILE_NAME.as_ref()),
            path,
        };
        let outline = summary::read_known(&Document::read(file, warnings)?);
        let entries = &outline.entries;
        // The entries are taken from the last one on, so that each finds its own items complete.
        let mut below: Vec<Vec<Value>> = vec![Vec::new(); entries.len()];
        let mut top = Vec::new();
        for (index, entry) in entries.iter().enumerate().rev() {
            let item = match entry.shape {
                EntryShape::Heading { level: 1 } => {
                    json!({ "PartTitle": entry.text.as_deref().unwrap_or("") })
                }
                EntryShape::Heading { .. } => continue,
                EntryShape::ListItem | EntryShape::Paragraph => {
                    let mut chapter = self.chapter(entry, &outline, warnings)?;
                    chapter["sub_items"] = below[index].drain(..).rev().collect();
                    json!({ "Chapter": chapter })
                }
            };
            match entry
                .parent
                .filter(|&parent| entries[parent].shape == EntryShape::ListItem)
            {
                Some(parent) => below[parent].push(item),
                None => top.push(item),
            }
        }
        Ok(top.into_iter().rev().collect())
    }

    fn chapter(
        &self,
        entry: &OutlineEntry,
        outline: &OutlineFile,
        warnings: &mut Warnings,
    ) -> Result<Value> {
        // mdBook decodes nothing else in a link.
        let source = entry
            .link
            .as_ref()
            .filter(|link| !link.is_empty())
            .map(|link| link.trim_start_matches("./").replace("%20", " "));
        let content = match source
            .as_ref()
            .map(|source| self.source_folder().join(source))
        {
            Some(file) if file.is_file() => decode::read(&file, MAX_PAGE_BYTES, warnings)?,
            Some(file) => {
                let problem = Diagnostic::new(format!(
                    "the outline names {}, which is no page",
                    file.display()
                ));
                let remedy = "correct the path, or run mdbook, which creates the file";
                warnings.add(
                    Flaw::Outline,
                    outline.at_entry(entry, problem).remedy(remedy),
                );
                String::new()
            }
            None => String::new(),
        };
        let number = if entry.shape == EntryShape::ListItem {
            json!([])
        } else {
            Value::Null
        };
        Ok(
            json!({ "name": entry.text, "content": content, "number": number, "path": source, "source_path": source }),
        )
    }
}
