//! Other generators' configs. The content folder goes in, and [`GeneratorConfigs`] comes out: each
//! generator that has a config in or above that folder, with all its files read and merged, the
//! folders that it takes pages from, and the files that it excludes.
//!
//! `Settings::load` does this once for a run, and no other module reads such a config. Each
//! generator has a [`ConfigFormat`] here, but for mdBook, whose [`mdbook::Book`] is read on demand.

mod docusaurus;
mod eleventy;
mod files;
pub mod hugo;
pub mod jekyll;
pub mod mdbook;
pub mod mkdocs;
mod script;
mod zola;

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

pub use files::{Exclusion, Mount, MountedFile};

use super::Generator::{self, Docusaurus, Eleventy, Hugo, Jekyll, Mkdocs, Zola};
use crate::data::{DataFile, Value};
use crate::diagnostic::Diagnostic;
use crate::paths::{first_file, folder_of, is_within, resolved, upward};

/// `init` names the first of these that a folder has a config for.
pub const GENERATORS: [Generator; 6] = [Mkdocs, Docusaurus, Eleventy, Zola, Hugo, Jekyll];

/// How one generator's config is read.
struct ConfigFormat {
    /// Reads the config files of a site's root, with those that win first.
    files: fn(&Path) -> Vec<DataFile>,
    /// The top-level keys that can hold a page back, or that say where the pages are.
    publishing_keys: &'static [&'static str],
    mounts: fn(&mut GeneratorConfig) -> Vec<Mount>,
    add_exclusions: fn(&mut GeneratorConfig),
}

fn format_of(generator: Generator) -> ConfigFormat {
    match generator {
        Hugo => hugo::FORMAT,
        Zola => zola::FORMAT,
        Jekyll => jekyll::FORMAT,
        Eleventy => eleventy::FORMAT,
        Mkdocs => mkdocs::FORMAT,
        Docusaurus => docusaurus::FORMAT,
    }
}

/// At most one config for each generator.
#[derive(Debug, Default)]
pub struct GeneratorConfigs(Vec<GeneratorConfig>);

impl GeneratorConfigs {
    /// Looks from the `content` folder upward, and then in the site's root. The nearest config that
    /// is for the content wins, or else the nearest of all.
    pub fn find(content: &Path, site_root: &Path) -> GeneratorConfigs {
        let mut folders = upward(content);
        if !is_within(content, site_root) {
            folders.push(site_root.to_owned());
        }
        let mut all = Vec::new();
        for generator in GENERATORS {
            let mut found = folders
                .iter()
                .filter_map(|root| GeneratorConfig::read(generator, root, content, site_root));
            all.extend(match found.next() {
                Some(nearest) if !nearest.is_for_content => {
                    found.find(|config| config.is_for_content).or(Some(nearest))
                }
                nearest => nearest,
            });
        }
        GeneratorConfigs(all)
    }

    /// The generator's config, even if that takes its pages from another folder.
    pub fn get(&self, generator: Generator) -> Option<&GeneratorConfig> {
        self.0.iter().find(|config| config.generator == generator)
    }

    /// The configs that bear on the content folder.
    pub fn for_content(&self) -> impl Iterator<Item = &GeneratorConfig> {
        self.0.iter().filter(|config| config.is_for_content)
    }

    /// The files and folders in which a change may change a config.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.0
            .iter()
            .flat_map(|config| config.inputs.clone())
            .collect()
    }
}

/// One generator's whole config.
#[derive(Clone, Debug)]
pub struct GeneratorConfig {
    pub generator: Generator,
    pub root: PathBuf,
    /// The files that win come first. With no file, the generator's defaults hold.
    pub files: Vec<DataFile>,
    /// The keys of all the files, merged.
    pub keys: Value,
    /// The folders that the generator takes its pages from. Only Hugo can have more than one.
    pub mounts: Vec<Mount>,
    /// The parts that could hold a page back and are not understood.
    pub warnings: Vec<Diagnostic>,
    /// A build must not go on without this part, since it is plainly meant to hold pages back.
    pub error: Option<Diagnostic>,
    /// Whether the generator takes pages from the content folder, or may do so.
    pub is_for_content: bool,
    exclusions: Vec<Exclusion>,
    /// The pages that MkDocs publishes and does not list.
    not_in_nav: Gitignore,
    inputs: Vec<PathBuf>,
    content: PathBuf,
    real_content: PathBuf,
}

impl GeneratorConfig {
    /// Returns `None` if `root` has no config of this generator's.
    pub fn read(
        generator: Generator,
        root: &Path,
        content: &Path,
        site_root: &Path,
    ) -> Option<GeneratorConfig> {
        let root = if root == "" { Path::new(".") } else { root };
        let files = (format_of(generator).files)(root);
        (!files.is_empty())
            .then(|| GeneratorConfig::new(generator, root, files, content, site_root))
    }

    pub fn new(
        generator: Generator,
        root: &Path,
        files: Vec<DataFile>,
        content: &Path,
        site_root: &Path,
    ) -> GeneratorConfig {
        let format = format_of(generator);
        let mut config = GeneratorConfig {
            generator,
            root: root.to_owned(),
            files: Vec::new(),
            keys: Value::Map(Vec::new()),
            mounts: Vec::new(),
            warnings: Vec::new(),
            error: None,
            is_for_content: false,
            exclusions: Vec::new(),
            not_in_nav: Gitignore::empty(),
            inputs: Vec::new(),
            content: content.to_owned(),
            real_content: resolved(content),
        };
        for file in files {
            config.check(&file, format.publishing_keys);
            config.keys.merge(&file.value);
            config.inputs.push(file.path.clone());
            config.files.push(file);
        }
        config.mounts = (format.mounts)(&mut config);
        config.is_for_content |= config.mounts.iter().any(|mount| mount.overlaps(content));
        // The part that is not understood may be the one that names the content folder.
        let is_near =
            is_within(root, site_root) || is_within(root, folder_of(&config.real_content));
        if !config.is_for_content && !config.warnings.is_empty() && is_near {
            config.mounts.insert(0, Mount::new(content.to_owned()));
            config.is_for_content = true;
        }
        (format.add_exclusions)(&mut config);
        config
    }

    pub fn get(&self, key: &str) -> &Value {
        self.keys.get(key)
    }

    pub fn text_or<'c>(&'c self, key: &str, default: &'c str) -> &'c str {
        self.get(key).text().unwrap_or(default)
    }

    /// The file that gives the innermost of `keys` its value, or else the first file.
    pub fn file_with(&self, keys: &[&str]) -> Option<&DataFile> {
        let setting = self
            .files
            .iter()
            .find(|file| !file.value.at(keys).is_blank());
        setting.or(self.files.first())
    }

    /// Whether the files can only be this generator's. Other programs have a `config.toml` or a `_config.yml` too.
    pub fn is_unmistakable(&self) -> bool {
        match self.generator {
            Zola => self.source_folder().is_dir(),
            Hugo => self.files.iter().any(hugo::is_unmistakable),
            // These are the signs of Hexo and of Jupyter Book.
            Jekyll => !self.keys.has("source_dir") && !self.root.join("_toc.yml").exists(),
            _ => true,
        }
    }

    /// The code of the language that a page has by default, for a generator that knows languages.
    pub fn main_language(&self) -> Option<String> {
        match self.generator {
            Hugo => Some(self.text_or("defaultContentLanguage", "en").to_lowercase()),
            Zola => Some(self.text_or("default_language", "en").into()),
            _ => None,
        }
    }

    /// A warning that `part`, which stands under `keys`, is not understood.
    pub fn not_understood(&self, keys: &[&str], part: &str, remedy: &str) -> Diagnostic {
        let problem = Diagnostic::new(format!("{part} cannot be read, and may keep pages back"))
            .remedy(remedy);
        match (self.file_with(keys), keys.last()) {
            (Some(file), Some(key)) => file.at_word(key, problem),
            _ => problem,
        }
    }

    fn warn(&mut self, keys: &[&str], remedy: &str) {
        let part = format!("`{}`", keys.join("."));
        self.warnings.push(self.not_understood(keys, &part, remedy));
    }

    /// The text or the list of texts under `keys`. A value of any other type is a warning.
    fn texts(&mut self, keys: &[&str]) -> Vec<String> {
        let value = self.keys.at(keys);
        let texts = value.texts().into_iter().map(str::to_owned).collect();
        if value.items().iter().any(Value::is_map) || value.is_true() || value.number().is_some() {
            self.warn(keys, "write it as plain text, or as a list of plain texts");
        }
        texts
    }

    /// The folder that `key` names, from the root.
    fn folder(&mut self, key: &str, default: &str) -> PathBuf {
        if self.get(key).is_nested() {
            self.warn(&[key], "write the folder's path as plain text");
        }
        self.root.join(self.text_or(key, default))
    }

    /// Notes each part of `file` that cannot be read and may be one of the `publishing_keys`.
    fn check(&mut self, file: &DataFile, publishing_keys: &[&str]) {
        const MEND: &str = "mend its syntax: check the quotes, brackets and indentation";
        let name = file
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        // A `config.yaml` that names none of Hugo's keys may be any program's.
        let is_own = self.generator != Hugo || hugo::is_unmistakable(file);
        let mut is_lost = is_own && file.value.entries().is_empty();
        for &key in publishing_keys {
            let lower_key = key.to_lowercase();
            is_lost |= file.unreadable.contains(&lower_key) || name.contains(&lower_key);
            let own_line = file
                .text
                .lines()
                .enumerate()
                .find(|(_, line)| line.trim_start_matches(['[', '"']).starts_with(key));
            if let Some((index, _)) = own_line
                && file.unreadable.contains(&lower_key)
                && !file.value.has(key)
                && EXCLUDING_KEYS.contains(&key)
            {
                let problem = Diagnostic::new(format!(
                    "this file cannot be read, and its `{key}` may keep pages back"
                ));
                self.error = Some(file.at_line(index + 1, problem).remedy(MEND));
            }
            // The YAML parser drops a tag such as `!!python/name` without a word.
            let is_code = own_line.is_some_and(|(_, line)| line.contains("!!python"));
            if is_code
                || file
                    .unresolved_keys
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(key))
            {
                let problem = Diagnostic::new(format!(
                    "`{key}` has an unknown tag or a variable that is not set, and may keep pages back"
                ));
                self.warnings.push(
                    file.at_word(key, problem)
                        .remedy("write its value out, or give `!ENV` a default"),
                );
            }
        }
        if let Some(fault) = file.fault.as_ref().filter(|_| is_lost) {
            let remedy = fault.advice().unwrap_or(MEND);
            self.warnings.push(
                fault
                    .clone()
                    .remedy(format!("{remedy}; what it says may keep pages back")),
            );
        } else if is_own && file.value.is_keyless() {
            let problem =
                Diagnostic::new("this config has no keys, and may be meant to keep pages back");
            self.warnings.push(file.at_word("", problem).remedy(MEND));
        }
    }
}

/// A file that has one of these keys and cannot be read is an error, and not only a warning.
const EXCLUDING_KEYS: [&str; 8] = [
    "cascade",
    "ignoreFiles",
    "ignored_content",
    "defaults",
    "exclude",
    "collections",
    "exclude_docs",
    "draft_docs",
];

/// Reads the first of `names` that `root` has.
fn read_first(root: &Path, names: &[&str]) -> Vec<DataFile> {
    Vec::from_iter(first_file(root, names).map(|path| DataFile::read(&path)))
}
