//! From a link as the author wrote it to the address of its target.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Id;
use super::probe::{AnchorIndex, NamedBlock, Probe};
use super::shortcodes::Shortcodes;
use super::values::DataFiles;
use crate::config::Settings;
use crate::content::includes::Includes;
use crate::content::naming::bare_name;
use crate::content::source::{split_last, without_ending, without_page_extension};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Link;
use crate::site::{Node, PerId, Site};
use crate::text::{self, casing::Casing};
use crate::url::{self, Host, Url};

#[derive(Clone, Copy)]
enum LinkTarget<'s> {
    Node(Id),
    File(&'s Url),
}

/// A link's target, and the language that has it.
pub struct Found<'l, 's> {
    links: &'l Links<'s>,
    target: LinkTarget<'l>,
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

pub struct Links<'s> {
    pub site: &'s Site,
    pub settings: &'s Settings,
    /// The site in each of its languages, since a page may include a file of another.
    all_languages: Vec<&'s Site>,
    generated: Vec<Url>,
    shortcodes: OnceLock<Shortcodes>,
    pub(super) data_files: DataFiles,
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
    /// Whether the target is a page, and no file.
    pub is_page: bool,
}

impl<'s> Links<'s> {
    pub fn new(site: &'s Site, settings: &'s Settings, generated: Vec<Url>) -> Links<'s> {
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
        Links {
            site,
            settings,
            all_languages: vec![site],
            generated,
            shortcodes: OnceLock::new(),
            data_files: DataFiles::default(),
            by_url: PathIndex::of(all.map(|(url, target)| (url.as_str(), target))),
            by_source: OnceLock::new(),
            by_name: OnceLock::new(),
            anchors: site.nodes.map(|_| OnceLock::new()),
            includes: OnceLock::new(),
            linked_blocks: OnceLock::new(),
        }
    }

    pub fn beside(self, all_languages: Vec<&'s Site>) -> Links<'s> {
        Links {
            all_languages,
            ..self
        }
    }

    pub fn includes(&self) -> &Includes<'s> {
        self.includes.get_or_init(|| {
            let sites = || self.all_languages.iter().copied();
            let pages = sites().flat_map(|site| site.documents().map(|(_, page)| &page.file));
            let assets = sites().flat_map(|site| site.assets.iter().map(|asset| &asset.file));
            let left_out = sites().flat_map(|site| &site.withheld.pages);
            Includes::new(pages.chain(assets), left_out, self.settings)
        })
    }

    pub fn shortcodes(&self) -> &Shortcodes {
        self.shortcodes
            .get_or_init(|| Shortcodes::load(self.site, self.settings))
    }

    /// Whether any page links to the block `name` of `page`, or embeds it.
    pub fn is_linked(&self, page: Id, name: String) -> bool {
        let linked = self.linked_blocks.get_or_init(|| {
            let ids = self.site.nodes.ids();
            // Only the parser can tell a link from code, but few pages need to be parsed for it.
            ids.filter(|&id| self.site.markdown(id, self.settings).body.contains("#^"))
                .flat_map(|id| Probe::of(self, id).linked_blocks)
                .collect()
        });
        linked.contains(&NamedBlock { page, name })
    }

    pub fn resolve(&self, from: Id, link: &Link<'_>) -> Resolved {
        self.resolve_with(link, |path| self.find_from(from, path, link.is_wiki))
    }

    /// `find` is given the link's path, and returns its target.
    pub fn resolve_with<'l>(
        &self,
        link: &Link<'_>,
        find: impl Fn(&str) -> Option<Found<'l, 's>>,
    ) -> Resolved
    where
        's: 'l,
    {
        let whole = link.target.trim();
        let Some((origin, typed)) = self.split_own_host(whole) else {
            return self.resolve_path(link, whole, &find);
        };
        let mut resolved = self.resolve_path(link, &typed, &find);
        let sound = resolved.href.take().filter(|_| resolved.flaw.is_none());
        resolved.href = sound.map(|href| [origin, &href].concat());
        resolved
    }

    /// Splits an address on the site's own host into that host and its path below the base path.
    fn split_own_host<'t>(&self, typed: &'t str) -> Option<(&'t str, String)> {
        let own = self.settings.public_host.as_ref()?;
        let (origin, rest) = url::split_origin(typed)?;
        // Another port may be another program's.
        let (_, host) = origin
            .split_once("//")
            .filter(|(_, host)| !host.contains(':'))?;
        let (path, ending) = rest.split_at(url::without_query_and_fragment(rest).len());
        let path = url::decoded(path);
        let below = self
            .settings
            .base_url
            .strip(&path)
            .filter(|_| Host::parse(host).as_ref() == Some(own))?;
        Some((
            origin,
            format!("/{}{ending}", below.trim_start_matches('/')),
        ))
    }

    fn resolve_path<'l>(
        &self,
        link: &Link<'_>,
        typed: &str,
        find: &dyn Fn(&str) -> Option<Found<'l, 's>>,
    ) -> Resolved {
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

        let base_url = &self.settings.base_url;
        let found = find(path);
        let is_page = found
            .as_ref()
            .is_some_and(|found| matches!(found.target, LinkTarget::Node(_)));
        let (url, anchor) = match found.map(|found| (found.links, found.target)) {
            Some((links, LinkTarget::Node(id))) => {
                (&links.site[id].url, links.anchor(id, fragment))
            }
            Some((_, LinkTarget::File(url))) => (url, Some(fragment.to_owned())),
            None => {
                let problem = Diagnostic::new(format!(
                    "the link to `{}` leads nowhere",
                    text::shorten(link.target.trim(), 100)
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
                    is_page,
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
            is_page,
        }
    }

    /// Returns the page of this site that `link` leads to.
    pub fn linked_page(&self, from: Id, link: Link<'_>) -> Option<Id> {
        let typed = link.target.trim();
        if url::is_elsewhere(typed, link.is_wiki) {
            return None;
        }
        let path = match link.is_wiki {
            true => typed.split('#').next().unwrap_or(typed),
            false => url::without_query_and_fragment(typed),
        };
        // In a table, the bar of `[[target|text]]` has a backslash before it.
        self.page(from, path.trim_end_matches('\\'), link.is_wiki)
    }

    /// The page that `path`, as it was typed, leads to.
    pub fn page(&self, from: Id, path: &str, is_wiki: bool) -> Option<Id> {
        match self.find_from(from, path, is_wiki)?.target {
            LinkTarget::Node(id) => Some(id),
            LinkTarget::File(_) => None,
        }
    }

    pub fn find_from(&self, from: Id, path: &str, is_wiki: bool) -> Option<Found<'_, 's>> {
        match path.is_empty() {
            true => Some(self.found(LinkTarget::Node(from))),
            false => self.find(&Origin::of(&self.site[from]), path, is_wiki),
        }
    }

    pub fn find(&self, origin: &Origin<'_>, path: &str, is_wiki: bool) -> Option<Found<'_, 's>> {
        self.target(origin, path, is_wiki)
            .map(|target| self.found(target))
    }

    /// Finds what has the very URL `path`, if that starts with a slash.
    pub fn at_whole_path(&self, path: &str) -> Option<Found<'_, 's>> {
        let path = self.join_url("", &url::decoded(path.strip_prefix('/')?))?;
        self.in_urls(&path).map(|target| self.found(target))
    }

    pub fn at_url(&self, url: &Url) -> Option<Found<'_, 's>> {
        self.by_url
            .get(url.as_str().trim_matches('/'))
            .map(|target| self.found(target))
    }

    fn found<'l>(&'l self, target: LinkTarget<'l>) -> Found<'l, 's> {
        Found {
            links: self,
            target,
        }
    }

    fn target(&self, origin: &Origin<'_>, typed: &str, is_wiki: bool) -> Option<LinkTarget<'_>> {
        let path = &url::decoded(typed).replace('\\', "/");
        let folder = &*origin.source_folder;
        // Editors and Jekyll know only the repository, and write docs/a.md for a.md in the folder docs.
        let below_content = |path: &'_ str| -> Option<String> {
            Some(
                path.strip_prefix(self.settings.content_name()?)?
                    .strip_prefix('/')?
                    .to_owned(),
            )
        };
        let in_sources = |folder: &str, path: &str| self.in_sources(&url::join(folder, path)?);

        let in_urls = |folder: &str, path: &str| self.in_urls(&self.join_url(folder, path)?);
        if let Some(path) = path.strip_prefix("@/") {
            return in_sources("", path)
                .or_else(|| in_sources(folder, path))
                .or_else(|| in_sources("", &below_content(path)?))
                .or_else(|| self.in_names(path))
                .or_else(|| in_urls("", path));
        }
        if let Some(path) = path.strip_prefix("@site/") {
            let path = url::join("", path)?;
            return match path.strip_prefix("static/") {
                Some(file) => in_urls("", file),
                None => in_sources("", &below_content(&path)?),
            };
        }
        if path.starts_with('/') {
            let from_top = |path: &str| in_urls("", path).or_else(|| in_sources("", path));
            return from_top(path)
                .or_else(|| from_top(self.settings.base_url.strip(path)?))
                .or_else(|| from_top(&below_content(&path[1..])?));
        }
        let near = in_sources(folder, path).or_else(|| in_urls(origin.url_folder, path));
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

    /// The anchor of `id` that `fragment` means.
    fn anchor(&self, id: Id, fragment: &str) -> Option<String> {
        if matches!(fragment, "" | "top") || fragment.starts_with(":~:") {
            return Some(fragment.to_owned());
        }
        self.anchors[id]
            .get_or_init(|| Box::new(AnchorIndex::of(Probe::of(self, id).anchors)))
            .find(fragment)
    }
}
