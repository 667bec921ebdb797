//! TOML.

use super::{Class, Scanner, is_word_part, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    // Within an array, a bracket at the start of a line opens no table.
    let mut open_arrays = 0_usize;
    while let Some(next) = scanner.next_char() {
        match next {
            '#' => scanner.take_line_comment(),
            '[' if open_arrays == 0 && scanner.is_first_on_line() => take_table_header(scanner),
            '[' => {
                open_arrays += 1;
                scanner.skip_char();
            }
            ']' => {
                open_arrays = open_arrays.saturating_sub(1);
                scanner.skip_char();
            }
            '"' | '\'' => take_string(scanner),
            _ if is_bare(next) => take_bare(scanner),
            _ => scanner.skip_char(),
        }
    }
}

/// Whether `c` can be part of a key, a number or a date.
fn is_bare(c: char) -> bool {
    is_word_part(c) || matches!(c, '-' | '+' | '.' | ':')
}

fn take_table_header(scanner: &mut Scanner<'_>) {
    scanner.take_while(Class::Plain, |c| c == '[');
    scanner.take_while(Class::Name, |c| !matches!(c, ']' | '\n'));
    scanner.take_while(Class::Plain, |c| c == ']');
}

fn take_bare(scanner: &mut Scanner<'_>) {
    let word = scanner.word(is_bare);
    let unsigned = word.text.trim_start_matches(['+', '-']);
    let class = match unsigned {
        _ if word.then().starts_with('=') => Class::Keyword,
        "true" | "false" | "inf" | "nan" => Class::Constant,
        _ if unsigned.starts_with(|c: char| c.is_ascii_digit()) => Class::Constant,
        _ => Class::Plain,
    };
    scanner.take(word.text.len(), class);
}

fn take_string(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    if rest.starts_with("\"\"\"") {
        scanner.take_string(lengths::quoted(rest, "\"\"\"").unwrap_or(rest.len()));
    } else if rest.starts_with("'''") {
        scanner.take(lengths::enclosed(rest, "'''", "'''"), Class::String);
    } else if rest.starts_with('\'') {
        scanner.take(
            lengths::enclosed(&rest[..lengths::line(rest)], "'", "'"),
            Class::String,
        );
    } else {
        scanner.take_line_string();
    }
}
