//! How much markup a page may have.
//!
//! A byte of plain text takes about ten bytes of memory to render, but a byte that starts an
//! element takes hundreds. The parser builds all its blocks before it gives out the first, so the
//! markup has to be counted without it.

use std::sync::{Mutex, MutexGuard};

use crate::diagnostic::Diagnostic;

pub const MAX_MARKS: usize = 500_000;

/// A text that cannot have this many marks takes little memory, whatever it holds.
const LARGE_MARKS: usize = MAX_MARKS / 4;

/// Each of these bytes can start or end an element, or is longer in HTML.
const MARKS: &[u8] = b"\n!\"#$%&')*+-.:<=>[\\]_`{|~";

/// Counts the [`MARKS`] of `text`, and the cells that the parser adds to a table's short rows.
pub fn count_marks(text: &str) -> usize {
    // Most bytes are letters and spaces, which need not be looked up.
    let may_be_mark = |byte: &u8| byte.is_ascii_punctuation() || *byte == b'\n';
    let marks = text
        .bytes()
        .filter(may_be_mark)
        .filter(|byte| MARKS.contains(byte));
    marks.count() + missing_cells(text)
}

fn missing_cells(text: &str) -> usize {
    let (mut missing, mut table_bars) = (0, 0);
    for line in text.lines() {
        let bars = line.matches('|').count();
        if line.trim_matches([' ', '\t']).is_empty() {
            table_bars = 0;
        } else if line.bytes().all(|byte| b"|-:> \t".contains(&byte)) {
            table_bars = bars.max(table_bars);
        }
        missing += table_bars.saturating_sub(bars);
    }
    missing
}

/// Whether `text` may take much memory to render. It is far quicker to tell than the exact count.
pub fn is_large(text: &str) -> bool {
    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let most_cells = count(b'|').saturating_mul(count(b'\n'));
    text.len().saturating_add(most_cells) > LARGE_MARKS
        && text.len() + missing_cells(text) > LARGE_MARKS
}

/// Whether `text` may bring other files in.
pub fn may_include(text: &str) -> bool {
    let has = |mark: &str| memchr::memmem::find(text.as_bytes(), mark.as_bytes()).is_some();
    (has("include") && ["{{", "{%", "@include"].into_iter().any(has))
        || has("-8<-")
        || has("<<< ")
        || (has("import ") && [".md'", ".md\"", ".mdx'", ".mdx\""].into_iter().any(has))
}

/// Makes large texts pass `turn` one at a time, so that more threads do not take more memory.
pub fn wait_if_large<'t>(text: &str, turn: &'t Mutex<()>) -> Option<MutexGuard<'t, ()>> {
    is_large(text).then(|| turn.lock().ok())?
}

/// What a page has included so far. Pages that grow large in this way go on one at a time.
#[derive(Default)]
pub struct Growth {
    marks: usize,
    turn: Option<MutexGuard<'static, ()>>,
}

impl Growth {
    pub fn add(&mut self, included: &str) {
        static TURN: Mutex<()> = Mutex::new(());
        // Any byte may be a mark, which is quicker to assume than to count.
        self.marks += included.len() + missing_cells(included);
        if self.marks > LARGE_MARKS && self.turn.is_none() {
            self.turn = TURN.lock().ok();
        }
    }
}

/// Refuses a text with more than [`MAX_MARKS`].
pub fn check_size(text: &str) -> Result<(), Diagnostic> {
    if !is_large(text) || count_marks(text) <= MAX_MARKS {
        return Ok(());
    }
    Err(
        Diagnostic::new(format!("the page has {}", over_the_limit()))
            .remedy("split it into several pages, or link to its data as a file"),
    )
}

/// Words the limit for a message.
pub fn over_the_limit() -> String {
    format!("more than the limit of {MAX_MARKS} line breaks, table cells and punctuation marks")
}
