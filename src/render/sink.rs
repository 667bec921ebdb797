//! Where rendered files go, and the cache keys by which a rebuild skips the pages that cannot have
//! changed.

use std::hash::{Hash, Hasher};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

use super::theme::Theme;
use super::variables::{ReadOn, site_title};
use super::{Bodies, Id, Result};
use crate::site::Node;
use crate::url::Url;

/// A hash of all that a page is made from. The same key always gives the same bytes.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct CacheKey(u64);

/// Where the files go. Each URL comes once, from any thread.
pub trait Sink: Sync {
    /// A file with no `cache_key` is rendered again by each build.
    fn write(&self, url: &Url, bytes: &[u8], cache_key: Option<CacheKey>) -> Result<()>;

    fn copy(&self, url: &Url, from: &Path) -> Result<()>;

    /// Keeps the file if the sink already has it under the same key, and says whether it did.
    fn keep(&self, url: &Url, cache_key: CacheKey) -> bool;

    /// Whether the sink holds nothing that could be kept, so that every page will have to be
    /// rendered.
    fn is_empty(&self) -> bool;

    /// A hint, to an empty sink, that `url` will be written.
    fn expect(&self, _url: &Url) {}
}

impl CacheKey {
    /// Hashes what every page shares: this program, the theme, the settings that show, and every
    /// link target.
    pub fn of_site(bodies: &Bodies<'_>, theme: &Theme) -> CacheKey {
        let Bodies {
            site,
            settings,
            feed,
            ..
        } = bodies;
        let mut hash = Xxh3Default::new();
        (
            env!("SOURCE_DIGEST"),
            theme.digest,
            site_title(site, settings),
            site[Id::HOME].description(),
            feed.is_empty(),
        )
            .hash(&mut hash);
        (
            &settings.description,
            &settings.base_url,
            settings.search,
            settings.highlight,
            settings.math,
            site.is_book,
        )
            .hash(&mut hash);
        (&settings.language.tag, &settings.language.words.own).hash(&mut hash);
        (
            settings.extra.to_string(),
            settings.content_name(),
            &settings.tags,
        )
            .hash(&mut hash);
        for node in site.nodes.values() {
            (
                &node.url,
                node.source(),
                &node.source_folder,
                node.list_url(),
                node.document.as_ref().and_then(|document| document.id()),
            )
                .hash(&mut hash);
        }
        site.assets
            .iter()
            .for_each(|asset| (&asset.url, &asset.file.source, asset.is_static).hash(&mut hash));
        site.redirects.hash(&mut hash);
        CacheKey(hash.finish())
    }

    /// Hashes a page with no children, which also shows the URLs and labels of the nodes `above`
    /// it.
    pub fn of_page(
        self,
        node: &Node,
        reading: &ReadOn<'_>,
        above: impl Iterator<Item = (Id, String)>,
    ) -> CacheKey {
        let mut hash = Xxh3Default::new();
        // The page's visibility may come from another file's keys.
        (
            node.visibility().is_noindex,
            node.visibility().is_out_of_search,
        )
            .hash(&mut hash);
        (
            self,
            &node.title,
            node.is_destination,
            reading,
            node.document.as_ref().map(|document| document.text()),
        )
            .hash(&mut hash);
        above.for_each(|step| step.hash(&mut hash));
        CacheKey(hash.finish())
    }
}
