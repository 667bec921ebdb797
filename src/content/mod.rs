//! The content folder, read: pages with their front matter, and the files beside them.

mod document;
pub mod foreign;
pub mod front_matter;
pub mod limits;
mod scan;
pub mod source;
pub mod structure;

use std::path::PathBuf;

use rayon::prelude::*;

pub use document::Document;
pub use scan::{check_folder, is_hidden, is_litter};
pub use source::SourcePath;

use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::text::decode;
use structure::Structure;

#[derive(Clone, Debug)]
pub struct File {
    pub source: SourcePath,
    pub path: PathBuf,
}

/// Each list is sorted by path.
#[derive(Default)]
pub struct Content {
    pub documents: Vec<Document>,
    pub drafts: Vec<SourcePath>,
    /// The pages that the site's own generator makes nothing of.
    pub refused: Vec<SourcePath>,
    pub assets: Vec<File>,
    pub static_files: Vec<File>,
    pub structure: Structure,
}

pub fn load(settings: &Settings, warnings: &mut Warnings) -> Result<Content> {
    let (pages, assets): (Vec<File>, Vec<File>) =
        scan::content_files(settings, warnings)?.into_iter().partition(|file| file.source.is_page());
    let bar = settings.progress.bar("Reading", Some(pages.len() as u64));
    let read = |file: File| {
        let mut warnings = Warnings::default();
        let text = decode::read(&file.path, limits::MAX_PAGE_BYTES, &mut warnings)?;
        bar.advance(1);
        Ok((Document::parse(file, text, &mut warnings)?, warnings))
    };
    // Collected first, so that the error which is reported does not depend on timing.
    let results: Vec<Result<(Document, Warnings)>> = pages.into_par_iter().map(read).collect();
    let static_files = scan::static_files(settings, warnings)?;
    let mut content =
        Content { documents: Vec::with_capacity(results.len()), assets, static_files, ..Content::default() };
    for result in results {
        let (document, flaws) = result?;
        warnings.append(flaws);
        if document.front.is_draft && !settings.drafts {
            content.drafts.push(document.file.source);
        } else {
            content.documents.push(document);
        }
    }
    if content.documents.is_empty() {
        let (problem, remedy) = match content.drafts.len() {
            0 => ("the content folder has no pages", "add a .md file to it, or name another folder"),
            _ => ("every page in the content folder is a draft", "publish one, or build with --drafts"),
        };
        return Err(Diagnostic::new(problem).in_file(&settings.content).remedy(remedy));
    }
    content.structure = Structure::read(&content.documents, &content.assets, settings, warnings);
    Ok(content)
}
