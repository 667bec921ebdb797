//! All that is known of what releases 1 and 2 did.
//!
//! In goes what they stored, and out comes the same in today's terms, so that no other module has
//! a rule for an older release.

mod lock;

pub use lock::{complete_lock, generator_of_lock, parse_lock};
