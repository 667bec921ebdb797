//! The pages and the files that a link can name: by their URLs, by their sources and by their names.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Id;
use crate::config::Settings;
use crate::content::naming::bare_name;
use crate::content::source::{split_last, without_ending, without_page_extension};
use crate::site::{Node, Site};
use crate::text::{self, casing::Casing};
use crate::url::{self, Url};

#[derive(Clone, Copy)]
pub enum LinkTarget<'s> {
    Node(Id),
    File(&'s Url),
}

/// Where a page's relative links start.
pub struct Origin<'n> {
    source_folder: Cow<'n, str>,
    url_folder: &'n str,
}

impl<'n> Origin<'n> {
    pub fn of(node: &'n Node) -> Origin<'n> {
        Origin {
            source_folder: text::nfc(node.source().map_or("", |source| source.folder())),
            url_folder: node.url.folder(),
        }
    }
}

/// Targets by path, with no slash at either end. Letter case is forgiven, but an exact match wins.
struct PathIndex<'s>(FxHashMap<String, LinkTarget<'s>>);

impl<'s> PathIndex<'s> {
    fn of(entries: impl Iterator<Item = (impl AsRef<str>, LinkTarget<'s>)>) -> PathIndex<'s> {
        let mut paths = FxHashMap::default();
        let mut folded = Vec::new();
        for (path, target) in entries {
            let path = text::nfc(path.as_ref().trim_matches('/'));
            let fold = text::fold(&path);
            if fold != path {
                folded.push((fold.into_owned(), target));
            }
            paths.entry(path.into_owned()).or_insert(target);
        }
        for (path, target) in folded {
            paths.entry(path).or_insert(target);
        }
        PathIndex(paths)
    }

    fn get(&self, path: &str) -> Option<LinkTarget<'s>> {
        self.0
            .get(path)
            .or_else(|| self.0.get(&*text::fold(path)))
            .copied()
    }
}

/// Gives each node as the target of the paths that `paths_of` finds for it.
fn node_entries<'s, P: IntoIterator>(
    site: &'s Site,
    paths_of: impl Fn(&'s Node) -> P,
) -> impl Iterator<Item = (P::Item, LinkTarget<'s>)> {
    site.nodes.iter().flat_map(move |(id, node)| {
        paths_of(node)
            .into_iter()
            .map(move |path| (path, LinkTarget::Node(id)))
    })
}

pub struct Targets<'s> {
    site: &'s Site,
    settings: &'s Settings,
    generated: Vec<Url>,
    by_url: PathIndex<'s>,
    by_source: OnceLock<PathIndex<'s>>,
    /// Wiki links find each file by the ends of its path, and each page by its title and aliases.
    by_name: OnceLock<PathIndex<'s>>,
}

impl<'s> Targets<'s> {
    pub fn new(site: &'s Site, settings: &'s Settings, generated: Vec<Url>) -> Targets<'s> {
        let nodes = node_entries(site, |node| [&node.url]);
        let files = site
            .assets
            .iter()
            .map(|asset| &asset.url)
            .chain(site.nodes.values().filter_map(Node::list_url));
        let redirects = site
            .redirects
            .iter()
            .map(|(url, id)| (url, LinkTarget::Node(*id)));
        let all = nodes
            .chain(files.map(|url| (url, LinkTarget::File(url))))
            .chain(redirects);
        Targets {
            site,
            settings,
            generated,
            by_url: PathIndex::of(all.map(|(url, target)| (url.as_str(), target))),
            by_source: OnceLock::new(),
            by_name: OnceLock::new(),
        }
    }

    pub fn at_url(&self, url: &Url) -> Option<LinkTarget<'s>> {
        self.by_url.get(url.as_str().trim_matches('/'))
    }

    /// Finds what has the very URL `path`, if that starts with a slash. It may have the base path in it.
    pub fn at_whole_path(&self, path: &str) -> Option<LinkTarget<'_>> {
        let path = url::decoded(Some(path).filter(|path| path.starts_with('/'))?);
        let from_top = |path: &str| self.by_url_from("", path.trim_start_matches('/'));
        from_top(&path).or_else(|| from_top(self.settings.base_url.strip(&path)?))
    }

    pub fn find(&self, origin: &Origin<'_>, typed: &str, is_wiki: bool) -> Option<LinkTarget<'_>> {
        let path = &url::decoded(typed).replace('\\', "/");
        if let Some(path) = path.strip_prefix("@/") {
            return self.by_reference(origin, path);
        }
        if let Some(path) = path.strip_prefix("@site/") {
            return self.in_repository(&url::join("", path)?);
        }
        if path.starts_with('/') {
            return self.by_path_from_top(path);
        }
        let is_bare_file = || !path.starts_with('.') && without_page_extension(path).is_some();
        self.by_source_from(&origin.source_folder, path)
            .or_else(|| self.by_url_from(origin.url_folder, path))
            .or_else(|| match is_wiki {
                true => self.in_names(path),
                false => self.by_source_from("", path).filter(|_| is_bare_file()),
            })
    }

    /// Zola's `@/` and Hugo's `ref` may name a page from anywhere.
    fn by_reference(&self, origin: &Origin<'_>, path: &str) -> Option<LinkTarget<'_>> {
        self.by_source_from("", path)
            .or_else(|| self.by_source_from(&origin.source_folder, path))
            .or_else(|| self.by_source_from("", self.below_content(path)?))
            .or_else(|| self.in_names(path))
            .or_else(|| self.by_url_from("", path))
    }

    /// Docusaurus's `@site/` stands for the top of the repository.
    fn in_repository(&self, path: &str) -> Option<LinkTarget<'_>> {
        match path.strip_prefix("static/") {
            Some(file) => self.by_url_from("", file),
            None => self.by_source_from("", self.below_content(path)?),
        }
    }

    /// A `path` that starts with a slash may have the base path in it, or the content folder.
    fn by_path_from_top(&self, path: &str) -> Option<LinkTarget<'_>> {
        let from_top = |path: &str| {
            self.by_url_from("", path)
                .or_else(|| self.by_source_from("", path))
        };
        from_top(path)
            .or_else(|| from_top(self.settings.base_url.strip(path)?))
            .or_else(|| from_top(self.below_content(path.strip_prefix('/')?)?))
    }

    /// Editors and Jekyll know only the repository, and write docs/a.md for a.md in the folder docs.
    fn below_content<'p>(&self, path: &'p str) -> Option<&'p str> {
        path.strip_prefix(self.settings.content_name()?)?
            .strip_prefix('/')
    }

    fn by_source_from(&self, folder: &str, path: &str) -> Option<LinkTarget<'s>> {
        self.in_sources(&url::join(folder, path)?)
    }

    fn by_url_from(&self, folder: &str, path: &str) -> Option<LinkTarget<'_>> {
        self.in_urls(&self.join_url(folder, path)?)
    }

    /// As in a browser, `..` stops at the top, unless the site has a base path to leave.
    fn join_url(&self, folder: &str, path: &str) -> Option<String> {
        let is_at_top = self.settings.base_url.path().is_empty();
        url::join(folder, path)
            .or_else(|| url::join("", path.trim_start_matches(['.', '/'])).filter(|_| is_at_top))
    }

    fn in_urls(&self, path: &str) -> Option<LinkTarget<'_>> {
        let generated = self.generated.iter().find(|url| url.as_str()[1..] == *path);
        let folder = path
            .strip_suffix("index.html")
            .or(path.strip_suffix(".html"));
        self.by_url
            .get(path)
            .or(generated.map(LinkTarget::File))
            .or_else(|| self.by_url.get(folder?.trim_end_matches('/')))
            .or_else(|| self.by_url.get(&format!("{path}/index.html")))
            .or_else(|| self.by_url.get(&format!("{path}.html")))
    }

    fn in_sources(&self, path: &str) -> Option<LinkTarget<'s>> {
        let sources = self.by_source.get_or_init(|| self.source_paths());
        sources.get(path).or_else(|| {
            // mdBook's links end in .html, and any index file stands for its folder.
            let stem = without_ending(path)?;
            let (folder, name) = split_last(stem);
            sources.get(stem).or_else(|| {
                sources
                    .get(folder)
                    .filter(|_| ["index", "_index", "readme"].contains(&&*text::fold(name)))
            })
        })
    }

    fn source_paths(&self) -> PathIndex<'s> {
        let site = self.site;
        let whole = node_entries(site, |node| Some(node.source()?.as_str()));
        let folders = node_entries(site, |node| node.source_folder.as_deref());
        let bare = node_entries(site, |node| Some(node.source()?.without_extension()));
        let by_id = node_entries(site, |node| {
            Some(format!(
                "{}/{}",
                node.source()?.folder(),
                node.document.as_ref()?.id()?
            ))
        });
        let by_path = whole.chain(self.files()).chain(folders).chain(bare);
        PathIndex::of(
            by_path
                .map(|(path, target)| (path.to_owned(), target))
                .chain(by_id),
        )
    }

    fn files(&self) -> impl Iterator<Item = (&'s str, LinkTarget<'s>)> {
        self.site
            .assets
            .iter()
            .filter(|asset| !asset.is_static)
            .map(|asset| (asset.file.source.as_str(), LinkTarget::File(&asset.url)))
    }

    fn names(&self) -> PathIndex<'s> {
        let pages = node_entries(self.site, |node| Some(node.source()?.without_extension()));
        let mut paths: Vec<_> = pages.chain(self.files()).collect();
        paths.sort_by_key(|(path, _)| path.matches('/').count());
        let (mut names, mut former) = (Vec::new(), Vec::new());
        for (path, target) in paths {
            let ends = path.match_indices('/').map(|(slash, _)| &path[slash..]);
            names.extend(ends.chain([path]).map(|end| (end, target)));
        }
        for (id, node) in self.site.nodes.iter() {
            let Some(document) = &node.document else {
                continue;
            };
            let (name, target) = (document.file.source.page_name(), LinkTarget::Node(id));
            let aliases = document.front.aliases.iter().map(String::as_str);
            names.extend(
                aliases
                    .chain([name, bare_name(name), &node.title])
                    .map(|name| (name, target)),
            );
            if let Some(name) = &document.former_name {
                former.extend([(name.title.as_str(), target), (&name.bare, target)]);
            }
        }
        let names = names.into_iter().chain(former);
        let casing = self.site.casing;
        let in_turkish = names.clone().filter(|_| casing == Casing::Turkish);
        let in_turkish = in_turkish.map(|(name, target)| (casing.prepare(name), target));
        PathIndex::of(
            names
                .map(|(name, target)| (Cow::from(name), target))
                .chain(in_turkish),
        )
    }

    fn in_names(&self, name: &str) -> Option<LinkTarget<'s>> {
        let names = self.by_name.get_or_init(|| self.names());
        names
            .get(name.trim())
            .or_else(|| names.get(without_page_extension(name)?))
            .or_else(|| names.get(&self.site.casing.prepare(name.trim())))
    }
}
