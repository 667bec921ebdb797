//! The search index. The text of each page goes in, and the files of a Pagefind index come out.
//!
//! The index is made from the pages' own text and not from the built site, so it depends neither on
//! the templates nor on the tree, and holds only what may be found.

use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::url::Url;

/// Whether this program can index a site. If not, that is left to Pagefind's own.
pub const IS_BUILT_IN: bool = cfg!(feature = "search");

pub const FOLDER: &str = "pagefind";

/// A browser reads this file first, and it names the others.
pub const ENTRY_FILE: &str = "pagefind/pagefind-entry.json";

/// All that a site's search is to find.
#[derive(Hash)]
pub struct SearchText {
    pub language: String,
    /// The index goes into a folder below this URL, at which the pages' addresses start.
    pub home: Url,
    pub pages: Vec<SearchPage>,
}

#[derive(Hash)]
pub struct SearchPage {
    /// The address is percent-encoded, and lacks the base path and the language.
    pub address: String,
    pub html: String,
}

pub struct IndexFile {
    pub url: Url,
    pub bytes: Vec<u8>,
}

/// Whether `path`, in the output folder, is one that Pagefind writes. An owner's other files there are not.
pub fn is_index_file(path: &str) -> bool {
    let Some((FOLDER, rest)) = path.split_once('/') else {
        return false;
    };
    let Some((stem, extension)) = rest.rsplit_once('.') else {
        return false;
    };
    match extension {
        "pf_fragment" | "pf_index" | "pf_meta" | "pf_filter" => true,
        "pagefind" => stem.starts_with("wasm."),
        "js" | "css" | "json" => {
            const PARTS: [&str; 7] = [
                "",
                "-entry",
                "-worker",
                "-highlight",
                "-ui",
                "-modular-ui",
                "-component-ui",
            ];
            stem.strip_prefix("pagefind")
                .is_some_and(|part| PARTS.contains(&part))
        }
        _ => false,
    }
}

#[cfg(feature = "search")]
pub fn index(text: SearchText, progress: Progress) -> Result<Vec<IndexFile>> {
    use pagefind::api::PagefindIndex;
    use pagefind::options::PagefindServiceConfig;

    use crate::diagnostic::Diagnostic;
    use crate::paths::with_slashes;

    let failed = |reason: &dyn std::fmt::Display| {
        Diagnostic::new(format!("cannot index the site for search: {reason}"))
            .remedy("to build without search, set search = false")
    };
    let runtime = tokio::runtime::Builder::new_current_thread().build();
    let runtime = runtime.map_err(|error| failed(&error))?;
    // The language goes into the names of files, so no page's own `<html lang>` may set it.
    let language = text
        .language
        .to_ascii_lowercase()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let options = PagefindServiceConfig::builder()
        .force_language(language)
        .build();
    let indexing = async {
        let mut index = PagefindIndex::new(Some(options))?;
        // The pages are added in turn, since their order shows in the index's bytes.
        for SearchPage { address, html } in text.pages {
            index.add_html_file(None, Some(address), html).await?;
        }
        index.get_files().await
    };
    let files = progress.during("Indexing for search", || runtime.block_on(indexing));
    let files = files.map_err(|error| failed(&error))?.into_iter();
    let files = files.map(|file| IndexFile {
        url: text
            .home
            .file_below(&format!("{FOLDER}/{}", with_slashes(&file.filename))),
        bytes: file.contents,
    });
    Ok(files.collect())
}

#[cfg(not(feature = "search"))]
pub fn index(_text: SearchText, _progress: Progress) -> Result<Vec<IndexFile>> {
    Ok(Vec::new())
}
