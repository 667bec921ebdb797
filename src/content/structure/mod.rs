//! What the author has said of the site's structure outside its pages: an outline, Hugo's menus, and Docusaurus's categories.

pub mod summary;

use std::path::PathBuf;

use super::front_matter::TAG_KEYS;
use super::source::last_name_in;
use super::{Document, File, SourcePath};
use crate::config::generators::mdbook::BOOK_FILE;
use crate::config::generators::mkdocs::{self, Nav};
use crate::config::{Generator, GeneratorConfig, Settings};
use crate::data::{DataFile, Value};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::paths::{find_upward, is_same_folder};
use crate::{text, url};

#[derive(Clone, Default)]
pub struct Structure {
    pub outline: Option<OutlineFile>,
    /// Whether the outline is the main language's, and so may name pages that are not translated.
    pub is_outline_borrowed: bool,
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
        let summary = documents
            .iter()
            .find(|document| document.file.source.as_str() == summary::FILE_NAME);
        let mut structure = Structure {
            taxonomies: settings
                .taxonomies
                .clone()
                .unwrap_or_else(|| taxonomies(settings)),
            is_book: summary.is_some() || find_upward(&settings.content, &[BOOK_FILE]).is_some(),
            ..Structure::default()
        };
        if settings.outline {
            structure.outline = summary
                .and_then(summary::read)
                .or_else(|| read_nav(settings, warnings));
            structure.categories = assets
                .iter()
                .filter_map(|file| read_category(file, warnings))
                .collect();
            let hugo = settings.generator_configs.get(Generator::Hugo);
            structure.menus = hugo
                .and_then(|config| {
                    let code = settings.language_table.as_deref();
                    let table = ["languages", code.unwrap_or(settings.main_code())];
                    let own =
                        HugoMenus::under(&table, config).filter(|_| !settings.languages.is_empty());
                    own.or_else(|| HugoMenus::under(&[], config))
                })
                .unwrap_or_default();
        }
        structure
    }

    /// Makes this the structure of another `language`. With no outline of its own, its pages take the
    /// places of their originals in that of the `main` language, and keep their own titles.
    pub(super) fn translate(
        &mut self,
        main: &Structure,
        language: Option<&str>,
        settings: &Settings,
    ) {
        self.is_book |= main.is_book;
        if self
            .outline
            .as_ref()
            .is_none_or(|outline| outline.source.is_none())
        {
            self.outline = main.outline.clone();
            self.is_outline_borrowed = true;
            for entry in self
                .outline
                .iter_mut()
                .flat_map(|outline| &mut outline.entries)
            {
                entry.text.take_if(|_| entry.link.is_some());
            }
        }
        let hugo = settings
            .generator_configs
            .get(Generator::Hugo)
            .filter(|_| settings.outline);
        let own_menus = hugo
            .zip(language)
            .and_then(|(config, code)| HugoMenus::under(&["languages", code], config));
        self.menus = own_menus.unwrap_or_default();
    }
}

/// The menus in Hugo's config.
#[derive(Clone, Default)]
pub struct HugoMenus {
    pub path: PathBuf,
    pub text: String,
    /// The entries of each menu, by its name.
    pub by_name: Value,
}

impl HugoMenus {
    /// Finds the menus within the nested `tables` of the config.
    pub fn under(tables: &[&str], config: &GeneratorConfig) -> Option<HugoMenus> {
        let table = config.keys.at(tables);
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
    let found = [Generator::Hugo, Generator::Zola]
        .into_iter()
        .filter_map(|generator| settings.generator_configs.get(generator))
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
#[derive(Clone)]
pub struct OutlineFile {
    pub path: PathBuf,
    /// The file's path in the content folder, if it is a page too.
    pub source: Option<SourcePath>,
    /// The whole file, for a warning to show its line.
    text: String,
    /// The entries are in the order written.
    pub entries: Vec<OutlineEntry>,
}

impl OutlineFile {
    /// Places `problem` at `entry`.
    pub fn at_entry(&self, entry: &OutlineEntry, problem: Diagnostic) -> Diagnostic {
        problem
            .in_file(&self.path)
            .about(entry.link.as_deref().unwrap_or(""))
            .at_line(&self.text, entry.line)
    }
}

#[derive(Clone)]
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

/// Reads the `nav` of a config whose `docs_dir` is the content folder.
fn read_nav(settings: &Settings, warnings: &mut Warnings) -> Option<OutlineFile> {
    let config = settings.generator_configs.get(Generator::Mkdocs)?;
    if !is_same_folder(&config.source_folder(), &settings.content) {
        return None;
    }
    let nav = mkdocs::nav(config)?;
    let outline = parse_nav(&nav);
    if outline.is_none() && (*nav.value != Value::Null || nav.file.fault.is_some()) {
        let problem =
            Diagnostic::new("this outline cannot be read as a list of pages, so it is ignored");
        let remedy = "check its indentation, write each entry as `- Title: page.md`, and quote a title that has a colon";
        warnings.add(
            Flaw::Outline,
            nav.file.at_line(nav.line, problem).remedy(remedy),
        );
    }
    outline
}

/// Returns `None` if the `nav` is no list of pages.
pub fn parse_nav(nav: &Nav<'_>) -> Option<OutlineFile> {
    if !nav.value.is_nested() {
        return None;
    }
    let mut reader = NavParser {
        lines: nav.file.text.lines().collect(),
        line: nav.line,
        entries: Vec::new(),
    };
    reader.add(nav.value, None);
    Some(OutlineFile {
        path: nav.file.path.clone(),
        source: None,
        text: nav.file.text.clone(),
        entries: reader.entries,
    })
}

struct NavParser<'t> {
    lines: Vec<&'t str>,
    /// The line of the latest entry.
    line: usize,
    entries: Vec<OutlineEntry>,
}

impl NavParser<'_> {
    fn add(&mut self, value: &Value, parent: Option<usize>) {
        match value {
            Value::Null => {}
            Value::Text(_) => self.add_page(None, value, parent),
            Value::List(items) => items.iter().for_each(|item| self.add(item, parent)),
            Value::Map(entries) => {
                for (title, value) in entries {
                    let text = Some(text::one_line(title)).filter(|text| !text.is_empty());
                    if let Value::Text(_) = value {
                        self.add_page(text, value, parent);
                        continue;
                    }
                    let (line, section) = (self.find_line(title), self.entries.len());
                    self.entries.push(OutlineEntry {
                        parent,
                        text,
                        link: None,
                        line,
                        shape: EntryShape::ListItem,
                    });
                    self.add(value, Some(section));
                }
            }
        }
    }

    fn add_page(&mut self, text: Option<String>, link: &Value, parent: Option<usize>) {
        let Some(link) = link.text() else { return };
        let line = self.find_line(link);
        // As in Material, a section that begins with a folder's index has that for its own page.
        let source = SourcePath::new(link.trim_start_matches("./").as_ref());
        let is_index = source.is_page()
            && source.index_rank().is_some()
            && !source.folder().is_empty()
            && !url::has_scheme(link);
        let is_first = parent.is_some_and(|section| section + 1 == self.entries.len());
        match self
            .entries
            .last_mut()
            .filter(|section| is_index && is_first && section.link.is_none())
        {
            Some(section) => (section.link, section.line) = (Some(link.to_owned()), line),
            None => self.entries.push(OutlineEntry {
                parent,
                text,
                link: Some(link.to_owned()),
                line,
                shape: EntryShape::ListItem,
            }),
        }
    }

    /// The YAML reader gives no places, so each entry is looked for from the one before it on.
    fn find_line(&mut self, typed: &str) -> usize {
        let mut rest = self.lines.iter().skip(self.line - 1);
        self.line += rest.position(|line| has_scalar(line, typed)).unwrap_or(0);
        self.line
    }
}

/// Whether `typed` stands in `line` as a whole key or value.
fn has_scalar(line: &str, typed: &str) -> bool {
    let is_edge = |c: Option<char>| c.is_none_or(|c| c.is_whitespace() || "\"':,[]{}".contains(c));
    !line.trim_start().starts_with('#')
        && line.match_indices(typed).any(|(start, _)| {
            is_edge(line[..start].chars().next_back())
                && is_edge(line[start + typed.len()..].chars().next())
        })
}

const CATEGORY_FILES: [&str; 3] = ["_category_.json", "_category_.yml", "_category_.yaml"];

/// What one of Docusaurus's `_category_` files says of its folder.
#[derive(Clone)]
pub struct Category {
    pub path: PathBuf,
    pub folder: String,
    pub label: Option<String>,
    pub position: Option<f64>,
    pub page: Option<PageId>,
}

/// Docusaurus's id of the page that stands for the folder.
#[derive(Clone)]
pub struct PageId {
    pub id: String,
    pub line: usize,
    pub line_text: String,
}

fn read_category(file: &File, warnings: &mut Warnings) -> Option<Category> {
    if !CATEGORY_FILES.contains(&last_name_in(file.source.as_str())) {
        return None;
    }
    let data = DataFile::read(&file.path);
    let DataFile { text, value, .. } = &data;
    let line_of = |typed: &str| text::line_at(text, text.rfind(typed).unwrap_or(0));
    let mut warn =
        |problem: Diagnostic, remedy| warnings.add(Flaw::Outline, problem.remedy(remedy));
    if let Some(problem) = data.fault.clone() {
        warn(problem, "check its quotes, commas and indentation");
    } else if value.is_keyless() {
        let problem = Diagnostic::new("this file has no keys, so it is ignored");
        warn(
            data.at_line(1, problem),
            "give it a `label` or a `position`",
        );
    }
    let position = value.get("position").number();
    if position.is_none() && *value.get("position") != Value::Null {
        let problem = Diagnostic::new("`position` cannot be used as it is");
        warn(data.at_line(line_of("position"), problem), "write a number");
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
        path: data.path,
        folder,
        label,
        position,
        page,
    })
}
