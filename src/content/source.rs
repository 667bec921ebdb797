//! The files of the content folder and of `static/`: finding them, and their paths within it.

use std::fmt;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::limits::MAX_FOLDER_DEPTH;
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{names_in, resolved, short};

const WELL_KNOWN: &str = ".well-known";

pub const PAGE_EXTENSIONS: [&str; 3] = ["md", "markdown", "mdx"];

/// The names of a folder's own page, in order of precedence.
pub const INDEX_NAMES: [&str; 3] = ["_index", "index", "readme"];

/// A path relative to the content folder, joined by `/` on every system.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(transparent)]
pub struct SourcePath {
    path: String,
    /// Where a page's extension starts. Any other file's extension is part of its name.
    #[serde(skip)]
    stem_end: usize,
}

impl SourcePath {
    pub fn new(relative: &Path) -> SourcePath {
        let parts: Vec<_> = relative
            .iter()
            .map(|part| crate::text::decode::lenient(part.as_encoded_bytes()))
            .collect();
        let path = parts.join("/");
        SourcePath {
            stem_end: without_page_extension(&path).unwrap_or(&path).len(),
            path,
        }
    }

    /// The source of a generator's page, which may be in any format.
    pub fn of_page(typed: &str) -> SourcePath {
        let path = names_in(typed).join("/");
        let name = last_name_in(&path);
        let stem = name
            .rsplit_once('.')
            .map_or(name, |(stem, _)| stem.strip_suffix(".11ty").unwrap_or(stem));
        let extension = if stem.is_empty() {
            0
        } else {
            name.len() - stem.len()
        };
        SourcePath {
            stem_end: path.len() - extension,
            path,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.path
    }

    /// The folder that holds the file, which is empty at the top.
    pub fn folder(&self) -> &str {
        folder_in(&self.path)
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        last_name_in(self.without_extension())
    }

    pub fn without_extension(&self) -> &str {
        &self.path[..self.stem_end]
    }

    pub fn is_page(&self) -> bool {
        without_page_extension(&self.path).is_some() && !self.is_well_known()
    }

    /// Whether the file lies in the one dot folder that belongs on a site, whose files are served as they are.
    pub fn is_well_known(&self) -> bool {
        self.path
            .split_once('/')
            .is_some_and(|(top, _)| top == WELL_KNOWN)
    }

    /// The folder that would hold the page's own files.
    pub fn bundle(&self) -> &str {
        if self.index_rank().is_some() {
            self.folder()
        } else {
            self.without_extension()
        }
    }

    /// Splits `about.de.md` into `about.md` and `de`, whether or not that is a language.
    pub fn split_language(&self) -> Option<(SourcePath, &str)> {
        let (name, suffix) = self
            .stem()
            .rsplit_once('.')
            .filter(|(name, _)| !name.is_empty())?;
        let stem_end = self.stem_end - self.stem().len() + name.len();
        let path = [&self.path[..stem_end], &self.path[self.stem_end..]].concat();
        Some((SourcePath { path, stem_end }, suffix))
    }

    pub fn is_mdx(&self) -> bool {
        self.path[self.without_extension().len()..].eq_ignore_ascii_case(".mdx")
    }

    /// How good a claim the file has to be its folder's own page; 0 is the best.
    pub fn index_rank(&self) -> Option<usize> {
        INDEX_NAMES
            .iter()
            .position(|name| name.eq_ignore_ascii_case(self.stem()))
    }

    /// What the page is called: its stem, or for an index file the name of its folder.
    pub fn page_name(&self) -> &str {
        last_name_in(self.bundle())
    }
}

impl fmt::Display for SourcePath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.path)
    }
}

pub fn without_page_extension(path: &str) -> Option<&str> {
    let (stem, extension) = path.rsplit_once('.')?;
    PAGE_EXTENSIONS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(extension))
        .then_some(stem)
}

/// Splits `a/b/c` into `a/b` and `c`.
pub fn split_last(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The folder of `a/b/c` is `a/b`.
pub fn folder_in(path: &str) -> &str {
    split_last(path).0
}

/// The last name in `a/b/c` is `c`.
pub fn last_name_in(path: &str) -> &str {
    split_last(path).1
}

/// Each folder that holds `path`, the nearest first, and last the top one, which is empty.
pub fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/')
        .map(|(slash, _)| &path[..slash])
        .chain([""])
}

/// Strips the extension of a page's source or of its HTML, if the path has one.
pub fn without_ending(path: &str) -> Option<&str> {
    without_page_extension(path).or_else(|| path.strip_suffix(".html"))
}

/// A file of the content folder, or of `static/`.
#[derive(Clone, Debug)]
pub struct File {
    pub source: SourcePath,
    pub path: PathBuf,
}

/// Returns what a message calls the file at `path`. A translation's `source` is that of its original.
pub fn shown_path(source: &SourcePath, path: &Path, language: Option<&str>) -> String {
    match language {
        None => source.to_string(),
        Some(_) => short(path).display().to_string(),
    }
}

impl File {
    pub fn new(folder: &Path, path: PathBuf) -> File {
        File {
            source: SourcePath::new(path.strip_prefix(folder).unwrap_or(&path)),
            path,
        }
    }
}

/// Which `.gitignore` files count.
#[derive(Clone, Copy, PartialEq)]
enum GitIgnores {
    All,
    Inside,
    None,
}

/// How much of the content folder is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum ScanScope {
    Content,
    /// The scan also takes `templates/`, `static/`, `public/` and the stats, where they lie in the content folder.
    OurFoldersToo,
    /// The scan also takes what git ignores.
    GitIgnoredToo,
}

pub fn check_folder(settings: &Settings) -> Result<()> {
    let folder = &settings.content;
    if folder.is_dir() {
        return Ok(());
    }
    let problem = if folder.exists() {
        "this is a file, not a content folder"
    } else {
        "there is no such content folder"
    };
    Err(Diagnostic::new(problem).in_file(folder).remedy(
        "name the folder that holds your Markdown, as in `css-build ./docs`, or start a site with `css-build init`",
    ))
}

/// Every page and asset, sorted by path.
pub fn scan(settings: &Settings, scope: ScanScope, warnings: &mut Warnings) -> Result<Vec<File>> {
    check_folder(settings)?;
    // Generated content is often ignored as a whole, and is still meant to be built.
    if scope != ScanScope::GitIgnoredToo {
        for git_ignores in [GitIgnores::All, GitIgnores::Inside] {
            let mut skipped = Warnings::default();
            let files = walk_content(settings, scope, git_ignores, &mut skipped)?;
            if files.iter().any(|file| file.source.is_page()) {
                warnings.append(skipped);
                return Ok(files);
            }
        }
    }
    walk_content(settings, scope, GitIgnores::None, warnings)
}

fn walk_content(
    settings: &Settings,
    scope: ScanScope,
    git_ignores: GitIgnores,
    warnings: &mut Warnings,
) -> Result<Vec<File>> {
    let folder = &settings.content;
    let fence = link_fence(settings);
    let real_folder = resolved(folder);
    let mut reserved = Vec::new();
    if scope == ScanScope::Content {
        reserved = settings.other_inputs();
        reserved.extend([
            settings.lock(),
            settings.out.clone(),
            settings.root.join("public"),
        ]);
    }
    let inside =
        |path: &PathBuf| Some(folder.join(resolved(path).strip_prefix(&real_folder).ok()?));
    let reserved: Vec<PathBuf> = reserved.iter().filter_map(inside).collect();
    let (strays, found_strays) = std::sync::mpsc::channel();
    let walk = WalkBuilder::new(folder)
        .standard_filters(false)
        .git_ignore(git_ignores != GitIgnores::None)
        .parents(git_ignores == GitIgnores::All)
        .require_git(false)
        .add_custom_ignore_filename(".cssignore")
        .follow_links(true)
        .filter_entry(move |entry| {
            let is_well_known =
                entry.depth() == 1 && entry.file_name() == WELL_KNOWN && entry.path().is_dir();
            if is_hidden(entry.path()) && !is_well_known {
                return false;
            }
            let is_stray = entry.path_is_symlink() && is_stray(entry.path(), &fence);
            if is_stray {
                _ = strays.send(entry.path().to_owned());
            }
            !is_stray
                && !is_litter(entry.path())
                && !reserved.iter().any(|path| path == entry.path())
        })
        .build();
    let mut files = Vec::new();
    for entry in walk {
        match entry {
            Ok(entry) if entry.depth() > MAX_FOLDER_DEPTH + 1 => {
                return Err(too_deep(entry.path()));
            }
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                files.push(File::new(folder, entry.into_path()))
            }
            Ok(_) => {}
            Err(error) => match path_of(&error) {
                Some(path) if is_hidden(path) || is_litter(path) => {}
                Some(path) if path.is_symlink() => warnings.add(Flaw::Skipped, broken_link(path)),
                Some(path) if error.io_error().is_some() => return Err(unreadable(path, &error)),
                _ => warnings.add(Flaw::Skipped, Diagnostic::new(error.to_string())),
            },
        }
    }
    for path in found_strays.try_iter() {
        warnings.add(Flaw::Skipped, stray_link(&path));
    }
    files.sort_unstable_by(|a, b| a.source.cmp(&b.source));
    Ok(files)
}

/// Every file of `static/`. Dot files such as `.nojekyll` are wanted there.
pub fn static_files(settings: &Settings, warnings: &mut Warnings) -> Result<Vec<File>> {
    let folder = settings.static_files();
    let fence = link_fence(settings);
    let mut files = Vec::new();
    if !folder.is_dir() {
        return Ok(files);
    }
    let mut walk = walkdir::WalkDir::new(&folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    while let Some(entry) = walk.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => match error.path().filter(|path| path.is_symlink()) {
                Some(path) if is_litter(path) => continue,
                Some(path) => {
                    warnings.add(Flaw::Skipped, broken_link(path));
                    continue;
                }
                None => return Err(unreadable(error.path().unwrap_or(&folder), &error)),
            },
        };
        let is_stray = entry.path_is_symlink() && is_stray(entry.path(), &fence);
        if is_stray {
            warnings.add(Flaw::Skipped, stray_link(entry.path()));
        }
        match (is_stray || is_litter(entry.path()), entry.file_type()) {
            (true, kind) if kind.is_dir() => walk.skip_current_dir(),
            (false, kind) if kind.is_file() => files.push(File::new(&folder, entry.into_path())),
            _ => {}
        }
    }
    Ok(files)
}

/// The folders that a symbolic link may lead into.
pub fn link_fence(settings: &Settings) -> [PathBuf; 2] {
    [resolved(&settings.root), resolved(&settings.content)]
}

pub fn is_stray(link: &Path, fence: &[PathBuf]) -> bool {
    let target = resolved(link);
    !fence.iter().any(|folder| target.starts_with(folder))
}

/// Whether the file is one that editors, systems and tools leave behind.
pub fn is_litter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    ["~", ".swp", ".swo", ".swx"]
        .iter()
        .any(|end| name.ends_with(end))
        || [".#", "._", "~$", ".css-build"]
            .iter()
            .any(|start| name.starts_with(start))
        || (name.starts_with('#') && name.ends_with('#'))
        || [
            ".git",
            ".DS_Store",
            "Thumbs.db",
            "desktop.ini",
            "__MACOSX",
            "node_modules",
        ]
        .contains(&&*name)
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn path_of(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::WithPath { path, .. } | ignore::Error::Loop { child: path, .. } => {
            Some(path)
        }
        ignore::Error::WithDepth { err, .. } => path_of(err),
        _ => None,
    }
}

fn unreadable(path: &Path, error: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot read it: {error}"))
        .in_file(path)
        .remedy("check its permissions, or list it in .cssignore")
}

fn broken_link(path: &Path) -> Diagnostic {
    Diagnostic::new("this symbolic link dangles or loops, so it was skipped")
        .in_file(path)
        .remedy("mend it, or delete it")
}

fn stray_link(path: &Path) -> Diagnostic {
    Diagnostic::new("this symbolic link leaves the site root, so it was skipped")
        .in_file(path)
        .remedy("copy its target into the site")
}

fn too_deep(path: &Path) -> Diagnostic {
    Diagnostic::new(format!(
        "folders are nested deeper than the limit of {MAX_FOLDER_DEPTH}"
    ))
    .in_file(path)
    .remedy("move it up, or list it in .cssignore")
}
