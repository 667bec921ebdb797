//! The preview: the site built into memory, served on loopback, and rebuilt when a source changes.

mod build;
mod http;
mod preview;

mod snapshot;
mod watch;

pub use preview::serve;
