//! Reading the files that pages include, and refusing those that must not get out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use super::limits::MAX_PAGE_BYTES;
use super::publishing::{self, Policy};
use super::visibility::{LeftOut, Reason};
use super::{Document, File, SourcePath, is_hidden};
use crate::config::Settings;
use crate::diagnostic::Warnings;
use crate::markdown::Include;
use crate::paths::{folder_of, resolved};
use crate::text::decode;

/// Includes may nest as deeply as they may in mdBook.
const MAX_DEPTH: usize = 10;

/// What each include counts for beyond its size, so that empty ones cannot go on for ever.
const BYTES_PER_INCLUDE: usize = 4 << 10;

const NOT_PUBLISHED: &str = "it is not published";

pub struct Includes<'i> {
    settings: &'i Settings,
    root: PathBuf,
    content: PathBuf,
    /// The files of the content folder that may be included.
    open: FxHashSet<&'i str>,
    asked_for: Mutex<BTreeSet<PathBuf>>,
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
        let left = self.0.checked_sub(bytes + BYTES_PER_INCLUDE);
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
        published: impl Iterator<Item = &'i SourcePath>,
        left_out: &'i [LeftOut],
        settings: &'i Settings,
    ) -> Includes<'i> {
        // A Markdown partial has no page because it is meant to be included.
        let snippets = left_out
            .iter()
            .filter(|page| matches!(page.why.reason, Reason::Partial) && !page.source.is_mdx());
        Includes {
            settings,
            root: resolved(&settings.root),
            content: resolved(&settings.content),
            open: published
                .chain(snippets.map(|page| &page.source))
                .map(SourcePath::as_str)
                .collect(),
            asked_for: Mutex::default(),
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
        let path = folder_of(from).join(include.path.replace('\\', "/"));
        let file = self.open(&path, include.is_of_whole_file())?;
        allowance.spend(file.len())?;
        let text = include.select(&file)?;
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

    /// A page that is wanted whole comes without its front matter.
    fn open(&self, path: &Path, is_wanted_whole: bool) -> Result<String, IncludeRefusal> {
        let real = resolved(path);
        // A symbolic link must pass both as it is named and as what it leads to.
        let named = resolved(folder_of(path)).join(path.file_name().unwrap_or_default());
        let source = self.admit(&real)?;
        self.admit(&named)?;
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
        let is_in_content = real.starts_with(&self.content);
        let document = Document::parse(File { source, path: real }, text, ignored)
            .map_err(|problem| problem.message().to_owned())?;
        if !is_in_content
            && Policy::new(self.settings)
                .is_ok_and(|policy| policy.visibility_alone(&document).withheld.is_some())
        {
            return Err(NOT_PUBLISHED.into());
        }
        let text = if is_wanted_whole {
            document.body()
        } else {
            document.text()
        };
        Ok(text.to_owned())
    }

    /// Refuses a file that must not get out. Returns its path from the content folder, or else from the site root.
    fn admit(&self, path: &Path) -> Result<SourcePath, IncludeRefusal> {
        let in_content = path.strip_prefix(&self.content).ok();
        let within = in_content
            .or(path.strip_prefix(&self.root).ok())
            .ok_or("it lies outside the site root")?;
        if within.iter().any(|name| is_hidden(name.as_ref())) {
            return Err("it is a dot file, or lies in a dot folder".into());
        }
        let source = SourcePath::new(within);
        let is_closed = match in_content {
            Some(_) => path.exists() && !self.open.contains(source.as_str()),
            None => publishing::is_private_by_name(&source),
        };
        if is_closed {
            Err(NOT_PUBLISHED.into())
        } else {
            Ok(source)
        }
    }
}
