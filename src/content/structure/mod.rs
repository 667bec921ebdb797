//! What the author has said of the site's structure outside its pages.

pub mod mkdocs;

pub mod summary;

use std::path::PathBuf;

use super::front_matter::TAG_KEYS;
use super::{Document, File};
use crate::config::{Generator, GeneratorConfig, Settings};
use crate::content::SourcePath;
use crate::content::source::last_name_in;
use crate::data::{DataFile, Value};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::paths::find_upward;
use crate::text;

#[derive(Default)]
pub struct Structure {
    pub outline: Option<OutlineFile>,
    pub categories: Vec<Category>,
    pub menus: HugoMenus,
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
            categories: assets
                .iter()
                .filter_map(|file| read_category(file, warnings))
                .collect(),
            menus: hugo
                .and_then(|config| HugoMenus::under(&[], config))
                .unwrap_or_default(),
            taxonomies,
            is_book,
        }
    }
}

/// The menus in Hugo's config.
#[derive(Default)]
pub struct HugoMenus {
    pub path: PathBuf,
    pub text: String,
    /// The entries of each menu, by its name.
    pub by_name: Value,
}

impl HugoMenus {
    /// Finds the menus within the nested `tables` of the config.
    pub fn under(tables: &[&str], config: &GeneratorConfig) -> Option<HugoMenus> {
        let table = tables
            .iter()
            .fold(&config.keys, |table, key| table.get(key));
        let key = ["menus", "menu"].into_iter().find(|key| table.has(key))?;
        let file = config.file_with(&[tables, &[key]].concat())?;
        Some(HugoMenus {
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

/// An outline that has a file to itself: `SUMMARY.md`, or the `nav` of `mkdocs.yml`.
pub struct OutlineFile {
    pub path: PathBuf,
    /// The file's path in the content folder, if it is a page too.
    pub source: Option<SourcePath>,
    /// The whole file, for a warning to show its line.
    pub lines: Vec<String>,
    /// The entries are in the order written.
    pub entries: Vec<OutlineEntry>,
}

impl OutlineFile {
    /// Places `problem` at `entry`.
    pub fn at_entry(&self, entry: &OutlineEntry, problem: Diagnostic) -> Diagnostic {
        let line = self
            .lines
            .get(entry.line.saturating_sub(1))
            .map_or("", String::as_str);
        problem
            .in_file(&self.path)
            .on_line(entry.line)
            .about(entry.link.as_deref().unwrap_or(""))
            .showing(line)
    }
}

pub struct OutlineEntry {
    /// The earlier entry that this one stands under.
    pub parent: Option<usize>,
    pub text: Option<String>,
    /// The link as typed, which is empty for a chapter that is not written yet.
    pub link: Option<String>,
    pub line: usize,
    pub shape: EntryShape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EntryShape {
    Heading {
        level: usize,
    },
    ListItem,
    /// A link outside the lists, such as a preface.
    Paragraph,
}

const CATEGORY_FILES: [&str; 3] = ["_category_.json", "_category_.yml", "_category_.yaml"];

/// What one of Docusaurus's `_category_` files says of its folder.
pub struct Category {
    pub path: PathBuf,
    pub folder: String,
    pub label: Option<String>,
    pub position: Option<f64>,
    pub page: Option<PageId>,
}

/// Docusaurus's id of the page that stands for the folder.
pub struct PageId {
    pub id: String,
    pub line: usize,
    pub line_text: String,
}

fn read_category(file: &File, warnings: &mut Warnings) -> Option<Category> {
    if !CATEGORY_FILES.contains(&last_name_in(file.source.as_str())) {
        return None;
    }
    let DataFile {
        path,
        text,
        value,
        fault,
        ..
    } = DataFile::read(&file.path);
    let line_of = |typed: &str| text::line_at(&text, text.rfind(typed).unwrap_or(0));
    if let Some(problem) = fault {
        warnings.add(
            Flaw::Outline,
            problem.remedy("check its quotes, commas and indentation"),
        );
    } else if matches!(value, Value::Text(_) | Value::List(_)) {
        let problem = Diagnostic::new("this file has no keys, so it is ignored")
            .in_file(&path)
            .at_line(&text, 1);
        warnings.add(
            Flaw::Outline,
            problem.remedy("give it a `label` or a `position`"),
        );
    }
    let position = value.get("position").number();
    if position.is_none() && *value.get("position") != Value::Null {
        let problem = Diagnostic::new("`position` cannot be used as it is").in_file(&path);
        warnings.add(
            Flaw::Outline,
            problem
                .at_line(&text, line_of("position"))
                .remedy("write a number"),
        );
    }
    let page = value.get("link").get("id").text().map(|id| {
        let line = line_of(id);
        PageId {
            id: id.to_owned(),
            line,
            line_text: text.lines().nth(line - 1).unwrap_or("").to_owned(),
        }
    });
    let label = value.get("label").text().map(text::one_line);
    let folder = Some(file.source.folder().to_owned()).filter(|folder| !folder.is_empty())?;
    Some(Category {
        path,
        folder,
        label,
        position,
        page,
    })
}
