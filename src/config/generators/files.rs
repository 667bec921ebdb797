//! What a config says of one file: where the generator has it, and whether it is excluded.

use std::path::{Path, PathBuf};

use globset::{Glob, GlobMatcher};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use regex::bytes::Regex;

use super::GeneratorConfig;
use crate::config::Generator;
use crate::diagnostic::{Diagnostic, Result};
use crate::paths::{folder_of, is_within, resolved, with_slashes};

/// A folder that a generator takes pages from.
#[derive(Clone, Debug, Default)]
pub struct Mount {
    pub folder: PathBuf,
    pub(super) real_folder: PathBuf,
    /// The folder's path in the generator's content, which is empty at the top.
    pub(super) target: String,
    pub(super) language: Option<String>,
    /// The first filter that matches a file says whether the mount has it.
    pub(super) filters: Vec<MountFilter>,
}

#[derive(Clone, Debug)]
pub(super) struct MountFilter {
    pub glob: GlobMatcher,
    pub admits: bool,
}

impl MountFilter {
    /// A filter that leaves out a folder leaves out all that is in it.
    fn matches(&self, path: &Path) -> bool {
        self.glob.is_match(path)
            || (!self.admits && path.ancestors().any(|folder| self.glob.is_match(folder)))
    }
}

/// A file as the generator knows it.
pub struct MountedFile {
    /// The path in the generator's content, without a language such as that of `about.de.md`.
    pub path: String,
    pub language: Option<String>,
    is_filtered_out: bool,
}

impl Mount {
    pub(super) fn new(folder: PathBuf) -> Mount {
        Mount {
            real_folder: resolved(&folder),
            folder,
            ..Mount::default()
        }
    }

    pub fn lies_in(&self, folder: &Path) -> bool {
        self.folder.is_dir() && is_within(&self.folder, folder)
    }

    pub(super) fn overlaps(&self, folder: &Path) -> bool {
        is_within(folder, &self.folder) || self.lies_in(folder)
    }

    /// If some filter names the files to take, then all others are left out.
    fn admits(&self, below: &Path) -> bool {
        let path = Path::new("/").join(below);
        match self.filters.iter().find(|filter| filter.matches(&path)) {
            Some(filter) => filter.admits,
            None => self.filters.iter().all(|filter| !filter.admits),
        }
    }
}

/// The files that one key of a config holds back.
#[derive(Clone, Debug)]
pub struct Exclusion {
    pub key: &'static str,
    pub set_in: PathBuf,
    /// The real path that the patterns start from.
    folder: PathBuf,
    matcher: FileMatcher,
}

#[derive(Clone, Debug)]
pub(super) enum FileMatcher {
    Gitignore(Gitignore),
    /// The expression sees each path with a slash in front.
    Regex(Regex),
    Language(String),
    /// This matches what the filters of Hugo's mounts leave out.
    FilteredOut,
}

impl GeneratorConfig {
    /// The folder that the generator's source paths start from.
    pub fn source_folder(&self) -> PathBuf {
        let own = self
            .mounts
            .iter()
            .find(|mount| self.real_content.starts_with(&mount.real_folder));
        own.or(self.mounts.last())
            .map_or(self.root.clone(), |mount| mount.folder.clone())
    }

    pub fn existing_mounts(&self) -> impl Iterator<Item = &Mount> {
        self.mounts.iter().filter(|mount| mount.folder.is_dir())
    }

    /// Finds `file` in the deepest mount that has it.
    pub fn locate(&self, file: &Path) -> Option<MountedFile> {
        // One mount may be a symbolic link within another.
        let by_target = (self.mounts.len() > 1).then(|| self.in_mounts(&in_real_folder(file)));
        by_target
            .flatten()
            .or_else(|| self.in_mounts(&self.absolute(file)))
    }

    /// The file at `path` in the generator's content. A language in its name wins over that of its folder.
    pub fn mounted(&self, path: String, folder_language: Option<String>) -> MountedFile {
        let (path, language) = match self.split_language(&path) {
            Some((path, language)) => (path, Some(language)),
            None => (path, folder_language.or_else(|| self.main_language())),
        };
        MountedFile {
            path,
            language,
            is_filtered_out: false,
        }
    }

    /// The exclusions that name `file`, or a folder above it. One that names the content folder itself is not meant for us.
    pub fn exclusions_of(&self, file: &Path) -> Vec<&Exclusion> {
        if self.exclusions.is_empty() {
            return Vec::new();
        }
        let absolute = self.absolute(file);
        let in_content = absolute.strip_prefix(&self.real_content);
        let depth = in_content.map_or(usize::MAX, |path| path.iter().count());
        // A generator's own defaults are many exclusions in one folder, so they share their parts.
        let mut exclusions = Vec::new();
        for in_one_folder in self
            .exclusions
            .chunk_by(|one, other| one.folder.as_os_str() == other.folder.as_os_str())
        {
            let below = absolute.strip_prefix(&in_one_folder[0].folder).ok();
            let parts = below.into_iter().flat_map(Path::ancestors).take(depth);
            let parts = Vec::from_iter(parts.filter(|part| !part.as_os_str().is_empty()));
            exclusions.extend(
                in_one_folder
                    .iter()
                    .filter(|it| self.is_excluded_by(it, file, &parts)),
            );
        }
        exclusions
    }

    /// Whether the config keeps the page at `path` out of the generator's own navigation.
    pub fn is_out_of_nav(&self, path: &str) -> bool {
        self.not_in_nav
            .matched_path_or_any_parents(path, false)
            .is_ignore()
    }

    /// The `parts` are the paths of `file` and of the folders above it, from the exclusion's folder.
    fn is_excluded_by(&self, exclusion: &Exclusion, file: &Path, parts: &[&Path]) -> bool {
        let mut parts = parts.iter();
        match &exclusion.matcher {
            FileMatcher::Gitignore(patterns) => {
                let mut verdicts = parts
                    .enumerate()
                    .map(|(height, part)| patterns.matched(part, height > 0));
                verdicts
                    .find(|verdict| !verdict.is_none())
                    .is_some_and(|verdict| verdict.is_ignore())
            }
            FileMatcher::Regex(regex) => parts
                .any(|part| regex.is_match(with_slashes(&Path::new("/").join(part)).as_bytes())),
            FileMatcher::Language(code) => self
                .locate(file)
                .is_some_and(|found| found.language.as_ref() == Some(code)),
            FileMatcher::FilteredOut => {
                self.locate(file).is_some_and(|found| found.is_filtered_out)
            }
        }
    }

    fn in_mounts(&self, absolute: &Path) -> Option<MountedFile> {
        let holding = self
            .mounts
            .iter()
            .filter_map(|mount| Some((mount, absolute.strip_prefix(&mount.real_folder).ok()?)));
        let (mount, below) =
            holding.min_by_key(|(mount, below)| (!mount.admits(below), below.iter().count()))?;
        let path = format!("{}/{}", mount.target, with_slashes(below));
        Some(MountedFile {
            is_filtered_out: !mount.admits(below),
            ..self.mounted(path.trim_matches('/').to_owned(), mount.language.clone())
        })
    }

    /// Splits `about.de.md` into `about.md` and `de`, if the site has that language.
    fn split_language(&self, path: &str) -> Option<(String, String)> {
        let main = self.main_language()?;
        let (stem, extension) = path.rsplit_once('.')?;
        let (name, suffix) = stem.rsplit_once('.')?;
        let mut codes = self.get("languages").entries().iter().map(|(code, _)| code);
        let code = match self.generator {
            Generator::Hugo => codes
                .chain([&main])
                .find(|code| code.eq_ignore_ascii_case(suffix))?
                .to_lowercase(),
            _ => codes
                .find(|code| code.eq_ignore_ascii_case(suffix))?
                .clone(),
        };
        Some((format!("{name}.{extension}"), code))
    }

    /// A file of the content folder needs no look at the disk.
    fn absolute(&self, file: &Path) -> PathBuf {
        match file.strip_prefix(&self.content) {
            Ok(below) if !below.starts_with("..") => self.real_content.join(below),
            _ => in_real_folder(file),
        }
    }

    pub(super) fn exclude(&mut self, key: &'static str, folder: &Path, matcher: FileMatcher) {
        let set_in = self
            .file_with(&[key])
            .map(|file| file.path.clone())
            .unwrap_or_default();
        self.exclusions.push(Exclusion {
            key,
            set_in,
            folder: resolved(folder),
            matcher,
        });
    }

    /// Excludes what `lines` name, which are written as in `.gitignore` and start from the source folder.
    pub(super) fn exclude_lines(&mut self, key: &'static str, lines: Vec<String>) {
        let (patterns, refused) = gitignore(&lines);
        for line in refused {
            self.warnings
                .push(self.bad_pattern(key, line, "correct the pattern"));
        }
        self.exclude(key, &self.source_folder(), FileMatcher::Gitignore(patterns));
    }

    /// Excludes what `glob` matches, whose `*` matches slashes too. The config has it as `typed`.
    pub(super) fn exclude_glob(
        &mut self,
        key: &'static str,
        typed: &str,
        glob: &str,
        folder: &Path,
    ) {
        match Glob::new(glob)
            .ok()
            .and_then(|glob| Regex::new(glob.regex()).ok())
        {
            Some(regex) => self.exclude(key, folder, FileMatcher::Regex(regex)),
            None => self
                .warnings
                .push(self.bad_pattern(key, typed, "correct the pattern")),
        }
    }

    /// Compiles `pattern`, which the config has as `typed`.
    pub(super) fn regex(&self, key: &str, typed: &str, pattern: &str) -> Result<Regex> {
        Regex::new(pattern).map_err(|fault| {
            // The lines before the last draw the pattern as we rewrote it.
            let fault = fault.to_string();
            let reason = fault
                .lines()
                .last()
                .unwrap_or("")
                .trim_start_matches("error: ");
            self.bad_pattern(
                key,
                typed,
                &format!(r"write a regular expression, such as '\.bak$' ({reason})"),
            )
        })
    }

    pub(super) fn bad_pattern(&self, key: &str, typed: &str, remedy: &str) -> Diagnostic {
        self.not_understood(&[key], &format!("`{typed}` in `{key}`"), remedy)
    }
}

/// Compiles `lines` as those of a `.gitignore`, and returns the ones that are no patterns too.
pub(super) fn gitignore(lines: &[String]) -> (Gitignore, Vec<&str>) {
    let mut builder = GitignoreBuilder::new(".");
    let lines = lines.iter().map(String::as_str);
    let refused = lines
        .filter(|line| builder.add_line(None, line).is_err())
        .collect();
    (
        builder.build().unwrap_or_else(|_| Gitignore::empty()),
        refused,
    )
}

/// A file keeps its own name, since it may be a link to anywhere.
fn in_real_folder(path: &Path) -> PathBuf {
    match path.file_name().filter(|_| !path.is_dir()) {
        Some(name) => resolved(folder_of(path)).join(name),
        None => resolved(path),
    }
}
