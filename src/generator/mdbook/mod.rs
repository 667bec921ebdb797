//! A book, from what mdBook sends its preprocessors or from its files.
//!
//! It is kept as untyped JSON, since mdBook 0.4 and 0.5 name its list differently.

mod book;
mod chapters;

use std::path::Path;

use serde_json::Value;

pub use book::Book;
pub use chapters::Place;

use super::inventory::{Inventory, Pages, Part};
use super::outlines::{self, Matches, Outline};
use crate::config::{CONFIG_FILE, ConfigFile, Overrides, SeeAll, Settings};
use crate::content::publishing::Policy;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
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

/// Where the outline's items are in the book.
pub struct Contents {
    /// `None` for a part.
    pub places: Vec<Option<Place>>,
    /// The item that is also the book's front page.
    pub landing: Option<usize>,
}

impl Input {
    pub fn parse(input: &[u8]) -> Result<Input> {
        let not_mdbook = |reason: String| {
            Diagnostic::new(format!("the input is not what mdBook sends: {reason}"))
                .remedy("add [preprocessor.css-build] with command = \"css-build mdbook\" to book.toml, and run mdbook")
        };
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

    /// Also takes the front matter out of the chapters.
    pub fn read(
        &mut self,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<(Inventory, Contents)> {
        let mut chapters = Chapters::new(&settings.content, Policy::new(settings)?);
        let outline = Outline {
            items: chapters.read(&mut self.book[self.list], &[], warnings)?,
            ..Outline::default()
        };
        let pages = Pages::InOutline(outlines::resolve(
            &outline,
            0,
            &chapters.documents,
            &mut Matches::default(),
        )?);
        let inventory = Inventory {
            parts: vec![Part {
                name: None,
                language: None,
                pages,
            }],
            ..Inventory::default()
        };
        Ok((
            inventory,
            Contents {
                places: chapters.places,
                landing: chapters.landing,
            },
        ))
    }
}

impl Book {
    pub fn settings(&self, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
        settings(&self.context(), overrides, warnings)
    }

    /// As the preprocessor would, but without mdBook.
    pub fn read(&self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        let book = serde_json::json!({ "items": self.items(warnings)? });
        let (inventory, _) = Input {
            context: self.context(),
            book,
            list: "items",
        }
        .read(settings, warnings)?;
        Ok(inventory)
    }
}

/// The config is `css-build.toml` beside `book.toml`, else our table in `book.toml`.
pub fn settings(
    context: &Value,
    overrides: &Overrides,
    warnings: &mut Warnings,
) -> Result<Settings> {
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let config = overrides
        .config
        .clone()
        .or_else(|| Some(root.join(CONFIG_FILE)).filter(|path| path.is_file()));
    let mut table = context["config"]["preprocessor"]["css-build"]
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
                        .in_file(root.join("book.toml"))
                        .remedy("move our keys to that file"),
                );
            }
            ConfigFile::read(&path, warnings)?
        }
        None => ConfigFile::from_json(table.into())
            .map_err(|problem| problem.in_file(root.join("book.toml")))?,
    };
    file.language = file.language.or(context["config"]["book"]["language"]
        .as_str()
        .map(str::to_owned));
    let site_url = context["config"]["output"]["html"]["site-url"]
        .as_str()
        .and_then(|typed| typed.parse().ok());
    let overrides = Overrides {
        content: Some(root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"))),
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
