//! The page that an outline means by a path.

use rustc_hash::FxHashMap;

use crate::content::naming::bare_name;
use crate::content::source::{INDEX_NAMES, split_last, without_ending};
use crate::site::{Id, Site};
use crate::{text, url};

/// Pages and sections by paths that have no slash at either end.
pub struct Pages {
    exact: FxHashMap<String, Id>,
    folded: FxHashMap<String, Id>,
}

impl Pages {
    /// A file's own path has the best claim, and a URL the least.
    pub fn of(site: &Site) -> Pages {
        let mut pages = Pages {
            exact: FxHashMap::default(),
            folded: FxHashMap::default(),
        };
        let files = || {
            site.nodes
                .iter()
                .filter_map(|(id, node)| Some((id, node.document.as_deref()?)))
        };
        files().for_each(|(id, document)| pages.add(document.file.source.as_str(), id));
        files().for_each(|(id, document)| pages.add(document.file.source.without_extension(), id));
        for (id, node) in site.nodes.iter() {
            node.source_folder
                .iter()
                .for_each(|folder| pages.add(folder, id));
        }
        for (id, document) in files() {
            let source = &document.file.source;
            let name = document.id().unwrap_or(bare_name(source.stem()));
            pages.add(&docusaurus_id(source.folder(), name), id);
        }
        files().for_each(|(id, _)| pages.add(site[id].url.as_str(), id));
        for (id, document) in files() {
            document
                .addresses
                .iter()
                .for_each(|address| pages.add(address, id));
        }
        pages
    }

    fn add(&mut self, path: &str, id: Id) {
        let path = text::nfc(path.trim_matches('/'));
        self.folded
            .entry(text::fold(&path).into_owned())
            .or_insert(id);
        self.exact.entry(path.into_owned()).or_insert(id);
    }

    /// Whether `path` means a page that is not published. Its folder may still be a section.
    pub fn is_withheld(&self, site: &Site, path: &str) -> bool {
        site.withheld.has_path(path) && self.find(path).is_none_or(|id| site[id].document.is_none())
    }

    /// The same for a link, which may be the URL that such a page would have.
    pub fn may_lead_to_withheld(&self, site: &Site, link: &str) -> bool {
        let path = url::decoded(url::without_query_and_fragment(link));
        let is_unknown = !url::has_scheme(link) && self.find(&path).is_none();
        self.is_withheld(site, &path) || (is_unknown && site.withheld.may_have(&path))
    }

    /// Letter case is forgiven, `.html` stands for `.md`, and any index file for another.
    pub fn find(&self, path: &str) -> Option<Id> {
        let path = text::nfc(path.trim_matches('/'));
        let get = |path: &str| {
            self.exact
                .get(path)
                .or_else(|| self.folded.get(&*text::fold(path)))
                .copied()
        };
        get(&path).or_else(|| {
            let stem = without_ending(&path)?;
            let (folder, name) = split_last(stem);
            let index = |name: &str| {
                self.folded
                    .get(text::fold(&format!("{folder}/{name}")).trim_start_matches('/'))
            };
            match INDEX_NAMES.contains(&&*text::fold(name)) {
                true => INDEX_NAMES.into_iter().find_map(index).copied(),
                false => get(stem).filter(|_| path.ends_with(".html")),
            }
        })
    }
}

/// Docusaurus leaves the folders' numbers out of an id.
pub fn docusaurus_id(folder: &str, name: &str) -> String {
    let folders: Vec<&str> = folder.split('/').map(bare_name).collect();
    format!("{}/{name}", folders.join("/"))
}
