//! The built-in templates, the site's own that override them file by file, and the words that
//! templates get as `words.latest` or from `say(word="more", count=3)`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use regex::Regex;
use tera::{Context, ErrorKind, Kwargs, Map, State, Tera, TeraResult, Value};

use super::branding::accent_rules;
use super::extras::{SEARCH_SCRIPT, STYLESHEET};
use super::{Result, Warnings};
use crate::config::{Lists, SHORTCODES_FOLDER, Settings};
use crate::content::{SourcePath, is_hidden, is_litter};
use crate::diagnostic::{Diagnostic, Flaw, nearest};
use crate::language::{Language, Words};
use crate::markdown;
use crate::paths::has_extension;
use crate::text::{decode, offset_of};

const MAX_TEMPLATE_BYTES: usize = 8 << 20;

/// Files of `templates/` with other extensions are not read.
const EXTENSIONS: [&str; 6] = ["html", "css", "js", "svg", "xml", "txt"];

macro_rules! embed {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

pub const BUILT_IN_TEMPLATES: [(&str, &str); 18] = embed!(
    "base.html",
    "page.html",
    "index.html",
    "css-build/changes.html",
    "css-build/chapter.html",
    "css-build/menu.html",
    "css-build/languages.html",
    "css-build/link.html",
    "css-build/elsewhere.html",
    "css-build/picture.html",
    "css-build/reading.html",
    "css-build/related.html",
    "css-build/toc.html",
    "listing.html",
    "404.html",
    "search.html",
    "theme-search.js",
    "theme.css"
);

#[derive(Default)]
pub struct Theme {
    pub tera: Tera,
    pub stylesheet: String,
    pub search_script: String,
    /// A hash of the templates.
    pub digest: u64,
    /// Where each of the site's own templates is.
    paths: BTreeMap<String, PathBuf>,
    sources: BTreeMap<String, String>,
}

impl Theme {
    pub fn load(settings: &Settings, warnings: &mut Warnings) -> Result<Theme> {
        let mut theme = Theme::default();
        for (name, source) in BUILT_IN_TEMPLATES {
            theme.sources.insert(name.into(), source.into());
        }
        if let Some(folder) = &settings.templates
            && folder.is_dir()
        {
            theme.paths = files_in(folder, &EXTENSIONS)?;
        }
        for (name, path) in &theme.paths {
            theme.sources.insert(
                name.clone(),
                decode::read(path, MAX_TEMPLATE_BYTES, warnings)?,
            );
        }
        if settings.lists == Lists::Whole {
            theme.warn_if_members_are_not_shown(warnings);
        }
        theme.warn_of_own_words(settings, warnings);
        theme.stylesheet = theme.sources.remove(STYLESHEET).unwrap_or_default();
        theme
            .stylesheet
            .extend(settings.theme.accent.as_ref().map(accent_rules));
        theme.search_script = theme.sources.remove(SEARCH_SCRIPT).unwrap_or_default();
        // A page that calls a shortcode is always rendered, so an edit to one need not touch the others.
        let includes_shortcodes = theme
            .own_sources()
            .any(|source| source.contains("shortcodes/"));
        let shown = theme
            .sources
            .iter()
            .filter(|(name, _)| includes_shortcodes || shortcode_name(name).is_none());
        theme.digest =
            xxhash_rust::xxh3::xxh3_64(format!("{:?}", Vec::from_iter(shown)).as_bytes());
        theme.tera.register_filter("markdown", markdown_filter);
        register_words(&mut theme.tera, &settings.language);
        Ok(theme)
    }

    /// This must come after the last function is registered.
    pub fn compile(&mut self) -> Result<()> {
        let result = self.tera.add_raw_templates(&self.sources);
        result.map_err(|error| self.explain(&error))
    }

    /// Returns the names of the site's own shortcodes.
    pub fn shortcodes(&self) -> impl Iterator<Item = &str> {
        self.paths.keys().filter_map(|name| shortcode_name(name))
    }

    /// Whether a shortcode may use the variable or the filter `name`, itself or by another template.
    pub fn shortcode_uses(&self, shortcode: &str, name: &str) -> bool {
        let source = self.source_of(&format!("{SHORTCODES_FOLDER}/{shortcode}.html"));
        [name, "include", "extends"]
            .iter()
            .any(|word| uses_global(source, word))
    }

    /// Drops all templates but the shortcodes that can be compiled on their own.
    pub fn keep_sound_shortcodes(&mut self) {
        let tera = &self.tera;
        self.sources.retain(|name, source| {
            shortcode_name(name).is_some() && tera.clone().add_raw_template(name, source).is_ok()
        });
        self.paths.retain(|name, _| self.sources.contains_key(name));
    }

    /// Returns the site's own template that a page's `template:` names.
    pub fn own_template(&self, typed: &str) -> Option<&str> {
        let typed = typed.trim_start_matches("templates/");
        let mut names = self.own_pages();
        names.find(|name| *name == typed || name.strip_suffix(".html") == Some(typed))
    }

    /// Returns the site's own templates, but for those that are only a part of the theme's pages.
    pub fn own_pages(&self) -> impl Iterator<Item = &str> {
        let is_part = |name: &str| {
            name.starts_with("css-build/")
                || shortcode_name(name).is_some()
                || ["base.html", "search.html"].contains(&name)
        };
        let names = self.paths.keys().map(String::as_str);
        names.filter(move |name| name.ends_with(".html") && !is_part(name))
    }

    /// Whether one of the site's own templates uses the variable or the function `name`, and does not set it itself.
    pub fn uses(&self, name: &str) -> bool {
        self.own_sources().any(|source| uses_global(source, name))
    }

    /// Whether one of the site's own templates has Pagefind's own search box.
    pub fn has_pagefinds_box(&self) -> bool {
        self.own_sources()
            .any(|source| source.contains("pagefind") && source.contains("-ui.js"))
    }

    /// Replaces the contents of `out` with the rendered template.
    pub fn render(&self, template: &str, context: &Context, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        self.tera
            .render_to(template, context, out)
            .map_err(|error| self.explain(&error))
    }

    /// Whether the site has templates of its own, which may use any variable.
    pub fn has_own_templates(&self) -> bool {
        self.paths
            .keys()
            .any(|name| name != STYLESHEET && name != SEARCH_SCRIPT)
    }

    /// Whole lists are in `menu`, or else in `children` and `members`. A listing's own use of
    /// `members` does not count.
    fn warn_if_members_are_not_shown(&self, warnings: &mut Warnings) {
        const SIGNS: [&str; 6] = [
            "members",
            "elsewhere.html",
            "inmenu%}",
            "inmenu-%}",
            "menu|",
            "css-build/menu.html",
        ];
        let names = self.paths.keys().filter(|name| *name != "listing.html");
        let without_spaces = |source: &str| source.split_whitespace().collect::<String>();
        let mut own_sources = names.map(|name| without_spaces(self.source_of(name)));
        if let Some(index) = self.paths.get("index.html")
            && !own_sources.any(|source| SIGNS.iter().any(|sign| source.contains(sign)))
        {
            let problem = Diagnostic::new(
                "lists are to be whole, but this template shows neither `menu` nor `members`",
            );
            let remedy = "put {% include \"css-build/menu.html\" %} in place of its links";
            warnings.add(Flaw::Value, problem.in_file(index).remedy(remedy));
        }
    }

    /// A word that neither the theme nor any of the site's templates has a use for is most likely
    /// misspelled.
    fn warn_of_own_words(&self, settings: &Settings, warnings: &mut Warnings) {
        let words = &settings.language.words;
        for key in words.own.keys() {
            let problem = if let Some(known) = words.misfit(key) {
                wrong_placeholders(key, known)
            } else if !words.is_built_in(key) && !self.uses_word(key) {
                unused_word(key, words)
            } else {
                continue;
            };
            warnings.add(
                Flaw::Value,
                settings.at_language_key(&["words", key], problem),
            );
        }
    }

    fn uses_word(&self, key: &str) -> bool {
        let forms = [
            &format!("words.{key}"),
            &format!("\"{key}\""),
            &format!("'{key}'"),
            "words[",
        ];
        self.own_sources()
            .any(|source| forms.iter().any(|form| source.contains(form)))
    }

    /// Places `problem` where one of the site's own templates in `circle` names one in it.
    fn at_own_link_in(&self, circle: &[&String], problem: Diagnostic) -> Diagnostic {
        for &name in circle {
            let source = self.source_of(name);
            if let Some(path) = self.paths.get(name)
                && let Some(place) = circle.iter().find_map(|other| quoted_place(other, source))
            {
                return problem.in_file(path).at(source, place);
            }
        }
        problem
    }

    fn own_sources(&self) -> impl Iterator<Item = &str> {
        self.paths.keys().map(|name| self.source_of(name))
    }

    fn source_of(&self, name: &str) -> &str {
        self.sources.get(name).map_or("", String::as_str)
    }

    fn path_of(&self, name: &str) -> PathBuf {
        let own = self.paths.get(name).cloned();
        own.unwrap_or_else(|| format!("built-in {name}").into())
    }

    /// Makes an error that points at `place` in a template.
    fn problem_at(&self, template: &str, place: Range<usize>, message: &str) -> Diagnostic {
        Diagnostic::new(message)
            .in_file(self.path_of(template))
            .at(self.source_of(template), place)
    }

    fn explain(&self, error: &tera::Error) -> Diagnostic {
        let text = error.to_string();
        let of_shortcode = "a shortcode is Tera 2, and sees its named arguments, args, body, raw_body, page, site, data and words; give an optional argument a default, as in {{ size | default(value=1) }}";
        let of_page = "templates are Tera 2, and see the variables site, page, menu, children, blocks, elsewhere, breadcrumbs, sidebar, related, backlinks, members, see_all, data and words";
        let remedy = if text.contains(&format!("--> {SHORTCODES_FOLDER}/")) {
            of_shortcode
        } else {
            of_page
        };
        match error.kind() {
            ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report) => self
                .problem_at(
                    report.filename(),
                    report.span().range.clone(),
                    report.message(),
                )
                .remedy(remedy),
            ErrorKind::MissingParent { current, parent } => {
                let place = quoted_place(parent, self.source_of(current)).unwrap_or_default();
                self.problem_at(current, place, &text)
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
                let problem = Diagnostic::new(text)
                    .in_file(self.path_of(tpl))
                    .remedy("a template that overrides a built-in one cannot also use it");
                self.at_own_link_in(&circle, problem)
            }
            _ => self
                .place_report(&text)
                .unwrap_or_else(|| Diagnostic::new(format!("a template is at fault:\n{text}")))
                .remedy(remedy),
        }
    }

    /// Reads the first fault of a report that Tera gives only as text, as it does for an unknown
    /// filter.
    fn place_report(&self, report: &str) -> Option<Diagnostic> {
        let mut lines = report.lines();
        let message = lines.next()?.strip_prefix("error: ")?;
        let (place, column) = lines
            .next()?
            .trim_start()
            .strip_prefix("--> ")?
            .rsplit_once(':')?;
        let (template, line) = place.rsplit_once(':')?;
        let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
        let source = self.source_of(template);
        let typed = source.lines().nth(line.saturating_sub(1)).unwrap_or("");
        // Tera counts columns in characters, from 1.
        let character = typed.char_indices().nth(column.saturating_sub(1));
        let start = offset_of(source, line, character.map_or(0, |(offset, _)| offset) + 1);
        Some(self.problem_at(template, start..start, message))
    }
}

fn shortcode_name(template: &str) -> Option<&str> {
    template
        .strip_prefix(SHORTCODES_FOLDER)?
        .strip_prefix('/')?
        .strip_suffix(".html")
}

/// A shortcode's body is HTML already, and any other text is rendered with its HTML escaped and no comments.
fn markdown_filter(value: Value, arguments: Kwargs, _: &State) -> TeraResult<Value> {
    if value.is_safe() {
        return Ok(value);
    }
    let html = markdown::render_short(
        markdown::without_comments(&value.to_string()).as_str(),
        str::to_owned,
    );
    let phrase = html
        .trim_end()
        .strip_prefix("<p>")
        .and_then(|rest| rest.strip_suffix("</p>"));
    let is_inline = arguments.get("inline")? == Some(true);
    Ok(Value::safe_string(
        phrase
            .filter(|it| is_inline && !it.contains("<p>"))
            .unwrap_or(&html),
    ))
}

/// Looks for `name` within the tags of a template, where it is no text in quotes and no field of another value.
fn uses_global(source: &str, name: &str) -> bool {
    static TAG: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"(?s)\{#.*?#\}|\{\{.*?\}\}|\{%.*?%\}").ok());
    static WORD: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r#""[^"]*"|'[^']*'|`[^`]*`|\.?\w+"#).ok());
    let tags = TAG
        .iter()
        .flat_map(|tag| tag.find_iter(source))
        .map(|tag| tag.as_str());
    let mut words = Vec::new();
    for tag in tags.filter(|tag| !tag.starts_with("{#")) {
        words.extend(
            WORD.iter()
                .flat_map(|word| word.find_iter(tag))
                .map(|word| word.as_str()),
        );
    }
    let first_use = words.iter().position(|word| *word == name);
    first_use.is_some_and(|place| {
        !matches!(words[..place].last(), Some(&("set" | "set_global" | "for")))
    })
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

/// Returns the files below `folder` that have one of the `extensions`, by their paths from it.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Result<BTreeMap<String, PathBuf>> {
    let mut files = BTreeMap::new();
    let walk = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter();
    for entry in walk.filter_entry(|entry| {
        entry.depth() == 0 || !(is_hidden(entry.path()) || is_litter(entry.path()))
    }) {
        let entry = entry
            .map_err(|error| Diagnostic::new(format!("cannot read it: {error}")).in_file(folder))?;
        if has_extension(entry.path(), extensions) && entry.path().is_file() {
            files.insert(
                SourcePath::new(entry.relative_path()).to_string(),
                entry.into_path(),
            );
        }
    }
    Ok(files)
}

fn register_words(tera: &mut Tera, language: &Arc<Language>) {
    let words = &language.words;
    let all: Map = words
        .keys()
        .map(|key| (key.to_owned().into(), words.text(key).into()))
        .collect();
    tera.global_context().insert_value("words", all.into());
    let language = Arc::clone(language);
    tera.register_function("say", move |arguments: Kwargs, _: &State| {
        say(&language.words, &arguments)
    });
}

/// Each argument fills the placeholder of its name.
fn say(words: &Words, arguments: &Kwargs) -> TeraResult<String> {
    let key: &str = arguments.must_get("word")?;
    if words.get(key).is_none() {
        return Err(tera::Error::message(format!(
            "there is no word `{key}`; add it under [words] in the config"
        )));
    }
    let texts: BTreeMap<String, String> = arguments
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    let values: Vec<(&str, &str)> = texts
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_str()))
        .collect();
    Ok(words.phrase(key, arguments.get("count")?, &values))
}

fn unused_word(key: &str, words: &Words) -> Diagnostic {
    let remedy = match nearest(key, words.shipped_keys()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("remove it, or show it in a template with {{{{ words.{key} }}}}"),
    };
    Diagnostic::new(format!("[words] has `{key}`, which no template uses")).remedy(remedy)
}

fn wrong_placeholders(key: &str, known: BTreeSet<&str>) -> Diagnostic {
    let known: Vec<String> = known.iter().map(|name| format!("{{{name}}}")).collect();
    let remedy = if known.is_empty() {
        "it takes none".into()
    } else {
        format!("it takes {}", known.join(", "))
    };
    Diagnostic::new(format!(
        "`{key}` under [words] does not have the right placeholders"
    ))
    .remedy(remedy)
}

#[cfg(test)]
mod tests {
    use super::uses_global;

    #[test]
    fn a_global_is_used_only_within_a_tag() {
        for source in [
            "{{data.a}}",
            "{% for a in data[page.title] -%}",
            "{{ 'x' ~\n data }}",
        ] {
            assert!(uses_global(source, "data"), "{source}");
        }
        for source in [
            "<a href=\"data:,\" data-a>const data = {{ 1 }}",
            "{{ page.meta.data ~ 'data' ~ metadata }}",
            "{# {{ data }} #}",
            "{% set data = 1 %}{{ data }}",
        ] {
            assert!(!uses_global(source, "data"), "{source}");
        }
    }
}
