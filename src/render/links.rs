//! From a link as the author wrote it to the address of its target.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::surroundings::{AnchorIndex, NamedBlock};
use super::{Id, surroundings};
use crate::config::Settings;
use crate::content::includes::Includes;
use crate::content::naming::bare_name;
use crate::content::source::{split_last, without_ending, without_page_extension};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Link;
use crate::site::{Node, PerId, Site};
use crate::url::Url;
use crate::{text, url};

#[derive(Clone, Copy)]
enum LinkTarget<'s> {
    Node(Id),
    File(&'s Url),
}

/// Targets by path, with no slash at either end. Letter case is forgiven, but an exact match wins.
#[derive(Default)]
struct PathIndex<'s>(FxHashMap<String, LinkTarget<'s>>);

impl<'s> PathIndex<'s> {
    fn of(entries: impl Iterator<Item = (impl AsRef<str>, LinkTarget<'s>)>) -> PathIndex<'s> {
        let mut paths = PathIndex::default();
        let mut folded = Vec::new();
        for (path, target) in entries {
            let path = text::nfc(path.as_ref().trim_matches('/'));
            let fold = text::fold(&path);
            if fold != path {
                folded.push((fold.into_owned(), target));
            }
            paths.0.entry(path.into_owned()).or_insert(target);
        }
        for (path, target) in folded {
            paths.0.entry(path).or_insert(target);
        }
        paths
    }

    fn get(&self, path: &str) -> Option<LinkTarget<'s>> {
        self.0
            .get(path)
            .or_else(|| self.0.get(&*text::fold(path)))
            .copied()
    }
}

pub struct Links<'s> {
    pub site: &'s Site,
    pub settings: &'s Settings,
    generated: Vec<Url>,
    by_url: PathIndex<'s>,
    by_source: OnceLock<PathIndex<'s>>,
    /// Wiki links find each file by the ends of its path, and each page by its title and aliases.
    by_name: OnceLock<PathIndex<'s>>,
    /// A page's anchors are found only when a link names one of them.
    anchors: PerId<OnceLock<Box<AnchorIndex>>>,
    includes: OnceLock<Includes<'s>>,
    /// The blocks that links and embeds name.
    linked_blocks: OnceLock<FxHashSet<NamedBlock>>,
}

#[derive(Default)]
pub struct Resolved {
    /// The address to write, if it differs.
    pub href: Option<String>,
    pub flaw: Option<(Flaw, Diagnostic)>,
}

impl<'s> Links<'s> {
    pub fn new(site: &'s Site, settings: &'s Settings, generated: Vec<Url>) -> Links<'s> {
        let nodes = site
            .nodes
            .iter()
            .map(|(id, node)| (&node.url, LinkTarget::Node(id)));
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
        Links {
            site,
            settings,
            generated,
            by_url: PathIndex::of(all.map(|(url, target)| (url.as_str(), target))),
            by_source: OnceLock::new(),
            by_name: OnceLock::new(),
            anchors: site.nodes.map(|_| OnceLock::new()),
            includes: OnceLock::new(),
            linked_blocks: OnceLock::new(),
        }
    }

    pub fn includes(&self) -> &Includes<'s> {
        let Links { site, settings, .. } = *self;
        self.includes.get_or_init(|| {
            let assets = site
                .assets
                .iter()
                .filter(|asset| !asset.is_static)
                .map(|asset| &asset.file.source);
            Includes::new(
                site.nodes.values().filter_map(Node::source).chain(assets),
                &site.withheld.pages,
                settings,
            )
        })
    }

    /// Whether any page links to `block` or embeds it.
    pub fn is_linked(&self, block: &NamedBlock) -> bool {
        let linked = self.linked_blocks.get_or_init(|| {
            let ids = self.site.nodes.ids();
            // Only the parser can tell a link from code, but few pages need to be parsed for it.
            ids.filter(|&id| self.site.markdown(id, self.settings).body.contains("#^"))
                .flat_map(|id| surroundings::probe(id, self).1)
                .collect()
        });
        linked.contains(block)
    }

    pub fn resolve(&self, from: Id, link: &Link<'_>) -> Resolved {
        let typed = link.target.trim();
        if typed.is_empty() || url::is_elsewhere(typed, link.is_wiki) {
            return Resolved::default();
        }
        let (address, fragment) = typed.split_once('#').unwrap_or((typed, ""));
        let (path, query) = address.split_at(
            address
                .find('?')
                .filter(|_| !link.is_wiki)
                .unwrap_or(address.len()),
        );
        let target = self.target(from, path, link.is_wiki);
        let base_url = &self.settings.base_url;
        let (url, anchor) = match target {
            Some(LinkTarget::Node(id)) => (&self.site[id].url, self.anchor(id, fragment)),
            Some(LinkTarget::File(url)) => (url, Some(fragment.to_owned())),
            None => {
                let problem = Diagnostic::new(format!(
                    "the link to `{}` leads nowhere",
                    text::shorten(typed, 100)
                ));
                let href = (typed.starts_with('/') && base_url.strip(typed).is_none())
                    .then(|| base_url.prefix(typed));
                let remedy = if self.site.withheld.may_have(&url::decoded(path)) {
                    "a page of that name is not published; publish it, or remove the link"
                } else {
                    "correct the link, or add the page or file"
                };
                return Resolved {
                    href,
                    flaw: Some((Flaw::BrokenLink, problem.remedy(remedy))),
                };
            }
        };
        let flaw = anchor.is_none().then(|| {
            let problem = Diagnostic::new(format!(
                "{url} has no anchor `#{}`",
                text::shorten(fragment, 100)
            ));
            (
                Flaw::BrokenAnchor,
                problem.remedy("correct the link, or give the heading that anchor with {#name}"),
            )
        });
        let mut href = if path.is_empty() {
            String::new()
        } else {
            base_url.href(url)
        };
        href.extend([
            query,
            if typed.contains('#') { "#" } else { "" },
            anchor.as_deref().unwrap_or(fragment),
        ]);
        Resolved {
            href: Some(href),
            flaw,
        }
    }

    /// The page that `path`, as it was typed, leads to.
    pub fn page(&self, from: Id, path: &str, is_wiki: bool) -> Option<Id> {
        match self.target(from, path, is_wiki)? {
            LinkTarget::Node(id) => Some(id),
            LinkTarget::File(_) => None,
        }
    }

    fn target(&self, from: Id, typed: &str, is_wiki: bool) -> Option<LinkTarget<'_>> {
        if typed.is_empty() {
            Some(LinkTarget::Node(from))
        } else {
            self.find(from, &url::decoded(typed).replace('\\', "/"), is_wiki)
        }
    }

    fn find(&self, from: Id, path: &str, is_wiki: bool) -> Option<LinkTarget<'_>> {
        let node = &self.site[from];
        let folder = text::nfc(node.source().map_or("", |source| source.folder()));
        let in_sources = |folder: &str, path: &str| self.in_sources(&url::join(folder, path)?);

        let in_urls = |folder: &str, path: &str| self.in_urls(&self.join_url(folder, path)?);
        if let Some(path) = path.strip_prefix("@/") {
            return in_sources("", path)
                .or_else(|| in_sources(&folder, path))
                .or_else(|| self.in_names(path))
                .or_else(|| in_urls("", path));
        }
        if path.starts_with('/') {
            let from_top = |path: &str| in_urls("", path).or_else(|| in_sources("", path));
            // Editors that know only the repository write /docs/a.md for a.md in the folder docs.
            let content_name = self.settings.content_name();
            let below_content = || path[1..].strip_prefix(content_name?)?.strip_prefix('/');
            return from_top(path)
                .or_else(|| from_top(self.settings.base_url.strip(path)?))
                .or_else(|| from_top(below_content()?));
        }
        let near = in_sources(&folder, path).or_else(|| in_urls(node.url.folder(), path));
        near.or_else(|| {
            if is_wiki {
                self.in_names(path)
            } else {
                in_sources("", path)
                    .filter(|_| !path.starts_with('.') && without_page_extension(path).is_some())
            }
        })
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
        let nodes = || {
            self.site
                .nodes
                .iter()
                .map(|(id, node)| (node, LinkTarget::Node(id)))
        };
        let pages = || nodes().filter_map(|(node, target)| Some((node.source()?, target)));
        let whole = pages().map(|(source, target)| (source.as_str(), target));
        let folders =
            nodes().filter_map(|(node, target)| Some((node.source_folder.as_deref()?, target)));
        let bare = pages().map(|(source, target)| (source.without_extension(), target));
        let by_id = nodes().filter_map(|(node, target)| {
            let path = format!(
                "{}/{}",
                node.source()?.folder(),
                node.document.as_ref()?.id()?
            );
            Some((Cow::from(path), target))
        });
        let by_path = whole.chain(self.files()).chain(folders).chain(bare);
        PathIndex::of(
            by_path
                .map(|(path, target)| (Cow::from(path), target))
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

    fn in_names(&self, name: &str) -> Option<LinkTarget<'s>> {
        let names = self.by_name.get_or_init(|| {
            let documents = || {
                self.site.nodes.iter().filter_map(|(id, node)| {
                    Some((node, node.document.as_ref()?, LinkTarget::Node(id)))
                })
            };
            let mut paths: Vec<(&str, LinkTarget<'_>)> = documents()
                .map(|(_, document, target)| (document.file.source.without_extension(), target))
                .chain(self.files())
                .collect();
            paths.sort_by_key(|(path, _)| path.matches('/').count());
            let ends = paths.into_iter().flat_map(|(path, target)| {
                path.match_indices('/')
                    .map(|(slash, _)| slash)
                    .chain([0])
                    .map(move |start| (&path[start..], target))
            });
            let others = documents().flat_map(|(node, document, target)| {
                let name = document.file.source.page_name();
                document
                    .front
                    .aliases
                    .iter()
                    .map(String::as_str)
                    .chain([name, bare_name(name), &node.title])
                    .map(move |name| (name, target))
            });
            let former = documents().flat_map(|(_, document, target)| {
                let names = document
                    .former_name
                    .iter()
                    .flat_map(|name| [&name.title, &name.bare]);
                names.map(move |name| (name.as_str(), target))
            });
            PathIndex::of(ends.chain(others).chain(former))
        });
        names
            .get(name.trim())
            .or_else(|| names.get(without_page_extension(name)?))
    }

    /// The anchor of `id` that `fragment` means.
    fn anchor(&self, id: Id, fragment: &str) -> Option<String> {
        if matches!(fragment, "" | "top") || fragment.starts_with(":~:") {
            return Some(fragment.to_owned());
        }
        self.anchors[id]
            .get_or_init(|| Box::new(AnchorIndex::of(id, self)))
            .find(fragment)
    }
}
