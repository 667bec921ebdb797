//! The other generators that the content is written for, as far as their configs bear on publishing.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::config::{Generator, Settings};
use crate::content::SourcePath;
use crate::content::foreign::{self, ForeignConfig};
use crate::content::source::folders_above;
use crate::content::standing::{Reason, Withheld};

const READ: [Generator; 5] =
    [Generator::Hugo, Generator::Zola, Generator::Jekyll, Generator::Mkdocs, Generator::Docusaurus];

pub struct Generators {
    /// The one that the settings name, whose config may not exist.
    named: Option<Generator>,
    found: Vec<Found>,
    exclusions: Vec<Exclusion>,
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
    READ.into_iter().filter_map(|generator| foreign::find(generator, settings)).collect()
}

impl Generators {
    pub fn find(settings: &Settings) -> Generators {
        let found: Vec<Found> = READ.into_iter().filter_map(|generator| Found::of(generator, settings)).collect();
        let exclusions = found.iter().flat_map(Found::exclusions).collect();
        Generators { named: settings.generator, found, exclusions }
    }

    pub fn get(&self, generator: Generator) -> Option<&Found> {
        self.found.iter().find(|found| found.generator == generator)
    }

    pub fn has(&self, generator: Generator) -> bool {
        self.named == Some(generator) || self.get(generator).is_some()
    }

    /// A pattern that names the content folder itself is not meant for us.
    pub fn exclusions_of(&self, source: &SourcePath) -> impl Iterator<Item = Withheld> {
        let excludes = move |Exclusion { patterns, prefix, .. }: &&Exclusion| {
            let folders = folders_above(source.as_str()).filter(|folder| !folder.is_empty());
            let own = patterns.matched(format!("{prefix}{source}"), false);
            let mut verdicts =
                std::iter::once(own).chain(folders.map(|folder| patterns.matched(format!("{prefix}{folder}"), true)));
            verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
        };
        self.exclusions.iter().filter(excludes).map(|exclusion| exclusion.why.clone())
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
        let prefix = foreign::prefix(&settings.content, &foreign::root_of(generator, &config.path).join(sources))?;
        Some(Found { generator, config, prefix })
    }

    /// The path that the generator knows the file by.
    pub fn path_of(&self, source: &str) -> String {
        format!("{}{source}", self.prefix)
    }

    fn exclusions(&self) -> Vec<Exclusion> {
        let texts = |key: &str| self.config.value.get(key).texts();
        let lines = |key: &str| texts(key).into_iter().flat_map(str::lines).map(without_comment).collect::<Vec<_>>();
        match self.generator {
            Generator::Jekyll => {
                let from_top = |path: &str| format!("/{}", path.trim_start_matches("./").trim_start_matches('/'));
                let excluded = texts("exclude").into_iter().map(from_top);
                let included = texts("include").into_iter().map(|path| format!("!{}", from_top(path)));
                vec![self.exclusion(excluded.chain(included).collect(), Reason::Excluded("exclude"))]
            }
            Generator::Mkdocs => vec![
                self.exclusion(lines("exclude_docs"), Reason::Excluded("exclude_docs")),
                self.exclusion(lines("draft_docs"), Reason::Draft("draft_docs")),
            ],
            Generator::Zola => {
                // Its `*` matches slashes too.
                let at_any_depth =
                    |glob: String| glob.strip_prefix("*/").map(|rest| format!("**/{rest}")).unwrap_or(glob);
                let globs = lines("ignored_content").into_iter().map(at_any_depth).collect();
                vec![self.exclusion(globs, Reason::Excluded("ignored_content"))]
            }
            _ => Vec::new(),
        }
    }

    fn exclusion(&self, patterns: Vec<String>, reason: Reason) -> Exclusion {
        let mut builder = GitignoreBuilder::new(Path::new("."));
        // A pattern that is no pattern matches nothing for the generator either.
        patterns.iter().for_each(|pattern| _ = builder.add_line(None, pattern));
        let why = Withheld { reason, set_in: Some(self.config.path.clone()) };
        Exclusion { patterns: builder.build().unwrap_or_else(|_| Gitignore::empty()), prefix: self.prefix.clone(), why }
    }
}

fn without_comment(line: &str) -> String {
    line.split(" #").next().unwrap_or(line).trim().to_owned()
}
