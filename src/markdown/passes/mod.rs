//! The passes over a page's events. Code and raw HTML are events of their own, so a pass over text never meets them.

pub mod bare_urls;
pub mod block_ids;
pub mod callouts;
pub mod code_blocks;
pub mod embeds;
pub mod excerpt;
pub mod footnotes;
pub mod headings;
pub mod links;
pub mod math;
mod media;
pub mod raw_html;
pub mod widgets;
