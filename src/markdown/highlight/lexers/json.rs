//! JSON, with the comments that its dialects allow.

use super::{Class, Scanner, is_word_part, is_word_start};

pub fn scan(scanner: &mut Scanner<'_>) {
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
                let is_constant = matches!(word, "true" | "false" | "null");
                scanner.take(
                    word.len(),
                    if is_constant {
                        Class::Constant
                    } else {
                        Class::Plain
                    },
                );
            }
            _ => scanner.skip_char(),
        }
    }
}
