//! What takes the rendered files: a folder, or memory.

use std::path::Path;

use crate::diagnostic::Result;
use crate::url::Url;

/// A hash of all that a page is made from.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Recipe(pub(super) u64);

/// Where the files go. Each URL comes once, from any thread.
pub trait Sink: Sync {
    /// `recipe` says what the bytes were made from, if the same recipe always gives the same bytes.
    fn write(&self, url: &Url, bytes: &[u8], recipe: Option<Recipe>) -> Result<()>;

    fn copy(&self, url: &Url, from: &Path) -> Result<()>;

    /// Keeps the file if the sink already has it from the same recipe, and says whether it did.
    fn keep(&self, _url: &Url, _recipe: Recipe) -> bool {
        false
    }

    /// Whether it holds nothing that could be kept, so that every page will have to be rendered.
    fn is_empty(&self) -> bool {
        true
    }

    /// A hint, to an empty sink, that `url` will be written.
    fn expect(&self, _url: &Url) {}
}
