//! Files that are parts of other pages, and say so with an underscore.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::Policy;
use super::mentions::Mentions;
use crate::config::Generator;
use crate::content::Document;
use crate::url;

const FOLDERS: [&str; 4] = ["_includes", "_layouts", "_partials", "_snippets"];

pub struct Partials<'p> {
    documents: &'p [Document],
    mentions: OnceLock<Mentions>,
    /// The sources that a page imports.
    imported: FxHashSet<String>,
    is_docusaurus: bool,
    is_jekyll: bool,
    /// Whether the site's generator makes pages of such files.
    has_none: bool,
}

impl<'p> Partials<'p> {
    pub fn new(documents: &'p [Document], policy: &Policy<'_>) -> Partials<'p> {
        let has_candidates = documents
            .iter()
            .any(|document| has_marked_name(document) || marked_folders(document).next().is_some());
        Partials {
            documents,
            mentions: OnceLock::new(),
            imported: if has_candidates {
                documents.iter().flat_map(imports).collect()
            } else {
                FxHashSet::default()
            },
            is_docusaurus: policy.is_for(Generator::Docusaurus),
            is_jekyll: policy.is_for(Generator::Jekyll),
            has_none: [Generator::Hugo, Generator::Zola, Generator::Mkdocs]
                .into_iter()
                .any(|known| policy.is_for(known)),
        }
    }

    /// An underscore alone is not enough: `_posts/` and `_notes/` hold pages, and so does a titled `_faq.md`.
    pub fn has(&self, document: &Document) -> bool {
        let (source, has_marked_name) = (&document.file.source, has_marked_name(document));
        if !has_marked_name && marked_folders(document).next().is_none() {
            return false;
        }
        if source.is_mdx() || self.is_docusaurus || self.imported.contains(source.as_str()) {
            return true;
        }
        if self.has_none {
            return false;
        }
        let is_bare_text = !document.has_front_matter() && document.title.is_none();
        let is_named = || {
            self.mentions
                .get_or_init(|| Mentions::in_all(self.documents))
                .has_name(source.as_str())
        };
        let has_partials_name =
            has_marked_name && (self.is_jekyll || (is_bare_text && !is_named()));
        has_partials_name || marked_folders(document).any(|name| FOLDERS.contains(&name))
    }
}

/// `_index.md` and `_index.de.md` are sections' pages.
fn has_marked_name(document: &Document) -> bool {
    let stem = document.file.source.stem();
    stem.starts_with('_')
        && !stem
            .split('.')
            .next()
            .is_some_and(|name| name.eq_ignore_ascii_case("_index"))
}

fn marked_folders(document: &Document) -> impl Iterator<Item = &str> {
    document
        .file
        .source
        .folder()
        .split('/')
        .filter(|name| name.starts_with('_') && *name != "_posts")
}

fn imports(document: &Document) -> impl Iterator<Item = String> {
    let statements = document
        .body()
        .lines()
        .filter(|line| line.starts_with("import "));
    statements.filter_map(|line| {
        url::join(
            document.file.source.folder(),
            line.split(['\'', '"']).nth(1)?,
        )
    })
}
