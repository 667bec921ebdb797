//! The `nav` of `mkdocs.yml`.

use super::{Entry, OutlineFile, Shape};
use crate::config::{Generator, Settings};
use crate::content::SourcePath;
use crate::content::foreign::{self, ForeignConfig};
use crate::content::front_matter::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::paths::{folder_of, resolved};
use crate::text::{self, GENERATED_MARK};

/// Where the author's `nav` is kept, under `extra`, once an export has taken its place.
const KEPT_NAV: &str = "css_build_outline";

/// So that configs which inherit from each other come to an end.
const MOST_INHERITED: usize = 8;

/// `own`, and then each config that it inherits. The `nav` that an export wrote is ours, and not the author's.
pub fn configs(own: ForeignConfig) -> Vec<ForeignConfig> {
    let inherited = |config: &ForeignConfig| {
        Some(ForeignConfig::read(
            folder_of(&config.path).join(config.value.get("INHERIT").text()?),
        ))
    };
    let is_authors = |config: &ForeignConfig| {
        !config
            .text
            .lines()
            .next()
            .unwrap_or("")
            .contains(GENERATED_MARK)
    };
    std::iter::successors(Some(own), inherited)
        .take(MOST_INHERITED)
        .filter(is_authors)
        .collect()
}

pub fn read(settings: &Settings, warnings: &mut Warnings) -> Option<OutlineFile> {
    let own = ForeignConfig::read(foreign::find(Generator::Mkdocs, settings)?);
    let root = folder_of(&own.path).to_owned();
    let configs = configs(own);
    // Of `!ENV [NAME, default]`, the default.
    let docs_dir = configs
        .iter()
        .find_map(|config| config.value.get("docs_dir").texts().pop());
    if resolved(&root.join(docs_dir.unwrap_or("docs"))) != resolved(&settings.content) {
        return None;
    }
    let config = configs
        .iter()
        .find(|config| *nav_in(config) != Value::Null || line_of_nav(config).is_some())?;
    let (nav, line) = (nav_in(config), line_of_nav(config).unwrap_or(1));
    if !matches!(nav, Value::List(_) | Value::Map(_)) {
        if *nav != Value::Null || config.fault.is_some() {
            let problem =
                Diagnostic::new("this outline cannot be read as a list of pages, so it is ignored");
            let remedy = "check its indentation, write each entry as `- Title: page.md`, and quote a title that has a colon";
            warnings.add(
                Flaw::Outline,
                problem
                    .in_file(&config.path)
                    .at_line(&config.text, line)
                    .remedy(remedy),
            );
        }
        return None;
    }
    let mut reader = Reader {
        lines: config.text.lines().collect(),
        line,
        entries: Vec::new(),
    };
    reader.add(nav, None);
    let lines = config.text.lines().map(str::to_owned).collect();
    Some(OutlineFile {
        path: config.path.clone(),
        source: None,
        lines,
        entries: reader.entries,
    })
}

pub fn nav_in(config: &ForeignConfig) -> &Value {
    match config.value.get("nav") {
        Value::Null => config.value.get("extra").get(KEPT_NAV),
        nav => nav,
    }
}

fn line_of_nav(config: &ForeignConfig) -> Option<usize> {
    let starts_it =
        |line: &str| line.starts_with("nav:") || line.trim_start().starts_with(KEPT_NAV);
    Some(1 + config.text.lines().position(starts_it)?)
}

struct Reader<'t> {
    lines: Vec<&'t str>,
    /// That of the latest entry.
    line: usize,
    entries: Vec<Entry>,
}

impl Reader<'_> {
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
                    self.entries.push(Entry {
                        parent,
                        text,
                        link: None,
                        line,
                        shape: Shape::ListItem,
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
        let is_index =
            source.is_page() && source.index_rank().is_some() && !source.folder().is_empty();
        let is_first = parent.is_some_and(|section| section + 1 == self.entries.len());
        match self
            .entries
            .last_mut()
            .filter(|section| is_index && is_first && section.link.is_none())
        {
            Some(section) => (section.link, section.line) = (Some(link.to_owned()), line),
            None => self.entries.push(Entry {
                parent,
                text,
                link: Some(link.to_owned()),
                line,
                shape: Shape::ListItem,
            }),
        }
    }

    /// The YAML reader gives no places, so each entry is looked for from the one before it on.
    fn find_line(&mut self, typed: &str) -> usize {
        let is_edge = |c: char| c.is_whitespace() || "\"':,[]{}".contains(c);
        let has_it = |line: &&str| {
            let stands_alone = |(start, _): (usize, &str)| {
                let (before, after) = (&line[..start], &line[start + typed.len()..]);
                before.chars().next_back().is_none_or(is_edge)
                    && after.chars().next().is_none_or(is_edge)
            };
            !line.trim_start().starts_with('#') && line.match_indices(typed).any(stands_alone)
        };
        self.line += self
            .lines
            .iter()
            .skip(self.line - 1)
            .position(has_it)
            .unwrap_or(0);
        self.line
    }
}
