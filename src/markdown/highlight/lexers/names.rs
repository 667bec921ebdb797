//! The lexer for the name after a fence.

use crate::markdown::highlight::scanner::Lexer;
use super::{code, markdown};

pub fn named(language: &str) -> Option<Lexer> {
    match language {
        "markdown" | "md" | "mdx" => Some(markdown::scan),
        _ => code::named(language),
    }
}
