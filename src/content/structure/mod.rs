//! What the author has said of the site's structure outside its pages.

mod categories;
mod hugo_and_zola;
pub mod mkdocs;
mod outline_file;
pub mod summary;

use std::path::PathBuf;

pub use categories::Category;
pub use hugo_and_zola::Menus;
pub use outline_file::{Entry, OutlineFile, Shape};

use super::{Document, File, foreign};
use crate::config::{Generator, Settings};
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
        let configs = hugo_and_zola::Configs::find(settings);
        let taxonomies = settings
            .taxonomies
            .clone()
            .unwrap_or_else(|| configs.taxonomies());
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
            menus: configs.menus(),
            taxonomies,
            is_book,
        }
    }

    /// The files outside the content folder that it is read from.
    pub fn config_files(settings: &Settings) -> Vec<PathBuf> {
        let mut files = hugo_and_zola::paths(settings);
        files.extend(foreign::find(Generator::Mkdocs, settings));
        files
    }
}
