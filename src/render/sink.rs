//! What rendering asks of the output folder, or of the preview that stands in for it.

use std::path::Path;

use crate::diagnostic::Result;
use crate::search::SearchText;
use crate::url::Url;

/// A hash of all that a page is made from. The same key always gives the same bytes.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct CacheKey(pub(super) u64);

/// Where the files go. Each URL comes once, from any thread.
pub trait Sink: Sync {
    /// A file with no `cache_key` is rendered again by each build.
    fn write(&self, url: &Url, bytes: &[u8], cache_key: Option<CacheKey>) -> Result<()>;

    fn copy(&self, url: &Url, from: &Path) -> Result<()>;

    /// Has the `text` indexed, unless the sink holds its index under the same key.
    fn write_search_index(&self, text: SearchText, cache_key: CacheKey) -> Result<()>;

    /// Keeps the file if the sink already has it under the same key, and says whether it did.
    fn keep(&self, url: &Url, cache_key: CacheKey) -> bool;

    /// Whether the sink holds nothing that could be kept, so that every page will have to be
    /// rendered.
    fn is_empty(&self) -> bool;

    /// A hint, to an empty sink, that `url` will be written.
    fn expect(&self, _url: &Url) {}
}
