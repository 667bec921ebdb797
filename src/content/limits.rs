//! The most that content may hold. Each limit is far above real use, and past it a build stops.

pub const MAX_PAGE_BYTES: usize = 16 << 20;
pub const MAX_FRONT_MATTER_BYTES: usize = 256 << 10;

pub const MAX_FOLDER_DEPTH: usize = 64;
pub const MAX_TAGS: usize = 200;
/// A tag such as `a/b/c` may have this many parts.
pub const MAX_TAG_DEPTH: usize = 8;
