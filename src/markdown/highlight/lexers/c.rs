//! C and C++.

use super::words::{Word, take_line_string, take_number, take_slash_comment};
use crate::markdown::highlight::lengths::{self, is_word_part, is_word_start};
use crate::markdown::highlight::scanner::{Class, Scanner};

pub fn scan_c(scanner: &mut Scanner<'_>) {
    scan(scanner, class_in_c);
}

pub fn scan_cpp(scanner: &mut Scanner<'_>) {
    scan(scanner, class_in_cpp);
}

fn scan(scanner: &mut Scanner<'_>, class_of: fn(Word<'_>) -> Class) {
    while let Some(next) = scanner.next_char() {
        match next {
            '/' if take_slash_comment(scanner) => {}
            '#' if scanner.is_first_on_line() => take_directive(scanner),
            '"' | '\'' => take_line_string(scanner),
            'R' if scanner.rest().starts_with("R\"") => take_raw_string(scanner),
            '0'..='9' => {
                take_number(scanner);
                while scanner
                    .rest()
                    .strip_prefix('\'')
                    .is_some_and(|rest| rest.starts_with(is_word_part))
                {
                    scanner.take_char(Class::Constant);
                    take_number(scanner);
                }
            }
            _ if is_word_start(next) => {
                let word = Word::next(scanner, is_word_part);
                scanner.take(word.text.len(), class_of(word));
            }
            _ => scanner.take_char(Class::Plain),
        }
    }
}

fn take_directive(scanner: &mut Scanner<'_>) {
    scanner.take_char(Class::Keyword);
    scanner.take(lengths::blanks(scanner.rest()), Class::Keyword);
    let directive = Word::next(scanner, is_word_part);
    scanner.take(directive.text.len(), Class::Keyword);
    scanner.take(lengths::blanks(scanner.rest()), Class::Plain);
    match directive.text {
        "include" => scanner.take(
            lengths::balanced_on_line(scanner.rest(), '<', '>').unwrap_or(0),
            Class::String,
        ),
        "define" => scanner.take_while(Class::Name, is_word_part),
        _ => {}
    }
}

/// `R"mark(text)mark"`.
fn take_raw_string(scanner: &mut Scanner<'_>) {
    const OPENER: &str = "R\"";
    let rest = scanner.rest();
    let after = &rest[OPENER.len()..];
    let mark = &after[..lengths::word(after)];
    if after[mark.len()..].starts_with('(') {
        scanner.take(
            lengths::enclosed(rest, OPENER, &format!("){mark}\"")),
            Class::String,
        );
    } else {
        scanner.take_char(Class::Plain);
    }
}

#[rustfmt::skip]
fn class_in_c(word: Word<'_>) -> Class {
    match word.text {
        "auto" | "bool" | "break" | "case" | "char" | "const" | "continue" | "default" | "do" | "double" | "else"
        | "enum" | "extern" | "float" | "for" | "goto" | "if" | "inline" | "int" | "long" | "register" | "restrict"
        | "return" | "short" | "signed" | "sizeof" | "static" | "struct" | "switch" | "typedef" | "union" | "unsigned"
        | "void" | "volatile" | "while" => Class::Keyword,
        "true" | "false" | "NULL" | "nullptr" => Class::Constant,
        _ if ["struct", "enum", "union"].iter().any(|keyword| word.follows(keyword)) => Class::Name,
        _ if word.text.ends_with("_t") => Class::Name,
        _ if word.is_called() => Class::Function,
        _ if word.looks_like_a_type() => Class::Name,
        _ => Class::Plain,
    }
}

#[rustfmt::skip]
fn class_in_cpp(word: Word<'_>) -> Class {
    match word.text {
        "catch" | "class" | "co_await" | "co_return" | "co_yield" | "concept" | "const_cast" | "consteval"
        | "constexpr" | "decltype" | "delete" | "dynamic_cast" | "explicit" | "export" | "final" | "friend" | "mutable"
        | "namespace" | "new" | "noexcept" | "operator" | "override" | "private" | "protected" | "public"
        | "reinterpret_cast" | "requires" | "static_assert" | "static_cast" | "template" | "this" | "throw" | "try"
        | "typename" | "using" | "virtual" => Class::Keyword,
        _ if word.follows("class") || word.follows("namespace") => Class::Name,
        _ => class_in_c(word),
    }
}
