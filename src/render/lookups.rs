//! What a site's own templates can look up: the files of `data/`, and other pages. Each is read only
//! if a template names it, since most sites need neither.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tera::{Kwargs, Map, State, TeraResult, Value};

use super::theme::{Theme, files_in};
use super::variables::{Decimals, PageView, data, list};
use super::{Id, Renderer};
use crate::config::Settings;
use crate::content::SourcePath;
use crate::data::{self, DataFile};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::paths::has_extension;
use crate::site::{PerId, bare_path, did_you_mean};
use crate::text::decode;

const DATA_EXTENSIONS: [&str; 5] = ["yaml", "yml", "toml", "json", "csv"];
const MAX_CSV_BYTES: usize = 4 << 20;

/// Every published page, for `get_page` and `get_pages`.
pub struct PageTable {
    pages: PerId<Value>,
    /// Each category has its listed pages, in the author's order.
    below: PerId<Vec<Id>>,
    /// A page is found by the [`bare_path`] of its file, of its folder or of its URL.
    by_path: FxHashMap<String, Id>,
}

impl Renderer<'_, '_> {
    /// Gives the templates the variable `data`, and adds it to the shared hash.
    pub fn add_data(&mut self, warnings: &mut Warnings) -> Result<()> {
        let data = data_variable(&self.theme, self.settings, warnings)?;
        format!("{data:?}").hash(&mut self.shared_hash);
        self.theme.tera.global_context().insert_value("data", data);
        Ok(())
    }

    /// Gives the templates `get_page` and `get_pages`, and adds the pages to the shared hash.
    pub fn add_pages(&mut self) {
        if !self.theme.uses("get_page") && !self.theme.uses("get_pages") {
            return;
        }
        let own = Arc::new(self.page_table());
        let main_pages = &self.bodies.website.main_pages;
        let tables = match main_pages.get() {
            Some(main) if self.bodies.language > 0 => vec![own, Arc::clone(main)],
            _ => vec![Arc::clone(main_pages.get_or_init(|| own))],
        };
        for table in &tables {
            for (page, below) in table.pages.values().zip(table.below.values()) {
                (format!("{page:?}"), below).hash(&mut self.shared_hash);
            }
        }
        let (tera, shared) = (&mut self.theme.tera, tables.clone());
        tera.register_function("get_page", move |arguments: Kwargs, _: &State| {
            let (table, id) = find_in(&tables, arguments.must_get("path")?)?;
            TeraResult::Ok(table.pages[id].clone())
        });
        tera.register_function("get_pages", move |arguments: Kwargs, _: &State| {
            let (table, id) = find_in(&shared, arguments.get("path")?.unwrap_or("/"))?;
            TeraResult::Ok(list(
                table.below[id]
                    .iter()
                    .map(|&page| table.pages[page].clone()),
            ))
        });
    }

    fn page_table(&self) -> PageTable {
        let site = self.site;
        let variable = |&id: &Id| {
            let node = &site[id];
            self.page_variable(PageView {
                node,
                url: &node.url,
                title: node.heading(),
                body: &self.bodies.render_page(id),
                reading: &self.read_on(id),
                noindex: node.visibility().is_noindex,
                is_searchable: self.is_searchable(id),
            })
        };
        let ids = Vec::from_iter(site.nodes.ids());
        let pages: Vec<Value> = ids.par_iter().map(variable).collect();
        let mut by_path = FxHashMap::default();
        by_path.extend(
            site.nodes
                .iter()
                .map(|(id, node)| (bare_path(node.url.as_str()), id)),
        );
        for (id, node) in site.nodes.iter() {
            by_path.extend(node.source_paths().map(|path| (bare_path(path), id)));
        }
        let pages_below = |&id: &Id| {
            let mut pages = site.pages_below(id);
            site.sort_children(id, &mut pages);
            pages
        };
        PageTable {
            pages: pages.into_iter().collect(),
            below: ids.iter().map(pages_below).collect(),
            by_path,
        }
    }
}

/// Reads the files of `data/`, if a template of the `theme` uses them.
pub fn data_variable(theme: &Theme, settings: &Settings, warnings: &mut Warnings) -> Result<Value> {
    let folder = settings.data_files();
    let mut all = DataFolder::default();
    if theme.uses("data") && folder.is_dir() {
        for path in files_in(&folder, &DATA_EXTENSIONS)?.values() {
            let value = read_data(path, warnings)?;
            let name = SourcePath::new(
                &path
                    .strip_prefix(&folder)
                    .unwrap_or(path)
                    .with_extension(""),
            );
            if !all.insert(name.as_str(), data(&value, Decimals::AreNumbers)) {
                let problem = Diagnostic::new(format!(
                    "another file or folder of data/ is also called `{name}`"
                ));
                return Err(problem.in_file(path).remedy("rename one of them"));
            }
        }
    }
    Ok(all.into_value())
}

/// Returns the first of the `tables` that has the path, or else the last one's error.
fn find_in<'t>(tables: &'t [Arc<PageTable>], typed: &str) -> TeraResult<(&'t PageTable, Id)> {
    let found = tables
        .iter()
        .map(|table| table.find(typed).map(|id| (&**table, id)));
    found
        .reduce(Result::or)
        .unwrap_or_else(|| Err(tera::Error::message("the site has no pages")))
}

impl PageTable {
    fn find(&self, typed: &str) -> TeraResult<Id> {
        let path = bare_path(typed.trim_start_matches("@/"));
        self.by_path.get(&path).copied().ok_or_else(|| {
            let mut known = Vec::from_iter(self.by_path.keys().map(String::as_str));
            known.sort_unstable();
            let remedy = did_you_mean(&path, known, "give its path in the content folder");
            tera::Error::message(format!(
                "no published page or section is at `{typed}`; {remedy}"
            ))
        })
    }
}

#[derive(Default)]
struct DataFolder {
    files: BTreeMap<String, Value>,
    folders: BTreeMap<String, DataFolder>,
}

impl DataFolder {
    /// Says whether the `path` was free.
    fn insert(&mut self, path: &str, value: Value) -> bool {
        match path.split_once('/') {
            Some((name, rest)) => {
                !self.files.contains_key(name)
                    && self
                        .folders
                        .entry(name.into())
                        .or_default()
                        .insert(rest, value)
            }
            None => {
                !self.folders.contains_key(path) && self.files.insert(path.into(), value).is_none()
            }
        }
    }

    fn into_value(mut self) -> Value {
        let folders = self.folders.into_iter();
        self.files
            .extend(folders.map(|(name, folder)| (name, folder.into_value())));
        let entries = self.files.into_iter();
        entries
            .map(|(name, value)| (name.into(), value))
            .collect::<Map>()
            .into()
    }
}

fn read_data(path: &Path, warnings: &mut Warnings) -> Result<data::Value> {
    if has_extension(path, &["csv"]) {
        return read_csv(&decode::read(path, MAX_CSV_BYTES, warnings)?, path);
    }
    let file = DataFile::read(path);
    match file.fault {
        Some(fault) if fault.advice().is_none() => {
            Err(fault.remedy("check the quotes, brackets and indentation"))
        }
        Some(fault) => Err(fault),
        None => Ok(file.value),
    }
}

/// Each row becomes a map, by the names in the first.
fn read_csv(text: &str, path: &Path) -> Result<data::Value> {
    let header = text.trim_start().lines().next().unwrap_or("");
    // Spreadsheets in much of Europe write semicolons.
    let delimiter = [b',', b';', b'\t']
        .into_iter()
        .find(|it| header.as_bytes().contains(it));
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter.unwrap_or(b','))
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let failed = |error: csv::Error| {
        let line = error.position().map_or(1, |place| place.line() as usize);
        Diagnostic::new("this row does not have one value for each name in the first")
            .in_file(path)
            .at_line(text, line)
            .remedy("put a value that has a comma in double quotes")
    };
    let names = reader.headers().map_err(failed)?.clone();
    let mut rows = Vec::new();
    for row in reader.records() {
        let row = row.map_err(failed)?;
        let cells = names.iter().zip(&row);
        let cells = cells.map(|(name, text)| (name.to_owned(), data::Value::Text(text.to_owned())));
        rows.push(data::Value::Map(cells.collect()));
    }
    Ok(data::Value::List(rows))
}
