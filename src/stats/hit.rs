//! Which requests are people's successful page views.

use std::sync::LazyLock;

use memchr::memmem::Finder;

const ROBOT_WORDS: [&str; 8] =
    ["bot", "spider", "crawl", "curl", "python-", "wget", "go-http-client", "facebookexternalhit"];

static ROBOT_FINDERS: LazyLock<[Finder<'static>; 8]> = LazyLock::new(|| ROBOT_WORDS.map(Finder::new));

pub fn is_read(method: &[u8]) -> bool {
    method.eq_ignore_ascii_case(b"GET")
}

/// A redirect does not count, since its target is logged too.
pub fn is_success(status: &[u8]) -> bool {
    status == b"200" || status == b"304"
}

pub fn is_robot(agent: &[u8]) -> bool {
    let mut buffer = [0; 512];
    let lower = &mut buffer[..agent.len().min(512)];
    lower.iter_mut().zip(agent).for_each(|(to, from)| *to = from.to_ascii_lowercase());
    ROBOT_FINDERS.iter().any(|finder| finder.find(lower).is_some())
}
