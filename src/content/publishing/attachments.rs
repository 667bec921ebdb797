//! The files in shared folders that only unpublished pages use.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::file_finder::{FileFinder, InDoubt};
use crate::config::Settings;
use crate::content::includes::{Allowance, Includes};
use crate::content::standing::{LeftOut, Reason};
use crate::content::{Content, Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Result};
use crate::markdown::{self, Include};
use crate::text::decode;

/// Browsers, hosts and scripts ask for such files though no page names them.
const SITE_EXTENSIONS: [&str; 10] = [
    "html",
    "htm",
    "css",
    "js",
    "mjs",
    "json",
    "xml",
    "txt",
    "ico",
    "webmanifest",
];
const ICON_PREFIXES: [&str; 2] = ["favicon", "apple-touch-icon"];

/// Beside the site's own files, these can name another file.
const NAMING_EXTENSIONS: [&str; 4] = ["svg", "scss", "sass", "less"];

pub fn drop_private_attachments(content: &mut Content, settings: &Settings) -> Result<()> {
    let private = find_private(content, settings)?;
    content
        .assets
        .retain(|file| !private.contains(&file.source));
    content.private_attachments = private.into_iter().collect();
    Ok(())
}

/// Those of `content`'s assets that a page which is left out names, and nothing published does.
fn find_private(content: &Content, settings: &Settings) -> Result<BTreeSet<SourcePath>> {
    // A partial is shown within published pages.
    let (partials, private_pages): (Vec<&LeftOut>, Vec<&LeftOut>) = content
        .left_out
        .iter()
        .partition(|page| matches!(page.why.reason, Reason::Partial));
    if private_pages.is_empty() {
        return Ok(BTreeSet::new());
    }
    let attachments = content
        .assets
        .iter()
        .filter(|file| is_attachment(file))
        .map(|file| &file.source);
    let finder = FileFinder::new(attachments).map_err(|fault| {
        Diagnostic::new(format!(
            "there are too many files to tell which are private: {fault}"
        ))
        .in_file(&settings.content)
        .remedy("move some to static/")
    })?;
    let in_private_page = |page: &&LeftOut| {
        finder.files_in(
            &text_of(&page.path),
            Some(page.source.folder()),
            InDoubt::None,
        )
    };
    let named_privately: BTreeSet<&SourcePath> = private_pages
        .par_iter()
        .flat_map_iter(in_private_page)
        .collect();
    if named_privately.is_empty() {
        return Ok(BTreeSet::new());
    }

    // A doubt must not cost a published page its picture.
    let sources = content
        .documents
        .iter()
        .map(|page| &page.file)
        .chain(&content.assets)
        .map(|file| &file.source);
    let includes = Includes::new(sources, &content.left_out, settings);
    let in_page = |page: &Document| {
        finder.files_in(
            &public_text(page, &includes),
            Some(page.file.source.folder()),
            InDoubt::Every,
        )
    };
    let in_file = |path: PathBuf| finder.files_in(&text_of(&path), None, InDoubt::Every);
    let mut files = files_that_name_files(content, settings);
    files.extend(partials.iter().map(|partial| partial.path.clone()));
    let in_pages = content.documents.par_iter().flat_map_iter(in_page);
    let named_publicly: BTreeSet<&SourcePath> = in_pages
        .chain(files.into_par_iter().flat_map_iter(in_file))
        .collect();
    Ok(named_privately
        .difference(&named_publicly)
        .map(|&source| source.clone())
        .collect())
}

fn is_attachment(file: &File) -> bool {
    let is_icon = ICON_PREFIXES
        .iter()
        .any(|prefix| file.source.as_str().starts_with(prefix));
    file.path.extension().is_some()
        && !file.has_extension(&SITE_EXTENSIONS)
        && !is_icon
        && !file.source.is_well_known()
}

/// Its front matter, its body with no comments, and what it includes.
fn public_text(page: &Document, includes: &Includes<'_>) -> String {
    let mut text = [
        page.front_matter_text(),
        markdown::without_dialects(page.body()).as_str(),
    ]
    .join("\n");
    let mut allowance = Allowance::default();
    for include in Include::all_in(page.body()) {
        // A refusal is told when the page is rendered.
        let included = includes
            .read(&include, &page.file.path, &mut allowance)
            .unwrap_or_default();
        text.extend(["\n", include.path, "\n", &included]);
    }
    text
}

fn files_that_name_files(content: &Content, settings: &Settings) -> Vec<PathBuf> {
    let copied = content.assets.iter().chain(&content.static_files);
    let copied = copied.filter(|file| {
        file.has_extension(&SITE_EXTENSIONS) || file.has_extension(&NAMING_EXTENSIONS)
    });
    let templates = settings
        .templates
        .iter()
        .flat_map(|folder| WalkDir::new(folder).follow_links(true))
        .flatten();
    let templates = templates
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.into_path());
    copied
        .map(|file| file.path.clone())
        .chain(templates)
        .chain([settings.config.clone()])
        .collect()
}

/// A site may have no config. Any other file that cannot be read fails the build where it is used.
fn text_of(path: &Path) -> String {
    decode::decoded(std::fs::read(path).unwrap_or_default())
}
