//! Which generator a repository has.

use std::path::{Path, PathBuf};

use crate::config::generators::GENERATORS;
use crate::config::generators::mdbook::{BOOK_FILE, Book};
use crate::config::{Generator, GeneratorConfig};
use crate::content::{is_hidden, is_litter};

use crate::paths::first_file;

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
    /// This generator has an export.
    Exported(Generator),
    Mdbook,
    Vitepress,
}

pub struct Detected {
    pub tool: Tool,
    /// The root of the generator's site.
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

/// Looks for a generator in `repository`, or else in a folder directly below it, such as `docs` or `website`.
pub fn detect(repository: &Path) -> Option<Detected> {
    let mut folders: Vec<PathBuf> = repository
        .read_dir()
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .filter(|folder| is_own(folder))
        .collect();
    folders.sort();
    in_folder(repository).or_else(|| folders.iter().find_map(|folder| in_folder(folder)))
}

fn is_own(folder: &Path) -> bool {
    folder.is_dir()
        && !is_hidden(folder)
        && !is_litter(folder)
        && !SAMPLE_FOLDERS.iter().any(|name| folder.ends_with(name))
}

fn in_folder(root: &Path) -> Option<Detected> {
    let (tool, config, content) = if let Some(config) = first_file(root, &[BOOK_FILE]) {
        (Tool::Mdbook, config, Book::in_folder(root).source_folder())
    } else if let Some(config) = first_file(&root.join(".vitepress"), &VITEPRESS_CONFIGS) {
        (Tool::Vitepress, config, root.to_owned())
    } else {
        let mut configs = GENERATORS
            .into_iter()
            .filter_map(|generator| GeneratorConfig::read(generator, root, root, root));
        let config = configs.find(GeneratorConfig::is_unmistakable)?;
        let existing = config.mounts.iter().find(|mount| mount.folder.is_dir());
        let content = existing.map_or(config.source_folder(), |mount| mount.folder.clone());
        (
            Tool::Exported(config.generator),
            config.files.first()?.path.clone(),
            content,
        )
    };
    Some(Detected {
        tool,
        root: root.to_owned(),
        config,
        content,
    })
}
