//! The lexers that a block of Markdown may hold: all but Markdown's own, which could go on nesting.

use super::{c, css, diff, html, javascript, json, python, rust, shell, toml, yaml};
use crate::markdown::highlight::scanner::Lexer;

pub fn named(language: &str) -> Option<Lexer> {
    Some(match language {
        "c" | "h" => c::scan_c,
        "c++" | "cpp" | "cc" | "cxx" | "hpp" => c::scan_cpp,
        "css" => css::scan_css,
        "scss" => css::scan_scss,
        "diff" | "patch" => diff::scan,
        "html" | "htm" | "go-html-template" | "xml" | "svg" => html::scan,
        "javascript" | "js" | "jsx" | "mjs" | "cjs" | "typescript" | "ts" | "tsx" | "mts"
        | "cts" => javascript::scan,
        "json" | "jsonc" | "json5" => json::scan,
        "python" | "py" | "py3" | "pycon" => python::scan,
        "rust" | "rs" => rust::scan,
        "sh" | "bash" | "zsh" | "shell" => shell::scan_script,
        "console" | "shell-session" => shell::scan_session,
        "toml" => toml::scan,
        "yaml" | "yml" => yaml::scan,
        _ => return None,
    })
}
