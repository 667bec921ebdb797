//! What the languages of a site share: the targets of links, the pictures, and which pages are
//! translations of each other.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::links::{Found, Links, Resolved};
use super::lookups::PageTable;
use super::pictures::Pictures;
use super::targets::Origin;
use super::{Id, extras};
use crate::config::{Settings, is_same_code};
use crate::content::SourcePath;
use crate::content::source::without_page_extension;
use crate::markdown::{Highlighter, Link};
use crate::paths::{cleaned, folder_of};
use crate::site::{Node, Site, bare_path};
use crate::url;

/// The site in one language.
#[derive(Clone, Copy)]
pub struct Edition<'s> {
    pub site: &'s Site,
    pub settings: &'s Settings,
}

/// A language is known by its index among the `editions`, and the main one has 0.
pub struct Website<'s> {
    pub editions: Vec<Edition<'s>>,
    pub highlighter: Option<Highlighter>,
    links: Vec<OnceLock<Links<'s>>>,
    pictures: OnceLock<Pictures<'s>>,
    by_file: OnceLock<FxHashMap<PathBuf, InLanguage<'s>>>,
    /// A template that looks for a page which is not translated gets that of the main language.
    pub main_pages: OnceLock<Arc<PageTable>>,
    /// Each language has its pages by what they have in common with their translations.
    by_translation_key: Vec<OnceLock<FxHashMap<String, Id>>>,
}

#[derive(Clone, Copy)]
struct InLanguage<'s> {
    language: usize,
    url: &'s url::Url,
}

impl<'s> Website<'s> {
    pub fn new(editions: Vec<Edition<'s>>) -> Website<'s> {
        let is_highlighted = editions.iter().any(|edition| edition.settings.highlight);
        Website {
            highlighter: is_highlighted.then(Highlighter::default),
            links: editions.iter().map(|_| OnceLock::new()).collect(),
            pictures: OnceLock::new(),
            by_file: OnceLock::new(),
            main_pages: OnceLock::new(),
            by_translation_key: editions.iter().map(|_| OnceLock::new()).collect(),
            editions,
        }
    }

    pub fn has_translations(&self) -> bool {
        self.editions.len() > 1
    }

    pub fn sites(&self) -> impl Iterator<Item = &'s Site> {
        self.editions.iter().map(|edition| edition.site)
    }

    /// Whether no language has a page or a file of its own at `url`.
    pub fn is_free(&self, url: &url::Url) -> bool {
        self.sites().all(|site| site.is_free(url))
    }

    pub fn links(&self, language: usize) -> &Links<'s> {
        let Edition { site, settings } = self.editions[language];
        self.links[language].get_or_init(|| {
            let generated = extras::generated_urls(site, settings);
            Links::new(site, settings, generated).beside(self.sites().collect())
        })
    }

    /// Returns the files that the language's pages have asked to include.
    pub fn included(&self, language: usize) -> Vec<PathBuf> {
        let links = self.links[language].get();
        links
            .map(|links| links.includes().asked_for())
            .unwrap_or_default()
    }

    pub fn pictures(&self) -> &Pictures<'s> {
        self.pictures
            .get_or_init(|| Pictures::new(self.sites(), self.editions[0].settings))
    }

    /// Resolves a link of the page `from`. One that names a file stays within the page's language, if
    /// that has the file. One that is a whole path means the very URL.
    pub fn resolve(&self, language: usize, from: Id, link: &Link<'_>) -> Resolved {
        let own = self.links(language);
        if !self.has_translations() {
            return own.resolve(from, link);
        }
        let origin = Origin::of(&own.site[from]);
        own.resolve_with(link, |path| {
            let all = || (0..self.editions.len()).map(|language| self.links(language));
            let by_url = || all().find_map(|links| links.at_whole_path(path));
            let by_suffix = || {
                // A wiki link needs no extension.
                let ending = if link.is_wiki && without_page_extension(path).is_none() {
                    ".md"
                } else {
                    ""
                };
                let source = SourcePath::new(format!("{path}{ending}").as_ref());
                let (plain, code) = source.split_language().filter(|_| source.is_page())?;
                let path = format!("{}{plain}", if path.starts_with('/') { "/" } else { "" });
                let is_meant = |links: &&Links<'_>| {
                    is_same_code(code, &links.settings.language.tag)
                        || links.settings.language_table.as_deref() == Some(code)
                };
                let meant = all()
                    .find(is_meant)
                    .or(all().find(|links| links.settings.language.code() == code))?;
                meant.find(&origin, &path.replacen("//", "/", 1), link.is_wiki)
            };
            let in_own = || own.find_from(from, path, link.is_wiki);
            by_url()
                .or_else(in_own)
                .or_else(by_suffix)
                .or_else(|| self.by_file(&own.site[from], path))
                .or_else(|| all().find_map(|links| links.find(&origin, path, link.is_wiki)))
        })
    }

    /// Follows `path` as an editor would, from the file of the page to another language's folder.
    fn by_file(&self, from: &Node, path: &str) -> Option<Found<'_, 's>> {
        let files = self.by_file.get_or_init(|| {
            let mut files = FxHashMap::default();
            for (language, site) in self.sites().enumerate() {
                let pages = site
                    .documents()
                    .map(|(id, page)| (&page.file, &site[id].url));
                for (file, url) in
                    pages.chain(site.assets.iter().map(|asset| (&asset.file, &asset.url)))
                {
                    files
                        .entry(cleaned(&file.path))
                        .or_insert(InLanguage { language, url });
                }
            }
            files
        });
        let path = url::decoded(path);
        let file = match path.strip_prefix("@/").or(path.strip_prefix('/')) {
            Some(from_top) => self.editions[0].settings.content.join(from_top),
            None => folder_of(&from.document.as_ref()?.file.path).join(&*path),
        };
        let InLanguage { language, url } = *files.get(&cleaned(&file))?;
        self.links(language).at_url(url)
    }

    /// Returns the page or the section that says in `language` what `node` of the site `from` says.
    pub fn translation(&self, from: &Site, node: &Node, language: usize) -> Option<&'s Node> {
        let site = self.editions[language].site;
        let pages = self.by_translation_key[language].get_or_init(|| {
            let keyed = site
                .nodes
                .iter()
                .filter_map(|(id, node)| Some((translation_key(site, node)?, id)));
            keyed.rev().collect()
        });
        Some(&site[*pages.get(&translation_key(from, node)?)?])
    }
}

/// Translations have the same path in their languages, or the same `translationKey`. Only those who have
/// its URL may find an unlisted page.
fn translation_key(site: &Site, node: &Node) -> Option<String> {
    if node.visibility().is_unlisted || site.is_not_found_page(node) {
        return None;
    }
    if let Some(key) = ["translationKey", "translation_key"]
        .iter()
        .find_map(|key| node.front(key).text())
    {
        return Some(format!("key:{key}"));
    }
    let path = bare_path(node.source_paths().next()?);
    // The main language may have a folder, and a few pages beside it.
    let in_folder = path.split_once('/').filter(|(top, _)| {
        site.home() == &url::Url::root() && top.eq_ignore_ascii_case(site.language.code())
    });
    Some(format!(
        "path:{}",
        in_folder.map_or(path.as_str(), |(_, rest)| rest)
    ))
}
