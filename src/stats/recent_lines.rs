//! The latest lines of a file that is streamed, so that an error can show its line.

use std::collections::VecDeque;

use super::privacy::redacted;
use super::reading::Refusal;
use crate::diagnostic::Diagnostic;
use crate::text::decode;

/// A row is counted once its table's sample is full, so its fault may turn up some hundred lines later.
const KEPT_LINES: usize = 500;
const KEPT_BYTES: usize = 4096;

#[derive(Default)]
pub struct RecentLines(VecDeque<Kept>);

#[derive(Default)]
struct Kept {
    number: usize,
    bytes: Vec<u8>,
}

impl RecentLines {
    pub fn push(&mut self, number: usize, bytes: &[u8]) {
        let oldest = if self.0.len() < KEPT_LINES {
            None
        } else {
            self.0.pop_front()
        };
        let mut kept = oldest.unwrap_or_default();
        kept.number = number;
        kept.bytes.clear();
        kept.bytes
            .extend_from_slice(&bytes[..bytes.len().min(KEPT_BYTES)]);
        self.0.push_back(kept);
    }

    pub fn show_in(&self, refusal: Refusal) -> Refusal {
        match self
            .0
            .iter()
            .find(|kept| Some(kept.number) == refusal.problem.line())
        {
            Some(kept) => Refusal {
                problem: with_line(refusal.problem, &kept.bytes),
                ..refusal
            },
            None => refusal,
        }
    }
}

/// `problem`, showing as much of the first line of `bytes` as is fit to be printed.
pub fn with_line(problem: Diagnostic, bytes: &[u8]) -> Diagnostic {
    let text = decode::lenient(bytes);
    let line = redacted(
        text.split(['\n', '\r']).next().unwrap_or(""),
        problem.culprit(),
    );
    problem.showing(&line)
}
