//! The built-in templates, and the site's own that override them file by file.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use tera::{Context, ErrorKind, Tera};

use super::file_names::STYLESHEET;
use super::words;
use crate::config::{SeeAll, Settings};
use crate::content::{SourcePath, is_hidden, is_litter};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::text::{decode, offset_of};

const MAX_TEMPLATE_BYTES: usize = 8 << 20;

/// Files of `templates/` with other extensions are not read.
const EXTENSIONS: [&str; 6] = ["html", "css", "js", "svg", "xml", "txt"];

macro_rules! embed {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

pub const BUILT_IN_TEMPLATES: [(&str, &str); 10] = embed!(
    "base.html",
    "page.html",
    "index.html",
    "css-build/link.html",
    "css-build/elsewhere.html",
    "css-build/reading.html",
    "listing.html",
    "404.html",
    "search.html",
    "theme.css"
);

pub struct Theme {
    tera: Tera,
    pub stylesheet: String,
    /// A hash of the templates.
    pub digest: u64,
    /// Where each of the site's own templates is.
    paths: BTreeMap<String, PathBuf>,
    sources: BTreeMap<String, String>,
}

impl Theme {
    pub fn load(settings: &Settings, warnings: &mut Warnings) -> Result<Theme> {
        let mut sources: BTreeMap<String, String> = BUILT_IN_TEMPLATES
            .iter()
            .map(|&(name, source)| (name.into(), source.into()))
            .collect();
        let mut paths = BTreeMap::new();
        for (name, path) in settings
            .templates
            .as_deref()
            .filter(|folder| folder.is_dir())
            .map(own_files)
            .transpose()?
            .unwrap_or_default()
        {
            sources.insert(
                name.clone(),
                decode::read(&path, MAX_TEMPLATE_BYTES, warnings)?,
            );
            paths.insert(name, path);
        }
        if settings.see_all == SeeAll::Inline {
            warn_if_members_are_not_shown(&paths, &sources, warnings);
        }
        words::warn_of_unused(
            settings,
            paths.keys().filter_map(|name| sources.get(name)),
            warnings,
        );
        words::warn_of_wrong_placeholders(settings, warnings);
        let stylesheet = sources.remove(STYLESHEET).unwrap_or_default();
        let digest = xxhash_rust::xxh3::xxh3_64(format!("{sources:?}").as_bytes());
        let mut theme = Theme {
            tera: Tera::default(),
            stylesheet,
            digest,
            paths,
            sources,
        };
        words::register(&mut theme.tera, &settings.language);
        theme
            .tera
            .add_raw_templates(&theme.sources)
            .map_err(|error| theme.explain(&error))?;
        Ok(theme)
    }

    pub fn set_global(&mut self, name: &'static str, value: tera::Value) {
        self.tera.global_context().insert_value(name, value);
    }

    /// Replaces the contents of `out` with the rendered template.
    pub fn render(&self, template: &str, context: &Context, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        self.tera
            .render_to(template, context, out)
            .map_err(|error| self.explain(&error))
    }

    /// `problem`, placed where one of the site's own templates in `circle` names one in it.
    fn at_own_link_in(&self, circle: &[&String], problem: Diagnostic) -> Diagnostic {
        for &name in circle {
            let (Some(path), Some(source)) = (self.paths.get(name), self.sources.get(name)) else {
                continue;
            };
            if let Some(place) = circle.iter().find_map(|other| quoted_place(other, source)) {
                return problem.in_file(path).at(source, place);
            }
        }
        problem
    }

    fn explain(&self, error: &tera::Error) -> Diagnostic {
        let source_of = |name: &str| self.sources.get(name).map_or("", String::as_str);
        let path_of = |name: &str| {
            self.paths
                .get(name)
                .cloned()
                .unwrap_or_else(|| format!("built-in {name}").into())
        };
        let remedy = "templates are Tera 2, and see the variables site, page, children, blocks, elsewhere, breadcrumbs, members, see_all, read_on and words";
        match error.kind() {
            ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) => {
                Diagnostic::new(report.message())
                    .in_file(path_of(report.filename()))
                    .at(source_of(report.filename()), report.span().range.clone())
                    .remedy(remedy)
            }
            ErrorKind::MissingParent { current, parent } => {
                let place = quoted_place(parent, source_of(current)).unwrap_or_default();
                Diagnostic::new(error.to_string())
                    .in_file(path_of(current))
                    .at(source_of(current), place)
                    .remedy("extend base.html, or add that template")
            }
            ErrorKind::CircularExtend {
                tpl,
                inheritance_chain: chain,
            }
            | ErrorKind::CircularInclude {
                tpl,
                include_chain: chain,
            } => {
                let circle: Vec<&String> = chain.iter().chain([tpl]).collect();
                let problem = Diagnostic::new(error.to_string())
                    .in_file(path_of(tpl))
                    .remedy("a template that overrides a built-in one cannot also use it");
                self.at_own_link_in(&circle, problem)
            }
            _ => match Drawn::parse(&error.to_string()) {
                Some(Drawn {
                    message,
                    template,
                    line,
                    column,
                }) => {
                    let source = source_of(template);
                    let typed = source.lines().nth(line.saturating_sub(1)).unwrap_or("");
                    let within = typed
                        .char_indices()
                        .nth(column.saturating_sub(1))
                        .map_or(0, |(offset, _)| offset);
                    let start = offset_of(source, line, within + 1);
                    Diagnostic::new(message)
                        .in_file(path_of(template))
                        .at(source, start..start)
                        .remedy(remedy)
                }
                None => Diagnostic::new(format!("a template is at fault:\n{error}")).remedy(remedy),
            },
        }
    }
}

/// Where `source` first has `name` in quotes.
fn quoted_place(name: &str, source: &str) -> Option<Range<usize>> {
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let mut places = source
        .match_indices(name)
        .map(|(start, _)| start..start + name.len());
    places.find(|place| {
        source[..place.start].ends_with(QUOTES) && source[place.end..].starts_with(QUOTES)
    })
}

/// The first fault of a report that Tera gives only as text, as it does for an unknown filter or include.
struct Drawn<'d> {
    message: &'d str,
    template: &'d str,
    line: usize,
    /// In characters, from 1.
    column: usize,
}

impl Drawn<'_> {
    fn parse(report: &str) -> Option<Drawn<'_>> {
        let mut lines = report.lines();
        let message = lines.next()?.strip_prefix("error: ")?;
        let (place, column) = lines
            .next()?
            .trim_start()
            .strip_prefix("--> ")?
            .rsplit_once(':')?;
        let (template, line) = place.rsplit_once(':')?;
        Some(Drawn {
            message,
            template,
            line: line.parse().ok()?,
            column: column.parse().ok()?,
        })
    }
}

/// Only the built-in `index.html` shows `members` unasked. A listing's own use of them does not count.
fn warn_if_members_are_not_shown(
    own_paths: &BTreeMap<String, PathBuf>,
    sources: &BTreeMap<String, String>,
    warnings: &mut Warnings,
) {
    let Some(index) = own_paths.get("index.html") else {
        return;
    };
    let mut own_sources = own_paths
        .keys()
        .filter(|name| *name != "listing.html")
        .filter_map(|name| sources.get(name));
    if !own_sources.any(|source| source.contains("members") || source.contains("elsewhere.html")) {
        let problem = Diagnostic::new(
            "see_all = \"inline\" has no effect, since this template does not show `members`",
        );
        let remedy = "add {% include \"css-build/elsewhere.html\" %} after its links";
        warnings.add(Flaw::Value, problem.in_file(index).remedy(remedy));
    }
}

fn own_files(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    let walk = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter();
    for entry in walk.filter_entry(|entry| {
        entry.depth() == 0 || !(is_hidden(entry.path()) || is_litter(entry.path()))
    }) {
        let entry = entry.map_err(|error| {
            Diagnostic::new(format!("cannot read the templates: {error}")).in_file(folder)
        })?;
        let is_template = entry
            .path()
            .extension()
            .is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known));
        if is_template && entry.path().is_file() {
            files.push((
                SourcePath::new(entry.relative_path()).to_string(),
                entry.into_path(),
            ));
        }
    }
    Ok(files)
}
