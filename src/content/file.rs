//! A file of the content folder, or of `static/`.

use std::path::{Path, PathBuf};

use super::SourcePath;

#[derive(Clone, Debug)]
pub struct File {
    pub source: SourcePath,
    pub path: PathBuf,
}

impl File {
    pub(super) fn new(folder: &Path, path: PathBuf) -> File {
        File {
            source: SourcePath::new(path.strip_prefix(folder).unwrap_or(&path)),
            path,
        }
    }

    /// In any letter case.
    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        self.path.extension().is_some_and(|own| {
            extensions
                .iter()
                .any(|known| own.eq_ignore_ascii_case(known))
        })
    }
}
