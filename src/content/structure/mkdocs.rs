//! The `nav` of `mkdocs.yml`.

use super::{EntryShape, OutlineEntry, OutlineFile};
use crate::config::generators::mkdocs::{self, Nav};
use crate::config::{Generator, Settings};
use crate::content::SourcePath;
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::paths::resolved;
use crate::{text, url};

/// Reads the `nav` of a config whose `docs_dir` is the content folder.
pub fn read(settings: &Settings, warnings: &mut Warnings) -> Option<OutlineFile> {
    let config = settings.generator_configs.get(Generator::Mkdocs)?;
    if resolved(&config.source_folder()) != resolved(&settings.content) {
        return None;
    }
    let nav = mkdocs::nav(config)?;
    let outline = parse(&nav);
    if outline.is_none() && (*nav.value != Value::Null || nav.file.fault.is_some()) {
        let problem = Diagnostic::new("this outline cannot be read as a list of pages, so it is ignored")
.in_file(&nav.file.path)
.at_line(&nav.file.text, nav.line)
.remedy("check its indentation, write each entry as `- Title: page.md`, and quote a title that has a colon");
        warnings.add(Flaw::Outline, problem);
    }
    outline
}

/// Returns `None` if the `nav` is no list of pages.
pub fn parse(nav: &Nav<'_>) -> Option<OutlineFile> {
    if !matches!(nav.value, Value::List(_) | Value::Map(_)) {
        return None;
    }
    let lines = nav.file.text.lines().map(str::to_owned).collect();
    let mut reader = NavParser {
        lines,
        line: nav.line,
        entries: Vec::new(),
    };
    reader.add(nav.value, None);
    Some(OutlineFile {
        path: nav.file.path.clone(),
        source: None,
        lines: reader.lines,
        entries: reader.entries,
    })
}

struct NavParser {
    lines: Vec<String>,
    /// The line of the latest entry.
    line: usize,
    entries: Vec<OutlineEntry>,
}

impl NavParser {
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
