//! The other generators that the content is written for, as far as their configs bear on publishing.

use std::path::PathBuf;

use ignore::gitignore::Gitignore;

use super::ignored_files::IgnoredFiles;
use crate::config::{Generator, Settings};
use crate::content::SourcePath;
use crate::content::file_patterns::{self, jekyll_exclusion, jekyll_path, without_comment};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::source::folders_above;
use crate::content::standing::{Reason, Withheld};
use crate::diagnostic::{Diagnostic, Result};

const READ: [Generator; 5] = [
    Generator::Hugo,
    Generator::Zola,
    Generator::Jekyll,
    Generator::Mkdocs,
    Generator::Docusaurus,
];

#[derive(Default)]
pub struct Generators {
    /// The one that the settings name, whose config may not exist.
    named: Option<Generator>,
    found: Vec<Found>,
    exclusions: Vec<Exclusion>,
    ignored_files: Option<IgnoredFiles>,
}

pub struct Found {
    generator: Generator,
    pub config: ForeignConfig,
    /// What stands before our source paths in the generator's.
    prefix: String,
}

struct Exclusion {
    patterns: Gitignore,
    prefix: String,
    why: Withheld,
}

/// The files that it is all read from.
pub fn config_files(settings: &Settings) -> Vec<PathBuf> {
    READ.into_iter()
        .filter_map(|generator| foreign::find(generator, settings))
        .collect()
}

impl Generators {
    pub fn find(settings: &Settings) -> Result<Generators> {
        let found: Vec<Found> = READ
            .into_iter()
            .filter_map(|generator| Found::of(generator, settings))
            .collect();
        found.iter().try_for_each(Found::check_readable)?;
        let exclusions = found.iter().flat_map(Found::exclusions).collect();
        let hugo = found
            .iter()
            .find(|found| found.generator == Generator::Hugo);
        let ignored_files = hugo
            .map(|hugo| IgnoredFiles::new(&hugo.config, &settings.content))
            .transpose()?;
        Ok(Generators {
            named: settings.generator,
            found,
            exclusions,
            ignored_files,
        })
    }

    pub fn get(&self, generator: Generator) -> Option<&Found> {
        self.found.iter().find(|found| found.generator == generator)
    }

    pub fn has(&self, generator: Generator) -> bool {
        self.named == Some(generator) || self.get(generator).is_some()
    }

    /// A pattern that names the content folder itself is not meant for us.
    pub fn exclusions_of(&self, source: &SourcePath) -> impl Iterator<Item = Withheld> {
        let excludes = move |Exclusion {
                                 patterns, prefix, ..
                             }: &&Exclusion| {
            let folders = folders_above(source.as_str()).filter(|folder| !folder.is_empty());
            let own = patterns.matched(format!("{prefix}{source}"), false);
            let mut verdicts = std::iter::once(own)
                .chain(folders.map(|folder| patterns.matched(format!("{prefix}{folder}"), true)));
            verdicts
                .find(|verdict| !verdict.is_none())
                .is_some_and(|verdict| verdict.is_ignore())
        };
        let ignored = self
            .ignored_files
            .as_ref()
            .and_then(|files| files.withholds(source));
        self.exclusions
            .iter()
            .filter(excludes)
            .map(|exclusion| exclusion.why.clone())
            .chain(ignored)
    }
}

impl Found {
    /// `None` unless the generator's sources hold our content.
    fn of(generator: Generator, settings: &Settings) -> Option<Found> {
        let config = ForeignConfig::read(foreign::find(generator, settings)?);
        // Both may call theirs config.toml.
        let is_zolas = !config.value.get("base_url").is_blank();
        let setting = |key: &str| config.value.get(key).text();
        let sources = match generator {
            Generator::Hugo if !is_zolas => setting("contentDir").unwrap_or("content"),
            Generator::Zola if is_zolas => "content",
            Generator::Jekyll => setting("source").unwrap_or(""),
            Generator::Mkdocs => setting("docs_dir").unwrap_or("docs"),
            Generator::Docusaurus => "",
            _ => return None,
        };
        let prefix = foreign::prefix(
            &settings.content,
            &foreign::root_of(generator, &config.path).join(sources),
        )?;
        Some(Found {
            generator,
            config,
            prefix,
        })
    }

    /// The path that the generator knows the file by.
    pub fn path_of(&self, source: &str) -> String {
        format!("{}{source}", self.prefix)
    }

    /// To build without a key that keeps pages back would be a leak.
    fn check_readable(&self) -> Result<()> {
        let ForeignConfig {
            path,
            text,
            value,
            fault,
        } = &self.config;
        let keys: &[&str] = match self.generator {
            Generator::Hugo | Generator::Zola => &["cascade", "ignoreFiles", "ignored_content"],
            Generator::Jekyll => &["defaults", "exclude", "collections"],
            Generator::Mkdocs => &["exclude_docs", "draft_docs"],
            _ => &[],
        };
        let is_whole = fault.is_none() && !value.is_blank();
        let line_of = |key: &str| {
            text.lines()
                .position(|line| line.trim_start_matches(['[', '"']).starts_with(key))
        };
        match keys
            .iter()
            .filter(|key| !is_whole && value.get(key).is_blank())
            .find_map(|key| Some((key, line_of(key)?)))
        {
            Some((key, index)) => Err(Diagnostic::new(format!(
                "this file cannot be read, and its `{key}` may keep pages back"
            ))
            .in_file(path)
            .at_line(text, index + 1)
            .remedy("mend its syntax: check the quotes, brackets and indentation")),
            None => Ok(()),
        }
    }

    /// Jekyll writes a folder with an underscore only if it holds posts, or a collection with `output: true`.
    fn jekylls_own_folders(&self) -> Vec<String> {
        let collections = self.config.value.get("collections").entries().iter();
        let written =
            collections.filter(|(_, options)| options.get("output").truth() == Some(true));
        let names = written
            .map(|(name, _)| name.as_str())
            .chain(["posts", "drafts"]);
        ["_*/".to_owned(), "/_config*.*".to_owned()]
            .into_iter()
            .chain(names.map(|name| format!("!_{name}/")))
            .collect()
    }

    fn exclusions(&self) -> Vec<Exclusion> {
        let texts = |key: &str| self.config.value.get(key).texts();
        let lines = |key: &str| {
            texts(key)
                .into_iter()
                .flat_map(str::lines)
                .map(without_comment)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        match self.generator {
            Generator::Jekyll => {
                let mut excluded: Vec<String> =
                    texts("exclude").into_iter().map(jekyll_exclusion).collect();
                let mut unwritten = self.jekylls_own_folders();
                for included in texts("include")
                    .into_iter()
                    .map(|path| format!("!{}", jekyll_path(path)))
                {
                    excluded.push(included.clone());
                    unwritten.push(included);
                }
                vec![
                    self.exclusion(excluded, Reason::Excluded("exclude")),
                    self.exclusion(unwritten, Reason::NoCollection),
                ]
            }
            Generator::Mkdocs => vec![
                self.exclusion(lines("exclude_docs"), Reason::Excluded("exclude_docs")),
                self.exclusion(lines("draft_docs"), Reason::Draft("draft_docs")),
            ],
            Generator::Zola => {
                // Its `*` matches slashes too.
                let at_any_depth = |glob: String| {
                    glob.strip_prefix("*/")
                        .map(|rest| format!("**/{rest}"))
                        .unwrap_or(glob)
                };
                let globs = lines("ignored_content")
                    .into_iter()
                    .map(at_any_depth)
                    .collect();
                vec![self.exclusion(globs, Reason::Excluded("ignored_content"))]
            }
            _ => Vec::new(),
        }
    }

    fn exclusion(&self, patterns: Vec<String>, reason: Reason) -> Exclusion {
        let why = Withheld {
            reason,
            set_in: Some(self.config.path.clone()),
        };
        Exclusion {
            patterns: file_patterns::compile(patterns),
            prefix: self.prefix.clone(),
            why,
        }
    }
}
