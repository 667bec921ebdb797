//! Reading the files that pages include, and refusing those that must not get out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::limits::MAX_PAGE_BYTES;
use super::publishing::{self, Policy};
use super::source::PAGE_EXTENSIONS;
use super::visibility::{LeftOut, Reason};
use super::{Document, File, SourcePath, is_hidden};
use crate::config::Settings;
use crate::diagnostic::Warnings;
use crate::markdown::{Include, IncludeSyntax};
use crate::paths::{folder_of, is_within, resolved};
use crate::text::decode;

/// Includes may nest as deeply as they may in mdBook.
const MAX_DEPTH: usize = 10;

/// What each include counts for beyond its size, so that empty ones cannot go on for ever.
const BYTES_PER_INCLUDE: usize = 4 << 10;

/// A file of up to this size is read only once, however many pages include it.
const MAX_KEPT_BYTES: usize = 16 << 10;

const NOT_PUBLISHED: &str = "it is not published";

pub struct Includes<'i> {
    settings: &'i Settings,
    root: PathBuf,
    /// The content folder comes first, and then any language's folder that lies outside it.
    folders: Vec<ContentFolder>,
    /// The files of those folders that may be included.
    open: FxHashSet<&'i Path>,
    /// These files have no page, since their generator takes them for parts of other pages.
    partials: FxHashSet<&'i Path>,
    asked_for: Mutex<BTreeSet<PathBuf>>,
    kept: Mutex<FxHashMap<Request, String>>,
}

/// This is all that decides whether a file may be included, and what its text is.
#[derive(PartialEq, Eq, Hash)]
struct Request {
    place: Place,
    is_mdbooks: bool,
    is_of_whole_file: bool,
}

struct ContentFolder {
    /// The paths of the folder's files start with this.
    named: PathBuf,
    real: PathBuf,
}

/// What a file's place says of it.
struct Admitted {
    /// Its path from its content folder, or else from the site root.
    source: SourcePath,
    /// Whether it has been judged with the site's pages, so that its own keys need no second look.
    is_judged: bool,
}

/// Where an included file lies.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    path: PathBuf,
    /// The folder that the generator's config sets aside for included files, if the path starts from one.
    store: Option<PathBuf>,
}

/// What is wrong with an include, as it follows "since".
pub type IncludeRefusal = String;

/// How many more bytes may be brought into one page.
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance(MAX_PAGE_BYTES)
    }
}

impl Allowance {
    pub fn spend(&mut self, bytes: usize) -> Result<(), IncludeRefusal> {
        self.spend_bytes(bytes + BYTES_PER_INCLUDE)
    }

    pub fn spend_bytes(&mut self, bytes: usize) -> Result<(), IncludeRefusal> {
        let left = self.0.checked_sub(bytes);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| {
            format!(
                "the page would be larger than the limit of {} MiB",
                MAX_PAGE_BYTES >> 20
            )
        })
    }
}

impl<'i> Includes<'i> {
    pub fn new(
        published: impl Iterator<Item = &'i File>,
        left_out: impl IntoIterator<Item = &'i LeftOut>,
        settings: &'i Settings,
    ) -> Includes<'i> {
        // A translation's source is that of its original, so only its file's path tells them apart.
        let mut open = FxHashSet::from_iter(published.map(|file| file.path.as_path()));
        let mut partials = FxHashSet::default();
        for page in left_out {
            match page.why.reason {
                // A Markdown partial has no page because it is meant to be included.
                Reason::Partial if !page.source.is_mdx() => open.insert(&page.path),
                Reason::Partial | Reason::NoPage(_) => partials.insert(page.path.as_path()),
                _ => false,
            };
        }
        let folders =
            std::iter::once(settings.content.clone()).chain(settings.outer_language_folders());
        Includes {
            settings,
            root: resolved(&settings.root),
            folders: folders
                .map(|named| ContentFolder {
                    real: resolved(&named),
                    named,
                })
                .collect(),
            open,
            partials,
            asked_for: Mutex::default(),
            kept: Mutex::default(),
        }
    }

    /// The text for an `include` in the file `from`, with its own includes filled in.
    pub fn read(
        &self,
        include: &Include<'_>,
        from: &Path,
        allowance: &mut Allowance,
    ) -> Result<String, IncludeRefusal> {
        self.read_at_depth(include, from, allowance, 1)
    }

    /// The files within the site that were wanted, whether or not they exist.
    pub fn asked_for(&self) -> Vec<PathBuf> {
        self.wanted_files().iter().cloned().collect()
    }

    fn wanted_files(&self) -> MutexGuard<'_, BTreeSet<PathBuf>> {
        self.asked_for
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn read_at_depth(
        &self,
        include: &Include<'_>,
        from: &Path,
        allowance: &mut Allowance,
        depth: usize,
    ) -> Result<String, IncludeRefusal> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "includes are nested deeper than the limit of {MAX_DEPTH}, or in a circle"
            ));
        }
        let place = self.locate(include, from);
        let (file, path) = (self.open_once(&place, include)?, place.path);
        allowance.spend(file.len())?;
        let text = include.select(&file)?;
        allowance.spend_bytes(text.len().saturating_sub(file.len()))?;
        if !include.is_mdbooks() {
            return Ok(text);
        }
        let mut filled = String::new();
        let mut copied = 0;
        for inner in Include::all_in(&text)
            .iter()
            .filter(|inner| !inner.is_escaped(&text))
        {
            let included = match self.read_at_depth(inner, &path, allowance, depth + 1) {
                Err(refusal) if depth == 1 => {
                    return Err(format!("it includes `{}`, and {refusal}", inner.path));
                }
                included => included?,
            };
            filled.extend([&text[copied..inner.range.start], &included]);
            copied = inner.range.end;
        }
        Ok(filled + &text[copied..])
    }

    /// Finds the file where the generator of its syntax would.
    fn locate(&self, include: &Include<'_>, from: &Path) -> Place {
        let settings = self.settings;
        let typed = include.path.replace('\\', "/");
        let config = settings.generators_config();
        let root = config.map_or(&settings.root, |config| &config.root);
        let in_store = |store: &Path| Place {
            // MkDocs's base path may be the file itself.
            path: if store.ends_with(&typed) && store.is_file() {
                store.to_owned()
            } else {
                store.join(&typed)
            },
            store: Some(resolved(store))
                .filter(|store| store.is_dir() && !is_within(&settings.content, store)),
        };
        let in_folder = |folder: &Path, path: &str| Place {
            path: folder.join(path),
            store: None,
        };
        let places = match include.syntax {
            IncludeSyntax::Book | IncludeSyntax::Playground => {
                vec![in_folder(folder_of(from), &typed)]
            }
            IncludeSyntax::Snippet => {
                let stores = settings
                    .dialect
                    .snippets
                    .iter()
                    .flat_map(|options| &options.base_paths);
                stores.map(|store| in_store(store)).collect()
            }
            IncludeSyntax::Liquid => {
                let source = config.map_or(root.clone(), |config| config.source_folder());
                vec![in_store(&source.join(config.map_or("_includes", |it| {
                    it.text_or("includes_dir", "_includes")
                })))]
            }
            IncludeSyntax::Partial => {
                let path = typed.trim_start_matches("@site").trim_start_matches('/');
                let beside = Some(folder_of(from)).filter(|_| path == typed);
                let folders =
                    Vec::from_iter(beside.into_iter().chain([settings.content.as_path(), root]));
                // Hugo's pages need no extension.
                let paths = [path.to_owned(), format!("{path}.{}", PAGE_EXTENSIONS[0])];
                paths
                    .iter()
                    .flat_map(|path| folders.iter().map(|folder| in_folder(folder, path)))
                    .collect()
            }
        };
        let found = places.iter().position(|place| place.path.is_file());
        places
            .into_iter()
            .nth(found.unwrap_or(0))
            .unwrap_or_else(|| in_folder(root, &typed))
    }

    fn open_once(&self, place: &Place, include: &Include<'_>) -> Result<String, IncludeRefusal> {
        let request = Request {
            place: place.clone(),
            is_mdbooks: include.is_mdbooks(),
            is_of_whole_file: include.is_of_whole_file(),
        };
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(text) = kept().get(&request) {
            return Ok(text.clone());
        }
        let text = self.open(place, include)?;
        if text.len() <= MAX_KEPT_BYTES {
            kept().insert(request, text.clone());
        }
        Ok(text)
    }

    /// A page that is wanted whole comes without its front matter.
    fn open(&self, place: &Place, include: &Include<'_>) -> Result<String, IncludeRefusal> {
        let path = &place.path;
        let real = resolved(path);
        // A symbolic link must pass both as it is named and as what it leads to.
        let named = resolved(folder_of(path)).join(path.file_name().unwrap_or_default());
        let Admitted { source, is_judged } = self.admit(&real, place, include)?;
        self.admit(&named, place, include)?;
        self.wanted_files().insert(real.clone());
        if !real.is_file() {
            return Err("there is no such file".into());
        }
        let ignored = &mut Warnings::default();
        let text = decode::read(&real, MAX_PAGE_BYTES, ignored)
            .map_err(|problem| problem.message().to_owned())?;
        if !source.is_page() {
            return Ok(text);
        }

        let document = Document::parse(File { source, path: real }, text, ignored)
            .map_err(|problem| problem.message().to_owned())?;
        let is_held_back = |policy: Policy<'_>| match include.is_mdbooks() {
            true => policy.visibility_alone(&document).withheld.is_some(),
            false => policy.holds_back_partial(&document),
        };
        if !is_judged && Policy::new(self.settings).is_ok_and(is_held_back) {
            return Err(NOT_PUBLISHED.into());
        }
        let text = if include.is_of_whole_file() {
            document.body()
        } else {
            document.text()
        };
        Ok(text.to_owned())
    }

    /// Refuses a file that must not get out.
    fn admit(
        &self,
        path: &Path,
        place: &Place,
        include: &Include<'_>,
    ) -> Result<Admitted, IncludeRefusal> {
        let folder = self
            .folders
            .iter()
            .find(|folder| path.starts_with(&folder.real));
        let in_content = folder.and_then(|folder| path.strip_prefix(&folder.real).ok());
        let within = in_content
            .or(path.strip_prefix(&self.root).ok())
            .ok_or("it lies outside the site root")?;
        let in_store = place
            .store
            .as_ref()
            .and_then(|store| path.strip_prefix(store).ok());
        if in_store
            .unwrap_or(within)
            .iter()
            .any(|name| is_hidden(name.as_ref()))
        {
            return Err("it is a dot file, or lies in a dot folder".into());
        }
        let source = SourcePath::new(within);
        let named = folder.map(|folder| folder.named.join(within));
        let is_judged = named
            .as_deref()
            .is_some_and(|named| self.open.contains(named));
        let is_open = match &named {
            _ if is_judged => true,
            None if include.is_mdbooks() => !publishing::is_private_by_name(&source),
            _ if publishing::is_in_drafts(&source) && path.exists() => false,
            None => true,
            Some(_) if !path.exists() => true,
            Some(_) if include.is_mdbooks() => false,
            // A store within the content is unpublished as a whole only if its name says so.
            Some(_) if in_store.is_some() && source.as_str().starts_with(['.', '_']) => true,
            Some(named) => {
                self.partials.contains(named.as_path()) || self.is_only_kept_from_mkdocs(named)
            }
        };
        match is_open {
            true => Ok(Admitted { source, is_judged }),
            false => Err(NOT_PUBLISHED.into()),
        }
    }

    /// MkDocs's users list their snippets under `exclude_docs`, so that these get no pages.
    fn is_only_kept_from_mkdocs(&self, file: &Path) -> bool {
        let exclusions = self
            .settings
            .generators_config()
            .map(|config| config.exclusions_of(file))
            .unwrap_or_default();
        !exclusions.is_empty()
            && exclusions
                .iter()
                .all(|exclusion| exclusion.key == "exclude_docs")
    }
}
