//! The lexer for the name after a fence.

use super::{code, markdown};
use crate::markdown::highlight::scanner::Lexer;

pub fn named(language: &str) -> Option<Lexer> {
    match language {
        "markdown" | "md" | "mdx" => Some(markdown::scan),
        _ => code::named(language),
    }
}
