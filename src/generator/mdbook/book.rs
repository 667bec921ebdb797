//! A book read from its files, in the form that mdBook would send it in.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::config::{Overrides, Settings};
use crate::content::limits::MAX_PAGE_BYTES;
use crate::content::structure::{Entry, OutlineFile, Shape, summary};
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{find_upward, folder_of, resolved};
use crate::text::decode;

const MAX_CONFIG_BYTES: usize = 1 << 20;

/// A book that runs our preprocessor.
pub struct Book {
    root: PathBuf,
    config: Value,
}

impl Book {
    /// The nearest one from `start` upward.
    pub fn above(start: &Path) -> Option<Book> {
        let path = find_upward(start, &["book.toml"])?;
        let config: Value =
            toml::from_str(&decode::read(&path, MAX_CONFIG_BYTES, &mut Warnings::default()).ok()?)
                .ok()?;
        let is_ours = |(name, table): (&String, &Value)| {
            name == "css-build"
                || table["command"]
                    .as_str()
                    .is_some_and(|command| command.contains("css-build"))
        };
        let runs_us = config["preprocessor"].as_object()?.iter().any(is_ours);
        runs_us.then(|| Book {
            root: folder_of(&path).to_owned(),
            config,
        })
    }

    /// The book whose root or sources the content is. With no content at all, the one that we are in.
    pub fn of_site(settings: &Settings, overrides: &Overrides) -> Option<Book> {
        let book = Book::above(&settings.content)?;
        let is_named = [&book.root, &book.source_folder()]
            .iter()
            .any(|folder| resolved(folder) == resolved(&settings.content));
        (is_named || (overrides.content.is_none() && !settings.content.exists())).then_some(book)
    }

    pub fn source_folder(&self) -> PathBuf {
        self.root
            .join(self.config["book"]["src"].as_str().unwrap_or("src"))
    }

    pub fn has_file(&self, path: &Path) -> bool {
        path.is_file() && resolved(path).starts_with(resolved(&self.source_folder()))
    }

    pub(super) fn context(&self) -> Value {
        json!({ "root": self.root.to_string_lossy(), "config": self.config })
    }

    pub(super) fn items(&self, warnings: &mut Warnings) -> Result<Value> {
        let path = self.source_folder().join(summary::FILE_NAME);
        let text = decode::read(&path, MAX_PAGE_BYTES, warnings)?;
        let file = File {
            source: SourcePath::new(summary::FILE_NAME.as_ref()),
            path,
        };
        let outline = summary::read_known(&Document::parse(file, text, warnings)?);
        let entries = &outline.entries;
        // From the last entry on, so that each finds its own items complete.
        let mut below: Vec<Vec<Value>> = vec![Vec::new(); entries.len()];
        let mut top = Vec::new();
        for (index, entry) in entries.iter().enumerate().rev() {
            let item = match entry.shape {
                Shape::Heading { level: 1 } => {
                    json!({ "PartTitle": entry.text.as_deref().unwrap_or("") })
                }
                Shape::Heading { .. } => continue,
                Shape::ListItem | Shape::Paragraph => {
                    let mut chapter = self.chapter(entry, &outline, warnings)?;
                    chapter["sub_items"] = below[index].drain(..).rev().collect();
                    json!({ "Chapter": chapter })
                }
            };
            match entry
                .parent
                .filter(|&parent| entries[parent].shape == Shape::ListItem)
            {
                Some(parent) => below[parent].push(item),
                None => top.push(item),
            }
        }
        Ok(top.into_iter().rev().collect())
    }

    fn chapter(
        &self,
        entry: &Entry,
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
        let number = if entry.shape == Shape::ListItem {
            json!([])
        } else {
            Value::Null
        };
        Ok(
            json!({ "name": entry.text, "content": content, "number": number, "path": source, "source_path": source }),
        )
    }
}
