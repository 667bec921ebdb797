//! The content as another generator sees it: more formats, no folders of ours, and keys that pages inherit.

use super::load::read_all;
use super::publishing::{Policy, head_of};

use super::structure::Structure;
use super::{Content, Document, File, Revise};
use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};

/// The files in their order. Of one that is not Markdown, only the front matter is read.
pub fn documents(
    files: Vec<File>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Vec<Document>> {
    let is_markdown =
        |file: &File| file.source.is_page() && file.has_extension(&super::source::PAGE_EXTENSIONS);
    let markdown = files
        .iter()
        .filter(|file| is_markdown(file))
        .cloned()
        .collect();
    let mut read = read_all(markdown, settings, warnings)?.into_iter();
    let next = |file: File| {
        if is_markdown(&file) {
            read.next()
        } else {
            head_of(&file).or(Some(Document::blank(file)))
        }
    };
    Ok(files.into_iter().filter_map(next).collect())
}

/// Decides which of the `documents` are published, after which `revise` has the last word.
pub fn content(
    mut documents: Vec<Document>,
    assets: &[File],
    revise: Revise<'_>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Content> {
    documents.sort_by(|a, b| a.file.source.cmp(&b.file.source));
    let policy = Policy::new(settings)?;
    policy.judge(&mut documents, assets, warnings);
    policy.add_inherited_keys(&mut documents, assets);
    documents.iter_mut().for_each(revise);
    let left_out = documents.iter().filter_map(Document::as_left_out).collect();
    documents.retain(|document| document.standing.withheld.is_none());
    let structure = Structure::read(&documents, assets, settings, warnings);
    Ok(Content {
        documents,
        left_out,
        structure,
        is_for_generator: true,
        ..Content::default()
    })
}
