//! Docusaurus's `_category_.json` and `_category_.yml`.

use std::path::PathBuf;

use crate::content::File;
use crate::content::source::last_name_in;
use crate::data::{DataFile, Value};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text;

const FILE_NAMES: [&str; 3] = ["_category_.json", "_category_.yml", "_category_.yaml"];

/// What such a file says of its folder.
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

pub fn read(assets: &[File], warnings: &mut Warnings) -> Vec<Category> {
    let files = assets
        .iter()
        .filter(|file| FILE_NAMES.contains(&last_name_in(file.source.as_str())));
    files.filter_map(|file| read_one(file, warnings)).collect()
}

fn read_one(file: &File, warnings: &mut Warnings) -> Option<Category> {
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
