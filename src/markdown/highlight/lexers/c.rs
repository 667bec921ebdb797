//! C and C++.

use super::{Class, Identifier, Scanner, is_word_part, is_word_start, lengths};

pub fn scan_c(scanner: &mut Scanner<'_>) {
    scan(scanner, class_in_c);
}

pub fn scan_cpp(scanner: &mut Scanner<'_>) {
    scan(scanner, class_in_cpp);
}

fn scan(scanner: &mut Scanner<'_>, class_of: fn(Identifier<'_>) -> Class) {
    while let Some(next) = scanner.next_char() {
        match next {
            '/' if scanner.take_slash_comment() => {}
            '#' if scanner.is_first_on_line() => take_directive(scanner),
            '"' | '\'' => scanner.take_line_string(),
            'R' if scanner.rest().starts_with("R\"") => take_raw_string(scanner),
            '0'..='9' => {
                scanner.take_number();
                while scanner
                    .rest()
                    .strip_prefix('\'')
                    .is_some_and(|rest| rest.starts_with(is_word_part))
                {
                    scanner.take_char(Class::Constant);
                    scanner.take_number();
                }
            }
            _ if is_word_start(next) => {
                let word = scanner.word(is_word_part);
                scanner.take(word.text.len(), class_of(word));
            }
            _ => scanner.skip_char(),
        }
    }
}

fn take_directive(scanner: &mut Scanner<'_>) {
    scanner.take_char(Class::Keyword);
    scanner.take_token(lengths::blanks, Class::Keyword);
    let directive = scanner.word(is_word_part);
    scanner.take(directive.text.len(), Class::Keyword);
    scanner.skip_blanks();
    match directive.text {
        "include" => scanner.take(
            lengths::balanced_on_line(scanner.rest(), '<', '>').unwrap_or(0),
            Class::String,
        ),
        "define" => scanner.take_while(Class::Name, is_word_part),
        _ => {}
    }
}

/// Takes a raw string such as `R"mark(text)mark"`.
fn take_raw_string(scanner: &mut Scanner<'_>) {
    const OPENER: &str = "R\"";
    let rest = scanner.rest();
    let inside = &rest[OPENER.len()..];
    let (mark, after) = inside.split_at(lengths::word(inside));
    if after.starts_with('(') {
        scanner.take(
            lengths::enclosed(rest, OPENER, &format!("){mark}\"")),
            Class::String,
        );
    } else {
        scanner.skip_char();
    }
}

#[rustfmt::skip]
fn class_in_c(word: Identifier<'_>) -> Class {
    match word.text {
        "auto" | "bool" | "break" | "case" | "char" | "const" | "continue" | "default" | "do" | "double" | "else"
        | "enum" | "extern" | "float" | "for" | "goto" | "if" | "inline" | "int" | "long" | "register" | "restrict"
        | "return" | "short" | "signed" | "sizeof" | "static" | "struct" | "switch" | "typedef" | "union" | "unsigned"
        | "void" | "volatile" | "while" => Class::Keyword,
        "true" | "false" | "NULL" | "nullptr" => Class::Constant,
        _ if word.follows(&["struct", "enum", "union"]) || word.text.ends_with("_t") => Class::Name,
        _ if word.is_called() => Class::Function,
        _ if word.looks_like_a_type() => Class::Name,
        _ => Class::Plain,
    }
}

#[rustfmt::skip]
fn class_in_cpp(word: Identifier<'_>) -> Class {
    match word.text {
        "catch" | "class" | "co_await" | "co_return" | "co_yield" | "concept" | "const_cast" | "consteval"
        | "constexpr" | "decltype" | "delete" | "dynamic_cast" | "explicit" | "export" | "final" | "friend" | "mutable"
        | "namespace" | "new" | "noexcept" | "operator" | "override" | "private" | "protected" | "public"
        | "reinterpret_cast" | "requires" | "static_assert" | "static_cast" | "template" | "this" | "throw" | "try"
        | "typename" | "using" | "virtual" => Class::Keyword,
        _ if word.follows(&["class", "namespace"]) => Class::Name,
        _ => class_in_c(word),
    }
}
