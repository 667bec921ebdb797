//! Syntax highlighting, as a few CSS classes that the theme colours.
//!
//! The languages that most sites are full of have `lexers` of their own. All others go to the
//! `grammars`, which know some 200 but are many times as slow.

mod grammars;
mod lengths;
mod lexers;
mod scanner;

use std::sync::OnceLock;

use grammars::Grammars;
use scanner::Scanner;

/// The grammars are backtracking regular expressions, and a lexer may search a line anew for each
/// token. Longer code is shown plain, so that neither can take long. A lexer that searches past its
/// line must take all that it has passed, or it would be slow even so.
const MAX_BLOCK_BYTES: usize = 64 << 10;
const MAX_LINE_BYTES: usize = 1000;

/// Loads the grammars when the first block needs them.
#[derive(Default)]
pub struct Highlighter(OnceLock<Grammars>);

impl Highlighter {
    /// Returns `code` as HTML, or `None` if it is to be shown plain.
    pub fn highlight(&self, code: &str, language: &str) -> Option<String> {
        let is_long =
            code.len() > MAX_BLOCK_BYTES || code.lines().any(|line| line.len() > MAX_LINE_BYTES);
        if is_long || matches!(language, "" | "text" | "txt" | "plain") {
            return None;
        }
        let mut scanner = Scanner::new(code);
        match lexers::named(language) {
            Some(lexer) => lexer(&mut scanner),
            None => self
                .0
                .get_or_init(Grammars::load)
                .scan(&mut scanner, language)?,
        }
        Some(scanner.into_html())
    }
}

#[cfg(test)]
mod tests;
