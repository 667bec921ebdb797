//! Which generator a repository has.

use std::path::{Path, PathBuf};

use super::rules::{self, hugo::mounts};
use super::site::GeneratorSite;
use crate::config::{Generator, Overrides, Settings};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::{is_hidden, is_litter};

const VITEPRESS_CONFIGS: [&str; 6] = [
    "config.ts",
    "config.mts",
    "config.js",
    "config.mjs",
    "config/index.ts",
    "config/index.js",
];

/// Folders whose sites are not the repository's own.
const SAMPLE_FOLDERS: [&str; 7] = [
    "example", "examples", "test", "tests", "themes", "vendor", "target",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    /// One that has an export.
    Exported(Generator),
    Mdbook,
    Vitepress,
}

pub struct Detected {
    pub tool: Tool,
    /// The generator's own.
    pub root: PathBuf,
    pub config: PathBuf,
    pub content: PathBuf,
}

impl Detected {
    /// Where our config, the stats and the lock go: beside a plugin's config, or where an export is run.
    pub fn site_root<'r>(&'r self, repository: &'r Path) -> &'r Path {
        match self.tool {
            Tool::Exported(Generator::Hugo | Generator::Zola | Generator::Jekyll) => repository,
            _ => &self.root,
        }
    }
}

impl Tool {
    pub fn name(self) -> &'static str {
        match self {
            Tool::Exported(generator) => generator.name(),
            Tool::Mdbook => "mdBook",
            Tool::Vitepress => "VitePress",
        }
    }
}

/// In `repository`, or else in a folder directly below it, such as `docs` or `website`.
pub fn detect(repository: &Path) -> Option<Detected> {
    let is_own = |folder: &PathBuf| {
        folder.is_dir()
            && !is_hidden(folder)
            && !is_litter(folder)
            && !SAMPLE_FOLDERS.iter().any(|name| folder.ends_with(name))
    };
    let mut folders: Vec<PathBuf> = repository
        .read_dir()
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .filter(is_own)
        .collect();
    folders.sort();
    in_folder(repository).or_else(|| folders.iter().find_map(|folder| in_folder(folder)))
}

fn in_folder(root: &Path) -> Option<Detected> {
    let first_of = |folder: &Path, names: &[&str]| {
        names
            .iter()
            .map(|name| folder.join(name))
            .find(|path| path.is_file())
    };
    let detected = |tool: Tool, config: PathBuf, content: PathBuf| Detected {
        tool,
        root: root.to_owned(),
        config,
        content,
    };
    if let Some(config) = first_of(root, &["book.toml"]) {
        let content = root.join(
            ForeignConfig::read(config.clone())
                .value
                .get("book")
                .get("src")
                .text()
                .unwrap_or("src"),
        );
        return Some(detected(Tool::Mdbook, config, content));
    }
    if let Some(config) = first_of(&root.join(".vitepress"), &VITEPRESS_CONFIGS) {
        return Some(detected(Tool::Vitepress, config, root.to_owned()));
    }
    use Generator::{Docusaurus, Eleventy, Hugo, Jekyll, Mkdocs, Zola};
    [Mkdocs, Docusaurus, Eleventy, Zola, Hugo, Jekyll]
        .into_iter()
        .find_map(|generator| {
            let config = ForeignConfig::read(first_of(root, foreign::names(generator))?);
            if !is_config_of(generator, &config, root) {
                return None;
            }
            let path = config.path.clone();
            let overrides = Overrides {
                config: Some(path.clone()),
                content: Some(root.to_owned()),
                ..Overrides::default()
            };
            let site = GeneratorSite::with_config(
                generator,
                Some(config),
                &Settings::without_config(&overrides),
            );
            let content = match generator {
                Hugo => mounts::configured(&site)
                    .into_iter()
                    .map(|mount| mount.folder)
                    .find(|folder| folder.is_dir()),
                _ => None,
            };
            Some(detected(
                Tool::Exported(generator),
                path,
                content.unwrap_or(rules::of(generator).source_root(&site)),
            ))
        })
}

/// Other programs have a `config.toml` or a `_config.yml` too.
fn is_config_of(generator: Generator, config: &ForeignConfig, root: &Path) -> bool {
    let has = |key: &str| !config.value.get(key).is_blank();
    match generator {
        Generator::Zola => has("base_url") && root.join("content").is_dir(),
        Generator::Hugo => {
            config.path.file_stem().is_some_and(|stem| stem == "hugo") || has("baseURL")
        }
        // These are Hexo's and Jupyter Book's.
        Generator::Jekyll => !has("source_dir") && !root.join("_toc.yml").exists(),
        _ => true,
    }
}
