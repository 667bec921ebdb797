//! The preview takes a site's settings, builds the site into memory, and serves it on loopback.
//!
//! `watch` reports each change to a source, `preview` starts a build for it, and `http` answers
//! from the latest `snapshot` and tells open pages when to reload.

mod build;
mod http;
mod preview;

mod snapshot;
mod watch;

pub use preview::serve;
