//! What a page's folder and name mean for publishing: the files of its bundle, the section that its
//! index file takes along, and the partials that are only parts of other pages.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Policy;
use crate::config::Generator;
use crate::content::source::{folders_above, last_name_in, split_last, without_ending};
use crate::content::visibility::{LeftOut, Reason};
use crate::content::{Document, SourcePath};
use crate::{markdown, text, url};

pub struct Bundles<'b> {
    published: &'b [Document],
    mentions: OnceLock<Mentions>,
    /// The folders with a published page in or below them.
    open: FxHashSet<&'b str>,
    /// The folders of the pages that are left out.
    closed: FxHashMap<&'b str, ClosedFolder>,
    /// What each page with `publishResources: false` names, by its folder.
    sparing: FxHashMap<&'b str, Mentions>,
}

#[derive(Clone, Copy, PartialEq)]
enum ClosedFolder {
    Whole,
    /// The files that a published page names are still published.
    Unnamed,
}

impl<'b> Bundles<'b> {
    pub fn new(published: &'b [Document], left_out: &'b [LeftOut]) -> Bundles<'b> {
        let mut closed = FxHashMap::default();
        // A draft may just happen to lie in a folder of downloads.
        for page in left_out.iter().filter(|page| {
            !matches!(page.why.reason, Reason::Draft(_)) || page.why.set_in.is_some()
        }) {
            closed.insert(page.source.folder(), ClosedFolder::Unnamed);
        }
        for LeftOut { source, why, .. } in left_out {
            // A headless bundle is there to hold files for other pages.
            let extent = if matches!(why.reason, Reason::NoPage(_)) {
                ClosedFolder::Unnamed
            } else {
                ClosedFolder::Whole
            };
            let is_translated_index = source.stem().starts_with("index.");
            closed.insert(
                if is_translated_index {
                    source.folder()
                } else {
                    source.bundle()
                },
                extent,
            );
        }
        let sparing = published
            .iter()
            .filter(|document| document.visibility.keeps_files_back);
        Bundles {
            published,
            mentions: OnceLock::new(),
            open: published
                .iter()
                .flat_map(|document| folders_above(document.file.source.as_str()))
                .collect(),
            closed,
            sparing: sparing
                .map(|document| (document.file.source.bundle(), Mentions::in_all([document])))
                .collect(),
        }
    }

    pub fn keep_back(&self, file: &SourcePath) -> bool {
        let mut must_be_named = false;
        for folder in folders_above(file.as_str()) {
            if let Some(of_owner) = self.sparing.get(folder) {
                must_be_named |= !of_owner.has_name(file.as_str());
                break;
            }
            match self.closed.get(folder) {
                _ if self.open.contains(folder) => break,
                Some(ClosedFolder::Whole) => return true,
                Some(ClosedFolder::Unnamed) => must_be_named = true,
                None => {}
            }
        }
        must_be_named
            && !self
                .mentions
                .get_or_init(|| Mentions::in_all(self.published))
                .has_path(file.as_str())
    }
}

const PUNCTUATION: [char; 14] = [
    '\n', '"', '\'', '(', ')', '[', ']', '<', '>', '|', '#', '?', '=', '}',
];

/// The files that pages name, in a link or in their front matter. Each name is folded, and a page's has no extension.
#[derive(Default)]
struct Mentions {
    /// The last segment of each path.
    names: FxHashSet<String>,
    /// The last two segments of each path, as in `gallery/a.jpg`. A wiki link may have only one.
    paths: FxHashSet<String>,
}

impl Mentions {
    fn in_all<'d>(documents: impl IntoIterator<Item = &'d Document>) -> Mentions {
        let mut mentions = Mentions::default();
        for document in documents {
            mentions.read(document.front_matter_text());
            mentions.read(markdown::without_comments(document.body()).as_str());
        }
        mentions
    }

    fn read(&mut self, text: &str) {
        for wiki_link in text.split("[[").skip(1) {
            self.paths
                .insert(tail(wiki_link.split(PUNCTUATION).next().unwrap_or(""), 2));
        }
        // A path may have spaces in it, or stand among words.
        let phrases = text
            .split(PUNCTUATION)
            .filter(|phrase| phrase.contains(['.', '/', '_']));
        for path in phrases.flat_map(|phrase| phrase.split([' ', ',']).chain([phrase])) {
            self.names.insert(tail(path, 1));
            self.paths
                .extend(Some(tail(path, 2)).filter(|tail| tail.contains('/')));
        }
    }

    /// Whether a file of that name is mentioned, in whichever folder.
    fn has_name(&self, source: &str) -> bool {
        self.names.contains(&tail(source, 1))
    }

    /// Whether the file is mentioned with its folder, since many bundles have files of one name.
    fn has_path(&self, source: &str) -> bool {
        self.paths.contains(&tail(source, 2)) || self.paths.contains(&tail(source, 1))
    }
}

fn tail(path: &str, segments: usize) -> String {
    let path = url::decoded(path.trim().trim_end_matches(['/', '\\']));
    let (folder, name) = split_last(without_ending(&path).unwrap_or(&path));
    let folder = if segments > 1 {
        last_name_in(folder)
    } else {
        ""
    };
    text::fold(format!("{folder}/{name}").trim_start_matches('/')).into_owned()
}

const PARTIAL_FOLDERS: [&str; 4] = ["_includes", "_layouts", "_partials", "_snippets"];

/// What pages say of each other is only looked for once a name has an underscore.
#[derive(Default)]
pub struct Partials {
    mentions: OnceLock<Mentions>,
    /// The sources that a page imports.
    imported: OnceLock<FxHashSet<String>>,
}

impl Partials {
    /// An underscore alone is not enough: `_posts/` and `_notes/` hold pages, and so does a titled `_faq.md`.
    pub fn has(&self, document: &Document, all: &[Document], policy: &Policy<'_>) -> bool {
        let source = &document.file.source;
        let is_for = |generator| policy.is_for(generator);
        if !is_marked(document) {
            return false;
        }
        let imported = self
            .imported
            .get_or_init(|| all.iter().flat_map(imports).collect());
        if source.is_mdx() || is_for(Generator::Docusaurus) || imported.contains(source.as_str()) {
            return true;
        }
        // These generators make pages of such files.
        if [Generator::Hugo, Generator::Zola, Generator::Mkdocs]
            .into_iter()
            .any(is_for)
        {
            return false;
        }
        (has_marked_name(document)
            && (is_for(Generator::Jekyll) || self.is_unnamed_text(document, all)))
            || source
                .folder()
                .split('/')
                .any(|name| PARTIAL_FOLDERS.contains(&name))
    }

    /// Whether the file is bare text that no page names.
    fn is_unnamed_text(&self, document: &Document, all: &[Document]) -> bool {
        !document.has_front_matter()
            && document.title.is_none()
            && !self
                .mentions
                .get_or_init(|| Mentions::in_all(all))
                .has_name(document.file.source.as_str())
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

/// Whether the file's name or one of its folders starts with an underscore.
fn is_marked(document: &Document) -> bool {
    let mut folders = document.file.source.folder().split('/');
    has_marked_name(document) || folders.any(|name| name.starts_with('_') && name != "_posts")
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

/// An index file that is held back, or scheduled, may take its whole folder along.
pub fn hand_down(documents: &mut [Document], policy: &Policy<'_>) {
    let mut closed = FxHashMap::default();
    let mut scheduled = FxHashSet::default();
    for document in &*documents {
        let Document {
            file, visibility, ..
        } = document;
        if visibility.is_scheduled && is_leaf_bundle(document, policy) {
            scheduled.insert(file.source.folder().to_owned());
        }
        if let Some(mut why) = visibility.withheld.clone()
            && takes_folder(document, why.reason, policy)
        {
            why.set_in.get_or_insert(file.path.clone());
            closed.insert(file.source.folder().to_owned(), why);
        }
    }
    for Document {
        file, visibility, ..
    } in documents
    {
        for folder in folders_above(file.source.as_str()) {
            visibility.is_scheduled |= scheduled.contains(folder);
            visibility.withheld = visibility
                .withheld
                .take()
                .or_else(|| closed.get(folder).cloned());
        }
    }
}

fn takes_folder(document: &Document, reason: Reason, policy: &Policy<'_>) -> bool {
    let source = &document.file.source;
    match source.stem() {
        _ if matches!(reason, Reason::Unreadable)
            && document.front.unreadable.contains("cascade") =>
        {
            source.index_rank().is_some()
        }
        "_index" => {
            matches!(reason, Reason::Draft(_) | Reason::Unreadable)
                && policy.is_for(Generator::Zola)
        }
        _ => is_leaf_bundle(document, policy),
    }
}

/// To Hugo, the other files in the folder of a leaf bundle are that page's.
fn is_leaf_bundle(document: &Document, policy: &Policy<'_>) -> bool {
    let source = &document.file.source;
    source.stem() == "index"
        && !source.folder().is_empty()
        && (policy.is_for(Generator::Hugo)
            || ["headless", "build", "_build"]
                .iter()
                .any(|key| document.front.all.has(key)))
}
