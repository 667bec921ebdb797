//! Reading the content folder, and keeping what is published.

use rayon::prelude::*;

use super::publishing::{self, Policy};
use super::standing::LeftOut;
use super::structure::Structure;
use super::{Content, Document, File, scan};
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Result, Warnings};

/// Changes a page's standing, for a site that is wanted as it was at another time.
pub type Revise<'r> = &'r dyn Fn(&mut Document);

pub fn load(
    settings: &Settings,
    revise: Option<Revise<'_>>,
    warnings: &mut Warnings,
) -> Result<Content> {
    let (pages, mut assets): (Vec<File>, Vec<File>) =
        scan::files(settings, scan::Reach::Content, warnings)?
            .into_iter()
            .partition(|file| file.source.is_page());
    let mut documents = read_all(pages, settings, warnings)?;
    let static_files = scan::static_files(settings, warnings)?;
    // Both have one URL, and a site may have a copy in each place.
    assets.retain(|asset| {
        !asset.source.is_well_known() || static_files.iter().all(|file| file.source != asset.source)
    });
    let policy = Policy::new(settings)?;
    let mut left_out = policy.judge(&mut documents, &assets, warnings);
    if let Some(revise) = revise {
        documents.iter_mut().for_each(revise);
    }
    left_out.extend(documents.iter().filter_map(Document::as_left_out));
    left_out.sort_by(|a, b| a.source.cmp(&b.source));
    documents.retain(|document| document.standing.withheld.is_none());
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

pub(super) fn read_all(
    pages: Vec<File>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Vec<Document>> {
    let bar = settings.progress.bar("Reading", Some(pages.len() as u64));
    let read = |file: File| {
        let mut warnings = Warnings::default();
        bar.advance(1);
        Ok((Document::read(file, &mut warnings)?, warnings))
    };
    // Collected first, so that the error which is reported does not depend on timing.
    let results: Vec<Result<(Document, Warnings)>> = pages.into_par_iter().map(read).collect();
    let mut documents = Vec::with_capacity(results.len());
    for result in results {
        let (document, flaws) = result?;
        warnings.append(flaws);
        documents.push(document);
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
