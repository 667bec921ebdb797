//! The languages of data: JSON, TOML, YAML and diffs.

use super::{Class, Scanner, is_word_part, is_word_start, lengths};

/// JSON may have the comments that its dialects allow.
pub fn scan_json(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        match next {
            '/' if scanner.take_slash_comment() => {}
            '"' | '\'' => scanner.take_line_string(),
            '-' if scanner.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                scanner.take_char(Class::Constant)
            }
            '0'..='9' => scanner.take_number(),
            _ if is_word_start(next) => {
                let word = scanner.word(is_word_part).text;
                match word {
                    "true" | "false" | "null" => scanner.take(word.len(), Class::Constant),
                    _ => scanner.skip(word.len()),
                }
            }
            _ => scanner.skip_char(),
        }
    }
}

pub fn scan_toml(scanner: &mut Scanner<'_>) {
    // Within an array, a bracket at the start of a line opens no table.
    let mut open_arrays = 0_usize;
    while let Some(next) = scanner.next_char() {
        let rest = scanner.rest();
        match next {
            '#' => scanner.take_line_comment(),
            '[' if open_arrays == 0 && scanner.is_first_on_line() => {
                scanner.take_while(Class::Plain, |c| c == '[');
                scanner.take_while(Class::Name, |c| !matches!(c, ']' | '\n'));
                scanner.take_while(Class::Plain, |c| c == ']');
            }
            '[' => {
                open_arrays += 1;
                scanner.skip_char();
            }
            ']' => {
                open_arrays = open_arrays.saturating_sub(1);
                scanner.skip_char();
            }
            '"' if rest.starts_with("\"\"\"") => scanner.take_quoted("\"\"\""),
            '"' => scanner.take_line_string(),
            '\'' if rest.starts_with("'''") => {
                scanner.take(lengths::enclosed(rest, "'''", "'''"), Class::String)
            }
            '\'' => scanner.take(
                lengths::enclosed(&rest[..lengths::line(rest)], "'", "'"),
                Class::String,
            ),
            _ if is_bare_in_toml(next) => take_toml_word(scanner),
            _ => scanner.skip_char(),
        }
    }
}

/// Whether `c` can be part of a key, a number or a date.
fn is_bare_in_toml(c: char) -> bool {
    is_word_part(c) || matches!(c, '-' | '+' | '.' | ':')
}

fn take_toml_word(scanner: &mut Scanner<'_>) {
    let word = scanner.word(is_bare_in_toml);
    let unsigned = word.text.trim_start_matches(['+', '-']);
    let class = match unsigned {
        _ if word.then().starts_with('=') => Class::Keyword,
        "true" | "false" | "inf" | "nan" => Class::Constant,
        _ if unsigned.starts_with(|c: char| c.is_ascii_digit()) => Class::Constant,
        _ => Class::Plain,
    };
    scanner.take(word.text.len(), class);
}

pub fn scan_yaml(scanner: &mut Scanner<'_>) {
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
            '"' => scanner.take_quoted("\""),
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
                if after.trim_start_matches(' ').starts_with(':') {
                    owner_column = column(scanner);
                    scanner.take(scalar.len(), Class::Keyword);
                } else {
                    scanner.take(scalar.len(), class_in_yaml(scalar));
                }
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
    scanner.before().rsplit('\n').next().map_or(0, str::len)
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

fn class_in_yaml(scalar: &str) -> Class {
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
        scanner.skip(line.len());
    }
}

pub fn scan_diff(scanner: &mut Scanner<'_>) {
    while let Some(first) = scanner.next_char() {
        let rest = scanner.rest();
        let (line, later) = rest.split_at(lengths::line_and_break(rest));
        // Without a `+++` line after it, such a line is the removal of an SQL comment.
        if line.starts_with("--- ") && later.starts_with("+++ ") {
            scanner.skip_line();
            scanner.skip_line();
            continue;
        }
        let class = match first {
            '+' | '>' => Class::String,
            '-' | '<' => Class::Deleted,
            '@' => Class::Name,
            '#' => Class::Comment,
            _ => Class::Plain,
        };
        scanner.take(line.len(), class);
    }
}
