//! An export's files, and how they are written.

use std::path::{Path, PathBuf};

use super::snippet::Snippet;
use crate::diagnostic::{Diagnostic, Result};
use crate::output::single::Pending;
use crate::paths::resolved;

pub struct Export {
    /// Where the generator looks for the navigation, and its text.
    pub path: PathBuf,
    pub text: String,
    pub(super) snippets: Vec<Snippet>,
    /// What the user has to add.
    pub instructions: String,
}

impl Export {
    /// Writes the navigation, the snippets that are wanted, and `lock`, and returns the paths of all but that.
    /// Only `named`, the path that the user gave for the navigation, may lie outside the site's `roots`.
    pub fn write<'e>(
        &'e self,
        named: Option<&'e Path>,
        roots: &[&Path],
        lock: Option<Pending>,
    ) -> Result<Vec<&'e Path>> {
        let is_inside = |path: &Path| {
            roots
                .iter()
                .any(|root| resolved(path).starts_with(resolved(root)))
        };
        let mut snippets: Vec<&Snippet> = self
            .snippets
            .iter()
            .filter(|snippet| snippet.is_to_write())
            .collect();
        snippets.retain(|snippet| named.is_none() || is_inside(&snippet.path));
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
            let pending = Pending::new(&snippet.path, &snippet.text());
            files.push(pending.map_err(|error| Diagnostic::io("write", &snippet.path, &error))?);
        }
        files
            .into_iter()
            .chain(lock)
            .try_for_each(Pending::commit)?;
        Ok(paths)
    }
}
