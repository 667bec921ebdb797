//! Python.

use super::{Class, Identifier, Scanner, is_word_part, is_word_start, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        match next {
            '#' => scanner.take_line_comment(),
            '"' | '\'' => take_string(scanner),
            '@' if scanner.is_first_on_line() => {
                scanner.take_while(Class::Function, |c| {
                    is_word_part(c) || matches!(c, '@' | '.')
                });
            }
            '0'..='9' => scanner.take_number(),
            _ if is_word_start(next) => {
                let word = scanner.word(is_word_part);
                scanner.take(word.text.len(), class_of(word));
                if word.text == "f" && word.after.starts_with(['"', '\'']) {
                    scanner.within(string(word.after).unwrap_or(0), scan_format_string);
                }
            }
            _ => scanner.skip_char(),
        }
    }
}

fn triple_quote(text: &str) -> Option<&'static str> {
    ["\"\"\"", "'''"]
        .into_iter()
        .find(|quote| text.starts_with(quote))
}

/// Measures a string. Returns `None` if a single quote is not closed on its line.
fn string(text: &str) -> Option<usize> {
    match triple_quote(text) {
        Some(quote) => Some(lengths::quoted(text, quote).unwrap_or(text.len())),
        None => lengths::quoted_on_line(text, text.get(..1)?),
    }
}

fn take_string(scanner: &mut Scanner<'_>) {
    let is_statement =
        scanner.is_first_on_line() && !scanner.before().trim_end().ends_with(['(', ',', '=', '[']);
    let is_docstring = is_statement && triple_quote(scanner.rest()).is_some();
    match string(scanner.rest()) {
        Some(length) if is_docstring => scanner.take(length, Class::Comment),
        Some(length) => scanner.take_string(length),
        None => scanner.skip_char(),
    }
}

/// What is in braces is code. It must end on its line, which keeps the recursion shallow.
fn scan_format_string(scanner: &mut Scanner<'_>) {
    while !scanner.rest().is_empty() {
        scanner.take_string(lengths::run(scanner.rest(), |c| c != '{'));
        if scanner.take_text("{{", Class::Constant) {
            continue;
        }
        match lengths::balanced_on_line(scanner.rest(), '{', '}') {
            Some(length) => scanner.within(length, scan_field),
            None => scanner.take_char(Class::String),
        }
    }
}

/// In `{value:format}`, the format is no code, and may have a `#`.
fn scan_field(scanner: &mut Scanner<'_>) {
    let field = scanner.rest();
    let format = field
        .rfind(':')
        .filter(|&colon| !field[colon..].contains([']', ')', '"', '\'']));
    scanner.within(format.unwrap_or(field.len()), scan);
}

#[rustfmt::skip]
fn class_of(word: Identifier<'_>) -> Class {
    let is_string_prefix = word.text.len() <= 2 && word.text.chars().all(|c| "rbfutRBFUT".contains(c));
    match word.text {
        _ if is_string_prefix && word.after.starts_with(['"', '\'']) => Class::Keyword,
        _ if word.is_member() && word.is_called() => Class::Function,
        _ if word.is_member() => Class::Plain,
        "and" | "as" | "assert" | "async" | "await" | "break" | "class" | "continue" | "def" | "del" | "elif" | "else"
        | "except" | "finally" | "for" | "from" | "global" | "if" | "import" | "in" | "is" | "lambda" | "nonlocal"
        | "not" | "or" | "pass" | "raise" | "return" | "try" | "while" | "with" | "yield" | "self" | "cls" => Class::Keyword,
        "match" | "case" if opens_a_block(word) => Class::Keyword,
        "True" | "False" | "None" => Class::Constant,
        _ if word.follows(&["def"]) => Class::Function,
        _ if word.follows(&["class"]) => Class::Name,
        "bool" | "bytes" | "dict" | "float" | "frozenset" | "int" | "list" | "object" | "set" | "str" | "tuple" => Class::Name,
        _ if word.is_called() || word.text == "print" => Class::Function,
        _ if word.looks_like_a_type() || word.text.starts_with("__") => Class::Name,
        _ => Class::Plain,
    }
}

/// `match` and `case` are common names, and keywords only at the head of a block.
fn opens_a_block(word: Identifier<'_>) -> bool {
    let line = &word.after[..lengths::line(word.after)];
    let before = word.before.trim_end_matches(' ');
    let is_first = before.is_empty() || before.ends_with('\n');
    is_first && line.starts_with(' ') && !line.starts_with(" =") && line.contains(':')
}
