//! Each family of languages has one small lexer. A lexer knows tokens and no grammar, so a fragment
//! or a mistake spoils little of the colouring.

mod c;
mod css;
mod data;
mod javascript;
mod markup;
mod python;
mod rust;
mod shell;

use super::lengths::{is_word_part, is_word_start};
use super::scanner::{Class, Identifier, Lexer};
use super::{Scanner, lengths};

pub fn named(language: &str) -> Option<Lexer> {
    match language {
        "markdown" | "md" | "mdx" => Some(markup::scan_markdown),
        _ => code_lexer(language),
    }
}

fn code_lexer(language: &str) -> Option<Lexer> {
    Some(match language {
        "c" | "h" => c::scan_c,
        "c++" | "cpp" | "cc" | "cxx" | "hpp" => c::scan_cpp,
        "css" => css::scan_css,
        "scss" => css::scan_scss,
        "diff" | "patch" => data::scan_diff,
        "html" | "htm" | "go-html-template" | "xml" | "svg" => markup::scan_html,
        "javascript" | "js" | "jsx" | "mjs" | "cjs" | "typescript" | "ts" | "tsx" | "mts"
        | "cts" => javascript::scan,
        "json" | "jsonc" | "json5" => data::scan_json,
        "python" | "py" | "py3" | "pycon" => python::scan,
        "rust" | "rs" => rust::scan,
        "sh" | "bash" | "zsh" | "shell" => shell::scan_script,
        "console" | "shell-session" => shell::scan_session,
        "toml" => data::scan_toml,
        "yaml" | "yml" => data::scan_yaml,
        _ => return None,
    })
}
