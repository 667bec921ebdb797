//! YAML.

use super::{Class, Scanner, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    // Within `[…]` or `{…}`, a comma or a bracket ends a scalar.
    let mut open_flows = 0_usize;
    // This is the column of the latest key or dash, which the lines of a block scalar lie to the
    // right of.
    let mut owner_column = 0;
    while let Some(next) = scanner.next_char() {
        let rest = scanner.rest();
        match next {
            ' ' | '\t' | '\n' => {
                scanner.take_while(Class::Plain, |c| matches!(c, ' ' | '\t' | '\n'))
            }
            '#' => scanner.take_line_comment(),
            '"' => scanner.take_string(lengths::quoted(rest, "\"").unwrap_or(rest.len())),
            '\'' if opens_a_string(scanner) => scanner.take(
                rest[1..]
                    .find('\'')
                    .map_or(lengths::line(rest), |end| end + 2),
                Class::String,
            ),
            '[' | '{' => {
                open_flows += 1;
                scanner.skip_char();
            }
            ']' | '}' => {
                open_flows = open_flows.saturating_sub(1);
                scanner.skip_char();
            }
            ',' | ':' => scanner.skip_char(),
            '-' | '?' if is_at_blank(&rest[1..]) => {
                owner_column = column(scanner);
                scanner.skip_char();
            }
            '&' | '*' => scanner.take_while(Class::Name, |c| {
                !c.is_whitespace() && !matches!(c, ',' | ']' | '}')
            }),
            '!' => scanner.take_while(Class::Keyword, |c| !c.is_whitespace()),
            '|' | '>' if open_flows == 0 => take_block_scalar(scanner, owner_column),
            _ => {
                let (scalar, after) =
                    rest.split_at(plain_scalar(rest, open_flows > 0).max(next.len_utf8()));
                let is_key = after.trim_start_matches(' ').starts_with(':');
                if is_key {
                    owner_column = column(scanner);
                }
                scanner.take(
                    scalar.len(),
                    if is_key {
                        Class::Keyword
                    } else {
                        class_of(scalar)
                    },
                );
            }
        }
    }
}

fn is_at_blank(text: &str) -> bool {
    text.chars().next().is_none_or(char::is_whitespace)
}

/// Whether a `'` opens a string. It may also be an apostrophe at the start of a text's later line.
fn opens_a_string(scanner: &Scanner<'_>) -> bool {
    let rest = scanner.rest();
    rest[1..lengths::line(rest)].contains('\'')
        || scanner
            .before()
            .trim_end()
            .ends_with([':', '-', '[', ',', '\''])
}

fn column(scanner: &Scanner<'_>) -> usize {
    scanner
        .before()
        .bytes()
        .rev()
        .take_while(|&byte| byte != b'\n')
        .count()
}

/// The length of an unquoted scalar, up to the end of its line.
fn plain_scalar(text: &str, is_in_flow: bool) -> usize {
    let is_end = |&(at, c): &(usize, char)| match c {
        '\n' => true,
        ':' => is_at_blank(&text[at + 1..]),
        '#' => text[..at].ends_with([' ', '\t']),
        ',' | '[' | ']' | '{' | '}' => is_in_flow,
        _ => false,
    };
    let end = text
        .char_indices()
        .find(is_end)
        .map_or(text.len(), |(at, _)| at);
    text[..end].trim_end().len()
}

fn class_of(scalar: &str) -> Class {
    const WORDS: [&str; 8] = ["true", "false", "yes", "no", "on", "off", "null", "~"];
    let unsigned = scalar.strip_prefix(['-', '+']).unwrap_or(scalar);
    let is_number_or_date = unsigned.starts_with(|c: char| c.is_ascii_digit())
        && unsigned.chars().all(|c| c.is_ascii_digit() || "._-+:eTZ".contains(c))
        // A pair of ports, as in `80:80`, has a colon but no date.
        && (unsigned.contains('-') || !unsigned.contains(':'));
    match scalar {
        "---" | "..." => Class::Name,
        _ if is_number_or_date || WORDS.iter().any(|word| word.eq_ignore_ascii_case(scalar)) => {
            Class::Constant
        }
        _ => Class::Plain,
    }
}

/// A block scalar's lines are text, whatever they look like.
fn take_block_scalar(scanner: &mut Scanner<'_>, owner_column: usize) {
    scanner.take_while(Class::Keyword, |c| !c.is_whitespace());
    scanner.skip_blanks();
    if scanner.rest().starts_with('#') {
        scanner.take_line_comment();
    }
    scanner.skip_line();
    for line in scanner.rest().split_inclusive('\n') {
        if lengths::blanks(line) <= owner_column && !line.trim().is_empty() {
            break;
        }
        scanner.take(line.len(), Class::Plain);
    }
}
