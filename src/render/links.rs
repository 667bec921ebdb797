//! From a link as the author wrote it to the address of its target.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::Id;
use super::probe::{AnchorIndex, NamedBlock, Probe};
use super::shortcodes::Shortcodes;
use super::targets::{LinkTarget, Origin, Targets};
use super::values::DataFiles;
use crate::config::Settings;
use crate::content::includes::Includes;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Link;
use crate::site::{PerId, Site};
use crate::text;
use crate::url::{self, Host, Url};

/// A link's target, and the language that has it.
pub struct Found<'l, 's> {
    links: &'l Links<'s>,
    target: LinkTarget<'l>,
}

pub struct Links<'s> {
    pub site: &'s Site,
    pub settings: &'s Settings,
    /// The site in each of its languages, since a page may include a file of another.
    all_languages: Vec<&'s Site>,
    targets: Targets<'s>,
    shortcodes: OnceLock<Shortcodes>,
    pub(super) data_files: DataFiles,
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
        Links {
            site,
            settings,
            all_languages: vec![site],
            targets: Targets::new(site, settings, generated),
            shortcodes: OnceLock::new(),
            data_files: DataFiles::default(),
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
            .rsplit_once('/')
            .filter(|(_, host)| !host.contains(':'))?;
        if Host::parse(host).as_ref() != Some(own) {
            return None;
        }
        let (path, ending) = rest.split_at(url::without_query_and_fragment(rest).len());
        let path = url::decoded(path);
        let below = self.settings.base_url.strip(&path)?;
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
        self.targets
            .find(origin, path, is_wiki)
            .map(|target| self.found(target))
    }

    /// Finds what has the very URL `path`, if that starts with a slash.
    pub fn at_whole_path(&self, path: &str) -> Option<Found<'_, 's>> {
        self.targets
            .at_whole_path(path)
            .map(|target| self.found(target))
    }

    pub fn at_url(&self, url: &Url) -> Option<Found<'_, 's>> {
        self.targets.at_url(url).map(|target| self.found(target))
    }

    fn found<'l>(&'l self, target: LinkTarget<'l>) -> Found<'l, 's> {
        Found {
            links: self,
            target,
        }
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
