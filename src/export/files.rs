//! An export's files, and how they are written.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::diagnostic::{Diagnostic, Result};
use crate::migration;
use crate::output::single::Pending;
use crate::paths::is_within;
use crate::text::decode::decoded;

pub struct ExportFiles {
    /// Where the generator looks for the navigation, and its text.
    pub path: PathBuf,
    pub text: String,
    pub(super) snippets: Vec<Snippet>,
    /// What the user has to add.
    pub instructions: String,
}

impl ExportFiles {
    /// Writes the navigation, the snippets that are wanted, and `lock`, and returns the paths of all but that.
    /// Only `named`, the path that the user gave for the navigation, may lie outside the site's `roots`.
    pub fn write<'e>(
        &'e self,
        named: Option<&'e Path>,
        roots: &[&Path],
        lock: Option<Pending>,
    ) -> Result<Vec<&'e Path>> {
        let is_inside = |path: &Path| roots.iter().any(|root| is_within(path, root));
        let mut snippets = Vec::from_iter(&self.snippets);
        snippets.retain(|snippet| {
            snippet.is_to_write() && (named.is_none() || is_inside(&snippet.path))
        });
        let path = named.unwrap_or(&self.path);
        let paths: Vec<&Path> = std::iter::once(path)
            .chain(snippets.iter().map(|snippet| &*snippet.path))
            .collect();
        if let Some(stray) = paths
            .iter()
            .find(|path| named.is_none() && !is_inside(path))
        {
            let problem = "the generator's config, or a symbolic link, puts this file outside the site root, so nothing was written";
            return Err(Diagnostic::new(problem)
                .in_file(stray)
                .remedy("if that is meant, name the navigation's file with -o"));
        }
        let mut files = vec![Pending::ours(path, &self.text)?];
        for snippet in snippets {
            let pending = Pending::new(&snippet.path, &snippet.text);
            files.push(pending.map_err(|error| Diagnostic::io("write", &snippet.path, &error))?);
        }
        files
            .into_iter()
            .chain(lock)
            .try_for_each(Pending::commit)?;
        Ok(paths)
    }
}

/// This ends each snippet, and opens the steps that lead to the page being shown.
const OPEN_CURRENT: &str = include_str!("snippets/open-current.html");

/// A template that shows an export. It is the user's to restyle.
pub struct Snippet {
    pub path: PathBuf,
    text: String,
}

impl Snippet {
    pub fn new(path: PathBuf, template: &str) -> Snippet {
        Snippet {
            path,
            text: format!("{template}{OPEN_CURRENT}"),
        }
    }

    /// Whether the user's own version stays, and does not have `word`.
    pub fn lacks(&self, word: &str) -> bool {
        !self.is_to_write()
            && std::fs::read(&self.path).is_ok_and(|bytes| !decoded(bytes).contains(word))
    }

    /// Whether the snippet is missing, or is still just as an earlier release wrote it.
    pub fn is_to_write(&self) -> bool {
        let is_superseded = |bytes: Vec<u8>| {
            migration::SUPERSEDED_SNIPPETS.contains(&xxh3_64(decoded(bytes).as_bytes()))
        };
        self.path.symlink_metadata().is_err()
            || (!self.path.is_symlink() && std::fs::read(&self.path).is_ok_and(is_superseded))
    }
}
