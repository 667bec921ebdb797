//! Quotes the stats in a message without printing what they say of a visitor.

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};

use super::Rejection;
use crate::diagnostic::Diagnostic;
use crate::text::{self, decode};

/// A row is counted once its table's sample is full, so its fault may turn up some hundred lines later.
const KEPT_LINES: usize = 500;
const KEPT_BYTES: usize = 4096;

/// The latest lines of a file that is streamed, with their numbers, so that an error can show its line.
#[derive(Default)]
pub struct RecentLines(VecDeque<(usize, Vec<u8>)>);

impl RecentLines {
    pub fn push(&mut self, number: usize, bytes: &[u8]) {
        if self.0.len() == KEPT_LINES {
            self.0.pop_front();
        }
        self.0
            .push_back((number, bytes[..bytes.len().min(KEPT_BYTES)].to_vec()));
    }

    pub fn show_in(&self, mut rejection: Rejection) -> Rejection {
        let line = rejection.problem.line();
        if let Some((_, bytes)) = self.0.iter().find(|(number, _)| Some(*number) == line) {
            rejection.problem = with_line(rejection.problem, bytes);
        }
        rejection
    }
}

/// Makes `problem` show as much of the first line of `bytes` as is fit to be printed.
pub fn with_line(problem: Diagnostic, bytes: &[u8]) -> Diagnostic {
    let text = decode::lenient(bytes);
    let line = redacted(
        text.split(['\n', '\r']).next().unwrap_or(""),
        problem.culprit(),
    );
    problem.showing(&line)
}

/// Returns a cell or a name on one short line, with any IP address in it masked.
pub fn safe_to_quote(value: &str, longest: usize) -> String {
    text::shorten(&masked(&text::one_line(value)), longest).into_owned()
}

fn masked(value: &str) -> String {
    let mut masked = value.to_owned();
    for word in value.split(|c: char| !c.is_ascii_hexdigit() && c != '.' && c != ':') {
        // A JSON list's name has dots between its keys, and a key may end in a letter up to `f`.
        let digits = word.trim_matches(|c: char| !c.is_ascii_digit());
        if let Some(address) = [word, word.trim_matches('.'), digits]
            .into_iter()
            .find(|part| is_ip_address(part))
        {
            masked = masked.replace(address, "(IP address)");
        }
    }
    masked
}

/// Returns lines of a table or of JSON with only their shape, their keys, their paths and the `culprit`.
/// Any other value, even a number, may be a visitor's name or cookie, and the log of a deploy may be public.
pub fn redacted(lines: &str, culprit: &str) -> String {
    let mut shown = String::new();
    let mut rest = lines;
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        let value = piece.trim_matches([' ', ':']);
        let is_key = after.starts_with("\":")
            && value
                .chars()
                .all(|c| c.is_alphabetic() || "_- ".contains(c));
        let kept = if is_key || value.is_empty() {
            value.to_owned()
        } else if culprit
            .split(is_separator)
            .any(|part| part.trim_matches([' ', ':']) == value)
        {
            masked(value)
        } else if value.starts_with('/') {
            masked(
                &value
                    .find(['?', '#', ' '])
                    .map_or(value.to_owned(), |end| format!("{}…", &value[..end])),
            )
        } else {
            "…".to_owned()
        };
        shown += &piece.replacen(value, &kept, 1);
        let (marks, later) =
            after.split_at(after.find(|c| !is_separator(c)).unwrap_or(after.len()));
        shown += marks;
        rest = later;
    }
    shown
}

pub fn is_separator(c: char) -> bool {
    matches!(
        c,
        ',' | ';' | '|' | '\t' | '\r' | '\n' | '"' | '{' | '}' | '[' | ']'
    )
}

pub fn is_ip_address(value: &str) -> bool {
    value.parse::<IpAddr>().is_ok() || value.parse::<SocketAddr>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::redacted;

    #[test]
    fn a_line_keeps_its_shape_and_loses_what_may_be_a_visitors() {
        for (line, shown) in [
            (
                "jane@example.com,/a/?token=b,2025-01-02, 1.5,many",
                "…,/a/…,…, …,many",
            ),
            (
                "1234567890.1700000000,555-123-4567,51.5074,4711,,/a/",
                "…,…,…,…,,/a/",
            ),
            (
                "v4:203.0.113.9;203.0.113.9.512;ip%3D203.0.113.9;2001:db8::1;::1234:1",
                "…;…;…;…;::…",
            ),
            (
                r#"{"path": "/a/", "n": 3, "h": {"Cookie": ["s=x"]}, "203.0.113.9": "#,
                r#"{"path": "/a/", "n": …, "h": {"Cookie": ["…"]}, "…": "#,
            ),
        ] {
            assert_eq!(redacted(line, "many"), shown);
        }
    }
}
