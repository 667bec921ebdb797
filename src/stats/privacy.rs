//! Quoting the stats in a message without printing a visitor's address.

use std::net::{IpAddr, SocketAddr};

use crate::text;

/// A cell or a name on one short line, with any IP address in it masked.
pub fn quotable(value: &str, longest: usize) -> String {
    text::shorten(&masked(&text::one_line(value)), longest).into_owned()
}

pub fn masked(value: &str) -> String {
    let mut masked = value.to_owned();
    for word in value.split(|c: char| !c.is_ascii_hexdigit() && c != '.' && c != ':') {
        // A JSON list's name has dots between its keys, and a key may end in a letter up to `f`.
        let digits = word.trim_matches(|c: char| !c.is_ascii_digit());
        if let Some(address) = [word, word.trim_matches('.'), digits].into_iter().find(|part| is_ip_address(part)) {
            masked = masked.replace(address, "(IP address)");
        }
    }
    masked
}

pub fn is_ip_address(value: &str) -> bool {
    value.parse::<IpAddr>().is_ok() || value.parse::<SocketAddr>().is_ok()
}
