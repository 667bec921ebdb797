//! The keys that pages have from elsewhere: Hugo's `cascade`, Jekyll's `defaults` and Eleventy's data files.

use std::path::Path;

use globset::GlobMatcher;
use rustc_hash::FxHashMap;

use super::Policy;
use super::keys::{Layer, bear_on_publishing};
use crate::config::generators::hugo::{self, ENVIRONMENT};
use crate::config::generators::jekyll::without_collections_folder;
use crate::config::{Generator, GeneratorConfig};
use crate::content::source::{folder_in, folders_above, last_name_in, split_last};
use crate::content::{Document, File, SourcePath};
use crate::data::{DataFile, Value};
use crate::diagnostic::{Flaw, Warnings};

#[derive(Default)]
pub struct Inheritance<'i> {
    /// The cascades of each folder's index files.
    cascades: FxHashMap<&'i str, Vec<Cascade<'i>>>,
    config_cascades: Vec<Cascade<'i>>,
    /// The most specific defaults come first.
    defaults: Vec<JekyllDefaults<'i>>,
    /// The data files of each folder, and of each page by its path without the extension.
    data_files: FxHashMap<&'i str, Vec<DataFile>>,
    hugo: Option<&'i GeneratorConfig>,
    jekyll: Option<&'i GeneratorConfig>,
}

impl<'i> Inheritance<'i> {
    pub fn new(
        documents: &'i [Document],
        assets: &'i [File],
        policy: &Policy<'i>,
        warnings: &mut Warnings,
    ) -> Inheritance<'i> {
        let mut all = Inheritance {
            hugo: policy.config(Generator::Hugo),
            jekyll: policy.config(Generator::Jekyll),
            ..Inheritance::default()
        };
        for Document { file, front, .. } in documents
            .iter()
            .filter(|page| page.front.all.has("cascade"))
        {
            let page = all.in_hugo(file);
            if page.source.index_rank().is_some() {
                // The cascade of `_index.de.md` is for that language alone.
                let language = page
                    .language
                    .as_deref()
                    .filter(|_| file.source.index_rank().is_none());
                let cascades = Cascade::all_in(front.all.get("cascade"), &file.path, language);
                all.cascades
                    .entry(file.source.folder())
                    .or_default()
                    .extend(cascades);
            }
        }
        for file in assets {
            if let Some(subject) = subject_of_data(&file.source) {
                all.data_files
                    .entry(subject)
                    .or_default()
                    .push(DataFile::read(&file.path));
            }
        }
        if let Some(config) = all.hugo {
            for (code, _) in config.get("languages").entries() {
                all.add_config_cascades(config, &["languages", code, "cascade"], warnings);
            }
            all.add_config_cascades(config, &["cascade"], warnings);
        }
        all.defaults = all.jekyll.map(JekyllDefaults::all_in).unwrap_or_default();
        all
    }

    /// Adds the cascades under `keys`, the second of which is a language's code if there are several.
    fn add_config_cascades(
        &mut self,
        config: &'i GeneratorConfig,
        keys: &[&str],
        warnings: &mut Warnings,
    ) {
        let Some(file) = config.file_with(keys) else {
            return;
        };
        for cascade in Cascade::all_in(config.keys.at(keys), &file.path, keys.get(1).copied()) {
            if !cascade.layer.keys.is_map()
                || (!cascade.is_understood
                    && cascade.layers().any(|layer| bear_on_publishing(layer.keys)))
            {
                let remedy = "write it as a table whose `target` has only globs for `path`, `kind`, `environment` and the language";
                warnings.add(
                    Flaw::Config,
                    config.not_understood(keys, "an entry of `cascade`", remedy),
                );
            }
            self.config_cascades.push(cascade);
        }
    }

    /// The nearest layer comes first. As in Hugo, a section's cascade is for its own page too.
    pub fn layers(&self, file: &File) -> Vec<Layer<'_>> {
        let folders = || folders_above(file.source.as_str());
        let mut layers = Vec::new();
        for subject in std::iter::once(file.source.without_extension()).chain(folders()) {
            let data_files = self.data_files.get(subject).into_iter().flatten();
            layers.extend(data_files.map(|data| Layer {
                keys: &data.value,
                file: &data.path,
            }));
        }
        let of_folders = folders()
            .filter_map(|folder| self.cascades.get(folder))
            .flatten();
        let mut cascades = of_folders.chain(&self.config_cascades).peekable();
        if cascades.peek().is_some() {
            let page = self.in_hugo(file);
            layers.extend(
                cascades
                    .filter(|cascade| cascade.applies_to(&page))
                    .flat_map(Cascade::layers),
            );
        }
        if let Some(config) = self.jekyll
            && let Some(found) = config.locate(&file.path)
        {
            let path = without_collections_folder(&found.path, config);
            layers.extend(
                self.defaults
                    .iter()
                    .filter(|defaults| defaults.apply_to(path))
                    .map(|defaults| defaults.layer),
            );
        }
        layers
    }

    fn in_hugo(&self, file: &File) -> HugoPage {
        match self.hugo.and_then(|config| config.locate(&file.path)) {
            Some(found) => HugoPage {
                source: SourcePath::of_page(&found.path),
                language: found.language,
            },
            None => HugoPage {
                source: file.source.clone(),
                language: None,
            },
        }
    }
}

/// `posts` for `posts/posts.json`, and `posts/a` for `posts/a.11tydata.json`.
fn subject_of_data(source: &SourcePath) -> Option<&str> {
    let path = source.as_str().strip_suffix(".json")?;
    let marked = path.strip_suffix(".11tydata");
    let (folder, name) = split_last(marked.unwrap_or(path));
    if name == last_name_in(folder) {
        Some(folder)
    } else {
        marked
    }
}

/// A page as Hugo knows it. Without Hugo's config, its language is not known.
struct HugoPage {
    source: SourcePath,
    language: Option<String>,
}

/// One entry of a `cascade`. A criterion that is missing or not understood matches every page.
struct Cascade<'c> {
    layer: Layer<'c>,
    /// One of the globs in each list must match.
    paths: Vec<GlobMatcher>,
    kinds: Vec<GlobMatcher>,
    languages: Vec<GlobMatcher>,
    environments: Vec<GlobMatcher>,
    is_understood: bool,
}

impl<'c> Cascade<'c> {
    fn all_in(cascade: &'c Value, file: &'c Path, language: Option<&str>) -> Vec<Cascade<'c>> {
        let entries = cascade.items().iter();
        entries
            .map(|keys| Cascade::new(Layer { keys, file }, language))
            .collect()
    }

    fn new(layer: Layer<'c>, language: Option<&str>) -> Cascade<'c> {
        let target = layer.keys.get(if layer.keys.has("target") {
            "target"
        } else {
            "_target"
        });
        let mut languages = hugo::languages_in(target);
        let criteria = ["path", "kind", "environment"].map(|key| target.get(key).texts());
        let known = criteria
            .iter()
            .flatten()
            .chain(&languages)
            .filter(|typed| glob(typed).is_some())
            .count();
        languages.extend(language.filter(|_| languages.is_empty()));
        let [paths, kinds, environments] = criteria.map(|typed| globs(&typed));
        Cascade {
            layer,
            paths,
            kinds,
            languages: globs(&languages),
            environments,
            is_understood: known == count_texts(target),
        }
    }

    /// Hugo also takes a key such as `draft` from among the `params`.
    fn layers(&self) -> impl Iterator<Item = Layer<'c>> + use<'c> {
        let params = Layer {
            keys: self.layer.keys.get("params"),
            ..self.layer
        };
        std::iter::once(self.layer).chain(bear_on_publishing(params.keys).then_some(params))
    }

    fn applies_to(&self, HugoPage { source, language }: &HugoPage) -> bool {
        let kind = match source.stem() {
            _ if source.bundle().is_empty() => "home",
            "_index" => "section",
            _ => "page",
        };
        let logical_path = format!("/{}", source.bundle().replace(' ', "-"));
        // Before Hugo 0.123, a path could name the file.
        let names_file = |glob: &GlobMatcher| {
            glob.glob().glob().ends_with(".md") && glob.is_match(format!("/{source}"))
        };
        (matches(&self.paths, &logical_path) || self.paths.iter().any(names_file))
            && matches(&self.kinds, kind)
            && matches(&self.environments, ENVIRONMENT)
            && language
                .as_ref()
                .is_none_or(|code| matches(&self.languages, code))
    }
}

/// A negated glob is not understood.
fn glob(typed: &str) -> Option<GlobMatcher> {
    hugo::glob(typed).filter(|_| !typed.starts_with('!'))
}

/// The list is empty if one of them is not understood.
fn globs(typed: &[&str]) -> Vec<GlobMatcher> {
    typed
        .iter()
        .map(|typed| glob(typed))
        .collect::<Option<_>>()
        .unwrap_or_default()
}

fn matches(globs: &[GlobMatcher], text: &str) -> bool {
    globs.is_empty() || globs.iter().any(|glob| glob.is_match(text))
}

fn count_texts(value: &Value) -> usize {
    match value {
        Value::Map(entries) => entries.iter().map(|(_, value)| count_texts(value)).sum(),
        Value::List(items) => items.iter().map(count_texts).sum(),
        _ => usize::from(!value.is_blank()),
    }
}

/// One entry of Jekyll's `defaults`.
struct JekyllDefaults<'d> {
    layer: Layer<'d>,
    path: &'d str,
    pattern: Option<GlobMatcher>,
    collection: Option<&'d str>,
}

impl<'d> JekyllDefaults<'d> {
    fn all_in(config: &'d GeneratorConfig) -> Vec<JekyllDefaults<'d>> {
        let mut all = Vec::new();
        for entry in config.get("defaults").items() {
            let scope = entry.get("scope");
            let path = without_collections_folder(
                scope
                    .get("path")
                    .text()
                    .unwrap_or("")
                    .trim_start_matches('/'),
                config,
            );
            all.push(JekyllDefaults {
                layer: Layer {
                    keys: entry.get("values"),
                    file: &config.files[0].path,
                },
                path,
                pattern: glob(path.trim_end_matches('/')),
                collection: scope.get("type").text(),
            });
        }
        all.sort_by_key(|defaults| (defaults.path.len(), defaults.collection.is_some()));
        all.reverse();
        all
    }

    /// Jekyll takes every path that starts with the scope's, so `notes` takes `notes-2.md` too.
    fn apply_to(&self, path: &str) -> bool {
        let collection = folder_in(path)
            .split('/')
            .find_map(|folder| folder.strip_prefix('_'))
            .unwrap_or("pages");
        let mut places = std::iter::once(path).chain(folders_above(path));
        let is_matched = self
            .pattern
            .as_ref()
            .is_some_and(|pattern| places.any(|place| pattern.is_match(place)));
        self.collection.is_none_or(|wanted| wanted == collection)
            && (is_matched || path.starts_with(self.path))
    }
}
