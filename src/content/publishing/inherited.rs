//! The keys that pages have from elsewhere: Hugo's `cascade`, Jekyll's `defaults` and Eleventy's data files.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};
use rustc_hash::FxHashMap;

use super::generators::{Found, Generators};
use super::keys::Layer;
use crate::config::Generator;
use crate::content::foreign::ForeignConfig;
use crate::content::front_matter::Value;
use crate::content::source::{folder_in, folders_above, last_name_in, split_last};
use crate::content::{Document, File, SourcePath};

/// What Hugo calls a build that is not its preview.
const ENVIRONMENT: &str = "production";

pub struct Inheritance<'i> {
    /// By the folder whose index file has them.
    cascades: FxHashMap<&'i str, Vec<Cascade<'i>>>,
    config_cascades: Vec<Cascade<'i>>,
    /// The most specific first.
    defaults: Vec<JekyllDefaults<'i>>,
    /// By the folder that each is for, or the page's path without its extension.
    data_files: FxHashMap<&'i str, Vec<ForeignConfig>>,
    hugo: Option<&'i Found>,
}

struct Cascade<'c> {
    layer: Layer<'c>,
    path: Option<GlobMatcher>,
    kind: Option<GlobMatcher>,
}

struct JekyllDefaults<'d> {
    layer: Layer<'d>,
    jekyll: &'d Found,
    path: &'d str,
    pattern: Option<GlobMatcher>,
    collection: Option<&'d str>,
}

impl<'i> Inheritance<'i> {
    pub fn new(
        documents: &'i [Document],
        assets: &'i [File],
        generators: &'i Generators,
    ) -> Inheritance<'i> {
        let mut cascades: FxHashMap<&str, Vec<Cascade<'_>>> = FxHashMap::default();
        for Document { file, front, .. } in documents
            .iter()
            .filter(|document| document.file.source.index_rank().is_some())
        {
            cascades
                .entry(file.source.folder())
                .or_default()
                .extend(Cascade::all_in(&front.all, &file.path));
        }
        let mut data_files: FxHashMap<&str, Vec<ForeignConfig>> = FxHashMap::default();
        for file in assets {
            if let Some(subject) = subject_of_data(&file.source) {
                data_files
                    .entry(subject)
                    .or_default()
                    .push(ForeignConfig::read(file.path.clone()));
            }
        }
        let hugo = generators.get(Generator::Hugo);
        Inheritance {
            cascades,
            config_cascades: hugo
                .map(|hugo| Cascade::all_in(&hugo.config.value, &hugo.config.path))
                .unwrap_or_default(),
            defaults: generators
                .get(Generator::Jekyll)
                .map(JekyllDefaults::all_in)
                .unwrap_or_default(),
            data_files,
            hugo,
        }
    }

    /// The nearest first. As in Hugo, a section's cascade is for its own page too.
    pub fn layers(&self, source: &SourcePath) -> Vec<Layer<'_>> {
        let mut layers = Vec::new();
        let applies = |cascade: &&Cascade<'_>| cascade.applies_to(source, self.hugo);
        for place in
            std::iter::once(source.without_extension()).chain(folders_above(source.as_str()))
        {
            let data_files = self.data_files.get(place).into_iter().flatten();
            layers.extend(data_files.map(|data| Layer {
                keys: &data.value,
                file: &data.path,
            }));
        }
        let of_folders = folders_above(source.as_str())
            .filter_map(|folder| self.cascades.get(folder))
            .flatten();
        layers.extend(
            of_folders
                .chain(&self.config_cascades)
                .filter(applies)
                .map(|cascade| cascade.layer),
        );
        layers.extend(
            self.defaults
                .iter()
                .filter(|defaults| defaults.apply_to(source))
                .map(|defaults| defaults.layer),
        );
        layers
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

/// `None` for a glob that is missing or wrong. Either matches everything, which errs on the side of privacy.
fn glob(typed: &Value) -> Option<GlobMatcher> {
    let glob = GlobBuilder::new(typed.text()?)
        .literal_separator(true)
        .case_insensitive(true)
        .build();
    Some(glob.ok()?.compile_matcher())
}

fn matches(glob: Option<&GlobMatcher>, text: impl FnOnce() -> String) -> bool {
    glob.is_none_or(|glob| glob.is_match(text()))
}

impl<'c> Cascade<'c> {
    fn all_in(keys: &'c Value, file: &'c Path) -> Vec<Cascade<'c>> {
        let read = |keys: &'c Value| {
            let target = if keys.get("target").is_blank() {
                keys.get("_target")
            } else {
                keys.get("target")
            };
            let is_for_us = matches(glob(target.get("environment")).as_ref(), || {
                ENVIRONMENT.into()
            });
            is_for_us.then(|| Cascade {
                layer: Layer { keys, file },
                path: path_glob(target.get("path")),
                kind: glob(target.get("kind")),
            })
        };
        keys.get("cascade")
            .items()
            .iter()
            .filter_map(read)
            .collect()
    }

    fn applies_to(&self, source: &SourcePath, hugo: Option<&Found>) -> bool {
        let own_path = source.bundle();
        let logical_path = || {
            let path = hugo.map_or_else(|| own_path.to_owned(), |hugo| hugo.path_of(own_path));
            format!("/{}", path.trim_end_matches('/').replace(' ', "-"))
        };
        let kind = match source.stem() {
            _ if own_path.is_empty() => "home",
            "_index" => "section",
            _ => "page",
        };
        matches(self.path.as_ref(), logical_path) && matches(self.kind.as_ref(), || kind.into())
    }
}

/// In Hugo `**` matches slashes wherever it stands, and in our globs only as a whole segment.
fn path_glob(typed: &Value) -> Option<GlobMatcher> {
    let typed = typed.text()?;
    let glob = GlobBuilder::new(&typed.replace("**", "*"))
        .literal_separator(!typed.contains("**"))
        .case_insensitive(true)
        .build();
    Some(glob.ok()?.compile_matcher())
}

impl<'d> JekyllDefaults<'d> {
    fn all_in(jekyll: &'d Found) -> Vec<JekyllDefaults<'d>> {
        let read = |entry: &'d Value| {
            let scope = entry.get("scope");
            JekyllDefaults {
                layer: Layer {
                    keys: entry.get("values"),
                    file: &jekyll.config.path,
                },
                jekyll,
                path: scope.get("path").text().unwrap_or("").trim_matches('/'),
                pattern: glob(scope.get("path")),
                collection: scope.get("type").text(),
            }
        };
        let mut all: Vec<JekyllDefaults<'d>> = jekyll
            .config
            .value
            .get("defaults")
            .items()
            .iter()
            .map(read)
            .collect();
        all.sort_by_key(|defaults| (defaults.path.len(), defaults.collection.is_some()));
        all.reverse();
        all
    }

    fn apply_to(&self, source: &SourcePath) -> bool {
        let path = self.jekyll.path_of(source.as_str());
        let collection = folder_in(&path)
            .split('/')
            .find_map(|folder| folder.strip_prefix('_'))
            .unwrap_or("pages");
        let is_named = |place: &str| {
            place == self.path
                || self
                    .pattern
                    .as_ref()
                    .is_some_and(|pattern| pattern.is_match(place))
        };
        self.collection.is_none_or(|wanted| wanted == collection)
            && (is_named(&path) || folders_above(&path).any(is_named))
    }
}
