//! The files in shared folders that only unpublished pages use.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use aho_corasick::{AhoCorasick, BuildError, Match};
use rayon::prelude::*;
use walkdir::WalkDir;

use crate::config::Settings;
use crate::content::includes::{Allowance, Includes};
use crate::content::source::{last_name_in, split_last};
use crate::content::visibility::{LeftOut, Reason};
use crate::content::{Content, Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Result};
use crate::markdown::{self, Include};
use crate::paths::has_extension;
use crate::text::{self, decode};
use crate::url;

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

/// Takes out the assets that a page which is left out names, and nothing published does.
pub fn drop_private_attachments(content: &mut Content, settings: &Settings) -> Result<()> {
    // A partial is shown within published pages.
    let (partials, private_pages): (Vec<&LeftOut>, Vec<&LeftOut>) = content
        .left_out
        .iter()
        .partition(|page| matches!(page.why.reason, Reason::Partial));
    if private_pages.is_empty() {
        return Ok(());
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
    let named_privately: BTreeSet<&SourcePath> = private_pages
        .par_iter()
        .flat_map_iter(|page| {
            finder.files_in(
                &text_of(&page.path),
                Some(page.source.folder()),
                InDoubt::None,
            )
        })
        .collect();
    if named_privately.is_empty() {
        return Ok(());
    }

    // A doubt must not cost a published page its picture.
    let published = content.documents.iter().map(|page| &page.file);
    let includes = Includes::new(
        published.chain(&content.assets),
        &content.left_out,
        settings,
    );
    let mut files = files_that_name_files(content, settings);
    files.extend(partials.iter().map(|partial| partial.path.clone()));
    let in_pages = content.documents.par_iter().flat_map_iter(|page| {
        finder.files_in(
            &public_text(page, &includes),
            Some(page.file.source.folder()),
            InDoubt::Every,
        )
    });
    let in_files = files
        .par_iter()
        .flat_map_iter(|path| finder.files_in(&text_of(path), None, InDoubt::Every));
    let named_publicly = in_pages.chain(in_files).collect();
    let private: Vec<SourcePath> = named_privately
        .difference(&named_publicly)
        .copied()
        .cloned()
        .collect();
    content
        .assets
        .retain(|file| private.binary_search(&file.source).is_err());
    content.private_attachments = private;
    Ok(())
}

fn is_attachment(file: &File) -> bool {
    let is_icon = ICON_PREFIXES
        .iter()
        .any(|prefix| file.source.as_str().starts_with(prefix));
    file.path.extension().is_some()
        && !has_extension(&file.path, &SITE_EXTENSIONS)
        && !is_icon
        && !file.source.is_well_known()
}

/// The page's front matter, its body with no comments, and what it includes.
fn public_text(page: &Document, includes: &Includes<'_>) -> String {
    let mut text = [
        page.front_matter_text(),
        markdown::without_comments(page.body()).as_str(),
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
        has_extension(&file.path, &SITE_EXTENSIONS) || has_extension(&file.path, &NAMING_EXTENSIONS)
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

/// Finds the names of known files in any text: Markdown, a shortcode, an import, a style sheet.
struct FileFinder<'f> {
    names: AhoCorasick,
    /// The files of each name, in the order of `names`.
    namesakes: Vec<Vec<KnownFile<'f>>>,
}

struct KnownFile<'f> {
    source: &'f SourcePath,
    /// The folder's path is folded.
    folder: String,
}

/// What a name counts for if the text around it does not tell which file is meant.
#[derive(Clone, Copy, PartialEq)]
enum InDoubt {
    Every,
    None,
}

impl<'f> FileFinder<'f> {
    fn new(files: impl Iterator<Item = &'f SourcePath>) -> Result<Self, BuildError> {
        let mut by_name: BTreeMap<String, Vec<KnownFile<'f>>> = BTreeMap::new();
        for source in files {
            let path = text::fold(source.as_str());
            let (folder, name) = split_last(&path);
            by_name.entry(name.to_owned()).or_default().push(KnownFile {
                source,
                folder: folder.to_owned(),
            });
        }
        Ok(FileFinder {
            names: AhoCorasick::new(by_name.keys())?,
            namesakes: by_name.into_values().collect(),
        })
    }

    /// `folder` is that of the page which has `text`, if it is a page's.
    fn files_in(&self, text: &str, folder: Option<&str>, in_doubt: InDoubt) -> Vec<&'f SourcePath> {
        let text = unescaped(text);
        let folder = folder.map(text::fold);
        let mut found: Vec<Match> = self
            .names
            .find_overlapping_iter(&text)
            .filter(|found| is_whole_name(&text, found))
            .collect();
        // `my scan.png` is not `scan.png`, if both exist.
        found.sort_by_key(|found| (found.end(), found.start()));
        found.dedup_by_key(|found| found.end());
        let mut files = Vec::new();
        for name in found {
            let namesakes = &self.namesakes[name.pattern().as_usize()];
            let mut meant = meant(namesakes, &text[..name.start()], folder.as_deref());
            if meant.is_empty() && in_doubt == InDoubt::Every {
                meant.extend(namesakes);
            }
            files.extend(meant.into_iter().map(|file| file.source));
        }
        files
    }
}

/// The `namesakes` that fit the folder which ends `before` or, with none, the page's own.
/// A name that only one file has needs no folder, as in Obsidian.
fn meant<'k, 'f>(
    namesakes: &'k [KnownFile<'f>],
    before: &str,
    own_folder: Option<&str>,
) -> Vec<&'k KnownFile<'f>> {
    let mut files = Vec::from_iter(namesakes);
    if let Some(typed) = before.strip_suffix('/')
        && typed.ends_with(char::is_alphanumeric)
    {
        files.retain(|file| !file.folder.is_empty() && typed.ends_with(last_name_in(&file.folder)));
    } else if files.len() > 1 {
        let is_beside_page =
            !before.ends_with('/') || (before.ends_with("./") && !before.ends_with("../"));
        files.retain(|file| is_beside_page && Some(file.folder.as_str()) == own_folder);
    }
    files
}

fn is_whole_name(text: &str, found: &Match) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
    !text[..found.start()].ends_with(is_in_name)
        && !text[found.end()..].starts_with(char::is_alphanumeric)
}

/// Folds `text`, and undoes the escapes of URLs and Markdown. Any other backslash is Windows's slash.
fn unescaped(text: &str) -> String {
    let text = text::fold(&url::decoded(text)).replace("&amp;", "&");
    let mut parts = text.split('\\');
    let mut out = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let is_escape = part.starts_with(|c: char| c.is_ascii_punctuation());
        out.extend([if is_escape { "" } else { "/" }, part]);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::{FileFinder, InDoubt, SourcePath};

    #[test]
    fn a_name_means_the_file_that_its_folder_and_its_page_point_to() {
        let files = [
            "a/cover.png",
            "b/cover.png",
            "img/My scan.png",
            "img/scan.png",
            "img/r&d_图.pdf",
            "top.png",
        ];
        let files = files.map(|path| SourcePath::new(path.as_ref()));
        let finder = FileFinder::new(files.iter()).unwrap();
        let found = |text, in_doubt| -> Vec<&str> {
            finder
                .files_in(text, Some("a"), in_doubt)
                .into_iter()
                .map(SourcePath::as_str)
                .collect()
        };
        for (text, file) in [
            ("![](cover.png)", "a/cover.png"),
            ("![](./cover.png)", "a/cover.png"),
            (r"![](..\b\cover.png)", "b/cover.png"),
            ("![](my%20scan.png)", "img/My scan.png"),
            ("a dummy scan.png", "img/scan.png"),
            (r"[](/blog/img/R&amp;D\_%E5%9B%BE.pdf)", "img/r&d_图.pdf"),
            ("![](/top.png)", "top.png"),
        ] {
            assert_eq!(found(text, InDoubt::None), [file], "{text}");
        }
        for text in ["![](/2020/trip/cover.png)", "![](../cover.png)"] {
            assert!(found(text, InDoubt::None).is_empty());
            assert_eq!(found(text, InDoubt::Every), ["a/cover.png", "b/cover.png"]);
        }
        assert!(found("laptop.png a-top.png 图top.png top.pngs", InDoubt::Every).is_empty());
    }
}
