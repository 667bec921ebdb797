//! The latest build, in memory. Only what is in it can be served.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::render::{Recipe, Sink};
use crate::url::{BaseUrl, Url};

pub enum Body {
    Bytes(Vec<u8>),
    File(PathBuf),
}

/// The files of a build that is under way.
#[derive(Default)]
pub struct Files(Mutex<FxHashMap<String, Body>>);

impl Files {
    fn add(&self, url: &Url, body: Body) -> Result<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(url.file().into_owned(), body);
        Ok(())
    }
}

impl Sink for Files {
    fn write(&self, url: &Url, bytes: &[u8], _: Option<Recipe>) -> Result<()> {
        self.add(url, Body::Bytes(bytes.to_owned()))
    }

    fn copy(&self, url: &Url, from: &Path) -> Result<()> {
        self.add(url, Body::File(from.to_owned()))
    }
}

#[derive(Default)]
pub struct Snapshot {
    /// Those of the last build that succeeded, by their paths in the output.
    pub files: FxHashMap<String, Body>,
    pub base_url: BaseUrl,
    pub error: Option<String>,
    /// Rises with each build, which tells open pages to reload.
    pub generation: u64,
}

impl Snapshot {
    pub fn update(&mut self, files: Files, error: Option<&Diagnostic>, base_url: &BaseUrl) {
        self.generation += 1;
        self.error = error.map(Diagnostic::to_string);
        if error.is_none() || self.files.is_empty() {
            self.files = files.0.into_inner().unwrap_or_else(PoisonError::into_inner);
            self.base_url = base_url.clone();
        }
    }
}
