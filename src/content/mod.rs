//! The first stage. The content folder goes in, and [`Content`] comes out: the published pages with
//! their front matter, the files beside them, and the author's outline. `scan` finds the files, and
//! `publishing` decides which of them any later stage may see.

mod document;

pub mod front_matter;
pub mod includes;
pub mod limits;

pub mod naming;
pub mod publishing;
pub mod scan;
pub mod source;
pub mod structure;
pub mod visibility;

pub use document::Document;

pub use scan::{check_folder, is_hidden, is_litter};
pub use source::{File, SourcePath};

use rayon::prelude::*;

use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::paths::has_extension;

use publishing::Policy;
use structure::Structure;
use visibility::LeftOut;

/// Each list is sorted by path.
#[derive(Default)]
pub struct Content {
    /// The pages that are published.
    pub documents: Vec<Document>,
    pub left_out: Vec<LeftOut>,
    /// The files of shared folders that only those pages use.
    pub private_attachments: Vec<SourcePath>,
    /// The pages that the site's own generator makes nothing of.
    pub refused: Vec<SourcePath>,
    pub assets: Vec<File>,
    pub static_files: Vec<File>,
    pub structure: Structure,

    /// Whether another generator makes the pages, and we only their navigation.
    pub is_for_generator: bool,
}

/// Has the last word on whether a page is published.
pub type Revise<'r> = &'r dyn Fn(&mut Document);

pub fn load(settings: &Settings, revise: Revise<'_>, warnings: &mut Warnings) -> Result<Content> {
    let files = scan::files(settings, scan::ScanScope::Content, warnings)?;
    let (pages, mut assets): (Vec<File>, Vec<File>) =
        files.into_iter().partition(|file| file.source.is_page());
    let mut documents = read_all(pages, settings, warnings)?;
    let static_files = scan::static_files(settings, warnings)?;
    // A well-known file has the same URL in both places, and a site may have a copy in each.
    assets.retain(|asset| {
        !asset.source.is_well_known() || static_files.iter().all(|file| file.source != asset.source)
    });
    let policy = Policy::new(settings)?;
    let mut left_out = policy.judge(&mut documents, &assets, warnings);
    documents.iter_mut().for_each(revise);
    left_out.extend(take_left_out(&mut documents));
    left_out.sort_by(|a, b| a.source.cmp(&b.source));
    if documents.is_empty() {
        return Err(no_pages(&left_out).in_file(&settings.content));
    }
    policy.drop_files(&mut assets, &documents, &left_out);
    let structure = Structure::read(&documents, &assets, settings, warnings);
    let mut content = Content {
        documents,
        left_out,
        assets,
        static_files,
        structure,
        ..Content::default()
    };
    publishing::drop_private_attachments(&mut content, settings)?;
    Ok(content)
}

/// Reads the `pages` of another generator, which may be in any format and have the keys that they inherit.
/// `revise` has the last word on which are published.
pub fn load_for_generator(
    pages: Vec<File>,
    assets: &[File],
    revise: Revise<'_>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Content> {
    let mut documents = read_all(pages, settings, warnings)?;
    documents.sort_by(|a, b| a.file.source.cmp(&b.file.source));
    let policy = Policy::new(settings)?;
    policy.judge(&mut documents, assets, warnings);
    policy.add_inherited_keys(&mut documents, assets);
    documents.iter_mut().for_each(revise);
    Ok(Content {
        left_out: take_left_out(&mut documents),
        structure: Structure::read(&documents, assets, settings, warnings),
        documents,
        is_for_generator: true,
        ..Content::default()
    })
}

fn take_left_out(documents: &mut Vec<Document>) -> Vec<LeftOut> {
    let left_out = documents.iter().filter_map(Document::as_left_out).collect();
    documents.retain(|document| document.visibility.withheld.is_none());
    left_out
}

/// Of a page that is not Markdown, only the front matter is read.
fn read_all(
    pages: Vec<File>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Vec<Document>> {
    let bar = settings.progress.bar("Reading", Some(pages.len() as u64));
    read_in_parallel(pages, warnings, |file, warnings| {
        bar.advance(1);
        if file.source.is_page() && has_extension(&file.path, &source::PAGE_EXTENSIONS) {
            return Document::read(file, warnings);
        }
        Ok(publishing::head_of(&file).unwrap_or(Document::blank(file)))
    })
}

/// The documents and the warnings keep the order of `items`, and the error does not depend on timing.
pub fn read_in_parallel<T: Send>(
    items: Vec<T>,
    warnings: &mut Warnings,
    read: impl Fn(T, &mut Warnings) -> Result<Document> + Sync,
) -> Result<Vec<Document>> {
    let results: Vec<_> = items
        .into_par_iter()
        .map(|item| {
            let mut flaws = Warnings::default();
            (read(item, &mut flaws), flaws)
        })
        .collect();
    let mut documents = Vec::with_capacity(results.len());
    for (document, flaws) in results {
        documents.push(document?);
        warnings.append(flaws);
    }
    Ok(documents)
}

pub fn no_pages(left_out: &[LeftOut]) -> Diagnostic {
    match left_out.iter().find(|page| !page.why.reason.is_draft()) {
        Some(LeftOut { source, why, .. }) => Diagnostic::new(format!(
            "every page in the content folder is left out, such as {source}: {why}"
        ))
        .remedy("publish one"),
        None if left_out.is_empty() => Diagnostic::new("the content folder has no pages")
            .remedy("add a .md file to it, or name another folder"),
        None => Diagnostic::new("every page in the content folder is a draft")
            .remedy("publish one, or build with --drafts"),
    }
}
