//! CSS and SCSS.

use super::{Class, Scanner, is_word_part, lengths};

pub fn scan_css(scanner: &mut Scanner<'_>) {
    scan(scanner, false);
}

pub fn scan_scss(scanner: &mut Scanner<'_>) {
    scan(scanner, true);
}

/// The part of a statement that the scanner is in.
enum Clause {
    Start,
    Selector,
    Value,
}

fn scan(scanner: &mut Scanner<'_>, has_line_comments: bool) {
    let mut clause = Clause::Start;
    while let Some(next) = scanner.next_char() {
        let rest = scanner.rest();
        match next {
            '/' if (has_line_comments || rest.starts_with("/*"))
                && scanner.take_slash_comment() => {}
            '"' | '\'' => scanner.take_line_string(),
            '#' if rest.starts_with("#{") => {
                scanner.skip(1 + lengths::balanced_on_line(&rest[1..], '{', '}').unwrap_or(0));
            }
            '{' | '}' | ';' => {
                clause = Clause::Start;
                scanner.skip_char();
            }
            _ if next.is_whitespace() => scanner.take_while(Class::Plain, char::is_whitespace),
            '@' | '!' => {
                clause = Clause::Value;
                take_marked_name(scanner, Class::Keyword);
            }
            _ => match clause {
                Clause::Start if is_selector(rest) => clause = Clause::Selector,
                Clause::Start => {
                    scanner.take_while(Class::Name, |c| is_name_part(c) || c == '$');
                    clause = Clause::Value;
                }
                Clause::Selector => take_in_selector(next, scanner),
                Clause::Value => take_in_value(next, scanner),
            },
        }
    }
}

fn is_name_part(c: char) -> bool {
    is_word_part(c) || c == '-'
}

/// A selector is followed by a block, and a declaration by its end.
fn is_selector(statement: &str) -> bool {
    let Some(end) = statement.find(['{', '}', ';']) else {
        return !statement.contains(": ");
    };
    statement[end..].starts_with('{') && !statement[..end].ends_with('#')
}

/// Takes a name with the sign before it, such as `@media` or `.card`.
fn take_marked_name(scanner: &mut Scanner<'_>, class: Class) {
    scanner.take_char(class);
    scanner.take_while(class, is_name_part);
}

fn take_in_selector(next: char, scanner: &mut Scanner<'_>) {
    match next {
        '.' | '#' | ':' | '[' | '%' => take_marked_name(scanner, Class::Name),
        ']' => scanner.take_char(Class::Name),
        '0'..='9' => scanner.take_while(Class::Constant, |c| {
            c.is_ascii_digit() || matches!(c, '.' | '%')
        }),
        '*' | '&' => take_marked_name(scanner, Class::Keyword),
        _ if is_name_part(next) => scanner.take_while(Class::Keyword, is_name_part),
        _ => scanner.skip_char(),
    }
}

fn take_in_value(next: char, scanner: &mut Scanner<'_>) {
    let is_number = scanner
        .rest()
        .trim_start_matches(['-', '.'])
        .starts_with(|c: char| c.is_ascii_digit());
    match next {
        _ if is_number => {
            scanner.take_while(Class::Constant, |c| {
                c.is_ascii_digit() || matches!(c, '-' | '.')
            });
            scanner.take_while(Class::Keyword, |c| c.is_alphabetic() || c == '%');
        }
        '#' => take_marked_name(scanner, Class::Constant),
        '$' => take_marked_name(scanner, Class::Name),
        _ if is_name_part(next) => {
            let word = scanner.word(is_name_part);
            let Some(arguments) = word.after.strip_prefix('(') else {
                return scanner.take(word.text.len(), Class::Name);
            };
            scanner.take(word.text.len(), Class::Function);
            if word.text == "url" && !arguments.starts_with(['"', '\'']) {
                // An address without quotes may hold `;` and `//`.
                scanner.take_while(Class::Plain, |c| !matches!(c, ')' | '\n'));
            }
        }
        _ => scanner.skip_char(),
    }
}
