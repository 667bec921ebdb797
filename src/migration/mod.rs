//! All that is known of what releases 1 and 2 did.
//!
//! In goes what they stored, and out comes the same in today's terms, so that no other module has
//! a rule for an older release.

mod graph;
mod lock;

pub use graph::{Graph, is_of_former_graph, redirect_displaced_tags};
pub use lock::{complete_lock, generator_of_lock, parse_lock};

use crate::content::Document;
use crate::content::naming::{PageName, split_number};
use crate::text::date;

/// The digests of the snippets that release 1 wrote, which an export may replace.
pub const SUPERSEDED_SNIPPETS: [u64; 5] = [
    0x4b9e82fb1b39f867, // Hugo
    0x0fa920858deeffc9, // Zola
    0xed05d9e27a09bd83, // Jekyll
    0x475cd9a107a1002b, // Eleventy, Nunjucks
    0xde605d960b0f927a, // Eleventy, Liquid
];

/// Release 1 took any first heading for a title. To it, `1.x` had a number prefix and `02-2fa` had none.
pub fn add_former_name(document: &mut Document) {
    let whole = document.file.source.page_name();
    let undated = date::split_prefix(whole).map(|(_day, rest)| rest);
    let numbered =
        split_number(whole).filter(|split| !split.name.starts_with(|c: char| c.is_ascii_digit()));
    let bare = undated
        .or(numbered.map(|split| split.name))
        .unwrap_or(whole);
    let former = PageName::new(
        bare,
        document
            .title
            .as_deref()
            .or(document.first_heading.as_deref()),
    );
    document.former_name = Some(former).filter(|former| *former != document.name());
}
